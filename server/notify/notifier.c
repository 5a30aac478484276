/* All posts run side by side on one thread, and no receiver gets more than its share of them. */
#include "notify/notifier.h"

#include "base/limits.h"
#include "base/random.h"
#include "base/shared_library.h"
#include "include/robustd.h"
#include "observe/log.h"
#include "work/records.h"

#define CURL_DISABLE_TYPECHECK
#include <curl/curl.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

/* clang-format off */
#define LIBCURL(X) \
    X(curl_global_init) X(curl_global_cleanup) X(curl_easy_init) X(curl_easy_setopt) X(curl_easy_getinfo) \
    X(curl_easy_cleanup) X(curl_easy_strerror) X(curl_multi_init) X(curl_multi_add_handle) \
    X(curl_multi_remove_handle) X(curl_multi_perform) X(curl_multi_poll) X(curl_multi_wakeup) \
    X(curl_multi_info_read) X(curl_multi_cleanup)
/* clang-format on */
RB_LOADED_ON_DEMAND(curl, "libcurl.so.4", LIBCURL)
/* The header makes macros of these. */
#undef curl_easy_setopt
#undef curl_easy_getinfo

enum { MOST_POSTS = 512, RECEIVERS_SHARE = 64, TAKEN_AT_ONCE = 32, LONGEST_REPLY = 1 << 16 };
static const double PATIENCE = 10, FIRST_RETRY = 5, LONGEST_RETRY = 3600, LOOK_PERIOD = 0.5, LAST_MOMENT = 1;
static const double JITTER = 0.25, LONGEST_ASKED = 86400;

typedef struct {
    rb_pool *pool; /* NULL if the place is free */
    CURL *transfer;
    const char *id;
    rb_target target;
    int64_t sequence, attempts;
    size_t replied;
} post;

struct rb_notifier {
    const rb_targets *targets;
    CURLM *transfers;
    rb_store *store;
    const rb_signer *signer;
    pthread_t thread;
    bool started;
    atomic_bool may_have_work, stopping;
    post posts[MOST_POSTS];
    int under_way;
    rb_delivery ended[MOST_POSTS]; /* not yet stored */
    int ended_count;
    rb_random random;
};

static void free_post(rb_notifier *n, post *p)
{
    if (p->transfer)
        curl.curl_multi_remove_handle(n->transfers, p->transfer);
    curl.curl_easy_cleanup(p->transfer);
    rb_pool_close(p->pool);
    *p = (post){0};
    n->under_way--;
}

/* An empty `error` for one that was delivered. `asked` is how long the receiver wants to be left alone. The
 * jitter keeps the notices that failed together from coming back together. */
static void end_post(rb_notifier *n, post *p, const char *error, double asked)
{
    const double usual = fmin(FIRST_RETRY * exp2((double)p->attempts - 1), LONGEST_RETRY);
    rb_delivery *delivery = &n->ended[n->ended_count++];
    *delivery = (rb_delivery){p->sequence, fmax(usual, asked) + JITTER * usual * rb_uniform(&n->random)};
    snprintf(delivery->error, sizeof delivery->error, "%s", error);
    RB_LOG(*error ? "warning" : "info", "notice", {"job", p->id ? p->id : ""},
           {"attempt", .number = (double)p->attempts}, {"error", error});
    free_post(n, p);
}

static size_t drop_reply(char *bytes, size_t size, size_t count,
                         void *context) // NOLINT(readability-non-const-parameter)
{
    (void)bytes;
    post *p = context;
    p->replied += size * count;
    return p->replied > LONGEST_REPLY ? 0 : size * count;
}

static struct curl_slist *headers_for(const rb_notifier *n, const post *p, const rb_text *body)
{
    const long long now = rb_unix_milliseconds() / 1000;
    char *lines[] = {"Content-Type: application/json", "Expect:", rb_format(p->pool, "webhook-id: %s", p->id),
                     rb_format(p->pool, "webhook-timestamp: %lld", now),
                     rb_format(p->pool, "webhook-signature: %s",
                               rb_webhook_signature(p->pool, n->signer, p->id, now, body->data))};
    struct curl_slist *headers = RB_NEW(p->pool, struct curl_slist, RB_COUNT(lines));
    for (int k = 0; k < RB_COUNT(lines); k++)
        headers[k] = (struct curl_slist){lines[k], k + 1 < RB_COUNT(lines) ? &headers[k + 1] : NULL};
    return headers;
}

typedef struct {
    rb_notifier *notifier;
    post *post;
    const rb_record *record;
} departure;

/* The list is consulted again, since it may have changed since the job came. */
static void send_off(void *context)
{
    const departure *d = context;
    post *p = d->post;
    p->id = rb_format(p->pool, "%s", d->record->event.id);
    const char *fault = rb_target_fault(p->pool, d->notifier->targets, d->record->notice.url, &p->target);
    if (fault)
        rb_fail(p->pool, RB_INVALID, "", "%s", fault);
    rb_text body = {.pool = p->pool};
    rb_write_record(&body, d->record);
    CURL *t = p->transfer = curl.curl_easy_init();
#if LIBCURL_VERSION_NUM >= 0x075700
    /* Or ending a post would wait for its name lookup, and all the others with it. */
    curl.curl_easy_setopt(t, CURLOPT_QUICK_EXIT, 1L);
#endif
    /* libcurl follows no redirect unless it is told to. */
    if (!t || curl.curl_easy_setopt(t, CURLOPT_URL, p->target.url) ||
        curl.curl_easy_setopt(t, CURLOPT_POSTFIELDS, body.data) ||
        curl.curl_easy_setopt(t, CURLOPT_HTTPHEADER, headers_for(d->notifier, p, &body)) ||
        curl.curl_easy_setopt(t, CURLOPT_USERAGENT, "robustd/" ROBUSTD_VERSION) ||
        curl.curl_easy_setopt(t, CURLOPT_TIMEOUT, (long)PATIENCE) ||
        curl.curl_easy_setopt(t, CURLOPT_NOSIGNAL, 1L) ||
        curl.curl_easy_setopt(t, CURLOPT_WRITEFUNCTION, drop_reply) ||
        curl.curl_easy_setopt(t, CURLOPT_WRITEDATA, p) || curl.curl_easy_setopt(t, CURLOPT_PRIVATE, p) ||
        curl.curl_multi_add_handle(d->notifier->transfers, t))
        rb_fail(p->pool, RB_INTERNAL, "", "the post could not be set up");
}

static void start_post(rb_notifier *n, const rb_record *record)
{
    post *p = n->posts;
    while (p->pool)
        p++;
    *p = (post){rb_pool_create(0), .sequence = record->sequence, .attempts = record->notice.attempts};
    n->under_way++;
    rb_error error = {.detail = "out of memory"};
    if (!p->pool || !rb_guard(p->pool, send_off, &(departure){n, p, record}, &error))
        end_post(n, p, error.detail, 0);
}

static const char *receivers_with_their_share(const rb_notifier *n, rb_pool *pool)
{
    rb_text full = {.pool = pool};
    rb_put(&full, "");
    for (const post *p = n->posts; n->under_way >= RECEIVERS_SHARE && p < n->posts + MOST_POSTS; p++) {
        if (!p->pool || strstr(full.data, p->target.receiver))
            continue;
        int count = 0;
        for (const post *other = p; other < n->posts + MOST_POSTS; other++)
            count += other->pool && !strcmp(other->target.receiver, p->target.receiver);
        if (count >= RECEIVERS_SHARE)
            rb_put(&full, p->target.receiver);
    }
    return full.data;
}

typedef struct {
    rb_notifier *notifier;
    rb_pool *pool;
} look;

/* A notice is held a little longer than its post can take. After a kill it is then due again. */
static void start_due_posts(void *context)
{
    const look *l = context;
    rb_notifier *n = l->notifier;
    rb_record *records = NULL;
    int count = 0;
    rb_store_take_notices(n->store, l->pool, receivers_with_their_share(n, l->pool), PATIENCE + FIRST_RETRY,
                          TAKEN_AT_ONCE, &records, &count);
    for (int k = 0; k < count; k++)
        start_post(n, &records[k]);
    if (count == TAKEN_AT_ONCE)
        n->may_have_work = true;
}

static void collect_ended_posts(rb_notifier *n)
{
    int left = 0;
    curl.curl_multi_perform(n->transfers, &left);
    for (const CURLMsg *done = NULL; (done = curl.curl_multi_info_read(n->transfers, &left));) {
        char *p = NULL, refusal[40] = "";
        long status = 0;
        curl.curl_easy_getinfo(done->easy_handle, CURLINFO_PRIVATE, &p);
        curl.curl_easy_getinfo(done->easy_handle, CURLINFO_RESPONSE_CODE, &status);
        if (status / 100 != 2)
            snprintf(refusal, sizeof refusal, "the receiver answered %ld", status);
        curl_off_t retry_after = 0;
        curl.curl_easy_getinfo(done->easy_handle, CURLINFO_RETRY_AFTER, &retry_after);
        end_post(n, (post *)p, status >= 200 ? refusal : curl.curl_easy_strerror(done->data.result),
                 status == 410 ? INFINITY : fmin((double)retry_after, LONGEST_ASKED));
        n->may_have_work = true;
    }
}

/* What cannot be stored is posted again once its hold is over. */
static void consult_store(rb_notifier *n, bool looks)
{
    rb_pool *pool = rb_pool_create(0);
    rb_error ignored;
    if (pool && looks && n->under_way + n->ended_count + TAKEN_AT_ONCE <= MOST_POSTS)
        rb_guard(pool, start_due_posts, &(look){n, pool}, &ignored);
    if (pool && n->ended_count)
        rb_store_settle_notices(n->store, pool, n->ended, n->ended_count);
    n->ended_count = 0;
    rb_pool_close(pool);
}

static void *notify(void *context)
{
    rb_notifier *n = context;
    double rests_until = 0, looked_at = 0, leave_at = INFINITY;
    while (rb_now() < leave_at) {
        const double now = rb_now();
        const bool is_stopping = n->stopping;
        collect_ended_posts(n);
        if (is_stopping)
            leave_at = n->under_way ? fmin(leave_at, now + LAST_MOMENT) : now;
        const bool looks = !is_stopping && now >= rests_until &&
                           (atomic_exchange(&n->may_have_work, false) || now >= looked_at + LOOK_PERIOD);
        consult_store(n, looks);
        /* A look passes over all that a slow receiver has waiting, so it gets only a part of the time. */
        if (looks)
            rests_until = (looked_at = now) + fmax(0.005, 3 * (rb_now() - now));
        const double next = fmax(rests_until, n->may_have_work && !is_stopping ? 0 : now + LOOK_PERIOD);
        curl.curl_multi_poll(n->transfers, NULL, 0,
                             (int)ceil(1000 * fmax(0, fmin(next, leave_at) - rb_now())), NULL);
    }
    for (post *p = n->posts; p < n->posts + MOST_POSTS; p++)
        if (p->pool)
            free_post(n, p);
    return NULL;
}

static void close_notifier(void *context)
{
    curl.curl_multi_cleanup(((rb_notifier *)context)->transfers);
    curl.curl_global_cleanup();
}

rb_notifier *rb_notifier_create(rb_pool *pool, const rb_targets *targets)
{
    rb_require_library(pool, &curl_library);
    rb_notifier *n = RB_NEW(pool, rb_notifier, 1);
    n->targets = targets;
    n->random = (rb_random){(uint64_t)rb_unix_milliseconds()};
    if (curl.curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK || !(n->transfers = curl.curl_multi_init()))
        rb_fail(pool, RB_INTERNAL, "", "libcurl did not start");
    rb_on_close(pool, close_notifier, n);
    return n;
}

void rb_notifier_start(rb_notifier *n, rb_store *store, const rb_signer *signer)
{
    n->store = store;
    n->signer = signer;
    if (!(n->started = !pthread_create(&n->thread, NULL, notify, n)))
        RB_LOG("error", "threads_missing", {"detail", "the system refused to start the notifier"});
}

void rb_notifier_wake(rb_notifier *n)
{
    if (!atomic_exchange(&n->may_have_work, true))
        curl.curl_multi_wakeup(n->transfers);
}

void rb_notifier_stop(rb_notifier *n)
{
    n->stopping = true;
    curl.curl_multi_wakeup(n->transfers);
    if (n->started)
        pthread_join(n->thread, NULL);
}
