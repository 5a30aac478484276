/* A recursive descent through a formula's operators, from the loosest to the tightest. */
#include "formats/formulas/syntax.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* Excel stops at 64 functions within each other. */
enum { DEEPEST = 100, MOST_ARGUMENTS = 255 };

/* A sign binds more tightly than a power, so -2^2 is 4. */
typedef enum {
    LIST,
    COMPARISON,
    JOINING,
    SUM,
    PRODUCT,
    POWER,
    SIGN,
    UNION,
    INTERSECTION,
    RANGE,
    PRIMARY
} level;

static rb_syntax *parse_level(rb_parser *p, level at);

static char peek(rb_parser *p)
{
    return *(p->at += strspn(p->at, " \t\r\n"));
}

static bool takes(rb_parser *p, const char *any_of)
{
    const bool is_there = peek(p) && strchr(any_of, *p->at);
    p->at += is_there;
    return is_there;
}

/* Excel writes an intersection as a space between two references. */
static bool takes_space(rb_parser *p)
{
    const char *next = p->at + strspn(p->at, " ");
    return p->at[-1] != '"' && (next > p->at || p->at[-1] == ' ') && *next &&
           (strchr("$'(", *next) || isalpha((unsigned char)*next) || *next == '_' || *next & 0x80);
}

/* The operator of this level that comes next, or 0. */
static int take_operator(rb_parser *p, level at)
{
    static const char *const characters[PRIMARY] = {",;", "=<>", "&", "+-", "*/", "^", "", "~", "!", ":"};
    if (at == INTERSECTION && !p->is_open_formula)
        return takes_space(p) ? ' ' : 0;
    if (!takes(p, characters[at]))
        return 0;
    const char first = p->at[-1];
    if ((first == '<' || first == '>') && takes(p, first == '<' ? "=>" : "="))
        return p->at[-1] == '>' ? RB_UNEQUAL : first == '<' ? RB_AT_MOST : RB_AT_LEAST;
    return at == LIST || at == UNION ? ',' : at == INTERSECTION ? ' ' : first;
}

static rb_syntax *parent_of(const rb_parser *p, rb_syntax_kind kind, const char *name, rb_syntax *first)
{
    rb_syntax *node = rb_new_syntax(p, kind);
    node->name = name;
    node->first = first;
    return node;
}

static rb_syntax *parse_nested(rb_parser *p, level at)
{
    if (++p->depth > DEEPEST)
        rb_fail(p->cells->pool, RB_MALFORMED, "", "it has more than %d brackets within each other", DEEPEST);
    rb_syntax *node = parse_level(p, at);
    p->depth--;
    return node;
}

static const char *function_name(rb_parser *p)
{
    static const char *const prefixes[] = {"_XLFN.", "_XLWS.", "COM.MICROSOFT."};
    const size_t length = rb_name_length(p->at);
    char *name = rb_format(p->cells->pool, "%.*s", (int)length, p->at);
    p->at += length;
    for (char *at = name; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    for (int k = 0; k < RB_COUNT(prefixes); k++)
        name += strncmp(name, prefixes[k], strlen(prefixes[k])) ? 0 : strlen(prefixes[k]);
    return name;
}

/* A LAMBDA may be followed by a second list, of its arguments. */
static rb_syntax *parse_call(rb_parser *p)
{
    rb_syntax *call = parent_of(p, RB_CALL_NODE, function_name(p), NULL), **last = &call->first;
    for (int count = 0; *p->at == '(' && (!count || !strcmp(call->name, "LAMBDA"));) {
        p->at++;
        if (takes(p, ")"))
            break;
        do {
            if (count++ == MOST_ARGUMENTS)
                rb_parser_expected(p, "no more than 255 arguments");
            *last = peek(p) && strchr(",;)", *p->at) ? rb_constant_syntax(p, (rb_value){RB_NO_VALUE})
                                                     : parse_nested(p, COMPARISON);
            last = &(*last)->next;
        } while (takes(p, ",;"));
        if (!takes(p, ")"))
            rb_parser_expected(p, "\")\"");
    }
    return call;
}

static rb_syntax *parse_array(rb_parser *p)
{
    const char *between_items = p->is_open_formula ? ";" : ",",
               *between_rows = p->is_open_formula ? "|" : ";";
    rb_syntax *array = rb_new_syntax(p, RB_ARRAY_NODE), **last = &array->first;
    do {
        int columns = 0;
        do {
            *last = parse_nested(p, SIGN);
            last = &(*last)->next;
            columns++;
        } while (takes(p, between_items));
        if (array->columns && columns != array->columns)
            rb_parser_expected(p, "a row as long as the first");
        array->columns = columns;
    } while (takes(p, between_rows));
    if (!takes(p, "}"))
        rb_parser_expected(p, "\"}\"");
    return array;
}

static rb_syntax *parse_error(rb_parser *p)
{
    static const char *const codes[] = {"#N/A",  "#REF!",  "#VALUE!", "#DIV/0!", "#NAME?",
                                        "#NUM!", "#NULL!", "#SPILL!", "#CALC!"};
    for (int k = 0; k < RB_COUNT(codes); k++)
        if (!strncmp(p->at, codes[k], strlen(codes[k]))) {
            /* The cells of a deleted sheet keep their address. */
            p->at += strlen(codes[k]);
            p->at += strspn(p->at, "$:ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789");
            return rb_constant_syntax(p, rb_error_value(codes[k]));
        }
    rb_parser_expected(p, "the code of an error");
}

static rb_syntax *parse_primary(rb_parser *p)
{
    if (takes(p, "(")) {
        rb_syntax *inner = parse_nested(p, LIST);
        if (!takes(p, ")"))
            rb_parser_expected(p, "\")\"");
        return inner;
    }
    if (takes(p, "{"))
        return parse_array(p);
    if (takes(p, "@"))
        return parent_of(p, RB_CALL_NODE, "SINGLE", parse_nested(p, RANGE));
    if (*p->at == '"')
        return rb_constant_syntax(p, rb_text_value(rb_parse_quoted(p)));
    if (*p->at == '#')
        return parse_error(p);
    rb_syntax *node = rb_parse_reference(p);
    if (node && node->kind == RB_NAME_NODE && rb_is_one_of(node->name, "true|false"))
        return rb_constant_syntax(p, rb_truth_value(rb_is_one_of(node->name, "true")));
    if (node)
        return takes(p, "#") ? parent_of(p, RB_CALL_NODE, "ANCHORARRAY", node) : node;
    double number = 0;
    const char *end = *p->at == '-' || *p->at == '+' ? p->at : rb_parse_decimal(p->at, &number);
    if (end == p->at && rb_name_length(p->at) && p->at[rb_name_length(p->at)] == '(')
        return parse_call(p);
    if (end == p->at || !isfinite(number))
        rb_parser_expected(p, "a cell, a number or a function");
    p->at = end;
    return rb_constant_syntax(p, rb_number_value(number));
}

/* Signs and percent signs become factors. Two minus signs still make a number of a truth. */
static rb_syntax *parse_signed(rb_parser *p)
{
    double sign = 0, divisor = 1;
    while (takes(p, "+-"))
        sign = p->at[-1] == '+' ? sign : sign ? -sign : -1;
    rb_syntax *node = parse_level(p, UNION);
    while (takes(p, "%"))
        divisor *= 100;
    if (!sign && divisor == 1)
        return node;
    node->next = rb_constant_syntax(p, rb_number_value(sign < 0 ? -divisor : divisor));
    node->next->joined_by = divisor == 1 ? '*' : '/';
    return parent_of(p, RB_CHAIN_NODE, NULL, node);
}

static rb_syntax *parse_level(rb_parser *p, level at)
{
    if (at == PRIMARY || at == SIGN)
        return at == SIGN ? parse_signed(p) : parse_primary(p);
    rb_syntax *first = parse_level(p, at + 1), *last = first;
    for (int joint; (joint = take_operator(p, at));) {
        last = last->next = parse_level(p, at + 1);
        last->joined_by = (char)joint;
    }
    return first == last ? first : parent_of(p, RB_CHAIN_NODE, NULL, first);
}

typedef struct {
    rb_parser parser;
    rb_formula *formula;
} parsing;

static void parse(void *context)
{
    parsing *each = context;
    const rb_syntax *syntax = parse_level(&each->parser, LIST);
    if (peek(&each->parser))
        rb_parser_expected(&each->parser, "an operator");
    each->formula->syntax = syntax;
}

const rb_syntax *rb_syntax_of(rb_cells *cells, rb_formula *formula)
{
    if (formula->syntax)
        return formula->syntax;
    parsing each = {{cells, formula->text, formula->is_open_formula}, formula};
    rb_error error;
    if (rb_guard(cells->pool, parse, &each, &error))
        return formula->syntax;
    if (error.code != RB_MALFORMED)
        rb_raise(cells->pool, &error);
    return formula->syntax =
               parent_of(&each.parser, RB_FAULT_NODE, rb_format(cells->pool, "%s", error.detail), NULL);
}
