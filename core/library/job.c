/* The public header's functions. */
#include "job.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

struct robustd_job {
    rb_pool *pool, *result_pool;
    rb_job job;
    rb_host host;
    robustd_result result;
    char message[sizeof(rb_error)];
};

/* One call's arguments; each action reads its own. */
typedef struct {
    robustd_job *handle;
    const struct definition *problem;
    const double *costs;
    const rb_set_type *set_type;
    robustd_set set;
    double gamma;
    int scenarios;
    const char *name, *value;
    robustd_vector start;
    const robustd_model *rows;
    int required, forbidden;
    const int *variables;
} call;

static int attempt(void (*action)(void *), call *arguments)
{
    robustd_job *handle = arguments->handle;
    rb_error error;
    handle->message[0] = '\0';
    if (rb_guard(handle->pool, action, arguments, &error))
        return 0;
    snprintf(handle->message, sizeof handle->message, "%s%s%s", error.pointer, error.pointer[0] ? ": " : "",
             error.detail);
    return -1;
}

static void *copy_of(rb_pool *pool, const void *items, long count, size_t size, const char *what)
{
    if (count < 0 || (count && !items))
        rb_fail(pool, RB_INVALID, "", count < 0 ? "the number of %s is negative" : "the array of %s is NULL",
                what);
    return rb_copy(pool, items, (size_t)count, size);
}

static double *optional_numbers(rb_pool *pool, const double *numbers, size_t count)
{
    return numbers ? RB_COPY(pool, numbers, count) : NULL;
}

static rb_matrix matrix_of(rb_pool *pool, robustd_matrix given, const char *what)
{
    rb_matrix matrix = {0};
    if (given.lines < 0 || (given.lines && !given.start))
        rb_fail(pool, RB_INVALID, "", "the matrix of %s has no \"start\", or a negative number of lines",
                what);
    for (int i = 0; i < given.lines; i++) {
        if (given.start[i] < 0 || given.start[i + 1] < given.start[i] ||
            (given.start[i + 1] && !given.indices))
            rb_fail(pool, RB_INVALID, "", "line %d of the matrix of %s has no valid range of entries", i,
                    what);
        for (int e = given.start[i]; e < given.start[i + 1]; e++)
            rb_matrix_add(pool, &matrix, given.indices[e], given.values ? given.values[e] : 1);
        rb_matrix_end_line(pool, &matrix);
    }
    return matrix;
}

static void start_job(void *context)
{
    robustd_job *handle = ((call *)context)->handle;
    handle->job.options = rb_default_options(handle->pool);
}

robustd_job *robustd_new(void)
{
    rb_pool *pool = rb_pool_create(0);
    robustd_job *handle = pool ? calloc(1, sizeof *handle) : NULL;
    if (!handle) {
        rb_pool_close(pool);
        return NULL;
    }
    handle->pool = pool;
    attempt(start_job, &(call){.handle = handle});
    return handle;
}

void robustd_free(robustd_job *job)
{
    if (job)
        rb_pool_close(job->pool);
    free(job);
}

const char *robustd_error(const robustd_job *job)
{
    return job->message;
}

/* The value of one of a type's fields. */
typedef struct {
    const char *field;
    double number;
    const double *numbers;
    const int *truths;
    robustd_matrix lists;
} argument;

/* A problem in the caller's memory. */
typedef struct definition {
    const rb_problem_type *type;
    int variables;
    const double *costs;
    int nodes, second_nodes, links;
    const int *ends;
    argument arguments[4];
    bool maximize;
    double offset;
    const robustd_model *model; /* for its rows */
    const robustd_oracle *oracle;
} definition;

static void take_argument(rb_pool *pool, rb_problem *problem, const argument *given)
{
    const rb_field *field = rb_find_field(problem->type, given->field);
    void *value = rb_field_value(problem, field->name);
    const int length = rb_field_length(problem, field);
    switch (field->kind) {
    case RB_FIELD_NODE_LISTS:
        *(rb_matrix *)value = matrix_of(
            pool, (robustd_matrix){given->lists.lines, given->lists.start, given->lists.indices, NULL},
            field->name);
        break;
    case RB_FIELD_NUMBERS:
    case RB_FIELD_LOWER_BOUNDS:
    case RB_FIELD_UPPER_BOUNDS:
        if (given->numbers || !field->is_optional)
            *(double **)value = copy_of(pool, given->numbers, length, sizeof(double), field->name);
        break;
    case RB_FIELD_TRUTHS:
        *(bool **)value = given->truths ? RB_NEW(pool, bool, length) : NULL;
        for (int j = 0; given->truths && j < length; j++)
            (*(bool **)value)[j] = given->truths[j];
        break;
    default:
        rb_set_field(problem, field->name, given->number);
    }
}

static rb_conditions rows_of(rb_pool *pool, robustd_matrix rows, const double *lower, const double *upper)
{
    rb_conditions conditions = {matrix_of(pool, rows, "rows")};
    conditions.row_lower = copy_of(pool, lower, rows.lines, sizeof(double), "the rows' lower bounds");
    conditions.row_upper = copy_of(pool, upper, rows.lines, sizeof(double), "the rows' upper bounds");
    return conditions;
}

static void take_problem(void *context)
{
    const call *c = context;
    const definition *given = c->problem;
    rb_pool *pool = c->handle->pool;
    rb_job *job = &c->handle->job;
    if (job->problem.type)
        rb_fail(pool, RB_INVALID, "/problem", "the job has a problem already");
    if (given->nodes < 0 || given->second_nodes < 0)
        rb_fail(pool, RB_INVALID, "/problem", "the number of nodes or elements is negative");
    rb_problem problem = {
        .variables = given->variables, .maximize = given->maximize, .offset = given->offset};
    rb_choose_type(pool, &problem, given->type);
    problem.costs = copy_of(pool, given->costs, problem.variables, sizeof(double), "costs");
    if (rb_field_of_kind(given->type, RB_FIELD_NODES))
        *rb_graph_of(&problem) =
            (rb_graph){given->nodes, given->second_nodes, .links = given->links,
                       .ends = copy_of(pool, given->ends, 2L * given->links, sizeof(int), "ends")};
    for (const argument *each = given->arguments; each->field; each++)
        take_argument(pool, &problem, each);
    if (given->model)
        problem.conditions =
            rows_of(pool, given->model->rows, given->model->row_lower, given->model->row_upper);
    if (given->oracle)
        *(robustd_oracle *)problem.data = *given->oracle;
    rb_problem_prepare(pool, &problem);
    rb_set certain = {.type = &rb_certain};
    rb_set_prepare(pool, &problem, &certain);
    job->problem = problem;
    job->set = certain;
}

static int define(robustd_job *job, definition problem)
{
    return attempt(take_problem, &(call){job, &problem});
}

int robustd_set_cover(robustd_job *job, int elements, robustd_matrix sets, const double *costs)
{
    return define(job, (definition){&rb_set_cover, sets.lines, costs, elements,
                                    .arguments = {{"sets", .lists = sets}}});
}

int robustd_vertex_cover(robustd_job *job, int nodes, int edges, const int *ends, const double *costs)
{
    return define(job, (definition){&rb_vertex_cover, nodes, costs, nodes, .links = edges, ends});
}

int robustd_shortest_path(robustd_job *job, int nodes, int arcs, const int *ends, const double *costs,
                          int source, int target)
{
    return define(job, (definition){&rb_shortest_path,
                                    arcs,
                                    costs,
                                    nodes,
                                    .links = arcs,
                                    ends,
                                    {{"source", source}, {"target", target}}});
}

int robustd_spanning_tree(robustd_job *job, int nodes, int edges, const int *ends, const double *costs)
{
    return define(job, (definition){&rb_spanning_tree, edges, costs, nodes, .links = edges, ends});
}

int robustd_matching(robustd_job *job, int left, int right, int pairs, const int *ends, const double *costs,
                     int maximize, int match_right)
{
    return define(
        job,
        (definition){
            &rb_assignment, pairs, costs, left, right, pairs, ends, {{"match", match_right != 0}}, maximize});
}

int robustd_assignment(robustd_job *job, int left, int right, int pairs, const int *ends, const double *costs)
{
    return robustd_matching(job, left, right, pairs, ends, costs, 0, 0);
}

int robustd_selection(robustd_job *job, int items, const double *costs, int choose, int maximize)
{
    return define(job,
                  (definition){&rb_selection, items, costs, .arguments = {{"choose", choose}}, maximize});
}

int robustd_knapsack(robustd_job *job, int items, const double *values, const double *weights,
                     double capacity)
{
    return define(job, (definition){&rb_knapsack, items, values,
                                    .arguments = {{"weights", .numbers = weights}, {"capacity", capacity}}});
}

int robustd_facility_location(robustd_job *job, int sites, int customers, int links, const int *ends,
                              const double *costs, const double *capacities, const double *demands)
{
    const int variables = (long)sites + links > INT_MAX ? -1 : (int)((long)sites + links);
    return define(job,
                  (definition){&rb_facility_location,
                               variables,
                               costs,
                               sites,
                               customers,
                               links,
                               ends,
                               {{"capacities", .numbers = capacities}, {"demands", .numbers = demands}}});
}

int robustd_flow(robustd_job *job, int nodes, int arcs, const int *ends, const double *costs,
                 const double *supplies, const double *capacities, int integer)
{
    return define(job, (definition){&rb_flow,
                                    arcs,
                                    costs,
                                    nodes,
                                    .links = arcs,
                                    ends,
                                    {{"supplies", .numbers = supplies},
                                     {"capacities", .numbers = capacities},
                                     {"integer", integer}}});
}

int robustd_milp(robustd_job *job, const robustd_model *model)
{
    return define(job, (definition){&rb_milp, model->columns, model->costs,
                                    .arguments = {{"lower", .numbers = model->lower},
                                                  {"upper", .numbers = model->upper},
                                                  {"integer", .truths = model->integer}},
                                    model->maximize, model->offset, model});
}

int robustd_own_problem(robustd_job *job, int variables, const double *costs, const robustd_oracle *oracle)
{
    return define(job, (definition){&rb_user_problem, variables, costs, .maximize = oracle->maximize,
                                    .oracle = oracle});
}

static const rb_problem *required_problem(const call *c)
{
    if (!c->handle->job.problem.type)
        rb_fail(c->handle->pool, RB_INVALID, "/problem", "the job has no problem yet");
    return &c->handle->job.problem;
}

static rb_indices joined(rb_pool *pool, rb_indices known, int count, const int *more)
{
    const int *added = copy_of(pool, more, count, sizeof(int), "variables");
    rb_indices all = {known.count, RB_COPY(pool, known.index, known.count)};
    for (int k = 0; k < count; k++)
        rb_add_index(pool, &all, added[k]);
    return all;
}

/* On copies, so that a refusal leaves the job as it was. */
static void take_conditions(void *context)
{
    const call *c = context;
    rb_pool *pool = c->handle->pool;
    const rb_problem *problem = required_problem(c);
    rb_conditions conditions = problem->conditions;
    conditions.required = joined(pool, conditions.required, c->required, c->variables);
    conditions.forbidden = joined(pool, conditions.forbidden, c->forbidden, c->variables);
    if (c->rows) {
        const rb_conditions more = rows_of(pool, c->rows->rows, c->rows->row_lower, c->rows->row_upper);
        const int known = conditions.rows.lines;
        conditions.rows = rb_matrix_copy(pool, &conditions.rows);
        conditions.row_lower = RB_COPY(pool, conditions.row_lower, known);
        conditions.row_upper = RB_COPY(pool, conditions.row_upper, known);
        for (int i = 0; i < more.rows.lines; i++) {
            rb_matrix_add_line(pool, &conditions.rows, rb_line(&more.rows, i));
            RB_RESERVE(pool, conditions.row_lower, known + i)[known + i] = more.row_lower[i];
            RB_RESERVE(pool, conditions.row_upper, known + i)[known + i] = more.row_upper[i];
        }
    }
    c->handle->job.problem = rb_with_conditions(pool, problem, conditions);
}

int robustd_rows(robustd_job *job, robustd_matrix rows, const double *lower, const double *upper)
{
    return attempt(take_conditions, &(call){job, .rows = &(robustd_model){.rows = rows, lower, upper}});
}

int robustd_require(robustd_job *job, int count, const int *variables)
{
    return attempt(take_conditions, &(call){job, .required = count, .variables = variables});
}

int robustd_forbid(robustd_job *job, int count, const int *variables)
{
    return attempt(take_conditions, &(call){job, .forbidden = count, .variables = variables});
}

static void take_set(void *context)
{
    const call *c = context;
    rb_pool *pool = c->handle->pool;
    const rb_problem *problem = required_problem(c);
    const robustd_set *given = &c->set;
    rb_set set = {.type = c->set_type,
                  .has_factors = given->factors.lines != 0,
                  .gamma = c->gamma,
                  .radius = given->radius,
                  .two_sided = given->two_sided,
                  .factors = matrix_of(pool, given->factors, "factors"),
                  .rows = matrix_of(pool, given->constraints, "constraints")};
    const size_t k = (size_t)(set.has_factors ? set.factors.lines : problem->variables);
    set.limits = copy_of(pool, given->limits, set.rows.lines, sizeof(double), "limits");
    set.deviations = set.type == &rb_budget || set.type == &rb_box
                         ? copy_of(pool, given->deviations, (long)k, sizeof(double), "deviations")
                         : optional_numbers(pool, given->deviations, k);
    set.std_dev = optional_numbers(pool, given->std_dev, k);
    set.covariance = optional_numbers(pool, given->covariance, k * k);
    if (set.type == &rb_scenarios) {
        set.size = c->scenarios;
        set.scenarios =
            copy_of(pool, c->costs, (long)c->scenarios * problem->variables, sizeof(double), "scenarios");
    }
    rb_set_prepare(pool, problem, &set);
    c->handle->job.set = set;
}

int robustd_budget(robustd_job *job, const double *deviations, double gamma)
{
    return attempt(take_set,
                   &(call){job, .set_type = &rb_budget, .set.deviations = deviations, .gamma = gamma});
}

int robustd_box(robustd_job *job, const double *deviations)
{
    return attempt(take_set, &(call){job, .set_type = &rb_box, .set.deviations = deviations});
}

int robustd_scenarios(robustd_job *job, int count, const double *costs)
{
    return attempt(take_set, &(call){job, .set_type = &rb_scenarios, .scenarios = count, .costs = costs});
}

int robustd_uncertainty(robustd_job *job, const robustd_set *set)
{
    const bool round = set->std_dev || set->covariance || set->two_sided;
    return attempt(take_set, &(call){job, .set_type = round ? &rb_ellipsoid : &rb_polyhedral, .set = *set});
}

static void take_option(void *context)
{
    const call *c = context;
    const rb_option *option = rb_find_option(c->name);
    if (!option)
        rb_fail(c->handle->pool, RB_INVALID, "/options", "there is no option \"%.80s\"", c->name);
    rb_options options = c->handle->job.options;
    rb_set_from_text(c->handle->pool, &options, option, c->value);
    c->handle->job.options = options;
}

int robustd_option(robustd_job *job, const char *name, const char *value)
{
    return attempt(take_option, &(call){job, .name = name, .value = value});
}

static void take_engines(void *context)
{
    const call *c = context;
    c->handle->host.barred = rb_barred_engines(c->handle->pool, c->value, "engines");
}

int robustd_engines(robustd_job *job, const char *list)
{
    return attempt(take_engines, &(call){job, .value = list});
}

static void take_start(void *context)
{
    const call *c = context;
    rb_pool *pool = c->handle->pool;
    const rb_problem *problem = required_problem(c);
    rb_matrix line =
        matrix_of(pool, (robustd_matrix){1, (int[]){0, c->start.count}, c->start.indices, c->start.values},
                  "the start");
    rb_require_lines(pool, &line, problem->variables, -INFINITY, "/options/start");
    rb_sparse start = rb_line(&line, 0);
    rb_require_solution(pool, problem, &start, "/options/start");
    c->handle->job.options.start = start;
    c->handle->job.options.has_start = true;
}

int robustd_start(robustd_job *job, robustd_vector solution)
{
    return attempt(take_start, &(call){job, .start = solution});
}

void robustd_watch(robustd_job *job, const robustd_monitor *monitor)
{
    job->host.monitor = monitor ? *monitor : (robustd_monitor){0};
}

static robustd_vector view(rb_sparse vector)
{
    return (robustd_vector){vector.count, vector.index, vector.value};
}

static bool has_second_core(void *context, bool wanted)
{
    cpu_set_t allowed;
    (void)context;
    return wanted && !sched_getaffinity(0, sizeof allowed, &allowed) && CPU_COUNT(&allowed) > 1;
}

static void solve_job(void *context)
{
    robustd_job *handle = ((call *)context)->handle;
    required_problem(context);
    rb_pool_close(handle->result_pool);
    handle->result_pool = NULL;
    rb_pool *pool = handle->result_pool = rb_pool_open(handle->pool);
    rb_job job = handle->job;
    rb_check_options(pool, &job);
    handle->host.lend_core = has_second_core;
    const rb_result *r = rb_solve(pool, &job, &handle->host);
    robustd_vector *strategy = RB_NEW(pool, robustd_vector, r->strategy.count);
    for (int k = 0; k < r->strategy.count; k++)
        strategy[k] = view(r->strategy.points[k]);
    handle->result = (robustd_result){.status = r->status,
                                      .reason = r->reason,
                                      .stopped_by = r->stopped_by,
                                      .method = r->method,
                                      .solution = view(r->solution),
                                      .worst_case_scenario = view(r->scenario),
                                      .nominal = r->nominal,
                                      .worst_case = r->worst_case,
                                      .best_bound = r->best_bound,
                                      .gap = r->gap,
                                      .certificate_bound = r->certificate.bound,
                                      .theta = view(r->certificate.theta),
                                      .y = view(r->certificate.y),
                                      .s = view(r->certificate.s),
                                      .relaxation_bound = r->relaxation.bound,
                                      .relaxation_scenario = view(r->relaxation.scenario),
                                      .multipliers = view(r->relaxation.multipliers),
                                      .strategy_size = r->strategy.count,
                                      .probabilities = r->strategy.weights,
                                      .strategy = strategy,
                                      .ratio = r->ratio,
                                      .oracle_calls = r->oracle_calls,
                                      .seconds = r->seconds,
                                      .engines = rb_list_engines(pool, r->engines),
                                      .conflict_size = r->has_conflict ? r->conflict.rows.count : 0,
                                      .conflict_rows = r->conflict.rows.index,
                                      .conflict_is_irreducible = r->conflict.is_irreducible};
}

const robustd_result *robustd_solve(robustd_job *job)
{
    if (!attempt(solve_job, &(call){.handle = job}))
        return &job->result;
    /* A failed solve may have left GLPK problems open, which must not outlive this thread's call. */
    rb_pool_close(job->result_pool);
    job->result_pool = NULL;
    return NULL;
}
