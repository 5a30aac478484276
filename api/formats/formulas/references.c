/* Parses the ways in which a formula refers to cells. */
#include "formats/formulas/syntax.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

void rb_parser_expected(const rb_parser *p, const char *what)
{
    if (!*p->at)
        rb_fail(p->cells->pool, RB_MALFORMED, "", "it ends where %s was expected", what);
    rb_fail(p->cells->pool, RB_MALFORMED, "", "%s was expected at \"%.*s\"", what,
            (int)rb_start_length(p->at, 30), p->at);
}

rb_syntax *rb_new_syntax(const rb_parser *p, rb_syntax_kind kind)
{
    rb_syntax *node = RB_NEW(p->cells->pool, rb_syntax, 1);
    node->kind = kind;
    return node;
}

rb_syntax *rb_constant_syntax(const rb_parser *p, rb_value value)
{
    rb_syntax *node = rb_new_syntax(p, RB_CONSTANT_NODE);
    node->value = value;
    return node;
}

const char *rb_parse_quoted(rb_parser *p)
{
    const char quote = *p->at++;
    rb_text text = {p->cells->pool};
    for (rb_put(&text, ""); *p->at != quote || p->at[1] == quote; p->at += 1 + (*p->at == quote)) {
        if (!*p->at)
            rb_parser_expected(p, "a closing quote");
        rb_append(&text, p->at, 1);
    }
    p->at++;
    return text.data;
}

size_t rb_name_length(const char *at)
{
    size_t length = 0;
    while (isalnum((unsigned char)at[length]) || at[length] & 0x80 ||
           (at[length] && strchr("_.\\?", at[length])))
        length++;
    return length;
}

static const char *take(rb_parser *p, size_t length)
{
    p->at += length;
    return rb_format(p->cells->pool, "%.*s", (int)length, p->at - length);
}

/* "$C$4", "C" or "4". What it lacks has the index -1. Gives where it ends, or NULL if it is none of them. */
static const char *read_corner(const char *at, rb_coordinate *row, rb_coordinate *column)
{
    long across = 0, down = 0;
    *column = (rb_coordinate){.is_fixed = *at == '$' && isalpha((unsigned char)at[1])};
    for (at += column->is_fixed; isalpha((unsigned char)*at) && across <= RB_GRID_COLUMNS; at++)
        across = 26 * across + toupper((unsigned char)*at) - 'A' + 1;
    *row = (rb_coordinate){.is_fixed = *at == '$'};
    const char *digits = at += row->is_fixed;
    for (; isdigit((unsigned char)*at) && down <= RB_GRID_ROWS; at++)
        down = 10 * down + *at - '0';
    column->index = (int)across - 1;
    row->index = (int)down - 1;
    const bool lacks_row = (row->is_fixed || at > digits) && !down;
    return (across || down) && !lacks_row && across <= RB_GRID_COLUMNS && down <= RB_GRID_ROWS ? at : NULL;
}

/* Whole rows and columns get their other ends. False if the corners do not go together. */
static bool complete(rb_reference *reference, bool has_two_corners)
{
    rb_coordinate *const sides[] = {reference->rows, reference->columns};
    for (int k = 0; k < 2; k++) {
        rb_coordinate *ends = sides[k];
        ends[1] = has_two_corners ? ends[1] : ends[0];
        if ((ends[0].index < 0) != (ends[1].index < 0) || (ends[0].index < 0 && !has_two_corners))
            return false;
        if (ends[0].index < 0) {
            ends[0] = (rb_coordinate){0, true};
            ends[1] = (rb_coordinate){(k ? RB_GRID_COLUMNS : RB_GRID_ROWS) - 1, true};
        }
    }
    return true;
}

static rb_syntax *reference_node(const rb_parser *p, rb_reference reference)
{
    rb_syntax *node = rb_new_syntax(p, RB_REFERENCE_NODE);
    node->reference = reference;
    return node;
}

/* LOG10( is a function, and Jan:Mar! are sheets. */
static bool ends_address(const char *at)
{
    return at && !rb_name_length(at) && !(*at && strchr("([!", *at));
}

static rb_syntax *parse_address(rb_parser *p, const int *sheets)
{
    rb_reference one = {{sheets[0], sheets[1]}};
    const char *end = read_corner(p->at, &one.rows[0], &one.columns[0]);
    rb_reference two = one;
    const char *further = end && *end == ':' ? read_corner(end + 1, &two.rows[1], &two.columns[1]) : NULL;
    const bool is_range = ends_address(further) && complete(&two, true);
    if (!is_range && !(ends_address(end) && complete(&one, false)))
        return NULL;
    p->at = is_range ? further : end;
    return reference_node(p, is_range ? two : one);
}

static int sheet_named(const rb_parser *p, const char *name)
{
    const int sheet = rb_find_sheet(p->cells, name);
    if (sheet < 0)
        rb_fail(p->cells->pool, RB_MALFORMED, "", "the workbook has no sheet \"%.80s\"", name);
    rb_free(p->cells->pool, (void *)name);
    return sheet;
}

static rb_syntax *link_node(const rb_parser *p)
{
    return rb_constant_syntax(p, (rb_value){RB_UNKNOWN_VALUE, .text = "a link to another file"});
}

/* Up to the bracket that closes it. An apostrophe makes the next character an ordinary one. */
static const char *parse_table_item(rb_parser *p)
{
    rb_text text = {p->cells->pool};
    for (rb_put(&text, ""); *p->at != ']'; p->at++) {
        p->at += *p->at == '\'';
        if (!*p->at)
            rb_parser_expected(p, "\"]\"");
        rb_append(&text, p->at, 1);
    }
    return text.data;
}

static void add_table_item(rb_parser *p, rb_syntax *node)
{
    static const unsigned rows[] = {RB_HEADER_ROW | RB_DATA_ROWS | RB_TOTALS_ROW, RB_HEADER_ROW, RB_DATA_ROWS,
                                    RB_TOTALS_ROW, RB_THIS_ROW};
    const bool is_keyword = *p->at == '#';
    const char *item = parse_table_item(p);
    const int k = rb_match(rb_word_of(item), "#All|#Headers|#Data|#Totals|#This Row");
    if (is_keyword && k >= 0) {
        node->table.rows |= rows[k];
    } else if (*item) {
        node->table.columns[1] = item;
        node->table.columns[0] = node->table.columns[0] ? node->table.columns[0] : item;
    }
}

/* [Price], [@Price] or [[#Totals],[Price]:[Cost]]. */
static rb_syntax *parse_table(rb_parser *p, const char *name)
{
    rb_syntax *node = rb_new_syntax(p, RB_TABLE_NODE);
    node->name = name;
    node->table.rows = *++p->at == '@' ? RB_THIS_ROW : 0;
    p->at += *p->at == '@';
    if (p->at[strspn(p->at, " ")] != '[')
        add_table_item(p, node);
    for (; *(p->at += strspn(p->at, " ,;:")) == '['; p->at++) {
        p->at++;
        add_table_item(p, node);
    }
    if (*p->at != ']')
        rb_parser_expected(p, "\"]\"");
    p->at++;
    node->table.rows = node->table.rows ? node->table.rows : RB_DATA_ROWS;
    return node;
}

/* NULL if it is the name of a function. */
static rb_syntax *parse_name(rb_parser *p, int scope)
{
    const size_t length = isdigit((unsigned char)*p->at) || *p->at == '.' ? 0 : rb_name_length(p->at);
    if (p->at[length] == '[')
        return parse_table(p, take(p, length));
    if (!length || p->at[length] == '(')
        return NULL;
    rb_syntax *node = rb_new_syntax(p, RB_NAME_NODE);
    node->name = take(p, length);
    node->scope = scope;
    return node;
}

/* What stands before "!", without its quotes; or NULL. It may be "Jan:Mar", or start with a file: "[1]". */
static const char *parse_prefix(rb_parser *p)
{
    if (*p->at == '\'') {
        const char *quoted = rb_parse_quoted(p);
        if (*p->at != '!' && !(p->is_open_formula && *p->at == '.'))
            rb_parser_expected(p, "\"!\"");
        p->at++;
        return quoted;
    }
    size_t length = *p->at == '[' ? 1 + strspn(p->at + 1, "0123456789") : 0;
    if (p->is_open_formula || (length && p->at[length++] != ']'))
        return NULL;
    length += rb_name_length(p->at + length);
    length += p->at[length] == ':' ? 1 + rb_name_length(p->at + length + 1) : 0;
    if (p->at[length] != '!' || !length)
        return NULL;
    const char *prefix = take(p, length);
    p->at++;
    return prefix;
}

static rb_syntax *parse_with_prefix(rb_parser *p, const char *prefix)
{
    const char *colon = strchr(prefix, ':');
    const bool is_link = strchr(prefix, '[') && strncmp(prefix, "[0]", 3) != 0;
    int sheets[2] = {RB_OWN_SHEET, RB_OWN_SHEET};
    for (int k = 0; k < 2 && !strchr(prefix, '['); k++)
        sheets[k] =
            sheet_named(p, k && colon ? rb_format(p->cells->pool, "%s", colon + 1)
                                      : rb_format(p->cells->pool, "%.*s", (int)strcspn(prefix, ":"), prefix));
    rb_free(p->cells->pool, (void *)prefix);
    if (!strncasecmp(p->at, "#REF!", 5)) {
        p->at += 5;
        return rb_constant_syntax(p, rb_error_value("#REF!"));
    }
    rb_syntax *node = parse_address(p, sheets);
    node = node ? node : parse_name(p, sheets[0]);
    if (!node)
        rb_parser_expected(p, "a cell");
    return is_link ? link_node(p) : node;
}

/* "$Plan.$B$2", "'My plan'.B2" or ".B2". */
static void parse_open_corner(rb_parser *p, rb_reference *reference, int k)
{
    p->at += *p->at == '$';
    if (*p->at != '.')
        reference->sheets[k] =
            sheet_named(p, *p->at == '\'' ? rb_parse_quoted(p) : take(p, strcspn(p->at, ".]")));
    const char *end =
        *p->at == '.' ? read_corner(p->at + 1, &reference->rows[k], &reference->columns[k]) : NULL;
    if (!end)
        rb_parser_expected(p, "a cell");
    p->at = end;
}

/* OpenDocument puts a reference in brackets. One with a "#" is to another file, or to deleted cells. */
static rb_syntax *parse_bracketed(rb_parser *p)
{
    const char *end = ++p->at, *mark = NULL;
    for (bool is_quoted = false; *end && (is_quoted || *end != ']'); end++) {
        is_quoted ^= *end == '\'';
        mark = !mark && !is_quoted && *end == '#' ? end : mark;
    }
    if (mark && *end) {
        p->at = end + 1;
        return mark[-1] == '\'' ? link_node(p) : rb_constant_syntax(p, rb_error_value("#REF!"));
    }
    rb_reference reference = {{RB_OWN_SHEET}};
    parse_open_corner(p, &reference, 0);
    reference.sheets[1] = reference.sheets[0];
    const bool is_range = *p->at == ':';
    if (is_range) {
        p->at++;
        parse_open_corner(p, &reference, 1);
    }
    if (*p->at != ']' || !complete(&reference, is_range))
        rb_parser_expected(p, "the end of a reference");
    p->at++;
    return reference_node(p, reference);
}

rb_syntax *rb_parse_reference(rb_parser *p)
{
    if (*p->at == '[' && (p->is_open_formula || p->at[1] == '.' || p->at[1] == '$'))
        return parse_bracketed(p);
    rb_syntax *node = p->is_open_formula ? NULL : parse_address(p, (int[]){RB_OWN_SHEET, RB_OWN_SHEET});
    if (node)
        return node;
    const char *prefix = parse_prefix(p);
    return prefix ? parse_with_prefix(p, prefix) : parse_name(p, RB_OWN_SHEET);
}
