#include "formats/tables/layout.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { ROWS_SEARCHED = 30, COLUMNS_SEARCHED = 200 };

const char *const rb_role_names[] = {"from",  "to",   "set",    "element",   "left",
                                     "right", "cost", "weight", "deviation", "name"};

#define GAINS "value|values|profit|return|gain|benefit|revenue|score|utility|expectedreturn|npv"

/* In lower case, without spaces, punctuation or a unit in brackets. */
static const char *const USUAL_HEADERS[] = {
    [RB_FROM] = "from|source|tail|origin|start|src|u|fromnode|initnode|startnode|sourcenode|node1|fromid",
    [RB_TO] = "to|target|head|destination|dest|dst|end|v|tonode|termnode|endnode|targetnode|node2|toid",
    [RB_SET] = "set|subset|setname|setid|depot|facility|site|station|warehouse|pairing",
    [RB_ELEMENT] =
        "element|elements|member|members|covers|covered|serves|town|towns|customer|customers|city|cities",
    [RB_LEFT] = "left|worker|agent|person|employee|crew|driver|staff|resource",
    [RB_RIGHT] = "right|task|job|shift|slot|role|position|duty",
    [RB_COST] = ("cost|costs|nominal|nominalcost|price|time|traveltime|minutes|duration|freeflowtime|length|"
                 "distance|km|hours|" GAINS),
    [RB_WEIGHT] = "weight|weights|size|volume|mass|kg",
    [RB_DEVIATION] =
        ("deviation|deviations|dev|delay|maxdelay|maxdeviation|costdeviation|uncertainty|overrun|"
         "shortfall|stddev|sigma"),
    [RB_NAME] = "name|item|label|variable|project|asset|product|road|id",
};

static rb_word simplified(const char *header, char *buffer, int size)
{
    int length = 0;
    for (const char *at = header; *at && *at != '(' && *at != '[' && length < size; at++)
        if (isalnum((unsigned char)*at))
            buffer[length++] = *at;
    return (rb_word){buffer, length};
}

static int header_rank(const char *header, const char *usual)
{
    char buffer[32];
    const rb_word word = simplified(header, buffer, sizeof buffer);
    return word.length && isalpha((unsigned char)*word.start) ? rb_match(word, usual) : -1;
}

bool rb_is_header_for(const char *header, rb_role role)
{
    return header_rank(header, USUAL_HEADERS[role]) >= 0;
}

bool rb_is_header_of_gains(const char *header)
{
    return header_rank(header, GAINS) >= 0;
}

static int column_number(const char *given)
{
    return *given && strlen(given) < 6 && !given[strspn(given, "0123456789")]
               ? (int)strtol(given, NULL, 10) - 1
               : -1;
}

static void set_fault(rb_csv_layout *layout, const char *at, const char *fault)
{
    if (!layout->fault) {
        layout->fault = fault;
        layout->fault_at = at;
    }
}

static bool is_taken(const rb_csv_layout *layout, int column)
{
    for (int role = 0; role < RB_ROLES; role++)
        if (layout->columns[role] == column)
            return true;
    return false;
}

/* The user's word for a role is a header, a column's number from 1, or empty for none. */
static void take_named_columns(const rb_table *table, int row, rb_csv_layout *layout)
{
    for (int role = 0; role < RB_ROLES; role++) {
        const char *given = table->file->columns[role];
        layout->columns[role] = given ? column_number(given) : -1;
        for (int c = rb_row_width(table, row) - 1; given && *given && c >= 0; c--)
            if (column_number(given) < 0 && !strcasecmp(rb_cell_at(table, row, c).text, given))
                layout->columns[role] = c;
        if (given && *given &&
            (layout->columns[role] < 0 || layout->columns[role] >= rb_row_width(table, row))) {
            layout->columns[role] = -1;
            set_fault(layout, rb_cell_at(table, row, 0).at,
                      rb_format(table->file->pool, "there is no column \"%.80s\"", given));
        }
    }
}

/* A header that is the role's own name wins over its synonyms. Gives a rival of the same standing, or -1. */
static int take_usual_column(const rb_table *table, int row, rb_csv_layout *layout, rb_role role)
{
    int found = -1, rival = -1;
    bool found_is_exact = false;
    for (int c = 0; !table->file->columns[role] && c < rb_row_width(table, row) && c < COLUMNS_SEARCHED;
         c++) {
        const int rank =
            is_taken(layout, c) ? -1 : header_rank(rb_cell_at(table, row, c).text, USUAL_HEADERS[role]);
        if (rank < 0 || (found_is_exact && rank > 0))
            continue;
        rival = found >= 0 && found_is_exact == (rank == 0) ? c : -1;
        found = rival < 0 ? c : found;
        found_is_exact = rank == 0;
    }
    layout->columns[role] = found < 0 ? layout->columns[role] : found;
    return rival;
}

static const rb_problem_type *type_of(const rb_file *file, const int *columns)
{
    const char *as = file->settings[RB_AS];
    const bool has_cost = columns[RB_COST] >= 0, has_ends = columns[RB_FROM] >= 0 && columns[RB_TO] >= 0;
    const struct {
        const rb_problem_type *type;
        bool fits, is_usual;
    } types[] = {
        {&rb_shortest_path, has_ends && (has_cost || columns[RB_WEIGHT] >= 0), true},
        {&rb_spanning_tree, has_ends && (has_cost || columns[RB_WEIGHT] >= 0), false},
        {&rb_vertex_cover, has_ends, false},
        {&rb_set_cover, (columns[RB_SET] >= 0 || columns[RB_NAME] >= 0) && columns[RB_ELEMENT] >= 0,
         !file->settings[RB_CHOOSE]},
        {&rb_assignment, columns[RB_LEFT] >= 0 && columns[RB_RIGHT] >= 0 && has_cost, true},
        {&rb_assignment, has_ends && has_cost, false},
        {&rb_knapsack, has_cost && columns[RB_WEIGHT] >= 0, !file->settings[RB_CHOOSE]},
        {&rb_selection, has_cost, columns[RB_NAME] >= 0 || file->settings[RB_CHOOSE]},
    };
    for (int k = 0; k < RB_COUNT(types); k++)
        if (types[k].fits && (as ? !strcmp(as, types[k].type->name) : types[k].is_usual))
            return types[k].type;
    return NULL;
}

/* Moves the columns to the roles that the type's reader looks for. */
static void settle_roles(rb_csv_layout *layout)
{
    int *columns = layout->columns;
    const struct {
        bool applies;
        rb_role from, to;
    } moves[] = {
        {layout->type == &rb_shortest_path || layout->type == &rb_spanning_tree, RB_WEIGHT, RB_COST},
        {layout->type == &rb_set_cover, RB_NAME, RB_SET},
        {layout->type == &rb_assignment, RB_FROM, RB_LEFT},
        {layout->type == &rb_assignment, RB_TO, RB_RIGHT},
        {layout->type == &rb_selection || layout->type == &rb_knapsack, RB_SET, RB_NAME},
        {layout->type == &rb_selection || layout->type == &rb_knapsack, RB_LEFT, RB_NAME},
        {layout->type == &rb_selection || layout->type == &rb_knapsack, RB_RIGHT, RB_NAME},
    };
    for (int k = 0; k < RB_COUNT(moves); k++)
        if (moves[k].applies && columns[moves[k].to] < 0) {
            columns[moves[k].to] = columns[moves[k].from];
            columns[moves[k].from] = -1;
        }
}

static rb_csv_layout layout_at(const rb_table *table, int row)
{
    rb_csv_layout layout = {.separator = table->separator, .header = row};
    take_named_columns(table, row, &layout);
    for (int role = 0; role < RB_ROLES; role++) {
        const int rival = take_usual_column(table, row, &layout, (rb_role)role);
        if (rival >= 0 && role != RB_NAME)
            set_fault(
                &layout, rb_cell_at(table, row, rival).at,
                rb_format(table->file->pool,
                          "both \"%.80s\" and \"%.80s\" could be the column \"%s\"; name the one to use",
                          rb_cell_at(table, row, layout.columns[role]).text,
                          rb_cell_at(table, row, rival).text, rb_role_names[role]));
    }
    layout.type = type_of(table->file, layout.columns);
    settle_roles(&layout);
    if (layout.type && rb_looks_like_number(rb_cell_at(table, row, layout.columns[RB_COST]).text))
        layout.header = row - 1;
    return layout;
}

static int merit_of(const rb_table *table, int row, const rb_csv_layout *layout)
{
    int roles = 0;
    for (int role = 0; role < RB_ROLES; role++)
        roles += layout->columns[role] >= 0;
    const int width = rb_row_width(table, row);
    return (layout->type ? 10000 : 0) + 100 * roles + (width < 100 ? width : 99) * !layout->type;
}

rb_csv_layout rb_find_layout(const rb_file *file)
{
    rb_csv_layout best = {0};
    int best_merit = -1;
    for (const char *separator = rb_likely_separators(file); *separator; separator++) {
        rb_file head = *file;
        head.pool = rb_pool_open(file->pool);
        const rb_table table = rb_read_table(&head, *separator, ROWS_SEARCHED);
        for (int row = 0; row < table.rows && (!best.type || best.separator != *separator); row++) {
            rb_csv_layout layout = layout_at(&table, row);
            if (merit_of(&table, row, &layout) <= best_merit)
                continue;
            best_merit = merit_of(&table, row, &layout);
            if (!layout.type)
                set_fault(&layout, rb_cell_at(&table, row, 0).at,
                          "these headers make no problem. Arcs need from, to and cost; sets need set and "
                          "element; an "
                          "assignment left, right and cost; items name and cost, and for a knapsack weight. "
                          "Rename the "
                          "headers, or say which column is which");
            best = layout;
            best.fault = layout.fault ? rb_format(file->pool, "%s", layout.fault) : NULL;
        }
        rb_pool_close(head.pool);
    }
    if (best_merit < 0)
        rb_fail(file->pool, RB_INVALID, file->place, "the file has no rows");
    return best;
}
