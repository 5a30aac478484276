#include "driver/driver.h"
#include "questions/questions.h"
#include "recourse/recourse.h"

rb_result *rb_solve_aside(rb_pool *pool, rb_inquiry *q, rb_job job, double share)
{
    const robustd_monitor *monitor = &q->host->monitor;
    const rb_host quiet = {{monitor->context, monitor->wants_stop}, q->host->barred, q->host->cores};
    job.options.time_limit = share * rb_max(q->limits.deadline - rb_now(), 0);
    rb_result *result = job.parameters ? rb_solve_with_parameters(pool, pool, &job, &quiet)
                                       : rb_solve_stated(pool, &job, &quiet);
    q->calls += result->oracle_calls;
    q->limits.used |= result->engines;
    rb_time_is_up(&q->limits);
    return result;
}

bool rb_goes_on(rb_inquiry *q, double done)
{
    if (q->host->on_question)
        q->host->on_question(q->host->monitor.context, rb_question_names[q->question], done);
    return !rb_time_is_up(&q->limits);
}

void rb_leave_unanswered(rb_inquiry *q, const char *what)
{
    rb_time_is_up(&q->limits);
    rb_warn(q->pool, &q->result->warnings, "unanswered",
            rb_format(q->pool, "%s%s",
                      q->limits.cancelled ? "the job was cancelled, so "
                      : q->limits.expired ? "the time ran out, so "
                                          : "",
                      what));
}
