/* A workbook as its formulas see it: the cells of all sheets with their values and formulas, and the defined
 * names and tables. */
#ifndef RB_CELLS_H
#define RB_CELLS_H

#include "formats/reader.h"
#include "json/packing.h"

/* The size of Excel's grid, which is what a formula can refer to. */
enum { RB_GRID_ROWS = 1 << 20, RB_GRID_COLUMNS = 1 << 14 };

/* Sheets, rows and columns count from 0. */
typedef struct {
    int row;
    short column, sheet;
} rb_place;

typedef struct {
    int sheet, row, column, rows, columns;
} rb_area;

static inline rb_place rb_place_in(rb_area area, int down, int across)
{
    return (rb_place){area.row + down, (short)(area.column + across), (short)area.sheet};
}

static inline rb_area rb_area_at(rb_place at)
{
    return (rb_area){at.sheet, at.row, at.column, 1, 1};
}

static inline long rb_size_of(rb_area area)
{
    return (long)area.rows * area.columns;
}

static inline bool rb_lies_in(rb_place at, rb_area area)
{
    return at.sheet == area.sheet && at.row >= area.row && at.row < area.row + area.rows &&
           at.column >= area.column && at.column < area.column + area.columns;
}

/* The area's cells count along each row. */
static inline rb_place rb_nth_place(rb_area area, long n)
{
    return rb_place_in(area, (int)(n / area.columns), (int)(n % area.columns));
}

typedef enum {
    RB_NO_VALUE, /* a formula that was saved without one, or an argument that is left out */
    RB_BLANK_VALUE,
    RB_NUMBER_VALUE,
    RB_TEXT_VALUE,
    RB_TRUTH_VALUE,
    RB_ERROR_VALUE,
    /* The rest arise only in a calculation. */
    RB_LINEAR_VALUE,  /* `number` plus `scale` times a form, which varies with decisions or parameters */
    RB_UNKNOWN_VALUE, /* a constant that we cannot calculate; the text names the obstacle */
    RB_REFUSED_VALUE, /* what no linear model can hold; the text says where and why */
} rb_value_kind;

typedef struct {
    rb_value_kind kind;
    int form;
    double number; /* a truth is 0 or 1 */
    union {
        const char *text; /* an error's is its code, such as "#N/A" */
        double scale;
        rb_place blank; /* the cell that is empty */
    };
} rb_value;

static inline rb_value rb_number_value(double number)
{
    return (rb_value){RB_NUMBER_VALUE, .number = number};
}

static inline rb_value rb_text_value(const char *text)
{
    return (rb_value){RB_TEXT_VALUE, .text = text};
}

static inline rb_value rb_truth_value(bool truth)
{
    return (rb_value){RB_TRUTH_VALUE, .number = truth};
}

static inline rb_value rb_error_value(const char *code)
{
    return (rb_value){RB_ERROR_VALUE, .text = code};
}

/* Several cells may have the same one. */
typedef struct {
    const char *text;     /* without its equals sign */
    bool is_open_formula; /* in OpenDocument's syntax, and not in Excel's */
    bool is_relative;     /* its references move with the distance of its cell from `origin` */
    rb_place origin;
    rb_area array;                  /* the cells that an array formula fills; of size 0 for any other */
    const struct rb_syntax *syntax; /* once it is parsed */
} rb_formula;

typedef enum { RB_PLAIN, RB_PERCENT, RB_CLOCK, RB_DATE } rb_number_kind;

typedef struct {
    rb_place at;
    rb_value stored;
    rb_formula *formula; /* or NULL */
    rb_number_kind shown_as;
} rb_book_cell;

/* Excel's "Format as table", to which formulas refer as Sales[Price]. */
typedef struct {
    const char *name;
    rb_area area;
    int header_rows, total_rows, column_count;
    const char **columns;
} rb_book_table;

typedef struct {
    bool is_read, is_hidden;
    int rows, columns; /* beyond which it is empty */
    struct {
        int first, end;
    } * filled;         /* per column: the rows outside which it is empty */
    const char *member; /* of an xlsx archive */
} rb_book_sheet;

enum { RB_EVERY_SHEET = -1 };

typedef struct rb_cells {
    rb_pool *pool;
    const rb_workbook *workbook;
    rb_bytes packed;
    rb_book_sheet *sheets;
    int count;
    rb_book_cell *items;
    int *slots; /* a hash table of the items' numbers, plus 1 */
    size_t mask;
    rb_names names; /* each with its scope */
    rb_formula **definitions;
    int table_count;
    rb_book_table *tables;

    /* How its own program calculates. */
    bool may_be_stale; /* it asks to be calculated when it is opened, or only by hand */
    bool sums_truths;  /* LibreOffice takes TRUE for 1 wherever Excel would skip it */
    bool heeds_case;   /* in comparing texts */
    bool has_macros, allows_macros;
    enum { RB_WILDCARDS, RB_LITERAL_TEXT, RB_REGULAR_EXPRESSIONS, RB_PART_OF_TEXT } criteria;

    /* The parts of an xlsx archive that list its sheets, their relations and its styles; and the type of a
     * sheet's relation. */
    const char *list_member, *links_member, *styles_member, *sheet_relation;
} rb_cells;

/* The cell's number, or -1 if it is empty. */
int rb_find_cell(const rb_cells *cells, rb_place at);
/* Adds a blank one if there is none. That moves the others. */
rb_book_cell *rb_add_cell(rb_cells *cells, rb_place at);
/* `length` is that of the text, which is copied. */
rb_formula *rb_new_formula(rb_cells *cells, const char *text, size_t length, rb_place origin);
/* Makes it the array formula of all these cells. */
void rb_spread_formula(rb_cells *cells, rb_formula *formula, rb_area area);
/* Names ignore letter case. `scope` is a sheet, or RB_EVERY_SHEET. */
void rb_define_name(rb_cells *cells, int scope, const char *name, rb_formula *definition);
/* NULL if there is none in just this scope. */
rb_formula *rb_find_definition(const rb_cells *cells, int scope, const char *name);
/* -1 if there is none. */
int rb_find_sheet(const rb_cells *cells, const char *name);
/* The part of the area that can hold anything. It has the same corner, and may be empty. */
rb_area rb_filled_part(const rb_cells *cells, rb_area area);
/* "B2:D2", with its sheet's name before it unless that is the sheet `home`. */
const char *rb_name_area(rb_pool *pool, const rb_cells *cells, rb_area area, int home);
/* 'sheet "Plan", cell B5'. */
const char *rb_locate_cell(rb_pool *pool, const rb_cells *cells, rb_place at);

/* Moves past one character, and gives its code in lower case. */
int rb_next_small_letter(const char **at);
/* As strcmp, but ignoring letter case in any alphabet. */
int rb_compare_caseless(const char *a, const char *b);
void rb_put_caseless(rb_text *out, const char *text);

#endif
