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
    };
    const char *script = "";
    for (long step = format > 1 ? format : 1; step < RB_STORE_FORMAT; step++)
        script = rb_format(pool, "%s%s", script, from[step]);
    return script;
}
