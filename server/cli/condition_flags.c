/* --require and --forbid, which add to a job's own. */
#include "cli/cli.h"

#include <stdlib.h>
#include <string.h>

static void declare(rb_invocation *call, const char *name, const char *help)
{
    rb_declare_flag(call, name, "NAME,...", help, NULL);
    call->flags[call->flag_count - 1].repeats = true;
}

void rb_declare_condition_flags(rb_invocation *call)
{
    declare(call, "require", "variables that must be chosen, by name or by index from 0");
    declare(call, "forbid", "those that may not be");
}

/* A name comes before an index, and a name with commas before the names between them. */
static void add_variables(const rb_invocation *call, const char *flag, rb_variable_finder *finder,
                          rb_indices *list)
{
    for (const char *at = rb_flag_value(call, flag); at && *(at += strspn(at, ", \n"));) {
        const char *fault = NULL;
        size_t length = strcspn(at, "\n");
        int j = rb_find_variable(finder, rb_format(call->pool, "%.*s", (int)length, at), &fault);
        if (j < 0) {
            for (length = strcspn(at, ",\n"); at[length - 1] == ' ';)
                length--;
            j = rb_find_variable(finder, rb_format(call->pool, "%.*s", (int)length, at), &fault);
        }
        if (j < 0 && length < 10 && strspn(at, "0123456789") == length)
            j = (int)strtol(at, NULL, 10);
        if (j < 0)
            rb_fail(call->pool, RB_INVALID, rb_format(call->pool, "--%s", flag), "%s", fault);
        rb_add_index(call->pool, list, j);
        at += length;
    }
}

void rb_apply_condition_flags(const rb_invocation *call, rb_problem *problem)
{
    if (!rb_flag_value(call, "require") && !rb_flag_value(call, "forbid"))
        return;
    rb_variable_finder finder = {call->pool, problem};
    rb_conditions conditions = problem->conditions;
    add_variables(call, "require", &finder, &conditions.required);
    add_variables(call, "forbid", &finder, &conditions.forbidden);
    *problem = rb_with_conditions(call->pool, problem, conditions);
}
