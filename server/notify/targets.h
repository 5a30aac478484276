/* The allow-list of URLs for notices (webhooks). libcurl parses both the allowed prefixes and the URL, and
 * later gets the URL in the form that was compared, so the check and the request cannot disagree. */
#ifndef RB_TARGETS_H
#define RB_TARGETS_H

#include "host/settings.h"

typedef struct rb_targets rb_targets;

typedef struct {
    const char *url;
    const char *receiver; /* "<scheme://host:port>" */
} rb_target;

/* From the setting --notify-allow. */
const rb_targets *rb_read_targets(rb_pool *pool, rb_list prefixes);
/* Why no notice may go there, or NULL. */
const char *rb_target_fault(rb_pool *pool, const rb_targets *targets, const char *url, rb_target *target);

#endif
