/* Detects a table's layout, and the type of problem that it states. A table is a list, with a column for
 * each role; a matrix; or a series of dated rows. */
#ifndef RB_LAYOUT_H
#define RB_LAYOUT_H

#include "formats/tables/kinds.h"
#include "formats/tables/sides.h"
#include "formats/tables/words.h"

/* A matrix's rows, or its columns. Both are called lines. */
typedef struct {
    rb_indices lines;
    int labels;              /* the crossing line that holds their labels, or -1 */
    int figures[RB_FIGURES]; /* likewise */
} rb_axis;

typedef struct {
    rb_table table;
    rb_axis first, second;     /* the sets, sites, sources, workers or tails; and the others */
    bool is_transposed;        /* the first are the columns */
    bool has_jobs_named_alike; /* so a line called "Setup" is a job, and not the opening costs */
    bool is_plainly_one;       /* surely a matrix, even if its headers also fit a list */
    int units;                 /* the row that states the columns' units, or -1 */
    rb_indices totals[2];      /* rows and columns, which are left out */
} rb_matrix_layout;

typedef struct {
    int header;                   /* the row before the data, or -1 */
    bool lacks_header;            /* the row `header` is not a row of column names */
    int columns[RB_ROLES];        /* of a list; -1 where there is none */
    rb_matrix_layout *matrix;     /* or NULL */
    const rb_problem_type *type;  /* NULL if none was recognized */
    bool is_guessed;              /* the roles come from the columns' positions, not their names */
    int first_day;                /* of a list's dated or numbered columns; 0 if it has none */
    bool takes_days;              /* those columns are used as the history */
    bool is_series;               /* no list or matrix: its rows are days, and its columns items */
    bool is_places;               /* no list or matrix: its rows have coordinates */
    bool lacks_costs;             /* and needs none, since a history gives them */
    bool may_be_matrix;           /* a list, one of whose columns is perhaps just named like a role */
    const char *fault, *fault_at; /* why it cannot be read so, or NULL */
} rb_layout;

enum { RB_ROWS_SEARCHED = 30, RB_COLUMNS_SEARCHED = 200 };

/* layout.c */
/* Of a text file: the one under which a header is found, or else the likeliest that parts most rows. */
char rb_find_separator(const rb_file *file);
/* The table must have a row. */
rb_layout rb_find_layout(const rb_table *table);
/* Whether the file's settings are those that the layout's type needs and takes. */
bool rb_suits_settings(const rb_file *file, const rb_layout *layout);

/* headers.c */

/* Reads this row as a list's header. With `all_words` it knows every synonym and language, and otherwise
 * only each role's primary English words. */
rb_layout rb_layout_by_headers(const rb_table *table, int row, bool all_words);
/* Assigns the columns that give a deviation, such as a worst case or a range, using all synonyms. */
void rb_find_spreads(const rb_table *table, rb_layout *layout);
/* For items without a column of names: takes one of unknown words, if they differ from row to row. */
void rb_find_names(const rb_table *table, rb_layout *layout);
/* Finds the type, and moves the columns to the roles that its reader looks for. */
void rb_settle_roles(const rb_file *file, rb_layout *layout);
/* The dated or numbered columns of this header, if none of them has a role. */
rb_indices rb_days_of(const rb_table *table, const rb_layout *layout, int row);
/* Whether the column starts with consecutive numbers, as a row counter does. */
bool rb_counts_on(const rb_table *table, int first, int column);
bool rb_has_role(const rb_layout *layout, int column);
/* Whether most of the column's filled cells in the rows from `first` on, of some hundreds, are amounts. */
bool rb_is_numeric(const rb_table *table, int first, int column);

/* positions.c: a list whose headers are absent or unknown. Its type is NULL unless one reading is sensible.
 */
rb_layout rb_layout_by_positions(const rb_table *table);

/* matrix_layout.c: the type is NULL unless the whole table is a matrix. */
rb_layout rb_layout_as_matrix(const rb_table *table);
/* The cell where two lines cross. Either may also be a line of labels or of figures. */
rb_cell rb_matrix_cell(const rb_matrix_layout *matrix, int first, int second);

void rb_transpose_matrix(rb_matrix_layout *matrix);

/* series.c: the type is NULL unless dates stand beside columns of figures. */
rb_layout rb_layout_as_series(const rb_table *table);
/* Whether the column is not an item, but a total of the items or a counter such as the week. */
bool rb_is_beside_series(const rb_table *table, const rb_layout *layout, int column);

/* notes.c */
bool rb_is_note(const rb_table *table, int row);
/* For a row that is a note or a summary. */
void rb_warn_of_skipped_row(const rb_table *table, int row);
void rb_warn_of_skipped_column(const rb_table *table, int header, int column);
void rb_warn_of_guessed_sense(rb_file *file);
/* Unless the user has said which type it is. `hint` may add a clause. */
void rb_warn_of_assumed_task(rb_file *file, const char *reading, const char *hint);

#endif
