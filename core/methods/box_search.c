#include "methods/box_search.h"

#include "base/order.h"

#include <math.h>
#include <stdlib.h>

/* A box is solved exactly once its costs leave out no more than this share of its gap. */
static double NARROW = 0.25;
static int PATIENCE = 3;
/* With several parameters, splitting never separates a solution from the ridge that it is best on. */
enum { STREAK_TO_LIST = 4 };

typedef struct {
    rb_parameter_box box;
    signed char *fixed;
    double bound;
    bool relaxed;
    double relaxed_at; /* the best value then */
    rb_split split;
    bool whole;
    double fingerprint; /* of the relaxation's point */
    int streak;         /* how many of its ancestors had the same one */
    int unlisted;       /* splits since its solutions were last listed */
    int failures;       /* exact solves given up, here and above */
} node;

typedef struct {
    rb_goal goal;
    rb_run *run;
    const rb_box_family *family;
    rb_pool *pool;
    node *nodes;
    int count;
    rb_heap open;
    double abandoned;
    double *costs, constant;
    node *solving;
    int patience;
    rb_sparse misjudged; /* the last solution that the box's costs made look better than it is */
} search;

static void publish_bound(search *s, double current)
{
    const double others = rb_min(s->abandoned, s->open.count ? s->open.items[0].key : INFINITY);
    rb_raise_bound(s->run, rb_min(rb_min(others, current), s->run->value));
}

static void reopen(search *s, node added)
{
    RB_RESERVE(s->pool, s->nodes, s->count);
    s->nodes[s->count] = added;
    rb_heap_push(&s->open, added.bound, s->count++);
}

static void abandon(search *s, node *closed)
{
    s->abandoned = rb_min(s->abandoned, closed->bound);
    rb_free(s->pool, closed->fixed);
}

static rb_query query_for(search *s, const node *n)
{
    s->constant = s->family->costs(s->family, &n->box, s->costs);
    return (rb_query){.costs = s->costs, .fixed = n->fixed, .cutoff = s->run->value - s->constant, .slack = rb_slack(s->run)};
}

static void relax(search *s, node *n)
{
    rb_run *run = s->run;
    const rb_query query = query_for(s, n);
    n->relaxed_at = run->value;
    const rb_answer answer = rb_relax(run, &query);
    run->unbounded |= answer.unbounded;
    n->relaxed = true;
    n->bound = rb_max(n->bound, answer.bound + s->constant);
    n->whole = answer.found && answer.whole;
    n->split = (rb_split){0};
    if (!answer.found)
        return;
    double fingerprint = 0;
    for (int e = 0; e < answer.x.count; e++)
        fingerprint += (double)answer.x.index[e] * (answer.x.index[e] % 1021 + 1);
    n->streak = fingerprint == n->fingerprint ? n->streak + 1 : 0;
    n->fingerprint = fingerprint;
    n->split = s->family->split(s->family, &n->box, answer.x);
    rb_offer_answer(run, s->costs, answer);
}

static void follow_best(search *s)
{
    s->goal.cutoff = s->run->value - s->constant;
    s->goal.slack = rb_slack(s->run);
}

static void hear_solution(rb_goal *goal, rb_sparse x)
{
    search *s = (search *)goal;
    rb_offer(s->run, x);
    follow_best(s);
    if (rb_dot(x, s->costs) >= goal->cutoff - goal->slack || rb_sparse_equal(x, s->misjudged))
        return;
    rb_sparse_assign(&s->misjudged, x);
    const rb_split split = s->family->split(s->family, &s->solving->box, x);
    if (split.loss > 0) {
        s->solving->split = split;
        goal->give_up = --s->patience < 0;
    }
}

static void hear_point(rb_goal *goal, rb_sparse x)
{
    search *s = (search *)goal;
    rb_offer_answer(s->run, s->costs, (rb_answer){.found = true, .x = x});
    follow_best(s);
}

static void hear_bound(rb_goal *goal, double bound)
{
    search *s = (search *)goal;
    publish_bound(s, rb_max(s->solving->bound, bound + s->constant));
}

static bool wants_listing(const search *s, const node *n)
{
    const rb_problem *problem = s->run->problem;
    return s->family->parameters > 1 && (problem->type->has_rows || problem->obeys_fixings) &&
           ((n->whole && n->streak >= STREAK_TO_LIST) || n->unlisted >= STREAK_TO_LIST * (s->family->parameters + 1));
}

/* Afterwards the node is closed, or its split is one that tightens it, if there is any. */
static void solve(search *s, node *n)
{
    rb_run *run = s->run;
    rb_query query = query_for(s, n);
    s->goal = (rb_goal){.found = hear_solution, .guide = run->problem->type->complete ? hear_point : NULL, .bounded = hear_bound};
    follow_best(s);
    s->solving = n;
    s->patience = PATIENCE << (n->failures < 20 ? n->failures / 2 : 10);
    s->misjudged.count = -1;
    n->split = (rb_split){0};
    query.goal = &s->goal;
    const bool lists = wants_listing(s, n);
    const rb_answer answer = lists
                                 ? (rb_answer){.bound = rb_list_solutions(run, s->costs, n->fixed, &s->goal)}
                                 : rb_optimize(run, &query);
    run->unbounded |= answer.unbounded;
    if (answer.found)
        hear_solution(&s->goal, answer.x);
    n->bound = rb_max(n->bound, answer.bound + s->constant);
    n->failures++;
    n->streak = 0;
    n->unlisted = lists ? n->unlisted - s->family->parameters : n->unlisted;
}

static bool wants_solving(const search *s, const node *n)
{
    return wants_listing(s, n) || (!n->whole && n->split.loss <= NARROW * (s->run->value - n->bound));
}

static void split(search *s, node *n)
{
    n->unlisted++;
    node lower = *n, upper = *n;
    lower.relaxed = upper.relaxed = false;
    lower.box.high[n->split.parameter] = upper.box.low[n->split.parameter] = n->split.at;
    upper.fixed = RB_COPY(s->pool, n->fixed, s->run->problem->variables);
    reopen(s, lower);
    reopen(s, upper);
}

/* An approximate oracle's bounds stay a factor short, so its boxes close once they prove that factor. */
static bool is_closed(const search *s, const node *n)
{
    const rb_problem *problem = s->run->problem;
    const double scaled = problem->maximize ? n->bound / problem->oracle_ratio : n->bound * problem->oracle_ratio;
    return rb_closes(s->run, rb_max(n->bound, scaled));
}

static void process(search *s, node n)
{
    if (is_closed(s, &n)) {
        abandon(s, &n);
        return;
    }
    if (!n.relaxed) {
        relax(s, &n);
        reopen(s, n);
        return;
    }
    if (wants_solving(s, &n)) {
        if (s->run->value < n.relaxed_at)
            relax(s, &n);
        if (!is_closed(s, &n))
            solve(s, &n);
    }
    if (is_closed(s, &n) || n.split.loss == 0)
        abandon(s, &n);
    else
        split(s, &n);
}

void rb_search_boxes(rb_run *run, const rb_box_family *family, rb_parameter_box first)
{
    if (getenv("NARROW")) NARROW = atof(getenv("NARROW"));
    if (getenv("PATIENCE")) PATIENCE = atoi(getenv("PATIENCE"));
    rb_pool *pool = rb_pool_open(run->pool);
    const int n = run->problem->variables;
    search s = {.run = run, .family = family, .pool = pool, .open = {.pool = pool}, .abandoned = INFINITY,
                .costs = RB_NEW(pool, double, n), .misjudged = rb_sparse_new(pool, n)};
    reopen(&s, (node){.box = first, .fixed = rb_initial_fixings(pool, run->problem), .bound = run->bound, .fingerprint = -1});
    do {
        process(&s, s.nodes[rb_heap_pop(&s.open).item]);
        publish_bound(&s, INFINITY);
    } while (s.open.count && !run->unbounded && !rb_stopped(run->clock));
    rb_pool_close(pool);
}
