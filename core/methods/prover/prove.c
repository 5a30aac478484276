/* Chooses the bound to prove: first the one that makes the answer optimal, and failing that the best one
 * that time and size allow. */
#include "methods/prover/prove.h"

#include "methods/prover/prover.h"
#include "methods/subsolve.h"
#include "methods/theta.h"
#include "problems/tour/tour.h"

/* Of the gap. The search leaves 0.999 of it, and the rest is the proof's room for rounding. */
static const double INSIDE_THE_GAP = 0.9995;
/* The first attempt's share of the time. Should it fail, the rest goes to weaker bounds, whose proofs are
 * held to the second share of the size. */
static const double FIRST_SHARE = 0.85, WEAKER_SHARE = 0.2;
/* Attempts that are made again for a part that rounding kept open, and halvings of a gap that is too hard. */
enum { MOST_RETREATS = 8, MOST_HALVINGS = 5 };

typedef struct {
    rb_run *run;
    const rb_result *result;
    rb_run seen; /* the parent of the attempts, with the best solution that any has met */
    rb_subsolve attempt;
    double most_entries, time_share;
    rb_prover prover; /* of the last attempt */
    rb_pool *kept_pool;
    const rb_proof *kept; /* the best so far */
    double proved, entries;
} proof_plan;

static double minimizing(const proof_plan *c, double value)
{
    return rb_sense(c->run->instance.problem) * (value - c->run->instance.problem->offset);
}

static rb_step relaxation_as(const proof_plan *c, robustd_step_kind kind)
{
    return (rb_step){kind, .vector = c->result->relaxation.multipliers,
                     .scenario = c->result->relaxation.scenario, .has_scenario = true};
}

/* One multiplier cannot use both sides of a row, so a cut restates one. */
static bool close_by_crossed_row(rb_prover *p)
{
    const rb_model *model = &p->run->instance.problem->model;
    for (int i = 0; i < model->by_row.lines; i++) {
        if (model->row_lower[i] <= model->row_upper[i])
            continue;
        const rb_sparse both = {2, (int[]){i, model->by_row.lines}, (double[]){-1, 1}};
        if (rb_write_step(p, (rb_step){ROBUSTD_CUT, .at = (model->row_lower[i] + model->row_upper[i]) / 2,
                                       .vector = rb_line(&model->by_row, i)}) &&
            rb_write_step(p, (rb_step){ROBUSTD_CLOSE, .vector = {1, &i, (double[]){1}}}) &&
            rb_write_step(p, (rb_step){ROBUSTD_CLOSE, .vector = both, .is_empty = true}))
            return true;
        rb_take_back(p, 0, 1, 0);
    }
    return false;
}

static void prove_target(proof_plan *c)
{
    rb_prover *p = &c->prover;
    const rb_problem *problem = p->run->instance.problem;
    const double room = p->target - minimizing(c, c->result->relaxation.bound);
    const bool has_relaxation = rb_has_solution(c->result) && isfinite(room);
    for (int k = 0; has_relaxation && k < c->result->relaxation.subtours.lines; k++)
        rb_write_step(p, (rb_step){ROBUSTD_SUBTOUR, .vector = rb_line(&c->result->relaxation.subtours, k)});
    if (has_relaxation
            ? room <= 0 && rb_write_bounding(p, relaxation_as(c, ROBUSTD_CLOSE), -room)
            : rb_write_step(p, (rb_step){ROBUSTD_CLOSE, .is_empty = true}) || close_by_crossed_row(p))
        return;
    if (!rb_may_go_on(p))
        return;
    if (isinf(p->target) && !problem->type->has_rows) {
        rb_meet_point(p, rb_relax(p->run, &(rb_query){p->run->instance.set->map.base, .cutoff = INFINITY}).x);
        rb_get_stuck(p, -INFINITY);
    } else if (isinf(p->target) || (!p->parts->box_fault && p->parts->parameters <= RB_MOST_SEARCHED_ROWS)) {
        rb_prove_by_boxes(p);
    } else {
        /* A proof rounds an integer's bounds, and so may get more from the relaxation than the result did. */
        if (has_relaxation && room > 0 && rb_write_step(p, relaxation_as(c, ROBUSTD_CLOSE)))
            return;
        if (has_relaxation && problem->type->has_rows && rb_is_safe_to_fix(p, room))
            rb_write_bounding(p, relaxation_as(c, ROBUSTD_FIX), 1e-3 * room);
        rb_prove_by_scenarios(p, c->result->relaxation.scenario);
    }
}

static void keep_solution(rb_run *run)
{
    if (run->incumbent.found)
        rb_offer(((rb_subsolve *)run)->parent, run->incumbent.x);
}

static void run_attempt(void *context)
{
    proof_plan *c = context;
    rb_prover *p = &c->prover;
    const rb_problem *problem = c->run->instance.problem;
    const rb_incumbent *best = &c->seen.incumbent;
    rb_open_subsolve(p->pool, &c->attempt, &c->seen, c->seen.instance,
                     (rb_share){c->time_share, .is_uncounted = true});
    if (best->found)
        rb_offer(p->run, best->x);
    p->run->on_progress = keep_solution;
    p->parts = rb_first_part(p->pool, problem, c->run->instance.set, p->proof.bound);
    p->costs = RB_NEW(p->pool, double, problem->variables);
    p->point = rb_sparse_new(p->pool, problem->variables);
    p->pseudocosts = RB_NEW(p->pool, rb_pseudocost, problem->variables + 1);
    for (int j = 0; j < problem->variables; j++) {
        p->has_open_variables |= isinf(p->parts->upper[j] - p->parts->lower[j]);
        p->has_free_variables |= isinf(p->parts->upper[j]) && isinf(p->parts->lower[j]);
    }
    p->tasks = rb_new_search_tree(p->pool, RB_PLUNGING);
    prove_target(c);
    rb_work_on_tasks(p);
    rb_charge_parent(&c->attempt);
}

/* Keeps the proof if it is made, within these shares of the time left and of the size. */
static rb_ending attempt(proof_plan *c, double target, double time_share, double size_share)
{
    rb_run *run = c->run;
    const double bound = rb_sense(run->instance.problem) * target + run->instance.problem->offset + 0.0;
    rb_prover *p = &c->prover;
    *p = (rb_prover){rb_pool_open(run->pool),
                     rb_pool_open(run->pool),
                     &c->attempt.run,
                     .proof = {bound},
                     .most_entries = size_share * c->most_entries,
                     .target = minimizing(c, bound)};
    c->time_share = time_share;
    rb_error error;
    if (!rb_guard(run->pool, run_attempt, c, &error)) {
        if (error.code != RB_TOO_LARGE && error.code != RB_OVERDUE)
            rb_raise(run->pool, &error);
        p->ending = error.code == RB_OVERDUE ? RB_OUT_OF_TIME : RB_OUT_OF_ROOM;
    }
    rb_pool_close(p->pool);
    rb_pool_close(p->ending == RB_PROVING ? c->kept_pool : p->proof_pool);
    if (p->ending == RB_PROVING) {
        c->kept_pool = p->proof_pool;
        c->kept = RB_COPY(p->proof_pool, &p->proof, 1);
        c->proved = target;
        c->entries = p->entries;
    }
    return p->ending;
}

/* No bound need hold for a point that owes its value to the tolerance of a row. */
static bool is_near_miss(rb_pool *pool, const rb_run *seen)
{
    double *x = rb_dense_of(pool, seen->incumbent.x, seen->instance.problem->variables);
    const bool misses = rb_broken_row(&seen->instance.problem->model, x, 1e-11) >= 0;
    rb_free(pool, x);
    return misses;
}

static bool has_search_erred(const proof_plan *c)
{
    return rb_refutes_bound(&c->seen, c->run->dual.bound) &&
           !(c->run->incumbent.found && is_near_miss(c->run->pool, &c->seen));
}

/* What the search claims, or as much of it as makes the best solution optimal. */
static double claimed_bound(const proof_plan *c)
{
    const rb_run *seen = &c->seen;
    if (!seen->incumbent.found)
        return INFINITY;
    const double value =
        rb_sense(seen->instance.problem) * seen->incumbent.value + seen->instance.problem->offset;
    const double gap = INSIDE_THE_GAP * seen->instance.options->gap * fabs(value),
                 room = 5 * seen->incumbent.noise;
    const double optimal =
        seen->incumbent.value -
        rb_max(gap,
               seen->incumbent.value == 0 ? 0 : rb_min(room, 5e-7 * rb_scale_of(seen->instance.set, value)));
    const bool claims_optimum = c->result->status != ROBUSTD_FEASIBLE || has_search_erred(c);
    return claims_optimum ? optimal : rb_min(optimal, minimizing(c, c->result->best_bound) - room);
}

/* Gives the target that could not be reached, or else the one that was. */
static double prove_claimed_bound(proof_plan *c)
{
    double target = claimed_bound(c), margin = 0;
    for (int retreats = 0; retreats < MOST_RETREATS && target > -INFINITY;) {
        if (attempt(c, target, c->seen.incumbent.found ? FIRST_SHARE : 1, 1) != RB_STUCK)
            break;
        const bool has_improved = c->seen.incumbent.value < target;
        margin = has_improved
                     ? margin
                     : rb_max(10 * margin, 1e-3 * c->seen.incumbent.noise + 1e-10 * fabs(target) + 1e-300);
        retreats += !has_improved;
        if (!has_improved && c->prover.reached == -INFINITY)
            break;
        target = has_improved ? claimed_bound(c)
                              : rb_min(claimed_bound(c), rb_min(target, c->prover.reached) - margin);
    }
    return target;
}

/* The relaxation's own bound takes one step, and no time to speak of. From there it halves the gap. */
static void prove_weaker_bound(proof_plan *c, double beyond)
{
    const double relaxed = minimizing(c, c->result->relaxation.bound);
    for (double margin = 1e-12; !c->kept && margin < 0.1 && isfinite(relaxed); margin *= 1000)
        attempt(c, rb_min(relaxed, beyond) - margin * rb_max(fabs(relaxed), fabs(c->seen.incumbent.value)),
                0.2, 1);
    for (int k = 0; c->kept && k < MOST_HALVINGS && c->proved < beyond && !c->seen.limits->cancelled &&
                    rb_now() < c->seen.limits->deadline;
         k++) {
        const double target = (c->proved + beyond) / 2;
        beyond =
            attempt(c, target, k + 1 < MOST_HALVINGS ? 0.5 : 1, WEAKER_SHARE) == RB_PROVING ? beyond : target;
    }
}

static const char *cause_of(const proof_plan *c, rb_ending ending)
{
    return c->seen.limits->cancelled      ? "the job was cancelled"
           : ending == RB_OUT_OF_TIME     ? "the time limit came"
           : ending == RB_OUT_OF_ROOM     ? "the proof grew beyond its limit of size"
           : c->prover.has_open_variables ? "exact arithmetic could not bound the variables that the model "
                                            "leaves unbounded; give them bounds"
                                          : "the relaxation has better points that are not quite solutions, "
                                            "and no step can rule them out";
}

static void warn_if_short(const proof_plan *c, rb_ending ending, rb_proved *proved)
{
    rb_pool *pool = c->run->pool;
    const rb_problem *problem = c->run->instance.problem;
    const double value = rb_sense(problem) * c->seen.incumbent.value + problem->offset;
    const double claimed =
        c->result->status == ROBUSTD_FEASIBLE && !has_search_erred(c) ? c->result->best_bound : value;
    if (!c->kept)
        rb_warn(pool, &proved->warnings, "no_proof",
                rb_format(pool, "there is no proof: %s", cause_of(c, ending)));
    else if (c->seen.incumbent.found &&
             !rb_is_within_gap(c->run->instance.set, value, c->kept->bound, c->run->instance.options->gap) &&
             (claimed == value || c->proved < claimed_bound(c) - 100 * c->seen.incumbent.noise))
        rb_warn(pool, &proved->warnings, "partial_proof",
                rb_format(pool,
                          "the proof reaches %.10g, and the rest of the way to %.10g rests on the search: %s",
                          c->kept->bound, claimed, cause_of(c, ending)));
}

/* A named method's answer stands, unless its bound does not. */
static void take_better_solution(const proof_plan *c, rb_proved *proved)
{
    rb_run *run = c->run;
    const double sense = rb_sense(run->instance.problem), offset = run->instance.problem->offset;
    const bool has_erred = has_search_erred(c);
    const bool is_better = c->seen.incumbent.value < run->incumbent.value - 10 * run->incumbent.noise &&
                           !rb_refutes_bound(&c->seen, run->dual.bound);
    if (!has_erred && !(run->method.seeks_optimum && is_better))
        return;
    if (has_erred && !rb_telling_near_miss(run->pool, run->instance.problem, c->seen.incumbent.x))
        rb_warn(
            run->pool, &proved->warnings, "search_erred",
            rb_format(
                run->pool,
                "the search erred: it had ruled out a worst case of %.10g, and the prover found a solution "
                "that has it, which is the answer. Please report this job",
                sense * c->seen.incumbent.value + offset));
    if (has_erred)
        run->dual.bound = run->dual.external_bound = c->kept ? c->proved : -INFINITY;
    rb_offer(run, c->seen.incumbent.x);
    run->dual.bound = rb_min(rb_max(run->dual.bound, c->kept ? c->proved : -INFINITY), run->incumbent.value);
    proved->has_better_solution = true;
}

const char *rb_proof_obstacle(const rb_run *run)
{
    return run->instance.options->expected ? "a mixed strategy has none"
           : !rb_can_be_checked(run->instance.problem)
               ? "a checker cannot verify the answers of your own oracle"
           : rb_has_unlisted_edges(run->instance.problem)
               ? "its steps cannot speak of a tour's unlisted edges"
           : rb_has_lazy_rows(run->instance.problem) && !run->instance.problem->type->has_subtours
               ? "this type of problem has too many rows for a checker to list"
           : rb_has_logic(run->instance.problem)
               ? "its steps cannot express semi-continuous variables, SOS and indicator constraints; the "
                 "model that \"convert\" writes as LP or MPS has rows in their place"
           : run->limits->barred & RB_BUILTIN ? "only the builtin engine writes one, and it is not allowed"
                                              : NULL;
}

rb_proved rb_prove(rb_run *run, rb_limits *limits, const rb_result *result, double *entries)
{
    rb_proved proved = {0};
    const char *obstacle = result->status == ROBUSTD_NO_SOLUTION ? "the search ended with nothing to prove"
                           : result->status == ROBUSTD_UNBOUNDED ? "an unbounded job has no bound"
                                                                 : rb_proof_obstacle(run);
    if (obstacle) {
        rb_warn(run->pool, &proved.warnings, "no_proof",
                rb_format(run->pool, "there is no proof: %s", obstacle));
        return proved;
    }
    proof_plan c = {run, result, rb_new_run(run->pool, run->instance, run->oracle), .most_entries = *entries};
    c.seen.limits = limits;
    if (run->incumbent.found)
        rb_offer(&c.seen, run->incumbent.x);
    const double target = prove_claimed_bound(&c);
    const rb_ending ending = c.prover.ending == RB_PROVING ? RB_STUCK : c.prover.ending;
    if (!c.kept && rb_has_solution(result))
        prove_weaker_bound(&c, target);
    warn_if_short(&c, ending, &proved);
    take_better_solution(&c, &proved);
    proved.proof = c.kept;
    *entries -= c.entries;
    return proved;
}
