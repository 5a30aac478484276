/* How a table becomes each type of problem, said once. The readers go by this, and never ask which type they
 * have. */
#ifndef RB_KINDS_H
#define RB_KINDS_H

#include "formats/reader.h"

/* What each row of a list stands for. */
typedef enum { RB_NO_LIST, RB_LIST_OF_ITEMS, RB_LIST_OF_SETS, RB_LIST_OF_LINKS } rb_list_form;
/* What the cells of a matrix hold. */
typedef enum {
    RB_NO_MATRIX,
    RB_TICKS,
    RB_SITE_COSTS,
    RB_SHIPPING_COSTS,
    RB_PAIR_COSTS,
    RB_DISTANCES
} rb_matrix_form;

/* In a list, a column found for the role `from` serves as `to` if that has none. */
typedef struct {
    rb_role from, to;
} rb_stand_in;

typedef struct {
    const rb_problem_type *type;
    rb_list_form list;
    rb_role label; /* the column that names a row. A set or a link has a second, whose role is the next one */
    rb_stand_in stand_ins[3]; /* the unused ones are from a role to itself */
    bool has_weights;         /* its items have weights, and their costs are gains */
    bool has_unit_costs;      /* the table gives no costs: every variable costs 1 */
    bool has_two_groups;      /* a link joins a node of one group to a node of another */
    bool is_undirected;       /* a link is one variable, whichever way it is used */
    bool is_route;            /* a link may also have a way back, which is a variable of its own */
    bool is_round;            /* the route is a tour */
    bool is_joined;           /* a list of pairs becomes this only with the figures of other tables */
    bool needs_count;         /* a list is taken for this type only if the user says how many to choose */
    rb_matrix_form matrix;
    const char *matrix_holds; /* for a warning that the reading is a guess */
} rb_table_kind;

/* All is 0 for NULL, and for a type that no table can state. */
const rb_table_kind *rb_kind_of(const rb_problem_type *type);
const rb_table_kind *rb_kind_named(const char *name);

#endif
