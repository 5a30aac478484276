/* Detects the layout of a file of past costs, by looking for the variables' names along a row or down a
 * column. */
#ifndef RB_HISTORY_LAYOUT_H
#define RB_HISTORY_LAYOUT_H

#include "formats/tables/matching.h"
#include "formats/tables/table.h"

typedef enum {
    RB_NO_HISTORY,
    RB_DAY_A_ROW,    /* wide */
    RB_FIGURE_A_ROW, /* long */
    RB_NAME_A_ROW,
} rb_history_shape;

typedef struct {
    rb_history_shape shape;
    double merit;        /* how well the table fits this layout; the highest wins */
    int header;          /* -1 if there is none */
    int name, other_end; /* the columns of names, or of links' ends; or -1 */
    int date, time;      /* likewise */
    int date_parts;      /* further columns after the date's, as a month and a day follow a year */
    int value, rival;    /* a long table's column of figures, and another that could be it */
    rb_indices days;     /* the columns of a table with a name in each row */
    bool is_by_position; /* a wide one, whose columns are the variables in their order */
} rb_history_layout;

static inline bool rb_labels_day(const rb_history_layout *layout, int column)
{
    return column == layout->time || (column >= layout->date && column <= layout->date + layout->date_parts);
}

rb_history_layout rb_find_history_layout(const rb_table *table, rb_matcher *matcher);
/* From its first rows, which tell the layout well enough to compare tables. It keeps no memory. */
enum { RB_HISTORY_SAMPLE = 1000 };
rb_history_layout rb_sample_history_layout(const rb_table *table, rb_matcher *matcher);

#endif
