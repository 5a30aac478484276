/* The command line. */
#ifndef RB_CLI_H
#define RB_CLI_H

#include "host/settings.h"
#include "wire/wire.h"

enum { RB_EXIT_FAILED = 1, RB_EXIT_UNUSABLE = 2 };

typedef struct {
    const char *name, *value; /* `value` names the argument; NULL for a switch */
    const char *help, *initial;
    const char *given;
    bool repeats; /* then each further value follows a newline */
} rb_flag;

typedef struct {
    rb_pool *pool;
    rb_flag *flags;
    int flag_count;
    const char **operands;
    int operand_count;
    const char *subject; /* the file that an error is about, or NULL */
    int status;
    int warned; /* how many of the job's warnings are printed */
} rb_invocation;

typedef struct {
    const char *name, *operands, *summary;
    int operand_count;
    void (*declare_flags)(rb_invocation *call);
    void (*run)(rb_invocation *call);
} rb_command;

extern const rb_command rb_solve_command, rb_convert_command, rb_verify_command, rb_evaluate_command,
    rb_decide_command, rb_serve_command, rb_key_command, rb_health_command;

/* command.c */
int rb_run_command(const rb_command *command, int count, char **arguments);
/* A field's name as a flag's. */
const char *rb_dashed(rb_pool *pool, const char *name);
void rb_declare_flag(rb_invocation *call, const char *name, const char *value, const char *help,
                     const char *initial);
bool rb_takes_flag(const rb_invocation *call, const char *name);
/* What was given, or NULL. */
const char *rb_flag_value(const rb_invocation *call, const char *name);
/* Reads a number of 0 or more from the flag's `text`, up to one of the `ends`, and gives that place. */
const char *rb_read_amount_flag(const rb_invocation *call, const char *flag, const char *text,
                                const char *ends, double *value);
/* A flag that is one such number; NaN if it is not given. */
double rb_amount_flag(const rb_invocation *call, const char *flag);
/* Gives whether the number has a % sign. */
bool rb_read_share_flag(const rb_invocation *call, const char *flag, double *value);
/* "-" is standard input. Makes the file the subject. */
rb_text rb_read_path(rb_invocation *call, const char *path);
/* A flag's JSON, which is given as it is or in a file. */
rb_json rb_read_json_flag(rb_invocation *call, const char *flag);
/* Writes the text and a newline to standard output, or fails. */
void rb_emit(rb_invocation *call, rb_text *text);
/* With a space for each control code, so that a user's text cannot drive the terminal. */
const char *rb_printable(rb_pool *pool, const char *text);
/* On standard error. */
void rb_print_warnings(rb_pool *pool, const rb_warnings *warnings);
/* Prints those of the job's warnings that were not printed yet. The list grows during a solve. */
void rb_print_new_warnings(rb_invocation *call, const rb_warnings *warnings);

/* setting_flags.c */
/* Declares the flag of the setting with this name, or of all settings if it is NULL. */
void rb_declare_settings(rb_invocation *call, const char *only);
/* Reads the settings that were declared. The others are 0. */
rb_settings rb_read_settings(const rb_invocation *call);

/* files.c */
typedef enum { RB_PROBLEM_FILE, RB_DEVIATIONS_FILE, RB_HISTORY_FILE } rb_file_kind;
bool rb_takes_setting(rb_file_kind kind, int setting);
rb_file rb_load_path(rb_invocation *call, const char *path, rb_file_kind kind);
/* Runs an action that reads the file. If it fails, prints the file's warnings first, since they may
 * explain it, and names a setting by its flag instead of its JSON pointer. */
void rb_with_file_flags(rb_invocation *call, const rb_file *file, void (*action)(void *), void *context);
void rb_declare_workbook_flag(rb_invocation *call);
void rb_save_workbook(rb_invocation *call, const rb_job *job, const rb_result *result);

/* history_flags.c */
void rb_declare_history_flags(rb_invocation *call);
rb_history_source rb_history_asked_for(const rb_invocation *call);
/* The table, or the JSON list of rows, in the file that the flag names. */
rb_observations *rb_read_observations_flag(rb_invocation *call, const char *flag, const rb_problem *problem,
                                           bool has_ways_back, rb_warnings *warnings);
/* `own` is the history in the problem's file, if it has one. False if the job is not to have any. */
bool rb_apply_history_flags(rb_invocation *call, rb_job *job, rb_observations *own);

/* parameter_flags.c: for a job with parameters, the flags that change a set speak of theirs. */
void rb_apply_parameter_flags(rb_invocation *call, rb_job *job, const rb_file *file);

/* list_flags.c: flags that list names or indices, and may be given several times. */
void rb_declare_list_flag(rb_invocation *call, const char *name, const char *help);
void rb_read_list_flag(const rb_invocation *call, const char *flag, rb_finder *finder, bool takes_all,
                       rb_indices *list);

/* row_flags.c */
void rb_declare_row_flags(rb_invocation *call);
/* `weight_deviations` are those of the problem's file, or NULL. */
void rb_apply_row_flags(rb_invocation *call, rb_job *job, double *weight_deviations);

/* condition_flags.c */
void rb_declare_condition_flags(rb_invocation *call);
void rb_apply_condition_flags(const rb_invocation *call, rb_problem *problem);

/* question_flags.c */
void rb_declare_question_flags(rb_invocation *call);
void rb_apply_question_flags(rb_invocation *call, rb_job *job);

/* own_oracle.c */
typedef struct rb_own_oracle rb_own_oracle;
void rb_declare_oracle_flags(rb_invocation *call);
/* Gives the job the solver that --oracle names. NULL without that flag. */
rb_own_oracle *rb_start_own_oracle(rb_invocation *call, const rb_job *job);
/* After the solve: if the oracle failed, makes the result the best one so far, with the cause. */
bool rb_heed_oracle_failure(const rb_own_oracle *oracle, rb_snapshot *snapshot, rb_result **result);

/* report.c */

/* The text of --report, without a final newline. */
void rb_write_report(rb_text *text, const rb_job *asked, const rb_result *result, int most_listed);
void rb_report_decision(rb_text *text, const rb_problem *problem, const rb_decision *decision);

/* job_input.c: a job from a JSON job or any other file, and the flags. Prints its warnings. */
void rb_declare_job_flags(rb_invocation *call);
rb_job *rb_job_from(rb_invocation *call, const char *path);
/* A vector, or the solution of a result. */
rb_sparse rb_read_solution_flag(rb_invocation *call, const char *flag, const rb_problem *problem);

#endif
