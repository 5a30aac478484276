/* All the cells of a sheet or a text file, and the separate blocks that they form. */
#ifndef RB_GRID_H
#define RB_GRID_H

#include "formats/tables/table.h"

typedef struct {
    rb_table all, shown; /* the latter without hidden rows, and with one row of headers */
    int count;
    rb_table *blocks; /* of `shown`, from the left and from the top */
    bool is_apart;    /* it holds a problem or a history of its own, and has no bearing on this one */
} rb_grid;

/* grid.c */

/* Of the sheet that is open, or of the text. */
rb_grid rb_read_grid(rb_file *file, char separator);
/* Whether the sheet may be the one meant: it was read, and no other is named. */
bool rb_may_be_meant(const rb_file *file, int sheet);
/* Leaves out the rows that are hidden, and warns of them and of hidden columns that the table has. */
void rb_warn_of_hidden(const rb_grid *grid, const rb_table *table);

/* extent.c */

/* Cuts the table wherever one thing ends and another begins. Empty rows and columns alone do not part it. */
void rb_find_blocks(rb_grid *grid);
/* Whether most of its rows are a label such as "VAT rate" and one figure. */
bool rb_holds_settings(const rb_table *block);

#endif
