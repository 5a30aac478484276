/* A problem's "rows", "require", "forbid" and "fix". */
#include "wire/wire.h"

#include <math.h>
#include <string.h>

static void read_row(rb_finder *finder, const rb_json *row, rb_problem *problem)
{
    rb_pool *pool = finder->pool;
    rb_conditions *conditions = &problem->conditions;
    rb_json_allow(row, "indices values by_name lower upper name");
    const rb_json lower = rb_json_member(row, "lower"), upper = rb_json_member(row, "upper"),
                  name = rb_json_member(row, "name");
    if (!rb_json_given(&lower) && !rb_json_given(&upper) && !lower.is_null && !upper.is_null)
        rb_json_fail(row, "a row needs \"lower\", \"upper\" or both");
    const int i = conditions->rows.lines;
    if (!rb_add_line_by_name(finder, row, true, &conditions->rows))
        rb_json_add_line(pool, &conditions->rows, row, problem->variables, "variables");
    RB_RESERVE(pool, conditions->row_lower, i)
    [i] = rb_json_given(&lower) ? rb_json_number(&lower) : -INFINITY;
    RB_RESERVE(pool, conditions->row_upper, i)[i] = rb_json_given(&upper) ? rb_json_number(&upper) : INFINITY;
    RB_RESERVE(pool, conditions->row_names, i)
    [i] = rb_json_given(&name) ? rb_format(pool, "%s", rb_json_string(&name)) : NULL;
}

rb_fixer rb_new_fixer(rb_pool *pool, const rb_problem *problem)
{
    return (rb_fixer){{pool, problem, .takes_groups = true},
                      rb_fixed_values(pool, problem),
                      RB_NEW(pool, int, problem->variables)};
}

const char *rb_fix_named(rb_fixer *fixer, const char *name, double value)
{
    rb_pool *pool = fixer->finder.pool;
    rb_indices found = {0};
    const char *fault = rb_add_named(&fixer->finder, name, value == 0, &found);
    if (fault && !rb_add_numbered(pool, name, strlen(name), &found))
        return fault;
    if (found.count == 1 && found.index[0] >= fixer->finder.problem->variables)
        return rb_format(pool, "variable %s is out of range; there are %d (indices start at 0)", name,
                         fixer->finder.problem->variables);
    for (int e = 0; e < found.count; e++) {
        int *size = &fixer->group_sizes[found.index[e]];
        if (!*size || found.count <= *size) {
            *size = found.count;
            fixer->values[found.index[e]] = value;
        }
    }
    rb_free(pool, found.index);
    return NULL;
}

static void read_named(rb_fixer *fixer, const char *name, const rb_json *value)
{
    const char *fault =
        rb_fix_named(fixer, name, value->kind == RB_JSON_BOOLEAN ? value->number : rb_json_number(value));
    if (fault)
        rb_json_fail(value, "%s", fault);
}

/* An object by name, or a list of [variable, value], which can tell an index from a name. */
static void read_fixed(rb_pool *pool, const rb_json *given, rb_problem *problem)
{
    rb_fixer fixer = rb_new_fixer(pool, problem);
    int count = 0;
    for (; given->kind == RB_JSON_ARRAY && count < given->count; count++) {
        const rb_json pair = rb_json_item(given, count);
        if (pair.kind != RB_JSON_ARRAY || pair.count != 2)
            rb_json_fail(&pair, "\"fix\" is an object of names and values, or a list of [variable, value]");
        const rb_json variable = rb_json_item(&pair, 0), value = rb_json_item(&pair, 1);
        if (variable.kind == RB_JSON_STRING) {
            read_named(&fixer, rb_json_string(&variable), &value);
            continue;
        }
        const int j = rb_read_index(&fixer.finder, &variable);
        fixer.values[j] = rb_json_number(&value);
        fixer.group_sizes[j] = 1;
    }
    rb_json member;
    for (void *cursor = NULL; given->kind != RB_JSON_ARRAY && rb_json_next_member(given, &cursor, &member);
         count++)
        read_named(&fixer, member.key, &member);
    problem->conditions.fixed = count ? fixer.values : NULL;
}

void rb_read_conditions(rb_pool *pool, const rb_json *value, rb_problem *problem)
{
    const rb_json rows = rb_json_member(value, "rows"), required = rb_json_member(value, "require"),
                  forbidden = rb_json_member(value, "forbid"), fixed = rb_json_member(value, "fix");
    rb_finder finder = {pool, problem};
    for (int i = 0; rb_json_given(&rows) && i < rb_json_length(&rows); i++) {
        const rb_json row = rb_json_item(&rows, i);
        read_row(&finder, &row, problem);
    }
    rb_add_listed(&finder, &required, false, &problem->conditions.required);
    rb_add_listed(&finder, &forbidden, true, &problem->conditions.forbidden);
    if (rb_json_given(&fixed))
        read_fixed(pool, &fixed, problem);
}
