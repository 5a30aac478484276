/* The game between a mix of the oracle's points and the adversary, solved by generating the points against
 * the scenarios. With the relaxation's points its value is the robust relaxation's; with solutions, it is
 * that of the best mixed strategy. */
#ifndef RB_GAME_H
#define RB_GAME_H

#include "methods/method.h"

typedef struct {
    /* The question. */
    rb_best_response *respond; /* NULL to play with the points of the relaxation */
    bool offers;               /* offer each solution met to the run */
    bool is_the_job;           /* its bounds are the run's own */
    signed char *fixed;        /* or NULL */
    double tolerance;          /* the relative gap to reach */
    int patience;              /* after this many rounds, `loose_tolerance` will do */
    double loose_tolerance;
    bool only_to_close;   /* stop once it is clear whether the bound closes the run's gap, */
    const double *target; /* or, if this is not NULL, whether it reaches this value */

    /* The answer; on entry, `mix` may hold points and `scenario` a δ to start from. */
    rb_mixture mix;
    bool all_integral, unbounded;
    double upper, lower; /* the mix's worst case, and the oracle's bound under the scenario */
    rb_sparse scenario;
} rb_game;

/* The answer lives in `pool`. */
void rb_play(rb_pool *pool, rb_run *run, rb_game *game);
/* For a search that branches between games. The points that keep to the fixings, without weights. */
rb_mixture rb_points_within(rb_pool *pool, const rb_mixture *mix, const signed char *fixed, int variables);
/* The free variable whose share of the mix is furthest from whole, weighted by what the scenario adds to its
 * `costs`; -1 if none is free. */
int rb_unsure_variable(rb_pool *pool, const rb_set *set, const rb_game *game, const double *costs);

/* relaxation.c: the robust relaxation, as a game that is over. Raises the run's bound and, without fixings,
 * sets its scenario. False if there is no point: it is infeasible or unbounded, or time ran out. */
bool rb_solve_relaxation(rb_run *run, signed char *fixed, rb_game *relaxed);
/* The factor by which the relaxation's point may be worse than its optimum. */
double rb_relaxation_error(const rb_run *run, const rb_game *relaxed);
/* Plays the game on the recession cone of the instance's problem, and gives the mix's mean. */
rb_sparse rb_best_ray(rb_pool *pool, rb_run *run, rb_instance instance, rb_game *game);
/* Whether it falls along the ray by more than the rounding of its terms. */
bool rb_does_worst_case_fall(rb_pool *pool, const rb_set *set, rb_sparse ray);
/* Finds a scenario under which the nominal relaxation is bounded. False if there is none. */
bool rb_bounding_scenario(rb_run *run, rb_sparse *scenario);
/* Whether no row ever stops a move along the ray, and the worst case falls: each by the measure of its own
 * terms, since a ray that an engine's tolerance lets through may end somewhere. `rows` may be NULL. */
bool rb_is_improving_ray(rb_pool *pool, const rb_run *run, const rb_uncertain_rows *rows, rb_sparse ray);

/* flat_ray.c: a direction in which the variables can go far at no change in the worst case. Empty if there is
 * none, or if the set's moves are too alike for a gain to hide out there. */
rb_sparse rb_find_flat_ray(rb_run *run);
/* How far the search's bound may be too high because of a flat ray. It may be infinite. */
double rb_gain_hidden_by_flat_ray(const rb_run *run, rb_sparse flat_ray);

/* game_master.c: the game restricted to the points so far. */
typedef struct rb_game_master rb_game_master;
rb_game_master *rb_game_master_create(rb_pool *pool, const rb_run *run);
/* False if the point is there already. */
bool rb_add_point(rb_game_master *master, rb_sparse point);
/* Finds the best mix, to within `accuracy` in value. Gives its worst case, and fills `reply` (dense) with
 * the scenario to try next. `*is_gradient` says that this needs no damping. */
double rb_mix_points(rb_game_master *master, double accuracy, double *reply, bool *is_gradient);
const rb_mixture *rb_current_mix(const rb_game_master *master);
/* Called when the last reply brought no new point. False if the master has nothing else to try. */
bool rb_unstall(rb_game_master *master);

#endif
