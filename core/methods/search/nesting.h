/* Budgets that nest, as those of regions do in one over all: any two rows of the set are disjoint, or one
 * lies within the other and in proportion to it. A budget's level is its θ plus those of the budgets around
 * it. For 0/1 variables the worst case of x is then the least, over levels that rise inward, of
 *
 *     Σ price_v·level_v + Σ (base_j + slope_j·(kink_j - level of j's innermost budget)⁺)·x_j,
 *
 * and it is reached with each level at 0 or at the kink of a variable that x uses. */
#ifndef RB_NESTING_H
#define RB_NESTING_H

#include "methods/method.h"

enum { RB_MOST_NESTED = 64 };

/* One variable's term of that sum. */
typedef struct {
    int variable, budget;
    double kink, slope;
} rb_hinge;

typedef struct {
    int budgets;                /* each comes after its parent */
    int parent[RB_MOST_NESTED]; /* or -1 */
    double price[RB_MOST_NESTED];
    rb_hinge *hinges; /* by ascending kink */
    int count;
    double *base; /* with the deviations that no budget holds */
} rb_nesting;

/* False if the set is not of this kind. */
bool rb_find_nesting(rb_pool *pool, const rb_set *set, rb_nesting *nesting);

/* levels.c */

/* The level subproblem of level_search.c's Lagrangian decomposition. The oracle charges each variable a
 * multiplier in place of its hinge. This finds the levels within a box that minimize Σ price·level + Σ
 * min(hinge - multiplier, 0). Its optimum plus the oracle's is a lower bound on the worst case. */
typedef struct {
    const rb_nesting *nesting;
    rb_interval *box; /* per budget */
    double *points;   /* the levels that can be best */
    int size, first[RB_MOST_NESTED], last[RB_MOST_NESTED];
    int *open, open_count;           /* the hinges of free variables whose cost depends on the level */
    int *kink_at;                    /* for each of those, the first point at or above its kink */
    double *settled, *total, *least; /* per budget and point */
    double level[RB_MOST_NESTED];    /* the best ones found last */
} rb_levels;

/* Lists the candidate levels. False if the box holds none that rise inward. */
bool rb_prepare_levels(rb_pool *pool, const rb_nesting *nesting, rb_interval *box, const signed char *fixed,
                       rb_levels *levels);
/* Solves the subproblem by dynamic programming, and returns its optimum. `multipliers` has one entry for
 * each open hinge. */
double rb_best_levels(rb_levels *levels, const double *multipliers);
/* Call after rb_best_levels. Removes from the box the levels at which the sum exceeds its optimum by more
 * than `room`. */
void rb_trim_levels(rb_levels *levels, double room);

static inline double rb_hinge_cost(const rb_hinge *hinge, double level)
{
    return hinge->slope * rb_max(hinge->kink - level, 0);
}

#endif
