/* Cuts for the counterpart. A cone's are its tangents. On 0/1 variables there are far stronger ones: the
 * reach of a budget, and a norm, are submodular, so each variable may be charged what it adds to those before
 * it, in any order. The order of a point's own values gives the best such cut there (Edmonds; for robust
 * rows, Atamtürk and Narayanan, and Joung and Park). */
#include "sets/dual.h"

#include <math.h>

/* Of a row's size: a budget's cut only helps the search, and a shallower one helps too little. */
static const double LEAST_DEPTH = 1e-4;

static bool is_binary(const rb_model *model, int j)
{
    return model->integer[j] && model->lower[j] >= 0 && model->upper[j] <= 1;
}

bool rb_has_submodular_cuts(const rb_model *model, const rb_uncertain_row *row)
{
    bool is_so = row->set.shape.is_budget && !rb_is_box(&row->set.shape);
    for (int e = 0; is_so && e < row->terms.count; e++)
        is_so = row->set.shape.max_delta[e] == 0 || is_binary(model, row->terms.index[e]);
    return is_so;
}

/* The places of these columns, by falling value, and among equals by falling size. */
static rb_keyed *greedy_order(rb_pool *pool, const int *columns, const double *sizes, int count,
                              const double *x)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, count);
    for (int e = 0; e < count; e++)
        order[e] = (rb_keyed){-fabs(sizes[e]), e};
    rb_sort(pool, order, count);
    for (int k = 0; k < count; k++)
        order[k].key = -x[columns[order[k].item]];
    rb_sort(pool, order, count);
    return order;
}

/* What a deviation adds to the sum of the `most` largest so far. */
static double gain_among(rb_heap *largest, int most, double deviation)
{
    rb_heap_push(largest, deviation, 0);
    return largest->count > most ? deviation - rb_heap_pop(largest).key : deviation;
}

static void add_cut(rb_pool *pool, rb_model *cuts, double scale, rb_sparse entries, double lower)
{
    for (int e = 0; e < entries.count; e++)
        if (entries.value[e] != 0)
            rb_matrix_add(pool, &cuts->by_row, entries.index[e], scale * entries.value[e]);
    rb_model_end_row(pool, cuts, lower, INFINITY);
}

void rb_add_submodular_cuts(rb_pool *pool, const rb_model *model, const rb_uncertain_row *row,
                            const double *x, rb_model *cuts)
{
    const rb_set *set = &row->set;
    const rb_keyed *order = greedy_order(pool, row->terms.index, set->shape.deviations, set->shape.size, x);
    const int gamma_floor = (int)set->shape.gamma;
    const double part = set->shape.gamma - gamma_floor;
    rb_heap fewer = {.pool = pool}, more = {.pool = pool};
    double *shift = RB_NEW(pool, double, set->shape.size), size = 0;
    for (int k = 0; k < set->shape.size; k++) {
        const int e = order[k].item;
        shift[e] = (1 - part) * gain_among(&fewer, gamma_floor, set->shape.deviations[e]) +
                   part * gain_among(&more, gamma_floor + 1, set->shape.deviations[e]);
        size += (fabs(row->terms.value[e]) + shift[e]) * fabs(x[row->terms.index[e]]);
    }
    for (int sign = -1; sign <= 1; sign += 2) {
        const double side = (sign > 0 ? model->row_upper : model->row_lower)[row->row];
        const rb_sparse worst = rb_shifted_row(pool, row, shift, sign);
        if (sign * (rb_dot(worst, x) - side) > LEAST_DEPTH * size)
            add_cut(pool, cuts, -sign, worst, -sign * side);
    }
}

/* Gives the norm that the cone asks for at x, and fills the cut's entries for z. */
static double tangent_at(rb_pool *pool, const rb_cone *cone, const double *x, bool is_greedy, double *slopes)
{
    const rb_sparse z = cone->z;
    double square = 0;
    if (is_greedy) {
        const rb_keyed *order = greedy_order(pool, z.index, z.value, z.count, x);
        for (int k = 0; k < z.count; k++) {
            const double added = z.value[order[k].item] * z.value[order[k].item];
            slopes[order[k].item] = (1 - 1e-13) * added / (sqrt(square) + sqrt(square + added));
            square += added;
        }
        return rb_dot((rb_sparse){z.count, z.index, slopes}, x);
    }
    for (int r = 0; r < z.count; r++) {
        slopes[r] = z.value[r] * x[z.index[r]];
        slopes[r] = cone->is_signed ? slopes[r] : rb_max(slopes[r], 0);
        square += slopes[r] * slopes[r];
    }
    /* A cut holds without any of its slopes, and what rounding leaves of a 0 would spoil the scaling. */
    for (int r = 0; r < z.count && square > 0; r++)
        slopes[r] *= fabs(slopes[r]) > 1e-12 * sqrt(square) ? z.value[r] / sqrt(square) : 0;
    return sqrt(square);
}

/* w_r >= 2κ·z_r - κ²·τ holds for any κ. With z_r / |z| for κ, these sum to τ >= |z|. */
static void cut_entries(rb_pool *pool, const rb_cone *cone, const double *x, const double *slopes,
                        double shortfall, rb_model *cuts)
{
    for (int r = 0; r < cone->z.count; r++) {
        const double kappa = slopes[r] / cone->z.value[r];
        const rb_sparse cut = {3, (int[]){cone->z.index[r], cone->norm, cone->norm + 1 + r},
                               (double[]){-2 * slopes[r], kappa * kappa, 1}};
        if (-rb_dot(cut, x) > 0.2 * shortfall / cone->z.count)
            add_cut(pool, cuts, 1, cut, 0);
    }
}

/* `slack` is what the cone's row has to spare. */
void rb_add_cone_cuts(rb_pool *pool, const rb_model *model, const rb_cone *cone, const double *x,
                      double slack, double tolerance, bool is_brief, rb_model *cuts)
{
    const rb_sparse z = cone->z;
    bool is_greedy = true;
    for (int r = 0; r < z.count; r++)
        is_greedy &= is_binary(model, z.index[r]) && (cone->is_signed || z.value[r] > 0);
    rb_sparse cut = {z.count,
                     rb_resize(pool, RB_COPY(pool, z.index, z.count), (size_t)z.count + 1, sizeof(int)),
                     RB_NEW(pool, double, z.count + 1)};
    const double norm = tangent_at(pool, cone, x, is_greedy, cut.value), shortfall = norm - x[cone->norm];
    if (shortfall - slack / cone->weight <= tolerance * norm)
        return;
    if (!is_brief && !is_greedy) {
        cut_entries(pool, cone, x, cut.value, shortfall, cuts);
        return;
    }
    rb_push(&cut, cone->norm, -1);
    add_cut(pool, cuts, -1, cut, 0);
}
