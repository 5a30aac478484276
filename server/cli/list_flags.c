/* Flags that list variables or rows, by name or by index. */
#include "cli/cli.h"

#include <string.h>

void rb_declare_list_flag(rb_invocation *call, const char *name, const char *help)
{
    rb_declare_flag(call, name, "NAME,...", help, NULL);
    call->flags[call->flag_count - 1].repeats = true;
}

/* A name comes before an index, and a name with commas before the names between them. */
void rb_read_list_flag(const rb_invocation *call, const char *flag, rb_finder *finder, bool takes_all,
                       rb_indices *list)
{
    for (const char *at = rb_flag_value(call, flag); at && *(at += strspn(at, ", \n"));) {
        size_t length = strcspn(at, "\n");
        const char *fault =
            rb_add_named(finder, rb_format(call->pool, "%.*s", (int)length, at), takes_all, list);
        if (fault) {
            for (length = strcspn(at, ",\n"); at[length - 1] == ' ';)
                length--;
            fault = rb_add_named(finder, rb_format(call->pool, "%.*s", (int)length, at), takes_all, list);
        }
        if (fault && !rb_add_numbered(call->pool, at, length, list))
            rb_fail(call->pool, RB_INVALID, rb_format(call->pool, "--%s", rb_dashed(call->pool, flag)), "%s",
                    fault);
        at += length;
    }
}
