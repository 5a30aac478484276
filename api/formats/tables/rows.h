/* A list's rows of data, and the amounts in them. */
#ifndef RB_ROWS_H
#define RB_ROWS_H

#include "formats/tables/layout.h"
#include "formats/tables/units.h"

typedef struct {
    rb_file *file;
    rb_layout layout;
    rb_table table;
    int units;       /* the row of those, or -1 */
    rb_indices rows; /* of data */
    rb_measure measures[RB_ROLES];
    int spread; /* the role that gives the deviations; RB_COST for a ± in its cells, or -1 */
} rb_list;

static inline rb_cell rb_list_cell(const rb_list *list, int row, rb_role role)
{
    return rb_cell_at(&list->table, row, list->layout.columns[role]);
}

/* That of the costs, or else the first of the past figures; or -1. */
static inline int rb_priced_column(const rb_list *list)
{
    return list->layout.lacks_costs && list->layout.takes_days ? list->layout.first_day
                                                               : list->layout.columns[RB_COST];
}

/* "" if there is none. */
static inline const char *rb_header_over(const rb_list *list, int column)
{
    return list->layout.lacks_header ? "" : rb_cell_at(&list->table, list->layout.header, column).text;
}

/* rows.c: leaves out the units, repeated headers, totals and notes. */
void rb_find_rows(rb_list *list);

/* logs.c: where the rows are days and a history is asked for, keeps the first of each variable. */
void rb_fold_log(rb_list *list);

/* amounts.c */
/* Once the problem has its sense. */
void rb_measure_columns(rb_list *list);
/* In a column of their own. */
bool rb_has_weight_deviations(const rb_list *list);
rb_amount rb_cost_in(const rb_list *list, int row);
double rb_deviation_in(const rb_list *list, int row, rb_amount cost);
/* Warns of columns that were guessed, and of those with numbers that go unused. */
void rb_warn_of_columns(const rb_list *list);

#endif
