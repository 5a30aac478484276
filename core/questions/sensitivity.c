/* What a unit more of each side, and of gamma or the radius, is worth; and what drives the worst case. */
#include "questions/sensitivity.h"

static double size_of(const rb_set *set)
{
    return rb_has_field(set->type, "gamma") ? set->shape.gamma : set->shape.radius;
}

/* The size that is priced: the costs', or else all the rows', of which this is the least. */
typedef struct {
    const char *name; /* NULL if there is none */
    double value;
    bool is_of_rows;
} size;

static size size_of_set(const rb_set *set, bool is_of_row)
{
    return (size){rb_has_field(set->type, "gamma") ? "gamma" : "radius", size_of(set), is_of_row};
}

static size size_to_price(const rb_job *job)
{
    const rb_parameter_set *set = job->parameters ? &job->parameters->set : NULL;
    if (set && rb_has_size(set))
        return set->up ? (size){"gamma", set->gamma} : (size){"radius", set->ellipsoid.radius};
    if (rb_can_be_swept(&job->set))
        return size_of_set(&job->set, false);
    size least = {NULL, INFINITY};
    for (const rb_uncertain_row *row = job->rows.items; row < job->rows.items + job->rows.count; row++)
        least = rb_can_be_swept(&row->set) && size_of(&row->set) < least.value ? size_of_set(&row->set, true)
                                                                               : least;
    return least;
}

static rb_job grown_by(rb_pool *pool, const rb_held_job *held, const void *context, double step)
{
    const size *priced = context;
    rb_job job = held->job;
    if (!priced->is_of_rows)
        return rb_job_resized(pool, &job, priced->value + step);
    rb_uncertain_row *rows = job.rows.items = RB_COPY(pool, job.rows.items, job.rows.count);
    for (int k = 0; k < job.rows.count; k++)
        if (rb_can_be_swept(&rows[k].set))
            rows[k].set = rb_set_resized(pool, &rows[k].set, size_of(&rows[k].set) + step);
    return job;
}

void rb_find_sensitivity(rb_inquiry *q)
{
    const rb_model *model = &q->job.problem.model;
    rb_sensitivity *sensitivity = RB_NEW(q->pool, rb_sensitivity, 1);
    rb_held_job held = rb_hold_integers(q);
    held.steps = 1 + model->by_row.lines + (q->job.parameters ? q->job.parameters->count : model->columns);
    for (int j = 0; j < model->columns; j++)
        sensitivity->held += model->integer[j];
    const size priced = size_to_price(&q->job);
    const double deadline = q->limits.deadline;
    const bool has_value = !isnan(held.value);
    if (has_value && priced.name &&
        rb_find_slopes(&held, grown_by, &priced, rb_max(priced.value, 1), priced.value, &sensitivity->size))
        sensitivity->size_name = priced.name;
    sensitivity->is_size_of_rows = priced.is_of_rows;
    /* The savings are owed some of the time too. */
    q->limits.deadline = deadline - (deadline - rb_now()) / 3;
    const bool has_rows = has_value && rb_price_rows_of(&held, sensitivity), was_late = q->limits.expired;
    q->limits.deadline = deadline;
    q->limits.expired = false;
    const bool has_savings = rb_find_drivers(&held, sensitivity);
    q->limits.expired |= was_late;
    if (priced.name && !sensitivity->size_name)
        rb_leave_unanswered(q, "the price of the set's size could not be told");
    if (!has_rows)
        rb_leave_unanswered(q, "the prices of some rows could not be told, and those rows are left out");
    if (!has_savings)
        rb_leave_unanswered(q, "some savings could not be told, and are null");
    q->result->answers.sensitivity = sensitivity;
}
