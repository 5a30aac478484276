#include "problems/covering.h"
rb_answer rb_cover_relax(rb_oracle *oracle, const rb_query *query) { return rb_linear_relax(oracle, query); }
rb_answer rb_cover_improve(rb_oracle *oracle, const double *costs, rb_sparse solution, long effort) { (void)oracle,(void)costs,(void)solution,(void)effort; return (rb_answer){0}; }
