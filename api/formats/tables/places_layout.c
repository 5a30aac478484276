/* Whether a file's problem is one of places with coordinates. */
#include "formats/tables/summaries.h"
#include "formats/tables/table_file.h"

#include <string.h>

/* Two tables with coordinates are two sides, unless they are two versions of one. */
static bool are_two_sides(const rb_table *one, const rb_table *other)
{
    const rb_side a = rb_side_in(one), b = rb_side_in(other);
    return a.count && b.count && strcmp(a.labels[0].text, b.labels[0].text) != 0 &&
           !(rb_has_figure(&a, RB_OWN_COST) && rb_has_figure(&b, RB_OWN_COST));
}

/* Customers among the sites have no opening cost. */
static bool holds_both_sides(const rb_table *table)
{
    const rb_side places = rb_side_in(table);
    int customers = 0;
    for (int k = 0; rb_has_figure(&places, RB_OWN_COST) && k < places.count; k++)
        customers += !*places.figures[RB_OWN_COST].cells[k].text &&
                     rb_figure_meant(table->file->pool, places.labels[k].text, true) < 0 &&
                     !rb_names_summary(table->file->pool, places.labels[k].text);
    return customers;
}

/* X and Y could be two jobs, but hardly for so many workers. */
static bool lists_stops(const rb_table_file *t)
{
    enum { FEWEST_STOPS = 5 };
    const rb_side places = rb_side_in(&t->table);
    return rb_kind_of(t->layout.type)->matrix == RB_PAIR_COSTS && t->layout.matrix->second.lines.count == 2 &&
           !t->file->settings[RB_AS] && !t->file->settings[RB_MATCH] && !t->file->settings[RB_SENSE] &&
           (places.count >= FEWEST_STOPS || rb_is_headed_as_stops(t->file->pool, &places));
}

static bool stands_by_itself(const rb_table_file *t, bool has_coordinates)
{
    if (has_coordinates && t->layout.is_guessed && !t->layout.matrix &&
        rb_kind_of(t->layout.type)->matrix == RB_DISTANCES)
        return false;
    if (has_coordinates && t->layout.matrix) {
        const rb_table matrix = rb_rows_of(&t->table, (int)rb_max(t->layout.header, 0), t->table.rows);
        if (!rb_has_coordinates(&matrix) || holds_both_sides(&t->table) || lists_stops(t))
            return false;
    }
    return rb_suits_settings(t->file, &t->layout) ||
           (t->layout.type && rb_kind_named(t->file->settings[RB_AS])->is_joined);
}

/* Coordinates serve where no table has costs or distances. But a table with coordinates and other figures
 * looks like a matrix. */
void rb_consider_places(rb_table_file *t)
{
    rb_file *file = t->file;
    const bool has_own = rb_has_coordinates(&t->table), suits = stands_by_itself(t, has_own);
    if (suits && !(has_own && t->layout.matrix))
        return;
    const rb_grid *other_grid = NULL;
    const rb_table *other = NULL;
    for (const rb_grid *grid = t->grids; grid < t->grids + t->count; grid++)
        for (int k = 0; k < grid->count && !other; k++)
            if (rb_has_coordinates(&grid->blocks[k]) &&
                (!has_own || are_two_sides(&t->table, &grid->blocks[k]))) {
                other_grid = grid;
                other = &grid->blocks[k];
            }
    const bool is_named = file->settings[RB_SHEET] || file->settings[RB_RANGE],
               has_pairs = t->layout.matrix ? t->layout.type != NULL
                                            : rb_kind_of(t->layout.type)->list > RB_LIST_OF_ITEMS;
    if (has_own ? suits && !other : !other || is_named || has_pairs)
        return;
    if (other)
        t->grids[other_grid - t->grids].is_apart = false;
    if (!has_own) {
        t->grid = &t->grids[other_grid - t->grids];
        t->table = *other;
        if (file->workbook)
            rb_open_sheet(file, (int)(t->grid - t->grids));
    }
    t->doubt = NULL;
    t->layout = (rb_layout){.is_places = true};
    memset(t->layout.columns, -1, sizeof t->layout.columns);
    while (rb_count_filled(&t->table, t->layout.header) < 2)
        t->layout.header++;
}
