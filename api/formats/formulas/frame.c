/* What the formula that is being calculated may spend, and how it is refused. */
#include "formats/formulas/calculator.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

rb_pool *rb_scratch(rb_calculator *c)
{
    return c->frame.scratch = c->frame.scratch ? c->frame.scratch : rb_pool_open(c->scratch);
}

int rb_which_function(const rb_calculator *c, const char *names)
{
    const char *name = c->frame.function->name;
    return rb_match(rb_word_of(name), names);
}

static const char *place_of_frame(const rb_calculator *c)
{
    return c->frame.title ? c->frame.title : rb_locate_cell(c->pool, c->cells, c->frame.at);
}

/* A step is the reading of a cell or the making of a term, and so many take a few seconds. */
void rb_spend(rb_calculator *c, long steps)
{
    enum { MOST_STEPS = 100000000 };
    if ((c->steps += steps) > MOST_STEPS)
        rb_fail(c->pool, RB_INVALID, c->place,
                "%s: by this formula, the model has gone through more than the %d million cells and terms "
                "that it "
                "may; use smaller ranges, and no whole columns in arrays",
                place_of_frame(c), MOST_STEPS / 1000000);
}

rb_value rb_refusal(rb_calculator *c, const char *format, ...)
{
    if (!c->frame.refusal) {
        char detail[700];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(detail, sizeof detail, format, arguments);
        va_end(arguments);
        c->frame.refusal = rb_format(c->pool, "%s: %s", place_of_frame(c), detail);
    }
    return (rb_value){RB_REFUSED_VALUE, .text = c->frame.refusal};
}

void rb_note_sighting(rb_sighting *sighting, rb_place at, rb_value value)
{
    if (!sighting->count)
        *sighting = (rb_sighting){0, at, value};
    sighting->count += sighting->count < 1 << 30;
}
