/* A milp's "semicontinuous", "sos" and "indicators", read and written. */
#include "wire/wire.h"

#include <math.h>

static const char *name_in(rb_pool *pool, const rb_json *object)
{
    const rb_json name = rb_json_member(object, "name");
    return rb_json_given(&name) ? rb_format(pool, "%s", rb_json_string(&name)) : NULL;
}

static int integer_in(const rb_json *object, const char *key, int least, int most)
{
    const rb_json given = rb_json_required(object, key);
    const int value = rb_json_integer(&given);
    if (value < least || value > most)
        rb_json_fail(&given, "%d is out of range; it must be from %d to %d", value, least, most);
    return value;
}

static rb_sparse vector_of(rb_pool *pool, const rb_json *value, const rb_problem *problem)
{
    const rb_sparse vector = rb_json_vector(pool, value, problem->variables, "variables");
    for (int e = 0; e < vector.count; e++) {
        const char *fault = rb_number_fault(pool, vector.value[e], -INFINITY);
        if (fault)
            rb_json_fail(value, "%s", fault);
    }
    return vector;
}

static rb_sos read_sos(rb_pool *pool, const rb_json *value, const rb_problem *problem)
{
    rb_json_allow(value, "type indices name");
    const rb_sparse members = vector_of(pool, value, problem);
    return (rb_sos){integer_in(value, "type", 1, 2), {members.count, members.index}, name_in(pool, value)};
}

static rb_indicator read_indicator(rb_pool *pool, const rb_json *value, const rb_problem *problem)
{
    rb_json_allow(value, "variable value indices values lower upper name");
    const rb_json lower = rb_json_member(value, "lower"), upper = rb_json_member(value, "upper");
    if (!rb_json_given(&lower) && !rb_json_given(&upper) && !lower.is_null && !upper.is_null)
        rb_json_fail(value, "an indicator constraint needs \"lower\", \"upper\" or both");
    return (rb_indicator){integer_in(value, "variable", 0, problem->variables - 1),
                          integer_in(value, "value", 0, 1),
                          vector_of(pool, value, problem),
                          rb_json_given(&lower) ? rb_json_number(&lower) : -INFINITY,
                          rb_json_given(&upper) ? rb_json_number(&upper) : INFINITY,
                          name_in(pool, value)};
}

void rb_read_logic(rb_pool *pool, const rb_json *value, rb_problem *problem)
{
    rb_logic *logic = &problem->conditions.logic;
    const rb_json least = rb_json_member(value, "semicontinuous"), sets = rb_json_member(value, "sos"),
                  indicators = rb_json_member(value, "indicators");
    if (rb_json_given(&least))
        logic->least = vector_of(pool, &least, problem);
    for (int k = 0; rb_json_given(&sets) && k < rb_json_length(&sets); k++) {
        const rb_json item = rb_json_item(&sets, k);
        rb_add_sos(pool, logic, read_sos(pool, &item, problem));
    }
    for (int k = 0; rb_json_given(&indicators) && k < rb_json_length(&indicators); k++) {
        const rb_json item = rb_json_item(&indicators, k);
        rb_add_indicator(pool, logic, read_indicator(pool, &item, problem));
    }
}

static void close_item(rb_text *text, const char *name, bool is_last)
{
    if (name)
        rb_put_string_field(text, "name", name);
    rb_put(text, is_last ? "}]" : "}");
}

void rb_write_logic(rb_text *text, const rb_logic *logic)
{
    if (logic->least.count)
        rb_write_vector(text, "semicontinuous", logic->least);
    for (int k = 0; k < logic->sos_count; k++) {
        const rb_sos *sos = &logic->sos[k];
        rb_print(text, "%s{\"type\":%d", k ? "," : ",\"sos\":[", sos->type);
        rb_write_integers(text, "indices", sos->members.index, sos->members.count);
        close_item(text, sos->name, k + 1 == logic->sos_count);
    }
    for (int k = 0; k < logic->indicator_count; k++) {
        const rb_indicator *indicator = &logic->indicators[k];
        rb_put(text, k ? "" : ",\"indicators\":[");
        rb_open_vector(text, NULL, indicator->row);
        rb_put_number_field(text, "variable", indicator->variable);
        rb_put_number_field(text, "value", indicator->value);
        rb_put_number_field(text, "lower", indicator->lower);
        rb_put_number_field(text, "upper", indicator->upper);
        close_item(text, indicator->name, k + 1 == logic->indicator_count);
    }
}
