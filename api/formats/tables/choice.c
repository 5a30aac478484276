/* Which sheet, and which block of it, holds the problem. */
#include "formats/tables/table_file.h"

/* How surely a table is the one meant. The towns with their demands, or the sites with their rents, may look
 * like a problem too, and so rank low. */
enum { EMPTY = -1, NO_PROBLEM, LIKE_AN_ANNEX, UNSUITED_GUESS, UNSUITED, SUITED_GUESS, SUITED };

typedef struct {
    rb_table table;
    int merit;
    const rb_problem_type *type;
} candidate;

static int merit_of(const rb_table *table, const rb_layout *layout)
{
    const rb_matrix_layout *m = layout->matrix;
    const int costs = layout->columns[RB_COST];
    const bool suits = rb_suits_settings(table->file, layout);
    if (!layout->type || rb_holds_settings(table))
        return NO_PROBLEM;
    if ((rb_kind_of(layout->type)->needs_count && !suits) ||
        (costs >= 0 && !rb_is_numeric(table, layout->header + 1, costs)))
        return LIKE_AN_ANNEX;
    if (m && (m->first.figures[RB_OWN_DEMAND] >= 0 ||
              (m->first.figures[RB_OWN_SUPPLY] >= 0) != (m->second.figures[RB_OWN_DEMAND] >= 0)))
        return m->second.lines.count < 2 ? LIKE_AN_ANNEX : UNSUITED_GUESS;
    return (suits ? SUITED : UNSUITED) - layout->is_guessed;
}

static void weigh(void *context)
{
    candidate *c = context;
    const rb_layout layout = rb_find_layout(&c->table);
    c->type = layout.type;
    c->merit = merit_of(&c->table, &layout);
}

static candidate weighed(rb_table table)
{
    rb_file scratch = *table.file;
    scratch.pool = rb_pool_open(table.file->pool);
    candidate trial = {table, table.rows ? NO_PROBLEM : EMPTY};
    trial.table.file = &scratch;
    rb_error error;
    if (table.rows && !rb_guard(scratch.pool, weigh, &trial, &error) && error.code != RB_INVALID)
        rb_raise(scratch.pool, &error);
    rb_pool_close(scratch.pool);
    return (candidate){table, trial.merit, trial.type};
}

static long size_of(const rb_table *table)
{
    return (long)table->rows * rb_count_filled(table, table->rows / 2);
}

/* Of blocks that are equally good, the largest. The whole sheet must be better than all of them. */
static candidate best_in(const rb_grid *grid, bool has_rivals)
{
    const rb_file *file = grid->all.file;
    rb_range range;
    if (file->settings[RB_RANGE] && !rb_parse_range(file->settings[RB_RANGE], &range))
        rb_setting_fail(file, RB_RANGE,
                        "\"range\" is \"%.80s\", but it must give two corners, as A1:D20 does",
                        file->settings[RB_RANGE]);
    if (file->settings[RB_RANGE] || grid->count <= 1) {
        const rb_table only = file->settings[RB_RANGE] ? rb_part_of(&grid->shown, range) : grid->shown;
        return has_rivals ? weighed(only) : (candidate){only};
    }
    candidate best = weighed(grid->blocks[0]);
    for (int k = 1; k < grid->count; k++) {
        const candidate each = weighed(grid->blocks[k]);
        if (each.merit > best.merit ||
            (each.merit == best.merit && size_of(&each.table) > size_of(&best.table)))
            best = each;
    }
    const candidate whole = weighed(grid->shown);
    return whole.merit > best.merit ? whole : best;
}

static const char *list_sheets(const rb_file *file, const candidate *candidates, int least)
{
    enum { MOST_LISTED = 12 };
    rb_text names = {.pool = file->pool};
    rb_put(&names, "");
    for (int k = 0, count = 0; k < file->workbook->count; k++) {
        if (candidates && candidates[k].merit < least)
            continue;
        if (count++ == MOST_LISTED) {
            rb_put(&names, " and more");
            break;
        }
        rb_print(&names, "%s\"%.60s\"", names.length ? ", " : "", file->workbook->sheets[k].name);
    }
    return names.data;
}

static void choose_sheet(rb_table_file *t)
{
    rb_file *file = t->file;
    candidate *candidates = RB_NEW(file->pool, candidate, t->count);
    int best = -1, rivals = 0;
    for (int k = 0; k < t->count; k++) {
        candidates[k] =
            t->grids[k].all.sheet ? best_in(&t->grids[k], t->count > 1) : (candidate){.merit = EMPTY};
        if (!rb_may_be_meant(file, k) || (best >= 0 && candidates[k].merit < candidates[best].merit))
            continue;
        rivals = best >= 0 && candidates[k].merit == candidates[best].merit ? rivals + 1 : 0;
        best = rivals ? best : k;
    }
    if (best < 0 && file->settings[RB_SHEET])
        rb_fail(file->pool, RB_INVALID, "/problem/sheet", "the workbook has no sheet \"%.80s\"; it has %s",
                file->settings[RB_SHEET], list_sheets(file, NULL, 0));
    if (best < 0)
        t->doubt = "every sheet of the workbook is hidden; name one";
    else if (rivals && candidates[best].merit > NO_PROBLEM)
        t->doubt = rb_format(file->pool, "the sheets %s each hold a problem; name the one to use",
                             list_sheets(file, candidates, candidates[best].merit));
    else if (rivals)
        t->doubt = rb_format(file->pool,
                             "could not tell what to decide from the headers of any sheet; name one of %s, "
                             "to see what it lacks",
                             list_sheets(file, NULL, 0));
    if (best < 0)
        return;
    for (int k = 0; k < t->count; k++)
        t->grids[k].is_apart = k != best && file->settings[RB_SHEET] &&
                               candidates[k].type == candidates[best].type &&
                               candidates[k].merit >= rb_max(candidates[best].merit, UNSUITED);
    t->grid = &t->grids[best];
    t->table = candidates[best].table;
    rb_open_sheet(file, best);
}

/* A list ends where its author says. A matrix often has its demands just outside. */
static void heed_declared_table(rb_table_file *t)
{
    const rb_sheet *sheet = t->table.sheet;
    if (!sheet || t->file->settings[RB_RANGE] || t->layout.matrix || t->layout.lacks_header)
        return;
    const rb_range around = rb_range_around(&t->table);
    const rb_ranges declared = sheet->marked[RB_DECLARED_TABLES];
    for (int k = 0; k < declared.count; k++) {
        const rb_range *each = &declared.items[k];
        if (each->row != t->table.row[t->layout.header].line ||
            each->column >= around.column + around.columns || each->column + each->columns <= around.column)
            continue;
        const candidate own = weighed(rb_part_of(&t->grid->shown, *each));
        if (own.merit > NO_PROBLEM) {
            t->table = own.table;
            t->layout = rb_find_layout(&t->table);
            return;
        }
    }
}

rb_table_file *rb_find_table(rb_file *file)
{
    if (file->tables)
        return file->tables;
    rb_table_file *t = RB_NEW(file->pool, rb_table_file, 1);
    *t = (rb_table_file){file, file->workbook ? file->workbook->count : 1};
    t->grids = RB_NEW(file->pool, rb_grid, t->count);
    for (int k = 0; k < t->count; k++)
        if (!file->workbook || rb_open_sheet(file, k))
            t->grids[k] = rb_read_grid(file, rb_find_separator(file));
    if (file->workbook) {
        choose_sheet(t);
    } else {
        t->grid = t->grids;
        t->table = best_in(t->grid, false).table;
    }
    if (t->table.rows) {
        t->layout = rb_find_layout(&t->table);
        heed_declared_table(t);
        rb_consider_places(t);
    }
    t->table.rows = t->doubt ? 0 : t->table.rows;
    return file->tables = t;
}
