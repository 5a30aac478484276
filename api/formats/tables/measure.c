/* A unit is stated in a header, in a row of units, or in the cells. Where they differ the amounts are
 * converted, and where that would be a guess they are refused. */
#include "formats/tables/units.h"

#include <math.h>
#include <string.h>
#include <strings.h>

rb_measure rb_start_measure(rb_table *table, const char *what, const char *header, const char *units)
{
    rb_pool *pool = table->file->pool;
    const rb_unit below = rb_unit_of_header(pool, rb_format(pool, "(%.40s)", units + strspn(units, "([")));
    return (rb_measure){table, what, below.dimension ? below : rb_unit_of_header(pool, header),
                        strchr(header, '%') || strchr(units, '%')};
}

/* Among times, an m is a minute. */
static rb_unit among(rb_unit unit, rb_unit other)
{
    return other.dimension == RB_TIME && !strcmp(unit.name, "m") ? rb_unit_named("min") : unit;
}

static void require_convertible(const rb_measure *measure, rb_cell cell, rb_unit from, rb_unit to)
{
    if (from.dimension != to.dimension ||
        (from.dimension == RB_UNKNOWN && strcasecmp(from.name, to.name) != 0))
        rb_file_fail(measure->table->file, cell.at, "\"%.40s\" is in %s, which cannot be converted to %s",
                     cell.text, from.name, to.name);
}

/* In "34 ± 5 min" the unit is that of both. */
static bool parse(rb_cell cell, rb_quantity *quantity)
{
    rb_quantity spread;
    if (!rb_parse_quantity(cell.text, quantity))
        return false;
    if (quantity->spread && !quantity->unit.dimension && rb_parse_quantity(quantity->spread, &spread) &&
        *spread.number)
        quantity->unit = spread.unit;
    return true;
}

static bool is_digits(const char *text)
{
    return *text && !text[strspn(text, "0123456789")];
}

void rb_survey_cell(rb_measure *measure, rb_cell cell)
{
    rb_quantity quantity;
    if (is_digits(cell.text) && measure->first_bare.text)
        return;
    if (!parse(cell, &quantity))
        return;
    rb_learn_decimal_mark(measure->table, (rb_cell){quantity.number, cell.at});
    measure->has_spreads |= quantity.spread != NULL;
    if (quantity.is_clock && !measure->first_clock.text)
        measure->first_clock = cell;
    if (!quantity.unit.dimension) {
        measure->first_bare = measure->first_bare.text || strchr(cell.text, '%') ? measure->first_bare : cell;
        return;
    }
    measure->seen = measure->seen.dimension ? among(measure->seen, quantity.unit) : quantity.unit;
    const rb_unit unit = among(quantity.unit, measure->seen);
    require_convertible(measure, cell, unit, measure->seen);
    if (!measure->first_other.text && unit.size != measure->seen.size)
        measure->first_other = cell;
}

static rb_unit own_target(const rb_measure *measure)
{
    const bool has_mixed_times = measure->first_other.text && measure->seen.dimension == RB_TIME;
    if (measure->first_clock.text || (has_mixed_times && !measure->stated.dimension))
        return rb_unit_named("min");
    return measure->stated.dimension ? measure->stated : measure->seen;
}

static void warn_of_guesses(const rb_measure *measure, bool is_leader)
{
    rb_file *file = measure->table->file;
    const rb_cell clock = measure->first_clock;
    bool has_warned = false;
    for (int k = 0; k < file->warnings.count; k++)
        has_warned |= !strcmp(file->warnings.items[k].code, "clock_times");
    if (clock.text && !has_warned && *clock.at != RB_NUMBER_MARK &&
        strchr(clock.text, ':') == strrchr(clock.text, ':') && is_digits(strchr(clock.text, ':') + 1))
        rb_file_warn(file, "clock_times",
                     "times such as \"%.40s\" are read as hours and minutes, and given in %s", clock.text,
                     measure->target.size == 60 ? "minutes" : measure->target.name);
    if (is_leader && measure->first_other.text && !measure->stated.dimension && !clock.text)
        rb_file_warn(file, "mixed_units", "the units differ, as in \"%.40s\"; all amounts are given in %s",
                     measure->first_other.text, measure->target.name);
}

void rb_settle_measure(rb_measure *measure, const rb_measure *leader)
{
    const rb_file *file = measure->table->file;
    measure->stated = among(among(measure->stated, measure->seen), leader ? leader->target : measure->seen);
    measure->seen = among(among(measure->seen, measure->stated), leader ? leader->target : measure->stated);
    const bool is_one = !measure->first_other.text && measure->seen.dimension != RB_UNKNOWN;
    measure->bare = measure->stated.dimension ? measure->stated
                    : measure->seen.dimension ? (is_one ? measure->seen : (rb_unit){RB_NO_UNIT})
                    : leader                  ? leader->bare
                                              : (rb_unit){RB_NO_UNIT};
    measure->target = leader && leader->target.dimension ? leader->target : own_target(measure);
    const rb_cell bare = measure->in_percent ? (rb_cell){0} : measure->first_bare;
    const bool is_unclear = measure->seen.dimension
                                ? !measure->bare.dimension
                                : leader && leader->first_other.text && !measure->bare.dimension;
    if (bare.text && is_unclear && measure->seen.dimension == RB_UNKNOWN)
        rb_file_fail(file, bare.at,
                     "\"%.40s\" has no unit, and another cell has \"%s\"; write them all alike", bare.text,
                     measure->seen.name);
    if (bare.text && is_unclear)
        rb_file_fail(file, bare.at,
                     "\"%.40s\" has no unit, and those of the other amounts differ; state it in the header",
                     bare.text);
    if (leader && !leader->target.dimension && measure->first_other.text && !measure->first_clock.text)
        rb_file_fail(file, measure->first_other.at,
                     "the units in this column differ, and the costs state none");
    warn_of_guesses(measure, !leader);
}

rb_amount rb_read_amount(const rb_measure *measure, rb_cell cell)
{
    const rb_file *file = measure->table->file;
    rb_quantity quantity;
    if (!parse(cell, &quantity))
        rb_refuse_cell(file, cell, measure->what);
    rb_amount amount = {.spread = {quantity.spread, cell.at}};
    const bool is_time = !*quantity.number;
    amount.value = is_time ? quantity.seconds
                           : rb_cell_number(measure->table, (rb_cell){quantity.number, cell.at},
                                            measure->what, &amount.is_share);
    const rb_unit unit = quantity.unit.dimension ? among(quantity.unit, measure->target) : measure->bare;
    const rb_unit target = measure->target;
    if (amount.is_share || !unit.dimension || !target.dimension ||
        (measure->in_percent && !quantity.unit.dimension))
        return amount;
    require_convertible(measure, cell, unit, target);
    const double size = is_time ? 1 : unit.size;
    amount.value = size == target.size ? amount.value : amount.value * size / target.size;
    return amount;
}

double rb_read_deviation(const rb_measure *measure, rb_cell cell, rb_amount cost)
{
    if (!*cell.text || rb_is_dash(cell.text))
        return 0;
    const rb_amount amount = rb_read_amount(measure, cell);
    if (amount.value < 0)
        rb_file_fail(measure->table->file, cell.at, "the deviation is negative; it must be 0 or more");
    if (amount.is_share)
        return cost.is_share ? amount.value : amount.value * fabs(cost.value);
    return measure->in_percent ? amount.value / 100 * fabs(cost.value) : amount.value;
}

double rb_read_worst(const rb_measure *measure, rb_cell cell, rb_amount cost, bool is_gain)
{
    if (!*cell.text || rb_is_dash(cell.text))
        return 0;
    const rb_amount worst = rb_read_amount(measure, cell);
    /* "+20%" or "120%" of the cost would be a guess. */
    if (worst.is_share != cost.is_share)
        rb_file_fail(measure->table->file, cell.at,
                     "only one of this worst case and its %s is in percent; head the column \"deviation\" if "
                     "it is one",
                     is_gain ? "value" : "cost");
    const double deviation = is_gain ? cost.value - worst.value : worst.value - cost.value;
    if (deviation < -1e-12 * fabs(cost.value))
        rb_file_fail(measure->table->file, cell.at,
                     "the worst case of %.15g is better than the usual %.15g; head the column \"deviation\" "
                     "if it is one",
                     worst.value, cost.value);
    return rb_max(deviation, 0);
}
