/* A spreadsheet's export as rows of cells, and its numbers as people write them. */
#ifndef RB_TABLE_H
#define RB_TABLE_H

#include "formats/reader.h"

typedef struct {
    const char *text;   /* unquoted and trimmed */
    const char *at;     /* its place in the file; in a sheet, that of its mark */
    int beyond;         /* past its row's end: by how many columns it follows the cell at `at` */
    bool *is_accounted; /* its entry in the ledger; NULL if it is no cell of the file */
} rb_cell;

typedef struct {
    int first, width; /* its cells, up to the last that is filled */
    int line;         /* from 0, as a spreadsheet counts */
    int shown_line;   /* the same, not counting the hidden ones */
} rb_table_row;

/* All of a sheet, or a part that shares its cells. Rows without content are left out. A column keeps its
 * number in every part. */
typedef struct {
    rb_file *file;
    const rb_sheet *sheet; /* NULL in a text file */
    char separator;
    int rows;
    rb_table_row *row;
    struct rb_stored_cell {
        const char *text, *at;
    } * cells;
    bool *is_accounted;    /* per cell */
    int left;              /* the columns before this one read as empty */
    const bool *is_masked; /* per column, and so do these; or NULL */
    char decimal;          /* '.' or ','; 0 while the file has not shown which */
} rb_table;

/* The separators to try, the likeliest first. Ends with a NUL. */
const char *rb_likely_separators(const rb_file *file);
enum { RB_ALL_ROWS = 1 << 30 };
/* Reads at most `most_rows`. */
rb_table rb_read_table(rb_file *file, char separator, int most_rows);
/* The cells within this range of the sheet. */
rb_table rb_part_of(const rb_table *table, rb_range range);
/* The rows from `first` up to `end`. */
rb_table rb_rows_of(const rb_table *table, int first, int end);
/* The smallest range that holds all its cells. It must have a row. */
rb_range rb_range_around(const rb_table *table);
int rb_row_width(const rb_table *table, int row);
/* An empty cell if the row is shorter, or the column is -1. */
rb_cell rb_cell_at(const rb_table *table, int row, int column);
/* The first column that is filled. */
int rb_first_filled(const rb_table *table, int row);
int rb_count_filled(const rb_table *table, int row);
/* Whether the row has the same cells as the other, which may be -1. */
bool rb_repeats_row(const rb_table *table, int row, int other);
void rb_use_row(const rb_table *table, int row);
/* Enters in the ledger that the cell plays a part in the problem. */
static inline rb_cell rb_use(rb_cell cell)
{
    if (cell.is_accounted)
        *cell.is_accounted = true;
    return cell;
}
/* Whether it is filled, and nothing has used it or left it out so far. */
static inline bool rb_is_unaccounted(rb_cell cell)
{
    return *cell.text && cell.is_accounted && !*cell.is_accounted;
}
/* Such as a formula without a value, or with an error. */
static inline bool rb_is_faulty(const rb_file *file, rb_cell cell)
{
    return file->sheet && *cell.text && *cell.at == RB_FAULT_MARK;
}
/* Says what was expected, and what the cell holds. */
_Noreturn void rb_refuse_cell(const rb_file *file, rb_cell cell, const char *what);

/* table_numbers.c */
/* Refuses a row that has a number beyond the header's `width`. That happens when a comma-separated file
 * uses decimal commas. */
void rb_require_within(const rb_table *table, int row, int width);

/* Learns the decimal mark, if the cell shows it. */
void rb_learn_decimal_mark(rb_table *table, rb_cell cell);
bool rb_is_dash(const char *text);
bool rb_looks_like_number(const char *text);
/* `*is_share` says that it ended with %, and was divided by 100; if it is NULL, % is refused. */
double rb_cell_number(const rb_table *table, rb_cell cell, const char *what, bool *is_share);

#endif
