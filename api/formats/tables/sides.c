#include "formats/tables/sides.h"

#include "formats/tables/flags.h"
#include "formats/tables/units.h"
#include "formats/tables/words.h"

#include <string.h>

static bool names_volume(rb_pool *pool, const char *label)
{
    static const char COUNTED[] =
        "loads|shipments|trips|pallets|units|orders|tonnes|tons|sendungen|ladungen|fahrten";
    return rb_header_has(pool, label,
                         "volume|volumen|quantity|quantities|qty|stuckzahl|quantite|cantidad|quantita") ||
           rb_header_is(pool, label, "units|tonnes|pallets") ||
           (rb_header_has(pool, label, COUNTED) &&
            rb_header_has(pool, label, "annual|yearly|monthly|weekly|daily|year|month|week|day|jahr|number"));
}

int rb_figure_meant(rb_pool *pool, const char *label, bool is_row)
{
    const int meaning = rb_meaning_of(pool, label);
    const bool is_cost =
        meaning == RB_COST && (!is_row || rb_word_is((rb_word){label, (int)strcspn(label, "(")},
                                                     "cost|costs|kosten|cout|coût|coste|costo|custo"));
    if (is_cost || meaning == RB_OPENING)
        return RB_OWN_COST;
    if (!is_row && rb_header_is(pool, label, "lat|latitude|northing|breite|breitengrad|latitud|latitudine"))
        return RB_OWN_NORTH;
    if (!is_row && rb_header_is(pool, label, "lon|lng|long|longitude|easting|langengrad|longitudine"))
        return RB_OWN_EAST;
    if (rb_header_is(pool, label, "headcount|staffing") ||
        ((meaning == RB_LOW || meaning == RB_HIGH) &&
         rb_header_has(pool, label, "staff|shift|job|task|worker|crew|person")))
        return meaning == RB_HIGH ? RB_OWN_SUPPLY : RB_OWN_DEMAND;
    return meaning == RB_DEVIATION     ? RB_OWN_DEVIATION
           : meaning == RB_WORST       ? RB_OWN_WORST
           : meaning == RB_SUPPLY      ? RB_OWN_SUPPLY
           : meaning == RB_DEMAND      ? RB_OWN_DEMAND
           : meaning == RB_TOTAL       ? RB_FIGURES
           : names_volume(pool, label) ? RB_OWN_VOLUME
                                       : -1;
}

int rb_flag_meant(const rb_table *table, int header, int column)
{
    const int role = rb_condition_of(table, header, column);
    /* A shift or a task may be called so. */
    if (rb_is_one_of(rb_cell_at(table, header, column).text, "open|shut"))
        return -1;
    return role == RB_MANDATORY ? RB_OWN_MANDATORY : role == RB_CLOSED ? RB_OWN_CLOSED : -1;
}

rb_side rb_side_of_labels(const rb_labels *labels)
{
    rb_side side = {labels->count, RB_NEW(labels->file->pool, rb_cell, labels->count), {""}};
    for (int k = 0; k < labels->count; k++)
        side.labels[k] = (rb_cell){labels->spellings[k], labels->file->text};
    return side;
}

/* Its first row with several cells, or -1. */
static int header_of(const rb_table *block)
{
    enum { MOST_TITLES = 5 };
    for (int row = 0; row + 1 < block->rows && row < MOST_TITLES; row++)
        if (rb_count_filled(block, row) > 1)
            return row;
    return -1;
}

enum { MOST_COLUMNS = 50 };

/* Apart from a matrix, X and Y are no labels. Of two columns for one figure the first counts, but an opening
 * cost wins over any other cost. */
static void find_columns(const rb_table *block, int header, int *columns)
{
    rb_pool *pool = block->file->pool;
    memset(columns, -1, RB_FIGURES * sizeof *columns);
    for (int c = block->left; c < rb_row_width(block, header) && c < block->left + MOST_COLUMNS; c++) {
        const char *text = rb_cell_at(block, header, c).text;
        const int flag = rb_flag_meant(block, header, c);
        const int figure = flag >= 0                                          ? flag
                           : rb_header_is(pool, text, "y|ycoord|ycoordinate") ? RB_OWN_NORTH
                           : rb_header_is(pool, text, "x|xcoord|xcoordinate|longitud")
                               ? RB_OWN_EAST
                               : rb_figure_meant(pool, text, false);
        if (figure >= 0 && figure < RB_FIGURES &&
            (columns[figure] < 0 || rb_meaning_of(pool, text) == RB_OPENING))
            columns[figure] = c;
    }
}

bool rb_has_coordinates(const rb_table *block)
{
    const int header = header_of(block);
    int columns[RB_FIGURES];
    if (header >= 0)
        find_columns(block, header, columns);
    return header >= 0 && columns[RB_OWN_NORTH] >= 0 && columns[RB_OWN_EAST] >= 0;
}

/* The first column of words that gives no figure, or else the first at all. */
static int column_of_labels(const rb_table *block, int row, const int *columns)
{
    int found = -1;
    for (int c = (int)rb_min(rb_row_width(block, row), block->left + MOST_COLUMNS) - 1; c >= block->left;
         c--) {
        const char *text = rb_cell_at(block, row, c).text;
        bool is_free = *text;
        for (int figure = 0; figure < RB_FIGURES; figure++)
            is_free &= columns[figure] != c;
        if (is_free && (found < 0 || !rb_looks_like_quantity(text) ||
                        rb_looks_like_quantity(rb_cell_at(block, row, found).text)))
            found = c;
    }
    return found;
}

/* Two columns under a title, or in a sheet, that is called "Demand" need no such header. */
static void go_by_title(const rb_table *block, int header, int *columns)
{
    rb_pool *pool = block->file->pool;
    const char *title = header ? rb_cell_at(block, header - 1, rb_first_filled(block, header - 1)).text
                        : block->sheet ? block->sheet->name
                                       : "";
    const int figure = rb_figure_meant(pool, title, true), last = rb_row_width(block, header + 1) - 1;
    if (rb_count_filled(block, header + 1) != 2 ||
        (figure != RB_OWN_SUPPLY && figure != RB_OWN_DEMAND && rb_meaning_of(pool, title) != RB_OPENING))
        return;
    for (int other = 0; other <= RB_OWN_DEMAND; other++)
        if (columns[other] >= 0 && other != RB_OWN_COST)
            return;
    memset(columns, -1, RB_FIGURES * sizeof *columns);
    columns[figure] = last;
}

static rb_side side_down(const rb_table *block, int header)
{
    rb_pool *pool = block->file->pool;
    int columns[RB_FIGURES], figures = 0;
    find_columns(block, header, columns);
    go_by_title(block, header, columns);
    const bool has_header =
        !rb_looks_like_quantity(rb_cell_at(block, header, rb_row_width(block, header) - 1).text);
    const bool has_units = has_header && header + 2 < block->rows && rb_is_row_of_units(block, header + 1);
    const int first = header + has_header + has_units, labels = column_of_labels(block, first, columns);
    rb_side side = {0, RB_NEW(pool, rb_cell, block->rows),
                    rb_cell_at(block, header, has_header ? labels : -1)};
    for (int figure = 0; figure < RB_FIGURES; figure++)
        if (columns[figure] >= 0 && ++figures)
            side.figures[figure] =
                (rb_figure_line){RB_NEW(pool, rb_cell, block->rows),
                                 rb_cell_at(block, header, has_header ? columns[figure] : -1),
                                 rb_cell_at(block, header + 1, has_units ? columns[figure] : -1)};
    for (int row = first; figures && labels >= 0 && row < block->rows; row++) {
        const rb_cell label = rb_cell_at(block, row, labels);
        if (rb_meaning_of(pool, label.text) == RB_TOTAL ||
            (rb_count_filled(block, row) == 1 && rb_is_sentence(label.text)))
            continue;
        for (int figure = 0; figure < RB_FIGURES; figure++)
            if (columns[figure] >= 0)
                side.figures[figure].cells[side.count] = rb_cell_at(block, row, columns[figure]);
        side.labels[side.count++] = label;
    }
    return side;
}

/* The labels are the header, and each row below it is one figure. */
static rb_side side_across(const rb_table *block, int header)
{
    rb_pool *pool = block->file->pool;
    const int own = rb_first_filled(block, header + 1), count = rb_row_width(block, header) - own - 1;
    if (count < 1 || block->rows - header - 1 > RB_FIGURES)
        return (rb_side){0};
    rb_side side = {count, RB_NEW(pool, rb_cell, count), rb_cell_at(block, header, own)};
    for (int row = header; row < block->rows; row++) {
        const int figure = row == header ? 0 : rb_figure_meant(pool, rb_cell_at(block, row, own).text, true);
        if (figure < 0 || figure == RB_FIGURES)
            return (rb_side){0};
        rb_cell *cells = row == header ? side.labels : RB_NEW(pool, rb_cell, count);
        for (int k = 0; k < count; k++)
            cells[k] = rb_cell_at(block, row, own + 1 + k);
        if (row > header)
            side.figures[figure] = (rb_figure_line){cells, rb_cell_at(block, row, own), {""}};
    }
    return side;
}

rb_side rb_side_in(const rb_table *block)
{
    const int header = header_of(block);
    if (header < 0)
        return (rb_side){0};
    const rb_side across = side_across(block, header);
    return across.count ? across : side_down(block, header);
}

bool rb_is_headed_as_stops(rb_pool *pool, const rb_side *places)
{
    return places->header.text && rb_header_has(pool, places->header.text, "stop|stops|visit|visits");
}
