/* A plan's value and rows as affine functions of a sample, and the summary of many samples' values. */
#include "simulation/simulation.h"

const double rb_quantile_levels[] = {0, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 1};

/* Ends the open line of the gradients. */
static void end_form(rb_pool *pool, rb_affine_plan *plan, int row, double constant, double lower,
                     double upper)
{
    const int line = plan->gradients.lines;
    RB_RESERVE(pool, plan->constants, line)[line] = constant;
    RB_RESERVE(pool, plan->rows, line)[line] = row;
    RB_RESERVE(pool, plan->sides, line)
    [line] = (rb_interval){lower - rb_tolerance_of_side(lower), upper + rb_tolerance_of_side(upper)};
    rb_matrix_end_line(pool, &plan->gradients);
}

rb_affine_plan rb_affine_plan_of_solution(rb_pool *pool, rb_sampler *sampler, const rb_job *job, rb_sparse x)
{
    const rb_model *model = &job->problem.model;
    const double *dense = rb_dense_of(pool, x, model->columns);
    rb_affine_plan plan = {0};
    end_form(pool, &plan, -1, rb_add_cost_gradient(pool, sampler, x, &plan.gradients), -INFINITY, INFINITY);
    for (int k = 0; k < job->rows.count; k++) {
        const int i = job->rows.items[k].row;
        rb_add_row_gradient(pool, sampler, k, dense, &plan.gradients);
        end_form(pool, &plan, i, (double)rb_sum_of(job->rows.items[k].terms, dense).sum, model->row_lower[i],
                 model->row_upper[i]);
    }
    return plan;
}

/* `slopes` has a line for each variable, whose entries are the rule's lines. */
static void add_gradient_of_form(rb_pool *pool, rb_form form, double sign, const double *x,
                                 const rb_rule *rule, const rb_matrix *slopes, rb_matrix *gradients)
{
    for (const rb_effect *each = form.effects; each != form.end; each++)
        rb_matrix_add(pool, gradients, each->parameter,
                      sign * each->by * (each->variable < 0 ? 1 : x[each->variable]));
    for (int e = 0; e < form.terms.count; e++) {
        const rb_sparse slope = rb_line(slopes, form.terms.index[e]);
        for (int k = 0; k < slope.count; k++)
            rb_matrix_add(pool, gradients, rule->parameters.index[slope.index[k]],
                          sign * form.terms.value[e] * slope.value[k]);
    }
    rb_matrix_merge_repeats(pool, gradients);
}

rb_affine_plan rb_affine_plan_of_rule(rb_pool *pool, const rb_staged_model *staged, rb_sparse now,
                                      const rb_rule *rule)
{
    const double *x = rb_point_of_stages(pool, staged, now, rule->constant),
                 *no_moves = RB_NEW(pool, double, staged->parameters->count),
                 sense = rb_sense(staged->problem);
    const rb_matrix slopes = rb_transpose(pool, &rule->slopes, staged->model.columns);
    rb_affine_plan plan = {0};
    add_gradient_of_form(pool, rb_form_of(staged, rb_objective_form(staged)), sense, x, rule, &slopes,
                         &plan.gradients);
    end_form(pool, &plan, -1, sense * (double)rb_cost_at(staged, x, no_moves).sum, -INFINITY, INFINITY);
    for (int f = 0; f < rb_count_forms(staged); f++) {
        const rb_form form = rb_form_of(staged, f);
        if (f == rb_objective_form(staged) || !rb_is_second_stage(staged, f))
            continue;
        add_gradient_of_form(pool, form, 1, x, rule, &slopes, &plan.gradients);
        end_form(pool, &plan, f, (double)rb_sum_of(form.terms, x).sum, form.lower, form.upper);
    }
    return plan;
}

double rb_value_in_sample(const rb_affine_plan *plan, const double *sample, double *breaks)
{
    double value = plan->constants[0] + rb_dot(rb_line(&plan->gradients, 0), sample);
    for (int line = 1; line < plan->gradients.lines; line++) {
        const double activity = plan->constants[line] + rb_dot(rb_line(&plan->gradients, line), sample);
        if (activity < plan->sides[line].low || activity > plan->sides[line].high) {
            breaks[plan->rows[line]]++;
            value = NAN;
        }
    }
    return value;
}

int rb_count_breakable(const rb_job *job)
{
    return job->problem.model.by_row.lines + (job->parameters ? 1 + job->problem.variables : 0);
}

bool rb_responds_anew(const rb_staged_model *staged)
{
    for (int e = 0; e < staged->adaptive.count; e++)
        if (staged->sees[staged->adaptive.index[e]].count == staged->parameters->count)
            return true;
    return false;
}

/* A quantile lies between the two nearest values, in proportion, as in most statistics programs. */
rb_summary rb_summary_of(rb_pool *pool, const double *values, int count)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, count);
    long double total = 0;
    int kept = 0;
    for (int t = 0; t < count; t++)
        if (!isnan(values[t]))
            total += order[kept++].key = values[t];
    rb_sort(pool, order, kept);
    rb_summary summary = {count ? (double)(count - kept) / count : 0, kept ? (double)(total / kept) : NAN};
    for (int q = 0; q < RB_QUANTILES; q++) {
        const double place = rb_quantile_levels[q] * (kept - 1);
        const int below = (int)place, above = (int)ceil(place);
        summary.quantiles[q] =
            kept ? order[below].key + (place - below) * (order[above].key - order[below].key) : NAN;
    }
    rb_free(pool, order);
    return summary;
}
