/* Words and numbers, and errors that say where they are. */
#include "formats/reader.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

const char *rb_cell_address(rb_pool *pool, long row, long column)
{
    char letters[16] = "", *first = letters + sizeof letters - 1;
    for (column++; column > 0; column = (column - 1) / 26)
        *--first = (char)('A' + (column - 1) % 26);
    return rb_format(pool, "%s%ld", first, row + 1);
}

const char *rb_name_cells(rb_pool *pool, const rb_sheet *sheet, rb_range range)
{
    rb_text name = {pool};
    const char *title = sheet ? sheet->name : "";
    bool is_plain = !isdigit((unsigned char)*title);
    for (const char *at = title; *at; at++)
        is_plain &= isalnum((unsigned char)*at) || *at == '_' || *at & 0x80;
    rb_put(&name, is_plain ? "" : "'");
    for (const char *at = title; *at; at++)
        rb_append(&name, *at == '\'' ? "''" : at, *at == '\'' ? 2 : 1);
    rb_print(&name, "%s%s%s", is_plain ? "" : "'", sheet ? "!" : "",
             rb_cell_address(pool, range.row, range.column));
    if (range.rows > 1 || range.columns > 1)
        rb_print(&name, ":%s",
                 rb_cell_address(pool, range.row + range.rows - 1, range.column + range.columns - 1));
    return name.data;
}

const char *rb_locate_in_sheet(rb_pool *pool, const rb_sheet *sheet, long row, long column)
{
    return rb_format(pool, "sheet \"%.60s\", cell %s", sheet->name, rb_cell_address(pool, row, column));
}

const char *rb_read_address(const char *at, long *row, long *column)
{
    for (*column = 0; isalpha((unsigned char)*at) && *column <= RB_MOST_SHEET_COLUMNS; at++)
        *column = 26 * *column + toupper((unsigned char)*at) - 'A' + 1;
    for (*row = 0; isdigit((unsigned char)*at) && *row <= RB_MOST_SHEET_ROWS; at++)
        *row = 10 * *row + *at - '0';
    --*row;
    --*column;
    return at;
}

bool rb_parse_range(const char *text, rb_range *range)
{
    long row = 0, column = 0, last_row = 0, last_column = 0;
    text = rb_read_address(text ? text : "", &row, &column);
    if (*text != ':' || *rb_read_address(text + 1, &last_row, &last_column))
        return false;
    *range = (rb_range){row, column, last_row - row + 1, last_column - column + 1};
    return row >= 0 && column >= 0 && range->rows > 0 && range->columns > 0;
}

static bool is_in_sheet(const rb_sheet *sheet, const char *at)
{
    return sheet->text && (uintptr_t)at - (uintptr_t)sheet->text <= sheet->length;
}

/* The number of the sheet in whose text this lies. */
static int sheet_at(const rb_file *file, const char *at)
{
    for (int k = 0; !is_in_sheet(file->sheet, at) && k < file->workbook->count; k++)
        if (is_in_sheet(&file->workbook->sheets[k], at))
            return k;
    return (int)(file->sheet - file->workbook->sheets);
}

/* From 1. A separator or a line's end between quotes is part of its cell. */
static long table_column_at(const rb_file *file, const char *text, const char *at)
{
    long column = 1;
    bool starts_cell = true, is_quoted = false;
    for (; text < at; text++) {
        if (*text == '"' && !file->sheet && (starts_cell || is_quoted)) {
            starts_cell = is_quoted;
            is_quoted = !is_quoted;
        } else if (!is_quoted && (*text == file->separator || *text == '\n' || *text == '\r')) {
            column = *text == file->separator ? column + 1 : 1;
            starts_cell = true;
        } else {
            starts_cell &= *text == ' ';
        }
    }
    return column;
}

static const char *locate(const rb_file *file, const char *at, int further, rb_error *place)
{
    const rb_sheet *sheet = file->sheet ? &file->workbook->sheets[sheet_at(file, at)] : NULL;
    const char *text = sheet ? sheet->text : file->text;
    rb_locate(text, at, place);
    if (file->separator)
        place->column = table_column_at(file, text, at) + further;
    return sheet ? rb_locate_in_sheet(file->pool, sheet, place->line - 1, place->column - 1)
                 : rb_format(file->pool, "line %ld, column %ld", place->line, place->column);
}

const char *rb_place_in_file(const rb_file *file, const char *at)
{
    return locate(file, at, 0, &(rb_error){0});
}

void rb_file_fail_beside(const rb_file *file, const char *at, int columns, const char *detail)
{
    rb_error error = {.code = RB_INVALID};
    snprintf(error.pointer, sizeof error.pointer, "%s", file->place);
    snprintf(error.detail, sizeof error.detail, "%s: %s", locate(file, at, columns, &error), detail);
    if (file->sheet)
        error.line = error.column = 0;
    rb_raise(file->pool, &error);
}

void rb_file_fail(const rb_file *file, const char *at, const char *format, ...)
{
    char detail[900];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    rb_file_fail_beside(file, at, 0, detail);
}

void rb_expected(const rb_file *file, rb_word found, const char *what)
{
    if (!found.length)
        rb_file_fail(file, found.start, "expected %s, and the %s ends here", what,
                     *found.start ? "line" : "file");
    rb_file_fail(file, found.start, "expected %s, and found \"%.*s\"", what, RB_SHOWN(found));
}

bool rb_open_sheet(rb_file *file, int number)
{
    const rb_sheet *sheet = &file->workbook->sheets[number];
    if (!sheet->text)
        return false;
    file->sheet = sheet;
    file->separator = '\t';
    file->text = sheet->text;
    file->length = sheet->length;
    return true;
}

size_t rb_with_plain_spaces(char *text, size_t length)
{
    char *out = strstr(text, "\u00a0");
    for (const char *in = out; in && *in; in++) {
        const bool is_space = in[0] == '\xc2' && in[1] == '\xa0';
        in += is_space;
        *out++ = (char)(is_space ? ' ' : *in);
    }
    if (out)
        *out = '\0';
    return out ? (size_t)(out - text) : length;
}

const char *rb_line_end(const char *at)
{
    return at + strcspn(at, "\r\n");
}

const char *rb_next_line(const char *at)
{
    at = rb_line_end(at);
    for (const char *next = at;; next++) {
        if (*next == '\r' || *next == '\n')
            at = next + 1;
        else if (*next != ' ' && *next != '\t' && *next != '\f')
            return *next ? at : next;
    }
}

rb_word rb_next_word(const char **at)
{
    const char *start = *at;
    while (*start == ' ' || *start == '\t' || *start == '\f')
        start++;
    const char *end = start;
    while ((unsigned char)*end > ' ' || (*end && !strchr(" \t\f\r\n", *end)))
        end++;
    *at = end;
    return (rb_word){start, (int)(end - start)};
}

int rb_match(rb_word word, const char *choices)
{
    for (int index = 0;; index++) {
        /* The choices are many and short, so a call for each would be most of the work. */
        size_t length = 0;
        while (choices[length] && choices[length] != '|')
            length++;
        if (length == (size_t)word.length && (!length || ((*choices | ' ') == (*word.start | ' ') &&
                                                          !strncasecmp(choices, word.start, length))))
            return index;
        if (!choices[length])
            return -1;
        choices += length + 1;
    }
}

bool rb_word_is(rb_word word, const char *choices)
{
    return rb_match(word, choices) >= 0;
}

bool rb_is_one_of(const char *text, const char *choices)
{
    enum { LONGER_THAN_ANY = 32 };
    return rb_word_is((rb_word){text, (int)strnlen(text, LONGER_THAN_ANY)}, choices);
}

bool rb_parse_word(rb_word word, double *value)
{
    const char *end = word.length ? rb_parse_decimal(word.start, value) : NULL;
    if (end == word.start + word.length)
        return true;
    /* Fortran writes 1.5D+3, and a fixed field may touch the next. */
    char copy[64];
    if (!word.length || end == word.start || word.length >= (int)sizeof copy)
        return false;
    snprintf(copy, sizeof copy, "%.*s", word.length, word.start);
    char *exponent = strpbrk(copy, "dD");
    if (exponent)
        *exponent = 'e';
    return !*rb_parse_decimal(copy, value);
}

double rb_word_number(const rb_file *file, rb_word word, const char *what)
{
    double value = 0;
    if (!rb_parse_word(word, &value))
        rb_expected(file, word, what);
    if (fabs(value) > RB_LARGEST_NUMBER)
        rb_file_fail(file, word.start, "%.*s is too large; numbers may be up to %g in size", RB_SHOWN(word),
                     RB_LARGEST_NUMBER);
    return value;
}

int rb_word_integer(const rb_file *file, rb_word word, int least, int most, const char *what)
{
    const double value = rb_word_number(file, word, what);
    if (value < least || value > most || value != (int)value)
        rb_file_fail(file, word.start, "expected %s, a whole number from %d to %d, and found %.*s", what,
                     least, most, RB_SHOWN(word));
    return (int)value;
}

int rb_claimed_count(const rb_file *file, rb_word word, const char *what)
{
    const int count = rb_word_integer(file, word, 0, INT_MAX, what);
    if ((size_t)count > file->length + 10000 || count > INT_MAX / 4)
        rb_file_fail(file, word.start, "%s is given as %d, which is too many for a file of %zu bytes", what,
                     count, file->length);
    return count;
}
