/* Changes of the basis, in either form of its inverse. */
#include "engines/simplex/simplex.h"

void rb_simplex_clear_basis(rb_simplex *s)
{
    for (int j = 0; j < s->n; j++)
        s->basis.position[j] = -1;
    for (int i = 0; i < s->m; i++) {
        s->basis.head[i] = s->n + i;
        s->basis.position[s->n + i] = i;
        s->basis.weight[i] = 1;
    }
}

void rb_simplex_express(rb_simplex *s, int variable)
{
    rb_simplex_add_column(s, variable, 1);
    s->form->solve(s, &s->entering);
}

static inline double updated_weight(double weight, double ratio, double norm, double tau)
{
    return rb_max(weight + ratio * (ratio * norm - 2 * tau), 1e-6);
}

void rb_simplex_pivot(rb_simplex *s, int position, int variable)
{
    rb_basis *basis = &s->basis;
    s->form->update(s, position, variable);
    const double reciprocal = 1 / s->pivot;
    double norm = 0;
    for (int e = 0; e < s->rho.count; e++)
        norm += s->rho.value[e] * s->rho.value[e];
    double *weight = basis->weight;
    const double *entering = s->entering.value, *tau = s->tau;
    if (s->form->is_dense)
        for (int p = 0, m = s->m; p < m; p++)
            weight[p] = updated_weight(weight[p], entering[p] * reciprocal, norm, tau[p]);
    else
        for (int e = 0; e < s->entering.count; e++) {
            const int p = s->entering.index[e];
            weight[p] = updated_weight(weight[p], entering[e] * reciprocal, norm, tau[p]);
        }
    basis->weight[position] = rb_max(norm * reciprocal * reciprocal, 1e-6);
    basis->position[basis->head[position]] = -1;
    basis->position[variable] = position;
    basis->head[position] = variable;
}

void rb_simplex_pivot_in(rb_simplex *s, rb_indices newcomers, const signed char *statuses)
{
    for (int k = 0; k < newcomers.count; k++) {
        if (s->basis.position[newcomers.index[k]] >= 0)
            continue;
        rb_simplex_express(s, newcomers.index[k]);
        int best = -1;
        s->pivot = 1e-9;
        for (int e = 0; e < s->entering.count; e++) {
            const int p = s->entering.index[e];
            if (statuses[s->basis.head[p]] != RB_BASIC && fabs(s->entering.value[e]) > fabs(s->pivot)) {
                s->pivot = s->entering.value[e];
                best = p;
            }
        }
        if (best >= 0) {
            s->form->extract_row(s, best);
            rb_simplex_pivot(s, best, newcomers.index[k]);
        }
    }
}
