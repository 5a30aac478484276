/* A job's "problem": read by its type's description. */
#include "problems/tour/tour.h"
#include "wire/read_graph.h"
#include "wire/wire.h"

#include <math.h>

typedef struct {
    rb_pool *pool;
    const rb_json *value;
    rb_problem *problem;
    rb_graph_reader graph;
} reader;

static const char *variables_are(const rb_problem *problem)
{
    return problem->type->presentation.variables_are ? problem->type->presentation.variables_are : "costs";
}

/* One value for all, or one each. Null is `none`. */
static double *read_bounds(const reader *r, const rb_json *given, int count, double none)
{
    double *bounds = RB_NEW(r->pool, double, count);
    if (given->kind == RB_JSON_ARRAY)
        rb_json_expect_length(given, count, variables_are(r->problem));
    for (int j = 0; j < count; j++) {
        const rb_json item = given->kind == RB_JSON_ARRAY ? rb_json_item(given, j) : *given;
        bounds[j] = item.kind == RB_JSON_NULL || item.is_null ? none : rb_json_number(&item);
    }
    return bounds;
}

static bool *read_truths(const reader *r, const rb_json *given, int count)
{
    bool *truths = RB_NEW(r->pool, bool, count);
    if (given->kind == RB_JSON_ARRAY)
        rb_json_expect_length(given, count, variables_are(r->problem));
    for (int j = 0; j < count; j++) {
        const rb_json item = given->kind == RB_JSON_ARRAY ? rb_json_item(given, j) : *given;
        const bool is_bit = item.kind == RB_JSON_NUMBER && (item.number == 0 || item.number == 1);
        truths[j] = is_bit ? item.number == 1 : rb_json_boolean(&item);
    }
    return truths;
}

static double *read_numbers(const reader *r, const rb_field *field, const rb_json *given)
{
    if (field->per != RB_PER_VARIABLE)
        return rb_read_per_node(&r->graph, field->per == RB_PER_SECOND_NODE, given);
    const int n = r->problem->variables;
    return rb_dense_of(r->pool, rb_json_vector(r->pool, given, n, variables_are(r->problem)), n);
}

static int read_word(const rb_json *given, const char *const *words)
{
    int count = 0;
    while (words[count])
        count++;
    return rb_json_choice(given, words, count);
}

/* The graph's fields are read already. */
static void read_field(const reader *r, const rb_field *field)
{
    rb_problem *problem = r->problem;
    const bool is_required = field->kind >= RB_FIELD_ROWS && !field->is_optional;
    const rb_json given = (is_required ? rb_json_required : rb_json_member)(r->value, field->name);
    const bool is_bound = field->kind == RB_FIELD_LOWER_BOUNDS || field->kind == RB_FIELD_UPPER_BOUNDS;
    if (!rb_json_given(&given) && !(is_bound && given.is_null))
        return;
    void *value = rb_field_value(problem, field->name);
    switch (field->kind) {
    case RB_FIELD_SENSE:
        problem->maximize = read_word(&given, (const char *[]){"minimize", "maximize", NULL});
        break;
    case RB_FIELD_OFFSET:
        problem->offset = rb_json_number(&given);
        break;
    case RB_FIELD_NODE:
        *(int *)value = rb_read_known_node(&r->graph, &given);
        break;
    case RB_FIELD_INTEGER:
        *(int *)value = rb_json_integer(&given);
        break;
    case RB_FIELD_NUMBER:
        *(double *)value = rb_json_number(&given);
        break;
    case RB_FIELD_TRUTH:
        *(bool *)value = rb_json_boolean(&given);
        break;
    case RB_FIELD_WORD:
        *(int *)value = read_word(&given, field->words);
        break;
    case RB_FIELD_NUMBERS:
        *(double **)value = read_numbers(r, field, &given);
        break;
    case RB_FIELD_LOWER_BOUNDS:
    case RB_FIELD_UPPER_BOUNDS:
        *(double **)value = read_bounds(r, &given, problem->variables,
                                        field->kind == RB_FIELD_LOWER_BOUNDS ? -INFINITY : INFINITY);
        break;
    case RB_FIELD_TRUTHS:
        *(bool **)value = read_truths(r, &given, problem->variables);
        break;
    default:
        break;
    }
}

/* Without costs or observations, by any list that has an entry for each. */
static int count_variables(const reader *r)
{
    const rb_json names = rb_json_member(r->value, "names");
    if (r->problem->type->count_variables)
        return r->problem->type->count_variables(r->problem);
    if (!rb_json_given(&names))
        rb_json_fail(r->value,
                     "\"names\" is missing: without costs, they tell which variables the history is of");
    return rb_json_length(&names);
}

/* A history needs no costs. Those that it lacks are 0. */
static void read_costs(const reader *r, const rb_costs_in_set *in_set)
{
    rb_problem *problem = r->problem;
    const rb_json costs =
        (in_set->mean.value || in_set->history ? rb_json_member : rb_json_required)(r->value, "costs");
    const bool has_own = rb_json_given(&costs) && !in_set->counted_at;
    problem->costs = has_own ? rb_json_numbers(r->pool, &costs) : in_set->mean.value;
    const int given = has_own ? costs.count : in_set->counted_at ? in_set->mean.count : count_variables(r);
    problem->variables = problem->type->count_variables ? problem->type->count_variables(problem) : given;
    if (has_own)
        rb_json_expect_length(&costs, problem->variables, variables_are(problem));
    else if (given != problem->variables)
        rb_fail(r->pool, RB_INVALID, in_set->counted_at, "the length is %d; it must be %d, the number of %s",
                given, problem->variables, variables_are(problem));
    problem->lacks_costs = !problem->costs && in_set->history;
    if (problem->lacks_costs)
        problem->costs = RB_NEW(r->pool, double, given);
}

/* Gives a tour the edges and the costs that it leaves to its coordinates. False if the costs are yet to be
 * read. */
static bool measure_tour(const reader *r)
{
    rb_problem *problem = r->problem;
    const bool has_links = rb_graph_of(problem)->ends;
    const rb_json unlisted = rb_json_member(r->value, "unlisted_edges"),
                  costs = rb_json_member(r->value, "costs");
    read_field(r, rb_find_field(problem->type, "metric"));
    if (!has_links && rb_json_given(&unlisted))
        rb_json_fail(&unlisted, "this goes with \"edges\"; without those, the tour has all edges anyway");
    if (!has_links)
        rb_link_stops(r->pool, problem);
    if (rb_json_given(&costs) && rb_has_unlisted_edges(problem))
        rb_json_fail(&costs,
                     "over %d stops without links take their costs from the \"metric\"; list the \"edges\"",
                     RB_MOST_STOPS_FULLY_LINKED);
    if (rb_json_given(&costs) || (has_links && !rb_json_member(r->value, "metric").kind))
        return false;
    problem->variables = rb_count_links(problem);
    problem->costs = rb_lengths_of_links(r->pool, problem);
    return true;
}

static void read_explicit(reader *r, const rb_problem_type *type, const rb_costs_in_set *in_set)
{
    rb_problem *problem = r->problem;
    const char *keys = "type costs names rows require forbid fix";
    for (const rb_field *field = type->fields; field->name; field++)
        keys = rb_format(r->pool, "%s %s", keys, field->name);
    rb_json_allow(r->value, keys);
    rb_choose_type(r->pool, problem, type);
    if (rb_field_of_kind(type, RB_FIELD_NODES))
        r->graph = rb_read_graph(r->pool, r->value, problem);
    if (type != &rb_tour || !measure_tour(r))
        read_costs(r, in_set);
    for (const rb_field *field = type->fields; field->name; field++)
        read_field(r, field);
    const rb_json names = rb_json_member(r->value, "names");
    if (rb_json_given(&names))
        problem->names = rb_json_strings(r->pool, &names, problem->variables, "variables", false);
    rb_name_by_labels(r->pool, problem);
    rb_read_conditions(r->pool, r->value, problem);
    rb_read_logic(r->pool, r->value, problem);
    rb_problem_prepare(r->pool, problem);
}

const rb_file *rb_read_problem(rb_pool *pool, const rb_json *value, const rb_costs_in_set *in_set,
                               rb_job *job)
{
    rb_problem *problem = &job->problem;
    int types = 0;
    const char **words = rb_list_types(pool, &types);
    RB_RESERVE(pool, words, types)[types] = "file";
    const rb_json word = rb_json_required(value, "type");
    const int type = rb_json_choice(&word, words, types + 1);
    if (type < types) {
        read_explicit(&(reader){pool, value, problem}, rb_problem_types[type], in_set);
        return NULL;
    }
    rb_file file = rb_read_file_fields(pool, value);
    file.history = in_set->history;
    rb_read_file(&file);
    *problem = file.problem;
    job->warnings = file.warnings;
    job->reading = file.reading;
    rb_read_conditions(pool, value, problem);
    rb_problem_prepare(pool, problem);
    return RB_COPY(pool, &file, 1);
}
