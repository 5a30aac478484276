#include "problems/problem.h"

const rb_problem_type *const rb_problem_types[] = {
    &rb_set_cover, &rb_vertex_cover,      &rb_shortest_path, &rb_spanning_tree, &rb_assignment, &rb_selection,
    &rb_knapsack,  &rb_facility_location, &rb_flow,          &rb_milp,          NULL,
};
