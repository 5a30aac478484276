/* Chinneck's deletion filter, which drops rows for as long as the rest stay infeasible. It runs with three
 * tests in turn, each costlier and stronger than the last: propagation, the linear program, and branch and
 * cut. */
#include "methods/conflict.h"

#include "engines/mip/presolve.h"

#include <math.h>

/* The whole filter also gets a multiple of the solve's work, and one search a share of that. */
static const double TIMES_THE_SOLVE = 2, SHARE_PER_SEARCH = 0.2;

typedef struct {
    rb_mip_callbacks callbacks;
    rb_pool *pool;
    rb_limits *limits;
    const rb_problem *problem;
    rb_indices *rows;
    bool *is_needed; /* per row: without it, the others can hold */
    double ration, end;
    double deadline; /* the run's own */
    rb_run *run;
    rb_row_test *given_test;
} filter;

static bool is_spent(const filter *f)
{
    return f->limits->work > f->end || rb_time_is_up(f->limits);
}

static rb_model model_of_rows(rb_pool *pool, const filter *f, rb_indices rows)
{
    const rb_model part = rb_model_of_rows(pool, &f->problem->model, rows);
    f->limits->work += 50.0 * part.by_row.entries + 0.2 * f->problem->variables + 1e4;
    return part;
}

/* Each row gains a free column of its own, after the others. Fixing that at 0 is what makes the row count. */
static rb_model with_slacks(rb_pool *pool, const rb_model *model)
{
    rb_model slack = *model;
    slack.by_row = (rb_matrix){0};
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        rb_matrix_add_scaled(pool, &slack.by_row, 1, row);
        rb_matrix_add(pool, &slack.by_row, rb_model_add_column(pool, &slack, -INFINITY, INFINITY, false),
                      row.count ? rb_largest_entry(row) : 1);
        rb_matrix_end_line(pool, &slack.by_row);
    }
    rb_model_finish(pool, &slack);
    return slack;
}

static rb_finding propagate(rb_pool *pool, filter *f, rb_indices rows)
{
    const rb_model part = model_of_rows(pool, f, rows);
    rb_presolved presolved;
    return rb_presolve(pool, f->limits, &part, &presolved) ? RB_UNKNOWN : RB_FAILS;
}

static void stop_at_first(rb_mip_callbacks *callbacks, rb_sparse x)
{
    (void)x;
    callbacks->give_up = true;
}

static rb_finding search(rb_pool *pool, filter *f, rb_indices rows)
{
    static const rb_sparse none = {0};
    const rb_model part = model_of_rows(pool, f, rows);
    double *costs = RB_NEW(pool, double, part.columns);
    rb_anchor_costs(&part, costs);
    f->callbacks = (rb_mip_callbacks){.cutoff = INFINITY, .best = &none, .found = stop_at_first};
    f->limits->work_limit = rb_min(f->limits->work + f->ration, f->end);
    const double bound = rb_mip_solve(pool, f->limits, &part, costs, &f->callbacks);
    f->limits->work_limit = 0;
    return f->callbacks.give_up ? RB_HOLDS : bound == INFINITY ? RB_FAILS : RB_UNKNOWN;
}

static rb_finding ask_caller(rb_pool *pool, filter *f, rb_indices rows)
{
    return f->given_test(pool, f->run, rows, f->ration);
}

typedef rb_finding test(rb_pool *pool, filter *f, rb_indices rows);

static rb_finding ask(filter *f, test *run, rb_indices rows)
{
    rb_pool *scratch = rb_pool_open(f->pool);
    const rb_finding answer = run(scratch, f, rows);
    rb_pool_close(scratch);
    return answer;
}

/* Drops many rows at a time while that works. */
static void drop_in_blocks(filter *f, test *run)
{
    rb_indices *rows = f->rows, rest = {0, RB_NEW(f->pool, int, rows->count)};
    for (int step = 1, first = 0; !is_spent(f);) {
        while (first < rows->count && f->is_needed[rows->index[first]])
            first++;
        int dropped = 0;
        rest.count = 0;
        for (int k = 0; k < rows->count; k++) {
            const bool drops = k >= first && !f->is_needed[rows->index[k]] && dropped < step;
            dropped += drops;
            rest.index[rest.count] = rows->index[k];
            rest.count += !drops;
        }
        if (!dropped)
            return;
        const rb_finding answer = ask(f, run, rest);
        for (int k = 0; answer == RB_FAILS && k < rest.count; k++)
            rows->index[k] = rest.index[k];
        rows->count = answer == RB_FAILS ? rest.count : rows->count;
        if (answer != RB_FAILS && dropped == 1)
            f->is_needed[rows->index[first++]] = answer == RB_HOLDS;
        step = answer == RB_FAILS ? 2 * dropped : (dropped + 1) / 2;
    }
}

static rb_lp_status solve_program(const filter *f, rb_lp *lp)
{
    f->limits->work_limit = f->end;
    const rb_lp_status status = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS);
    f->limits->work_limit = 0;
    return status;
}

static int slack_of(const rb_lp *lp, int row)
{
    return lp->model.columns - lp->model.by_row.lines + row;
}

static void set_dropped(rb_lp *lp, int row, bool is_dropped)
{
    lp->model.lower[slack_of(lp, row)] = is_dropped ? -INFINITY : 0;
    lp->model.upper[slack_of(lp, row)] = is_dropped ? INFINITY : 0;
}

static bool is_dropped(const rb_lp *lp, int row)
{
    return lp->model.upper[slack_of(lp, row)] > 0;
}

/* Gives the number of rows that the proof of infeasibility uses. */
static int drop_unused(rb_lp *lp)
{
    int used = 0;
    for (int i = 0; i < lp->model.by_row.lines; i++) {
        set_dropped(lp, i, is_dropped(lp, i) || lp->multipliers[i] == 0);
        used += !is_dropped(lp, i);
    }
    return used;
}

static bool is_integral(const rb_lp *lp)
{
    for (int j = 0; j < lp->model.columns; j++)
        if (lp->model.integer[j] && fabs(lp->x[j] - floor(lp->x[j] + 0.5)) > 1e-11)
            return false;
    return true;
}

/* A type's own vertices tend to be integer. So the points are drawn to where the user's rows are slack. */
static void ease_side_rows(const filter *f, rb_lp *lp)
{
    for (int j = 0; f->problem->own_rows && j < lp->model.columns; j++)
        lp->costs[j] *= 1e-6;
    for (int k = 0; f->problem->own_rows && k < f->rows->count; k++) {
        const rb_sparse row = rb_line(&lp->model.by_row, k);
        if (f->rows->index[k] >= f->problem->own_rows && lp->multipliers[k] != 0)
            rb_add_scaled(lp->costs, -copysign(1 / row.value[row.count - 1], lp->multipliers[k]),
                          (rb_sparse){row.count - 1, row.index, row.value});
    }
}

/* One row at a time, from the last basis. True if half the rows are gone, so that a smaller program pays. */
static bool drop_by_program(filter *f)
{
    rb_indices *rows = f->rows;
    rb_pool *scratch = rb_pool_open(f->pool);
    const rb_model rigid = model_of_rows(scratch, f, *rows), part = with_slacks(scratch, &rigid);
    rb_lp *lp = rb_lp_create(scratch, f->limits, &part, 0);
    rb_anchor_costs(&part, lp->costs);
    for (int k = 0; k < rows->count; k++)
        set_dropped(lp, k, false);
    const bool fails = solve_program(f, lp) == RB_LP_INFEASIBLE;
    int used = fails ? drop_unused(lp) : rows->count, kept = 0;
    if (fails)
        ease_side_rows(f, lp);
    for (int k = 0; fails && k < rows->count && 2 * used > rows->count && !is_spent(f); k++) {
        if (is_dropped(lp, k) || f->is_needed[rows->index[k]])
            continue;
        set_dropped(lp, k, true);
        const rb_lp_status status = solve_program(f, lp);
        f->is_needed[rows->index[k]] = status == RB_LP_OPTIMAL && is_integral(lp);
        if (status == RB_LP_INFEASIBLE)
            used = drop_unused(lp);
        else
            set_dropped(lp, k, false);
    }
    for (int k = 0; used && k < rows->count; k++)
        if (!is_dropped(lp, k))
            rows->index[kept++] = rows->index[k];
    const bool is_halved = used && 2 * used <= rows->count;
    rows->count = used ? kept : rows->count;
    rb_pool_close(scratch);
    return is_halved;
}

/* Half the time is left for confirming the verdict. */
static filter open_filter(rb_run *run, rb_conflict *conflict, double work)
{
    filter f = {.pool = rb_pool_open(run->pool),
                run->limits,
                run->instance.problem,
                &conflict->rows,
                .ration = SHARE_PER_SEARCH * work,
                .end = run->limits->work + work / 3,
                run->limits->deadline,
                run};
    f.is_needed = RB_NEW(f.pool, bool, run->instance.problem->model.by_row.lines);
    f.limits->deadline = (rb_now() + f.deadline) / 2;
    return f;
}

static void close_filter(filter *f, rb_conflict *conflict)
{
    f->limits->deadline = f->deadline;
    f->limits->expired = false;
    conflict->is_irreducible = true;
    for (int k = 0; k < conflict->rows.count; k++)
        conflict->is_irreducible &= f->is_needed[conflict->rows.index[k]];
    rb_pool_close(f->pool);
}

static void reduce(rb_run *run, rb_conflict *conflict, double least_work)
{
    const double work = least_work + TIMES_THE_SOLVE * run->limits->work;
    filter f = open_filter(run, conflict, work);
    if (ask(&f, propagate, conflict->rows) == RB_FAILS)
        drop_in_blocks(&f, propagate);
    f.end += 2 * work / 3;
    while (!is_spent(&f) && drop_by_program(&f))
        continue;
    drop_in_blocks(&f, search);
    close_filter(&f, conflict);
}

void rb_reduce_conflict_by(rb_run *run, rb_conflict *conflict, rb_row_test *given, double work)
{
    if (run->limits->barred & RB_BUILTIN || rb_time_is_up(run->limits))
        return;
    filter f = open_filter(run, conflict, work);
    f.given_test = given;
    f.end += 2 * work / 3;
    drop_in_blocks(&f, ask_caller);
    close_filter(&f, conflict);
}

rb_conflict rb_find_conflict(rb_run *run, double least_work)
{
    const rb_problem *problem = run->instance.problem;
    const rb_model *model = &problem->model;
    if (!problem->type->has_rows || rb_empty_column(model) >= 0)
        return (rb_conflict){.is_irreducible = true};
    const int row = rb_hopeless_row(model);
    if (row >= 0)
        return (rb_conflict){{1, RB_COPY(run->pool, &row, 1)}, true};
    rb_conflict conflict = {0};
    if (problem->type->find_conflict && problem->type->find_conflict(run->pool, problem, &conflict))
        return conflict;
    /* The listed rows alone may well hold. */
    if (rb_has_lazy_rows(problem))
        return (rb_conflict){0};
    conflict = rb_all_rows(run->pool, model);
    if (!(run->limits->barred & RB_BUILTIN) && !rb_time_is_up(run->limits))
        reduce(run, &conflict, least_work);
    return conflict;
}

rb_conflict rb_all_rows(rb_pool *pool, const rb_model *model)
{
    return (rb_conflict){rb_all_indices(pool, model->by_row.lines)};
}
