/* The daemon's start and stop. */
#ifndef RB_DAEMON_H
#define RB_DAEMON_H

#include "host/settings.h"

/* Runs until SIGTERM or SIGINT, then drains. */
void rb_serve(rb_pool *pool, const rb_settings *settings);

#endif
