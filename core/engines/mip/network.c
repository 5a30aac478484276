/* Takes rows greedily, equations first. A row may join if each of its columns is in at most one row that was
 * taken, and some choice of the rows' signs makes every such column leave one and enter the other. */
#include "engines/mip/network.h"

#include "base/partition.h"

typedef struct {
    rb_network network;
    int *uses;     /* per column: the nodes that have it */
    int *first;    /* and the first of those, as 2·node, + 1 if its entry is negative */
    int *sides;    /* a partition of those numbers: the entries that get the same sign */
    int *tried_by; /* per root of that: the last row that asked for it, from 1 */
} finder;

static bool is_balance(const rb_model *model, const finder *f, rb_sparse row, bool is_equation)
{
    int continuous = 0;
    for (int e = 0; e < row.count; e++) {
        if (fabs(row.value[e]) != fabs(row.value[0]) || f->uses[row.index[e]] == 2)
            return false;
        continuous += !model->integer[row.index[e]];
    }
    /* An inequality with one continuous column is its bound. */
    return continuous > !is_equation && row.value[0] != 0;
}

/* The entries of earlier rows that must get the sign of this row's positive ones, because of this entry. */
static int like_positive(const finder *f, rb_sparse row, int e)
{
    return f->first[row.index[e]] ^ (row.value[e] > 0);
}

static bool can_be_signed(finder *f, rb_sparse row, int i)
{
    for (int e = 0; e < row.count; e++) {
        if (!f->uses[row.index[e]])
            continue;
        const int side = like_positive(f, row, e);
        if (f->tried_by[rb_partition_root(f->sides, side ^ 1)] == i + 1)
            return false;
        f->tried_by[rb_partition_root(f->sides, side)] = i + 1;
    }
    return true;
}

static void take_row(finder *f, rb_sparse row, int i)
{
    const int positive = 2 * f->network.nodes.count;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        if (!f->uses[j]++)
            f->first[j] = positive + (row.value[e] < 0);
        else
            for (int flip = 0; flip < 2; flip++)
                rb_partition_join(f->sides, positive ^ flip, like_positive(f, row, e) ^ flip);
    }
    rb_push(&f->network.nodes, i, 1 / fabs(row.value[0]));
}

rb_network *rb_find_network(rb_pool *pool, const rb_model *model)
{
    const int n = model->columns, m = model->by_row.lines;
    rb_pool *scratch = rb_pool_open(pool);
    finder f = {{rb_sparse_new(pool, m), RB_NEW(pool, int, n), RB_NEW(pool, int, n)},
                RB_NEW(scratch, int, n),
                RB_NEW(scratch, int, n),
                RB_NEW(scratch, int, 2 * m),
                RB_NEW(scratch, int, 2 * m)};
    rb_partition_reset(f.sides, 2 * m);
    for (int takes_equations = 1; takes_equations >= 0; takes_equations--)
        for (int i = 0; i < m; i++) {
            const rb_sparse row = rb_line(&model->by_row, i);
            const bool is_equation = model->row_lower[i] == model->row_upper[i];
            if (is_equation == takes_equations && is_balance(model, &f, row, is_equation) &&
                can_be_signed(&f, row, i))
                take_row(&f, row, i);
        }
    rb_sparse nodes = f.network.nodes;
    for (int j = 0; j < n; j++)
        f.network.tail[j] = f.network.head[j] = nodes.count;
    for (int v = 0; v < nodes.count; v++) {
        const rb_sparse row = rb_line(&model->by_row, nodes.index[v]);
        if (rb_partition_root(f.sides, 2 * v) > rb_partition_root(f.sides, 2 * v + 1))
            nodes.value[v] = -nodes.value[v];
        for (int e = 0; e < row.count; e++)
            (row.value[e] * nodes.value[v] > 0 ? f.network.head : f.network.tail)[row.index[e]] = v;
    }
    rb_pool_close(scratch);
    return RB_COPY(pool, &f.network, 1);
}
