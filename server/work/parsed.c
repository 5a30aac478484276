#include "work/parsed.h"

#include "base/clock.h"

#include <stdio.h>
#include <string.h>

enum { MOST_BYTES = 64 << 20 };

void rb_keep_parsed(rb_parsed_jobs *jobs, const char *id, rb_parsed parsed, bool is_worker_idle)
{
    pthread_mutex_lock(&jobs->lock);
    const bool fits = jobs->count < RB_MOST_PARSED &&
                      jobs->bytes + (is_worker_idle ? 0 : rb_pool_used(parsed.pool)) <= MOST_BYTES;
    if (fits) {
        struct rb_kept_job *kept = &jobs->kept[jobs->count++];
        *kept = (struct rb_kept_job){.parsed = parsed, .since = rb_now()};
        snprintf(kept->id, sizeof kept->id, "%s", id);
        jobs->bytes += rb_pool_used(parsed.pool);
    }
    pthread_mutex_unlock(&jobs->lock);
    if (!fits)
        rb_pool_close(parsed.pool);
}

static rb_parsed remove_at(rb_parsed_jobs *jobs, int k)
{
    const rb_parsed parsed = jobs->kept[k].parsed;
    jobs->kept[k] = jobs->kept[--jobs->count];
    jobs->bytes -= rb_pool_used(parsed.pool);
    return parsed;
}

rb_parsed rb_take_parsed(rb_parsed_jobs *jobs, const char *id)
{
    rb_parsed parsed = {0};
    pthread_mutex_lock(&jobs->lock);
    for (int k = 0; k < jobs->count && !parsed.pool; k++)
        if (!strcmp(jobs->kept[k].id, id))
            parsed = remove_at(jobs, k);
    pthread_mutex_unlock(&jobs->lock);
    return parsed;
}

void rb_drop_parsed(rb_parsed_jobs *jobs, double seconds)
{
    pthread_mutex_lock(&jobs->lock);
    const double oldest = rb_now() - seconds;
    for (int k = jobs->count - 1; k >= 0; k--)
        if (jobs->kept[k].since <= oldest)
            rb_pool_close(remove_at(jobs, k).pool);
    pthread_mutex_unlock(&jobs->lock);
}
