/* Writing a workbook. Text goes into cells as text, so none of it is ever taken for a formula. */
#ifndef RB_XLSX_WRITER_H
#define RB_XLSX_WRITER_H

#include "json/packing.h"

enum { RB_MOST_SHEETS_WRITTEN = 20 };

#define RB_XLSX_MEDIA "application/vnd.openxmlformats-officedocument.spreadsheetml."

/* What XML cannot hold becomes a space. With `has_codes` it is written _xHHHH_, as in an xlsx file's cells,
 * and so is an underscore that would look like the start of that. */
void rb_put_xml_text(rb_text *xml, const char *text, size_t length, bool has_codes);

/* Starts as {pool}. */
typedef struct {
    rb_pool *pool;
    int sheets, rows; /* the rows of the last sheet */
    const char *names[RB_MOST_SHEETS_WRITTEN];
    rb_text cells[RB_MOST_SHEETS_WRITTEN];
} rb_xlsx_writer;

/* `name` must be a valid sheet name, and never a user's text. `headers` are separated by '|', and make the
 * first row. */
void rb_add_sheet(rb_xlsx_writer *writer, const char *name, const char *headers);
/* Fails past the rows that a spreadsheet program takes. */
void rb_add_row(rb_xlsx_writer *writer);
/* NULL, or a number that is not finite, leaves the cell empty. */
void rb_add_text_cell(rb_xlsx_writer *writer, const char *text);
void rb_add_number_cell(rb_xlsx_writer *writer, double value);
void rb_finish_xlsx(rb_xlsx_writer *writer, rb_text *out);

#endif
