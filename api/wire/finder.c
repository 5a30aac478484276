/* A problem's variables, or its rows, by name. */
#include "formats/reader.h"
#include "wire/wire.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Links without names of their own go by their ends. */
static const char *const *variable_names(rb_pool *pool, const rb_problem *problem)
{
    const bool by_ends =
        !problem->names && problem->type->count_variables == rb_count_links && rb_is_labelled(problem);
    return by_ends ? rb_name_links(pool, problem) : problem->names;
}

static const char *const *row_names(rb_pool *pool, const rb_problem *problem)
{
    const char *const *given = problem->conditions.row_names;
    const char **names = RB_NEW(pool, const char *, problem->model.by_row.lines);
    for (int i = 0; i < problem->model.by_row.lines; i++)
        names[i] = rb_is_capacity(problem, i)        ? "capacity"
                   : i >= problem->own_rows && given ? given[i - problem->own_rows]
                                                     : NULL;
    return names;
}

static void index_names(rb_finder *finder)
{
    const rb_problem *problem = finder->problem;
    const char *const *names = (finder->finds_rows ? row_names : variable_names)(finder->pool, problem);
    const int count = finder->finds_rows ? problem->model.by_row.lines : problem->variables;
    rb_matrix name_of = {0};
    finder->names.pool = finder->pool;
    for (int k = 0; names && k < count; k++) {
        if (names[k])
            rb_matrix_add(finder->pool, &name_of, rb_add_name(&finder->names, names[k], strlen(names[k])), 1);
        rb_matrix_end_line(finder->pool, &name_of);
    }
    finder->bearers = rb_transpose(finder->pool, &name_of, finder->names.count);
}

static const char *noun_of(const rb_finder *finder)
{
    return finder->noun ? finder->noun : finder->finds_rows ? "row" : "variable";
}

/* A spreadsheet's decision, such as "Make / Gate (B2)", also goes by its cell. */
static int find_by_cell(const rb_finder *finder, const char *address)
{
    long row = 0, column = 0;
    if (*rb_read_address(address, &row, &column) || row < 0 || column < 0)
        return -1;
    const char *end = rb_format(finder->pool, " (%s)", address);
    for (int k = 0; k < finder->names.count; k++) {
        const char *open = strrchr(finder->names.names[k], '(');
        if (open && open > finder->names.names[k] && !strcasecmp(open - 1, end))
            return k;
    }
    return -1;
}

/* A * stands for any text, and nothing else is special: names such as x[1] are common. */
static bool matches(const char *pattern, const char *name)
{
    const char *star = NULL, *resume = NULL;
    while (*name) {
        if (*pattern == '*') {
            star = ++pattern;
            resume = name;
        } else if (*pattern == *name) {
            pattern++;
            name++;
        } else if (star) {
            pattern = star;
            name = ++resume;
        } else {
            return false;
        }
    }
    return !pattern[strspn(pattern, "*")];
}

/* False if the word means none. */
static bool add_group(const rb_finder *finder, const char *word, rb_indices *list)
{
    const rb_problem *problem = finder->problem;
    const rb_presentation *wording = &problem->type->presentation;
    const int before = list->count,
              first_kind = wording->count_first_kind ? wording->count_first_kind(problem) : 0;
    for (int j = 0; wording->count_first_kind && j < problem->variables; j++)
        if (!strcmp(word, wording->kinds[j >= first_kind]))
            rb_add_index(finder->pool, list, j);
    for (int j = 0; !finder->names.count && !strcmp(word, "*") && j < problem->variables; j++)
        rb_add_index(finder->pool, list, j);
    for (int k = 0; strchr(word, '*') && k < finder->names.count; k++) {
        const rb_sparse bearers = rb_line(&finder->bearers, k);
        for (int e = 0; e < bearers.count && matches(word, finder->names.names[k]); e++)
            rb_add_index(finder->pool, list, bearers.index[e]);
    }
    return list->count > before;
}

const char *rb_add_named(rb_finder *finder, const char *name, bool takes_all, rb_indices *list)
{
    const char *noun = noun_of(finder);
    if (!finder->names.pool)
        index_names(finder);
    int k = finder->names.count ? rb_find_either_way(&finder->names, name) : -1;
    k = k < 0 ? find_by_cell(finder, name) : k;
    if (k < 0 && finder->takes_groups && add_group(finder, name, list))
        return NULL;
    if (!finder->names.count)
        return rb_format(finder->pool, "the problem's %ss have no names, so this one needs its index", noun);
    if (k < 0)
        return rb_format(finder->pool, "no %s is named \"%.200s\"; the nearest name is \"%.200s\"", noun,
                         name, rb_nearest_name(name, finder->names.names, finder->names.count));
    const rb_sparse bearers = rb_line(&finder->bearers, k);
    if (bearers.count > 1 && !takes_all)
        return rb_format(finder->pool,
                         "%ss %d and %d are both named \"%.200s\"; give the index of the one meant", noun,
                         bearers.index[0], bearers.index[1], name);
    for (int e = 0; e < bearers.count; e++)
        rb_add_index(finder->pool, list, bearers.index[e]);
    return NULL;
}

bool rb_add_numbered(rb_pool *pool, const char *text, size_t length, rb_indices *list)
{
    const bool is_index = length && length < 10 && strspn(text, "0123456789") == length;
    if (is_index)
        rb_add_index(pool, list, (int)strtol(text, NULL, 10));
    return is_index;
}

void rb_add_listed(rb_finder *finder, const rb_json *given, bool takes_all, rb_indices *list)
{
    for (int k = 0; rb_json_given(given) && k < rb_json_length(given); k++) {
        const rb_json item = rb_json_item(given, k);
        const char *fault = NULL;
        if (item.kind == RB_JSON_STRING)
            fault = rb_add_named(finder, rb_json_string(&item), takes_all, list);
        else
            rb_add_index(finder->pool, list, rb_json_integer(&item));
        if (fault)
            rb_json_fail(&item, "%s", fault);
    }
}

int rb_read_index(rb_finder *finder, const rb_json *given)
{
    const char *noun = noun_of(finder);
    const int count = finder->finds_rows ? finder->problem->model.by_row.lines : finder->problem->variables;
    if (given->kind != RB_JSON_STRING) {
        const int index = rb_json_integer(given);
        if (index < 0 || index >= count)
            rb_fail_out_of_range(finder->pool, rb_json_pointer(given), noun, index,
                                 rb_format(finder->pool, "the number of %ss", noun), count);
        return index;
    }
    rb_indices found = {0};
    const char *fault = rb_add_named(finder, rb_json_string(given), false, &found);
    if (fault || !found.count)
        rb_json_fail(given, "%s", fault ? fault : "nothing has this name");
    const int index = found.index[0];
    rb_free(finder->pool, found.index);
    return index;
}

int rb_read_index_at(rb_pool *pool, const rb_json *object, const char *key, int count)
{
    const rb_json given = rb_json_required(object, key);
    const int index = rb_json_integer(&given);
    if (index < 0 || index >= count)
        rb_fail_out_of_range(pool, rb_json_pointer(&given), key, index,
                             rb_format(pool, "the number of %ss", key), count);
    return index;
}

bool rb_add_line_by_name(rb_finder *finder, const rb_json *vector, bool takes_all, rb_matrix *matrix)
{
    const rb_json by_name = vector->kind == RB_JSON_OBJECT ? rb_json_member(vector, "by_name") : (rb_json){0};
    if (!rb_json_given(&by_name))
        return false;
    if (rb_json_member(vector, "indices").kind || rb_json_member(vector, "values").kind)
        rb_json_fail(vector, "give either \"by_name\" or \"indices\" and \"values\", not both");
    rb_json member;
    rb_indices found = {0};
    for (void *cursor = NULL; rb_json_next_member(&by_name, &cursor, &member); found.count = 0) {
        const char *fault = rb_add_named(finder, member.key, takes_all, &found);
        if (fault)
            rb_json_fail(&member, "%s", fault);
        for (int e = 0; rb_json_number(&member) != 0 && e < found.count; e++)
            rb_matrix_add(finder->pool, matrix, found.index[e], member.number);
    }
    rb_matrix_end_line(finder->pool, matrix);
    return true;
}
