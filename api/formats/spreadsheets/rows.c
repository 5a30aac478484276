/* Calculates the objective, and each constraint cell by cell. */
#include "formats/spreadsheets/spreadsheet.h"

/* A row takes memory for its name, and so counts for this many steps. */
enum { STEPS_PER_ROW = 60 };

typedef struct {
    rb_spreadsheet *s;
    rb_calculator *c;
    rb_model_rows *rows;
    double
        *own_lower; /* per decision: the least that its own constraints allow, up to 0; NaN if it has none */
    rb_some_words typed, ignored;
} builder;

/* One cell or value of a constraint's side. */
typedef struct {
    rb_value value;
    bool is_cell;
    rb_place at;
} side_item;

static rb_value require_number(const builder *b, side_item item, const char *title)
{
    const rb_file *file = b->s->file;
    const rb_value value = item.value;
    const rb_value number =
        value.kind == RB_TEXT_VALUE && !*value.text ? rb_number_value(0) : rb_as_number(value);
    if (value.kind == RB_REFUSED_VALUE)
        rb_fail(file->pool, RB_INVALID, file->place, "%s", value.text);
    if (rb_is_number(number))
        return rb_flatten(b->c, number);
    rb_fail(file->pool, RB_INVALID, file->place,
            value.kind == RB_UNKNOWN_VALUE
                ? "%s: %s needs a number, and %.80s is not calculated here; put it in a cell"
                : "%s: %s needs a number, and finds \"%.80s\"",
            item.is_cell ? rb_locate_cell(file->pool, b->s->cells, item.at) : "in the model", title,
            value.text);
}

static long count_items(const rb_operand *side)
{
    long count = side->shape == RB_UNION ? 0 : rb_size_of(side->area);
    for (int k = 0; side->shape == RB_UNION && k < side->area.columns; k++)
        count += rb_size_of(side->parts[k].area);
    return count;
}

/* One item stands for any number. */
static side_item item_of(const builder *b, const rb_operand *side, long n)
{
    n = side->shape != RB_UNION && rb_size_of(side->area) == 1 ? 0 : n;
    for (side = side->shape == RB_UNION ? side->parts : side; n >= rb_size_of(side->area); side++) {
        n -= rb_size_of(side->area);
        rb_spend(b->c, 1);
    }
    return (side_item){rb_calculate_item(b->c, side, n), side->shape == RB_AREA, rb_nth_place(side->area, n)};
}

static void add_row(builder *b, const char *name, rb_relation relation, rb_value value)
{
    rb_model_rows *rows = b->rows;
    RB_RESERVE(b->s->file->pool, rows->rows, rows->count);
    rows->rows[rows->count++] = (rb_model_row){name, relation, rb_flatten(b->c, value)};
}

/* A limit on a decision stays a row, so that a conflict can name it. Only those that state its domain become
 * bounds: at least 0 or less, and at most 1. */
static bool takes_as_bound(builder *b, int j, rb_relation relation, rb_value limit)
{
    const bool is_constant = limit.kind == RB_NUMBER_VALUE;
    if (!is_constant && b->c->forms[limit.form].variable >= 0)
        return false;
    if (relation != RB_UP_TO)
        b->own_lower[j] = fmax(b->own_lower[j], is_constant ? rb_min(limit.number, 0) : -INFINITY);
    if (is_constant && relation == RB_UP_TO && limit.number == 1)
        b->rows->upper[j] = 1;
    return is_constant &&
           (relation == RB_UP_TO ? limit.number == 1 : relation == RB_DOWN_TO && limit.number <= 0);
}

static bool is_typed(const builder *b, side_item item)
{
    const int k = item.is_cell ? rb_find_cell(b->s->cells, item.at) : -1;
    return k >= 0 && !b->s->cells->items[k].formula && item.value.kind == RB_NUMBER_VALUE;
}

/* `headings` are those of the left side's area, in which this is cell n; or NULL. */
static void compare(builder *b, const rb_constraint *constraint, const side_item *items,
                    const rb_headings *headings, long n)
{
    rb_pool *pool = b->s->file->pool;
    const rb_value left = require_number(b, items[0], constraint->title),
                   right = require_number(b, items[1], constraint->title);
    const int j = items[0].is_cell ? rb_decision_at(b->s, items[0].at) : -1;
    if (j >= 0 && takes_as_bound(b, j, constraint->relation, right))
        return;
    const rb_value excess = rb_flatten(b->c, rb_add_values(b->c, left, right, -1));
    const bool is_idle = excess.kind == RB_NUMBER_VALUE &&
                         rb_violation_of(constraint->relation, excess.number) <= 1e-9 * fabs(left.number);
    const bool is_slip = is_typed(b, items[0]) && excess.kind == RB_NUMBER_VALUE;
    if (is_idle && !is_slip)
        return;
    const char *rest = rb_format(pool, " %s %.60s", rb_relation_words[constraint->relation],
                                 items[1].is_cell ? rb_name_cell(b->s, items[1].at) : constraint->texts[1]);
    const char *name = headings ? rb_name_by_headings(b->s, headings, n, rest)
                                : rb_format(pool, "%.60s%s", constraint->texts[0], rest);
    rb_add_word(&b->typed, is_slip ? name : "");
    if (!is_idle)
        add_row(b, name, constraint->relation,
                require_number(b, (side_item){excess, items[0].is_cell, items[0].at}, name));
}

/* The sides are paired in the order of reading, so a row may be held against a column. */
static void add_comparison(builder *b, const rb_constraint *constraint)
{
    rb_spreadsheet *s = b->s;
    rb_operand sides[2];
    long counts[2];
    for (int k = 0; k < 2; k++) {
        sides[k] = rb_calculate_formula(b->c, constraint->sides[k], s->sheet, constraint->title);
        counts[k] = count_items(&sides[k]);
    }
    if (counts[0] != counts[1] && counts[0] > 1 && counts[1] > 1)
        rb_setting_fail(s->file, RB_SUBJECT_TO,
                        "%s compares the %ld cells of %.80s with the %ld of %.80s; give as many, or one",
                        constraint->title, counts[0], constraint->texts[0], counts[1], constraint->texts[1]);
    const long count = counts[0] > counts[1] ? counts[0] : counts[1];
    if (count > RB_GRID_ROWS / 2)
        rb_setting_fail(s->file, RB_SUBJECT_TO, "%s has %ld cells, and one may have up to %d",
                        constraint->title, count, RB_GRID_ROWS / 2);
    rb_spend(b->c, STEPS_PER_ROW * count);
    const rb_operand *part = sides->shape == RB_UNION ? sides->parts : sides;
    rb_headings headings = {0};
    for (long n = 0, first = 0; n < count; n++) {
        if (counts[0] > 1 && n - first == rb_size_of(part->area)) {
            first = n;
            part++;
        }
        if (n == first && part->shape == RB_AREA)
            headings = rb_headings_of(s, part->area);
        const side_item items[] = {item_of(b, part, n - first), item_of(b, &sides[1], n)};
        compare(b, constraint, items, part->shape == RB_AREA ? &headings : NULL,
                counts[0] > 1 ? n - first : 0);
    }
}

static void set_domain(builder *b, const rb_constraint *constraint, rb_place at)
{
    const rb_spreadsheet *s = b->s;
    const int j = rb_decision_at(s, at);
    const char *word = rb_relation_words[constraint->relation];
    if (j < 0 && rb_calculate_cell(b->c, at).kind >= RB_LINEAR_VALUE)
        rb_setting_fail(s->file, RB_SUBJECT_TO,
                        "%s: it is to be %s, as only a decision can be; add a decision cell that is, and "
                        "hold the two equal",
                        rb_locate_cell(s->file->pool, s->cells, at), word);
    if (j < 0) {
        rb_add_word(&b->ignored, rb_find_cell(s->cells, at) < 0 ? "" : rb_name_cell(s, at));
        return;
    }
    b->rows->is_integer[j] |= constraint->relation != RB_ANY_SIGN;
    if (constraint->relation != RB_WHOLE)
        b->own_lower[j] = fmax(b->own_lower[j], constraint->relation == RB_ANY_SIGN ? -INFINITY : 0);
    if (constraint->relation == RB_YES_OR_NO)
        b->rows->upper[j] = 1;
}

static void add_domain(builder *b, const rb_constraint *constraint)
{
    if (constraint->relation == RB_ALL_DIFFERENT)
        rb_setting_fail(
            b->s->file, RB_SUBJECT_TO,
            "%s wants %.80s all different, which is not linear; use a square of 0/1 decisions whose rows and "
            "columns each sum to 1",
            constraint->title, constraint->texts[0]);
    for (int k = 0; k < constraint->cells[0].count; k++) {
        const rb_area area = rb_filled_part(b->s->cells, constraint->cells[0].items[k]);
        rb_spend(b->c, 4 * rb_size_of(area));
        for (long n = 0; n < rb_size_of(area); n++)
            set_domain(b, constraint, rb_nth_place(area, n));
    }
}

static void calculate_objective(builder *b)
{
    rb_spreadsheet *s = b->s;
    b->rows->objective = rb_number_value(0);
    if (!s->objective.count)
        return;
    const rb_place at = rb_place_in(s->objective.items[0], 0, 0);
    b->c->blank_factors = b->rows->blank_costs;
    b->rows->objective =
        require_number(b, (side_item){rb_calculate_cell(b->c, at), true, at}, "the objective");
    b->c->blank_factors = NULL;
    if (s->has_target)
        add_row(b,
                rb_format(s->file->pool, "%s = %.15g", rb_title_of_area(s, s->objective.items[0]), s->target),
                RB_EQUAL_TO, rb_add_values(b->c, b->rows->objective, rb_number_value(s->target), -1));
}

rb_model_rows rb_calculate_rows(rb_spreadsheet *s)
{
    rb_file *file = s->file;
    const int count = s->decision_count;
    rb_model_rows rows = {.lower = rb_filled(file->pool, count, s->is_nonnegative ? 0 : -INFINITY),
                          rb_filled(file->pool, count, INFINITY),
                          RB_NEW(file->pool, bool, count),
                          RB_NEW(file->pool, rb_value, count)};
    builder b = {s, s->calculator, &rows, rb_filled(file->pool, count, NAN), {file->pool}, {file->pool}};
    calculate_objective(&b);
    for (const rb_constraint *each = s->constraints; each && each < s->constraints + s->constraint_count;
         each++)
        (each->relation <= RB_DOWN_TO ? add_comparison : add_domain)(&b, each);
    for (int j = 0; j < count; j++)
        rows.lower[j] = isnan(b.own_lower[j]) ? rows.lower[j] : b.own_lower[j];
    if (b.typed.count)
        rb_file_warn(file, "model_slip", "a constraint is on a typed number, which no decision changes: %s",
                     rb_list_words(&b.typed));
    if (b.ignored.count)
        rb_file_warn(file, "model_slip", "only a decision can be an integer, so that is not asked of %s",
                     rb_list_words(&b.ignored));
    return rows;
}
