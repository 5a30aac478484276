/* The steps that prove a cut. */
#ifndef RB_LEMMA_H
#define RB_LEMMA_H

#include "engines/mip/cut_round.h"
#include "methods/prover/program.h"

typedef struct rb_lemmas rb_lemmas;

/* They live in the program's pool, and use it up. It has no adversary. */
rb_lemmas *rb_lemmas_of(rb_program *nominal);
/* Writes the cut  entries·x >= lower, over the program's columns, or one that differs by rounding. Gives its
 * lower side, or -∞ if it wrote none. A reason has multipliers of the part's rows; without one, a small
 * search finds the steps. */
double rb_write_lemma(rb_lemmas *lemmas, rb_sparse entries, double lower, const rb_cut_derivation *reason);

#endif
