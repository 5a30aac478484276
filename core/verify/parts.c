/* The checker's stack of parts, and what each step does to it. */
#include "problems/tour/tour.h"
#include "verify/proof.h"

typedef struct rb_change {
    double *place, before;
} change;

/* A part below the top: the top one as it was, and the step whose other half it has yet to get. */
typedef struct rb_waiting_part {
    rb_step step, lemma;
    int changes, added_count;
} waiting_part;

/* Up to here, integer doubles can be added exactly. */
static const double LARGEST_WHOLE = 0x1p52;

rb_parts *rb_first_part(rb_pool *pool, const rb_problem *problem, const rb_set *set, double bound)
{
    const rb_model *model = &problem->model;
    const int parameters = set->shape.has_ellipsoid ? 1 : set->map.scenarios ? 0 : set->shape.rows.lines;
    rb_parts *parts = RB_NEW(pool, rb_parts, 1);
    *parts = (rb_parts){.pool = pool,
                        .problem = problem,
                        .set = set,
                        .bound = rb_sense(problem) * bound,
                        .open = 1,
                        .lower = RB_COPY(pool, model->lower, model->columns),
                        .upper = RB_COPY(pool, model->upper, model->columns),
                        .parameters = parameters,
                        .low = RB_NEW(pool, double, parameters),
                        .high = rb_filled(pool, parameters, INFINITY),
                        .arithmetic = rb_arithmetic_new(pool)};
    for (int j = 0; j < model->columns; j++)
        if (model->integer[j]) {
            parts->lower[j] = ceil(parts->lower[j]);
            parts->upper[j] = floor(parts->upper[j]);
        }
    rb_prepare_boundings(parts);
    return parts;
}

static void assign(rb_parts *parts, double *place, double value)
{
    RB_RESERVE(parts->pool, parts->trail, parts->changes);
    parts->trail[parts->changes++] = (change){place, *place};
    *place = value;
}

static void add_row(rb_parts *parts, rb_sparse entries, double lower, double upper)
{
    RB_RESERVE(parts->pool, parts->added, parts->added_count);
    parts->added[parts->added_count++] = (rb_row){entries, lower, upper};
}

static void open_copy(rb_parts *parts, const rb_step *step)
{
    RB_RESERVE(parts->pool, parts->waiting, parts->open);
    parts->waiting[parts->open++] = (waiting_part){*step, parts->lemma, parts->changes, parts->added_count};
    if (step->kind == ROBUSTD_CUT)
        parts->lemma = *step;
    else if (step->kind == ROBUSTD_SPLIT)
        assign(parts, &parts->high[step->index], step->at);
    else if (step->index >= 0)
        assign(parts, &parts->upper[step->index], rb_min(parts->upper[step->index], step->at));
    else
        add_row(parts, step->vector, -INFINITY, step->at);
}

void rb_drop_part(rb_parts *parts)
{
    if (!--parts->open)
        return;
    const waiting_part *next = &parts->waiting[parts->open];
    const rb_step *step = &next->step;
    for (; parts->changes > next->changes; parts->changes--)
        *parts->trail[parts->changes - 1].place = parts->trail[parts->changes - 1].before;
    parts->added_count = next->added_count;
    parts->lemma = next->lemma;
    if (step->kind == ROBUSTD_CUT)
        add_row(parts, step->vector, step->at, INFINITY);
    else if (step->kind == ROBUSTD_SPLIT)
        assign(parts, &parts->low[step->index], step->at);
    else if (step->index >= 0)
        assign(parts, &parts->lower[step->index], rb_max(parts->lower[step->index], step->at + 1));
    else
        add_row(parts, step->vector, step->at + 1, INFINITY);
}

static const char *branch_fault(const rb_parts *parts, const rb_step *step)
{
    int variable = step->index;
    const rb_sparse v = variable < 0 ? step->vector : (rb_sparse){1, &variable, (double[]){1}};
    if (step->at != floor(step->at) || fabs(step->at) > LARGEST_WHOLE)
        return "a branch must be at a whole number, of at most 2^52";
    for (int e = 0; e < v.count; e++) {
        if (!parts->problem->model.integer[v.index[e]])
            return rb_format(parts->pool, "it branches on variable %d, which is not an integer", v.index[e]);
        if (v.value[e] != floor(v.value[e]))
            return rb_format(parts->pool, "a branch's vector must be whole, and has %.17g", v.value[e]);
    }
    return NULL;
}

static const char *split_fault(const rb_parts *parts, const rb_step *step)
{
    const int i = step->index;
    if (i < 0 || i >= parts->parameters)
        return rb_format(parts->pool, "there is no parameter %d; the set has %d", i, parts->parameters);
    if (!(step->at > parts->low[i] && step->at < parts->high[i]))
        return rb_format(parts->pool,
                         "it splits at %.17g, which is not inside the box: that is from %g to %g", step->at,
                         parts->low[i], parts->high[i]);
    return NULL;
}

static bool has_finite_target(const rb_parts *parts)
{
    return parts->lemma.kind == ROBUSTD_CUT || isfinite(parts->bound);
}

/* The target less the constant. */
static rb_real needed(rb_parts *parts, const rb_bounding *found)
{
    const bool is_lemma = parts->lemma.kind == ROBUSTD_CUT;
    rb_real rest = rb_real_of(parts->arithmetic, is_lemma ? parts->lemma.at : parts->bound);
    if (!is_lemma) {
        rb_real_add(parts->arithmetic, &rest, -rb_sense(parts->problem) * parts->problem->offset);
        rb_real_add_multiple(parts->arithmetic, &rest, -1, found->constant);
    }
    return rest;
}

static bool reaches_target(rb_parts *parts, const rb_step *step, const rb_bounding *found)
{
    rb_arithmetic *a = parts->arithmetic;
    if (found->infinity)
        return found->infinity > 0;
    if (step->is_empty)
        return rb_real_sign(a, found->least) > 0;
    if (!has_finite_target(parts))
        return false;
    rb_real room = needed(parts, found);
    rb_real_add_multiple(a, &room, -1, found->least);
    if (rb_real_sign(a, room) <= 0)
        return true;
    if (!rb_has_integer_costs(parts, step))
        return false;
    /* ⌈L⌉ reaches t just when L > ⌈t⌉ - 1. */
    room = rb_real_ceiling(a, needed(parts, found));
    rb_real_add(a, &room, -1);
    rb_real_add_multiple(a, &room, -1, found->least);
    return rb_real_sign(a, room) < 0;
}

static const char *close_fault(rb_parts *parts, const rb_step *step, const rb_bounding *found)
{
    if (reaches_target(parts, step, found))
        return NULL;
    if (found->infinity)
        return "it proves no bound: a reduced cost points where its variable has no bound";
    const double least = rb_real_roughly(found->least), constant = rb_real_roughly(found->constant);
    if (step->is_empty)
        return rb_format(parts->pool, "the part is not shown empty: its bound is %.17g, not above 0", least);
    return rb_format(parts->pool, "its bound of %.17g falls short of the target of %.17g", least + constant,
                     has_finite_target(parts) ? rb_real_roughly(needed(parts, found)) + constant : INFINITY);
}

static void fix_variable(rb_parts *parts, int j, rb_real room)
{
    rb_arithmetic *a = parts->arithmetic;
    const rb_real r = parts->reduced[j];
    const double range = rb_min(parts->upper[j] - parts->lower[j], LARGEST_WHOLE);
    /* Most can cross their whole range, whatever the sign of a tiny r. */
    if (!r.exact && room.value - 2 * room.error > 1.001 * range * (fabs(r.value) + 2 * r.error))
        return;
    const int sign = rb_real_sign(a, r);
    if (!sign)
        return;
    rb_real size = rb_real_of(a, 0), beyond = rb_real_of(a, 0);
    rb_real_add_multiple(a, &size, sign, r);
    rb_real_add_multiple(a, &beyond, 1, room);
    rb_real_add_multiple(a, &beyond, -1, size);
    const double steps = rb_real_sign(a, beyond) <= 0
                             ? 0
                             : rb_real_roughly(rb_real_ceiling(a, rb_real_quotient(a, room, size))) - 1;
    const double used = sign > 0 ? parts->lower[j] : parts->upper[j];
    if (!a->in_doubt && steps < range && fabs(used) <= LARGEST_WHOLE)
        assign(parts, sign > 0 ? &parts->upper[j] : &parts->lower[j], used + sign * steps);
}

static void fix(rb_parts *parts, const rb_bounding *found)
{
    if (found->infinity || !has_finite_target(parts))
        return;
    rb_real room = needed(parts, found);
    rb_real_add_multiple(parts->arithmetic, &room, -1, found->least);
    /* What was fixed before a doubt arose is right, and leaves L as it is. */
    for (int j = 0; j < parts->problem->variables && !parts->arithmetic->in_doubt; j++)
        if (parts->problem->model.integer[j] && parts->lower[j] < parts->upper[j])
            fix_variable(parts, j, room);
}

static const char *take_bounding(rb_parts *parts, const rb_step *step)
{
    if (step->kind == ROBUSTD_FIX && !parts->problem->type->has_rows)
        return "a problem without rows has no reduced costs to fix by";
    for (bool is_exact = false;; is_exact = true) {
        rb_calculate(parts->arithmetic, is_exact);
        const rb_bounding found = rb_bound_part(parts, step);
        const char *fault = found.fault;
        if (!fault && step->kind == ROBUSTD_FIX)
            fix(parts, &found);
        else if (!fault)
            fault = close_fault(parts, step, &found);
        if (!parts->arithmetic->in_doubt)
            return fault;
    }
}

static void add_subtour(rb_parts *parts, rb_sparse nodes)
{
    add_row(parts, rb_links_inside(parts->pool, parts->problem, nodes), -INFINITY, nodes.count - 1);
    parts->arithmetic->work +=
        (double)nodes.count * parts->problem->variables / rb_graph_of(parts->problem)->nodes;
}

const char *rb_take_step(rb_parts *parts, const rb_step *step)
{
    const bool is_bounding = step->kind == ROBUSTD_CLOSE || step->kind == ROBUSTD_FIX;
    const char *fault = !parts->open                    ? "no part is left for it to act on"
                        : is_bounding                   ? take_bounding(parts, step)
                        : step->kind == ROBUSTD_BRANCH  ? branch_fault(parts, step)
                        : step->kind == ROBUSTD_SPLIT   ? split_fault(parts, step)
                        : step->kind == ROBUSTD_SUBTOUR ? rb_subtour_fault(parts->problem, step->vector)
                                                        : NULL;
    if (!fault && step->kind == ROBUSTD_CLOSE)
        rb_drop_part(parts);
    else if (!fault && step->kind == ROBUSTD_SUBTOUR)
        add_subtour(parts, step->vector);
    else if (!fault && !is_bounding)
        open_copy(parts, step);
    return fault;
}

const char *rb_proof_fault(rb_pool *pool, const rb_problem *problem, const rb_set *set, const rb_proof *proof,
                           double *work)
{
    if (!rb_can_be_checked(problem))
        return "a problem with your own oracle has no model to check it against";
    if (rb_has_unlisted_edges(problem))
        return "its steps cannot speak of a tour's unlisted edges";
    rb_parts *parts = rb_first_part(pool, problem, set, proof->bound);
    for (int k = 0; k < proof->count; k++) {
        if (*work + parts->arithmetic->work > RB_MOST_PROOF_WORK)
            return rb_format(pool, "at step %d of %d it has taken the %.0g operations that a check may take",
                             k, proof->count, RB_MOST_PROOF_WORK);
        const char *fault = rb_take_step(parts, &proof->steps[k]);
        if (fault)
            return rb_format(pool, "step %d: %s", k, fault);
    }
    *work += parts->arithmetic->work;
    return parts->open
               ? rb_format(pool, "it ends with %d part%s still open", parts->open, parts->open > 1 ? "s" : "")
               : NULL;
}
