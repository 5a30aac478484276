/* Columns that say what may be done with a row: that it is mandatory, closed or one-way, or that it depends
 * on or excludes others. */
#ifndef RB_FLAGS_H
#define RB_FLAGS_H

#include "formats/tables/table.h"

/* The role, from RB_MANDATORY on, that the column has by its header in this row; or -1. */
int rb_condition_of(const rb_table *table, int header, int column);

typedef enum { RB_UNSTATED, RB_NO, RB_YES } rb_flag;
/* Whether each cell says that its row is mandatory, closed or one-way, as the role is. A cell that says
 * something else stays unaccounted for. */
rb_flag *rb_read_flags(rb_pool *pool, rb_role role, const char *header, const rb_cell *cells, int count);

#endif
