/* The affinely adjustable robust counterpart (Ben-Tal, Goryashko, Guslitzer and Nemirovski): a model whose
 * solutions are the decisions and affine rules that keep every form over a piece of the set, and whose
 * objective is their worst case. Its first columns are the variables, an adaptive one at the piece's start.
 * Then come the slopes, and the dual of each form's worst case. */
#ifndef RB_AFFINE_COUNTERPART_H
#define RB_AFFINE_COUNTERPART_H

#include "recourse/piece.h"

typedef struct {
    const rb_staged_model *staged;
    const rb_piece *piece;
    double margin; /* each uncertain side moves outward by this share of its tolerance; or inward, below 0 */
    bool is_elastic; /* uncertain rows may break, and the objective is by how much */
    bool is_linear;  /* no budget may be left to the searches for uncertain costs and rows */
} rb_counterpart_request;

typedef struct {
    rb_counterpart_request request;
    rb_subproblem subproblem;
    rb_indices form_of_row;
    /* Each slope is a line of `slopes`, in the model's columns. Those of variable j are the lines that
     * `followed` has for j, whose entries are the parameters. */
    rb_matrix slopes, followed;
    int multiplier_count;
    rb_side_multipliers *multipliers; /* each theta has only a count, which is its first column */
    rb_indices breaches;              /* if it is elastic: its column, form and sign for each side */
} rb_affine_counterpart;

rb_affine_counterpart rb_affine_counterpart_of(rb_pool *pool, rb_counterpart_request request);
/* The rule of one of its solutions. */
rb_rule rb_rule_of_solution(rb_pool *pool, const rb_affine_counterpart *counterpart, const double *solution);

#endif
