/* A flow's oracle: the network simplex method, where the model is a network's and no more. */
#ifndef RB_FLOW_ORACLE_H
#define RB_FLOW_ORACLE_H

#include "problems/problem.h"

rb_answer rb_flow_relax(rb_oracle *oracle, const rb_query *query);
rb_answer rb_flow_solve(rb_oracle *oracle, const rb_query *query);
rb_answer rb_flow_relax_kinked(rb_oracle *oracle, const rb_kinked_costs *kinked);

#endif
