#include "engines/engines.h"

#include "engines/highs/highs.h"

#include <string.h>
#include <strings.h>

const char *const rb_engine_names[RB_ENGINE_COUNT] = {"builtin", "glpk", "highs"};

unsigned rb_found_engines(rb_pool *pool)
{
    return RB_BUILTIN | RB_GLPK | (rb_highs_runs(pool) ? RB_HIGHS : 0);
}

const char *rb_list_engines(rb_pool *pool, unsigned engines)
{
    const char *list = "";
    for (int k = 0; k < RB_ENGINE_COUNT; k++)
        if (engines & 1U << k)
            list = rb_format(pool, "%s%s%s", list, *list ? ", " : "", rb_engine_names[k]);
    return list;
}

unsigned rb_barred_engines(rb_pool *pool, const char *list, const char *place)
{
    static const char separators[] = ", ";
    unsigned named = list ? 0 : RB_ALL_ENGINES;
    for (size_t length = 0; list && *(list += strspn(list, separators)); list += length) {
        length = strcspn(list, separators);
        int k = 0;
        while (k < RB_ENGINE_COUNT &&
               (strlen(rb_engine_names[k]) != length || strncasecmp(list, rb_engine_names[k], length) != 0))
            k++;
        if (k == RB_ENGINE_COUNT)
            rb_fail(pool, RB_INVALID, place, "there is no engine \"%.*s\"; the engines are %s",
                    (int)(length < 80 ? length : 80), list, rb_list_engines(pool, RB_ALL_ENGINES));
        named |= 1U << k;
    }
    if (!named)
        rb_fail(pool, RB_INVALID, place, "it names no engine; the engines are %s",
                rb_list_engines(pool, RB_ALL_ENGINES));
    if (named == RB_HIGHS && !rb_highs_runs(pool))
        rb_fail(pool, RB_INVALID, place, "it names only highs, which is not installed here");
    return RB_ALL_ENGINES & ~named;
}
