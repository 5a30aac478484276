/* Arithmetic on values that vary. See rb_linear_form. */
#include "formats/formulas/calculator.h"

#include <stdio.h>

/* A sum of so few leaves is made flat at once, so that a long chain of cells with few variables stays short.
 */
enum { FEW_TERMS = 8 };
/* A term takes memory as well as time, so it counts for several steps. */
enum { STEPS_PER_TERM = 6 };

/* What is left of terms that cancel is rounding, as in 0.1 + 0.2 - 0.3. Spreadsheets make it 0 too. */
static double without_noise(double sum, double size)
{
    return fabs(sum) <= 2e-15 * size && sum != round(sum) ? 0 : sum;
}

static void push_term(rb_calculator *c, int form, double by)
{
    rb_spend(c, STEPS_PER_TERM);
    RB_RESERVE(c->pool, c->open_terms, c->open_count);
    c->open_terms[c->open_count++] = (rb_term){form, by};
}

/* Moves the open terms from `first` on into the form. */
static void give_terms(rb_calculator *c, int form, int first)
{
    rb_linear_form made = {c->term_count, c->open_count - first, -1, -1};
    RB_RESERVE(c->pool, c->terms, c->term_count + made.count);
    for (const rb_term *term = c->open_terms + first; term < c->open_terms + c->open_count; term++) {
        const rb_linear_form *part = &c->forms[term->form];
        made.variable = made.variable < 0 ? part->variable : made.variable;
        made.parameter = made.parameter < 0 ? part->parameter : made.parameter;
        made.at_plan += term->by * part->at_plan;
        made.size += fabs(term->by) * part->size;
        c->terms[c->term_count++] = *term;
    }
    c->open_count = first;
    RB_RESERVE(c->pool, c->forms, form)[form] = made;
}

static rb_value new_leaf(rb_calculator *c, int variable, int parameter, double planned)
{
    const int form = c->form_count++;
    RB_RESERVE(c->pool, c->forms, form)
    [form] = (rb_linear_form){c->term_count, 1, variable, parameter, true, planned, fabs(planned)};
    RB_RESERVE(c->pool, c->terms, c->term_count);
    c->terms[c->term_count++] = (rb_term){form, 1};
    return (rb_value){RB_LINEAR_VALUE, form, .scale = 1};
}

rb_value rb_add_variable(rb_calculator *c, rb_variable variable)
{
    RB_RESERVE(c->pool, c->variables, c->variable_count);
    c->variables[c->variable_count] = variable;
    return new_leaf(c, c->variable_count++, -1, variable.planned);
}

int rb_add_input(rb_calculator *c, rb_place at, double usual)
{
    RB_RESERVE(c->pool, c->inputs, c->input_count);
    c->inputs[c->input_count] = (rb_input){at, usual};
    return c->input_count++;
}

rb_value rb_input_value(rb_calculator *c, int input)
{
    rb_value value = new_leaf(c, -1, input, 0);
    value.number = c->inputs[input].usual;
    return value;
}

static bool is_leaf(const rb_calculator *c, int form)
{
    return c->forms[form].count == 1 && c->terms[c->forms[form].first].form == form;
}

/* Hands each form's factor down to its terms, the latest form first, so that each is visited once. */
static void flatten(rb_calculator *c, int root)
{
    const int first = c->open_count;
    rb_heap waiting = {c->pool};
    c->forms[root].weight = c->forms[root].weights = 1;
    for (rb_heap_push(&waiting, -root, root); waiting.count;) {
        const int k = rb_heap_pop(&waiting).item;
        const rb_linear_form form = c->forms[k];
        const double weight = without_noise(form.weight, form.weights);
        c->forms[k].weight = c->forms[k].weights = 0;
        if (weight != 0 && is_leaf(c, k)) {
            push_term(c, k, weight);
            continue;
        }
        rb_spend(c, 2L * form.count);
        for (int e = form.first; weight != 0 && e < form.first + form.count; e++) {
            const double share = weight * c->terms[e].by;
            rb_linear_form *part = &c->forms[c->terms[e].form];
            if (part->weights == 0 && share != 0)
                rb_heap_push(&waiting, -c->terms[e].form, c->terms[e].form);
            part->weight += share;
            part->weights += fabs(share);
        }
    }
    rb_free(c->pool, waiting.items);
    for (int low = first, high = c->open_count - 1; low < high; low++, high--) {
        const rb_term kept = c->open_terms[low];
        c->open_terms[low] = c->open_terms[high];
        c->open_terms[high] = kept;
    }
    give_terms(c, root, first);
    c->forms[root].is_flat = true;
}

rb_value rb_flatten(rb_calculator *c, rb_value value)
{
    if (value.kind != RB_LINEAR_VALUE)
        return value;
    if (!c->forms[value.form].is_flat)
        flatten(c, value.form);
    return c->forms[value.form].count ? value : rb_number_value(value.number);
}

rb_open_sum rb_start_sum(const rb_calculator *c)
{
    return (rb_open_sum){c->open_count};
}

void rb_add_to_sum(rb_calculator *c, rb_open_sum *sum, rb_value value, double by)
{
    if (rb_is_failure(value) && !sum->failure.kind)
        sum->failure = value;
    sum->number += by * value.number;
    sum->size += fabs(by * value.number);
    if (value.kind == RB_LINEAR_VALUE && by * value.scale != 0)
        push_term(c, value.form, by * value.scale);
}

rb_value rb_finish_sum(rb_calculator *c, rb_open_sum *sum)
{
    const int count = c->open_count - sum->first;
    rb_value value =
        sum->failure.kind ? sum->failure : rb_checked_number(without_noise(sum->number, sum->size));
    if (value.kind != RB_NUMBER_VALUE || count <= 1) {
        c->open_count = sum->first;
        return value.kind != RB_NUMBER_VALUE || !count
                   ? value
                   : (rb_value){RB_LINEAR_VALUE, c->open_terms[sum->first].form, value.number,
                                .scale = c->open_terms[sum->first].by};
    }
    long leaves = 0;
    for (int e = sum->first; e < c->open_count; e++) {
        const rb_linear_form *part = &c->forms[c->open_terms[e].form];
        leaves += part->is_flat ? part->count : FEW_TERMS + 1;
    }
    value = (rb_value){RB_LINEAR_VALUE, c->form_count++, value.number, .scale = 1};
    give_terms(c, value.form, sum->first);
    return leaves <= FEW_TERMS ? rb_flatten(c, value) : value;
}

rb_value rb_add_values(rb_calculator *c, rb_value a, rb_value b, double by)
{
    rb_open_sum sum = rb_start_sum(c);
    rb_add_to_sum(c, &sum, a, 1);
    rb_add_to_sum(c, &sum, b, by);
    return rb_finish_sum(c, &sum);
}

/* Only a formula's first refusal is worded. */
static const char *cell_name(rb_calculator *c, rb_place at)
{
    return c->frame.refusal ? "" : rb_name_area(rb_scratch(c), c->cells, rb_area_at(at), c->frame.at.sheet);
}

static const char *name_variable(rb_calculator *c, int j)
{
    const rb_variable *variable = &c->variables[j];
    return rb_format(rb_scratch(c), "the %s %s%s", variable->function ? variable->function : "decision",
                     variable->function ? "in " : "",
                     variable->title ? variable->title : cell_name(c, variable->at));
}

const char *rb_name_cause(rb_calculator *c, rb_value value)
{
    const rb_linear_form *form = &c->forms[value.form];
    return form->variable >= 0 ? name_variable(c, form->variable)
                               : rb_format(rb_scratch(c), "the uncertain cell %s",
                                           cell_name(c, c->inputs[form->parameter].at));
}

static int product_leaf(rb_calculator *c, int first, int second)
{
    const int variable = (int)rb_max(c->forms[first].variable, c->forms[second].variable),
              parameter = (int)rb_max(c->forms[first].parameter, c->forms[second].parameter),
              known = c->products.count;
    char key[24];
    rb_spend(c, 3L * STEPS_PER_TERM);
    const int k =
        rb_add_name(&c->products, key, (size_t)snprintf(key, sizeof key, "%x %x", variable, parameter));
    if (k == known) {
        const int form = new_leaf(c, variable, parameter, 0).form;
        RB_RESERVE(c->pool, c->product_forms, k)[k] = form;
    }
    return c->product_forms[k];
}

/* Pairs each of a's terms that has no parameter with each of b's terms. Both are flat. */
static void push_products(rb_calculator *c, rb_value a, rb_value b)
{
    const rb_linear_form first = c->forms[a.form], second = c->forms[b.form];
    rb_spend(c, first.count);
    for (int e = first.first; e < first.first + first.count; e++)
        for (int f = second.first;
             c->forms[c->terms[e].form].parameter < 0 && f < second.first + second.count; f++)
            push_term(c, product_leaf(c, c->terms[e].form, c->terms[f].form),
                      a.scale * c->terms[e].by * b.scale * c->terms[f].by);
}

static void bend(rb_calculator *c, const rb_linear_form *flat)
{
    rb_spend(c, flat->count);
    for (int e = flat->first; e < flat->first + flat->count; e++)
        if (c->forms[c->terms[e].form].parameter >= 0)
            c->inputs[c->forms[c->terms[e].form].parameter].is_bent = true;
}

static bool has_chosen_input(const rb_calculator *c, const rb_linear_form *flat)
{
    bool has = false;
    for (int e = flat->first; e < flat->first + flat->count; e++) {
        const int k = c->forms[c->terms[e].form].parameter;
        has |= k >= 0 && k < c->chosen_inputs;
    }
    return has;
}

static rb_value multiply_forms(rb_calculator *c, rb_value a, rb_value b)
{
    const rb_linear_form first = c->forms[a.form], second = c->forms[b.form];
    if (first.variable >= 0 && second.variable >= 0)
        return rb_refusal(
            c,
            "this multiplies %s by %s, which is not linear; where one is a yes or no, drop it here, "
            "and add the constraint: amount <= its limit * the yes or no",
            name_variable(c, first.variable), name_variable(c, second.variable));
    if (first.parameter >= 0 && first.parameter == second.parameter && !c->is_survey)
        return rb_refusal(c,
                          "this multiplies the uncertain cell %s by itself, which is not linear in it; put "
                          "its powers, such as "
                          "discount factors, in cells of their own, and make those uncertain",
                          cell_name(c, c->inputs[first.parameter].at));
    if (first.parameter >= 0 && second.parameter >= 0 && !c->is_survey)
        return rb_refusal(
            c,
            "this multiplies the uncertain cells %s and %s, which is not linear in them; make only "
            "one of them uncertain, or else a cell that holds their product",
            cell_name(c, c->inputs[first.parameter].at), cell_name(c, c->inputs[second.parameter].at));
    for (int k = 0; k < 2 && c->chosen_inputs; k++)
        if (has_chosen_input(c, k ? &first : &second))
            bend(c, k ? &second : &first);
    rb_open_sum sum = rb_start_sum(c);
    rb_add_to_sum(c, &sum, b, a.number);
    a.number = 0;
    rb_add_to_sum(c, &sum, a, b.number);
    push_products(c, a, b);
    push_products(c, b, a);
    return rb_finish_sum(c, &sum);
}

rb_value rb_multiply_values(rb_calculator *c, rb_value a, rb_value b)
{
    if (rb_is_failure(a) || rb_is_failure(b))
        return rb_is_failure(a) ? a : b;
    if (a.kind == RB_LINEAR_VALUE && b.kind == RB_LINEAR_VALUE) {
        a = rb_flatten(c, a);
        b = rb_flatten(c, b);
    }
    if (a.kind == RB_LINEAR_VALUE && b.kind == RB_LINEAR_VALUE)
        return multiply_forms(c, a, b);
    rb_open_sum sum = rb_start_sum(c);
    rb_add_to_sum(c, &sum, a.kind == RB_LINEAR_VALUE ? a : b,
                  a.kind == RB_LINEAR_VALUE ? b.number : a.number);
    return rb_finish_sum(c, &sum);
}

rb_value rb_divide_values(rb_calculator *c, rb_value a, rb_value b)
{
    b = rb_as_constant(c, b);
    if (rb_is_failure(a) || rb_is_failure(b))
        return rb_is_failure(a) ? a : b;
    if (b.number == 0)
        return rb_error_value("#DIV/0!");
    a.number /= b.number;
    if (a.kind == RB_LINEAR_VALUE)
        a.scale /= b.number;
    return isfinite(a.number) ? a : rb_checked_number(a.number);
}

rb_value rb_as_constant(rb_calculator *c, rb_value value)
{
    value = rb_flatten(c, value);
    if (value.kind != RB_LINEAR_VALUE)
        return value;
    const rb_linear_form *form = &c->forms[value.form];
    if (c->is_survey && form->variable < 0) {
        bend(c, form);
        return rb_number_value(value.number);
    }
    const rb_function *function = c->frame.function;
    const char *instead = form->variable < 0  ? "make a cell that holds the outcome uncertain instead"
                          : function->instead ? function->instead
                                              : "a decision may only be added up, and multiplied by figures";
    return rb_refusal(c, "%s%s%s is applied to %s, which is not linear; %s",
                      function->title ? function->title : function->name, c->frame.enclosing ? " in " : "",
                      c->frame.enclosing ? c->frame.enclosing : "", rb_name_cause(c, value), instead);
}

double rb_value_at_plan(const rb_calculator *c, rb_value value, double *size)
{
    const bool varies = value.kind == RB_LINEAR_VALUE;
    *size = fabs(value.number) + (varies ? fabs(value.scale) * c->forms[value.form].size : 0);
    return value.number + (varies ? value.scale * c->forms[value.form].at_plan : 0);
}
