/* Reads the figures that a side's members have of their own into the problem: opening costs, supplies and
 * demands. */
#include "formats/tables/flags.h"
#include "formats/tables/table_file.h"

#include <math.h>
#include <string.h>

static const char *const FIGURE_NAMES[RB_FIGURES] = {"a cost",       "a deviation", "a worst case",
                                                     "a supply",     "a demand",    "a volume",
                                                     "a coordinate", "a coordinate"};

int *rb_read_labels(const rb_side *side, rb_labels *labels)
{
    const rb_file *file = labels->file;
    int *numbers = RB_NEW(file->pool, int, side->count);
    bool *is_taken = RB_NEW(file->pool, bool, labels->count + side->count);
    rb_use(side->header);
    for (int k = 0; k < side->count; k++) {
        const rb_cell cell = rb_use(side->labels[k]);
        if (!*cell.text || rb_is_faulty(file, cell))
            rb_refuse_cell(file, cell, "a label");
        numbers[k] = rb_add_label(labels, cell.text, strlen(cell.text));
        if (is_taken[numbers[k]])
            rb_file_fail(file, cell.at, "the table has the label \"%.80s\" twice", cell.text);
        is_taken[numbers[k]] = true;
    }
    return numbers;
}

static void use_headers(const rb_side *side, const rb_figure_line *line)
{
    rb_use(line->header);
    rb_use(line->units);
    rb_use(line->key_header);
    for (int k = 0; line->keys && k < side->count; k++)
        rb_use(line->keys[k]);
}

rb_measure rb_measure_figures(rb_table_file *t, const rb_side *side, rb_figure figure,
                              const rb_measure *leader)
{
    const rb_figure_line *line = &side->figures[figure];
    rb_measure measure =
        rb_start_measure(&t->table, FIGURE_NAMES[figure], line->header.text, line->units.text);
    use_headers(side, line);
    for (int k = 0; k < side->count; k++)
        rb_survey_cell(&measure, rb_use(line->cells[k]));
    rb_settle_measure(&measure, leader);
    return measure;
}

rb_amount rb_read_figure(const rb_measure *measure, const rb_side *side, rb_figure figure, int member)
{
    const rb_figure_line *line = &side->figures[figure];
    if (line->keys && !line->keys[member].text)
        rb_file_fail(measure->table->file, line->cells[member].at,
                     "this table has no \"%.80s\", which needs %s", side->labels[member].text,
                     FIGURE_NAMES[figure]);
    return rb_read_amount(measure, line->cells[member]);
}

/* With room for so many more at its start. */
static void *shifted(rb_pool *pool, const void *items, int count, int more, size_t size)
{
    char *all = rb_alloc(pool, (size_t)count + (size_t)more, size);
    if (items)
        memcpy(all + (size_t)more * size, items, (size_t)count * size);
    return all;
}

/* Makes the members the first variables, before those that there are. */
static void prepend_own_costs(rb_table_file *t, const rb_side *side, const rb_measure *costs)
{
    rb_file *file = t->file;
    rb_problem *problem = &file->problem;
    const rb_figure spread = rb_has_figure(side, RB_OWN_DEVIATION) ? RB_OWN_DEVIATION : RB_OWN_WORST;
    const rb_measure spreads =
        rb_has_figure(side, spread) ? rb_measure_figures(t, side, spread, costs) : *costs;
    double *deviations =
        shifted(file->pool, file->deviations, problem->variables, side->count, sizeof(double));
    problem->costs = shifted(file->pool, problem->costs, problem->variables, side->count, sizeof(double));
    problem->variables += side->count;
    bool has_any = costs->has_spreads || file->deviations;
    for (int i = 0; i < side->count; i++) {
        const rb_amount cost = rb_read_figure(costs, side, RB_OWN_COST, i);
        const rb_cell cell = rb_has_figure(side, spread) ? side->figures[spread].cells[i] : (rb_cell){""};
        problem->costs[i] = cost.value;
        deviations[i] = cost.spread.text         ? rb_read_deviation(costs, cost.spread, cost)
                        : spread == RB_OWN_WORST ? rb_read_worst(&spreads, cell, cost, false)
                                                 : rb_read_deviation(&spreads, cell, cost);
        has_any |= *cell.text != '\0';
        t->words.spread = *cell.text ? side->figures[spread].header.text : t->words.spread;
    }
    file->deviations = has_any ? deviations : NULL;
}

static void hold(const rb_table_file *t, const rb_side *side, rb_figure figure, rb_role role,
                 rb_indices *held)
{
    const rb_figure_line *line = &side->figures[figure];
    if (!line->cells)
        return;
    const rb_flag *flags = rb_read_flags(t->file->pool, role, line->header.text, line->cells, side->count);
    for (int k = 0; k < side->count; k++) {
        if (flags[k])
            use_headers(&(rb_side){0}, line);
        if (flags[k] && line->keys)
            rb_use(line->keys[k]);
        if (flags[k] == RB_YES)
            rb_add_index(t->file->pool, held, k);
    }
}

static void read_own_flags(const rb_table_file *t, const rb_side *side)
{
    rb_conditions *conditions = &t->file->problem.conditions;
    hold(t, side, RB_OWN_MANDATORY, RB_MANDATORY, &conditions->required);
    hold(t, side, RB_OWN_CLOSED, RB_CLOSED, &conditions->forbidden);
}

void rb_price_sets(rb_table_file *t, rb_side *sets)
{
    rb_join_figures(t, sets, true);
    read_own_flags(t, sets);
    if (!rb_has_figure(sets, RB_OWN_COST))
        return;
    const rb_measure costs = rb_measure_figures(t, sets, RB_OWN_COST, NULL);
    t->file->problem.variables = 0;
    prepend_own_costs(t, sets, &costs);
    t->words.cost = *sets->figures[RB_OWN_COST].header.text ? sets->figures[RB_OWN_COST].header.text : "cost";
}

/* A supply without limit is `unlimited`. */
static double *read_quantities(const rb_measure *measure, const rb_side *side, rb_figure figure,
                               double unlimited, bool may_lack)
{
    const rb_file *file = measure->table->file;
    double *amounts = RB_NEW(file->pool, double, side->count);
    for (int k = 0; k < side->count; k++) {
        const rb_cell cell = side->figures[figure].cells[k];
        if (figure == RB_OWN_SUPPLY && rb_means_unlimited(cell.text))
            amounts[k] = unlimited;
        else if (*cell.text || !may_lack)
            amounts[k] = rb_read_figure(measure, side, figure, k).value;
        if (amounts[k] < 0)
            rb_file_fail(file, cell.at, "this is negative; %s must be 0 or more", FIGURE_NAMES[figure]);
    }
    return amounts;
}

static const char *place_of_amounts(const rb_side *first, const rb_side *second)
{
    for (rb_figure figure = RB_OWN_SUPPLY; figure <= RB_OWN_DEMAND; figure++)
        if (rb_has_figure(first, figure) || rb_has_figure(second, figure))
            return (rb_has_figure(first, figure) ? first : second)->figures[figure].header.at;
    return first->labels[0].at;
}

/* Where the two sides are one, most of its members have only one of the figures. */
static void read_amounts(rb_table_file *t, const rb_side *first, const rb_side *second, double **supplies,
                         double **demands)
{
    if (!rb_has_figure(first, RB_OWN_SUPPLY) || !rb_has_figure(second, RB_OWN_DEMAND))
        rb_file_fail(t->file, place_of_amounts(first, second),
                     "a matrix with supplies or capacities along one edge needs demands along the other, and "
                     "the other way round: a column \"supply\" and a row \"demand\". Head counts and the "
                     "like take " RB_A_MODEL);
    const rb_measure of_demands = rb_measure_figures(t, second, RB_OWN_DEMAND, NULL);
    const rb_measure of_supplies = rb_measure_figures(t, first, RB_OWN_SUPPLY, &of_demands);
    *demands = read_quantities(&of_demands, second, RB_OWN_DEMAND, 0, first == second);
    double total = 0;
    for (int k = 0; k < second->count; k++)
        total += (*demands)[k];
    *supplies = read_quantities(&of_supplies, first, RB_OWN_SUPPLY, total, first == second);
    const char *supply = first->figures[RB_OWN_SUPPLY].header.text,
               *demand = second->figures[RB_OWN_DEMAND].header.text;
    t->words.supply = rb_meaning_of(t->file->pool, supply) == RB_SUPPLY ? supply : "supply";
    t->words.demand = rb_meaning_of(t->file->pool, demand) == RB_DEMAND ? demand : "demand";
}

/* A place that the flow passes through needs no figure, but one at an end of the network is likely missed. */
static void warn_of_bare_ends(rb_file *file, const rb_side *nodes)
{
    const rb_graph *graph = &file->graph;
    bool *is_end = RB_NEW(file->pool, bool, 2 * graph->nodes);
    for (int e = 0; e < 2 * graph->links; e++)
        is_end[2 * graph->ends[e] + e % 2] = true;
    rb_some_words bare = {file->pool, .quote = "\""};
    for (int v = 0; v < graph->nodes; v++)
        if (is_end[2 * v] != is_end[2 * v + 1] && !*nodes->figures[RB_OWN_SUPPLY].cells[v].text &&
            !*nodes->figures[RB_OWN_DEMAND].cells[v].text)
            rb_add_word(&bare, graph->labels[v]);
    if (bare.count)
        rb_file_warn(file, "unmatched_label", "there is no supply and no demand for %s, so it is taken as 0",
                     rb_list_words(&bare));
}

void rb_finish_flow(rb_table_file *t, const rb_side *first, const rb_side *second)
{
    rb_graph *graph = &t->file->graph;
    const int offset = first == second ? 0 : graph->nodes;
    double *supplies = NULL, *demands = NULL;
    read_amounts(t, first, second, &supplies, &demands);
    if (first == second)
        warn_of_bare_ends(t->file, first);
    graph->nodes += graph->second_nodes;
    graph->second_nodes = 0;
    for (int link = 0; link < graph->links; link++)
        graph->ends[2 * link + 1] += offset;
    double *net = RB_NEW(t->file->pool, double, graph->nodes);
    memcpy(net, supplies, (size_t)first->count * sizeof *net);
    for (int k = 0; k < first->count; k++)
        rb_note_origin(t, (rb_origin){first->figures[RB_OWN_SUPPLY].cells[k], RB_OWN_SUPPLY, k, supplies[k]});
    for (int k = 0; k < second->count; k++) {
        net[offset + k] -= demands[k];
        rb_note_origin(
            t, (rb_origin){second->figures[RB_OWN_DEMAND].cells[k], RB_OWN_DEMAND, offset + k, demands[k]});
    }
    *(double **)rb_field_value(&t->file->problem, "supplies") = net;
}

void rb_finish_sites(rb_table_file *t, const rb_side *sites, const rb_side *customers,
                     const rb_measure *opening)
{
    rb_file *file = t->file;
    rb_problem *problem = &file->problem;
    if (problem->names)
        problem->names =
            shifted(file->pool, problem->names, problem->variables, sites->count, sizeof(char *));
    for (int i = 0; problem->names && i < sites->count; i++)
        problem->names[i] = file->graph.labels[i];
    prepend_own_costs(t, sites, opening);
    read_own_flags(t, sites);
    const char *header = sites->figures[RB_OWN_COST].header.text;
    t->words.opening = *header ? header : "opening costs";
    if (rb_has_figure(sites, RB_OWN_SUPPLY))
        read_amounts(t, sites, customers, rb_field_value(problem, "capacities"),
                     rb_field_value(problem, "demands"));
    if (rb_has_figure(customers, RB_OWN_DEMAND))
        rb_file_warn(
            file, "whole_demands",
            "the cost of a link is taken as that of serving all of a customer's demand from that one "
            "site, not as a cost for each unit");
}
