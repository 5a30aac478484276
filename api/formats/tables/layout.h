/* Which row of a table is its header, which column is which, and what problem that makes it. */
#ifndef RB_CSV_LAYOUT_H
#define RB_CSV_LAYOUT_H

#include "formats/tables/table.h"

typedef struct {
    char separator;
    int header;                   /* -1 if the columns are given by number and there is none */
    int columns[RB_ROLES];        /* -1 where there is none */
    const rb_problem_type *type;  /* NULL if the columns make no problem */
    const char *fault, *fault_at; /* why it cannot be read so, or NULL */
} rb_csv_layout;

rb_csv_layout rb_find_layout(const rb_file *file);
/* Whether the header is a usual one for the role. */
bool rb_is_header_for(const char *header, rb_role role);
/* Whether a column of costs is headed as one of gains, which are to be maximized. */
bool rb_is_header_of_gains(const char *header);

#endif
