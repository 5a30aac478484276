/* A workbook's sheets, each as a text that the table reader takes: a line for each row, with tabs between the
 * cells and no quoting. */
#ifndef RB_WORKBOOK_H
#define RB_WORKBOOK_H

#include "formats/workbooks/cells.h"

/* Whether the cells are also kept as formulas see them. */
typedef enum { RB_NEVER_KEPT, RB_KEPT_FOR_SOLVER, RB_ALWAYS_KEPT } rb_keeping;

typedef struct {
    rb_pool *pool;
    rb_bytes packed;
    const char *wanted; /* a sheet to read even if it is hidden; or NULL */
    bool skips_others;
    rb_keeping keeping;
    size_t limit, unpacked, written;
    rb_workbook *sheets;
    rb_cells *cells;
    bool has_missed_cells; /* since Solver's names came after them */
} rb_book;

/* workbook.c */

/* Reads an xlsx or ods file, which rb_unpack leaves as the zip archive that it is. */
rb_workbook *rb_read_workbook(rb_pool *pool, rb_bytes bytes, const char *wanted, bool skips_others,
                              rb_keeping keeping);

void rb_read_xlsx(rb_book *book);
void rb_read_ods(rb_book *book);

/* xml.c */

/* Bytes of a part. */
typedef struct {
    size_t start, end;
} rb_span;

/* Callbacks for an XML part. Names come without their namespace prefixes. A document type declaration is
 * refused, and with it every entity. */
typedef struct {
    void *context;
    void (*start)(void *context, const char *name, const char **attributes);
    void (*end)(void *context, const char *name);                 /* may be NULL */
    void (*text)(void *context, const char *text, size_t length); /* may be NULL */
    rb_span *event; /* optional: is set to the bytes of each event */
} rb_xml_reader;
/* False if the archive has no such member. */
bool rb_read_xml(rb_book *book, const char *member, rb_xml_reader reader);
/* NULL if it is absent. */
const char *rb_attribute(const char **attributes, const char *name);
long rb_whole_attribute(const char **attributes, const char *name, long absent);
bool rb_is_attribute(const char **attributes, const char *name, const char *choices);

/* sheet.c: cells in any order. Rows and columns count from 0. */
typedef struct rb_sheet_draft rb_sheet_draft;

/* Lists the sheet. NULL if it is not to be read. */
rb_sheet_draft *rb_start_sheet(rb_book *book, const char *name, bool is_hidden);
/* `mark` is 0, RB_NUMBER_MARK or RB_FAULT_MARK. */
void rb_put_cells(rb_sheet_draft *draft, rb_range range, char mark, const char *text);
void rb_merge_cells(rb_sheet_draft *draft, rb_range range);
void rb_mark_range(rb_sheet_draft *draft, rb_range_kind kind, rb_range range);
rb_sheet *rb_finish_sheet(rb_sheet_draft *draft);
/* These two do nothing unless the cells are kept. An array formula comes before the other cells that it
 * fills. The value's text is copied. */
void rb_keep_cells(rb_sheet_draft *draft, rb_range range, rb_book_cell cell);
void rb_keep_array(rb_sheet_draft *draft, rb_range range, rb_formula *formula);
void rb_keep_name(rb_book *book, int scope, const char *name, rb_formula *definition);

#define RB_UNCALCULATED \
    "a formula whose value was not saved; open the workbook in a spreadsheet program, and save it"

typedef struct {
    rb_number_kind kind;
    char unit[12];     /* that the format writes beside the number */
    int thousands;     /* how often the number is divided by 1,000 to be shown */
    char currency[12]; /* its sign or code */
} rb_number_format;
enum { RB_DAYS_BEFORE_1970 = 25569 };
/* Writes a number as a table reads it. */
void rb_show_number(rb_text *text, double value, rb_number_kind kind);
/* A number as it is meant. Times and dates are in days, the latter since 1899-12-30. */
void rb_put_number_cells(rb_sheet_draft *draft, rb_range range, double value, rb_number_format format);
/* Makes these words the format's unit, if they name one. Its `thousands` and `currency` must be set. */
void rb_take_unit(rb_number_format *format, const char *words, size_t length);

/* xlsx_relations.c */

typedef struct {
    const char *id, *type, *kind; /* the kind is the type's last word */
    const char *member;
} rb_part_relation;

typedef struct {
    rb_pool *pool;
    const char *folder, *member; /* the part's folder, and the member that lists its relations */
    rb_part_relation *items;
    int count;
} rb_part_relations;

/* Of a part, or of the package if that is "". */
rb_part_relations rb_read_relations(rb_book *book, rb_pool *pool, const char *part);
/* The member, with any id if that is NULL; "" if there is none. */
const char *rb_related(const rb_part_relations *relations, const char *kind, const char *id);

/* xlsx_styles.c: the format of each of the cells' styles. */
rb_number_format *rb_read_styles(rb_book *book, const char *member, int *count);

#endif
