#ifndef RB_SWAP_ROUNDING_H
#define RB_SWAP_ROUNDING_H

#include "problems/problem.h"

/* Draws a spanning tree from a mix of them, after Chekuri, Vondrák and Zenklusen: merges the trees one by
 * one, settling each difference by a coin that favours the heavier side. */
rb_answer rb_swap_round(rb_oracle *oracle, const rb_sparse *trees, const double *weights, int count);

#endif
