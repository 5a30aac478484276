/* The black-box reduction for a few uncertain rows on 0/1 variables. Under a budget, x meets a·x +
 * reach(x) <= b if and only if, for some θ, it meets the deterministic row
 *
 *     Σ (a_j + (d_j - θ)⁺)·x_j <= b - Γθ.
 *
 * Under std_dev the same holds for some standard deviation. We branch on intervals of that parameter. Each
 * interval has one deterministic row that all its solutions meet, with the coefficients that box_search.h
 * gives for costs. So each node is the same type of problem with other weights. A node is split when its
 * best solution is good enough to matter, but violates the true row. */
#include "base/rounding.h"
#include "methods/robust_constraints/robust_constraints.h"
#include "methods/search/box_search.h"

#include <string.h>

/* Nodes multiply with each parameter. With more than this many, the search gets only some work, in which it
 * finds good solutions, and the counterpart does the rest. Set on knapsacks with several rows. */
enum { MOST_PARAMETERS = 2 };
static const double TRIAL_WORK = 1e8, TRIAL_WORK_PER_ENTRY = 2e4, MOST_TRIAL_WORK = 3e8;

typedef struct {
    const rb_uncertain_row *row;
    const rb_box_family *family;
    double sign;   /* 1 for an upper side, -1 for a lower one */
    int parameter; /* in the search's boxes; -1 for a set that needs none */
} deterministic_row;

typedef struct {
    rb_node base;
    rb_interval *box; /* one for each parameter */
} node;

typedef struct {
    rb_subsolve sub;
    rb_tree_search base;
    deterministic_row *rows;
    int *place_of; /* per row of the problem: its place in `rows`, + 1 */
    int parameters;
    double end;          /* of its work */
    rb_interval **tried; /* points */
    int tried_count;

    /* Of the node in hand, and of the last solution there that broke a row. */
    const rb_interval *box;
    rb_split split;
    rb_interval *own_point;
    double heard;
} search;

static bool has_deterministic_rows(const rb_problem *problem, const rb_uncertain_row *row)
{
    const rb_model *model = &problem->model;
    const rb_set *set = &row->set;
    const bool has_upper = isfinite(model->row_upper[row->row]);
    if (has_upper == isfinite(model->row_lower[row->row]) || set->map.has_factors ||
        (!rb_has_linear_dual(&set->shape) ? !row->is_narrow : set->shape.rows.lines > 1) ||
        (row->row < problem->own_rows ? !problem->type->with_row
                                      : !has_upper && problem->type->check_conditions))
        return false;
    for (int e = 0; e < row->terms.count; e++) {
        const int j = row->terms.index[e];
        const bool is_binary = model->integer[j] && model->upper[j] <= 1;
        if (set->shape.max_delta[e] > 0 && (model->lower[j] < 0 || (!is_binary && !rb_is_box(&set->shape))))
            return false;
    }
    return true;
}

/* Each node pays for the whole problem again. That is worth it where the counterpart would add more rows than
 * the problem has, or would hide a type's own oracle for nothing. Set on knapsacks, covers, routes, sites and
 * the MIPLIB models. */
static bool applies(const rb_run *run)
{
    const rb_problem *problem = run->instance.problem;
    int parameters = 0, added_rows = 0;
    for (const rb_uncertain_row *row = run->instance.rows->items;
         row < run->instance.rows->items + run->instance.rows->count; row++) {
        if (!has_deterministic_rows(problem, row))
            return false;
        parameters += !rb_is_box(&row->set.shape);
        for (int e = 0; e < row->terms.count && !rb_is_box(&row->set.shape); e++)
            added_rows += row->set.shape.max_delta[e] > 0;
    }
    return parameters ? added_rows >= problem->model.by_row.lines
                      : !problem->unconditioned->algorithms->is_general;
}

static rb_parameter_box interval_of(const deterministic_row *row, const rb_interval *box)
{
    return (rb_parameter_box){{box[row->parameter].low}, {box[row->parameter].high}};
}

/* Gives its entries, and moves its side. */
static rb_sparse restated(rb_pool *pool, const deterministic_row *row, const rb_interval *box, double *side)
{
    double *shift = row->row->set.shape.max_delta;
    if (row->parameter >= 0) {
        const rb_parameter_box own = interval_of(row, box);
        shift = RB_NEW(pool, double, row->row->terms.count);
        const double constant = row->family->costs(row->family, &own, NULL, shift);
        if (constant > 0)
            *side = rb_within_range(*side - row->sign * (constant - RB_ROUNDING * (fabs(*side) + constant)));
    }
    const rb_sparse entries = rb_shifted_row(pool, row->row, shift, row->sign);
    for (int e = 0; e < entries.count; e++)
        entries.value[e] = rb_within_range(entries.value[e]);
    return entries;
}

static rb_problem problem_within(rb_pool *pool, const search *s, const rb_interval *box)
{
    const rb_problem *problem = s->base.run->instance.problem;
    rb_problem unconditioned = *problem->unconditioned;
    if (problem->own_rows && s->place_of[0]) {
        double limit = problem->model.row_upper[0];
        const rb_sparse entries = restated(pool, &s->rows[s->place_of[0] - 1], box, &limit);
        unconditioned = problem->type->with_row(pool, &unconditioned, entries, limit);
    }
    rb_conditions conditions = problem->conditions;
    const int count = conditions.rows.lines;
    conditions.rows = (rb_matrix){0};
    conditions.row_lower = RB_COPY(pool, conditions.row_lower, count);
    conditions.row_upper = RB_COPY(pool, conditions.row_upper, count);
    for (int i = 0; i < count; i++) {
        const int k = s->place_of[problem->own_rows + i] - 1;
        double *sides = k >= 0 && s->rows[k].sign < 0 ? conditions.row_lower : conditions.row_upper;
        rb_matrix_add_line(pool, &conditions.rows,
                           k < 0 ? rb_line(&problem->conditions.rows, i)
                                 : restated(pool, &s->rows[k], box, &sides[i]));
    }
    return rb_with_conditions(pool, &unconditioned, conditions);
}

/* Notes where to split the interval of the row that it breaks, and its own parameters: a good solution's are
 * likely to be near them. */
static void learn_from(search *s, rb_sparse solution, int broken)
{
    rb_pool *scratch = rb_pool_open(s->base.tree.pool);
    const double *x = rb_dense_of(scratch, solution, s->base.run->instance.problem->variables);
    for (const deterministic_row *row = s->rows; row < s->rows + s->base.run->instance.rows->count; row++) {
        const int p = row->parameter;
        if (p < 0)
            continue;
        const rb_row_worst_case use = rb_row_worst_case_at(scratch, row->row, x);
        s->own_point[p].low = s->own_point[p].high =
            !rb_has_linear_dual(&row->row->set.shape) ? use.reach : use.theta;
        if (row != &s->rows[broken])
            continue;
        rb_sparse amounts = rb_sparse_new(scratch, row->row->terms.count);
        for (int e = 0; e < row->row->terms.count; e++)
            if (x[row->row->terms.index[e]] != 0)
                rb_push(&amounts, e, x[row->row->terms.index[e]]);
        const rb_parameter_box own = interval_of(row, s->box);
        s->split = row->family->split(s->base.tree.pool, row->family, &own, amounts);
        s->split.parameter = p;
    }
    rb_pool_close(scratch);
}

static void on_progress(rb_run *node_run)
{
    search *s = (search *)node_run;
    rb_subsolve *sub = &s->sub;
    rb_run *run = s->base.run;
    if (sub->run.incumbent.value >= s->heard)
        return;
    s->heard = sub->run.incumbent.value;
    rb_offer(run, sub->run.incumbent.x);
    const int broken = run->incumbent.value > s->heard && s->box
                           ? rb_broken_uncertain_row(s->base.tree.pool, &run->instance.problem->model,
                                                     run->instance.rows, sub->run.incumbent.x, 0)
                           : -1;
    if (broken >= 0) {
        learn_from(s, sub->run.incumbent.x, broken);
        sub->gives_up = s->split.loss > 0 && !rb_closes(run, s->heard);
    }
}

/* Gives the bound. */
static double solve_within(search *s, const rb_interval *box, bool may_split)
{
    rb_run *run = s->base.run;
    rb_pool *scratch = rb_pool_open(s->base.tree.pool);
    const rb_problem problem = problem_within(scratch, s, box);
    run->limits->work += 30.0 * (problem.variables + problem.model.by_row.entries);
    const rb_share share = {.work = isinf(s->end) ? 0 : rb_max((s->end - run->limits->work) / 2, 1)};
    rb_open_subsolve(scratch, &s->sub, run, (rb_instance){&problem, run->instance.set}, share);
    if (run->incumbent.found)
        rb_offer(&s->sub.run, run->incumbent.x);
    s->box = may_split ? box : NULL;
    s->heard = run->incumbent.value;
    s->sub.run.on_progress = on_progress;
    rb_offer_a_first_solution(&s->sub.run);
    if (!s->sub.gives_up)
        rb_run_subsolve(&s->sub, INFINITY);
    rb_pool_close(scratch);
    return s->sub.run.dual.bound;
}

/* At a point the rows leave nothing out, so every solution there counts. */
static void try_own_point(search *s)
{
    for (int k = 0; k < s->tried_count; k++)
        if (!memcmp(s->tried[k], s->own_point, (size_t)s->parameters * sizeof(rb_interval)))
            return;
    RB_RESERVE(s->base.tree.pool, s->tried, s->tried_count);
    s->tried[s->tried_count] = RB_COPY(s->base.tree.pool, s->own_point, s->parameters);
    solve_within(s, s->tried[s->tried_count++], false);
}

static rb_interval *open_copy(search *s, const node *n)
{
    node *copy = rb_open_node(&s->base.tree, &n->base, sizeof(node));
    return copy->box = RB_COPY(rb_pool_of_node(&s->base.tree, &copy->base), n->box, s->parameters);
}

static rb_node_outcome process(rb_tree_search *context, rb_node *base)
{
    search *s = (search *)((char *)context - offsetof(search, base));
    const node *n = (node *)base;
    s->split = (rb_split){0};
    if (!rb_closes(s->base.run, base->bound))
        base->bound = rb_max(base->bound, solve_within(s, n->box, true));
    const bool is_leaf =
        s->split.loss == 0 || rb_closes(s->base.run, base->bound) || rb_poll(s->base.run->limits);
    if (!is_leaf) {
        open_copy(s, n)[s->split.parameter].high = s->split.at;
        open_copy(s, n)[s->split.parameter].low = s->split.at;
        try_own_point(s);
    }
    s->base.tree.gives_up = s->base.run->limits->work >= s->end;
    return is_leaf ? RB_LEAF : RB_REPLACED;
}

bool rb_weight_search(rb_run *run)
{
    if (!applies(run))
        return false;
    const rb_model *model = &run->instance.problem->model;
    search s = {.base = {run, rb_new_search_tree(run->pool, RB_BEST_FIRST), process}};
    rb_pool *pool = s.base.tree.pool;
    s.rows = RB_NEW(pool, deterministic_row, run->instance.rows->count);
    s.place_of = RB_NEW(pool, int, model->by_row.lines);
    s.own_point = RB_NEW(pool, rb_interval, run->instance.rows->count);
    const node root = {{.bound = run->dual.bound}, RB_NEW(pool, rb_interval, run->instance.rows->count)};
    for (int k = 0; k < run->instance.rows->count; k++) {
        const rb_uncertain_row *row = &run->instance.rows->items[k];
        s.rows[k] = (deterministic_row){row, NULL, isfinite(model->row_upper[row->row]) ? 1 : -1, -1};
        s.place_of[row->row] = k + 1;
        if (rb_is_box(&row->set.shape))
            continue;
        rb_parameter_box first;
        s.rows[k].family = (!rb_has_linear_dual(&row->set.shape) ? rb_variance_intervals
                                                                 : rb_theta_boxes)(pool, &row->set, &first);
        s.rows[k].parameter = s.parameters;
        root.box[s.parameters++].high = first.high[0];
    }
    const double trial = rb_min(TRIAL_WORK + TRIAL_WORK_PER_ENTRY * model->by_row.entries, MOST_TRIAL_WORK);
    s.end = s.parameters <= MOST_PARAMETERS ? INFINITY : run->limits->work + trial;
    run->method.name = "weight_search";
    open_copy(&s, &root);
    rb_search_to_gap(&s.base);
    rb_pool_close(pool);
    return true;
}
