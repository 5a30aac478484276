/* Asks the job's questions in turn, each with a share of the time that is left. */
#include "questions/questions.h"

#include "base/watchdog.h"
#include "driver/driver.h"
#include "methods/method.h"
#include "verify/verify.h"

static void solve_unfixed(rb_inquiry *q)
{
    const rb_result *fixed = q->result;
    rb_job job = rb_job_with_fixed(q->pool, &q->job, NULL);
    job.options.method = q->asked->options.method;
    job.options.expected = q->asked->options.expected;
    job.options.tie_break = q->asked->options.tie_break;
    job.options.start = fixed->solution;
    job.options.has_start = rb_has_solution(fixed) && !job.parameters &&
                            !rb_robust_fault(q->scratch, &job.problem, &job.rows, fixed->solution);
    q->result->answers.unfixed = rb_solve_aside(q->pool, q, job, 1);
}

static void (*const ANSWERERS[RB_QUESTIONS])(rb_inquiry *q) = {[RB_BREACHES] = rb_find_breaches,
                                                               [RB_UNFIXED] = solve_unfixed,
                                                               [RB_ALTERNATIVES] = rb_find_alternatives,
                                                               [RB_SIMULATION] = rb_simulate,
                                                               [RB_SENSITIVITY] = rb_find_sensitivity};

static bool applies(const rb_job *asked, const rb_result *result, rb_question question)
{
    if (question == RB_BREACHES)
        return asked->problem.conditions.fixed && result->status == ROBUSTD_INFEASIBLE;
    return rb_asks(asked, question) && (rb_has_solution(result) || question == RB_UNFIXED);
}

double rb_share_of_search(const rb_job *job)
{
    return rb_asks(job, RB_UNFIXED) || rb_asks(job, RB_ALTERNATIVES)     ? 0.5
           : rb_asks(job, RB_SIMULATION) || rb_asks(job, RB_SENSITIVITY) ? 0.75
                                                                         : 1;
}

static rb_job without_questions(const rb_job *answered)
{
    const rb_options *given = &answered->options;
    return (rb_job){.problem = answered->problem,
                    answered->set,
                    {&rb_auto, .gap = given->gap, .epsilon = given->epsilon, given->seed, given->threads},
                    .rows = answered->rows,
                    answered->parameters};
}

/* "These three sites" mostly means no others, and "fix" does not say that. */
static void warn_of_additions(rb_pool *pool, const rb_problem *problem, rb_result *result)
{
    const rb_presentation *wording = &problem->type->presentation;
    const int count =
        problem->conditions.fixed && wording->count_first_kind ? wording->count_first_kind(problem) : 0;
    rb_indices added = {0};
    bool has_named = false;
    for (int e = 0; e < result->solution.count; e++) {
        const int j = result->solution.index[e];
        has_named |= j < count && rb_is_fixed_by_user(problem, j);
        if (j < count && problem->model.lower[j] == 0)
            rb_add_index(pool, &added, j);
    }
    if (has_named && added.count)
        rb_warn(pool, &result->warnings, "fix_extended",
                rb_format(pool,
                          "besides the %s that are fixed, the plan takes %s; to have those alone, also fix "
                          "\"%s\" at 0",
                          wording->kinds[0], rb_list_some(pool, added, problem, rb_variable_label),
                          wording->kinds[0]));
}

static void answer_one(void *context)
{
    rb_inquiry *q = context;
    if (rb_goes_on(q, 0))
        ANSWERERS[q->question](q);
    else
        rb_leave_unanswered(q, rb_format(q->pool, "the result lacks \"%s\"", rb_question_names[q->question]));
}

/* A question that fails leaves the result as it was. */
static void ask(rb_inquiry *q, rb_pool *pool)
{
    const rb_result before = *q->result;
    q->pool = rb_pool_open(pool);
    q->scratch = rb_pool_open(q->pool);
    q->result->warnings = (rb_warnings){0};
    rb_add_warnings(q->pool, &q->result->warnings, before.warnings);
    rb_error error;
    if (rb_guard(pool, answer_one, q, &error)) {
        rb_pool_close(q->scratch);
        return;
    }
    if (error.code != RB_OVERDUE && error.code != RB_TOO_LARGE)
        rb_raise(pool, &error);
    rb_pool_close(q->pool);
    *q->result = before;
    q->result->warnings = (rb_warnings){0};
    rb_add_warnings(q->pool = pool, &q->result->warnings, before.warnings);
    rb_leave_unanswered(q, rb_format(pool, "the result lacks \"%s\"%s%s", rb_question_names[q->question],
                                     error.code == RB_TOO_LARGE ? ": " : "",
                                     error.code == RB_TOO_LARGE ? error.detail : ""));
}

/* The search for alternatives may also have changed the result's own. The rest has been verified, or was made
 * by the code that would check it. */
static void verify_new_solutions(rb_pool *pool, const rb_job *asked, rb_result result)
{
    result.answers = (rb_answers){.alternative_count = result.answers.alternative_count,
                                  .alternatives = result.answers.alternatives};
    result.sweeps = 0;
    result.proof = NULL;
    if (result.answers.alternatives)
        rb_require_valid(pool, asked, &result);
}

void rb_answer_questions(rb_pool *pool, const rb_job *asked, const rb_host *host, double deadline,
                         rb_result *result)
{
    const double started = rb_now();
    rb_inquiry q = {.asked = asked,
                    without_questions(rb_job_answered(asked, result)),
                    host,
                    result,
                    .limits = {0, host->monitor.wants_stop, host->monitor.context, .barred = host->barred,
                               .cores = host->cores}};
    result->warnings = rb_without_warning(pool, result->warnings, "unanswered");
    int left = 0;
    for (rb_question each = RB_BREACHES; each < RB_QUESTIONS; each++)
        left += applies(asked, result, each);
    const bool has_any = left;
    /* A search that has used up all of a short limit still leaves the quick questions an answer. */
    deadline = rb_max(deadline, rb_min(started, deadline + RB_GRACE_SECONDS) + RB_GRACE_SECONDS);
    for (q.question = RB_BREACHES; q.question < RB_QUESTIONS; q.question++) {
        if (!applies(asked, result, q.question))
            continue;
        q.limits.expired = false;
        q.limits.deadline = rb_now() + (deadline - rb_now()) / rb_min(left--, 2);
        ask(&q, pool);
    }
    warn_of_additions(pool, &q.job.problem, result);
    if (!has_any)
        return;
    verify_new_solutions(pool, asked, *result);
    result->stopped_by = q.limits.cancelled ? "cancel" : result->stopped_by;
    result->oracle_calls += q.calls;
    result->engines |= q.limits.used;
    result->seconds += rb_now() - started;
}
