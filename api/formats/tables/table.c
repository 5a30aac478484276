#include "formats/tables/table.h"

#include <string.h>
#include <strings.h>

/* Excel's way to state the separator. */
static bool states_separator(const char *text)
{
    return !strncasecmp(text, "sep=", 4) && text[4] && rb_line_end(text) == text + 5;
}

/* Counts the lines that hold each candidate. A comma loses ties, since it also marks decimals. */
const char *rb_likely_separators(const rb_file *file)
{
    if (file->sheet)
        return "\t";
    if (states_separator(file->text))
        return rb_format(file->pool, "%c", file->text[4]);
    char *order = rb_format(file->pool, "\t;,|");
    int lines_with[4] = {0}, lines = 0;
    for (const char *line = file->text; *line && lines < 50; line = rb_next_line(line), lines++)
        for (int k = 0; k < 4; k++)
            lines_with[k] += memchr(line, order[k], (size_t)(rb_line_end(line) - line)) != NULL;
    for (int k = 1; k < 4; k++)
        for (int at = k; at > 0 && lines_with[at] > lines_with[at - 1] + lines / 4; at--) {
            const int count = lines_with[at];
            const char separator = order[at];
            lines_with[at] = lines_with[at - 1];
            order[at] = order[at - 1];
            lines_with[at - 1] = count;
            order[at - 1] = separator;
        }
    return order;
}

/* The length of the space at `at`: a plain, a narrow or a zero-width one. */
static size_t space_length(const char *at)
{
    if (*at == ' ' || *at == '\t')
        return 1;

    return !strncmp(at, "\xe2\x80\x8b", 3) || !strncmp(at, "\xe2\x80\xaf", 3) ||
                   !strncmp(at, "\xef\xbb\xbf", 3)
               ? 3
               : 0;
}

static const char *trimmed(char *text)
{
    while (space_length(text))
        text += space_length(text);
    char *end = text;
    for (char *at = text; *at; at += space_length(at) ? space_length(at) : 1)
        end = space_length(at) ? end : at + 1;
    *end = '\0';
    return text;
}

/* Copies the cell at `*in` to `*out`, and leaves `*in` at the separator or the line's end. */
static rb_cell read_cell(const rb_table *table, const char **in, char **out, bool strict)
{
    const char *at = *in;
    char *text = *out, *end = text;
    while (*at == ' ')
        at++;
    const char *start = at;
    if (table->file->sheet) {
        at += *at == RB_NUMBER_MARK || *at == RB_FAULT_MARK;
    } else if (*at == '"') {
        for (at++; *at && (*at != '"' || *++at == '"'); at++)
            *end++ = *at;
        if (strict && !*at && (at == start + 1 || at[-1] != '"'))
            rb_file_fail(table->file, start, "this quote is never closed");
    }
    while (*at && *at != table->separator && *at != '\r' && *at != '\n')
        *end++ = *at++;
    *end = '\0';
    *in = at;
    *out = end + 1;
    return (rb_cell){trimmed(text), start};
}

rb_table rb_read_table(rb_file *file, char separator, int most_rows)
{
    rb_pool *pool = file->pool;
    const char *mark = file->settings[RB_DECIMAL];
    const int chosen = mark ? rb_match((rb_word){mark, (int)strlen(mark)}, "point|comma|.|,") : -1;
    if (mark && chosen < 0)
        rb_fail(pool, RB_INVALID, rb_setting_pointer(file, RB_DECIMAL),
                "\"decimal\" must be \"point\" or \"comma\"");
    file->separator = separator;
    rb_table table = {file, separator, 0, RB_NEW(pool, int, 1), NULL, (char)(mark ? ".,"[chosen % 2] : '\0')};
    char *out = RB_NEW(pool, char, file->length + 2);
    const char *at = !file->sheet && states_separator(file->text) ? file->text + 5 : file->text;
    for (int count = 0; *at && table.rows < most_rows; at += *at != '\0') {
        int filled = count;
        for (bool more = true; more; at += more) {
            const rb_cell cell = read_cell(&table, &at, &out, most_rows > 1000);
            RB_RESERVE(pool, table.cells, count)[count] = (struct rb_stored_cell){cell.text, cell.at};
            count++;
            filled = *cell.text ? count : filled;
            more = *at == separator;
        }
        count = filled;
        table.rows += count > table.first[table.rows];
        RB_RESERVE(pool, table.first, table.rows)[table.rows] = count;
    }
    return table;
}

int rb_row_width(const rb_table *table, int row)
{
    return table->first[row + 1] - table->first[row];
}

rb_cell rb_cell_at(const rb_table *table, int row, int column)
{
    const int last = rb_row_width(table, row) - 1;
    const bool is_within = column >= 0 && column <= last;
    const struct rb_stored_cell cell = table->cells[table->first[row] + (is_within ? column : last)];
    return is_within ? (rb_cell){cell.text, cell.at} : (rb_cell){"", cell.at, column < 0 ? 1 : column - last};
}

int rb_first_filled(const rb_table *table, int row)
{
    int column = 0;
    while (!*rb_cell_at(table, row, column).text)
        column++;
    return column;
}

void rb_refuse_cell(const rb_file *file, rb_cell cell, const char *what)
{
    if (!*cell.text)
        rb_file_fail_beside(file, cell.at, cell.beyond,
                            rb_format(file->pool, "expected %s, and the cell is empty", what));
    rb_file_fail(file, cell.at,
                 rb_is_faulty(file, cell) ? "expected %s, and found %.200s"
                                          : "expected %s, and found \"%.80s\"",
                 what, cell.text);
}
