/* The engines by name. A set of them is a mask of rb_engine. */
#ifndef RB_ENGINES_H
#define RB_ENGINES_H

#include "base/limits.h"
#include "base/pool.h"

enum { RB_ENGINE_COUNT = 3, RB_ALL_ENGINES = RB_BUILTIN | RB_GLPK | RB_HIGHS };

/* The name of engine 1 << k. */
extern const char *const rb_engine_names[RB_ENGINE_COUNT];

/* The engines that can run on this machine. */
unsigned rb_found_engines(rb_pool *pool);
/* The engines that a list such as "builtin,glpk" leaves out; none if the list is NULL. An error message
 * refers to the list as `place`. */
unsigned rb_barred_engines(rb_pool *pool, const char *list, const char *place);
/* Their names for a message, such as "builtin, glpk". */
const char *rb_list_engines(rb_pool *pool, unsigned engines);

#endif
