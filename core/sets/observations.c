/* A history's observations and settings. */
#include "sets/observations.h"

#include <math.h>
#include <string.h>

const char *const rb_fit_names[] = {"auto", "budget", "ellipsoid", "scenarios"};
const char *const rb_held_out_names[] = {"random", "last"};

rb_observations *rb_new_observations(rb_pool *pool, int count, int variables)
{
    /* A sparse file could otherwise ask for any amount of memory. */
    const double most = 2e8, costs = (double)count * variables;
    if (costs > most)
        rb_fail(pool, RB_TOO_LARGE, "/uncertainty",
                "%d observations of %d costs are too many; a history may have up to %.0f costs in all", count,
                variables, most);
    const rb_observations past = {count, variables, rb_filled(pool, (int)costs, NAN), .confidence = 0.9};
    return RB_COPY(pool, &past, 1);
}

static int find_word(rb_pool *pool, const char *field, const char *word, const char *const *words, int count)
{
    const char *list = "";
    for (int k = 0; k < count; k++) {
        if (!strcmp(word, words[k]))
            return k;
        list = rb_format(pool, "%s%s%s", list, !k ? "" : k + 1 < count ? ", " : " or ", words[k]);
    }
    rb_fail(pool, RB_INVALID, rb_format(pool, "/uncertainty/%s", field), "\"%s\" is \"%.80s\"; it must be %s",
            field, word, list);
}

void rb_set_fit(rb_pool *pool, rb_observations *past, const char *fit, const char *held_out)
{
    if (fit)
        past->fit = (rb_fit)find_word(pool, "fit", fit, rb_fit_names, RB_FITS);
    if (held_out)
        past->holds_out_last = find_word(pool, "held_out", held_out, rb_held_out_names, 2);
}

rb_set rb_history_set(rb_pool *pool, const rb_problem *problem, rb_observations *past)
{
    if (!(past->confidence > 0 && past->confidence < 1))
        rb_fail(pool, RB_INVALID, "/uncertainty/confidence",
                "the confidence is %.15g; it must lie between 0 and 1, as 0.9 does for nine days in ten",
                past->confidence);
    rb_set set = {.type = &rb_history, .past = past};
    rb_set_prepare(pool, problem, &set);
    return set;
}

double rb_needed_for_promise(double confidence)
{
    return rb_max(ceil((confidence - 1e-9) / (1 - confidence) - 1e-9), 1);
}

/* A quarter, or up to a half if the promise needs that. */
int rb_count_held_out(const rb_observations *past)
{
    const double needed = rb_needed_for_promise(past->confidence);
    const int quarter = past->count / 4;
    return 2 * needed <= past->count ? (int)rb_max(needed, quarter) : quarter;
}

rb_holdout_split rb_split_observations(rb_pool *pool, const rb_observations *past, uint64_t seed)
{
    const int held = rb_count_held_out(past), kept = past->count - held;
    int *order = RB_NEW(pool, int, past->count);
    rb_random random = {seed};
    for (int t = 0; t < past->count; t++) {
        const int place = past->holds_out_last ? t : rb_random_below(&random, t + 1);
        order[t] = order[place];
        order[place] = t;
    }
    bool *is_held = RB_NEW(pool, bool, past->count);
    for (int k = kept; k < past->count; k++)
        is_held[order[k]] = true;
    rb_holdout_split split = {{kept, order}, {0, order + kept}};
    for (int t = 0; t < past->count; t++)
        if (is_held[t])
            split.held_out.index[split.held_out.count++] = t;
    return split;
}
