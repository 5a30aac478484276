#include "parameters/staged_model.h"

static void sort_effects(rb_pool *pool, rb_staged_model *staged)
{
    const rb_parameters *parameters = staged->parameters;
    const int objective = rb_objective_form(staged);
    /* Counts sit two places up, so that filling moves each start to where it belongs. */
    int *first = staged->first_effect = RB_NEW(pool, int, objective + 3);
    const rb_effect *end = parameters->effects + parameters->effect_count;
    for (const rb_effect *each = parameters->effects; each < end; each++)
        first[2 + (each->row < 0 ? objective : each->row)]++;
    for (int f = 2; f < objective + 3; f++)
        first[f] += first[f - 1];
    staged->effects = RB_NEW(pool, rb_effect, parameters->effect_count);
    for (const rb_effect *each = parameters->effects; each < end; each++) {
        rb_effect *placed = &staged->effects[first[1 + (each->row < 0 ? objective : each->row)]++];
        *placed = *each;
        placed->by *= each->row < 0 ? rb_sense(staged->problem) : each->variable < 0 ? -1 : 1;
        staged->has_fixed_recourse &= each->variable < 0 || !staged->is_adaptive[each->variable];
    }
}

rb_staged_model rb_staged_model_of(rb_pool *pool, const rb_problem *problem, const rb_parameters *parameters)
{
    const int n = problem->variables;
    rb_staged_model staged = {problem,
                              parameters,
                              problem->model,
                              rb_sparse_of(pool, problem->costs, n),
                              rb_sense(problem) * problem->offset,
                              .all = rb_all_indices(pool, n),
                              RB_NEW(pool, bool, n),
                              RB_NEW(pool, rb_indices, n),
                              .sees_everything = true,
                              .has_fixed_recourse = true};
    for (int e = 0; e < staged.costs.count; e++)
        staged.costs.value[e] *= rb_sense(problem);
    for (int g = 0; g < parameters->group_count; g++) {
        const rb_adaptive_group *group = &parameters->groups[g];
        for (int e = 0; e < group->variables.count; e++) {
            const int j = group->variables.index[e];
            staged.is_adaptive[j] = true;
            staged.sees[j] = group->sees;
            staged.sees_everything &= group->sees.count == parameters->count;
            staged.has_integer_recourse |= problem->model.integer[j];
        }
    }
    for (int j = 0; j < n; j++)
        if (staged.is_adaptive[j])
            rb_add_index(pool, &staged.adaptive, j);
    staged.cost_unit = ldexp(1, rb_typical_exponent(problem->costs, n));
    sort_effects(pool, &staged);
    return staged;
}

rb_form rb_form_of(const rb_staged_model *staged, int f)
{
    static double one = 1;
    const rb_model *model = &staged->model;
    const int j = f - rb_form_of_bounds(staged, 0);
    if (j >= 0)
        return (rb_form){{1, &staged->all.index[j], &one}, NULL, NULL, model->lower[j], model->upper[j]};
    const rb_effect *first = staged->effects + staged->first_effect[f],
                    *end = staged->effects + staged->first_effect[f + 1];
    return f == rb_objective_form(staged)
               ? (rb_form){staged->costs, first, end, -INFINITY, INFINITY}
               : (rb_form){rb_line(&model->by_row, f), first, end, model->row_lower[f], model->row_upper[f]};
}

bool rb_is_second_stage(const rb_staged_model *staged, int f)
{
    const rb_form form = rb_form_of(staged, f);
    bool is_so = form.effects != form.end;
    for (int e = 0; !is_so && e < form.terms.count; e++)
        is_so = staged->is_adaptive[form.terms.index[e]];
    return is_so;
}

const char *rb_form_label(rb_pool *pool, const rb_staged_model *staged, int f)
{
    const int j = f - rb_form_of_bounds(staged, 0);
    return j >= 0 ? rb_format(pool, "the bounds of variable %s", rb_variable_label(pool, staged->problem, j))
                  : rb_format(pool, "row %s", rb_row_label(pool, staged->problem, f));
}

rb_sum rb_form_at(rb_form form, const double *x, const double *moves)
{
    rb_sum value = rb_sum_of(form.terms, x);
    for (const rb_effect *each = form.effects; each != form.end; each++)
        rb_add_term(&value, each->by * moves[each->parameter], each->variable < 0 ? 1 : x[each->variable]);
    return value;
}

rb_sparse rb_coefficients_at(rb_pool *pool, rb_form form, const double *moves)
{
    rb_matrix sums = {0}, sizes = {0};
    for (const rb_effect *each = form.effects; each != form.end; each++)
        if (each->variable >= 0 && each->by * moves[each->parameter] != 0)
            rb_matrix_add(pool, &sums, each->variable, each->by * moves[each->parameter]);
    if (!sums.entries)
        return form.terms;
    rb_matrix_add_scaled(pool, &sums, 1, form.terms);
    for (int e = 0; e < sums.entries; e++)
        rb_matrix_add(pool, &sizes, sums.index[e], fabs(sums.value[e]));
    rb_matrix_merge_repeats(pool, &sums);
    rb_matrix_merge_repeats(pool, &sizes);
    rb_sparse kept = {0, sums.index, sums.value};
    for (int e = 0, at = 0; e < sums.entries; e++) {
        while (sizes.index[at] != sums.index[e])
            at++;
        if (fabs(sums.value[e]) > 1e-12 * sizes.value[at])
            rb_push(&kept, sums.index[e], sums.value[e]);
    }
    return kept;
}

rb_sum rb_cost_at(const rb_staged_model *staged, const double *x, const double *moves)
{
    rb_sum cost = rb_form_at(rb_form_of(staged, rb_objective_form(staged)), x, moves);
    rb_add_term(&cost, staged->offset, 1);
    return cost;
}

void rb_add_gradient(rb_form form, const double *x, double weight, double *gradient)
{
    for (const rb_effect *each = form.effects; each != form.end; each++)
        gradient[each->parameter] += weight * each->by * (each->variable < 0 ? 1 : x[each->variable]);
}

rb_indices rb_broken_forms(rb_pool *pool, const rb_staged_model *staged, const double *x, const double *moves)
{
    rb_indices broken = {0};
    for (int f = 0; f < rb_count_forms(staged); f++) {
        const rb_form form = rb_form_of(staged, f);
        const rb_sum value = rb_form_at(form, x, moves);
        const double rounding = 1e-14 * value.size;
        if (!(value.sum + rounding >= form.lower - rb_tolerance_of_side(form.lower) &&
              value.sum - rounding <= form.upper + rb_tolerance_of_side(form.upper)))
            rb_add_index(pool, &broken, f);
    }
    return broken;
}

rb_sparse rb_stage_of_point(rb_pool *pool, const rb_staged_model *staged, const double *x, bool is_adaptive)
{
    const double noise = rb_min(1e-14 * rb_largest_of(x, staged->model.columns), 1e-11);
    int count = 0;
    for (int j = 0; j < staged->model.columns; j++)
        count += fabs(x[j]) > noise && staged->is_adaptive[j] == is_adaptive;
    rb_sparse stage = rb_sparse_new(pool, count);
    for (int j = 0; j < staged->model.columns; j++)
        if (fabs(x[j]) > noise && staged->is_adaptive[j] == is_adaptive)
            rb_push(&stage, j, x[j]);
    return stage;
}

double *rb_point_of_stages(rb_pool *pool, const rb_staged_model *staged, rb_sparse now, rb_sparse later)
{
    double *x = rb_dense_of(pool, now, staged->model.columns);
    rb_add_scaled(x, 1, later);
    return x;
}

const char *rb_stage_fault(rb_pool *pool, const rb_staged_model *staged, rb_sparse x, bool is_adaptive)
{
    for (int e = 0; e < x.count; e++) {
        const int j = x.index[e];
        const char *fault =
            staged->is_adaptive[j] != is_adaptive
                ? (is_adaptive ? "is decided now, and does not adapt"
                               : "is adaptive, and has no value until the parameters are known")
            : staged->model.integer[j] && x.value[e] != floor(x.value[e])
                ? rb_format(pool, "is %.15g, not a whole number", x.value[e])
                : NULL;
        if (fault)
            return rb_format(pool, "variable %s %s", rb_variable_label(pool, staged->problem, j), fault);
    }
    return NULL;
}

const char *rb_first_stage_fault(rb_pool *pool, const rb_staged_model *staged, rb_sparse x)
{
    const char *fault = rb_stage_fault(pool, staged, x, false);
    const rb_indices broken = rb_broken_forms(pool, staged, rb_dense_of(pool, x, staged->model.columns),
                                              RB_NEW(pool, double, staged->parameters->count));
    for (int e = 0; !fault && e < broken.count; e++)
        if (!rb_is_second_stage(staged, broken.index[e]))
            fault = rb_format(pool, "it breaks %s", rb_form_label(pool, staged, broken.index[e]));
    return fault;
}
