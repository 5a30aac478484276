/* The labels of observations: dates as people spell them, and numbered ones such as "week 12". */
#ifndef RB_DATES_H
#define RB_DATES_H

#include "formats/tables/table.h"

/* Whether the text is a date or a part of one, a weekday, or a time of day. */
bool rb_is_date(const char *text);
/* Whether most of the column's leading cells, from row `first` on, are such dates. */
bool rb_has_dates(const rb_table *table, int first, int column);
/* Whether it is a header such as "year" or "Tag". */
bool rb_names_part_of_date(rb_pool *pool, const char *header);
/* A key for each label, ascending in time and equal for equal moments (for dates, in seconds); NULL unless
 * all of them are dates with a year, or are numbered alike. */
double *rb_time_keys(rb_pool *pool, const char *const *labels, int count);
/* The row's columns that are dated, or else those that are numbered alike; none if they are fewer than
 * `fewest`. */
rb_indices rb_day_columns(const rb_table *table, int row, int fewest);

#endif
