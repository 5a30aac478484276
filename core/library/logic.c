/* The public header's functions for a milp's logical conditions. */
#include "library/handle.h"

/* Copies, so that a refusal leaves the job as it was. */
static rb_conditions conditions_so_far(const rb_call *c)
{
    rb_pool *pool = c->handle->pool;
    const rb_problem *problem = rb_required_problem(c);
    if (problem->type != &rb_milp)
        rb_fail(pool, RB_INVALID, "/problem/type", "only a milp takes logical conditions");
    rb_conditions conditions = problem->conditions;
    rb_logic *logic = &conditions.logic;
    logic->sos = RB_COPY(pool, logic->sos, logic->sos_count);
    logic->indicators = RB_COPY(pool, logic->indicators, logic->indicator_count);
    return conditions;
}

static void keep(const rb_call *c, rb_conditions conditions)
{
    rb_problem *problem = &c->handle->job.problem;
    *problem = rb_with_conditions(c->handle->pool, problem, conditions);
}

static void take_semicontinuous(void *context)
{
    const rb_call *c = context;
    rb_conditions conditions = conditions_so_far(c);
    const rb_sparse parts[] = {conditions.logic.least,
                               rb_vector_given(c, -INFINITY, "least", "/problem/semicontinuous")};
    conditions.logic.least = rb_sparse_new(c->handle->pool, parts[0].count + parts[1].count);
    for (int k = 0; k < RB_COUNT(parts); k++)
        for (int e = 0; e < parts[k].count; e++)
            rb_push(&conditions.logic.least, parts[k].index[e], parts[k].value[e]);
    keep(c, conditions);
}

static void take_sos(void *context)
{
    const rb_call *c = context;
    rb_conditions conditions = conditions_so_far(c);
    if (c->sos_type != 1 && c->sos_type != 2)
        rb_fail(c->handle->pool, RB_INVALID, "/problem/sos", "the type is %d, and must be 1 or 2",
                c->sos_type);
    const rb_sparse members = rb_vector_given(c, 0, "variables", "/problem/sos");
    rb_add_sos(c->handle->pool, &conditions.logic, (rb_sos){c->sos_type, {members.count, members.index}});
    keep(c, conditions);
}

static void take_indicator(void *context)
{
    const rb_call *c = context;
    rb_pool *pool = c->handle->pool;
    rb_conditions conditions = conditions_so_far(c);
    rb_indicator indicator = *c->indicator;
    const int variables = c->handle->job.problem.variables;
    if (indicator.variable < 0 || indicator.variable >= variables)
        rb_fail_out_of_range(pool, "/problem/indicators", "variable", indicator.variable,
                             "the number of variables", variables);
    if (indicator.value != 0 && indicator.value != 1)
        rb_fail(pool, RB_INVALID, "/problem/indicators", "the value is %d, and must be 0 or 1",
                indicator.value);
    indicator.row = rb_vector_given(c, -INFINITY, "row", "/problem/indicators");
    rb_add_indicator(pool, &conditions.logic, indicator);
    keep(c, conditions);
}

int robustd_semicontinuous(robustd_job *job, robustd_vector least)
{
    return rb_attempt(take_semicontinuous, &(rb_call){job, .vector = least});
}

int robustd_sos(robustd_job *job, int type, int count, const int *variables)
{
    return rb_attempt(take_sos, &(rb_call){job, .vector = {count, variables}, .sos_type = type});
}

int robustd_indicator(robustd_job *job, int variable, int value, robustd_vector row, double lower,
                      double upper)
{
    const rb_indicator indicator = {variable, value, .lower = lower, .upper = upper};
    return rb_attempt(take_indicator, &(rb_call){job, .vector = row, .indicator = &indicator});
}
