/* Counts of what HiGHS asks of the C and C++ libraries. They follow its time far more closely than anything
 * that it reports, and unlike its time they are the same on every run. */
#ifndef RB_HIGHS_COUNTERS_H
#define RB_HIGHS_COUNTERS_H

#include <stdint.h>

typedef struct {
    uint64_t allocations, bytes_moved, clock_reads;
    void (*on_clock_read)(void *context); /* optional */
    void *context;
} rb_highs_counters;

extern rb_highs_counters rb_counters;

#endif
