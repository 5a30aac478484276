/* A piece is covered by an affine rule, or else it branches. Rules come from two sources.
 *
 * The first is cheap: best responses to a few *probes*, each of which moves one parameter from the piece's
 * start. If every parameter goes only one way, and each probe spends the whole budget, the probes span a
 * simplex that holds the piece. The rule through them then holds all over it. Otherwise the probes go to both
 * ends of each parameter's range, and the rule that adds up their chords must be checked.
 *
 * The second is the affine counterpart of the piece. It is tried once branching has cost as much as it would.
 */
#include "recourse/policy_tree.h"

#include "base/random.h"
#include "recourse/affine_counterpart.h"
#include "verify/policy.h"

#include <string.h>

/* A policy with more numbers than this takes longer to write and to check than it is worth. */
static const double MOST_NUMBERS = 1.5e6;
static const double FIRST_PATIENCE = 1e6;
/* A counterpart with more slopes than this gets only those that the probes suggest. */
enum { MOST_FULL_SLOPES = 2000 };
/* Once a case beyond the target is met, a few more are worth a little more work. */
enum { MOST_BEYOND = 20 };

double rb_climb(rb_second_stage *stage, const rb_piece *whole, double *moves, bool are_in_set)
{
    enum { MOST_STEPS = 20 };
    const int size = stage->staged->parameters->count;
    double *gradient = RB_NEW(stage->pool, double, 2L * size), *next = gradient + size;
    double cost = rb_respond_linearly(stage, moves);
    for (int step = 0, refuted = 0; step < MOST_STEPS && cost > -INFINITY && refuted < 2; step++) {
        rb_gradient_of_bound(stage, gradient);
        rb_find_worst_moves(stage->planner, whole, gradient, next);
        rb_sum gain = {0};
        for (int k = 0; k < size; k++)
            rb_add_term(&gain, gradient[k], next[k] - moves[k]);
        if (are_in_set && !(gain.sum > 1e-9 * gain.size + (isinf(cost) ? 0 : 1e-12 * fabs(cost))))
            break;
        refuted += are_in_set && isinf(cost);
        are_in_set = true;
        memcpy(moves, next, (size_t)size * sizeof(double));
        cost = rb_respond_linearly(stage, moves);
    }
    rb_free(stage->pool, gradient);
    return are_in_set ? cost : NAN;
}

typedef struct {
    double cost;
    rb_sparse response;
} probe;

typedef struct {
    double scale; /* each goes this many times its parameter's `up` or `down`; 0 if there are none yet */
    probe center, *ends; /* two for each parameter: down, and up */
} probe_set;

typedef struct {
    rb_pool *pool;
    rb_planner *planner;
    const rb_parameters *parameters;
    rb_staged_model held; /* with the first stage's bounds closed */
    rb_tree_request request;
    rb_tree_outcome outcome;
    rb_limits limits;
    rb_second_stage *stage;
    rb_rule_checker *checker;
    rb_piece whole;
    double *low, *high; /* the piece's bounds */
    double *moves, *gradient, *dense;
    int depth, fractions; /* on the way to the piece: branchings, and parameters at a fractional corner */
    double numbers, patience, last_work;
    bool has_given_up;
    rb_random random;
} builder;

static const rb_policy COVERED = {RB_RULE};

static bool must_stop(builder *b)
{
    return b->has_given_up |= b->outcome.beyond.lines >= MOST_BEYOND || b->limits.work > b->last_work ||
                              b->numbers > MOST_NUMBERS || rb_time_is_up(&b->limits);
}

/* For moves within the set. False if they cost more than the target. */
static bool note_case(builder *b, double cost)
{
    const int size = b->parameters->count;
    b->has_given_up |= isnan(cost) || cost == -INFINITY;
    if (cost > b->outcome.worst) {
        b->outcome.worst = cost;
        memcpy(b->outcome.worst_moves, b->moves, (size_t)size * sizeof(double));
    }
    if (cost <= b->request.target && cost < INFINITY)
        return !b->has_given_up;
    if (!isnan(cost))
        rb_matrix_add_line(b->pool, &b->outcome.beyond, rb_sparse_of(b->pool, b->moves, size));
    b->last_work = rb_min(b->last_work, 1.5 * b->limits.work + FIRST_PATIENCE);
    return false;
}

/* A probe outside the set may cost more than the target. Its multipliers then point to a case that may too.
 */
static bool follow_multipliers(builder *b)
{
    const rb_second_stage *stage = b->stage;
    rb_gradient_of_bound(stage, b->gradient);
    double reached = stage->bound + rb_greatest_gain(b->pool, b->parameters, &b->whole, b->gradient, NULL);
    for (int k = 0; k < b->parameters->count; k++)
        reached -= b->gradient[k] * b->moves[k];
    return reached <= (isinf(stage->cost) ? 1e-7 : b->request.target) ||
           note_case(b, rb_climb(b->stage, &b->whole, b->moves, false));
}

static bool take_probe(builder *b, rb_pool *pool, const rb_piece *piece, int k, double move, bool is_inside,
                       probe *out)
{
    memcpy(b->moves, piece->start, (size_t)b->parameters->count * sizeof(double));
    b->moves[k] += move;
    out->cost = rb_respond_linearly(b->stage, b->moves);
    b->limits.work += 2000;
    if (isfinite(out->cost))
        out->response = rb_stage_of_point(pool, &b->held, b->stage->x, true);
    if (is_inside || isnan(out->cost) || out->cost == -INFINITY)
        return note_case(b, out->cost);
    return (out->cost <= b->request.target && isfinite(out->cost)) || follow_multipliers(b);
}

static bool take_probes(builder *b, rb_pool *pool, const rb_piece *piece, rb_indices free, double scale,
                        probe_set *probes)
{
    const rb_parameter_set *set = &b->parameters->set;
    *probes = (probe_set){scale, .ends = RB_NEW(pool, probe, 2L * b->parameters->count)};
    if (!take_probe(b, pool, piece, 0, 0, true, &probes->center))
        return false;
    for (int e = 0; e < 2 * free.count; e++) {
        const int k = free.index[e / 2];
        const double move = scale * (e % 2 ? set->up[k] : -set->down[k]);
        probes->ends[2 * k + e % 2] = probes->center;
        if (move != 0 && !take_probe(b, pool, piece, k, move, scale <= 1, &probes->ends[2 * k + e % 2]))
            return false;
    }
    return true;
}

/* The weights of a parameter's two probes in its chord's value at the start, and the chord's length. */
typedef struct {
    double weights[2], length;
} chord;

static chord chord_of(const builder *b, const probe_set *probes, int k)
{
    const double up = b->parameters->set.up[k], down = b->parameters->set.down[k];
    return (chord){{up / (up + down), down / (up + down)}, probes->scale * (up + down)};
}

/* How far the chord of a parameter's costs lies above the cost at the start. */
static double sag_of(const builder *b, const probe_set *probes, int k)
{
    const chord line = chord_of(b, probes, k);
    const probe *ends = &probes->ends[2 * k];
    return isinf(ends[0].cost + ends[1].cost)
               ? INFINITY
               : line.weights[0] * ends[0].cost + line.weights[1] * ends[1].cost - probes->center.cost;
}

static double cost_of_chords(builder *b, const rb_piece *piece, rb_indices free, const probe_set *probes)
{
    double cost = probes->center.cost;
    memset(b->gradient, 0, (size_t)b->parameters->count * sizeof(double));
    for (int e = 0; e < free.count; e++) {
        const int k = free.index[e];
        if (isinf(cost += sag_of(b, probes, k)))
            return cost;
        b->gradient[k] =
            (probes->ends[2 * k + 1].cost - probes->ends[2 * k].cost) / chord_of(b, probes, k).length;
    }
    return cost + rb_greatest_gain(b->pool, b->parameters, piece, b->gradient, NULL);
}

/* Adds to the open line the entries of `dense` that are more than the rounding of these responses, and clears
 * it. */
static void gather_difference(builder *b, rb_pool *pool, const probe *ends, double length, rb_matrix *slopes)
{
    rb_add_scaled(b->dense, 1, ends[1].response);
    rb_add_scaled(b->dense, -1, ends[0].response);
    for (int end = 0; end < 2; end++)
        for (int e = 0; e < ends[end].response.count; e++) {
            const int j = ends[end].response.index[e];
            if (fabs(b->dense[j]) > 1e-12 * (1 + fabs(ends[end].response.value[e])))
                rb_matrix_add(pool, slopes, j, b->dense[j] / length);
            b->dense[j] = 0;
        }
}

static rb_rule rule_of_chords(builder *b, rb_pool *pool, rb_indices free, const probe_set *probes)
{
    rb_rule rule = {0};
    double *constant = rb_dense_of(b->pool, probes->center.response, b->held.model.columns);
    for (int e = 0; e < free.count; e++) {
        const int k = free.index[e], entries = rule.slopes.entries;
        const chord line = chord_of(b, probes, k);
        const probe *ends = &probes->ends[2 * k];
        if (line.weights[0] > 0 && line.weights[1] > 0) {
            rb_add_scaled(constant, -1, probes->center.response);
            for (int end = 0; end < 2; end++)
                rb_add_scaled(constant, line.weights[end], ends[end].response);
        }
        gather_difference(b, pool, ends, line.length, &rule.slopes);
        if (rule.slopes.entries > entries) {
            rb_add_index(pool, &rule.parameters, k);
            rb_matrix_end_line(pool, &rule.slopes);
        }
    }
    rule.constant = rb_stage_of_point(pool, &b->held, constant, true);
    rb_free(b->pool, constant);
    return rule;
}

static const rb_policy *new_leaf(builder *b, rb_rule rule, double cost)
{
    b->outcome.ceiling = rb_max(b->outcome.ceiling, cost);
    if (!b->request.pool)
        return &COVERED;
    b->numbers += rule.constant.count + rule.slopes.entries + rule.parameters.count +
                  0.01 * (b->held.model.by_row.entries + b->held.model.columns);
    return RB_COPY(b->request.pool, (&(rb_policy){RB_RULE, rule}), 1);
}

/* Gives the form that the rule can break over the piece, or -1. */
static int broken_form(builder *b, const rb_rule *rule)
{
    rb_rule_checker *checker = b->checker;
    for (int k = 0; k < b->parameters->count; k++) {
        checker->low[k] = (rb_exact_move){b->low[k], 1};
        checker->high[k] = (rb_exact_move){b->high[k], 1};
    }
    checker->verdict = (rb_policy_verdict){NULL, -1, INFINITY};
    checker->arithmetic->work = 0;
    rb_check_rule(checker, rule, NULL);
    b->limits.work += checker->arithmetic->work;
    return checker->verdict.broken_form;
}

/* Each adaptive variable follows the parameters whose probes changed it, or that move one of its rows. */
static rb_indices *sight_by_probes(builder *b, rb_pool *pool, rb_indices free, const probe_set *probes)
{
    const rb_staged_model *held = &b->held;
    rb_matrix changed = {0};
    rb_indices *rows_of = RB_NEW(pool, rb_indices, b->parameters->count);
    for (int r = 0; r < b->stage->rows.count; r++) {
        const rb_form form = rb_form_of(held, b->stage->rows.index[r]);
        for (const rb_effect *each = form.effects; each != form.end; each++)
            rb_add_index(pool, &rows_of[each->parameter], b->stage->rows.index[r]);
    }
    for (int e = 0; e < free.count; e++) {
        const int k = free.index[e];
        for (int end = 0; end < 2; end++)
            if (isfinite(probes->ends[2 * k + end].cost))
                gather_difference(b, pool, (probe[]){probes->center, probes->ends[2 * k + end]}, 1, &changed);
        for (int r = 0; r < rows_of[k].count; r++)
            rb_matrix_add_scaled(pool, &changed, 1, rb_line(&held->model.by_row, rows_of[k].index[r]));
        rb_matrix_end_line(pool, &changed);
    }
    rb_indices *sees = RB_NEW(pool, rb_indices, held->model.columns);
    for (int e = 0; e < free.count; e++)
        for (int at = changed.start[e]; at < changed.start[e + 1]; at++) {
            rb_indices *seen = &sees[changed.index[at]];
            if (!seen->count || seen->index[seen->count - 1] != free.index[e])
                rb_add_index(pool, seen, free.index[e]);
        }
    return sees;
}

/* Solves the counterpart, within the work that the limits allow. Fills in the leaf if its rule is good
 * enough. */
static rb_lp_status solve_counterpart(builder *b, rb_pool *pool, rb_counterpart_request request,
                                      const rb_policy **leaf)
{
    rb_affine_counterpart counterpart = rb_affine_counterpart_of(pool, request);
    rb_subproblem *subproblem = &counterpart.subproblem;
    const int columns = subproblem->model.columns;
    /* A piece that the constraints leave empty would cost as little as one likes. */
    const double known = isfinite(b->outcome.worst) ? b->outcome.worst : b->request.target;
    if (b->parameters->set.constraints.lines && isfinite(known))
        rb_model_add_row(pool, &subproblem->model, rb_sparse_of(pool, subproblem->costs, columns),
                         known - fabs(known) - 1 - subproblem->offset, INFINITY);
    b->limits.work += 100.0 * subproblem->model.by_row.entries;
    b->planner->solves++;
    rb_lp *lp = rb_lp_create(pool, &b->limits, &subproblem->model, 0);
    lp->costs = subproblem->costs;
    const rb_lp_status status = rb_lp_solve(lp, b->request.target - subproblem->offset, RB_ANY_PIVOTS);
    const double cost = (double)rb_cost_of_solution(subproblem, lp->x).sum;
    if (status == RB_LP_OPTIMAL && cost <= b->request.target) {
        const rb_rule rule =
            rb_rule_of_solution(b->request.pool ? b->request.pool : pool, &counterpart, lp->x);
        *leaf = broken_form(b, &rule) < 0 ? new_leaf(b, rule, cost) : NULL;
    }
    return status;
}

/* NULL if no rule that is good enough was found within the work. `probes` may be NULL. */
static const rb_policy *cover_by_counterpart(builder *b, const rb_piece *piece, rb_indices free,
                                             const probe_set *probes, double work)
{
    rb_pool *scratch = rb_pool_open(b->pool);
    const double before = b->limits.work;
    rb_staged_model staged = b->held;
    if (probes && (double)free.count * staged.adaptive.count > MOST_FULL_SLOPES)
        staged.sees = sight_by_probes(b, scratch, free, probes);
    const rb_policy *leaf = NULL;
    rb_counterpart_request request = {&staged, piece, 0, .is_linear = true};
    b->limits.work_limit = before + work;
    /* Without probes there is no other way to cover a case whose rows the first stage just misses. */
    if (solve_counterpart(b, scratch, request, &leaf) == RB_LP_INFEASIBLE && !probes) {
        request.margin = RB_LEEWAY;
        solve_counterpart(b, scratch, request, &leaf);
    }
    b->limits.work_limit = 0;
    b->patience =
        rb_max(0.7 * b->patience + (leaf ? 0.15 : 1) * (b->limits.work - before), FIRST_PATIENCE / 10);
    rb_pool_close(scratch);
    return leaf;
}

/* The parameter that keeps the rule of the probes from covering the piece; or -1, with the leaf, if none
 * does. */
static int cover_by_probes(builder *b, rb_pool *scratch, const rb_piece *piece, rb_indices free,
                           const probe_set *probes, bool is_one_sided, const rb_policy **leaf)
{
    const double cost = cost_of_chords(b, piece, free, probes), *blame = NULL;
    if (cost <= b->request.target && isfinite(cost)) {
        const rb_rule rule = is_one_sided ? (rb_rule){0} : rule_of_chords(b, scratch, free, probes);
        const int broken = is_one_sided ? -1 : broken_form(b, &rule);
        if (broken < 0) {
            *leaf =
                new_leaf(b, b->request.pool ? rule_of_chords(b, b->request.pool, free, probes) : rule, cost);
            return -1;
        }
        blame = rb_gradient_under(scratch, &b->held, b->checker->now, &rule, broken);
    }
    int chosen = free.index[0];
    double highest = -INFINITY;
    for (int e = 0; e < free.count; e++) {
        const int k = free.index[e];
        const double range = b->high[k] - b->low[k],
                     dearer = rb_max(probes->ends[2 * k].cost, probes->ends[2 * k + 1].cost),
                     score = blame           ? fabs(blame[k]) * range
                             : isinf(dearer) ? RB_LARGEST_NUMBER * range
                             : is_one_sided  ? dearer
                                             : sag_of(b, probes, k);
        chosen = score > highest ? k : chosen;
        highest = rb_max(highest, score);
    }
    return chosen;
}

static const rb_policy *cover(builder *b, const probe_set *inherited, double since);

static rb_policy *new_branching(builder *b, rb_pool *scratch, rb_policy node)
{
    rb_pool *pool = b->request.pool ? b->request.pool : scratch;
    b->has_given_up |= b->depth >= (b->request.pool ? RB_POLICY_DEPTH - 1 : 10 * RB_POLICY_DEPTH);
    node.children = RB_NEW(pool, const rb_policy *, node.count);
    return RB_COPY(pool, &node, 1);
}

static const rb_policy *cover_part(builder *b, int k, double low, double high, const probe_set *probes,
                                   double since)
{
    const double old_low = b->low[k], old_high = b->high[k];
    b->low[k] = low;
    b->high[k] = high;
    b->depth++;
    const rb_policy *child = cover(b, probes, since);
    b->depth--;
    b->low[k] = old_low;
    b->high[k] = old_high;
    return child;
}

/* The corner at 0 comes last. It has the same start and budget, so it keeps the probes, and the work so far
 * counts towards trying its counterpart. No vertex has two parameters at fractional corners. */
static const rb_policy *branch_on_corners(builder *b, rb_pool *scratch, int k, const probe_set *probes,
                                          double since)
{
    rb_exact_move corners[RB_MOST_CORNERS];
    const int count = rb_corners_of(&b->parameters->set, k, corners);
    rb_policy *node = new_branching(b, scratch, (rb_policy){RB_CORNERS, .parameter = k, .count = count});
    for (int pass = 0; pass < 3; pass++)
        for (int c = 0; c < count; c++) {
            const double move = corners[c].share * corners[c].unit;
            const bool is_fraction = move != 0 && fabs(corners[c].share) < 1,
                       is_last = move == 0 || (count == 2 && c);
            if (pass != (move == 0 ? 2 : is_fraction) || (is_fraction && b->fractions && !b->request.pool))
                continue;
            b->fractions += is_fraction;
            node->children[c] =
                cover_part(b, k, move, move, move == 0 ? probes : NULL, is_last ? since : b->limits.work);
            b->fractions -= is_fraction;
        }
    return b->request.pool ? node : &COVERED;
}

/* Climbs from the piece's furthest point along the gradient, and from that against it. False if either leads
 * beyond the target. */
static bool climb_both_ways(builder *b, const rb_piece *piece)
{
    for (int way = 0; way < 2; way++) {
        for (int k = 0; k < b->parameters->count; k++)
            b->gradient[k] = -b->gradient[k];
        if (rb_find_worst_moves(b->planner, piece, b->gradient, b->moves) &&
            !note_case(b, rb_climb(b->stage, piece, b->moves, true)))
            return false;
    }
    return true;
}

/* A case without a response may need several parameters at once, and no cost leads a climb there. So the
 * whole set is tried where it strains each row most, and each piece at two opposite corners. */
static bool holds_where_tried(builder *b, const rb_piece *piece, int widest)
{
    const int size = b->parameters->count;
    for (int r = 0; !b->depth && r < b->stage->rows.count && !must_stop(b); r++) {
        memset(b->gradient, 0, (size_t)size * sizeof(double));
        rb_add_gradient(rb_form_of(&b->held, b->stage->rows.index[r]), b->stage->now, 1, b->gradient);
        if (rb_largest_of(b->gradient, size) > 0 && !climb_both_ways(b, piece))
            return false;
    }
    for (int k = 0; k < size; k++)
        b->gradient[k] = (k == widest ? 1 : 0.1 * (rb_uniform(&b->random) - 0.5)) /
                         (rb_can_move(piece, k) ? piece->rise[k] + piece->fall[k] : INFINITY);
    return climb_both_ways(b, piece);
}

/* Corners say nothing of a set with constraints, so there a piece is halved until a rule covers it. */
static const rb_policy *cover_with_constraints(builder *b, rb_pool *scratch, const rb_piece *piece,
                                               rb_indices free)
{
    const rb_parameter_set *set = &b->parameters->set;
    const rb_policy *leaf = cover_by_counterpart(b, piece, free, NULL, INFINITY);
    int widest = -1;
    double width = 1e-7;
    for (int e = 0; !leaf && e < free.count; e++) {
        const int k = free.index[e];
        const double share = (piece->rise[k] + piece->fall[k]) / (set->up[k] + set->down[k]);
        widest = share > width ? k : widest;
        width = rb_max(width, share);
    }
    if (widest >= 0 && !holds_where_tried(b, piece, widest))
        return NULL;
    b->has_given_up |= !leaf && widest < 0;
    if (widest < 0)
        return leaf;
    const double at = piece->start[widest] + (piece->rise[widest] - piece->fall[widest]) / 2;
    rb_policy *node = new_branching(b, scratch, (rb_policy){RB_SPLIT, .parameter = widest, at, 2});
    node->children[0] = cover_part(b, widest, b->low[widest], at, NULL, 0);
    node->children[1] = cover_part(b, widest, at, b->high[widest], NULL, 0);
    return b->request.pool ? node : &COVERED;
}

static const rb_policy *cover_with_corners(builder *b, rb_pool *scratch, const rb_piece *piece,
                                           rb_indices free, const probe_set *inherited, double since)
{
    bool is_one_sided = true;
    for (int e = 0; e < free.count; e++)
        is_one_sided &= piece->rise[free.index[e]] == 0 || piece->fall[free.index[e]] == 0;
    const double scale = rb_min(rb_max(piece->budget, 0), is_one_sided ? free.count : 1);
    probe_set probes = inherited ? *inherited : (probe_set){0};
    if (!(inherited && (probes.scale == scale || !free.count)) &&
        !take_probes(b, scratch, piece, free, scale, &probes))
        return NULL;
    const rb_policy *leaf = NULL;
    const int k = cover_by_probes(b, scratch, piece, free, &probes, is_one_sided, &leaf);
    const double spent = b->limits.work - since;
    if (k >= 0 && free.count > 1 && (spent > b->patience || (!b->depth && piece->budget >= free.count))) {
        leaf = cover_by_counterpart(b, piece, free, &probes, 3 * rb_max(spent, b->patience));
        since = b->limits.work;
    }
    return leaf ? leaf : branch_on_corners(b, scratch, k, &probes, since);
}

/* NULL for an empty piece, and wherever the tree is given up or has met a case beyond the target. */
static const rb_policy *cover(builder *b, const probe_set *inherited, double since)
{
    if (must_stop(b))
        return NULL;
    rb_pool *scratch = rb_pool_open(b->pool);
    const rb_piece piece = rb_piece_within(scratch, b->parameters, b->low, b->high);
    rb_indices free = {0, RB_NEW(scratch, int, b->parameters->count)};
    for (int k = 0; k < b->parameters->count; k++)
        if (rb_can_move(&piece, k))
            free.index[free.count++] = k;
    const rb_policy *node = piece.budget < -1e-9 ? NULL
                            : b->parameters->set.constraints.lines
                                ? cover_with_constraints(b, scratch, &piece, free)
                                : cover_with_corners(b, scratch, &piece, free, inherited, since);
    rb_pool_close(scratch);
    return node;
}

rb_tree_outcome rb_build_policy_tree(rb_pool *pool, rb_planner *planner, rb_tree_request request)
{
    const rb_staged_model *staged = planner->staged;
    const rb_parameters *parameters = staged->parameters;
    const int size = parameters->count, n = staged->model.columns;
    builder b = {pool,
                 planner,
                 parameters,
                 *staged,
                 request,
                 {.ceiling = -INFINITY, -INFINITY, RB_NEW(pool, double, size)},
                 planner->limits,
                 .checker =
                     rb_new_rule_checker(pool, staged, rb_stage_of_point(pool, staged, request.x, false)),
                 rb_whole_set(pool, parameters),
                 RB_NEW(pool, double, size),
                 RB_COPY(pool, parameters->set.up, size),
                 RB_NEW(pool, double, size),
                 RB_NEW(pool, double, size),
                 RB_NEW(pool, double, n),
                 .patience = FIRST_PATIENCE,
                 request.work > 0 ? request.work : INFINITY};
    b.limits.deadline = rb_min(request.deadline, b.limits.deadline);
    b.limits.work = 0;
    b.held.model = rb_with_own_bounds(pool, &staged->model);
    for (int j = 0; j < n; j++)
        if (!staged->is_adaptive[j])
            b.held.model.lower[j] = b.held.model.upper[j] = request.x[j];
    for (int k = 0; k < size; k++)
        b.low[k] = -parameters->set.down[k];
    b.stage = rb_new_second_stage(pool, planner, &b.limits);
    rb_hold_first_stage(b.stage, request.x);
    if (note_case(&b, rb_respond_linearly(b.stage, b.moves)))
        b.outcome.policy = cover(&b, NULL, 0);
    b.outcome.is_complete = !b.has_given_up && !b.outcome.beyond.lines;
    planner->limits.used |= b.limits.used;
    rb_time_is_up(&planner->limits);
    return b.outcome;
}
