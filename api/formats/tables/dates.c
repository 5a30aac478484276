#include "formats/tables/dates.h"

#include "formats/tables/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* English, German, French, Spanish, Italian, Portuguese and Dutch. A word matches by its first three letters
 * or more, in which a ? stands for a letter with an accent. */
static const char *const MONTHS[] = {"january|januar|j?nner|janvier|enero|gennaio|janeiro|januari",
                                     "february|februar|f?vrier|fevrier|febrero|febbraio|fevereiro|februari",
                                     "march|m?rz|maerz|mrz|mars|marzo|mar?o|marco|maart|mrt",
                                     "april|avril|abril|aprile",
                                     "may|mai|mayo|maggio|maio|mei",
                                     "june|juni|juin|junio|giugno|junho",
                                     "july|juli|juillet|julio|luglio|julho",
                                     "august|ao?t|aout|agosto|augustus",
                                     "september|septembre|septiembre|settembre|setembro",
                                     "october|oktober|octobre|octubre|ottobre|outubro",
                                     "november|novembre|noviembre|novembro",
                                     "december|dezember|d?cembre|decembre|diciembre|dicembre|dezembro"};
static const char WEEKDAYS[] =
    "monday|tuesday|wednesday|thursday|friday|saturday|sunday|montag|dienstag|mittwoch|donnerstag|freitag|"
    "samstag|sonntag|lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche|lunes|martes|mi?rcoles|jueves|"
    "viernes|"
    "s?bado|domingo|luned?|marted?|mercoled?|gioved?|venerd?|sabato|domenica|segunda|ter?a|quarta|quinta|"
    "sexta|"
    "maandag|dinsdag|woensdag|donderdag|vrijdag|zaterdag|zondag";
static const char SHORT_WEEKDAYS[] = "mo|di|mi|do|fr|sa|so|ma|wo|vr|za|zo|tu|we|th|su";
/* The ? stands for ° and º, and for the signs of year, month and day in East Asian dates. */
static const char JOINERS[] = "t|z|utc|gmt|cet|cest|st|nd|rd|er|de|del|of|the|at|um|uhr|feira|?";
static const char CALENDAR_WORDS[] =
    "year|jahr|annee|an|ano|anno|jaar|quarter|quartal|trimestre|kwartaal|month|monat|mois|mes|mese|maand|"
    "week|woche|kw|semaine|semana|settimana|day|tag|jour|dia|giorno|dag|hour|stunde|heure|hora|ora|uur";
static const char PERIODS[] = "w|wk|week|kw|cw|q|s|h";

typedef struct {
    int numbers[3], digits[3], count;
    int month;  /* by its name, from 1; or 0 */
    int period; /* the number after a W or a Q; or 0 */
    double seconds;
    bool has_clock, has_weekday, has_slash, has_dash, ends_in_dot;
} date_parts;

static bool starts_one_of(const char *word, size_t length, const char *choices)
{
    for (const char *at = choices; length >= 3 && at; at = strchr(at, '|')) {
        at += *at == '|';
        if (!strncmp(at, word, length))
            return true;
    }
    return false;
}

/* Gives where it ends; a zone's offset goes with it. */
static const char *take_clock(const char *at, date_parts *parts)
{
    char *end = (char *)at;
    for (int unit = 3600; unit && isdigit((unsigned char)*end); unit /= 60) {
        parts->seconds += unit * (double)strtol(end, &end, 10);
        end += *end == ':';
    }
    parts->has_clock = true;
    end += *end == '.' ? 1 + strspn(end + 1, "0123456789") : 0;
    end += strspn(end, " ");
    return *end == '+' || *end == '-' ? end + 1 + strspn(end + 1, "0123456789:") : end;
}

/* NULL if it is no word of a date. */
static const char *take_word(const char *at, date_parts *parts)
{
    char word[16];
    size_t length = 0;
    for (; (isalpha((unsigned char)*at) || *at & 0x80) && length < sizeof word - 1;
         at += (int)rb_max(rb_utf8_length(at), 1))
        word[length++] = (char)(*at & 0x80 ? '?' : tolower(*at));
    word[length] = '\0';
    for (int month = 0; month < RB_COUNT(MONTHS); month++)
        if (starts_one_of(word, length, MONTHS[month])) {
            parts->month = month + 1;
            return at;
        }
    if (parts->has_clock && rb_is_one_of(word, "am|pm")) {
        parts->seconds = fmod(parts->seconds, 43200) + (*word == 'p' ? 43200 : 0);
        return at;
    }
    char *end = (char *)at;
    if (rb_is_one_of(word, PERIODS))
        parts->period = (int)rb_min(rb_max((double)strtol(at, &end, 10), 0), 99);
    const bool is_weekday = starts_one_of(word, length, WEEKDAYS);
    parts->has_weekday |= is_weekday;
    if (end > at)
        return end;
    return is_weekday || rb_is_one_of(word, SHORT_WEEKDAYS) || rb_is_one_of(word, JOINERS) ? at : NULL;
}

static void add_number(date_parts *parts, long number, int digits)
{
    parts->numbers[parts->count] = (int)number;
    parts->digits[parts->count++] = digits;
}

static bool take_apart(const char *at, date_parts *parts)
{
    *parts = (date_parts){0};
    while (at && *at) {
        const int digits = (int)rb_min((double)strspn(at, "0123456789"), 99);
        const long number = digits && digits <= 8 ? strtol(at, NULL, 10) : 0;
        parts->ends_in_dot = *at == '.';
        if (digits && digits <= 2 && at[digits] == ':' && !parts->has_clock) {
            at = take_clock(at, parts);
        } else if (digits == 8 && !parts->count) {
            add_number(parts, number / 10000, 4);
            add_number(parts, number / 100 % 100, 2);
            add_number(parts, number % 100, 2);
            at += digits;
        } else if (digits) {
            if (digits == 3 || digits > 4 || parts->count == 3)
                return false;
            add_number(parts, number, digits);
            at += digits;
        } else if (strchr(" -/.,'_", *at)) {
            parts->has_slash |= *at == '/';
            parts->has_dash |= *at++ == '-' && parts->count;
        } else {
            at = isalpha((unsigned char)*at) || *at & 0x80 ? take_word(at, parts) : NULL;
        }
    }
    return at;
}

typedef struct {
    int year, month, day; /* 0 where it is not told */
    bool is_valid;
} date;

static date checked(int year, int month, int day)
{
    year += year && year < 100 ? (year < 70 ? 2000 : 1900) : 0;
    return (date){year, month, day,
                  (!year || (year >= 1800 && year <= 2200)) && month >= 1 && month <= 12 && day >= 1 &&
                      day <= 31};
}

static date date_of(const date_parts *p, bool is_month_first)
{
    const int *n = p->numbers, year_at = !p->count                      ? -1
                                         : p->digits[0] == 4            ? 0
                                         : p->digits[p->count - 1] == 4 ? p->count - 1
                                                                        : -1;
    if (p->period)
        return (date){p->count ? n[0] : 0, 1, 7 * p->period, p->count == 1 && !year_at && !p->month};
    if (p->month && p->count == 2)
        return year_at ? checked(n[1] ? n[1] : 2000, p->month, n[0]) : checked(n[0], p->month, n[1]);
    if (p->month)
        return p->count == 3 ? (date){0}
               : !year_at    ? checked(n[0], p->month, 1)
                             : checked(0, p->month, p->count && n[0] <= 31 ? n[0] : 1);
    if (p->count == 3)
        return year_at ? checked(n[2] ? n[2] : 2000, n[!is_month_first], n[is_month_first])
                       : checked(n[0], n[1], n[2]);
    /* 3.5 and 2026.1 are numbers. */
    if (p->count == 2 && (p->has_slash || p->has_dash || p->ends_in_dot))
        return year_at < 0 ? checked(0, n[!is_month_first], n[is_month_first])
                           : checked(n[year_at], n[!year_at], 1);
    return (date){.is_valid = !p->count && (p->has_clock || p->has_weekday)};
}

bool rb_is_date(const char *text)
{
    date_parts parts;
    return take_apart(text, &parts) && (date_of(&parts, false).is_valid || date_of(&parts, true).is_valid);
}

bool rb_has_dates(const rb_table *table, int first, int column)
{
    enum { ROWS_SAMPLED = 30 };
    int dates = 0, others = 0;
    for (int row = first; row < table->rows && row < first + ROWS_SAMPLED; row++) {
        const char *text = rb_cell_at(table, row, column).text;
        const bool is_date = rb_is_date(text);
        dates += is_date;
        others += *text && !is_date;
    }
    return dates > others;
}

bool rb_names_part_of_date(rb_pool *pool, const char *header)
{
    rb_text folded = {.pool = pool};
    return rb_is_one_of(rb_fold(&folded, header, strlen(header), RB_UNACCENTED), CALENDAR_WORDS);
}

/* "Cost 3 May" and "3 May (min)" are headers of a date too. */
static const char *date_in_header(rb_pool *pool, const char *header)
{
    if (rb_is_date(header) || !strpbrk(header, "0123456789") || strlen(header) > 80)
        return header;
    const char *bare = rb_format(pool, "%.*s", (int)strcspn(header, "(["), header),
               *rest = bare + strcspn(bare, " _0123456789");
    return rb_is_date(bare) ? bare : rb_is_date(rest) ? rest : header;
}

/* Gives how far apart the dates are, or infinity unless all can be read so. */
static double read_dates(const char *const *labels, int count, bool is_month_first, double *keys)
{
    double first = INFINITY, last = -INFINITY;
    for (int k = 0; k < count; k++) {
        date_parts parts;
        const date day = take_apart(labels[k], &parts) ? date_of(&parts, is_month_first) : (date){0};
        if (!day.is_valid || !day.year)
            return INFINITY;
        keys[k] = (day.year * 372.0 + day.month * 31 + day.day) * 86400 + parts.seconds;
        first = rb_min(first, keys[k]);
        last = rb_max(last, keys[k]);
    }
    return last - first;
}

/* Its first digits, with the text before and after them. */
typedef struct {
    const char *text, *after;
    size_t before;
    long number;
} numbered;

static numbered number_in(const char *text)
{
    const size_t before = strcspn(text, "0123456789"), digits = strspn(text + before, "0123456789");
    const bool is_one = digits && digits < 15 && !strpbrk(text + before + digits, "0123456789");
    return (numbered){text, is_one ? text + before + digits : NULL, before,
                      is_one ? strtol(text + before, NULL, 10) : 0};
}

static bool are_alike(numbered a, numbered b)
{
    return a.after && b.after && a.before == b.before && !strncasecmp(a.text, b.text, a.before) &&
           !strcasecmp(a.after, b.after);
}

/* 03/01 to 03/12 are twelve days, and not the third of twelve months: the closer reading wins. */
double *rb_time_keys(rb_pool *pool, const char *const *labels, int count)
{
    double *keys = RB_NEW(pool, double, count);
    const char **dates = RB_NEW(pool, const char *, count);
    for (int k = 0; k < count; k++)
        dates[k] = date_in_header(pool, labels[k]);
    const double month_first = read_dates(dates, count, true, keys),
                 day_first = read_dates(dates, count, false, keys);
    if (month_first < day_first)
        read_dates(dates, count, true, keys);
    if (isfinite(rb_min(month_first, day_first)))
        return keys;
    for (int k = 0; k < count; k++) {
        if (!are_alike(number_in(labels[k]), number_in(labels[0])))
            return NULL;
        keys[k] = (double)number_in(labels[k]).number;
    }
    return keys;
}

/* Bare numbers may be a row of data. Those of days count on in equal steps, but for some that are left out.
 */
static bool counts_on(const rb_table *table, int row, rb_indices columns)
{
    int rises = 0, falls = 0, regular = 0;
    for (int k = 1; k < columns.count; k++) {
        const long step = number_in(rb_cell_at(table, row, columns.index[k]).text).number -
                          number_in(rb_cell_at(table, row, columns.index[k - 1]).text).number;
        rises += step > 0;
        falls += step < 0;
        regular += labs(step) == 1 || labs(step) == 7;
    }
    const bool is_bare =
        columns.count && rb_looks_like_quantity(rb_cell_at(table, row, columns.index[0]).text);
    return !is_bare || (rb_max(rises, falls) == columns.count - 1 && 2 * regular >= columns.count - 1);
}

rb_indices rb_day_columns(const rb_table *table, int row, int fewest)
{
    const int width = rb_row_width(table, row);
    rb_indices dated = {0}, alike = {0};
    if (width < fewest)
        return dated;
    int clocks = 0;
    for (int c = 0; c < width; c++)
        if (rb_is_date(date_in_header(table->file->pool, rb_cell_at(table, row, c).text))) {
            rb_add_index(table->file->pool, &dated, c);
            clocks += rb_looks_like_quantity(rb_cell_at(table, row, c).text);
        }
    /* The longest run sets the pattern. */
    numbered pattern = {0}, current = {0};
    for (int c = 0, run = 0, longest = 0; c < width; c++) {
        const numbered each = number_in(rb_cell_at(table, row, c).text);
        run = are_alike(each, current) ? run + 1 : each.after != NULL;
        current = each;
        pattern = run > longest ? each : pattern;
        longest = (int)rb_max(longest, run);
    }
    for (int c = 0; c < width; c++)
        if (are_alike(number_in(rb_cell_at(table, row, c).text), pattern))
            rb_add_index(table->file->pool, &alike, c);
    /* Times of day may be durations, in a row of data; those of a header rise. */
    for (int k = 1; clocks == dated.count && k < dated.count; k++) {
        const char *before = rb_cell_at(table, row, dated.index[k - 1]).text,
                   *text = rb_cell_at(table, row, dated.index[k]).text;
        if (strlen(text) == strlen(before) ? strcmp(text, before) <= 0 : strlen(text) < strlen(before))
            dated.count = 0;
    }
    return dated.count >= fewest && dated.count >= alike.count     ? dated
           : alike.count >= fewest && counts_on(table, row, alike) ? alike
                                                                   : (rb_indices){0};
}
