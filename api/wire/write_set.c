/* A set in its explicit form. */
#include "wire/wire.h"

void rb_write_lines(rb_text *text, const char *key, const rb_matrix *matrix, const double *limits)
{
    rb_print(text, ",\"%s\":[", key);
    for (int i = 0; i < matrix->lines; i++) {
        rb_open_vector(text, NULL, rb_line(matrix, i));
        if (limits)
            rb_put_number_field(text, "limit", limits[i]);
        rb_put(text, "}");
    }
    rb_put(text, "]");
}

void rb_write_past(rb_text *text, const rb_observations *past)
{
    rb_put_number_field(text, "confidence", past->confidence);
    rb_put_string_field(text, "fit", rb_fit_names[past->fit]);
    rb_put_string_field(text, "held_out", rb_held_out_names[past->holds_out_last]);
    if (past->unit)
        rb_put_string_field(text, "unit", past->unit);
    rb_write_strings(text, "labels", past->labels, past->count);
    rb_put(text, ",\"observations\":[");
    for (int t = 0; t < past->count; t++)
        rb_write_numbers(text, NULL, rb_observation(past, t), past->variables);
    rb_put(text, "]");
}

static void write_spread(rb_text *text, const char *key, const double *numbers, int size,
                         const rb_uncertain_row *row)
{
    if (row && row->is_narrow)
        rb_write_vector(text, key, rb_spread_of(text->pool, row));
    else
        rb_write_numbers(text, key, numbers, size);
}

/* `row` is the one that the set is of, or NULL. */
static void write_set(rb_text *text, const rb_set *set, const rb_uncertain_row *row)
{
    const rb_set_type *type = set->type;
    const rb_shape *shape = &set->shape;
    rb_print(text, ",\"uncertainty\":{\"type\":\"%s\"", type->name);
    if (set->past)
        rb_write_past(text, set->past);
    if (rb_has_field(type, "gamma"))
        rb_put_number_field(text, "gamma", shape->gamma);
    if (shape->tail > 0)
        rb_put_number_field(text, "tail", shape->tail);
    if (rb_has_field(type, "deviations") && shape->deviations)
        write_spread(text, "deviations", shape->deviations, shape->size, row);
    if (rb_has_field(type, "scenarios"))
        rb_write_table(text, "scenarios", set->map.scenarios, shape->size, set->map.variables);
    if (rb_has_field(type, "factors") && set->map.has_factors)
        rb_write_lines(text, "factors", &set->map.factors, NULL);
    if (rb_has_field(type, "constraints") && (shape->rows.lines || !rb_has_field(type, "std_dev")))
        rb_write_lines(text, "constraints", &shape->rows, shape->limits);
    if (rb_has_field(type, "std_dev") && shape->std_dev)
        write_spread(text, "std_dev", shape->std_dev, shape->size, row);
    if (rb_has_field(type, "covariance") && shape->covariance)
        rb_write_table(text, "covariance", shape->covariance, shape->size, shape->size);
    if (rb_has_field(type, "radius"))
        rb_put_number_field(text, "radius", shape->radius);
    if (rb_has_field(type, "two_sided"))
        rb_print(text, ",\"two_sided\":%s", shape->two_sided ? "true" : "false");
    rb_put(text, "}");
}

void rb_write_set(rb_text *text, const rb_set *set)
{
    write_set(text, set, NULL);
}

void rb_write_uncertain_rows(rb_text *text, const rb_uncertain_rows *rows)
{
    for (int k = 0; k < rows->count; k++) {
        rb_put(text, k ? ",{" : ",\"uncertain_rows\":[{");
        rb_put_number_field(text, "row", rows->items[k].row);
        write_set(text, &rows->items[k].set, &rows->items[k]);
        rb_put(text, k + 1 < rows->count ? "}" : "}]");
    }
}
