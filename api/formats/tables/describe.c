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

static void describe_layout(rb_text *text, const rb_table_file *t)
{
    enum { ROWS_SHOWN = 5 };
    const rb_layout *layout = &t->layout;
    const rb_table *table = &t->table;
    const int width =
        (int)rb_min(rb_row_width(table, layout->header + layout->lacks_header), RB_COLUMNS_SEARCHED);
    rb_put_string_field(text, "as", layout->type ? layout->type->name : NULL);
    rb_put_string_field(text, "layout", layout->matrix || layout->is_series ? "matrix" : "list");
    rb_put(text, layout->takes_days ? ",\"has_history\":true" : "");
    describe_row(text, "headers", table, layout->lacks_header ? -1 : layout->header, width);
    rb_put(text, ",\"rows\":[");
    for (int row = layout->header + 1; row < table->rows && row <= layout->header + ROWS_SHOWN; row++)
        describe_row(text, NULL, table, row, width);
    rb_put(text, "],\"columns\":{");
    for (int role = 0; role < RB_ROLES; role++)
        if (layout->columns[role] >= 0)
            rb_put_number_field(text, rb_role_names[role], layout->columns[role] + 1);
    rb_put(text, "}");
}

void rb_describe_table(rb_text *text, rb_file *file)
{
    const rb_table_file *t = rb_find_table(file);
    if (file->workbook) {
        rb_put(text, ",\"sheets\":[");
        for (int k = 0; k < file->workbook->count; k++)
            rb_put_string_field(text, NULL, file->workbook->sheets[k].name);
        rb_put(text, "]");
        rb_put_string_field(text, "sheet", t->doubt ? NULL : file->sheet->name);
    }
    if (t->table.rows)
        describe_layout(text, t);
}
