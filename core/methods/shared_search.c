/* Each member of a team has a run and an oracle of its own. It borrows the owner's best open node, searches
 * below it for a moment, and hands back the nodes that are still open. Solutions pass both ways at once. */
#include "methods/shared_search.h"

#include "base/cores.h"
#include "base/team.h"

#include <math.h>

typedef struct helper helper;

typedef struct {
    rb_tree_search *search;
    helper **helpers; /* those that have begun, by number */
    int size;
    _Atomic double value; /* of the owner's incumbent */
} sharing;

struct helper {
    rb_run run;
    sharing *shared;
    rb_member *member;
    rb_tree_search *search;
    rb_node *borrowed;
    _Atomic double bound; /* of that */
    double value_heard;
    long calls_told;
    bool is_done, is_hungry; /* the second: some member lacks a node */
};

static bool is_over(const rb_tree_search *search)
{
    return rb_closes(search->run, rb_least_open_bound(&search->tree)) || search->run->dual.unbounded ||
           search->tree.gives_up;
}

static void process_next(rb_tree_search *search)
{
    rb_next_node(&search->tree);
    rb_finish_node(&search->tree, search->process(search, search->tree.current));
    rb_publish_bound(search->run, &search->tree, INFINITY);
}

/* These run on the owner's thread, down to `exchange`. */

static void compare_incumbents(void *context)
{
    helper *h = context;
    rb_run *run = h->shared->search->run;
    rb_incumbent *own = &h->run.incumbent;
    if (own->found)
        rb_offer(run, own->x);
    h->shared->value = h->value_heard = own->value = run->incumbent.value;
    own->found = run->incumbent.found;
    own->noise = run->incumbent.noise;
    rb_sparse_assign(&own->x, run->incumbent.x);
}

static bool watch(void *context)
{
    sharing *shared = context;
    rb_tree_search *search = shared->search;
    for (int k = 0; k < shared->size; k++) {
        const helper *h = shared->helpers[k];
        if (h && h->borrowed)
            rb_raise_lent_bound(&search->tree, h->borrowed, h->bound);
    }
    shared->value = search->run->incumbent.value;
    rb_publish_bound(search->run, &search->tree, INFINITY);
    return is_over(search);
}

static void begin(void *context)
{
    helper *h = context;
    h->shared->helpers[h->member->number] = h;
    compare_incumbents(h);
}

static void exchange(void *context)
{
    helper *h = context;
    rb_tree_search *search = h->shared->search;
    rb_search_tree *tree = &search->tree, *own = &h->search->tree;
    rb_run *run = search->run;
    compare_incumbents(h);
    for (int k = 0; k < rb_count_open_nodes(own); k++)
        search->copy_node(search, rb_open_node_at(own, k));
    if (h->borrowed)
        rb_return_node(tree, h->borrowed, RB_REPLACED);
    tree->leaf_bound = rb_min(tree->leaf_bound, own->leaf_bound);
    run->dual.unbounded |= h->run.dual.unbounded;
    run->oracle->calls += h->run.oracle->calls - h->calls_told;
    h->calls_told = h->run.oracle->calls;
    rb_publish_bound(run, tree, INFINITY);
    h->is_done |= is_over(search);
    const bool has_work = !h->is_done && tree->heap.count && !rb_closes(run, tree->heap.items[0].key);
    h->borrowed = has_work ? rb_lend_node(tree) : NULL;
    h->bound = h->run.dual.bound = -INFINITY;
    h->is_hungry = !tree->heap.count || rb_closes(run, tree->heap.items[0].key);
}

static void on_progress(rb_run *run)
{
    helper *h = (helper *)run;
    h->bound = run->dual.bound;
    if (run->incumbent.value < h->value_heard)
        rb_ask_owner(h->member, compare_incumbents, h);
}

static void hear_of_solutions(void *context)
{
    helper *h = context;
    rb_limits *limits = h->run.limits;
    if (h->shared->value < h->value_heard)
        rb_ask_owner(h->member, compare_incumbents, h);
    limits->on_poll_at = limits->work + limits->cores->least_work;
}

/* Some oracles count no work, so the clock decides. */
static void search_below(helper *h)
{
    rb_tree_search *search = h->search;
    const double end = rb_now() + (h->is_hungry ? 0 : 0.5e-9 * h->run.limits->cores->least_work);
    search->copy_node(search, h->borrowed);
    do
        process_next(search);
    while (!is_over(search) && !rb_poll(h->run.limits) && rb_now() < end);
}

static void help(rb_member *member, void *context)
{
    sharing *shared = context;
    rb_pool *pool = member->pool;
    const rb_run *owner = shared->search->run;
    const rb_instance instance = rb_instance_for_thread(pool, owner->instance);
    const uint64_t seed = rb_seed_of(instance.options) + 1 + (uint64_t)member->number;
    helper *h = RB_NEW(pool, helper, 1);
    *h = (helper){rb_new_run(pool, instance, rb_oracle_create(pool, member->limits, instance.problem, seed)),
                  shared, member};
    h->run.on_progress = on_progress;
    h->search = shared->search->copy_search(shared->search, &h->run);
    /* Only a search's first node stands for the whole job. */
    h->search->tree.opened = 2;
    member->limits->on_poll = hear_of_solutions;
    member->limits->on_poll_context = h;
    rb_ask_owner(member, begin, h);
    for (;;) {
        h->is_done = rb_time_is_up(member->limits);
        rb_ask_owner(member, exchange, h);
        while (rb_next_node(&h->search->tree))
            rb_finish_node(&h->search->tree, RB_REPLACED);
        h->search->tree.leaf_bound = INFINITY;
        if (h->is_done)
            return;
        if (h->borrowed)
            search_below(h);
        else
            rb_rest(member);
    }
}

static bool sharing_pays(const rb_tree_search *search)
{
    const rb_run *run = search->run;
    return search->copy_search && search->tree.heap.count > 1 && !run->incumbent.strategy.count &&
           rb_seek_core(run->limits->cores);
}

void rb_search_to_gap(rb_tree_search *search)
{
    rb_run *run = search->run;
    while (rb_count_open_nodes(&search->tree)) {
        if (sharing_pays(search)) {
            const int size = rb_team_size(run->limits);
            sharing shared = {search, RB_NEW(search->tree.pool, helper *, size), size, run->incumbent.value};
            rb_run_team(search->tree.pool, run->limits, (rb_team_work){help, watch, &shared});
        } else {
            process_next(search);
        }
        if (is_over(search) || rb_poll(run->limits))
            return;
    }
}
