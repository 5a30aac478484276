/* With ζ for the move from the piece's start, a form is its value there plus g·ζ, and g is linear in the
 * columns. Its *reach* is the most that sign·g·ζ can be. Under a budget B that is the least  B·λ + Σ μ_k with
 *
 *     λ + μ_k·unit_k / room_k >= sign·g_k·unit_k   for each way that parameter k can go,
 *
 * where the unit is the set's `up` or `down`, and the room is the piece's `rise` or `fall`. */
#include "recourse/affine_counterpart.h"

/* A linear expression in the columns. */
typedef struct {
    rb_sparse terms;
    int capacity;
    double constant;
} expression;

/* A gradient as factor·(rising - falling), for two columns of 0 or more that need never both be above 0. */
typedef struct {
    int rising; /* the falling part's column is the next; 0 if the gradient is not split */
    double factor;
} split;

typedef struct {
    rb_pool *pool, *scratch;
    rb_affine_counterpart *c;
    rb_model *model;
    const rb_staged_model *staged;
    const rb_parameter_set *set;
    const rb_piece *piece;
    signed char *kept_side; /* per variable: the sign of a bound that its slopes keep, or 2 for both */

    int form;
    expression value, reach, *gradient;
    rb_indices moved; /* the parameters that have a gradient */
    bool *is_moved;
    split *splits; /* per parameter */
} builder;

static int add_column(const builder *b, double lower)
{
    return rb_model_add_column(b->pool, b->model, lower, INFINITY, false);
}

static void end_row(const builder *b, double lower, double upper)
{
    rb_model_end_row(b->pool, b->model, lower, upper);
    rb_add_index(b->pool, &b->c->form_of_row, b->form);
}

/* A column of -1 stands for the number 1. A variable that is held counts as a number too. */
static void add_term(const builder *b, expression *sum, int column, double factor)
{
    if (column < 0 || b->model->lower[column] == b->model->upper[column]) {
        sum->constant += factor * (column < 0 ? 1 : b->model->lower[column]);
    } else if (factor != 0) {
        if (sum->terms.count == sum->capacity) {
            sum->capacity = 2 * sum->capacity + 4;
            sum->terms.index = rb_resize(b->scratch, sum->terms.index, (size_t)sum->capacity, sizeof(int));
            sum->terms.value = rb_resize(b->scratch, sum->terms.value, (size_t)sum->capacity, sizeof(double));
        }
        rb_push(&sum->terms, column, factor);
    }
}

static void add_terms(const builder *b, expression *sum, double factor, rb_sparse terms)
{
    for (int e = 0; e < terms.count; e++)
        add_term(b, sum, terms.index[e], factor * terms.value[e]);
}

static void clear(expression *sum)
{
    sum->terms.count = 0;
    sum->constant = 0;
}

static bool can_bind(const builder *b, rb_indices parameters)
{
    double spent = 0;
    for (int e = 0; isfinite(b->piece->budget) && e < parameters.count; e++)
        spent += rb_most_spent(b->set, b->piece, parameters.index[e]);
    return spent > b->piece->budget * (1 + 1e-12);
}

static double widened(const builder *b, double side, double sign)
{
    return isinf(side) ? side : side + sign * b->c->request.margin * rb_tolerance_of_side(side);
}

static void add_split_slope(const builder *b)
{
    rb_matrix_add(b->pool, &b->c->slopes, add_column(b, 0), 1);
    rb_matrix_add(b->pool, &b->c->slopes, add_column(b, 0), -1);
}

/* A slope is a rising part less a falling part. Where each parameter goes only one way, it may also share a
 * part λ with the others that the budget limits. A bound on the variable then needs one row, and no dual. */
static void add_bounded_slopes(builder *b, int j, rb_indices seen, bool binds)
{
    const double lower = b->model->lower[j], upper = b->model->upper[j],
                 shared_sign = isfinite(lower) ? -1 : 1;
    const int shared = binds ? add_column(b, 0) : -1, first = b->model->columns;
    for (int e = 0; e < seen.count; e++) {
        const int k = seen.index[e];
        add_split_slope(b);
        if (binds)
            rb_matrix_add(b->pool, &b->c->slopes, shared,
                          shared_sign / (b->piece->rise[k] > 0 ? b->set->up[k] : -b->set->down[k]));
        rb_matrix_end_line(b->pool, &b->c->slopes);
    }
    for (int sign = -1; sign <= 1; sign += 2) {
        if (isinf(sign > 0 ? upper : lower) || (binds && sign != shared_sign))
            continue;
        rb_matrix_add(b->pool, &b->model->by_row, j, 1);
        for (int part = 0; part < 2 * seen.count; part++) {
            const double room =
                ((part % 2 == 0) == (sign > 0) ? b->piece->rise : b->piece->fall)[seen.index[part / 2]];
            if (room > 0)
                rb_matrix_add(b->pool, &b->model->by_row, first + part, sign * room);
        }
        if (binds)
            rb_matrix_add(b->pool, &b->model->by_row, shared, sign * b->piece->budget);
        end_row(b, sign > 0 ? -INFINITY : lower, sign > 0 ? upper : INFINITY);
    }
    b->kept_side[j] = (signed char)(binds ? shared_sign : 2);
}

static void add_slopes(builder *b, int j)
{
    const double lower = b->model->lower[j], upper = b->model->upper[j];
    rb_matrix *followed = &b->c->followed;
    bool is_one_sided = true;
    for (int e = 0; lower < upper && e < b->staged->sees[j].count; e++) {
        const int k = b->staged->sees[j].index[e];
        if (rb_can_move(b->piece, k))
            rb_matrix_add(b->pool, followed, k, 1);
        is_one_sided &= b->piece->rise[k] == 0 || b->piece->fall[k] == 0;
    }
    rb_matrix_end_line(b->pool, followed);
    const rb_indices seen = {rb_line(followed, j).count, rb_line(followed, j).index};
    const bool binds = can_bind(b, seen);
    b->form = rb_form_of_bounds(b->staged, j);
    if (seen.count && b->set->up && !b->set->constraints.lines && (isfinite(lower) || isfinite(upper)) &&
        (is_one_sided || !binds)) {
        add_bounded_slopes(b, j, seen, binds);
        return;
    }
    for (int e = 0; e < seen.count; e++) {
        if (b->set->up && !b->set->constraints.lines && (isfinite(lower) || isfinite(upper)))
            add_split_slope(b);
        else
            rb_matrix_add(b->pool, &b->c->slopes, add_column(b, -INFINITY), 1);
        rb_matrix_end_line(b->pool, &b->c->slopes);
    }
}

static expression *gradient_of(builder *b, int k)
{
    if (!b->is_moved[k]) {
        b->is_moved[k] = true;
        b->moved.index[b->moved.count++] = k;
        clear(&b->gradient[k]);
    }
    b->splits[k].rising = 0;
    return &b->gradient[k];
}

static void linearize(builder *b, rb_form form)
{
    while (b->moved.count)
        b->is_moved[b->moved.index[--b->moved.count]] = false;
    clear(&b->value);
    add_terms(b, &b->value, 1, form.terms);
    for (int e = 0; e < form.terms.count; e++) {
        const int *start = &b->c->followed.start[form.terms.index[e]];
        for (int line = start[0]; line < start[1]; line++) {
            const int k = b->c->followed.index[line];
            const rb_sparse slope = rb_line(&b->c->slopes, line);
            add_terms(b, gradient_of(b, k), form.terms.value[e], slope);
            if (slope.count == 2 && b->gradient[k].terms.count == 2)
                b->splits[k] = (split){slope.index[0], form.terms.value[e]};
        }
    }
    for (const rb_effect *each = form.effects; each != form.end; each++) {
        add_term(b, &b->value, each->variable, each->by * b->piece->start[each->parameter]);
        if (rb_can_move(b->piece, each->parameter) && each->by != 0)
            add_term(b, gradient_of(b, each->parameter), each->variable, each->by);
    }
}

/* Takes sign·Aᵀθ off the gradient, for new columns θ, and adds their price to the reach. */
static void price_constraints(builder *b, int sign)
{
    rb_affine_counterpart *c = b->c;
    RB_RESERVE(b->pool, c->multipliers, c->multiplier_count);
    c->multipliers[c->multiplier_count++] = (rb_side_multipliers){b->form, sign, {b->model->columns}};
    for (int i = 0; i < b->set->constraints.lines; i++) {
        const rb_sparse row = rb_line(&b->set->constraints, i);
        const int theta = add_column(b, 0);
        add_term(b, &b->reach, theta, b->set->limits[i] - rb_dot(row, b->piece->start));
        for (int e = 0; e < row.count; e++)
            if (rb_can_move(b->piece, row.index[e]))
                add_term(b, gradient_of(b, row.index[e]), theta, -sign * row.value[e]);
    }
}

/* The values that sign·g_k can take within the columns' bounds. */
static rb_interval range_of_gradient(const builder *b, int k, int sign)
{
    const expression *g = &b->gradient[k];
    const rb_interval range = rb_range_of(g->terms, b->model->lower, b->model->upper);
    return sign > 0 ? (rb_interval){range.low + g->constant, range.high + g->constant}
                    : (rb_interval){-range.high - g->constant, -range.low - g->constant};
}

/* Ends a row that says: its entries so far + factor·g_k lie from 0 to `upper`. */
static void end_row_with_gradient(const builder *b, int k, double factor, double upper)
{
    rb_matrix_add_scaled(b->pool, &b->model->by_row, factor, b->gradient[k].terms);
    end_row(b, -factor * b->gradient[k].constant, upper - factor * b->gradient[k].constant);
}

/* The column that holds the part of the gradient with this sign. */
static int harmful_part(split parts, int sign)
{
    return parts.rising + (sign * parts.factor < 0);
}

static void add_reach_in_box(builder *b, int sign)
{
    for (int e = 0; e < b->moved.count; e++) {
        const int k = b->moved.index[e];
        const rb_interval range = range_of_gradient(b, k, sign);
        if (range.low >= 0 || range.high <= 0) {
            const double move = sign * (range.low >= 0 ? b->piece->rise[k] : -b->piece->fall[k]);
            add_terms(b, &b->reach, move, b->gradient[k].terms);
            b->reach.constant += move * b->gradient[k].constant;
            continue;
        }
        if (!b->splits[k].rising) {
            b->splits[k] = (split){add_column(b, 0), 1};
            rb_matrix_add(b->pool, &b->model->by_row, b->splits[k].rising, 1);
            rb_matrix_add(b->pool, &b->model->by_row, add_column(b, 0), -1);
            end_row_with_gradient(b, k, -1, 0);
        }
        for (int way = -1; way <= 1; way += 2)
            add_term(b, &b->reach, harmful_part(b->splits[k], sign * way),
                     fabs(b->splits[k].factor) * (way > 0 ? b->piece->rise : b->piece->fall)[k]);
    }
}

/* One row serves both ways of a split gradient, if they have the same share of room. */
static bool add_split_excess(builder *b, int k, int sign, int price)
{
    const double up = b->set->up[k], down = b->set->down[k], rise = b->piece->rise[k],
                 fall = b->piece->fall[k];
    if (!b->splits[k].rising || rise == 0 || fall == 0 || rise / up != fall / down)
        return false;
    const int excess = add_column(b, 0);
    add_term(b, &b->reach, excess, 1);
    rb_matrix_add(b->pool, &b->model->by_row, price, 1);
    rb_matrix_add(b->pool, &b->model->by_row, excess, up / rise);
    for (int way = -1; way <= 1; way += 2)
        rb_matrix_add(b->pool, &b->model->by_row, harmful_part(b->splits[k], sign * way),
                      -fabs(b->splits[k].factor) * (way > 0 ? up : down));
    end_row(b, 0, INFINITY);
    return true;
}

static void add_reach_in_budget(builder *b, int sign)
{
    const int price = add_column(b, 0);
    add_term(b, &b->reach, price, b->piece->budget);
    for (int e = 0; e < b->moved.count; e++) {
        const int k = b->moved.index[e];
        if (add_split_excess(b, k, sign, price))
            continue;
        const rb_interval range = range_of_gradient(b, k, sign);
        for (int way = -1, excess = 0; way <= 1; way += 2) {
            const double room = (way > 0 ? b->piece->rise : b->piece->fall)[k],
                         unit = (way > 0 ? b->set->up : b->set->down)[k];
            if (room == 0 || (way > 0 ? range.high <= 0 : range.low >= 0))
                continue;
            if (!excess)
                add_term(b, &b->reach, excess = add_column(b, 0), 1);
            rb_matrix_add(b->pool, &b->model->by_row, price, 1);
            rb_matrix_add(b->pool, &b->model->by_row, excess, unit / room);
            end_row_with_gradient(b, k, -sign * way * unit, INFINITY);
        }
    }
}

/* The gradient along the ellipsoid's axes, as columns with their weights in its norm. */
static rb_sparse add_axes(builder *b)
{
    const rb_shape *shape = &b->set->ellipsoid;
    rb_sparse axes =
        rb_sparse_new(b->pool, shape->covariance ? b->moved.count + shape->rank : b->moved.count);
    const int first = b->model->columns;
    for (int e = 0; e < b->moved.count; e++) {
        const int k = b->moved.index[e];
        rb_push(&axes, add_column(b, -INFINITY), 1);
        rb_matrix_add(b->pool, &b->model->by_row, axes.index[e], 1);
        end_row_with_gradient(b, k, -b->piece->rise[k], 0);
    }
    if (!shape->covariance || b->moved.count == 1)
        return axes;
    axes.count = 0;
    for (int axis = 0; axis < shape->rank; axis++) {
        for (int e = 0; e < b->moved.count; e++) {
            const int k = b->moved.index[e];
            const double entry = shape->root[(size_t)k * shape->rank + axis] / rb_std_dev_of(shape, k);
            if (fabs(entry) > 1e-14)
                rb_matrix_add(b->pool, &b->model->by_row, first + e, entry);
        }
        rb_push(&axes, add_column(b, -INFINITY), 1);
        rb_matrix_add(b->pool, &b->model->by_row, axes.index[axis], -1);
        end_row(b, 0, 0);
    }
    return axes;
}

/* Where each parameter moves the coefficient of one 0/1 variable of its own, the side is one that the
 * searches for uncertain costs and rows solve without a dual. This gives its deviations, or else none. */
static rb_sparse deviations_of(const builder *b, rb_form form, int sign)
{
    if (b->c->request.is_linear || b->set->constraints.lines || b->staged->adaptive.count ||
        b->moved.count != form.end - form.effects || !can_bind(b, b->moved))
        return (rb_sparse){0};
    rb_matrix line = {0};
    for (const rb_effect *each = form.effects; each != form.end; each++) {
        const int j = each->variable;
        if (j < 0 || !b->model->integer[j] || b->model->lower[j] != 0 || b->model->upper[j] != 1)
            return (rb_sparse){0};
        rb_matrix_add(b->pool, &line, j,
                      fabs(each->by) * (sign * each->by > 0 ? b->set->up : b->set->down)[each->parameter]);
    }
    rb_matrix_merge_repeats(b->pool, &line);
    return line.entries == b->moved.count ? (rb_sparse){line.entries, line.index, line.value}
                                          : (rb_sparse){0};
}

static bool has_constant_gradient(const builder *b)
{
    for (int e = 0; e < b->moved.count; e++)
        if (b->gradient[b->moved.index[e]].terms.count)
            return false;
    return true;
}

/* Fills in the reach. What of it is not linear comes back as a spread, for the row that is made next. */
static rb_spread add_reach(builder *b, rb_form form, int sign)
{
    clear(&b->reach);
    if (b->moved.count && b->set->constraints.lines)
        price_constraints(b, sign);
    const rb_sparse deviations = b->moved.count && b->set->up ? deviations_of(b, form, sign) : (rb_sparse){0};
    if (deviations.count)
        return (rb_spread){0, {&rb_budget, .shape.gamma = b->piece->budget}, deviations};
    if (b->moved.count > 1 && has_constant_gradient(b)) {
        double *gradient = RB_NEW(b->scratch, double, b->staged->parameters->count);
        for (int e = 0; e < b->moved.count; e++)
            gradient[b->moved.index[e]] = sign * b->gradient[b->moved.index[e]].constant;
        b->reach.constant += rb_greatest_gain(b->scratch, b->staged->parameters, b->piece, gradient, NULL);
        rb_free(b->scratch, gradient);
    } else if (!b->set->up && b->moved.count > 1) {
        return (rb_spread){0, {&rb_ellipsoid, .shape = {.radius = 1, .two_sided = true}}, add_axes(b)};
    } else {
        (can_bind(b, b->moved) ? add_reach_in_budget : add_reach_in_box)(b, sign);
    }
    return (rb_spread){0};
}

static void add_spread(const builder *b, rb_spread spread, int row)
{
    rb_subproblem *subproblem = &b->c->subproblem;
    spread.row = row;
    if (!spread.spread.count)
        return;
    RB_RESERVE(b->pool, subproblem->spreads, subproblem->spread_count);
    subproblem->spreads[subproblem->spread_count++] = spread;
}

static void end_side(builder *b, rb_spread spread, int sign, double side)
{
    add_spread(b, spread, b->model->by_row.lines);
    rb_matrix_add_scaled(b->pool, &b->model->by_row, 1, b->value.terms);
    rb_matrix_add_scaled(b->pool, &b->model->by_row, sign, b->reach.terms);
    side -= b->value.constant + sign * b->reach.constant;
    end_row(b, sign > 0 ? -INFINITY : side, sign > 0 ? side : INFINITY);
}

/* Whether both sides of the form have the same reach. */
static bool is_symmetric(const builder *b)
{
    bool is_so =
        b->set->up && !b->set->constraints.lines && !b->c->request.is_elastic && b->staged->adaptive.count;
    for (int e = 0; is_so && e < b->moved.count; e++) {
        const int k = b->moved.index[e];
        is_so = b->piece->rise[k] == b->piece->fall[k] && b->set->up[k] == b->set->down[k];
    }
    return is_so;
}

static void add_side(builder *b, rb_form form, int sign, bool has_reach)
{
    const double side = sign > 0 ? form.upper : form.lower;
    const rb_spread spread = has_reach ? (rb_spread){0} : add_reach(b, form, sign);
    if (b->c->request.is_elastic && b->form < rb_objective_form(b->staged)) {
        const int breach[] = {add_column(b, 0), b->form, sign};
        add_term(b, &b->reach, breach[0], -1);
        for (int e = 0; e < RB_COUNT(breach); e++)
            rb_add_index(b->pool, &b->c->breaches, breach[e]);
    }
    end_side(b, spread, sign,
             form.lower == form.upper && b->c->request.margin < 0 ? side : widened(b, side, sign));
}

/* An equation holds all over a set that has an interior only if nothing moves it. */
static bool must_be_constant(const builder *b, rb_form form)
{
    return form.lower == form.upper && !b->set->constraints.lines && !b->c->request.is_elastic &&
           (!b->set->ellipsoid.covariance || b->set->ellipsoid.rank == b->set->ellipsoid.size);
}

static void add_form(builder *b, int f)
{
    const rb_form form = rb_form_of(b->staged, b->form = f);
    const int j = f - rb_form_of_bounds(b->staged, 0), kept = j < 0 ? 0 : b->kept_side[j];
    if (kept == 2 || (j >= 0 && !rb_line(&b->c->followed, j).count))
        return;
    linearize(b, form);
    if (!b->moved.count || must_be_constant(b, form)) {
        for (int e = 0; e < b->moved.count; e++)
            end_row_with_gradient(b, b->moved.index[e], 1, 0);
        const double outward = b->c->request.margin > 0;
        rb_matrix_add_scaled(b->pool, &b->model->by_row, 1, b->value.terms);
        end_row(b, widened(b, form.lower, -outward) - b->value.constant,
                widened(b, form.upper, outward) - b->value.constant);
        return;
    }
    for (int sign = -1, sides = 0; sign <= 1; sign += 2)
        if (isfinite(sign > 0 ? form.upper : form.lower) && sign != kept) {
            if (b->set->constraints.lines)
                linearize(b, form);
            add_side(b, form, sign, sides++ && is_symmetric(b));
        }
}

static void add_objective(builder *b)
{
    rb_subproblem *subproblem = &b->c->subproblem;
    const rb_form form = rb_form_of(b->staged, b->form = rb_objective_form(b->staged));
    linearize(b, form);
    const rb_spread spread = add_reach(b, form, 1);
    if (spread.spread.count && !b->set->up) {
        const int level = add_column(b, -INFINITY);
        add_term(b, &b->reach, level, -1);
        end_side(b, spread, 1, 0);
        clear(&b->value);
        clear(&b->reach);
        add_term(b, &b->value, level, 1);
    } else {
        add_spread(b, spread, -1);
    }
    subproblem->costs = rb_dense_of(b->pool, (rb_sparse){0}, b->model->columns);
    rb_add_scaled(subproblem->costs, 1, b->value.terms);
    rb_add_scaled(subproblem->costs, 1, b->reach.terms);
    subproblem->offset = b->staged->offset + b->value.constant + b->reach.constant;
}

/* A certain row that its variables' bounds can only just meet holds them at those bounds in every case. So
 * what a closed plant would ship needs no slopes. */
static void hold_forced_variables(const builder *b)
{
    rb_model *model = b->model;
    for (bool has_held = true; has_held;) {
        has_held = false;
        for (int i = 0; i < rb_objective_form(b->staged); i++) {
            const rb_form form = rb_form_of(b->staged, i);
            const rb_interval range = rb_range_of(form.terms, model->lower, model->upper);
            if (form.effects != form.end || range.low == range.high ||
                (range.low != form.upper && range.high != form.lower) ||
                isinf(range.low == form.upper ? range.low : range.high))
                continue;
            for (int e = 0; e < form.terms.count; e++) {
                const int j = form.terms.index[e];
                const double held =
                    ((form.terms.value[e] > 0) == (range.low == form.upper) ? model->lower : model->upper)[j];
                has_held |= model->lower[j] < model->upper[j];
                model->lower[j] = model->upper[j] = held;
            }
        }
    }
}

rb_affine_counterpart rb_affine_counterpart_of(rb_pool *pool, rb_counterpart_request request)
{
    const rb_staged_model *staged = request.staged;
    const int n = staged->model.columns, size = staged->parameters->count;
    rb_affine_counterpart c = {request};
    rb_matrix_reserve(pool, &c.followed, staged->adaptive.count);
    rb_pool *scratch = rb_pool_open(pool);
    builder b = {pool,
                 scratch,
                 &c,
                 &c.subproblem.model,
                 staged,
                 &staged->parameters->set,
                 request.piece,
                 RB_NEW(scratch, signed char, n),
                 .gradient = RB_NEW(scratch, expression, size),
                 {0, RB_NEW(scratch, int, size)},
                 RB_NEW(scratch, bool, size),
                 RB_NEW(scratch, split, size)};
    for (int j = 0; j < n; j++)
        rb_model_add_column(pool, b.model, staged->model.lower[j], staged->model.upper[j],
                            staged->model.integer[j]);
    hold_forced_variables(&b);
    for (int j = 0; j < n; j++)
        add_slopes(&b, j);
    for (int f = 0; f < rb_count_forms(staged); f++)
        if (f != rb_objective_form(staged))
            add_form(&b, f);
    if (request.is_elastic)
        c.subproblem.costs = RB_NEW(pool, double, b.model->columns);
    else
        add_objective(&b);
    for (int e = 0; e < c.breaches.count; e += 3)
        c.subproblem.costs[c.breaches.index[e]] = 1;
    rb_pool_close(scratch);
    return c;
}

rb_rule rb_rule_of_solution(rb_pool *pool, const rb_affine_counterpart *c, const double *solution)
{
    const rb_staged_model *staged = c->request.staged;
    const rb_piece *piece = c->request.piece;
    rb_pool *scratch = rb_pool_open(pool);
    double *constant = RB_COPY(scratch, solution, staged->model.columns);
    rb_matrix by_variable = {0};
    for (int j = 0; j < staged->model.columns; j++) {
        for (int line = c->followed.start[j]; line < c->followed.start[j + 1]; line++) {
            const int k = c->followed.index[line];
            const rb_sum slope = rb_sum_of(rb_line(&c->slopes, line), solution);
            if (fabsl(slope.sum) * rb_max(piece->rise[k], piece->fall[k]) > 1e-13 &&
                fabsl(slope.sum) > 1e-14 * slope.size) {
                rb_matrix_add(scratch, &by_variable, k, (double)slope.sum);
                constant[j] -= (double)slope.sum * piece->start[k];
            }
        }
        rb_matrix_end_line(scratch, &by_variable);
    }
    rb_rule rule = {rb_stage_of_point(pool, staged, constant, true),
                    .multipliers = RB_NEW(pool, rb_side_multipliers, c->multiplier_count)};
    const rb_matrix slopes = rb_transpose(scratch, &by_variable, staged->parameters->count);
    for (int k = 0; k < slopes.lines; k++)
        if (rb_line(&slopes, k).count) {
            rb_add_index(pool, &rule.parameters, k);
            rb_matrix_add_line(pool, &rule.slopes, rb_line(&slopes, k));
        }
    for (int m = 0; m < c->multiplier_count; m++) {
        rb_side_multipliers each = c->multipliers[m];
        each.theta =
            rb_sparse_of(pool, solution + each.theta.count, staged->parameters->set.constraints.lines);
        if (each.theta.count)
            rule.multipliers[rule.multiplier_count++] = each;
    }
    rb_pool_close(scratch);
    return rule;
}
