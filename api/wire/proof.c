/* A proof as JSON. What is read is untrusted: here it is held to its form and size, and the checker does the
 * rest. */
#include "problems/tour/tour.h"
#include "wire/wire.h"

static const char *const KINDS[] = {"branch", "split", "close", "fix", "cut", "subtour"};

typedef struct {
    rb_pool *pool;
    const rb_job *job;
    int most_rows; /* that a part can have */
} reading;

static rb_sparse vector_of(const reading *r, const rb_json *value, int size, const char *things)
{
    if (value->kind == RB_JSON_OBJECT)
        rb_json_allow(value, "indices values");
    return rb_json_given(value) ? rb_json_vector(r->pool, value, size, things) : (rb_sparse){0};
}

static void read_bounding(const reading *r, const rb_json *value, rb_step *step)
{
    rb_json_allow(value, step->kind == ROBUSTD_CLOSE ? "multipliers scenario empty" : "multipliers scenario");
    const rb_json multipliers = rb_json_member(value, "multipliers"),
                  scenario = rb_json_member(value, "scenario"), empty = rb_json_member(value, "empty");
    step->vector =
        vector_of(r, &multipliers, multipliers.kind == RB_JSON_ARRAY ? multipliers.count : r->most_rows,
                  "rows that a part can have");
    step->scenario = vector_of(r, &scenario, r->job->set.shape.size, "entries of a scenario");
    step->has_scenario = rb_json_given(&scenario);
    step->is_empty = rb_json_given(&empty) && rb_json_boolean(&empty);
}

rb_sparse rb_read_subtour(rb_pool *pool, const rb_problem *problem, const rb_json *value)
{
    rb_sparse nodes = rb_sparse_new(pool, rb_json_length(value));
    const char *fault = rb_subtour_fault(problem, (rb_sparse){value->count});
    if (fault)
        rb_json_fail(value, "%s", fault);
    const int count = rb_graph_of(problem)->nodes;
    bool *is_listed = RB_NEW(pool, bool, count);
    for (int k = 0; k < value->count; k++) {
        const rb_json item = rb_json_item(value, k);
        const int node = rb_json_integer(&item);
        if (node < 0 || node >= count)
            rb_fail_out_of_range(pool, rb_json_pointer(&item), "node", node, "the number of nodes", count);
        if (is_listed[node])
            rb_json_fail(&item, "node %d is listed twice", node);
        is_listed[node] = true;
        rb_push(&nodes, node, 1);
    }
    rb_free(pool, is_listed);
    return nodes;
}

static rb_step read_step(const reading *r, const rb_json *value)
{
    const int variables = r->job->problem.variables;
    int kind = 0;
    while (kind < RB_COUNT(KINDS) && !rb_json_member(value, KINDS[kind]).kind)
        kind++;
    if (kind == RB_COUNT(KINDS))
        rb_json_fail(
            value, "a step needs one of \"branch\", \"split\", \"close\", \"fix\", \"cut\" and \"subtour\"");
    static const char *const fields[] = {"branch at", "split at", "close", "fix", "cut lower", "subtour"};
    rb_json_allow(value, fields[kind]);
    const rb_json subject = rb_json_member(value, KINDS[kind]);
    rb_step step = {(robustd_step_kind)kind, -1};
    if (kind == ROBUSTD_CLOSE || kind == ROBUSTD_FIX) {
        read_bounding(r, &subject, &step);
        return step;
    }
    if (kind == ROBUSTD_SUBTOUR) {
        step.vector = rb_read_subtour(r->pool, &r->job->problem, &subject);
        return step;
    }
    step.at = rb_json_number_at(value, kind == ROBUSTD_CUT ? "lower" : "at");
    if (kind == ROBUSTD_CUT || (kind == ROBUSTD_BRANCH && subject.kind != RB_JSON_NUMBER)) {
        step.vector = vector_of(r, &subject, variables, "variables");
        return step;
    }
    step.index = rb_json_integer(&subject);
    if (kind == ROBUSTD_BRANCH && (step.index < 0 || step.index >= variables))
        rb_fail_out_of_range(r->pool, rb_json_pointer(&subject), "variable", step.index,
                             "the number of variables", variables);
    return step;
}

const rb_proof *rb_read_proof(rb_pool *pool, const rb_job *job, const rb_json *value, double *entries)
{
    rb_json_allow(value, "bound steps");
    const rb_json steps = rb_json_required(value, "steps");
    if (rb_json_length(&steps) > RB_MOST_STEPS)
        rb_json_fail(&steps, "a proof may have up to %d steps, and this one has %d", RB_MOST_STEPS,
                     steps.count);
    const bool has_no_solution = rb_json_member(value, "bound").is_null;
    rb_proof *proof = RB_NEW(pool, rb_proof, 1);
    *proof =
        (rb_proof){has_no_solution ? rb_sense(&job->problem) * INFINITY : rb_json_number_at(value, "bound"),
                   steps.count, RB_NEW(pool, rb_step, steps.count)};
    const reading r = {pool, job, job->problem.model.by_row.lines + steps.count};
    for (int k = 0; k < steps.count; k++) {
        const rb_json item = rb_json_item(&steps, k);
        proof->steps[k] = read_step(&r, &item);
        *entries += proof->steps[k].vector.count + proof->steps[k].scenario.count;
        if (*entries > RB_MOST_PROOF_ENTRIES)
            rb_json_fail(&item, "the vectors of a result's proofs may have up to %d entries in all",
                         RB_MOST_PROOF_ENTRIES);
    }
    return proof;
}

static void write_bounding(rb_text *text, const rb_step *step)
{
    rb_put_key(text, KINDS[step->kind]);
    rb_put(text, step->is_empty ? "{\"empty\":true" : "{");
    if (step->has_scenario)
        rb_write_vector(text, "scenario", step->scenario);
    if (step->vector.count)
        rb_write_vector(text, "multipliers", step->vector);
    rb_put(text, "}");
}

void rb_write_proof(rb_text *text, const rb_proof *proof)
{
    rb_put(text, ",\"proof\":{");
    rb_put_number_field(text, "bound", proof->bound);
    rb_put(text, ",\"steps\":[");
    for (int k = 0; k < proof->count; k++) {
        const rb_step *step = &proof->steps[k];
        rb_put(text, k ? ",{" : "{");
        if (step->kind == ROBUSTD_CLOSE || step->kind == ROBUSTD_FIX) {
            write_bounding(text, step);
        } else if (step->kind == ROBUSTD_SUBTOUR) {
            rb_write_integers(text, KINDS[step->kind], step->vector.index, step->vector.count);
        } else {
            if (step->kind == ROBUSTD_CUT || step->index < 0)
                rb_write_vector(text, KINDS[step->kind], step->vector);
            else
                rb_put_number_field(text, KINDS[step->kind], step->index);
            rb_put_number_field(text, step->kind == ROBUSTD_CUT ? "lower" : "at", step->at);
        }
        rb_put(text, "}");
    }
    rb_put(text, "]}");
}
