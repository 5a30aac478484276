/* A file of tables as it is being read: all its cells, the table among them that states the problem, and the
 * readers of each layout. */
#ifndef RB_TABLE_FILE_H
#define RB_TABLE_FILE_H

#include "formats/tables/grid.h"
#include "formats/tables/layout.h"
#include "formats/tables/units.h"

/* The table's own words for the parts of its problem. NULL or "" where it has none. */
typedef struct {
    const char *first, *second; /* what the labels are labels of */
    const char *cost, *weight, *spread, *weight_spread;
    const char *opening, *supply, *demand;
    const char *capacity;       /* as the cell that gives it reads */
    const char *ways, *pricing; /* clauses of ours: which way links go, and how a distance becomes a cost */
} rb_wording;

/* The cell that a link's cost, or a node's supply or demand, was read from. */
typedef struct {
    rb_cell cell;
    rb_figure figure;
    int index;
    double amount; /* of a supply or a demand */
} rb_origin;

typedef struct rb_table_file {
    rb_file *file;
    int count;
    rb_grid *grids;    /* per sheet, or one for a text */
    rb_grid *grid;     /* that holds the table; or NULL */
    const char *doubt; /* why it is not clear which sheet is meant; or NULL. The table then has no rows */
    rb_table table;
    rb_layout layout; /* in the end, with only the roles that were used */
    rb_wording words;
    double capacity;             /* that a cell states, if `words` has one */
    bool takes_rate, lacks_rate; /* its links are distances; and must be priced, but nothing says how */
    int origin_count;
    rb_origin *origins; /* only if cells are to be uncertain */
} rb_table_file;

/* choice.c: finds the table and its layout, unless that was done. */
rb_table_file *rb_find_table(rb_file *file);

/* places_layout.c: makes the table one of places, if it or another has coordinates and nothing better. */
void rb_consider_places(rb_table_file *t);

/* The readers. They leave to their caller the fields that only a setting gives. */
void rb_read_series(rb_table_file *tables);
void rb_read_list(rb_table_file *tables);
void rb_read_matrix(rb_table_file *tables);
void rb_read_places(rb_table_file *tables);

/* annexes.c */

/* The table's own sheet comes first. */
const rb_grid *rb_grid_in_turn(const rb_table_file *t, int turn);
/* Goes through the other blocks that may bear on the table. Starts as {0}, and gives NULL at the end. */
typedef struct {
    int turn, block;
} rb_annex_cursor;
const rb_table *rb_next_annex(const rb_table_file *t, rb_annex_cursor *cursor);
/* Gives the side the figures that it lacks and another block has for its labels. A column that is just headed
 * "cost" counts only with `takes_any_cost`. */
void rb_join_figures(const rb_table_file *t, rb_side *side, bool takes_any_cost);
/* Whether the settings allow the links to be those of a flow, or between sites and customers. */
bool rb_may_join(const rb_file *file);
/* If they are, by the figures that the sides have or can be given: joins those, puts the sites or sources
 * first, and gives the type. Otherwise changes nothing, and gives NULL. */
const rb_problem_type *rb_join_sides(const rb_table_file *t, rb_side *first, rb_side *second,
                                     bool *is_swapped);

/* own_figures.c */

/* Gives each member's number among the labels. */
int *rb_read_labels(const rb_side *side, rb_labels *labels);
rb_measure rb_measure_figures(rb_table_file *t, const rb_side *side, rb_figure figure,
                              const rb_measure *leader);
rb_amount rb_read_figure(const rb_measure *measure, const rb_side *side, rb_figure figure, int member);
/* Gives a cover's sets the costs and conditions that stand beside their labels, here or in another table. */
void rb_price_sets(rb_table_file *t, rb_side *sets);
/* These two go on from a problem whose variables are its links. A flow's two sides may be the same. */
void rb_finish_flow(rb_table_file *t, const rb_side *first, const rb_side *second);
void rb_finish_sites(rb_table_file *t, const rb_side *sites, const rb_side *customers,
                     const rb_measure *opening);

/* stated_figures.c */

typedef struct {
    const char *label; /* NULL if there is none */
    rb_cell cell, value;
} rb_stated_figure;
/* Among the cells that are unaccounted for, the one figure with such a label. */
rb_stated_figure rb_find_figure(const rb_table_file *t, bool (*is_its_label)(rb_pool *, const char *));
/* In the unit of `leader`, which may be NULL. `units` is as for rb_start_measure. */
double rb_read_stated_figure(rb_table_file *t, rb_stated_figure stated, const char *units,
                             const rb_measure *leader);
/* Whether a setting or a cell gives a cost per kilometre. */
bool rb_has_rate(const rb_table_file *t);
/* If one does, turns the variables' costs, which are distances in this unit or else in km, into money. */
void rb_price_distances(rb_table_file *t, rb_unit unit, const rb_measure *leader);

/* uncertain_flow.c */
static inline bool rb_means_unlimited(const char *supply)
{
    return rb_is_infinity(supply) || rb_is_one_of(supply, "unlimited");
}
void rb_note_origin(rb_table_file *t, rb_origin origin);
void rb_make_table_uncertain(rb_table_file *t);

/* needs_model.c */
#define RB_A_MODEL "a spreadsheet model with formulas, as for Excel's Solver, or a model in Python, LP or MPS"
_Noreturn void rb_refuse_as_model(const rb_file *file, rb_cell cell, const char *what);
void rb_refuse_product_mix(const rb_table *table);

/* question.c: one sentence, with no full stop. */
const char *rb_question_of(const rb_table_file *t);

/* history_file.c: reads the table again, as the past figures of the problem that it gave. */
void rb_read_own_history(const rb_table *table);

#endif
