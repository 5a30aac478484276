/* Branch and cut. Ours, because the methods need what GLPK's lacks: a cutoff, a prompt stop, and a
 * caller who judges each solution by another measure than its linear cost. */
#ifndef RB_MIP_H
#define RB_MIP_H

#include "base/limits.h"
#include "base/model.h"
#include "engines/mip/cut_pool.h"
#include "engines/mip/pseudocost.h"

/* What a search looks for. Callers embed it first in their own state; its callbacks may change it. */
typedef struct rb_mip_callbacks {
    double cutoff; /* only solutions that cost less are of use */
    double slack;  /* a part whose bound is this close to the cutoff may be left unsearched */
    bool give_up;
    /* Optional: the leading columns and rows, which alone make a solution. The others only price it. */
    const rb_model *judged;
    /* Optional: the best solution, whenever the cutoff is finite. The search then looks around it, which a
     * caller with a sure heuristic of its own can do without. */
    const rb_sparse *best;
    bool unbounded; /* set by the search: the relaxation is unbounded */
    /* Optional: one per column and one more, through which searches with similar costs learn from each other.
     */
    rb_pseudocost *pseudocosts;
    rb_cut_pool *cut_pool; /* optional: keeps the model's lazy rows from one search to the next */
    /* A solution, valid during the call. If the cutoff stays above its cost, the search goes on to the
     * next best, so it can list every solution below the cutoff. */
    void (*found)(struct rb_mip_callbacks *callbacks, rb_sparse x);
    /* Optional: a fractional point, for the caller's own heuristic. */
    void (*guide)(struct rb_mip_callbacks *callbacks, rb_sparse x);
    /* Optional: a row, row·x >= lower, that the dense x breaks and no wanted solution does. */
    bool (*separate)(struct rb_mip_callbacks *callbacks, const double *x, rb_sparse *row, double *lower);
    /* Optional: hears each better bound. */
    void (*bounded)(struct rb_mip_callbacks *callbacks, double bound);
} rb_mip_callbacks;

/* Minimizes costs·x. No solution that `found` has not seen costs less than the value returned, which is
 * at most the final cutoff. */
double rb_mip_solve(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                    rb_mip_callbacks *callbacks);

/* A model with the same columns and solutions, and a tighter relaxation for costs like these. It is the
 * model itself where cuts gain too little to pay for the slower pivots. */
rb_model rb_mip_strengthen(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs);

#endif
