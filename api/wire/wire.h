/* Jobs and results as JSON. */
#ifndef RB_WIRE_H
#define RB_WIRE_H

#include "formats/format.h"
#include "recourse/decide.h"
#include "verify/proof.h"
#include "verify/verify.h"
#include "json/json.h"

/* The most nodes or elements that a job may claim by a bare count. Set before any thread reads a job. */
extern int rb_largest_count;

/* read_job.c */

/* Reads, prepares and checks a job. It keeps no pointer into the document. */
rb_job *rb_read_job(rb_pool *pool, const rb_json *value);
rb_job *rb_parse_job(rb_pool *pool, const void *bytes, size_t length);
/* For a caller who may still change the job's set, and calls rb_review_set afterwards. With `has_history`,
 * the problem may lack costs. */
rb_job *rb_parse_draft(rb_pool *pool, const void *bytes, size_t length, bool has_history);
/* A vector over the problem's variables that may also carry the names and nodes of a result's solution. */
rb_sparse rb_read_solution(rb_pool *pool, const rb_problem *problem, const rb_json *value);

/* What a job's set can supply if its problem has no costs: the scenarios' mean, or a history's number of
 * variables. */
typedef struct {
    rb_sparse mean;         /* dense, to stand in for absent costs; a history has only its count */
    const char *counted_at; /* NULL if not even that is known */
    rb_history_source history;
} rb_costs_in_set;
/* read_problem.c: fills and prepares the job's problem. Gives its file, or NULL. */
const rb_file *rb_read_problem(rb_pool *pool, const rb_json *value, const rb_costs_in_set *in_set,
                               rb_job *job);
/* read_file.c: the file of a problem of type "file", not yet read. */
rb_file rb_read_file_fields(rb_pool *pool, const rb_json *value);
/* Likewise the file of a history, which has only the settings that any table has. */
rb_file rb_read_history_fields(rb_pool *pool, const rb_json *value);
/* Loads the members "data" and "encoding". */
void rb_load_json_file(rb_file *file, const rb_json *value);
/* edit_workbook.c: the request's workbook with its "cells" filled in. Gives the file's extension. */
const char *rb_edit_workbook(rb_text *out, const rb_json *request);
/* read_history.c */
/* Refuses a job with a history, for operations that need a stated set. */
void rb_refuse_history(rb_pool *pool, const rb_job *job, const char *pointer);
rb_observations *rb_read_observations(rb_pool *pool, const rb_json *observations, int variables);
bool rb_is_history(const rb_json *set);
rb_costs_in_set rb_costs_in_history(const rb_json *set);
/* Gives the job its set. `value` may be absent, if the problem's `file` holds the observations. */
void rb_read_history(rb_pool *pool, const rb_json *value, const rb_file *file, rb_job *job);
/* read_set.c: `value` may be absent. `from_file` stands in for absent deviations, and may be NULL. */
void rb_read_set(rb_pool *pool, const rb_json *value, const rb_problem *problem, double *from_file,
                 rb_set *set);
/* The same for an uncertain row, which it adds. */
void rb_read_row_set(rb_pool *pool, const rb_json *value, const rb_problem *problem, int row,
                     double *from_file, rb_uncertain_rows *rows);
/* Parts of any set over `size` things. The second gives NULL if the set has no covariance. */
void rb_read_constraints(rb_pool *pool, const rb_json *set, int size, const char *things, rb_matrix *rows,
                         double **limits);
double *rb_read_covariance(rb_pool *pool, const rb_json *set, int size, const char *things);
/* The array's vectors, dense and one after the other. */
double *rb_read_vectors(rb_pool *pool, const rb_json *array, int size, const char *things);
double *rb_relative_deviations(rb_pool *pool, const rb_problem *problem, double share);
/* read_rows.c: `value` may be absent, and `file` NULL. */
void rb_read_uncertain_rows(rb_pool *pool, const rb_json *value, const rb_file *file, rb_job *job);

/* finder.c: finds variables, or rows, by name. Starts as {pool, problem, finds_rows}. */
typedef struct {
    rb_pool *pool;
    const rb_problem *problem;
    bool finds_rows;
    const char *noun; /* optional: what the problem's variables stand for */
    /* What is no name may stand for many: a pattern with *, or the type's word for a kind, such as "sites".
     */
    bool takes_groups;
    rb_names names;
    rb_matrix bearers; /* of each name */
} rb_finder;
/* Adds the variable or row of this name to the list. Returns NULL, or why it could not. With `takes_all`
 * it adds all that share the name, as the two directions of a road do. */
const char *rb_add_named(rb_finder *finder, const char *name, bool takes_all, rb_indices *list);
/* Adds the index that the text is, unchecked. False if it is anything but digits. */
bool rb_add_numbered(rb_pool *pool, const char *text, size_t length, rb_indices *list);
/* One that is given by its name or its index. */
int rb_read_index(rb_finder *finder, const rb_json *given);
/* An index below `count`, under a key that says what it is of, such as "row". */
int rb_read_index_at(rb_pool *pool, const rb_json *object, const char *key, int count);
/* Adds those of a list of names and indices, which may be absent. It leaves the indices unchecked. */
void rb_add_listed(rb_finder *finder, const rb_json *given, bool takes_all, rb_indices *list);
/* Adds the member "by_name" of a vector as the matrix's next line. False if it has no such member. */
bool rb_add_line_by_name(rb_finder *finder, const rb_json *vector, bool takes_all, rb_matrix *matrix);

/* read_conditions.c */
/* Adds the side conditions to a problem whose variables are already counted and named. */
void rb_read_conditions(rb_pool *pool, const rb_json *value, rb_problem *problem);
/* Gathers the values of "fix". Where two entries mean the same variable, the one that means fewer holds. */
typedef struct {
    rb_finder finder;
    double *values; /* as for rb_with_fixed */
    int *group_sizes;
} rb_fixer;
rb_fixer rb_new_fixer(rb_pool *pool, const rb_problem *problem);
/* Takes a name, a group or an index. Returns NULL, or why it could not. */
const char *rb_fix_named(rb_fixer *fixer, const char *name, double value);

/* sampling.c */
/* What a sample gives figures for: the costs, or the parameters as if they were costs. */
rb_problem rb_sampled_figures(const rb_job *job);
void rb_read_sampling(rb_pool *pool, const rb_json *value, rb_job *job);
void rb_write_sampling(rb_text *text, const rb_sampling *sampling);

/* write_answers.c: the first three write members of a result. */
void rb_write_breaches(rb_text *text, const rb_problem *problem, const rb_answers *answers);
void rb_write_simulation(rb_text *text, const rb_job *asked, const rb_result *result);
void rb_write_sensitivity(rb_text *text, const rb_job *job, const rb_sensitivity *sensitivity);
/* Of the variables in which alternatives differ, those that are in x and not in the other. */
rb_sparse rb_taken_only_by(rb_pool *pool, const rb_problem *problem, const bool *differs, rb_sparse x,
                           rb_sparse other);
/* As rb_row_title, for an index of rb_outcomes' breaks. */
const char *rb_breakable_title(rb_pool *pool, const rb_problem *problem, int form);
/* NULL if it has none. */
const char *rb_driver_name(const rb_job *job, int index);

/* read_answers.c */
const rb_simulation *rb_read_simulated(rb_pool *pool, const rb_job *asked, const rb_json *value);
const rb_sensitivity *rb_read_sensitivity(rb_pool *pool, const rb_job *job, const rb_json *value);

/* read_parameters.c */
void rb_read_parameters(rb_pool *pool, const rb_json *value, rb_job *job);
/* Gives the job the parameters of its file's uncertain cells. `set` is the job's "uncertainty", and may be
 * absent. */
void rb_read_set_of_cells(rb_pool *pool, const rb_json *set, const rb_file *file, rb_job *job);
/* Gives the parameters this set, prepared. */
void rb_read_parameter_set(rb_pool *pool, const rb_json *value, rb_parameters *parameters,
                           rb_warnings *warnings);
/* A list, or an object by name. What is null or left out is NaN. */
double *rb_read_parameter_values(rb_pool *pool, const rb_json *value, const rb_parameters *parameters);

/* write_parameters.c: the first three write members of an object. */
void rb_write_parameters(rb_text *text, const rb_parameters *parameters);
void rb_write_parameter_set(rb_text *text, const rb_parameters *parameters);
/* The bad case, the responses, the certificate and the policy. */
void rb_write_recourse(rb_text *text, const rb_job *job, const rb_result *result);
void rb_write_decision(rb_text *text, const rb_problem *problem, const rb_decision *decision);

/* policy.c: NULL is null. */
const rb_policy *rb_read_policy(rb_pool *pool, const rb_job *job, const rb_json *value);
void rb_write_policy(rb_text *text, const rb_job *job, const rb_policy *policy);
/* A list of vectors of the adaptive variables. */
rb_sparse *rb_read_responses(rb_pool *pool, const rb_job *job, const rb_json *list);
void rb_write_responses(rb_text *text, const char *key, const rb_sparse *responses, int count);

/* multipliers.c: a certificate's theta, y and s, as members of an object. */
void rb_read_multipliers(rb_pool *pool, const rb_json *object, int constraints, int size,
                         rb_certificate *certificate);
void rb_write_multipliers(rb_text *text, const rb_set *set, const rb_certificate *certificate);

/* row_results.c */
/* For people: its name, what it says, or its number. */
const char *rb_row_title(rb_pool *pool, const rb_problem *problem, int row);
/* As the members "uncertain_rows" of a result, and "rows" of its certificate. Nothing if there are none. */
void rb_write_row_uses(rb_text *text, const rb_problem *problem, const rb_result *result);
void rb_write_row_certificates(rb_text *text, const rb_uncertain_rows *rows, const rb_result *result);
/* The result's solution and strategy must have been read already. */
void rb_read_row_certificates(rb_pool *pool, const rb_json *certificate, const rb_job *job,
                              rb_result *result);

/* verify_result.c */

/* Verifies a result, which may be wrapped in its job's record. One that is JSON but does not fit the job
 * gets the verdict "invalid", and not an error. */
rb_verdict rb_verify_json(rb_pool *pool, const rb_job *job, const rb_json *result);

/* logic.c */
void rb_read_logic(rb_pool *pool, const rb_json *value, rb_problem *problem);
void rb_write_logic(rb_text *text, const rb_logic *logic);

/* read_result.c */
rb_result rb_read_claims(rb_pool *pool, const rb_job *job, const rb_json *value);
/* The same, where the result may be wrapped in its job's record. */
rb_result rb_read_result_or_record(rb_pool *pool, const rb_job *job, const rb_json *value);
/* Reads back a result that we wrote, such as a checkpoint: its claims, method, history's choice and
 * warnings. Its strings point into the document. */
rb_result rb_read_own_result(rb_pool *pool, const rb_job *job, const rb_json *value);

/* proof.c. The reader refuses a proof that is larger than the checker takes; `entries` counts its size. */
const rb_proof *rb_read_proof(rb_pool *pool, const rb_job *job, const rb_json *value, double *entries);
void rb_write_proof(rb_text *text, const rb_proof *proof);
/* The distinct nodes of a proper subset of a tour's. */
rb_sparse rb_read_subtour(rb_pool *pool, const rb_problem *problem, const rb_json *value);

/* write_lists.c */
void rb_write_vector(rb_text *text, const char *key, rb_sparse vector);
/* The same, and leaves its object open for more members. */
void rb_open_vector(rb_text *text, const char *key, rb_sparse vector);
void rb_write_numbers(rb_text *text, const char *key, const double *numbers, int count);
void rb_write_dense(rb_text *text, const char *key, rb_sparse vector, int size);
void rb_write_integers(rb_text *text, const char *key, const int *integers, int count);
/* The indices of each line. */
void rb_write_lists(rb_text *text, const char *key, const rb_matrix *lists);
/* Nothing, if `strings` is NULL. */
void rb_write_strings(rb_text *text, const char *key, const char *const *strings, int count);
/* As the member "solution", with its names and nodes. */
void rb_write_solution(rb_text *text, const rb_problem *problem, rb_sparse x);
void rb_write_named_vector(rb_text *text, const char *key, const rb_problem *problem, rb_sparse x);
/* A line that starts with NaN is null. */
void rb_write_table(rb_text *text, const char *key, const double *table, int lines, int width);

/* write_problem.c */
void rb_write_problem(rb_text *text, const rb_problem *problem);

/* write_result.c */
void rb_write_solution_csv(rb_text *text, const rb_json *solution);
void rb_write_result(rb_text *text, const rb_job *asked, const rb_result *result);
/* What rb_certify fills. */
void rb_write_evaluation(rb_text *text, const rb_job *job, const rb_result *result);
/* Nothing if there are none. */
void rb_write_warnings(rb_text *text, const char *key, const rb_warnings *warnings);
/* Nothing unless the problem came from a table or a spreadsheet model. */
void rb_write_reading(rb_text *text, const char *key, const rb_reading *reading);
void rb_write_verdict(rb_text *text, const rb_verdict *verdict);

/* write_workbook.c */
/* The costs in a scenario, in the job's own sense. */
double *rb_costs_as_given(rb_pool *pool, const rb_job *job, rb_sparse scenario);
/* The result must have a solution. */
void rb_write_workbook(rb_text *out, const rb_job *job, const rb_result *result);

/* write_filled.c: that workbook for a spreadsheet model, and the extension of either. */
void rb_write_filled_workbook(rb_text *out, const rb_job *job, const rb_result *result);
const char *rb_workbook_extension(const rb_job *job);

/* write_history.c */
void rb_write_history(rb_text *text, const rb_observations *past, const rb_result *result);

/* write_set.c: as the member "uncertainty". */
void rb_write_set(rb_text *text, const rb_set *set);
/* Parts of any set: its constraints or, without limits, its factors; and a history's members. */
void rb_write_lines(rb_text *text, const char *key, const rb_matrix *matrix, const double *limits);
void rb_write_past(rb_text *text, const rb_observations *past);
/* As the member "uncertain_rows". Nothing if there are none. */
void rb_write_uncertain_rows(rb_text *text, const rb_uncertain_rows *rows);

/* write_job.c */
typedef struct {
    const char *name, *media_type;
    void (*write)(rb_text *text, const rb_job *job);
} rb_job_writer;
/* "json" or NULL for the explicit form, "mps" or "lp"; NULL for anything else. */
const rb_job_writer *rb_find_job_writer(const char *name);
/* write_model.c: the dualized model, for any other solver. */
void rb_write_mps(rb_text *text, const rb_job *job);
void rb_write_lp(rb_text *text, const rb_job *job);

#endif
