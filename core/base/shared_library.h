/* Libraries that few runs need are loaded on first use: linking them would take longer at each start than
 * most jobs take to solve. */
#ifndef RB_SHARED_LIBRARY_H
#define RB_SHARED_LIBRARY_H

#include <stdbool.h>

typedef struct {
    const char *name;
    void *target; /* the address of a function pointer */
} rb_symbol;

#define RB_SYMBOL(table, function) {#function, &(table).function}
/* Declares a member that has the name and the type of a library's function. */
#define RB_FUNCTION_POINTER(function) __typeof__(function) *(function);

typedef struct {
    const char *file;
    const rb_symbol *symbols; /* ends with a NULL name */
    bool loaded;
} rb_shared_library;

/* Fills the function pointers, once, from any thread. NULL, or why it failed. */
const char *rb_load_library(rb_shared_library *library);

#endif
