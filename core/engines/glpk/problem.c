#include "engines/glpk/problem.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* GLPK's state is per thread, and after an error all of it is gone. */
static _Thread_local struct {
    struct handle *live;
    bool ours; /* a library user may have started GLPK on this thread before us */
    long losses;
    char message[200];
} thread;

typedef struct handle {
    glp_prob *problem; /* NULL once an error has freed it */
    glp_prob **holder; /* and so is this */
    rb_pool *pool;
    struct handle *next;
} handle;

/* An error prints its cause, and then its place in GLPK's source. */
static int keep_message(void *unused, const char *text)
{
    (void)unused;
    if (strncmp(text, "Error detected", strlen("Error detected")) != 0)
        snprintf(thread.message, sizeof thread.message, "%.*s", (int)strcspn(text, "\n"), text);
    return 1;
}

static void fail_job(void *unused)
{
    (void)unused;
    rb_pool *pool = thread.live->pool;
    for (handle *each = thread.live; each; each = each->next)
        each->problem = *each->holder = NULL;
    thread.live = NULL;
    thread.losses++;
    glp_free_env();
    rb_fail(pool, strstr(thread.message, "memory") ? RB_TOO_LARGE : RB_INTERNAL, "", "GLPK failed: %s",
            thread.message);
}

static void release(void *context)
{
    handle *closed = context;
    if (!closed->problem)
        return;
    glp_delete_prob(closed->problem);
    handle **link = &thread.live;
    while (*link != closed)
        link = &(*link)->next;
    *link = closed->next;
    if (thread.live)
        return;
    glp_error_hook(NULL, NULL);
    glp_term_hook(NULL, NULL);
    if (thread.ours)
        glp_free_env();
}

void rb_open_glpk_problem(rb_pool *pool, glp_prob **holder)
{
    handle *added = RB_NEW(pool, handle, 1);
    rb_on_close(pool, release, added);
    if (!thread.live) {
        thread.ours = glp_init_env() == 0;
        thread.message[0] = '\0';
        glp_term_hook(keep_message, NULL);
        glp_error_hook(fail_job, NULL);
        if (thread.ours)
            glp_mem_limit((int)rb_min((double)(rb_pool_room(pool) >> 20) + 1, 1 << 30));
    }
    *added = (handle){NULL, holder, pool, thread.live};
    thread.live = added;
    *holder = added->problem = glp_create_prob();
}

bool rb_glpk_survives(rb_pool *pool, void (*action)(void *), void *context)
{
    const long before = thread.losses;
    rb_error error;
    if (rb_guard(pool, action, context, &error))
        return true;
    if (thread.losses == before || error.code != RB_INTERNAL)
        rb_raise(pool, &error);
    return false;
}

int rb_glpk_bound_type(double lower, double upper)
{
    if (isinf(lower))
        return isinf(upper) ? GLP_FR : GLP_UP;
    if (isinf(upper))
        return GLP_LO;
    return lower == upper ? GLP_FX : GLP_DB;
}

void rb_glpk_set_line(rb_pool *pool, glp_prob *problem,
                      void (*set)(glp_prob *, int, int, const int *, const double *), int line,
                      rb_sparse entries)
{
    int *index = RB_NEW(pool, int, entries.count + 1);
    double *value = RB_NEW(pool, double, entries.count + 1);
    for (int e = 0; e < entries.count; e++) {
        index[e + 1] = entries.index[e] + 1;
        value[e + 1] = entries.value[e];
    }
    set(problem, line + 1, entries.count, index, value);
    rb_free(pool, index);
    rb_free(pool, value);
}

rb_lp_status rb_glpk_simplex(glp_prob *problem, rb_limits *limits, glp_smcp *settings)
{
    /* Shorter slices see a cancel sooner, and each pays for a restart. */
    enum { SLICE_MILLISECONDS = 250 };
    /* The simplex method can cycle on a degenerate program. */
    const long hopeless = 5000 + 50L * (glp_get_num_rows(problem) + glp_get_num_cols(problem));
    int first_pivot = glp_get_it_cnt(problem);
    settings->msg_lev = GLP_MSG_OFF;
    settings->tm_lim = SLICE_MILLISECONDS;
    const bool limited = settings->it_lim < hopeless;
    const int pivot_limit = limited ? settings->it_lim : (int)rb_min((double)hopeless, RB_ANY_PIVOTS);
    for (int failures = 0; failures < 3;) {
        settings->it_lim = (int)rb_max(pivot_limit - (glp_get_it_cnt(problem) - first_pivot), 0);
        const int before = glp_get_it_cnt(problem);
        const int code = glp_simplex(problem, settings), status = code ? GLP_UNDEF : glp_get_status(problem);
        limits->used |= RB_GLPK;
        limits->work += 2.0 * glp_get_num_nz(problem) * (10 + glp_get_it_cnt(problem) - before);
        if (status == GLP_OPT)
            return RB_LP_OPTIMAL;
        if (status == GLP_NOFEAS || code == GLP_EBOUND)
            return RB_LP_INFEASIBLE;
        if (status == GLP_UNBND)
            return RB_LP_UNBOUNDED;
        if ((code == GLP_EITLIM && limited) || rb_poll(limits))
            return RB_LP_STOPPED;
        /* On a badly scaled program it can also loop without a pivot. */
        if (code == GLP_ETMLIM && glp_get_it_cnt(problem) > before)
            continue;
        /* With no dual feasible basis, only the primal method tells unbounded from infeasible. */
        settings->meth = code && settings->meth == GLP_PRIMAL ? GLP_DUALP : GLP_PRIMAL;
        if (code) {
            glp_std_basis(problem);
            settings->tol_bnd = settings->tol_dj = 1e-7;
        }
        first_pivot = glp_get_it_cnt(problem);
        failures++;
    }
    return RB_LP_FAILED;
}
