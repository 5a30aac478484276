/* The oracle of a flow problem. It uses the network simplex method, unless the model has more than a
 * network's rows. */
#ifndef RB_FLOW_ORACLE_H
#define RB_FLOW_ORACLE_H

#include "problems/problem.h"

rb_answer rb_flow_relax(rb_oracle *oracle, const rb_query *query);
rb_answer rb_flow_solve(rb_oracle *oracle, const rb_query *query);
rb_answer rb_flow_relax_kinked(rb_oracle *oracle, const rb_kinked_costs *kinked);

#endif
