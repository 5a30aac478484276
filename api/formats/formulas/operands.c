/* Operands, which are single values, areas of a sheet or arrays, and the ways to go through their items. */
#include "formats/formulas/calculator.h"

#include <stdio.h>

rb_operand rb_new_array(rb_calculator *c, int rows, int columns)
{
    enum { MOST_ITEMS = 1 << 21 };
    if ((long)rows * columns > MOST_ITEMS)
        return rb_scalar(rb_refusal(
            c, "this makes an array of %d by %d values, and one may have up to %d; use smaller ranges", rows,
            columns, MOST_ITEMS));
    rb_spend(c, 3L * rows * columns);
    return (rb_operand){
        RB_ARRAY, {.rows = rows, columns}, .items = RB_NEW(rb_scratch(c), rb_value, rows * columns)};
}

static rb_value cell_value(rb_calculator *c, rb_place at)
{
    const int k = rb_find_cell(c->cells, at);
    if (k < 0)
        return (rb_value){RB_BLANK_VALUE, .blank = at};
    if (c->states[k].stage == RB_BEING_SETTLED)
        return rb_refusal(c, "this is a circular reference: it needs %s, which needs it in turn",
                          rb_name_area(rb_scratch(c), c->cells, rb_area_at(at), c->frame.at.sheet));
    if (c->states[k].stage == RB_UNSETTLED)
        c->settle(c, k);
    return c->states[k].value;
}

rb_value rb_item(rb_calculator *c, const rb_operand *operand, int down, int across)
{
    const rb_area area = operand->area;
    rb_spend(c, 1);
    down = area.rows == 1 ? 0 : down;
    across = area.columns == 1 ? 0 : across;
    if (operand->shape == RB_UNION || down >= area.rows || across >= area.columns)
        return rb_error_value(operand->shape == RB_UNION ? "#VALUE!" : "#N/A");
    return operand->shape == RB_SCALAR  ? operand->value
           : operand->shape == RB_ARRAY ? operand->items[down * area.columns + across]
                                        : cell_value(c, rb_place_in(area, down, across));
}

rb_operand rb_slice(rb_calculator *c, const rb_operand *operand, int row, int column, int rows, int columns)
{
    const rb_area area = operand->area;
    if (operand->shape == RB_AREA)
        return rb_area_operand((rb_area){area.sheet, area.row + row, area.column + column, rows, columns});
    if (rows == 1 && columns == 1)
        return rb_scalar(rb_item(c, operand, row, column));
    const rb_operand part = rb_new_array(c, rows, columns);
    for (int n = 0; part.shape == RB_ARRAY && n < rows * columns; n++)
        part.items[n] = rb_item(c, operand, row + n / columns, column + n % columns);
    return part;
}

rb_value rb_implicit_item(rb_calculator *c, const rb_operand *operand)
{
    const rb_area area = operand->area;
    const bool is_area = operand->shape == RB_AREA;
    const int down = is_area && area.rows > 1 ? c->frame.at.row - area.row : 0,
              across = is_area && area.columns > 1 ? c->frame.at.column - area.column : 0;
    return down < 0 || down >= area.rows || across < 0 || across >= area.columns
               ? rb_error_value("#VALUE!")
               : rb_item(c, operand, down, across);
}

rb_area rb_extent_of(rb_calculator *c, const rb_operand *operand)
{
    if (operand->shape == RB_AREA)
        rb_spend(c, (long)rb_min(operand->area.columns, c->cells->sheets[operand->area.sheet].columns) / 8);
    return operand->shape == RB_AREA ? rb_filled_part(c->cells, operand->area) : operand->area;
}

rb_area rb_joint_extent(rb_calculator *c, rb_area extent, const rb_operand *operand)
{
    const rb_area own = rb_extent_of(c, operand);
    return (rb_area){.rows = (int)rb_max(extent.rows, own.rows), (int)rb_max(extent.columns, own.columns)};
}

bool rb_next_item(rb_calculator *c, rb_items *items, rb_value *value)
{
    while (items->k < items->count) {
        const rb_operand *whole = &items->operands[items->k];
        const bool has_parts = whole->shape == RB_UNION;
        const rb_operand *operand = has_parts ? &whole->parts[items->part] : whole;
        const rb_area extent = items->extent = items->n ? items->extent : rb_extent_of(c, operand);
        if (items->n < rb_size_of(extent)) {
            const int down = (int)(items->n / extent.columns), across = (int)(items->n++ % extent.columns);
            items->at = rb_place_in(extent, down, across);
            *value = rb_item(c, operand, down, across);
            return true;
        }
        items->n = 0;
        items->part = has_parts ? (items->part + 1) % whole->area.columns : 0;
        items->k += !items->part;
    }
    return false;
}

rb_value rb_summand_of(rb_calculator *c, rb_value item)
{
    if (rb_is_number(item) || rb_is_failure(item))
        return item;
    if (item.kind == RB_TEXT_VALUE && !c->numbers_as_text.count && !c->frame.title) {
        const rb_value number = rb_number_in_text(item.text);
        if (number.kind == RB_NUMBER_VALUE && number.number != 0)
            rb_note_sighting(&c->numbers_as_text, c->frame.at, number);
    }
    return item.kind == RB_TRUTH_VALUE && c->cells->sums_truths ? rb_number_value(item.number)
                                                                : (rb_value){RB_NO_VALUE};
}

/* An argument that is typed into the call counts whatever it is. */
bool rb_next_number(rb_calculator *c, rb_items *items, rb_value *value)
{
    while (rb_next_item(c, items, value)) {
        *value =
            items->operands[items->k].shape == RB_SCALAR ? rb_as_number(*value) : rb_summand_of(c, *value);
        if (value->kind != RB_NO_VALUE)
            return true;
    }
    return false;
}

rb_memory *rb_memory_of(rb_calculator *c, const rb_operand *operand)
{
    enum { LARGE = 48 };
    const rb_area area = rb_extent_of(c, operand);
    if (operand->shape != RB_AREA || rb_size_of(area) < LARGE)
        return NULL;
    char key[64];
    const int known = c->remembered.count,
              k = rb_add_name(&c->remembered, key,
                              (size_t)snprintf(key, sizeof key, "%x %x %x %x %x", area.sheet, area.row,
                                               area.column, area.rows, area.columns));
    rb_spend(c, LARGE / 4);
    if (k == known)
        RB_RESERVE(c->pool, c->memories, k)[k] = (rb_memory){0};
    return &c->memories[k];
}
