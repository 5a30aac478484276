/* The kinds of set that a job can name. */
#include "sets/set.h"

#include <string.h>

/* One line for each. */
// clang-format off
#define EACH_TYPE(DO) \
    DO(rb_budget) \
    DO(rb_box) \
    DO(rb_polyhedral) \
    DO(rb_ellipsoid) \
    DO(rb_scenarios)
// clang-format on

#define DECLARE(type) extern const rb_set_type type;
#define ADDRESS(type) &(type),
EACH_TYPE(DECLARE)
const rb_set_type *const rb_set_types[] = {EACH_TYPE(ADDRESS) NULL};

bool rb_has_field(const rb_set_type *type, const char *field)
{
    const size_t length = strlen(field);
    for (const char *at = type->fields; (at = strstr(at, field)); at += length)
        if ((at == type->fields || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}
