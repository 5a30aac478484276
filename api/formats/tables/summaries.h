/* Rows and columns that sum up the others: a total, an average, a minimum. */
#ifndef RB_SUMMARIES_H
#define RB_SUMMARIES_H

#include "formats/tables/table.h"

/* By its first or its last word: "Average", "All projects", "95th percentile". */
bool rb_names_summary(rb_pool *pool, const char *label);
/* Whatever its unit, and by a guess at the decimal mark; NaN if the cell has none. */
double rb_rough_amount(const rb_table *table, int row, int column);

enum { RB_MOST_SUMMARIES = 12 };

typedef struct {
    const rb_table *table;
    bool are_columns;
    int labels; /* the line of the other kind that has theirs; -1 for each row's first cell */
} rb_lines_of;

/* Takes those that end the lines, `most` at most, off their count. They stay in place behind it, and their
 * number is returned. A worker may be called Max, so the figures must bear a label out. */
int rb_cut_summaries(rb_lines_of of, rb_indices *lines, int most);

#endif
