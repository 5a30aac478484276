/* A spreadsheet model: cells to decide, a cell to optimize and constraints, as Excel's Solver has them. It is
 * read as a milp, whose first variables are the decisions. */
#ifndef RB_SPREADSHEET_H
#define RB_SPREADSHEET_H

#include "formats/formulas/calculator.h"
#include "formats/workbooks/rewrite.h"

typedef struct {
    int count;
    rb_area *items;
} rb_areas;

/* The first six have Solver's numbers. */
typedef enum {
    RB_UP_TO = 1,
    RB_EQUAL_TO,
    RB_DOWN_TO,
    RB_WHOLE,
    RB_YES_OR_NO,
    RB_ALL_DIFFERENT,
    RB_ANY_SIGN
} rb_relation;

/* By how much a comparison is broken, if its left side exceeds its right by this. */
static inline double rb_violation_of(rb_relation relation, double excess)
{
    return relation == RB_UP_TO ? excess : relation == RB_DOWN_TO ? -excess : fabs(excess);
}

typedef struct {
    rb_formula *sides[2]; /* only a comparison has the second */
    rb_relation relation;
    const char *title;    /* for errors */
    rb_areas cells[2];    /* of each side, if it is cells */
    const char *texts[2]; /* each side, as a setting would give it */
} rb_constraint;

typedef struct rb_spreadsheet {
    rb_file *file; /* only while it is being read */
    rb_cells *cells;
    int sheet; /* or -1 while it is not known */

    /* As it is stated. */
    rb_areas objective; /* one cell, or none */
    bool maximize, is_nonnegative, has_target;
    double target; /* that the objective must equal */
    rb_areas decisions, uncertain, adaptive;
    int constraint_count;
    rb_constraint *constraints;
    rb_calculator *plain; /* to which nothing varies */

    /* Once it is calculated. */
    rb_calculator *calculator;
    int decision_count;
    const char **decision_names;
} rb_spreadsheet;

/* spreadsheet.c */

rb_keeping rb_keeping_for(const rb_file *file);
/* Whether the workbook is to be read as a model, and not as a table. */
bool rb_holds_model(const rb_file *file);
void rb_read_spreadsheet(rb_file *file);

/* statement.c */

/* The sheets that have a model of Solver's, of those that the settings allow. */
rb_indices rb_sheets_with_models(const rb_file *file);
/* Finds the sheet, and reads what Solver stored there and what the settings say in its place. */
void rb_read_statement(rb_spreadsheet *s);
/* The cells that one item of a setting names. */
rb_areas rb_areas_named(rb_spreadsheet *s, rb_file_setting setting, const char *item);
void rb_add_areas(rb_pool *pool, rb_areas *list, rb_areas more);
/* "B2:D2,Prices!C9". */
const char *rb_name_areas(const rb_spreadsheet *s, rb_areas areas);
/* "<=", or "integer". */
extern const char *const rb_relation_words[];

/* naming.c */

/* The labels that stand beside an area. Each may be "". */
typedef struct {
    rb_area area;
    const char **rows, **columns, *corner;
} rb_headings;
rb_headings rb_headings_of(const rb_spreadsheet *s, rb_area area);
/* "B2", or "Prices!C9". */
const char *rb_name_cell(const rb_spreadsheet *s, rb_place at);
/* "Make / Gate (B2)", or just "B2". `more` follows the cell. */
const char *rb_name_by_headings(const rb_spreadsheet *s, const rb_headings *headings, long n,
                                const char *more);
/* "Make (B2:D2)". */
const char *rb_title_of_area(const rb_spreadsheet *s, rb_area area);

/* symbols.c: makes the calculator, with the decisions. Then the uncertain cells become its inputs and the
 * file's parameters. */
void rb_declare_decisions(rb_spreadsheet *s);
void rb_declare_uncertain_cells(rb_spreadsheet *s);
/* The decision in this cell, or -1. */
int rb_decision_at(const rb_spreadsheet *s, rb_place at);
/* Per decision. */
bool *rb_read_adaptive_cells(rb_spreadsheet *s);

/* rows.c: calculates the objective and the constraints. */

typedef struct {
    const char *name;
    rb_relation relation; /* of `value` to 0 */
    rb_value value;
} rb_model_row;

typedef struct {
    rb_value objective;
    int count;
    rb_model_row *rows;
    double *lower, *upper; /* per decision */
    bool *is_integer;
    rb_value *blank_costs; /* an empty cell by which the objective multiplies it, if any */
} rb_model_rows;
rb_model_rows rb_calculate_rows(rb_spreadsheet *s);

/* linearize.c: gives the file its problem, and the effects of its parameters. Extends `waits`, which is per
 * decision, to the list of all adaptive variables. */
rb_indices rb_linearize(rb_spreadsheet *s, const rb_model_rows *rows, const bool *waits);

/* slips.c: warns of what the author may not have meant. */
void rb_warn_of_slips(const rb_spreadsheet *s, const rb_model_rows *rows, const bool *waits);

/* question.c */
const char *rb_question_of_model(const rb_spreadsheet *s);

/* influence.c */

typedef struct {
    rb_place at;
    double value, effect; /* the change of the optimum if it rises by 1%; NaN if that is not known */
} rb_influence;
/* The typed numbers that could be uncertain besides those that are, the most influential first. */
rb_influence *rb_rank_inputs(const rb_spreadsheet *s, int *count);

/* describe.c: as rb_describe_table. */
void rb_describe_spreadsheet(rb_text *text, rb_file *file);

/* fill.c: the workbook with these cells filled in, and perhaps one more sheet. */
void rb_fill_workbook(rb_text *out, rb_cells *cells, rb_changes entries, const rb_changes *added_sheet);

#endif
