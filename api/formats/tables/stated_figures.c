/* Single figures that stand beside a label of their own: a budget, or what a kilometre costs. */
#include "formats/tables/table_file.h"

#include <string.h>

static bool is_amount(rb_cell cell)
{
    rb_quantity quantity;
    return rb_parse_quantity(cell.text, &quantity);
}

/* It stands after a colon in the label's own cell, or alone beside the label, or alone below it. */
static rb_cell figure_of(const rb_table *sheet, int row, int column)
{
    const rb_cell label = rb_cell_at(sheet, row, column);
    const char *sign = strpbrk(label.text, ":=");
    if (sign && sign[1])
        return (rb_cell){sign + 1 + strspn(sign + 1, " "), label.at, 0, label.is_accounted};
    int next = column + 1;
    while (next < rb_row_width(sheet, row) && !*rb_cell_at(sheet, row, next).text)
        next++;
    const rb_cell beside = rb_cell_at(sheet, row, next);
    if (rb_is_unaccounted(beside) && is_amount(beside))
        return is_amount(rb_cell_at(sheet, row, next + 1)) ? (rb_cell){""} : beside;
    const bool is_column = row + 2 < sheet->rows && sheet->row[row + 2].line == sheet->row[row].line + 2 &&
                           is_amount(rb_cell_at(sheet, row + 2, column));
    return row + 1 < sheet->rows && !is_column ? rb_cell_at(sheet, row + 1, column) : (rb_cell){""};
}

rb_stated_figure rb_find_figure(const rb_table_file *t, bool (*is_its_label)(rb_pool *, const char *))
{
    enum { MOST_TRIED = 20000, LONGEST = 80 };
    rb_pool *pool = t->file->pool;
    rb_stated_figure found = {0};
    for (int turn = 0, tried = 0; turn < t->count && !found.label; turn++) {
        const rb_table *sheet = &rb_grid_in_turn(t, turn)->shown;
        for (int row = 0; row < sheet->rows && !rb_grid_in_turn(t, turn)->is_apart && tried < MOST_TRIED;
             row++)
            for (int c = 0; c < rb_row_width(sheet, row); c++) {
                const rb_cell cell = rb_cell_at(sheet, row, c);
                if (!rb_is_unaccounted(cell) || strlen(cell.text) > LONGEST)
                    continue;
                const rb_cell value = figure_of(sheet, row, c);
                if (!rb_is_unaccounted(value) || !is_amount(value) || ++tried > MOST_TRIED)
                    continue;
                const char *label = rb_format(pool, "%.*s", (int)strcspn(cell.text, ":="), cell.text);
                if (!is_its_label(pool, label))
                    continue;
                if (found.label)
                    return (rb_stated_figure){0};
                found = (rb_stated_figure){label, cell, value};
            }
    }
    return found;
}

double rb_read_stated_figure(rb_table_file *t, rb_stated_figure stated, const char *units,
                             const rb_measure *leader)
{
    rb_measure measure = rb_start_measure(&t->table, "a number", stated.label, units);
    /* What follows a slash, as in 0.8 €/km, the label has said. */
    const rb_cell cell = {
        rb_format(t->file->pool, "%.*s", (int)strcspn(stated.value.text, "/"), stated.value.text),
        stated.value.at};
    rb_survey_cell(&measure, cell);
    rb_settle_measure(&measure, leader);
    const rb_amount amount = rb_read_amount(&measure, cell);
    if (amount.is_share || amount.spread.text)
        rb_refuse_cell(t->file, stated.value, "a number");
    return amount.value;
}

static const char MILES[] = "mi|mile";

/* "Cost per km" or "€/mile", but not a cost for each tonne and kilometre. */
static bool names_rate(rb_pool *pool, const char *label)
{
    return (rb_header_has(pool, label, "km|kilometer|kilometre") || rb_header_has(pool, label, MILES)) &&
           (strchr(label, '/') || rb_header_has(pool, label, "per|pro|par|por|al|je")) &&
           !rb_header_has(pool, label,
                          "t|tonne|ton|unit|pallet|kg|h|hour|min|minute|l|litre|liter|co2|g|day|year|speed");
}

bool rb_has_rate(const rb_table_file *t)
{
    return t->file->settings[RB_RATE] || rb_find_figure(t, names_rate).label;
}

void rb_price_distances(rb_table_file *t, rb_unit unit, const rb_measure *leader)
{
    rb_file *file = t->file;
    const bool is_given = file->settings[RB_RATE];
    const rb_stated_figure stated = is_given ? (rb_stated_figure){0} : rb_find_figure(t, names_rate);
    const bool is_per_mile = stated.label && rb_header_has(file->pool, stated.label, MILES);
    t->takes_rate = true;
    if (!is_given && !stated.label)
        return;
    const double rate = is_given
                            ? rb_number_setting(file, RB_RATE, "")
                            : rb_read_stated_figure(t, stated, rb_currency_in(stated.label).name, leader);
    if (rate < 0)
        rb_setting_fail(file, RB_RATE, "the cost per kilometre is negative");
    if (!is_given) {
        rb_use(stated.cell);
        rb_use(stated.value);
    }
    if (unit.dimension && unit.dimension != RB_LENGTH)
        rb_setting_fail(file, RB_RATE,
                        "a cost per kilometre needs distances, and the table's figures are in %s", unit.name);
    const double factor =
        rate * ((unit.dimension ? unit.size : 1000) / rb_unit_named(is_per_mile ? "mi" : "km").size);
    for (int j = 0; j < file->problem.variables; j++) {
        file->problem.costs[j] *= factor;
        if (file->deviations)
            file->deviations[j] *= factor;
    }
    t->words.cost = "cost of the distances";
    t->words.pricing = rb_format(file->pool, "at %.15g a %s", rate, is_per_mile ? "mile" : "km");
}
