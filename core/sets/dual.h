/* Puts a set's worst case into a model. By duality, the most that the set can add to costs·x is the least
 * value of a linear expression in new columns, subject to new rows. A polyhedron needs nothing else. An
 * ellipsoid also needs a second-order cone, which the model holds only through the cuts of separation.c. */
#ifndef RB_DUAL_H
#define RB_DUAL_H

#include "sets/rows.h"

/* |z| <= τ, as  z_r² <= τ·w_r  and  Σ w_r <= τ.  Cuts on these small cones converge in a few rounds, where
 * cuts on the large one would take thousands (Vielma, Dunning, Huchette and Lubin). */
typedef struct {
    int place;      /* of its uncertain row; -1 for the costs */
    int norm;       /* the column τ, after which come those of the w_r */
    rb_sparse z;    /* z_r is its value times its column */
    bool is_signed; /* else a z_r below 0 counts as 0 */
    double weight;  /* of τ in the reach */
    int *sources;   /* per z_r: its coordinate of δ, or with a covariance its column of the root */
} rb_cone;

typedef struct rb_dual_builder {
    rb_pool *pool, *scratch; /* the second need last only for one set */
    rb_model *model;         /* takes the new columns */
    rb_model *helpers;       /* takes the new rows; it may be the same model */
    rb_sparse amounts;       /* per variable of the set: the column that stands for it, with a sign */
    bool for_solving;        /* as for rb_dualize */
    rb_matrix objective;     /* its open line takes the linear expression */
    rb_cone cone;            /* its z is empty unless the set needs one */
} rb_dual_builder;

/* dual.c */
void rb_add_dual(rb_dual_builder *builder, const rb_set *set);
/* What rb_add_dual does for each geometry. */
void rb_add_linear_dual(rb_dual_builder *builder, const rb_set *set);
void rb_add_conic_dual(rb_dual_builder *builder, const rb_set *set);

/* The δ that the tangent  norm >= u·z  of the shape's cone stands for, pulled inside the shape. */
rb_sparse rb_scenario_of_tangent(rb_pool *pool, const rb_shape *shape, const rb_cone *cone, const double *u);

/* separation.c: each adds to `cuts` some rows that the dense x violates and that every solution meets. */

/* The cone counts as violated from this share of its norm on, beyond the `slack` that its row has. With
 * `is_brief` it gets a single cut, and otherwise one for each entry. */
void rb_add_cone_cuts(rb_pool *pool, const rb_model *model, const rb_cone *cone, const double *x,
                      double slack, double tolerance, bool is_brief, rb_model *cuts);
/* Whether the row's set has cuts that are stronger than its dual, as a budget on 0/1 variables does. */
bool rb_has_submodular_cuts(const rb_model *model, const rb_uncertain_row *row);
void rb_add_submodular_cuts(rb_pool *pool, const rb_model *model, const rb_uncertain_row *row,
                            const double *x, rb_model *cuts);

#endif
