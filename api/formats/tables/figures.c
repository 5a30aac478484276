#include "formats/tables/figures.h"

#include "formats/tables/dates.h"
#include "formats/tables/summaries.h"

#include <math.h>
#include <string.h>

rb_figures rb_start_figures(rb_table *table, const char *header, const char *units)
{
    return (rb_figures){table,
                        {.pool = table->file->pool},
                        rb_start_measure(table, "a past figure, or an empty cell", header, units),
                        .are_prices = rb_is_switched_on(table->file, RB_RETURNS)};
}

int rb_add_day(rb_figures *figures, const char *label, bool is_new)
{
    const int known = figures->days.count, day = rb_add_name(&figures->days, label, strlen(label));
    if (day == known || !is_new)
        return day;
    /* No cell holds a line's end. */
    const char *apart = rb_format(figures->days.pool, "%s\n%d", label, known);
    return rb_add_name(&figures->days, apart, strlen(apart));
}

static bool is_gap(const rb_file *file, rb_cell cell)
{
    if (*cell.text >= '0' && *cell.text <= '9')
        return false;
    if (rb_is_faulty(file, cell))
        return strchr(cell.text, '#');
    return !*cell.text || rb_is_dash(cell.text) ||
           rb_is_one_of(cell.text, "na|n/a|n.a.|<na>|#n/a|#na|#nv|#n/d|#n/b|#div/"
                                   "0!|nan|null|none|nil|missing|?|.|k.a.|n.v.t.|n/d|nd");
}

void rb_add_figure(rb_figures *figures, rb_figure_at figure)
{
    const rb_cell cell = rb_use(rb_cell_at(figures->table, figure.row, figure.column));
    if (is_gap(figures->table->file, cell))
        return;
    rb_survey_cell(&figures->measure, cell);
    RB_RESERVE(figures->days.pool, figures->figures, figures->count);
    figures->figures[figures->count++] = figure;
}

/* NaN unless it is a negative number. */
static double negative_in(const rb_figures *figures, size_t k)
{
    const rb_figure_at figure = figures->figures[k];
    return *rb_cell_at(figures->table, figure.row, figure.column).text == '-'
               ? rb_rough_amount(figures->table, figure.row, figure.column)
               : NAN;
}

static bool may_be_code(double value)
{
    static const double codes[] = {-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999};
    for (int k = 0; k < RB_COUNT(codes); k++)
        if (value == codes[k])
            return true;
    return false;
}

/* Some sources write a row of nines for a gap. It is one if it lies far below all other figures, or is the
 * -99.99 of Fama and French, whose returns may come close to it. */
static void drop_coded_gaps(rb_figures *figures)
{
    double lowest = 0;
    bool has_code = false;
    for (size_t k = 0; k < figures->count; k++) {
        const double value = negative_in(figures, k);
        has_code |= may_be_code(value);
        lowest = value < lowest && !may_be_code(value) ? value : lowest;
    }
    size_t kept = 0;
    rb_cell first = {0};
    for (size_t k = 0; has_code && k < figures->count; k++) {
        const double value = negative_in(figures, k);
        if (!may_be_code(value) || (value != -99.99 && value > 3 * lowest))
            figures->figures[kept++] = figures->figures[k];
        else if (!first.text)
            first = rb_cell_at(figures->table, figures->figures[k].row, figures->figures[k].column);
    }
    if (!first.text)
        return;
    rb_file *file = figures->table->file;
    rb_file_warn(file, "coded_gaps", "%zu of the figures, such as %s at %s, are taken as codes for a gap",
                 figures->count - kept, first.text, rb_place_in_file(file, first.at));
    figures->count = kept;
}

/* Where each figure has its own time of day, few share one. Then a date's figures make one observation, until
 * a variable comes again. `places` and `labels` go from moments to observations; gives the number of those.
 */
static int join_moments(const rb_figures *figures, int variables, int moments, int *places,
                        const char **labels)
{
    rb_pool *pool = figures->days.pool;
    const bool are_apart = strchr(labels[0], ':') && (double)figures->count <= 1.5 * moments;
    const double *times = are_apart ? rb_time_keys(pool, labels, moments) : NULL;
    if (!times)
        return moments;
    rb_keyed *order = RB_NEW(pool, rb_keyed, figures->count);
    for (size_t k = 0; k < figures->count; k++)
        order[k] = (rb_keyed){places[figures->figures[k].day], figures->figures[k].variable};
    rb_sort(pool, order, (int)figures->count);
    int *joined = RB_NEW(pool, int, moments), *last_in = RB_NEW(pool, int, variables), count = 0;
    for (size_t first = 0, end = 0; first < figures->count; first = end) {
        const int moment = (int)order[first].key;
        bool is_new = !moment || floor(times[moment] / 86400) != floor(times[moment - 1] / 86400);
        for (; end < figures->count && order[end].key == moment; end++)
            is_new |= last_in[order[end].item] == count;
        if (is_new)
            labels[count++] = labels[moment];
        joined[moment] = count - 1;
        for (size_t k = first; k < end; k++)
            last_in[order[k].item] = count;
    }
    for (int day = 0; day < figures->days.count; day++)
        places[day] = joined[places[day]];
    rb_free(pool, order);
    return count;
}

/* Gives each day that has a figure its observation, and lists the observations' labels. Two spellings of one
 * date are one observation, unless they were added as apart. */
static int order_days(const rb_figures *figures, int *places, const char ***labels)
{
    rb_pool *pool = figures->days.pool;
    for (size_t k = 0; k < figures->count; k++)
        places[figures->figures[k].day] = 1;
    const char **used = RB_NEW(pool, const char *, figures->days.count);
    rb_keyed *order = RB_NEW(pool, rb_keyed, figures->days.count);
    int *day_of = RB_NEW(pool, int, figures->days.count), count = 0, observations = 0;
    for (int day = 0; day < figures->days.count; day++)
        if (places[day]) {
            const char *label = figures->days.names[day];
            used[count] = rb_format(
                pool, "%.*s", (int)rb_start_length(label, (size_t)rb_min((double)strcspn(label, "\n"), 200)),
                label);
            day_of[count++] = day;
        }
    const double *keys = rb_time_keys(pool, used, count);
    for (int k = 0; k < count; k++)
        order[k] = (rb_keyed){keys ? keys[k] : k, k};
    rb_sort(pool, order, count);
    *labels = RB_NEW(pool, const char *, count);
    for (int k = 0; k < count; k++) {
        const int day = day_of[order[k].item];
        if (!k || order[k].key != order[k - 1].key || strchr(figures->days.names[day], '\n'))
            (*labels)[observations++] = used[order[k].item];
        places[day] = observations - 1;
    }
    return observations;
}

static double value_of(const rb_figures *figures, const rb_problem *problem, rb_figure_at figure)
{
    const rb_cell cell = rb_cell_at(figures->table, figure.row, figure.column);
    rb_measure own;
    const rb_measure *measure = &figures->measure;
    if (figures->units && figures->units[figure.column].dimension) {
        own = *measure;
        own.bare = figures->units[figure.column];
        measure = &own;
    }
    const rb_amount amount = rb_read_amount(measure, cell);
    if (amount.spread.text)
        rb_refuse_cell(figures->table->file, cell, measure->what);
    if (amount.value < 0 && problem->type->is_nonnegative)
        rb_file_fail(figures->table->file, cell.at,
                     "the cost is negative; it must be 0 or more, or the cell empty if it is missing");
    if (amount.value <= 0 && figures->are_prices)
        rb_file_fail(figures->table->file, cell.at,
                     "\"returns\" is set, but this is no price, since it is not above 0");
    return amount.value;
}

rb_observations *rb_finish_figures(rb_figures *figures, const rb_problem *problem)
{
    rb_file *file = figures->table->file;
    drop_coded_gaps(figures);
    if (!figures->count)
        rb_file_fail(file, file->text + file->length, "the table ends without a single past figure");
    rb_settle_measure(&figures->measure, NULL);
    int *places = RB_NEW(file->pool, int, figures->days.count);
    const char **labels = NULL;
    const int moments = order_days(figures, places, &labels);
    rb_observations *past = rb_new_observations(
        file->pool,
        figures->is_log ? join_moments(figures, problem->variables, moments, places, labels) : moments,
        problem->variables);
    past->labels = labels;
    past->unit =
        *figures->measure.target.name ? rb_format(file->pool, "%s", figures->measure.target.name) : NULL;
    int *repeats = NULL;
    bool has_warned = false;
    for (const rb_figure_at *each = figures->figures; each < figures->figures + figures->count; each++) {
        double *cost = rb_observation(past, places[each->day]) + each->variable;
        const double value = value_of(figures, problem, *each);
        if (isnan(*cost)) {
            *cost = value;
            continue;
        }
        if (value != *cost && !has_warned)
            has_warned = rb_file_warn(
                file, "repeated_figure",
                "the figure at %s is not the first for its name in \"%.60s\"; such figures are averaged",
                rb_place_in_file(file, rb_cell_at(figures->table, each->row, each->column).at),
                labels[places[each->day]]);
        repeats = repeats ? repeats : RB_NEW(file->pool, int, (size_t)past->count *(size_t)past->variables);
        *cost += (value - *cost) / (1 + ++repeats[cost - past->observations]);
    }
    rb_free(file->pool, repeats);
    rb_free(file->pool, figures->figures);
    rb_heed_prices(file, problem, past);
    return past;
}

bool *rb_observed_variables(rb_pool *pool, const rb_observations *past)
{
    bool *is_observed = RB_NEW(pool, bool, past->variables);
    for (int t = 0; t < past->count; t++)
        for (int j = 0; j < past->variables; j++)
            is_observed[j] |= !isnan(rb_observation(past, t)[j]);
    return is_observed;
}

void rb_copy_figures(rb_observations *past, int from, int to)
{
    for (int t = 0; t < past->count; t++)
        rb_observation(past, t)[to] = rb_observation(past, t)[from];
}

void rb_fill_with_own_costs(rb_file *file, const rb_problem *problem, rb_observations *past)
{
    if (problem->lacks_costs)
        return;
    const bool *is_observed = rb_observed_variables(file->pool, past);
    rb_indices lacking = {0};
    for (int j = 0; j < past->variables; j++)
        if (!is_observed[j])
            rb_add_index(file->pool, &lacking, j);
    for (int t = 0; t < past->count; t++)
        for (int k = 0; k < lacking.count; k++)
            rb_observation(past, t)[lacking.index[k]] = problem->costs[lacking.index[k]];
    past->stated = lacking;
    if (lacking.count)
        rb_file_warn(file, "no_history",
                     "there is no past figure for %.400s, so the problem's own figure is taken, as certain",
                     rb_list_some(file->pool, lacking, problem, rb_variable_label));
}
