/* Units, and columns of amounts that have them. */
#ifndef RB_UNITS_H
#define RB_UNITS_H

#include "formats/tables/table.h"

/* Each currency is a dimension of its own, and so is each unit that is not known. */
typedef enum {
    RB_NO_UNIT,
    RB_TIME,
    RB_LENGTH,
    RB_MASS,
    RB_EURO,
    RB_DOLLAR,
    RB_POUND,
    RB_FRANC,
    RB_YEN,
    RB_UNKNOWN
} rb_dimension;

typedef struct {
    rb_dimension dimension;
    double size; /* in seconds, metres, grams or whole coins */
    char name[16];
} rb_unit;

/* units.c */
/* In any letter case; RB_NO_UNIT if it is none that we know. */
rb_unit rb_unit_named(const char *name);
/* The unit in "delay (h)", "Zeit in Minuten" or "km". */
rb_unit rb_unit_of_header(rb_pool *pool, const char *header);

/* Such as "km", "(€)" or "%", in a row of units. */
bool rb_states_unit(rb_pool *pool, const char *text);
/* Whether the row has such a cell, and no digit. */
bool rb_is_row_of_units(const rb_table *table, int row);

/* quantities.c: a cell's text, taken apart. */
typedef struct {
    char number[96]; /* as rb_cell_number takes it; empty for a time, */
    double seconds;  /* which is this */
    bool is_clock;   /* and was written 1:30 */
    rb_unit unit;
    const char *spread; /* what follows a ± after the number, or NULL */
} rb_quantity;
bool rb_parse_quantity(const char *text, rb_quantity *quantity);
/* The currency sign or code in a number's text. */
rb_unit rb_currency_in(const char *number);
/* With a unit that we know, or none. */
bool rb_looks_like_quantity(const char *text);

/* measure.c */

/* Reads a column of amounts in one unit, converting where cells differ. Call rb_survey_cell on every cell,
 * then rb_settle_measure, and then read them. */
typedef struct {
    rb_table *table;
    const char *what; /* "a cost" */
    rb_unit stated;   /* by the header */
    bool in_percent;  /* likewise */
    rb_unit seen;     /* in the first cell that has one */
    rb_cell first_bare, first_other,
        first_clock; /* without a unit, and with another than `seen`; or no text */
    bool has_spreads;
    rb_unit bare, target; /* of a cell that has none, and of what is read */
} rb_measure;

typedef struct {
    double value;
    bool is_share;  /* it was in percent, and is divided by 100 */
    rb_cell spread; /* after a ±; or no text */
} rb_amount;

/* `units` is the column's cell in a row of units, or "". */
rb_measure rb_start_measure(rb_table *table, const char *what, const char *header, const char *units);
void rb_survey_cell(rb_measure *measure, rb_cell cell);
/* Chooses the unit to read in: that of `leader`, unless it is NULL. */
void rb_settle_measure(rb_measure *measure, const rb_measure *leader);
rb_amount rb_read_amount(const rb_measure *measure, rb_cell cell);
/* A percentage is of the cost, unless the cost is one too. An empty cell is 0. */
double rb_read_deviation(const rb_measure *measure, rb_cell cell, rb_amount cost);
/* The deviation that leads from the cost to this worst case. An empty cell is the cost itself. */
double rb_read_worst(const rb_measure *measure, rb_cell cell, rb_amount cost, bool is_gain);

#endif
