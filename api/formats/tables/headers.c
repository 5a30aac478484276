/* Which column of a list is which, by its header. */
#include "formats/tables/dates.h"
#include "formats/tables/flags.h"
#include "formats/tables/layout.h"
#include "formats/tables/summaries.h"
#include "formats/tables/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static int column_number(const char *given)
{
    return *given && strlen(given) < 6 && !given[strspn(given, "0123456789")]
               ? (int)strtol(given, NULL, 10) - 1
               : -1;
}

static void set_fault(rb_layout *layout, const char *at, const char *fault)
{
    if (!layout->fault) {
        layout->fault = fault;
        layout->fault_at = at;
    }
}

bool rb_has_role(const rb_layout *layout, int column)
{
    for (int role = 0; role < RB_ROLES; role++)
        if (layout->columns[role] == column)
            return true;
    return false;
}

bool rb_is_numeric(const rb_table *table, int first, int column)
{
    enum { ROWS_SAMPLED = 300 };
    int numbers = 0, others = 0;
    for (int row = first; row < table->rows && row - first < ROWS_SAMPLED; row++) {
        const char *text = rb_cell_at(table, row, column).text;
        if (*text && !rb_is_dash(text) && !rb_is_infinity(text + (*text == '-')))
            *(rb_looks_like_quantity(text) ? &numbers : &others) += 1;
    }
    return numbers && numbers >= others;
}

bool rb_counts_on(const rb_table *table, int first, int column)
{
    enum { ROWS_SAMPLED = 20 };
    double before = 0, number = 0;
    int steps = 0, regular = 0;
    for (int row = first; row < table->rows && row < first + ROWS_SAMPLED; row++, before = number) {
        rb_parse_decimal(rb_cell_at(table, row, column).text, &number);
        steps += row > first;
        regular += row > first && (fabs(number - before) == 1 || number - before == 7);
    }
    return 3 * regular >= 2 * steps;
}

rb_indices rb_days_of(const rb_table *table, const rb_layout *layout, int row)
{
    /* Fewer are no history, unless the user says so. */
    const rb_indices days = rb_day_columns(table, row, table->file->history == RB_OWN_COLUMNS ? 2 : 4);
    for (int k = 0; k < days.count && days.index[k] < RB_COLUMNS_SEARCHED; k++)
        if (rb_has_role(layout, days.index[k]))
            return (rb_indices){0};
    return days;
}

/* The user's word for a role is a header, a column's number from 1, or empty for none. */
static void take_named_columns(const rb_table *table, int row, rb_layout *layout)
{
    for (int role = 0; role < RB_ROLES; role++) {
        const char *given = table->file->columns[role];
        layout->columns[role] = given ? column_number(given) : -1;
        for (int c = rb_row_width(table, row) - 1; given && *given && c >= 0; c--) {
            const char *header = rb_cell_at(table, row, c).text;
            if (column_number(given) < 0 &&
                (!strcasecmp(header, given) || rb_is_same_label(table->file->pool, header, given, false)))
                layout->columns[role] = c;
        }
        if (given && *given &&
            (layout->columns[role] < 0 || layout->columns[role] >= rb_row_width(table, row))) {
            layout->columns[role] = -1;
            set_fault(layout, rb_cell_at(table, row, 0).at,
                      rb_format(table->file->pool, "there is no column \"%.80s\"", given));
        }
    }
}

/* Each column's rank for each role: the least wins, and -1 is none. */
typedef struct {
    const rb_table *table;
    int row, width;
    int meanings[RB_COLUMNS_SEARCHED];
} header_row;

enum { OWN_NAME, FIRST_WORD, FURTHER_WORD };

/* "min" is the least beside a "max", and else minutes; "time (min)" likewise. */
static header_row read_headers(const rb_table *table, int row, bool all_words)
{
    header_row h = {table, row, (int)rb_min(rb_row_width(table, row), RB_COLUMNS_SEARCHED)};
    bool has_high = false;
    int costs = 0;
    for (int c = 0; c < h.width; c++) {
        h.meanings[c] =
            all_words ? rb_meaning_of(table->file->pool, rb_cell_at(table, row, c).text) : RB_NO_MEANING;
        has_high |= h.meanings[c] == RB_HIGH;
        costs += h.meanings[c] == RB_COST || h.meanings[c] == RB_TYPICAL;
    }
    for (int c = 0; c < h.width; c++) {
        const char *header = rb_cell_at(table, row, c).text;
        const bool is_min =
            !strcasecmp(rb_unit_of_header(table->file->pool, all_words ? header : "").name, "min");
        if (is_min && h.meanings[c] == RB_LOW && !has_high && !costs)
            h.meanings[c] = RB_COST;
        else if (is_min && h.meanings[c] == RB_COST && has_high && costs > 1)
            h.meanings[c] = RB_LOW;
    }
    return h;
}

static int rank_of(const header_row *h, int column, rb_role role)
{
    const int meaning = h->meanings[column],
              first = rb_rank_of_header(rb_cell_at(h->table, h->row, column).text, role);
    if (role == RB_COST && meaning >= RB_DEVIATION && meaning < RB_ROLES && meaning != RB_NAME)
        return -1;
    if (role == RB_WEIGHT && meaning == RB_WEIGHT_DEVIATION)
        return -1;
    if (first >= 0)
        return first ? FIRST_WORD : OWN_NAME;
    const bool is_amount = role == RB_COST || role == RB_WEIGHT || (role >= RB_DEVIATION && role != RB_NAME);
    const bool is_meant =
        meaning == (int)role || (role == RB_COST && (meaning == RB_TYPICAL || meaning == RB_OPENING));
    return is_meant && (!is_amount || rb_is_numeric(h->table, h->row + 1, column)) ? FURTHER_WORD : -1;
}

/* Gives a rival of the same rank, or -1. */
static int take_usual_column(const header_row *h, rb_layout *layout, rb_role role)
{
    int found = -1, rival = -1, best = FURTHER_WORD + 1;
    for (int c = 0; !h->table->file->columns[role] && layout->columns[role] < 0 && c < h->width; c++) {
        const int rank = rb_has_role(layout, c) ? -1 : rank_of(h, c, role);
        if (rank < 0 || rank > best)
            continue;
        rival = rank == best ? c : -1;
        found = rank == best ? found : c;
        best = rank;
    }
    layout->columns[role] = found < 0 ? layout->columns[role] : found;
    return rival;
}

static const char *header_at(const header_row *h, int column)
{
    return rb_cell_at(h->table, h->row, column).text;
}

/* Of several columns, that whose word comes first among the primary ones. */
static int surer_of(const header_row *h, int known, int column)
{
    const int rank = rb_rank_of_header(header_at(h, column), RB_COST),
              other = known < 0 ? -1 : rb_rank_of_header(header_at(h, known), RB_COST);
    return known < 0 || (rank >= 0 && (other < 0 || rank < other)) ? column : known;
}

/* Items with both a value and a cost make a knapsack, unless they are to be counted. The value is what it
 * seeks, and the cost uses up the capacity if there is no weight. */
static void take_value_and_cost(const rb_table *table, int row, rb_layout *layout)
{
    const rb_file *file = table->file;
    const char *as = file->settings[RB_AS];
    if (file->settings[RB_CHOOSE] || (as && strcmp(as, rb_knapsack.name) != 0) || file->columns[RB_COST])
        return;
    const header_row h = read_headers(table, row, true);
    int gain = -1, cost = -1;
    bool has_weight = file->columns[RB_WEIGHT], has[RB_RIGHT + 1] = {false};
    for (int c = 0; c < h.width; c++) {
        has_weight |= rank_of(&h, c, RB_WEIGHT) >= 0;
        for (int role = 0; role <= RB_RIGHT; role++)
            has[role] |= rank_of(&h, c, (rb_role)role) >= 0;
        int *kind = rb_is_header_of_gains(file->pool, header_at(&h, c)) ? &gain : &cost;
        if (!rb_has_role(layout, c) && rank_of(&h, c, RB_COST) >= 0)
            *kind = surer_of(&h, *kind, c);
    }
    const bool has_pairs =
        (has[RB_FROM] && has[RB_TO]) || (has[RB_SET] && has[RB_ELEMENT]) || (has[RB_LEFT] && has[RB_RIGHT]);
    if (gain < 0 || cost < 0 || (has_pairs && !as && !file->settings[RB_CAPACITY]))
        return;
    layout->columns[RB_COST] = gain;
    layout->columns[RB_WEIGHT] = has_weight ? layout->columns[RB_WEIGHT] : cost;
}

static const rb_problem_type *type_of(const rb_file *file, const int *columns, bool has_history)
{
    const char *as = rb_kind_named(file->settings[RB_AS])->is_joined ? NULL : file->settings[RB_AS];
    const bool is_priced = columns[RB_COST] >= 0 || (columns[RB_LOW] >= 0 && columns[RB_HIGH] >= 0),
               has_cost = is_priced || has_history,
               has_label = columns[RB_NAME] >= 0 || columns[RB_SET] >= 0 || columns[RB_LEFT] >= 0 ||
                           columns[RB_RIGHT] >= 0,
               has_ends = columns[RB_FROM] >= 0 && columns[RB_TO] >= 0;
    const struct {
        const rb_problem_type *type;
        bool fits, is_usual;
    } types[] = {
        {&rb_tour, has_ends && (has_cost || columns[RB_WEIGHT] >= 0), false},
        {&rb_shortest_path, has_ends && (has_cost || columns[RB_WEIGHT] >= 0), true},
        {&rb_spanning_tree, has_ends && (has_cost || columns[RB_WEIGHT] >= 0), false},
        {&rb_vertex_cover, has_ends, false},
        {&rb_set_cover, (columns[RB_SET] >= 0 || columns[RB_NAME] >= 0) && columns[RB_ELEMENT] >= 0,
         !file->settings[RB_CHOOSE]},
        {&rb_assignment, columns[RB_LEFT] >= 0 && columns[RB_RIGHT] >= 0 && has_cost, true},
        {&rb_assignment, has_ends && has_cost, false},
        {&rb_knapsack, has_cost && columns[RB_WEIGHT] >= 0, !file->settings[RB_CHOOSE]},
        {&rb_selection, is_priced || (has_history && has_label),
         columns[RB_NAME] >= 0 || file->settings[RB_CHOOSE]},
    };
    for (int k = 0; k < RB_COUNT(types); k++)
        if (types[k].fits && (as ? !strcmp(as, types[k].type->name) : types[k].is_usual))
            return types[k].type;
    return NULL;
}

void rb_settle_roles(const rb_file *file, rb_layout *layout)
{
    int *columns = layout->columns;
    layout->type = type_of(file, columns, layout->takes_days || file->history == RB_ELSEWHERE);
    const rb_table_kind *kind = rb_kind_of(layout->type);
    for (const rb_stand_in *each = kind->stand_ins; each < kind->stand_ins + RB_COUNT(kind->stand_ins);
         each++)
        /* A range's high end gives the costs too. */
        if (columns[each->to] < 0 && !(each->to == RB_COST && columns[RB_HIGH] >= 0)) {
            columns[each->to] = columns[each->from];
            columns[each->from] = -1;
        }
    layout->lacks_costs = columns[RB_COST] < 0 && (columns[RB_LOW] < 0 || columns[RB_HIGH] < 0) &&
                          (layout->takes_days || file->history == RB_ELSEWHERE);
}

/* Under "Depot, Cost, City, Airport" there may be ticks or costs, where a list has the names of cities. */
static bool may_be_matrix(const header_row *h, const rb_layout *layout)
{
    enum { ROWS_SAMPLED = 30 };
    const int column = layout->columns[RB_ELEMENT];
    bool has_further = false;
    for (int c = 0; c < h->width; c++)
        has_further |= *rb_cell_at(h->table, h->row, c).text && !rb_has_role(layout, c);
    for (int row = h->row + 1; row < h->table->rows && row <= h->row + ROWS_SAMPLED; row++)
        has_further &= rb_is_entry(rb_cell_at(h->table, row, column).text);
    return rb_kind_of(layout->type)->list == RB_LIST_OF_SETS && has_further;
}

/* A column of costs is what a table is read by, unless the user asks for its history. An average beside dated
 * columns is only their summary. */
static void find_days(const rb_table *table, int row, rb_layout *layout)
{
    const rb_indices days = rb_days_of(table, layout, row);
    if (!days.count || !days.index[0] || table->file->history == RB_ELSEWHERE)
        return;
    const header_row h = read_headers(table, row, true);
    const bool has_ends = layout->columns[RB_FROM] >= 0 && layout->columns[RB_TO] >= 0;
    bool has_costs = table->file->columns[RB_COST] && *table->file->columns[RB_COST];
    for (int c = 0; c < h.width; c++) {
        const int rank = rank_of(&h, c, RB_COST);
        has_costs |= (rank >= 0 && (rank < FURTHER_WORD || h.meanings[c] != RB_TYPICAL)) ||
                     (has_ends && rank_of(&h, c, RB_WEIGHT) >= 0);
    }
    const char *as = table->file->settings[RB_AS];
    layout->first_day = days.index[0];
    layout->takes_days =
        (!has_costs || table->file->history == RB_OWN_COLUMNS) && !(as && !strcmp(as, rb_vertex_cover.name));
}

rb_layout rb_layout_by_headers(const rb_table *table, int row, bool all_words)
{
    const header_row h = read_headers(table, row, all_words);
    rb_layout layout = {.header = row};
    take_named_columns(table, row, &layout);
    int priced = 0;
    for (int c = 0; c < h.width; c++)
        priced += rank_of(&h, c, RB_COST) >= 0;
    if (priced)
        take_value_and_cost(table, row, &layout);
    for (int role = 0; role < RB_ROLES; role++) {
        const int rival = take_usual_column(&h, &layout, (rb_role)role);
        if (rival >= 0 && role != RB_NAME && role < RB_WEIGHT_DEVIATION)
            set_fault(
                &layout, rb_cell_at(table, row, rival).at,
                rb_format(table->file->pool,
                          "both \"%.80s\" and \"%.80s\" could be the column \"%s\"; name the one to use",
                          rb_cell_at(table, row, layout.columns[role]).text,
                          rb_cell_at(table, row, rival).text, rb_role_names[role]));
    }
    find_days(table, row, &layout);
    rb_settle_roles(table->file, &layout);
    layout.may_be_matrix = may_be_matrix(&h, &layout);
    if (layout.type && rb_looks_like_quantity(rb_cell_at(table, row, layout.columns[RB_COST]).text))
        layout.header = row - (layout.lacks_header = true);
    return layout;
}

/* Where the cost is what uses the capacity up, its overrun is the weight's and not the value's. */
static void find_weight_deviation(const header_row *h, rb_layout *layout)
{
    const rb_file *file = h->table->file;
    int *columns = layout->columns;
    if (!rb_kind_of(layout->type)->has_weights || file->columns[RB_WEIGHT_DEVIATION])
        return;
    take_usual_column(h, layout, RB_WEIGHT_DEVIATION);
    const bool weighs_costs =
        rb_speaks_of_spending(file->pool, rb_cell_at(h->table, h->row, columns[RB_WEIGHT]).text);
    for (int c = 0; weighs_costs && columns[RB_WEIGHT_DEVIATION] < 0 && c < h->width; c++) {
        const bool is_free =
            c == columns[RB_DEVIATION] ? !file->columns[RB_DEVIATION] : !rb_has_role(layout, c);
        if (is_free && rank_of(h, c, RB_DEVIATION) >= 0 &&
            rb_speaks_of_spending(file->pool, rb_cell_at(h->table, h->row, c).text)) {
            columns[RB_WEIGHT_DEVIATION] = c;
            columns[RB_DEVIATION] = c == columns[RB_DEVIATION] ? -1 : columns[RB_DEVIATION];
        }
    }
}

static bool is_above(const header_row *h, int column, int other)
{
    enum { ROWS_SAMPLED = 300 };
    for (int row = h->row + 1; row < h->table->rows && row <= h->row + ROWS_SAMPLED; row++)
        if (rb_rough_amount(h->table, row, column) < rb_rough_amount(h->table, row, other))
            return false;
    return true;
}

/* Likewise its worst case. If the header does not say whose that is, the figures may; and else it goes with
 * the column before it. */
static void find_worst_weight(const header_row *h, rb_layout *layout)
{
    const rb_file *file = h->table->file;
    int *columns = layout->columns;
    const int value = columns[RB_COST], weight = columns[RB_WEIGHT];
    if (!rb_kind_of(layout->type)->has_weights || file->columns[RB_WEIGHT_WORST] ||
        columns[RB_WEIGHT_DEVIATION] >= 0 || !rb_speaks_of_spending(file->pool, header_at(h, weight)))
        return;
    for (int c = 0; c < h->width && columns[RB_WEIGHT_WORST] < 0; c++) {
        const rb_role role = h->meanings[c] == RB_HIGH ? RB_HIGH : RB_WORST;
        if (rank_of(h, c, role) < 0 ||
            (c == columns[role] ? file->columns[role] != NULL : rb_has_role(layout, c)) ||
            rb_is_header_of_gains(file->pool, header_at(h, c)) || !is_above(h, c, weight))
            continue;
        const bool follows_weight = weight < c && (value < weight || value > c);
        if (rb_speaks_of_spending(file->pool, header_at(h, c)) ||
            (role == RB_WORST && (follows_weight || !is_above(h, value, c)))) {
            columns[RB_WEIGHT_WORST] = c;
            columns[role] = c == columns[role] ? -1 : columns[role];
        }
    }
}

/* As names are, and a currency or a region is not. */
static bool has_distinct_texts(const rb_table *table, int first, int column)
{
    enum { ROWS_SAMPLED = 200 };
    rb_names texts = {rb_pool_open(table->file->pool)};
    const int end = (int)rb_min(table->rows, first + ROWS_SAMPLED);
    for (int row = first; row < end; row++) {
        const char *text = rb_cell_at(table, row, column).text;
        if (*text)
            rb_add_name(&texts, text, strlen(text));
    }
    rb_pool_close(texts.pool);
    return 4 * texts.count >= 3 * (end - first);
}

void rb_find_names(const rb_table *table, rb_layout *layout)
{
    if (layout->columns[RB_NAME] >= 0 || table->file->columns[RB_NAME] || layout->header + 1 == table->rows)
        return;
    const int first = layout->header + 1, top = layout->header + layout->lacks_header;
    const int end = layout->first_day ? layout->first_day : rb_row_width(table, top);
    for (int c = table->left, best = 0; c < end && c < RB_COLUMNS_SEARCHED; c++) {
        const int meaning = rb_meaning_of(table->file->pool, rb_cell_at(table, top, c).text),
                  merit = meaning == RB_NAME                                ? 3
                          : meaning == RB_REMARK || meaning == RB_NUMBERING ? 1
                                                                            : 2;
        if (merit > best && !rb_has_role(layout, c) && rb_condition_of(table, top, c) < 0 &&
            !rb_is_numeric(table, first, c) && has_distinct_texts(table, first, c)) {
            layout->columns[RB_NAME] = c;
            best = merit;
        }
    }
}

void rb_find_spreads(const rb_table *table, rb_layout *layout)
{
    static const rb_role roles[] = {RB_DEVIATION, RB_WORST, RB_LOW, RB_HIGH};
    const header_row h = read_headers(table, layout->header, true);
    find_weight_deviation(&h, layout);
    find_worst_weight(&h, layout);
    /* A user who has named the deviation, or said that there is none, has settled it. */
    for (int k = 0;
         !table->file->columns[RB_DEVIATION] && layout->columns[RB_DEVIATION] < 0 && k < RB_COUNT(roles); k++)
        if (layout->columns[roles[k]] < 0 && take_usual_column(&h, layout, roles[k]) >= 0)
            layout->columns[roles[k]] = -1;
}
