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

static int length_of_line_end(const char *at)
{
    return !*at ? 0 : *at == '\r' && at[1] == '\n' ? 2 : 1;
}

rb_table rb_read_table(rb_file *file, char separator, int most_rows)
{
    rb_pool *pool = file->pool;
    const char *mark = file->settings[RB_DECIMAL];
    const int chosen = mark ? rb_match(rb_word_of(mark), "point|comma|.|,") : -1;
    if (mark && chosen < 0)
        rb_fail(pool, RB_INVALID, rb_setting_pointer(file, RB_DECIMAL),
                "\"decimal\" must be \"point\" or \"comma\"");
    file->separator = separator;
    rb_table table = {file, file->sheet, separator, .decimal = (char)(mark ? ".,"[chosen % 2] : '\0')};
    char *out = RB_NEW(pool, char, file->length + 2);
    const char *at = file->text;
    if (!file->sheet && states_separator(at))
        at += strlen("sep=;") + length_of_line_end(at + strlen("sep=;"));
    int count = 0;
    for (int line = 0; *at && table.rows < most_rows; at += length_of_line_end(at), line++) {
        rb_table_row row = {count, 0, line, line};
        for (bool more = true; more; at += more) {
            const rb_cell cell = read_cell(&table, &at, &out, most_rows > 1000);
            RB_RESERVE(pool, table.cells, count)[count] = (struct rb_stored_cell){cell.text, cell.at};
            count++;
            row.width = *cell.text ? count - row.first : row.width;
            more = *at == separator;
        }
        count = row.first + row.width;
        RB_RESERVE(pool, table.row, table.rows)[table.rows] = row;
        table.rows += row.width > 0;
    }
    table.is_accounted = RB_NEW(pool, bool, count);
    return table;
}

rb_table rb_part_of(const rb_table *table, rb_range range)
{
    rb_table part = *table;
    part.left = (int)rb_max(table->left, (double)range.column);
    part.rows = 0;
    part.row = NULL;
    for (int k = 0; k < table->rows && table->row[k].line < range.row + range.rows; k++) {
        rb_table_row row = table->row[k];
        row.width = row.line < range.row ? 0 : (int)rb_min(row.width, (double)(range.column + range.columns));
        while (row.width > part.left && !*rb_cell_at(table, k, row.width - 1).text)
            row.width--;
        RB_RESERVE(table->file->pool, part.row, part.rows)[part.rows] = row;
        part.rows += row.width > part.left;
    }
    return part;
}

rb_table rb_rows_of(const rb_table *table, int first, int end)
{
    rb_table part = *table;
    part.row = first ? part.row + first : part.row;
    part.rows = end - first;
    return part;
}

rb_range rb_range_around(const rb_table *table)
{
    int left = rb_first_filled(table, 0), right = 0;
    for (int row = 0; row < table->rows; row++) {
        left = (int)rb_min(left, rb_first_filled(table, row));
        right = (int)rb_max(right, rb_row_width(table, row));
    }
    const int top = table->row[0].line;
    return (rb_range){top, left, table->row[table->rows - 1].line + 1 - top, right - left};
}

int rb_row_width(const rb_table *table, int row)
{
    return table->row[row].width;
}

rb_cell rb_cell_at(const rb_table *table, int row, int column)
{
    const int first = table->row[row].first, last = rb_row_width(table, row) - 1;
    if (column < 0 || column > last)
        return (rb_cell){"", table->cells[first + last].at, column < 0 ? 1 : column - last};
    const struct rb_stored_cell cell = table->cells[first + column];
    return column < table->left || (table->is_masked && table->is_masked[column])
               ? (rb_cell){"", cell.at}
               : (rb_cell){cell.text, cell.at, 0, &table->is_accounted[first + column]};
}

int rb_count_filled(const rb_table *table, int row)
{
    int count = 0;
    for (int c = table->left; c < rb_row_width(table, row); c++)
        count += *rb_cell_at(table, row, c).text != '\0';
    return count;
}

bool rb_repeats_row(const rb_table *table, int row, int other)
{
    bool repeats = other >= 0 && rb_row_width(table, row) == rb_row_width(table, other);
    for (int c = table->left; repeats && c < rb_row_width(table, row); c++)
        repeats = !strcmp(rb_cell_at(table, row, c).text, rb_cell_at(table, other, c).text);
    return repeats;
}

void rb_use_row(const rb_table *table, int row)
{
    for (int c = table->left; c < rb_row_width(table, row); c++)
        rb_use(rb_cell_at(table, row, c));
}

int rb_first_filled(const rb_table *table, int row)
{
    int column = table->left;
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
