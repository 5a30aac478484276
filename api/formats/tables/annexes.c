/* What the rest of a file adds to its table: figures that are joined by their labels. */
#include "formats/tables/table_file.h"

#include <string.h>

static bool overlaps(const rb_table *a, const rb_table *b)
{
    if (a->cells != b->cells || !b->rows)
        return false;
    const rb_range x = rb_range_around(a), y = rb_range_around(b);
    return x.row < y.row + y.rows && y.row < x.row + x.rows && x.column < y.column + y.columns &&
           y.column < x.column + x.columns;
}

const rb_grid *rb_grid_in_turn(const rb_table_file *t, int turn)
{
    const int own = (int)(t->grid - t->grids);
    return &t->grids[!turn ? own : turn - (turn <= own)];
}

const rb_table *rb_next_annex(const rb_table_file *t, rb_annex_cursor *cursor)
{
    for (; cursor->turn < t->count; cursor->turn++, cursor->block = 0) {
        const rb_grid *grid = rb_grid_in_turn(t, cursor->turn);
        while (!grid->is_apart && cursor->block < grid->count)
            if (!overlaps(&grid->blocks[cursor->block++], &t->table))
                return &grid->blocks[cursor->block - 1];
    }
    return NULL;
}

/* Takes the line only if it has figures for half of the side, or the side has half of its labels. */
static void join_line(rb_pool *pool, rb_side *side, const rb_side *annex, const int *members,
                      rb_figure figure)
{
    const rb_figure_line *given = &annex->figures[figure];
    rb_figure_line line = {RB_NEW(pool, rb_cell, side->count), given->header, given->units,
                           RB_NEW(pool, rb_cell, side->count), annex->header};
    for (int k = 0; k < side->count; k++)
        line.cells[k] = (rb_cell){"", annex->labels[0].at};
    int filled = 0, matched = 0;
    for (int e = 0; e < annex->count; e++) {
        const int k = members[e];
        filled += *given->cells[e].text != '\0';
        if (k < 0 || line.keys[k].text)
            continue;
        line.cells[k] = given->cells[e];
        line.keys[k] = annex->labels[e];
        matched += *given->cells[e].text != '\0';
    }
    if (matched && 2 * matched >= rb_min(side->count, filled))
        side->figures[figure] = line;
}

void rb_join_figures(const rb_table_file *t, rb_side *side, bool takes_any_cost)
{
    rb_pool *pool = t->file->pool;
    rb_labels labels = {0};
    int *member_of = NULL;
    rb_annex_cursor cursor = {0};
    for (const rb_table *block; (block = rb_next_annex(t, &cursor));) {
        const rb_side annex = rb_side_in(block);
        if (annex.count && !member_of) {
            labels = rb_labels_of(t->file, true);
            member_of = RB_NEW(pool, int, side->count);
            for (int k = 0; k < side->count; k++)
                member_of[rb_add_label(&labels, side->labels[k].text, strlen(side->labels[k].text))] = k;
        }
        int *members = RB_NEW(pool, int, annex.count);
        for (int e = 0; e < annex.count; e++) {
            const int label = rb_find_label(&labels, annex.labels[e].text);
            members[e] = label < 0 ? -1 : member_of[label];
        }
        const char *cost = annex.figures[RB_OWN_COST].header.text;
        const bool takes_cost = cost && (takes_any_cost || rb_meaning_of(pool, cost) != RB_COST);
        for (int figure = 0; annex.count && figure < RB_FIGURES; figure++)
            if (rb_has_figure(&annex, (rb_figure)figure) && !rb_has_figure(side, (rb_figure)figure) &&
                (figure != RB_OWN_COST || takes_cost))
                join_line(pool, side, &annex, members, (rb_figure)figure);
        rb_free(pool, members);
    }
}

bool rb_may_join(const rb_file *file)
{
    for (int k = 0; k < RB_FILE_SETTINGS; k++)
        if (file->settings[k] && rb_file_settings[k].is_field)
            return false;
    return !file->settings[RB_AS] || rb_kind_named(file->settings[RB_AS])->is_joined;
}

const rb_problem_type *rb_join_sides(const rb_table_file *t, rb_side *first, rb_side *second,
                                     bool *is_swapped)
{
    const rb_file *file = t->file;
    rb_side sides[] = {*first, *second};
    for (int k = 0; k < 2; k++)
        rb_join_figures(t, &sides[k],
                        rb_is_asked_for(file, &rb_facility_location) ||
                            rb_meaning_of(file->pool, sides[k].header.text) == RB_SET);
    const bool has_sites = !rb_is_asked_for(file, &rb_flow) &&
                           (rb_has_figure(&sides[0], RB_OWN_COST) || rb_has_figure(&sides[1], RB_OWN_COST));
    const int own = !rb_has_figure(&sides[0], has_sites ? RB_OWN_COST : RB_OWN_SUPPLY);
    rb_side *sources = &sides[own], *sinks = &sides[!own];
    const bool has_amounts = rb_has_figure(sources, RB_OWN_SUPPLY) && rb_has_figure(sinks, RB_OWN_DEMAND);
    if (rb_is_asked_for(file, &rb_facility_location) && !has_sites)
        rb_setting_fail(
            file, RB_AS,
            "sites need opening costs: a column \"opening cost\", here or beside their labels in another "
            "table");
    if (rb_is_asked_for(file, &rb_flow) && !has_amounts)
        rb_setting_fail(
            file, RB_AS,
            "a flow needs a \"supply\" and a \"demand\", along a matrix or beside their labels in other "
            "tables");
    if (!has_sites && !has_amounts)
        return NULL;
    if (!has_amounts && sources->figures[RB_OWN_SUPPLY].keys)
        sources->figures[RB_OWN_SUPPLY].cells = NULL;
    *first = *sources;
    *second = *sinks;
    *is_swapped = own;
    return has_sites ? &rb_facility_location : &rb_flow;
}
