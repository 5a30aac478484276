/* Turns references, names and parts of tables into areas. */
#include "formats/formulas/calculator.h"

/* Relative references wrap around the grid, which is how a name refers to the cell above. */
static void span(const rb_coordinate *ends, int shift, int size, int *first, int *count)
{
    const int a = ends[0].is_fixed ? ends[0].index : (ends[0].index + shift) & (size - 1),
              b = ends[1].is_fixed ? ends[1].index : (ends[1].index + shift) & (size - 1);
    *first = a < b ? a : b;
    *count = (a < b ? b - a : a - b) + 1;
}

static rb_operand new_union(rb_calculator *c, int count)
{
    rb_spend(c, 4L * count);
    return (rb_operand){RB_UNION, {.rows = 1, count}, .parts = RB_NEW(rb_scratch(c), rb_operand, count)};
}

rb_operand rb_resolve_reference(rb_calculator *c, const rb_reference *reference)
{
    const int *sheets = reference->sheets;
    const int first = sheets[0] == RB_OWN_SHEET ? c->frame.at.sheet : (int)rb_min(sheets[0], sheets[1]),
              last = sheets[0] == RB_OWN_SHEET ? first : (int)rb_max(sheets[0], sheets[1]);
    rb_area area = {first};
    span(reference->rows, c->frame.down, RB_GRID_ROWS, &area.row, &area.rows);
    span(reference->columns, c->frame.across, RB_GRID_COLUMNS, &area.column, &area.columns);
    for (int sheet = first; sheet <= last; sheet++)
        if (!c->cells->sheets[sheet].is_read)
            return rb_scalar(rb_refusal(c, "this needs the sheet \"%.60s\", which could not be read",
                                        c->cells->workbook->sheets[sheet].name));
    if (first == last)
        return rb_area_operand(area);
    const rb_operand stack = new_union(c, last - first + 1);
    for (; area.sheet <= last; area.sheet++)
        stack.parts[area.sheet - first] = rb_area_operand(area);
    return stack;
}

/* One without a name is the table that the formula stands in. */
static const rb_book_table *find_table(rb_calculator *c, const char *name)
{
    const rb_place at = c->frame.at;
    rb_spend(c, c->cells->table_count);
    for (int k = 0; k < c->cells->table_count; k++) {
        const rb_book_table *table = &c->cells->tables[k];
        if (*name ? !rb_compare_caseless(table->name, name) : rb_lies_in(at, table->area))
            return table;
    }
    return NULL;
}

static int find_column(rb_calculator *c, const rb_book_table *table, const char *name)
{
    rb_spend(c, table->column_count);
    for (int k = 0; k < table->column_count; k++)
        if (!rb_compare_caseless(table->columns[k], name))
            return k;
    return -1;
}

rb_operand rb_resolve_table(rb_calculator *c, const rb_syntax *node)
{
    const rb_book_table *table = find_table(c, node->name);
    if (!table)
        return rb_scalar((rb_value){RB_NO_VALUE});
    const bool has_parts = node->kind == RB_TABLE_NODE;
    const unsigned rows = has_parts ? node->table.rows : RB_DATA_ROWS;
    const rb_area whole = table->area;
    const int data = table->header_rows, totals = whole.rows - table->total_rows,
              own = c->frame.at.row - whole.row;
    const int top = rows & RB_THIS_ROW     ? own
                    : rows & RB_HEADER_ROW ? 0
                    : rows & RB_DATA_ROWS  ? data
                                           : totals,
              end = rows & RB_THIS_ROW     ? own + 1
                    : rows & RB_TOTALS_ROW ? whole.rows
                    : rows & RB_DATA_ROWS  ? totals
                                           : data;
    int ends[] = {0, whole.columns - 1};
    for (int k = 0; k < 2 && has_parts && node->table.columns[k]; k++)
        ends[k] = find_column(c, table, node->table.columns[k]);
    const int left = (int)rb_min(ends[0], ends[1]);
    if (rows & RB_THIS_ROW && (own < data || own >= totals))
        return rb_error_operand("#VALUE!");
    return end <= top || left < 0
               ? rb_error_operand("#REF!")
               : rb_area_operand((rb_area){whole.sheet, whole.row + top, whole.column + left, end - top,
                                           ends[0] + ends[1] - 2 * left + 1});
}

rb_formula *rb_resolve_name(const rb_calculator *c, const rb_syntax *node)
{
    const bool has_sheet = node->kind == RB_NAME_NODE && node->scope != RB_OWN_SHEET;
    rb_formula *local = rb_find_definition(c->cells, has_sheet ? node->scope : c->frame.at.sheet, node->name);
    return local ? local : rb_find_definition(c->cells, RB_EVERY_SHEET, node->name);
}

static rb_operand unite(rb_calculator *c, const rb_operand *a, const rb_operand *b)
{
    const rb_operand *const sides[] = {a, b};
    const int counts[] = {a->shape == RB_UNION ? a->area.columns : 1,
                          b->shape == RB_UNION ? b->area.columns : 1};
    const rb_operand all = new_union(c, counts[0] + counts[1]);
    for (int side = 0, n = 0; side < 2; side++)
        for (int k = 0; k < counts[side]; k++)
            all.parts[n++] = sides[side]->shape == RB_UNION ? sides[side]->parts[k] : *sides[side];
    return all;
}

rb_operand rb_join_areas(rb_calculator *c, char joint, const rb_operand *a, const rb_operand *b)
{
    if (rb_has_failed(a) || rb_has_failed(b))
        return rb_has_failed(a) ? *a : *b;
    if (joint == ',' && (a->shape == RB_AREA || a->shape == RB_UNION) &&
        (b->shape == RB_AREA || b->shape == RB_UNION))
        return unite(c, a, b);
    if (a->shape != RB_AREA || b->shape != RB_AREA || a->area.sheet != b->area.sheet)
        return rb_error_operand("#VALUE!");
    double (*const start)(double, double) = joint == ':' ? rb_min : rb_max,
                                  (*const end)(double, double) = joint == ':' ? rb_max : rb_min;
    const rb_area x = a->area, y = b->area;
    rb_area area = {x.sheet, (int)start(x.row, y.row), (int)start(x.column, y.column)};
    area.rows = (int)end(x.row + x.rows, y.row + y.rows) - area.row;
    area.columns = (int)end(x.column + x.columns, y.column + y.columns) - area.column;
    return area.rows > 0 && area.columns > 0 ? rb_area_operand(area) : rb_error_operand("#NULL!");
}
