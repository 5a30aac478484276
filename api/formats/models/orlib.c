/* OR-Library's set cover files. Both start with the numbers of rows and columns. Then "scp" has all costs,
 * and each row's columns; "rail" has each column's cost and rows. Lists start with their length. */
#include "formats/reader.h"

#include <limits.h>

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
