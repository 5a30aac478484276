/* The thread that posts the records of ended jobs to where their clients asked, at least once each. */
#ifndef RB_NOTIFIER_H
#define RB_NOTIFIER_H

#include "notify/targets.h"
#include "store/store.h"
#include "trust/receipt.h"

typedef struct rb_notifier rb_notifier;

/* It lives as long as the pool. */
rb_notifier *rb_notifier_create(rb_pool *pool, const rb_targets *targets);
void rb_notifier_start(rb_notifier *notifier, rb_store *store, const rb_signer *signer);
/* A job has ended. Any thread may call. */
void rb_notifier_wake(rb_notifier *notifier);
/* Gives the posts under way a moment; the others are made again after the next start. */
void rb_notifier_stop(rb_notifier *notifier);

#endif
