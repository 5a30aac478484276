/* A set says what may happen, and not how likely it is. This says what sampler.c assumes in its place. */
#include "simulation/simulation.h"

static const char *const BEYOND = "so a sample can be worse than the worst case";

static const char *how_drawn(const rb_set *set, bool is_both_ways)
{
    if (!rb_has_linear_dual(&set->shape))
        return set->shape.covariance
                   ? "from a normal distribution around the usual values, with the given covariance"
                   : "independently, from normal distributions around the usual values, with "
                     "the given standard deviations";
    if (!set->shape.deviations)
        return "independently and uniformly, up to the most that each can move, and then all scaled down to "
               "fit the constraints on their moves";
    return is_both_ways ? "independently and uniformly, up to their deviations either way"
                        : "independently and uniformly, between the usual values and the full deviations";
}

static bool can_leave(const rb_set *set)
{
    return !rb_has_linear_dual(&set->shape) || (set->shape.deviations && !rb_is_box(&set->shape));
}

static const char *of_costs(rb_pool *pool, const rb_set *set)
{
    if (set->map.scenarios)
        return "Each sample is one of the scenarios, all equally likely.";
    if (!*set->type->fields)
        return "The costs are certain.";
    return rb_format(
        pool, "The %s are drawn %s.%s", set->map.has_factors ? "factors of the costs" : "costs",
        how_drawn(set, false),
        can_leave(set) ? rb_format(pool, " Nothing limits how far they move together, %s.", BEYOND) : "");
}

static const char *of_parameters(rb_pool *pool, const rb_parameter_set *set)
{
    if (set->scenarios)
        return set->probabilities ? "Each sample is one of the scenarios, drawn by their probabilities."
                                  : "Each sample is one of the scenarios, all equally likely.";
    const char *how = set->up
                          ? "independently and uniformly, each from as far down to as far up as it may move"
                          : how_drawn(&(rb_set){.shape = set->ellipsoid}, true);
    return rb_format(
        pool, "The uncertain figures are drawn %s.%s", how,
        set->kind != RB_BOX_SET || set->constraints.lines
            ? rb_format(pool, " Nothing limits how far they move together, %s, or break a limit.", BEYOND)
            : "");
}

static const char *of_rows(rb_pool *pool, const rb_uncertain_rows *rows)
{
    const char *how = how_drawn(&rows->items[0].set, true);
    for (int k = 1; k < rows->count; k++)
        if (how != how_drawn(&rows->items[k].set, true))
            how =
                "uniformly up to their deviations either way, or normally where a row's set is an ellipsoid";
    return rb_format(pool, "The uncertain rows' coefficients are drawn %s; no gamma or radius limits them.",
                     how);
}

const char *rb_assumption_of(rb_pool *pool, const rb_job *asked, const rb_job *job)
{
    const rb_sampling *sampling = asked->simulation;
    const char *fitted = "The decision was fitted to most of those, so they flatter it.";
    const char *first =
        sampling->samples  ? NULL
        : !sampling->draws ? rb_format(pool, "The samples are the history's observations. %s", fitted)
        : rb_past_of(asked)
            ? rb_format(pool, "Each sample is one of the history's observations, all equally likely. %s",
                        fitted)
        : job->parameters ? of_parameters(pool, &job->parameters->set)
                          : of_costs(pool, &job->set);
    const char *second =
        !job->rows.count ? NULL
        : sampling->draws
            ? of_rows(pool, &job->rows)
            : "The samples hold only costs, so the uncertain rows keep their usual coefficients.";
    return first && second ? rb_format(pool, "%s %s", first, second) : first ? first : second;
}
