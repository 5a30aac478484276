/* Settles cells, each once and only if it is needed. */
#include "formats/formulas/calculator.h"

#include <string.h>

/* A chain of cells can be far longer than the stack is deep. Past this depth the calculation is dropped, and
 * starts again from the cell that it had come to; `pending` keeps the way back. */
enum { RESTART_DEPTH = 300 };

static bool is_same_value(const rb_calculator *c, rb_value value, rb_value stored)
{
    double size = 0;
    if (value.kind == RB_TEXT_VALUE && stored.kind == RB_TEXT_VALUE)
        return !strcmp(value.text, stored.text);
    if (value.kind == RB_TEXT_VALUE || stored.kind == RB_TEXT_VALUE || rb_is_failure(value) ||
        rb_is_failure(stored))
        return value.kind == stored.kind;
    const double number = rb_value_at_plan(c, value, &size);
    return fabs(number - stored.number) <= 1e-9 * rb_max(size, 1);
}

static rb_value refuse_unknown(rb_calculator *c, rb_value unknown, rb_value varying)
{
    if (varying.kind == RB_REFUSED_VALUE)
        return varying;
    return varying.kind
               ? rb_refusal(
                     c,
                     "%.60s is not calculated here, and the formula also has %s; put that part in a cell "
                     "of its own, whose saved value can be used",
                     unknown.text, rb_name_cause(c, varying))
               : rb_refusal(c,
                            "%.60s is not calculated here, and the cell's value was not saved; open the "
                            "workbook in a spreadsheet program, and save it",
                            unknown.text);
}

/* Holds what we calculated against what the cell's own program did. For a constant, that program is right,
 * unless the workbook says that its values may be out of date. */
static rb_value reconciled(rb_calculator *c, const rb_book_cell *cell, rb_value value)
{
    const bool has_stored =
        cell->stored.kind != RB_NO_VALUE && !c->cells->workbook->sheets[cell->at.sheet].seems_uncalculated;
    if (value.kind == RB_UNKNOWN_VALUE) {
        const rb_value varying = rb_varying_within(c, cell->formula->syntax);
        return has_stored && !varying.kind ? cell->stored : refuse_unknown(c, value, varying);
    }
    if (!has_stored || value.kind == RB_REFUSED_VALUE || is_same_value(c, value, cell->stored))
        return value;
    const bool is_constant = value.kind != RB_LINEAR_VALUE && !c->cells->may_be_stale &&
                             !rb_varying_within(c, cell->formula->syntax).kind;
    double size = 0;
    rb_note_sighting(&c->stale, cell->at,
                     rb_is_number(value) ? rb_number_value(rb_value_at_plan(c, value, &size)) : value);
    return is_constant ? cell->stored : value;
}

static void finish(rb_calculator *c, int k, rb_value value)
{
    rb_cell_state *state = &c->states[k];
    const rb_book_cell *cell = &c->cells->items[k];
    if (c->is_survey && !state->input && !cell->formula && value.kind == RB_NUMBER_VALUE && value.number != 0)
        state->input = 1 + rb_add_input(c, cell->at, value.number);
    if (state->input && (value = rb_flatten(c, value)).kind == RB_LINEAR_VALUE)
        value = rb_refusal(c, "this is uncertain, but is no input: it is calculated from %s",
                           rb_name_cause(c, value));
    state->value =
        state->input && value.kind == RB_NUMBER_VALUE ? rb_input_value(c, state->input - 1) : value;
    state->stage = RB_SETTLED;
}

/* A formula gives 0 for an empty cell. */
static rb_value lasting(rb_calculator *c, rb_value value)
{
    if (value.kind == RB_TEXT_VALUE) {
        rb_spend(c, (long)strlen(value.text) / 2);
        return rb_text_value(RB_COPY(c->pool, value.text, strlen(value.text) + 1));
    }
    return value.kind <= RB_BLANK_VALUE ? rb_number_value(0) : value;
}

static void calculate_formula(rb_calculator *c, int k)
{
    const rb_book_cell *cell = &c->cells->items[k];
    const bool is_array = rb_size_of(cell->formula->array);
    const rb_area area = is_array ? cell->formula->array : rb_area_at(cell->at);
    const rb_frame outer = c->frame;
    c->frame = (rb_frame){rb_place_in(area, 0, 0), .base_depth = c->depth, .is_array = is_array};
    rb_shift_frame(c, cell->formula);
    const rb_operand result = rb_evaluate_syntax(c, rb_syntax_of(c->cells, cell->formula));
    for (long n = 0; n < rb_size_of(area); n++) {
        const int member = is_array ? rb_find_cell(c->cells, rb_nth_place(area, n)) : k;
        if (c->states[member].stage == RB_SETTLED)
            continue;
        const rb_value value = is_array
                                   ? rb_item(c, &result, (int)(n / area.columns), (int)(n % area.columns))
                                   : rb_implicit_item(c, &result);
        finish(c, member, reconciled(c, &c->cells->items[member], lasting(c, value)));
    }
    rb_pool_close(c->frame.scratch);
    c->frame = outer;
    c->pending.count--;
}

static void settle(rb_calculator *c, int k)
{
    if (!c->cells->items[k].formula) {
        finish(c, k, c->cells->items[k].stored);
        return;
    }
    c->states[k].stage = RB_BEING_SETTLED;
    rb_add_index(c->pool, &c->pending, k);
    if (c->depth > RESTART_DEPTH)
        longjmp(*c->restart, 1);
    c->depth++;
    calculate_formula(c, k);
    c->depth--;
}

rb_calculator *rb_new_calculator(rb_pool *pool, rb_cells *cells, const char *place)
{
    rb_calculator *c = RB_NEW(pool, rb_calculator, 1);
    *c = (rb_calculator){pool, cells, place, .states = RB_NEW(pool, rb_cell_state, cells->count), settle};
    c->products = c->function_names = c->remembered = (rb_names){pool};
    c->scratch = rb_pool_open(pool);
    return c;
}

static rb_cell_state *state_at(const rb_calculator *c, rb_place at)
{
    return &c->states[rb_find_cell(c->cells, at)];
}

void rb_declare_decision(rb_calculator *c, rb_place at, double planned)
{
    *state_at(c, at) = (rb_cell_state){rb_add_variable(c, (rb_variable){at, .planned = planned}), RB_SETTLED};
    state_at(c, at)->decision = c->variable_count;
}

void rb_declare_input(rb_calculator *c, rb_place at, double usual)
{
    state_at(c, at)->input = 1 + rb_add_input(c, at, usual);
}

void rb_withhold_cell(rb_calculator *c, rb_place at)
{
    *state_at(c, at) = (rb_cell_state){{RB_REFUSED_VALUE, .text = "a cell is withheld"}, RB_SETTLED};
}

/* The formula's tree, or else just the cell of the frame. A restart drops all frames, and so their memory. */
static rb_operand run(rb_calculator *c, rb_frame frame, const rb_syntax *syntax)
{
    jmp_buf restart;
    c->restart = &restart;
    if (setjmp(restart)) {
        rb_pool_close(c->scratch);
        c->scratch = rb_pool_open(c->pool);
    }
    c->depth = c->open_count = 0;
    c->frame = frame;
    while (c->pending.count)
        calculate_formula(c, c->pending.index[c->pending.count - 1]);
    const rb_operand cell = rb_area_operand(rb_area_at(frame.at));
    return syntax ? rb_evaluate_syntax(c, syntax) : rb_scalar(rb_item(c, &cell, 0, 0));
}

rb_value rb_calculate_cell(rb_calculator *c, rb_place at)
{
    return run(c, (rb_frame){at}, NULL).value;
}

rb_operand rb_calculate_formula(rb_calculator *c, rb_formula *formula, int sheet, const char *title)
{
    rb_operand result =
        run(c, (rb_frame){{.sheet = (short)sheet}, title, .is_array = true}, rb_syntax_of(c->cells, formula));
    if (result.shape == RB_ARRAY)
        result.items = RB_COPY(c->pool, result.items, rb_size_of(result.area));
    else if (result.shape == RB_UNION)
        result.parts = RB_COPY(c->pool, result.parts, result.area.columns);
    for (long n = 0; n < rb_size_of(result.area) && (result.shape == RB_ARRAY || result.shape == RB_SCALAR);
         n++) {
        rb_value *item = result.shape == RB_ARRAY ? &result.items[n] : &result.value;
        *item = lasting(c, *item);
    }
    rb_pool_close(c->frame.scratch);
    c->frame.scratch = NULL;
    return result;
}

rb_value rb_calculate_item(rb_calculator *c, const rb_operand *operand, long n)
{
    return operand->shape == RB_AREA    ? rb_calculate_cell(c, rb_nth_place(operand->area, n))
           : operand->shape == RB_ARRAY ? operand->items[n]
           : operand->shape == RB_UNION ? rb_error_value("#VALUE!")
                                        : operand->value;
}
