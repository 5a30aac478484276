/* The worst case of an uncertain row at a given decision, and whether the row then holds. */
#include "base/rounding.h"
#include "sets/rows.h"

#include <math.h>

/* An ellipsoid's cuts are priced by iteration, so a certificate can show a little more than the scenario. */
static double bound_by_multipliers(rb_pool *pool, const rb_set *set, rb_sparse exposure,
                                   const rb_worst_case *worst)
{
    double *v = rb_dense_of(pool, exposure, set->shape.size), linear = 0, square = 0;
    for (int i = 0; i < set->shape.rows.lines; i++) {
        rb_add_scaled(v, -worst->theta[i], rb_line(&set->shape.rows, i));
        linear += worst->theta[i] * set->shape.limits[i];
    }
    rb_add_scaled(v, -1, worst->y);
    rb_add_scaled(v, 1, worst->s);
    linear += rb_dot(worst->y, set->shape.deviations);
    if (set->shape.covariance) {
        const rb_sparse sparse = rb_sparse_of(pool, v, set->shape.size);
        double *product = RB_NEW(pool, double, set->shape.size);
        rb_apply_covariance(pool, &set->shape, sparse, product);
        square = rb_max(rb_dot(sparse, product), 0);
    }
    for (int r = 0; set->shape.std_dev && r < set->shape.size; r++)
        square += pow(v[r] * set->shape.std_dev[r], 2);
    return linear + set->shape.radius * sqrt(square);
}

rb_row_worst_case rb_row_worst_case_at(rb_pool *pool, const rb_uncertain_row *row, const double *x)
{
    const rb_set *set = &row->set;
    const rb_sparse terms = row->terms;
    rb_sparse amounts = rb_sparse_new(pool, terms.count);
    for (int e = 0; e < terms.count; e++)
        if (x[terms.index[e]] != 0)
            rb_push(&amounts, e, set->shape.two_sided ? x[terms.index[e]] : fabs(x[terms.index[e]]));
    const rb_sparse exposure = rb_exposure(pool, set, amounts);
    rb_worst_case worst = rb_maximize(pool, &set->shape, exposure);
    rb_row_worst_case use = {
        rb_dot(terms, x), worst.value,
        set->shape.has_ellipsoid ? bound_by_multipliers(pool, set, exposure, &worst) : worst.value,
        set->shape.rows.lines == 1 ? worst.theta[0] : 0, RB_NEW(pool, double, terms.count)};
    if (set->shape.has_ellipsoid && !set->shape.two_sided)
        rb_pull_inside(pool, &set->shape, &worst.scenario);
    rb_costs_under(set, worst.scenario, use.shift);
    for (int e = 0; e < terms.count && !set->shape.two_sided; e++)
        use.shift[e] = x[terms.index[e]] < 0 ? -use.shift[e] : use.shift[e];
    return use;
}

rb_row_figures rb_figures_of(const rb_problem *problem, const rb_uncertain_row *row, const double *x)
{
    const bool is_capacity = rb_is_capacity(problem, row->row);
    long double usual = 0;
    double room = 0;
    for (int e = 0; e < row->terms.count; e++) {
        const long double term = (long double)row->terms.value[e] * x[row->terms.index[e]];
        if (is_capacity && term < 0)
            room -= (double)term;
        else
            usual += term;
    }
    return (rb_row_figures){(double)usual + 0.0, problem->model.row_lower[row->row] + room,
                            problem->model.row_upper[row->row] + room};
}

rb_sparse rb_shifted_row(rb_pool *pool, const rb_uncertain_row *row, const double *shift, double sign)
{
    rb_sparse shifted = rb_sparse_new(pool, row->terms.count);
    for (int e = 0; e < row->terms.count; e++) {
        const double usual = row->terms.value[e], moved = usual + sign * shift[e];
        /* 0.1 + 0.2 must cancel -0.3. */
        if (fabs(moved) > RB_ROUNDING * fabs(usual))
            rb_push(&shifted, row->terms.index[e], moved);
    }
    return shifted;
}

double rb_size_of_terms(const rb_uncertain_row *row, const double *x)
{
    double size = rb_sum_of(row->terms, x).size;
    for (int e = 0; e < row->terms.count; e++) {
        const rb_sparse loads = rb_loads(&row->set, &e);
        for (int k = 0; k < loads.count; k++)
            size += fabs(x[row->terms.index[e]] * loads.value[k]) * row->set.shape.max_delta[loads.index[k]];
    }
    return size;
}

double rb_allowed_excess(const rb_model *model, const rb_uncertain_row *row, const double *x, double side,
                         double reach, double tolerance)
{
    /* Without terms nothing can move, and any reach is the rounding of the certificate's multipliers. */
    const double size = rb_size_of_terms(row, x), scale = rb_max(rb_scale_of_side(model, row->terms, x, side),
                                                                 size > 0 ? rb_min(reach, 1) : 1);
    return tolerance * (scale + 1e6 * RB_ROUNDING * size);
}

static double excess_beyond(rb_pool *pool, const rb_model *model, const rb_uncertain_row *row,
                            const rb_row_worst_case *use, const double *x, double sign, double tolerance)
{
    const double side = (sign > 0 ? model->row_upper : model->row_lower)[row->row];
    const double excess = sign * (use->usual - side) + rb_max(use->proved, use->reach);
    if (excess < -1e-9 * (fabs(use->usual) + use->reach))
        return 0;
    const rb_sparse worst = rb_shifted_row(pool, row, use->shift, sign);
    const rb_interval sides = {sign > 0 ? -INFINITY : side, sign > 0 ? side : INFINITY};
    const bool can_be_certified =
        excess <= rb_allowed_excess(model, row, x, side, use->reach, rb_max(tolerance, 5e-7));
    return can_be_certified && !rb_breaks_row(model, worst, sides, x, tolerance)
               ? 0
               : sign * rb_max(excess, 1e-300);
}

static double excess_of_use(rb_pool *pool, const rb_model *model, const rb_uncertain_row *row,
                            const rb_row_worst_case *use, const double *x, double tolerance)
{
    const double above = excess_beyond(pool, model, row, use, x, 1, tolerance),
                 below = excess_beyond(pool, model, row, use, x, -1, tolerance);
    return above > -below ? above : below;
}

double rb_excess_of(rb_pool *pool, const rb_model *model, const rb_uncertain_row *row, const double *x,
                    double tolerance)
{
    rb_pool *scratch = rb_pool_open(pool);
    const rb_row_worst_case use = rb_row_worst_case_at(scratch, row, x);
    const double excess = excess_of_use(scratch, model, row, &use, x, tolerance);
    rb_pool_close(scratch);
    return excess;
}

bool rb_is_refuted(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows, rb_sparse x)
{
    rb_pool *scratch = rb_pool_open(pool);
    const double *dense = rb_dense_of(scratch, x, problem->variables);
    bool is_so = rb_solution_fault(scratch, problem, x);
    for (int k = 0; !is_so && k < rows->count; k++) {
        rb_row_worst_case use = rb_row_worst_case_at(scratch, &rows->items[k], dense);
        use.proved = use.reach;
        is_so = excess_of_use(scratch, &problem->model, &rows->items[k], &use, dense, 1e-9) != 0;
    }
    rb_pool_close(scratch);
    return is_so;
}

int rb_broken_uncertain_row(rb_pool *pool, const rb_model *model, const rb_uncertain_rows *rows, rb_sparse x,
                            double tolerance)
{
    if (!rows->count)
        return -1;
    double *dense = rb_dense_of(pool, x, model->columns);
    int k = 0;
    while (k < rows->count && rb_excess_of(pool, model, &rows->items[k], dense, tolerance) == 0)
        k++;
    rb_free(pool, dense);
    return k < rows->count ? k : -1;
}

const char *rb_robust_fault(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows,
                            rb_sparse x)
{
    const rb_model *model = &problem->model;
    const char *fault = rb_solution_fault(pool, problem, x);
    const int k = fault ? -1 : rb_broken_uncertain_row(pool, model, rows, x, 1e-6);
    if (k < 0)
        return fault;
    const rb_uncertain_row *row = &rows->items[k];
    const double *dense = rb_dense_of(pool, x, problem->variables);
    const double excess = rb_excess_of(pool, model, row, dense, 1e-6);
    const rb_row_figures figures = rb_figures_of(problem, row, dense);
    const double side = excess > 0 ? figures.upper : figures.lower;
    return rb_format(pool,
                     "row %s is usually %.12g, but can %s to %.12g, which is %.10g %s its limit of %.15g",
                     rb_row_label(pool, problem, row->row), figures.usual, excess > 0 ? "rise" : "fall",
                     side + excess, fabs(excess), excess > 0 ? "above" : "below", side);
}
