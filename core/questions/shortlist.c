#include "questions/shortlist.h"

rb_shortlist rb_new_shortlist(const rb_run *run, const bool *differs, int wanted, bool breaks_ties)
{
    rb_shortlist list = {run,     differs, breaks_ties, wanted, .best = RB_NEW(run->pool, rb_listed, wanted),
                         INFINITY};
    rb_offer_to_shortlist(&list, run->incumbent.x);
    return list;
}

rb_listed *rb_listed_like(const rb_shortlist *list, rb_sparse x)
{
    const uint64_t pattern = rb_pattern_of(list->differs, x);
    for (rb_listed *each = list->best; each < list->best + list->count; each++)
        if (each->pattern == pattern)
            return each;
    return NULL;
}

static bool goes_before(const rb_shortlist *list, const rb_listed *a, const rb_listed *b)
{
    const double noise = list->run->incumbent.noise;
    return a->value < b->value - noise ||
           (list->breaks_ties && a->value <= b->value + noise / 4 && a->usual < b->usual - 10 * noise);
}

static void update_cutoff(rb_shortlist *list)
{
    double least = INFINITY;
    for (int k = 0; k < list->count; k++)
        least = rb_min(least, fabs(rb_in_users_terms(list->run, list->best[k].value)));
    list->cutoff = list->count == list->wanted ? list->best[list->count - 1].value : INFINITY;
    list->tolerance = rb_max(0.999 * list->run->instance.options->gap * least, list->run->incumbent.noise);
}

double rb_offer_to_shortlist(rb_shortlist *list, rb_sparse x)
{
    const rb_run *run = list->run;
    rb_listed *place = rb_listed_like(list, x), *end = list->best + list->count;
    rb_listed found = {x, rb_worst_cost(run->pool, run->instance.set, x),
                       rb_usual_cost(run->instance.problem, x), rb_pattern_of(list->differs, x),
                       place ? place->bound : -INFINITY};
    place = place ? place : end - (list->count == list->wanted);
    if ((place < end && !goes_before(list, &found, place)) ||
        (list->count && !(rb_largest_entry(x) < 1e20 && rb_is_robust_solution(run, x))))
        return found.value;
    list->count += place == end;
    rb_free(run->pool, place->x.index);
    rb_free(run->pool, place->x.value);
    found.x = rb_sparse_copy(run->pool, x);
    for (; place > list->best && goes_before(list, &found, place - 1); place--)
        place[0] = place[-1];
    *place = found;
    update_cutoff(list);
    return found.value;
}
