/* Verifies a result as JSON. The core checks its claims. The fields that only restate the job or those claims
 * are written anew and compared, and whatever is left is named as unchecked, so no field passes unseen. */
#include "wire/wire.h"

#include <math.h>
#include <string.h>

/* These are places within a result, or within one that it holds, without the indices of arrays. */

static const char *const INNER_RESULTS[] = {"/sweep/result", "/unfixed", "/alternatives", NULL};
/* Only the solver knows these. */
static const char *const UNCHECKABLE[] = {"/reason",
                                          "/conflict/rows",
                                          "/conflict/irreducible",
                                          "/method/name",
                                          "/method/ratio",
                                          "/method/alpha",
                                          "/method/oracle_calls",
                                          "/method/engines",
                                          "/stopped_by",
                                          "/seconds",
                                          "/warnings",
                                          "/history/choice",
                                          "/history/costs",
                                          "/history/uncertainty",
                                          "/history/set",
                                          NULL};
/* Keys of vectors. Their entries are claims, and may be given in either form and in any order. */
static const char *const VECTORS[] = {"solution",
                                      "worst_case_response",
                                      "usual_response",
                                      "worst_case_scenario",
                                      "scenario",
                                      "multipliers",
                                      "theta",
                                      "y",
                                      "s",
                                      NULL};
/* Those of them that have names. */
static const char *const SOLUTIONS[] = {"solution", "worst_case_response", "usual_response", NULL};
/* These are all claims, and may be large. */
static const char *const CLAIMS[] = {"/proof", "/policy", "/history/backtest/decision/responses", NULL};

typedef struct {
    rb_pool *pool;
    const rb_job *job;
    const rb_json *given;
    rb_result result;
    rb_verdict verdict;
} audit;

static bool is_among(const char *const *words, const char *word)
{
    while (*words && strcmp(*words, word) != 0)
        words++;
    return *words;
}

static const char *shown(rb_pool *pool, const rb_json *value)
{
    return value->kind == RB_JSON_NUMBER    ? rb_format(pool, "%.12g", value->number)
           : value->kind == RB_JSON_STRING  ? rb_format(pool, "\"%.200s\"", rb_json_string(value))
           : value->kind == RB_JSON_ARRAY   ? rb_format(pool, "a list of %d", value->count)
           : value->kind == RB_JSON_OBJECT  ? "an object"
           : value->kind == RB_JSON_BOOLEAN ? (value->number != 0 ? "true" : "false")
                                            : "nothing";
}

static bool is_same(const rb_json *given, const rb_json *own)
{
    if (given->kind != own->kind)
        return false;
    if (own->kind == RB_JSON_STRING)
        return !strcmp(rb_json_string(given), rb_json_string(own));
    return given->count == own->count && fabs(given->number - own->number) <= 1e-9 * fabs(own->number);
}

static void compare(audit *a, const rb_json *given, const rb_json *own, const char *place);

static void compare_member(audit *a, const rb_json *given, const rb_json *own_parent, const char *parent)
{
    const char *key = given->key, *place = rb_format(a->pool, "%s/%s", parent, key);
    const bool is_in_vector = given->parent->key && is_among(VECTORS, given->parent->key),
               is_in_solution = is_in_vector && is_among(SOLUTIONS, given->parent->key);
    const rb_json own = own_parent->kind == RB_JSON_OBJECT ? rb_json_member(own_parent, key) : (rb_json){0};
    if (is_among(CLAIMS, place) || (is_in_vector && (!strcmp(key, "indices") || !strcmp(key, "values"))))
        return;
    /* The reader has held each name against its index. */
    if (is_in_solution && !strcmp(key, "names") && rb_json_given(&own))
        return;
    const bool needs_solver = a->job->parameters && !strcmp(place, "/history/backtest/plain");
    if (is_among(UNCHECKABLE, place) || needs_solver ||
        (!rb_json_given(&own) && !own.is_null && !is_in_solution))
        rb_add_unchecked(a->pool, &a->verdict, rb_json_pointer(given));
    else if (!is_among(VECTORS, key) || given->kind == RB_JSON_OBJECT)
        compare(a, given, &own, is_among(INNER_RESULTS, place) ? "" : place);
}

static void compare(audit *a, const rb_json *given, const rb_json *own, const char *place)
{
    const bool is_vector = given->key && is_among(VECTORS, given->key);
    if (!is_vector && !is_same(given, own))
        rb_json_fail(given, "this is %s, but the job and the rest of the result give %s",
                     shown(a->pool, given), shown(a->pool, own));
    rb_json member;
    for (void *cursor = NULL; given->kind == RB_JSON_OBJECT && rb_json_next_member(given, &cursor, &member);)
        compare_member(a, &member, own, place);
    for (int k = 0; given->kind == RB_JSON_ARRAY && k < given->count; k++) {
        const rb_json item = rb_json_item(given, k), own_item = rb_json_item(own, k);
        compare(a, &item, &own_item, place);
    }
}

static rb_result without_proofs(rb_pool *pool, rb_result result)
{
    result.proof = NULL;
    result.recourse.policy = NULL;
    result.sweep = RB_COPY(pool, result.sweep, result.sweeps);
    for (int k = 0; k < result.sweeps; k++) {
        result.sweep[k].proof = NULL;
        result.sweep[k].recourse.policy = NULL;
    }
    return result;
}

static void compare_fields(void *context)
{
    audit *a = context;
    rb_text text = {.pool = a->pool};
    const rb_result claims = without_proofs(a->pool, a->result);
    rb_write_result(&text, a->job, &claims);
    const rb_json own = rb_parse_json(a->pool, text.data, text.length);
    compare(a, a->given, &own, "");
}

static void read_claims(void *context)
{
    audit *a = context;
    a->result = rb_read_claims(a->pool, a->job, a->given);
}

/* Adds a failed check if the step refuses the result. */
static bool passes(audit *a, void (*step)(void *), const char *name, const char *complaint)
{
    rb_error error;
    if (rb_guard(a->pool, step, a, &error))
        return true;
    if (error.code != RB_INVALID)
        rb_raise(a->pool, &error);
    rb_add_check(
        a->pool, &a->verdict,
        (rb_check){name, false, rb_format(a->pool, "%s: %s: %s", complaint, error.pointer, error.detail)});
    return false;
}

rb_verdict rb_verify_json(rb_pool *pool, const rb_job *job, const rb_json *result)
{
    const rb_json in_record = rb_json_member(result, "result");
    const bool is_record = rb_json_given(&in_record);
    audit a = {pool, job, is_record ? &in_record : result};
    rb_json_required(a.given, "status");
    if (!passes(&a, read_claims, "form", "the result does not fit the job"))
        return a.verdict;
    a.verdict = rb_verify(pool, job, &a.result);
    for (int k = 0; k < a.verdict.unchecked_count; k++)
        a.verdict.unchecked[k] = rb_format(pool, "%s%s", rb_json_pointer(a.given), a.verdict.unchecked[k]);
    if (a.verdict.valid && passes(&a, compare_fields, "fields", "a field is false"))
        rb_add_check(pool, &a.verdict,
                     (rb_check){"fields", true,
                                "the names and figures that repeat the job or these claims agree with them"});
    rb_json member;
    for (void *cursor = NULL; is_record && rb_json_next_member(result, &cursor, &member);)
        if (strcmp(member.key, "result") != 0)
            rb_add_unchecked(pool, &a.verdict, rb_json_pointer(&member));
    return a.verdict;
}
