/* Continuous variables under ellipsoids, for the costs or for rows: the robust counterpart is a second-order
 * cone program. The interior-point method gives a point, which is checked like any other, and for each cone
 * the tangent at the optimum. Those tangents are scenarios, and the bound is proved under them. */
#include "engines/cone/cone_program.h"
#include "methods/counterpart.h"
#include "methods/robust_constraints/robust_constraints.h"

#include <math.h>

/* With fewer uncertain terms in all, cuts converge at once, and give a vertex with its last digits. */
enum { FEWEST_TERMS = 20 };

typedef struct {
    rb_pool *pool;
    rb_run *run;
    rb_counterpart counterpart;
    rb_cone_program program;
} search;

static int terms_in_cone(const rb_set *set)
{
    int terms = 0;
    for (int r = 0; !rb_has_linear_dual(&set->shape) && r < set->shape.size; r++)
        terms += set->shape.max_delta[r] > 0;
    return terms;
}

bool rb_conic_search_applies(const rb_run *run)
{
    const rb_instance *instance = &run->instance;
    if (!instance->problem->type->has_rows || rb_has_integers(&instance->problem->model) ||
        rb_has_logic(instance->problem) || run->limits->barred & RB_BUILTIN)
        return false;
    int terms = terms_in_cone(instance->set);
    for (int k = 0; k < instance->rows->count; k++)
        terms += terms_in_cone(&instance->rows->items[k].set);
    return terms >= FEWEST_TERMS;
}

/* The column of a term that counts only where it is positive. */
static void add_positive_part(search *s, int column, double entry)
{
    rb_model *model = &s->program.model;
    if (entry * (entry > 0 ? model->lower : model->upper)[column] < 0) {
        const int part = rb_model_add_column(s->pool, model, -INFINITY, INFINITY, false);
        rb_model_add_row(s->pool, model, (rb_sparse){2, (int[]){column, part}, (double[]){-entry, 1}}, 0,
                         INFINITY);
        column = part;
        entry = 1;
    }
    rb_matrix_add(s->pool, &s->program.cones, column, entry);
}

/* The counterpart has columns for the cuts' small cones, and bounds that no optimum reaches. Both would only
 * slow the method. */
static void state_program(search *s, const double *costs)
{
    const rb_counterpart *c = &s->counterpart;
    rb_model *model = &s->program.model;
    *model = rb_model_copy(s->pool, &c->model);
    for (int j = c->first_pad; j < model->columns; j++)
        if (model->lower[j] < model->upper[j]) {
            model->lower[j] = model->lower[j] < 0 ? -INFINITY : model->lower[j];
            model->upper[j] = INFINITY;
        }
    for (const rb_cone *cone = c->cones; cone < c->cones + c->cone_count; cone++) {
        /* At the cone's tip these two would bind too, and take part of its multiplier. */
        model->lower[cone->norm] = -INFINITY;
        model->row_lower[rb_line(&c->model.by_column, cone->norm + 1).index[0]] = -INFINITY;
        rb_matrix_add(s->pool, &s->program.cones, cone->norm, 1);
        for (int r = 0; r < cone->z.count; r++) {
            model->upper[cone->norm + 1 + r] = 0;
            if (cone->is_signed)
                rb_matrix_add(s->pool, &s->program.cones, cone->z.index[r], cone->z.value[r]);
            else
                add_positive_part(s, cone->z.index[r], cone->z.value[r]);
        }
        rb_matrix_end_line(s->pool, &s->program.cones);
    }
    s->program.costs = rb_dense_of(s->pool, rb_sparse_of(s->pool, costs, c->model.columns), model->columns);
}

static bool offer_if_solution(search *s, const double *point, double tolerance)
{
    const rb_model *nominal = &s->run->instance.problem->model;
    const rb_sparse x = rb_sparse_of(s->pool, point, point ? nominal->columns : 0);
    const bool is_solution =
        point && rb_broken_row(nominal, point, tolerance) < 0 && rb_is_robust_solution(s->run, x);
    if (is_solution)
        rb_offer(s->run, x);
    return is_solution;
}

/* Users want 0 where the method leaves 1e-12. If the rows notice that, the rest is solved for again. */
static void offer_point(search *s, rb_cone_solution found)
{
    if (offer_if_solution(s, found.snapped, 1e-9))
        return;
    rb_cone_program rest = s->program;
    rest.model = rb_with_own_bounds(s->pool, &rest.model);
    for (int j = 0; j < s->counterpart.first_pad; j++)
        if (found.snapped[j] == rest.model.lower[j] || found.snapped[j] == rest.model.upper[j])
            rest.model.lower[j] = rest.model.upper[j] = found.snapped[j];
    if (!offer_if_solution(s, rb_solve_cone_program(s->pool, s->run->limits, &rest).snapped, 1e-8))
        offer_if_solution(s, found.x, 1e-8);
}

/* The u of length at most 1 for which  norm >= u·z  touches the cone at the optimum. */
static rb_sparse tangent_of(const search *s, const double *normals, int c)
{
    const rb_cone *cone = &s->counterpart.cones[c];
    const double *own = normals + s->program.cones.start[c];
    rb_sparse u = rb_sparse_copy(s->pool, cone->z);
    for (int r = 0; r < u.count; r++)
        u.value[r] = cone->is_signed ? -own[1 + r] : rb_max(-own[1 + r], 0);
    const double length = rb_max(own[0], (1 + 1e-13) * rb_norm_of(u));
    for (int r = 0; r < u.count; r++)
        u.value[r] = length > 0 ? u.value[r] / length : 0;
    return u;
}

/* Also gives the result its scenario. */
static void bound_by_scenario(search *s, const double *normals)
{
    rb_run *run = s->run;
    const rb_set *set = run->instance.set;
    const int last = s->counterpart.cone_count - 1;
    const rb_sparse scenario = rb_scenario_of_tangent(run->pool, &set->shape, &s->counterpart.cones[last],
                                                      tangent_of(s, normals, last).value);
    double *costs = RB_NEW(s->pool, double, set->map.variables);
    rb_costs_under(set, scenario, costs);
    const double bound = rb_relax(run, &(rb_query){.costs = costs, .cutoff = INFINITY}).bound;
    if (bound > run->dual.bound) {
        run->dual.has_scenario = true;
        run->dual.scenario = scenario;
        rb_raise_bound(run, rb_min(bound, run->incumbent.value));
    }
}

/* The multipliers are those of the counterpart with the tangents for rows. A variable without a bound does
 * not forgive their errors, and then that linear program is solved. */
static void bound_by_tangents(search *s, rb_cone_solution found)
{
    rb_run *run = s->run;
    const rb_counterpart *c = &s->counterpart;
    rb_lp *lp = rb_lp_create(s->pool, run->limits, &c->model, c->cone_count);
    for (int j = 0; j < c->model.columns; j++) {
        lp->costs[j] = s->program.costs[j];
        lp->x[j] = found.x[j];
    }
    for (int i = 0; i < c->model.by_row.lines; i++)
        lp->multipliers[i] = found.multipliers[i];
    for (int k = 0; k < c->cone_count; k++) {
        const rb_sparse u = tangent_of(s, found.normals, k);
        rb_model cut = {0};
        for (int r = 0; r < u.count; r++)
            rb_matrix_add(s->pool, &cut.by_row, u.index[r], -u.value[r] * c->cones[k].z.value[r]);
        rb_matrix_add(s->pool, &cut.by_row, c->cones[k].norm, 1);
        rb_model_end_row(s->pool, &cut, 0, INFINITY);
        rb_lp_add_row(lp, rb_line(&cut.by_row, 0), 0, INFINITY);
        lp->multipliers[c->model.by_row.lines + k] = found.normals[s->program.cones.start[k]];
    }
    rb_lp_prove_bound(lp);
    if (!rb_closes(run, lp->bound) && rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) != RB_LP_OPTIMAL)
        return;
    rb_raise_bound(run, rb_min(lp->bound, run->incumbent.value));
}

void rb_conic_search(rb_run *run)
{
    rb_pool *pool = rb_pool_open(run->pool);
    search s = {pool, run, rb_counterpart_of(pool, &run->instance.problem->model, run->instance.rows, true)};
    const rb_counterpart *c = &s.counterpart;
    state_program(&s, rb_price_counterpart(pool, &s.counterpart, run->instance.set));
    run->method.name = "interior_point";
    const rb_cone_solution found =
        c->cone_count ? rb_solve_cone_program(pool, run->limits, &s.program) : (rb_cone_solution){0};
    if (found.x) {
        offer_point(&s, found);
        if (c->cones[c->cone_count - 1].place < 0)
            bound_by_scenario(&s, found.normals);
        if (run->instance.rows->count && !rb_closes(run, run->dual.bound))
            bound_by_tangents(&s, found);
    }
    rb_pool_close(pool);
}
