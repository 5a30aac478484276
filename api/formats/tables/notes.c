/* Recognizes the notes below a table, and warns of rows and columns that are skipped. */
#include "formats/tables/layout.h"

#include "formats/tables/ledger.h"

/* A label alone may be a row that was cut short, or one without pairs. A note has several words, or a sign of
 * one. */
bool rb_is_note(const rb_table *table, int row)
{
    const int column = rb_first_filled(table, row);
    return column + 1 == rb_row_width(table, row) && rb_is_sentence(rb_cell_at(table, row, column).text);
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
    rb_file *file = table->file;
    const rb_cell label = label_of(table, row);
    const bool is_note = rb_is_note(table, row);
    const char *range = rb_leave_out_rows(table, row, row + 1);
    rb_file_warn(file, is_note ? "note_skipped" : "total_skipped",
                 "the row \"%.80s\", %s, is taken as %s, and left out", label.text, range,
                 is_note ? "a note" : "a total or another summary");
}

void rb_warn_of_skipped_column(const rb_table *table, int header, int column)
{
    rb_file_warn(table->file, "total_skipped",
                 "the column \"%.80s\", %s, is taken as totals or another summary, and left out",
                 rb_cell_at(table, header, column).text,
                 rb_leave_out_columns(table, header, column, column + 1));
}

void rb_warn_of_guessed_sense(rb_file *file)
{
    rb_offer_setting(
        file, rb_file_warn(file, "guessed_sense", "the numbers are taken as costs, so low ones are good"),
        RB_SENSE, "maximize", "prefer high ones");
}

void rb_warn_of_assumed_task(rb_file *file, const char *reading, const char *hint)
{
    if (!file->settings[RB_AS])
        rb_offer_setting(file,
                         rb_file_warn(file, "assumed_task",
                                      "only its shape says what the table asks, and it is read as %s%s",
                                      reading, hint),
                         RB_AS, file->problem.type->name, "confirm that");
}
