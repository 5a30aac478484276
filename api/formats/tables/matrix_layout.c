/* Finding a matrix: labels along its top and its side, and perhaps a few lines of figures beside it. Those
 * figures, and what its cells hold, say which problem it is. */
#include "formats/tables/layout.h"
#include "formats/tables/summaries.h"
#include "formats/tables/units.h"

#include <stdlib.h>
#include <string.h>

/* Lines of figures and totals stand among the first and the last few. */
enum { NEAR_THE_EDGE = 4, CELLS_SAMPLED = 20000 };

rb_cell rb_matrix_cell(const rb_matrix_layout *matrix, int first, int second)
{
    return matrix->is_transposed ? rb_cell_at(&matrix->table, second, first)
                                 : rb_cell_at(&matrix->table, first, second);
}

static bool has(const rb_axis *axis, rb_figure figure)
{
    return axis->figures[figure] >= 0;
}

/* Whether most of the filled cells below the header are such as a matrix holds. */
static bool holds_entries(const rb_table *table, int header, int column)
{
    int entries = 0, others = 0;
    for (int row = header + 1; row < table->rows && row <= header + RB_ROWS_SEARCHED; row++) {
        const rb_cell cell = rb_cell_at(table, row, column);
        if (*cell.text && (row > header + 1 || !rb_states_unit(table->file->pool, cell.text)))
            *(rb_is_entry(cell.text) || *cell.at == RB_FAULT_MARK ? &entries : &others) += 1;
    }
    return entries >= others;
}

/* Puts the line among its own axis's, or among the other's figures. False if it has such figures already. */
static bool place_line(rb_matrix_layout *m, bool is_row, int line, const char *label, bool is_near_edge)
{
    rb_pool *pool = m->table.file->pool;
    rb_axis *own = is_row ? &m->first : &m->second, *other = is_row ? &m->second : &m->first;
    const bool is_job = m->has_jobs_named_alike && rb_may_name_a_job(label);
    const int figure = is_near_edge && !is_job ? rb_figure_meant(pool, label, is_row) : -1;
    if (figure < 0 || figure == RB_FIGURES) {
        rb_add_index(pool, figure < 0 ? &own->lines : &m->totals[!is_row], line);
        return true;
    }
    const bool is_new = other->figures[figure] < 0;
    other->figures[figure] = line;
    return is_new;
}

static void cut_summaries(rb_matrix_layout *m, bool are_columns, rb_indices *lines)
{
    const rb_lines_of of = {&m->table, are_columns, (are_columns ? m->second : m->first).labels};
    const int cut = rb_cut_summaries(of, lines, lines->count);
    for (int k = 0; k < cut; k++)
        rb_add_index(m->table.file->pool, &m->totals[are_columns], lines->index[lines->count + k]);
}

/* A column of words right after the labels makes it a list; further on it is one of remarks. */
static bool place_columns(rb_matrix_layout *m, int header, int first, int side)
{
    const rb_table *table = &m->table;
    const int width = rb_row_width(table, header);
    int roles = 0, figures = 0;
    for (int c = first; c < width; c++) {
        const char *label = rb_cell_at(table, header, c).text;
        const bool is_near_edge = c <= side + figures + NEAR_THE_EDGE || c >= width - NEAR_THE_EDGE;
        const int meaning = is_near_edge ? rb_meaning_of(table->file->pool, label) : RB_NO_MEANING;
        if (c == side || (c < side && meaning == RB_NUMBERING))
            continue;
        const int flag = is_near_edge ? rb_flag_meant(table, header, c) : -1;
        if (flag >= 0) {
            m->first.figures[flag] = c;
        } else if (is_near_edge && (meaning == RB_REMARK || !holds_entries(table, header, c))) {
            if (c == side + 1)
                return false;
        } else if (!*label) {
            if (*rb_cell_at(table, header + 1, c).text)
                return false;
        } else if (!place_line(m, false, c, label, is_near_edge)) {
            return false;
        }
        figures += !m->second.lines.count;
        roles += (meaning == RB_WEIGHT && m->first.figures[RB_OWN_VOLUME] != c) ||
                 meaning == RB_WEIGHT_DEVIATION || meaning == RB_LOW || meaning == RB_HIGH ||
                 meaning == RB_TYPICAL;
    }
    const int columns = m->second.lines.count;
    cut_summaries(m, true, &m->second.lines);
    return m->second.lines.count > 2 * (roles - (columns - m->second.lines.count));
}

/* A row with a label alone is one of the matrix's, unless it comes last and reads as a note. */
static bool place_rows(rb_matrix_layout *m, int header, int side)
{
    const rb_table *table = &m->table;
    int end = table->rows;
    header += m->units >= 0;
    while (end > header + 2 && rb_is_note(table, end - 1))
        rb_add_index(table->file->pool, &m->totals[0], --end);
    /* A "std dev" that sums up the rows holds no deviations; other summaries may stand above the demands. */
    rb_indices rows = {0};
    for (int row = header + 1; row < end; row++)
        rb_add_index(table->file->pool, &rows, row);
    cut_summaries(m, false, &rows);
    end = header + 1 + rows.count;
    rb_free(table->file->pool, rows.index);
    for (int row = header + 1; row < end; row++)
        if (!place_line(m, true, row, rb_cell_at(table, row, side).text,
                        row <= header + NEAR_THE_EDGE || row >= end - NEAR_THE_EDGE))
            return false;
    cut_summaries(m, false, &m->first.lines);
    return m->first.lines.count;
}

static rb_matrix_layout empty_matrix(const rb_table *table, int header, int side)
{
    rb_matrix_layout m = {*table, {.labels = side}, {.labels = header}, .units = -1};
    for (int figure = 0; figure < RB_FIGURES; figure++)
        m.first.figures[figure] = m.second.figures[figure] = -1;
    return m;
}

/* Numbers along the top are labels if the corner is empty, if they count up from 1 or from a year, or if the
 * side has them too. */
static bool are_labels(const rb_matrix_layout *m)
{
    const rb_table *table = &m->table;
    const int header = m->second.labels, side = m->first.labels;
    const char *corner = rb_cell_at(table, header, side).text;
    bool count_up = true, are_the_sides = true, are_numbers = false;
    long start = 1;
    for (int k = 0; k < m->second.lines.count; k++) {
        const char *label = rb_cell_at(table, header, m->second.lines.index[k]).text;
        are_numbers |= rb_is_entry(label) && !rb_is_tick(label) && !rb_is_no_tick(label);
        const long number = strtol(label, NULL, 10);
        start = !k && number >= 1990 && number <= 2100 ? number : start;
        count_up &= number == start + k;
        are_the_sides &=
            k < m->first.lines.count && !strcmp(label, rb_cell_at(table, m->first.lines.index[k], side).text);
    }
    return !*corner || (!rb_looks_like_quantity(corner) && (!are_numbers || count_up || are_the_sides));
}

static bool names_labels(rb_pool *pool, const char *header)
{
    const int meaning = rb_meaning_of(pool, header);
    return !*header || strpbrk(header, "/\\") || (meaning >= RB_FROM && meaning <= RB_RIGHT) ||
           meaning == RB_NAME;
}

/* The labels come first, unless that column holds numbers and a later one is plainly theirs. */
static int find_side(const rb_table *table, int header, int first)
{
    rb_pool *pool = table->file->pool;
    if (!holds_entries(table, header, first) || names_labels(pool, rb_cell_at(table, header, first).text))
        return first;
    const int width = (int)rb_max(rb_row_width(table, header), rb_row_width(table, header + 1));
    for (int c = first + 1; c < width && c < RB_COLUMNS_SEARCHED; c++) {
        const char *label = rb_cell_at(table, header, c).text;
        if (!holds_entries(table, header, c) &&
            (names_labels(pool, label) || rb_meaning_of(pool, label) == RB_COST))
            return c;
    }
    return first;
}

/* "Setup" or "Production" heads figures only beside sites, or where supplies and demands come together. */
static bool has_fitting_figures(const rb_matrix_layout *m)
{
    const char *corner = rb_cell_at(&m->table, m->second.labels, m->first.labels).text;
    const bool has_supplies = has(&m->first, RB_OWN_SUPPLY) || has(&m->second, RB_OWN_SUPPLY),
               has_demands = has(&m->first, RB_OWN_DEMAND) || has(&m->second, RB_OWN_DEMAND),
               has_costs = has(&m->first, RB_OWN_COST) || has(&m->second, RB_OWN_COST);
    return has_supplies == has_demands &&
           (!has_costs || rb_meaning_of(m->table.file->pool, corner) == RB_SET);
}

/* It has no label, unless that is the word for it. */
static bool has_row_of_units(const rb_table *table, int header)
{
    if (header + 2 >= table->rows || rb_count_filled(table, header) < 2 ||
        !rb_is_row_of_units(table, header + 1))
        return false;
    const char *label =
        rb_cell_at(table, header + 1, find_side(table, header, rb_first_filled(table, header + 2))).text;
    return !*label || rb_is_dash(label) ||
           rb_header_is(table->file->pool, label, "unit|einheit|unite|unidad|unita");
}

static bool try_header(const rb_table *table, int header, rb_matrix_layout *m)
{
    const int units = has_row_of_units(table, header) ? header + 1 : -1;
    const int filled = rb_first_filled(table, header),
              below = rb_first_filled(table, header + 1 + (units >= 0));
    const int first = (int)rb_min(filled, below), side = find_side(table, header, first);
    const int width = (int)rb_max(rb_row_width(table, header), side + 1);
    if (side == first ? filled < below || filled > below + 1 : filled > below)
        return false;
    bool is_found = false;
    for (int turn = 0; turn < 2 && !(is_found && has_fitting_figures(m)); turn++) {
        *m = empty_matrix(table, header, side);
        m->has_jobs_named_alike = turn;
        m->units = units;
        is_found = width > first + 2 && width >= rb_row_width(table, header + 1) &&
                   place_columns(m, header, first, side) && place_rows(m, header, side) && are_labels(m);
    }
    return is_found;
}

/* Nothing but numbers, and too wide for a list or else square with zeros across. */
static bool try_without_labels(const rb_table *table, rb_matrix_layout *m)
{
    enum { WIDEST_LIST = 5 };
    const int width = rb_row_width(table, 0);
    *m = empty_matrix(table, -1, -1);
    bool has_zeros_across = table->rows == width;
    for (int row = 0; row < table->rows; row++) {
        if (rb_row_width(table, row) != width || !rb_looks_like_quantity(rb_cell_at(table, row, 0).text))
            return false;
        has_zeros_across &= !strcmp(rb_cell_at(table, row, row).text, "0");
        rb_add_index(table->file->pool, &m->first.lines, row);
    }
    for (int c = 0; c < width; c++) {
        if (!rb_is_entry(rb_cell_at(table, 0, c).text))
            return false;
        rb_add_index(table->file->pool, &m->second.lines, c);
    }
    return width > WIDEST_LIST || has_zeros_across || table->rows == width || table->file->settings[RB_AS];
}

void rb_transpose_matrix(rb_matrix_layout *m)
{
    const rb_axis first = m->first;
    m->first = m->second;
    m->second = first;
    m->is_transposed = !m->is_transposed;
}

typedef struct {
    bool has_repeats, shares_labels, has_costs_across, are_ticks;
} traits;

static void compare_labels(const rb_matrix_layout *m, traits *t)
{
    rb_file scratch = {.pool = rb_pool_open(m->table.file->pool)};
    rb_labels labels = rb_labels_of(&scratch, true);
    int shared = 0;
    for (int k = 0; k < m->first.lines.count; k++) {
        const char *label = m->first.labels < 0
                                ? rb_format(scratch.pool, "%d", k)
                                : rb_matrix_cell(m, m->first.lines.index[k], m->first.labels).text;
        rb_add_label(&labels, label, strlen(label));
    }
    t->has_repeats = 5 * labels.count < 4 * m->first.lines.count;
    for (int k = 0; !t->has_repeats && k < m->second.lines.count; k++) {
        const int line = m->second.lines.index[k];
        const int twin = m->second.labels >= 0
                             ? rb_find_label(&labels, rb_matrix_cell(m, m->second.labels, line).text)
                         : k < labels.count ? k
                                            : -1;
        const char *across = twin < 0 ? "" : rb_matrix_cell(m, m->first.lines.index[twin], line).text;
        shared += twin >= 0;
        t->has_costs_across |= !rb_is_bar(across) && strpbrk(across, "123456789");
    }
    t->shares_labels = 2 * shared >= rb_min(m->first.lines.count, m->second.lines.count);
    rb_pool_close(scratch.pool);
}

/* Most cells decide, so that a slip in one is refused at its place. */
static traits traits_of(const rb_matrix_layout *m)
{
    traits t = {0};
    compare_labels(m, &t);
    int ticks = 0, amounts = 0, seen = 0;
    for (int i = 0; i < m->first.lines.count && seen < CELLS_SAMPLED; i++)
        for (int k = 0; k < m->second.lines.count; k++, seen++) {
            const char *text = rb_matrix_cell(m, m->first.lines.index[i], m->second.lines.index[k]).text;
            ticks += rb_is_tick(text);
            amounts += !rb_is_tick(text) && !rb_is_no_tick(text) && rb_looks_like_quantity(text);
        }
    t.are_ticks = ticks && !amounts;
    return t;
}

static const rb_problem_type *type_of(rb_matrix_layout *m, traits t, bool *is_sure)
{
    const rb_file *file = m->table.file;
    const char *as = file->settings[RB_AS];
    const char *corner = m->first.labels < 0 ? "" : rb_matrix_cell(m, m->second.labels, m->first.labels).text;
    const int meaning = rb_meaning_of(file->pool, corner);
    const bool has_costs = has(&m->first, RB_OWN_COST) || has(&m->second, RB_OWN_COST);
    const bool is_cover = as ? !strcmp(as, rb_set_cover.name) : t.are_ticks && !file->settings[RB_SOURCE];
    if (has_costs ? has(&m->second, RB_OWN_COST)
                  : has(&m->second, RB_OWN_SUPPLY) ||
                        (is_cover && (meaning == RB_ELEMENT || has(&m->first, RB_OWN_DEMAND))))
        rb_transpose_matrix(m);
    *is_sure = m->first.labels >= 0 && (!*corner || strpbrk(corner, "/\\") || meaning != RB_NO_MEANING || as);
    if (is_cover) {
        *is_sure = has_costs || meaning == RB_SET || meaning == RB_ELEMENT;
        m->is_plainly_one = t.are_ticks;
        return &rb_set_cover;
    }
    if (has_costs) {
        const char *header = rb_matrix_cell(m, m->second.labels, m->first.figures[RB_OWN_COST]).text;
        m->is_plainly_one = rb_meaning_of(file->pool, header) == RB_OPENING;
        *is_sure = as || meaning == RB_SET || m->is_plainly_one;
        return &rb_facility_location;
    }
    if (has(&m->first, RB_OWN_DEVIATION) || has(&m->first, RB_OWN_WORST))
        return NULL;
    if (has(&m->first, RB_OWN_SUPPLY) || has(&m->first, RB_OWN_DEMAND) || has(&m->second, RB_OWN_DEMAND)) {
        *is_sure = true;
        m->is_plainly_one = has(&m->first, RB_OWN_SUPPLY) && has(&m->second, RB_OWN_DEMAND);
        return &rb_flow;
    }
    const bool wants_graph =
        as ? strcmp(as, rb_assignment.name) != 0 : file->settings[RB_SOURCE] || !t.has_costs_across;
    if (t.shares_labels && wants_graph) {
        *is_sure = m->first.labels >= 0;
        return rb_type_of_roads(file);
    }
    /* With few columns, it may be a list of items under headers that we do not know. */
    const int columns = m->second.lines.count;
    *is_sure = (*is_sure && meaning != RB_NAME) ||
               (m->first.labels >= 0 && (columns > 3 || (columns == 3 && m->first.lines.count == 3)));
    return columns > 1 ? &rb_assignment : NULL;
}

rb_layout rb_layout_as_matrix(const rb_table *table)
{
    rb_matrix_layout m;
    bool is_found = false;
    for (int header = 0; !is_found && header + 1 < table->rows && header < RB_ROWS_SEARCHED; header++)
        is_found = try_header(table, header, &m);
    if (!is_found && !(table->rows > 1 && try_without_labels(table, &m)))
        return (rb_layout){0};
    rb_layout layout = {m.second.labels, m.second.labels < 0};
    for (int role = 0; role < RB_ROLES; role++)
        layout.columns[role] = -1;
    const traits t = traits_of(&m);
    bool is_sure = false;
    layout.type = t.has_repeats ? NULL : type_of(&m, t, &is_sure);
    layout.is_guessed = !is_sure;
    layout.matrix = RB_COPY(table->file->pool, &m, 1);
    return layout;
}
