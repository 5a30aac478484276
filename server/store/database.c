#include "store/database.h"

void rb_refuse_format(rb_pool *pool, const char *place, long format)
{
    rb_fail(pool, RB_INVALID, place,
            "the store has format %ld, from a newer robustd; this one knows up to format %d, and has "
            "left it untouched",
            format, RB_STORE_FORMAT);
}
