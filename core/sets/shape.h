/* The shape of an uncertainty set: a convex set of vectors δ, which knows nothing of costs or rows. Every
 * kind of set is brought to one normal form, which is also the form that certificates speak of:
 *
 *     U = { δ : 0 <= δ <= d,  A δ <= b,  δ = radius · Σ^½ w with |w| <= 1 }.
 *
 * Any of the three parts may be missing. */
#ifndef RB_SHAPE_H
#define RB_SHAPE_H

#include "base/model.h"

typedef struct rb_geometry rb_geometry;

typedef struct {
    int size;                     /* of δ */
    double *deviations;           /* d, or NULL */
    rb_matrix rows;               /* A, which has no negative entry */
    double *limits;               /* b */
    double gamma;                 /* of a budget */
    double *std_dev, *covariance; /* Σ, by the root of its diagonal or in full; at most one is given */
    double radius;
    bool two_sided; /* δ >= 0 is dropped, which leaves a whole ellipsoid */
    double tail;    /* of scenarios: the share of them whose mean is the worst case; 0 for the worst alone */

    /* What preparing the set adds. */
    const rb_geometry *geometry;
    rb_matrix columns; /* of A */
    double *max_delta; /* an upper bound on each coordinate of δ; exact for a polyhedron */

    /* The rest is for sets/ and the checker alone. Others use the questions below. */
    bool is_budget;   /* A is exactly the row 1/d, which `rows` holds only as rounded */
    bool sums_to_one; /* the one row is an equation: δ holds the weights of some scenarios */
    bool has_ellipsoid;
    bool is_exacting; /* a worst case is then found to the last digit, at many times the cost */
    /* Σ = L Lᵀ, up to root_errors[i]·root_errors[j] in entry (i, j). L has `rank` columns and is stored by
     * rows; taken in the order of `pivots`, its first rows are triangular. */
    double *root, *root_errors;
    int rank, *pivots;
    bool is_root_exact; /* Σ is symmetric, and of full rank */
    bool is_rounded; /* Σ is not quite semidefinite, so another factor would give a slightly different set */
    bool is_coarse;  /* see rb_coarsely_factored */
    bool is_unprepared;            /* the watchdog ended the factoring, so the job cannot be solved */
    struct rb_cut_ball_memo *memo; /* recent worst cases, where those take long; else NULL */
} rb_shape;

/* The maximum of a linear function over a shape, with the dual multipliers that prove it. */
typedef struct {
    double value;
    rb_sparse scenario; /* the δ that attains it */
    double *theta;      /* the multipliers of A δ <= b */
    rb_sparse y,
        s; /* those of δ <= d and of δ >= 0. Only an ellipsoid gives them; otherwise y follows from θ */
} rb_worst_case;

struct rb_dual_builder;
struct rb_set;

/* The mathematics of a shape. Separation needs no entry: a maximizer is a violated cut (dualized.h). */
struct rb_geometry {
    /* Maximizes direction·δ. */
    rb_worst_case (*maximize)(rb_pool *pool, const rb_shape *shape, rb_sparse direction);
    /* Adds the dual of that maximum to a model; see dual.h. */
    void (*add_dual)(struct rb_dual_builder *builder, const struct rb_set *set);
    bool has_linear_dual;
};

extern const rb_geometry rb_polyhedron_geometry, rb_simplex_geometry, rb_ellipsoid_geometry;

static inline rb_worst_case rb_maximize(rb_pool *pool, const rb_shape *shape, rb_sparse direction)
{
    return shape->geometry->maximize(pool, shape, direction);
}

/* If it has none, a linear model can hold the shape only through cuts. */
static inline bool rb_has_linear_dual(const rb_shape *shape)
{
    return shape->geometry->has_linear_dual;
}

/* shape.c: properties that an algorithm can exploit. */

/* Whether every coordinate can be at its `max_delta` at once. */
bool rb_is_box(const rb_shape *shape);
/* If not, A δ <= b holds with equality, and a smaller multiple of a scenario is none. */
bool rb_contains_zero(const rb_shape *shape);
/* Whether the maximum is the norm √Σ (max_delta_r·direction_r)², for a direction with no negative entry. */
bool rb_is_weighted_norm(const rb_shape *shape);
/* Whether the maximum is the smooth function radius·√(directionᵀ Σ direction). */
bool rb_is_quadratic_norm(const rb_shape *shape, bool is_direction_nonnegative);
/* Whether one coordinate can rise only if others fall, or the reverse. */
bool rb_has_signed_correlation(const rb_shape *shape);
/* The share of its terms to which rb_maximize is accurate. */
double rb_accuracy_of(const rb_shape *shape);
/* False if the row leaves room even with every δ at its maximum. Its multiplier is then 0, and must stay out
 * of a linear program, whose other costs a limit of 1e20 would drown. */
bool rb_can_bind(const rb_shape *shape, int row);
/* For a polyhedron with one row a: the θ from which on the row's price cancels coordinate r, which is 1/a_r.
 * `is_exact` is optional, and tells whether that number is free of rounding. */
double rb_kink_of(const rb_shape *shape, int r, bool *is_exact);
/* Pulls a scenario that rounding has left just outside the set back in. The vector must have room for one
 * entry, and moves to the pool if it needs more. */
void rb_pull_inside(rb_pool *pool, const rb_shape *shape, rb_sparse *scenario);

/* Makes weights that are within their limits sum to 1, and keeps them within those. */
void rb_normalize_weights(rb_pool *pool, const rb_shape *shape, rb_sparse *weights);

/* cut_ball.c: has the shape remember its last worst case until the next such call, so that a result for that
 * solution can be made at once. */
void rb_keep_worst_case(const rb_shape *shape);

/* covariance.c */
void rb_factor_covariance(rb_pool *pool, rb_shape *shape);
/* The shape whose factor takes a rounded covariance's errors to be of one size everywhere. */
rb_shape rb_coarsely_factored(rb_pool *pool, const rb_shape *shape);
/* Of one coordinate of an ellipsoid, before the radius is applied. */
double rb_std_dev_of(const rb_shape *shape, int r);
/* δᵀ Σ⁻¹ δ; infinite if δ is outside the range of Σ. */
double rb_squared_norm(rb_pool *pool, const rb_shape *shape, rb_sparse scenario);
/* The eigenvalues of Σ, ascending; NULL if the watchdog ended their computation. If `vectors` is not NULL, it
 * gets the eigenvectors, one after another. */
double *rb_eigenvalues(rb_pool *pool, const rb_shape *shape, double **vectors);
/* out = Σ v */
void rb_apply_covariance(rb_pool *pool, const rb_shape *shape, rb_sparse v, double *out);

#endif
