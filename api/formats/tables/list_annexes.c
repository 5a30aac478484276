/* What the rest of the file adds to a list. */
#include "formats/tables/rows.h"

#include <string.h>

/* The labels in a column, in the order in which the reader will meet them. */
static rb_side side_in_column(const rb_list *list, rb_role role)
{
    rb_labels labels = rb_labels_of(list->file, rb_has_loose_labels(list->file));
    for (int k = 0; k < list->rows.count; k++) {
        const char *text = rb_list_cell(list, list->rows.index[k], role).text;
        rb_add_label(&labels, text, strlen(text));
    }
    rb_side side = rb_side_of_labels(&labels);
    side.header.text = rb_header_over(list, list->layout.columns[role]);
    return side;
}

/* Pairs with costs are the links of a flow, or between sites and customers, if other tables have the figures
 * for that. */
void rb_join_list(rb_table_file *tables, rb_list *list)
{
    rb_layout *layout = &list->layout;
    const rb_table_kind *kind = rb_kind_of(layout->type);
    int *columns = layout->columns;
    const bool has_annex = rb_next_annex(tables, &(rb_annex_cursor){0}) || list->file->settings[RB_AS];
    if (kind->list == RB_LIST_OF_ITEMS || !has_annex || !rb_may_join(list->file) ||
        rb_priced_column(list) < 0 || layout->takes_days)
        return;
    list->sides[0] = side_in_column(list, kind->label);
    list->sides[1] = side_in_column(list, kind->label + 1);
    bool is_swapped = false;
    const rb_problem_type *type = rb_join_sides(tables, &list->sides[0], &list->sides[1], &is_swapped);
    if (!type)
        return;
    const int ends[] = {columns[kind->label + is_swapped], columns[kind->label + !is_swapped]};
    columns[kind->label] = columns[kind->label + 1] = -1;
    memcpy(&columns[rb_kind_of(type)->label], ends, sizeof ends);
    tables->layout.type = layout->type = type;
}

void rb_finish_joined_list(rb_table_file *tables, rb_list *list, const rb_labels *firsts)
{
    const rb_measure *costs = &list->measures[RB_COST];
    const bool has_sites = rb_kind_of(list->layout.type)->has_two_groups,
               are_distances = (costs->target.dimension == RB_LENGTH || list->file->settings[RB_RATE]) &&
                               rb_has_rate(tables);
    tables->table.decimal = list->table.decimal;
    const rb_measure opening =
        has_sites ? rb_measure_figures(tables, &list->sides[0], RB_OWN_COST, are_distances ? NULL : costs)
                  : *costs;
    if (are_distances)
        rb_price_distances(tables, costs->target, has_sites ? &opening : NULL);
    if (has_sites) {
        rb_finish_sites(tables, &list->sides[0], &list->sides[1], &opening);
        for (int k = 0; k < list->source_count; k++)
            list->sources[k].variable += list->sides[0].count;
        return;
    }
    rb_side nodes = rb_side_of_labels(firsts);
    rb_join_figures(tables, &nodes, false);
    rb_finish_flow(tables, &nodes, &nodes);
}

/* If a setting says otherwise, the cell stays unused. */
void rb_read_budget(rb_table_file *tables, const rb_list *list)
{
    const rb_file *file = list->file;
    const rb_stated_figure budget = rb_find_figure(tables, rb_names_budget);
    const rb_cell gains = rb_cell_at(&list->table, list->layout.header + list->layout.lacks_header,
                                     list->layout.columns[RB_COST]);
    if (!budget.label)
        return;
    if (!file->settings[RB_CAPACITY] && !file->settings[RB_AS] &&
        rb_header_has(file->pool, gains.text, "unit|each|stuck"))
        rb_refuse_as_model(file, gains, "asks how many of each to make, as in a product mix");
    tables->table.decimal = list->table.decimal;
    tables->capacity = rb_read_stated_figure(tables, budget, "", &list->measures[RB_WEIGHT]);
    if (file->settings[RB_CAPACITY] && rb_number_setting(file, RB_CAPACITY, "") != tables->capacity)
        return;
    rb_use(budget.cell);
    tables->words.capacity = rb_use(budget.value).text;
}
