/* The prover: a second search, which knows the bound that it must reach and takes only steps that the checker
 * accepts. */
#ifndef RB_PROVE_H
#define RB_PROVE_H

#include "methods/method.h"
#include "verify/proof.h"

/* The most vector entries in all of a result's proofs, where a step counts as ten. That is about 100 MB of
 * JSON, and within the checker's limits. */
static const double RB_PROOF_SIZE = 7e6;

typedef struct {
    const rb_proof *proof; /* or NULL */
    rb_warnings warnings;
    bool has_better_solution; /* the run has it now, and a bound that agrees with it */
} rb_proved;

/* Why this job gets no proof, or NULL. */
const char *rb_proof_obstacle(const rb_run *run);
/* Proves as good a bound as it can for a run that ended with this result. `entries` is the size still
 * allowed, and is reduced by that of the proof. */
rb_proved rb_prove(rb_run *run, rb_limits *limits, const rb_result *result, double *entries);

#endif
