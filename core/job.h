/* A job, its result, and rb_solve, which makes the one from the other. The layers above the core start
 * here. */
#ifndef RB_JOB_H
#define RB_JOB_H

#include "answers.h"
#include "base/cores.h"
#include "engines/engines.h"
#include "parameters/policy.h"
#include "sets/rows.h"

typedef struct rb_method rb_method;

typedef enum { RB_NO_TIE_BREAK, RB_QUICK_TIE_BREAK, RB_EXACT_TIE_BREAK, RB_TIE_BREAKS } rb_tie_break;
extern const char *const rb_tie_break_names[RB_TIE_BREAKS];

typedef struct {
    const rb_method *method;
    bool expected, proof; /* `expected` asks for a mixed strategy */
    double gap, time_limit, epsilon, seed, threads;
    bool has_start;
    rb_sparse start;
    int sweeps;
    double *sweep; /* the values of Γ, or of the radius, at which to solve the job as well */
    /* The uncertain rows whose sets it varies in place of the costs'. If the costs' set has no size, none
     * stands for all that have one. rb_check_options sets the flag. */
    rb_indices swept_rows;
    bool sweeps_rows;
    rb_tie_break tie_break;
    bool compare, sensitivity; /* the first asks for the result without "fix" as well */
    double solutions;
    rb_indices differ_in;            /* none stands for all 0/1 variables that are decided now */
    const struct rb_result *resumed; /* the result so far of an earlier run, to go on from; or NULL */
} rb_options;

/* A change that would resolve a warning about a file: a new value for a setting, or for a column's role. */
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

/* What a table or a spreadsheet model was read as. */
typedef struct {
    const char *question; /* NULL unless the problem came from either */
    int unused_count;
    const char **unused; /* the ranges of cells that play no part, such as "Limits!A1:B3" */
    int logical_rows;    /* so many of the first side rows state what depends on or excludes what */
    bool has_ways_back;  /* some arcs are followed by their reverse, which has the same figures */
    struct rb_spreadsheet *spreadsheet; /* the model that the problem came from, or NULL */
    const double *saved_plan;           /* that its cells held, to start from if it is a solution; or NULL */
    int helpers;                        /* so many of its last variables stand for MAX, MIN or ABS */
} rb_reading;

/* What a simulation runs over: so many draws, or else these samples, or else the job's own history. */
typedef struct {
    int draws;
    const rb_observations *samples; /* of the costs, or of the parameters */
} rb_sampling;

enum { RB_USUAL_DRAWS = 1000, RB_MOST_DRAWS = 1000000 };

/* What may follow a result, in the order in which it is answered. The simulation and the sensitivity come
 * after the alternatives, whose search may yet find a better solution. */
typedef enum {
    RB_NO_QUESTION,
    RB_BREACHES,
    RB_UNFIXED,
    RB_ALTERNATIVES,
    RB_SIMULATION,
    RB_SENSITIVITY,
    RB_QUESTIONS
} rb_question;
extern const char *const rb_question_names[RB_QUESTIONS]; /* the fields of their answers */

typedef struct {
    const char *name; /* or NULL */
    rb_problem problem;
    rb_set set;
    rb_options options;
    rb_warnings warnings; /* its result starts with these */
    rb_uncertain_rows rows;
    rb_parameters *parameters; /* or NULL. With them, the set is certain and there are no uncertain rows */
    rb_reading reading;
    const rb_sampling *simulation; /* or NULL */
} rb_job;

/* The history of its costs or of its parameters, or NULL. */
static inline const rb_observations *rb_past_of(const rb_job *job)
{
    return job->parameters ? job->parameters->set.past : job->set.past;
}

/* options.c: one table gives the options' names, defaults, ranges and help. */
typedef struct {
    const char *name, *initial, *help;
    /* A switch lies at `offset`, and so does a number within the range; a word has a function that takes it.
     */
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

/* A convex combination of points: the weights sum to 1. */
typedef struct {
    int count;
    double *weights;
    rb_sparse *points;
} rb_mixture;

/* The dual multipliers that bound a solution's worst case. docs/api.md defines θ, y and s. */
typedef struct {
    double bound;
    rb_sparse theta, y, s;
    bool is_loose; /* rounding keeps the bound further from the worst case than the checker allows */
} rb_certificate;

/* The proof that an uncertain row holds in its worst case. */
typedef struct {
    int row;
    rb_certificate reach; /* its y and s are over the row's own set */
    /* Used if rb_needs_other_y: the multipliers y of the variables outside the row's terms, ascending.
     * Entries for the row's own terms are ignored, so all rows can share one vector. */
    rb_sparse others;
    rb_row_figures figures;
    double excess; /* as rb_excess_of */
} rb_row_certificate;

/* A candidate set for a history, and how it did. */
typedef struct {
    const char *shape;
    double size, bad_day; /* in cross-validation; NaN if there was none */
} rb_trial;

/* The set that was fitted to a history, and the backtest of the answer. */
typedef struct {
    rb_job job; /* with the fitted costs and set */
    rb_indices held_out;
    int trial_count, chosen;
    rb_trial *trials;
    const char *reason; /* for the choice */
    /* The rest is filled once there is a solution. `plain` is the plan that is best for the mean costs. */
    rb_sparse plain;
    double *values, *plain_values; /* per held-out observation */
    double promise;                /* NaN if they are too few */
    const rb_sparse *responses; /* with parameters and no rule: the adaptive variables on each; else NULL */
} rb_fitted;

/* False until cross-validation has run. Till then the only trial is that of the mean costs. */
static inline bool rb_is_set_chosen(const rb_fitted *fitted)
{
    return fitted->trial_count > 1;
}

/* What a result says of a job's parameters. The certificate's bound is infinite if there is no policy. */
typedef struct {
    const rb_policy *policy;
    const double *bad_case; /* the values at which the worst case is reached */
    bool has_responses;     /* of the adaptive variables, to those values and to the usual ones */
    rb_sparse bad_response, usual_response;
    double ceiling; /* no case is worse, by the word of a search; the policy may prove less */
} rb_recourse_result;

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
        rb_matrix subtours; /* of a tour: the nodes of those whose rows follow the model's */
    } relaxation;
    const struct rb_proof *proof; /* or NULL */
    const rb_fitted *history;     /* or NULL */
    rb_recourse_result recourse;  /* only for a job with parameters */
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
    rb_answers answers;
} rb_result;

extern const char *const rb_status_names[ROBUSTD_NO_SOLUTION + 1];

static inline bool rb_has_solution(const rb_result *result)
{
    return result->status == ROBUSTD_OPTIMAL || result->status == ROBUSTD_FEASIBLE;
}

/* The job that the result's objective, certificate and proof refer to: for a history, the fitted one. */
static inline const rb_job *rb_job_answered(const rb_job *job, const rb_result *result)
{
    return result->history ? &result->history->job : job;
}

/* job.c */
uint64_t rb_seed_of(const rb_options *options);
/* `detail` must last as long as the pool. */
rb_warning *rb_warn(rb_pool *pool, rb_warnings *warnings, const char *code, const char *detail);
void rb_add_warnings(rb_pool *pool, rb_warnings *warnings, rb_warnings more);
/* The list without those that have this code. The given one is left as it is. */
rb_warnings rb_without_warning(rb_pool *pool, rb_warnings warnings, const char *code);
bool rb_has_warning(const rb_warnings *warnings, const char *code);
double rb_relative_gap(double value, double bound);
/* The size to which a relative tolerance on this objective value applies: |value|, but no less than the
 * job's smallest cost or 1, whichever is smaller. */
double rb_scale_of(const rb_set *set, double value);
/* Whether a proved bound makes the value optimal. A gap below 1e-6 of the value's scale is always enough,
 * since a proof needs room for rounding. */
bool rb_is_within_gap(const rb_set *set, double value, double bound, double gap);
/* How far apart rounding alone can put a plan's value and its bound. */
double rb_noise_of_plan(const rb_set *set, double value);
/* Whether a policy's bound is within the job's gap of the worst case that is attained. */
bool rb_is_policy_tight(const rb_job *job, const rb_result *result);
/* The job with parameters in which the variables that are decided now must have these values. It has no
 * start, no sweep and no questions. */
rb_job rb_with_first_stage(rb_pool *pool, const rb_job *job, rb_sparse now);
/* Whether the job asks this. Breaches are never asked for: an infeasible job with "fix" gets them. */
bool rb_asks(const rb_job *job, rb_question question);
/* Per variable: whether it is one of those in which alternatives must differ. */
bool *rb_differing_variables(rb_pool *pool, const rb_job *job);
/* A hash of which of those are 1 in x. */
uint64_t rb_pattern_of(const bool *differs, rb_sparse x);
/* Whether it has a gamma or a radius for a sweep to vary, and the job with this value in its place. */
bool rb_can_be_resized(const rb_job *job);
rb_job rb_job_resized(rb_pool *pool, const rb_job *job, double size);
/* Fails, naming `pointer`, unless x could be what a job with parameters decides now. */
void rb_require_first_stage(rb_pool *pool, const rb_job *job, rb_sparse x, const char *pointer);
/* Restores the user's own upper bounds (`stated_upper`) if some scenario could make it pay to exceed the
 * tighter ones that the problem's type derived. */
void rb_fit_bounds_to_sets(rb_pool *pool, rb_job *job);
/* The job with these values in place of its own "fix". They may be NULL. */
rb_job rb_job_with_fixed(rb_pool *pool, const rb_job *job, const double *fixed);
/* Renumbers a row's certificate from the row's terms to the job's variables. */
rb_certificate rb_by_variable(rb_pool *pool, const rb_uncertain_row *row, rb_certificate certificate);
/* Fails, naming `pointer`, unless x is a solution. Otherwise clamps x to the bounds, and puts it in the
 * type's order. */
void rb_require_solution(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows,
                         rb_sparse *x, const char *pointer);
rb_mixture rb_mixture_copy(rb_pool *pool, const rb_mixture *mixture);
rb_sparse rb_mean_of(rb_pool *pool, const rb_mixture *mixture, int variables);
/* The result's solution, or its strategy's mean. */
rb_sparse rb_decision_of(rb_pool *pool, const rb_result *result, int variables);

/* The best answer so far, from which a checkpoint is made. It survives a search that runs out of memory. */
typedef struct {
    rb_pool *pool, *mix_pool;
    rb_mixture mix;      /* empty while there is none */
    double value, bound; /* in the minimizing sense, without the offset */
    long revision;       /* counts the changes of the mix */
    const rb_fitted *history;
    /* A job with parameters has this in place of a mix, and its bound includes the offset. */
    const rb_result *planned;
    const char *method;
    long calls;
    unsigned engines;
    double started;
} rb_snapshot;

static inline bool rb_holds_solution(const rb_snapshot *snapshot)
{
    return snapshot->mix.count || snapshot->planned;
}

/* What the caller of rb_solve provides: callbacks, and the engines and cores that the job may use. */
typedef struct {
    robustd_monitor monitor;
    unsigned barred;       /* engines */
    rb_cores *cores;       /* optional: of these the host sets only who lends them */
    rb_snapshot *snapshot; /* optional: the solve keeps it up to date */
    /* Optional; called with the monitor's context, once the search is over, with one of rb_question_names and
     * the share of it that is done. */
    void (*on_question)(void *context, const char *question, double done);
} rb_host;

/* check_job.c */

/* Refuses options that do not suit the job. Its problem and set must be prepared. */
void rb_check_options(rb_pool *pool, rb_job *job);
/* Once the set is final: warns if no cost can move in it, and checks a history's observations. */
void rb_review_set(rb_pool *pool, rb_job *job);
/* Refuses a job that the engines which are not barred cannot take, or that lacks the user's own solver. */
void rb_check_engines(rb_pool *pool, const rb_job *job, unsigned barred);

/* check_questions.c */

/* The part of rb_check_options that is about further questions. */
void rb_check_questions(rb_pool *pool, const rb_job *job);
/* Refuses a count that is out of range. */
rb_sampling rb_sampling_of_draws(rb_pool *pool, double count);

/* solve.c */

/* Solves the job, and returns a result that has passed verification. `host` may be NULL. Running out of
 * memory is a failure only if no solution was found yet. Time that the pool's watchdog counted while the
 * job was read is taken off the time limit. */
rb_result *rb_solve(rb_pool *pool, const rb_job *job, const rb_host *host);

/* evaluate.c */

/* The worst case and the certificates of x, in a job without a history. Fails unless x is a solution. */
rb_result rb_evaluate(rb_pool *pool, const rb_job *job, rb_sparse x, bool may_break_rows, unsigned barred);

/* result.c: parts of a result that every way of making one needs. */
/* Sets the result's solution to a random draw from the mix. If the result is `expected`, the mix also
 * becomes its strategy. */
void rb_take_mixture(rb_pool *pool, const rb_problem *problem, const rb_options *options,
                     const rb_mixture *mix, rb_result *result);
/* The result of a job, or of one value of its sweep, that was stopped before it had a solution. */
rb_result rb_stopped_result(const rb_options *options, bool is_cancelled);
/* The text of the warning `near_miss` if rb_row_hiding_a_term finds a row for this solution; else NULL. */
const char *rb_telling_near_miss(rb_pool *pool, const rb_problem *problem, rb_sparse solution);
/* Sets a certified result's bounds, gap and status, and adds the warnings that qualify them. `relaxed` is
 * the relaxation's bound and `searched` the search's, both in the minimizing sense and with the offset. */
void rb_state_bounds(rb_pool *pool, const rb_problem *problem, const rb_set *set, double gap, double relaxed,
                     double searched, rb_result *result);

/* The same for a job with parameters, whose only bound is the search's. It may be called again. */
void rb_state_bounds_of_plan(rb_pool *pool, const rb_job *job, double searched, rb_result *result);
/* For a search that seeks the optimum, and has stopped short of it with time left. */
void rb_warn_of_rounding(rb_pool *pool, rb_result *result);

/* For an exact tie-break that did not finish. */
void rb_warn_of_open_ties(rb_pool *pool, rb_result *result);

/* driver/checkpoint.c */

/* A verified result from a snapshot that has a solution. The monitor may call this during the search. */
rb_result *rb_result_so_far(rb_pool *pool, const rb_job *asked, const rb_snapshot *snapshot,
                            const char *stopped_by);

/* verify/certify.c */

/* Fills in the nominal value, the worst case and the certificates of the result's solution or strategy. */
void rb_certify(rb_pool *pool, const rb_problem *problem, const rb_set *set, const rb_uncertain_rows *rows,
                rb_result *result);

#endif
