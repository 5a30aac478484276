/* The families of sets that can be fitted to a sample. docs/history.md says why these were chosen. */
#include "history/history.h"
#include "methods/portfolio/portfolio.h"

/* The share of each variance that a shrunk ellipsoid takes as the cost's own. */
static const double SHRINKAGE = 0.3;

/* The power of ten that leaves so many digits of a figure of this size. A fitted set is an estimate, and is
 * written out whole: more digits would only lengthen the result. */
static double scale_for(double size, int digits)
{
    return size > 1e-280 ? pow(10, digits - 1 - floor(log10(size))) : 1;
}

static double rounded(double value, double scale)
{
    return rb_within_range(rint(value * scale) / scale);
}

double rb_to_digits(double value, int digits)
{
    return rounded(value, scale_for(fabs(value), digits));
}

/* A set with a part for each day takes no more days than its bad ones need, evenly spread. So its size, and
 * the time to solve with it, stop growing. */
static rb_sample thinned(rb_pool *pool, const rb_sample *sample)
{
    enum { MOST_DAYS = 1000, BAD_DAYS = 20 };
    const double most = rb_max(MOST_DAYS, ceil(BAD_DAYS / (1 - sample->past->confidence)));
    if (sample->days.count <= most)
        return *sample;
    rb_indices days = {0};
    for (int k = 0; k < most; k++)
        rb_add_index(pool, &days, sample->days.index[(int)(k * (sample->days.count / most))]);
    return rb_sample_of(pool, &sample->problem, sample->past, days);
}

/* With few variables and many days, the R of the residuals' QR has the same covariance in fewer factors. By
 * Gram and Schmidt's method; a cost that the earlier ones explain adds no row. */
static double *triangular_factors(rb_pool *pool, const rb_sample *sample)
{
    const size_t n = (size_t)sample->problem.variables, days = (size_t)sample->days.count;
    double *rest = RB_NEW(pool, double, days *n), *triangle = RB_NEW(pool, double, n *n);
    for (size_t e = 0; e < days * n; e++)
        rest[e] = rb_residual(sample, (int)(e / n), (int)(e % n));
    for (size_t i = 0; i < n; i++) {
        double *row = triangle + i * n;
        for (const double *day = rest; day < rest + days * n; day += n)
            for (size_t j = i; j < n; j++)
                row[j] += day[i] * day[j];
        const double square = row[i], norm = sqrt(square);
        const bool is_new = norm > 1e-7 * sample->std_dev[i];
        for (double *day = rest; is_new && day < rest + days * n; day += n) {
            const double share = day[i] / square;
            for (size_t j = i + 1; j < n; j++)
                day[j] -= share * row[j];
        }
        for (size_t j = i; j < n; j++)
            row[j] = is_new ? row[j] / norm : 0;
    }
    return triangle;
}

/* The covariance is never formed: its factors are the centred observations, and one for each cost's own part.
 */
static rb_set ellipsoid_of(rb_pool *pool, const rb_sample *sample, double own_share)
{
    enum { MOST_TRIANGULAR = 100 };
    const int n = sample->problem.variables;
    rb_pool *scratch = rb_pool_open(pool);
    const double *triangle =
        n <= MOST_TRIANGULAR && 2 * n <= sample->days.count ? triangular_factors(scratch, sample) : NULL;
    double *scales = RB_NEW(scratch, double, n);
    for (int j = 0; j < n; j++)
        scales[j] = scale_for(sample->std_dev[j], 6);
    rb_set set = {.type = &rb_ellipsoid, .map.has_factors = true, .shape.two_sided = true};
    rb_matrix *factors = &set.map.factors;
    const rb_sample few = triangle ? *sample : thinned(scratch, sample);
    const int shared = triangle ? n : few.days.count;
    rb_matrix_reserve(pool, factors, shared * n + n);
    const double common = sqrt(1 - own_share);
    for (int k = 0; k < shared; k++) {
        for (int j = 0; j < n; j++) {
            factors->index[factors->entries] = j;
            factors->value[factors->entries] =
                rounded(common * (triangle ? triangle[k * n + j] : rb_residual(&few, k, j)), scales[j]);
            factors->entries += factors->value[factors->entries] != 0;
        }
        rb_matrix_end_line(pool, factors);
    }
    for (int j = 0; own_share > 0 && j < n; j++)
        if (sample->std_dev[j] > 0)
            rb_matrix_add_line(
                pool, factors,
                (rb_sparse){1, &j, (double[]){rounded(sqrt(own_share) * sample->std_dev[j], scales[j])}});
    set.shape.std_dev = rb_filled(pool, factors->lines, 1);
    rb_pool_close(scratch);
    return set;
}

static rb_set correlated(rb_pool *pool, const rb_sample *sample)
{
    return ellipsoid_of(pool, sample, 0);
}

static rb_set shrunk(rb_pool *pool, const rb_sample *sample)
{
    return ellipsoid_of(pool, sample, SHRINKAGE);
}

static rb_set independent(rb_pool *pool, const rb_sample *sample)
{
    double *std_dev = RB_NEW(pool, double, sample->problem.variables);
    for (int j = 0; j < sample->problem.variables; j++)
        std_dev[j] = rb_to_digits(sample->std_dev[j], 6);
    return (rb_set){.type = &rb_ellipsoid, .shape.std_dev = std_dev, .shape.two_sided = true};
}

/* Fewer days are moved to the mean of all; by a factor, where a cost may not turn negative. */
static double recentred(const rb_sample *sample, const rb_sample *few, int j, double cost)
{
    const double from = few->problem.costs[j], to = sample->problem.costs[j];
    if (isnan(cost) || from == to)
        return isnan(cost) ? to : cost;
    return rb_to_digits(
        sample->problem.type->is_nonnegative && from > 0 ? cost * to / from : cost + to - from, 9);
}

static rb_set tail(rb_pool *pool, const rb_sample *sample)
{
    const size_t n = (size_t)sample->problem.variables;
    const rb_sample few = thinned(pool, sample);
    double *scenarios = RB_NEW(pool, double, n *(size_t)few.days.count);
    for (int k = 0; k < few.days.count; k++)
        for (size_t j = 0; j < n; j++)
            scenarios[k * n + j] =
                recentred(sample, &few, (int)j, rb_observation(sample->past, few.days.index[k])[j]);
    return (rb_set){.type = &rb_scenarios, .shape.size = few.days.count, .map.scenarios = scenarios};
}

/* Each cost may go as far as its own bad day. */
static rb_set budget(rb_pool *pool, const rb_sample *sample)
{
    const rb_problem *problem = &sample->problem;
    double *deviations = RB_NEW(pool, double, problem->variables);
    rb_keyed *rises = RB_NEW(pool, rb_keyed, sample->days.count);
    for (int j = 0; j < problem->variables; j++) {
        int count = 0;
        for (int k = 0; k < sample->days.count; k++) {
            const double cost = rb_observation(sample->past, sample->days.index[k])[j];
            if (!isnan(cost))
                rises[count++].key = rb_sense(problem) * (cost - problem->costs[j]);
        }
        if (!count)
            continue;
        const int rank = (int)rb_min(floor(sample->past->confidence * count), count - 1);
        rb_select(rises, count, rank);
        deviations[j] = rb_to_digits(rb_max(rises[rank].key, 0), 6);
    }
    rb_free(pool, rises);
    return (rb_set){.type = &rb_budget, .shape.deviations = deviations};
}

double rb_normal_quantile(double confidence)
{
    double low = 0.5, high = 9;
    while (high - low > 1e-6)
        *(erfc(-(low + high) / 2 / M_SQRT2) / 2 < confidence ? &low : &high) = (low + high) / 2;
    return low;
}

/* Around the radius that would be right if costs were normal. */
static int radii(double confidence, int used, double *sizes)
{
    (void)used;
    const double multiples[] = {1.0 / 3, 1, 2};
    for (int k = 0; k < RB_COUNT(multiples); k++)
        sizes[k] = rb_to_digits(multiples[k] * rb_normal_quantile(confidence), 3);
    return RB_COUNT(multiples);
}

/* The mean of a tail lies near the quantile in its middle, and a longer tail is the steadier estimate. */
static int tails(double confidence, int used, double *sizes)
{
    (void)used;
    const double multiples[] = {8, 4, 2.5, 1};
    int count = 0;
    for (int k = 0; k < RB_COUNT(multiples); k++) {
        sizes[count] = rb_to_digits(multiples[k] * (1 - confidence), 3);
        count += sizes[count] < 1;
    }
    return count;
}

/* Independent costs add up as the root of their number, and those that move together as the number. */
static int gammas(double confidence, int used, double *sizes)
{
    (void)confidence;
    const double root = sqrt(used), tried[] = {root / 2, root, 2 * root, used};
    int count = 0;
    for (int k = 0; k < RB_COUNT(tried); k++) {
        sizes[count] = rb_to_digits(rb_min(tried[k], used), 3);
        count += sizes[count] > (count ? sizes[count - 1] : 0);
    }
    return count;
}

/* Of two that do equally well, the earlier is taken: the quicker to solve, and the shorter to write. */
static const rb_set_family SHAPES[RB_FAMILIES] = {
    {"budget", RB_FIT_BUDGET, 0, budget, gammas, "a budget, in which up to %g costs have a bad day at once"},
    {"independent", RB_FIT_ELLIPSOID, 0, independent, radii,
     "an ellipsoid of radius %g, in which each cost varies on its own"},
    {"correlated", RB_FIT_ELLIPSOID, 0, correlated, radii,
     "an ellipsoid of radius %g, in which costs move together as they did in the past"},
    {"shrunk", RB_FIT_ELLIPSOID, 0, shrunk, radii,
     "an ellipsoid of radius %g, in which costs move together somewhat less than they did in the past"},
    {"tail", RB_FIT_SCENARIOS, 1, tail, tails,
     "a tail of %g, which is the mean of that share of the past's worst observations"},
};

rb_set rb_fitted_set(rb_pool *pool, const rb_sample *sample, const rb_set_family *family, double size)
{
    rb_set set = family->build(pool, sample);
    rb_set_prepare(pool, &sample->problem, &set);
    return rb_set_resized(pool, &set, size);
}

/* It is judged at its largest size, and on the observations that are not held out. */
static const char *obstacle(rb_pool *pool, const rb_job *job, unsigned barred, const rb_set_family *family)
{
    const rb_method *method = job->options.method;
    if (!(barred & RB_BUILTIN) && !method->obstacle)
        return NULL;
    const rb_observations *past = job->set.past;
    rb_pool *scratch = rb_pool_open(pool);
    const rb_sample sample =
        rb_sample_of(scratch, &job->problem, past,
                     rb_split_observations(scratch, past, rb_seed_of(&job->options)).fitting);
    double sizes[RB_MOST_SIZES + 1] = {family->no_size};
    const int last = family->sizes(past->confidence, job->problem.variables, sizes + 1);
    const rb_set set = rb_fitted_set(scratch, &sample, family, sizes[last]);
    const char *why = barred & RB_BUILTIN ? rb_external_obstacle(&sample.problem, &set)
                                          : method->obstacle(pool, &sample.problem, &set);
    rb_pool_close(scratch);
    return why;
}

int rb_usable_families(rb_pool *pool, const rb_job *job, unsigned barred, const rb_set_family **families)
{
    const rb_fit fit = job->set.past->fit;
    const char *first_obstacle = NULL;
    int count = 0;
    for (const rb_set_family *family = SHAPES; family < SHAPES + RB_FAMILIES; family++) {
        if (fit != RB_FIT_AUTO && fit != family->family)
            continue;
        const char *why = obstacle(pool, job, barred, family);
        first_obstacle = first_obstacle ? first_obstacle : why;
        if (!why)
            families[count++] = family;
    }
    if (!count)
        rb_fail(pool, RB_INVALID, barred & RB_BUILTIN ? "/uncertainty/fit" : "/options/method",
                "no set of the fit \"%s\" suits %s: %s", rb_fit_names[fit],
                barred & RB_BUILTIN ? "the engines allowed, which lack builtin" : job->options.method->name,
                first_obstacle);
    return count;
}
