/* --require and --forbid, which add to a job's own. */
#include "cli/cli.h"

void rb_declare_condition_flags(rb_invocation *call)
{
    rb_declare_list_flag(call, "require", "variables that must be chosen, by name or by index from 0");
    rb_declare_list_flag(call, "forbid", "variables that may not be chosen, by name or by index from 0");
}

void rb_apply_condition_flags(const rb_invocation *call, rb_problem *problem)
{
    if (!rb_flag_value(call, "require") && !rb_flag_value(call, "forbid"))
        return;
    rb_finder finder = {call->pool, problem};
    rb_conditions conditions = problem->conditions;
    rb_read_list_flag(call, "require", &finder, false, &conditions.required);
    rb_read_list_flag(call, "forbid", &finder, true, &conditions.forbidden);
    *problem = rb_with_conditions(call->pool, problem, conditions);
}
