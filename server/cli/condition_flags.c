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
    const bool takes_all = !strcmp(flag, "forbid");
    for (const char *at = rb_flag_value(call, flag); at && *(at += strspn(at, ", \n"));) {
        size_t length = strcspn(at, "\n");
        const char *fault =
            rb_add_named(finder, rb_format(call->pool, "%.*s", (int)length, at), takes_all, list);
        if (fault) {
            for (length = strcspn(at, ",\n"); at[length - 1] == ' ';)
                length--;
            fault = rb_add_named(finder, rb_format(call->pool, "%.*s", (int)length, at), takes_all, list);
        }
        if (fault && (length >= 10 || strspn(at, "0123456789") != length))
            rb_fail(call->pool, RB_INVALID, rb_format(call->pool, "--%s", flag), "%s", fault);
        if (fault)
            rb_add_index(call->pool, list, (int)strtol(at, NULL, 10));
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
