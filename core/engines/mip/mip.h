/* Branch and cut. Ours, because the methods need what GLPK's lacks: a cutoff, a prompt stop, and a
 * caller who judges each solution by another measure than its linear cost. */
#ifndef RB_MIP_H
#define RB_MIP_H

#include "base/limits.h"
#include "base/model.h"
#include "engines/mip/cut_pool.h"
#include "engines/mip/pseudocost.h"

/* How a caller steers the search. Callers embed it as the first member of their own state, and the
 * callbacks may change its fields. */
typedef struct rb_mip_callbacks {
    double cutoff; /* only solutions that cost less are of use */
    double slack;  /* a part whose bound is this close to the cutoff may be left unsearched */
    bool give_up;  /* set it to end the search */
    bool pauses;   /* set it to have rb_resume_mip return */
    /* Optional: the leading columns and rows, which alone decide whether a point is a solution. The rest
     * of the model only computes its cost. */
    const rb_model *judged;
    /* Optional: the incumbent, valid whenever the cutoff is finite. It enables the neighbourhood search
     * around it, which a caller with a good heuristic of its own does not need. */
    const rb_sparse *best;
    /* Of the solutions that share all their integer values, only the best is wanted, so the others do not
     * limit the bound. */
    bool wants_one_per_leaf;
    bool unbounded; /* set by the search: the relaxation is unbounded */
    /* Optional: one per column, and then their mean. Searches with similar costs can share them. */
    rb_pseudocost *pseudocosts;
    rb_cut_pool *cut_pool; /* optional: keeps the model's lazy rows from one search to the next */
    /* Optional: rows over the leading columns that every solution of interest meets, to start with. */
    const rb_model *cuts;
    /* Receives each solution, which is valid during the call. If the callback leaves the cutoff above its
     * cost, the search goes on to the next best, and so enumerates all solutions below the cutoff. */
    void (*found)(struct rb_mip_callbacks *callbacks, rb_sparse x);
    /* Optional: a fractional point, for the caller's own heuristic. */
    void (*guide)(struct rb_mip_callbacks *callbacks, rb_sparse x);
    bool is_guide_weak; /* not worth another thread's wait for the caller's thread */
    /* Optional: finds a row, row·x >= lower, that the dense x violates and every solution of interest
     * meets. */
    bool (*separate)(struct rb_mip_callbacks *callbacks, const double *x, rb_sparse *row, double *lower);
    /* Optional: receives each improved lower bound. */
    void (*bounded)(struct rb_mip_callbacks *callbacks, double bound);
} rb_mip_callbacks;

/* Minimizes costs·x. Returns a lower bound on the cost of every solution that was not passed to `found`.
 * It is at most the final cutoff. */
double rb_mip_solve(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                    rb_mip_callbacks *callbacks);

/* The same search, in stretches. It lives in the pool, and all the arguments must last as long. */
typedef struct rb_mip rb_mip;
rb_mip *rb_open_mip(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                    rb_mip_callbacks *callbacks);
/* Searches until it ends, which gives true, or pauses. Either way it gives the bound. */
bool rb_resume_mip(rb_mip *mip, double *bound);

#endif
