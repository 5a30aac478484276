/* The answers to further questions as tables for people, which the report and both kinds of workbook lay out.
 */
#ifndef RB_ANSWER_TABLES_H
#define RB_ANSWER_TABLES_H

#include "job.h"

enum { RB_MOST_FIGURES = 3, RB_MOST_ANSWER_TABLES = 9 };

typedef struct {
    const char *label;
    double figures[RB_MOST_FIGURES]; /* NaN leaves a gap */
    const char *note;                /* or NULL */
} rb_answer_line;

typedef struct {
    const char *name;   /* fit for a sheet */
    const char *titles; /* of the label, the figures and any note, separated by '|' */
    int figure_count;
    const char *remark; /* sentences that go with it, or NULL */
    bool is_long;       /* it lists every sample or variable, and so belongs only on a sheet of its own */
    int count;
    rb_answer_line *lines;
} rb_answer_table;

typedef struct {
    int count;
    rb_answer_table items[RB_MOST_ANSWER_TABLES];
} rb_answer_tables;

/* Also the sweep's. Without `with_long_ones`, those are left out. */
rb_answer_tables rb_tabulate_answers(rb_pool *pool, const rb_job *asked, const rb_result *result,
                                     bool with_long_ones);

#endif
