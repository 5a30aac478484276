#include "recourse/extensive_form.h"

static void add_tail(rb_pool *pool, const rb_parameter_set *set, rb_model *model)
{
    double mass = 0;
    for (int s = 0; s < set->scenario_count; s++)
        mass += rb_probability_of(set, s);
    /* The mean needs no threshold, and with one the probabilities' rounding could make it unbounded. */
    const bool is_mean = set->tail >= mass - 1e-12;
    rb_matrix_add(pool, &model->by_row, model->columns - 1, 1);
    rb_matrix_add(pool, &model->by_row,
                  rb_model_add_column(pool, model, is_mean ? 0 : -INFINITY, is_mean ? 0 : INFINITY, false),
                  -1);
    for (int s = 0; s < set->scenario_count; s++) {
        const int excess = rb_model_add_column(pool, model, is_mean ? -INFINITY : 0, INFINITY, false);
        if (rb_probability_of(set, s) > 0)
            rb_matrix_add(pool, &model->by_row, excess, -rb_min(rb_probability_of(set, s) / set->tail, 1));
    }
    rb_model_end_row(pool, model, 0, INFINITY);
}

rb_subproblem rb_first_stage_of(rb_pool *pool, const rb_staged_model *staged)
{
    const rb_model *given = &staged->model;
    rb_subproblem form = {.offset = staged->offset};
    for (int j = 0; j < given->columns; j++)
        if (staged->is_adaptive[j])
            rb_model_add_column(pool, &form.model, 0, 0, false);
        else
            rb_model_add_column(pool, &form.model, given->lower[j], given->upper[j], given->integer[j]);
    const int level = rb_model_add_column(pool, &form.model, -INFINITY, INFINITY, false);
    for (int i = 0; i < given->by_row.lines; i++)
        if (!rb_is_second_stage(staged, i))
            rb_model_add_row(pool, &form.model, rb_line(&given->by_row, i), given->row_lower[i],
                             given->row_upper[i]);
    if (staged->parameters->set.tail > 0)
        add_tail(pool, &staged->parameters->set, &form.model);
    form.costs = rb_dense_of(pool, staged->costs, form.model.columns);
    for (int e = 0; e < staged->adaptive.count; e++)
        form.costs[staged->adaptive.index[e]] = 0;
    form.costs[level] = staged->cost_unit;
    return form;
}

rb_indices rb_second_stage_rows(rb_pool *pool, const rb_staged_model *staged)
{
    rb_indices rows = {0};
    for (int i = 0; i < staged->model.by_row.lines; i++)
        if (rb_is_second_stage(staged, i))
            rb_add_index(pool, &rows, i);
    return rows;
}

int rb_level_of(const rb_staged_model *staged, int scenario, int *columns)
{
    const bool has_excess = scenario >= 0 && staged->parameters->set.tail > 0;
    columns[0] = staged->model.columns + has_excess;
    columns[1] = staged->model.columns + 2 + scenario;
    return 1 + has_excess;
}

/* Adds the form's entries at these moves to the open row, and gives its constant. */
static double add_entries(rb_pool *pool, rb_form form, const double *moves, const int *column_of,
                          rb_matrix *rows)
{
    rb_pool *scratch = rb_pool_open(pool);
    const rb_sparse terms = rb_coefficients_at(scratch, form, moves);
    for (int e = 0; e < terms.count; e++)
        rb_matrix_add(pool, rows, column_of[terms.index[e]], terms.value[e]);
    rb_pool_close(scratch);
    double constant = 0;
    for (const rb_effect *each = form.effects; each != form.end; each++)
        constant += each->variable < 0 ? each->by * moves[each->parameter] : 0;
    return constant;
}

void rb_add_copy(rb_pool *pool, const rb_staged_model *staged, const double *moves, int scenario,
                 rb_subproblem *form)
{
    const rb_model *given = &staged->model;
    rb_model *model = &form->model;
    int *column_of = RB_COPY(pool, staged->all.index, given->columns), level[2];
    for (int e = 0; e < staged->adaptive.count; e++) {
        const int j = staged->adaptive.index[e];
        const int copy = column_of[j] = rb_model_add_column(pool, model, given->lower[j], given->upper[j],
                                                            scenario >= 0 && given->integer[j]);
        RB_RESERVE(pool, form->costs, copy)[copy] = 0;
    }
    for (int i = 0; i < given->by_row.lines; i++)
        if (rb_is_second_stage(staged, i)) {
            const double shift = add_entries(pool, rb_form_of(staged, i), moves, column_of, &model->by_row);
            rb_model_end_row(pool, model, given->row_lower[i] - shift, given->row_upper[i] - shift);
        }
    rb_form objective = rb_form_of(staged, rb_objective_form(staged));
    objective.terms = rb_sparse_new(pool, staged->costs.count);
    for (int e = 0; e < staged->costs.count; e++)
        if (staged->is_adaptive[staged->costs.index[e]])
            rb_push(&objective.terms, staged->costs.index[e], staged->costs.value[e]);
    const double shift = add_entries(pool, objective, moves, column_of, &model->by_row);
    for (int e = rb_level_of(staged, scenario, level); e--;)
        rb_matrix_add(pool, &model->by_row, level[e], -staged->cost_unit);
    rb_model_end_row(pool, model, -INFINITY, -shift);
    rb_free(pool, column_of);
}

rb_subproblem rb_extensive_form_of(rb_pool *pool, const rb_staged_model *staged)
{
    const rb_parameters *parameters = staged->parameters;
    rb_subproblem form = rb_first_stage_of(pool, staged);
    for (int s = 0; s < parameters->set.scenario_count; s++)
        rb_add_copy(pool, staged, rb_moves_of(pool, parameters, rb_scenario_values(parameters, s)), s, &form);
    return form;
}
