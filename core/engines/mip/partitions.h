/* Presolve for the rows of set partitioning, such as those of crew and vehicle schedules. */
#ifndef RB_PARTITIONS_H
#define RB_PARTITIONS_H

#include "engines/mip/domain.h"

/* Where one row needs one of its 0/1 columns, and another that has them all allows only one, the other's
 * further columns are 0. Fixes those, and propagates. False if there is no solution. */
bool rb_fix_by_nested_rows(rb_pool *pool, rb_domain *domain);

#endif
