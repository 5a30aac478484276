/* --require, --forbid and --fix, which add to a job's own. */
#include "cli/cli.h"

#include <string.h>

void rb_declare_condition_flags(rb_invocation *call)
{
    rb_declare_list_flag(call, "require", "variables that must be chosen, by name or by index from 0");
    rb_declare_list_flag(call, "forbid", "variables that may not be chosen, by name or by index from 0");
    rb_declare_flag(call, "fix", "NAME=X,...",
                    "hold these variables and optimize the rest; a name alone is held at 1, and * in a name "
                    "stands for any text",
                    NULL);
    call->flags[call->flag_count - 1].repeats = true;
}

/* NAME=X, or NAME for NAME=1. */
static const char *fix_one(rb_fixer *fixer, const char *text, size_t length)
{
    while (length && text[length - 1] == ' ')
        length--;
    char *name = rb_format(fixer->finder.pool, "%.*s", (int)length, text), *sign = strrchr(name, '=');
    const char *number = sign ? sign + 1 + strspn(sign + 1, " ") : "";
    double value = 1;
    if (!sign || !*number || *rb_parse_decimal(number, &value))
        return rb_fix_named(fixer, name, 1);
    while (sign > name && sign[-1] == ' ')
        sign--;
    *sign = '\0';
    return rb_fix_named(fixer, name, value);
}

/* A name may hold commas, as x[1,2] does, so an entry runs to the first comma at which it means something. */
static const double *read_fix_flag(const rb_invocation *call, const rb_problem *problem)
{
    enum { MOST_COMMAS_IN_A_NAME = 8 };
    rb_fixer fixer = rb_new_fixer(call->pool, problem);
    for (const char *at = rb_flag_value(call, "fix"); *(at += strspn(at, ", \n"));) {
        size_t length = strcspn(at, ",\n");
        const char *first_fault = fix_one(&fixer, at, length), *fault = first_fault;
        for (int commas = 0; fault && at[length] == ',' && commas < MOST_COMMAS_IN_A_NAME; commas++)
            fault = fix_one(&fixer, at, length += 1 + strcspn(at + length + 1, ",\n"));
        if (fault)
            rb_fail(call->pool, RB_INVALID, "--fix", "%s", first_fault);
        at += length;
    }
    return fixer.values;
}

void rb_apply_condition_flags(const rb_invocation *call, rb_problem *problem)
{
    if (!rb_flag_value(call, "require") && !rb_flag_value(call, "forbid") && !rb_flag_value(call, "fix"))
        return;
    rb_finder finder = {call->pool, problem};
    rb_conditions conditions = problem->conditions;
    rb_read_list_flag(call, "require", &finder, false, &conditions.required);
    rb_read_list_flag(call, "forbid", &finder, true, &conditions.forbidden);
    conditions.fixed = rb_flag_value(call, "fix") ? read_fix_flag(call, problem) : conditions.fixed;
    *problem = rb_with_conditions(call->pool, problem, conditions);
}
