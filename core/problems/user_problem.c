/* A user's own 0/1 problem, known only through their oracle. */
#include "problems/problem.h"

#include <math.h>
#include <string.h>

/* A job can describe the oracle, which is enough to check a result. To solve it takes the function too. */
typedef struct {
    double ratio;
    bool takes_any_costs, is_covering, is_packing;
    rb_own_solver *solve;
    void *context;
} user_oracle;

static const rb_field FIELDS[] = {
    {"sense", RB_FIELD_SENSE},
    {"ratio", RB_FIELD_NUMBER, offsetof(user_oracle, ratio), true},
    {"takes_any_costs", RB_FIELD_TRUTH, offsetof(user_oracle, takes_any_costs), true},
    {"is_covering", RB_FIELD_TRUTH, offsetof(user_oracle, is_covering), true},
    {"is_packing", RB_FIELD_TRUTH, offsetof(user_oracle, is_packing), true},
    {0}};

bool rb_lacks_solver(const rb_problem *problem)
{
    return problem->type == &rb_user_problem && !((const user_oracle *)problem->data)->solve;
}

void rb_give_solver(const rb_problem *problem, rb_own_solver *solve, void *context)
{
    user_oracle *user = problem->data;
    user->solve = solve;
    user->context = context;
}

static void prepare(rb_pool *pool, rb_problem *problem)
{
    user_oracle *user = problem->data;
    /* JSON may leave it out. */
    if (!user->solve && user->ratio == 0)
        user->ratio = 1;
    if (!(user->ratio >= 1 && user->ratio <= RB_LARGEST_NUMBER))
        rb_fail(pool, RB_INVALID, user->solve ? "/problem/oracle" : "/problem/ratio",
                "the oracle's ratio is %g; it must be 1 or more", user->ratio);
    problem->model = rb_binary_model(pool, problem->variables);
    rb_model_finish(pool, &problem->model);
    problem->verifier_ratio = problem->oracle_ratio = user->ratio;
    problem->obeys_fixings = user->ratio == 1 && user->takes_any_costs;
    problem->is_covering = user->is_covering;
    problem->is_packing = user->is_packing;
}

/* Puts the costs in the user's sense and range, with fixings as prohibitive costs. Gives the most that
 * clipping them can have raised a solution's cost. */
static double pose_costs(const rb_problem *problem, const rb_query *query, double *posed)
{
    double prohibitive = 0, clipped = 0;
    for (int j = 0; j < problem->variables; j++)
        prohibitive += 2 * fabs(query->costs[j]);
    prohibitive = prohibitive > 0 ? prohibitive : 1;
    for (int j = 0; j < problem->variables; j++) {
        posed[j] = rb_sense(problem) * query->costs[j];
        if (problem->obeys_fixings && query->fixed && query->fixed[j] != RB_FREE) {
            posed[j] += rb_sense(problem) * (query->fixed[j] == RB_AT_LOWER ? prohibitive : -prohibitive);
        } else if (posed[j] < 0 && !problem->obeys_fixings) {
            clipped += problem->maximize ? 0 : -posed[j];
            posed[j] = 0;
        }
    }
    return clipped;
}

static rb_answer solve(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    const int n = problem->variables;
    if (!oracle->state)
        oracle->state = RB_NEW(oracle->pool, double, 2 * (size_t)n);
    double *posed = oracle->state, *x = memset(posed + n, 0, (size_t)n * sizeof(double));
    const double clipped = pose_costs(problem, query, posed);
    const user_oracle *user = problem->data;
    const int outcome = user->solve(user->context, n, posed, x);
    if (outcome < 0)
        rb_fail(oracle->pool, RB_INTERNAL, "/problem/oracle", "the oracle failed with code %d", outcome);
    if (!outcome)
        return (rb_answer){.bound = INFINITY};

    oracle->x.count = 0;
    for (int j = 0; j < n; j++) {
        if (x[j] != 0 && x[j] != 1)
            rb_fail(oracle->pool, RB_INTERNAL, "/problem/oracle", "the oracle set x[%d] to %g, not 0 or 1", j,
                    x[j]);
        if (problem->obeys_fixings && rb_is_fixed(query, j, x[j] == 1 ? RB_AT_LOWER : RB_AT_UPPER))
            return (rb_answer){.bound = INFINITY};
        if (x[j] == 1 && !(problem->is_packing && query->costs[j] > 0 && !rb_is_fixed(query, j, RB_AT_UPPER)))
            rb_push(&oracle->x, j, 1);
    }
    rb_answer answer = rb_optimal_answer(oracle, query->costs);
    if (!problem->obeys_fixings) {
        const double value = rb_dot(oracle->x, posed);
        answer.bound =
            problem->maximize ? -value * problem->oracle_ratio : value / problem->oracle_ratio - clipped;
    }
    return answer;
}

const rb_problem_type rb_user_problem = {
    .name = "oracle",
    .fields = FIELDS,
    .data_size = sizeof(user_oracle),
    .prepare = prepare,
    .algorithms = {.is_integral = true,
                   .relax = solve,
                   .solve = solve,
                   .approximate = rb_approximate_exactly},
};
