#include "recourse/piece.h"

#include "engines/lp.h"

#include <string.h>

static rb_piece new_piece(rb_pool *pool, int size, double budget)
{
    double *all = RB_NEW(pool, double, 3L * size);
    return (rb_piece){all, all + size, all + 2L * size, budget};
}

rb_piece rb_whole_set(rb_pool *pool, const rb_parameters *parameters)
{
    const rb_parameter_set *set = &parameters->set;
    rb_piece piece = new_piece(pool, parameters->count, set->up ? set->gamma : INFINITY);
    for (int k = 0; k < parameters->count; k++) {
        const double spread = set->up ? 0 : set->ellipsoid.radius * rb_std_dev_of(&set->ellipsoid, k);
        piece.rise[k] = set->up ? set->up[k] * rb_min(set->gamma, 1) : spread;
        piece.fall[k] = set->up ? set->down[k] * rb_min(set->gamma, 1) : spread;
    }
    return piece;
}

rb_piece rb_piece_within(rb_pool *pool, const rb_parameters *parameters, const double *low,
                         const double *high)
{
    const rb_parameter_set *set = &parameters->set;
    rb_piece piece = new_piece(pool, parameters->count, set->gamma);
    for (int k = 0; k < parameters->count; k++) {
        const double start = piece.start[k] = rb_min(rb_max(low[k], 0), high[k]);
        piece.budget -= start == 0 ? 0 : fabs(start) / (start > 0 ? set->up : set->down)[k];
    }
    const double share = piece.budget < 1e-12 ? 0 : rb_min(piece.budget, 1);
    for (int k = 0; k < parameters->count; k++) {
        piece.rise[k] = rb_min(high[k] - piece.start[k], share * set->up[k]);
        piece.fall[k] = rb_min(piece.start[k] - low[k], share * set->down[k]);
    }
    return piece;
}

double rb_most_spent(const rb_parameter_set *set, const rb_piece *piece, int k)
{
    return rb_max(piece->rise[k] > 0 ? piece->rise[k] / set->up[k] : 0,
                  piece->fall[k] > 0 ? piece->fall[k] / set->down[k] : 0);
}

static double gain_in_ellipsoid(rb_pool *pool, const rb_shape *shape, const double *gradient, double *moves)
{
    rb_pool *scratch = rb_pool_open(pool);
    const rb_worst_case worst = rb_maximize(scratch, shape, rb_sparse_of(scratch, gradient, shape->size));
    if (moves)
        rb_add_scaled(moves, 1, worst.scenario);
    rb_pool_close(scratch);
    return worst.value;
}

double rb_greatest_gain(rb_pool *pool, const rb_parameters *parameters, const rb_piece *piece,
                        const double *gradient, double *moves)
{
    const rb_parameter_set *set = &parameters->set;
    if (moves)
        memcpy(moves, piece->start, (size_t)parameters->count * sizeof(double));
    if (!set->up)
        return gain_in_ellipsoid(pool, &set->ellipsoid, gradient, moves);
    rb_keyed *order = RB_NEW(pool, rb_keyed, parameters->count);
    int count = 0;
    for (int k = 0; k < parameters->count; k++)
        if (gradient[k] != 0 && (gradient[k] > 0 ? piece->rise : piece->fall)[k] > 0)
            order[count++] = (rb_keyed){-fabs(gradient[k]) * (gradient[k] > 0 ? set->up : set->down)[k], k};
    if (isfinite(piece->budget))
        rb_sort(pool, order, count);
    double gain = 0, left = piece->budget;
    for (int place = 0; place < count && left > 1e-13; place++) {
        const int k = order[place].item;
        const double unit = (gradient[k] > 0 ? set->up : set->down)[k],
                     step = rb_min((gradient[k] > 0 ? piece->rise : piece->fall)[k], left * unit);
        left -= step / unit;
        gain += fabs(gradient[k]) * step;
        if (moves)
            moves[k] += copysign(step, gradient[k]);
    }
    rb_free(pool, order);
    return gain;
}

/* The line of ζ_k in a model whose columns are the shares of its rise and fall, or an ellipsoid's axes. */
static void add_move(rb_pool *pool, const rb_parameter_set *set, const rb_piece *piece, int k,
                     rb_matrix *lines)
{
    const rb_shape *shape = &set->ellipsoid;
    if (set->up) {
        rb_matrix_add(pool, lines, 2 * k, piece->rise[k]);
        rb_matrix_add(pool, lines, 2 * k + 1, -piece->fall[k]);
    } else if (shape->std_dev) {
        rb_matrix_add(pool, lines, k, piece->rise[k]);
    }
    for (int axis = 0; shape->covariance && axis < shape->rank; axis++)
        rb_matrix_add(pool, lines, axis, shape->radius * shape->root[(size_t)k * shape->rank + axis]);
    rb_matrix_end_line(pool, lines);
}

/* Its row, if it has a budget or an ellipsoid, is the last. */
static rb_subproblem adversary_of(rb_pool *pool, const rb_parameters *parameters, const rb_piece *piece,
                                  const rb_matrix *lines)
{
    const rb_parameter_set *set = &parameters->set;
    const int columns = parameters->count * (set->up ? 2 : 1);
    rb_subproblem adversary = {.costs = RB_NEW(pool, double, columns)};
    rb_model *model = &adversary.model;
    for (int c = 0; c < columns; c++)
        rb_model_add_column(pool, model, set->up ? 0 : -1, 1, false);
    for (int i = 0; i < set->constraints.lines; i++) {
        const rb_sparse row = rb_line(&set->constraints, i);
        double *dense = RB_NEW(pool, double, columns);
        for (int e = 0; e < row.count; e++)
            rb_add_scaled(dense, row.value[e], rb_line(lines, row.index[e]));
        rb_model_add_row(pool, model, rb_sparse_of(pool, dense, columns), -INFINITY,
                         set->limits[i] - rb_dot(row, piece->start));
        rb_free(pool, dense);
    }
    for (int c = 0; isfinite(piece->budget) && c < columns; c++)
        if (lines->value[c] != 0)
            rb_matrix_add(pool, &model->by_row, c,
                          fabs(lines->value[c]) / (c % 2 ? set->down : set->up)[c / 2]);
    if (!set->up) {
        const rb_spread ball = {model->by_row.lines,
                                {&rb_ellipsoid, .shape = {.radius = 1, .two_sided = true}},
                                rb_sparse_of(pool, rb_filled(pool, columns, 1), columns)};
        adversary.spreads = RB_COPY(pool, &ball, adversary.spread_count = 1);
    }
    if (!set->up || isfinite(piece->budget))
        rb_model_end_row(pool, model, -INFINITY, set->up ? rb_max(piece->budget, 0) : 1);
    return adversary;
}

static const double *solve_adversary(rb_pool *pool, rb_planner *planner, rb_subproblem *adversary)
{
    if (!adversary->spread_count) {
        rb_lp *lp = rb_lp_create(pool, &planner->grace, &adversary->model, 0);
        lp->costs = adversary->costs;
        return rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL ? lp->x : NULL;
    }
    const rb_result *result =
        rb_solve_subproblem(pool, planner, adversary, (rb_subproblem_options){1e-8, &planner->grace});
    if (!rb_has_solution(result))
        return NULL;
    double *point = RB_NEW(pool, double, adversary->model.columns);
    rb_add_scaled(point, 1 / rb_max(rb_norm_of(result->solution), 1), result->solution);
    return point;
}

bool rb_find_worst_moves(rb_planner *planner, const rb_piece *piece, const double *gradient, double *moves)
{
    const rb_parameters *parameters = planner->staged->parameters;
    const rb_parameter_set *set = &parameters->set;
    rb_greatest_gain(planner->pool, parameters, piece, gradient, moves);
    rb_pool *scratch = rb_pool_open(planner->pool);
    /* A gradient that a singular covariance all but cancels gives moves that are only rounding. */
    bool is_inside = !set->ellipsoid.covariance ||
                     !rb_case_fault(scratch, parameters, rb_values_of(scratch, parameters, moves));
    for (int i = 0; is_inside && i < set->constraints.lines; i++)
        is_inside = rb_dot(rb_line(&set->constraints, i), moves) <= set->limits[i];
    if (is_inside) {
        rb_pool_close(scratch);
        return true;
    }
    rb_matrix lines = {0};
    rb_matrix_reserve(scratch, &lines, 2 * parameters->count);
    for (int k = 0; k < parameters->count; k++)
        add_move(scratch, set, piece, k, &lines);
    rb_subproblem adversary = adversary_of(scratch, parameters, piece, &lines);
    for (int k = 0; k < parameters->count; k++)
        rb_add_scaled(adversary.costs, -gradient[k], rb_line(&lines, k));
    const double *point = solve_adversary(scratch, planner, &adversary);
    for (int k = 0; k < parameters->count; k++)
        moves[k] = piece->start[k] + (point ? rb_dot(rb_line(&lines, k), point) : 0);
    is_inside = point && !rb_case_fault(scratch, parameters, rb_values_of(scratch, parameters, moves));
    if (!is_inside)
        memcpy(moves, piece->start, (size_t)parameters->count * sizeof(double));
    rb_pool_close(scratch);
    return is_inside;
}
