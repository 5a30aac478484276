/* Accounts for every cell. A reader enters each that it uses, with rb_use, and each that it leaves out with a
 * warning of its own. Whatever is left at the end is reported, so a reader that forgets a cell is not silent.
 */
#ifndef RB_LEDGER_H
#define RB_LEDGER_H

#include "formats/tables/table.h"

/* These list cells as unused, and give the name of their range, for the caller's warning. */
const char *rb_leave_out_rows(const rb_table *table, int first, int end);
/* From the row `top` down. */
const char *rb_leave_out_columns(const rb_table *table, int top, int first, int end);

/* Lists the cells of a sheet that nothing has accounted for, and warns unless they are titles, notes or
 * descriptions. `table` is the one that was read, in this sheet or another. `labels` are the names in it, or
 * NULL; a note that is one of them may be meant as a condition. */
void rb_close_ledger(const rb_table *sheet, const rb_table *table, rb_labels *labels);

#endif
