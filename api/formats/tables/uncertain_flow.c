/* A transport table with uncertain cells. It becomes a milp, whose parameters are those of its supplies,
 * demands and costs that the setting names. */
#include "formats/tables/table_file.h"

#include <string.h>

void rb_note_origin(rb_table_file *t, rb_origin origin)
{
    if (!t->file->settings[RB_UNCERTAIN] || !origin.cell.is_accounted || !*origin.cell.text)
        return;
    RB_RESERVE(t->file->pool, t->origins, t->origin_count);
    t->origins[t->origin_count++] = origin;
}

/* A cell that a setting names. */
typedef struct {
    const char *address;
    rb_cell_move move;
    int item;      /* of the setting, the last that names it */
    int parameter; /* plus 1 */
} mention;

typedef struct {
    rb_file *file;
    rb_names keys;
    mention *mentions;
    int item_count;
    const char **items;
    bool *is_of_use; /* per item */
} mentions;

static const char *key_of(rb_pool *pool, rb_cell cell)
{
    return rb_format(pool, "%p", (void *)cell.is_accounted);
}

static rb_table cells_named(const rb_table_file *t, rb_file_setting setting, const char *text)
{
    rb_file *file = t->file;
    const char *mark = strrchr(text, '!');
    const rb_grid *grid = mark ? NULL : t->grid;
    for (int k = 0; mark && file->workbook && k < t->count; k++)
        if (t->grids[k].all.sheet && rb_is_same_label(file->pool, file->workbook->sheets[k].name,
                                                      rb_trimmed(file->pool, text, mark), true))
            grid = &t->grids[k];
    rb_text plain = {file->pool};
    rb_put(&plain, "");
    for (const char *at = mark ? mark + 1 : text; *at; at++)
        rb_append(&plain, at, *at != '$');
    rb_range range;
    if (!grid ||
        !rb_parse_range(strchr(plain.data, ':') ? plain.data
                                                : rb_format(file->pool, "%s:%s", plain.data, plain.data),
                        &range))
        rb_setting_fail(file, setting, "\"%.80s\" must be cells of the table, such as B5 or B5:D5", text);
    return rb_part_of(&grid->all, range);
}

static mentions read_mentions(const rb_table_file *t, rb_file_setting setting)
{
    rb_file *file = t->file;
    mentions all = {file, {file->pool}};
    for (const char *at = file->settings[setting], *item; (item = rb_next_listed(file->pool, &at));
         all.item_count++) {
        const rb_cell_move move = setting == RB_UNCERTAIN ? rb_read_move(file, item) : (rb_cell_move){item};
        const rb_table part = cells_named(t, setting, move.cells);
        RB_RESERVE(file->pool, all.items, all.item_count)[all.item_count] = move.cells;
        for (int row = 0; row < part.rows; row++)
            for (int column = part.left; column < rb_row_width(&part, row); column++) {
                const char *key = key_of(file->pool, rb_cell_at(&part, row, column));
                const int k = rb_add_name(&all.keys, key, strlen(key));
                const rb_sheet *sheet = part.sheet == t->grid->all.sheet ? NULL : part.sheet;
                RB_RESERVE(file->pool, all.mentions, k);
                all.mentions[k] =
                    (mention){rb_name_cells(file->pool, sheet, (rb_range){part.row[row].line, column, 1, 1}),
                              move, all.item_count};
            }
    }
    all.is_of_use = RB_NEW(file->pool, bool, all.item_count);
    return all;
}

static mention *mention_of(const mentions *all, rb_cell cell)
{
    const char *key = key_of(all->file->pool, cell);
    const int k = rb_find_name(&all->keys, key, strlen(key));
    rb_free(all->file->pool, (void *)key);
    if (k < 0 || !all->mentions)
        return NULL;
    all->is_of_use[all->mentions[k].item] = true;
    return &all->mentions[k];
}

static void require_use(const mentions *all, rb_file_setting setting, const char *what)
{
    for (int k = 0; k < all->item_count; k++)
        if (!all->is_of_use[k])
            rb_setting_fail(all->file, setting,
                            "%.80s holds no %s of the table, or all of them are named again later",
                            all->items[k], what);
}

/* The parameter is the number as its cell has it, which a unit or a rate may have scaled. Gives that scale.
 */
static double add_parameter(const rb_table_file *t, const rb_origin *origin, mention *named)
{
    rb_file *file = t->file;
    const bool is_cost = origin->figure == RB_OWN_COST;
    const double value = is_cost ? file->problem.costs[origin->index] : origin->amount;
    double typed = 0;
    const bool is_plain =
        !*rb_parse_decimal(origin->cell.text, &typed) && typed != 0 && t->table.decimal != ',';
    if (!named->parameter) {
        const char *word = is_cost                           ? t->words.cost
                           : origin->figure == RB_OWN_SUPPLY ? t->words.supply
                                                             : t->words.demand;
        const char *name = rb_format(
            file->pool, "%s / %s (%s)", word && *word ? word : "cost",
            is_cost ? file->problem.names[origin->index] : file->graph.labels[origin->index], named->address);
        named->parameter = 1 + rb_add_uncertain_cell(file, name, is_plain ? typed : value);
        rb_set_cell_move(file, named->parameter - 1, named->move);
    }
    return is_plain ? value / typed : 1;
}

static bool is_unlimited(const rb_origin *origin)
{
    return origin->figure == RB_OWN_SUPPLY && rb_means_unlimited(origin->cell.text);
}

/* A row is what leaves a node less what enters it, or for one with a demand the other way round. No plan can
 * meet an uncertain demand exactly, so more may arrive there. */
static void state_as_milp(const rb_table_file *t, const bool *moves, const bool *has_no_limit)
{
    rb_file *file = t->file;
    const rb_problem flow = file->problem;
    const rb_graph *graph = &file->graph;
    const double *net = *(double **)rb_field_value(&flow, "supplies"),
                 *capacities = *(double **)rb_field_value(&flow, "capacities");
    rb_linear_file linear = rb_start_linear_file(file);
    for (int v = 0; v < graph->nodes; v++)
        rb_linear_row(&linear,
                      rb_format(file->pool, "%s %s",
                                net[v] > 0   ? "supply of"
                                : net[v] < 0 ? "demand of"
                                             : "flow through",
                                graph->labels[v]),
                      net[v] < 0 ? -net[v]
                      : moves[v] ? -INFINITY
                                 : 0,
                      has_no_limit[v] || (net[v] < 0 && moves[v]) ? INFINITY : fabs(net[v]));
    for (int j = 0; j < graph->links; j++) {
        const char *number = rb_format(file->pool, "%d", j);
        rb_linear_column(&linear, rb_word_of(number));
        rb_linear_bounds(&linear, j, 0, capacities ? capacities[j] : INFINITY);
        for (int end = 0; end < 2; end++)
            rb_linear_entry(&linear, graph->ends[2 * j + end], j,
                            (net[graph->ends[2 * j + end]] < 0) == end ? 1 : -1);
    }
    rb_finish_linear_file(&linear);
    file->problem.costs = flow.costs;
    file->problem.names = flow.names;
    file->problem.conditions.required = flow.conditions.required;
    file->problem.conditions.forbidden = flow.conditions.forbidden;
}

static void require_plain_flow(const rb_table_file *t)
{
    const rb_file *file = t->file;
    if (!rb_find_field(file->problem.type, "supplies") || file->problem.conditions.rows.lines)
        rb_setting_fail(file, RB_UNCERTAIN,
                        "cells can be uncertain in a spreadsheet model, and in a table of supplies and "
                        "demands; this is a "
                        "table of type %s, whose costs can have a deviation. To state a model, give "
                        "\"decide\" and \"objective\"",
                        file->problem.type->name);
    if (file->deviations || file->past || file->problem.lacks_costs)
        rb_setting_fail(
            file, RB_UNCERTAIN,
            "the table says itself how far its costs may move; leave that out, and name those cells too");
}

void rb_make_table_uncertain(rb_table_file *t)
{
    rb_file *file = t->file;
    const bool may_wait = rb_may_wait(file);
    require_plain_flow(t);
    const mentions uncertain = read_mentions(t, RB_UNCERTAIN), waiting = read_mentions(t, RB_ADAPTIVE);
    const double *net = *(double **)rb_field_value(&file->problem, "supplies");
    bool *moves = RB_NEW(file->pool, bool, file->graph.nodes),
         *has_no_limit = RB_NEW(file->pool, bool, file->graph.nodes);
    rb_indices adaptive = {0};
    for (const rb_origin *origin = t->origins; origin && origin < t->origins + t->origin_count; origin++) {
        const int k = origin->index;
        mention *named = is_unlimited(origin) ? NULL : mention_of(&uncertain, origin->cell);
        const double by = named ? add_parameter(t, origin, named) : 0;
        if (origin->figure == RB_OWN_COST && mention_of(&waiting, origin->cell) && may_wait)
            rb_add_index(file->pool, &adaptive, k);
        if (origin->figure != RB_OWN_COST) {
            moves[k] |= named != NULL;
            has_no_limit[k] |= is_unlimited(origin);
        }
        if (named)
            rb_add_cell_effect(
                file, origin->figure == RB_OWN_COST
                          ? (rb_effect){named->parameter - 1, -1, k, by}
                          : (rb_effect){named->parameter - 1, k, -1,
                                        (origin->figure == RB_OWN_DEMAND) == (net[k] < 0) ? by : -by});
    }
    require_use(&uncertain, RB_UNCERTAIN, "supply, demand or cost");
    require_use(&waiting, RB_ADAPTIVE, "cost of a shipment");
    state_as_milp(t, moves, has_no_limit);
    rb_finish_uncertain_cells(file, adaptive);
    rb_some_words names = {file->pool};
    for (int k = 0; k < file->uncertain.parameters->count; k++)
        rb_add_word(&names, file->uncertain.parameters->names[k]);
    file->reading.question = rb_format(
        file->pool, "%s; %s may turn out otherwise, and more than an uncertain demand may be delivered%s",
        file->reading.question, rb_list_words(&names),
        adaptive.count ? rb_format(file->pool, "; %d of the shipments can wait until then", adaptive.count)
                       : "");
}
