/* Reading the files that users have: tables, workbooks, linear models and graphs. Each reader turns a text
 * into a problem. */
#ifndef RB_FORMAT_H
#define RB_FORMAT_H

#include "job.h"
#include "json/names.h"
#include "json/text.h"

/* Settings that tell a reader what the file itself may not. Each is a field of a "file" problem, and a
 * flag of the command line. */
typedef enum {
    RB_FORMAT,
    RB_AS,
    RB_SOURCE,
    RB_TARGET,
    RB_START,
    RB_CHOOSE,
    RB_CAPACITY,
    RB_SENSE,
    RB_MATCH,
    RB_DECIMAL,
    RB_SHEET,
    RB_TWO_WAY,
    RB_LABELS,
    RB_CHARSET,
    RB_OBJECTIVE, /* this one and the next two state a spreadsheet model */
    RB_DECISIONS,
    RB_SUBJECT_TO,
    RB_UNCERTAIN,
    RB_ADAPTIVE,
    RB_RECOURSE,
    RB_RANGE, /* this one and those after it are for tables alone */
    RB_HIDDEN,
    RB_RATE,
    RB_RETURNS,
    RB_FILE_SETTINGS
} rb_file_setting;
typedef struct {
    const char *name, *value, *help; /* `value` is NULL for a switch, which is "true" or "false" */
    bool is_field;                   /* of the problem, so only some types take it */
} rb_setting_help;
extern const rb_setting_help rb_file_settings[RB_FILE_SETTINGS];

/* The roles that a column can play in a list, which is a table with one variable in each row. */
typedef enum {
    RB_FROM,
    RB_TO,
    RB_SET,
    RB_ELEMENT,
    RB_LEFT,
    RB_RIGHT,
    RB_COST,
    RB_WEIGHT,
    RB_DEVIATION,
    RB_NAME,
    RB_WORST,
    RB_LOW,
    RB_HIGH,
    RB_WEIGHT_DEVIATION,
    RB_WEIGHT_WORST,
    RB_MANDATORY,
    RB_CLOSED,
    RB_DEPENDS_ON,
    RB_EXCLUDES,
    RB_ONE_WAY,
    RB_REVERSE_COST,
    RB_ROLES
} rb_role;
extern const char *const rb_role_names[RB_ROLES];

/* In a sheet's text, the first byte of a cell that the workbook stores as a number, and of one that has no
 * value, such as an uncalculated formula. */
enum { RB_NUMBER_MARK = 1, RB_FAULT_MARK = 2 };

enum { RB_MOST_SHEET_ROWS = 1 << 22, RB_MOST_SHEET_COLUMNS = 1 << 14 };

/* Rows and columns count from 0. */
typedef struct {
    long row, column, rows, columns;
} rb_range;

/* A declared table is one that the author made with Excel's "Format as table". */
typedef enum { RB_HIDDEN_ROWS, RB_HIDDEN_COLUMNS, RB_DECLARED_TABLES, RB_RANGE_KINDS } rb_range_kind;
typedef struct {
    int count;
    rb_range *items;
} rb_ranges;

typedef struct {
    const char *name, *text; /* no text if it was not read: it is hidden, and was not named */
    size_t length;
    bool seems_uncalculated;
    rb_ranges marked[RB_RANGE_KINDS];
} rb_sheet;

typedef struct {
    const char *format;
    int count;
    rb_sheet *sheets;
    struct rb_cells *cells; /* with their formulas; NULL unless it may be read as a model */
} rb_workbook;

/* Where the user said that the past costs are. If they said nothing, a list's dated columns are a history
 * only if it has no column of costs. */
typedef enum { RB_UNASKED, RB_OWN_COLUMNS, RB_ELSEWHERE } rb_history_source;

/* What a file's uncertain cells became. */
typedef struct {
    rb_parameters *parameters; /* with a box for their set; NULL if there are none */
    const char *without_move;  /* an item of the setting that says no amount; or NULL */
    const char *needs_ranges;  /* a MAX, MIN or ABS that is linear only within that box; or NULL */
    bool has_waiting_extremes; /* a MAX, MIN or ABS is an adaptive variable */
} rb_uncertain_cells;

/* A file being read: its text and settings, and then what the reader found in it. */
typedef struct {
    rb_pool *pool;
    const char *place;          /* the JSON pointer for errors in the text */
    const char *settings_place; /* and for those in the settings, unless that is the problem */
    const char *text;
    size_t length;
    const char *settings[RB_FILE_SETTINGS], *columns[RB_ROLES]; /* NULL where not given */
    const rb_workbook *workbook;                                /* or NULL */
    const rb_sheet *sheet;                                      /* whose text it is */
    char separator;                                             /* of the table in it; or 0 */
    rb_history_source history;

    rb_problem problem;
    rb_graph graph;            /* a reader may fill it before it knows the type */
    double *deviations;        /* per variable, if the file has them */
    double *weight_deviations; /* likewise, for a knapsack */
    rb_observations *past;     /* if its own columns are a history */
    rb_uncertain_cells uncertain;
    rb_warnings warnings;
    rb_reading reading;
    struct rb_table_file *tables; /* what is known of a table so far; or NULL */
    rb_range last_unused;         /* of the reading, */
    const rb_sheet *its_sheet;    /* and where that lies */
} rb_file;

/* settings.c */
/* Fails unless the setting is absent, "true" or "false". */
bool rb_is_switched_on(const rb_file *file, rb_file_setting setting);
const char *rb_list_roles(rb_pool *pool, const char *between);
/* The names of rb_problem_types, in its order. */
const char **rb_list_types(rb_pool *pool, int *count);

/* format.c */
/* Unpacks and decodes the bytes into the file's text or workbook. Set its settings first. */
void rb_load_file(rb_file *file, const void *bytes, size_t length);
/* The format that the settings name, or else the one detected from the text. */
const char *rb_format_of(const rb_file *file);
/* Fills the file's problem, which may then gain conditions before it is prepared. */
void rb_read_file(rb_file *file);

/* How a table or a spreadsheet model is read, as JSON members; nothing for any other file. Call it after
 * rb_read_file, even if that failed. */
void rb_describe_file(rb_text *text, rb_file *file);

/* uncertain_cells.c */
/* Takes their moves for standard deviations. */
void rb_make_cells_ellipsoid(const rb_file *file, double radius);
/* Once the parameters have their final set: refuses one that does not suit the cells, and settles the
 * recourse. */
void rb_suit_cells_to_set(const rb_file *file, rb_job *job);

/* deviations.c: files that add uncertainty to a problem with names. */
double *rb_read_deviations_table(rb_file *file, const rb_problem *problem);
/* A file with the line "Gamma:25", and then "name:deviation" on each line. */
double *rb_read_companion(rb_file *file, const rb_problem *problem, double *gamma);

/* history_file.c: a table of past costs, wide or long. Its warnings join the file's. With `has_ways_back`, an
 * arc without figures has those of its reverse, if that is the variable beside it. */
rb_observations *rb_read_history_file(rb_file *file, const rb_problem *problem, bool has_ways_back);

/* Values given by name. Variables that share a name share its value. */
typedef struct {
    const rb_problem *problem;
    rb_names names;
    double *values;
    bool *given, *is_share;
} rb_named_values;
rb_named_values rb_named_values_of(rb_pool *pool, const rb_problem *problem);
/* With `is_share`, the value is relative to the cost. Returns NULL, or the reason why the name is not
 * accepted. */
const char *rb_set_named_value(rb_named_values *values, const char *name, double value, bool is_share);
double *rb_values_per_variable(const rb_named_values *values);

#endif
