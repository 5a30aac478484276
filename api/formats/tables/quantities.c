/* What stands around a number in a cell: 15 min, ±9, 34 ± 5, €12k, 1:30, 1 h 30 min. */
#include "formats/tables/units.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* The length of a ± here, or 0. */
static size_t sign_length(const char *at)
{
    static const char *const signs[] = {"±", "+/-", "+-", "+/−", "+/–"};
    for (int k = 0; (*at == '+' || *at == '\xc2') && k < RB_COUNT(signs); k++)
        if (!strncmp(at, signs[k], strlen(signs[k])))
            return strlen(signs[k]);
    return 0;
}

/* As a spreadsheet reads it: 1:30 is hours and minutes, but 1:30.5 minutes and seconds. */
static bool parse_clock(const char *text, rb_quantity *quantity)
{
    double parts[3] = {0};
    int count = 0;
    bool has_fraction = false;
    const char *at = text;
    for (; count < 3 && (!count || (*at == ':' && !has_fraction)); count++) {
        at += count > 0;
        const size_t digits = strspn(at, DIGITS);
        if (!digits || digits > (count ? 2 : 6))
            return false;
        parts[count] = (double)strtol(at, NULL, 10);
        at += digits;
        has_fraction = count && (*at == '.' || *at == ',') && isdigit((unsigned char)at[1]);
        for (double place = 0.1; has_fraction && isdigit((unsigned char)*++at); place /= 10)
            parts[count] += place * (*at - '0');
    }
    const rb_unit unit = rb_unit_named(at + strspn(at, " "));
    if (count < 2 || parts[1] >= 60 || parts[2] >= 60 || (*at && unit.size != 60 && unit.size != 3600))
        return false;
    const bool from_minutes = count == 2 && (has_fraction || unit.size == 60);
    *quantity = (rb_quantity){.seconds = from_minutes ? 60 * parts[0] + parts[1]
                                                      : 3600 * parts[0] + 60 * parts[1] + parts[2],
                              .is_clock = true,
                              .unit = rb_unit_named("min")};
    return true;
}

/* "1 h 30 min" or "1h30": whole numbers, in falling units of time. */
static bool parse_duration(const char *text, rb_quantity *quantity)
{
    double seconds = 0, size = 1e9;
    int count = 0;
    for (const char *at = text; *at; count++) {
        const size_t digits = strspn(at, DIGITS);
        const char *name = at + digits + strspn(at + digits, " ");
        char word[16];
        const size_t length = strcspn(name, " 0123456789");
        snprintf(word, sizeof word, "%.*s", (int)length, name);
        const rb_unit unit = rb_unit_named(!strcmp(word, "m") || (!*name && size == 3600) ? "min" : word);
        if (!digits || digits > 9 || unit.dimension != RB_TIME || unit.size >= size)
            return false;
        size = unit.size;
        seconds += size * (double)strtol(at, NULL, 10);
        at = name + length + strspn(name + length, " ");
    }
    if (count > 1)
        *quantity = (rb_quantity){.seconds = seconds, .unit = rb_unit_named("min")};
    return count > 1;
}

rb_unit rb_currency_in(const char *number)
{
    static const char *const signs[] = {"€", "$", "£", "¥", "EUR", "USD", "GBP", "CHF"};
    for (int k = 0; number[strspn(number, "0123456789.,-% ")] && k < RB_COUNT(signs); k++)
        if (strstr(number, signs[k]))
            return rb_unit_named(signs[k]);
    return (rb_unit){RB_NO_UNIT};
}

/* Cuts the unit off the number's end. A k or an m there multiplies a currency before the number. */
static bool take_suffix(rb_quantity *quantity)
{
    char *number = quantity->number, *end = number + strlen(number);
    while (end > number && !isdigit((unsigned char)end[-1]))
        end--;
    char suffix[32];
    const char *words = end + strspn(end, " ");
    snprintf(suffix, sizeof suffix, "%s", words);
    const bool is_word = strlen(words) < sizeof quantity->unit.name &&
                         (isalpha((unsigned char)*words) || *words & 0x80 || *words == '$');
    *end = '\0';
    const rb_unit before = rb_currency_in(number);
    if (before.dimension && strlen(suffix) == 1)
        snprintf(suffix + 1, sizeof suffix - 1, "%s", before.name);
    quantity->unit = rb_unit_named(suffix);
    if (!quantity->unit.dimension) {
        quantity->unit = (rb_unit){RB_UNKNOWN, 1};
        snprintf(quantity->unit.name, sizeof quantity->unit.name, "%.15s", suffix);
    }
    return is_word && rb_looks_like_number(number);
}

bool rb_parse_quantity(const char *text, rb_quantity *quantity)
{
    char *number = quantity->number;
    /* Nearly all cells are this plain. */
    const size_t whole = strspn(text, DIGITS);
    const size_t plain =
        whole + (text[whole] == '.' || text[whole] == ',' ? 1 + strspn(text + whole + 1, DIGITS) : 0);
    if (whole && !text[plain] && plain < 20) {
        memcpy(number, text, plain + 1);
        quantity->is_clock = false;
        quantity->unit = (rb_unit){RB_NO_UNIT};
        quantity->spread = NULL;
        return true;
    }
    text += sign_length(text);
    text += strspn(text, " ");
    size_t length = 0;
    while (text[length] && !sign_length(text + length) && length < sizeof quantity->number - 1)
        length++;
    const char *rest = text + length, *spread = sign_length(rest) ? rest + sign_length(rest) : NULL;
    while (length && text[length - 1] == ' ')
        length--;
    memcpy(number, text, length);
    number[length] = '\0';
    quantity->is_clock = false;
    quantity->unit = rb_currency_in(number);
    const bool is_read =
        (!*rest || spread) && (rb_looks_like_number(number) || parse_clock(number, quantity) ||
                               parse_duration(number, quantity) || take_suffix(quantity));
    quantity->spread = spread ? spread + strspn(spread, " ") : NULL;
    return is_read;
}

bool rb_looks_like_quantity(const char *text)
{
    rb_quantity quantity;
    return rb_parse_quantity(text, &quantity) && quantity.unit.dimension != RB_UNKNOWN;
}
