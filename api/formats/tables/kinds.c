#include "formats/tables/kinds.h"

#include <string.h>

static const rb_table_kind KINDS[] = {
    {&rb_selection,
     RB_LIST_OF_ITEMS,
     RB_NAME,
     {{RB_SET, RB_NAME}, {RB_LEFT, RB_NAME}, {RB_RIGHT, RB_NAME}},
     .needs_count = true},
    {&rb_knapsack,
     RB_LIST_OF_ITEMS,
     RB_NAME,
     {{RB_SET, RB_NAME}, {RB_LEFT, RB_NAME}, {RB_RIGHT, RB_NAME}},
     .has_weights = true},
    {&rb_set_cover,
     RB_LIST_OF_SETS,
     RB_SET,
     {{RB_NAME, RB_SET}},
     .matrix = RB_TICKS,
     "ticks, with a set in each row"},
    {&rb_shortest_path,
     RB_LIST_OF_LINKS,
     RB_FROM,
     {{RB_WEIGHT, RB_COST}},
     .is_route = true,
     .matrix = RB_DISTANCES,
     "distances"},
    {&rb_spanning_tree,
     RB_LIST_OF_LINKS,
     RB_FROM,
     {{RB_WEIGHT, RB_COST}},
     .is_undirected = true,
     .matrix = RB_DISTANCES,
     "distances"},
    {&rb_tour,
     RB_LIST_OF_LINKS,
     RB_FROM,
     {{RB_WEIGHT, RB_COST}},
     .is_route = true,
     .is_round = true,
     .matrix = RB_DISTANCES,
     "distances"},
    {&rb_vertex_cover, RB_LIST_OF_LINKS, RB_FROM, .has_unit_costs = true, .is_undirected = true},
    {&rb_assignment,
     RB_LIST_OF_LINKS,
     RB_LEFT,
     {{RB_FROM, RB_LEFT}, {RB_TO, RB_RIGHT}},
     .has_two_groups = true,
     .matrix = RB_PAIR_COSTS,
     "costs or gains, for an assignment of its rows to its columns"},
    {&rb_facility_location, RB_LIST_OF_LINKS, RB_LEFT, .has_two_groups = true, .is_joined = true,
     .matrix = RB_SITE_COSTS, "sites, each with its own cost and those of serving each customer"},
    {&rb_flow, RB_LIST_OF_LINKS, RB_FROM, .is_joined = true, .matrix = RB_SHIPPING_COSTS,
     "costs of shipping"},
};

const rb_table_kind *rb_kind_of(const rb_problem_type *type)
{
    static const rb_table_kind none = {0};
    for (int k = 0; k < RB_COUNT(KINDS); k++)
        if (KINDS[k].type == type)
            return &KINDS[k];
    return &none;
}

const rb_table_kind *rb_kind_named(const char *name)
{
    for (int k = 0; name && k < RB_COUNT(KINDS); k++)
        if (!strcmp(KINDS[k].type->name, name))
            return &KINDS[k];
    return rb_kind_of(NULL);
}
