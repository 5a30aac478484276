/* A job and its result: all that the layers above need of the library. */
#ifndef RB_JOB_H
#define RB_JOB_H

#include "engines/engines.h"
#include "sets/observations.h"
#include "sets/rows.h"

typedef struct rb_method rb_method;

typedef struct {
    const rb_method *method;
    bool expected, proof;
    double gap, time_limit, epsilon, seed, threads;
    bool has_start;
    rb_sparse start;
    int sweeps;
    double *sweep;
    const struct rb_result *resumed; /* the result so far of an earlier run, to go on from; or NULL */
} rb_options;

/* The one change to a file's settings, or to its columns, that a warning suggests. */
typedef struct {
    const char *action; /* "take them as one"; NULL if there is none */
    const char *name, *value;
    bool is_column;
} rb_remedy;

typedef struct {
    const char *code, *detail;
    rb_remedy remedy;
} rb_warning;

typedef struct {
    int count;
    rb_warning *items;
} rb_warnings;

typedef struct {
    const char *name; /* or NULL */
    rb_problem problem;
    rb_set set;
    rb_options options;
    rb_warnings warnings; /* its result starts with these */
    rb_uncertain_rows rows;
} rb_job;

/* options.c: one table gives the options' names, defaults, ranges and help. */
typedef struct {
    const char *name, *initial, *help;
    /* A number lies at `offset`, within the range; a word has a function that takes it. */
    size_t offset;
    double least, most;
    bool is_integer;
    bool is_switch; /* its words are "true" and "false" */
    void (*take_word)(rb_pool *pool, rb_options *options, const char *word);
} rb_option;

extern const rb_option rb_option_table[]; /* ends with a NULL name */
rb_options rb_default_options(rb_pool *pool);
const rb_option *rb_find_option(const char *name);
void rb_set_number(rb_pool *pool, rb_options *options, const rb_option *option, double value);
void rb_set_from_text(rb_pool *pool, rb_options *options, const rb_option *option, const char *text);

/* Points with weights that sum to 1. */
typedef struct {
    int count;
    double *weights;
    rb_sparse *points;
} rb_mixture;

typedef struct {
    double bound;
    rb_sparse theta, y, s;
    bool is_loose; /* rounding keeps the bound further from the worst case than the checker allows */
} rb_certificate;

typedef struct {
    int row;
    rb_certificate reach; /* its y and s are over the row's own set */
    /* If rb_needs_other_y: the y of variables that are none of the row's terms, ascending. Its other entries
     * mean nothing, so all rows can share one. */
    rb_sparse others;
    rb_row_figures figures;
    double excess; /* as rb_excess_of */
} rb_row_certificate;

typedef struct {
    const char *shape;
    double size, bad_day; /* in cross-validation; NaN if there was none */
} rb_trial;

/* What became of a history. */
typedef struct {
    rb_job job; /* with the fitted costs and set */
    rb_indices held_out;
    int trial_count, chosen;
    rb_trial *trials;
    const char *reason; /* for the choice */
    /* The rest needs a solution. */
    rb_sparse plain;
    double *values, *plain_values; /* per held-out observation */
    double promise;                /* NaN if they are too few */
} rb_fitted;

/* Before that, the mean alone is the one trial. */
static inline bool rb_is_set_chosen(const rb_fitted *fitted)
{
    return fitted->trial_count > 1;
}

/* All values are in the job's own sense, with its offset. */
typedef struct rb_result {
    robustd_status status;
    const char *reason, *stopped_by;
    bool has_conflict;
    rb_conflict conflict;
    rb_sparse solution, scenario;
    rb_mixture strategy; /* empty unless the guarantee is "expected" */
    double nominal, worst_case, best_bound, gap;
    rb_certificate certificate;
    int row_count;
    rb_row_certificate *rows;
    struct {
        double bound;
        rb_sparse scenario, multipliers;
    } relaxation;
    const struct rb_proof *proof; /* or NULL */
    const rb_fitted *history;     /* or NULL */
    rb_warnings warnings;
    const char *method;
    bool expected;
    double ratio, reached; /* NaN when none applies */
    long oracle_calls;
    unsigned engines; /* that did work on it */
    double seconds;
    int sweeps;
    struct rb_result *sweep;
    double swept_value; /* in an entry of `sweep` */
} rb_result;

extern const char *const rb_status_names[ROBUSTD_NO_SOLUTION + 1];

static inline bool rb_has_solution(const rb_result *result)
{
    return result->status == ROBUSTD_OPTIMAL || result->status == ROBUSTD_FEASIBLE;
}

/* The job of which the result's objective, certificate and proof speak. */
static inline const rb_job *rb_job_answered(const rb_job *job, const rb_result *result)
{
    return result->history ? &result->history->job : job;
}

/* job.c */
uint64_t rb_seed_of(const rb_options *options);
/* `detail` must last as long as the pool. */
rb_warning *rb_warn(rb_pool *pool, rb_warnings *warnings, const char *code, const char *detail);
void rb_add_warnings(rb_pool *pool, rb_warnings *warnings, rb_warnings more);
double rb_relative_gap(double value, double bound);
/* What a tolerance on this value is a share of: its size, or near 0 the least cost, but then at most 1. */
double rb_scale_of(const rb_set *set, double value);
/* Whether a proved bound makes the value optimal. A proof needs room for rounding, so a millionth of the
 * value's scale always does. */
bool rb_is_within_gap(const rb_set *set, double value, double bound, double gap);
/* Gives the problem its `stated_upper` for bounds if a set can make it pay to pass the others. */
void rb_fit_bounds_to_sets(rb_pool *pool, rb_job *job);
/* A row's certificate with its vectors indexed as the job's own are. */
rb_certificate rb_by_variable(rb_pool *pool, const rb_uncertain_row *row, rb_certificate certificate);
/* Refuses x, at this place, unless it is a solution; puts it within the bounds and in the type's order. */
void rb_require_solution(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows,
                         rb_sparse *x, const char *pointer);
rb_mixture rb_mixture_copy(rb_pool *pool, const rb_mixture *mixture);
rb_sparse rb_mean_of(rb_pool *pool, const rb_mixture *mixture, int variables);
/* The result's solution, or its strategy's mean. */
rb_sparse rb_decision_of(rb_pool *pool, const rb_result *result, int variables);

/* The best that a solve has found so far. It outlasts a search that fails. */
typedef struct {
    rb_pool *pool, *mix_pool;
    rb_mixture mix;      /* empty while there is none */
    double value, bound; /* in the minimizing sense, without the offset */
    long revision;       /* counts the changes of the mix */
    const rb_fitted *history;
    const char *method;
    long calls;
    unsigned engines;
    double started;
} rb_snapshot;

/* What whoever runs a job gives it. */
typedef struct {
    robustd_monitor monitor;
    unsigned barred; /* engines */
    /* Optional, with the monitor's context. Asks for a second core, or to keep it; or with `wanted` false
     * gives it back. True if the job then has it. */
    bool (*lend_core)(void *context, bool wanted);
    rb_snapshot *snapshot; /* optional: the solve keeps it up to date */
} rb_host;

/* check_job.c. Checks the options against a problem and a set that are prepared. */
void rb_check_options(rb_pool *pool, rb_job *job);
/* Once the set is final: warns if no cost can move in it, and checks a history's observations. */
void rb_review_set(rb_pool *pool, rb_job *job);
/* Refuses a job that none of the other engines can take. */
void rb_check_engines(rb_pool *pool, const rb_job *job, unsigned barred);

/* solve.c. The result has passed verification. `host` may be NULL. Running out of memory is a failure only
 * while there is no solution. If the pool had a watchdog while the job was read, what that timed counts
 * against the limit. */
rb_result *rb_solve(rb_pool *pool, const rb_job *job, const rb_host *host);

/* result.c: parts of a result that every way of making one needs. */
/* Gives the result this strategy if it is `expected`, and one draw from it for its solution. */
void rb_take_mixture(rb_pool *pool, const rb_problem *problem, const rb_options *options,
                     const rb_mixture *mix, rb_result *result);
/* For a job, or a value of its sweep, that the time limit or a cancel stopped before it had a solution. */
rb_result rb_stopped_result(const rb_options *options, bool is_cancelled);
/* Says how the solution leans on a row's tolerance, as in rb_row_hiding_a_term; NULL if it does not. */
const char *rb_telling_near_miss(rb_pool *pool, const rb_problem *problem, rb_sparse solution);
/* Gives a certified result its bounds, gap and status, and the warnings that qualify them. Both bounds are in
 * the minimizing sense, with the offset. */
void rb_state_bounds(rb_pool *pool, const rb_problem *problem, const rb_set *set, double gap, double relaxed,
                     double searched, rb_result *result);

/* driver/checkpoint.c: a verified result from an incumbent that is not empty. The monitor may call it while
 * the search goes on. */
rb_result *rb_result_so_far(rb_pool *pool, const rb_job *asked, const rb_snapshot *snapshot,
                            const char *stopped_by);

/* verify/certify.c. Given the result's solution or strategy, fills its nominal value, worst case and
 * certificates.
 */
void rb_certify(rb_pool *pool, const rb_problem *problem, const rb_set *set, const rb_uncertain_rows *rows,
                rb_result *result);

#endif
