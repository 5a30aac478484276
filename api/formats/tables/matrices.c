/* A matrix as a problem. Its variables come row by row of its first axis. */
#include "formats/tables/dates.h"
#include "formats/tables/table_file.h"

#include <string.h>

typedef struct {
    rb_table_file *tables;
    rb_file *file;
    rb_matrix_layout m;
    rb_side sides[2];
    rb_labels first, second;
    rb_measure body;
} reader;

static rb_cell body_cell(const reader *r, int i, int k)
{
    return rb_use(rb_matrix_cell(&r->m, r->m.first.lines.index[i], r->m.second.lines.index[k]));
}

static rb_cell corner_of(const rb_matrix_layout *m)
{
    return m->first.labels < 0 ? (rb_cell){""} : rb_matrix_cell(m, m->second.labels, m->first.labels);
}

/* Where a line of the axis crosses one of the other kind. */
static rb_cell cell_beside(const rb_matrix_layout *m, const rb_axis *axis, int own, int other)
{
    return axis == &m->first ? rb_matrix_cell(m, own, other) : rb_matrix_cell(m, other, own);
}

static rb_cell *cells_along(const rb_matrix_layout *m, const rb_axis *axis, int line)
{
    rb_file *file = m->table.file;
    rb_cell *cells = RB_NEW(file->pool, rb_cell, axis->lines.count);
    for (int k = 0; k < axis->lines.count; k++)
        cells[k] = line < 0 ? (rb_cell){rb_format(file->pool, "%d", k + 1), file->text}
                            : cell_beside(m, axis, axis->lines.index[k], line);
    return cells;
}

/* The corner heads the labels down the side. */
static rb_side side_of(const rb_matrix_layout *m, const rb_axis *axis)
{
    const rb_axis *other = axis == &m->first ? &m->second : &m->first;
    const bool is_of_rows = (axis == &m->first) != m->is_transposed;
    rb_side side = {axis->lines.count, cells_along(m, axis, axis->labels),
                    is_of_rows ? corner_of(m) : (rb_cell){""}};
    for (int figure = 0; figure < RB_FIGURES; figure++) {
        const int line = axis->figures[figure];
        if (line >= 0)
            side.figures[figure] = (rb_figure_line){
                cells_along(m, axis, line), cell_beside(m, axis, other->labels, line),
                is_of_rows && m->units >= 0 ? rb_cell_at(&m->table, m->units, line) : (rb_cell){""}};
    }
    return side;
}

static void read_both_labels(reader *r)
{
    rb_read_labels(&r->sides[0], &r->first);
    rb_read_labels(&r->sides[1], &r->second);
    rb_take_labels(r->file, &r->first, &r->second);
}

/* What the row of units says of the matrix's own columns, which must agree. */
static const char *unit_of_body(const reader *r)
{
    const rb_indices columns = (r->m.is_transposed ? r->m.first : r->m.second).lines;
    const char *unit = "";
    for (int k = 0; r->m.units >= 0 && k < columns.count; k++) {
        const rb_cell cell = rb_use(rb_cell_at(&r->m.table, r->m.units, columns.index[k]));
        if (!*cell.text || rb_is_dash(cell.text))
            continue;
        if (*unit && strcmp(unit, cell.text) != 0)
            rb_file_fail(r->file, cell.at,
                         "one column is in %.20s and this one in %.20s; write the unit in each cell", unit,
                         cell.text);
        unit = cell.text;
    }
    return unit;
}

/* It comes first, since its cells may be the ones that show the decimal mark. */
static void survey_body(reader *r)
{
    const char *corner = corner_of(&r->m).text;
    r->body = rb_start_measure(&r->tables->table, "a number, or nothing, a dash, x or inf for no pair",
                               strpbrk(corner, "/\\") ? "" : corner, unit_of_body(r));
    for (int i = 0; i < r->m.first.lines.count; i++)
        for (int k = 0; k < r->m.second.lines.count; k++)
            rb_survey_cell(&r->body, body_cell(r, i, k));
}

/* Adds the link, unless the cell bars it. */
static void read_link(reader *r, rb_cell cell, int from, int to)
{
    rb_file *file = r->file;
    if (rb_is_bar(cell.text))
        return;
    const rb_amount amount = rb_read_amount(&r->body, cell);
    if (amount.value < 0 && file->problem.type->is_nonnegative)
        rb_file_fail(file, cell.at, "the cost is negative; it must be 0 or more");
    const int j = file->problem.variables++;
    rb_add_link(file, from, to, amount.value);
    rb_note_origin(r->tables, (rb_origin){cell, RB_OWN_COST, j});
    if (r->body.has_spreads)
        RB_RESERVE(file->pool, file->deviations, j)
    [j] = amount.spread.text ? rb_read_deviation(&r->body, amount.spread, amount) : 0;
}

static void read_pairs(reader *r)
{
    for (int i = 0; i < r->m.first.lines.count; i++)
        for (int k = 0; k < r->m.second.lines.count; k++)
            read_link(r, body_cell(r, i, k), i, k);
}

/* In the unit of `leader`, which may be NULL; or as distances that have a price. */
static void read_priced_pairs(reader *r, const rb_measure *leader)
{
    const bool are_distances =
        (r->body.stated.dimension == RB_LENGTH || r->body.seen.dimension == RB_LENGTH ||
         r->file->settings[RB_RATE] || rb_header_has(r->file->pool, corner_of(&r->m).text, "distance")) &&
        rb_has_rate(r->tables);
    rb_settle_measure(&r->body, are_distances ? NULL : leader);
    read_pairs(r);
    if (are_distances)
        rb_price_distances(r->tables, r->body.target, leader);
}

static void read_transport(reader *r)
{
    read_both_labels(r);
    read_priced_pairs(r, NULL);
    rb_finish_flow(r->tables, &r->sides[0], &r->sides[1]);
}

static void read_sites(reader *r)
{
    read_both_labels(r);
    const rb_measure opening = rb_measure_figures(r->tables, &r->sides[0], RB_OWN_COST, NULL);
    read_priced_pairs(r, &opening);
    rb_finish_sites(r->tables, &r->sides[0], &r->sides[1], &opening);
}

/* A need of one is what a cover means anyway. */
static void refuse_head_counts(const reader *r)
{
    const rb_figure_line *needs = &r->sides[1].figures[RB_OWN_DEMAND];
    for (int k = 0; needs->cells && k < r->sides[1].count; k++)
        if (!rb_is_tick(rb_use(needs->cells[k]).text))
            rb_refuse_as_model(r->file, needs->header, "says how many each must have");
    rb_use(needs->header);
}

static void read_ticks(reader *r)
{
    rb_file *file = r->file;
    rb_problem *problem = &file->problem;
    refuse_head_counts(r);
    rb_read_labels(&r->sides[0], &r->first);
    rb_read_labels(&r->sides[1], &r->second);
    rb_take_labels(file, &r->second, NULL);
    rb_warn_of_similar_labels(&r->first);
    problem->variables = r->first.count;
    problem->names = r->first.spellings;
    problem->costs = rb_filled(file->pool, problem->variables, 1);
    rb_price_sets(r->tables, &r->sides[0]);
    rb_matrix *sets = rb_field_value(problem, "sets");
    for (int i = 0; i < r->first.count; i++) {
        for (int k = 0; k < r->second.count; k++) {
            const rb_cell cell = body_cell(r, i, k);
            if (rb_is_tick(cell.text))
                rb_matrix_add(file->pool, sets, k, 1);
            else if (!rb_is_no_tick(cell.text))
                rb_refuse_cell(file, cell, "a tick, such as x or 1, or nothing");
        }
        rb_matrix_end_line(file->pool, sets);
    }
    unit_of_body(r);
}

static bool is_zero(const char *text)
{
    return *text == '0' && !text[strspn(text, "0.,")];
}

/* As programs write a graph: many zeros, and no other sign for a missing road. Warns of any zero. */
static bool takes_zeros_for_no_road(const reader *r, const int *tails, const int *heads)
{
    long zeros = 0, bars = 0, pairs = 0;
    const char *first = NULL;
    for (int i = 0; i < r->m.first.lines.count; i++)
        for (int k = 0; k < r->m.second.lines.count; k++) {
            const rb_cell cell = body_cell(r, i, k);
            if (tails[i] == heads[k])
                continue;
            pairs++;
            bars += rb_is_bar(cell.text);
            zeros += is_zero(cell.text);
            first = first || !zeros ? first : cell.at;
        }
    const bool is_no_road = !bars && zeros > 2 && 4 * zeros >= pairs;
    if (first)
        rb_file_warn(r->file, "zero_distance",
                     is_no_road
                         ? "a 0 between two places, as at %s, is taken as no road; for a road that costs "
                           "nothing, write a dash where there is none"
                         : "a 0 between two places, as at %s, is taken as a road that costs nothing; for "
                           "no road, leave the cell empty",
                     rb_place_in_file(r->file, first));
    return is_no_road;
}

/* What the matrix has for the way back; `row_of` and `column_of` are by node, and 1 more than the member. */
static const char *mirror_of(const reader *r, const int *row_of, const int *column_of, int from, int to)
{
    return row_of[to] && column_of[from] ? body_cell(r, row_of[to] - 1, column_of[from] - 1).text : "";
}

/* One triangle of a matrix has no tour, so it must stand for both. */
static bool is_triangle(const reader *r, const int *tails, const int *heads)
{
    bool has_side[2] = {false, false};
    for (int i = 0; i < r->m.first.lines.count; i++)
        for (int k = 0; k < r->m.second.lines.count; k++) {
            const char *text = body_cell(r, i, k).text;
            has_side[tails[i] < heads[k]] |=
                tails[i] != heads[k] && *text && !rb_is_bar(text) && !is_zero(text);
        }
    return has_side[0] != has_side[1];
}

static void read_distances(reader *r)
{
    rb_file *file = r->file;
    const int *tails = rb_read_labels(&r->sides[0], &r->first),
              *heads = rb_read_labels(&r->sides[1], &r->first);
    int *row_of = RB_NEW(file->pool, int, r->first.count),
        *column_of = RB_NEW(file->pool, int, r->first.count);
    for (int i = 0; i < r->m.first.lines.count; i++)
        row_of[tails[i]] = i + 1;
    for (int k = 0; k < r->m.second.lines.count; k++)
        column_of[heads[k]] = k + 1;
    rb_take_labels(file, &r->first, NULL);
    const int rows = r->m.first.lines.count;
    for (int i = 0; i < rows && rows == r->m.second.lines.count && rows < r->first.count; i++)
        if (!column_of[tails[i]] && !row_of[heads[i]])
            rb_file_warn(file, "unmatched_label",
                         "\"%.80s\" heads a row and no column, and \"%.80s\" a column and no row",
                         r->first.spellings[tails[i]], r->first.spellings[heads[i]]);
    rb_settle_measure(&r->body, NULL);
    const rb_table_kind *kind = rb_kind_of(file->problem.type);
    const bool is_tree = kind->is_undirected,
               is_two_way = rb_is_two_way(file) || (kind->is_round && is_triangle(r, tails, heads));
    const bool bars_zeros = takes_zeros_for_no_road(r, tails, heads);
    for (int i = 0; i < r->m.first.lines.count; i++)
        for (int k = 0; k < r->m.second.lines.count; k++) {
            const rb_cell cell = body_cell(r, i, k);
            const char *mirror = mirror_of(r, row_of, column_of, tails[i], heads[k]);
            if (tails[i] == heads[k] || (is_tree && tails[i] > heads[k] && !strcmp(cell.text, mirror)) ||
                (bars_zeros && is_zero(cell.text)))
                continue;
            read_link(r, cell, tails[i], heads[k]);
            if (is_two_way && !is_tree && (!*mirror || (bars_zeros && is_zero(mirror))))
                read_link(r, cell, heads[k], tails[i]);
        }
    r->tables->words.ways = is_two_way ? "going either way" : "going from a row's place to a column's";
    rb_finish_links(file);
}

/* The corner may say that they are scores, and so may a title above or the sheet's name. */
static void find_sense(reader *r)
{
    rb_file *file = r->file;
    const rb_table *sheet = &r->tables->grid->shown;
    const char *corner = corner_of(&r->m).text,
               *title = file->sheet && rb_speaks_of_gains(file->pool, file->sheet->name) ? file->sheet->name
                                                                                         : NULL;
    const int top = r->m.table.row[(int)rb_max(r->tables->layout.header, 0)].line;
    for (int row = 0; sheet->row[row].line < top && row < RB_ROWS_SEARCHED; row++) {
        const char *text = rb_cell_at(sheet, row, rb_first_filled(sheet, row)).text;
        title = rb_speaks_of_gains(file->pool, text) ? text : title;
    }
    const bool corner_says = rb_is_header_of_gains(file->pool, corner);
    file->problem.maximize = corner_says || (title && rb_meaning_of(file->pool, corner) != RB_COST);
    if (file->problem.maximize && !corner_says && !file->settings[RB_SENSE])
        rb_offer_setting(file,
                         rb_file_warn(file, "guessed_sense",
                                      "by the title \"%.80s\", high numbers are taken as good", title),
                         RB_SENSE, "minimize", "prefer low ones");
}

static void read_assignment(reader *r)
{
    for (int k = 0; k < 2 && !r->file->settings[RB_AS]; k++)
        if (rb_has_figure(&r->sides[k], RB_OWN_VOLUME))
            rb_refuse_as_model(r->file, r->sides[k].figures[RB_OWN_VOLUME].header,
                               "gives volumes that weigh the costs");
    read_both_labels(r);
    find_sense(r);
    rb_settle_measure(&r->body, NULL);
    read_pairs(r);
    rb_finish_links(r->file);
}

/* The corner names what the cells hold, or what the rows are, or as in "Worker \\ Task" rows and columns. */
static rb_wording words_of(const reader *r)
{
    rb_pool *pool = r->file->pool;
    const char *corner = corner_of(&r->m).text;
    size_t length = strcspn(corner, "/\\");
    const char *rest = corner + length + strspn(corner + length, "/\\ ");
    if (rb_meaning_of(pool, corner) == RB_COST || (!*rest && rb_is_header_of_gains(pool, corner)))
        return (rb_wording){.cost = rb_kind_of(r->file->problem.type)->matrix == RB_TICKS ? NULL : corner};
    while (length && corner[length - 1] == ' ')
        length--;
    const char *rows = rb_format(pool, "%.*s", (int)length, corner);
    return r->m.is_transposed ? (rb_wording){rest, rows} : (rb_wording){rows, rest};
}

/* An assignment is what is left when nothing else fits, unless the corner names both its sides. */
static void warn_of_layout(const reader *r)
{
    rb_file *file = r->file;
    const rb_layout *layout = &r->tables->layout;
    const rb_table *table = &r->m.table;
    const rb_wording *words = &r->tables->words;
    for (int k = 0; k < r->m.totals[0].count; k++)
        rb_warn_of_skipped_row(table, r->m.totals[0].index[k]);
    for (int k = 0; k < r->m.totals[1].count; k++)
        rb_warn_of_skipped_column(table, layout->header, r->m.totals[1].index[k]);
    const rb_table_kind *kind = rb_kind_of(layout->type);
    if (layout->lacks_header)
        rb_file_warn(file, "guessed_layout",
                     "the table has no header and no labels, so its rows and columns are numbered from 1");
    const bool names_pairs = words->first && rb_meaning_of(file->pool, words->first) == RB_LEFT &&
                             rb_meaning_of(file->pool, words->second) == RB_RIGHT;
    const rb_indices days = layout->lacks_header ? (rb_indices){0} : rb_day_columns(table, layout->header, 4);
    /* "W1" is a week, and "Job 1" a job. */
    const char *day = days.count ? rb_cell_at(table, layout->header, days.index[0]).text : "";
    const bool has_days =
        *day &&
        rb_meaning_of(file->pool, rb_format(file->pool, "%.*s", (int)strcspn(day, "0123456789"), day)) < 0;
    if (kind->matrix == RB_PAIR_COSTS ? !names_pairs : layout->is_guessed && kind->matrix != RB_DISTANCES)
        rb_warn_of_assumed_task(file, rb_format(file->pool, "a matrix of %s", kind->matrix_holds),
                                has_days ? "; if its columns are a history, say how many rows to choose"
                                         : "");
}

/* A number beyond the last label belongs to nothing. */
static void require_labelled(const reader *r, int header)
{
    const rb_table *table = &r->m.table;
    for (int row = header + 1, width = header < 0 ? 0 : rb_row_width(table, header);
         width && row < table->rows; row++)
        if (rb_looks_like_quantity(rb_cell_at(table, row, width).text))
            rb_file_fail(r->file, rb_cell_at(table, row, width).at,
                         "this number is in a column without a label");
}

/* Other tables may give it the figures that make it another problem. */
static void find_sides(reader *r)
{
    rb_layout *layout = &r->tables->layout;
    r->sides[0] = side_of(&r->m, &r->m.first);
    r->sides[1] = side_of(&r->m, &r->m.second);
    if (rb_kind_of(layout->type)->matrix == RB_TICKS || !rb_may_join(r->file))
        return;
    bool is_swapped = false;
    const rb_problem_type *type = rb_join_sides(r->tables, &r->sides[0], &r->sides[1], &is_swapped);
    if (is_swapped)
        rb_transpose_matrix(&r->m);
    layout->is_guessed &= !type || type == layout->type;
    layout->type = type ? type : layout->type;
}

void rb_read_matrix(rb_table_file *tables)
{
    rb_file *file = tables->file;
    const rb_layout *layout = &tables->layout;
    const bool is_loose = rb_has_loose_labels(file);
    reader r = {tables, file, *layout->matrix, .first = rb_labels_of(file, is_loose),
                rb_labels_of(file, is_loose)};
    find_sides(&r);
    rb_choose_type(file->pool, &file->problem, layout->type);
    tables->words = words_of(&r);
    require_labelled(&r, layout->header);
    warn_of_layout(&r);
    static void (*const READERS[])(reader *) = {[RB_TICKS] = read_ticks,
                                                [RB_SITE_COSTS] = read_sites,
                                                [RB_SHIPPING_COSTS] = read_transport,
                                                [RB_PAIR_COSTS] = read_assignment,
                                                [RB_DISTANCES] = read_distances};
    const rb_matrix_form form = rb_kind_of(layout->type)->matrix;
    const rb_cell corner = corner_of(&r.m);
    if (form != RB_TICKS && form != RB_PAIR_COSTS && rb_speaks_of_gains(file->pool, corner.text))
        rb_file_fail(
            file, corner.at,
            "\"%.80s\" sounds like a gain, and a %s minimizes; if the cells hold costs, say so there",
            corner.text, layout->type->name);
    if (form != RB_TICKS)
        survey_body(&r);
    READERS[form](&r);
    if (r.m.units >= 0)
        rb_use(rb_cell_at(&r.m.table, r.m.units, (r.m.is_transposed ? r.m.second : r.m.first).labels));
    /* Where the supplies and the demands meet stands their total. */
    if (r.m.first.figures[RB_OWN_SUPPLY] >= 0 && r.m.second.figures[RB_OWN_DEMAND] >= 0)
        rb_use(rb_matrix_cell(&r.m, r.m.second.figures[RB_OWN_DEMAND], r.m.first.figures[RB_OWN_SUPPLY]));
}
