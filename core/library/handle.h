/* The private side of the public header. Each public function runs under a guard, so that a failure
 * becomes a return code, and copies the caller's arrays. */
#ifndef RB_HANDLE_H
#define RB_HANDLE_H

#include "job.h"

struct robustd_job {
    rb_pool *pool, *result_pool;
    rb_job job;
    rb_host host;
    robustd_result result;
    const rb_job *solved; /* and its result, which live in the result's pool; NULL if there is none */
    const rb_result *answer;
    rb_pool *decision_pool; /* a child of that pool, or NULL */
    robustd_decision decision;
    char message[sizeof(rb_error)];
};

/* The arguments of one public call. Each action reads only the fields that it needs. */
typedef struct {
    robustd_job *handle;
    const struct rb_definition *problem;
    const double *costs;
    const rb_set_type *set_type;
    robustd_set set;
    double gamma, tail, confidence;
    int scenarios;
    const char *name, *value, *fit, *held_out;
    robustd_vector vector; /* a start, a row's deviations, or a logical condition's variables */
    int row;
    const robustd_model *rows;
    int required, forbidden;
    const int *variables;
    int sos_type;
    const void *arguments;         /* any others, in a struct of the caller's file */
    const rb_indicator *indicator; /* but for its row, which is the vector */
} rb_call;

/* Runs the action under a guard. Returns 0, or -1 with the job's message set. */
int rb_attempt(void (*action)(void *), rb_call *arguments);
/* These two check and copy a caller's data. `what` names it in an error. */
void *rb_copy_given(rb_pool *pool, const void *items, long count, size_t size, const char *what);
rb_matrix rb_matrix_given(rb_pool *pool, robustd_matrix given, const char *what);
/* A copy, or NULL for NULL. */
double *rb_optional_numbers(rb_pool *pool, const double *numbers, size_t count);
/* Checks and copies the call's vector: its indices must be variables, and its values at least `least`. */
rb_sparse rb_vector_given(const rb_call *c, double least, const char *what, const char *pointer);
const rb_problem *rb_required_problem(const rb_call *c);

static inline robustd_vector rb_view_vector(rb_sparse vector)
{
    return (robustd_vector){vector.count, vector.index, vector.value};
}

/* answers.c: the first two give NULL if there is no such answer. */
const robustd_simulation *rb_view_simulation(rb_pool *pool, const rb_job *asked, const rb_result *result);
const robustd_sensitivity *rb_view_sensitivity(rb_pool *pool, const rb_sensitivity *sensitivity);
robustd_vector rb_view_breaches(rb_pool *pool, const rb_answers *answers);

/* result.c */

/* The result in its public form, which points into `r`. */
robustd_result rb_view_result(rb_pool *pool, const rb_job *job, const rb_result *r);

#endif
