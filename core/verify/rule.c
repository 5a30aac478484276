/* Under an affine rule a form is affine in the moves, with some gradient g. Its greatest value over a piece
 * is at most b·θ + h(g - Aᵀθ), where A z <= b are the set's constraints and h is the maximum without them. */
#include "verify/policy.h"

#include <string.h>

rb_rule_checker *rb_new_rule_checker(rb_pool *pool, const rb_staged_model *staged, rb_sparse now)
{
    const rb_parameter_set *set = &staged->parameters->set;
    const int size = staged->parameters->count;
    rb_rule_checker *c = RB_NEW(pool, rb_rule_checker, 1);
    *c = (rb_rule_checker){pool,
                           staged,
                           now,
                           RB_NEW(pool, rb_exact_move, size),
                           RB_NEW(pool, rb_exact_move, size),
                           {NULL, -1, -INFINITY},
                           rb_arithmetic_new(pool),
                           .x = RB_NEW(pool, double, staged->model.columns),
                           .gradient = RB_NEW(pool, rb_real, size),
                           .stamps = RB_NEW(pool, int, size),
                           .moved.index = RB_NEW(pool, int, size)};
    for (int k = 0; set->up && k < size; k++) {
        c->low[k] = (rb_exact_move){-1, set->down[k]};
        c->high[k] = (rb_exact_move){1, set->up[k]};
    }
    for (int f = 0; f < rb_count_forms(staged); f++)
        if (f == rb_objective_form(staged) || rb_is_second_stage(staged, f))
            rb_add_index(pool, &c->forms, f);
    return c;
}

int rb_compare_moves(rb_exact_move a, rb_exact_move b)
{
    double first = a.share * a.unit, second = b.share * b.unit;
    if (first == second) {
        first = fma(a.share, a.unit, -second);
        second = fma(b.share, b.unit, -second);
    }
    return (first > second) - (first < second);
}

/* The piece's move that is nearest to 0. */
static rb_exact_move start_of(const rb_rule_checker *c, int k)
{
    return c->low[k].share * c->low[k].unit > 0     ? c->low[k]
           : c->high[k].share * c->high[k].unit < 0 ? c->high[k]
                                                    : (rb_exact_move){0, 0};
}

/* The share of a unit of the budget that the move spends. */
static rb_real spent_by(const rb_rule_checker *c, int k, rb_exact_move move)
{
    rb_arithmetic *a = c->arithmetic;
    const rb_parameter_set *set = &c->staged->parameters->set;
    const double unit = (move.share * move.unit > 0 ? set->up : set->down)[k];
    if (move.share * move.unit == 0 || move.unit == unit)
        return rb_real_of(a, move.unit == 0 ? 0 : fabs(move.share));
    rb_real size = rb_real_of(a, 0);
    rb_real_add_product(a, &size, fabs(move.share), fabs(move.unit));
    return rb_real_quotient(a, size, rb_real_of(a, unit));
}

static rb_real budget_left(const rb_rule_checker *c)
{
    rb_real left = rb_real_of(c->arithmetic, c->staged->parameters->set.gamma);
    for (int k = 0; k < c->staged->parameters->count; k++)
        if (start_of(c, k).unit != 0)
            rb_real_add_multiple(c->arithmetic, &left, -1, spent_by(c, k, start_of(c, k)));
    return left;
}

bool rb_is_piece_empty(rb_rule_checker *c)
{
    const rb_parameters *parameters = c->staged->parameters;
    c->arithmetic->work += 4.0 * parameters->count;
    for (int k = 0; k < parameters->count; k++)
        if (rb_compare_moves(c->low[k], c->high[k]) > 0)
            return true;
    for (int is_exact = 0; parameters->set.kind == RB_BUDGET_SET && is_exact < 2; is_exact++) {
        rb_calculate(c->arithmetic, is_exact);
        const int sign = rb_real_sign(c->arithmetic, budget_left(c));
        if (!c->arithmetic->in_doubt)
            return sign < 0;
    }
    return false;
}

static void add_to_gradient(rb_rule_checker *c, int k, double a, double b)
{
    if (c->stamps[k] != c->stamp) {
        c->stamps[k] = c->stamp;
        c->gradient[k] = rb_real_of(c->arithmetic, 0);
        c->moved.index[c->moved.count++] = k;
    }
    rb_real_add_product(c->arithmetic, &c->gradient[k], a, b);
}

/* Fills in the gradient of sign·form, and gives its value where nothing moves. */
static rb_real linearize(rb_rule_checker *c, int f, double sign)
{
    const rb_form form = rb_form_of(c->staged, f);
    rb_real value = rb_real_of(c->arithmetic, f == rb_objective_form(c->staged) ? c->staged->offset : 0);
    c->stamp++;
    c->moved.count = 0;
    for (int e = 0; e < form.terms.count; e++) {
        const int j = form.terms.index[e];
        if (c->x[j] != 0)
            rb_real_add_product(c->arithmetic, &value, sign * form.terms.value[e], c->x[j]);
        const rb_sparse slopes = c->slopes.lines ? rb_line(&c->slopes, j) : (rb_sparse){0};
        for (int s = 0; s < slopes.count; s++)
            add_to_gradient(c, c->rule->parameters.index[slopes.index[s]], sign * form.terms.value[e],
                            slopes.value[s]);
        c->arithmetic->work += 1 + slopes.count;
    }
    for (const rb_effect *each = form.effects; each != form.end; each++, c->arithmetic->work++)
        add_to_gradient(c, each->parameter, sign * each->by, each->variable < 0 ? 1 : c->x[each->variable]);
    c->arithmetic->work += 4 + 20.0 * c->moved.count;
    return value;
}

static void add_times_move(rb_arithmetic *a, rb_real *sum, rb_real gradient, rb_exact_move move)
{
    rb_real part = rb_real_of(a, 0);
    rb_real_add_multiple(a, &part, move.unit, gradient);
    rb_real_add_multiple(a, sum, move.share, part);
}

/* A move away from the piece's start: what a unit of the budget gains by it, and how many units it takes. */
typedef struct {
    rb_real gain, room;
} step;

/* For any price λ >= 0 of the budget, h is at most  budget·λ + Σ room·(gain - λ)⁺. It is equal to that at the
 * gain of the step in which the budget runs out, when the steps are taken greedily. */
static rb_real price_of_budget(const rb_rule_checker *c, const step *steps, int count, rb_real left)
{
    double room = 0;
    for (int e = 0; e < count; e++)
        room += rb_real_roughly(steps[e].room);
    if (room <= rb_real_roughly(left))
        return rb_real_of(c->arithmetic, 0);
    rb_keyed *order = RB_NEW(c->pool, rb_keyed, count);
    for (int e = 0; e < count; e++)
        order[e] = (rb_keyed){-rb_real_roughly(steps[e].gain), e};
    rb_sort(c->pool, order, count);
    int last = 0;
    for (room = rb_real_roughly(left); last < count - 1; last++)
        if ((room -= rb_real_roughly(steps[order[last].item].room)) <= 0)
            break;
    rb_real price = rb_real_positive_part(c->arithmetic, steps[order[last].item].gain);
    rb_free(c->pool, order);
    price.error = 0;
    return price;
}

static void add_maximum_of_budget(rb_rule_checker *c, rb_real *sum)
{
    rb_arithmetic *a = c->arithmetic;
    const rb_parameter_set *set = &c->staged->parameters->set;
    step *steps = RB_NEW(c->pool, step, 2 * c->moved.count);
    int count = 0;
    for (int e = 0; e < c->moved.count; e++) {
        const int k = c->moved.index[e];
        const rb_exact_move start = start_of(c, k);
        if (start.unit != 0)
            add_times_move(a, sum, c->gradient[k], start);
        for (int way = -1; way <= 1; way += 2) {
            const rb_exact_move end = (way > 0 ? c->high : c->low)[k];
            if (rb_compare_moves(end, start) != way)
                continue;
            step *next = &steps[count];
            *next = (step){rb_real_of(a, 0), spent_by(c, k, end)};
            rb_real_add_multiple(a, &next->gain, way > 0 ? set->up[k] : -set->down[k], c->gradient[k]);
            rb_real_add_multiple(a, &next->room, -1, spent_by(c, k, start));
            count += !rb_real_is_clear(next->gain) || rb_real_sign(a, next->gain) > 0;
        }
    }
    rb_real price = rb_real_of(a, 0);
    if (count && set->kind == RB_BUDGET_SET) {
        const rb_real left = a->is_exact ? budget_left(c) : c->budget_left;
        price = price_of_budget(c, steps, count, left);
        rb_real_add_multiple(a, sum, 1, rb_real_product(a, left, price));
    }
    for (int e = 0; e < count; e++) {
        rb_real excess = rb_real_of(a, 0);
        rb_real_add_multiple(a, &excess, 1, steps[e].gain);
        rb_real_add_multiple(a, &excess, -1, price);
        rb_real_add_multiple(a, sum, 1, rb_real_product(a, steps[e].room, rb_real_positive_part(a, excess)));
    }
    rb_free(c->pool, steps);
}

static void add_maximum_of_ellipsoid(rb_rule_checker *c, rb_real *sum)
{
    rb_arithmetic *a = c->arithmetic;
    const rb_shape *shape = &c->staged->parameters->set.ellipsoid;
    rb_real variance = rb_real_of(a, 0);
    for (int e = 0; e < c->moved.count; e++) {
        const int k = c->moved.index[e];
        rb_real row = rb_real_of(a, 0);
        if (shape->std_dev)
            add_times_move(a, &row, c->gradient[k], (rb_exact_move){shape->std_dev[k], shape->std_dev[k]});
        for (int other = 0; shape->covariance && other < c->moved.count; other++, a->work++)
            rb_real_add_multiple(a, &row, shape->covariance[(size_t)k * shape->size + c->moved.index[other]],
                                 c->gradient[c->moved.index[other]]);
        rb_real_add_multiple(a, &variance, 1, rb_real_product(a, row, c->gradient[k]));
    }
    rb_real_add_multiple(a, sum, shape->radius, rb_real_root_above(a, variance));
}

static rb_real most_of(rb_rule_checker *c, int f, double sign, rb_sparse theta, const double *scenario)
{
    const rb_parameters *parameters = c->staged->parameters;
    rb_real most = linearize(c, f, sign);
    for (int e = 0; e < theta.count; e++) {
        const rb_sparse row = rb_line(&parameters->set.constraints, theta.index[e]);
        rb_real_add_product(c->arithmetic, &most, theta.value[e], parameters->set.limits[theta.index[e]]);
        for (int r = 0; r < row.count; r++)
            add_to_gradient(c, row.index[r], -theta.value[e], row.value[r]);
        c->arithmetic->work += 20.0 * row.count;
    }
    for (int e = 0; scenario && e < c->moved.count; e++) {
        const int k = c->moved.index[e];
        rb_real_add_multiple(c->arithmetic, &most, scenario[k], c->gradient[k]);
        rb_real_add_multiple(c->arithmetic, &most, -parameters->usual[k], c->gradient[k]);
    }
    if (!scenario && c->moved.count)
        (parameters->set.up ? add_maximum_of_budget : add_maximum_of_ellipsoid)(c, &most);
    return most;
}

/* An upper bound on sign·form. If it is above `enough`, it is the least double that is one. */
static double bound_on(rb_rule_checker *c, int f, double sign, rb_sparse theta, const double *scenario,
                       double enough)
{
    rb_calculate(c->arithmetic, false);
    const double rough = rb_real_rounded_up(c->arithmetic, most_of(c, f, sign, theta, scenario));
    if (rough <= enough)
        return rough;
    rb_calculate(c->arithmetic, true);
    return rb_real_rounded_up(c->arithmetic, most_of(c, f, sign, theta, scenario));
}

static void check_form(rb_rule_checker *c, int f, const rb_sparse *thetas, const double *scenario)
{
    const rb_form form = rb_form_of(c->staged, f);
    for (int sign = -1; sign <= 1 && !c->verdict.fault; sign += 2) {
        const rb_sparse theta = thetas ? thetas[2 * f + (sign > 0)] : (rb_sparse){0};
        const double side = sign > 0 ? form.upper : form.lower,
                     allowed = sign * side + rb_tolerance_of_side(side);
        if (f == rb_objective_form(c->staged) && sign > 0 && !scenario)
            c->verdict.guarantee =
                rb_max(c->verdict.guarantee, bound_on(c, f, sign, theta, NULL, c->verdict.guarantee));
        const double most = isinf(side) ? 0 : bound_on(c, f, sign, theta, scenario, allowed);
        if (most > allowed) {
            c->verdict.broken_form = f;
            c->verdict.fault =
                rb_format(c->pool, "it can break %s: %.12g is %s %.12g", rb_form_label(c->pool, c->staged, f),
                          sign * most, sign > 0 ? "above" : "below", side);
        }
    }
}

static void load_point(rb_rule_checker *c, rb_sparse constant)
{
    memset(c->x, 0, (size_t)c->staged->model.columns * sizeof(double));
    rb_add_scaled(c->x, 1, c->now);
    rb_add_scaled(c->x, 1, constant);
    c->slopes = (rb_matrix){0};
    c->arithmetic->work += c->staged->model.columns;
}

void rb_check_rule(rb_rule_checker *c, const rb_rule *rule, const double *scenario)
{
    rb_pool *scratch = rb_pool_open(c->pool);
    c->rule = rule;
    load_point(c, rule->constant);
    if (rule->slopes.entries)
        c->slopes = rb_transpose(scratch, &rule->slopes, c->staged->model.columns);
    rb_sparse *thetas =
        rule->multiplier_count ? RB_NEW(scratch, rb_sparse, 2L * rb_count_forms(c->staged)) : NULL;
    for (int e = 0; e < rule->multiplier_count; e++)
        thetas[2 * rule->multipliers[e].form + (rule->multipliers[e].sign > 0)] = rule->multipliers[e].theta;
    rb_calculate(c->arithmetic, false);
    if (c->staged->parameters->set.kind == RB_BUDGET_SET)
        c->budget_left = budget_left(c);
    for (int e = 0; e < c->forms.count && !c->verdict.fault; e++) {
        check_form(c, c->forms.index[e], thetas, scenario);
        if (c->arithmetic->work > RB_POLICY_WORK)
            c->verdict.fault = rb_format(
                c->pool, "checking it takes more than %.0f operations, which is the limit", RB_POLICY_WORK);
    }
    rb_pool_close(scratch);
}

rb_real rb_cost_of_response(rb_rule_checker *c, rb_sparse response, const double *scenario)
{
    load_point(c, response);
    return most_of(c, rb_objective_form(c->staged), 1, (rb_sparse){0}, scenario);
}
