/* An example of a kind of set: Ben-Tal and Nemirovski's intersection of a box and a ball. Each δ_j lies from
 * 0 to its deviation d_j, and Σ (δ_j / d_j)² is at most radius². */
#include "sets/set.h"

static void prepare(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    (void)problem;
    rb_require_numbers(pool, &set->shape.radius, -1, 0, "/uncertainty/radius");
    set->shape.std_dev = set->shape.deviations;
}

static void resize(rb_pool *pool, rb_shape *shape, double radius)
{
    (void)pool;
    shape->radius = radius;
}

const rb_set_type rb_ball_box = {
    .name = "ball_box",
    .fields = "deviations radius",
    .geometry = &rb_ellipsoid_geometry,
    .prepare = prepare,
    .resize = resize,
};
