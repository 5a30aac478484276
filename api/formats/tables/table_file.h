/* A file of tables as it is being read: all its cells, the table among them that states the problem, and the
 * readers of each layout. */
#ifndef RB_TABLE_FILE_H
#define RB_TABLE_FILE_H

#include "formats/tables/grid.h"
#include "formats/tables/layout.h"

/* The table's own words for the parts of its problem. NULL or "" where it has none. */
typedef struct {
    const char *first, *second; /* what the labels are labels of */
    const char *cost, *weight, *spread, *weight_spread;
    const char *opening, *supply, *demand;
    const char *capacity;       /* as the cell that gives it reads */
    const char *ways, *pricing; /* clauses of ours: which way links go, and how a distance becomes a cost */
} rb_wording;

typedef struct rb_table_file {
    rb_file *file;
    int count;
    rb_grid *grids;    /* per sheet, or one for a text */
    rb_grid *grid;     /* that holds the table; NULL if it is in doubt */
    const char *doubt; /* and why */
    rb_table table;
    rb_layout layout; /* in the end, with only the roles that were used */
    rb_wording words;
} rb_table_file;

/* choice.c: finds the table and its layout, unless that was done. */
rb_table_file *rb_find_table(rb_file *file);

/* The readers. They leave to their caller the fields that only a setting gives. */
void rb_read_series(rb_table_file *tables);
void rb_read_list(rb_table_file *tables);
void rb_read_matrix(rb_table_file *tables);

/* question.c: one sentence, with no full stop. */
const char *rb_question_of(const rb_table_file *t);

/* history_file.c: reads the table again, as the past figures of the problem that it gave. */
void rb_read_own_history(const rb_table *table);

#endif
