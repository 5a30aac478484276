/* Our search and HiGHS work on one job and exchange solutions, until either closes the gap.
 *
 * On one core they take turns: HiGHS runs from within rb_poll. Both sides' shares are counted in work and
 * not in seconds, so the same seed gives the same answer. With more cores, HiGHS has one of them, and
 * leaves it to the search's threads only while it is ahead of its share. */
#include "engines/highs/highs.h"
#include "engines/mip/domain.h"
#include "methods/portfolio/portfolio.h"
#include "methods/theta.h"

#include <math.h>

/* All in work; set on the wide benchmark. A longer head start spares more jobs the second process, and delays
 * those that need it. */
static const double HEAD_START = 3e8, HEAD_START_PER_ENTRY = 3e3;
/* A search on θ, and still more a type's own oracle, know what HiGHS cannot. They get so many head starts. */
static const double THETA_LEAD = 1.5, ORACLE_LEAD = 7;
/* The search's work between two interludes: taking turns, and side by side. */
static const double TURN = 2e7, GLANCE = 2e6;
/* How far HiGHS gets ahead of its share, or behind it, before a core changes hands. */
static const double STINT = 5e7;
/* HiGHS's work for each unit of the search's. It gets half the time or more, unless the search is on course
 * to close the gap soon, or is far ahead of it. */
static const double FAR_AHEAD = 0.2, AHEAD = 1, BEHIND = 1.5;
/* Far ahead is to have left less than the first share of HiGHS's gap, or less than the second of the gap that
 * it would have after four times its work. Set on recent and binary. */
static const double FAR_AHEAD_AT = 0.5, STAYS_AHEAD_AT = 0.9;
/* The gain that counts as on course; and the one for which a type's own oracle keeps HiGHS from starting at
 * all, whose first turn alone can take seconds. Set on side.cover. */
static const double GAIN_ON_COURSE = 0.5, GAIN_TO_GO_ALONE = 0.05;
/* HiGHS's work before its bound is compared with the search's, which had the head start. */
static const double FAIR_TRIAL = 5e8;
/* The search's further work on HiGHS's "infeasible", as a multiple of all work so far. */
static const double CONFIRMING = 10;

typedef struct {
    double bound, value;
    double its_bound, its_work; /* HiGHS's */
} standing;

struct rb_race {
    rb_run *run;
    rb_pool *pool, *attempt; /* the second holds HiGHS's process and model */
    rb_external_model external;
    rb_highs *highs;
    int attempts;
    double lead;
    bool runs_freely, has_core, is_overdue;
    bool is_waiting;             /* it has done all that it was told to */
    double started_at, heard_at; /* the search's work at the start, and at HiGHS's last turn */
    double work, credit;         /* HiGHS's, done and due */
    double shared_value;         /* of the best solution that it knows */
    bool says_infeasible;
    standing *standings; /* at each turn */
    int turns;
};

static bool has_good_solution(const rb_run *run)
{
    return run->incumbent.found && !run->incumbent.is_rounded;
}

static void give_core_back(rb_race *race)
{
    if (race->has_core)
        rb_give_core_back(race->run->limits->cores);
    race->has_core = false;
}

static void end_attempt(rb_race *race)
{
    rb_pool_close(race->attempt);
    race->attempt = NULL;
    race->highs = NULL;
    race->runs_freely = false;
    give_core_back(race);
}

/* Most of its wrong verdicts come from its presolve or its tolerances, so a second attempt does without. */
static void start_attempt(rb_race *race)
{
    rb_run *run = race->run;
    if (!rb_highs_is_installed(race->pool)) {
        race->attempts = 2;
        return;
    }
    race->attempt = rb_pool_open(race->pool);
    race->external = rb_external_model_of(race->attempt, run);
    const rb_highs_task task = {.offset = race->external.constant +
                                          rb_sense(run->instance.problem) * run->instance.problem->offset,
                                .gap = 0.98 * run->instance.options->gap,
                                .seed = (int32_t)fmod(run->instance.options->seed, INT32_MAX),
                                .has_start = has_good_solution(run) && !(run->limits->barred & RB_BUILTIN),
                                .is_careful = race->attempts++ > 0};
    race->highs =
        rb_highs_start(race->attempt, run->limits, &race->external.model, race->external.costs, task);
    race->credit -= race->work;
    race->work = 0;
    race->is_waiting = true;
    race->shared_value = INFINITY;
    if (!race->highs) {
        race->attempts = 2;
        end_attempt(race);
    }
}

static void give_order(rb_race *race, double until)
{
    const bool has_news =
        race->run->incumbent.value < race->shared_value && !(race->run->limits->barred & RB_BUILTIN);
    rb_highs_give_order(race->highs, until,
                        has_news ? rb_incumbent_as_external_point(&race->external) : NULL);
    race->shared_value = race->run->incumbent.value;
    race->runs_freely = isinf(until);
    race->is_waiting = false;
}

/* A solution below its bound, beyond what its tolerances explain, shows that it erred. Beside vast values
 * those tolerances, which are absolute, mean nothing. */
static void check_its_claims(rb_race *race)
{
    rb_run *run = race->run;
    race->says_infeasible &= !run->incumbent.found;
    if (run->incumbent.found &&
        (run->dual.external_bound >
             run->incumbent.value + 1e-6 * fabs(run->incumbent.value) + 1e3 * run->incumbent.noise ||
         (run->dual.external_bound > -INFINITY && rb_largest_entry(run->incumbent.x) > 1e12))) {
        run->dual.external_bound = -INFINITY;
        end_attempt(race);
    }
}

/* False once it has no more to say in this turn. */
static bool hear(rb_race *race, rb_highs_message message)
{
    rb_run *run = race->run;
    const double before = run->incumbent.value;
    if (message.news == RB_HIGHS_SOLUTION && rb_offer_external_point(&race->external, message.x) &&
        before <= race->shared_value)
        race->shared_value = run->incumbent.value;
    const bool is_bound = message.news <= RB_HIGHS_WAITING || message.news == RB_HIGHS_OPTIMAL;
    if (is_bound && message.bound < INFINITY)
        rb_raise_external_bound(run,
                                rb_min(message.bound + race->external.constant, race->external.elsewhere));
    race->work = rb_max(race->work, message.work);
    race->is_waiting |= message.news == RB_HIGHS_WAITING;
    race->is_overdue = message.news == RB_HIGHS_SILENT;
    race->says_infeasible |= message.news == RB_HIGHS_INFEASIBLE;
    run->dual.unbounded |= message.news == RB_HIGHS_UNBOUNDED && run->limits->barred & RB_BUILTIN;
    /* A crash, or the limit on memory, would most likely come again. */
    race->attempts += message.news == RB_HIGHS_FAILED || message.news == RB_HIGHS_UNBOUNDED;
    if (message.news >= RB_HIGHS_BASIS && message.news != RB_HIGHS_SILENT)
        end_attempt(race);
    check_its_claims(race);
    return race->highs && message.news != RB_HIGHS_WAITING && message.news != RB_HIGHS_SILENT &&
           !(run->incumbent.found && rb_closes(run, run->dual.external_bound)) && !rb_time_is_up(run->limits);
}

/* Whether the later half of the search's work raised its bound by this share of the gap that is left. */
static bool has_gained(const rb_race *race, double share)
{
    const rb_run *run = race->run;
    const double gained = run->dual.bound - race->standings[race->turns / 2].bound;
    return gained > 0 && share * (run->incumbent.value - rb_gap_tolerance(run) - run->dual.bound) < gained;
}

/* Until HiGHS starts, a better solution is the search's gain too. */
static bool goes_alone(const rb_race *race)
{
    const rb_run *run = race->run;
    if (race->lead != ORACLE_LEAD || run->instance.problem->algorithms->needs_cuts || race->attempts ||
        !run->incumbent.found)
        return false;
    const double saved = race->standings[race->turns / 2].value - run->incumbent.value;
    return has_gained(race, GAIN_TO_GO_ALONE) ||
           saved > GAIN_TO_GO_ALONE * (run->incumbent.value - run->dual.bound);
}

/* By how much the later half of its work raised HiGHS's bound. Each doubling tends to gain about as much. */
static double its_last_gain(const rb_race *race)
{
    int low = 0;
    for (int high = race->turns - 1; low < high;) {
        const int middle = (low + high + 1) / 2;
        if (race->standings[middle].its_work <= race->work / 2)
            low = middle;
        else
            high = middle - 1;
    }
    return race->run->dual.external_bound - race->standings[low].its_bound;
}

/* What the search has achieved decides how much HiGHS gets. */
static double share_for_highs(const rb_race *race)
{
    const rb_run *run = race->run;
    const double gap = run->incumbent.value - run->dual.bound,
                 its_gap = run->incumbent.value - run->dual.external_bound;
    if (!run->incumbent.found || gap >= its_gap)
        return BEHIND;
    const bool is_far_ahead =
        race->work > FAIR_TRIAL && isfinite(its_gap) &&
        gap < rb_max(FAR_AHEAD_AT * its_gap, STAYS_AHEAD_AT * (its_gap - 2 * its_last_gain(race)));
    return has_gained(race, GAIN_ON_COURSE) || is_far_ahead ? FAR_AHEAD : AHEAD;
}

/* The second core is another job's now. */
static void return_to_turns(rb_race *race)
{
    give_order(race, race->work);
    rb_highs_hold(race->highs, true);
    race->credit = race->work;
}

static void take_turn(rb_race *race)
{
    if (race->runs_freely)
        return_to_turns(race);
    if (race->credit <= race->work)
        return;
    if (race->is_waiting)
        give_order(race, race->credit);
    rb_highs_hold(race->highs, false);
    const double started = rb_now();
    while (hear(race, rb_highs_listen(race->highs, rb_highs_patience(race->highs))))
        continue;
    if (race->highs && race->is_overdue) {
        /* It may hang, so the search gets as long again, and then some. */
        race->credit = race->work - 1e10 * (rb_now() - started);
        rb_highs_hold(race->highs, true);
    }
}

static void glance(rb_race *race)
{
    if (!race->runs_freely || race->run->incumbent.value < race->shared_value)
        give_order(race, INFINITY);
    while (hear(race, rb_highs_listen(race->highs, 0)))
        continue;
}

static void share_cores(rb_race *race)
{
    rb_cores *cores = race->run->limits->cores;
    rb_idle_cores(cores);
    const bool is_sought = cores && atomic_exchange(&cores->is_sought, false);
    if (!cores || !cores->lent) {
        give_core_back(race);
        take_turn(race);
    } else if (race->has_core && is_sought && race->work > race->credit + STINT) {
        give_core_back(race);
        rb_highs_hold(race->highs, true);
    } else if (race->has_core || race->credit > race->work + STINT ||
               (!is_sought && rb_idle_cores(cores) > 0)) {
        /* A thread of the search makes way for it. */
        cores->taken += !race->has_core;
        race->has_core = true;
        rb_highs_hold(race->highs, false);
        glance(race);
    }
}

static double head_start(const rb_race *race)
{
    /* With a solution, HiGHS gets a smaller model. */
    return (race->attempts || has_good_solution(race->run) ? 1 : 2) * race->lead *
           (HEAD_START + HEAD_START_PER_ENTRY * race->run->instance.problem->model.by_row.entries);
}

static double lead_of(rb_pool *pool, const rb_run *run)
{
    if (!run->instance.problem->algorithms->is_general || run->instance.problem->is_reformulation)
        return ORACLE_LEAD;
    if (!run->instance.set->shape.rows.lines ||
        rb_theta_obstacle(pool, run->instance.problem, run->instance.set, RB_MOST_SEARCHED_ROWS))
        return 1;
    return run->instance.problem->unconditioned->algorithms->is_general ? THETA_LEAD : ORACLE_LEAD;
}

static void run_highs_turn(void *context)
{
    rb_race *race = context;
    rb_run *run = race->run;
    rb_limits *limits = run->limits;
    const double own = limits->work - race->started_at;
    for (; race->turns <= own / TURN; race->turns++) {
        standing *standings = RB_RESERVE(race->pool, race->standings, race->turns);
        standings[race->turns] =
            (standing){run->dual.bound, run->incumbent.value, run->dual.external_bound, race->work};
    }
    check_its_claims(race);
    if (own >= head_start(race) && !goes_alone(race) && (race->highs || race->attempts < 2)) {
        race->credit += (limits->work - race->heard_at) * share_for_highs(race);
        if (!race->highs)
            start_attempt(race);
        if (race->highs)
            share_cores(race);
    }
    const bool has_given_its_word = race->says_infeasible && !race->highs && race->attempts >= 2 &&
                                    own > CONFIRMING * (head_start(race) + race->work);
    limits->is_settled =
        has_given_its_word || (run->incumbent.found && rb_closes(run, run->dual.external_bound));
    race->heard_at = limits->work;
    limits->on_poll_at = limits->work + (race->runs_freely ? GLANCE : TURN);
    if (!race->highs && race->attempts >= 2 && !race->says_infeasible)
        limits->on_poll = NULL;
}

rb_race *rb_start_race(rb_run *run)
{
    rb_pool *pool = rb_pool_open(run->pool);
    rb_limits *limits = run->limits;
    rb_race *race = RB_NEW(pool, rb_race, 1);
    *race = (rb_race){.run = run, .pool = pool, .started_at = limits->work, .heard_at = limits->work};
    race->attempts =
        limits->barred & RB_HIGHS || rb_external_obstacle(run->instance.problem, run->instance.set) ? 2 : 0;
    /* A linear program reaches HiGHS through its rb_lp, which proves the bound itself. */
    if (!race->attempts && rb_has_integers(&run->instance.problem->model)) {
        race->lead = lead_of(pool, run);
        limits->on_poll = run_highs_turn;
        limits->on_poll_context = race;
        limits->on_poll_at = limits->work + TURN;
    }
    return race;
}

static bool is_open(const rb_race *race)
{
    const rb_run *run = race->run;
    return !rb_closes(run, run->incumbent.found ? rb_max(run->dual.bound, run->dual.external_bound)
                                                : run->dual.bound) &&
           !run->dual.unbounded && !rb_time_is_up(run->limits);
}

/* The largest size that the bounds and the rows leave any of the problem's variables. */
static double furthest_value(const rb_race *race)
{
    const rb_model *model = &race->run->instance.problem->model;
    rb_pool *scratch = rb_pool_open(race->pool);
    rb_limits unlimited = {.deadline = INFINITY};
    rb_domain domain =
        rb_domain_create(scratch, &unlimited, model, RB_COPY(scratch, model->lower, model->columns),
                         RB_COPY(scratch, model->upper, model->columns));
    rb_propagate_all(&domain);
    double furthest = 0;
    for (int j = 0; j < model->columns; j++)
        furthest = rb_max(furthest, rb_max(-domain.lower[j], domain.upper[j]));
    rb_pool_close(scratch);
    return furthest;
}

/* HiGHS's tolerances are absolute. They can decide its answer where the model is badly scaled, where a
 * variable can go far, and where the best value is tiny beside the costs. */
static bool is_beyond_its_tolerances(const rb_race *race)
{
    const rb_model *model = &race->external.model;
    const double largest_cost = rb_largest_of(race->external.costs, model->columns);
    return rb_is_badly_scaled(model, race->external.costs) || furthest_value(race) > 1e9 ||
           largest_cost > 1e7 * rb_scale_of(race->run->instance.set, race->run->incumbent.value);
}

void rb_finish_race(rb_race *race)
{
    rb_run *run = race->run;
    run->limits->on_poll = NULL;
    run->limits->is_settled = false;
    check_its_claims(race);
    /* If the job is open, rounding has defeated our search. HiGHS's tolerances may just not notice it. */
    bool is_doubted = false;
    while (is_open(race) && (race->highs || race->attempts < 2)) {
        if (!race->highs)
            start_attempt(race);
        if (race->highs) {
            is_doubted |= !(run->limits->barred & RB_BUILTIN) && is_beyond_its_tolerances(race);
            give_order(race, INFINITY);
        }
        while (race->highs && hear(race, rb_highs_listen(race->highs, INFINITY)))
            continue;
    }
    end_attempt(race);
    run->dual.is_confirmed = race->says_infeasible && run->dual.bound == INFINITY;
    if (!is_doubted)
        rb_raise_bound(run, race->says_infeasible && !run->limits->cancelled
                                ? INFINITY
                                : rb_min(run->dual.external_bound, run->incumbent.value));
    run->dual.external_bound = -INFINITY;
    rb_pool_close(race->pool);
}
