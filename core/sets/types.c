/* The kinds of set that a job can name. */
#include "sets/set.h"

#include <string.h>

const rb_set_type *const rb_set_types[] = {
    &rb_budget, &rb_box, &rb_polyhedral, &rb_ellipsoid, &rb_scenarios, NULL,
};

bool rb_has_field(const rb_set_type *type, const char *field)
{
    const size_t length = strlen(field);
    for (const char *at = type->fields; (at = strstr(at, field)); at += length)
        if ((at == type->fields || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}
