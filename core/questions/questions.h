/* The questions that follow a result: what a fixed plan breaks and what fixing it costs, the next best
 * solutions, how the decision does on samples, and what drives its worst case. Each is answered by solving
 * jobs that are derived from the user's, within the one time limit. */
#ifndef RB_QUESTIONS_H
#define RB_QUESTIONS_H

#include "job.h"

typedef struct {
    rb_pool *pool; /* for the answers; `scratch` is closed after each question */
    rb_pool *scratch;
    const rb_job *asked; /* as the user gave it */
    rb_job job;          /* as it was answered, without its questions, sweep, start and proof */
    const rb_host *host;
    rb_result *result;
    rb_question question;
    rb_limits limits; /* of the question at hand */
    long calls;       /* of oracles, for all questions */
} rb_inquiry;

/* questions.c */

/* The share of the time limit that the job's own search gets. */
double rb_share_of_search(const rb_job *job);
/* Adds the answers to the result, and verifies them. Where time or memory runs out, it warns instead. */
void rb_answer_questions(rb_pool *pool, const rb_job *asked, const rb_host *host, double deadline,
                         rb_result *result);

/* inquiry.c: what the questions share. */

/* Solves a job that has no history, with this share of the question's time. Nobody is shown its progress. */
rb_result *rb_solve_aside(rb_pool *pool, rb_inquiry *inquiry, rb_job job, double share);
/* Tells the host how much of the question is done. False if the question must stop. */
bool rb_goes_on(rb_inquiry *inquiry, double done);
/* Warns that the question got no whole answer. `what` says what is missing. */
void rb_leave_unanswered(rb_inquiry *inquiry, const char *what);

/* The questions, each in the file of its name. */
void rb_find_breaches(rb_inquiry *inquiry);
void rb_find_alternatives(rb_inquiry *inquiry);
void rb_simulate(rb_inquiry *inquiry);
void rb_find_sensitivity(rb_inquiry *inquiry);

/* row_copies.c */

/* A row of a model, with new sides and one more term: `entry` times a column of its own. */
typedef struct {
    int row;
    rb_interval sides;
    double entry, cost;
    rb_interval bounds; /* of the column, which is decided now */
} rb_row_copy;

/* The milp that has these copies for its rows, with the job's uncertainty. `model` is the job's, or one with
 * further rows and columns. Its columns come first, and then each copy's. Without `keeps_objective`, only
 * those cost anything, and it minimizes. */
rb_job rb_job_of_row_copies(rb_pool *pool, const rb_job *job, const rb_model *model,
                            const rb_row_copy *copies, int count, bool keeps_objective);

#endif
