/* A branch and bound whose cutoff is the last of the solutions wanted.
 *
 * Where the set has a family of boxes (box_search.h), a node has a box, and one call of the oracle bounds it.
 * Otherwise that call is under one scenario. A node that stays open is then taken apart in one of two ways:
 *
 * - Branch and cut goes on past each solution that it finds, and so lists them all.
 * - Lawler's partition takes the node's best solution, and puts every other pattern in a part by the first
 * variable at which it differs from that. A part is only fixings, so the type's own fast oracle solves it,
 * which a row that excludes a solution would not allow. */
#include "questions/ranking.h"

#include "methods/search/box_search.h"
#include "methods/subsolve.h"
#include "methods/theta.h"
#include "sets/dualized.h"

#include <string.h>

/* A box is split while its costs leave out more than this share of its gap, which is taken to be no wider
 * than the second share of its bound. */
static const double NARROW = 0.5, WIDEST_GAP = 0.01;
/* Branch and cut gives way to a split, or to the partition, after so many solutions that were of no use. */
enum { MOST_MISJUDGED = 40, REPEATS_PER_SOLUTION = 100 };

typedef struct {
    rb_node base;
    rb_parameter_box box;
    signed char *fixed;
    double relaxed_at; /* the cutoff then; NaN until it is relaxed */
    rb_split split;
    bool is_solved; /* x is its best solution, for its box's costs */
    rb_sparse x;
    int splits; /* of the box, since the last partition */
    bool lists; /* by branch and cut */
} node;

typedef struct {
    rb_mip_callbacks callbacks;
    rb_run run;
    const rb_problem *problem;
    rb_search_tree tree;
    rb_shortlist list;
    const rb_box_family *family; /* or NULL */
    double *costs, constant;
    double slack;            /* as in rb_ranking */
    bool has_other_integers; /* than those in which the solutions must differ */
    int misjudged, repeats;  /* in the branch and cut under way */
} search;

static bool is_closed(const search *s, const node *n)
{
    return n->base.bound >= s->list.cutoff - s->list.tolerance;
}

static void take_solution(search *s, node *n, rb_sparse x, bool is_best)
{
    rb_pool *pool =
        is_best && n->base.users ? rb_pool_of_node(&s->tree, &n->base) : rb_pool_open(s->tree.pool);
    x = rb_sparse_copy(pool, x);
    if (s->problem->type->arrange)
        s->problem->type->arrange(pool, s->problem, &x);
    rb_offer_to_shortlist(&s->list, x);
    n->is_solved = is_best && n->base.users;
    n->x = x;
    if (!n->is_solved)
        rb_pool_close(pool);
}

static rb_query query_for(search *s, const node *n)
{
    if (s->family)
        s->constant = s->family->costs(s->family, &n->box, n->fixed, s->costs);
    return (rb_query){s->costs, n->fixed, s->list.cutoff - s->constant, s->list.tolerance, .rough = true};
}

static void take_answer(search *s, node *n, rb_answer answer)
{
    n->base.bound = rb_max(n->base.bound, answer.bound + s->constant);
    n->split = answer.found && s->family ? s->family->split(s->tree.pool, s->family, &n->box, answer.x)
                                         : (rb_split){0};
    n->is_solved = false;
    if (answer.found && answer.is_integral && !is_closed(s, n))
        take_solution(s, n, answer.x, s->family);
    else if (answer.found && s->problem->algorithms->complete && !is_closed(s, n) &&
             (answer = s->problem->algorithms->complete(s->run.oracle, s->costs, answer.x)).found)
        take_solution(s, n, answer.x, false);
}

static void relax(search *s, node *n)
{
    const rb_query query = query_for(s, n);
    n->relaxed_at = s->list.cutoff;
    take_answer(s, n, rb_relax(&s->run, &query));
}

/* The whole robust problem, within the fixings of these variables, or of all. Gives its bound. */
static double search_within(search *s, node *n, const bool *only, const rb_sparse *start)
{
    rb_pool *scratch = rb_pool_open(s->tree.pool);
    const rb_model *model = &s->problem->model;
    double *values = rb_fixed_values(scratch, s->problem);
    /* Where a type has rivals, their being 0 holds the variable. */
    for (int j = 0; j < s->problem->variables; j++)
        if (n->fixed[j] && (!only || only[j]) && (n->fixed[j] == RB_AT_LOWER || !s->problem->type->rivals_of))
            values[j] = (n->fixed[j] == RB_AT_LOWER ? model->lower : model->upper)[j];
    const rb_problem part = rb_with_fixed(scratch, s->problem, values);
    rb_subsolve sub;
    rb_open_subsolve(scratch, &sub, &s->run, (rb_instance){&part, s->run.instance.set, s->run.instance.rows},
                     (rb_share){0});
    if (start)
        rb_offer(&sub.run, *start);
    rb_run_subsolve(&sub, start ? INFINITY : s->list.cutoff - s->list.tolerance);
    if (sub.run.incumbent.found)
        take_solution(s, n, sub.run.incumbent.x, true);
    const double bound = sub.run.dual.bound;
    rb_pool_close(scratch);
    return bound;
}

static void solve(search *s, node *n)
{
    if (s->family) {
        const rb_query query = query_for(s, n);
        take_answer(s, n, rb_optimize(&s->run, &query));
    } else {
        n->base.bound = rb_max(n->base.bound, search_within(s, n, NULL, NULL));
    }
}

static node *open_copy(search *s, const node *n)
{
    node *copy = rb_open_node(&s->tree, &n->base, sizeof(node));
    copy->fixed = RB_COPY(rb_pool_of_node(&s->tree, &copy->base), n->fixed, s->problem->variables);
    copy->is_solved = false;
    return copy;
}

/* Most parts close at once, and so never become nodes. */
static void try_part(search *s, const node *n, int j, int at, signed char *fixed)
{
    node part = {{n->base.bound}, n->box, memcpy(fixed, n->fixed, (size_t)s->problem->variables)};
    fixed[j] = (signed char)at;
    relax(s, &part);
    if (is_closed(s, &part))
        s->tree.leaf_bound = rb_min(s->tree.leaf_bound, part.base.bound);
    else
        open_copy(s, &part)->relaxed_at = NAN;
}

/* Tries the part in which variable j is not as in x, and keeps the node to the rest. */
static void split_off(search *s, node *n, int j, bool is_one, signed char *buffer)
{
    const rb_problem_type *type = s->problem->type;
    const rb_indices rivals =
        type->rivals_of ? type->rivals_of(s->tree.pool, s->problem, j) : (rb_indices){0};
    bool has_other_way = !type->rivals_of;
    for (int e = 0; e < rivals.count; e++)
        has_other_way |= n->fixed[rivals.index[e]] != RB_AT_LOWER;
    if (has_other_way)
        try_part(s, n, j, is_one ? RB_AT_LOWER : RB_AT_UPPER, buffer);
    n->fixed[j] = is_one ? RB_AT_UPPER : RB_AT_LOWER;
    for (int e = 0; e < rivals.count; e++)
        n->fixed[rivals.index[e]] = RB_AT_LOWER;
    rb_free(s->tree.pool, rivals.index);
}

/* The free variables to split on: x's own, and then those that could be added to it. Among each, the
 * likeliest to give a good solution come first, since those lower the cutoff. A type with rivals needs its
 * own order. */
static rb_keyed *order_of_splits(rb_pool *pool, const search *s, const node *n, bool takes_all, int *count,
                                 int *ones)
{
    const rb_problem_type *type = s->problem->type;
    rb_keyed *order = RB_NEW(pool, rb_keyed, s->problem->variables);
    const double *x = rb_dense_of(pool, n->x, s->problem->variables);
    *count = 0;
    for (int e = 0; e < n->x.count; e++)
        if (!n->fixed[n->x.index[e]] && (takes_all || s->list.differs[n->x.index[e]]))
            order[(*count)++] = (rb_keyed){type->rivals_of ? 0 : -s->costs[n->x.index[e]], n->x.index[e]};
    rb_sort(pool, order, *ones = *count);
    for (int j = 0; !(takes_all && (type->has_equal_sizes || type->rivals_of)) && j < s->problem->variables;
         j++)
        if (!n->fixed[j] && s->list.differs[j] && x[j] == 0)
            order[(*count)++] = (rb_keyed){s->costs[j], j};
    rb_sort(pool, order + *ones, *count - *ones);
    return order;
}

/* A lower cutoff lets the oracle fix more variables, each of which saves a part. */
static bool is_stale(const search *s, const node *n)
{
    return isnan(n->relaxed_at) || s->list.cutoff - n->base.bound < 0.7 * (n->relaxed_at - n->base.bound);
}

static rb_node_outcome split_box(search *s, node *n)
{
    n->splits++;
    n->relaxed_at = NAN;
    open_copy(s, n)->box.high[n->split.parameter] = n->split.at;
    open_copy(s, n)->box.low[n->split.parameter] = n->split.at;
    return RB_REPLACED;
}

/* The node has only x's pattern left. Where boxes are intervals, splitting them finds its best solution.
 * Otherwise one search does, which serves every box. */
static rb_node_outcome settle_pattern(search *s, node *n)
{
    const rb_sparse x = n->x;
    rb_listed *known = rb_listed_like(&s->list, x);
    double bound = rb_max(n->base.bound, known ? known->bound : -INFINITY);
    if (!known || bound < known->value - s->list.tolerance) {
        if (s->family && s->family->parameters == 1 && n->split.loss > 0)
            return split_box(s, n);
        const double searched = search_within(s, n, s->list.differs, known ? &known->x : NULL);
        bound = rb_max(bound, searched);
        if ((known = rb_listed_like(&s->list, x)))
            known->bound = searched;
    }
    n->base.bound = bound;
    if (!known)
        return RB_LEAF;
    s->slack = rb_max(s->slack, known->value - bound);
    return RB_REPLACED;
}

static rb_node_outcome partition(search *s, node *n)
{
    const int variables = s->problem->variables;
    const bool takes_all = s->problem->type->rivals_of || !memchr(s->list.differs, false, (size_t)variables);
    rb_pool *scratch = rb_pool_open(s->tree.pool);
    signed char *buffer = RB_NEW(scratch, signed char, variables);
    int count = 0, ones = 0, k = 0;
    query_for(s, n);
    const rb_keyed *order = order_of_splits(scratch, s, n, takes_all, &count, &ones);
    n->splits = 0;
    for (; k < count && !(k && is_stale(s, n)) && !rb_poll(s->run.limits); k++)
        split_off(s, n, order[k].item, k < ones, buffer);
    rb_pool_close(scratch);
    return k < count ? RB_STILL_OPEN : takes_all ? RB_REPLACED : settle_pattern(s, n);
}

/* An oracle that stops within its slack may fix a variable against its own answer. */
static bool keeps_fixings(rb_pool *pool, const search *s, const node *n)
{
    double *x = rb_dense_of(pool, n->x, s->problem->variables);
    bool keeps = true;
    for (int j = 0; j < s->problem->variables; j++)
        keeps &= !n->fixed[j] ||
                 x[j] == (n->fixed[j] == RB_AT_UPPER ? s->problem->model.upper : s->problem->model.lower)[j];
    rb_free(pool, x);
    return keeps;
}

/* Splitting never parts a solution from the ridge of a box on which it is best, so it has a limit. */
static bool wants_split(const search *s, const node *n)
{
    if (s->family->parameters == 1)
        return n->split.loss >
               NARROW * rb_min(s->list.cutoff - n->base.bound, WIDEST_GAP * fabs(n->base.bound));
    return n->split.loss > NARROW * (s->list.cutoff - n->base.bound) && n->splits < 4 * s->family->parameters;
}

static void update_callbacks(search *s)
{
    s->callbacks.cutoff = s->list.cutoff - s->constant;
    s->callbacks.slack = s->list.tolerance;
}

/* A solution that cannot join the list is a waste: its box is too wide, or its pattern has many solutions. */
static void on_solution(rb_mip_callbacks *callbacks, rb_sparse x)
{
    search *s = (search *)callbacks;
    node *n = (node *)s->tree.current;
    const bool is_repeat = rb_listed_like(&s->list, x);
    const double value = rb_offer_to_shortlist(&s->list, x);
    update_callbacks(s);
    const rb_split split =
        s->family && value > s->list.cutoff && rb_dot(x, s->costs) < callbacks->cutoff - callbacks->slack
            ? s->family->split(s->tree.pool, s->family, &n->box, x)
            : (rb_split){0};
    n->split = split.loss > 0 ? split : n->split;
    s->misjudged += split.loss > 0;
    s->repeats += is_repeat && s->has_other_integers;
    callbacks->give_up = s->misjudged > MOST_MISJUDGED || s->repeats > REPEATS_PER_SOLUTION * s->list.wanted;
}

static void on_point(rb_mip_callbacks *callbacks, rb_sparse x)
{
    search *s = (search *)callbacks;
    const rb_answer answer = s->problem->algorithms->complete(s->run.oracle, s->costs, x);
    if (answer.found)
        rb_offer_to_shortlist(&s->list, answer.x);
    update_callbacks(s);
}

static rb_node_outcome list_all(search *s, node *n)
{
    const rb_algorithms *algorithms = s->problem->algorithms;
    rb_pool *scratch = rb_pool_open(s->tree.pool);
    query_for(s, n);
    s->misjudged = s->repeats = 0;
    s->callbacks = (rb_mip_callbacks){.judged = &s->problem->model,
                                      .best = &s->list.best[0].x,
                                      .wants_one_per_leaf = true,
                                      .cut_pool = &s->run.oracle->cut_pool,
                                      .found = on_solution,
                                      .guide = algorithms->complete ? on_point : NULL};
    update_callbacks(s);
    const rb_model model =
        rb_tightest_model(scratch, s->run.oracle, &(rb_query){.fixed = n->fixed}, &s->callbacks.cuts);
    const rb_dualized whole =
        s->family ? (rb_dualized){model, s->costs} : rb_dualize(scratch, &model, s->run.instance.set, true);
    s->run.oracle->calls++;
    const double bound =
        s->constant + rb_mip_solve(scratch, s->run.limits, &whole.model, whole.costs, &s->callbacks);
    rb_pool_close(scratch);
    /* The bound leaves out the solutions that were found, which a further search of the node would meet
     * again. */
    if (!s->callbacks.give_up) {
        n->base.bound = rb_max(n->base.bound, bound);
        return RB_LEAF;
    }
    n->lists = s->misjudged > MOST_MISJUDGED;
    return n->lists ? split_box(s, n) : RB_STILL_OPEN;
}

static rb_node_outcome process(search *s, node *n)
{
    if (is_closed(s, n))
        return RB_LEAF;
    if (is_stale(s, n)) {
        const node before = *n;
        relax(s, n);
        if (before.is_solved && !n->is_solved) {
            n->is_solved = true;
            n->x = before.x;
        }
        return RB_STILL_OPEN;
    }
    if (s->family && wants_split(s, n))
        return split_box(s, n);
    if (n->lists)
        return list_all(s, n);
    if (n->is_solved && keeps_fixings(s->tree.pool, s, n))
        return partition(s, n);
    n->is_solved = false;
    solve(s, n);
    return n->is_solved && keeps_fixings(s->tree.pool, s, n) ? RB_STILL_OPEN : RB_LEAF;
}

static void open_root(search *s, const rb_result *result)
{
    const rb_set *set = s->run.instance.set;
    const rb_model *model = &s->problem->model;
    rb_pool *pool = s->tree.pool;
    const double bound = rb_sense(s->problem) * (result->best_bound - s->problem->offset);
    node root = {{bound}, .fixed = rb_initial_fixings(pool, s->problem), NAN};
    for (int j = 0; j < s->problem->variables; j++) {
        if (s->list.differs[j] && model->lower[j] == model->upper[j])
            root.fixed[j] = model->lower[j] > 0 ? RB_AT_UPPER : RB_AT_LOWER;
        s->has_other_integers |= model->integer[j] && !s->list.differs[j];
    }
    if (s->run.instance.rows->count)
        s->family = NULL;
    else if (!rb_theta_obstacle(pool, s->problem, set, RB_MOST_SEARCHED_ROWS))
        s->family = rb_theta_boxes(pool, set, &root.box);
    else if (rb_variance_search_applies(s->problem, set))
        s->family = rb_variance_intervals(pool, set, &root.box);
    const bool is_fast = s->problem->algorithms->is_integral || s->problem->algorithms->is_quick;
    root.lists = s->problem->type->has_rows && !s->problem->type->rivals_of &&
                 (s->family ? !is_fast || s->family->parameters > 1 : rb_has_linear_dual(&set->shape));
    s->costs = RB_NEW(pool, double, s->problem->variables);
    rb_costs_under(set, result->relaxation.scenario, s->costs);
    open_copy(s, &root);
}

bool rb_suits_ranking(const rb_inquiry *q, const bool *differs)
{
    const rb_problem *problem = &q->job.problem;
    const rb_model *model = &problem->model;
    if (!problem->type->has_rows || problem->type->rivals_of)
        return true;
    /* A fixing holds a variable at a bound. */
    for (int j = 0; j < problem->variables; j++)
        if (differs[j] &&
            (model->lower[j] != floor(model->lower[j]) || model->upper[j] != floor(model->upper[j])))
            return false;
    /* Only a whole solve gets a second opinion, and the help of HiGHS. */
    const bool needs_driver = rb_is_badly_scaled(model, problem->costs) || rb_hides_rays(model) ||
                              rb_hides_costs(model, &q->job.set) || q->result->engines & RB_HIGHS;
    return !q->job.parameters && !q->job.rows.count && !rb_has_logic(problem) &&
           !(q->limits.barred & RB_BUILTIN) && !(problem->algorithms->is_general && needs_driver);
}

rb_ranking rb_rank_solutions(rb_inquiry *q, const bool *differs)
{
    rb_pool *pool = q->scratch;
    const rb_options *asked = &q->asked->options;
    rb_oracle *oracle = rb_oracle_create(pool, &q->limits, &q->job.problem, rb_seed_of(asked));
    search s = {.run = rb_new_run(pool, rb_instance_of(&q->job), oracle),
                &q->job.problem,
                rb_new_search_tree(pool, RB_BEST_FIRST)};
    const rb_shortlist *list = &s.list;
    rb_offer(&s.run, q->result->solution);
    rb_sparse_assign(&s.run.incumbent.x, q->result->solution);
    s.list = rb_new_shortlist(&s.run, differs, (int)asked->solutions, asked->tie_break);
    open_root(&s, q->result);
    for (int proved = 0; rb_goes_on(q, (double)proved / list->wanted) && rb_next_node(&s.tree);) {
        rb_finish_node(&s.tree, process(&s, (node *)s.tree.current));
        while (proved < list->count && list->best[proved].value <= rb_bound_of_tree(&s.tree))
            proved++;
        if (rb_least_open_bound(&s.tree) >= list->cutoff - list->tolerance)
            break;
    }
    q->calls += oracle->calls;
    return (rb_ranking){list->count, list->best, rb_bound_of_tree(&s.tree), s.slack};
}
