/* The problem types that a job can name. */
#include "problems/problem.h"

/* One line for each. */
// clang-format off
#define EACH_TYPE(DO) \
    DO(rb_set_cover) \
    DO(rb_vertex_cover) \
    DO(rb_shortest_path) \
    DO(rb_spanning_tree) \
    DO(rb_tour) \
    DO(rb_assignment) \
    DO(rb_selection) \
    DO(rb_knapsack) \
    DO(rb_facility_location) \
    DO(rb_flow) \
    DO(rb_milp) \
    DO(rb_user_problem)
// clang-format on

#define DECLARE(type) extern const rb_problem_type type;
#define ADDRESS(type) &(type),
EACH_TYPE(DECLARE)
const rb_problem_type *const rb_problem_types[] = {EACH_TYPE(ADDRESS) NULL};
