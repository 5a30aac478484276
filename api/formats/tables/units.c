#include "formats/tables/units.h"

#include <stdio.h>
#include <string.h>

static const struct {
    rb_dimension dimension;
    double size;
    const char *names;
} UNITS[] = {
    {RB_TIME, 1,
     "s|sec|secs|second|seconds|sek|sekunde|sekunden|seconde|secondes|seconden|seg|segundo|segundos|secondi"},
    {RB_TIME, 60, "min|mins|mn|minute|minutes|minuten|minuut|minuto|minutos|minuti"},
    {RB_TIME, 3600, "h|hr|hrs|hour|hours|std|stunde|stunden|heure|heures|hora|horas|ora|ore|uur|uren"},
    {RB_TIME, 86400, "d|day|days|tag|tage|tagen|jour|jours|dia|dias|día|días|giorno|giorni|dag|dagen"},
    {RB_TIME, 604800, "wk|week|weeks|woche|wochen|semaine|semaines|semana|semanas|settimana|settimane|weken"},
    {RB_LENGTH, 0.01, "cm"},
    {RB_LENGTH, 0.3048, "ft|feet"},
    {RB_LENGTH, 1, "m|meter|meters|metre|metres|mètres|metern|metro|metros|metri"},
    {RB_LENGTH, 1000,
     "km|kilometer|kilometers|kilometre|kilometres|kilomètres|kilometern|kilometros|kilómetros|chilometri|"
     "quilometros|quilómetros|quilômetros"},
    {RB_LENGTH, 1609.344, "mi|mile|miles|meilen|millas|miglia|milhas|mijl"},
    {RB_MASS, 1, "g|gram|grams|gramm|grammes|gramos|grammi|gramas"},
    {RB_MASS, 453.59237, "lb|lbs"},
    {RB_MASS, 1000, "kg|kilo|kilos|kilogram|kilograms|kilogramm"},
    {RB_MASS, 1e6, "t|tonne|tonnes|tonnen|toneladas|tonnellate"},
    {RB_EURO, 1, "€|eur|euro|euros"},
    {RB_EURO, 1e3, "k€|€k|keur|t€|teur|tsd €|tsd eur"},
    {RB_EURO, 1e6, "m€|€m|meur|mio €|mio eur"},
    {RB_DOLLAR, 1, "$|usd|us$|dollar|dollars"},
    {RB_DOLLAR, 1e3, "k$|$k|kusd"},
    {RB_DOLLAR, 1e6, "m$|$m|musd"},
    {RB_POUND, 1, "£|gbp"},
    {RB_POUND, 1e3, "k£|£k"},
    {RB_POUND, 1e6, "m£|£m"},
    {RB_FRANC, 1, "chf"},
    {RB_YEN, 1, "¥|jpy"},
};

static rb_unit unit_of(rb_word word)
{
    word.length -= word.length && word.start[word.length - 1] == '.';
    rb_unit unit = {RB_NO_UNIT};
    for (int k = 0; word.length && k < RB_COUNT(UNITS) && !unit.dimension; k++)
        if (rb_word_is(word, UNITS[k].names)) {
            unit = (rb_unit){UNITS[k].dimension, UNITS[k].size};
            snprintf(unit.name, sizeof unit.name, "%.*s", word.length, word.start);
        }
    return unit;
}

rb_unit rb_unit_named(const char *name)
{
    return unit_of((rb_word){name, (int)strnlen(name, 100)});
}

rb_unit rb_unit_of_header(rb_pool *pool, const char *header)
{
    rb_text folded = {.pool = pool};
    const char *bracket = strpbrk(header, "(["),
               *words = rb_fold(&folded, header, rb_start_length(header, 200), RB_UNACCENTED);
    rb_unit unit = {RB_NO_UNIT};
    if (bracket) {
        const char *inside = bracket + 1 + (strncmp(bracket + 1, "in ", 3) ? 0 : 3);
        unit = unit_of((rb_word){inside, (int)strcspn(inside, ")]")});
    }
    /* A rate is in no unit of ours, and "min time" is no time in minutes. */
    bool is_rate = strchr(header, '/');
    rb_unit named = {RB_NO_UNIT};
    for (const char *at = words; *at;) {
        const rb_word word = rb_next_word(&at);
        const bool is_last = !*at,
                   is_vague = word.length == 1 || rb_word_is(word, "min|std|day|tag|jour|dia|dag|ora|hora");
        is_rate |= rb_word_is(word, "per|pro|par|por|je|al");
        if (!is_vague || (is_last && (word.start > words || word.length > 1)))
            named = unit_of(word).dimension ? unit_of(word) : named;
    }
    rb_free(pool, folded.data);
    return unit.dimension ? unit : is_rate ? (rb_unit){RB_NO_UNIT} : named;
}

bool rb_states_unit(rb_pool *pool, const char *text)
{
    return strchr(text, '%') ||
           rb_unit_of_header(pool, rb_format(pool, "(%.40s)", text + strspn(text, "(["))).dimension;
}

bool rb_is_row_of_units(const rb_table *table, int row)
{
    for (int c = 0; c < rb_row_width(table, row); c++)
        if (strpbrk(rb_cell_at(table, row, c).text, "0123456789"))
            return false;
    for (int c = 0; c < rb_row_width(table, row); c++)
        if (rb_states_unit(table->file->pool, rb_cell_at(table, row, c).text))
            return true;
    return false;
}
