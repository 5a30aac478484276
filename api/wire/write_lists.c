/* Vectors and lists of numbers as JSON. */
#include "wire/wire.h"

#include <math.h>

void rb_write_numbers(rb_text *text, const char *key, const double *numbers, int count)
{
    rb_put_key(text, key);
    rb_put(text, "[");
    for (int k = 0; k < count; k++)
        rb_put_number_field(text, NULL, numbers[k]);
    rb_put(text, "]");
}

void rb_write_dense(rb_text *text, const char *key, rb_sparse vector, int size)
{
    double *dense = rb_dense_of(text->pool, vector, size);
    rb_write_numbers(text, key, dense, size);
    rb_free(text->pool, dense);
}

void rb_write_integers(rb_text *text, const char *key, const int *integers, int count)
{
    rb_put_key(text, key);
    rb_put(text, "[");
    for (int k = 0; k < count; k++)
        rb_put_number_field(text, NULL, integers[k]);
    rb_put(text, "]");
}

void rb_write_table(rb_text *text, const char *key, const double *table, int lines, int width)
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

void rb_open_vector(rb_text *text, const char *key, rb_sparse vector)
{
    rb_put_key(text, key);
    rb_put(text, "{");
    rb_write_integers(text, "indices", vector.index, vector.count);
    rb_write_numbers(text, "values", vector.value, vector.count);
}

void rb_write_vector(rb_text *text, const char *key, rb_sparse vector)
{
    rb_open_vector(text, key, vector);
    rb_put(text, "}");
}

static void open_named_vector(rb_text *text, const char *key, const rb_problem *problem, rb_sparse x)
{
    rb_open_vector(text, key, x);
    if (problem->names) {
        rb_put(text, ",\"names\":[");
        for (int e = 0; e < x.count; e++)
            rb_put_string_field(text, NULL, problem->names[x.index[e]]);
        rb_put(text, "]");
    }
}

void rb_write_named_vector(rb_text *text, const char *key, const rb_problem *problem, rb_sparse x)
{
    open_named_vector(text, key, problem, x);
    rb_put(text, "}");
}

void rb_write_solution(rb_text *text, const rb_problem *problem, rb_sparse x)
{
    open_named_vector(text, "solution", problem, x);
    if (problem->type->presentation.node_after) {
        const char *const *labels = rb_graph_of(problem)->labels;
        rb_put(text, ",\"nodes\":[");
        for (int steps = 0; steps <= x.count; steps++) {
            const int node = problem->type->presentation.node_after(problem, x, steps);
            if (labels && labels[node])
                rb_put_string_field(text, NULL, labels[node]);
            else
                rb_put_number_field(text, NULL, node);
        }
        rb_put(text, "]");
    }
    rb_put(text, "}");
}

void rb_write_lists(rb_text *text, const char *key, const rb_matrix *lists)
{
    rb_print(text, ",\"%s\":[", key);
    for (int j = 0; j < lists->lines; j++)
        rb_write_integers(text, NULL, rb_line(lists, j).index, rb_line(lists, j).count);
    rb_put(text, "]");
}

void rb_write_strings(rb_text *text, const char *key, const char *const *strings, int count)
{
    if (!strings)
        return;
    rb_put_key(text, key);
    rb_put(text, "[");
    for (int k = 0; k < count; k++)
        rb_put_string_field(text, NULL, strings[k]);
    rb_put(text, "]");
}
