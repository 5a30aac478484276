/* Rounds of the search's mixed-integer roundings. Each is a split cut, which one branch on a vector proves.
 * Only those that are tight at the end are written, with those that they rest on. */
#include "engines/mip/combination.h"
#include "methods/prover/program.h"

#include <string.h>

/* A round must close the first share of what the bound lacks, and all together the second, or the slower
 * pivots and longer boundings cost more than they save. Set on the grid and on model.*. */
static const double WORTH_A_ROUND = 0.03, WORTH_KEEPING = 0.15;
enum { MOST_ROUNDS = 40 };

/* Its vectors are over the program's columns. A row that is a cut has the number first_cut + its own. */
typedef struct {
    rb_sparse entries;
    double lower;
    rb_cut_reason reason;
    bool is_needed;
    int row; /* in the part, once it is written; else -1 */
} cut;

typedef struct {
    rb_pool *pool;
    rb_program *g;
    int first_cut;
    cut *cuts;
    int count;
    rb_accumulator reduced; /* per variable */
    double *sizes;          /* of the terms of those */
    double *entries;        /* of the cut being written, per variable */
} cutting;

static rb_sparse in_origins(const cutting *c, rb_sparse multipliers)
{
    multipliers = rb_sparse_copy(c->pool, multipliers);
    for (int e = 0; e < multipliers.count; e++)
        multipliers.index[e] = c->g->origins[multipliers.index[e]].row;
    return multipliers;
}

/* Gives how many it added. */
static int add_round(cutting *c, rb_search *search)
{
    rb_program *g = c->g;
    const int rows = g->lp->model.by_row.lines;
    rb_cut_round round = {.search = search, .pool = rb_pool_open(c->pool)};
    bool *is_barred = RB_NEW(round.pool, bool, rows);
    for (int i = 0; i < rows; i++)
        is_barred[i] = g->origins[i].row < 0;
    round.is_barred = is_barred;
    rb_combination combination = rb_combination_create(&round);
    rb_separate_roundings(&combination);
    const int added = rb_add_best_cuts(&round);
    for (int k = 0; k < added; k++) {
        const int chosen = round.chosen[k];
        rb_cut_reason reason = round.reasons[chosen];
        reason.split = rb_sparse_copy(c->pool, reason.split);
        reason.below = in_origins(c, reason.below);
        reason.above = in_origins(c, reason.above);
        g->origins[rows + k] = (rb_origin){c->first_cut + c->count};
        RB_RESERVE(c->pool, c->cuts, c->count);
        c->cuts[c->count++] =
            (cut){rb_sparse_copy(c->pool, rb_line(&round.rows, chosen)), round.lower[chosen], reason, .row = -1};
    }
    rb_pool_close(round.pool);
    return added;
}

/* The rows to start sums from: the part's own, with the adversary's left empty. */
static rb_model rows_to_sum(const cutting *c)
{
    const rb_model *model = &c->g->lp->model;
    rb_model own = {.columns = model->columns};
    for (int i = 0; i < c->g->first_reply; i++)
        rb_matrix_add_line(c->pool, &own.by_row, c->g->origins[i].row < 0 ? (rb_sparse){0} : rb_line(&model->by_row, i));
    rb_model_finish(c->pool, &own);
    own.integer = model->integer;
    return own;
}

/* True if the cuts are worth having. */
static bool cut_in_rounds(cutting *c)
{
    rb_program *g = c->g;
    rb_lp *lp = g->lp;
    const rb_model own = rows_to_sum(c);
    rb_search search = {.clock = lp->clock,
                        .model = &own,
                        .lp = lp,
                        .domain = {.lower = lp->model.lower, .upper = lp->model.upper},
                        .row = rb_sparse_new(c->pool, lp->model.columns)};
    rb_solve_program(g, RB_ANY_PIVOTS, true);
    const double first = g->bound, lacking = isinf(g->level) ? 0.1 * fabs(first) : g->level - first;
    for (int rounds = 0, poor = 0; rounds < MOST_ROUNDS && poor < (rounds == 1 ? 1 : TUNE("POOR", 2)); rounds++) {
        const double before = g->bound;
        if (g->status != RB_LP_OPTIMAL || !rb_has_fractional_point(g) || !rb_may_go_on(g->p) || !add_round(c, &search))
            break;
        rb_solve_program(g, RB_ANY_PIVOTS, true);
        if (g->status == RB_LP_OPTIMAL)
            rb_drop_slack_rows(g, g->first_reply);
        poor = g->bound - before > TUNE("WAR", WORTH_A_ROUND) * rb_min(lacking, g->level - before) ? 0 : poor + 1;
    }
    return g->bound - first > TUNE("WK", WORTH_KEEPING) * lacking;
}

static void mark_needed(cutting *c, rb_sparse multipliers)
{
    for (int e = 0; e < multipliers.count; e++)
        if (multipliers.index[e] >= c->first_cut)
            c->cuts[multipliers.index[e] - c->first_cut].is_needed = true;
}

static rb_sparse over_variables(const cutting *c, rb_pool *pool, rb_sparse vector)
{
    vector = rb_sparse_copy(pool, vector);
    for (int e = 0; e < vector.count; e++)
        vector.index[e] = c->g->variables[vector.index[e]];
    return vector;
}

/* Those of rows that are written and allow their sign, with room for the branch's own. */
static rb_sparse in_part(const cutting *c, rb_pool *pool, rb_sparse multipliers)
{
    rb_sparse kept = rb_sparse_new(pool, multipliers.count + 1);
    for (int e = 0; e < multipliers.count; e++) {
        const int i = multipliers.index[e], row = i < c->first_cut ? i : c->cuts[i - c->first_cut].row;
        const double value = multipliers.value[e];
        if (row >= 0 && value != 0 &&
            isfinite(value > 0 ? rb_row_of_part(c->g->p->parts, row).lower : rb_row_of_part(c->g->p->parts, row).upper))
            rb_push(&kept, row, value);
    }
    return kept;
}

static void subtract(cutting *c, rb_sparse row, double multiplier)
{
    for (int e = 0; e < row.count; e++) {
        rb_accumulate(&c->reduced, row.index[e], -multiplier * row.value[e]);
        c->sizes[row.index[e]] += fabs(multiplier * row.value[e]);
    }
}

/* What one side of the branch proves of the cut, less what rounding may cost. First moves the entries whose
 * reduced costs would lead to no bound, or so nearly 0 that they might; that only helps the other side. */
static double prove_side(cutting *c, rb_sparse *entries, rb_sparse multipliers, rb_row branch, double weight)
{
    const rb_parts *parts = c->g->p->parts;
    double least = weight * (weight > 0 ? branch.lower : branch.upper), size = fabs(least);
    subtract(c, *entries, -1);
    subtract(c, branch.entries, weight);
    for (int k = 0; k < multipliers.count; k++) {
        const rb_row row = rb_row_of_part(parts, multipliers.index[k]);
        const double multiplier = multipliers.value[k], side = multiplier > 0 ? row.lower : row.upper;
        least += multiplier * side -
                 fabs(multiplier) * rb_leeway_of_row(parts, multipliers.index[k], side) * rb_max(1, fabs(side));
        size += fabs(multiplier * side);
        subtract(c, row.entries, multiplier);
    }
    rb_add_scaled(c->entries, 1, *entries);
    entries->count = 0;
    for (int k = 0; k < c->reduced.count; k++) {
        const int j = c->reduced.index[k];
        const double lower = parts->lower[j], upper = parts->upper[j], margin = 1e-13 * c->sizes[j];
        const double given = c->reduced.value[j];
        const double r = isinf(upper) ? rb_max(given, margin) : isinf(lower) ? rb_min(given, -margin) : given;
        const double bound = r > 0 ? lower : upper, entry = c->entries[j] + (r - given);
        least += r * bound;
        size += c->sizes[j] * (fabs(r) > margin / 2 ? fabs(bound) : rb_max(-lower, upper));
        if (entry != 0)
            rb_push(entries, j, entry);
        c->sizes[j] = c->entries[j] = 0;
    }
    rb_clear_accumulator(&c->reduced);
    return least - 1e-13 * size;
}

static void write_cut(cutting *c, cut *each)
{
    rb_prover *p = c->g->p;
    const rb_cut_reason *reason = &each->reason;
    const int steps = p->proof.count, open = p->parts->open, added = p->parts->added_count;
    const int next_row = p->run->problem->model.by_row.lines + added;
    rb_pool *scratch = rb_pool_open(c->pool);
    rb_sparse entries = p->point, below = in_part(c, scratch, reason->below), above = in_part(c, scratch, reason->above);
    rb_sparse_assign(&entries, over_variables(c, scratch, each->entries));
    const rb_row branch = {over_variables(c, scratch, reason->split), reason->at + 1, reason->at};
    prove_side(c, &entries, above, branch, reason->weight);
    const double from_below = prove_side(c, &entries, below, branch, -1);
    const double lower = rb_min(from_below, prove_side(c, &entries, above, branch, reason->weight));
    rb_push(&below, next_row, -1);
    rb_push(&above, next_row, reason->weight);
    if (rb_write_step(p, (rb_step){ROBUSTD_CUT, .at = lower, .vector = entries}) &&
        rb_write_step(p, (rb_step){ROBUSTD_BRANCH, -1, reason->at, branch.entries}) &&
        rb_write_step(p, (rb_step){ROBUSTD_CLOSE, .vector = below}) &&
        rb_write_step(p, (rb_step){ROBUSTD_CLOSE, .vector = above})) {
        each->row = next_row;
        each->lower = lower;
    } else {
        rb_take_back(p, steps, open, added);
    }
    rb_pool_close(scratch);
}

static void write_cuts(cutting *c)
{
    rb_program *g = c->g;
    rb_model *model = &g->lp->model;
    for (int i = g->first_reply; i < model->by_row.lines; i++)
        if (g->origins[i].row >= c->first_cut)
            c->cuts[g->origins[i].row - c->first_cut].is_needed = g->lp->multipliers[i] != 0 || (TUNE("KEEPALL", 1) && g->status == RB_LP_OPTIMAL);
    for (int k = c->count - 1; k >= 0; k--)
        if (c->cuts[k].is_needed) {
            mark_needed(c, c->cuts[k].reason.below);
            mark_needed(c, c->cuts[k].reason.above);
        }
    for (int k = 0; k < c->count && rb_may_go_on(g->p); k++)
        if (c->cuts[k].is_needed)
            write_cut(c, &c->cuts[k]);
    for (int i = g->first_reply; i < model->by_row.lines; i++)
        if (g->origins[i].row >= c->first_cut) {
            const cut *each = &c->cuts[g->origins[i].row - c->first_cut];
            g->origins[i] = (rb_origin){each->row, .is_useless = each->row < 0};
            model->row_lower[i] = each->lower;
        }
}

rb_program *rb_cut_program(const rb_program *wide)
{
    rb_prover *p = wide->p;
    const rb_model *model = &p->run->problem->model;
    rb_program *g = rb_narrow_program(wide, 200 + wide->lp->model.by_row.lines), *tighter = NULL;
    cutting c = {g->pool, g, model->by_row.lines + p->parts->added_count};
    rb_price_program(g);
    if (cut_in_rounds(&c)) {
        c.reduced = rb_new_accumulator(c.pool, model->columns);
        c.sizes = RB_NEW(c.pool, double, model->columns);
        c.entries = RB_NEW(c.pool, double, model->columns);
        write_cuts(&c);
        tighter = rb_narrow_program(g, 0);
    }
    rb_pool_close(g->pool);
    return tighter;
}
