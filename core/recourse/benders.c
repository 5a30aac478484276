#include "recourse/benders.h"

#include <string.h>

/* Shares of the job's gap: what the candidate's estimate must come within, and a search of the master. The
 * rest is room for a policy that is not quite as good as the best responses. */
static const double CLOSING_SHARE = 0.6, SEARCH_SHARE = 0.5;
/* While the gap is wide, a search need close only this share of it. */
static const double EARLY_SEARCH_SHARE = 0.1, WIDEST_SEARCH_GAP = 0.01;
static const double FIRST_CERTIFICATE_SECONDS = 0.7;

void rb_clear_master(rb_benders *b)
{
    rb_pool_close(b->lp_pool);
    b->lp_pool = NULL;
    b->lp = NULL;
    b->basis = NULL;
    b->lp_pool = rb_pool_open(b->pool);
    b->master = rb_first_stage_of(b->lp_pool, b->planner->staged);
    b->is_relaxed = false;
}

void rb_start_benders(rb_benders *b, rb_planner *planner)
{
    b->planner = planner;
    b->pool = planner->pool;
    b->stage = rb_new_second_stage(b->pool, planner, &planner->limits);
    rb_clear_master(b);
    b->candidate = RB_NEW(b->pool, double, planner->staged->model.columns);
    b->estimate = INFINITY;
    b->certify_at = rb_now() + FIRST_CERTIFICATE_SECONDS;
}

/* New columns start at a bound, and new rows slack. */
static rb_lp *program_of(rb_benders *b)
{
    if (b->lp)
        return b->lp;
    const rb_model *model = &b->master.model;
    b->lp = rb_lp_create(b->lp_pool, &b->planner->limits, model, 2 * b->most_cuts + 50);
    b->lp->costs = b->master.costs;
    b->lasting_rows = model->by_row.lines;
    if (b->basis) {
        signed char *basis = RB_NEW(b->lp_pool, signed char, model->columns + model->by_row.lines);
        memset(basis + model->columns, RB_BASIC, (size_t)model->by_row.lines);
        memcpy(basis, b->basis, (size_t)b->basis_columns);
        memcpy(basis + model->columns, b->basis + b->basis_columns, (size_t)b->basis_rows);
        rb_lp_set_basis(b->lp, basis);
    }
    return b->lp;
}

void rb_add_benders_copy(rb_benders *b, const double *moves, int scenario)
{
    if (b->lp) {
        rb_pool *pool = rb_pool_open(b->pool);
        b->master.model = rb_model_copy(pool, &b->lp->model);
        b->basis_columns = b->master.model.columns;
        b->basis_rows = b->master.model.by_row.lines;
        b->master.costs = RB_COPY(pool, b->master.costs, b->basis_columns);
        b->basis = RB_NEW(pool, signed char, b->basis_columns + b->basis_rows);
        rb_lp_get_basis(b->lp, b->basis);
        rb_pool_close(b->lp_pool);
        b->lp_pool = pool;
        b->lp = NULL;
    }
    rb_add_copy(b->lp_pool, b->planner->staged, moves, scenario, &b->master);
    b->additions++;
}

double rb_cost_in_master(const rb_benders *b, const double *point, int scenario)
{
    int columns[2];
    const int count = rb_level_of(b->planner->staged, scenario, columns);
    return b->stage->usual_cost +
           b->planner->staged->cost_unit * (point[columns[0]] + (count > 1 ? point[columns[1]] : 0));
}

bool rb_add_benders_cut(rb_benders *b, const double *point, const double *moves, int scenario)
{
    const rb_second_stage *stage = b->stage;
    const bool is_on_cost = isfinite(stage->cost);
    const double least = 0.01 * rb_planning_tolerance(b->planner, stage->cost);
    if (is_on_cost ? !(stage->bound > rb_cost_in_master(b, point, scenario) + least)
                   : stage->cost != INFINITY)
        return false;
    rb_lp *lp = program_of(b);
    if (lp->model.by_row.lines == lp->row_capacity)
        return false;
    rb_pool *scratch = rb_pool_open(b->pool);
    double constant = 0;
    int level[2];
    rb_sparse cut = rb_bound_by_first_stage(scratch, stage, moves, &constant);
    for (int e = is_on_cost ? rb_level_of(stage->staged, scenario, level) : 0; e--;)
        rb_push(&cut, level[e], -stage->staged->cost_unit);
    rb_lp_add_row(lp, cut, -INFINITY, -constant);
    rb_pool_close(scratch);
    b->additions++;
    return true;
}

bool rb_propose_candidate(rb_benders *b, const double *point, double estimate)
{
    if (!(estimate < b->estimate))
        return false;
    memcpy(b->candidate, point, (size_t)b->planner->staged->model.columns * sizeof(double));
    b->estimate = estimate;
    return b->is_candidate_new = true;
}

static double closing_level(const rb_benders *b)
{
    return b->estimate - CLOSING_SHARE * rb_planning_tolerance(b->planner, b->estimate);
}

static bool is_closed(const rb_benders *b)
{
    return rb_is_planned(b->planner) || b->planner->bound >= closing_level(b);
}

/* Dropping the slack cuts each time could go round in circles, so now and then all are kept. */
static void make_room(rb_benders *b)
{
    rb_lp *lp = program_of(b);
    if (lp->model.by_row.lines + b->most_cuts > lp->row_capacity && ++b->clearings % 8 == 0)
        b->lasting_rows = lp->model.by_row.lines;
    rb_lp_make_room(lp, b->most_cuts, b->lasting_rows);
}

static double assess(rb_benders *b, const double *point, rb_point_kind kind)
{
    make_room(b);
    rb_hold_first_stage(b->stage, point);
    const double cost = b->assess(b, point, kind);
    if (b->is_candidate_new && rb_now() > b->certify_at && !is_closed(b)) {
        const double started = rb_now();
        b->certify(b, false);
        b->is_candidate_new = false;
        b->certify_at = rb_now() + rb_max(FIRST_CERTIFICATE_SECONDS, 10 * (rb_now() - started));
    }
    return cost;
}

static bool has_integer_first_stage(const rb_staged_model *staged)
{
    for (int j = 0; j < staged->model.columns; j++)
        if (staged->model.integer[j] && !staged->is_adaptive[j])
            return true;
    return false;
}

/* Cuts the linear program until its value is within the gap of what its point costs. */
static rb_lp_status converge(rb_benders *b, bool is_held)
{
    enum { MOST_STALLS = 3 };
    rb_planner *planner = b->planner;
    const bool is_whole = is_held || !has_integer_first_stage(planner->staged);
    for (int stalls = 0;;) {
        rb_lp *lp = program_of(b);
        const long pivots = lp->pivots, additions = b->additions;
        const rb_lp_status status =
            rb_lp_solve(lp, is_held ? closing_level(b) - b->master.offset : INFINITY, RB_ANY_PIVOTS);
        planner->solves++;
        if (status != RB_LP_OPTIMAL)
            return status;
        const double bound = lp->bound + b->master.offset;
        if (!is_held)
            rb_raise_planning_bound(planner, bound);
        stalls = lp->pivots == pivots ? stalls + 1 : 0;
        if (is_closed(b) || stalls > MOST_STALLS)
            return status;
        double *point = RB_COPY(b->pool, lp->x, lp->model.columns);
        const double cost = assess(b, point, is_whole ? RB_INTEGER_POINT : RB_FRACTIONAL_POINT);
        rb_free(b->pool, point);
        const double enough = rb_max(0.5 * CLOSING_SHARE * rb_planning_tolerance(planner, bound),
                                     is_whole ? 0 : 1e-3 * fabs(bound));
        if (rb_time_is_up(&planner->limits) || isnan(cost))
            return RB_LP_STOPPED;
        if (b->additions == additions || cost - bound <= enough)
            return status;
    }
}

/* Holds the first stage's integer variables at the point's values, or frees them if it is NULL. */
static void hold_integers(rb_benders *b, const double *point)
{
    const rb_model *given = &b->planner->staged->model;
    rb_model *model = &program_of(b)->model;
    for (int j = 0; j < given->columns; j++)
        if (model->integer[j]) {
            model->lower[j] = point ? point[j] : given->lower[j];
            model->upper[j] = point ? point[j] : given->upper[j];
        }
}

/* The cuts that bind stay for good, so that no later search comes back to the same point. */
static void keep_binding_cuts(rb_benders *b)
{
    rb_lp *lp = program_of(b);
    const rb_lp_status status = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS);
    if (status == RB_LP_OPTIMAL)
        rb_lp_drop_slack_rows(lp, b->lasting_rows);
    b->lasting_rows = lp->model.by_row.lines;
}

static const double *start_from_candidate(rb_pool *pool, rb_benders *b)
{
    if (isinf(b->estimate))
        return NULL;
    hold_integers(b, b->candidate);
    const bool is_solved = rb_lp_solve(b->lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL;
    hold_integers(b, NULL);
    return is_solved ? RB_COPY(pool, b->lp->x, b->lp->model.columns) : NULL;
}

/* So that a job which is stopped during a long search has a plan. */
static void assess_in_passing(void *context, const double *point)
{
    rb_benders *b = context;
    b->certify_at = b->planner->has_plan ? b->certify_at : 0;
    assess(b, point, RB_PASSING_POINT);
}

static robustd_status run_round(rb_benders *b, double gap)
{
    rb_pool *scratch = rb_pool_open(b->pool);
    const double *start = start_from_candidate(scratch, b);
    const rb_subproblem master = {rb_model_copy(scratch, &program_of(b)->model),
                                  RB_COPY(scratch, b->master.costs, b->master.model.columns),
                                  b->master.offset};
    const rb_result *result = rb_solve_subproblem(
        scratch, b->planner, &master,
        (rb_subproblem_options){gap, .start = start, .bounds_the_job = true, assess_in_passing, b});
    const robustd_status status = result->status;
    if (rb_has_solution(result) && !is_closed(b) && !rb_time_is_up(&b->planner->limits)) {
        const double *point = rb_dense_of(scratch, result->solution, master.model.columns);
        const size_t size = (size_t)b->planner->staged->model.columns * sizeof(double);
        const long additions = b->additions;
        const bool is_repeat = b->last_searched && !memcmp(b->last_searched, point, size);
        rb_free(b->pool, b->last_searched);
        b->last_searched = RB_COPY(b->pool, point, b->planner->staged->model.columns);
        assess(b, point, RB_SEARCHED_POINT);
        /* These cuts stay even if the relaxation leaves them slack: the search would find its point again. */
        b->lasting_rows = program_of(b)->model.by_row.lines;
        hold_integers(b, point);
        converge(b, true);
        keep_binding_cuts(b);
        hold_integers(b, NULL);
        /* Cuts that the search's tolerance swallows are no progress. */
        if (is_repeat && b->master.model.columns == master.model.columns)
            b->additions = additions;
    }
    rb_pool_close(scratch);
    return status;
}

static double gap_for_search(const rb_benders *b, bool is_last)
{
    const double least = SEARCH_SHARE * b->planner->gap / (1 + b->planner->gap),
                 open = isinf(b->estimate - b->planner->bound)
                            ? 1
                            : rb_relative_gap(b->estimate, b->planner->bound);
    return is_last || EARLY_SEARCH_SHARE * open < 3 * least
               ? least
               : rb_min(EARLY_SEARCH_SHARE * open, WIDEST_SEARCH_GAP);
}

robustd_status rb_run_benders(rb_benders *b)
{
    rb_planner *planner = b->planner;
    const bool is_linear = !rb_has_integers(&planner->staged->model);
    for (int idle = 0; !rb_is_planned(planner) && !rb_time_is_up(&planner->limits);) {
        const long additions = b->additions;
        if (is_closed(b)) {
            b->certify(b, true);
            if (is_closed(b))
                break;
        } else if (!b->is_relaxed || (is_linear && !idle)) {
            /* A search of the master also confirms whatever else its relaxation says. */
            b->is_relaxed = true;
            if (converge(b, false) == RB_LP_OPTIMAL && !is_linear)
                keep_binding_cuts(b);
        } else {
            const robustd_status status = run_round(b, gap_for_search(b, idle));
            if (status == ROBUSTD_INFEASIBLE || status == ROBUSTD_UNBOUNDED) {
                b->is_relaxed = false;
                return status;
            }
        }
        idle = b->additions == additions ? idle + 1 : 0;
        if (idle > 3 && !is_closed(b))
            break;
    }
    return ROBUSTD_FEASIBLE;
}
