/* Runs rounds of the branch-and-cut separators for the prover. It writes proofs only of the cuts that are
 * tight at the end, and of those that they were derived from. */
#include "engines/mip/inflows.h"
#include "methods/prover/lemma.h"

/* A round must close the first share of what the bound lacks, and all together the second, or the slower
 * pivots and longer boundings cost more than they save. Set on the grid and on model.*. */
static const double WORTH_A_ROUND = 0.015, WORTH_KEEPING = 0.15;
/* With no presolve before them, the first rounds on a model with large entries often gain nothing. */
enum { MOST_ROUNDS = 40, MOST_POOR_ROUNDS = 4 };

/* Its vectors are over the program's columns. A row that is a cut has the number first_cut + its own. */
typedef struct {
    rb_sparse entries;
    double lower;
    bool has_reason, is_needed;
    rb_cut_derivation reason;
    int row; /* in the part, once it is written; else -1 */
} cut;

typedef struct {
    rb_pool *pool;
    rb_program *g;
    int first_cut;
    cut *cuts;
    int count;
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
    rb_cut_round round = {.search = search, .pool = rb_pool_open(c->pool), .is_thorough = true};
    bool *is_barred = RB_NEW(round.pool, bool, rows);
    for (int i = 0; i < rows; i++)
        is_barred[i] = g->origins[i].row < 0;
    round.is_barred = is_barred;
    rb_combination combination = rb_combination_create(&round);
    rb_separate_mir_cuts(&combination);
    const int with_reasons = round.rows.lines;
    rb_separate_implications(&round);
    rb_separate_covers(&round);
    rb_separate_fixed_charges(&combination);
    const int added = rb_add_best_cuts(&round);
    for (int k = 0; k < added; k++) {
        const int chosen = round.chosen[k];
        rb_cut_derivation reason = chosen < with_reasons ? round.reasons[chosen] : (rb_cut_derivation){0};
        reason.split = rb_sparse_copy(c->pool, reason.split);
        reason.below = in_origins(c, reason.below);
        reason.above = in_origins(c, reason.above);
        g->origins[rows + k] = (rb_origin){c->first_cut + c->count};
        RB_RESERVE(c->pool, c->cuts, c->count);
        c->cuts[c->count++] = (cut){rb_sparse_copy(c->pool, rb_line(&round.rows, chosen)),
                                    round.lower[chosen], chosen < with_reasons, .reason = reason, .row = -1};
    }
    rb_pool_close(round.pool);
    return added;
}

/* The rows that the separators start from. The adversary's have no sides here, and no column leads to them.
 */
static rb_model rows_to_cut(const cutting *c)
{
    const rb_model *model = &c->g->lp->model;
    rb_model own = rb_model_copy(c->pool, model);
    rb_matrix usable = {0};
    own.by_row.lines = c->g->first_reply;
    for (int i = 0; i < own.by_row.lines; i++) {
        const bool is_own = c->g->origins[i].row >= 0;
        rb_matrix_add_line(c->pool, &usable, is_own ? rb_line(&model->by_row, i) : (rb_sparse){0});
        own.row_lower[i] = is_own ? own.row_lower[i] : -INFINITY;
        own.row_upper[i] = is_own ? own.row_upper[i] : INFINITY;
    }
    own.by_column = rb_transpose(c->pool, &usable, model->columns);
    return own;
}

/* True if the cuts are worth having. */
static bool cut_in_rounds(cutting *c)
{
    rb_program *g = c->g;
    rb_lp *lp = g->lp;
    const rb_model own = rows_to_cut(c);
    rb_search search = {.pool = c->pool,
                        .limits = lp->limits,
                        .model = &own,
                        .lp = lp,
                        .domain =
                            rb_domain_create(c->pool, lp->limits, &own, lp->model.lower, lp->model.upper),
                        .row = rb_sparse_new(c->pool, lp->model.columns)};
    rb_solve_program(g, RB_ANY_PIVOTS, true);
    const double first = g->bound, lacking = isinf(g->level) ? 0.1 * fabs(first) : g->level - first;
    for (int rounds = 0, poor = 0; rounds < MOST_ROUNDS && poor < MOST_POOR_ROUNDS; rounds++) {
        const double before = g->bound;
        if (g->status != RB_LP_OPTIMAL || !rb_has_fractional_point(g) || !rb_may_go_on(g->p) ||
            !add_round(c, &search))
            break;
        rb_solve_program(g, RB_ANY_PIVOTS, true);
        if (g->status == RB_LP_OPTIMAL)
            rb_drop_slack_rows(g, g->first_reply);
        poor = g->bound - before > WORTH_A_ROUND * rb_min(lacking, g->level - before) ? 0 : poor + 1;
    }
    return g->bound - first > WORTH_KEEPING * lacking;
}

static void mark_needed(cutting *c, rb_sparse multipliers)
{
    for (int e = 0; e < multipliers.count; e++)
        if (multipliers.index[e] >= c->first_cut)
            c->cuts[multipliers.index[e] - c->first_cut].is_needed = true;
}

/* Those of rows that are written. */
static rb_sparse in_part(const cutting *c, rb_sparse multipliers)
{
    rb_sparse kept = {0, multipliers.index, multipliers.value};
    for (int e = 0; e < multipliers.count; e++) {
        const int i = multipliers.index[e], row = i < c->first_cut ? i : c->cuts[i - c->first_cut].row;
        if (row >= 0)
            rb_push(&kept, row, multipliers.value[e]);
    }
    return kept;
}

static void write_cut(const cutting *c, rb_lemmas *lemmas, cut *each)
{
    const rb_prover *p = c->g->p;
    const int row = p->run->instance.problem->model.by_row.lines + p->parts->added_count;
    each->reason.below = in_part(c, each->reason.below);
    each->reason.above = in_part(c, each->reason.above);
    each->lower = rb_write_lemma(lemmas, each->entries, each->lower, each->has_reason ? &each->reason : NULL);
    each->row = each->lower > -INFINITY ? row : -1;
}

static void write_cuts(cutting *c, rb_lemmas *lemmas)
{
    rb_program *g = c->g;
    rb_model *model = &g->lp->model;
    for (int i = g->first_reply; i < model->by_row.lines; i++)
        if (g->origins[i].row >= c->first_cut)
            c->cuts[g->origins[i].row - c->first_cut].is_needed = g->lp->multipliers[i] != 0;
    for (int k = c->count - 1; k >= 0; k--)
        if (c->cuts[k].is_needed) {
            mark_needed(c, c->cuts[k].reason.below);
            mark_needed(c, c->cuts[k].reason.above);
        }
    for (int k = 0; k < c->count && rb_may_go_on(g->p); k++)
        if (c->cuts[k].is_needed)
            write_cut(c, lemmas, &c->cuts[k]);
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
    const rb_model *model = &p->run->instance.problem->model;
    rb_program *g = rb_narrow_program(wide, 200 + wide->lp->model.by_row.lines), *tighter = NULL;
    cutting c = {g->pool, g, model->by_row.lines + p->parts->added_count};
    rb_price_program(g);
    if (cut_in_rounds(&c) && c.cuts) {
        rb_program *nominal = rb_nominal_program(wide);
        write_cuts(&c, rb_lemmas_of(nominal));
        rb_pool_close(nominal->pool);
        tighter = rb_narrow_program(g, 0);
    }
    rb_pool_close(g->pool);
    return tighter;
}
