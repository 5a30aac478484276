/* Lemmas: the proof steps that show a cutting plane to be valid. */
#ifndef RB_LEMMA_H
#define RB_LEMMA_H

#include "engines/mip/cut_round.h"
#include "methods/prover/program.h"

typedef struct rb_lemmas rb_lemmas;

/* `nominal` comes from rb_nominal_program. The lemmas live in its pool, and the caller must not use it
 * again. */
rb_lemmas *rb_lemmas_of(rb_program *nominal);
/* Writes steps that prove entries·x >= lower over the program's columns, perhaps weakened by rounding.
 * Returns the lower side that was proved, or -∞ if it wrote nothing. The steps follow `reason` if there is
 * one; otherwise a small search finds them. */
double rb_write_lemma(rb_lemmas *lemmas, rb_sparse entries, double lower, const rb_cut_derivation *reason);

#endif
