/* robustd: the decision whose worst case is best, with a certificate.
 *
 * Make a job, give it a problem, an uncertainty set and options, and solve it. Every array is copied, and
 * indices start at 0. Functions that return int give 0, or -1 with the cause in robustd_error. A job
 * belongs to one thread at a time; different jobs may run at once. */
#ifndef ROBUSTD_H
#define ROBUSTD_H

#ifdef __cplusplus
extern "C" {
#endif

#define ROBUSTD_VERSION "0.3.0"
#define ROBUSTD_API __attribute__((visibility("default")))

typedef struct robustd_job robustd_job;

/* Line i holds the entries from start[i] up to start[i + 1]. Without `values`, they are all 1. */
typedef struct {
    int lines;
    const int *start, *indices;
    const double *values;
} robustd_matrix;

typedef struct {
    int count;
    const int *indices;
    const double *values;
} robustd_vector;

/* NULL when memory is out. */
ROBUSTD_API robustd_job *robustd_new(void);
ROBUSTD_API void robustd_free(robustd_job *job);
ROBUSTD_API const char *robustd_error(const robustd_job *job);

/* The problem: call one of these, once. `ends` holds two nodes for each edge, arc or pair. */

ROBUSTD_API int robustd_set_cover(robustd_job *job, int elements, robustd_matrix sets, const double *costs);
ROBUSTD_API int robustd_vertex_cover(robustd_job *job, int nodes, int edges, const int *ends,
                                     const double *costs);
ROBUSTD_API int robustd_shortest_path(robustd_job *job, int nodes, int arcs, const int *ends,
                                      const double *costs, int source, int target);
ROBUSTD_API int robustd_spanning_tree(robustd_job *job, int nodes, int edges, const int *ends,
                                      const double *costs);
/* A round trip through all nodes, from `start`. Its links are arcs if it is directed, and else edges. */
ROBUSTD_API int robustd_tour(robustd_job *job, int nodes, int links, const int *ends, const double *costs,
                             int is_directed, int start);
/* The same for a square array of costs, by rows. Its variables are the entries off the diagonal in that
 * order, and unless it is directed only those above it. */
ROBUSTD_API int robustd_tour_of_matrix(robustd_job *job, int nodes, const double *costs, int is_directed,
                                       int start);
ROBUSTD_API int robustd_assignment(robustd_job *job, int left, int right, int pairs, const int *ends,
                                   const double *costs);
/* The same, perhaps with gains for costs, or with a pair for each right node in place of each left one. */
ROBUSTD_API int robustd_matching(robustd_job *job, int left, int right, int pairs, const int *ends,
                                 const double *costs, int maximize, int match_right);
ROBUSTD_API int robustd_selection(robustd_job *job, int items, const double *costs, int choose, int maximize);
ROBUSTD_API int robustd_knapsack(robustd_job *job, int items, const double *values, const double *weights,
                                 double capacity);
/* The variables are the sites, then the links, whose ends are a site and a customer. `capacities`, per site,
 * and `demands`, per customer, may both be NULL. */
ROBUSTD_API int robustd_facility_location(robustd_job *job, int sites, int customers, int links,
                                          const int *ends, const double *costs, const double *capacities,
                                          const double *demands);
/* A demand is a negative supply. `capacities`, per arc, may be NULL or hold infinities. */
ROBUSTD_API int robustd_flow(robustd_job *job, int nodes, int arcs, const int *ends, const double *costs,
                             const double *supplies, const double *capacities, int integer);

/* A missing bound is an infinity. The columns' `lower`, `upper` and `integer` may be NULL: then all lower
 * bounds are 0, all upper bounds are 1, and all columns are integer. */
typedef struct {
    int columns;
    const double *costs, *lower, *upper;
    const int *integer;
    robustd_matrix rows;
    const double *row_lower, *row_upper;
    int maximize;
    double offset;
} robustd_model;
ROBUSTD_API int robustd_milp(robustd_job *job, const robustd_model *model);

/* Your own solver for a problem of 0/1 variables. */
typedef struct {
    /* Optimizes costs·x in the problem's sense. Sets the chosen x, all 0 on entry, to 1 and returns 1;
     * returns 0 if the problem has no solution, or a negative code to fail the job. */
    int (*solve)(void *context, int variables, const double *costs, double *x);
    void *context;
    double ratio; /* α: its answer is within this factor of the best; 1 if it is exact */
    int maximize;
    int takes_any_costs; /* else it sees none below 0. With it, an exact oracle gets optima for every set */
    int is_covering;     /* adding to a solution leaves it one */
    int is_packing;      /* removing from a solution leaves it one */
} robustd_oracle;
ROBUSTD_API int robustd_own_problem(robustd_job *job, int variables, const double *costs,
                                    const robustd_oracle *oracle);

/* Side conditions: after the problem, call any of these. Each call adds to the earlier ones. */

/* lower <= rows·x <= upper, after the type's own rows. Not for a spanning tree or your own problem. */
ROBUSTD_API int robustd_rows(robustd_job *job, robustd_matrix rows, const double *lower, const double *upper);
/* Hold the variables at 1 or more, and at 0. Your own oracle must be exact, and take any costs. */
ROBUSTD_API int robustd_require(robustd_job *job, int count, const int *variables);
ROBUSTD_API int robustd_forbid(robustd_job *job, int count, const int *variables);
/* Holds the listed variables at these values, which may be 0. The rest are optimized. */
ROBUSTD_API int robustd_fix(robustd_job *job, robustd_vector values);

/* Logical conditions, only for a milp. Its bounds, or the rows added so far, must bound every variable
 * involved.
 *
 * Makes each listed variable semi-continuous: it is 0, or at least as far from 0 as its value here, on the
 * same side. */
ROBUSTD_API int robustd_semicontinuous(robustd_job *job, robustd_vector least);
/* At most `type`, 1 or 2, of the variables differ from 0, and those are neighbours in this order. */
ROBUSTD_API int robustd_sos(robustd_job *job, int type, int count, const int *variables);
/* lower <= row·x <= upper need hold only while the 0/1 variable has this value. */
ROBUSTD_API int robustd_indicator(robustd_job *job, int variable, int value, robustd_vector row, double lower,
                                  double upper);

/* The uncertainty: after the problem, call at most one of these. A later call replaces the earlier. */

ROBUSTD_API int robustd_budget(robustd_job *job, const double *deviations, double gamma);
ROBUSTD_API int robustd_box(robustd_job *job, const double *deviations);
/* `costs` holds `count` whole cost vectors, one after the other. */
ROBUSTD_API int robustd_scenarios(robustd_job *job, int count, const double *costs);
/* The same, where the worst case is the mean of the worst of them: that share, above 0 and up to 1. */
ROBUSTD_API int robustd_tail(robustd_job *job, int count, const double *costs, double share);

/* In place of the problem's own costs, learns them and a set from `count` cost vectors of the past, one
 * after the other, with NaN where a cost is missing. It aims at the best `confidence` quantile, such as
 * 0.9. `fit` is "auto", "budget", "ellipsoid" or "scenarios", and `held_out` is "random" or "last"; NULL
 * means the first choice of each. */
ROBUSTD_API int robustd_history(robustd_job *job, int count, const double *observations, double confidence,
                                const char *fit, const char *held_out);

/* Costs move by F δ, for 0 <= δ <= deviations, constraints·δ <= limits, and δ in the ellipsoid. Parts left
 * zero are absent. δ has an entry for each line of `factors`, or else for each variable. */
typedef struct {
    robustd_matrix factors, constraints;
    const double *limits, *deviations;
    const double *std_dev, *covariance; /* at most one; the covariance by rows */
    double radius;
    int two_sided;
} robustd_set;
ROBUSTD_API int robustd_uncertainty(robustd_job *job, const robustd_set *set);

/* Uncertain rows: after the problem and its rows. Such a row must hold however its coefficients move, up or
 * down, within the set. `row` is one of the type's own, or of robustd_rows after those; a knapsack's weight
 * is row 0. It may not be an equation. A later call for the same row replaces the earlier. */

ROBUSTD_API int robustd_row_budget(robustd_job *job, int row, robustd_vector deviations, double gamma);
ROBUSTD_API int robustd_row_box(robustd_job *job, int row, robustd_vector deviations);
ROBUSTD_API int robustd_row_uncertainty(robustd_job *job, int row, const robustd_set *set);

/* Parameters, in place of a set and of uncertain rows: after a milp and its rows. A parameter's move is its
 * value less the usual one. A later call replaces the earlier.
 *
 * An effect adds `by` times the move to a coefficient. With a `variable` of -1 it adds that to both sides of
 * the row instead, and with a `row` of -1 to the variable's cost, or to the offset. */
typedef struct {
    int parameter, row, variable;
    double by;
} robustd_effect;

/* `type` is "box", "budget", "ellipsoid", "scenarios" or "history", and the rest is as in the JSON job.
 * `values` holds `count` scenarios or observations, one after the other. */
typedef struct {
    const char *type;
    const double *up, *down; /* `down` may be NULL for the same as `up` */
    double gamma;
    const double *std_dev, *covariance;
    double radius;
    robustd_matrix constraints;
    const double *limits;
    int count;
    const double *values, *probabilities;
    double tail; /* 0 for the worst scenario alone */
    double confidence;
    const char *fit, *held_out;
} robustd_parameter_set;
ROBUSTD_API int robustd_parameters(robustd_job *job, int count, const double *usual,
                                   const robustd_parameter_set *set, int effect_count,
                                   const robustd_effect *effects);
/* Adds a group of variables that are decided once the parameters in `sees` are known; or all, if that is
 * NULL. */
ROBUSTD_API int robustd_adaptive(robustd_job *job, int count, const int *variables, int seen,
                                 const int *sees);
/* "affine" or "exact". */
ROBUSTD_API int robustd_recourse(robustd_job *job, const char *recourse);

/* An option of the JSON job, as text: ("method", "theta_grid"), ("time_limit", "5"). */
ROBUSTD_API int robustd_option(robustd_job *job, const char *name, const char *value);
/* The engines that it may use, such as "builtin,glpk". Without this call, or with NULL: all that are found.
 */
ROBUSTD_API int robustd_engines(robustd_job *job, const char *list);
/* A solution to improve on. */
ROBUSTD_API int robustd_start(robustd_job *job, robustd_vector solution);

/* Also solves for each of these values of gamma or radius: that of these uncertain rows; or with no rows the
 * costs', or else that of all the rows. */
ROBUSTD_API int robustd_sweep(robustd_job *job, int count, const double *values, int row_count,
                              const int *rows);

/* Further questions, as docs/questions.md defines them. The others are options: "compare", "solutions",
 * "sensitivity" and "tie_break". A later call replaces the earlier. */

/* The 0/1 variables in which the next best solutions differ. A count of 0 means all. */
ROBUSTD_API int robustd_differ_in(robustd_job *job, int count, const int *variables);
/* `samples` holds `count` vectors of the costs, or after robustd_parameters of the parameters, with NaN for a
 * usual figure. With NULL, so many are drawn; and with a count of 0 too, they are the job's history. */
ROBUSTD_API int robustd_simulate(robustd_job *job, int count, const double *samples);

typedef struct {
    void *context;
    /* Called often: return non-zero to stop with the best solution so far. */
    int (*wants_stop)(void *context);
    /* Called with each better solution or bound; NaN where there is none yet. */
    void (*progress)(void *context, double incumbent, double bound);
} robustd_monitor;
ROBUSTD_API void robustd_watch(robustd_job *job, const robustd_monitor *monitor);
/* Called after the search, with the monitor's context, the question at hand and the share of it that is done.
 */
ROBUSTD_API void robustd_watch_questions(robustd_job *job,
                                         void (*progress)(void *context, const char *question, double done));

typedef enum {
    ROBUSTD_OPTIMAL,
    ROBUSTD_FEASIBLE,
    ROBUSTD_INFEASIBLE,
    ROBUSTD_UNBOUNDED,
    ROBUSTD_NO_SOLUTION,
} robustd_status;

typedef enum {
    ROBUSTD_BRANCH,
    ROBUSTD_SPLIT,
    ROBUSTD_CLOSE,
    ROBUSTD_FIX,
    ROBUSTD_CUT,
    ROBUSTD_SUBTOUR
} robustd_step_kind;

/* A step of a proof, as docs/proofs.md defines it. */
typedef struct {
    robustd_step_kind kind;
    int index;             /* a branch's variable, or -1 for its vector; a split's parameter */
    double at;             /* or a cut's lower side */
    robustd_vector vector; /* or the multipliers of a close or a fix; or a 1 for each node of a subtour */
    robustd_vector scenario;
    int has_scenario, is_empty;
} robustd_step;

/* No solution's worst case is better than `bound`, which is infinite if there is no solution. */
typedef struct {
    double bound;
    int is_whole; /* the bound is within the gap of the solution, or there is none */
    int count;
    const robustd_step *steps;
} robustd_proof;

typedef struct {
    const char *code, *detail;
} robustd_warning;

/* The set that was fitted to a history, and the backtest. The result's figures are those of the job with
 * these costs and this set. */
typedef struct {
    double promise;             /* NaN if too few observations are held out, or there is no solution */
    const char *shape, *reason; /* of the choice; NULL if there is no solution */
    double size;                /* its gamma, radius or tail; NaN for the shape "none" */
    const double *costs;
    robustd_set set;         /* a budget has its one constraint; all zero for scenarios */
    int scenario_count;      /* else 0 */
    const double *scenarios; /* as for robustd_tail */
    double tail;
    int held_out_count;
    const int *held_out;
    robustd_vector plain;                /* the plan that is best for the mean */
    const double *values, *plain_values; /* on each held-out observation */
} robustd_fitted;

/* An uncertain row's use is `usual` (for a site, its load), and the multipliers prove that it moves by
 * `reach` at most. A variable that neither the row nor its deviations name is left out of y: its y is |x|,
 * and costs nothing. */
typedef struct {
    int row;
    double usual, reach;
    robustd_vector theta, y, s;
} robustd_row_certificate;

/* A node of a policy, as docs/parameters.md defines it. */
typedef enum { ROBUSTD_RULE, ROBUSTD_AT, ROBUSTD_CORNERS, ROBUSTD_SCENARIOS } robustd_policy_kind;

typedef struct {
    int row, variable; /* -1 where it has none */
    int is_upper;
    robustd_vector theta;
} robustd_side_multipliers;

typedef struct robustd_policy {
    robustd_policy_kind kind;
    robustd_vector constant;
    robustd_matrix slopes;       /* each line holds the variables' slopes in one parameter, */
    const int *slope_parameters; /* which is this */
    int multiplier_count;
    const robustd_side_multipliers *multipliers;
    int parameter;
    double at;
    int count; /* of the children, of which an empty one is NULL; or of the scenarios' responses */
    const struct robustd_policy *const *children;
    const robustd_vector *responses;
} robustd_policy;

/* How a plan did on a simulation's samples. */
typedef struct {
    const double *values; /* NaN where a row breaks */
    double mean, broken;
    const double *quantiles;
    robustd_vector rows, bounds; /* the share of samples that break each row, or each variable's bounds */
} robustd_outcomes;

typedef struct {
    int count;
    const char *assumption; /* or NULL */
    int level_count;        /* of the quantiles */
    const double *levels;
    robustd_outcomes decision, nominal; /* the second's values are NULL if there is no nominal plan */
    robustd_vector nominal_plan;
} robustd_simulation;

/* The change in the worst case per unit added, going up and going down; NaN where that leaves no plan. */
typedef struct {
    int row;
    double up, down;
} robustd_price;

typedef struct {
    int index; /* of a variable, or of a parameter */
    double exposure, upside, saving;
} robustd_driver;

typedef struct {
    int row_count;
    const robustd_price *rows, *size; /* that of gamma or the radius has no row, and may be NULL */
    int driver_count;
    const robustd_driver *drivers;
} robustd_sensitivity;

/* The fields of the JSON result. Without a solution only `status`, `reason`, the conflict, the proof, the
 * warnings, the breaches, `unfixed` and the sweep are set. */
typedef struct robustd_result {
    robustd_status status;
    const char *reason, *stopped_by, *method;
    robustd_vector solution, worst_case_scenario;
    double nominal, worst_case, best_bound, gap;
    double certificate_bound;
    robustd_vector theta, y, s;
    double relaxation_bound;
    robustd_vector relaxation_scenario, multipliers;
    int strategy_size; /* 0 unless the guarantee is "expected" */
    const double *probabilities;
    const robustd_vector *strategy;
    double ratio; /* NaN when none applies */
    long oracle_calls;
    double seconds;
    const char *engines; /* those that did work on it: "builtin, highs" */
    int conflict_size;   /* of an infeasible problem: rows that cannot all hold */
    const int *conflict_rows;
    int conflict_is_irreducible;
    const robustd_proof *proof; /* with the option ("proof", "true"), and checked exactly; else NULL */
    int warning_count;
    const robustd_warning *warnings;
    const robustd_fitted *history; /* NULL unless the job has one */
    int row_count;                 /* the uncertain ones, in the order of their first calls */
    const robustd_row_certificate *rows;
    /* Only with parameters. `solution` then holds what is decided now, and a history's `set` is zero. */
    const double *worst_case_parameters;
    robustd_vector worst_case_response, usual_response;
    const robustd_policy *policy; /* NULL if there is none; the certificate's bound is then infinite */
    const robustd_parameter_set *fitted_set; /* NULL unless they have a history */
    /* Each of these is empty or NULL unless it was asked for. */
    robustd_vector breaches; /* by row: how far a fixed plan is above it, or below it if that is negative */
    const struct robustd_result *unfixed;
    int alternative_count, sweep_count;
    const struct robustd_result *const *alternatives, *const *sweep; /* the first have no relaxation */
    const robustd_simulation *simulation;
    const robustd_sensitivity *sensitivity;
    robustd_matrix subtours; /* of a tour's relaxation: the nodes of each, whose rows follow the problem's */
    const int *nodes; /* of a route or a tour, in travel order: one more than the solution has entries */
} robustd_result;

/* Solves, and verifies the certificate exactly. NULL on failure. The result is the job's, until it is
 * solved again or freed. */
ROBUSTD_API const robustd_result *robustd_solve(robustd_job *job);

typedef struct {
    const char *reason;      /* why no response keeps the rows; or NULL */
    const char *outside_set; /* why the values are not in the set; or NULL */
    robustd_vector response;
    int waiting_count; /* the adaptive variables that see a parameter which is still unknown */
    const int *waiting;
    double value; /* of the whole plan; NaN unless all is known, and there is a response */
} robustd_decision;

/* After a solve with parameters: what the adaptive variables should be at these values. With an affine rule,
 * some may be NaN for unknown. NULL on failure. The decision is the job's, until the next such call or solve.
 */
ROBUSTD_API const robustd_decision *robustd_decide(robustd_job *job, const double *values);

#ifdef __cplusplus
}
#endif
#endif
