#include "methods/search/box_search.h"

#include "methods/run_callbacks.h"
#include "methods/theta.h"
#include "sets/cliques.h"
#include "sets/dualized.h"

#include <math.h>
#include <string.h>

/* A box is solved exactly once its costs leave out no more than this share of its gap. A gap beyond the
 * second share of the bound more likely shows a poor best solution than a weak relaxation. Checked on
 * cover-budget, as is PATIENCE. */
static const double NARROW = 0.25, WIDEST_GAP = 0.05;
/* The first share for a range that one model takes whole; set on the MIPLIB models with fixed charges. */
static const double NARROW_RANGE = 0.6;
/* An exact solve gives way to a split after this many solutions that its costs misjudge. More end a few boxes
 * unsplit, and waste time in the others. */
enum { PATIENCE = 4 };
/* Work: for the first exact solve that is rationed, and for the first local search, per entry of the model.
 * More finds good solutions sooner, and delays jobs that need none of it. Set on the covers, and with side
 * rows on side.cover. */
static const double FIRST_RATION = 2e8, FIRST_POLISH = 50, FIRST_POLISH_WITH_ROWS = 2000;
/* Of a ration that was used up. Slow growth suits the large covers, where only local search gets anywhere;
 * the work of each solve that it cuts short is lost. With side rows the solves find the solutions too. */
static const double GROWTH = 1.5, FAST_GROWTH = 20;
/* Once the exact solves have taken this much work, each is told which solutions belong to its range of θ.
 * That costs an easy solve about as much as it saves, and makes hard ones 2 to 4 times as fast. Set on
 * side.cover and milp-budget. */
static const double HARD = 1e8;
/* Before an exact solve pauses for another box, it does this much work, and this share of all so far. */
static const double LEAST_STRETCH = 2e7, STRETCH = 0.1;

typedef struct exact_solve exact_solve;

typedef struct {
    rb_node base;
    rb_parameter_box box;
    signed char *fixed;
    bool relaxed, is_cut;
    double relaxed_at; /* the best value then */
    rb_split split;
    bool is_integral;
    int splits_since_enumeration; /* splits since its solutions were last listed */
    int failures;                 /* exact solves given up, here and above */
    exact_solve *paused;
} node;

typedef struct {
    rb_tree_search base;
    const rb_box_family *family;
    double *costs, constant;
    bool is_mixed; /* the problem has continuous variables */
    double solving_work;
    double ration;       /* of work, for one exact solve of a problem that has a local search */
    double polished_for; /* the ration at the last local search */
    rb_pseudocost *pseudocosts;
} search;

struct exact_solve {
    rb_run_callbacks link;
    search *s;
    rb_pool *pool;
    int patience;
    rb_sparse misjudged; /* the last solution that the box's costs made look better than it is */
    rb_mip *mip;         /* if it can pause */
    int columns;
    double may_pause_at; /* in work */
};

static rb_query query_for(search *s, const node *n)
{
    s->constant = s->family->costs(s->family, &n->box, n->fixed, s->costs);
    return (rb_query){.costs = s->costs,
                      .fixed = n->fixed,
                      .cutoff = s->base.run->incumbent.value - s->constant,
                      .slack = rb_gap_tolerance(s->base.run),
                      .rough = true};
}

static void relax(search *s, node *n, bool wants_cuts)
{
    rb_run *run = s->base.run;
    rb_query query = query_for(s, n);
    query.wants_cuts = wants_cuts;
    n->relaxed_at = run->incumbent.value;
    const rb_answer answer = rb_relax(run, &query);
    run->dual.unbounded |= answer.unbounded;
    n->relaxed = true;
    n->is_cut |= wants_cuts;
    n->base.bound = rb_max(n->base.bound, answer.bound + s->constant);
    n->is_integral = answer.found && answer.is_integral;
    n->split = (rb_split){0};
    if (!answer.found)
        return;
    n->split = s->family->split(s->base.tree.pool, s->family, &n->box, answer.x);
    rb_offer_answer(run, s->costs, answer);
}

static void on_solution(rb_mip_callbacks *callbacks, rb_sparse x)
{
    exact_solve *e = (exact_solve *)callbacks;
    const search *s = e->s;
    node *current = (node *)s->base.tree.current;
    rb_offer_found(callbacks, x);
    if (rb_dot(x, e->link.costs) >= callbacks->cutoff - callbacks->slack || rb_sparse_equal(x, e->misjudged))
        return;
    rb_sparse_assign(&e->misjudged, x);
    const rb_split split = s->family->split(s->base.tree.pool, s->family, &current->box, x);
    if (split.loss > 0) {
        current->split = split;
        callbacks->give_up = --e->patience < 0;
    }
}

/* A solve gives way to a box whose bound it has passed. */
static void on_bound(rb_mip_callbacks *callbacks, double bound)
{
    exact_solve *e = (exact_solve *)callbacks;
    const search *s = e->s;
    const double work = s->base.run->limits->work;
    rb_update_cutoff(callbacks);
    bound = rb_max(s->base.tree.current->bound, bound + e->link.constant);
    rb_publish_bound(s->base.run, &s->base.tree, bound);
    callbacks->pauses |= e->mip && work >= e->may_pause_at && bound > rb_least_open_bound(&s->base.tree);
}

/* With several parameters, splitting never separates a solution from the ridge that it is best on. */
static bool wants_enumeration(const search *s, const node *n)
{
    const rb_problem *problem = s->base.run->instance.problem;
    const int parameters = s->family->parameters;
    if (parameters < 2 || !(problem->type->has_rows || problem->obeys_fixings))
        return false;
    int open = 0;
    for (int j = 0; j < problem->variables; j++)
        open += n->fixed[j] != RB_AT_LOWER;
    const bool are_few = open <= 2 * s->base.run->incumbent.x.count + 20;
    return n->splits_since_enumeration >= (!are_few                        ? 12
                                           : n->is_integral || n->failures ? 1
                                                                           : 2) *
                                              parameters;
}

/* The range's model has continuous columns. Where the problem has none, that costs the search its rounding of
 * bounds, so the box's own costs get the first try. */
static bool solves_whole_range(const search *s, const node *n)
{
    return s->family->is_range_of_theta && s->base.run->instance.problem->algorithms->is_branch_and_cut &&
           (n->failures || s->is_mixed);
}

/* NULL where there are none, or they would not pay. */
static const rb_model *implied_rows(rb_pool *pool, const search *s, const node *n)
{
    if (!s->family->is_range_of_theta || s->solving_work < HARD)
        return NULL;
    return rb_rows_for_range(pool, s->base.run->instance.set, n->box.low[0], n->box.high[0]);
}

static exact_solve *new_solve(search *s, node *n, const double *costs, double constant)
{
    rb_pool *pool = rb_pool_open(rb_pool_of_node(&s->base.tree, &n->base));
    const int variables = s->base.run->instance.problem->variables, parameters = s->family->parameters;
    exact_solve *e = RB_NEW(pool, exact_solve, 1);
    /* The alternative to patience is to halve the box in every parameter. */
    *e = (exact_solve){
        rb_callbacks_for(s->base.run, costs ? RB_COPY(pool, costs, variables) : NULL, constant),
        s,
        pool,
        PATIENCE << ((n->failures < 20 ? n->failures / 2 : 10) + (parameters > 1 ? parameters - 1 : 0)),
        rb_sparse_new(pool, variables),
        .columns = variables};
    e->misjudged.count = -1;
    e->link.mip.found = costs ? on_solution : rb_offer_found;
    e->link.mip.bounded = on_bound;
    e->link.mip.pseudocosts = s->pseudocosts;
    n->split = (rb_split){0};
    return e;
}

/* Where each call of the oracle pays for a root of its own, one dualized model for a narrow range of θ costs
 * less than a call for each θ in it. */
static exact_solve *open_branch_and_cut(search *s, node *n)
{
    rb_run *run = s->base.run;
    rb_query query = query_for(s, n);
    const bool takes_range = solves_whole_range(s, n);
    exact_solve *e = new_solve(s, n, takes_range ? NULL : s->costs, s->constant);
    rb_mip_callbacks *callbacks = &e->link.mip;
    query.implied = implied_rows(e->pool, s, n);
    rb_dualized *whole = RB_NEW(e->pool, rb_dualized, 1);
    whole->model = rb_tightest_model(e->pool, run->oracle, &query, &callbacks->cuts);
    if (takes_range) {
        const rb_set narrow =
            rb_set_for_range(e->pool, run->instance.set, n->box.low[0], n->box.high[0], &e->link.constant);
        const rb_set merged = rb_set_with_cliques_merged(e->pool, &narrow, &whole->model);
        *whole = rb_dualize(e->pool, &whole->model, &merged, true);
        callbacks->judged = &run->instance.problem->model;
        callbacks->pseudocosts = RB_NEW(e->pool, rb_pseudocost, whole->model.columns + 1);
    }
    e->columns = whole->model.columns;
    e->mip = rb_open_mip(e->pool, run->limits, &whole->model, takes_range ? whole->costs : e->link.costs,
                         callbacks);
    run->oracle->calls++;
    return e;
}

/* Those of the problem's variables, and the mean. */
static void copy_pseudocosts(const search *s, rb_pseudocost *to, int to_mean, const rb_pseudocost *from,
                             int mean)
{
    memmove(to, from, (size_t)s->base.run->instance.problem->variables * sizeof *to);
    to[to_mean] = from[mean];
}

static void solve_by_branch_and_cut(search *s, node *n)
{
    rb_run *run = s->base.run;
    const int variables = run->instance.problem->variables;
    exact_solve *e = n->paused ? n->paused : open_branch_and_cut(s, n);
    rb_mip_callbacks *callbacks = &e->link.mip;
    e->may_pause_at = run->limits->work + rb_max(LEAST_STRETCH, STRETCH * s->solving_work);
    rb_update_cutoff(callbacks);
    copy_pseudocosts(s, callbacks->pseudocosts, e->columns, s->pseudocosts, variables);
    double bound = 0;
    n->paused = rb_resume_mip(e->mip, &bound) ? NULL : e;
    copy_pseudocosts(s, s->pseudocosts, variables, callbacks->pseudocosts, e->columns);
    n->base.bound = rb_max(n->base.bound, bound + e->link.constant);
    run->dual.unbounded |= callbacks->unbounded;
    if (!n->paused) {
        n->failures++;
        rb_pool_close(e->pool);
    }
}

/* Afterwards the node is closed or paused, or its split is one that tightens it, if there is any. */
static void solve(search *s, node *n)
{
    rb_run *run = s->base.run;
    const bool lists = !n->paused && wants_enumeration(s, n);
    if (!lists && run->instance.problem->algorithms->is_branch_and_cut) {
        solve_by_branch_and_cut(s, n);
        return;
    }
    rb_query query = query_for(s, n);
    exact_solve *e = new_solve(s, n, s->costs, s->constant);
    query.callbacks = &e->link.mip;
    query.implied = implied_rows(e->pool, s, n);
    const rb_answer answer =
        lists ? (rb_answer){.bound = rb_enumerate_solutions(run, s->costs, n->fixed, query.callbacks)}
              : rb_optimize(run, &query);
    run->dual.unbounded |= answer.unbounded;
    if (answer.found)
        on_solution(query.callbacks, answer.x);
    rb_pool_close(e->pool);
    n->base.bound = rb_max(n->base.bound, answer.bound + s->constant);
    /* The oracle's slack and what the box leaves out may each be within the gap, and their sum not. */
    if (answer.found && n->split.loss == 0)
        n->split = s->family->split(s->base.tree.pool, s->family, &n->box, answer.x);
    n->failures++;
    n->splits_since_enumeration =
        lists ? n->splits_since_enumeration - s->family->parameters : n->splits_since_enumeration;
}

static bool wants_solving(const search *s, const node *n)
{
    const double gap = rb_min(s->base.run->incumbent.value - n->base.bound,
                              WIDEST_GAP * fabs(n->base.bound) * (1 + n->failures));
    const bool is_last_resort = n->split.loss == 0 && s->base.run->instance.problem->oracle_ratio == 1;
    return is_last_resort || wants_enumeration(s, n) ||
           (!n->is_integral &&
            n->split.loss <= (s->is_mixed && solves_whole_range(s, n) ? NARROW_RANGE : NARROW) * gap);
}

/* An approximate oracle's bounds stay a factor short, so its boxes close once they prove that factor. */
static bool is_closed(const search *s, const node *n)
{
    return rb_proves_oracle_ratio(s->base.run, n->base.bound);
}

/* Local search under the costs at a random point of the box, which leave nothing out. */
static void polish(search *s, const node *n, double work)
{
    rb_run *run = s->base.run;
    rb_parameter_box point = n->box;
    for (int i = 0; i < s->family->parameters; i++)
        point.low[i] = point.high[i] =
            n->box.low[i] + (n->box.high[i] - n->box.low[i]) * rb_uniform(&run->oracle->random);
    s->family->costs(s->family, &point, NULL, s->costs);
    rb_offer_answer(
        run, s->costs,
        run->instance.problem->algorithms->improve(run->oracle, s->costs, run->incumbent.x, work));
}

static double polishing_work(const search *s)
{
    const rb_problem *problem = s->base.run->instance.problem;
    if (s->polished_for == 0)
        return (problem->algorithms->is_general ? FIRST_POLISH_WITH_ROWS : FIRST_POLISH) *
               problem->model.by_row.entries;
    return problem->algorithms->is_general ? s->polished_for : 2 * s->ration;
}

/* Where a proof may be out of reach, local search and exact solves take turns, in growing rations. False if
 * the solve used its ration up. */
static bool solve_in_rations(search *s, node *n)
{
    rb_run *run = s->base.run;
    rb_limits *limits = run->limits;
    const bool is_rationed = run->instance.problem->algorithms->improve && run->incumbent.found && !n->paused;
    if (is_rationed && s->polished_for < s->ration) {
        relax(s, n, false);
        polish(s, n, polishing_work(s));
        s->polished_for = s->ration;
    }
    if (run->incumbent.value < n->relaxed_at && !n->paused)
        relax(s, n, false);
    if (is_closed(s, n))
        return true;
    limits->work_limit = is_rationed ? limits->work + s->ration : 0;
    const double before = limits->work;
    solve(s, n);
    s->solving_work += limits->work - before;
    const bool finished = !is_rationed || limits->work <= limits->work_limit;
    limits->work_limit = 0;
    s->ration *= finished ? 1 : run->instance.problem->algorithms->is_general ? FAST_GROWTH : GROWTH;
    return finished;
}

/* Cuts that one box shares with none are left to its exact solve. */
static bool may_cut(const search *s)
{
    const rb_oracle *oracle = s->base.run->oracle;
    return oracle->cutter || (oracle->problem->algorithms->is_branch_and_cut && !oracle->has_tried_cuts &&
                              s->base.tree.heap.count);
}

static node *open_copy(search *s, const node *n)
{
    node *copy = rb_open_node(&s->base.tree, &n->base, sizeof(node));
    copy->fixed = RB_COPY(rb_pool_of_node(&s->base.tree, &copy->base), n->fixed,
                          s->base.run->instance.problem->variables);
    copy->relaxed = copy->is_cut = false;
    return copy;
}

static rb_node_outcome process(rb_tree_search *context, rb_node *base)
{
    search *s = (search *)context;
    node *n = (node *)base;
    if (is_closed(s, n))
        return RB_LEAF;
    const bool is_due = n->paused || (n->relaxed && wants_solving(s, n));
    if (!n->relaxed || (is_due && !n->paused && !n->is_cut && may_cut(s))) {
        relax(s, n, n->relaxed);
        return RB_STILL_OPEN;
    }
    const rb_split by_relaxation = n->split;
    if (is_due && !solve_in_rations(s, n) && n->split.loss == 0) {
        n->split = by_relaxation;
        if (n->split.loss <= 0.02 * (s->base.run->incumbent.value - base->bound))
            return RB_STILL_OPEN;
    }
    if (n->paused && !is_closed(s, n))
        return RB_STILL_OPEN;
    if (is_closed(s, n) || n->split.loss == 0)
        return RB_LEAF;
    n->splits_since_enumeration++;
    open_copy(s, n)->box.high[n->split.parameter] = n->split.at;
    open_copy(s, n)->box.low[n->split.parameter] = n->split.at;
    return RB_REPLACED;
}

static void narrow_to_open_region(const void *context, rb_open_region *region)
{
    const search *s = context;
    const rb_search_tree *tree = &s->base.tree;
    if (!tree->current && !rb_count_open_nodes(tree))
        return;
    const node *first = (node *)(tree->current ? tree->current : rb_open_node_at(tree, 0));
    const int variables = s->base.run->instance.problem->variables;
    memcpy(region->fixed, first->fixed, (size_t)variables);
    region->has_range = s->family->is_range_of_theta;
    region->low = first->box.low[0];
    region->high = first->box.high[0];
    region->elsewhere = rb_min(tree->leaf_bound, s->base.run->incumbent.value);
    for (int k = 0; k < rb_count_open_nodes(tree); k++) {
        const node *n = (node *)rb_open_node_at(tree, k);
        if (is_closed(s, n)) {
            region->elsewhere = rb_min(region->elsewhere, n->base.bound);
            continue;
        }
        region->low = rb_min(region->low, n->box.low[0]);
        region->high = rb_max(region->high, n->box.high[0]);
        for (int j = 0; j < variables; j++)
            region->fixed[j] = region->fixed[j] == n->fixed[j] ? n->fixed[j] : RB_FREE;
    }
}

static void copy_node(rb_tree_search *s, const rb_node *base)
{
    const node *n = (const node *)base;
    node *copy = open_copy((search *)s, n);
    copy->relaxed = n->relaxed;
    copy->is_cut = n->is_cut;
}

static rb_tree_search *copy_search(const rb_tree_search *original, rb_run *run);

/* Branch and cut shares its own trees among threads, and its paused solves cannot move. */
static search new_search(rb_run *run, const rb_box_family *family)
{
    const rb_problem *problem = run->instance.problem;
    const rb_search_tree tree = rb_new_search_tree(run->pool, RB_BEST_FIRST);
    return (search){{run, tree, process, problem->algorithms->is_general ? NULL : copy_search, copy_node},
                    family,
                    RB_COPY(tree.pool, run->instance.set->map.base, problem->variables),
                    .is_mixed = rb_has_continuous(&problem->model),
                    .ration = FIRST_RATION,
                    .pseudocosts = RB_NEW(tree.pool, rb_pseudocost, problem->variables + 1)};
}

static rb_tree_search *copy_search(const rb_tree_search *original, rb_run *run)
{
    const search *s = (const search *)original;
    search copy = new_search(run, s->family);
    copy.solving_work = s->solving_work;
    copy.ration = s->ration;
    return RB_COPY(run->pool, &copy, 1);
}

void rb_search_boxes(rb_run *run, const rb_box_family *family, rb_parameter_box first)
{
    search s = new_search(run, family);
    open_copy(&s, &(node){{.bound = run->dual.bound},
                          first,
                          rb_initial_fixings(s.base.tree.pool, run->instance.problem)});
    run->active = (rb_active_search){&s, narrow_to_open_region};
    rb_search_to_gap(&s.base);
    run->active.search = NULL;
    rb_pool_close(s.base.tree.pool);
}
