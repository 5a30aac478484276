/* Mehrotra's predictor and corrector, from a point that need not be feasible. Each step solves
 *
 *     ( 0   Mᵀ ) (Δx)
 *     ( M  -W² ) (Δz),
 *
 * in which a cone's W² is a diagonal plus u uᵀ less v vᵀ. Two more rows for each cone keep that sparse
 * (Domahidi, Chu and Boyd). A program without an optimum shows only in that the steps stall. */
#include "engines/cone/ldl.h"
#include "engines/cone/standard_form.h"

#include <math.h>
#include <string.h>

/* The error at which it stops, and the largest that a caller may still make something of. */
static const double ACCURATE = 2e-11, USABLE = 1e-6;
/* Beyond this much for one factorization, cuts on a simplex basis are the better hope. */
static const double MOST_WORK = 3e9;
enum { MOST_STEPS = 100, MOST_STALLS = 20 };

/* x and z lie one after the other, as the system has them. */
typedef struct {
    double *x, *z, *s;
} point;

typedef struct {
    rb_standard_form form;
    int n, m;
    rb_matrix system;
    double *diagonal;
    rb_ldl *factors;
    point now, step, best;
    double *dual_residual, *primal_residual, *lambda, *target, *scaled_s, *scaled_z;
} solver;

static point new_point(rb_pool *pool, const solver *p)
{
    double *x = RB_NEW(pool, double, p->n + p->m + 2 * p->form.cones.count);
    return (point){x, x + p->n, RB_NEW(pool, double, p->m)};
}

static void set_up(rb_pool *pool, rb_limits *limits, solver *p)
{
    const rb_cones *k = &p->form.cones;
    const int size = p->n + p->m + 2 * k->count;
    double *signs = rb_filled(pool, size, -1);
    for (int j = 0; j < p->n; j++) {
        rb_matrix_end_line(pool, &p->system);
        signs[j] = 1;
    }
    for (int i = 0; i < p->m; i++)
        rb_matrix_add_line(pool, &p->system, rb_line(&p->form.rows, i));
    for (int extra = 0; extra < 2 * k->count; extra++) {
        for (int i = k->start[extra / 2]; i < k->start[extra / 2 + 1]; i++)
            rb_matrix_add(pool, &p->system, p->n + i, 0);
        signs[p->system.lines] = extra % 2 ? -1 : 1;
        rb_matrix_end_line(pool, &p->system);
    }
    p->diagonal = RB_NEW(pool, double, size);
    p->factors = rb_new_ldl(pool, limits, &p->system, p->diagonal, signs, MOST_WORK);
    p->now = new_point(pool, p);
    p->step = new_point(pool, p);
    p->best = new_point(pool, p);
    p->dual_residual = RB_NEW(pool, double, p->n);
    double **per_row[] = {&p->primal_residual, &p->lambda, &p->target, &p->scaled_s, &p->scaled_z};
    for (int a = 0; a < RB_COUNT(per_row); a++)
        *per_row[a] = RB_NEW(pool, double, p->m);
}

static bool factor(solver *p)
{
    rb_cones *k = &p->form.cones;
    double *diagonal = p->diagonal + p->n;
    rb_scale_cones(k, p->now.s, p->now.z);
    for (int i = k->equations; i < k->linear; i++)
        diagonal[i] = -k->w[i] * k->w[i];
    for (int c = 0; c < k->count; c++) {
        const int extra = p->m + 2 * c;
        const rb_sparse u = rb_line(&p->system, p->n + extra), v = rb_line(&p->system, p->n + extra + 1);
        const double *w = k->w + k->start[c], eta = k->eta[c];
        const double square = 2 * w[0] * w[0] - 1, first = 0.5 / square, u_first = sqrt(square - first),
                     v_rest = sqrt(2 + 2 * first) / u_first;
        for (int e = 0; e < u.count; e++) {
            diagonal[k->start[c] + e] = -eta * eta * (e ? 1 : first);
            u.value[e] = eta * (e ? 2 * w[0] / u_first * w[e] : u_first);
            v.value[e] = e ? eta * v_rest * w[e] : 0;
        }
        diagonal[extra] = 1;
        diagonal[extra + 1] = -1;
    }
    return rb_factor_ldl(p->factors);
}

static void solve_system(solver *p)
{
    memset(p->step.z + p->m, 0, 2 * (size_t)p->form.cones.count * sizeof(double));
    rb_solve_ldl(p->factors, p->step.x);
}

static void move_inside(const rb_cones *k, double *v)
{
    rb_shift_in_cones(k, rb_max(1 - 1.5 * rb_depth_in_cones(k, v), 0), v);
}

/* The shortest s and z that meet their equations, moved into the cones. */
static bool start(solver *p)
{
    const rb_cones *k = &p->form.cones;
    rb_shift_in_cones(k, 1, p->now.s);
    rb_shift_in_cones(k, 1, p->now.z);
    if (!factor(p))
        return false;
    memcpy(p->step.z, p->form.sides, (size_t)p->m * sizeof(double));
    solve_system(p);
    for (int i = k->equations; i < p->m; i++)
        p->now.s[i] = -p->step.z[i];
    for (int j = 0; j < p->n; j++) {
        p->now.x[j] = p->step.x[j];
        p->step.x[j] = -p->form.costs[j];
    }
    memset(p->step.z, 0, (size_t)p->m * sizeof(double));
    solve_system(p);
    memcpy(p->now.z, p->step.z, (size_t)p->m * sizeof(double));
    move_inside(k, p->now.s);
    move_inside(k, p->now.z);
    return true;
}

/* Fills the residuals and s·z, and gives the largest of their relative sizes. */
static double measure(solver *p, double *gap)
{
    const point now = p->now;
    double value = 0, error = 0;
    *gap = 0;
    for (int j = 0; j < p->n; j++)
        value += (p->dual_residual[j] = p->form.costs[j]) * now.x[j];
    for (int i = 0; i < p->m; i++) {
        const rb_sparse row = rb_line(&p->form.rows, i);
        rb_add_scaled(p->dual_residual, now.z[i], row);
        p->primal_residual[i] = rb_dot(row, now.x) + now.s[i] - p->form.sides[i];
        error = rb_max(error, fabs(p->primal_residual[i]) / (1 + fabs(p->form.sides[i]) + fabs(now.s[i])));
        *gap += now.s[i] * now.z[i];
    }
    for (int j = 0; j < p->n; j++)
        error = rb_max(error, fabs(p->dual_residual[j]) / (10 + 10 * fabs(p->form.costs[j])));
    return *gap > 0 ? rb_max(error, *gap / (0.01 + fabs(value))) : NAN;
}

/* The step that takes out the residuals, and changes λ∘λ by minus `target`, to first order. Gives how far it
 * can go. */
static double find_step(solver *p)
{
    const rb_cones *k = &p->form.cones;
    rb_divide_in_cones(k, p->lambda, p->target);
    rb_apply_scaling(k, 1, p->target, p->step.z);
    for (int j = 0; j < p->n; j++)
        p->step.x[j] = -p->dual_residual[j];
    for (int i = 0; i < p->m; i++)
        p->step.z[i] -= p->primal_residual[i];
    solve_system(p);
    rb_apply_scaling(k, 1, p->step.z, p->scaled_z);
    for (int i = 0; i < p->m; i++)
        p->scaled_s[i] = -p->target[i] - p->scaled_z[i];
    rb_apply_scaling(k, 1, p->scaled_s, p->step.s);
    /* A cone's W² loses digits near the end, which must not make the point infeasible. */
    for (int i = k->linear; i < p->m; i++)
        p->step.s[i] = -p->primal_residual[i] - rb_dot(rb_line(&p->form.rows, i), p->step.x);
    rb_apply_scaling(k, -1, p->step.s, p->scaled_s);
    return rb_min(rb_step_in_cones(k, p->lambda, p->scaled_s), rb_step_in_cones(k, p->lambda, p->scaled_z));
}

static void aim_at_optimum(solver *p)
{
    memset(p->target, 0, (size_t)p->m * sizeof(double));
    rb_add_cone_product(&p->form.cones, p->lambda, p->lambda, p->target);
}

static void take_step(solver *p, double gap)
{
    const rb_cones *k = &p->form.cones;
    rb_apply_scaling(k, 1, p->now.z, p->lambda);
    aim_at_optimum(p);
    const double centering = pow(1 - rb_min(find_step(p), 1), 3);
    aim_at_optimum(p);
    rb_add_cone_product(k, p->scaled_s, p->scaled_z, p->target);
    rb_shift_in_cones(k, -centering * gap / (k->linear - k->equations + k->count), p->target);
    const double length = rb_min(0.99 * find_step(p), 1);
    for (int v = 0; v < p->n + p->m; v++)
        p->now.x[v] += length * p->step.x[v];
    for (int i = 0; i < p->m; i++)
        p->now.s[i] += length * p->step.s[i];
}

/* Gives the best point's error. */
static double iterate(solver *p, rb_limits *limits)
{
    double least = INFINITY;
    for (int steps = 0, stalls = 0; steps < MOST_STEPS; steps++) {
        double gap = 0;
        const double error = measure(p, &gap);
        stalls = error < 0.9 * least ? 0 : stalls + 1;
        if (error < least) {
            least = error;
            memcpy(p->best.x, p->now.x, (size_t)(p->n + p->m) * sizeof(double));
            memcpy(p->best.s, p->now.s, (size_t)p->m * sizeof(double));
        }
        if (!(error > ACCURATE) || stalls >= (least < USABLE ? 2 : MOST_STALLS) || rb_poll(limits) ||
            !factor(p))
            break;
        take_step(p, gap);
        limits->work += 60.0 * p->m + 4.0 * p->form.rows.entries;
    }
    return least;
}

rb_cone_solution rb_solve_cone_program(rb_pool *pool, rb_limits *limits, const rb_cone_program *program)
{
    rb_pool *scratch = rb_pool_open(pool);
    solver p = {rb_standard_form_of(scratch, program)};
    rb_cone_solution found = {0};
    p.n = p.form.columns;
    p.m = p.form.rows.lines;
    set_up(scratch, limits, &p);
    if (p.factors && start(&p) && iterate(&p, limits) < USABLE)
        found = rb_unscaled_solution(pool, program, &p.form, p.best.x, p.best.s, p.best.z);
    rb_pool_close(scratch);
    return found;
}
