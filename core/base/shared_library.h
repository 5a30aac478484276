/* Libraries that few runs need are loaded on first use: linking them would take longer at each start than
 * most jobs take to solve. */
#ifndef RB_SHARED_LIBRARY_H
#define RB_SHARED_LIBRARY_H

#include "base/pool.h"

typedef struct {
    const char *file;
    const char *names; /* of the functions, each followed by a NUL; an empty one ends them */
    void *functions;   /* a struct of pointers to them, in that order */
    bool loaded;
} rb_shared_library;

/* Fills the function pointers, once, from any thread. */
void rb_require_library(rb_pool *pool, rb_shared_library *library);

/* Given a macro that lists functions, defines the struct `table` of pointers with their names and types,
 * and `table`_library. */
#define RB_FUNCTION_POINTER(function) __typeof__(function) *(function);
#define RB_FUNCTION_NAME(function) #function "\0"
#define RB_LOADED_ON_DEMAND(table, file, FUNCTIONS) \
    static struct {                                 \
        FUNCTIONS(RB_FUNCTION_POINTER)              \
    }(table);                                       \
    static rb_shared_library table##_library = {file, FUNCTIONS(RB_FUNCTION_NAME), &(table), false};

#endif
