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

void rb_simplex_pivot(rb_simplex *s, int position, int variable)
{
    rb_basis *basis = &s->basis;
    s->form->update(s, position, variable);
    const double reciprocal = 1 / s->pivot;
    double norm = 0;
    for (int e = 0; e < s->rho.count; e++)
        norm += s->rho.value[e] * s->rho.value[e];
    for (int e = 0; e < s->entering.count; e++) {
        const int p = s->entering.index[e];
        const double ratio = s->entering.value[e] * reciprocal;
        basis->weight[p] = rb_max(basis->weight[p] + ratio * (ratio * norm - 2 * s->tau[p]), 1e-6);
    }
    basis->weight[position] = rb_max(norm * reciprocal * reciprocal, 1e-6);
    basis->position[basis->head[position]] = -1;
    basis->position[variable] = position;
    basis->head[position] = variable;
}
