/* Semi-continuous variables, SOS and indicator constraints: the test of a point, and their big-M
 * reformulation. */
#include "base/rounding.h"
#include "engines/mip/domain.h"
#include "problems/problem.h"

#include <math.h>

void rb_add_sos(rb_pool *pool, rb_logic *logic, rb_sos sos)
{
    RB_RESERVE(pool, logic->sos, logic->sos_count);
    logic->sos[logic->sos_count++] = sos;
}

void rb_add_indicator(rb_pool *pool, rb_logic *logic, rb_indicator indicator)
{
    RB_RESERVE(pool, logic->indicators, logic->indicator_count);
    logic->indicators[logic->indicator_count++] = indicator;
}

static const char *label(rb_pool *pool, const char *kind, const char *name, int number)
{
    return name ? rb_format(pool, "%s \"%.200s\"", kind, name) : rb_format(pool, "%s %d", kind, number);
}

static bool is_zero(const rb_model *model, const double *x, int j)
{
    return fabs(x[j]) <= 1e-9 * rb_min(rb_max(-model->lower[j], model->upper[j]), 1);
}

static const char *sos_fault(rb_pool *pool, const rb_problem *problem, const double *x, int number)
{
    const rb_sos *sos = &problem->conditions.logic.sos[number];
    for (int k = 0, first = -1; k < sos->members.count; k++) {
        if (is_zero(&problem->model, x, sos->members.index[k]))
            continue;
        first = first < 0 ? k : first;
        if (k - first >= sos->type)
            return rb_format(pool, "%s does not let both %s and %s differ from 0",
                             label(pool, "SOS", sos->name, number),
                             rb_variable_label(pool, problem, sos->members.index[first]),
                             rb_variable_label(pool, problem, sos->members.index[k]));
    }
    return NULL;
}

const char *rb_logic_fault(rb_pool *pool, const rb_problem *problem, const double *x)
{
    const rb_logic *logic = &problem->conditions.logic;
    for (int e = 0; e < logic->least.count; e++) {
        const int j = logic->least.index[e];
        if (!is_zero(&problem->model, x, j) && x[j] / logic->least.value[e] < 1 - 1e-6)
            return rb_format(pool, "variable %s is %.15g, and must be 0 or at %s %.15g",
                             rb_variable_label(pool, problem, j), x[j],
                             logic->least.value[e] > 0 ? "least" : "most", logic->least.value[e]);
    }
    const char *fault = NULL;
    for (int k = 0; !fault && k < logic->sos_count; k++)
        fault = sos_fault(pool, problem, x, k);
    for (int k = 0; !fault && k < logic->indicator_count; k++) {
        const rb_indicator each = logic->indicators[k];
        if (x[each.variable] == each.value &&
            rb_breaks_row(&problem->model, each.row, (rb_interval){each.lower, each.upper}, x, 1e-6))
            fault = rb_format(pool, "variable %s is %d, and the row of %s does not hold",
                              rb_variable_label(pool, problem, each.variable), each.value,
                              label(pool, "indicator constraint", each.name, k));
    }
    return fault;
}

typedef struct {
    rb_pool *pool;
    const rb_problem *problem;
    rb_model model;
    double *lower, *upper; /* as the rows imply them */
    bool *leans_on_rows;
    const char *owner; /* the condition that is being written */
} writer;

static double needed_bound(const writer *w, int j, bool is_upper)
{
    const double stated = (is_upper ? w->model.upper : w->model.lower)[j];
    if (w->leans_on_rows && isfinite(stated))
        return stated;
    if (w->leans_on_rows)
        *w->leans_on_rows = true;
    const double bound = is_upper ? w->upper[j] : w->lower[j];
    if (isinf(bound))
        rb_fail(w->pool, RB_INVALID, "/problem",
                "%s needs %s bound on variable %s, and neither the bounds nor the rows give one", w->owner,
                is_upper ? "an upper" : "a lower", rb_variable_label(w->pool, w->problem, j));
    return bound;
}

/* x is from `lower` to `upper` times the sum of these 0/1 variables. */
static void tie_to_switches(writer *w, int j, double lower, double upper, int first, int last)
{
    for (int is_upper = 0; is_upper < 2; is_upper++) {
        const double side = is_upper ? upper : lower;
        if (side == 0 && (is_upper ? w->model.upper[j] <= 0 : w->model.lower[j] >= 0))
            continue;
        rb_matrix_add(w->pool, &w->model.by_row, j, 1);
        for (int z = first; z <= last && side != 0; z++)
            rb_matrix_add(w->pool, &w->model.by_row, z, -side);
        rb_model_end_row(w->pool, &w->model, is_upper ? -INFINITY : 0, is_upper ? 0 : INFINITY);
    }
}

static void write_semicontinuous(writer *w, int j, double least)
{
    const int z = rb_model_add_column(w->pool, &w->model, 0, 1, true);
    const double far = needed_bound(w, j, least > 0);
    tie_to_switches(w, j, least > 0 ? least : far, least > 0 ? far : least, z, z);
}

/* One 0/1 variable for each run of neighbours that may differ from 0. */
static void write_sos(writer *w, const rb_sos *sos)
{
    const int first = w->model.columns, runs = sos->members.count - sos->type + 1;
    if (runs < 2)
        return;
    for (int run = 0; run < runs; run++)
        rb_matrix_add(w->pool, &w->model.by_row, rb_model_add_column(w->pool, &w->model, 0, 1, true), 1);
    rb_model_end_row(w->pool, &w->model, 1, 1);
    for (int k = 0; k < sos->members.count; k++) {
        const int j = sos->members.index[k];
        const double lower = needed_bound(w, j, false), upper = needed_bound(w, j, true);
        tie_to_switches(w, j, lower, upper, first + (int)rb_max(k - sos->type + 1, 0),
                        first + (int)rb_min(k, runs - 1));
    }
}

/* sign·row·x <= sign·side, and as far beyond as the bounds allow when the indicator is off. Each limit is
 * worked out by itself: as the difference of two large numbers, a small one would lose its digits. */
static void write_indicator_side(writer *w, const rb_indicator *indicator, double sign, double side)
{
    if (isinf(side))
        return;
    const rb_sparse row = indicator->row;
    double when_on = sign * side, when_off = 0;
    for (int e = 0; e < row.count; e++) {
        const double entry = sign * row.value[e];
        if (row.index[e] != indicator->variable)
            when_off += entry == 0 ? 0 : entry * needed_bound(w, row.index[e], entry > 0);
        else if (indicator->value)
            when_on += (rb_is_integer(entry) && rb_is_integer(side) ? 0 : RB_ROUNDING * fabs(entry)) - entry;
    }
    if (when_off <= when_on)
        return;
    for (int e = 0; e < row.count; e++)
        if (row.index[e] != indicator->variable)
            rb_matrix_add(w->pool, &w->model.by_row, row.index[e], sign * row.value[e]);
    const double at_zero = indicator->value ? when_off : when_on,
                 at_one = indicator->value ? when_on : when_off;
    rb_matrix_add(w->pool, &w->model.by_row, indicator->variable, at_zero - at_one);
    rb_model_end_row(w->pool, &w->model, -INFINITY, at_zero);
}

static void write_indicator(writer *w, const rb_indicator *indicator)
{
    const rb_model *model = &w->problem->model;
    const int j = indicator->variable;
    if (!model->integer[j] || model->lower[j] <= -1 || model->upper[j] >= 2)
        rb_fail(w->pool, RB_INVALID, "/problem", "%s needs variable %s to be binary", w->owner,
                rb_variable_label(w->pool, w->problem, j));
    write_indicator_side(w, indicator, 1, indicator->upper);
    write_indicator_side(w, indicator, -1, indicator->lower);
}

rb_model rb_logic_as_rows(rb_pool *pool, const rb_problem *problem, bool *leans_on_rows)
{
    const rb_model *own = &problem->model;
    const rb_logic *logic = &problem->conditions.logic;
    if (!rb_has_logic(problem))
        return *own;
    rb_pool *scratch = rb_pool_open(pool);
    writer w = {pool,
                problem,
                rb_model_copy(pool, own),
                RB_COPY(scratch, own->lower, own->columns),
                RB_COPY(scratch, own->upper, own->columns),
                leans_on_rows,
                "being semi-continuous"};
    rb_domain domain = rb_domain_create(scratch, &(rb_limits){.deadline = INFINITY}, own, w.lower, w.upper);
    rb_propagate_all(&domain);
    for (int e = 0; e < logic->least.count; e++)
        write_semicontinuous(&w, logic->least.index[e], logic->least.value[e]);
    for (int k = 0; k < logic->sos_count; k++) {
        w.owner = label(scratch, "SOS", logic->sos[k].name, k);
        write_sos(&w, &logic->sos[k]);
    }
    for (int k = 0; k < logic->indicator_count; k++) {
        w.owner = label(scratch, "indicator constraint", logic->indicators[k].name, k);
        write_indicator(&w, &logic->indicators[k]);
    }
    rb_pool_close(scratch);
    rb_model_finish(pool, &w.model);
    return w.model;
}
