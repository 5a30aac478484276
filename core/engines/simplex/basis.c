/* Changes of the basis, in either form of its inverse. */
#include "engines/simplex/simplex.h"

#include <string.h>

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
    s->form->solve(s, memset(s->entering, 0, (size_t)s->m * sizeof(double)));
}

void rb_simplex_pivot(rb_simplex *s, int position, int variable)
{
    rb_basis *basis = &s->basis;
    s->form->update(s, position, variable);
    /* The inverse's row at this position is rho. */
    const double norm = s->tau[position], reciprocal = 1 / s->entering[position];
    for (int p = 0; p < s->m; p++) {
        const double ratio = s->entering[p] * reciprocal;
        basis->weight[p] = rb_max(basis->weight[p] + ratio * (ratio * norm - 2 * s->tau[p]), 1e-6);
    }
    basis->weight[position] = rb_max(norm * reciprocal * reciprocal, 1e-6);
    basis->position[basis->head[position]] = -1;
    basis->position[variable] = position;
    basis->head[position] = variable;
}
