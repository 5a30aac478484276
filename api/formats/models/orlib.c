/* OR-Library's set cover files. Both start with the numbers of rows and columns. Then "scp" has all costs,
 * and each row's columns; "rail" has each column's cost and rows. Lists start with their length.
 * Its warehouse files, "cap", start with the numbers of sites and customers. Then come each site's capacity
 * and cost, and each customer's demand and its cost from every site. */
#include "formats/reader.h"

#include <limits.h>
#include <math.h>

static rb_word next_number(const char **at)
{
    for (;; ++*at) {
        const rb_word word = rb_next_word(at);
        if (word.length || !**at)
            return word;
    }
}

static bool next_count(const char **at, double most, double *count)
{
    return rb_parse_word(next_number(at), count) && *count >= 0 && *count <= most && *count == (int)*count;
}

bool rb_fits_orlib(const rb_file *file, bool by_columns, size_t *reached)
{
    const char *at = file->text;
    double rows = 0, columns = 0, count = 0, member = 0;
    bool fits = next_count(&at, INT_MAX, &rows) && next_count(&at, INT_MAX, &columns);
    for (int j = 0; fits && !by_columns && j < columns; j++)
        fits = next_number(&at).length;
    const double lists = by_columns ? columns : rows, members = by_columns ? rows : columns;
    for (int k = 0; fits && k < lists; k++) {
        fits = (!by_columns || next_number(&at).length) && next_count(&at, members, &count);
        for (int e = 0; fits && e < count; e++)
            fits = next_count(&at, members, &member) && member > 0;
    }
    *reached = (size_t)(at - file->text);
    return fits && !next_number(&at).length;
}

static void read_cost(rb_file *file, const char **at, int j)
{
    const double cost = rb_word_number(file, next_number(at), "a column's cost");
    RB_RESERVE(file->pool, file->problem.costs, j)[j] = cost;
}

static void read_list(rb_file *file, const char **at, rb_matrix *lists, int most, const char *member)
{
    for (int left = rb_word_integer(file, next_number(at), 0, INT_MAX, "the length of a list"); left; left--)
        rb_matrix_add(file->pool, lists, rb_word_integer(file, next_number(at), 1, most, member) - 1, 1);
    rb_matrix_end_line(file->pool, lists);
}

static const char *read_header(rb_file *file)
{
    const char *at = file->text;
    rb_choose_type(file->pool, &file->problem, &rb_set_cover);
    file->graph.nodes = rb_claimed_count(file, next_number(&at), "the number of rows");
    file->problem.variables = rb_claimed_count(file, next_number(&at), "the number of columns");
    return at;
}

static void require_end(const rb_file *file, const char *at)
{
    const rb_word rest = next_number(&at);
    if (rest.length)
        rb_expected(file, rest, "the end of the file, by the counts in its first line");
}

void rb_read_orlib_scp(rb_file *file)
{
    rb_problem *problem = &file->problem;
    const char *at = read_header(file);
    for (int j = 0; j < problem->variables; j++)
        read_cost(file, &at, j);
    rb_matrix rows = {0};
    for (int i = 0; i < file->graph.nodes; i++)
        read_list(file, &at, &rows, problem->variables, "a column");
    require_end(file, at);
    *(rb_matrix *)rb_field_value(problem, "sets") = rb_transpose(file->pool, &rows, problem->variables);
    rb_matrix_free(file->pool, &rows);
}

void rb_read_orlib_rail(rb_file *file)
{
    const char *at = read_header(file);
    for (int j = 0; j < file->problem.variables; j++) {
        read_cost(file, &at, j);
        read_list(file, &at, rb_field_value(&file->problem, "sets"), file->graph.nodes, "a row");
    }
    require_end(file, at);
}

/* A cover's lines are longer. */
bool rb_looks_like_orlib_cap(const rb_file *file)
{
    const char *at = file->text;
    double sites = 0, customers = 0;
    if (!next_count(&at, INT_MAX, &sites) || !next_count(&at, INT_MAX, &customers))
        return false;
    bool are_pairs = sites > 0;
    for (int site = 0; are_pairs && site < sites && site < 3; site++)
        are_pairs = next_number(&at).length && rb_next_word(&at).length && !rb_next_word(&at).length;
    at = file->text;
    double words = 0;
    while (!are_pairs && next_number(&at).length)
        words++;
    return are_pairs || words == 2 + 2 * sites + customers * (1 + sites);
}

static double read_amount(const rb_file *file, rb_word word, const char *what)
{
    const double amount = rb_word_number(file, word, what);
    if (amount < 0)
        rb_file_fail(file, word.start, "%s is negative; it must be 0 or more", what);
    return amount;
}

/* The largest files have the word "capacity", for the user to replace. */
static double *read_sites(rb_file *file, const char **at)
{
    const double given = file->settings[RB_CAPACITY] ? rb_number_setting(file, RB_CAPACITY, "") : NAN;
    file->settings[RB_CAPACITY] = NULL;
    double *capacities = RB_NEW(file->pool, double, file->graph.nodes);
    for (int site = 0; site < file->graph.nodes; site++) {
        const rb_word word = next_number(at);
        const double own =
            rb_word_is(word, "capacity") ? INFINITY : read_amount(file, word, "a site's capacity");
        capacities[site] = isnan(given) ? own : given;
        RB_RESERVE(file->pool, file->problem.costs, site)
        [site] = rb_word_number(file, next_number(at), "a site's cost");
    }
    return capacities;
}

void rb_read_orlib_cap(rb_file *file)
{
    rb_problem *problem = &file->problem;
    rb_graph *graph = &file->graph;
    const char *at = file->text;
    rb_choose_type(file->pool, problem, &rb_facility_location);
    const int sites = graph->nodes = rb_claimed_count(file, next_number(&at), "the number of sites");
    const int customers = graph->second_nodes =
        rb_claimed_count(file, next_number(&at), "the number of customers");
    double *capacities = read_sites(file, &at), *demands = RB_NEW(file->pool, double, customers), total = 0;
    for (int customer = 0; customer < customers; customer++) {
        total += demands[customer] = read_amount(file, next_number(&at), "a customer's demand");
        for (int site = 0; site < sites; site++) {
            const int link = graph->links++;
            RB_RESERVE(file->pool, graph->ends, 2 * link + 1)[2 * link] = site;
            graph->ends[2 * link + 1] = customer;
            RB_RESERVE(file->pool, problem->costs, sites + link)
            [sites + link] = rb_word_number(file, next_number(&at), "the cost of serving a customer");
        }
    }
    require_end(file, at);
    problem->variables = sites + graph->links;
    graph->labels = RB_NEW(file->pool, const char *, sites + customers);
    for (int v = 0; v < sites + customers; v++)
        graph->labels[v] =
            rb_format(file->pool, v < sites ? "site %d" : "customer %d", 1 + (v < sites ? v : v - sites));
    bool may_bind = false;
    for (int site = 0; site < sites; site++) {
        may_bind |= capacities[site] < total;
        capacities[site] = isinf(capacities[site]) ? total : capacities[site];
    }
    *(double **)rb_field_value(problem, "capacities") = may_bind ? capacities : NULL;
    *(double **)rb_field_value(problem, "demands") = may_bind ? demands : NULL;
}
