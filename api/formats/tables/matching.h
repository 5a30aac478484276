/* Which variable a label in another file means: by its name, in any letter case and spacing, or by a link's
 * two ends. */
#ifndef RB_MATCHING_H
#define RB_MATCHING_H

#include "formats/reader.h"

typedef struct {
    const rb_problem *problem;
    rb_names exact, loose;
    int *first_named; /* per exact name: its first variable */
    int *meant;       /* per loose key: a variable, or -1 if it could be several */
    rb_text plain, folded;
    bool has_links;
} rb_matcher;

rb_matcher rb_matcher_of(rb_pool *pool, const rb_problem *problem);
/* The first variable of that name, or -1. `second` is a link's other end, or NULL. */
int rb_match_variable(rb_matcher *matcher, const char *label, const char *second);
/* The first variable with this one's name. */
int rb_namesake(const rb_matcher *matcher, int variable);

#endif
