#include "parameters/policy.h"

int rb_corners_of(const rb_parameter_set *set, int parameter, rb_exact_move *corners)
{
    const double up = set->up[parameter], down = set->down[parameter];
    const bool has_budget = set->kind == RB_BUDGET_SET;
    const double fraction = has_budget ? set->gamma - floor(set->gamma) : 0;
    int count = 0;
    if (down > 0)
        corners[count++] = (rb_exact_move){-1, down};
    if (down > 0 && fraction > 0)
        corners[count++] = (rb_exact_move){-fraction, down};
    if (has_budget || down == 0 || up == 0)
        corners[count++] = (rb_exact_move){0, 0};
    if (up > 0 && fraction > 0)
        corners[count++] = (rb_exact_move){fraction, up};
    if (up > 0)
        corners[count++] = (rb_exact_move){1, up};
    return count;
}

double *rb_apply_rule(rb_pool *pool, const rb_staged_model *staged, rb_sparse now, const rb_rule *rule,
                      const double *moves)
{
    double *x = rb_point_of_stages(pool, staged, now, rule->constant);
    double *largest_term = RB_NEW(pool, double, staged->model.columns);
    for (int line = 0; line < rule->parameters.count; line++) {
        const rb_sparse slope = rb_line(&rule->slopes, line);
        for (int e = 0; e < slope.count; e++) {
            const double term = moves[rule->parameters.index[line]] * slope.value[e];
            x[slope.index[e]] += term;
            largest_term[slope.index[e]] = rb_max(largest_term[slope.index[e]], fabs(term));
        }
    }
    /* What rounding leaves of terms that cancel would read as a tiny amount. */
    for (int j = 0; j < staged->model.columns; j++)
        x[j] = fabs(x[j]) > 1e-14 * largest_term[j] ? x[j] : 0;
    rb_free(pool, largest_term);
    return x;
}

double *rb_gradient_under(rb_pool *pool, const rb_staged_model *staged, rb_sparse now, const rb_rule *rule,
                          int f)
{
    const rb_form form = rb_form_of(staged, f);
    double *gradient = RB_NEW(pool, double, staged->parameters->count),
           *terms = rb_dense_of(pool, form.terms, staged->model.columns),
           *x = rb_dense_of(pool, now, staged->model.columns);
    rb_add_gradient(form, x, 1, gradient);
    for (int line = 0; line < rule->parameters.count; line++)
        gradient[rule->parameters.index[line]] += rb_dot(rb_line(&rule->slopes, line), terms);
    rb_free(pool, terms);
    rb_free(pool, x);
    return gradient;
}
