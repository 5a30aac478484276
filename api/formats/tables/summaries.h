/* Rows and columns that sum up the others: a total, an average, a minimum. */
#ifndef RB_SUMMARIES_H
#define RB_SUMMARIES_H

#include "formats/tables/table.h"

/* Whether the label's first or last word names a summary: "Average", "All projects", "95th percentile". */
bool rb_names_summary(rb_pool *pool, const char *label);
/* The cell's number, ignoring its unit and guessing the decimal mark; NaN if it has none. */
double rb_rough_amount(const rb_table *table, int row, int column);

enum { RB_MOST_SUMMARIES = 12 };

typedef struct {
    const rb_table *table;
    bool are_columns;
    int labels; /* the crossing line that holds their labels; -1 for each row's first cell */
} rb_lines_of;

/* Removes up to `most` summaries from the end of `lines`, and returns their number. They stay in the
 * array, past its new count. A label alone is not enough, since a worker may be called Max: the figures
 * must agree with it. */
int rb_cut_summaries(rb_lines_of of, rb_indices *lines, int most);

#endif
