/* The means and standard deviations of the observations that a set is fitted to. */
#include "history/history.h"

#include <math.h>

/* The mean is summed from each cost's first figure, so that a constant one stays exactly itself. */
static void find_means(rb_pool *pool, rb_sample *sample, int n, double *means)
{
    double *first = RB_NEW(pool, double, n);
    for (int k = 0; k < sample->days.count; k++) {
        const double *day = rb_observation(sample->past, sample->days.index[k]);
        for (int j = 0; j < n; j++)
            if (!isnan(day[j])) {
                first[j] = sample->seen[j]++ ? first[j] : day[j];
                means[j] += day[j] - first[j];
            }
    }
    for (int j = 0; j < n; j++)
        means[j] = sample->seen[j] ? first[j] + means[j] / sample->seen[j] : 0;
    rb_free(pool, first);
}

static double worst_figure(const rb_sample *sample, double sense)
{
    double worst = -INFINITY;
    for (int k = 0; k < sample->days.count; k++)
        for (int j = 0; j < sample->past->variables; j++)
            worst = fmax(worst, sense * rb_observation(sample->past, sample->days.index[k])[j]);
    return isinf(worst) ? 0 : worst;
}

/* A cost that was never seen must not look like a bargain. */
static void assume_the_worst(const rb_sample *sample, const rb_problem *problem, double *means)
{
    const double sense = rb_sense(problem);
    double worst = -INFINITY;
    for (int j = 0; j < problem->variables; j++) {
        if (sample->seen[j])
            continue;
        worst = isinf(worst) ? worst_figure(sample, sense) : worst;
        means[j] = sense * worst + 0.0;
    }
}

rb_sample rb_sample_of(rb_pool *pool, const rb_problem *problem, const rb_observations *past, rb_indices days)
{
    const int n = problem->variables;
    rb_sample sample = {past, days, .seen = RB_NEW(pool, int, n), RB_NEW(pool, double, n),
                        RB_NEW(pool, double, n)};
    double *means = RB_NEW(pool, double, n);
    find_means(pool, &sample, n, means);
    assume_the_worst(&sample, problem, means);
    for (int j = 0; j < n; j++) {
        means[j] = rb_within_range(problem->type->is_nonnegative ? rb_max(means[j], 0) : means[j]);
        sample.weights[j] = 1 / sqrt(rb_max(sample.seen[j] - 1, 1));
    }
    sample.problem = rb_with_costs(pool, problem, means);
    for (int k = 0; k < days.count; k++)
        for (int j = 0; j < n; j++)
            sample.std_dev[j] += rb_residual(&sample, k, j) * rb_residual(&sample, k, j);
    for (int j = 0; j < n; j++)
        sample.std_dev[j] = sqrt(sample.std_dev[j]);
    return sample;
}
