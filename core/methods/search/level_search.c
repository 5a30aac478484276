/* Branch and bound on the levels of nested budgets (nesting.h). There are too many parameters to bound
 * their boxes one by one, so we use Lagrangian decomposition. The oracle solves the problem with a
 * multiplier added to each variable's cost. A second subproblem (levels.c) chooses levels and variables
 * with those multipliers subtracted. Barahona and Anbil's volume algorithm moves the multipliers until the
 * two agree. */
#include "engines/volume.h"
#include "methods/search/nesting.h"

#include <math.h>
#include <string.h>

/* Set on the benchmark's jobs with regions. Longer steps, and more weight for the newest answer in their
 * direction, are quicker at first, and settle less closely. */
static const rb_step_rule STEP_RULE = {0.3, {1, 1.2}, 4};
static const double NEWEST_SHARE = 0.1;
/* A round of steps that closes less than this share of the gap is worth less than a split. */
static const double WORTHWHILE = 0.15;
/* Steps in a round. More give a better bound, for more calls. */
enum { RELAXED_ROUND = 15, EXACT_ROUND = 5 };
/* In the first nodes even a solution that looks no better is priced: its own levels may be better. */
enum { EAGER_NODES = 30 };

typedef struct {
    rb_node base;
    rb_interval *box;
    signed char *fixed;
    double *multipliers; /* per hinge */
} node;

typedef struct {
    rb_tree_search base;
    rb_nesting nesting;
    double *costs, *x;
} search;

/* The state of the volume algorithm at one node. */
typedef struct {
    rb_levels levels;
    rb_volume volume;              /* with a multiplier for each open hinge */
    double mean[RB_MOST_NESTED];   /* of the recent levels, */
    double spread[RB_MOST_NESTED]; /* and their mean distance from it */
} ascent;

static const rb_hinge *open_hinge(const ascent *a, int k)
{
    return &a->levels.nesting->hinges[a->levels.open[k]];
}

/* A multiplier need only range over what its hinge can cost within the box. */
static void start_ascent(ascent *a, const node *n)
{
    rb_volume *v = &a->volume;
    *v = rb_new_volume(n->base.pool, a->levels.open_count, STEP_RULE);
    for (int k = 0; k < v->size; k++) {
        const rb_hinge *hinge = open_hinge(a, k);
        v->lower[k] = rb_hinge_cost(hinge, n->box[hinge->budget].high);
        v->upper[k] = rb_hinge_cost(hinge, n->box[hinge->budget].low);
        v->best[k] = rb_min(rb_max(n->multipliers[a->levels.open[k]], v->lower[k]), v->upper[k]);
    }
}

/* Asks the oracle under these multipliers. Gives the node's bound in the answer. */
static rb_answer ask(search *s, ascent *a, const double *multipliers, signed char *fixed, bool exactly,
                     bool fixes)
{
    rb_run *run = s->base.run;
    const double refunded = rb_best_levels(&a->levels, multipliers);
    for (int k = 0; k < a->levels.open_count; k++) {
        const int j = open_hinge(a, k)->variable;
        s->costs[j] = s->nesting.base[j] + multipliers[k];
    }
    const rb_query query = {.costs = s->costs,
                            .fixed = fixed,
                            .cutoff = exactly || fixes ? run->incumbent.value - refunded : INFINITY,
                            .slack = exactly ? 0.5 * rb_gap_tolerance(run) : 0};
    rb_answer answer = exactly ? rb_optimize(run, &query) : rb_relax(run, &query);
    answer.bound += refunded;
    run->limits->work += 30.0 * run->instance.problem->variables;
    return answer;
}

/* The subgradient is the disagreement between x and the budgets' choice. */
static void compare(search *s, ascent *a, rb_sparse x, double share)
{
    rb_add_scaled(s->x, 1, x);
    for (int k = 0; k < a->levels.open_count; k++) {
        const rb_hinge *hinge = open_hinge(a, k);
        const double cost = rb_hinge_cost(hinge, a->levels.level[hinge->budget]), own = s->x[hinge->variable];
        const double margin = 1e-12 * hinge->slope * hinge->kink;
        const double trial = a->volume.trial[k];
        a->volume.subgradient[k] = cost < trial - margin ? own - 1 : cost > trial + margin ? own : 0;
    }
    for (int e = 0; e < x.count; e++)
        s->x[x.index[e]] = 0;
    for (int v = 0; v < s->nesting.budgets; v++) {
        a->mean[v] += share * (a->levels.level[v] - a->mean[v]);
        a->spread[v] += share * (fabs(a->levels.level[v] - a->mean[v]) - a->spread[v]);
    }
}

static void ascend(search *s, ascent *a, node *n, int steps, bool exactly)
{
    rb_run *run = s->base.run;
    rb_volume *v = &a->volume;
    double checkpoint = -INFINITY;
    v->rule = STEP_RULE;
    rb_volume_restart(v);
    for (int done = 0; !rb_poll(run->limits); done++) {
        const rb_answer answer = ask(s, a, v->trial, n->fixed, exactly, false);
        const double share = answer.found ? rb_max(1.0 / (1 + done), NEWEST_SHARE) : 0;
        if (answer.found)
            compare(s, a, answer.x, share);
        rb_volume_learn(v, answer.bound, share);
        if (exactly && answer.found && done % steps == 0)
            rb_offer(run, answer.x);
        const double gap = run->incumbent.value - rb_gap_tolerance(run) - v->bound;
        if (done % steps == 0 && v->bound - checkpoint < WORTHWHILE * gap)
            break;
        checkpoint = done % steps == 0 ? v->bound : checkpoint;
        if (!answer.found || gap <= 0 || !rb_volume_step(v, run->incumbent.value - v->bound))
            break;
    }
    n->base.bound = rb_max(n->base.bound, v->bound);
}

/* The best solution at these levels, which gives its bound too. */
static double try_levels(search *s, const double *levels, signed char *fixed, bool only_if_better)
{
    rb_run *run = s->base.run;
    double *costs = RB_COPY(s->base.tree.pool, s->nesting.base, run->instance.problem->variables),
           constant = 0;
    for (int k = 0; k < s->nesting.count; k++) {
        const rb_hinge *hinge = &s->nesting.hinges[k];
        costs[hinge->variable] += rb_hinge_cost(hinge, levels[hinge->budget]);
    }
    for (int v = 0; v < s->nesting.budgets; v++)
        constant += s->nesting.price[v] * levels[v];
    const rb_query query = {.costs = costs,
                            .fixed = fixed,
                            .cutoff = only_if_better ? run->incumbent.value - constant : INFINITY,
                            .slack = 0.5 * rb_gap_tolerance(run)};
    const rb_answer answer = rb_optimize(run, &query);
    if (answer.found)
        rb_offer(run, answer.x);
    rb_free(s->base.tree.pool, costs);
    return answer.bound + constant;
}

static void open_child(search *s, const node *parent, int v, rb_interval range)
{
    node *child = rb_open_node(&s->base.tree, &parent->base, sizeof(node));
    rb_pool *pool = rb_pool_of_node(&s->base.tree, &child->base);
    child->box = RB_COPY(pool, parent->box, s->nesting.budgets);
    child->box[v] = range;
    child->fixed = RB_COPY(pool, parent->fixed, s->base.run->instance.problem->variables);
    child->multipliers = RB_COPY(pool, parent->multipliers, s->nesting.count);
}

/* Splits the level that swings most, with the inner ones that it holds up, near its mean. False if every
 * level is settled. */
static bool split(search *s, const node *n, const ascent *a)
{
    int best = -1;
    double most = -1, inner[RB_MOST_NESTED] = {0};
    for (int v = s->nesting.budgets - 1; v >= 0; v--) {
        const double width = n->box[v].high - n->box[v].low;
        const double merit = a->spread[v] + 0.25 * inner[v] + 1e-6 * width;
        const int parent = s->nesting.parent[v];
        if (parent >= 0)
            inner[parent] +=
                a->mean[v] - a->mean[parent] < 0.2 * (n->box[parent].high - n->box[parent].low) ? merit : 0;
        if (width > 0 && merit > most) {
            most = merit;
            best = v;
        }
    }
    if (best < 0)
        return false;
    const rb_interval range = n->box[best];
    const double inset = 0.2 * (range.high - range.low);
    const double at = rb_min(rb_min(rb_max(a->mean[best], range.low + inset), range.high - inset),
                             nextafter(range.high, 0));
    open_child(s, n, best, (rb_interval){range.low, at});
    open_child(s, n, best, (rb_interval){nextafter(at, INFINITY), range.high});
    return true;
}

static rb_node_outcome process(rb_tree_search *context, rb_node *base)
{
    search *s = (search *)context;
    node *n = (node *)base;
    rb_run *run = s->base.run;
    ascent a = {0};
    if (!rb_prepare_levels(n->base.pool, &s->nesting, n->box, n->fixed, &a.levels))
        return RB_REPLACED;
    start_ascent(&a, n);
    memcpy(s->costs, s->nesting.base, (size_t)run->instance.problem->variables * sizeof(double));
    ascend(s, &a, n, RELAXED_ROUND, false);
    if (!rb_closes(run, n->base.bound) && !run->instance.problem->algorithms->is_integral)
        ascend(s, &a, n, EXACT_ROUND, true);
    if (!rb_closes(run, n->base.bound) && !rb_poll(run->limits)) {
        try_levels(s, a.mean, n->fixed, s->base.tree.opened > EAGER_NODES);
        const double relaxed = ask(s, &a, a.volume.best, n->fixed, false, true).bound;
        n->base.bound = rb_max(n->base.bound, relaxed);
        if (!rb_closes(run, n->base.bound))
            rb_trim_levels(&a.levels,
                           run->incumbent.value + run->incumbent.noise - rb_max(relaxed, a.volume.bound));
    }
    for (int k = 0; k < a.levels.open_count; k++)
        n->multipliers[a.levels.open[k]] = a.volume.best[k];
    if (!rb_closes(run, n->base.bound) && !rb_poll(run->limits)) {
        if (split(s, n, &a))
            return RB_REPLACED;
        n->base.bound = rb_max(n->base.bound, try_levels(s, a.levels.level, n->fixed, true));
    }
    return RB_LEAF;
}

static void copy_node(rb_tree_search *s, const rb_node *n)
{
    open_child((search *)s, (const node *)n, 0, ((const node *)n)->box[0]);
}

static rb_tree_search *copy_search(const rb_tree_search *original, rb_run *run);

static search new_search(rb_run *run, rb_nesting nesting)
{
    const int n = run->instance.problem->variables;
    const rb_search_tree tree = rb_new_search_tree(run->pool, RB_BEST_FIRST);
    return (search){{run, tree, process, copy_search, copy_node},
                    nesting,
                    RB_NEW(tree.pool, double, n),
                    RB_NEW(tree.pool, double, n)};
}

static rb_tree_search *copy_search(const rb_tree_search *original, rb_run *run)
{
    const search copy = new_search(run, ((const search *)original)->nesting);
    return RB_COPY(run->pool, &copy, 1);
}

bool rb_level_search(rb_run *run)
{
    search s = new_search(run, (rb_nesting){0});
    rb_pool *pool = s.base.tree.pool;
    const bool applies = rb_find_nesting(pool, run->instance.set, &s.nesting);
    if (applies) {
        rb_interval box[RB_MOST_NESTED];
        for (int v = 0; v < s.nesting.budgets; v++)
            box[v] = (rb_interval){0, INFINITY};
        const node root = {{.bound = -INFINITY},
                           box,
                           rb_initial_fixings(pool, run->instance.problem),
                           RB_NEW(pool, double, s.nesting.count)};
        run->method.name = "level_search";
        const double unhindered = try_levels(&s, (double[RB_MOST_NESTED]){0}, root.fixed, false);
        if (run->incumbent.found)
            open_child(&s, &root, 0, box[0]);
        else if (unhindered == INFINITY)
            rb_raise_bound(run, INFINITY);
    }
    if (s.base.tree.opened && !rb_is_settled(run))
        rb_search_to_gap(&s.base);
    rb_pool_close(pool);
    return applies;
}
