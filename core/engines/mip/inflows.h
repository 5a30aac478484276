/* Cuts that make inflows cover a demand, after Van Roy and Wolsey.
 *
 * A sum of rows says that its inflows must cover some demand b. An inflow with a variable upper bound carries
 * nothing while its integer switches are off, so it may be replaced by them, times b. For one sum that is the
 * cut-set inequality of a fixed-charge network. For a series of sums with growing b, a switch counts only for
 * the growth of b in the sums that contain its inflow, and all inflows together cover the last b. */
#ifndef RB_INFLOWS_H
#define RB_INFLOWS_H

#include "engines/mip/combination.h"

typedef struct {
    rb_combination *c;
    /* Per column x: the integer columns y >= 0 of a bound x <= Σ u·y, with the u; empty if it has none. */
    rb_matrix switches;
    bool has_variable_bounds;
    rb_accumulator entries; /* per variable: its largest as an inflow, */
    double *growth;         /* and the growth of b in the sums where it was one */
    double demand;
} rb_inflows;

rb_inflows rb_new_inflows(rb_combination *c);
/* A variable is measured from its origin: up from its lower bound with a side of 1, or else down. */
double rb_side_of(const rb_inflows *in, int v);
double rb_origin_of(const rb_inflows *in, int v);
/* What the variable adds to the cut at the relaxation's point, as itself or by its switches, whichever is
 * less. */
double rb_share_of_inflow(const rb_inflows *in, int v, double entry, double growth);

/* Begins a series, with an empty combination. */
void rb_clear_inflows(rb_inflows *in);
/* Takes the combination's sum as the next of the series. False if the demand has not grown. */
bool rb_take_inflows(rb_inflows *in);
void rb_propose_inflows(rb_inflows *in);

/* flow_paths.c: sums rows along paths. */
void rb_separate_flow_paths(rb_inflows *in);
/* cut_sets.c: does that, and also sums the rows of sets of nodes. */
void rb_separate_fixed_charges(rb_combination *c);

#endif
