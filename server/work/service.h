/* The running service: what its threads share. */
#ifndef RB_SERVICE_H
#define RB_SERVICE_H

#include "child/readers.h"
#include "observe/metrics.h"
#include "trust/keys.h"
#include "trust/receipt.h"
#include "work/events.h"
#include "work/inputs.h"
#include "work/worker_pool.h"

typedef struct rb_daemon {
    const rb_settings *settings;
    rb_store *store;
    rb_event_hub hub;
    rb_inputs *inputs;
    rb_readers *readers;
    rb_worker_pool *workers;
    rb_keys *keys; /* NULL if anyone may come in */
    rb_signer *signer;
    const struct rb_targets *targets; /* both are NULL without --notify-allow */
    struct rb_notifier *notifier;
    rb_metrics metrics;
    rb_text cancelled_result; /* of a job that never ran */
    atomic_bool draining;     /* takes no new jobs */
    atomic_bool closing;      /* waiting clients are sent away */
} rb_daemon;

#endif
