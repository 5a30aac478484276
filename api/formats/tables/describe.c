/* Tells a page how a table is read. */
#include "formats/tables/table_file.h"

static void describe_row(rb_text *text, const char *key, const rb_table *table, int row, int width)
{
    rb_put_key(text, key);
    rb_put(text, "[");
    for (int c = 0; c < width; c++)
        rb_put_string_field(text, NULL, row < 0 ? "" : rb_cell_at(table, row, c).text);
    rb_put(text, "]");
}

/* The rows at the start and at the end of the table, and a few around it. */
static void describe_cells(rb_text *text, const rb_table_file *t)
{
    enum { AROUND = 6, FIRST_ROWS = 12, LAST_ROWS = 3, MOST_COLUMNS = 40, LONGEST = 60 };
    const rb_table *sheet = &t->grid->all;
    const rb_range table = rb_range_around(&t->table);
    int top = 0, end = 0;
    for (int row = 0; row < sheet->rows; row++) {
        top += sheet->row[row].line < table.row;
        end += sheet->row[row].line < table.row + table.rows;
    }
    rb_put(text, ",\"cells\":[");
    for (int row = (int)rb_max(top - AROUND, 0); row < sheet->rows && row < end + AROUND; row++) {
        if (row >= top + FIRST_ROWS && row < end - LAST_ROWS)
            continue;
        rb_put_key(text, NULL);
        rb_print(text, "{\"row\":%d", sheet->row[row].line + 1);
        if (!t->layout.lacks_header && sheet->row[row].line == t->table.row[t->layout.header].line)
            rb_put(text, ",\"is_header\":true");
        rb_put(text, ",\"texts\":[");
        for (int c = 0; c < rb_row_width(sheet, row) && c < table.column + MOST_COLUMNS; c++) {
            const char *cell = rb_cell_at(sheet, row, c).text;
            rb_put_string_field(text, NULL,
                                rb_format(t->file->pool, "%.*s", (int)rb_start_length(cell, LONGEST), cell));
        }
        rb_put(text, "]}");
    }
    rb_put(text, "]");
}

static void describe_layout(rb_text *text, const rb_table_file *t)
{
    enum { ROWS_SHOWN = 5 };
    const rb_layout *layout = &t->layout;
    const rb_table *table = &t->table;
    const int width =
        (int)rb_min(rb_row_width(table, layout->header + layout->lacks_header), RB_COLUMNS_SEARCHED);
    rb_put_string_field(text, "as", layout->type ? layout->type->name : NULL);
    rb_put_string_field(text, "layout",
                        layout->matrix || layout->is_series || layout->is_places ? "matrix" : "list");
    rb_put(text, layout->takes_days ? ",\"has_history\":true" : "");
    rb_put(text, t->takes_rate ? ",\"takes_cost_per_km\":true" : "");
    if (t->words.capacity)
        rb_put_number_field(text, "capacity", t->capacity);
    describe_row(text, "headers", table, layout->lacks_header ? -1 : layout->header, width);
    rb_put(text, ",\"rows\":[");
    for (int row = layout->header + 1; row < table->rows && row <= layout->header + ROWS_SHOWN; row++)
        describe_row(text, NULL, table, row, width);
    rb_put(text, "],\"columns\":{");
    for (int role = 0; role < RB_ROLES; role++)
        if (layout->columns[role] >= 0)
            rb_put_number_field(text, rb_role_names[role], layout->columns[role] + 1);
    rb_put(text, "}");
    describe_cells(text, t);
}

void rb_describe_sheets(rb_text *text, const rb_file *file, const char *chosen)
{
    rb_put(text, ",\"sheets\":[");
    for (int k = 0; k < file->workbook->count; k++)
        rb_put_string_field(text, NULL, file->workbook->sheets[k].name);
    rb_put(text, "]");
    rb_put_string_field(text, "sheet", chosen);
}

void rb_describe_table(rb_text *text, rb_file *file)
{
    const rb_table_file *t = rb_find_table(file);
    if (file->workbook)
        rb_describe_sheets(text, file, t->doubt ? NULL : file->sheet->name);
    if (t->table.rows)
        describe_layout(text, t);
}
