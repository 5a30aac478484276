/* Brings the rows against subtours into a tour's proof. It writes only those that are tight once none is
 * violated. */
#include "methods/prover/program.h"
#include "problems/tour/tour.h"

static rb_matrix violated_by(rb_pool *pool, const rb_program *g)
{
    const rb_graph *graph = rb_graph_of(g->p->run->instance.problem);
    return rb_violated_subtours(pool, g->lp->limits, rb_support_of(pool, graph, rb_point_of(g, false)));
}

static bool lies_inside(const rb_program *g, const bool *is_inside, int link)
{
    const int *ends = rb_graph_of(g->p->run->instance.problem)->ends + 2 * link;
    return is_inside[ends[0]] && is_inside[ends[1]];
}

static void add_subtour(rb_program *g, rb_sparse nodes, int row_in_part)
{
    rb_pool *scratch = rb_pool_open(g->pool);
    bool *is_inside = RB_NEW(scratch, bool, rb_graph_of(g->p->run->instance.problem)->nodes);
    rb_sparse row = rb_sparse_new(scratch, g->own);
    double room = nodes.count - 1;
    for (int k = 0; k < nodes.count; k++)
        is_inside[nodes.index[k]] = true;
    for (int c = 0; c < g->own; c++)
        if (lies_inside(g, is_inside, g->variables[c]))
            rb_push(&row, c, 1);
    for (int e = 0; e < g->held.count; e++)
        room -= lies_inside(g, is_inside, g->held.index[e]);
    g->origins[g->lp->model.by_row.lines] = (rb_origin){row_in_part};
    rb_lp_add_row(g->lp, row, -INFINITY, room);
    rb_pool_close(scratch);
}

rb_program *rb_program_with_subtours(const rb_program *wide)
{
    rb_prover *p = wide->p;
    const rb_problem *problem = p->run->instance.problem;
    if (!problem->type->has_subtours)
        return NULL;
    rb_pool *scratch = rb_pool_open(p->pool);
    rb_matrix fresh = violated_by(scratch, wide), all = {0};
    if (!fresh.lines) {
        rb_pool_close(scratch);
        return NULL;
    }
    /* Until it is written, a subtour has this number plus its own. */
    const int first = problem->model.by_row.lines + p->parts->added_count;
    rb_program *g = rb_narrow_program(wide, fresh.lines + 2 * rb_graph_of(problem)->nodes);
    rb_price_program(g);
    while (fresh.lines && g->lp->model.by_row.lines + fresh.lines <= g->lp->row_capacity && rb_may_go_on(p)) {
        for (int k = 0; k < fresh.lines; k++) {
            add_subtour(g, rb_line(&fresh, k), first + all.lines);
            rb_matrix_add_line(scratch, &all, rb_line(&fresh, k));
        }
        rb_solve_program(g, RB_ANY_PIVOTS, false);
        fresh = g->status == RB_LP_OPTIMAL ? violated_by(scratch, g) : (rb_matrix){0};
    }
    if (g->status == RB_LP_OPTIMAL)
        rb_drop_slack_rows(g, g->first_reply);
    for (int i = g->first_reply, row = first; all.lines && i < g->lp->model.by_row.lines; i++)
        if (g->origins[i].row >= first) {
            rb_write_step(p, (rb_step){ROBUSTD_SUBTOUR, .vector = rb_line(&all, g->origins[i].row - first)});
            g->origins[i].row = row++;
        }
    rb_program *tighter = rb_narrow_program(g, 0);
    rb_pool_close(g->pool);
    rb_pool_close(scratch);
    return tighter;
}
