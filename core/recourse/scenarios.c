/* Two stages under scenarios: the worst of them, the mean of a tail, or the mean. Only the scenarios that
 * count at the master's point get cuts, and only those that cuts cannot price get copies, as with integer
 * recourse. */
#include "recourse/benders.h"
#include "recourse/recourse.h"

/* Under a worst case, so many of the dearest scenarios get a cut. And so many of those without a response. */
enum { CUTS_BEYOND_THE_TAIL = 8, MOST_FEASIBILITY_CUTS = 20 };
/* A copy for the mean of the tail saves rounds, and slows each. */
enum { MOST_MEAN_COPIES = 1 };

typedef struct {
    rb_benders benders;
    const rb_parameters *parameters;
    double **moves, *costs, *weights;
    bool *has_copy, *lacked_response;
    rb_pool *candidate_pool; /* holds its responses */
    rb_sparse *responses;
    int worst_scenario, rounds;
} scenario_search;

static void add_copy(scenario_search *s, int scenario)
{
    if (!s->has_copy[scenario])
        rb_add_benders_copy(&s->benders, s->moves[scenario], scenario);
    s->has_copy[scenario] = true;
}

/* With fixed recourse the cost is convex in the moves. So by Jensen's inequality the objective is at least
 * the cost at the mean of any scenarios that could make up the tail. */
static void add_copy_of_mean(scenario_search *s, const double *weights)
{
    double *mean = RB_NEW(s->benders.pool, double, s->parameters->count);
    for (int scenario = 0; scenario < s->parameters->set.scenario_count; scenario++)
        for (int k = 0; weights[scenario] > 0 && k < s->parameters->count; k++)
            mean[k] += weights[scenario] * s->moves[scenario][k];
    rb_add_benders_copy(&s->benders, mean, -1);
}

/* The responses to all scenarios, for one first stage. */
typedef struct {
    scenario_search *search;
    bool is_whole;
    rb_sparse *responses;
    atomic_bool are_whole;
    atomic_int lacking;
    atomic_long solves; /* on other threads */
} responding;

static bool respond(rb_member *member, void *context, int scenario)
{
    responding *r = context;
    scenario_search *s = r->search;
    rb_second_stage *stage = member->state =
        member->state ? member->state : rb_stage_for_member(member, s->benders.stage);
    double cost = rb_respond_linearly(stage, s->moves[scenario]);
    cost = s->costs[scenario] = r->is_whole ? rb_respond_wholly(stage, -INFINITY) : cost;
    r->solves += member->team != NULL;
    if (r->responses && isfinite(cost) && !r->is_whole && !rb_is_response_whole(stage))
        r->are_whole = false;
    else if (r->responses && isfinite(cost))
        r->responses[scenario] = rb_stage_of_point(member->pool, stage->staged, stage->x, true);
    return !isnan(cost) && (cost < INFINITY || ++r->lacking < MOST_FEASIBILITY_CUTS);
}

/* Fills in every scenario's cost and response. False if one has none, or if it was stopped. */
static bool respond_to_all(scenario_search *s, rb_pool *pool, const double *point, bool is_whole,
                           rb_sparse *responses, bool *are_whole)
{
    const int count = s->parameters->set.scenario_count;
    rb_planner *planner = s->benders.planner;
    responding r = {s, is_whole, responses, .are_whole = true};
    for (int scenario = 0; scenario < count; scenario++)
        s->costs[scenario] = NAN;
    rb_for_each(pool, &planner->limits, count, rb_work_of_response(s->benders.stage), respond, &r);
    planner->solves += r.solves;
    *are_whole = r.are_whole;
    bool is_complete = true;
    for (int scenario = 0; scenario < count; scenario++) {
        is_complete &= s->costs[scenario] < INFINITY;
        if (s->costs[scenario] != INFINITY)
            continue;
        s->lacked_response[scenario] = true;
        const double relaxed = rb_respond_linearly(s->benders.stage, s->moves[scenario]);
        if (relaxed == INFINITY)
            rb_add_benders_cut(&s->benders, point, s->moves[scenario], scenario);
        else if (!isnan(relaxed))
            add_copy(s, scenario);
    }
    return is_complete;
}

/* A scenario whose cost can fall without limit lies outside the tail, and needs only to stay there. */
static bool bound_responses(scenario_search *s, rb_pool *pool, rb_sparse *responses)
{
    rb_second_stage *stage = s->benders.stage;
    double least = INFINITY;
    for (int scenario = 0; scenario < s->parameters->set.scenario_count; scenario++)
        least = isfinite(s->costs[scenario]) ? rb_min(least, s->costs[scenario]) : least;
    for (int scenario = 0; scenario < s->parameters->set.scenario_count; scenario++) {
        if (isfinite(s->costs[scenario]))
            continue;
        rb_respond_linearly(stage, s->moves[scenario]);
        if (!isfinite(rb_respond_wholly(stage, least)))
            return false;
        responses[scenario] = rb_stage_of_point(pool, stage->staged, stage->x, true);
    }
    return true;
}

/* Gives the dearest scenario. */
static int cut_the_tail(scenario_search *s, rb_pool *pool, const double *point, rb_point_kind kind)
{
    rb_benders *b = &s->benders;
    const int count = s->parameters->set.scenario_count;
    rb_keyed *order = RB_NEW(pool, rb_keyed, count);
    for (int scenario = 0; scenario < count; scenario++)
        order[scenario] = (rb_keyed){-s->costs[scenario], scenario};
    rb_sort(pool, order, count);
    for (int place = 0; place < count; place++) {
        const int scenario = order[place].item;
        const double cost = s->costs[scenario], least = 0.01 * rb_planning_tolerance(b->planner, cost);
        if ((s->weights[scenario] == 0 && place >= CUTS_BEYOND_THE_TAIL) ||
            cost <= rb_cost_in_master(b, point, scenario) + least)
            continue;
        const double relaxed = rb_respond_linearly(b->stage, s->moves[scenario]);
        rb_add_benders_cut(b, point, s->moves[scenario], scenario);
        if (kind == RB_SEARCHED_POINT && s->weights[scenario] > 0 &&
            (relaxed < cost - least || s->parameters->set.tail == 0))
            add_copy(s, scenario);
    }
    return order[0].item;
}

static double assess(rb_benders *b, const double *point, rb_point_kind kind)
{
    scenario_search *s = (scenario_search *)b;
    const rb_parameter_set *set = &s->parameters->set;
    rb_pool *pool = rb_pool_open(b->pool);
    rb_sparse *responses = kind == RB_FRACTIONAL_POINT ? NULL : RB_NEW(pool, rb_sparse, set->scenario_count);
    bool are_whole = false;
    if (!respond_to_all(s, pool, point, kind >= RB_PASSING_POINT, responses, &are_whole)) {
        rb_pool_close(pool);
        return rb_time_is_up(&b->planner->limits) ? NAN : INFINITY;
    }
    const double cost = rb_weigh_scenarios(pool, set, s->costs, s->weights);
    const int worst = cut_the_tail(s, pool, point, kind);
    if (kind == RB_SEARCHED_POINT && set->tail > 0 && set->tail < 1 &&
        b->planner->staged->has_fixed_recourse && s->rounds++ < MOST_MEAN_COPIES)
        add_copy_of_mean(s, s->weights);
    if (responses && are_whole && isfinite(cost) && cost < b->estimate &&
        bound_responses(s, pool, responses)) {
        rb_propose_candidate(b, point, cost);
        s->responses = responses;
        s->worst_scenario = worst;
        rb_pool_close(s->candidate_pool);
        s->candidate_pool = pool;
    } else {
        rb_pool_close(pool);
    }
    return cost;
}

static void certify(rb_benders *b, bool is_final)
{
    const scenario_search *s = (scenario_search *)b;
    const int count = s->parameters->set.scenario_count;
    (void)is_final;
    rb_plan plan = rb_new_plan(b->planner, b->candidate);
    rb_policy policy = {RB_RESPONSES, .count = count, .responses = RB_NEW(plan.pool, rb_sparse, count)};
    for (int scenario = 0; scenario < count; scenario++)
        policy.responses[scenario] = rb_sparse_copy(plan.pool, s->responses[scenario]);
    plan.policy = RB_COPY(plan.pool, &policy, 1);
    b->is_candidate_new = false;
    if (!rb_check_plan(b->planner, &plan))
        return;
    plan.worst = plan.guarantee;
    plan.bad_case = rb_scenario_values(s->parameters, s->worst_scenario);
    plan.bad_response = policy.responses[s->worst_scenario];
    rb_add_usual_response(b->planner, &plan);
    rb_offer_plan(b->planner, plan);
}

static void add_first_copies(scenario_search *s)
{
    const rb_parameter_set *set = &s->parameters->set;
    const bool has_mean =
        s->benders.planner->staged->has_fixed_recourse && s->benders.planner->staged->adaptive.count;
    double mass = 0;
    for (int scenario = 0; scenario < set->scenario_count; scenario++) {
        s->weights[scenario] = rb_probability_of(set, scenario);
        if (!has_mean && mass <= set->tail)
            add_copy(s, scenario);
        mass += s->weights[scenario];
    }
    if (has_mean)
        add_copy_of_mean(s, s->weights);
}

/* A few scenarios make a shorter reason than all. */
static bool explain_infeasibility(const scenario_search *s)
{
    rb_planner *planner = s->benders.planner;
    const int size = s->parameters->count, count = s->parameters->set.scenario_count;
    double *cases = RB_NEW(planner->pool, double, (size_t)count *size);
    int culprits = 0;
    for (int scenario = 0; scenario < count; scenario++) {
        for (int k = 0; k < size; k++)
            cases[(size_t)culprits * size + k] = rb_scenario_values(s->parameters, scenario)[k];
        culprits += s->lacked_response[scenario] || s->has_copy[scenario];
    }
    return (culprits && culprits < count && rb_explain_by_cases(planner, cases, culprits)) ||
           rb_explain_by_cases(planner, s->parameters->set.scenarios, count);
}

void rb_plan_for_scenarios(rb_planner *planner)
{
    const rb_parameters *parameters = planner->staged->parameters;
    const int count = parameters->set.scenario_count;
    rb_pool *pool = planner->pool;
    planner->method = "benders_decomposition";
    scenario_search s = {{assess, certify, (parameters->set.tail > 0 ? count : 0) + MOST_FEASIBILITY_CUTS},
                         parameters,
                         RB_NEW(pool, double *, count),
                         RB_NEW(pool, double, count),
                         RB_NEW(pool, double, count),
                         RB_NEW(pool, bool, count),
                         RB_NEW(pool, bool, count)};
    for (int scenario = 0; scenario < count; scenario++)
        s.moves[scenario] = rb_moves_of(pool, parameters, rb_scenario_values(parameters, scenario));
    rb_start_benders(&s.benders, planner);
    add_first_copies(&s);
    robustd_status status = rb_run_benders(&s.benders);
    if (status == ROBUSTD_INFEASIBLE && !planner->has_plan && explain_infeasibility(&s))
        return;
    /* An unbounded master says nothing of the scenarios that it lacks, and cuts can stall where copies do
     * not. */
    if (!rb_is_planned(planner) && !rb_time_is_up(&planner->limits)) {
        planner->method = "extensive_form";
        rb_clear_master(&s.benders);
        for (int scenario = 0; scenario < count; scenario++) {
            s.has_copy[scenario] = false;
            add_copy(&s, scenario);
        }
        status = rb_run_benders(&s.benders);
    }
    if (status == ROBUSTD_UNBOUNDED)
        rb_declare_unbounded(planner);
    else if (status == ROBUSTD_INFEASIBLE && !planner->has_plan)
        explain_infeasibility(&s);
    else if (s.benders.is_candidate_new)
        certify(&s.benders, false);
}
