/* Choose exactly so many items. */
#include "base/order.h"
#include "problems/problem.h"

#include <math.h>

typedef struct {
    int choose;
} selection;

static const rb_field FIELDS[] = {
    {"sense", RB_FIELD_SENSE},
    {"choose", RB_FIELD_INTEGER, offsetof(selection, choose)},
    {0},
};

static int how_many(const rb_problem *problem)
{
    return ((const selection *)problem->data)->choose;
}

static void prepare(rb_pool *pool, rb_problem *problem)
{
    if (how_many(problem) < 0)
        rb_fail(pool, RB_INVALID, "/problem/choose", "%d is negative; it must be 0 or more",
                how_many(problem));
    rb_model *model = &problem->model;
    *model = rb_binary_model(pool, problem->variables);
    for (int j = 0; j < problem->variables; j++)
        rb_matrix_add(pool, &model->by_row, j, 1);
    rb_model_end_row(pool, model, how_many(problem), how_many(problem));
    rb_model_finish(pool, model);
    problem->verifier_ratio = problem->sampling_ratio = 1;
    problem->obeys_fixings = true;
}

static rb_answer solve(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    if (!oracle->state)
        oracle->state = RB_NEW(oracle->pool, rb_keyed, problem->variables);
    rb_keyed *items = oracle->state;
    int count = 0;
    oracle->x.count = 0;
    for (int j = 0; j < problem->variables; j++)
        if (rb_is_fixed(query, j, RB_AT_UPPER))
            rb_push(&oracle->x, j, 1);
        else if (!rb_is_fixed(query, j, RB_AT_LOWER))
            items[count++] = (rb_keyed){query->costs[j], j};
    const int wanted = how_many(problem) - oracle->x.count;
    if (wanted < 0 || wanted > count)
        return (rb_answer){.bound = INFINITY};

    if (wanted < count)
        rb_select(items, count, wanted);
    double dearest_in = -INFINITY;
    const double cheapest_out = wanted < count ? items[wanted].key : INFINITY;
    for (int k = 0; k < wanted; k++) {
        rb_push(&oracle->x, items[k].item, 1);
        dearest_in = rb_max(dearest_in, items[k].key);
    }
    const rb_answer answer = rb_optimal_answer(oracle, query->costs);
    if (query->multipliers && count)
        query->multipliers[0] = wanted ? dearest_in : cheapest_out;
    for (int k = 0; query->fixed && wanted && wanted < count && k < count; k++)
        rb_fix_by_reduced_cost(query, answer.bound, items[k].item,
                               items[k].key - (k < wanted ? cheapest_out : dearest_in));
    return answer;
}

/* Pipage rounding: two fractional items trade weight, fairly, until one of them is integer. */
static rb_answer sample(rb_oracle *oracle, const rb_sparse *points, const double *weights, int count)
{
    const int n = oracle->problem->variables;
    double *x = RB_NEW(oracle->pool, double, n);
    for (int k = 0; k < count; k++)
        rb_add_scaled(x, weights[k], points[k]);
    for (int j = 1, open = 0; j < n; j++) {
        const double total = x[open] + x[j], high = rb_min(total, 1), low = total - high;
        const bool open_rises = rb_uniform(&oracle->random) * (high - low) < x[open] - low;
        x[open] = open_rises ? high : low;
        x[j] = open_rises ? low : high;
        if (open_rises == (total >= 1))
            open = j;
    }
    oracle->x.count = 0;
    for (int j = 0; j < n; j++)
        if (x[j] > 0.5)
            rb_push(&oracle->x, j, 1);
    rb_free(oracle->pool, x);
    return oracle->x.count == how_many(oracle->problem) ? rb_heuristic_answer(oracle)
                                                        : (rb_answer){.bound = -INFINITY};
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    (void)row;
    return rb_format(pool, "the items chosen must number %d", how_many(problem));
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    (void)rows;
    if (how_many(problem) <= problem->variables)
        return NULL;
    return rb_format(pool, "\"choose\" is %d, and there are only %d items", how_many(problem),
                     problem->variables);
}

const rb_problem_type rb_selection = {
    .name = "selection",
    .fields = FIELDS,
    .data_size = sizeof(selection),
    .has_rows = true,
    .has_equal_sizes = true,
    .prepare = prepare,
    .algorithms = {.is_integral = true,
                   .relax = solve,
                   .solve = solve,
                   .approximate = rb_approximate_exactly,
                   .sample = sample},
    .presentation = {.describe_row = describe_row, .why_infeasible = why_infeasible},
};
