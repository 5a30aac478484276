/* Branch and bound on θ. A solution belongs to its best θ. If that lies in the box [low, high), the
 * adversary raises in full every j with a_j·high <= 1 and uses up every row with low_i > 0, so the worst
 * case is at least  b·low + c·x + Σ d_j·(1 - a_j·low)·x_j  over those j: one nominal problem a box. */
#include "base/order.h"
#include "methods/search/box_search.h"
#include "methods/theta.h"

#include <math.h>

typedef struct {
    rb_box_family family;
    const rb_set *set;
    double *kinks; /* with one row: the θ at which each deviation is cancelled */
} theta_boxes;

static double costs_of_interval(const rb_box_family *family, const rb_parameter_box *box,
                                const signed char *fixed, double *costs)
{
    const theta_boxes *boxes = (const theta_boxes *)family;
    const rb_set *set = boxes->set;
    (void)fixed;
    const double low = box->low[0], high = box->high[0];
    for (int j = 0; j < set->map.variables; j++)
        costs[j] = set->map.base[j] +
                   (boxes->kinks[j] >= high) * set->shape.max_delta[j] * (1 - low / boxes->kinks[j]);
    return low * set->shape.limits[0];
}

/* At the middle one of the point's kinks inside the interval, so the search ends after finitely many. */
static rb_split split_interval(rb_pool *pool, const rb_box_family *family, const rb_parameter_box *box,
                               rb_sparse x)
{
    const theta_boxes *boxes = (const theta_boxes *)family;
    rb_keyed *inside = RB_NEW(pool, rb_keyed, x.count);
    rb_split split = {0};
    int count = 0;
    for (int e = 0; e < x.count; e++) {
        const double kink = boxes->kinks[x.index[e]];
        if (kink > box->low[0] && kink < box->high[0]) {
            split.loss += x.value[e] * boxes->set->shape.max_delta[x.index[e]] * (kink - box->low[0]) / kink;
            inside[count++] = (rb_keyed){kink, 0};
        }
    }
    if (count) {
        rb_select(inside, count, count / 2);
        split.at = inside[count / 2].key;
    }
    rb_free(pool, inside);
    return split;
}

static double costs_of_box(const rb_box_family *family, const rb_parameter_box *box, const signed char *fixed,
                           double *costs)
{
    const rb_set *set = ((const theta_boxes *)family)->set;
    double constant = 0;
    for (int i = 0; i < set->shape.rows.lines; i++)
        constant += box->low[i] * set->shape.limits[i];
    for (int j = 0; j < set->map.variables; j++) {
        if (fixed && fixed[j] == RB_AT_LOWER)
            continue;
        const rb_sparse column = rb_line(&set->shape.columns, j);
        costs[j] = set->map.base[j] + (rb_dot(column, box->high) <= 1) * set->shape.max_delta[j] *
                                          (1 - rb_dot(column, box->low));
    }
    return constant;
}

/* Halves the side that hides most of the point's deviations. */
static rb_split split_box(rb_pool *pool, const rb_box_family *family, const rb_parameter_box *box,
                          rb_sparse x)
{
    (void)pool;
    const rb_set *set = ((const theta_boxes *)family)->set;
    double slopes[RB_MOST_PARAMETERS] = {0}, most = 0;
    rb_split split = {0};
    for (int e = 0; e < x.count; e++) {
        const rb_sparse column = rb_line(&set->shape.columns, x.index[e]);
        const double left = 1 - rb_dot(column, box->low),
                     weight = x.value[e] * set->shape.max_delta[x.index[e]];
        if (left > 0 && rb_dot(column, box->high) > 1) {
            split.loss += weight * left;
            rb_add_scaled(slopes, weight, column);
        }
    }
    for (int i = 0; i < set->shape.rows.lines; i++) {
        const double width = box->high[i] - box->low[i];
        if (slopes[i] * width > most && width > 1e-13 * box->high[i]) {
            most = slopes[i] * width;
            split.parameter = i;
            split.at = box->low[i] + width / 2;
        }
    }
    return most > 0 ? split : (rb_split){0};
}

const rb_box_family *rb_theta_boxes(rb_pool *pool, const rb_set *set, rb_parameter_box *first)
{
    theta_boxes boxes = {{set->shape.rows.lines, costs_of_box, split_box}, set, NULL};
    *first = (rb_parameter_box){0};
    /* A row that cannot bind has no price, and its limit may be so large that it would drown the costs. */
    for (int i = 0; i < set->shape.rows.lines; i++)
        first->high[i] = rb_can_bind(&set->shape, i) ? 1.001 * rb_largest_theta(set, i) : 0;
    if (set->shape.rows.lines == 1) {
        boxes.family = (rb_box_family){1, costs_of_interval, split_interval, .is_range_of_theta = true};
        boxes.kinks = rb_filled(pool, set->map.variables, INFINITY);
        const rb_sparse row = rb_line(&set->shape.rows, 0);
        for (int e = 0; e < row.count; e++)
            if (set->shape.max_delta[row.index[e]] > 0)
                boxes.kinks[row.index[e]] = rb_kink_of(&set->shape, row.index[e], NULL);
    }
    return RB_COPY(pool, &boxes, 1);
}

static void run_theta_search(rb_run *run)
{
    rb_parameter_box first;
    const rb_box_family *family = rb_theta_boxes(run->pool, run->instance.set, &first);
    run->method.name = rb_theta_search.name;
    run->method.ratio = run->instance.problem->oracle_ratio;
    run->method.seeks_optimum = true;
    rb_search_boxes(run, family, first);
}

static const char *obstacle(rb_pool *pool, const rb_problem *problem, const rb_set *set)
{
    return rb_theta_obstacle(pool, problem, set, RB_MOST_PARAMETERS);
}

const rb_method rb_theta_search = {"theta_search", false, obstacle, run_theta_search};
