/* A zero-sum game: we choose a convex combination ("mix") of the oracle's points, and the adversary
 * chooses a scenario. It is solved by column generation, with the oracle answering each of the adversary's
 * scenarios. If the points are those of the relaxation, the game's value is the robust relaxation's
 * optimum. If they are solutions, it is the value of the best mixed strategy. */
#ifndef RB_GAME_H
#define RB_GAME_H

#include "methods/method.h"

typedef struct {
    /* Input. */
    rb_best_response *respond; /* NULL to play with the points of the relaxation */
    bool offers;               /* offer each solution met to the run */
    bool is_the_job;           /* its bounds are the run's own */
    signed char *fixed;        /* or NULL */
    double tolerance;          /* the relative gap to reach */
    int patience;              /* after this many rounds, `loose_tolerance` will do */
    double loose_tolerance;
    bool only_to_close;   /* stop once it is clear whether the bound closes the run's gap, */
    const double *target; /* or, if this is not NULL, whether it reaches this value */

    /* Output. On entry, `mix` may hold points and `scenario` a δ to start from. */
    rb_mixture mix;
    bool all_integral, unbounded;
    double upper, lower; /* the mix's worst case, and the oracle's bound under the scenario */
    rb_sparse scenario;
} rb_game;

/* Solves the game. Its output is allocated in `pool`. */
void rb_play(rb_pool *pool, rb_run *run, rb_game *game);
/* The mix's points that agree with the fixings, without weights: a warm start for a child node's game. */
rb_mixture rb_points_within(rb_pool *pool, const rb_mixture *mix, const signed char *fixed, int variables);
/* A variable to branch on: the free one that is most fractional in the mix, weighted by how much the
 * scenario raises its cost. -1 if none is free. */
int rb_unsure_variable(rb_pool *pool, const rb_set *set, const rb_game *game, const double *costs);

/* relaxation.c */

/* Solves the robust relaxation as a game, and leaves that in `relaxed`. Raises the run's bound and,
 * without fixings, sets its scenario. False if there is no point: the relaxation is infeasible or
 * unbounded, or time ran out. */
bool rb_solve_relaxation(rb_run *run, signed char *fixed, rb_game *relaxed);
/* The factor by which the relaxation's point may be worse than its optimum. */
double rb_relaxation_error(const rb_run *run, const rb_game *relaxed);
/* The direction of the recession cone along which the worst case falls fastest, found by a game on that
 * cone. */
rb_sparse rb_best_ray(rb_pool *pool, rb_run *run, rb_instance instance, rb_game *game);
/* Whether the worst case falls along the ray by more than rounding error. */
bool rb_does_worst_case_fall(rb_pool *pool, const rb_set *set, rb_sparse ray);
/* Finds a scenario under which the nominal relaxation is bounded. False if there is none. */
bool rb_bounding_scenario(rb_run *run, rb_sparse *scenario);
/* Whether the ray proves unboundedness: no row stops it, and the worst case falls along it. Each test is
 * relative to its own terms, since a ray that passes an engine's absolute tolerance may still end. `rows`
 * may be NULL. */
bool rb_is_improving_ray(rb_pool *pool, const rb_run *run, const rb_uncertain_rows *rows, rb_sparse ray);

/* flat_ray.c */

/* A flat ray is a direction in which the variables can go far with no change in the worst case. Far along
 * it the set's budget is used up, so other variables can gain freely, which a search may miss. Returns
 * one; or an empty vector if there is none, or if the job's numbers are too alike for such a miss. */
rb_sparse rb_find_flat_ray(rb_run *run);
/* How far the search's bound may be too high because of a flat ray. It may be infinite. */
double rb_gain_hidden_by_flat_ray(const rb_run *run, rb_sparse flat_ray);

/* game_master.c */

/* The restricted master problem: the game over the points found so far. */
typedef struct rb_game_master rb_game_master;
rb_game_master *rb_game_master_create(rb_pool *pool, const rb_run *run);
/* False if the point is there already. */
bool rb_add_point(rb_game_master *master, rb_sparse point);
/* Finds the best mix of the points, to within `accuracy`, and returns its worst case. Fills the dense
 * `reply` with the scenario to ask the oracle about next. Sets `*is_gradient` if that scenario needs no
 * smoothing with earlier ones. */
double rb_mix_points(rb_game_master *master, double accuracy, double *reply, bool *is_gradient);
const rb_mixture *rb_current_mix(const rb_game_master *master);
/* Called when the last reply brought no new point. False if the master has nothing else to try. */
bool rb_unstall(rb_game_master *master);

#endif
