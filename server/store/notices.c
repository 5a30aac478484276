/* The store as the notifier uses it. A notice is part of its job's row, and is due once the job has ended. So
 * no end is stored without it, even by a daemon that knows nothing of notices. */
#include "store/records.h"

#include <math.h>

#define IS_DUE "finished_at IS NOT NULL AND notice_due <= (SELECT robustd_now())"

rb_store_status rb_store_take_notices(rb_store *store, rb_pool *pool, const char *passed_over,
                                      double held_for, int most, rb_record **records, int *count)
{
    *records = RB_NEW(pool, rb_record, most);
    *count = 0;
    rb_session found = rb_begin(store, pool, false);
    RB_SQL(&found,
           "SELECT sequence FROM robustd_jobs WHERE " IS_DUE
           " AND replace($1, notice_receiver, '') = $1 ORDER BY notice_due LIMIT $2",
           rb_sql_text(passed_over), rb_sql_integer(most));
    if (rb_end(&found, RB_STORED) != RB_STORED)
        return RB_UNAVAILABLE;
    if (!found.count)
        return RB_STORED;
    int taken = 0;
    rb_session s = rb_begin(store, pool, true);
    for (int k = 0; k < found.count; k++) {
        if (!RB_SQL(&s,
                    "UPDATE robustd_jobs SET notice_due = robustd_now() + $2, notice_attempts = "
                    "notice_attempts + 1"
                    " WHERE sequence = $1 AND " IS_DUE " RETURNING " RB_RECORD,
                    found.values[k], rb_sql_integer((int64_t)(1000 * held_for))))
            continue;
        rb_record *record = &(*records)[taken++];
        *record = rb_record_of(s.values);
        if (record->event.state == RB_FAILED &&
            RB_SQL(&s, "SELECT body FROM robustd_outcomes WHERE sequence = $1", found.values[k]))
            record->outcome = (rb_text){pool, (char *)s.values[0].bytes, s.values[0].length};
    }
    const rb_store_status status = rb_end(&s, RB_STORED);
    *count = status == RB_STORED ? taken : 0;
    return status;
}

rb_store_status rb_store_settle_notices(rb_store *store, rb_pool *pool, const rb_delivery *deliveries,
                                        int count)
{
    enum { DAY = 86400000 };
    rb_session s = rb_begin(store, pool, true);
    for (const rb_delivery *each = deliveries; each < deliveries + count; each++)
        if (*each->error)
            RB_SQL(&s,
                   "UPDATE robustd_jobs SET notice_error = $2, notice_due = CASE WHEN robustd_now() < "
                   "finished_at + $4"
                   " THEN robustd_now() + $3 END WHERE sequence = $1 AND notice_due IS NOT NULL",
                   rb_sql_integer(each->sequence), rb_sql_text(each->error),
                   rb_sql_integer(isinf(each->retry_after) ? 0 : (int64_t)(1000 * each->retry_after)),
                   rb_sql_integer(isinf(each->retry_after) ? -DAY : DAY));
        else
            RB_SQL(&s, "UPDATE robustd_jobs SET notice_error = NULL, notice_due = NULL WHERE sequence = $1",
                   rb_sql_integer(each->sequence));
    return rb_end(&s, RB_STORED);
}
