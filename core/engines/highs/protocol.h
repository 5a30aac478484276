/* What robustd and its robustd-highs process say to each other, over a socket that is the latter's standard
 * input. Both are built together, so the structs go as they lie in memory. */
#ifndef RB_HIGHS_PROTOCOL_H
#define RB_HIGHS_PROTOCOL_H

#include <stdint.h>

/* First, a model to minimize. It is followed by doubles: the columns' costs, lower and upper bounds, the
 * rows' lower and upper sides, and the entries by rows; then by ints: each row's start and the end of the
 * last, the entries' columns, and for each column whether it is integer. */
typedef struct {
    double offset, gap;
    uint64_t memory; /* the most bytes that the process may take */
    int32_t columns, rows, entries, seed;
    int32_t is_relaxed; /* it is a linear program, whose basis is wanted */
    int32_t is_careful; /* without presolve, and with tight tolerances */
    int32_t has_start;  /* the first order brings a solution */
    int32_t
        is_interior; /* a linear program is solved by the interior-point method, and then taken to a basis */
} rb_highs_task;

/* Then one of these for each turn, followed by a value for each column if it has a solution. */
typedef struct {
    double until; /* the work, in rough nanoseconds since the start, at which to wait for the next order */
    uint64_t memory;
    int32_t has_solution, padding;
} rb_highs_order;

typedef enum {
    RB_HIGHS_PROGRESS,
    RB_HIGHS_WAITING,  /* for an order */
    RB_HIGHS_SOLUTION, /* followed by a value for each column */
    /* After any of the rest, the process ends. */
    RB_HIGHS_BASIS, /* followed by the columns' values, the rows' multipliers, and their basis statuses */
    RB_HIGHS_OPTIMAL,
    RB_HIGHS_INFEASIBLE,
    RB_HIGHS_UNBOUNDED, /* or infeasible */
    RB_HIGHS_FAILED,
    RB_HIGHS_SILENT, /* never sent: no report came in time */
} rb_highs_news;

typedef struct {
    double bound, work; /* the bound leaves out the offset */
    int32_t news, padding;
} rb_highs_report;

#endif
