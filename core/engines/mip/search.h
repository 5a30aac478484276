/* The state of one branch-and-cut search, over a presolved model. Costs and bounds here leave out the
 * fixed columns, whose cost is `constant`. */
#ifndef RB_SEARCH_H
#define RB_SEARCH_H

#include "base/rounding.h"
#include "engines/lp.h"
#include "engines/mip/domain.h"
#include "engines/mip/mip.h"
#include "engines/mip/presolve.h"

typedef struct {
    rb_pool *pool;
    rb_limits *limits;
    rb_mip_callbacks *callbacks;
    /* rb_mip_solve, for the heuristics that solve a sub-MIP. It is a pointer so that the files form no
     * cycle. */
    double (*solve_part)(rb_pool *, rb_limits *, const rb_model *, const double *costs, rb_mip_callbacks *);
    const rb_model *original, *judged;
    rb_presolved presolved;
    const rb_model *model;
    rb_lp *lp;
    rb_domain domain;
    int fixed_rows;      /* the relaxation's first rows, which are never dropped */
    rb_model resting;    /* the model's rows that the relaxation lacks for now */
    const double *costs; /* per original column */
    double constant;
    double cost_step; /* every solution's cost is a multiple of it; 0 if there is no such number */
    bool is_worth_cutting;
    bool is_pure;               /* no continuous columns are judged */
    double abandoned;           /* the least bound of the parts that were left unsearched */
    rb_pseudocost *pseudocosts; /* per original column, and then their mean */
    rb_cut_pool *cut_pool;
    struct rb_network *network; /* found on first use */
    long nodes, probing_pivots;
    long fractions;      /* summed over the nodes' points */
    int rows_after_drop; /* the relaxation's, when the tree last dropped its slack cuts */
    double started_at, root_work, heuristic_work, cutting_work; /* in units of limits->work */
    int neighbourhoods, fruitful; /* searched, and those that held a better solution */
    int spared;                   /* the columns that the next neighbourhood leaves free beyond its rule */
    bool has_shown;
    double *shown;        /* the last solution that the caller saw */
    rb_sparse point, row; /* buffers: over the original columns, and over the presolved ones */
} rb_search;

static const double RB_INTEGRALITY = 1e-6;
/* An integer column with more values than this is not searched one value at a time. */
static const double RB_WIDE_RANGE = 500;

static inline bool rb_is_fractional(const rb_search *search, int j)
{
    const double x = search->lp->x[j];
    return x != 0 && search->model->integer[j] && fabs(x - floor(x + 0.5)) > RB_INTEGRALITY &&
           fabs(x) < RB_ALL_INTEGERS;
}

static inline double rb_work_in_tree(const rb_search *search)
{
    return search->limits->work - search->started_at - search->root_work;
}

/* search.c */

/* Completes a search that has its presolved model. The cuts, over the original columns, may be NULL. */
void rb_set_up_search(rb_search *search, const double *costs, const rb_model *cuts);
/* Where most rows are slack at the root, the tree does without them until they are violated. */
void rb_rest_slack_rows(rb_search *search);
/* The same search for another thread, with the relaxation's rows and bounds as they are now. It starts with
 * no pseudocosts. */
rb_search rb_copy_of_search(rb_pool *pool, rb_limits *limits, const rb_search *search,
                            rb_mip_callbacks *callbacks);
/* The rows that its relaxation has gained, over the original columns. */
rb_model rb_cuts_of_search(rb_pool *pool, const rb_search *search);

/* node.c */

/* Polls the limits, and the caller's `give_up`. */
bool rb_search_must_stop(rb_search *search);
/* A node whose bound reaches the first of these holds no solution below the cutoff. One that reaches the
 * second is within the caller's slack, and may be pruned. */
double rb_cutoff_bound(const rb_search *search);
double rb_pruning_bound(const rb_search *search);
/* Records that a node with this bound is left unsearched, which caps the bound that the search returns. */
void rb_abandon(rb_search *search, double bound);
bool rb_has_fractions(const rb_search *search);
int rb_count_fractions(const rb_search *search);
/* Adds a row over the original columns to the relaxation, which must have room for it. */
void rb_add_original_row(rb_search *search, rb_sparse row, double lower, double upper);
/* Solves the relaxation, and adds lazy rows and the caller's cuts: for so many rounds while its point is
 * fractional, and for as long as there are any once it is integral. */
rb_lp_status rb_solve_node(rb_search *search, int fractional_rounds);
/* Rounds the relaxation's point. If that gives a solution, passes it to the caller and returns true. */
bool rb_try_point(rb_search *search);
/* Finishes a node in which every integer column is fixed. */
void rb_settle_leaf(rb_search *search, double bound);
void rb_guide_caller(rb_search *search);
/* Reduced-cost fixing, from a relaxation with this bound and these reduced costs that was solved within
 * `lower` and `upper`. False if some range becomes empty. */
bool rb_fix_by_reduced_costs(rb_search *search, double bound, const double *reduced, const double *lower,
                             const double *upper);

/* branching.c */
typedef struct {
    int column;      /* -1: nothing to branch on */
    double value;    /* fractional; the children lie on either side */
    double bound[2]; /* of the lower and the upper child */
    bool up_first;
    bool informative; /* the children's gains say something of the column's pseudocosts */
} rb_branching;
rb_branching rb_choose_branching(rb_search *search, double bound);
void rb_learn_pseudocost(rb_search *search, int column, bool up, double distance, double gain);

/* cuts.c: each strengthens a relaxation that has been solved, and gives its last status. A node's cuts hold
 * within the root's bounds, and so in the whole tree. */
rb_lp_status rb_cut_root(rb_search *search, int most_rounds);
rb_lp_status rb_cut_node(rb_search *search, const double *root_lower, const double *root_upper);
/* The share of the gap above this bound that a gain closes. Until there is a good solution, that is a guess.
 */
double rb_share_of_gap(const rb_search *search, double bound, double gain);
/* Heuristics. Each starts from the current relaxation, stops after so much work, and leaves the domain and
 * the basis as they were. */
void rb_dive(rb_search *search, double work);
void rb_search_neighbourhood(rb_search *search, bool around_best, double work);
/* heuristics.c: runs those that are due. */
void rb_run_root_heuristics(rb_search *search, double bound);
void rb_run_tree_heuristics(rb_search *search);

#endif
