/* MPS, free or fixed. The objective's right-hand side is minus the offset, and an integer column without
 * bounds is 0/1. */
#include "formats/reader.h"

#include <math.h>
#include <string.h>
#include <strings.h>

typedef enum {
    NAME,
    OBJSENSE,
    OBJNAME,
    ROWS,
    LAZYCONS,
    USERCUTS,
    COLUMNS,
    RHS,
    RANGES,
    BOUNDS,
    SOS,
    SETS,
    INDICATORS,
    ENDATA,
    NO_SECTION
} section;
static const char SECTIONS[] =
    "NAME|OBJSENSE|OBJNAME|ROWS|LAZYCONS|USERCUTS|COLUMNS|RHS|RANGES|BOUNDS|SOS|SETS|INDICATORS|ENDATA";

static const char INFINITIES[] = "inf|+inf|infinity|+infinity|-inf|-infinity";

enum { OBJECTIVE = -1, FREE_ROW = -2, MOST_FIELDS = 7 };

typedef struct {
    int number; /* in the model, or one of the two above */
    char type;
    double side, range;
    int last_column; /* plus 1 */
    bool has_side;
} mps_row;

typedef struct {
    rb_file *file;
    bool fixed; /* fields are at fixed columns, so names may hold spaces */
    rb_linear_file linear;
    section in;
    const char *refused; /* the current section's content, if that cannot be solved */
    rb_names row_names;
    mps_row *rows;
    rb_word objective_name;
    rb_word first_sets[BOUNDS + 1], last_skipped_set; /* the first for RHS, RANGES and BOUNDS */
    bool has_objective, in_integers, in_sos;
    rb_word fields[MOST_FIELDS + 1];
    int count;
} reader;

static void end_fields(reader *r, int count, const char *line_end)
{
    r->count = count;
    for (int k = count; k <= MOST_FIELDS; k++)
        r->fields[k] = (rb_word){line_end, 0};
}

static void split_freely(reader *r, const char *at)
{
    int count = 0;
    while (count < MOST_FIELDS && (r->fields[count] = rb_next_word(&at)).length)
        count++;
    end_fields(r, count, rb_line_end(at));
}

static bool is_same_word(rb_word a, rb_word b)
{
    return a.length == b.length && !memcmp(a.start, b.start, (size_t)a.length);
}

static bool is_row(const reader *r, int field)
{
    return rb_find_name(&r->row_names, r->fields[field].start, (size_t)r->fields[field].length) >= 0;
}

static bool is_column(const reader *r, int field)
{
    return rb_find_name(&r->linear.columns, r->fields[field].start, (size_t)r->fields[field].length) >= 0;
}

static bool is_number(const reader *r, int field)
{
    double value = 0;
    return rb_parse_word(r->fields[field], &value) || rb_word_is(r->fields[field], INFINITIES);
}

/* Whether a row's name and a number start at this field. */
static bool is_entry(const reader *r, int field)
{
    return field + 1 < r->count && is_row(r, field) && is_number(r, field + 1);
}

/* A $ starts a comment, unless a name belongs there and this is one. */
static bool is_name(const reader *r, int field)
{
    if (r->in == BOUNDS)
        return field && (field <= 2 && (is_column(r, field) || (field == 1 && r->count > 2) ||
                                        (r->count > 3 && is_number(r, 3))));
    if (r->in > BOUNDS && r->in < ENDATA)
        return is_column(r, field) || is_row(r, field);
    if (r->in < COLUMNS)
        return field == 1 || (!field && r->in == OBJNAME);
    return is_entry(r, field) || (!field && (is_entry(r, 1) || rb_word_is(r->fields[1], "'MARKER'")));
}

static void drop_comment(reader *r)
{
    for (int k = 0; k < r->count; k++)
        if (*r->fields[k].start == '$' && !is_name(r, k))
            end_fields(r, k, rb_line_end(r->fields[k].start));
}

/* A comment's * belongs in the first column. Further in, it starts a name if the line is a whole one of its
 * section; and so it does anywhere in a name such as *RHS*. */
static bool is_comment(const reader *r, const char *line)
{
    const rb_word first = r->fields[0];
    if (*first.start != '*')
        return false;
    const bool may_be_name =
        first.start > line ? first.length > 1 : first.length > 2 && first.start[first.length - 1] == '*';
    const int at = r->in == COLUMNS || !is_entry(r, 0);
    const int after = at + (is_entry(r, at + 2) ? 4 : 2);
    const bool is_complete = is_entry(r, at) && (after >= r->count || *r->fields[after].start == '$');
    return !(may_be_name && r->in >= COLUMNS && r->in <= RANGES && is_complete);
}

/* Columns count bytes, but never part a character. */
static const char *at_column(const char *line, int length, int column)
{
    const char *at = line + (column < length ? column : length);
    while (at > line && (*at & 0xc0) == 0x80)
        at--;
    return at;
}

static void split_by_position(reader *r, const char *line)
{
    static const int starts[] = {1, 4, 14, 24, 39, 49, 72};
    const int length = (int)(rb_line_end(line) - line);
    r->count = 0;
    for (int k = 0; k < 6 && starts[k] < length; k++) {
        const char *start = at_column(line, length, starts[k]);
        rb_word field = {start, (int)(at_column(line, length, starts[k + 1]) - start)};
        for (; field.length && *field.start == ' '; field.length--)
            field.start++;
        while (field.length && field.start[field.length - 1] == ' ')
            field.length--;
        if (field.length)
            r->fields[r->count++] = field;
    }
    end_fields(r, r->count, line + length);
}

static void require_fields(const reader *r, int most)
{
    if (r->count > most)
        rb_expected(r->file, r->fields[most], "the end of the line");
}

static double read_value(const reader *r, rb_word word)
{
    double value = 0;
    if (rb_word_is(word, INFINITIES))
        return *word.start == '-' ? -INFINITY : INFINITY;
    if (!rb_parse_word(word, &value))
        rb_expected(r->file, word, "a number");
    return value;
}

static void read_sense(reader *r, rb_word word)
{
    const int sense = rb_match(word, "MIN|MAX|MINIMIZE|MAXIMIZE|MINIMISE|MAXIMISE");
    if (sense < 0)
        rb_expected(r->file, word, "MIN or MAX");
    r->file->problem.maximize = sense % 2;
}

static void read_row(reader *r)
{
    const rb_word name = r->fields[1];
    const int type = rb_match(r->fields[0], "N|L|G|E"), known = r->row_names.count;
    if (type < 0)
        rb_expected(r->file, r->fields[0], "a row's type: N, L, G or E");
    if (!name.length)
        rb_expected(r->file, name, "a row's name");
    if (type == 0 && r->count == 6)
        rb_refuse_part(r->file, name.start, "several objectives");
    /* Gurobi may add how lazy a row is. */
    require_fields(r, r->in == LAZYCONS && is_number(r, 2) ? 3 : 2);
    if (rb_add_name(&r->row_names, name.start, (size_t)name.length) < known)
        rb_file_fail(r->file, name.start, "there is a row \"%.*s\" already", RB_SHOWN(name));
    mps_row row = {FREE_ROW, "NLGE"[type], 0, NAN, 0};
    const rb_word wanted = r->objective_name;
    if (type > 0)
        row.number = rb_linear_row(&r->linear, r->row_names.names[known], 0, 0);
    else if (!r->has_objective && (!wanted.length || is_same_word(wanted, name)))
        row.number = OBJECTIVE;
    r->has_objective |= row.number == OBJECTIVE;
    RB_RESERVE(r->file->pool, r->rows, known)[known] = row;
}

static mps_row *find_row(const reader *r, rb_word name)
{
    const int i = rb_find_name(&r->row_names, name.start, (size_t)name.length);
    if (i < 0)
        rb_expected(r->file, name, "the name of a row that ROWS lists");
    return &r->rows[i];
}

static void read_marker(reader *r)
{
    enum { INTORG, INTEND, SOSORG, SOSEND };
    const rb_word word = r->fields[r->count - 1];
    const int marker = rb_match(word, "'INTORG'|'INTEND'|'SOSORG'|'SOSEND'");
    if (marker < 0)
        rb_expected(r->file, word, "'INTORG', 'INTEND', 'SOSORG' or 'SOSEND'");
    *(marker < SOSORG ? &r->in_integers : &r->in_sos) = marker == INTORG || marker == SOSORG;
    if (marker == SOSORG)
        rb_linear_sos(&r->linear, r->count > 3 && rb_word_is(r->fields[0], "S2") ? 2 : 1,
                      r->fields[r->count - 3]);
}

static void read_column(reader *r)
{
    if (rb_word_is(r->fields[1], "'MARKER'") || rb_word_is(r->fields[2], "'MARKER'")) {
        read_marker(r);
        return;
    }
    const int known = r->linear.model.columns, j = rb_linear_column(&r->linear, r->fields[0]);
    r->linear.model.integer[j] |= r->in_integers && j == known;
    if (r->in_sos && j == known)
        rb_linear_sos_member(&r->linear, j, NAN, r->fields[0].start);
    require_fields(r, 5);
    for (int k = 1; k < r->count; k += 2) {
        mps_row *row = find_row(r, r->fields[k]);
        const double value = rb_word_number(r->file, r->fields[k + 1], "a number");
        if (row->last_column == j + 1)
            rb_file_fail(r->file, r->fields[k].start, "column \"%.*s\" has an entry in this row already",
                         RB_SHOWN(r->fields[0]));
        row->last_column = j + 1;
        if (row->number == OBJECTIVE)
            r->file->problem.costs[j] += value;
        else if (row->number != FREE_ROW)
            rb_linear_entry(&r->linear, row->number, j, value);
    }
}

/* A file may hold several right-hand sides, or sets of ranges or bounds, of which the first is the model's.
 */
static bool is_first_set(reader *r, rb_word name)
{
    rb_word *first = &r->first_sets[r->in];
    *first = first->length ? *first : name;
    if (is_same_word(*first, name))
        return true;
    if (!is_same_word(name, r->last_skipped_set))
        rb_file_warn(
            r->file, "solvers_differ",
            "%s has a further set, \"%.*s\", which is left out; the model uses only the first, \"%.*s\"",
            r->in == RHS      ? "RHS"
            : r->in == RANGES ? "RANGES"
                              : "BOUNDS",
            RB_SHOWN(name), RB_SHOWN(*first));
    r->last_skipped_set = name;
    return false;
}

/* The name of the right-hand side or the range comes first, or is left out. */
static void read_sides(reader *r)
{
    require_fields(r, 5);
    for (int k = r->count % 2; k < r->count || k == 1; k += 2) {
        mps_row *row = find_row(r, r->fields[k]);
        const double value = read_value(r, r->fields[k + 1]);
        if (r->count % 2 && !is_first_set(r, r->fields[0]))
            continue;
        double *given = r->in == RHS ? &row->side : &row->range;
        if (*given != value && (r->in == RHS ? row->has_side : !isnan(*given)))
            rb_file_warn(
                r->file, "solvers_differ",
                "row \"%.*s\" has two values in %s, %.15g and %.15g; the later one is taken, and some "
                "solvers take the first",
                RB_SHOWN(r->fields[k]), r->in == RHS ? "RHS" : "RANGES", *given, value);
        *given = value;
        row->has_side |= r->in == RHS;
        if (row->number == OBJECTIVE && r->in == RHS)
            r->file->problem.offset = 0 - value;
    }
}

static void read_bound(reader *r)
{
    enum { UP, UI, LO, LI, FX, FR, MI, PL, BV, SC, SI };
    const int type = rb_match(r->fields[0], "UP|UI|LO|LI|FX|FR|MI|PL|BV|SC|SI");
    if (type < 0)
        rb_expected(r->file, r->fields[0], "a bound's type: UP, LO, FX, FR, MI, PL, BV, LI, UI, SC or SI");
    require_fields(r, 4);
    /* The set's name may be left out, and so may the number where the type needs none. */
    const bool has_set =
        r->count == 4 ||
        (r->count == 3 &&
         (type < FR ? !is_number(r, 2) : is_column(r, 2) || !(is_column(r, 1) || is_number(r, 2))));
    const int at = has_set ? 2 : 1;
    if (!is_column(r, at) && (type < FR || r->count == 4) && !is_number(r, at + 1))
        rb_expected(r->file, r->fields[at], "the name of a column that COLUMNS lists");
    double value = type < FR || (type >= SC && r->count > at + 1) ? read_value(r, r->fields[at + 1]) : 0;
    if (has_set && !is_first_set(r, r->fields[1]))
        return;
    value = type >= SC && value == 0 ? INFINITY : value;
    const int j = rb_declared_column(&r->linear, r->fields[at]);
    const double lower[] = {NAN, NAN, value, value, value, -INFINITY, -INFINITY, NAN, NAN, NAN, NAN};
    const double upper[] = {value, value, NAN, NAN, value, INFINITY, NAN, INFINITY, NAN, value, value};
    rb_linear_bounds(&r->linear, j, lower[type], upper[type]);
    r->linear.model.integer[j] |= type == UI || type == LI || type == SI;
    r->linear.marks[j].is_binary |= type == BV;
    r->linear.marks[j].is_semicontinuous |= type >= SC;
}

static int find_column(const reader *r, rb_word name)
{
    const int j = rb_find_name(&r->linear.columns, name.start, (size_t)name.length);
    if (j < 0)
        rb_expected(r->file, name, "the name of a column that COLUMNS lists");
    return j;
}

/* A set starts with "S1 name", or "S1 SOS name priority". A member is "column weight" or "column:weight", and
 * may follow the set's name. */
static void read_sos(reader *r)
{
    const int type = rb_match(r->fields[0], "S1|S2") + 1, last = r->count - 1;
    const bool is_member =
        (r->count == 2 && is_column(r, 0) && is_number(r, 1)) ||
        (r->count == 3 && is_column(r, 1) && is_number(r, 2) && *r->fields[0].start == 's');
    if (type && !is_member) {
        rb_linear_sos(&r->linear, type, r->fields[r->count > 2 && rb_word_is(r->fields[1], "SOS") ? 2 : 1]);
        return;
    }
    require_fields(r, 3);
    const bool has_weight = last && is_number(r, last) && (last == 2 || is_column(r, 0));
    rb_word name = r->fields[last - has_weight], weight = has_weight ? r->fields[last] : (rb_word){0};
    const char *colon = memrchr(name.start, ':', (size_t)name.length);
    if (colon && !has_weight && !is_column(r, last)) {
        weight = (rb_word){colon + 1, (int)(name.start + name.length - colon - 1)};
        name.length = (int)(colon - name.start);
    }
    const int j = find_column(r, name);
    rb_linear_sos_member(&r->linear, j, weight.start ? rb_word_number(r->file, weight, "a weight") : NAN,
                         name.start);
}

static void read_indicator(reader *r)
{
    if (!rb_word_is(r->fields[0], "IF"))
        rb_expected(r->file, r->fields[0], "IF");
    require_fields(r, 4);
    const int row = find_row(r, r->fields[1])->number, column = find_column(r, r->fields[2]);
    if (row < 0)
        rb_expected(r->file, r->fields[1], "a row of type L, G or E");
    rb_linear_indicator(&r->linear, row, column, rb_word_number(r->file, r->fields[3], "0 or 1"),
                        r->fields[3].start);
}

/* True if the line starts a section. */
static bool read_heading(reader *r, const char *line)
{
    static const char *const refused[][2] = {
        {"QUADOBJ|QMATRIX|QSECTION", "a quadratic objective"},
        {"QCMATRIX|CSECTION", "quadratic constraints"},
        {"GENCONS|PWLOBJ|PWLNAM|PWLCON", "general or piecewise-linear constraints"}};
    const rb_word first = r->fields[0];
    const int found = rb_match(first, SECTIONS);
    const bool at_margin = first.start == line,
               takes_more = found == NAME || found == OBJSENSE || found == OBJNAME;
    if (takes_more ? r->in == NO_SECTION || r->in < ROWS || (at_margin && r->count <= 2 && found != NAME)
                   : found >= 0 && r->count == 1 + (found == LAZYCONS && at_margin && is_number(r, 1))) {
        if (found == COLUMNS && r->objective_name.length && !r->has_objective)
            rb_file_fail(r->file, line, "OBJNAME names \"%.*s\", and ROWS has no such row of type N",
                         RB_SHOWN(r->objective_name));
        r->in = (section)found;
        r->refused = NULL;
        if (found == OBJSENSE && r->count > 1)
            read_sense(r, r->fields[1]);
        if (found == OBJNAME)
            r->objective_name = r->fields[1];
        return true;
    }
    for (int k = 0; k < RB_COUNT(refused) && (r->count == 1 || (at_margin && r->count == 2)); k++)
        if (rb_word_is(first, refused[k][0])) {
            r->refused = refused[k][1];
            return true;
        }
    return false;
}

static void read_line(reader *r, const char *line)
{
    split_freely(r, line);
    if (!strncasecmp(r->fields[0].start, "*SENSE:", 7))
        r->file->problem.maximize = !strncasecmp(r->fields[0].start + 7, "max", 3);
    if (!r->count || is_comment(r, line))
        return;
    if (!r->fixed || r->fields[0].start == line || *r->fields[0].start == '$')
        drop_comment(r);
    if (!r->count || read_heading(r, line))
        return;
    if (r->refused)
        rb_refuse_part(r->file, r->fields[0].start, r->refused);
    if (r->fixed && r->in >= ROWS) {
        split_by_position(r, line);
        drop_comment(r);
    }
    if (!r->count)
        return;
    if (r->in == OBJSENSE)
        read_sense(r, r->fields[0]);
    else if (r->in == OBJNAME)
        r->objective_name = r->fields[0];
    else if (r->in == SOS || r->in == SETS)
        read_sos(r);
    else if (r->in == INDICATORS)
        read_indicator(r);
    else if (r->in == NAME || r->in == NO_SECTION || r->count < 2)
        rb_expected(r->file, r->fields[0], "the heading of a section, or a line of one");
    else if (r->in < COLUMNS)
        read_row(r);
    else if (r->in == COLUMNS)
        read_column(r);
    else if (r->in == BOUNDS)
        read_bound(r);
    else
        read_sides(r);
}

static void apply_default_bounds(reader *r, int j)
{
    rb_model *model = &r->linear.model;
    const rb_column_marks *marks = &r->linear.marks[j];
    if (model->integer[j] && !marks->has_lower && !marks->has_upper)
        model->upper[j] = 1;
    if (model->upper[j] < 0 && !marks->has_lower && !marks->is_binary) {
        model->lower[j] = -INFINITY;
        rb_file_warn(r->file, "solvers_differ",
                     "\"%.80s\" has a negative upper bound and no lower bound; it is taken to have none, and "
                     "some solvers keep 0",
                     r->linear.columns.names[j]);
    }
}

static void finish(reader *r)
{
    rb_model *model = &r->linear.model;
    for (int k = 0; k < r->row_names.count; k++) {
        const mps_row row = r->rows[k];
        if (row.number < 0)
            continue;
        const double width = isnan(row.range) ? (row.type == 'E' ? 0 : INFINITY) : fabs(row.range);
        const bool downward = row.type == 'L' || (row.type == 'E' && row.range < 0);
        model->row_lower[row.number] = !downward ? row.side : isinf(width) ? -INFINITY : row.side - width;
        model->row_upper[row.number] = downward ? row.side : isinf(width) ? INFINITY : row.side + width;
    }
    for (int j = 0; j < model->columns; j++)
        apply_default_bounds(r, j);
    rb_finish_linear_file(&r->linear);
}

static void read_all(void *context)
{
    reader *r = context;
    r->linear = rb_start_linear_file(r->file);
    r->row_names.pool = r->file->pool;
    r->file->warnings.count = 0;
    r->in = NO_SECTION;
    const char *line = r->file->text;
    for (; *line && r->in != ENDATA; line = rb_next_line(line))
        read_line(r, line);
    if (r->in != ENDATA)
        rb_expected(r->file, (rb_word){line, 0}, "ENDATA");
    /* CPLEX's older files put a quadratic part after the end. */
    for (; *line; line = rb_next_line(line))
        if (rb_word_is(rb_next_word(&line), "QMATRIX|QUADOBJ|QSECTION"))
            rb_refuse_part(r->file, line, "a quadratic objective");
    finish(r);
}

/* A fixed file reads as a free one unless its names hold spaces. If neither way works, the one that got
 * further is the likelier. */
void rb_read_mps(rb_file *file)
{
    rb_error as_free, as_fixed;
    if (rb_guard(file->pool, read_all, &(reader){.file = file}, &as_free))
        return;
    if (as_free.code == RB_INVALID &&
        rb_guard(file->pool, read_all, &(reader){.file = file, .fixed = true}, &as_fixed))
        return;
    rb_raise(file->pool, as_free.code == RB_INVALID && as_fixed.line > as_free.line ? &as_fixed : &as_free);
}
