/* How a table is laid out, and what problem that makes it: a list with a column for each role, or a matrix.
 */
#ifndef RB_LAYOUT_H
#define RB_LAYOUT_H

#include "formats/tables/kinds.h"
#include "formats/tables/table.h"
#include "formats/tables/words.h"

/* The figures that may stand beside a matrix, for each row or each column. */
typedef enum {
    RB_OWN_COST,
    RB_OWN_DEVIATION,
    RB_OWN_WORST,
    RB_OWN_SUPPLY,
    RB_OWN_DEMAND,
    RB_FIGURES
} rb_figure;

/* A matrix's rows, or its columns. */
typedef struct {
    rb_indices lines;
    int labels;              /* the line of the other kind that has theirs; -1 if they have none */
    int figures[RB_FIGURES]; /* likewise */
} rb_axis;

typedef struct {
    rb_table table;
    rb_axis first, second;     /* the sets, sites, sources, workers or tails; and the others */
    bool is_transposed;        /* the first are the columns */
    bool has_jobs_named_alike; /* a line called "Setup" is then one of its own, and holds no figures */
    bool is_plainly_one;  /* by its ticks, opening costs or supplies, even where its headers fit a list */
    rb_indices totals[2]; /* rows and columns, which are left out */
} rb_matrix_layout;

typedef struct {
    char separator;
    int header;                   /* the row before the data, or -1 */
    bool lacks_header;            /* that row is none */
    int columns[RB_ROLES];        /* of a list; -1 where there is none */
    rb_matrix_layout *matrix;     /* or NULL */
    const rb_problem_type *type;  /* NULL if it makes no problem */
    bool is_guessed;              /* from positions, where words did not tell */
    int first_day;                /* of a list's dated or numbered columns; 0 if it has none */
    bool takes_days;              /* as its history */
    bool is_series;               /* no list or matrix: its rows are days, and its columns items */
    bool lacks_costs;             /* and needs none, since a history gives them */
    bool may_be_matrix;           /* a list, one of whose columns is perhaps just named like a role */
    const char *fault, *fault_at; /* why it cannot be read so, or NULL */
} rb_layout;

enum { RB_ROWS_SEARCHED = 30, RB_COLUMNS_SEARCHED = 200 };

/* layout.c */
rb_layout rb_find_layout(rb_file *file);
/* Whether the file's settings are those that the layout's type needs and takes. */
bool rb_suits_settings(const rb_file *file, const rb_layout *layout);

/* headers.c: a list by the words in this row; with `all_words`, by more than the first ones. */
rb_layout rb_layout_by_headers(const rb_table *table, int row, bool all_words);
/* Adds the columns that make a deviation, by the further words. */
void rb_find_spreads(const rb_table *table, rb_layout *layout);
/* Finds the type, and moves the columns to the roles that its reader looks for. */
void rb_settle_roles(const rb_file *file, rb_layout *layout);
/* The dated or numbered columns of this header, if none of them has a role. */
rb_indices rb_days_of(const rb_table *table, const rb_layout *layout, int row);
/* Whether the column's first numbers count on, as 1, 2, 3 do. */
bool rb_counts_on(const rb_table *table, int first, int column);
bool rb_has_role(const rb_layout *layout, int column);
/* Whether most of the column's filled cells in the rows from `first` on, of some hundreds, are amounts. */
bool rb_is_numeric(const rb_table *table, int first, int column);

/* positions.c: a list whose headers are absent or unknown. Its type is NULL unless one reading is sensible.
 */
rb_layout rb_layout_by_positions(const rb_table *table);

/* matrix_layout.c: the type is NULL unless the whole table is a matrix. */
rb_layout rb_layout_as_matrix(const rb_table *table);
/* Either line may also be one of labels or of figures. */
rb_cell rb_matrix_cell(const rb_matrix_layout *matrix, int first, int second);

/* series.c: the type is NULL unless dates stand beside columns of figures. */
rb_layout rb_layout_as_series(const rb_table *table);
/* Whether the column sums up the items, or counts the weeks. */
bool rb_is_beside_series(const rb_table *table, const rb_layout *layout, int column);

/* notes.c */
bool rb_is_note(const rb_table *table, int row);
/* A note or a summary. */
void rb_warn_of_skipped_row(const rb_table *table, int row);
void rb_warn_of_skipped_column(rb_file *file, const char *header);
void rb_warn_of_guessed_sense(rb_file *file);

/* The readers. */
void rb_read_series(rb_file *file, const rb_layout *layout);
void rb_read_list(rb_file *file, const rb_layout *layout);
void rb_read_matrix(rb_file *file, const rb_layout *layout);

#endif
