/* What write_answers.c writes, read back. The figures that follow from others are ignored. */
#include "simulation/simulation.h"
#include "wire/wire.h"

static double figure_at(const rb_json *object, const char *key)
{
    return rb_json_member(object, key).is_null ? NAN : rb_json_number_at(object, key);
}

static rb_outcomes read_outcomes(rb_pool *pool, const rb_job *job, const rb_json *plan, int count)
{
    const rb_json values = rb_json_required(plan, "values"), rows = rb_json_required(plan, "rows");
    const int row_count = job->problem.model.by_row.lines;
    rb_json_expect_length(&values, count, "samples");
    rb_outcomes outcomes = {RB_NEW(pool, double, count), rb_sparse_new(pool, rb_json_length(&rows))};
    for (int t = 0; t < count; t++) {
        const rb_json item = rb_json_item(&values, t);
        outcomes.values[t] = item.kind == RB_JSON_NULL ? NAN : rb_json_number(&item);
    }
    for (int e = 0; e < rows.count; e++) {
        const rb_json item = rb_json_item(&rows, e);
        rb_push(&outcomes.breaks,
                job->parameters && rb_json_member(&item, "variable").kind
                    ? row_count + 1 + rb_read_index_at(pool, &item, "variable", job->problem.variables)
                    : rb_read_index_at(pool, &item, "row", row_count),
                round(rb_json_number_at(&item, "broken") * count));
    }
    return outcomes;
}

const rb_simulation *rb_read_simulated(rb_pool *pool, const rb_job *asked, const rb_json *value)
{
    const rb_json count = rb_json_required(value, "samples"), decision = rb_json_required(value, "decision"),
                  nominal = rb_json_member(value, "nominal_plan");
    rb_simulation *simulation = RB_NEW(pool, rb_simulation, 1);
    simulation->count = rb_json_integer(&count);
    if (simulation->count < 1 || simulation->count > rb_count_samples(asked))
        rb_json_fail(&count, "the job has %d samples", rb_count_samples(asked));
    simulation->decision = read_outcomes(pool, asked, &decision, simulation->count);
    simulation->has_nominal_plan = rb_json_given(&nominal);
    if (simulation->has_nominal_plan) {
        const rb_json solution = rb_json_required(&nominal, "solution");
        simulation->nominal_plan = rb_read_solution(pool, &asked->problem, &solution);
        simulation->nominal = read_outcomes(pool, asked, &nominal, simulation->count);
    }
    return simulation;
}

static rb_price price_in(const rb_json *object)
{
    const rb_json down = rb_json_member(object, "price_down");
    return (rb_price){figure_at(object, "price"),
                      figure_at(object, rb_json_given(&down) || down.is_null ? "price_down" : "price")};
}

const rb_sensitivity *rb_read_sensitivity(rb_pool *pool, const rb_job *job, const rb_json *value)
{
    static const char *const sizes[] = {"gamma", "radius"};
    const rb_json held = rb_json_required(value, "held"), rows = rb_json_required(value, "rows"),
                  size = rb_json_member(value, "size"), drivers = rb_json_required(value, "drivers");
    rb_sensitivity read = {rb_json_integer(&held), rb_json_length(&rows), rb_json_length(&drivers),
                           RB_NEW(pool, rb_row_price, rows.count),
                           .drivers = RB_NEW(pool, rb_driver, drivers.count)};
    for (int k = 0; k < rows.count; k++) {
        const rb_json item = rb_json_item(&rows, k);
        read.rows[k] = (rb_row_price){rb_read_index_at(pool, &item, "row", job->problem.model.by_row.lines),
                                      price_in(&item)};
    }
    if (rb_json_given(&size)) {
        const rb_json name = rb_json_required(&size, "name"), of_rows = rb_json_required(&size, "of_rows");
        read.size_name = sizes[rb_json_choice(&name, sizes, RB_COUNT(sizes))];
        read.is_size_of_rows = rb_json_boolean(&of_rows);
        read.size = price_in(&size);
    }
    for (int k = 0; k < drivers.count; k++) {
        const rb_json item = rb_json_item(&drivers, k);
        read.drivers[k] =
            (rb_driver){job->parameters ? rb_read_index_at(pool, &item, "parameter", job->parameters->count)
                                        : rb_read_index_at(pool, &item, "variable", job->problem.variables),
                        figure_at(&item, "exposure"), figure_at(&item, "upside"), figure_at(&item, "saving")};
    }
    return RB_COPY(pool, &read, 1);
}
