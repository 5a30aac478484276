/* Recognizes the notes below a table, and warns of rows and columns that are skipped. */
#include "formats/tables/layout.h"

#include <string.h>

/* A label alone may be a row that was cut short, or one without pairs. A note has several words, or a sign of
 * one. */
bool rb_is_note(const rb_table *table, int row)
{
    const int column = rb_first_filled(table, row);
    const char *text = rb_cell_at(table, row, column).text;
    int spaces = 0;
    for (const char *at = text; *at; at++)
        spaces += *at == ' ';
    return column + 1 == rb_row_width(table, row) &&
           (spaces >= 3 || strstr(text, ": ") || strchr("*#(", *text));
}

/* Its first cell of words, or else its first. */
static rb_cell label_of(const rb_table *table, int row)
{
    for (int c = 0; c < rb_row_width(table, row); c++) {
        const rb_cell cell = rb_cell_at(table, row, c);
        if (*cell.text && !rb_looks_like_number(cell.text))
            return cell;
    }
    return rb_cell_at(table, row, rb_first_filled(table, row));
}

void rb_warn_of_skipped_row(const rb_table *table, int row)
{
    /* Each place takes a pass over the text to find. */
    enum { MOST_WARNINGS = 30 };
    rb_file *file = table->file;
    const rb_cell label = label_of(table, row);
    const bool is_note = rb_is_note(table, row);
    if (file->skipped_rows++ < MOST_WARNINGS)
        rb_file_warn(file, is_note ? "note_skipped" : "total_skipped",
                     "the row \"%.80s\", at %s, is taken as %s, and left out", label.text,
                     rb_place_in_file(file, label.at), is_note ? "a note" : "a total or another summary");
}

void rb_warn_of_skipped_column(rb_file *file, const char *header)
{
    rb_file_warn(file, "total_skipped",
                 "the column \"%.80s\" is taken as totals or another summary, and left out", header);
}

void rb_warn_of_guessed_sense(rb_file *file)
{
    rb_offer_setting(
        file, rb_file_warn(file, "guessed_sense", "the numbers are taken as costs, so low ones are good"),
        RB_SENSE, "maximize", "prefer high ones");
}
