/* Numbers in cells: 1,234.5 and 1.234,5 and 1 234,5, with a currency sign, in brackets, or in percent. */
#include "formats/tables/table.h"

#include <math.h>
#include <string.h>

enum { LONGEST = 80 };

typedef struct {
    char digits[LONGEST]; /* with its points, commas and exponent */
    bool negative, percent;
} bare_number;

static size_t ornament_length(const char *at)
{
    static const char *const ornaments[] = {" ",      "'",      "$",   "\u20ac", "\u00a3", "\u00a5",
                                            "\u202f", "\u2019", "EUR", "USD",    "GBP",    "CHF"};
    for (int k = 0; k < RB_COUNT(ornaments); k++)
        if (*at == *ornaments[k] && !strncmp(at, ornaments[k], strlen(ornaments[k])))
            return strlen(ornaments[k]);
    return 0;
}

static bool strip(const char *text, bare_number *number)
{
    *number = (bare_number){.negative = false};
    size_t length = 0;
    for (const char *at = text; *at;) {
        const size_t ornament = *at >= '0' && *at <= '9' ? 0 : ornament_length(at);
        const bool long_minus = *at & 0x80 && (!strncmp(at, "\u2212", 3) || !strncmp(at, "\u2013", 3));
        /* Within digits, a space or an apostrophe may only group thousands. */
        if (ornament && length && strspn(at + ornament, "0123456789") &&
            strspn(at + ornament, "0123456789") != 3)
            return false;
        if (!length && (*at == '-' || long_minus || (*at == '(' && text[strlen(text) - 1] == ')')))
            number->negative = true;
        else if (*at == '%')
            number->percent = true;
        else if (!ornament && !(*at == ')' && number->negative && !at[1]) && length < LONGEST - 1)
            number->digits[length++] = *at;
        at += ornament ? ornament : long_minus ? 3 : 1;
    }
    return length && length < LONGEST - 1;
}

/* Reads the number with this decimal mark; the other mark may only group thousands. */
static bool parse_with(const bare_number *number, char decimal, double *value)
{
    char plain[LONGEST] = "";
    size_t length = 0;
    bool in_fraction = false;
    for (const char *at = number->digits; *at; at++) {
        if (*at != (decimal == '.' ? ',' : '.')) {
            in_fraction |= *at == decimal;
            plain[length++] = (char)(*at == decimal ? '.' : *at);
            continue;
        }
        const size_t before = (size_t)(at - number->digits);
        const bool first_group = length == before;
        if (in_fraction || strspn(at + 1, "0123456789") != 3 ||
            (first_group && (!before || before > 3 || number->digits[0] == '0')) || strpbrk(at, "eE"))
            return false;
    }
    const char *end = rb_parse_decimal(plain, value);
    *value = (number->negative ? -*value : *value) / (number->percent ? 100 : 1);
    return end != plain && !*end && *plain != '-';
}

bool rb_looks_like_number(const char *text)
{
    bare_number number;
    double value = 0;
    return strip(text, &number) && (parse_with(&number, '.', &value) || parse_with(&number, ',', &value));
}

/* A workbook's own numbers have a point, whatever its texts have. */
static bool is_workbooks_number(const rb_table *table, rb_cell cell)
{
    return table->file->sheet && *cell.at == RB_NUMBER_MARK;
}

void rb_learn_decimal_mark(rb_table *table, rb_cell cell)
{
    bare_number number;
    double value = 0;
    if (table->decimal || is_workbooks_number(table, cell) || !strpbrk(cell.text, ".,") ||
        !strip(cell.text, &number))
        return;
    const bool point = parse_with(&number, '.', &value), comma = parse_with(&number, ',', &value);
    if (point != comma)
        table->decimal = point ? '.' : ',';
}

bool rb_is_dash(const char *text)
{
    return rb_is_one_of(text, "-|--|---|\u2013|\u2014|\u2212|\u2010|\u2011");
}

double rb_cell_number(const rb_table *table, rb_cell cell, const char *what, bool *is_share)
{
    bare_number number;
    double as_point = 0, as_comma = 0;
    const bool readable = strip(cell.text, &number) && (is_share || !number.percent);
    const bool point = readable && parse_with(&number, '.', &as_point),
               comma = readable && parse_with(&number, ',', &as_comma);
    if (!point && !comma)
        rb_refuse_cell(table->file, cell, what);
    char decimal = (char)(is_workbooks_number(table, cell) ? '.' : table->decimal);
    if (!decimal && table->separator == ',' && !strchr(number.digits, ','))
        decimal = '.';
    if (point && comma && as_point != as_comma && !decimal)
        rb_file_fail(table->file, cell.at,
                     "\"%s\" may be %.15g or %.15g, and no other number shows which; set \"decimal\" to "
                     "point or comma",
                     cell.text, as_point, as_comma);
    const double value = point && (!comma || decimal != ',') ? as_point : as_comma;
    if (fabs(value) > RB_LARGEST_NUMBER)
        rb_file_fail(table->file, cell.at, "%s is too large; numbers may be up to %g in size", cell.text,
                     RB_LARGEST_NUMBER);
    if (is_share)
        *is_share = number.percent;
    return value + 0.0;
}

void rb_require_within(const rb_table *table, int row, int width)
{
    const rb_cell beyond = rb_cell_at(table, row, width);
    if (!table->file->sheet && rb_looks_like_number(beyond.text))
        rb_file_fail(table->file, beyond.at,
                     "the row has more cells than the header; put quotes around a cell that holds a \"%c\"",
                     table->separator);
}
