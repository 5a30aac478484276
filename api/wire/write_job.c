/* A job in its explicit form: nodes as numbers, deviations as lists, no file. */
#include "methods/method.h"
#include "wire/wire.h"

#include <math.h>
#include <string.h>

static void write_strings(rb_text *text, const char *key, const char *const *strings, int count)
{
    if (!strings)
        return;
    rb_put_key(text, key);
    rb_put(text, "[");
    for (int k = 0; k < count; k++)
        rb_put_string_field(text, NULL, strings[k]);
    rb_put(text, "]");
}

static void write_table(rb_text *text, const char *key, const double *table, int lines, int width)
{
    rb_put_key(text, key);
    rb_put(text, "[");
    for (int k = 0; k < lines; k++)
        if (width && isnan(table[(size_t)k * width]))
            rb_put_number_field(text, NULL, NAN);
        else
            rb_write_numbers(text, NULL, table + (size_t)k * width, width);
    rb_put(text, "]");
}

/* Leaves the vector's object open, for more fields. */
static void open_vector(rb_text *text, rb_sparse vector)
{
    rb_write_vector(text, NULL, vector);
    text->length--;
}

static void write_links(rb_text *text, const char *key, const rb_problem *problem)
{
    rb_print(text, ",\"%s\":[", key);
    for (int k = 0; k < problem->links; k++)
        rb_write_numbers(text, NULL, (double[]){problem->ends[2 * k], problem->ends[2 * k + 1]}, 2);
    rb_put(text, "]");
}

static void write_set_cover(rb_text *text, const rb_problem *problem)
{
    rb_print(text, ",\"elements\":%d,\"sets\":[", problem->nodes);
    for (int j = 0; j < problem->variables; j++) {
        const rb_sparse set = rb_line(&problem->sets, j);
        rb_put(text, j ? ",[" : "[");
        for (int e = 0; e < set.count; e++)
            rb_put_number_field(text, NULL, set.index[e]);
        rb_put(text, "]");
    }
    rb_put(text, "]");
}

static void write_edges(rb_text *text, const rb_problem *problem)
{
    rb_put_number_field(text, "nodes", problem->nodes);
    write_links(text, "edges", problem);
}

static void write_shortest_path(rb_text *text, const rb_problem *problem)
{
    rb_print(text, ",\"nodes\":%d,\"source\":%d,\"target\":%d", problem->nodes, problem->source,
             problem->target);
    write_links(text, "arcs", problem);
}

static void write_assignment(rb_text *text, const rb_problem *problem)
{
    rb_print(text, ",\"left\":%d,\"right\":%d", problem->nodes, problem->right);
    write_links(text, "pairs", problem);
}

static void write_selection(rb_text *text, const rb_problem *problem)
{
    rb_put_string_field(text, "sense", problem->maximize ? "maximize" : "minimize");
    rb_put_number_field(text, "choose", problem->choose);
}

static void write_knapsack(rb_text *text, const rb_problem *problem)
{
    rb_put_number_field(text, "capacity", problem->capacity);
    rb_write_numbers(text, "weights", problem->weights, problem->variables);
}

static void write_milp(rb_text *text, const rb_problem *problem)
{
    const rb_model *model = &problem->model;
    rb_put_string_field(text, "sense", problem->maximize ? "maximize" : "minimize");
    rb_put_number_field(text, "offset", problem->offset);
    rb_write_numbers(text, "lower", model->lower, model->columns);
    rb_write_numbers(text, "upper", model->upper, model->columns);
    rb_put(text, ",\"integer\":[");
    for (int j = 0; j < model->columns; j++)
        rb_print(text, "%s%s", j ? "," : "", model->integer[j] ? "true" : "false");
    rb_put(text, "],\"rows\":[");
    for (int i = 0; i < model->by_row.lines; i++) {
        open_vector(text, rb_line(&model->by_row, i));
        if (isfinite(model->row_lower[i]))
            rb_put_number_field(text, "lower", model->row_lower[i]);
        if (isfinite(model->row_upper[i]) || isinf(model->row_lower[i]))
            rb_put_number_field(text, "upper", model->row_upper[i]);
        if (problem->row_names && problem->row_names[i])
            rb_put_string_field(text, "name", problem->row_names[i]);
        rb_put(text, "}");
    }
    rb_put(text, "]");
}

static const struct {
    const rb_problem_type *type;
    void (*write)(rb_text *text, const rb_problem *problem);
} WRITERS[] = {
    {&rb_set_cover, write_set_cover},         {&rb_vertex_cover, write_edges},
    {&rb_shortest_path, write_shortest_path}, {&rb_spanning_tree, write_edges},
    {&rb_assignment, write_assignment},       {&rb_selection, write_selection},
    {&rb_knapsack, write_knapsack},           {&rb_milp, write_milp},
};

static void write_problem(rb_text *text, const rb_problem *problem)
{
    rb_put_key(text, "problem");
    rb_print(text, "{\"type\":\"%s\"", problem->type->name);
    for (int k = 0; k < RB_COUNT(WRITERS); k++)
        if (WRITERS[k].type == problem->type)
            WRITERS[k].write(text, problem);
    rb_write_numbers(text, "costs", problem->costs, problem->variables);
    write_strings(text, "names", problem->names, problem->variables);
    write_strings(text, "labels", problem->labels, problem->nodes + problem->right);
    if (problem->coordinates)
        write_table(text, "coordinates", problem->coordinates, problem->nodes, 2);
    rb_put(text, "}");
}

static void write_lines(rb_text *text, const char *key, const rb_matrix *matrix, const double *limits)
{
    rb_print(text, ",\"%s\":[", key);
    for (int i = 0; i < matrix->lines; i++) {
        open_vector(text, rb_line(matrix, i));
        if (limits)
            rb_put_number_field(text, "limit", limits[i]);
        rb_put(text, "}");
    }
    rb_put(text, "]");
}

static void write_set(rb_text *text, const rb_set *set)
{
    rb_print(text, ",\"uncertainty\":{\"type\":\"%s\"", set->type->name);
    if (set->is_budget)
        rb_put_number_field(text, "gamma", set->gamma);
    if (set->deviations)
        rb_write_numbers(text, "deviations", set->deviations, set->size);
    if (set->scenarios)
        write_table(text, "scenarios", set->scenarios, set->size, set->variables);
    else if (set->has_factors)
        write_lines(text, "factors", &set->factors, NULL);
    if (set->type == &rb_polyhedral || (set->has_ellipsoid && set->rows.lines))
        write_lines(text, "constraints", &set->rows, set->limits);
    if (set->std_dev)
        rb_write_numbers(text, "std_dev", set->std_dev, set->size);
    if (set->covariance)
        write_table(text, "covariance", set->covariance, set->size, set->size);
    if (set->has_ellipsoid) {
        rb_put_number_field(text, "radius", set->radius);
        rb_print(text, ",\"two_sided\":%s", set->two_sided ? "true" : "false");
    }
    rb_put(text, "}");
}

/* Only what differs from the defaults. */
static void write_options(rb_text *text, const rb_options *options)
{
    const rb_options defaults = rb_default_options(text->pool);
    const size_t before = text->length;
    rb_put(text, ",\"options\":{");
    if (options->method != defaults.method)
        rb_put_string_field(text, "method", options->method->name);
    if (options->expected)
        rb_put_string_field(text, "guarantee", "expected");
    for (const rb_option *option = rb_option_table; option->name; option++) {
        double value = 0, initial = 0;
        memcpy(&value, (const char *)options + option->offset, sizeof value);
        memcpy(&initial, (const char *)&defaults + option->offset, sizeof initial);
        if (!option->take_word && value != initial)
            rb_put_number_field(text, option->name, value);
    }
    if (options->has_start)
        rb_write_vector(text, "start", options->start);
    if (options->sweeps)
        rb_write_numbers(text, "sweep", options->sweep, options->sweeps);
    if (text->data[text->length - 1] == '{')
        text->length = before;
    else
        rb_put(text, "}");
}

static void write_json(rb_text *text, const rb_job *job)
{
    rb_put(text, "{");
    if (job->name)
        rb_put_string_field(text, "name", job->name);
    write_problem(text, &job->problem);
    if (job->set.type != &rb_certain)
        write_set(text, &job->set);
    write_options(text, &job->options);
    rb_put(text, "}");
}

const rb_job_writer *rb_find_job_writer(const char *name)
{
    static const rb_job_writer writers[] = {{"json", "application/json", write_json},
                                            {"mps", "text/plain", rb_write_mps},
                                            {"lp", "text/plain", rb_write_lp}};
    for (int k = 0; k < RB_COUNT(writers); k++)
        if (!name || !strcmp(name, writers[k].name))
            return &writers[k];
    return NULL;
}
