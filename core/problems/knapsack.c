/* The most valuable items that fit. Weights are real numbers, so the exact algorithm keeps a list of
 * undominated states over a core of items that grows around the break item, after Pisinger. */
#include "base/order.h"
#include "base/rounding.h"
#include "problems/problem.h"

#include <math.h>

typedef struct {
    double *weights, capacity;
} knapsack;

static const rb_field FIELDS[] = {
    {"weights", RB_FIELD_NUMBERS, offsetof(knapsack, weights)},
    {"capacity", RB_FIELD_NUMBER, offsetof(knapsack, capacity)},
    {0},
};

static const knapsack *sack(const rb_problem *problem)
{
    return problem->data;
}

/* 0.1 + 0.2 must fit in 0.3 (base/rounding.h), with room for the rounding of the states' own sums. Whole
 * weights gain nothing by less than 1. */
static double usable_capacity(const rb_problem *problem)
{
    return sack(problem)->capacity + rb_min(50 * RB_ROUNDING * fabs(sack(problem)->capacity), 0.25);
}

static void prepare(rb_pool *pool, rb_problem *problem)
{
    rb_require_numbers(pool, sack(problem)->weights, problem->variables, 0, "/problem/weights");
    rb_require_numbers(pool, &sack(problem)->capacity, -1, -INFINITY, "/problem/capacity");
    rb_model *model = &problem->model;
    *model = rb_binary_model(pool, problem->variables);
    for (int j = 0; j < problem->variables; j++) {
        if (sack(problem)->weights[j] > 0)
            rb_matrix_add(pool, &model->by_row, j, sack(problem)->weights[j]);
        if (sack(problem)->weights[j] > usable_capacity(problem)) {
            if (!problem->unusable)
                problem->unusable = RB_NEW(pool, signed char, problem->variables);
            problem->unusable[j] = RB_AT_LOWER;
        }
    }
    rb_model_end_row(pool, model, -INFINITY, sack(problem)->capacity);
    rb_model_finish(pool, model);
    problem->is_packing = true;
    problem->maximize = true;
    problem->verifier_ratio = 2;
}

static rb_problem with_row(rb_pool *pool, const rb_problem *unconditioned, rb_sparse weights, double capacity)
{
    rb_problem other = *unconditioned;
    other.data =
        RB_COPY(pool, (&(knapsack){rb_dense_of(pool, weights, unconditioned->variables), capacity}), 1);
    other.unusable = NULL;
    rb_problem_prepare(pool, &other);
    return other;
}

/* The open items, keyed by cost per weight and split at the break item: those before it all fit. */
typedef struct {
    rb_keyed *items;
    int count, split;
    double room, cost; /* with the items before the split taken */
    double carried;    /* what rounding has taken from `room` */
} packing;

/* By Kahan's summation, or the errors of many equal weights would add up. */
static void use_room(packing *p, double weight)
{
    const double change = p->carried - weight, room = p->room + change;
    p->carried = change - (room - p->room);
    p->room = room;
}

static void split_at_break_item(packing *p, const rb_problem *problem, const double *costs)
{
    for (int end = p->count; p->split < end;) {
        const int middle = p->split + (end - p->split) / 2;
        rb_select(p->items + p->split, end - p->split, middle - p->split);
        packing more = *p;
        for (int k = p->split; k <= middle; k++) {
            use_room(&more, sack(problem)->weights[p->items[k].item]);
            more.cost += costs[p->items[k].item];
        }
        more.split = middle + 1;
        if (more.room < 0)
            end = middle;
        else
            *p = more;
    }
}

/* Leaves in the oracle's x the items that are certainly taken. */
static packing pack(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    if (!oracle->state)
        oracle->state = RB_NEW(oracle->pool, rb_keyed, problem->variables);
    packing p = {.items = oracle->state, .room = usable_capacity(problem)};
    oracle->x.count = 0;
    for (int j = 0; j < problem->variables; j++) {
        const double cost = query->costs[j], weight = sack(problem)->weights[j];
        const bool forced = rb_is_fixed(query, j, RB_AT_UPPER);
        if (!forced && (cost >= 0 || rb_is_fixed(query, j, RB_AT_LOWER)))
            continue;
        if (forced || weight == 0) {
            rb_push(&oracle->x, j, 1);
            use_room(&p, weight);
            p.cost += cost;
        } else {
            p.items[p.count++] = (rb_keyed){cost / weight, j};
        }
    }
    split_at_break_item(&p, problem, query->costs);
    return p;
}

static double break_rate(const packing *p)
{
    return p->split < p->count ? p->items[p->split].key : 0;
}

static void take_first(rb_oracle *oracle, const packing *p)
{
    for (int k = 0; k < p->split; k++)
        rb_push(&oracle->x, p->items[k].item, 1);
}

static rb_answer relax(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    const packing p = pack(oracle, query);
    if (p.room < 0)
        return (rb_answer){.bound = INFINITY};
    take_first(oracle, &p);
    const bool whole = p.split == p.count;
    if (!whole)
        rb_push(&oracle->x, p.items[p.split].item,
                rb_min(p.room / sack(problem)->weights[p.items[p.split].item], 1 - 1e-12));
    const double rate = break_rate(&p), bound = p.cost + rate * p.room;
    if (query->multipliers)
        query->multipliers[0] = rate;
    for (int j = 0; query->fixed && bound < query->cutoff && j < problem->variables; j++)
        rb_fix_by_reduced_cost(query, bound, j, query->costs[j] - rate * sack(problem)->weights[j]);
    return (rb_answer){.bound = bound, .found = true, .is_integral = whole, .x = oracle->x};
}

/* The better of the greedy packing and the break item alone. */
static rb_answer approximate(rb_oracle *oracle, const double *costs)
{
    const packing p = pack(oracle, &(rb_query){.costs = costs, .fixed = oracle->problem->unusable});
    if (p.split < p.count && costs[p.items[p.split].item] < p.cost)
        rb_push(&oracle->x, p.items[p.split].item, 1);
    else
        take_first(oracle, &p);
    return p.room < 0 ? (rb_answer){.bound = INFINITY} : rb_heuristic_answer(oracle);
}

/* The point's whole items, then the best of the others that still fit. */
static rb_answer complete(rb_oracle *oracle, const double *costs, rb_sparse point)
{
    /* Each takes a pass over the items, and the later ones gain little. Checked on knapsack-budget. */
    enum { MOST_ADDED = 4 };
    const rb_problem *problem = oracle->problem;
    bool *taken = RB_NEW(oracle->pool, bool, problem->variables);
    packing p = {.room = usable_capacity(problem)};
    for (int e = 0; e < point.count; e++)
        if (point.value[e] == 1) {
            taken[point.index[e]] = true;
            use_room(&p, sack(problem)->weights[point.index[e]]);
        }
    for (int added = 0, best = 0; added < MOST_ADDED && best >= 0; added++) {
        best = -1;
        for (int j = 0; j < problem->variables; j++)
            if (sack(problem)->weights[j] <= p.room && !taken[j] && costs[j] < (best < 0 ? 0 : costs[best]))
                best = j;
        if (best >= 0) {
            taken[best] = true;
            use_room(&p, sack(problem)->weights[best]);
        }
    }
    oracle->x.count = 0;
    for (int j = 0; j < problem->variables; j++)
        if (taken[j])
            rb_push(&oracle->x, j, 1);
    rb_free(oracle->pool, taken);
    return p.room < 0 ? (rb_answer){.bound = -INFINITY} : rb_heuristic_answer(oracle);
}

/* A state is the break packing with some core items toggled; those form a chain through `toggles`. */
typedef struct {
    double excess, cost; /* weight beyond the capacity: at most 0 if it fits */
    int last_toggle;
} state;

typedef struct {
    int rank, previous;
} toggle;

typedef struct {
    rb_pool *pool;
    const packing *packing;
    int first, end; /* the core's ranks */
    state *states, *merged;
    int count;
    toggle *toggles;
    int toggle_count;
    state best;
    bool found, is_crowded;
    double cutoff, slack, abandoned;
} core_search;

/* Beyond the core, weight is gained at no better rate than the next item's, and shed at no better rate than
 * the previous one's. */
static double state_bound(const core_search *c, state s)
{
    if (s.excess <= 0)
        return s.cost - s.excess * (c->end < c->packing->count ? c->packing->items[c->end].key : 0);
    return c->first > 0 ? s.cost - s.excess * c->packing->items[c->first - 1].key : INFINITY;
}

static void keep_if_best(core_search *c, state s)
{
    if (s.excess <= 0 && s.cost < c->cutoff) {
        c->best = s;
        c->cutoff = s.cost;
        c->found = true;
    }
}

/* Merges the states, which ascend in weight, with their copies that toggle this item. */
static void add_to_core(core_search *c, int rank, double weight, double cost)
{
    RB_RESERVE(c->pool, c->merged, 2 * (size_t)c->count);
    int kept = 0;
    double cheapest = INFINITY;
    for (int unconditioned = 0, toggled = 0; unconditioned < c->count || toggled < c->count;) {
        const bool toggles =
            unconditioned == c->count ||
            (toggled < c->count && c->states[toggled].excess + weight < c->states[unconditioned].excess);
        state s = c->states[toggles ? toggled++ : unconditioned++];
        s.excess += toggles ? weight : 0;
        s.cost += toggles ? cost : 0;
        if (s.cost >= cheapest)
            continue;
        cheapest = s.cost;
        const double bound = state_bound(c, s);
        if (bound >= c->cutoff - c->slack) {
            c->abandoned = rb_min(c->abandoned, bound);
            continue;
        }
        if (toggles) {
            RB_RESERVE(c->pool, c->toggles, c->toggle_count);
            c->toggles[c->toggle_count] = (toggle){rank, s.last_toggle};
            s.last_toggle = c->toggle_count++;
        }
        keep_if_best(c, s);
        kept -= kept && c->merged[kept - 1].excess == s.excess;
        c->merged[kept++] = s;
    }
    state *old = c->states;
    c->states = c->merged;
    c->merged = old;
    c->count = kept;
}

static void grow_core(core_search *c, rb_oracle *oracle, const double *costs)
{
    const packing *p = c->packing;
    const double rate = break_rate(p), relaxed = p->cost + rate * p->room;
    for (bool adding = true; c->count && (c->first > 0 || c->end < p->count); adding = !adding) {
        if (adding ? c->end == p->count : c->first == 0)
            continue;
        /* States can double with each item. */
        c->is_crowded = c->count > 1 << 22 || c->toggle_count > 1 << 26;
        if (c->is_crowded || rb_poll(oracle->limits))
            return;
        oracle->limits->work += 10.0 * c->count;
        const int rank = adding ? c->end++ : --c->first, j = p->items[rank].item;
        const double weight = sack(oracle->problem)->weights[j], sign = adding ? 1 : -1;
        if (relaxed + fabs(costs[j] - rate * weight) < c->cutoff)
            add_to_core(c, rank, sign * weight, sign * costs[j]);
    }
}

/* Branch and bound needs little memory. It looks for something better than what the states gave. */
static rb_answer go_on_by_branching(rb_oracle *oracle, const rb_query *query, rb_answer so_far)
{
    rb_pool *scratch = rb_pool_open(oracle->pool);
    const rb_sparse known = rb_sparse_copy(scratch, so_far.x);
    rb_query rest = *query;
    rest.callbacks = NULL;
    rest.cutoff = so_far.found ? rb_dot(known, query->costs) : query->cutoff;
    rb_answer answer = rb_linear_solve(oracle, &rest);
    answer.bound = rb_max(answer.bound, so_far.bound);
    if (!answer.found) {
        rb_sparse_assign(&oracle->x, known);
        answer = (rb_answer){answer.bound, false, so_far.found, so_far.found, oracle->x};
    }
    rb_pool_close(scratch);
    return answer;
}

static rb_answer solve(rb_oracle *oracle, const rb_query *query)
{
    const packing p = pack(oracle, query);
    if (p.room < 0)
        return (rb_answer){.bound = INFINITY};
    core_search c = {.pool = rb_pool_open(oracle->pool),
                     .packing = &p,
                     .first = p.split,
                     .end = p.split,
                     .count = 1,
                     .cutoff = query->cutoff,
                     .slack = query->slack,
                     .abandoned = INFINITY};
    rb_sort(c.pool, p.items, p.split);
    rb_sort(c.pool, p.items + p.split, p.count - p.split);
    RB_RESERVE(c.pool, c.states, 0)[0] = (state){-p.room, p.cost, -1};
    keep_if_best(&c, c.states[0]);
    grow_core(&c, oracle, query->costs);
    for (int k = 0; k < c.count; k++)
        c.abandoned = rb_min(c.abandoned, state_bound(&c, c.states[k]));

    bool *toggled = RB_NEW(c.pool, bool, p.count);
    for (int t = c.found ? c.best.last_toggle : -1; t >= 0; t = c.toggles[t].previous)
        toggled[c.toggles[t].rank] = true;
    for (int rank = 0; rank < p.count; rank++)
        if ((rank < p.split) != toggled[rank])
            rb_push(&oracle->x, p.items[rank].item, 1);
    rb_pool_close(c.pool);
    const rb_answer answer = {
        .bound = rb_min(c.abandoned, c.cutoff), .found = c.found, .is_integral = c.found, .x = oracle->x};
    return c.is_crowded ? go_on_by_branching(oracle, query, answer) : answer;
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    (void)row;
    return rb_format(pool, "the items chosen may weigh %.15g at most", sack(problem)->capacity);
}

static bool is_capacity(const rb_problem *problem, int row)
{
    (void)problem, (void)row;
    return true;
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    (void)rows;
    if (sack(problem)->capacity >= 0)
        return NULL;
    return rb_format(pool, "the capacity is %.15g, so not even the empty knapsack fits",
                     sack(problem)->capacity);
}

const rb_problem_type rb_knapsack = {
    .name = "knapsack",
    .fields = FIELDS,
    .data_size = sizeof(knapsack),
    .has_rows = true,
    .prepare = prepare,
    .algorithms =
        {.is_quick = true, .relax = relax, .solve = solve, .approximate = approximate, .complete = complete},
    .presentation = {.describe_row = describe_row,
                     .is_capacity = is_capacity,
                     .why_infeasible = why_infeasible},
    .with_row = with_row,
};
