/* A linear program that grows by rows and by columns, as in column generation. It minimizes. */
#ifndef RB_MASTER_H
#define RB_MASTER_H

#include "base/limits.h"
#include "base/sparse.h"

typedef struct rb_master rb_master;

rb_master *rb_master_create(rb_pool *pool, rb_limits *limits);
/* These two return the new index. */
int rb_master_add_row(rb_master *master, rb_sparse entries, double lower, double upper);
int rb_master_add_column(rb_master *master, rb_sparse entries, double cost, double lower, double upper);
/* True when it reached the optimum. */
bool rb_master_solve(rb_master *master);
double rb_master_value(const rb_master *master, int column);
double rb_master_multiplier(const rb_master *master, int row);

#endif
