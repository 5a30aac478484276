/* Builds the prover's linear program, and shrinks it as variables become fixed. */
#include "methods/prover/program.h"

#include "sets/dualized.h"

/* More than the simplex's tolerance, and less than any usual gap. */
static const double PERTURBATION = 3e-8;
/* Room for an ellipsoid's replies, beyond one for each entry of δ up to the second number. */
enum { SPARE_REPLIES = 30, MOST_REPLIES = 150 };

/* What a program is made from: a wider one, or the whole model. */
typedef struct {
    const rb_program *wide;
    const rb_model *model;
    const double *costs;
    const signed char *statuses; /* or NULL */
    double *lower, *upper;       /* in the top part */
    int *column_of;              /* in the new program, or -1 */
} source;

static bool is_needed(const source *s, int i)
{
    const rb_interval range = rb_range_of(rb_line(&s->model->by_row, i), s->lower, s->upper);
    const rb_origin origin = s->wide->origins[i];
    return !origin.is_useless && (origin.row >= 0 || !s->wide->by_boxes) &&
           !(range.low >= s->model->row_lower[i] && range.high <= s->model->row_upper[i]);
}

/* Keeps the problem's unfixed columns. Drops a scenario column, which is then 0, when no row refers to it. */
static void take_columns(source *s, const bool *has_row, rb_program *g, rb_model *model)
{
    const rb_program *wide = s->wide;
    rb_sparse_assign(&g->held, wide->held);
    for (int c = 0; c < s->model->columns; c++) {
        const bool is_own = c < wide->own;
        const bool stays = is_own ? s->lower[c] < s->upper[c]
                                  : !wide->by_boxes && (has_row[c] || wide->unit > 0 || s->lower[c] != 0);
        s->column_of[c] =
            stays ? rb_model_add_column(g->pool, model, s->lower[c], s->upper[c], s->model->integer[c]) : -1;
        if (is_own && stays)
            g->variables[g->own++] = wide->variables[c];
        else if (is_own && s->lower[c] != 0)
            rb_push(&g->held, wide->variables[c], s->lower[c]);
    }
}

static void take_row(const source *s, int i, rb_program *g, rb_model *model)
{
    const rb_sparse row = rb_line(&s->model->by_row, i);
    double held = 0;
    for (int e = 0; e < row.count; e++)
        if (s->column_of[row.index[e]] >= 0)
            rb_matrix_add(g->pool, &model->by_row, s->column_of[row.index[e]], row.value[e]);
        else
            held += row.value[e] * s->lower[row.index[e]];
    g->origins[model->by_row.lines] = s->wide->origins[i];
    rb_model_end_row(g->pool, model, s->model->row_lower[i] - held, s->model->row_upper[i] - held);
}

/* The surviving part of the basis may have too many or too few basic variables. This corrects their
 * number, and the simplex repairs a singular basis. */
static void start_warm(const source *s, rb_indices rows, rb_program *g, rb_pool *scratch)
{
    const int n = g->lp->model.columns, m = rows.count;
    signed char *statuses = RB_NEW(scratch, signed char, n + m);
    int basic = 0;
    for (int c = 0; c < s->model->columns; c++)
        if (s->column_of[c] >= 0)
            statuses[s->column_of[c]] = s->statuses[c];
    for (int i = 0; i < m; i++)
        statuses[n + i] = s->statuses[s->model->columns + rows.index[i]];
    for (int v = 0; v < n + m; v++)
        basic += statuses[v] == RB_BASIC;
    for (int v = n + m - 1; v >= n && basic < m; v--) {
        basic += statuses[v] != RB_BASIC;
        statuses[v] = RB_BASIC;
    }
    for (int v = n - 1; v >= 0 && basic > m; v--) {
        basic -= statuses[v] == RB_BASIC;
        statuses[v] = statuses[v] == RB_BASIC ? RB_NONBASIC_LOWER : statuses[v];
    }
    rb_lp_set_basis(g->lp, statuses);
}

static rb_program *make_program(rb_pool *scratch, source s, int spare_rows)
{
    const rb_program *wide = s.wide;
    rb_prover *p = wide->p;
    const rb_set *set = p->run->instance.set;
    const int n = s.model->columns;
    s.lower = RB_COPY(scratch, s.model->lower, n);
    s.upper = RB_COPY(scratch, s.model->upper, n);
    s.column_of = RB_NEW(scratch, int, n);
    for (int c = 0; c < wide->own; c++) {
        s.lower[c] = p->parts->lower[wide->variables[c]];
        s.upper[c] = p->parts->upper[wide->variables[c]];
    }
    rb_indices rows = {0};
    bool *has_row = RB_NEW(scratch, bool, n);
    int lasting = 0;
    for (int i = 0; i < s.model->by_row.lines; i++)
        if (is_needed(&s, i)) {
            rb_add_index(scratch, &rows, i);
            lasting = wide->origins[i].row >= 0 || wide->unit == 0 ? rows.count : lasting;
            for (int e = s.model->by_row.start[i]; e < s.model->by_row.start[i + 1]; e++)
                has_row[s.model->by_row.index[e]] = true;
        }

    spare_rows +=
        !wide->by_boxes && wide->unit > 0 ? SPARE_REPLIES + (int)rb_min(set->shape.size, MOST_REPLIES) : 0;
    rb_pool *pool = rb_pool_open(p->pool);
    rb_program *g = RB_NEW(pool, rb_program, 1);
    *g = (rb_program){pool,
                      p,
                      wide->by_boxes,
                      .variables = RB_NEW(pool, int, wide->own),
                      .held = rb_sparse_new(pool, wide->held.count + wide->own),
                      .origins = RB_NEW(pool, rb_origin, rows.count + spare_rows),
                      .first_reply = lasting,
                      .unit = wide->unit,
                      .perturbation = PERTURBATION,
                      .multipliers = rb_sparse_new(pool, rows.count + spare_rows),
                      .scenario = rb_sparse_new(pool, wide->by_boxes ? 0 : set->shape.size)};
    rb_model model = {0};
    take_columns(&s, has_row, g, &model);
    for (int k = 0; k < rows.count; k++) {
        take_row(&s, rows.index[k], g, &model);
        if (g->origins[k].delta.count)
            g->origins[k].delta = rb_sparse_copy(pool, g->origins[k].delta);
    }
    g->lp = rb_lp_create(pool, p->run->limits, &model, spare_rows);
    for (int c = wide->own; s.costs && c < n; c++)
        if (s.column_of[c] >= 0)
            g->lp->costs[s.column_of[c]] = s.costs[c];
    if (s.statuses)
        start_warm(&s, rows, g, scratch);
    rb_pool_close(scratch);
    return g;
}

rb_program *rb_narrow_program(const rb_program *wide, int spare_rows)
{
    const rb_lp *lp = wide->lp;
    rb_pool *scratch = rb_pool_open(wide->pool);
    signed char *statuses = RB_NEW(scratch, signed char, lp->model.columns + lp->model.by_row.lines);
    rb_lp_get_basis(lp, statuses);
    return make_program(scratch, (source){wide, &lp->model, lp->costs, statuses}, spare_rows);
}

rb_program *rb_nominal_program(const rb_program *wide)
{
    rb_program nominal = *wide;
    nominal.by_boxes = true;
    return rb_narrow_program(&nominal, 0);
}

rb_program *rb_program_of_part(rb_prover *p, bool by_boxes)
{
    const rb_set *set = p->run->instance.set;
    rb_pool *scratch = rb_pool_open(p->pool);
    rb_dualized dualized = {p->run->instance.problem->model};
    const int n = dualized.model.columns, m = dualized.model.by_row.lines;
    dualized.model.lower = p->parts->lower;
    dualized.model.upper = p->parts->upper;
    rb_program wide = {.p = p, .by_boxes = by_boxes, .own = n, .variables = rb_all_indices(scratch, n).index};
    if (!by_boxes)
        dualized = rb_robust_model(scratch, &dualized.model, set);
    wide.unit = dualized.unit;
    wide.origins = RB_NEW(scratch, rb_origin, dualized.model.by_row.lines);
    for (int i = 0; i < dualized.model.by_row.lines; i++)
        wide.origins[i] =
            i < m ? (rb_origin){i}
                  : (rb_origin){-1,
                                {1, &dualized.coordinates.index[i - m], &dualized.coordinates.value[i - m]}};
    return make_program(scratch, (source){&wide, &dualized.model, dualized.costs}, 0);
}

void rb_drop_slack_rows(rb_program *g, int first)
{
    const int n = g->lp->model.columns, m = g->lp->model.by_row.lines;
    signed char *statuses = RB_NEW(g->pool, signed char, n + m);
    rb_lp_get_basis(g->lp, statuses);
    rb_lp_drop_slack_rows(g->lp, first);
    for (int i = first, kept = first; i < m; i++) {
        if (statuses[n + i] != RB_BASIC) {
            g->origins[kept++] = g->origins[i];
        } else if (g->origins[i].delta.count) {
            rb_free(g->pool, g->origins[i].delta.index);
            rb_free(g->pool, g->origins[i].delta.value);
        }
    }
    rb_free(g->pool, statuses);
}
