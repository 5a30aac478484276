/* The flag --oracle: the user's own program as the solver of the nominal problem. docs/oracles.md has the
 * protocol. */
#include "base/watchdog.h"
#include "cli/cli.h"
#include "cli/peer.h"

#include <math.h>
#include <string.h>

/* How many of the oracle's last solutions each new answer is held against. */
enum { REMEMBERED = 16 };
/* A solver that rounds costs or stops at a small gap may miss the best by this share of the terms. */
static const double EXCUSED_SHARE = 1e-4;
static const double INTEGER_TOLERANCE = 1e-6, SECONDS_BETWEEN_LOOKS = 0.05;

struct rb_own_oracle {
    rb_pool *pool;
    const rb_job *job;
    rb_peer *peer;
    double timeout; /* NaN if there is none */
    rb_text question;
    long calls;
    rb_sparse earlier[REMEMBERED]; /* call k's solution is at k % REMEMBERED, counting from 0 */
    const char *failure;
    bool is_discredited; /* its answers contradict each other, so no bound may rest on them */
};

/* The search is given up as at its time limit, which keeps the best solution so far. */
static _Noreturn void give_up(rb_own_oracle *oracle, const char *cause)
{
    oracle->failure = rb_format(oracle->pool, "at its call %ld, the oracle %s", oracle->calls,
                                rb_printable(oracle->pool, cause));
    rb_fail_as_overdue(oracle->pool);
}

static const char *await_answer(rb_own_oracle *oracle, size_t longest)
{
    rb_pool *pool = oracle->pool;
    const double asked_at = rb_now();
    for (;;) {
        const char *line = rb_hear_peer(oracle->peer, longest, SECONDS_BETWEEN_LOOKS), *ending = NULL;
        if (line)
            return line;
        if ((ending = rb_ending_of_peer(oracle->peer)))
            give_up(oracle, rb_format(pool, "%s without an answer", ending));
        const double waited = rb_now() - asked_at;
        const bool is_overdue = rb_is_overdue(pool, INFINITY),
                   is_cancelled = (*rb_watchdog_of(pool))->cancelled_at > 0;
        /* The time limit must fall within some call. Only one that took most of the time counts as hung. */
        const bool has_hung =
            is_overdue && !is_cancelled && waited > rb_max(oracle->job->options.time_limit / 2, 1);
        if (has_hung || waited > oracle->timeout)
            give_up(oracle, rb_format(pool, "gave no answer in %.3g s", waited));
        if (is_overdue)
            rb_fail_as_overdue(pool);
    }
}

typedef struct {
    rb_pool *pool;
    const char *line;
    int variables;
    bool has_solution;
    rb_sparse x;
    const char *complaint;
} answer;

static void read_answer(void *context)
{
    answer *a = context;
    const rb_json value = rb_parse_json(a->pool, a->line, strlen(a->line));
    const rb_json error = value.kind == RB_JSON_OBJECT ? rb_json_member(&value, "error") : (rb_json){0};
    if (rb_json_given(&error)) {
        a->complaint = rb_json_string(&error);
        return;
    }
    if (value.kind == RB_JSON_OBJECT)
        rb_json_allow(&value, "indices values");
    a->has_solution = value.kind != RB_JSON_NULL;
    if (!a->has_solution)
        return;
    const rb_sparse given = rb_json_vector(a->pool, &value, a->variables, "variables");
    a->x = rb_sparse_new(a->pool, given.count);
    for (int e = 0; e < given.count; e++)
        if (fabs(given.value[e] - 1) <= INTEGER_TOLERANCE)
            rb_push(&a->x, given.index[e], 1);
        else if (fabs(given.value[e]) > INTEGER_TOLERANCE)
            rb_fail(a->pool, RB_INVALID, "", "variable %d is %g, and must be 0 or 1", given.index[e],
                    given.value[e]);
}

static double size_of_terms(rb_sparse x, const double *costs)
{
    double size = 0;
    for (int e = 0; e < x.count; e++)
        size += fabs(costs[x.index[e]]);
    return size;
}

/* Every bound rests on the oracle's word, so its answers must at least agree with each other. */
static const char *contradiction(const rb_own_oracle *oracle, const answer *a, const double *costs)
{
    const rb_problem *problem = &oracle->job->problem;
    const double value = rb_dot(a->x, costs), ratio = problem->oracle_ratio;
    for (int k = 0; k < REMEMBERED; k++) {
        const rb_sparse other = oracle->earlier[k];
        if (!other.index)
            continue;
        if (!a->has_solution)
            return "said that there is no solution, though it gave one before";
        const double known = rb_dot(other, costs),
                     excess = problem->maximize ? known / ratio - value : value / ratio - known;
        if (excess > EXCUSED_SHARE * (size_of_terms(a->x, costs) + size_of_terms(other, costs)))
            return rb_format(oracle->pool,
                             "gave a solution of value %.10g, though one that it gave before has %.10g at "
                             "these costs. It must %s them; if it is not exact, state its \"ratio\"",
                             value, known, problem->maximize ? "maximize" : "minimize");
    }
    return NULL;
}

static void remember(rb_own_oracle *oracle, rb_sparse x)
{
    rb_sparse *place = &oracle->earlier[(oracle->calls - 1) % REMEMBERED];
    rb_free(oracle->pool, place->index);
    rb_free(oracle->pool, place->value);
    *place = rb_sparse_copy(oracle->pool, x);
}

static int ask(void *context, int variables, const double *costs, double *x)
{
    rb_own_oracle *oracle = context;
    rb_pool *scratch = rb_pool_open(oracle->pool);
    const size_t longest = 100000 + 64 * (size_t)variables;
    const char *unasked = oracle->calls ? rb_hear_peer(oracle->peer, longest, 0) : NULL;
    if (unasked)
        give_up(oracle, rb_format(scratch, "wrote more than one line, such as `%.60s`", unasked));
    oracle->calls++;
    oracle->question.length = 0;
    rb_put(&oracle->question, "{");
    rb_write_numbers(&oracle->question, "costs", costs, variables);
    rb_put(&oracle->question, "}\n");
    rb_tell_peer(oracle->peer, &oracle->question);

    answer a = {scratch, await_answer(oracle, longest), variables};
    rb_error error;
    if (!rb_guard(scratch, read_answer, &a, &error))
        give_up(oracle, rb_format(scratch, "answered `%.*s%s`, which is no 0/1 vector: %s",
                                  (int)rb_start_length(a.line, 60), a.line, strlen(a.line) > 60 ? "..." : "",
                                  error.detail));
    if (a.complaint)
        give_up(oracle,
                rb_format(scratch, "failed: %.*s", (int)rb_start_length(a.complaint, 500), a.complaint));
    const char *fault = contradiction(oracle, &a, costs);
    oracle->is_discredited = fault;
    if (fault)
        give_up(oracle, fault);
    if (a.has_solution)
        remember(oracle, a.x);
    rb_add_scaled(x, 1, a.x);
    rb_pool_close(scratch);
    return a.has_solution;
}

void rb_declare_oracle_flags(rb_invocation *call)
{
    rb_declare_flag(
        call, "oracle", "COMMAND",
        "the program that solves a problem of type \"oracle\"; \"-\" asks on our own stdout and stdin", NULL);
    rb_declare_flag(call, "oracle_timeout", "SECONDS", "fail if one call of the oracle takes longer", NULL);
}

rb_own_oracle *rb_start_own_oracle(rb_invocation *call, const rb_job *job)
{
    rb_pool *pool = call->pool;
    const char *command = rb_flag_value(call, "oracle");
    const double timeout = rb_amount_flag(call, "oracle_timeout");
    if (!command && isnan(timeout))
        return NULL;
    if (!command || !rb_lacks_solver(&job->problem))
        rb_fail(pool, RB_INVALID, "", "%s",
                command ? "--oracle is for a problem of type \"oracle\"" : "--oracle-timeout needs --oracle");
    const bool is_caller = !strcmp(command, "-");
    if (is_caller && !strcmp(call->operands[0], "-"))
        rb_fail(pool, RB_INVALID, "",
                "with --oracle -, standard input has the answers, so the job needs a file");
    rb_own_oracle *oracle = RB_NEW(pool, rb_own_oracle, 1);
    *oracle = (rb_own_oracle){
        pool, job, is_caller ? rb_caller_as_peer(pool) : rb_start_peer(pool, command), timeout, {pool}};
    rb_give_solver(&job->problem, ask, oracle);
    return oracle;
}

bool rb_heed_oracle_failure(const rb_own_oracle *oracle, rb_snapshot *snapshot, rb_result **result)
{
    if (!oracle || !oracle->failure)
        return false;
    if (oracle->is_discredited)
        snapshot->bound = -INFINITY;
    if (rb_holds_solution(snapshot))
        *result = rb_result_so_far(oracle->pool, oracle->job, snapshot, "oracle_failure");
    else
        (*result)->reason = oracle->failure;
    (*result)->stopped_by = "oracle_failure";
    (*result)->oracle_calls = oracle->calls;
    rb_warn(oracle->pool, &(*result)->warnings, "oracle_failure", oracle->failure);
    return true;
}
