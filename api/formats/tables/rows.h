/* A list's rows of data, and the amounts in them. */
#ifndef RB_ROWS_H
#define RB_ROWS_H

#include "formats/tables/flags.h"
#include "formats/tables/table_file.h"

/* A row that states a variable. A set may have several, and a road's row may state both its ways. */
typedef struct {
    int place; /* among the rows of data */
    int variable;
    bool is_barred; /* its cost is infinite */
} rb_source;

typedef struct {
    rb_file *file;
    rb_layout layout;
    rb_table table;
    int units;       /* the row that states the columns' units, or -1 */
    rb_indices rows; /* of data */
    rb_measure measures[RB_ROLES];
    bool is_own_history; /* it is a log, to be read again once its variables have names */
    int spread;          /* the role that gives the deviations; RB_COST for a ± in its cells, or -1 */
    int weight_spread;   /* the role that gives those of a knapsack's weights, or -1 */
    rb_flag *closed;     /* per row of data; or NULL */
    bool *is_barred;     /* per row of the table: its cost is no number, since it cannot be taken */
    int source_count;
    rb_source *sources;
    rb_side sides[2]; /* if other tables were joined to it */
} rb_list;

static inline bool rb_list_has(const rb_list *list, rb_role role)
{
    return list->layout.columns[role] >= 0;
}

static inline rb_cell rb_list_cell(const rb_list *list, int row, rb_role role)
{
    return rb_cell_at(&list->table, row, list->layout.columns[role]);
}

/* The column of costs, or else the first column of past figures; -1 if there is neither. */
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

/* rows.c */

/* Lists the rows of data, without those of units, repeated headers, totals and notes. */
void rb_find_rows(rb_list *list);

/* logs.c */

/* For a log, which has a row for each day and variable: keeps only each variable's first row. Applies only
 * if a history was asked for. */
void rb_fold_log(rb_list *list);

/* list_conditions.c */

/* Gives their roles to the columns of conditions that the type can take. */
void rb_find_conditions(rb_list *list);
/* The problem's sense must be known. */
void rb_find_barred_rows(rb_list *list);
/* Per row of data. */
bool *rb_find_ways_back(const rb_list *list);
/* Once the variables have their sources and names. */
void rb_read_list_conditions(const rb_list *list);

/* list_annexes.c */

/* Before the list is read. It may change the type. */
void rb_join_list(rb_table_file *tables, rb_list *list);
/* After the links of such a type are read. `firsts` are the labels of its first group of nodes. */
void rb_finish_joined_list(rb_table_file *tables, rb_list *list, const rb_labels *firsts);
/* After a knapsack's items are read. */
void rb_read_budget(rb_table_file *tables, const rb_list *list);

/* amounts.c */
/* Settles each column's unit. The problem's sense must be known. */
void rb_measure_columns(rb_list *list);
/* Whether its spread is one end of a range that has no other, and so a guess. */
bool rb_is_lone_end(const rb_list *list);
rb_amount rb_cost_in(const rb_list *list, int row);
/* Of a link whose way back has a cost of its own. */
rb_amount rb_reverse_cost_in(const rb_list *list, int row);
double rb_deviation_in(const rb_list *list, int row, rb_amount cost);

/* columns.c: once the list is read. Warns of columns that were guessed, and of those with numbers that went
 * unused. Takes their roles from those that were not used. */
void rb_account_for_columns(rb_list *list);

#endif
