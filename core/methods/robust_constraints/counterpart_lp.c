#include "methods/robust_constraints/counterpart_lp.h"

#include "methods/game.h"

#include <math.h>
#include <string.h>

/* Of a cone's norm. The first is enough for most gaps, and the last is what doubles can give. */
static const double FIRST_TOLERANCE = 1e-5, LAST_TOLERANCE = 1e-11;
/* With integer variables the search goes on cutting, so the root need not be as fine. Its rounds end once so
 * many in a row have raised the bound by less than this share of what all have. */
static const double ROOT_TOLERANCE = 1e-3, POOR_GAIN = 0.005;
enum { MOST_POOR_ROUNDS = 4 };
/* Without cones the cuts only help, and HiGHS joins in only after them. Set on the MIPLIB models. */
static const double ROOT_WORK = 5e7, ROOT_WORK_PER_ENTRY = 1e3;
/* Guards: cones take some tens of rounds, and pads a few. */
enum { MOST_ROUNDS = 500, MOST_PADDINGS = 25 };

/* The pads are fixed at 0, and may be widened later. */
static void make_lp(rb_counterpart_lp *p)
{
    const rb_counterpart *c = &p->counterpart;
    rb_model widest = c->model;
    widest.upper = RB_COPY(p->pool, c->model.upper, widest.columns);
    for (int k = 0; k < p->run->instance.rows->count; k++)
        widest.upper[c->first_pad + k] = INFINITY;
    p->lp = rb_lp_create(p->pool, p->run->limits, &widest, 0);
    p->lp->costs = p->costs;
    memcpy(p->lp->model.upper, c->model.upper, (size_t)widest.columns * sizeof(double));
}

static void add_cuts(rb_counterpart_lp *p, const rb_model *cuts, int first)
{
    /* Only an optimal solve tells which rows are slack. */
    const rb_model *lasting = p->status == RB_LP_OPTIMAL ? &p->counterpart.model : &p->lp->model;
    rb_lp_make_room(p->lp, cuts->by_row.lines - first, lasting->by_row.lines);
    for (int i = first; i < cuts->by_row.lines; i++)
        rb_lp_add_row(p->lp, rb_line(&cuts->by_row, i), cuts->row_lower[i], INFINITY);
}

rb_counterpart_lp rb_counterpart_lp_of(rb_pool *pool, rb_run *run, rb_counterpart counterpart)
{
    rb_counterpart_lp p = {pool, run, counterpart, .status = RB_LP_STOPPED};
    p.costs = rb_price_counterpart(pool, &p.counterpart, run->instance.set);
    make_lp(&p);
    return p;
}

/* The result needs the nominal program solved anyway, and small deviations leave it only a few pivots away.
 */
static void start_from_nominal(rb_counterpart_lp *p)
{
    rb_run *run = p->run;
    const rb_model *nominal = &run->instance.problem->model, *model = &p->lp->model;
    const int n = nominal->columns, m = nominal->by_row.lines;
    if (!run->instance.problem->algorithms->is_general ||
        !rb_relax(run, &(rb_query){.costs = run->instance.set->map.base, .cutoff = INFINITY}).found ||
        !run->oracle->lp)
        return;
    signed char *own = RB_NEW(p->pool, signed char, n + m),
                *statuses = RB_NEW(p->pool, signed char, model->columns + model->by_row.lines);
    rb_lp_get_basis(run->oracle->lp, own);
    memcpy(statuses, own, (size_t)n);
    memset(statuses + model->columns, RB_BASIC, (size_t)model->by_row.lines);
    memcpy(statuses + model->columns, own + n, (size_t)m);
    rb_lp_set_basis(p->lp, statuses);
}

/* Solves, and cuts for as long as there are cuts. With `is_rough`, only while they pay. */
static rb_lp_status cut_rounds(rb_counterpart_lp *p, double tolerance, bool is_rough)
{
    double first = -INFINITY, last = -INFINITY;
    for (int round = 0, poor = 0;; round++) {
        const long pivots = p->lp->pivots;
        const rb_lp_status status = p->status = rb_lp_solve(p->lp, INFINITY, RB_ANY_PIVOTS);
        const double bound = p->lp->bound;
        first = round ? first : bound;
        poor = is_rough && bound - last <= POOR_GAIN * (bound - first) ? poor + 1 : 0;
        last = bound;
        if (status != RB_LP_OPTIMAL || (round && p->lp->pivots == pivots && !p->lp->glpk) ||
            round == MOST_ROUNDS || poor == MOST_POOR_ROUNDS || rb_poll(p->run->limits))
            return status;
        rb_pool *scratch = rb_pool_open(p->pool);
        const rb_model cuts = rb_cuts_at(scratch, p, p->lp->x, tolerance, false);
        add_cuts(p, &cuts, 0);
        rb_pool_close(scratch);
        if (!cuts.by_row.lines)
            return status;
    }
}

/* Offers the program's point if it is a solution. If not, the rows that it breaks are padded by more than
 * that, which the next point will then not need in full. False if none is to be padded. */
static bool offer_or_pad(rb_counterpart_lp *p)
{
    rb_run *run = p->run;
    const rb_model *nominal = &run->instance.problem->model;
    rb_lp *lp = p->lp;
    bool is_padded = false;
    for (int k = 0; k < run->instance.rows->count; k++) {
        const double excess =
            fabs(rb_excess_of(p->pool, nominal, &run->instance.rows->items[k], lp->x, 1e-9));
        const int pad = p->counterpart.first_pad + k;
        if (excess > 0)
            lp->model.lower[pad] = lp->model.upper[pad] = 2 * (lp->model.lower[pad] + excess);
        is_padded |= excess > 0;
    }
    if (rb_broken_row(nominal, lp->x, 1e-7) < 0) {
        rb_pool *scratch = rb_pool_open(p->pool);
        rb_offer(run, rb_sparse_of(scratch, lp->x, nominal->columns));
        rb_pool_close(scratch);
    }
    return is_padded;
}

/* For a program whose integer variables, if any, are fixed. */
static rb_lp_status refine(rb_counterpart_lp *p, bool is_the_job)
{
    rb_run *run = p->run;
    rb_lp_status status = RB_LP_OPTIMAL;
    for (double tolerance = FIRST_TOLERANCE; tolerance >= LAST_TOLERANCE && status == RB_LP_OPTIMAL;
         tolerance /= 100) {
        status = cut_rounds(p, tolerance, false);
        const double bound = p->lp->bound;
        if (is_the_job)
            rb_raise_bound(run, rb_min(bound, run->incumbent.value));
        if (status != RB_LP_OPTIMAL || rb_closes(run, bound))
            break;
        for (int k = 0; offer_or_pad(p) && !rb_closes(run, bound) && k < MOST_PADDINGS; k++)
            if (cut_rounds(p, tolerance, false) != RB_LP_OPTIMAL)
                break;
        for (int j = p->counterpart.first_pad; j < p->counterpart.first_pad + run->instance.rows->count; j++)
            p->lp->model.lower[j] = p->lp->model.upper[j] = 0;
        if (rb_closes(run, bound) || rb_poll(run->limits))
            break;
        p->lp->is_strict = true;
    }
    p->lp->is_strict = false;
    return status;
}

/* Cuts hold along every direction too. So they are made for the directions in which the program goes on for
 * ever, until none is left that improves, or one keeps to the cones. */
static bool is_truly_unbounded(rb_counterpart_lp *p)
{
    rb_counterpart_lp rays = {rb_pool_open(p->pool), p->run, p->counterpart, p->costs};
    const rb_model directions = rb_recession_cone(rays.pool, &p->lp->model);
    rays.counterpart.model = directions;
    make_lp(&rays);
    rays.lp->is_strict = true;
    const bool is_so =
        cut_rounds(&rays, 1e-9, false) == RB_LP_OPTIMAL &&
        rb_is_improving_ray(rays.pool, p->run, p->run->instance.rows,
                            rb_sparse_of(rays.pool, rays.lp->x, p->run->instance.problem->variables));
    add_cuts(p, &rays.lp->model, directions.by_row.lines);
    rb_pool_close(rays.pool);
    return is_so;
}

static rb_lp_status solve_and_cut(rb_counterpart_lp *p)
{
    if (!rb_has_integers(&p->run->instance.problem->model))
        return refine(p, true);
    rb_limits *limits = p->run->limits;
    if (!p->counterpart.cone_count)
        limits->work_limit = limits->work + ROOT_WORK + ROOT_WORK_PER_ENTRY * p->lp->model.by_row.entries;
    const rb_lp_status status = cut_rounds(p, ROOT_TOLERANCE, true);
    limits->work_limit = 0;
    rb_raise_bound(p->run, rb_min(p->lp->bound, p->run->incumbent.value));
    return status;
}

rb_lp_status rb_solve_root(rb_counterpart_lp *p)
{
    if (!rb_has_integers(&p->run->instance.problem->model) && !(p->run->limits->barred & RB_BUILTIN))
        start_from_nominal(p);
    const rb_lp_status status = solve_and_cut(p);
    if (status != RB_LP_UNBOUNDED || !p->counterpart.cone_count)
        return status;
    p->run->dual.unbounded = is_truly_unbounded(p);
    return p->run->dual.unbounded ? status : solve_and_cut(p);
}

void rb_refit_continuous(rb_counterpart_lp *p, rb_sparse solution)
{
    const rb_model *nominal = &p->run->instance.problem->model;
    double *x = rb_dense_of(p->pool, solution, p->counterpart.model.columns);
    bool is_new = false;
    for (int j = 0; j < nominal->columns; j++)
        if (nominal->integer[j]) {
            is_new |= p->lp->model.lower[j] != x[j] || p->lp->model.upper[j] != x[j];
            p->lp->model.lower[j] = p->lp->model.upper[j] = x[j];
        }
    rb_free(p->pool, x);
    if (is_new)
        refine(p, false);
}

rb_model rb_with_cuts(rb_pool *pool, rb_counterpart_lp *p, const rb_model *model)
{
    const rb_model *all = &p->lp->model;
    const int first = p->counterpart.model.by_row.lines;
    if (p->status == RB_LP_OPTIMAL)
        rb_lp_drop_slack_rows(p->lp, first);
    rb_model cuts = {0};
    for (int i = first; i < all->by_row.lines; i++) {
        const rb_sparse cut = rb_line(&all->by_row, i);
        bool fits = true;
        for (int e = 0; e < cut.count; e++)
            fits &= cut.index[e] < model->columns;
        if (fits)
            rb_model_add_row(pool, &cuts, cut, all->row_lower[i], INFINITY);
    }
    return rb_model_with_rows(pool, model, &cuts);
}
