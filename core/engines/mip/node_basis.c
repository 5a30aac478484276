#include "engines/mip/node_basis.h"

#include <string.h>

/* Gives the number of variables. */
static int make_room(rb_basis_keeper *keeper)
{
    rb_lp *lp = keeper->lp;
    const int variables = lp->model.columns + lp->model.by_row.lines;
    RB_RESERVE(lp->pool, keeper->statuses, variables);
    RB_RESERVE(lp->pool, keeper->changes, variables);
    RB_RESERVE(lp->pool, keeper->reference, variables);
    for (; keeper->size < variables; keeper->size++)
        keeper->reference[keeper->size] = RB_BASIC;
    lp->limits->work += variables;
    return variables;
}

rb_basis_keeper rb_new_basis_keeper(rb_lp *lp)
{
    rb_basis_keeper keeper = {lp};
    make_room(&keeper);
    rb_lp_get_basis(lp, keeper.reference);
    return keeper;
}

rb_basis_keeper rb_keeper_of_copy(const rb_basis_keeper *keeper, rb_lp *copy, int name)
{
    return (rb_basis_keeper){copy,
                             keeper->size,
                             RB_COPY(copy->pool, keeper->reference, keeper->size),
                             .name = name,
                             copy->model.columns + copy->model.by_row.lines,
                             keeper->lp->drops};
}

rb_node_basis rb_keep_basis(rb_pool *pool, rb_basis_keeper *keeper)
{
    const int variables = make_room(keeper);
    const signed char *statuses = keeper->statuses, *reference = keeper->reference;
    int *changes = keeper->changes, count = 0;
    rb_lp_get_basis(keeper->lp, keeper->statuses);
    for (int v = 0; v < variables; v++) {
        changes[count] = 4 * v + statuses[v];
        count += statuses[v] != reference[v];
    }
    const bool is_like_original =
        keeper->name && !keeper->lp->drops && variables == keeper->original_variables;
    return (rb_node_basis){count, RB_COPY(pool, changes, count), variables,
                           is_like_original ? 0 : keeper->name,
                           is_like_original ? keeper->original_drops : keeper->lp->drops};
}

bool rb_can_return_to_basis(const rb_basis_keeper *keeper, rb_node_basis basis)
{
    const bool has_rows = basis.program == keeper->name
                              ? basis.drops == keeper->lp->drops
                              : !basis.program && basis.drops == keeper->original_drops && !keeper->lp->drops;
    return basis.changes && has_rows;
}

void rb_return_to_basis(rb_basis_keeper *keeper, rb_node_basis basis)
{
    if (!rb_can_return_to_basis(keeper, basis))
        return;
    const int variables = make_room(keeper);
    memcpy(keeper->statuses, keeper->reference, (size_t)basis.variables);
    memset(keeper->statuses + basis.variables, RB_BASIC, (size_t)(variables - basis.variables));
    for (int k = 0; k < basis.count; k++)
        keeper->statuses[basis.changes[k] / 4] = (signed char)(basis.changes[k] % 4);
    rb_lp_set_basis(keeper->lp, keeper->statuses);
}
