#include "support.h"

typedef struct {
    rb_text text;
    rb_random random;
    int n;
    double unit;   /* the scale of all costs */
    bool coarse;   /* few distinct values, so many ties */
    bool negative; /* costs may be */
} maker;

static int below(maker *m, int count)
{
    return rb_random_below(&m->random, count);
}

static double amount(maker *m, double most, int zero_in)
{
    if (zero_in && !below(m, zero_in))
        return 0;
    return m->coarse ? most / 4 * (1 + below(m, 4)) : most * (0.01 + rb_uniform(&m->random));
}

static void put_amounts(maker *m, const char *key, int count, double most, int zero_in, double shift)
{
    double *values = RB_NEW(m->text.pool, double, count);
    for (int k = 0; k < count; k++)
        values[k] = amount(m, most, zero_in) - shift;
    rb_write_numbers(&m->text, key, values, count);
}

static void put_links(maker *m, const char *key, int count, int first, int second)
{
    rb_print(&m->text, ",\"%s\":[", key);
    for (int k = 0; k < count; k++) {
        const int from = below(m, first);
        rb_write_numbers(&m->text, NULL, (double[]){from, below(m, second)}, 2);
    }
    rb_put(&m->text, "]");
}

static void put_set_cover(maker *m)
{
    const int elements = below(m, 11);
    rb_print(&m->text, "\"set_cover\",\"elements\":%d,\"sets\":[", elements);
    for (int j = 0; j < m->n; j++) {
        rb_put(&m->text, j ? ",[" : "[");
        for (int e = elements ? 2 + below(m, 4) : 0; e; e--)
            rb_put_number_field(&m->text, NULL, below(m, elements));
        rb_put(&m->text, "]");
    }
    rb_put(&m->text, "]");
}

static void put_vertex_cover(maker *m)
{
    rb_print(&m->text, "\"vertex_cover\",\"nodes\":%d", m->n);
    put_links(m, "edges", below(m, 2 * m->n + 1), m->n, m->n);
}

static void put_shortest_path(maker *m)
{
    const int nodes = 1 + below(m, 5);
    m->negative = false;
    rb_print(&m->text, "\"shortest_path\",\"nodes\":%d,\"source\":0,\"target\":%d", nodes, nodes - 1);
    put_links(m, "arcs", m->n, nodes, nodes);
}

static void put_spanning_tree(maker *m)
{
    const int nodes = 1 + below(m, 6);
    rb_print(&m->text, "\"spanning_tree\",\"nodes\":%d", nodes);
    put_links(m, "edges", m->n, nodes, nodes);
}

static void put_assignment(maker *m)
{
    const int left = 1 + below(m, 3), right = left + below(m, 2);
    const bool swaps = !below(m, 3);
    rb_print(&m->text, "\"assignment\",\"left\":%d,\"right\":%d,\"match\":\"%s\"", swaps ? right : left,
             swaps ? left : right, swaps ? "right" : "left");
    rb_put_string_field(&m->text, "sense", below(m, 3) ? "minimize" : "maximize");
    put_links(m, "pairs", m->n, swaps ? right : left, swaps ? left : right);
}

static void put_selection(maker *m)
{
    rb_print(&m->text, "\"selection\",\"choose\":%d", below(m, m->n + 2));
    rb_put_string_field(&m->text, "sense", below(m, 2) ? "maximize" : "minimize");
}

static void put_knapsack(maker *m)
{
    rb_print(&m->text, "\"knapsack\",\"capacity\":%d", below(m, 30));
    put_amounts(m, "weights", m->n, 10, 12, 0);
}

/* Mostly a link for each customer, and then some at random. */
static void put_facility_location(maker *m)
{
    const int sites = m->n < 4 ? m->n > 0 : 2 + below(m, 3), links = m->n - sites,
              customers = links ? 1 + below(m, (links + 1) / 2) : below(m, 2);
    rb_print(&m->text, "\"facility_location\",\"sites\":%d,\"customers\":%d,\"links\":[", sites, customers);
    for (int k = 0; k < links; k++) {
        const int site = below(m, sites);
        rb_write_integers(&m->text, NULL, (int[]){site, below(m, 20) ? k % customers : 0}, 2);
    }
    rb_put(&m->text, "]");
    if (below(m, 3))
        return;
    put_amounts(m, "capacities", sites, 20, 12, 0);
    put_amounts(m, "demands", customers, 8, 12, 0);
}

/* Whole amounts, so that they can be enumerated. */
static void put_flow(maker *m)
{
    m->n = m->n * 2 / 3;
    const int nodes = 2 + below(m, 2);
    double supplies[3] = {1 + below(m, 2), -below(m, 3), below(m, 3) - 1};
    rb_print(&m->text, "\"flow\",\"integer\":true,\"nodes\":%d", nodes);
    put_links(m, "arcs", m->n, nodes, nodes);
    rb_write_numbers(&m->text, "supplies", supplies, nodes);
    rb_put(&m->text, ",\"capacities\":[");
    for (int arc = 0; arc < m->n; arc++)
        rb_put_number_field(&m->text, NULL, below(m, 4) ? 0.5 * (1 + below(m, 4)) : 3);
    rb_put(&m->text, "]");
}

/* The rows hold at a planted point, so that most models are feasible. Some mix 1e7 with 1. */
static void put_milp(maker *m)
{
    const bool general = !below(m, 3), lopsided = !below(m, 4);
    m->n = general ? m->n / 2 : m->n;
    double lower[16] = {0}, upper[16] = {0}, planted[16] = {0};
    for (int j = 0; j < m->n; j++) {
        lower[j] = general ? below(m, 3) - 1 : 0;
        upper[j] = lower[j] + (general ? below(m, 4) : 1);
        planted[j] = lower[j] + below(m, (int)(upper[j] - lower[j]) + 1);
    }
    rb_print(&m->text, "\"milp\",\"sense\":\"%s\"", below(m, 2) ? "maximize" : "minimize");
    rb_put_number_field(&m->text, "offset", below(m, 3) ? 0 : m->unit * (below(m, 21) - 10));
    rb_write_numbers(&m->text, "lower", lower, m->n);
    rb_write_numbers(&m->text, "upper", upper, m->n);
    rb_put(&m->text, ",\"rows\":[");
    for (int i = below(m, 6); i; i--) {
        double row[16], activity = below(m, 12) ? 0 : 1;
        for (int j = 0; j < m->n; j++) {
            row[j] = below(m, 3) ? (below(m, 25) - 6) * (lopsided && !below(m, 4) ? 1e7 : 1) : 0;
            activity += row[j] * planted[j];
        }
        const int sides = below(m, 7);
        rb_write_vector(&m->text, NULL, rb_sparse_of(m->text.pool, row, m->n));
        m->text.length--;
        if (sides < 4)
            rb_put_number_field(&m->text, "lower", activity - (sides ? below(m, 8) : 0));
        if (sides < 2 || sides >= 4)
            rb_put_number_field(&m->text, "upper", activity + (sides ? below(m, 8) : 0));
        rb_put(&m->text, "}");
    }
    rb_put(&m->text, "]");
}

static void put_side_row(maker *m, bool is_route)
{
    double row[16], total = 0;
    const bool counts = below(m, 2);
    for (int j = 0; j < m->n; j++) {
        row[j] = !below(m, 3) ? 0 : counts ? 1 : amount(m, 4, 0) - (is_route ? 0 : 1);
        total += fabs(row[j]);
    }
    const double side = counts ? floor(total * rb_uniform(&m->random)) : 0.6 * total * rb_uniform(&m->random);
    const int sides = is_route ? 0 : below(m, counts ? 4 : 3);
    rb_open_vector(&m->text, NULL, rb_sparse_of(m->text.pool, row, m->n));
    if (sides != 1)
        rb_put_number_field(&m->text, "upper", side);
    if (sides)
        rb_put_number_field(&m->text, "lower", sides == 3 ? side : side / 2);
    rb_put(&m->text, "}");
}

static void put_conditions(maker *m, bool takes_rows, bool is_route)
{
    const int rows = takes_rows ? below(m, 3) : 0, first = m->n ? below(m, m->n) : 0;
    const int required = is_route || m->n < 4 ? 0 : below(m, 4) % 3,
              forbidden = m->n < 4 ? m->n > 0 : below(m, 3);
    for (int i = 0; i < rows; i++) {
        rb_put(&m->text, i ? "" : ",\"rows\":[");
        put_side_row(m, is_route);
        rb_put(&m->text, i + 1 < rows ? "" : "]");
    }
    int held[4] = {0};
    for (int k = 0; k < required + forbidden; k++)
        held[k] = (first + k) % m->n;
    rb_write_integers(&m->text, "require", held, required);
    rb_write_integers(&m->text, "forbid", held + required, forbidden);
}

static void put_vectors(maker *m, const char *key, int count, int size, double most, bool limited, bool full)
{
    rb_print(&m->text, ",\"%s\":[", key);
    for (int k = 0; k < count; k++) {
        double *dense = RB_NEW(m->text.pool, double, size);
        for (int j = 0; j < size; j++)
            dense[j] = amount(m, most, full && !k ? 0 : 3);
        rb_write_vector(&m->text, NULL, rb_sparse_of(m->text.pool, dense, size));
        m->text.length--;
        if (limited)
            rb_put_number_field(&m->text, "limit", amount(m, 12, 15));
        rb_put(&m->text, "}");
    }
    rb_put(&m->text, "]");
}

/* Ranges of variables that lie apart or within each other, each with a multiple of the same entries. */
static void put_nested_rows(maker *m, double unit)
{
    double entries[16] = {0}, row[16];
    for (int j = 0; j < m->n; j++)
        entries[j] = amount(m, 2 / unit, 0);
    rb_put(&m->text, ",\"constraints\":[");
    for (int width = 16; width >= 2; width /= 2)
        for (int first = 0; first < m->n; first += width) {
            const double scale = 1 << below(m, 3);
            if (below(m, width == 2 ? 3 : 4) == 0 || (width == 2 && below(m, 2)))
                continue;
            for (int j = 0; j < m->n; j++)
                row[j] = j >= first && j < first + width ? scale * entries[j] : 0;
            rb_write_vector(&m->text, NULL, rb_sparse_of(m->text.pool, row, m->n));
            m->text.length--;
            rb_put_number_field(&m->text, "limit", scale * amount(m, 3 * width, 15));
            rb_put(&m->text, "}");
        }
    rb_put(&m->text, "]");
}

/* B Bᵀ, for a B of whole numbers that may have few columns, so that it is exactly semidefinite. */
static void put_covariance(maker *m, int k, double unit)
{
    const int rank = 1 + below(m, k + 2), least = below(m, 2) ? -2 : 0;
    double root[16][18], row[16];
    for (int i = 0; i < k; i++)
        for (int c = 0; c < rank; c++)
            root[i][c] = (least + below(m, 5)) * unit;
    rb_put(&m->text, ",\"covariance\":[");
    for (int i = 0; i < k; i++) {
        for (int j = 0; j < k; j++) {
            row[j] = 0;
            for (int c = 0; c < rank; c++)
                row[j] += root[i][c] * root[j][c];
        }
        rb_write_numbers(&m->text, NULL, row, k);
    }
    rb_put(&m->text, "]");
}

enum {
    NONE,
    BOX,
    BUDGET,
    ONE_ROW,
    FEW_ROWS,
    MANY_ROWS,
    NESTED_ROWS,
    FACTORS,
    SCENARIOS,
    DIAGONAL,
    CUT_DIAGONAL,
    TWO_SIDED,
    ONE_SIDED,
    CUT_ELLIPSOID,
    SIGNED_FACTORS,
    TAIL
};

static void put_ellipsoid(maker *m, int kind, int k, double unit)
{
    rb_print(&m->text, ",\"radius\":%g", amount(m, 2, 20));
    if (kind == TWO_SIDED || (kind == DIAGONAL && below(m, 2)))
        rb_put(&m->text, ",\"two_sided\":true");
    if (kind == DIAGONAL || kind == CUT_DIAGONAL)
        put_amounts(m, "std_dev", k, 8 * unit, 6, 0);
    else
        put_covariance(m, k, unit);
    const int cuts = kind == CUT_DIAGONAL || kind == CUT_ELLIPSOID ? 1 + below(m, 3) : 0;
    if (cuts & 1)
        put_amounts(m, "deviations", k, 6 * unit, 8, 0);
    if (cuts & 2)
        put_vectors(m, "constraints", 1 + below(m, 3), k, 2 / unit, true, false);
}

static void put_signed_factors(maker *m)
{
    const int k = 1 + below(m, 5);
    rb_put(&m->text, ",\"uncertainty\":{\"type\":\"ellipsoid\",\"factors\":[");
    for (int r = 0; r < k; r++)
        put_amounts(m, NULL, m->n, 4 * m->unit, 0, 2 * m->unit);
    rb_put(&m->text, "]");
    const bool is_diagonal = below(m, 3);
    if (is_diagonal)
        put_amounts(m, "std_dev", k, 2, 6, 0);
    else
        put_covariance(m, k, 0.25);
    rb_print(&m->text, ",\"radius\":%g,\"two_sided\":true}", amount(m, 2, 20));
}

static void put_tail(maker *m)
{
    rb_print(&m->text, ",\"uncertainty\":{\"type\":\"scenarios\",\"tail\":%g,\"scenarios\":[",
             rb_min(amount(m, 1, 0), 1));
    for (int r = below(m, 12); r >= 0; r--)
        put_amounts(m, NULL, m->n, 10 * m->unit, 10, m->negative ? 3 * m->unit : 0);
    rb_put(&m->text, "]}");
}

static void put_set(maker *m, int kind)
{
    const char *type = kind >= DIAGONAL    ? "ellipsoid"
                       : kind == SCENARIOS ? "scenarios"
                       : kind > BUDGET     ? "polyhedral"
                       : kind == BOX       ? "box"
                                           : "budget";
    const bool has_factors = kind == FACTORS || (kind >= DIAGONAL && !below(m, 4));
    const int k = has_factors ? 1 + below(m, 4) : m->n;
    const double unit = has_factors ? 0.25 : m->unit;
    rb_print(&m->text, ",\"uncertainty\":{\"type\":\"%s\"", type);
    if (has_factors)
        put_vectors(m, "factors", k, m->n, 4 * m->unit, false, false);
    if (kind >= DIAGONAL) {
        put_ellipsoid(m, kind, k, unit);
    } else if (kind == SCENARIOS) {
        rb_put(&m->text, ",\"scenarios\":[");
        for (int r = below(m, 4); r >= 0; r--)
            put_amounts(m, NULL, m->n, 10 * unit, 10, m->negative ? 3 * unit : 0);
        rb_put(&m->text, "]");
    } else {
        const bool boxed = kind <= BUDGET || kind == NESTED_ROWS || below(m, 4);
        if (boxed)
            put_amounts(m, "deviations", k, 12 * unit, 6, 0);
        if (kind == BUDGET)
            rb_put_number_field(&m->text, "gamma", amount(m, 4, 10));
        else if (kind == NESTED_ROWS)
            put_nested_rows(m, unit);
        else if (kind != BOX)
            put_vectors(m, "constraints", kind == ONE_ROW ? 1 : 2 + below(m, 2) + 3 * (kind == MANY_ROWS), k,
                        2 / unit, true, !boxed);
    }
    rb_put(&m->text, "}");
}

static const char *make_job(rb_pool *pool, uint64_t seed, int problem_kind, int set_kind, bool has_conditions)
{
    static void (*const put_problem[PROBLEM_KINDS])(maker *) = {
        put_set_cover, put_vertex_cover, put_shortest_path,     put_spanning_tree, put_assignment,
        put_selection, put_knapsack,     put_facility_location, put_milp,          put_flow};
    maker m = {{.pool = pool},
               {(seed * PROBLEM_KINDS + (uint64_t)problem_kind) * SET_KINDS + (uint64_t)set_kind}};
    m.n = below(&m, 8) ? 6 + below(&m, 6) : below(&m, 4);
    m.unit = below(&m, 5) ? 1 : below(&m, 2) ? 0x1p-30 : 0x1p36;
    m.coarse = below(&m, 2);
    m.negative = !below(&m, 4);
    rb_put(&m.text, "{\"problem\":{\"type\":");
    void (*const put)(maker *) = put_problem[problem_kind];
    put(&m);
    if (has_conditions)
        put_conditions(&m, put != put_spanning_tree && put != put_milp, put == put_shortest_path);
    put_amounts(&m, "costs", m.n, 10 * m.unit, 12, m.negative ? 3 * m.unit : 0);
    rb_put(&m.text, "}");
    if (set_kind >= SIGNED_FACTORS)
        (set_kind == TAIL ? put_tail : put_signed_factors)(&m);
    else if (set_kind != NONE)
        put_set(&m, set_kind);
    rb_print(&m.text, ",\"options\":{\"time_limit\":3,\"gap\":%s}}", below(&m, 2) ? "1e-4" : "1e-6");
    return m.text.data;
}

const char *random_job(rb_pool *pool, uint64_t seed, int problem_kind, int set_kind)
{
    return make_job(pool, seed, problem_kind, set_kind, false);
}

const char *random_job_with_conditions(rb_pool *pool, uint64_t seed, int problem_kind, int set_kind)
{
    return make_job(pool, seed, problem_kind, set_kind, true);
}
