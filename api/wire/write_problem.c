/* A problem in its explicit form, with nodes as numbers, written by its type's description. */
#include "problems/tour/tour.h"
#include "wire/wire.h"

#include <math.h>
#include <string.h>

static void write_graph_field(rb_text *text, const rb_graph *graph, const rb_field *field)
{
    const int all = graph->nodes + graph->second_nodes;
    if (field->kind == RB_FIELD_NODES || field->kind == RB_FIELD_SECOND_NODES) {
        rb_put_number_field(text, field->name,
                            field->kind == RB_FIELD_NODES ? graph->nodes : graph->second_nodes);
    } else if (field->kind == RB_FIELD_LINKS) {
        rb_print(text, ",\"%s\":[", field->name);
        for (int k = 0; k < graph->links; k++)
            rb_write_integers(text, NULL, graph->ends + 2 * k, 2);
        rb_put(text, "]");
    } else if (field->kind == RB_FIELD_LABELS) {
        rb_write_strings(text, field->name, graph->labels, all);
    } else if (graph->coordinates) {
        rb_write_table(text, field->name, graph->coordinates, all, 2);
    }
}

static void write_truths(rb_text *text, const char *key, const bool *truths, int count)
{
    rb_print(text, ",\"%s\":[", key);
    for (int j = 0; j < count; j++)
        rb_put_truth_field(text, NULL, truths[j]);
    rb_put(text, "]");
}

static void write_field(rb_text *text, const rb_problem *problem, const rb_field *field)
{
    const void *value = rb_field_value(problem, field->name);
    switch (field->kind) {
    case RB_FIELD_SENSE:
        rb_put_string_field(text, field->name, problem->maximize ? "maximize" : "minimize");
        break;
    case RB_FIELD_OFFSET:
        rb_put_number_field(text, field->name, problem->offset);
        break;
    case RB_FIELD_LOGIC:
    case RB_FIELD_ROWS:
        break;
    case RB_FIELD_NODE:
    case RB_FIELD_INTEGER:
        rb_put_number_field(text, field->name, *(const int *)value);
        break;
    case RB_FIELD_NODE_LISTS:
        rb_write_lists(text, field->name, value);
        break;
    case RB_FIELD_NUMBER:
        rb_put_number_field(text, field->name, *(const double *)value);
        break;
    case RB_FIELD_TRUTH:
        rb_put_truth_field(text, field->name, *(const bool *)value);
        break;
    case RB_FIELD_WORD:
        rb_put_string_field(text, field->name, field->words[*(const int *)value]);
        break;
    case RB_FIELD_NUMBERS:
    case RB_FIELD_LOWER_BOUNDS:
    case RB_FIELD_UPPER_BOUNDS:
        if (*(double *const *)value || !field->is_optional)
            rb_write_numbers(text, field->name, *(double *const *)value, rb_field_length(problem, field));
        break;
    case RB_FIELD_TRUTHS:
        if (*(bool *const *)value)
            write_truths(text, field->name, *(bool *const *)value, rb_field_length(problem, field));
        break;
    default:
        write_graph_field(text, rb_graph_of(problem), field);
    }
}

static void write_rows(rb_text *text, const rb_conditions *conditions)
{
    rb_put(text, ",\"rows\":[");
    for (int i = 0; i < conditions->rows.lines; i++) {
        rb_open_vector(text, NULL, rb_line(&conditions->rows, i));
        if (isfinite(conditions->row_lower[i]))
            rb_put_number_field(text, "lower", conditions->row_lower[i]);
        if (isfinite(conditions->row_upper[i]) || isinf(conditions->row_lower[i]))
            rb_put_number_field(text, "upper", conditions->row_upper[i]);
        if (conditions->row_names && conditions->row_names[i])
            rb_put_string_field(text, "name", conditions->row_names[i]);
        rb_put(text, "}");
    }
    rb_put(text, "]");
}

static bool has_distinct_names(rb_pool *pool, const rb_problem *problem)
{
    rb_names seen = {.pool = pool};
    for (int j = 0; problem->names && j < problem->variables; j++)
        rb_add_name(&seen, problem->names[j], strlen(problem->names[j]));
    return seen.count == problem->variables;
}

static void write_fixed(rb_text *text, const rb_problem *problem)
{
    const bool by_name = has_distinct_names(text->pool, problem);
    rb_put(text, by_name ? ",\"fix\":{" : ",\"fix\":[");
    for (int j = 0; j < problem->variables; j++) {
        const double pair[] = {j, problem->conditions.fixed[j]};
        if (!isnan(pair[1]) && by_name) {
            rb_put_string_field(text, NULL, problem->names[j]);
            rb_put(text, ":");
            rb_put_number(text, pair[1]);
        } else if (!isnan(pair[1])) {
            rb_write_numbers(text, NULL, pair, 2);
        }
    }
    rb_put(text, by_name ? "}" : "]");
}

/* Once a tour's edges are all listed, its metric would only give costs where a history is meant to. */
static bool is_spent(const rb_problem *problem, const rb_field *field)
{
    return problem->type->has_subtours && !rb_has_unlisted_edges(problem) &&
           (!strcmp(field->name, "metric") || !strcmp(field->name, "unlisted_edges"));
}

void rb_write_problem(rb_text *text, const rb_problem *problem)
{
    rb_put_key(text, "problem");
    rb_print(text, "{\"type\":\"%s\"", problem->type->name);
    for (const rb_field *field = problem->type->fields; field->name; field++)
        if (rb_uses_field(problem, field) && !is_spent(problem, field))
            write_field(text, problem, field);
    const rb_conditions *conditions = &problem->conditions;
    if (conditions->rows.lines || rb_field_of_kind(problem->type, RB_FIELD_ROWS))
        write_rows(text, conditions);
    if (conditions->required.count)
        rb_write_integers(text, "require", conditions->required.index, conditions->required.count);
    if (conditions->forbidden.count)
        rb_write_integers(text, "forbid", conditions->forbidden.index, conditions->forbidden.count);
    if (conditions->fixed)
        write_fixed(text, problem);
    rb_write_logic(text, &conditions->logic);
    if (!problem->lacks_costs)
        rb_write_numbers(text, "costs", problem->costs, problem->variables);
    rb_write_strings(text, "names", problem->names, problem->variables);
    rb_put(text, "}");
}
