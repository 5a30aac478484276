#include "planted_model.h"

typedef struct {
    planted_model *model;
    rb_text text;
    rb_random random;
    int column_power[MOST_PLANTED_COLUMNS], row_power[MOST_PLANTED_ROWS]; /* of ten, for the units */
} maker;

static int between(maker *m, int least, int most)
{
    return least + rb_random_below(&m->random, most - least + 1);
}

static bool one_in(maker *m, int count)
{
    return !rb_random_below(&m->random, count);
}

/* The double nearest to digits·10^power. */
static double decimal(long digits, int power)
{
    double scale = 1;
    for (int k = 0; k < (power < 0 ? -power : power); k++)
        scale *= 10;
    return power < 0 ? (double)digits / scale : (double)digits * scale;
}

static void choose_columns(maker *m)
{
    planted_model *p = m->model;
    const int continuous_in = between(m, 0, 3);
    const bool scaled = one_in(m, 3), open = one_in(m, 3);
    for (int j = 0; j < p->columns; j++) {
        p->integer[j] = !continuous_in || !one_in(m, 2 * continuous_in - 1 + one_in(m, 2));
        const bool binary = p->integer[j] && !one_in(m, 3);
        const int lower = binary || one_in(m, 2) ? 0 : between(m, -9, 2);
        const int range = binary ? 1 : one_in(m, 2) ? between(m, 1, 7) : 40;
        p->lower[j] = 100L * lower;
        p->upper[j] = 100L * (lower + range);
        const long inside = p->integer[j] ? 100L * between(m, 0, range) : between(m, 0, 100 * range);
        p->point[j] = one_in(m, 3) ? (one_in(m, 3) ? p->upper[j] : p->lower[j]) : p->lower[j] + inside;
        if (open && !p->integer[j] && one_in(m, 2))
            p->upper[j] = one_in(m, 2) ? NO_LIMIT : 100L * 10000000;
        m->column_power[j] = scaled && !p->integer[j] ? between(m, -3, 4) : 0;
        p->planted[j] = decimal(p->point[j], m->column_power[j] - 2);
    }
}

static long choose_entry(maker *m)
{
    const int kind = between(m, 0, 9);
    const long size = kind < 4 ? 100 : kind < 6 ? 100L * between(m, 2, 60) : between(m, 1, 999);
    return one_in(m, 3) ? -size : size;
}

/* In a chain each equation settles one more variable, and magnifies the error of the last. */
static void choose_rows(maker *m)
{
    planted_model *p = m->model;
    const bool chain = one_in(m, 4), scaled = one_in(m, 2);
    const int equation_in = between(m, 1, 4), entry_in = between(m, 1, 3);
    for (int i = 0; i < p->rows; i++) {
        const bool link = chain && i < p->columns && i < 6;
        for (int j = 0; j < p->columns; j++)
            if (link ? j == i || j == i - 1 || (p->integer[j] && one_in(m, 6)) : one_in(m, entry_in))
                p->entries[i][j] = choose_entry(m);
        if (!link && !one_in(m, equation_in)) {
            const int sides = between(m, 0, 4);
            p->below[i] = sides < 2 ? NO_LIMIT : 5000L * between(m, 0, 6) * !one_in(m, 3);
            p->above[i] = sides > 2 ? NO_LIMIT : 5000L * between(m, 0, 6) * !one_in(m, 3);
        }
        m->row_power[i] = scaled ? between(m, -3, 4) : 0;
    }
}

/* Some rows become x <= u·y, as in models with fixed charges. */
static void add_switches(maker *m)
{
    planted_model *p = m->model;
    for (int x = 0, i = p->rows - 1; x < p->columns && i > p->rows / 3; x++) {
        const int y = between(m, 0, p->columns - 1);
        const long most = p->point[x] + 100L * between(m, 1, 60) * (!p->point[x] || !one_in(m, 3));
        if (p->integer[x] || p->lower[x] || !p->integer[y] || p->lower[y] || (p->point[x] && !p->point[y]))
            continue;
        memset(p->entries[i], 0, sizeof p->entries[i]);
        p->entries[i][x] = 100;
        p->entries[i][y] = -most;
        p->below[i] = NO_LIMIT;
        p->above[i--] = most * p->point[y] - 100 * p->point[x];
    }
}

/* Some users sum a side in floating point. */
static void put_row(maker *m, int i)
{
    const planted_model *p = m->model;
    double values[MOST_PLANTED_COLUMNS], summed = 0;
    long activity = 0;
    for (int j = 0; j < p->columns; j++) {
        values[j] = decimal(p->entries[i][j], m->row_power[i] - m->column_power[j] - 2);
        activity += p->entries[i][j] * p->point[j];
        summed += values[j] * p->planted[j];
    }
    const bool sums = one_in(m, 4);
    rb_write_vector(&m->text, NULL, rb_sparse_of(m->text.pool, values, p->columns));
    m->text.length--;
    for (int sign = -1; sign <= 1; sign += 2) {
        const long distance = sign < 0 ? p->below[i] : p->above[i];
        if (distance != NO_LIMIT)
            rb_put_number_field(&m->text, sign < 0 ? "lower" : "upper",
                                sums ? summed + decimal(sign * distance, m->row_power[i] - 4)
                                     : decimal(activity + sign * distance, m->row_power[i] - 4));
    }
    rb_put(&m->text, "}");
}

/* Half the time they are a mix of the tight rows and bounds, which makes the planted point the best of the
 * relaxation. Else they are random, and positive where a variable has no upper bound. */
static void choose_costs(maker *m, long *costs)
{
    const planted_model *p = m->model;
    const bool supports = one_in(m, 2);
    for (int j = 0; j < p->columns; j++) {
        const int side = (p->point[j] == p->lower[j]) - (p->point[j] == p->upper[j]);
        costs[j] =
            supports ? side * between(m, 0, 900) : between(m, p->upper[j] == NO_LIMIT ? 1 : -2000, 4000);
        costs[j] += supports && p->upper[j] == NO_LIMIT && side > 0;
    }
    for (int i = 0; supports && i < p->rows; i++) {
        const int multiplier = between(m, p->above[i] ? 0 : -3, p->below[i] ? 0 : 3);
        for (int j = 0; j < p->columns; j++)
            costs[j] += multiplier * p->entries[i][j];
    }
}

static void put_set(maker *m, int power)
{
    const planted_model *p = m->model;
    const int n = p->columns, kind = between(m, 0, 7);
    const bool only_binary = one_in(m, 2);
    double deviations[MOST_PLANTED_COLUMNS], shares[MOST_PLANTED_COLUMNS];
    for (int j = 0; j < n; j++) {
        const bool binary = p->integer[j] && p->lower[j] == 0 && p->upper[j] == 100;
        deviations[j] = (only_binary && !binary) || one_in(m, 4)
                            ? 0
                            : decimal(between(m, 1, 2500), power - m->column_power[j] - 2);
    }
    if (kind < 2)
        return;
    rb_print(&m->text, ",\"uncertainty\":{\"type\":\"%s\"",
             kind < 5   ? "budget"
             : kind < 7 ? "polyhedral"
                        : "ellipsoid");
    rb_write_numbers(&m->text, kind < 7 ? "deviations" : "std_dev", deviations, n);
    if (kind < 5)
        rb_put_number_field(&m->text, "gamma", between(m, 1, 8) / 2.0);
    if (kind == 5 || kind == 6) {
        rb_put(&m->text, ",\"constraints\":[");
        for (int groups = between(m, 2, 4), group = 0; group <= groups; group++) {
            for (int j = 0; j < n; j++)
                shares[j] =
                    deviations[j] > 0 && (j % groups == group || group == groups) ? 1 / deviations[j] : 0;
            rb_write_vector(&m->text, NULL, rb_sparse_of(m->text.pool, shares, n));
            m->text.length--;
            rb_print(&m->text, ",\"limit\":%g}", group == groups ? 2.25 : between(m, 1, 2));
        }
        rb_put(&m->text, "]");
    }
    rb_put(&m->text, "}");
}

static void put_bounds(maker *m, const char *key, const long *bounds)
{
    double values[MOST_PLANTED_COLUMNS];
    for (int j = 0; j < m->model->columns; j++)
        values[j] = bounds[j] == NO_LIMIT ? 1e30 : decimal(bounds[j], m->column_power[j] - 2);
    rb_write_numbers(&m->text, key, values, m->model->columns);
}

planted_model plant_model(rb_pool *pool, uint64_t seed)
{
    planted_model p = {0};
    maker m = {&p, {.pool = pool}, {seed}};
    p.columns = one_in(&m, 10) ? between(&m, 13, MOST_PLANTED_COLUMNS) : between(&m, 2, 12);
    p.rows = between(&m, 1, one_in(&m, 2) ? 4 : MOST_PLANTED_ROWS);
    choose_columns(&m);
    choose_rows(&m);
    if (one_in(&m, 3))
        add_switches(&m);
    long costs[MOST_PLANTED_COLUMNS];
    choose_costs(&m, costs);

    const int power = one_in(&m, 2) ? 0 : between(&m, -3, 4), sense = one_in(&m, 2) ? 1 : -1;
    double values[MOST_PLANTED_COLUMNS];
    for (int j = 0; j < p.columns; j++)
        values[j] = decimal(sense * costs[j], power - m.column_power[j] - 2);
    rb_print(&m.text, "{\"problem\":{\"type\":\"milp\",\"sense\":\"%s\"",
             sense > 0 ? "minimize" : "maximize");
    rb_put_number_field(&m.text, "offset", one_in(&m, 2) ? 0 : decimal(100, power));
    rb_write_numbers(&m.text, "costs", values, p.columns);
    put_bounds(&m, "lower", p.lower);
    put_bounds(&m, "upper", p.upper);
    rb_put(&m.text, ",\"integer\":[");
    for (int j = 0; j < p.columns; j++)
        rb_print(&m.text, "%s%s", j ? "," : "", p.integer[j] ? "true" : "false");
    rb_put(&m.text, "],\"rows\":[");
    for (int i = 0; i < p.rows; i++)
        put_row(&m, i);
    rb_put(&m.text, "]}");
    put_set(&m, power);
    rb_print(&m.text, ",\"options\":{\"time_limit\":0.5,\"gap\":%s}}", one_in(&m, 2) ? "1e-4" : "1e-7");
    p.json = m.text.data;
    return p;
}

static bool meets_rows(const planted_model *p, const long *moved)
{
    for (int i = 0; i < p->rows; i++)
        if ((p->below[i] != NO_LIMIT && moved[i] < -p->below[i]) ||
            (p->above[i] != NO_LIMIT && moved[i] > p->above[i]))
            return false;
    return true;
}

double best_planted_value(rb_pool *pool, const planted_model *p, const rb_set *set)
{
    enum { MOST_TRIED = 20000 };
    double *x = RB_COPY(pool, p->planted, p->columns), count = 1;
    double best = rb_worst_cost(pool, set, rb_sparse_of(pool, x, p->columns));
    long moved[MOST_PLANTED_ROWS] = {0};
    for (int j = 0; j < p->columns; j++) {
        if (!p->integer[j])
            continue;
        count *= (double)(p->upper[j] - p->lower[j]) / 100 + 1;
        x[j] = (double)p->lower[j] / 100;
        for (int i = 0; i < p->rows; i++)
            moved[i] += p->entries[i][j] * (p->lower[j] - p->point[j]);
    }
    for (int j = 0; count <= MOST_TRIED && j < p->columns;) {
        if (meets_rows(p, moved))
            best = rb_min(best, rb_worst_cost(pool, set, rb_sparse_of(pool, x, p->columns)));
        for (j = 0; j < p->columns; j++) {
            if (!p->integer[j])
                continue;
            const long step = 100 * (long)x[j] < p->upper[j] ? 100 : p->lower[j] - p->upper[j];
            x[j] += (double)step / 100;
            for (int i = 0; i < p->rows; i++)
                moved[i] += p->entries[i][j] * step;
            if (step > 0)
                break;
        }
    }
    return best;
}
