/* A formula as a tree. The parser takes Excel's syntax and OpenDocument's. */
#ifndef RB_SYNTAX_H
#define RB_SYNTAX_H

#include "formats/workbooks/cells.h"

typedef enum {
    RB_CONSTANT_NODE,
    RB_REFERENCE_NODE,
    RB_NAME_NODE,
    RB_TABLE_NODE, /* Sales[Price] */
    RB_ARRAY_NODE, /* its children are the items, row by row */
    RB_CALL_NODE,
    RB_CHAIN_NODE, /* operands of one precedence, joined from left to right */
    RB_FAULT_NODE, /* a formula that cannot be read; `name` says why */
} rb_syntax_kind;

/* The operators that are not their own character. A union is ',' and an intersection ' '. */
enum { RB_AT_MOST = 'L', RB_AT_LEAST = 'G', RB_UNEQUAL = 'U' };

typedef struct {
    int index;
    bool is_fixed; /* by a dollar sign */
} rb_coordinate;

enum { RB_OWN_SHEET = -1 };

typedef struct {
    int sheets[2]; /* the first and the last */
    rb_coordinate rows[2], columns[2];
} rb_reference;

enum { RB_HEADER_ROW = 1, RB_DATA_ROWS = 2, RB_TOTALS_ROW = 4, RB_THIS_ROW = 8 };

typedef struct rb_syntax {
    rb_syntax_kind kind;
    char joined_by; /* in a chain: the operator before it */
    struct rb_syntax *first, *next;
    const char *name; /* a function's is in capitals, without any prefix */
    union {
        rb_value value;
        rb_reference reference;
        int scope;   /* the sheet that is written before a name, or RB_OWN_SHEET */
        int columns; /* of an array */
        struct {
            unsigned rows;
            const char *columns[2]; /* the first and the last; NULL for all */
        } table;
    };
} rb_syntax;

/* parse.c: the tree is kept with the formula. */
const rb_syntax *rb_syntax_of(rb_cells *cells, rb_formula *formula);

/* references.c */

typedef struct {
    rb_cells *cells;
    const char *at;
    bool is_open_formula;
    int depth;
} rb_parser;

_Noreturn void rb_parser_expected(const rb_parser *p, const char *what);
rb_syntax *rb_new_syntax(const rb_parser *p, rb_syntax_kind kind);
rb_syntax *rb_constant_syntax(const rb_parser *p, rb_value value);
/* Reads up to the quote that matches the one here. Within, a doubled quote stands for one. */
const char *rb_parse_quoted(rb_parser *p);
/* The length of the name that starts here, or 0. */
size_t rb_name_length(const char *at);
/* Cells, a name or a part of a table, each perhaps with its sheet. NULL if none of them starts here. */
rb_syntax *rb_parse_reference(rb_parser *p);

#endif
