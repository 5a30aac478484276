#include "methods/search/mixing.h"

#include <math.h>

/* The search for a chain is quadratic, so it takes only so many variables, those with the largest kinks.
 * Checked on the covers with regions. */
enum { LONGEST_CHAIN = 200 };

typedef struct {
    int x, y; /* columns; y is -1 if there is none */
    double kink, slope;
} link;

typedef struct {
    rb_sparse level; /* in the columns of θ */
    link *links;     /* by descending kink */
    int count;
} budget;

struct rb_mixing {
    rb_limits *limits;
    budget budgets[RB_MOST_NESTED];
    int count;
    rb_sparse row;
};

/* The variable's row in the model is (level + kink·y)/kink >= x. */
static void add_link(rb_pool *pool, budget *b, const rb_hinge *hinge, rb_sparse row, int first_y)
{
    link added = {hinge->variable, -1, hinge->kink, hinge->slope};
    const bool is_first = b->count == 0;
    rb_sparse level = is_first ? rb_sparse_new(pool, row.count) : b->level;
    for (int e = 0; e < row.count; e++) {
        if (row.index[e] >= first_y)
            added.y = row.index[e];
        else if (is_first && row.index[e] != hinge->variable)
            rb_push(&level, row.index[e], row.value[e] * hinge->kink * (1 + 1e-12));
    }
    b->level = level;
    RB_RESERVE(pool, b->links, b->count);
    b->links[b->count++] = added;
}

rb_mixing *rb_mixing_create(rb_pool *pool, const rb_run *run, const rb_dualized *dualized)
{
    rb_nesting nesting;
    if (rb_uncertain_general_variable(run->instance.problem, run->instance.set) >= 0 ||
        !rb_find_nesting(pool, run->instance.set, &nesting))
        return NULL;
    rb_mixing *mixing = RB_NEW(pool, rb_mixing, 1);
    *mixing = (rb_mixing){run->limits, .count = nesting.budgets,
                          .row = rb_sparse_new(pool, 2 * LONGEST_CHAIN + RB_MOST_NESTED)};
    int *row_of = RB_NEW(pool, int, run->instance.set->shape.size);
    for (int k = 0; k < dualized->coordinates.count; k++)
        row_of[dualized->coordinates.index[k]] = 1 + run->instance.problem->model.by_row.lines + k;
    for (int k = nesting.count - 1; k >= 0; k--) {
        const rb_hinge *hinge = &nesting.hinges[k];
        if (row_of[hinge->variable])
            add_link(pool, &mixing->budgets[hinge->budget], hinge,
                     rb_line(&dualized->model.by_row, row_of[hinge->variable] - 1), dualized->first_y);
    }
    return mixing;
}

/* A longest path. Writes the cut if it gains more than `*gain`. */
static void find_chain(rb_mixing *mixing, const budget *b, const double *x, double *gain)
{
    const link *used[LONGEST_CHAIN];
    double worth[LONGEST_CHAIN];
    int next[LONGEST_CHAIN], count = 0, top = -1;
    for (int k = 0; k < b->count && count < LONGEST_CHAIN; k++)
        if (x[b->links[k].x] > 1e-6)
            used[count++] = &b->links[k];
    for (int k = count - 1; k >= 0; k--) {
        const link *each = used[k];
        double best = 0;
        next[k] = -1;
        for (int below = k + 1; below < count; below++)
            if (worth[below] - used[below]->kink * x[each->x] > best) {
                best = worth[below] - used[below]->kink * x[each->x];
                next[k] = below;
            }
        worth[k] = best + each->kink * (x[each->x] - (each->y < 0 ? 0 : x[each->y]));
        top = top < 0 || worth[k] > worth[top] ? k : top;
    }
    mixing->limits->work += b->count + 0.5 * count * count;
    if (top < 0 || !((worth[top] - rb_dot(b->level, x)) * used[top]->slope > *gain))
        return;
    *gain = (worth[top] - rb_dot(b->level, x)) * used[top]->slope;
    rb_sparse_assign(&mixing->row, b->level);
    for (int k = top; k >= 0; k = next[k]) {
        const double step = used[k]->kink - (next[k] < 0 ? 0 : used[next[k]]->kink);
        if (step > 1e-9 * used[k]->kink)
            rb_push(&mixing->row, used[k]->x, -step);
        if (used[k]->y >= 0)
            rb_push(&mixing->row, used[k]->y, used[k]->kink);
    }
}

bool rb_separate_mixing(rb_mixing *mixing, const double *x, double least_gain, rb_sparse *row)
{
    double gain = least_gain;
    for (int v = 0; v < mixing->count; v++)
        find_chain(mixing, &mixing->budgets[v], x, &gain);
    *row = mixing->row;
    return gain > least_gain;
}
