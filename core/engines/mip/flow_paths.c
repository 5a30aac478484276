/* Van Roy and Wolsey's path inequalities, which for lot sizing are the (l, S) inequalities. We follow a flow
 * from one row into the next, and sum the rows so far. */
#include "engines/mip/inflows.h"

/* Longer paths give denser cuts that gain little; set on the MIPLIB models. */
enum { LONGEST_PATH = 12 };

typedef struct {
    rb_inflows *in;
    int rows[LONGEST_PATH], length;
} path;

/* The largest continuous outflow leads on, to its shortest tight row that is not on the path yet. */
static bool extend(path *p)
{
    const rb_combination *c = p->in->c;
    int column = -1, next = -1;
    double largest = 1e-6;
    for (int k = 0; k < c->sum.count; k++) {
        const int j = c->sum.index[k];
        if (j >= c->model->columns || c->is_integer[j] ||
            !(-c->sum.value[j] * (c->x[j] - rb_origin_of(p->in, j)) > largest))
            continue;
        const int row = rb_row_to_cancel(c, j, p->rows, p->length);
        if (row >= 0) {
            largest = -c->sum.value[j] * (c->x[j] - rb_origin_of(p->in, j));
            column = j;
            next = row;
        }
    }
    if (next >= 0)
        rb_cancel_column(p->in->c, column, p->rows[p->length++] = next);
    return next >= 0;
}

static void follow(rb_inflows *in, int row, double sign)
{
    path p = {in, {row}, 1};
    rb_clear_inflows(in);
    rb_combine(in->c, row, sign);
    do {
        if (rb_take_inflows(in))
            rb_propose_inflows(in);
        else if (in->demand == 0 && p.length > 2)
            return;
    } while (p.length < LONGEST_PATH && extend(&p));
}

void rb_separate_flow_paths(rb_inflows *in)
{
    const rb_search *search = in->c->round->search;
    for (int i = 0; i < search->model->by_row.lines && (i % 64 || !rb_poll(search->limits)); i++)
        for (int sign = -1; sign <= 1 && rb_starts_path(in->c, i); sign += 2)
            follow(in, i, sign);
}
