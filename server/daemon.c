#include "daemon.h"

#include "http/http.h"
#include "notify/notifier.h"
#include "observe/log.h"
#include "wire/wire.h"

#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <sys/resource.h>

/* Another daemon's event has no outcome. If several wait for it, one read serves them all. */
static void tell_listeners(rb_daemon *daemon, rb_event event)
{
    const bool reads =
        rb_has_ended(event.state) && !event.outcome && rb_count_waiters(&daemon->hub, event.id) > 1;
    rb_pool *pool = reads ? rb_pool_create(0) : NULL;
    rb_text outcome;
    if (pool)
        rb_store_complete_event(daemon->store, pool, RB_LARGEST_SHARED, &event, &outcome);
    rb_publish(&daemon->hub, &event);
    rb_pool_close(pool);
}

static void hear(void *context, const rb_event *event)
{
    rb_daemon *daemon = context;
    rb_workers_on_event(daemon->workers, event);
    tell_listeners(daemon, *event);
    if (rb_has_ended(event->state) && daemon->notifier)
        rb_notifier_wake(daemon->notifier);
}

static rb_text result_of_never_running(rb_pool *pool)
{
    const rb_result result = {.status = ROBUSTD_NO_SOLUTION,
                              .reason = "the job was cancelled before a solution was found",
                              .stopped_by = "cancel",
                              .method = "auto",
                              .ratio = NAN,
                              .reached = NAN};
    rb_text text = {.pool = pool};
    rb_write_result(&text, NULL, &result);
    return text;
}

static void prepare_process(sigset_t *signals)
{
    sigemptyset(signals);
    sigaddset(signals, SIGTERM);
    sigaddset(signals, SIGINT);
    sigaddset(signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, signals, NULL);
    struct rlimit files;
    if (!getrlimit(RLIMIT_NOFILE, &files))
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
    /* Large bodies and results go back to the system when they are done with. */
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
}

static void open_store(rb_pool *pool, rb_daemon *daemon)
{
    const char *secret = NULL;
    daemon->store = rb_store_open(pool, daemon->settings, hear, daemon);
    if (rb_store_secret(daemon->store, pool, &secret) != RB_STORED ||
        rb_store_recover(daemon->store, pool, &daemon->cancelled_result) != RB_STORED)
        rb_fail(pool, RB_INTERNAL, "", "the store cannot be written");
    daemon->signer = rb_signer_create(pool, secret);
}

static void reload_keys(rb_daemon *daemon)
{
    rb_error error;
    if (daemon->keys && rb_reload_keys(daemon->keys, &error))
        RB_LOG("info", "keys_reloaded", {"file", daemon->settings->keys});
    else if (daemon->keys)
        RB_LOG("error", "keys_kept", {"file", daemon->settings->keys}, {"detail", error.detail});
}

/* True if it is time to stop. */
static bool tend(rb_daemon *daemon, rb_http *http, const sigset_t *signals, long milliseconds)
{
    const int received = sigtimedwait(signals, NULL, &(struct timespec){0, 1000000 * milliseconds});
    if (received == SIGHUP)
        reload_keys(daemon);
    rb_drop_slow_clients(http);
    return received == SIGTERM || received == SIGINT;
}

void rb_serve(rb_pool *pool, const rb_settings *settings)
{
    sigset_t signals;
    prepare_process(&signals);
    rb_start_crypto(pool);
    rb_daemon *daemon = RB_NEW(pool, rb_daemon, 1);
    *daemon = (rb_daemon){settings, .hub = {PTHREAD_MUTEX_INITIALIZER}, .inputs = rb_inputs_create(pool),
                          .cancelled_result = result_of_never_running(pool)};
    daemon->keys = settings->keys ? rb_keys_create(pool, settings->keys) : NULL;
    rb_spawner *spawner = rb_spawner_create(pool);
    daemon->readers = rb_readers_create(pool, spawner);
    daemon->workers = rb_workers_create(pool, daemon, spawner);
    if (settings->notify_allow.count) {
        daemon->targets = rb_read_targets(pool, settings->notify_allow);
        daemon->notifier = rb_notifier_create(pool, daemon->targets);
    }
    rb_http *http = rb_http_create(pool, daemon);
    open_store(pool, daemon);
    rb_http_start(http);
    rb_workers_start(daemon->workers);
    if (daemon->notifier)
        rb_notifier_start(daemon->notifier, daemon->store, daemon->signer);

    while (!tend(daemon, http, &signals, 250))
        continue;
    /* A second signal ends the grace period. */
    daemon->draining = true;
    RB_LOG("info", "draining", {"running", .number = daemon->metrics.busy_workers},
           {"grace", .number = settings->grace});
    for (const double end = rb_now() + settings->grace; daemon->metrics.busy_workers && rb_now() < end;)
        if (tend(daemon, http, &signals, 20))
            break;
    rb_workers_stop(daemon->workers);
    daemon->closing = true;
    rb_http_stop(http);
    if (daemon->notifier)
        rb_notifier_stop(daemon->notifier);
    rb_log("info", "stopped", &(rb_log_field){0});
}
