/* Why a problem has no solution: rows that cannot all hold. Chinneck's deletion filter drops rows for as long
 * as the rest still cannot, many at a time while that works. */
#include "methods/conflict.h"

#include <math.h>

/* Work for the whole filter, besides a multiple of the solve's; and the share of it for one question. More
 * makes larger conflicts irreducible, and delays a verdict that is already known. */
static const double LEAST_WORK = 5e9, TIMES_THE_SOLVE = 10, SHARE_PER_QUESTION = 0.2;

typedef enum { HOLDS, FAILS, UNKNOWN } verdict;

typedef struct {
    rb_goal goal;
    rb_pool *pool;
    rb_clock *clock;
    const rb_model *model;
    int *column_of; /* in the model of some rows, + 1 */
    double ration, end;
} filter;

static rb_model model_of_rows(rb_pool *pool, const filter *f, rb_indices rows)
{
    const rb_model *whole = f->model;
    rb_model part = {0};
    for (int k = 0; k < rows.count; k++) {
        const rb_sparse row = rb_line(&whole->by_row, rows.index[k]);
        for (int e = 0; e < row.count; e++) {
            const int j = row.index[e];
            if (!f->column_of[j])
                f->column_of[j] =
                    1 + rb_model_add_column(pool, &part, whole->lower[j], whole->upper[j], whole->integer[j]);
            rb_matrix_add(pool, &part.by_row, f->column_of[j] - 1, row.value[e]);
        }
        rb_model_end_row(pool, &part, whole->row_lower[rows.index[k]], whole->row_upper[rows.index[k]]);
    }
    for (int k = 0; k < rows.count; k++) {
        const rb_sparse row = rb_line(&whole->by_row, rows.index[k]);
        for (int e = 0; e < row.count; e++)
            f->column_of[row.index[e]] = 0;
    }
    rb_model_finish(pool, &part);
    f->clock->work += 100.0 * part.by_row.entries + 1e4;
    return part;
}

static void stop_at_first(rb_goal *goal, rb_sparse x)
{
    (void)x;
    goal->give_up = true;
}

static verdict search(rb_pool *pool, filter *f, const rb_model *part)
{
    f->goal = (rb_goal){.cutoff = INFINITY, .found = stop_at_first};
    const double bound = rb_mip_solve(pool, f->clock, part, RB_NEW(pool, double, part->columns), &f->goal);
    return f->goal.give_up ? HOLDS : bound == INFINITY ? FAILS : UNKNOWN;
}

/* Whether the rows can all hold. If not, it may leave out some that play no part in that. */
static verdict ask(filter *f, rb_indices *rows)
{
    rb_pool *scratch = rb_pool_open(f->pool);
    const rb_model part = model_of_rows(scratch, f, *rows);
    f->clock->work_limit = rb_min(f->clock->work + f->ration, f->end);
    rb_lp *lp = part.columns ? rb_lp_create(scratch, f->clock, &part, 0) : NULL;
    const rb_lp_status status = lp ? rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) : RB_LP_OPTIMAL;
    int kept = 0;
    for (int k = 0; status == RB_LP_INFEASIBLE && k < rows->count; k++)
        if (lp->multipliers[k] != 0)
            rows->index[kept++] = rows->index[k];
    rows->count = kept ? kept : rows->count;
    const verdict answer = status == RB_LP_INFEASIBLE                           ? FAILS
                           : status == RB_LP_OPTIMAL && !rb_has_integers(&part) ? HOLDS
                                                                                : search(scratch, f, &part);
    f->clock->work_limit = 0;
    rb_pool_close(scratch);
    return answer;
}

static void reduce(rb_run *run, rb_conflict *conflict)
{
    const rb_model *model = &run->problem->model;
    const double work = LEAST_WORK + TIMES_THE_SOLVE * run->clock->work;
    filter f = {.pool = rb_pool_open(run->pool),
                run->clock,
                model,
                .ration = SHARE_PER_QUESTION * work,
                .end = run->clock->work + work};
    f.column_of = RB_NEW(f.pool, int, model->columns);
    bool *stays = RB_NEW(f.pool, bool, model->by_row.lines);
    rb_indices *rows = &conflict->rows, rest = {0, RB_NEW(f.pool, int, rows->count)};
    conflict->is_irreducible = true;
    for (int step = 1;;) {
        int dropped = 0, last = 0;
        rest.count = 0;
        for (int k = 0; k < rows->count; k++) {
            const bool drops = !stays[rows->index[k]] && dropped < step;
            dropped += drops;
            last = drops ? rows->index[k] : last;
            rest.index[rest.count] = rows->index[k];
            rest.count += !drops;
        }
        if (!dropped || f.clock->work > f.end || rb_time_is_up(f.clock)) {
            conflict->is_irreducible &= !dropped;
            break;
        }
        const verdict answer = ask(&f, &rest);
        for (int k = 0; answer == FAILS && k < rest.count; k++)
            rows->index[k] = rest.index[k];
        rows->count = answer == FAILS ? rest.count : rows->count;
        if (answer != FAILS && dropped == 1) {
            stays[last] = true;
            conflict->is_irreducible &= answer == HOLDS;
        }
        step = answer == FAILS ? 2 * dropped : (dropped + 1) / 2;
    }
    rb_pool_close(f.pool);
}

static int empty_column(const rb_model *model)
{
    for (int j = 0; j < model->columns; j++)
        if (rb_is_column_empty(model, j))
            return j;
    return -1;
}

/* The first row that cannot hold even alone, or -1. */
static int lone_row(const rb_model *model)
{
    for (int i = 0; i < model->by_row.lines; i++)
        if (rb_miss_of_row(model, i) != 0)
            return i;
    return -1;
}

void rb_find_conflict(rb_run *run, rb_result *result)
{
    const rb_problem *problem = run->problem;
    const rb_model *model = &problem->model;
    rb_conflict *conflict = &result->conflict;
    const int column = empty_column(model), row = lone_row(model);
    result->has_conflict = problem->type->has_rows;
    if (column >= 0 || !result->has_conflict) {
        conflict->is_irreducible = true;
    } else if (row >= 0) {
        *conflict = (rb_conflict){{1, RB_COPY(run->pool, &row, 1)}, true};
    } else if (!problem->type->find_conflict || !problem->type->find_conflict(run->pool, problem, conflict)) {
        conflict->rows = (rb_indices){model->by_row.lines, RB_NEW(run->pool, int, model->by_row.lines)};
        for (int i = 0; i < model->by_row.lines; i++)
            conflict->rows.index[i] = i;
    }
    if (!conflict->is_irreducible && !(run->clock->barred & RB_BUILTIN))
        reduce(run, conflict);
    result->reason = rb_explain_conflict(run->pool, problem, conflict->rows, column);
}
