#include "formats/tables/summaries.h"

#include "formats/tables/units.h"
#include "formats/tables/words.h"

#include <math.h>
#include <string.h>

typedef enum { NONE = -1, OVERALL, MEAN, MEDIAN, LEAST, MOST, SPREAD, COUNT, UNCHECKED, SUM } statistic;

/* In the seven languages, without accents. The words for a sum are those of a header. */
static const char *const WORDS[SUM] = {
    [OVERALL] = "all|overall|alle|tous|toutes|ensemble|todos|todas|tutti|tutte",
    [MEAN] = ("average|averages|avg|mean|ø|mittel|mittelwert|durchschnitt|schnitt|moyenne|media|promedio|"
              "gemiddeld|gemiddelde"),
    [MEDIAN] = "median|mediane|mediana|mediaan",
    [LEAST] = "min|minimum|lowest|minimo|minima",
    [MOST] = "max|maximum|highest|maximo|maxima|massimo",
    [SPREAD] = ("sd|std|stdev|stddev|deviation|standardabweichung|stabw|streuung|ecart|desviacion|deviazione|"
                "desvio|standaardafwijking|standaarddeviatie"),
    [COUNT] = "count|anzahl|recuento|conteggio|contagem|aantal",
    [UNCHECKED] =
        ("percentile|quantile|quartile|variance|perzentil|quantil|varianz|percentil|varianza|variancia|"
         "percentiel|variantie"),
};

static statistic named_by_word(rb_pool *pool, rb_word word)
{
    for (statistic each = OVERALL; each < SUM; each++)
        if (rb_word_is(word, WORDS[each]))
            return each;
    char *text = rb_format(pool, "%.*s", word.length, word.start);
    const bool is_sum = rb_starts_with_total(pool, text);
    rb_free(pool, text);
    return is_sum ? SUM : NONE;
}

static statistic named_by(rb_pool *pool, const char *label)
{
    enum { LONGEST = 80 };
    rb_text folded = {.pool = pool};
    const char *at = rb_fold(&folded, label, rb_start_length(label, LONGEST), RB_UNACCENTED);
    rb_word word = rb_next_word(&at);
    const statistic first = named_by_word(pool, word);
    while (*at)
        word = rb_next_word(&at);
    const statistic last = named_by_word(pool, word);
    rb_free(pool, folded.data);
    return first == NONE || (first == OVERALL && last != NONE) ? last : first;
}

bool rb_names_summary(rb_pool *pool, const char *label)
{
    return named_by(pool, label) != NONE;
}

double rb_rough_amount(const rb_table *table, int row, int column)
{
    rb_table guessed = *table;
    const rb_cell cell = rb_cell_at(table, row, column);
    guessed.decimal = table->separator == ';' ? ',' : '.';
    return rb_looks_like_quantity(cell.text) ? rb_read_amount(&(rb_measure){&guessed, "a number"}, cell).value
                                             : NAN;
}

static double amount_in(rb_lines_of of, int line, int across)
{
    return across == of.labels ? NAN
           : of.are_columns    ? rb_rough_amount(of.table, across, line)
                               : rb_rough_amount(of.table, line, across);
}

static statistic statistic_of(rb_lines_of of, int line)
{
    const char *label =
        (of.are_columns ? rb_cell_at(of.table, of.labels, line) : rb_cell_at(of.table, line, of.labels)).text;
    if (!*label && !of.are_columns)
        label = rb_cell_at(of.table, line, rb_first_filled(of.table, line)).text;
    return named_by(of.table->file->pool, label);
}

/* A sheet shows a figure rounded. */
static bool shows(double shown, double exact)
{
    for (int digits = 0; digits <= 2; digits++)
        if (fabs(shown - round(exact * pow(10, digits)) / pow(10, digits)) < 1e-9 && shown != 0)
            return true;
    return fabs(shown - exact) <= 1e-3 * fabs(exact);
}

static bool is_statistic_of(rb_pool *pool, statistic kind, double shown, rb_keyed *amounts, int count)
{
    double sum = 0, squares = 0;
    for (int k = 0; k < count; k++)
        sum += amounts[k].key;
    for (int k = 0; k < count; k++)
        squares += pow(amounts[k].key - sum / count, 2);
    rb_sort(pool, amounts, count);
    switch (kind) {
    case SUM:
    case MEAN:
        return shows(shown, kind == SUM ? sum : sum / count);
    case MEDIAN:
        return shows(shown, (amounts[(count - 1) / 2].key + amounts[count / 2].key) / 2);
    case LEAST:
    case MOST:
        return shown == amounts[kind == LEAST ? 0 : count - 1].key;
    case SPREAD:
        return shows(shown, sqrt(squares / count)) || shows(shown, sqrt(squares / (count - 1)));
    default:
        return kind == COUNT && shown == count;
    }
}

/* A tie with the least or the most is no rare thing, so that takes more: a second figure, or company. */
static bool is_borne_out(rb_lines_of of, int line, statistic kind, rb_indices others, bool has_company)
{
    enum { FIGURES_TESTED = 20 };
    rb_pool *pool = of.table->file->pool;
    const int length = of.are_columns ? of.table->rows : rb_row_width(of.table, line);
    rb_keyed *amounts = RB_NEW(pool, rb_keyed, others.count);
    int hits = 0, misses = 0;
    for (int across = 0, tested = 0; across < length && tested < FIGURES_TESTED; across++) {
        const double shown = amount_in(of, line, across);
        int count = 0;
        for (int k = 0; k < others.count && !isnan(shown); k++) {
            amounts[count].key = amount_in(of, others.index[k], across);
            count += !isnan(amounts[count].key);
        }
        tested += !isnan(shown);
        if (count > 1)
            *(is_statistic_of(pool, kind, shown, amounts, count) ? &hits : &misses) += 1;
    }
    rb_free(pool, amounts);
    return kind == LEAST || kind == MOST ? hits > !has_company && hits >= 4 * misses : hits > misses;
}

static bool sums_up(rb_lines_of of, int line, rb_indices others, bool has_company)
{
    const statistic kind = statistic_of(of, line);
    return is_borne_out(of, line, kind == OVERALL ? SUM : kind, others, has_company) ||
           (kind == OVERALL && is_borne_out(of, line, MEAN, others, has_company));
}

/* The first line that is borne out starts the block. A stale one before it may spoil that test, so each is
 * also held against the lines before them all. */
static int first_summary(rb_lines_of of, rb_indices lines, int first)
{
    const bool has_company = lines.count - first > 1;
    for (int k = first; k < lines.count; k++)
        if (sums_up(of, lines.index[k], (rb_indices){k, lines.index}, has_company)) {
            while (k > first && statistic_of(of, lines.index[k - 1]) == UNCHECKED)
                k--;
            return k;
        }
    for (int k = first + 1; k < lines.count; k++)
        if (sums_up(of, lines.index[k], (rb_indices){first, lines.index}, has_company))
            return first;
    return lines.count;
}

int rb_cut_summaries(rb_lines_of of, rb_indices *lines, int most)
{
    const int all = lines->count;
    int first = all;
    while (first > 2 && all - first < rb_min(most, RB_MOST_SUMMARIES) &&
           statistic_of(of, lines->index[first - 1]) != NONE)
        first--;
    lines->count = first_summary(of, *lines, first);
    return all - lines->count;
}
