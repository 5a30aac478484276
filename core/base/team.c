#include "base/team.h"

#include "base/cores.h"
#include "base/watchdog.h"

#include <signal.h>
#include <time.h>

/* How long the owner waits before it looks at its limits, and a member before it tries for a core again. */
static const double WATCH_SECONDS = 2e-3, REST_SECONDS = 5e-4;
/* As much as a program's first thread usually has, whatever the C library would give. */
enum { STACK_BYTES = 8 << 20 };

typedef struct {
    rb_member member;
    rb_limits limits;
    rb_watchdog watchdog;
    pthread_t thread;
    bool has_started;
    void (*request)(void *);
    void *request_context;
    pthread_cond_t answered;
    _Atomic double work;
    double charged;
    rb_error failure;
} seat;

typedef struct rb_team {
    rb_team_work work;
    rb_limits *limits;
    seat *seats;
    int size;
    pthread_mutex_t lock;
    pthread_cond_t asked;
    int present;        /* the members that have not ended */
    atomic_int running; /* and of those, the ones that have a core */
    atomic_bool stops;
    bool is_deserted; /* the owner has failed, and answers no more */
} team;

int rb_team_size(const rb_limits *limits)
{
    return 1 + (limits->cores ? limits->cores->lent : 0);
}

/* With the lock held. */
static void wait_at_most(team *t, pthread_cond_t *condition, double seconds)
{
    const double end = rb_now() + seconds;
    const struct timespec until = {(time_t)end, (long)(1e9 * (end - (double)(time_t)end))};
    pthread_cond_timedwait(condition, &t->lock, &until);
}

/* These two with the lock held. Once the team stops, ending needs no core. */
static void get_core(seat *s)
{
    team *t = s->member.team;
    while (t->running && !rb_take_core(t->limits->cores)) {
        if (t->stops || rb_now() >= s->limits.deadline) {
            t->limits->cores->taken++;
            break;
        }
        wait_at_most(t, &s->answered, REST_SECONDS);
    }
    t->running++;
}

static void leave_core(team *t)
{
    if (--t->running)
        rb_give_core_back(t->limits->cores);
}

void rb_rest(rb_member *member)
{
    seat *s = (seat *)member;
    team *t = member->team;
    pthread_mutex_lock(&t->lock);
    leave_core(t);
    wait_at_most(t, &s->answered, REST_SECONDS);
    get_core(s);
    pthread_mutex_unlock(&t->lock);
}

static int wants_stop(void *context)
{
    seat *s = context;
    team *t = s->member.team;
    atomic_store_explicit(&s->work, s->limits.work, memory_order_relaxed);
    if (rb_idle_cores(s->limits.cores) < 0 && t->running > 1 && !t->stops)
        rb_rest(&s->member);
    return t->stops;
}

void rb_ask_owner(rb_member *member, void (*action)(void *), void *context)
{
    seat *s = (seat *)member;
    team *t = member->team;
    if (!t) {
        action(context);
        return;
    }
    pthread_mutex_lock(&t->lock);
    s->request = action;
    s->request_context = context;
    pthread_cond_signal(&t->asked);
    while (s->request && !t->is_deserted)
        pthread_cond_wait(&s->answered, &t->lock);
    const bool is_answered = !s->request;
    pthread_mutex_unlock(&t->lock);
    if (!is_answered)
        rb_fail_as_overdue(member->pool);
}

static void do_work(void *context)
{
    seat *s = context;
    s->member.team->work.work(&s->member, s->member.team->work.context);
}

static void *run_member(void *context)
{
    seat *s = context;
    team *t = s->member.team;
    pthread_mutex_lock(&t->lock);
    get_core(s);
    pthread_mutex_unlock(&t->lock);
    if (!rb_guard(s->member.pool, do_work, s, &s->failure))
        t->stops = true;
    /* GLPK's problems and HiGHS's processes belong to the thread that made them. */
    rb_release_resources(s->member.pool);
    s->work = s->limits.work;
    pthread_mutex_lock(&t->lock);
    leave_core(t);
    t->present--;
    pthread_cond_signal(&t->asked);
    pthread_mutex_unlock(&t->lock);
    return NULL;
}

static void charge_work(team *t)
{
    for (seat *s = t->seats; s < t->seats + t->size; s++) {
        const double work = s->work;
        t->limits->work += work - s->charged;
        s->charged = work;
    }
}

/* The next member with a request, or NULL after a while. False once all have ended. */
static bool await_request(team *t, seat *answered, seat **asking)
{
    pthread_mutex_lock(&t->lock);
    if (answered) {
        answered->request = NULL;
        pthread_cond_signal(&answered->answered);
    }
    *asking = NULL;
    for (int tries = 0; tries < 2 && !*asking && t->present; tries++) {
        if (tries)
            wait_at_most(t, &t->asked, WATCH_SECONDS);
        for (int k = 1; k <= t->size && !*asking; k++) {
            seat *s = &t->seats[((answered ? answered->member.number : 0) + k) % t->size];
            *asking = s->request ? s : NULL;
        }
    }
    const bool goes_on = t->present;
    pthread_mutex_unlock(&t->lock);
    return goes_on;
}

static void serve(void *context)
{
    team *t = context;
    double watch_at = 0;
    for (seat *asking = NULL; await_request(t, asking, &asking);) {
        if (asking)
            asking->request(asking->request_context);
        if (rb_now() < watch_at)
            continue;
        charge_work(t);
        rb_idle_cores(t->limits->cores);
        /* Members see the deadline themselves, and would take a stop for a cancel. */
        if ((rb_poll(t->limits) && !t->limits->expired) || (t->work.watch && t->work.watch(t->work.context)))
            t->stops = true;
        watch_at = rb_now() + WATCH_SECONDS;
    }
}

static void init_condition(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

/* Signals are left to the host's own threads. */
static void start_member(team *t, rb_pool *pool, int number)
{
    seat *s = &t->seats[number];
    const rb_limits *limits = t->limits;
    const rb_watchdog *dog = *rb_watchdog_of(pool);
    s->member = (rb_member){rb_pool_create(1 + rb_pool_room(pool) / (size_t)(t->size + 1)), &s->limits,
                            number, NULL, t};
    s->limits =
        (rb_limits){limits->deadline, wants_stop, s, .barred = limits->barred, .cores = limits->cores};
    init_condition(&s->answered);
    if (!s->member.pool)
        return;
    if (dog) {
        s->watchdog = (rb_watchdog){dog->limit,   wants_stop,        s,
                                    dog->started, dog->cancelled_at, .can_fail = dog->can_fail};
        *rb_watchdog_of(s->member.pool) = &s->watchdog;
    }
    sigset_t all, usual;
    pthread_attr_t attributes;
    sigfillset(&all);
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    s->has_started = pthread_create(&s->thread, &attributes, run_member, s) == 0;
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    pthread_attr_destroy(&attributes);
    t->present += s->has_started;
}

static void desert(team *t)
{
    pthread_mutex_lock(&t->lock);
    t->stops = t->is_deserted = true;
    for (int k = 0; k < t->size; k++)
        pthread_cond_signal(&t->seats[k].answered);
    pthread_mutex_unlock(&t->lock);
}

static void dismiss(team *t, rb_pool *pool, rb_error *failure)
{
    for (seat *s = t->seats; s < t->seats + t->size; s++)
        if (s->has_started)
            pthread_join(s->thread, NULL);
    charge_work(t);
    for (seat *s = t->seats; s < t->seats + t->size; s++) {
        *failure = failure->code == RB_OK ? s->failure : *failure;
        t->limits->used |= s->limits.used;
        pthread_cond_destroy(&s->answered);
        if (t->work.keeps_memory && s->member.pool)
            rb_adopt_pool(pool, s->member.pool);
        else
            rb_pool_close(s->member.pool);
    }
    pthread_cond_destroy(&t->asked);
    pthread_mutex_destroy(&t->lock);
}

void rb_run_team(rb_pool *pool, rb_limits *limits, rb_team_work work)
{
    const int size = rb_team_size(limits);
    team t = {work, limits, RB_NEW(pool, seat, size), size, PTHREAD_MUTEX_INITIALIZER};
    init_condition(&t.asked);
    t.stops = limits->cancelled;
    pthread_mutex_lock(&t.lock);
    for (int k = 0; k < size; k++)
        start_member(&t, pool, k);
    /* Without threads the job goes on alone. */
    if (!t.present)
        limits->cores = NULL;
    pthread_mutex_unlock(&t.lock);
    rb_error failure;
    if (!rb_guard(pool, serve, &t, &failure))
        desert(&t);
    dismiss(&t, pool, &failure);
    rb_free(pool, t.seats);
    if (failure.code != RB_OK)
        rb_raise(pool, &failure);
    rb_time_is_up(limits);
}

typedef struct {
    int count;
    bool (*task)(rb_member *member, void *context, int number);
    void *context;
    atomic_int next;
    atomic_bool has_ended;
} loop;

static bool do_next_task(rb_member *member, loop *l)
{
    const int number = l->has_ended ? l->count : l->next++;
    if (number >= l->count || !l->task(member, l->context, number))
        l->has_ended = true;
    return !l->has_ended;
}

static void do_tasks(rb_member *member, void *context)
{
    while (do_next_task(member, context))
        continue;
}

void rb_for_each(rb_pool *pool, rb_limits *limits, int count, double work_each,
                 bool (*task)(rb_member *member, void *context, int number), void *context)
{
    loop l = {count, task, context};
    rb_member self = {pool, limits};
    do
        if (limits->cores && l.next + 1 < count &&
            (count - l.next) * work_each >= limits->cores->least_work && rb_seek_core(limits->cores))
            rb_run_team(pool, limits, (rb_team_work){do_tasks, NULL, &l, true});
    while (do_next_task(&self, &l));
}
