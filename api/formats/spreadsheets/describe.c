/* Tells a page what a model is: its statement, the cells of its sheets, and the inputs that matter most. */
#include "formats/spreadsheets/spreadsheet.h"

#include "formats/workbooks/workbook.h"

enum { MOST_ROWS = 300, MOST_COLUMNS = 60, MOST_CELLS = 40000, LONGEST = 200, MOST_INPUTS = 12 };

static void describe_areas(rb_text *text, const rb_spreadsheet *s, const char *key, rb_areas areas)
{
    rb_put_key(text, key);
    rb_put(text, "[");
    for (int k = 0; k < areas.count; k++)
        rb_put_string_field(text, NULL, rb_name_area(s->file->pool, s->cells, areas.items[k], -1));
    rb_put(text, "]");
}

static void describe_statement(rb_text *text, const rb_spreadsheet *s)
{
    rb_areas constrained = {0};
    rb_put_string_field(text, "sense", s->has_target ? NULL : s->maximize ? "maximize" : "minimize");
    rb_put(text, ",\"subject_to\":[");
    for (const rb_constraint *each = s->constraints; each && each < s->constraints + s->constraint_count;
         each++) {
        const bool compares = each->relation <= RB_DOWN_TO;
        rb_put_string_field(text, NULL,
                            rb_format(s->file->pool, "%s%s%s%s", each->texts[0], compares ? "" : "=",
                                      rb_relation_words[each->relation], compares ? each->texts[1] : ""));
        for (int k = 0; k < 2 && compares; k++)
            rb_add_areas(s->file->pool, &constrained, each->cells[k]);
    }
    rb_put(text, "]");
    describe_areas(text, s, "objective", s->objective);
    describe_areas(text, s, "decide", s->decisions);
    describe_areas(text, s, "constrained", constrained);
    describe_areas(text, s, "uncertain", s->uncertain);
    describe_areas(text, s, "adaptive", s->adaptive);
}

static void show_cell(rb_text *shown, const rb_book_cell *cell)
{
    const rb_value value = cell->stored;
    if (value.kind == RB_TEXT_VALUE || value.kind == RB_ERROR_VALUE)
        rb_append(shown, value.text, rb_start_length(value.text, LONGEST));
    else if (value.kind == RB_NUMBER_VALUE)
        rb_show_number(shown, value.number, cell->shown_as);
    else
        rb_put(shown, value.kind == RB_TRUTH_VALUE ? (value.number ? "TRUE" : "FALSE")
                      : cell->formula              ? "="
                                                   : "");
}

/* Each cell has a letter for its kind: a formula, a number, a text, or a space if it is empty. */
static void describe_row(rb_text *text, const rb_cells *cells, rb_area row)
{
    char kinds[MOST_COLUMNS + 1] = "";
    rb_text shown = {cells->pool};
    while (row.columns && rb_find_cell(cells, rb_place_in(row, 0, row.columns - 1)) < 0)
        row.columns--;
    rb_put_key(text, NULL);
    rb_put(text, "{\"texts\":[");
    for (int across = 0; across < row.columns; across++) {
        const int k = rb_find_cell(cells, rb_place_in(row, 0, across));
        const rb_book_cell *cell = k < 0 ? &(rb_book_cell){.stored = {RB_BLANK_VALUE}} : &cells->items[k];
        shown.length = 0;
        show_cell(&shown, cell);
        kinds[across] = (char)(cell->formula                          ? 'f'
                               : cell->stored.kind == RB_NUMBER_VALUE ? 'n'
                               : shown.length                         ? 't'
                                                                      : ' ');
        rb_put_string_field(text, NULL, shown.data);
    }
    rb_print(text, "],\"kinds\":\"%s\"}", kinds);
    rb_free(shown.pool, shown.data);
}

/* The model's own sheet comes first. */
static void describe_grids(rb_text *text, const rb_spreadsheet *s)
{
    long room = MOST_CELLS;
    rb_put(text, ",\"grids\":[");
    for (int turn = -1; turn < s->cells->workbook->count; turn++) {
        const int k = turn < 0 ? s->sheet : turn;
        const rb_book_sheet *sheet = &s->cells->sheets[k];
        const rb_area area = rb_filled_part(s->cells, (rb_area){k, 0, 0, MOST_ROWS, MOST_COLUMNS});
        if (turn >= 0 && (k == s->sheet || sheet->is_hidden || !sheet->rows || rb_size_of(area) > room))
            continue;
        room -= rb_size_of(area);
        rb_put_key(text, NULL);
        rb_put(text, "{");
        rb_put_string_field(text, "sheet", s->cells->workbook->sheets[k].name);
        rb_print(text, ",\"is_cut\":%s,\"rows\":[",
                 sheet->rows > MOST_ROWS || sheet->columns > MOST_COLUMNS ? "true" : "false");
        for (int row = 0; row < area.rows; row++)
            describe_row(text, s->cells, (rb_area){k, row, 0, 1, area.columns});
        rb_put(text, "]}");
    }
    rb_put(text, "]");
}

static void describe_inputs(rb_text *text, const rb_spreadsheet *s)
{
    int count = 0;
    const rb_influence *inputs = s->file->reading.question ? rb_rank_inputs(s, &count) : NULL;
    rb_put(text, ",\"inputs\":[");
    for (int k = 0; k < count && k < MOST_INPUTS; k++) {
        rb_put_key(text, NULL);
        rb_put(text, "{");
        rb_put_string_field(text, "cell",
                            rb_name_area(s->file->pool, s->cells, rb_area_at(inputs[k].at), -1));
        rb_put_string_field(text, "name", rb_title_of_area(s, rb_area_at(inputs[k].at)));
        rb_put_number_field(text, "value", inputs[k].value);
        rb_put_number_field(text, "effect", inputs[k].effect);
        rb_put(text, "}");
    }
    rb_put(text, "]");
}

void rb_describe_spreadsheet(rb_text *text, rb_file *file)
{
    const rb_spreadsheet *s = file->reading.spreadsheet;
    const bool has_sheet = s && s->sheet >= 0;
    rb_describe_sheets(text, file, has_sheet ? file->workbook->sheets[s->sheet].name : NULL);
    rb_put_string_field(text, "as", rb_milp.name);
    if (!has_sheet)
        return;
    rb_put(text, ",\"model\":{");
    describe_statement(text, s);
    describe_grids(text, s);
    describe_inputs(text, s);
    rb_put(text, "}");
}
