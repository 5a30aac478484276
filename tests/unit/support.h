#ifndef RB_TEST_SUPPORT_H
#define RB_TEST_SUPPORT_H

#include "methods/run.h"
#include "wire/wire.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

/* cmocka's state is a fresh pool. */
int open_pool(void **state);
int close_pool(void **state);
#define POOL_TEST(test) cmocka_unit_test_setup_teardown(test, open_pool, close_pool)

/* The number of random cases: `usual`, times the variable ROBUSTD_TEST_EFFORT if that is set. */
int cases(int usual);
rb_job *job_of(rb_pool *pool, const char *json);
/* A run without limits. */
rb_run run_for(rb_pool *pool, const rb_job *job);
/* The first that is about the search or the proof, and not about the job; or NULL. */
const rb_warning *solvers_warning(const rb_job *job, const rb_result *result);
void assert_near(double actual, double expected, double tolerance);

/* random_job.c: small jobs with the awkward cases in plenty: ties, zeros, loops, negative costs. */
enum { PROBLEM_KINDS = 10, SET_KINDS = 16 };
const char *random_job(rb_pool *pool, uint64_t seed, int problem_kind, int set_kind);
const char *random_job_with_conditions(rb_pool *pool, uint64_t seed, int problem_kind, int set_kind);

/* Every solution of a problem whose variables are all integers in small ranges. */
rb_mixture all_solutions(rb_pool *pool, const rb_problem *problem);

#endif
