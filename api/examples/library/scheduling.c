/* Which bookings to accept for one hall, when up to two of them may pay less than promised. The nominal
 * problem is weighted interval scheduling; our own dynamic program solves it, and robustd does the rest. */
#include <robustd.h>
#include <stdio.h>

enum { BOOKINGS = 6 };

/* In the order of their ends. */
static const struct {
    const char *name;
    int start, end;
} bookings[BOOKINGS] = {{"yoga", 8, 10},   {"workshop", 10, 13}, {"trade fair", 8, 16},
                        {"choir", 13, 17}, {"quiz", 18, 21},     {"wedding", 16, 23}};
static const double fees[BOOKINGS] = {100, 250, 700, 200, 300, 600};
static const double shortfalls[BOOKINGS] = {10, 40, 500, 20, 50, 400};

static int schedule(void *context, int count, const double *gains, double *x)
{
    (void)context;
    double best[BOOKINGS + 1] = {0}; /* with the first k bookings */
    int compatible[BOOKINGS] = {0};  /* how many end before booking k starts */
    for (int k = 0; k < count; k++) {
        while (bookings[compatible[k]].end <= bookings[k].start)
            compatible[k]++;
        const double with = gains[k] + best[compatible[k]];
        best[k + 1] = with > best[k] ? with : best[k];
    }
    for (int k = count; k > 0; k = x[k - 1] > 0 ? compatible[k - 1] : k - 1)
        x[k - 1] = best[k] > best[k - 1];
    return 1;
}

int main(void)
{
    const robustd_oracle oracle = {
        .solve = schedule, .ratio = 1, .maximize = 1, .takes_any_costs = 1, .is_packing = 1};
    robustd_job *job = robustd_new();
    const robustd_result *result = NULL;
    if (!job || robustd_own_problem(job, BOOKINGS, fees, &oracle) || robustd_budget(job, shortfalls, 2) ||
        !(result = robustd_solve(job))) {
        fprintf(stderr, "%s\n", job ? robustd_error(job) : "out of memory");
        robustd_free(job);
        return 1;
    }
    for (int e = 0; e < result->solution.count; e++)
        printf("accept %s\n", bookings[result->solution.indices[e]].name);
    printf("promised %g, certainly at least %g\n", result->nominal, result->certificate_bound);
    robustd_free(job);
    return 0;
}
