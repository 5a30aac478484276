/* Reads a whole job: its problem, set, uncertain rows and options. */
#include "base/watchdog.h"
#include "formats/reader.h"
#include "problems/tour/tour.h"
#include "wire/wire.h"

#include <string.h>

enum { MOST_SWEEPS = 200 };

rb_sparse rb_read_solution(rb_pool *pool, const rb_problem *problem, const rb_json *value)
{
    rb_matrix named = {0};
    if (rb_add_line_by_name(&(rb_finder){pool, problem}, value, false, &named)) {
        rb_json_allow(value, "by_name");
        return rb_line(&named, 0);
    }
    const rb_sparse x = rb_json_vector(pool, value, problem->variables, "variables");
    if (value->kind != RB_JSON_OBJECT)
        return x;
    rb_json_allow(value, "indices values names nodes provisional");
    const rb_json indices = rb_json_member(value, "indices"), names = rb_json_member(value, "names");
    if (!rb_json_given(&names) || !problem->names)
        return x;
    rb_json_expect_length(&names, indices.count, "indices");
    for (int e = 0; e < names.count; e++) {
        const rb_json name = rb_json_item(&names, e);
        const int j = (int)rb_json_item(&indices, e).number;
        if (strcmp(rb_json_string(&name), problem->names[j]) != 0)
            rb_json_fail(&name, "variable %d is named \"%.200s\"", j, problem->names[j]);
    }
    return x;
}

/* Those that need no problem. They come first, since the time limit covers preparing the sets. */
static void read_plain_options(rb_pool *pool, const rb_json *value, rb_options *options)
{
    *options = rb_default_options(pool);
    if (!rb_json_given(value))
        return;
    const char *keys = "start sweep sweep_rows differ_in";
    for (const rb_option *option = rb_option_table; option->name; option++)
        keys = rb_format(pool, "%s %s", keys, option->name);
    rb_json_allow(value, keys);
    for (const rb_option *option = rb_option_table; option->name; option++) {
        const rb_json given = rb_json_member(value, option->name);
        if (rb_json_given(&given) && option->is_switch)
            rb_set_from_text(pool, options, option, rb_json_boolean(&given) ? "true" : "false");
        else if (rb_json_given(&given) && option->take_word)
            option->take_word(pool, options, rb_json_string(&given));
        else if (rb_json_given(&given))
            rb_set_number(pool, options, option, rb_json_number(&given));
    }
}

static void read_other_options(rb_pool *pool, const rb_json *value, rb_job *job)
{
    rb_options *options = &job->options;
    if (!rb_json_given(value))
        return;
    const rb_json start = rb_json_member(value, "start"), sweep = rb_json_member(value, "sweep");
    options->has_start = rb_json_given(&start);
    if (options->has_start)
        options->start = rb_read_solution(pool, &job->problem, &start);
    if (rb_json_given(&sweep)) {
        options->sweep = rb_json_numbers(pool, &sweep);
        options->sweeps = sweep.count;
    }
    const rb_json swept = rb_json_member(value, "sweep_rows");
    rb_add_listed(&(rb_finder){pool, &job->problem, .finds_rows = true}, &swept, true, &options->swept_rows);
    const rb_json differ_in = rb_json_member(value, "differ_in");
    rb_add_listed(&(rb_finder){pool, &job->problem, .takes_groups = true}, &differ_in, true,
                  &options->differ_in);
    if (rb_json_given(&differ_in) && !differ_in.count)
        rb_json_fail(&differ_in,
                     "no two solutions differ in none of the variables; leave it out to mean all");
    if (options->sweeps > MOST_SWEEPS)
        rb_json_fail(&sweep, "a sweep takes at most %d values, and this one has %d", MOST_SWEEPS,
                     sweep.count);
}

/* The scenarios' mean, if the job has scenarios. */
static rb_costs_in_set read_mean_costs(rb_pool *pool, const rb_json *set)
{
    const rb_json scenarios = set->kind == RB_JSON_OBJECT ? rb_json_member(set, "scenarios") : (rb_json){0};
    if (rb_json_given(&scenarios) && !rb_json_length(&scenarios))
        rb_json_fail(&scenarios, "there must be at least one scenario");
    const rb_json first = scenarios.count ? rb_json_item(&scenarios, 0) : scenarios;
    if (first.kind != RB_JSON_ARRAY)
        return (rb_costs_in_set){0};
    const rb_sparse mean = {.count = first.count, .value = RB_NEW(pool, double, first.count)};
    for (int r = 0; r < scenarios.count; r++) {
        rb_pool *scratch = rb_pool_open(pool);
        const rb_json scenario = rb_json_item(&scenarios, r);
        rb_add_scaled(mean.value, 1,
                      rb_json_vector(scratch, &scenario, mean.count, "costs in the first scenario"));
        rb_pool_close(scratch);
    }
    for (int j = 0; j < mean.count; j++)
        mean.value[j] /= scenarios.count;
    return (rb_costs_in_set){mean, "/uncertainty/scenarios/0"};
}

/* Where only the short edges of a tour's stops are variables, a number would not mean the edge that its user
 * has in mind. */
static void refuse_numbered_edges(const rb_json *value, bool lists_variables)
{
    if (lists_variables && value->kind == RB_JSON_NUMBER)
        rb_json_fail(
            value,
            "over %d stops have only their short edges listed, so give edges by name here, or convert "
            "the job and number the \"edges\" that it then has",
            RB_MOST_STOPS_FULLY_LINKED);
    rb_json inner;
    for (void *cursor = NULL; value->kind == RB_JSON_OBJECT && rb_json_next_member(value, &cursor, &inner);)
        if (strcmp(inner.key, "coordinates") != 0)
            refuse_numbered_edges(&inner, rb_is_one_of(inner.key, "indices|require|forbid|fix"));
    for (int k = 0; value->kind == RB_JSON_ARRAY && k < value->count; k++) {
        inner = rb_json_item(value, k);
        refuse_numbered_edges(&inner, lists_variables && (value->key || !k));
    }
}

static void read_job(rb_pool *pool, const rb_json *value, bool has_history, rb_job *job)
{
    rb_json_allow(value, "name problem uncertainty uncertain_rows parameters simulation options");
    const rb_json name = rb_json_member(value, "name"), problem = rb_json_required(value, "problem");
    const rb_json set = rb_json_member(value, "uncertainty"), options = rb_json_member(value, "options");
    if (rb_json_given(&name) && strlen(rb_json_string(&name)) > 1000)
        rb_json_fail(&name, "a name may be up to 1000 bytes long");
    job->name = rb_json_given(&name) ? rb_format(pool, "%s", rb_json_string(&name)) : NULL;
    read_plain_options(pool, &options, &job->options);
    rb_watchdog *dog = *rb_watchdog_of(pool);
    if (dog && isnan(dog->limit))
        dog->limit = job->options.time_limit;
    rb_costs_in_set in_set = rb_is_history(&set)                      ? rb_costs_in_history(&set)
                             : rb_json_member(&problem, "costs").kind ? (rb_costs_in_set){0}
                                                                      : read_mean_costs(pool, &set);
    in_set.history = has_history ? RB_ELSEWHERE : in_set.history;
    const rb_file *file = rb_read_problem(pool, &problem, &in_set, job);
    if (rb_has_unlisted_edges(&job->problem) && !rb_json_member(&problem, "edges").kind)
        refuse_numbered_edges(value, false);
    const rb_json parameters = rb_json_member(value, "parameters");
    if (file && file->uncertain.parameters && rb_json_given(&parameters))
        rb_json_fail(
            &parameters,
            "the file's \"uncertain\" cells are the job's parameters; give their set as \"uncertainty\"");
    if (file && file->uncertain.parameters)
        rb_read_set_of_cells(pool, &set, file, job);
    else if (rb_is_history(&set) || (!rb_json_given(&set) && file && file->past))
        rb_read_history(pool, &set, file, job);
    else
        rb_read_set(pool, &set, &job->problem, file ? file->deviations : NULL, &job->set);
    const rb_json rows = rb_json_member(value, "uncertain_rows");
    rb_read_uncertain_rows(pool, &rows, file, job);
    if (rb_json_given(&parameters))
        rb_read_parameters(pool, &parameters, job);
    const rb_json simulation = rb_json_member(value, "simulation");
    if (rb_json_given(&simulation))
        rb_read_sampling(pool, &simulation, job);
    read_other_options(pool, &options, job);
    rb_check_options(pool, job);
}

typedef struct {
    rb_pool *pool;
    rb_json root;
    rb_job *job;
    bool is_draft, has_history;
} reading;

static void read_as_root(void *context)
{
    reading *r = context;
    read_job(r->pool, &r->root, r->has_history, r->job);
    if (!r->is_draft)
        rb_review_set(r->pool, r->job);
}

/* The library's pointers start at the job, so the job's own place is put before them afterwards. */
static rb_job *read_job_at(rb_pool *pool, const rb_json *value, bool is_draft, bool has_history)
{
    reading r = {pool, *value, RB_NEW(pool, rb_job, 1), is_draft, has_history};
    r.root.parent = NULL;
    rb_error error;
    if (rb_guard(pool, read_as_root, &r, &error))
        return r.job;
    const char *place = rb_json_pointer(value);
    const size_t length = strlen(place);
    if (error.code == RB_INVALID && length < sizeof error.pointer / 2) {
        memmove(error.pointer + length, error.pointer, sizeof error.pointer - length);
        memcpy(error.pointer, place, length);
        error.pointer[sizeof error.pointer - 1] = '\0';
    }
    rb_raise(pool, &error);
}

rb_job *rb_read_job(rb_pool *pool, const rb_json *value)
{
    return read_job_at(pool, value, false, false);
}

static rb_job *parse(rb_pool *pool, const void *bytes, size_t length, bool is_draft, bool has_history)
{
    rb_pool *scratch = rb_pool_open(pool);
    const rb_json document = rb_parse_json(scratch, bytes, length);
    rb_job *job = read_job_at(pool, &document, is_draft, has_history);
    rb_pool_close(scratch);
    return job;
}

rb_job *rb_parse_draft(rb_pool *pool, const void *bytes, size_t length, bool has_history)
{
    return parse(pool, bytes, length, true, has_history);
}

rb_job *rb_parse_job(rb_pool *pool, const void *bytes, size_t length)
{
    return parse(pool, bytes, length, false, false);
}
