/* Collects a table's past costs ("figures") cell by cell, and turns them into a history. */
#ifndef RB_FIGURES_H
#define RB_FIGURES_H

#include "formats/tables/units.h"

typedef struct {
    int day, variable;
    int row, column;
} rb_figure_at;

/* Starts from rb_start_figures. */
typedef struct {
    rb_table *table;
    rb_names days;
    rb_measure measure;
    rb_unit *units; /* per column, where they have their own; or NULL */
    rb_figure_at *figures;
    size_t count;
    bool is_log;     /* each figure has a date of its own */
    bool are_prices; /* whose returns are meant */
} rb_figures;

/* `header` may state the unit of them all. */
rb_figures rb_start_figures(rb_table *table, const char *header, const char *units);
/* The index of the observation with this label, which is added if it is new. With `is_new`, it is added
 * even if the label was seen before. */
int rb_add_day(rb_figures *figures, const char *label, bool is_new);
/* Ignores a cell that is empty, or marks a missing value. */
void rb_add_figure(rb_figures *figures, rb_figure_at figure);
/* In the order of time, where the labels tell it, and without the days that have no figure. */
rb_observations *rb_finish_figures(rb_figures *figures, const rb_problem *problem);
/* Whether any observation has the variable's cost. */
bool *rb_observed_variables(rb_pool *pool, const rb_observations *past);
void rb_copy_figures(rb_observations *past, int from, int to);
/* Gives the variables without any figure the problem's own cost, if it has one, and warns of that. */
void rb_fill_with_own_costs(rb_file *file, const rb_problem *problem, rb_observations *past);

/* prices.c: turns prices into returns if a setting says so, and otherwise warns if they seem to be meant. */
void rb_heed_prices(rb_file *file, const rb_problem *problem, rb_observations *past);

#endif
