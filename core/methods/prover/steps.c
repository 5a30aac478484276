/* What all the prover's searches do: write steps, take up tasks, and watch the limits. */
#include "methods/prover/prover.h"

#include <string.h>

/* Branching on an integer without bounds can go on for ever. */
enum { DEEPEST = 4000 };
/* A step costs its reader as much as so many entries. It makes the limit on entries one on steps too. */
enum { ENTRIES_PER_STEP = 10 };

static rb_sparse kept_copy(const rb_prover *p, rb_sparse vector)
{
    return vector.count ? rb_sparse_copy(p->proof_pool, vector) : (rb_sparse){0};
}

static bool is_finite(rb_sparse vector)
{
    for (int e = 0; e < vector.count; e++)
        if (!isfinite(vector.value[e]))
            return false;
    return true;
}

static bool write_as_it_is(rb_prover *p, rb_step step)
{
    const bool is_bounding = step.kind == ROBUSTD_CLOSE || step.kind == ROBUSTD_FIX;
    step.vector = is_bounding ? step.vector : kept_copy(p, step.vector);
    if (!isfinite(step.at) || !is_finite(step.vector) || !is_finite(step.scenario) ||
        rb_take_step(p->parts, &step))
        return false;
    step.vector = is_bounding ? kept_copy(p, step.vector) : step.vector;
    step.scenario = kept_copy(p, step.scenario);
    RB_RESERVE(p->proof_pool, p->proof.steps, p->proof.count);
    p->proof.steps[p->proof.count++] = step;
    p->last_split = step.kind == ROBUSTD_SPLIT ? p->proof.count : p->last_split;
    p->entries += ENTRIES_PER_STEP + step.vector.count + step.scenario.count;
    return true;
}

bool rb_write_step(rb_prover *p, rb_step step)
{
    const bool is_bounding = step.kind == ROBUSTD_CLOSE || step.kind == ROBUSTD_FIX;
    if (!p->has_free_variables || !is_bounding || p->parts->lemma.kind == ROBUSTD_CUT)
        return write_as_it_is(p, step);
    rb_pool *scratch = rb_pool_open(p->pool);
    step.vector = rb_cancel_free_variables(p, scratch, &step);
    const bool is_taken = write_as_it_is(p, step);
    rb_pool_close(scratch);
    return is_taken;
}

/* To about so many digits, toward 0. */
static rb_sparse shortened(rb_pool *pool, rb_sparse vector, int digits)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10,
                                    1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21};
    vector = rb_sparse_copy(pool, vector);
    for (int e = 0; e < vector.count; e++) {
        const double value = vector.value[e];
        const int statuses = (int)rb_max(digits - 0.30103 * ilogb(value), 0);
        const double power = powers[statuses < RB_COUNT(powers) ? statuses : 0], scaled = value * power;
        if (statuses < RB_COUNT(powers) && fabs(scaled) < 1e15)
            vector.value[e] = (double)(long long)(scaled * (1 + 1e-12)) / power;
    }
    return vector;
}

bool rb_write_bounding(rb_prover *p, rb_step step, double spare)
{
    /* A bound's terms are seldom more than so many times its size. Where they are, it is tried again. */
    enum { CANCELLING = 30, FEWEST_DIGITS = 4, MOST_DIGITS = 12 };
    const rb_set *set = p->run->instance.set;
    const double digits = ceil(log10(CANCELLING * fabs(p->target) / spare));
    if (!(digits <= MOST_DIGITS) || p->has_open_variables || !is_finite(step.vector) ||
        !is_finite(step.scenario))
        return rb_write_step(p, step);
    rb_pool *scratch = rb_pool_open(p->pool);
    rb_step brief = step;
    brief.vector = shortened(scratch, step.vector, (int)rb_max(digits, FEWEST_DIGITS));
    /* The other sets hold a scenario that is a little smaller. */
    if (rb_contains_zero(&set->shape) && !set->shape.covariance)
        brief.scenario = shortened(scratch, step.scenario, (int)rb_max(digits, FEWEST_DIGITS));
    const bool is_taken = rb_write_step(p, brief);
    rb_pool_close(scratch);
    return is_taken || rb_write_step(p, step);
}

void rb_take_back(rb_prover *p, int steps, int open, int added)
{
    while (p->parts->open > open)
        rb_drop_part(p->parts);
    p->parts->added_count = added;
    p->proof.count = steps;
}

bool rb_may_go_on(rb_prover *p)
{
    if (p->ending != RB_PROVING)
        return false;
    /* The checker's work here is more than it will have with the finished proof. */
    if (p->entries > p->most_entries || (p->tasks.current && p->tasks.current->depth >= DEEPEST) ||
        p->parts->arithmetic->work > RB_MOST_PROOF_WORK * p->most_entries / RB_MOST_PROOF_ENTRIES)
        p->ending = RB_OUT_OF_ROOM;
    else if (rb_time_is_up(p->run->limits))
        p->ending = RB_OUT_OF_TIME;
    return p->ending == RB_PROVING;
}

void *rb_open_task(rb_prover *p, rb_task *task, size_t size)
{
    task->base.parent = p->tasks.current;
    return rb_open_node(&p->tasks, &task->base, size);
}

void rb_work_on_tasks(rb_prover *p)
{
    for (rb_task *task; (task = (rb_task *)rb_next_node(&p->tasks)) && rb_may_go_on(p);) {
        task->prove(p, task);
        rb_finish_node(&p->tasks, RB_REPLACED);
    }
}

void rb_get_stuck(rb_prover *p, double reached)
{
    if (!rb_may_go_on(p))
        return;
    p->ending = RB_STUCK;
    p->reached = reached;
}

void rb_meet_point(rb_prover *p, rb_sparse x)
{
    const rb_model *model = &p->run->instance.problem->model;
    double *dense = rb_dense_of(p->pool, x, model->columns);
    if (rb_broken_row(model, dense, 1e-7) < 0)
        rb_offer(p->run, x);
    rb_free(p->pool, dense);
    if (p->run->incumbent.value < p->target)
        rb_get_stuck(p, p->run->incumbent.value);
}

double rb_closing_level(const rb_prover *p, double constant, bool has_integer_costs)
{
    const double needed = p->target - constant;
    /* A checker in floating point takes a bound within 1e-9 of a whole number for that number. */
    const double rounded = ceil(needed) - 1 + 1e-6 + 1e-8 * fabs(needed);
    return constant + rb_min(needed + 1e-12 * fabs(needed), has_integer_costs ? rounded : INFINITY);
}

bool rb_is_safe_to_fix(const rb_prover *p, double room)
{
    return isfinite(room) && room > 1e-8 * rb_max(1, fabs(p->proof.bound));
}

rb_fix_count rb_count_fix(const rb_prover *p, const signed char *fixed, const double *multipliers,
                          double room)
{
    const rb_problem *problem = p->run->instance.problem;
    rb_fix_count count = {0};
    for (int j = 0; j < problem->variables; j++)
        if (fixed[j] == RB_FREE) {
            count.open++;
            count.settled +=
                problem->type->has_rows &&
                fabs(p->costs[j] - rb_dot(rb_line(&problem->model.by_column, j), multipliers)) > room;
        }
    return count;
}

void rb_fixings_of_part(const rb_prover *p, signed char *fixed)
{
    const rb_parts *parts = p->parts;
    const rb_problem *problem = p->run->instance.problem;
    const rb_model *plain = &problem->unconditioned->model;
    for (int j = 0; j < problem->variables; j++)
        fixed[j] = parts->lower[j] < parts->upper[j]    ? RB_FREE
                   : parts->upper[j] == plain->lower[j] ? RB_AT_LOWER
                   : parts->lower[j] == plain->upper[j] ? RB_AT_UPPER
                                                        : RB_FREE;
}
