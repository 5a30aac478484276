/* Ranks a model's inputs by how far each moves its optimum. The model is calculated once more with every
 * typed number as a parameter, and the multipliers of its linear relaxation price them all at once. */
#include "engines/lp.h"
#include "formats/spreadsheets/spreadsheet.h"

/* A ranking is a convenience, for which a client waits. */
static const double MOST_SECONDS = 1;

typedef struct {
    rb_spreadsheet s;
    rb_file file;
    rb_influence *inputs;
    int count;
} survey;

/* The derivative of the optimum by each input; NULL if the relaxation has none. */
static double *derivatives_of(const survey *all)
{
    const rb_problem *problem = &all->file.problem;
    const rb_parameters *parameters = all->file.uncertain.parameters;
    rb_limits limits = {rb_now() + MOST_SECONDS, .barred = RB_HIGHS};
    if (rb_has_empty_range(&problem->model))
        return NULL;
    rb_lp *lp = rb_lp_create(all->file.pool, &limits, &problem->model, 0);
    for (int j = 0; j < problem->variables; j++)
        lp->costs[j] = rb_sense(problem) * problem->costs[j];
    if (rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) != RB_LP_OPTIMAL)
        return NULL;
    double *derivatives = RB_NEW(all->file.pool, double, all->s.calculator->input_count);
    for (const rb_effect *e = parameters->effects; e && e < parameters->effects + parameters->effect_count;
         e++) {
        const double amount = e->variable < 0 ? 1 : lp->x[e->variable];
        derivatives[e->parameter] +=
            e->by * amount *
            (e->row < 0 ? 1 : (e->variable < 0 ? 1 : -1) * rb_sense(problem) * lp->multipliers[e->row]);
    }
    return derivatives;
}

static void rank(void *context)
{
    survey *all = context;
    rb_spreadsheet *s = &all->s;
    rb_pool *pool = all->file.pool;
    const rb_calculator *own = s->calculator;
    rb_declare_decisions(s);
    for (const rb_input *each = own->inputs; each && each < own->inputs + own->input_count; each++)
        if (!s->cells->items[rb_find_cell(s->cells, each->at)].formula)
            rb_declare_input(s->calculator, each->at, each->usual);
    s->calculator->chosen_inputs = s->calculator->input_count;
    s->calculator->is_survey = true;
    const rb_model_rows rows = rb_calculate_rows(s);
    rb_linearize(s, &rows, RB_NEW(pool, bool, s->decision_count));
    const rb_parameters *parameters = all->file.uncertain.parameters;
    if (!parameters)
        return;
    rb_problem_prepare(pool, &all->file.problem);
    const double *derivatives = derivatives_of(all);
    const rb_input *inputs = s->calculator->inputs;
    bool *has_effect = RB_NEW(pool, bool, s->calculator->input_count);
    for (int e = 0; e < parameters->effect_count; e++)
        has_effect[parameters->effects[e].parameter] = true;
    rb_keyed *order = RB_NEW(pool, rb_keyed, s->calculator->input_count);
    int count = 0;
    for (int k = s->calculator->chosen_inputs; k < s->calculator->input_count; k++)
        if (has_effect[k] && !inputs[k].is_bent)
            order[count++] = (rb_keyed){derivatives ? -fabs(derivatives[k] * inputs[k].usual) : 0, k};
    rb_sort(pool, order, count);
    all->inputs = RB_NEW(pool, rb_influence, count);
    for (; all->count < count; all->count++) {
        const int k = order[all->count].item;
        all->inputs[all->count] = (rb_influence){inputs[k].at, inputs[k].usual,
                                                 derivatives ? derivatives[k] * inputs[k].usual / 100 : NAN};
    }
}

rb_influence *rb_rank_inputs(const rb_spreadsheet *s, int *count)
{
    survey all = {*s, {rb_pool_open(s->file->pool), s->file->place, .workbook = s->file->workbook}};
    all.s.file = &all.file;
    rb_error error;
    if (!rb_guard(all.file.pool, rank, &all, &error) && error.code == RB_INTERNAL)
        rb_raise(s->file->pool, &error);
    *count = all.count;
    rb_influence *inputs = all.count ? RB_COPY(s->file->pool, all.inputs, all.count) : NULL;
    rb_pool_close(all.file.pool);
    return inputs;
}
