/* The answers to further questions as the public header shows them. */
#include "library/handle.h"
#include "simulation/simulation.h"

static robustd_outcomes view_outcomes(rb_pool *pool, const rb_job *job, const rb_outcomes *outcomes,
                                      int count)
{
    const rb_summary summary = rb_summary_of(pool, outcomes->values, count);
    const int rows = job->problem.model.by_row.lines;
    rb_sparse of_rows = rb_sparse_new(pool, outcomes->breaks.count),
              of_bounds = rb_sparse_new(pool, outcomes->breaks.count);
    for (int e = 0; e < outcomes->breaks.count; e++) {
        const int form = outcomes->breaks.index[e];
        rb_push(form < rows ? &of_rows : &of_bounds, form < rows ? form : form - rows - 1,
                outcomes->breaks.value[e] / count);
    }
    return (robustd_outcomes){outcomes->values,        summary.mean,
                              summary.broken,          RB_COPY(pool, summary.quantiles, RB_QUANTILES),
                              rb_view_vector(of_rows), rb_view_vector(of_bounds)};
}

const robustd_simulation *rb_view_simulation(rb_pool *pool, const rb_job *asked, const rb_result *result)
{
    const rb_simulation *simulation = result->answers.simulation;
    if (!simulation)
        return NULL;
    const rb_job *job = rb_job_answered(asked, result);
    const robustd_simulation viewed = {
        simulation->count,
        rb_assumption_of(pool, asked, job),
        RB_QUANTILES,
        rb_quantile_levels,
        view_outcomes(pool, job, &simulation->decision, simulation->count),
        view_outcomes(pool, job, &simulation->nominal, simulation->has_nominal_plan ? simulation->count : 0),
        rb_view_vector(simulation->nominal_plan)};
    return RB_COPY(pool, &viewed, 1);
}

const robustd_sensitivity *rb_view_sensitivity(rb_pool *pool, const rb_sensitivity *s)
{
    if (!s)
        return NULL;
    robustd_price *rows = RB_NEW(pool, robustd_price, s->row_count);
    for (int k = 0; k < s->row_count; k++)
        rows[k] = (robustd_price){s->rows[k].row, s->rows[k].price.up, s->rows[k].price.down};
    robustd_driver *drivers = RB_NEW(pool, robustd_driver, s->driver_count);
    for (int k = 0; k < s->driver_count; k++)
        drivers[k] = (robustd_driver){s->drivers[k].index, s->drivers[k].exposure, s->drivers[k].upside,
                                      s->drivers[k].saving};
    const robustd_price size = {-1, s->size.up, s->size.down};
    const robustd_sensitivity viewed = {s->row_count, rows, s->size_name ? RB_COPY(pool, &size, 1) : NULL,
                                        s->driver_count, drivers};
    return RB_COPY(pool, &viewed, 1);
}

robustd_vector rb_view_breaches(rb_pool *pool, const rb_answers *answers)
{
    rb_sparse breaches = rb_sparse_new(pool, answers->breach_count);
    for (int k = 0; k < answers->breach_count; k++)
        rb_push(&breaches, answers->breaches[k].row, answers->breaches[k].excess);
    return rb_view_vector(breaches);
}
