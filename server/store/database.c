/* What both databases share: the migrations between the store's formats. */
#include "store/database.h"

void rb_refuse_format(rb_pool *pool, const char *place, long format)
{
    rb_fail(pool, RB_INVALID, place,
            "the store has format %ld, from a newer robustd; this one knows up to format %d, and has "
            "left it untouched",
            format, RB_STORE_FORMAT);
}

const char *rb_migration_from(rb_pool *pool, long format)
{
    static const char *const from[RB_STORE_FORMAT] = {
        [1] = "ALTER TABLE robustd_jobs ADD COLUMN warnings TEXT;",
        [2] = "ALTER TABLE robustd_jobs ADD COLUMN notice_url TEXT;"
              "ALTER TABLE robustd_jobs ADD COLUMN notice_receiver TEXT;"
              "ALTER TABLE robustd_jobs ADD COLUMN notice_attempts BIGINT NOT NULL DEFAULT 0;"
              "ALTER TABLE robustd_jobs ADD COLUMN notice_due BIGINT;"
              "ALTER TABLE robustd_jobs ADD COLUMN notice_error TEXT;"
              "CREATE INDEX robustd_notices ON robustd_jobs (notice_due)"
              " WHERE notice_due IS NOT NULL AND finished_at IS NOT NULL;",
        /* The cascade is for the deletions of older daemons. SQLite takes bytes in a column of any type. */
        [3] =
            "ALTER TABLE robustd_jobs ADD COLUMN is_long BIGINT NOT NULL DEFAULT 0;"
            "ALTER TABLE robustd_jobs ADD COLUMN seconds_used DOUBLE PRECISION NOT NULL DEFAULT 0;"
            "CREATE INDEX robustd_waiting ON robustd_jobs (owner, is_long, sequence) WHERE state = 'queued';"
            "CREATE TABLE robustd_checkpoints (sequence BIGINT PRIMARY KEY REFERENCES robustd_jobs ON DELETE "
            "CASCADE,"
            " incumbent DOUBLE PRECISION, bound DOUBLE PRECISION, body BYTEA NOT NULL);",
        [4] = "ALTER TABLE robustd_jobs ADD COLUMN reading TEXT;",
    };
    const char *script = "";
    for (long step = format > 1 ? format : 1; step < RB_STORE_FORMAT; step++)
        script = rb_format(pool, "%s%s", script, from[step]);
    return script;
}
