/* A certificate's multipliers, for the costs or for a row. */
#include "wire/wire.h"

void rb_read_multipliers(rb_pool *pool, const rb_json *object, int constraints, int size,
                         rb_certificate *certificate)
{
    const char *entries = "entries of a scenario";
    certificate->theta = rb_json_vector_at(pool, object, "theta", constraints, "constraints");
    certificate->y = rb_json_vector_at(pool, object, "y", size, entries);
    certificate->s = rb_json_vector_at(pool, object, "s", size, entries);
}

void rb_write_multipliers(rb_text *text, const rb_set *set, const rb_certificate *certificate)
{
    if (!set->map.scenarios)
        rb_write_dense(text, "theta", certificate->theta, set->shape.rows.lines);
    if (set->shape.deviations && !set->map.scenarios)
        rb_write_vector(text, "y", certificate->y);
    if (!rb_has_linear_dual(&set->shape) && !set->shape.two_sided)
        rb_write_vector(text, "s", certificate->s);
}
