/* Exact two-stage solving under a box or a budget. A quick adversary climbs from the cases that it knows, and
 * from each parameter's own extreme, and its cases cut the master. Once that closes the gap, the policy tree
 * either certifies the candidate, or finds the cases that the quick adversary missed. */
#include "recourse/benders.h"
#include "recourse/policy_tree.h"
#include "recourse/recourse.h"

#include <string.h>

enum { MOST_CUTS = 40 };
/* Copies make each search slower, and without them cuts can take many rounds. Set on the plants and on power.
 */
enum { ROUNDS_PER_COPY = 3 };
/* Of the time: by when a job that is still open turns to certifying what it has. */
static const double SEARCH_SHARE = 0.8;
/* The work of a policy that is made only so that a stop does not lose the candidate; and of each one that is
 * tighter than the last, once the gap is closed and the full policy is too large. */
static const double WORK_MEANWHILE = 5e7, WORK_TO_TIGHTEN = 3e8;

typedef struct {
    rb_benders benders;
    const rb_parameters *parameters;
    rb_piece whole;
    rb_matrix cases;   /* the moves of all that have mattered */
    rb_indices recent; /* those, from the last that did */
    bool *has_copy;
    int rounds;
    bool has_bad_copy;
    double *moves, *worst_moves, *candidate_moves;
} exact_search;

/* Gives its number. */
static int remember(exact_search *s, const double *moves)
{
    rb_pool *pool = s->benders.pool;
    const rb_sparse line = rb_sparse_of(pool, moves, s->parameters->count);
    int place = 0;
    while (place < s->recent.count && !rb_sparse_equal(rb_line(&s->cases, s->recent.index[place]), line))
        place++;
    if (place == s->recent.count) {
        RB_RESERVE(pool, s->has_copy, place)[place] = false;
        rb_add_index(pool, &s->recent, place);
        rb_matrix_add_line(pool, &s->cases, line);
    }
    const int number = s->recent.index[place];
    memmove(s->recent.index + 1, s->recent.index, (size_t)place * sizeof(int));
    rb_free(pool, line.index);
    rb_free(pool, line.value);
    return s->recent.index[0] = number;
}

static double *moves_of_case(const exact_search *s, rb_sparse line)
{
    memset(s->moves, 0, (size_t)s->parameters->count * sizeof(double));
    rb_add_scaled(s->moves, 1, line);
    return s->moves;
}

static void add_copy(exact_search *s, const double *moves)
{
    const int number = remember(s, moves);
    if (!s->has_copy[number])
        rb_add_benders_copy(&s->benders, moves, -1);
    s->has_copy[number] = true;
}

/* The usual case is only a start. Its copy slows a search as much as a bad case's, and bounds it far less. */
static void copy_only(exact_search *s, const double *moves)
{
    rb_clear_master(&s->benders);
    memset(s->has_copy, 0, (size_t)s->cases.lines * sizeof(bool));
    add_copy(s, moves);
    s->has_bad_copy = true;
}

/* One assessment. */
typedef struct {
    const double *point;
    double worst;
    int cuts;
    double cut_values[MOST_CUTS];
} attack;

static void climb_and_cut(exact_search *s, attack *a, bool are_in_set)
{
    rb_benders *b = &s->benders;
    const double cost = rb_climb(b->stage, &s->whole, s->moves, are_in_set);
    if (cost > a->worst || isnan(cost)) {
        a->worst = cost;
        memcpy(s->worst_moves, s->moves, (size_t)s->parameters->count * sizeof(double));
    }
    /* Many climbs end at the same cut. */
    for (int k = 0; k < a->cuts; k++)
        if (fabs(a->cut_values[k] - b->stage->bound) <= 1e-12 * fabs(b->stage->bound))
            return;
    if (rb_add_benders_cut(b, a->point, s->moves, -1)) {
        a->cut_values[a->cuts++] = b->stage->bound;
        remember(s, s->moves);
    }
}

static bool goes_on(const attack *a)
{
    return a->cuts < MOST_CUTS && !isnan(a->worst);
}

static double assess(rb_benders *b, const double *point, rb_point_kind kind)
{
    exact_search *s = (exact_search *)b;
    const rb_parameter_set *set = &s->parameters->set;
    const int size = s->parameters->count, known = s->recent.count;
    attack a = {point, -INFINITY};
    int *order = RB_COPY(b->pool, s->recent.index, known);
    for (int k = 0; k < known && goes_on(&a); k++) {
        moves_of_case(s, rb_line(&s->cases, order[k]));
        climb_and_cut(s, &a, true);
    }
    rb_free(b->pool, order);
    const double excess = a.worst - rb_cost_in_master(b, point, -1);
    const bool looks_further = known < size || excess <= rb_planning_tolerance(b->planner, a.worst) ||
                               (kind >= RB_PASSING_POINT && a.worst < b->estimate);
    for (int start = 0; looks_further && start < 2 * size && goes_on(&a); start++) {
        const int k = start / 2;
        moves_of_case(s, (rb_sparse){0})[k] =
            rb_min(set->gamma, size) * (start % 2 ? set->up[k] : -set->down[k]);
        if (s->moves[k] != 0)
            climb_and_cut(s, &a, false);
    }
    if (kind == RB_FRACTIONAL_POINT && !s->has_bad_copy &&
        a.worst - rb_cost_in_master(b, point, -1) <= 1e-3 * fabs(a.worst) && isfinite(a.worst))
        copy_only(s, s->worst_moves);
    if (kind == RB_SEARCHED_POINT && a.cuts && ++s->rounds % ROUNDS_PER_COPY == 0)
        add_copy(s, s->worst_moves);
    if (kind != RB_FRACTIONAL_POINT && goes_on(&a) && isfinite(a.worst) &&
        rb_propose_candidate(b, point, a.worst))
        memcpy(s->candidate_moves, s->worst_moves, (size_t)size * sizeof(double));
    return a.worst;
}

/* The plan has its first stage, and perhaps its policy and ceiling. */
static void offer_with_bad_case(exact_search *s, rb_plan plan, const double *moves)
{
    rb_planner *planner = s->benders.planner;
    const rb_staged_model *staged = planner->staged;
    rb_pool *scratch = rb_pool_open(planner->pool);
    rb_second_stage *stage = rb_new_second_stage(scratch, planner, &planner->grace);
    double *worst_moves = RB_COPY(scratch, moves, s->parameters->count);
    rb_hold_first_stage(stage, rb_dense_of(scratch, plan.now, staged->model.columns));
    plan.worst = rb_climb(stage, &s->whole, worst_moves, true);
    if (isfinite(plan.worst) && !rb_broken_forms(scratch, staged, stage->x, worst_moves).count) {
        plan.bad_case = rb_values_of(plan.pool, s->parameters, worst_moves);
        plan.bad_response = rb_stage_of_point(plan.pool, staged, stage->x, true);
        rb_add_usual_response(planner, &plan);
        rb_offer_plan(planner, plan);
    } else {
        rb_pool_close(plan.pool);
    }
    rb_pool_close(scratch);
}

/* Seeks a policy for the candidate within the target, and offers it. `ceiling` is what a search has shown. */
static rb_tree_outcome try_policy(exact_search *s, rb_pool *pool, rb_tree_request request, double ceiling)
{
    rb_benders *b = &s->benders;
    rb_plan plan = rb_new_plan(b->planner, request.x);
    request.pool = plan.pool;
    rb_tree_outcome tree = rb_build_policy_tree(pool, b->planner, request);
    plan.policy = tree.policy;
    plan.ceiling = ceiling;
    if (!tree.is_complete)
        rb_pool_close(plan.pool);
    else if ((tree.is_complete = rb_check_plan(b->planner, &plan)))
        offer_with_bad_case(s, plan, tree.worst > b->estimate ? tree.worst_moves : s->candidate_moves);
    return tree;
}

/* Policies for the candidate with ever lower targets, from any that is finite, for as long as they are found.
 */
static void tighten_policy(exact_search *s, double ceiling, double work, double deadline)
{
    rb_benders *b = &s->benders;
    for (double target = INFINITY; target - b->estimate > rb_planning_tolerance(b->planner, b->estimate);) {
        rb_pool *scratch = rb_pool_open(b->pool);
        const rb_tree_outcome tree =
            try_policy(s, scratch, (rb_tree_request){b->candidate, target, NULL, deadline, work}, ceiling);
        if (tree.beyond.lines && isinf(tree.worst) && isinf(ceiling) && work == 0)
            b->estimate = INFINITY;
        rb_pool_close(scratch);
        if (!tree.is_complete)
            return;
        target = rb_max(tree.worst, b->estimate) + (tree.ceiling - rb_max(tree.worst, b->estimate)) / 3;
    }
}

static void learn_from(exact_search *s, const rb_tree_outcome *tree)
{
    const int known = s->cases.lines;
    for (int k = 0; k < tree->beyond.lines; k++)
        remember(s, moves_of_case(s, rb_line(&tree->beyond, k)));
    /* A new case is progress, though its cut comes only with the next round. */
    s->benders.additions += s->cases.lines - known;
    if (tree->worst > s->benders.estimate) {
        s->benders.estimate = tree->worst;
        memcpy(s->candidate_moves, tree->worst_moves, (size_t)s->parameters->count * sizeof(double));
    }
    /* A linear master is its own relaxation, which the new cases have yet to cut. */
    s->benders.is_relaxed &= rb_has_integers(&s->benders.planner->staged->model);
}

static void certify(rb_benders *b, bool is_final)
{
    exact_search *s = (exact_search *)b;
    rb_planner *planner = b->planner;
    if (!is_final) {
        rb_pool *scratch = rb_pool_open(b->pool);
        try_policy(s, scratch, (rb_tree_request){b->candidate, INFINITY, NULL, INFINITY, WORK_MEANWHILE},
                   INFINITY);
        rb_pool_close(scratch);
        return;
    }
    const rb_parameter_set *set = &s->parameters->set;
    rb_pool *scratch = rb_pool_open(b->pool);
    const rb_tree_request request = {
        b->candidate, planner->bound + rb_planning_tolerance(planner, planner->bound), .deadline = INFINITY};
    /* A policy must also cover the corners that are no vertices, which a fractional budget has many of. */
    const bool searches_first =
        !set->constraints.lines && isfinite(set->gamma) && set->gamma != floor(set->gamma);
    rb_tree_outcome searched = {0}, kept = {0};
    if (searches_first)
        searched = rb_build_policy_tree(scratch, planner, request);
    if (!searches_first || searched.is_complete) {
        kept = try_policy(s, scratch, request, searched.is_complete ? searched.ceiling : INFINITY);
        learn_from(s, &kept);
    }
    if (!searches_first && !kept.is_complete && !kept.beyond.lines)
        searched = rb_build_policy_tree(scratch, planner, request);
    if (searched.worst_moves)
        learn_from(s, &searched);
    if (searched.is_complete && !kept.is_complete) {
        rb_plan plan = rb_new_plan(planner, b->candidate);
        plan.ceiling = searched.ceiling;
        offer_with_bad_case(s, plan, s->candidate_moves);
        tighten_policy(s, searched.ceiling, WORK_TO_TIGHTEN, INFINITY);
    }
    rb_pool_close(scratch);
}

static exact_search *start_search(rb_planner *planner)
{
    const rb_parameters *parameters = planner->staged->parameters;
    rb_pool *pool = planner->pool;
    exact_search *s = RB_NEW(pool, exact_search, 1);
    *s = (exact_search){{assess, certify, MOST_CUTS},
                        parameters,
                        rb_whole_set(pool, parameters),
                        .moves = RB_NEW(pool, double, parameters->count),
                        RB_NEW(pool, double, parameters->count),
                        RB_NEW(pool, double, parameters->count)};
    rb_start_benders(&s->benders, planner);
    add_copy(s, s->moves);
    return s;
}

static void certify_nothing(rb_benders *b, bool is_final)
{
    (void)b;
    (void)is_final;
}

const double *rb_estimate_exactly(rb_planner *planner)
{
    exact_search *s = start_search(planner);
    s->benders.certify = certify_nothing;
    if (rb_run_benders(&s->benders) == ROBUSTD_INFEASIBLE)
        planner->bound = INFINITY;
    return isfinite(s->benders.estimate) ? s->benders.candidate : NULL;
}

static void explain_infeasibility(const exact_search *s, rb_planner *planner)
{
    const int size = s->parameters->count;
    double *cases = RB_NEW(planner->pool, double, (size_t)s->cases.lines *size);
    for (int k = 0; k < s->cases.lines; k++) {
        memcpy(cases + (size_t)k * size, s->parameters->usual, (size_t)size * sizeof(double));
        rb_add_scaled(cases + (size_t)k * size, 1, rb_line(&s->cases, k));
    }
    rb_explain_by_cases(planner, cases, s->cases.lines);
}

/* The job's directions: every side is 0, and what is decided now goes no further than 1. */
static rb_staged_model cone_of(rb_pool *pool, const rb_staged_model *staged)
{
    rb_staged_model cone = *staged;
    cone.model = rb_recession_cone(pool, &staged->model);
    cone.offset = 0;
    for (int e = 0; e < staged->adaptive.count; e++) {
        const int j = staged->adaptive.index[e];
        cone.model.lower[j] = cone.model.lower[j] < 0 ? -INFINITY : 0;
        cone.model.upper[j] = cone.model.upper[j] > 0 ? INFINITY : 0;
    }
    cone.effects = RB_COPY(pool, staged->effects, staged->parameters->effect_count);
    for (int e = 0; e < staged->parameters->effect_count; e++)
        cone.effects[e].by *= cone.effects[e].variable >= 0;
    return cone;
}

static void settle_feasibility(rb_planner *planner)
{
    rb_staged_model costless = *planner->staged;
    costless.costs.count = 0;
    costless.effects = RB_COPY(planner->pool, costless.effects, costless.parameters->effect_count);
    for (int e = costless.first_effect[rb_objective_form(&costless)]; e < costless.parameters->effect_count;
         e++)
        costless.effects[e].by = 0;
    rb_planner side = rb_side_planner(planner, planner->pool, &costless, 1);
    exact_search *s = start_search(&side);
    if (rb_run_benders(&s->benders) == ROBUSTD_INFEASIBLE)
        explain_infeasibility(s, planner);
    else if (side.has_plan && isfinite(side.best.ceiling))
        rb_declare_unbounded(planner);
    rb_charge_planner(planner, &side);
}

/* An unbounded master may only lack the cases that bound it. Solving the job of its directions finds those,
 * or a direction that pays in every case. True if the master is worth solving again. */
static bool bound_master(exact_search *s)
{
    rb_planner *planner = s->benders.planner;
    const rb_staged_model cone = cone_of(planner->pool, planner->staged);
    rb_planner side = rb_side_planner(planner, planner->pool, &cone, 1);
    side.gap = 0.5;
    exact_search *rays = start_search(&side);
    const bool pays = rb_run_benders(&rays->benders) == ROBUSTD_UNBOUNDED ||
                      (side.has_plan && side.best.ceiling < -10 * rb_planning_tolerance(&side, 0));
    rb_charge_planner(planner, &side);
    s->has_bad_copy = true;
    if (pays)
        settle_feasibility(planner);
    for (int k = 0; !pays && k < rays->cases.lines; k++)
        add_copy(s, moves_of_case(s, rb_line(&rays->cases, k)));
    return !pays;
}

/* An affine rule is a policy too, though its plan's worst case is that of the best responses. */
static void fall_back_on_rule(exact_search *s, void (*plan_rule)(rb_planner *))
{
    rb_planner *planner = s->benders.planner;
    rb_planner side = rb_side_planner(planner, rb_pool_open(planner->pool), planner->staged, 1);
    side.lasting = planner->lasting;
    plan_rule(&side);
    rb_charge_planner(planner, &side);
    if (side.has_plan) {
        side.best.nominal = NAN;
        offer_with_bad_case(s, side.best, rb_moves_of(side.pool, s->parameters, side.best.bad_case));
    }
    rb_pool_close(side.pool);
}

void rb_plan_exactly(rb_planner *planner, void (*fallback)(rb_planner *))
{
    rb_limits *limits = &planner->limits;
    const double deadline = limits->deadline;
    planner->method = "column_and_constraint_generation";
    exact_search *s = start_search(planner);
    rb_benders *b = &s->benders;
    limits->deadline = rb_now() + SEARCH_SHARE * (deadline - rb_now());
    robustd_status status = rb_run_benders(b);
    if (status == ROBUSTD_UNBOUNDED && bound_master(s))
        status = rb_run_benders(b);
    const bool was_hurried = limits->expired;
    limits->deadline = deadline;
    limits->expired = false;
    if (status == ROBUSTD_FEASIBLE && !rb_is_planned(planner)) {
        if (isfinite(b->estimate))
            tighten_policy(s, INFINITY, 0, rb_now() + (deadline - rb_now()) * 0.6);
        if (!planner->has_plan && !rb_time_is_up(limits))
            fall_back_on_rule(s, fallback);
        status = was_hurried ? rb_run_benders(b) : status;
    }
    if (status == ROBUSTD_INFEASIBLE && !planner->has_plan)
        explain_infeasibility(s, planner);
    else if (!planner->has_plan && !planner->reason && isfinite(b->estimate))
        offer_with_bad_case(s, rb_new_plan(planner, b->candidate), s->candidate_moves);
}
