/* The relaxation with all subtours' rows, by a linear program on a core of the links. Minimum cuts bring in
 * rows, and reduced costs bring in links. The bound is always the Lagrangian one over all links. */
#include "base/rounding.h"
#include "engines/lp.h"
#include "problems/tour/tour.h"

#include <string.h>

/* For each node: the cheapest links in the first core, and the most that one pricing adds. */
enum { FIRST_LINKS = 3, NEW_LINKS = 3 };
/* The work after which a rough query gets the bound as it stands. Only thousands of nodes take that long. */
static const double ROUGH_WORK = 2.5e9;

/* Multipliers of the problem's rows, and then of the subtours'. */
typedef struct {
    double *multipliers;
    rb_matrix subtours;
} duals;

struct rb_tour_lp {
    rb_pool *pool, *lp_pool;
    rb_limits *limits;
    const rb_problem *problem;
    rb_indices core; /* the program's columns, and those that are yet to join it */
    bool *is_in_core, *is_inside;
    rb_lp *lp;
    rb_matrix subtours, at_node; /* the program's; the second has the columns whose first end each node is */
    /* The last ones that were priced, and the first that were optimal. A search starts from the least costs
     * that the set allows, so those stay good under any scenario. */
    duals last, first;
    double *prices; /* per link, by the last */
    const rb_query *query;
};

rb_tour_lp *rb_new_tour_lp(rb_pool *pool, rb_limits *limits, const rb_problem *problem)
{
    const rb_tour_lp t = {pool,
                          NULL,
                          limits,
                          problem,
                          .is_in_core = RB_NEW(pool, bool, problem->variables),
                          .is_inside = RB_NEW(pool, bool, rb_graph_of(problem)->nodes),
                          .last = {RB_NEW(pool, double, problem->model.by_row.lines)},
                          .prices = RB_NEW(pool, double, problem->variables)};
    return RB_COPY(pool, &t, 1);
}

const double *rb_prices_of_links(const rb_tour_lp *t)
{
    return t->lp ? t->prices : NULL;
}

static double lower_of(const rb_tour_lp *t, int j)
{
    return (rb_is_fixed(t->query, j, RB_AT_UPPER) ? t->problem->model.upper : t->problem->model.lower)[j];
}

static double upper_of(const rb_tour_lp *t, int j)
{
    return (rb_is_fixed(t->query, j, RB_AT_LOWER) ? t->problem->model.lower : t->problem->model.upper)[j];
}

static void take_into_core(rb_tour_lp *t, int j)
{
    if (!t->is_in_core[j])
        rb_add_index(t->pool, &t->core, j);
    t->is_in_core[j] = true;
}

/* For each of the degrees' rows, so many of its links with the least reduced costs below `most`. False if
 * there are none. */
static bool widen_core(rb_tour_lp *t, int count, double most)
{
    const int before = t->core.count;
    rb_keyed *outside = NULL;
    for (int i = 0; i < t->problem->own_rows; i++) {
        const rb_sparse links = rb_line(&t->problem->model.by_row, i);
        int found = 0;
        RB_RESERVE(t->pool, outside, links.count);
        for (int e = 0; e < links.count; e++) {
            const int j = links.index[e];
            const double reduced = t->query->costs[j] - t->prices[j];
            if (reduced < most && !t->is_in_core[j] && upper_of(t, j) > 0)
                outside[found++] = (rb_keyed){reduced, j};
        }
        if (found > count)
            rb_select(outside, found, count);
        for (int k = 0; k < found && k < count; k++)
            take_into_core(t, outside[k].item);
    }
    rb_free(t->pool, outside);
    t->limits->work += 6.0 * t->problem->variables;
    return t->core.count > before;
}

/* With a tour among its links, the program is seldom infeasible. */
static void choose_first_core(rb_tour_lp *t)
{
    rb_pool *scratch = rb_pool_open(t->pool);
    rb_sparse tour = rb_sparse_new(scratch, rb_graph_of(t->problem)->nodes);
    rb_links_along(t->problem, t->query->costs,
                   rb_greedy_order(scratch, t->problem, t->query->costs, (rb_sparse){0}), &tour);
    widen_core(t, FIRST_LINKS, INFINITY);
    for (int e = 0; e < tour.count; e++)
        take_into_core(t, tour.index[e]);
    rb_pool_close(scratch);
}

static void add_subtour(rb_tour_lp *t, rb_sparse nodes, rb_sparse *row)
{
    for (int k = 0; k < nodes.count; k++)
        t->is_inside[nodes.index[k]] = true;
    row->count = 0;
    for (int k = 0; k < nodes.count; k++) {
        const rb_sparse columns = rb_line(&t->at_node, nodes.index[k]);
        for (int e = 0; e < columns.count; e++)
            if (t->is_inside[rb_graph_of(t->problem)->ends[2 * t->core.index[columns.index[e]] + 1]])
                rb_push(row, columns.index[e], 1);
    }
    for (int k = 0; k < nodes.count; k++)
        t->is_inside[nodes.index[k]] = false;
    rb_lp_add_row(t->lp, *row, -INFINITY, nodes.count - 1);
    rb_matrix_add_line(t->lp_pool, &t->subtours, nodes);
    t->limits->work += 10.0 * row->count;
}

static void take_query(rb_tour_lp *t)
{
    for (int c = 0; c < t->core.count; c++) {
        t->lp->costs[c] = t->query->costs[t->core.index[c]];
        t->lp->model.lower[c] = lower_of(t, t->core.index[c]);
        t->lp->model.upper[c] = upper_of(t, t->core.index[c]);
    }
}

static void create_program(rb_tour_lp *t, int spare_rows)
{
    const rb_model *whole = &t->problem->model;
    rb_pool *pool = t->lp_pool = rb_pool_open(t->pool);
    rb_matrix columns = {0}, first_ends = {0};
    for (int c = 0; c < t->core.count; c++) {
        rb_matrix_add_line(pool, &columns, rb_line(&whole->by_column, t->core.index[c]));
        rb_matrix_add(pool, &first_ends, rb_graph_of(t->problem)->ends[2 * t->core.index[c]], 1);
        rb_matrix_end_line(pool, &first_ends);
    }
    rb_model model = rb_binary_model(pool, t->core.count);
    rb_model_set_columns(pool, &model, columns, whole->by_row.lines, 0, 0);
    model.row_lower = whole->row_lower;
    model.row_upper = whole->row_upper;
    t->at_node = rb_transpose(pool, &first_ends, rb_graph_of(t->problem)->nodes);
    t->subtours = (rb_matrix){0};
    t->lp = rb_lp_create(pool, t->limits, &model, spare_rows);
    t->lp->patience = INFINITY;
    t->limits->work += 200.0 * t->core.count;
    take_query(t);
}

/* A program for the core as it is now, with the old one's basis and without its slack subtours. */
static void renew_program(rb_tour_lp *t, int more_rows)
{
    const rb_tour_lp old = *t;
    const int listed = t->problem->model.by_row.lines, columns = t->core.count;
    create_program(t, old.subtours.lines + more_rows + 20 + listed / 4);
    if (!old.lp)
        return;
    const int old_columns = old.lp->model.columns, rows = old.lp->model.by_row.lines;
    signed char *before = RB_NEW(old.lp_pool, signed char, old_columns + rows),
                *statuses = RB_NEW(old.lp_pool, signed char, columns + rows);
    rb_lp_get_basis(old.lp, before);
    memcpy(statuses, before, (size_t)old_columns);
    memcpy(statuses + columns, before + old_columns, (size_t)listed);
    rb_sparse row = rb_sparse_new(old.lp_pool, columns);
    for (int k = 0; k < old.subtours.lines; k++)
        if (before[old_columns + listed + k] != RB_BASIC) {
            statuses[columns + listed + t->subtours.lines] = before[old_columns + listed + k];
            add_subtour(t, rb_line(&old.subtours, k), &row);
        }
    rb_lp_set_basis(t->lp, statuses);
    rb_pool_close(old.lp_pool);
}

static rb_sparse point_of_program(rb_pool *pool, const rb_tour_lp *t)
{
    rb_sparse x = rb_sparse_of(pool, t->lp->x, t->lp->model.columns);
    for (int e = 0; e < x.count; e++)
        x.index[e] = t->core.index[x.index[e]];
    return x;
}

static bool add_violated_subtours(rb_tour_lp *t, rb_sparse x)
{
    rb_pool *scratch = rb_pool_open(t->pool);
    const rb_matrix found =
        rb_violated_subtours(scratch, t->limits, rb_support_of(scratch, rb_graph_of(t->problem), x));
    if (t->lp->model.by_row.lines + found.lines > t->lp->row_capacity)
        renew_program(t, found.lines);
    rb_sparse row = rb_sparse_new(scratch, t->core.count);
    for (int k = 0; k < found.lines; k++)
        add_subtour(t, rb_line(&found, k), &row);
    rb_pool_close(scratch);
    return found.lines;
}

/* Without the subtours that have no multiplier, and the multipliers whose row lacks the side for them. */
static void store_duals(rb_tour_lp *t, duals *to, duals from)
{
    const rb_model *model = &t->problem->model;
    const int listed = model->by_row.lines;
    rb_matrix_free(t->pool, &to->subtours);
    to->subtours = (rb_matrix){0};
    RB_RESERVE(t->pool, to->multipliers, listed + from.subtours.lines);
    for (int i = 0; i < listed; i++)
        to->multipliers[i] =
            isfinite(from.multipliers[i] * (from.multipliers[i] > 0 ? model->row_lower : model->row_upper)[i])
                ? from.multipliers[i]
                : 0;
    for (int k = 0; k < from.subtours.lines; k++)
        if (from.multipliers[listed + k] < 0) {
            to->multipliers[listed + to->subtours.lines] = from.multipliers[listed + k];
            rb_matrix_add_line(t->pool, &to->subtours, rb_line(&from.subtours, k));
        }
}

static void price_links(rb_tour_lp *t, duals from)
{
    const rb_model *model = &t->problem->model;
    store_duals(t, &t->last, from);
    for (int j = 0; j < model->columns; j++)
        t->prices[j] = rb_dot(rb_line(&model->by_column, j), t->last.multipliers);
    rb_matrix inside = {0};
    for (int k = 0; k < t->last.subtours.lines; k++) {
        const rb_sparse nodes = rb_line(&t->last.subtours, k);
        inside.entries = 0;
        rb_add_links_inside(t->pool, t->problem, nodes, NULL, t->is_inside, &inside);
        for (int e = 0; e < inside.entries; e++)
            t->prices[inside.index[e]] += t->last.multipliers[model->by_row.lines + k];
        t->limits->work += 3.0 * nodes.count * model->columns / rb_graph_of(t->problem)->nodes;
    }
    rb_matrix_free(t->pool, &inside);
    t->limits->work += 4.0 * model->columns;
}

/* What the last multipliers prove, less what rounding may have added to the sum or to any tour's prices. */
static double lagrangian_bound(const rb_tour_lp *t)
{
    const rb_model *model = &t->problem->model;
    const int listed = model->by_row.lines;
    rb_sum bound = {0};
    for (int i = 0; i < listed + t->last.subtours.lines; i++) {
        const double y = t->last.multipliers[i];
        if (y != 0)
            rb_add_term(&bound, y,
                        i >= listed ? rb_line(&t->last.subtours, i - listed).count - 1
                                    : (y > 0 ? model->row_lower : model->row_upper)[i]);
    }
    for (int j = 0; j < model->columns; j++) {
        const double reduced = t->query->costs[j] - t->prices[j];
        if (reduced < 0 ? upper_of(t, j) > 0 : lower_of(t, j) > 0)
            rb_add_term(&bound, reduced, 1);
    }
    t->limits->work += 2.0 * model->columns;
    return (double)bound.sum - RB_ROUNDING * bound.size;
}

static bool round_if_integral(rb_sparse *x)
{
    for (int e = 0; e < x->count; e++)
        if (fabs(x->value[e] - floor(x->value[e] + 0.5)) > 1e-9)
            return false;
    const rb_sparse before = *x;
    x->count = 0;
    for (int e = 0; e < before.count; e++)
        if (before.value[e] > 0.5)
            rb_push(x, before.index[e], 1);
    return true;
}

/* Adds rows until none is violated, or the core's bound calls for a look at the other links. */
static rb_lp_status solve_core(rb_tour_lp *t, double until, rb_sparse *x, bool *is_final)
{
    for (bool is_first = true;; is_first = false) {
        const long pivots = t->lp->pivots;
        const rb_lp_status status = rb_lp_solve(t->lp, INFINITY, RB_ANY_PIVOTS);
        if (status != RB_LP_OPTIMAL)
            return status;
        rb_sparse point = point_of_program(t->pool, t);
        rb_sparse_assign(x, point);
        rb_free(t->pool, point.index);
        rb_free(t->pool, point.value);
        if (t->limits->work > until || rb_poll(t->limits) || (!is_first && t->lp->bound >= t->query->cutoff))
            return status;
        *is_final = (!is_first && t->lp->pivots == pivots) || !add_violated_subtours(t, *x);
        if (*is_final)
            return status;
    }
}

static rb_answer solve(rb_tour_lp *t, rb_sparse *x)
{
    const double until = t->query->rough ? t->limits->work + ROUGH_WORK : INFINITY;
    rb_answer answer = {.bound = lagrangian_bound(t)};
    for (int wider = FIRST_LINKS; answer.bound < t->query->cutoff;) {
        if (!t->lp || t->lp->model.columns < t->core.count)
            renew_program(t, 0);
        bool is_final = false;
        const rb_lp_status status = solve_core(t, until, x, &is_final);
        if (status == RB_LP_INFEASIBLE) {
            if (!widen_core(t, wider, INFINITY))
                return (rb_answer){.bound = INFINITY};
            wider = (int)rb_min(3.0 * wider, t->problem->variables);
            continue;
        }
        if (status != RB_LP_FAILED)
            price_links(t, (duals){t->lp->multipliers, t->subtours});
        answer.bound = rb_max(answer.bound, lagrangian_bound(t));
        if (status != RB_LP_OPTIMAL)
            break;
        const bool is_wider = widen_core(t, NEW_LINKS, -1e-11 * fabs(t->lp->bound) / x->count);
        if ((is_final && !is_wider) || t->limits->work > until || rb_poll(t->limits)) {
            answer.found = is_final || t->query->rough;
            break;
        }
    }
    return answer;
}

rb_answer rb_relax_tour(rb_tour_lp *t, const rb_query *query, rb_sparse *x)
{
    const rb_problem *problem = t->problem;
    t->query = query;
    if (!t->lp && !t->core.count)
        choose_first_core(t);
    for (int j = 0; j < problem->variables; j++)
        if (lower_of(t, j) > 0)
            take_into_core(t, j);
    if (t->lp && t->lp->model.columns == t->core.count)
        take_query(t);
    rb_answer answer = solve(t, x);
    if (!answer.found)
        return answer;
    if (!t->first.multipliers)
        store_duals(t, &t->first, t->last);
    rb_pool *scratch = rb_pool_open(t->pool);
    answer.is_integral = round_if_integral(x) && !rb_solution_fault(scratch, problem, *x);
    if (answer.is_integral)
        rb_put_in_order(scratch, problem, x);
    rb_pool_close(scratch);
    answer.x = *x;
    const double bound = lagrangian_bound(t);
    for (int j = 0; query->fixed && j < problem->variables; j++)
        if (problem->model.lower[j] < problem->model.upper[j])
            rb_fix_by_reduced_cost(query, bound, j, query->costs[j] - t->prices[j]);
    return answer;
}

rb_sparse rb_multipliers_of_tour(rb_pool *pool, rb_tour_lp *t, const double *costs, rb_matrix *subtours)
{
    rb_pool *scratch = rb_pool_open(t->pool);
    const rb_query query = {.costs = costs, .cutoff = INFINITY};
    rb_sparse x = rb_sparse_new(scratch, t->problem->variables);
    const bool is_solved = rb_relax_tour(t, &query, &x).found;
    rb_pool_close(scratch);
    duals best = {RB_COPY(pool, t->last.multipliers, t->problem->model.by_row.lines + t->last.subtours.lines),
                  rb_matrix_copy(pool, &t->last.subtours)};
    if (!is_solved && t->first.multipliers) {
        const double bound = lagrangian_bound(t);
        price_links(t, t->first);
        best = lagrangian_bound(t) > bound ? t->first : best;
    }
    *subtours = rb_matrix_copy(pool, &best.subtours);
    return rb_sparse_of(pool, best.multipliers, t->problem->model.by_row.lines + subtours->lines);
}
