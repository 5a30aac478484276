/* Names cells by the labels that a reader of the sheet would take for theirs. */
#include "formats/spreadsheets/spreadsheet.h"

#include "formats/workbooks/workbook.h"

#include <string.h>

enum { FURTHEST = 200, LONGEST_LABEL = 48 };

static const rb_book_cell *cell_at(const rb_spreadsheet *s, rb_place at, int down, int across)
{
    const int row = at.row + down, column = at.column + across;
    const int k =
        row < 0 || column < 0 ? -1 : rb_find_cell(s->cells, (rb_place){row, (short)column, at.sheet});
    return k < 0 ? NULL : &s->cells->items[k];
}

/* A year counts if the next or the last stands beside it. */
static bool is_year(const rb_spreadsheet *s, const rb_book_cell *cell, bool is_above)
{
    const double year = cell->stored.number;
    for (int step = -1; step <= 1 && year >= 1980 && year <= 2100 && year == floor(year); step += 2) {
        const rb_book_cell *beside = cell_at(s, cell->at, is_above ? 0 : step, is_above ? step : 0);
        if (beside && beside->stored.number == year + step)
            return true;
    }
    return false;
}

/* "" for a figure, and for the signs that people put between a constraint's sides. */
static const char *label_in(const rb_spreadsheet *s, const rb_book_cell *cell, bool is_above)
{
    rb_text label = {s->file->pool};
    const char *text = cell->stored.kind == RB_TEXT_VALUE ? cell->stored.text : "";
    if (cell->stored.kind == RB_NUMBER_VALUE && (cell->shown_as == RB_DATE || is_year(s, cell, is_above))) {
        rb_show_number(&label, cell->stored.number, cell->shown_as);
        return label.data;
    }
    if (!text[strspn(text, " <>=-:\t\n\u2264\u2265")])
        return "";
    const size_t length = rb_start_length(text += strspn(text, " \t\r\n"), LONGEST_LABEL);
    rb_append(&label, text, length);
    for (char *at = label.data; *at; at++)
        *at = (char)((unsigned char)*at < ' ' ? ' ' : *at);
    while (label.length && strchr(" :=", label.data[label.length - 1]))
        label.length--;
    rb_put(&label, text[length] ? "..." : "");
    return label.data;
}

/* The nearest one to the left or above, with no more than `gaps` empty cells in a row between. */
static const char *nearest_label(const rb_spreadsheet *s, rb_place at, bool is_above, int gaps, int *distance)
{
    const int furthest = (int)rb_min(is_above ? at.row : at.column, FURTHEST);
    for (int step = 1, empty = 0; step <= furthest && empty <= gaps; step++) {
        const rb_book_cell *cell = cell_at(s, at, is_above ? -step : 0, is_above ? 0 : -step);
        const char *label = cell ? label_in(s, cell, is_above) : "";
        empty = cell ? 0 : empty + 1;
        if (*label) {
            *distance = step;
            return label;
        }
    }
    return "";
}

/* Where labels repeat, as the two ends of the roads in a list do, each also gets the one before it. */
static void tell_rows_apart(const rb_spreadsheet *s, rb_headings *found, int distance)
{
    rb_names seen = {rb_pool_open(s->file->pool)};
    for (int k = 0; k < found->area.rows; k++)
        rb_add_name(&seen, found->rows[k], strlen(found->rows[k]));
    for (int k = 0; seen.count < found->area.rows && k < found->area.rows; k++) {
        const rb_book_cell *cell = cell_at(s, rb_place_in(found->area, k, 0), 0, -distance - 1);
        const char *before = cell ? label_in(s, cell, false) : "";
        if (*before && *found->rows[k] && strcmp(before, found->rows[k]) != 0)
            found->rows[k] = rb_format(s->file->pool, "%s / %s", before, found->rows[k]);
    }
    rb_pool_close(seen.pool);
}

/* Several rows or columns need labels to tell them apart, and so look further for them. */
rb_headings rb_headings_of(const rb_spreadsheet *s, rb_area area)
{
    enum { NEAR = 2, FAR = 6 };
    rb_pool *pool = s->file->pool;
    rb_headings found = {area, RB_NEW(pool, const char *, area.rows),
                         RB_NEW(pool, const char *, area.columns), ""};
    int left = 0, up = 0;
    for (int k = area.rows - 1; k >= 0; k--)
        found.rows[k] = nearest_label(s, rb_place_in(area, k, 0), false, area.rows > 1 ? FAR : NEAR, &left);
    if (left && area.rows > 1)
        tell_rows_apart(s, &found, left);
    for (int k = area.columns - 1; k >= 0; k--)
        found.columns[k] = nearest_label(s, rb_place_in(area, 0, k), true,
                                         area.columns > 1            ? FAR
                                         : area.rows > 1 || left > 1 ? NEAR
                                                                     : 0,
                                         &up);
    const rb_book_cell *corner = left && up ? cell_at(s, rb_place_in(area, 0, 0), -up, -left) : NULL;
    if (corner && area.rows > 1 && area.columns > 1)
        found.corner = label_in(s, corner, true);
    /* A figure with a label right beside it, under some table, is no part of that table. */
    if (rb_size_of(area) == 1 && left == 1 && up > 1 && !cell_at(s, rb_place_in(area, 0, 0), 0, 1))
        found.columns[0] = "";
    return found;
}

const char *rb_name_cell(const rb_spreadsheet *s, rb_place at)
{
    return rb_name_area(s->file->pool, s->cells, rb_area_at(at), s->sheet);
}

static const char *join(const rb_spreadsheet *s, const char *const *labels, rb_area area, const char *more)
{
    rb_text name = {s->file->pool};
    for (int k = 0; k < 3; k++)
        if (*labels[k] && (!k || strcmp(labels[k], labels[k - 1]) != 0))
            rb_print(&name, "%s%s", name.length ? " / " : "", labels[k]);
    const char *cells = rb_name_area(name.pool, s->cells, area, s->sheet);
    rb_print(&name, name.length ? " (%s%s)" : "%s%s", cells, more);
    rb_free(name.pool, (void *)cells);
    return name.data;
}

/* What all of its cells have in common comes first. */
const char *rb_name_by_headings(const rb_spreadsheet *s, const rb_headings *headings, long n,
                                const char *more)
{
    const rb_area area = headings->area;
    const char *row = headings->rows[n / area.columns], *column = headings->columns[n % area.columns];
    const bool is_column = area.columns == 1 && area.rows > 1;
    return join(s, (const char *[]){headings->corner, is_column ? column : row, is_column ? row : column},
                rb_area_at(rb_nth_place(area, n)), more);
}

const char *rb_title_of_area(const rb_spreadsheet *s, rb_area area)
{
    const rb_headings corner =
        rb_headings_of(s, (rb_area){area.sheet, area.row, area.column, (int)rb_min(area.rows, 2),
                                    (int)rb_min(area.columns, 2)});
    return join(s,
                (const char *[]){corner.corner, area.rows == 1 ? corner.rows[0] : "",
                                 area.columns == 1 ? corner.columns[0] : ""},
                area, "");
}
