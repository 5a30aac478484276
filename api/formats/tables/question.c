/* Says back what a table was taken to ask, in its own words. */
#include "formats/tables/table_file.h"

#include <string.h>

static bool is_given(const char *word)
{
    return word && *word;
}

static const char *some_of(const rb_table_file *t, const char *const *names, int count)
{
    rb_some_words words = {t->file->pool};
    for (int k = 0; k < count; k++)
        rb_add_word(&words, names[k]);
    return rb_list_words(&words);
}

static const char *word_or(const rb_table_file *t, const char *word, const char *otherwise)
{
    return is_given(word) ? some_of(t, &word, 1) : otherwise;
}

static const char *variables(const rb_table_file *t)
{
    return some_of(t, t->file->problem.names, t->file->problem.variables);
}

static const char *nodes(const rb_table_file *t, bool of_second_group)
{
    const rb_graph *graph = &t->file->graph;
    return of_second_group ? some_of(t, graph->labels + graph->nodes, graph->second_nodes)
                           : some_of(t, graph->labels, graph->nodes);
}

/* "each Worker", or "each of Ann and Bob". */
static const char *each(const rb_table_file *t, const char *noun, const char *names)
{
    return is_given(noun) ? rb_format(t->file->pool, "each %s", word_or(t, noun, ""))
                          : rb_format(t->file->pool, "each of %s", names);
}

static void put_goal(rb_text *text, const rb_table_file *t)
{
    const rb_file *file = t->file;
    const char *sense = file->settings[RB_SENSE];
    const bool maximizes = rb_kind_of(file->problem.type)->has_weights ||
                           (sense ? !strcmp(sense, "maximize") : file->problem.maximize);
    rb_put(text, maximizes ? ", for the greatest total" : ", at the least total");
    if (is_given(t->words.opening))
        rb_print(text, " of %s and %s", word_or(t, t->words.opening, ""),
                 word_or(t, t->words.cost, "the costs of serving"));
    else if (is_given(t->words.cost))
        rb_print(text, " %s", word_or(t, t->words.cost, ""));
}

static void ask_selection(rb_text *text, const rb_table_file *t)
{
    rb_print(text, "Choose %s of %s", word_or(t, t->file->settings[RB_CHOOSE], "a given number"),
             variables(t));
    put_goal(text, t);
}

static void ask_knapsack(rb_text *text, const rb_table_file *t)
{
    const char *capacity = t->file->settings[RB_CAPACITY];
    rb_print(text, "Choose among %s", variables(t));
    put_goal(text, t);
    rb_print(text, ", with a total %s of at most %s", word_or(t, t->words.weight, "weight"),
             word_or(t, capacity ? capacity : t->words.capacity, "a given capacity"));
}

static void ask_set_cover(rb_text *text, const rb_table_file *t)
{
    rb_print(text, "Choose %s %s, so that %s is covered",
             is_given(t->words.cost) || t->file->problem.lacks_costs ? "among" : "the fewest of",
             variables(t), each(t, t->words.second, nodes(t, false)));
    if (is_given(t->words.cost) || t->file->problem.lacks_costs)
        put_goal(text, t);
}

static void ask_vertex_cover(rb_text *text, const rb_table_file *t)
{
    rb_print(text, "Choose the fewest of %s, so that every link has one at an end", nodes(t, false));
}

static void ask_route(rb_text *text, const rb_table_file *t)
{
    const rb_file *file = t->file;
    rb_print(text, "Find a route from %s to %s", word_or(t, file->settings[RB_SOURCE], "a given place"),
             word_or(t, file->settings[RB_TARGET], "another"));
    put_goal(text, t);
    if (t->words.ways)
        rb_print(text, ", %s", t->words.ways);
}

static void ask_tour(rb_text *text, const rb_table_file *t)
{
    rb_print(
        text, "Visit each of %s once, from %s and back", nodes(t, false),
        word_or(t, rb_start_of_tour(t->file), t->file->graph.nodes ? t->file->graph.labels[0] : "the first"));
    put_goal(text, t);
    if (t->words.ways)
        rb_print(text, ", %s", t->words.ways);
}

static void ask_tree(rb_text *text, const rb_table_file *t)
{
    rb_print(text, "Connect all of %s", nodes(t, false));
    put_goal(text, t);
}

static void ask_assignment(rb_text *text, const rb_table_file *t)
{
    const rb_graph *graph = &t->file->graph;
    const char *match = t->file->settings[RB_MATCH];
    const bool is_right = match ? !strcmp(match, "right") : graph->nodes > graph->second_nodes;
    rb_print(text, "Give %s a different one of %s",
             each(t, is_right ? t->words.second : t->words.first, nodes(t, is_right)), nodes(t, !is_right));
    put_goal(text, t);
}

static void ask_sites(rb_text *text, const rb_table_file *t)
{
    rb_print(text, "Open some of %s, and serve each of %s from one of them", nodes(t, false), nodes(t, true));
    if (t->words.supply)
        rb_print(text, ", with their %s within its %s", word_or(t, t->words.demand, "demand"),
                 word_or(t, t->words.supply, "capacity"));
    put_goal(text, t);
}

static void ask_flow(rb_text *text, const rb_table_file *t)
{
    const rb_graph *graph = &t->file->graph;
    const double *supplies = *(double **)rb_field_value(&t->file->problem, "supplies");
    rb_some_words sources = {text->pool}, sinks = {text->pool};
    for (int v = 0; v < graph->nodes; v++)
        rb_add_word(supplies[v] > 0 ? &sources : &sinks, supplies[v] != 0 ? graph->labels[v] : "");
    rb_print(text, "Ship from %s, within each %s, to meet the %s of %s",
             sources.count ? rb_list_words(&sources) : "nowhere", word_or(t, t->words.supply, "supply"),
             word_or(t, t->words.demand, "demand"), sinks.count ? rb_list_words(&sinks) : "nobody");
    put_goal(text, t);
}

static void put_held(rb_text *text, const rb_problem *problem, const char *lead, rb_indices held)
{
    rb_some_words names = {text->pool};
    for (int k = 0; k < held.count; k++)
        rb_add_word(&names, problem->names[held.index[k]]);
    if (held.count)
        rb_print(text, ", %s %s", lead, rb_list_words(&names));
}

static void put_conditions(rb_text *text, const rb_problem *problem)
{
    enum { MOST_STATED = 3 };
    const rb_conditions *conditions = &problem->conditions;
    const int rows = conditions->rows.lines;
    put_held(text, problem, "always taking", conditions->required);
    put_held(text, problem, "never taking", conditions->forbidden);
    for (int i = 0; i < rows && i < MOST_STATED; i++)
        rb_print(text, "%s%s",
                 !i              ? ", given that "
                 : i == rows - 1 ? " and "
                                 : ", ",
                 conditions->row_names[i]);
    if (rows > MOST_STATED)
        rb_print(text, " and %d more of the kind", rows - MOST_STATED);
}

static void put_doubts(rb_text *text, const rb_table_file *t)
{
    const rb_wording *words = &t->words;
    if (t->file->past || t->file->history == RB_ELSEWHERE)
        rb_put(text, ", judging by the past figures");
    else if (is_given(words->spread))
        rb_print(text, "; %s says how bad the %s may get", word_or(t, words->spread, ""),
                 word_or(t, is_given(words->opening) ? words->opening : words->cost, "figures"));
    if (is_given(words->weight_spread))
        rb_print(text, "; %s says how high the %s may get", word_or(t, words->weight_spread, ""),
                 word_or(t, words->weight, "weight"));
}

const char *rb_question_of(const rb_table_file *t)
{
    static const struct {
        const rb_problem_type *type;
        void (*ask)(rb_text *text, const rb_table_file *t);
    } ASKERS[] = {{&rb_selection, ask_selection},     {&rb_knapsack, ask_knapsack},
                  {&rb_set_cover, ask_set_cover},     {&rb_vertex_cover, ask_vertex_cover},
                  {&rb_shortest_path, ask_route},     {&rb_spanning_tree, ask_tree},
                  {&rb_assignment, ask_assignment},   {&rb_flow, ask_flow},
                  {&rb_facility_location, ask_sites}, {&rb_tour, ask_tour}};
    const rb_problem *problem = &t->file->problem;
    rb_text text = {t->file->pool};
    for (int k = 0; k < RB_COUNT(ASKERS); k++)
        if (ASKERS[k].type == problem->type)
            ASKERS[k].ask(&text, t);
    if (t->words.pricing)
        rb_print(&text, ", %s", t->words.pricing);
    put_conditions(&text, problem);
    put_doubts(&text, t);
    return text.data;
}
