/* Tables that look like one of our layouts, but ask for amounts to be decided or for several limits. */
#include "formats/tables/table_file.h"

void rb_refuse_as_model(const rb_file *file, rb_cell cell, const char *what)
{
    rb_file_fail(file, cell.at, "\"%.80s\" %s, which no layout of a table can state. That takes " RB_A_MODEL,
                 cell.text, what);
}

/* The table from its corner on, as it stands or turned over. */
typedef struct {
    const rb_table *table;
    int header, side;
    bool is_turned;
} view;

static rb_cell cell_in(view v, int line, int across)
{
    return rb_cell_at(v.table, v.header + (v.is_turned ? across : line),
                      v.side + (v.is_turned ? line : across));
}

/* A line of limits has several figures, and none where it crosses the line of gains. */
static void refuse_limits(view v, int line, int length)
{
    rb_pool *pool = v.table->file->pool;
    const rb_cell label = cell_in(v, line, 0);
    if (rb_meaning_of(pool, label.text) != RB_SUPPLY && !rb_names_budget(pool, label.text))
        return;
    int limits = 0, gains = 0;
    for (int across = 1; across < length && across < RB_COLUMNS_SEARCHED; across++) {
        const char *text = cell_in(v, line, across).text;
        limits += rb_looks_like_quantity(text);
        gains += rb_is_bar(text) && rb_is_header_of_gains(pool, cell_in(v, 0, across).text);
    }
    if (limits > 1 && gains)
        rb_refuse_as_model(v.table->file, label, "sets limits on several resources, as in a product mix");
}

void rb_refuse_product_mix(const rb_table *table)
{
    enum { NEAR_THE_EDGE = 4 };
    int header = 0;
    while (header < table->rows && rb_count_filled(table, header) < 3)
        header++;
    if (header + 2 >= table->rows)
        return;
    const int side = rb_first_filled(table, header + 1),
              counts[] = {table->rows - header, rb_row_width(table, header) - side};
    for (int is_turned = 0; is_turned < 2; is_turned++)
        for (int line = 1; line < counts[is_turned]; line++)
            if (line <= NEAR_THE_EDGE || line >= counts[is_turned] - NEAR_THE_EDGE)
                refuse_limits((view){table, header, side, is_turned}, line, counts[!is_turned]);
}
