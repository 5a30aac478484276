/* Calls a function: brings its arguments into the shape that it takes, and maps it over their arrays. */
#include "formats/formulas/calculator.h"

#include <string.h>

static void list_functions(rb_calculator *c)
{
    static const rb_function *const tables[] = {
        rb_operators,          rb_sum_functions,   rb_criteria_functions, rb_lookup_functions,
        rb_position_functions, rb_logic_functions, rb_number_functions,   rb_text_functions};
    for (int k = 0; k < RB_COUNT(tables); k++)
        for (const rb_function *each = tables[k]; each->name; each++) {
            const int number = rb_add_name(&c->function_names, each->name, strlen(each->name));
            RB_RESERVE(c->pool, c->functions, number)[number] = each;
        }
}

const rb_function *rb_find_function(rb_calculator *c, const char *name)
{
    if (!c->functions)
        list_functions(c);
    const int k = rb_find_name(&c->function_names, name, strlen(name));
    return k < 0 ? NULL : c->functions[k];
}

char rb_argument_letter(const rb_function *function, int k)
{
    const char *at = function->takes;
    for (; *at && *at != '|' && k; at++)
        k--;
    return *at == '|' ? at[1 + k % (int)strlen(at + 1)] : *at;
}

static bool is_single(char letter)
{
    return letter == 'l' || letter == 'n' || letter == 'v' || letter == 'c' || letter == 't';
}

static rb_value converted(rb_calculator *c, rb_value value, char letter)
{
    if (letter == 't')
        return rb_as_text(c, value);
    if (value.kind != RB_NO_VALUE && (letter == 'n' || letter == 'l'))
        value = rb_as_number(value);
    return letter == 'n' || letter == 'c' ? rb_as_constant(c, value) : value;
}

/* Each argument that must be a single value is one. */
static rb_operand call_once(rb_calculator *c, const rb_function *function, rb_operand *arguments, int count)
{
    for (int k = 0; k < count; k++) {
        const char letter = rb_argument_letter(function, k);
        if (!is_single(letter))
            continue;
        const rb_value value = arguments[k].value = converted(c, arguments[k].value, letter);
        if (letter == 'v' ? rb_is_opaque(value) : rb_is_failure(value))
            return arguments[k];
    }
    if (function->number)
        return rb_scalar(
            rb_checked_number(function->number(arguments[0].value.number, arguments[1].value.number)));
    return function->value ? rb_scalar(function->value(c, arguments, count))
                           : function->operand(c, arguments, count);
}

static rb_operand map(rb_calculator *c, const rb_function *function, const rb_operand *arguments, int count,
                      rb_area size)
{
    const rb_operand results = rb_new_array(c, size.rows, size.columns);
    rb_operand *each = RB_COPY(rb_scratch(c), arguments, (int)rb_max(count, RB_PASSED_ARGUMENTS));
    for (int n = 0; results.shape == RB_ARRAY && n < size.rows * size.columns; n++) {
        for (int k = 0; k < count; k++) {
            const char letter = rb_argument_letter(function, k);
            if (is_single(letter) || letter == 'b')
                each[k] = rb_scalar(rb_item(c, &arguments[k], n / size.columns, n % size.columns));
        }
        const rb_operand result = call_once(c, function, each, count);
        if (rb_size_of(result.area) > 1)
            return rb_scalar(rb_refusal(
                c, "%s makes an array of ranges here; give each range a cell of its own", function->name));
        results.items[n] = rb_item(c, &result, 0, 0);
    }
    return results;
}

rb_operand rb_call(rb_calculator *c, const rb_function *function, rb_operand *arguments, int count)
{
    bool is_mapped = false;
    rb_area size = {.rows = 1, 1};
    for (int k = 0; k < count; k++) {
        rb_operand *argument = &arguments[k];
        const char letter = rb_argument_letter(function, k);
        const bool is_array =
            argument->shape == RB_ARRAY || (argument->shape == RB_AREA && c->frame.is_array);
        if (is_single(letter) && !(is_array && rb_size_of(argument->area) > 1))
            *argument = rb_scalar(rb_implicit_item(c, argument));
        if (!is_single(letter) && letter != 'b')
            continue;
        is_mapped |= is_single(letter) && argument->shape != RB_SCALAR;
        size.rows = (int)rb_max(size.rows, argument->area.rows);
        size.columns = (int)rb_max(size.columns, argument->area.columns);
    }
    for (int k = count; k < RB_PASSED_ARGUMENTS; k++)
        arguments[k] = rb_scalar((rb_value){RB_NO_VALUE});
    c->frame.function = function;
    return is_mapped ? map(c, function, arguments, count, size) : call_once(c, function, arguments, count);
}
