/* The functions that give cells by their position, and the positions of cells. */
#include "formats/formulas/calculator.h"

#include <string.h>

/* A position of 0 takes the whole row or column. */
static rb_operand index_into(rb_calculator *c, const rb_operand *arguments, int count)
{
    const rb_operand *range = arguments;
    const double part = count > 3 ? trunc(arguments[3].value.number) : 1;
    if (rb_has_failed(range) || part < 1 || part > (range->shape == RB_UNION ? range->area.columns : 1))
        return rb_has_failed(range) ? *range : rb_error_operand("#REF!");
    range = range->shape == RB_UNION ? &range->parts[(int)part - 1] : range;
    const bool is_along_row = count == 2 && range->area.rows == 1;
    const double row = is_along_row ? 0 : trunc(arguments[1].value.number),
                 column = trunc(arguments[is_along_row ? 1 : 2].value.number);
    if (row < 0 || column < 0 || row > range->area.rows || column > range->area.columns)
        return rb_error_operand("#REF!");
    return rb_slice(c, range, row ? (int)row - 1 : 0, column ? (int)column - 1 : 0,
                    row ? 1 : range->area.rows, column ? 1 : range->area.columns);
}

/* A negative size reaches up, or to the left. */
static bool moves(int *first, int *size, const rb_operand *by, const rb_operand *to_size, int limit)
{
    const double length = rb_is_given(to_size) ? trunc(to_size->value.number) : *size,
                 start = *first + trunc(by->value.number) + (length < 0 ? length + 1 : 0);
    if (length == 0 || start < 0 || start + fabs(length) > limit)
        return false;
    *first = (int)start;
    *size = (int)fabs(length);
    return true;
}

static rb_operand offset(rb_calculator *c, const rb_operand *arguments, int count)
{
    (void)c, (void)count;
    rb_area area = arguments->area;
    if (arguments->shape != RB_AREA)
        return rb_has_failed(arguments) ? *arguments : rb_error_operand("#VALUE!");
    return moves(&area.row, &area.rows, &arguments[1], &arguments[3], RB_GRID_ROWS) &&
                   moves(&area.column, &area.columns, &arguments[2], &arguments[4], RB_GRID_COLUMNS)
               ? rb_area_operand(area)
               : rb_error_operand("#REF!");
}

/* LibreOffice writes Plan.B2 for Plan!B2. */
static rb_operand indirect(rb_calculator *c, const rb_operand *arguments, int count)
{
    if (count > 1 && !arguments[1].value.number)
        return rb_scalar(
            rb_refusal(c, "INDIRECT with addresses such as R2C3 is not followed; write C2, or use INDEX"));
    const char *text = arguments[0].value.text;
    rb_spend(c, 200 + (long)strlen(text));
    for (int attempt = 0; attempt < 2; attempt++) {
        const rb_syntax *node = rb_syntax_of(
            c->cells, &(rb_formula){attempt ? rb_format(rb_scratch(c), "[%s]", text) : text, attempt});
        rb_formula *definition = node->kind == RB_NAME_NODE ? rb_resolve_name(c, node) : NULL;
        if (definition) {
            node = rb_syntax_of(c->cells, definition);
            if (node->kind != RB_REFERENCE_NODE)
                return rb_scalar(
                    rb_refusal(c, "INDIRECT of the name %.80s is not followed; write the name itself", text));
        }
        const rb_frame frame = c->frame;
        c->frame.down = c->frame.across = 0;
        const rb_operand cells = node->kind == RB_REFERENCE_NODE ? rb_resolve_reference(c, &node->reference)
                                 : node->kind == RB_TABLE_NODE || node->kind == RB_NAME_NODE
                                     ? rb_resolve_table(c, node)
                                 : node->kind == RB_CONSTANT_NODE && rb_is_opaque(node->value)
                                     ? rb_scalar(node->value)
                                     : rb_scalar((rb_value){RB_NO_VALUE});
        c->frame.down = frame.down;
        c->frame.across = frame.across;
        if (rb_is_given(&cells))
            return cells;
    }
    return rb_error_operand("#REF!");
}

/* B2#, which is all that the array formula in B2 fills. */
static rb_operand spilled(rb_calculator *c, const rb_operand *anchor, int count)
{
    (void)count;
    const int k = anchor->shape == RB_AREA ? rb_find_cell(c->cells, rb_place_in(anchor->area, 0, 0)) : -1;
    const rb_formula *formula = k < 0 ? NULL : c->cells->items[k].formula;
    return !formula                     ? rb_error_operand("#REF!")
           : rb_size_of(formula->array) ? rb_area_operand(formula->array)
                                        : *anchor;
}

static rb_value single(rb_calculator *c, const rb_operand *operand, int count)
{
    (void)count;
    return rb_implicit_item(c, operand);
}

static rb_operand position(rb_calculator *c, const rb_operand *cells, int count)
{
    const bool is_row = c->frame.function->name[0] == 'R';
    if (count && cells->shape != RB_AREA)
        return rb_has_failed(cells) ? *cells : rb_error_operand("#VALUE!");
    const int own = count || c->frame.title ? -1 : rb_find_cell(c->cells, c->frame.at);
    const rb_formula *formula = own < 0 ? NULL : c->cells->items[own].formula;
    const rb_area area = count                                   ? cells->area
                         : formula && rb_size_of(formula->array) ? formula->array
                                                                 : rb_area_at(c->frame.at);
    const int first = (is_row ? area.row : area.column) + 1, length = is_row ? area.rows : area.columns;
    if (!c->frame.is_array || length == 1)
        return rb_scalar(rb_number_value(first));
    const rb_operand numbers = rb_new_array(c, is_row ? length : 1, is_row ? 1 : length);
    for (int k = 0; numbers.shape == RB_ARRAY && k < length; k++)
        numbers.items[k] = rb_number_value(first + k);
    return numbers;
}

static rb_value size(rb_calculator *c, const rb_operand *cells, int count)
{
    (void)count;
    return rb_has_failed(cells)
               ? cells->value
               : rb_number_value(c->frame.function->name[0] == 'R' ? cells->area.rows : cells->area.columns);
}

static rb_value address(rb_calculator *c, const rb_operand *arguments, int count)
{
    const double row = trunc(arguments[0].value.number), column = trunc(arguments[1].value.number),
                 kind = rb_is_given(&arguments[2]) ? arguments[2].value.number : 1;
    (void)count;
    if (row < 1 || row > RB_GRID_ROWS || column < 1 || column > RB_GRID_COLUMNS)
        return rb_error_value("#VALUE!");
    const char *letters = rb_cell_address(rb_scratch(c), 0, (long)column - 1);
    return rb_text_value(rb_format(rb_scratch(c), "%s%.*s%s%.0f", kind == 1 || kind == 3 ? "$" : "",
                                   (int)strlen(letters) - 1, letters, kind <= 2 ? "$" : "", row));
}

const rb_function rb_position_functions[] = {
    {"INDEX", "annn", 2, .operand = index_into, .instead = RB_AN_OPTION_EACH},
    {"OFFSET", "pnnnn", 3, .operand = offset, .instead = RB_AN_OPTION_EACH},
    {"INDIRECT", "tn", 1, .operand = indirect, .instead = RB_AN_OPTION_EACH},
    {"ANCHORARRAY", "p", 1, .operand = spilled},
    {"SINGLE", "r", 1, single},
    {"ROW", "p", 0, .operand = position},
    {"COLUMN", "p", 0, .operand = position},
    {"ROWS", "p", 1, size},
    {"COLUMNS", "p", 1, size},
    {"ADDRESS", "nnn", 2, address},
    {0},
};
