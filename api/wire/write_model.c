/* The dualized model as free MPS or as CPLEX LP. */
#include "methods/counterpart.h"
#include "recourse/affine_counterpart.h"
#include "recourse/extensive_form.h"
#include "sets/dualized.h"
#include "wire/wire.h"
#include "json/names.h"

#include <math.h>
#include <string.h>
#include <strings.h>

typedef struct {
    rb_model model;
    const double *costs; /* in the job's sense */
    const char **columns;
    double offset;
} named_model;

/* Names that every reader takes in both formats, and that are none of our own. */
static bool is_portable(const char *name)
{
    static const char *const keywords[] = {
        "min",     "max",   "st",       "end",      "bin",      "gen",     "free",     "sos",     "semi",
        "semis",   "bound", "bounds",   "binary",   "binaries", "general", "generals", "integer", "integers",
        "subject", "such",  "minimize", "maximize", "minimum",  "maximum", "rhs",      "name"};
    const size_t length = strlen(name);
    for (int k = 0; k < RB_COUNT(keywords); k++)
        if (!strcasecmp(name, keywords[k]))
            return false;
    return length && length < 200 && !strchr("0123456789._eE", *name) && strncasecmp(name, "inf", 3) != 0 &&
           strncasecmp(name, "nan", 3) != 0 && strncmp(name, "robust_", 7) != 0 &&
           strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.") == length;
}

/* The names of a model's first columns, which are the problem's variables. */
static const char **name_variables(rb_pool *pool, const rb_problem *problem, int columns)
{
    rb_names distinct = {.pool = pool};
    for (int j = 0; problem->names && j < problem->variables && is_portable(problem->names[j]); j++)
        rb_add_name(&distinct, problem->names[j], strlen(problem->names[j]));
    const char **names = RB_NEW(pool, const char *, columns);
    for (int j = 0; j < problem->variables; j++)
        names[j] = distinct.count == problem->variables ? distinct.names[j] : rb_format(pool, "x%d", j);
    return names;
}

/* The extensive form under scenarios, and otherwise the affine counterpart. */
static named_model model_with_parameters(rb_pool *pool, const rb_job *job)
{
    const rb_staged_model staged = rb_staged_model_of(pool, &job->problem, job->parameters);
    const rb_parameter_set *set = &job->parameters->set;
    if (set->kind == RB_ELLIPSOID_SET)
        rb_fail(pool, RB_INVALID, "/parameters/set/type",
                "an ellipsoid has no linear model; MPS and LP can hold the other sets");
    if (rb_is_exact_recourse(&staged))
        rb_fail(
            pool, RB_INVALID, "/parameters/recourse",
            "\"exact\" has no compact linear model to write; MPS and LP can hold \"affine\", or scenarios");
    const rb_piece whole = set->up ? rb_whole_set(pool, job->parameters) : (rb_piece){0};
    rb_subproblem linear =
        set->up ? rb_affine_counterpart_of(pool, (rb_counterpart_request){&staged, &whole, .is_linear = true})
                      .subproblem
                : rb_extensive_form_of(pool, &staged);
    rb_model_finish(pool, &linear.model);
    const char **columns = name_variables(pool, &job->problem, linear.model.columns);
    for (int j = 0; j < linear.model.columns; j++) {
        linear.costs[j] = rb_sense(&job->problem) * linear.costs[j] + 0.0;
        columns[j] =
            columns[j] ? columns[j] : rb_format(pool, "robust_recourse%d", j - job->problem.variables);
    }
    return (named_model){linear.model, linear.costs, columns, rb_sense(&job->problem) * linear.offset};
}

static named_model dualize(rb_pool *pool, const rb_job *job)
{
    rb_refuse_history(pool, job, "/uncertainty");
    if (job->parameters)
        return model_with_parameters(pool, job);
    const rb_problem *problem = &job->problem;
    if (!problem->type->has_rows || rb_has_lazy_rows(problem))
        rb_fail(pool, RB_INVALID, "/problem/type", "a %s has no compact linear model to write",
                problem->type->name);
    for (int k = -1; k < job->rows.count; k++)
        if (k < 0 ? !rb_has_linear_dual(&job->set.shape) : !rb_has_linear_dual(&job->rows.items[k].set.shape))
            rb_fail(pool, RB_INVALID,
                    k < 0 ? "/uncertainty/type" : rb_format(pool, "/uncertain_rows/%d/uncertainty/type", k),
                    "an ellipsoid has no linear model; MPS and LP can hold the other sets");
    const rb_model nominal = rb_logic_as_rows(pool, problem, NULL);
    const rb_model rows =
        job->rows.count ? rb_counterpart_of(pool, &nominal, &job->rows, false).model : nominal;
    const rb_set set =
        rows.columns > problem->variables ? rb_set_widened(pool, &job->set, rows.columns) : job->set;
    const rb_dualized d = rb_dualize(pool, &rows, &set, false);
    const char **columns = name_variables(pool, problem, d.model.columns);
    for (int j = 0; j < d.model.columns; j++) {
        d.costs[j] = rb_sense(problem) * d.costs[j] + 0.0;
        if (j >= rows.columns)
            columns[j] = j < d.first_y ? rb_format(pool, "robust_theta%d", j - rows.columns)
                                       : rb_format(pool, "robust_y%d", j - d.first_y);
        else if (j >= nominal.columns)
            columns[j] = rb_format(pool, "robust_reach%d", j - nominal.columns);
        else if (j >= problem->variables)
            columns[j] = rb_format(pool, "robust_switch%d", j - problem->variables);
    }
    return (named_model){d.model, d.costs, columns, problem->offset};
}

static void put_entry(rb_text *text, const char *first, const char *second, int row, double value)
{
    rb_print(text, row < 0 ? " %s %s " : " %s %s%d ", first, second, row);
    rb_put_number(text, value);
    rb_put(text, "\n");
}

static void write_mps_columns(rb_text *text, const named_model *m)
{
    const rb_model *model = &m->model;
    bool in_integers = false;
    for (int j = 0; j <= model->columns; j++) {
        if (in_integers != (j < model->columns && model->integer[j]))
            rb_print(text, " MARKER 'MARKER' '%s'\n", (in_integers = !in_integers) ? "INTORG" : "INTEND");
        if (j == model->columns)
            break;
        put_entry(text, m->columns[j], "cost", -1, m->costs[j]);
        const rb_sparse column = rb_line(&model->by_column, j);
        for (int e = 0; e < column.count; e++)
            put_entry(text, m->columns[j], "r", column.index[e], column.value[e]);
    }
}

void rb_write_mps(rb_text *text, const rb_job *job)
{
    const named_model m = dualize(text->pool, job);
    const rb_model *model = &m.model;
    const double *lower = model->row_lower, *upper = model->row_upper;
    rb_print(text, "NAME robust\n%sROWS\n N cost\n", job->problem.maximize ? "OBJSENSE\n MAX\n" : "");
    for (int i = 0; i < model->by_row.lines; i++)
        rb_print(text, " %c r%d\n",
                 lower[i] == upper[i] ? 'E'
                 : isfinite(lower[i]) ? 'G'
                 : isfinite(upper[i]) ? 'L'
                                      : 'N',
                 i);
    rb_put(text, "COLUMNS\n");
    write_mps_columns(text, &m);
    rb_put(text, "RHS\n");
    if (m.offset != 0)
        put_entry(text, "RHS", "cost", -1, -m.offset);
    for (int i = 0; i < model->by_row.lines; i++) {
        const double side = isfinite(lower[i]) ? lower[i] : upper[i];
        if (isfinite(side) && side != 0)
            put_entry(text, "RHS", "r", i, side);
    }
    for (int i = 0, ranges = 0; i < model->by_row.lines; i++)
        if (lower[i] < upper[i] && isfinite(upper[i] - lower[i])) {
            rb_put(text, ranges++ ? "" : "RANGES\n");
            put_entry(text, "RANGE", "r", i, upper[i] - lower[i]);
        }
    rb_put(text, "BOUNDS\n");
    for (int j = 0; j < model->columns; j++) {
        if (isinf(model->lower[j]))
            rb_print(text, " MI BOUND %s\n", m.columns[j]);
        else if (model->lower[j] != 0 || model->upper[j] < 0)
            put_entry(text, "LO BOUND", m.columns[j], -1, model->lower[j]);
        if (isfinite(model->upper[j]))
            put_entry(text, "UP BOUND", m.columns[j], -1, model->upper[j]);
        else if (model->integer[j])
            rb_print(text, " PL BOUND %s\n", m.columns[j]);
    }
    rb_put(text, "ENDATA");
}

static void put_term(rb_text *text, int position, double coefficient, const char *name)
{
    rb_put(text, position && position % 6 == 0 ? "\n  " : "");
    rb_put(text, coefficient < 0 ? " - " : " + ");
    rb_put_number(text, fabs(coefficient));
    rb_print(text, " %s", name);
}

static void write_lp_row(rb_text *text, const named_model *m, int i, const char *suffix, const char *relation,
                         double side)
{
    const rb_sparse row = rb_line(&m->model.by_row, i);
    if (isinf(side))
        return;
    rb_print(text, " r%d%s:", i, suffix);
    for (int e = 0; e < row.count; e++)
        put_term(text, e, row.value[e], m->columns[row.index[e]]);
    if (!row.count && m->model.columns)
        put_term(text, 0, 0, m->columns[0]);
    rb_print(text, " %s ", relation);
    rb_put_number(text, side);
    rb_put(text, "\n");
}

static void put_bound(rb_text *text, double bound)
{
    if (isinf(bound))
        rb_put(text, bound < 0 ? "-inf" : "+inf");
    else
        rb_put_number(text, bound);
}

void rb_write_lp(rb_text *text, const rb_job *job)
{
    const named_model m = dualize(text->pool, job);
    const rb_model *model = &m.model;
    rb_print(text, "%s\n cost:", job->problem.maximize ? "Maximize" : "Minimize");
    for (int j = 0; j < model->columns; j++)
        put_term(text, j, m.costs[j], m.columns[j]);
    /* Gurobi takes a bare number in the objective for a variable's name. */
    if (m.offset != 0)
        put_term(text, 0, m.offset, "robust_constant");
    rb_put(text, "\nSubject To\n");
    for (int i = 0; i < model->by_row.lines; i++) {
        const bool is_equation = model->row_lower[i] == model->row_upper[i];
        write_lp_row(text, &m, i, "", is_equation ? "=" : ">=", model->row_lower[i]);
        if (!is_equation)
            write_lp_row(text, &m, i, isfinite(model->row_lower[i]) ? "_upper" : "",
                         "<=", model->row_upper[i]);
    }
    rb_print(text, "Bounds\n%s", m.offset != 0 ? " robust_constant = 1\n" : "");
    for (int j = 0; j < model->columns; j++) {
        if (model->lower[j] == 0 && isinf(model->upper[j]))
            continue;
        rb_put(text, " ");
        put_bound(text, model->lower[j]);
        rb_print(text, " <= %s <= ", m.columns[j]);
        put_bound(text, model->upper[j]);
        rb_put(text, "\n");
    }
    for (int j = 0, listed = 0; j < model->columns; j++)
        if (model->integer[j])
            rb_print(text, "%s %s\n", listed++ ? "" : "General\n", m.columns[j]);
    rb_put(text, "End");
}
