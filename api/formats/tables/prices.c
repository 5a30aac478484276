/* Whoever brings share prices and seeks the best shares means their returns, not the dearest share. */
#include "formats/tables/figures.h"
#include "formats/tables/kinds.h"

#include <math.h>

/* A price is positive, and stays near the one before it. For independent figures, the squares of the steps
 * add up to twice those of the distances from the mean; for a random walk, to far less. */
static bool wanders(const rb_observations *past, int variable)
{
    enum { FEWEST = 8 };
    double mean = 0, squares = 0, steps = 0, before = NAN;
    int count = 0;
    for (int t = 0; t < past->count; t++) {
        const double price = rb_observation(past, t)[variable], off = price - mean;
        if (isnan(price))
            continue;
        if (price <= 0)
            return false;
        steps += count ? pow(price - before, 2) : 0;
        mean += off / ++count;
        squares += off * (price - mean);
        before = price;
    }
    return count >= FEWEST && steps < 0.75 * squares;
}

static void take_returns(const rb_file *file, rb_observations *past)
{
    if (past->count < 2)
        rb_setting_fail(file, RB_RETURNS, "returns take the prices of two days or more");
    past->count--;
    for (int t = 0; t < past->count; t++)
        for (int j = 0; j < past->variables; j++)
            rb_observation(past, t)[j] = rb_observation(past, t + 1)[j] / rb_observation(past, t)[j] - 1;
    past->labels++;
    past->unit = NULL;
}

void rb_heed_prices(rb_file *file, const rb_problem *problem, rb_observations *past)
{
    if (rb_is_switched_on(file, RB_RETURNS)) {
        take_returns(file, past);
        return;
    }
    if (file->settings[RB_RETURNS] || !(problem->maximize || rb_kind_of(problem->type)->has_weights))
        return;
    int wandering = 0;
    for (int j = 0; j < past->variables; j++)
        wandering += wanders(past, j);
    if (2 * wandering <= past->variables)
        return;
    rb_warning *warning = rb_file_warn(
        file, "prices_not_returns",
        "the past figures look like prices, and the highest are taken as the best%s",
        file->tables ? "" : "; if their returns are meant, set \"returns\" to true for the history's file");
    if (file->tables)
        rb_offer_setting(file, warning, RB_RETURNS, "true", "go by their returns");
}
