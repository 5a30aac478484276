/* The answers to a job's further questions, which its result carries. docs/questions.md defines them. All
 * values are in the job's own sense. */
#ifndef RB_ANSWERS_H
#define RB_ANSWERS_H

#include "base/sparse.h"

/* A row that a fixed plan breaks, even with its free variables chosen to keep the rows. */
typedef struct {
    int row;
    double excess; /* in the worst case: above its upper side, or below its lower one if it is negative */
} rb_breach;

/* How one plan did on the samples. */
typedef struct {
    double *values; /* NaN where it breaks a row */
    /* How many samples break each row. With parameters these are forms, since a rule can leave its bounds. */
    rb_sparse breaks;
} rb_outcomes;

typedef struct {
    int count; /* of the samples; fewer than were asked for if the time ran out */
    rb_outcomes decision, nominal;
    bool has_nominal_plan;
    rb_sparse nominal_plan; /* best if nothing moves; with parameters, what it decides now */
} rb_simulation;

/* The change in the worst case per unit that is added to some number: as it goes up, and as it goes down. NaN
 * where no plan is left on that side. */
typedef struct {
    double up, down;
} rb_price;

typedef struct {
    int row;
    rb_price price;
} rb_row_price;

/* An uncertain cost, or a parameter. A figure that is NaN is not known. */
typedef struct {
    int index;
    double exposure, upside; /* how much worse and better than usual it alone can make the decision */
    double saving;           /* how much better the best worst case would be, were it certain */
} rb_driver;

typedef struct {
    int held; /* the number of integer variables */
    int row_count, driver_count;
    rb_row_price *rows;
    const char *size_name; /* "gamma" or "radius"; NULL if there is no such price */
    bool is_size_of_rows;  /* all of theirs grow together, since the costs' set has none */
    rb_price size;
    rb_driver *drivers; /* by falling exposure */
} rb_sensitivity;

typedef struct {
    int breach_count, alternative_count;
    rb_breach *breaches;
    const struct rb_result *unfixed; /* of the job without "fix"; or NULL */
    /* These have no relaxation. Their bound is on the solutions that differ from all before them. */
    struct rb_result *alternatives;
    const rb_simulation *simulation;   /* or NULL */
    const rb_sensitivity *sensitivity; /* or NULL */
} rb_answers;

static inline bool rb_is_one_sided(rb_price price)
{
    return price.up != price.down;
}

#endif
