/* The best affine rule, or the best plan that decides everything now: one solve of the counterpart.
 *
 * Many rules share the best worst case, and on other days some cost far more than others (de Ruiter,
 * Brekelmans and den Hertog). So among them the one with the best usual cost is sought. */
#include "engines/lp.h"
#include "recourse/recourse.h"

/* Up to so many entries, the integer variables are searched again for the best usual cost. */
enum { MOST_SEARCHED_AGAIN = 1000 };
static const double LEAST_SECONDS_AGAIN = 1;
/* From so many columns on, the interior-point method beats the simplex method; set on the stores. */
enum { FEWEST_FOR_INTERIOR_POINT = 10000 };
/* Choices of 0/1 variables are listed if there are at least so many slopes for each, and only so many times.
 */
enum { SLOPES_PER_CHOICE = 50, MOST_CHOICES = 30 };

typedef struct {
    rb_pool *pool;
    rb_planner *planner;
    rb_affine_counterpart counterpart;
    bool has_valid_rule;
} affine_search;

static rb_tie_break tie_break_of(const affine_search *s)
{
    return s->planner->job->options.tie_break;
}

static bool has_cost_set(const rb_subproblem *subproblem)
{
    return subproblem->spread_count && subproblem->spreads[subproblem->spread_count - 1].row < 0;
}

static void offer_solution(void *context, const double *solution)
{
    affine_search *s = context;
    rb_planner *planner = s->planner;
    const rb_staged_model *staged = planner->staged;
    rb_plan plan = rb_new_plan(planner, solution);
    const rb_policy policy = {RB_RULE, rb_rule_of_solution(plan.pool, &s->counterpart, solution)};
    plan.policy = RB_COPY(plan.pool, &policy, 1);
    if (!rb_check_plan(planner, &plan))
        return;
    s->has_valid_rule = true;
    double *moves = RB_NEW(plan.pool, double, staged->parameters->count);
    plan.usual_response = policy.rule.constant;
    plan.nominal = (double)rb_cost_at(staged, solution, moves).sum;
    rb_find_worst_moves(
        planner, s->counterpart.request.piece,
        rb_gradient_under(plan.pool, staged, plan.now, &policy.rule, rb_objective_form(staged)), moves);
    const double *x = rb_apply_rule(plan.pool, staged, plan.now, &policy.rule, moves);
    plan.bad_case = rb_values_of(plan.pool, staged->parameters, moves);
    plan.bad_response = rb_stage_of_point(plan.pool, staged, x, true);
    plan.worst = (double)rb_cost_at(staged, x, moves).sum;
    rb_offer_plan(planner, plan);
}

/* Minimizes the worst case plus a small multiple of the usual cost, and then, from that basis, the worst case
 * alone. If both reach the same worst case, the first solution is the one sought. Gives the bound, or NaN. */
static double solve_lexicographically(affine_search *s, const rb_model *model)
{
    static const double weights[] = {1e-4, 1e-7};
    const rb_subproblem *subproblem = &s->counterpart.subproblem;
    rb_lp *lp = rb_lp_create(s->pool, &s->planner->limits, model, 0);
    lp->suits_interior_point = true;
    lp->patience *= model->columns >= FEWEST_FOR_INTERIOR_POINT ? 0.1 : 5;
    for (int attempt = 0; attempt < RB_COUNT(weights); attempt++) {
        lp->costs = RB_COPY(s->pool, subproblem->costs, model->columns);
        rb_add_scaled(lp->costs, tie_break_of(s) ? weights[attempt] : 0, s->planner->staged->costs);
        const bool is_solved = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL;
        const double *tie_broken = RB_COPY(s->pool, lp->x, model->columns);
        if (is_solved)
            offer_solution(s, tie_broken);
        lp->costs = subproblem->costs;
        lp->patience *= is_solved ? 10 : 1;
        s->planner->solves += 2;
        const rb_lp_status status = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS);
        if (status != RB_LP_OPTIMAL)
            return status == RB_LP_INFEASIBLE ? INFINITY : NAN;
        const rb_sum least = rb_cost_of_solution(subproblem, lp->x);
        if (is_solved && rb_cost_of_solution(subproblem, tie_broken).sum <= least.sum + 1e-10 * least.size &&
            s->has_valid_rule)
            return lp->bound + subproblem->offset;
    }
    offer_solution(s, lp->x);
    return lp->bound + subproblem->offset;
}

/* The same aim for any counterpart: its objective becomes a row. */
static const double *search_again(affine_search *s, const double *solution, double seconds)
{
    rb_subproblem capped = s->counterpart.subproblem;
    const rb_sum worst = rb_cost_of_solution(&capped, solution);
    capped.model = rb_model_copy(s->pool, &capped.model);
    rb_model_add_row(s->pool, &capped.model, rb_sparse_of(s->pool, capped.costs, capped.model.columns),
                     -INFINITY, (double)worst.sum - capped.offset + 1e-12 * worst.size);
    capped.costs = rb_dense_of(s->pool, s->planner->staged->costs, capped.model.columns);
    rb_limits limits = s->planner->limits;
    if (tie_break_of(s) != RB_EXACT_TIE_BREAK)
        limits.deadline = rb_min(limits.deadline, rb_now() + rb_max(seconds, LEAST_SECONDS_AGAIN));
    const rb_result *result = rb_solve_subproblem(
        s->pool, s->planner, &capped, (rb_subproblem_options){s->planner->gap, &limits, solution});
    if (!rb_has_solution(result))
        return solution;
    solution = rb_dense_of(s->pool, result->solution, capped.model.columns);
    offer_solution(s, solution);
    return solution;
}

/* The best rule with the integer variables held at these values. Gives its bound, or NaN. */
static double solve_with_integers_held(rb_planner *planner, rb_counterpart_request request, const double *x)
{
    affine_search s = {rb_pool_open(planner->pool), planner};
    rb_staged_model held = *request.staged;
    held.model = rb_with_own_bounds(s.pool, &held.model);
    for (int j = 0; j < held.model.columns; j++)
        if (x && held.model.integer[j])
            held.model.lower[j] = held.model.upper[j] = nearbyint(x[j]);
    request.staged = &held;
    request.is_linear = true;
    s.counterpart = rb_affine_counterpart_of(s.pool, request);
    const double bound = solve_lexicographically(&s, &s.counterpart.subproblem.model);
    rb_pool_close(s.pool);
    return bound;
}

/* A large linear program has no solution until it is solved, and one without slopes is quick. */
static void offer_constant_rule(rb_planner *planner, rb_counterpart_request request)
{
    rb_staged_model blind = *request.staged;
    blind.sees = RB_NEW(planner->pool, rb_indices, blind.model.columns);
    request.staged = &blind;
    solve_with_integers_held(planner, request, NULL);
}

static bool has_few_choices(const rb_affine_counterpart *counterpart)
{
    const rb_staged_model *staged = counterpart->request.staged;
    const rb_model *model = &staged->model;
    int choices = 0;
    for (int j = 0; j < model->columns; j++) {
        if (model->integer[j] && (model->lower[j] < 0 || model->upper[j] > 1))
            return false;
        choices += model->integer[j] && model->lower[j] < model->upper[j];
    }
    return choices && staged->sees_everything && staged->parameters->set.up &&
           counterpart->slopes.lines >= SLOPES_PER_CHOICE * choices;
}

/* Exact recourse is never worse than a rule, and its master is far smaller than the counterpart. So it lists
 * the choices of the 0/1 variables, from the most promising on, and bounds those that are left. */
static void search_by_choices(affine_search *s)
{
    rb_planner *planner = s->planner;
    rb_problem rest = *planner->staged->problem;
    rest.model = rb_model_copy(s->pool, &rest.model);
    double tried = INFINITY;
    for (int choice = 0; choice < MOST_CHOICES && !rb_time_is_up(&planner->limits); choice++) {
        rb_pool *scratch = rb_pool_open(s->pool);
        const rb_staged_model staged = rb_staged_model_of(scratch, &rest, planner->staged->parameters);
        rb_planner side = rb_side_planner(planner, scratch, &staged, 0.5);
        const double *x = rb_estimate_exactly(&side);
        rb_charge_planner(planner, &side);
        if (isfinite(rb_min(tried, side.bound)))
            rb_raise_planning_bound(planner, rb_min(tried, side.bound));
        const double bound =
            x && !rb_is_planned(planner) ? solve_with_integers_held(planner, s->counterpart.request, x) : NAN;
        double ones = 0;
        for (int j = 0; x && j < rest.variables; j++)
            if (rest.model.integer[j]) {
                rb_matrix_add(s->pool, &rest.model.by_row, j, x[j] > 0.5 ? -1 : 1);
                ones += x[j] > 0.5;
            }
        rb_model_end_row(s->pool, &rest.model, 1 - ones, INFINITY);
        rb_pool_close(scratch);
        if (isnan(bound))
            return;
        tried = rb_min(tried, bound);
    }
}

static void break_ties(affine_search *s, const double *solution, double seconds)
{
    const rb_subproblem *subproblem = &s->counterpart.subproblem;
    const rb_plan *best = &s->planner->best;
    const rb_form objective = rb_form_of(s->planner->staged, rb_objective_form(s->planner->staged));
    const bool can_differ = s->planner->staged->adaptive.count || objective.effects != objective.end;
    if (!tie_break_of(s) || has_cost_set(subproblem) || !can_differ || !s->has_valid_rule ||
        !isfinite(best->nominal))
        return;
    if (subproblem->spread_count || subproblem->model.by_row.entries <= MOST_SEARCHED_AGAIN ||
        tie_break_of(s) == RB_EXACT_TIE_BREAK)
        solution = search_again(s, solution, seconds);
    if (!subproblem->spread_count)
        solve_with_integers_held(s->planner, s->counterpart.request, solution);
}

/* False if it found a solution, and no rule of one passed the checker. */
static bool solve_counterpart(affine_search *s)
{
    rb_planner *planner = s->planner;
    const rb_subproblem *subproblem = &s->counterpart.subproblem;
    const bool is_relaxation = s->counterpart.request.margin >= 0;
    if (!subproblem->spread_count && !rb_has_integers(&subproblem->model) && subproblem->model.by_row.lines &&
        !rb_hides_rays(&subproblem->model) && !rb_has_empty_range(&subproblem->model)) {
        if (subproblem->model.columns >= FEWEST_FOR_INTERIOR_POINT && s->counterpart.slopes.lines)
            offer_constant_rule(planner, s->counterpart.request);
        const double bound = solve_lexicographically(s, &subproblem->model);
        if (isfinite(bound) && is_relaxation)
            rb_raise_planning_bound(planner, bound);
        if (rb_is_planned(planner) || rb_time_is_up(&planner->limits))
            return true;
    }
    if (s->counterpart.request.margin == 0 && tie_break_of(s) != RB_EXACT_TIE_BREAK &&
        has_few_choices(&s->counterpart)) {
        search_by_choices(s);
        if (rb_is_planned(planner) || rb_time_is_up(&planner->limits))
            return true;
    }
    const double started = rb_now();
    const rb_result *result = rb_solve_subproblem(
        s->pool, planner, subproblem,
        (rb_subproblem_options){0.95 * planner->gap / (1 + planner->gap), .bounds_the_job = is_relaxation,
                                offer_solution, s, has_cost_set(subproblem)});
    if (result->status == ROBUSTD_INFEASIBLE && is_relaxation && !planner->has_plan)
        rb_explain_lack_of_rule(planner, &s->counterpart, result->conflict.rows);
    if (result->status == ROBUSTD_UNBOUNDED)
        rb_declare_unbounded(planner);
    if (!rb_has_solution(result))
        return true;
    const double *solution = rb_dense_of(s->pool, result->solution, subproblem->model.columns);
    s->has_valid_rule = false;
    offer_solution(s, solution);
    if (!rb_time_is_up(&planner->limits))
        break_ties(s, solution, rb_now() - started);
    return s->has_valid_rule;
}

void rb_plan_affine(rb_planner *planner)
{
    /* A solution may use the tolerance of the counterpart's rows, which can be wider than a policy's. */
    static const double margins[] = {0, -1, -100};
    planner->method = planner->staged->adaptive.count ? "affine_rule" : "static_counterpart";
    bool is_done = false;
    for (int attempt = 0; attempt < RB_COUNT(margins) && !is_done; attempt++) {
        affine_search s = {rb_pool_open(planner->pool), planner};
        const rb_piece whole = rb_whole_set(s.pool, planner->staged->parameters);
        s.counterpart = rb_affine_counterpart_of(
            s.pool, (rb_counterpart_request){planner->staged, &whole, margins[attempt]});
        is_done = solve_counterpart(&s) || rb_time_is_up(&planner->limits);
        rb_pool_close(s.pool);
    }
}
