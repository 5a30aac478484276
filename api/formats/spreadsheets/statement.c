/* Reads what is to be decided, optimized and kept to. Solver stores that in hidden names of its sheet, and
 * OpenSolver and LibreOffice use the same ones. */
#include "formats/spreadsheets/spreadsheet.h"

#include "formats/tables/grid.h"
#include "formats/tables/words.h"

#include <string.h>

const char *const rb_relation_words[] = {"", "<=", "=", ">=", "integer", "binary", "all different", "free"};

/* Programs that write a workbook sometimes leave the names to all of it. They are then of the sheet that the
 * decisions lie in. */
static int scope_of_model(rb_cells *cells, int sheet)
{
    rb_formula *shared = rb_find_definition(cells, RB_EVERY_SHEET, "solver_adj");
    if (!shared || rb_find_definition(cells, sheet, "solver_adj"))
        return sheet;
    const rb_syntax *first = rb_syntax_of(cells, shared);
    first = first->kind == RB_CHAIN_NODE ? first->first : first;
    const int home = first->kind == RB_REFERENCE_NODE ? (int)rb_max(first->reference.sheets[0], 0) : 0;
    return home == sheet ? RB_EVERY_SHEET : sheet;
}

static bool may_be_meant(const rb_file *file, int sheet)
{
    const rb_book_sheet *each = &file->workbook->cells->sheets[sheet];
    return each->is_read && (file->settings[RB_SHEET] ? rb_may_be_meant(file, sheet) : !each->is_hidden);
}

/* A model whose decisions were all deleted is gone. */
rb_indices rb_sheets_with_models(const rb_file *file)
{
    rb_cells *cells = file->workbook->cells;
    rb_indices sheets = {0};
    for (int k = 0; k < file->workbook->count; k++) {
        rb_formula *decisions = rb_find_definition(cells, scope_of_model(cells, k), "solver_adj");
        if (decisions && may_be_meant(file, k) && rb_syntax_of(cells, decisions)->kind != RB_CONSTANT_NODE)
            rb_add_index(file->pool, &sheets, k);
    }
    return sheets;
}

/* On a command line, a sheet's name often loses its quotes. */
static rb_formula *formula_of_item(const rb_spreadsheet *s, const char *item)
{
    rb_pool *pool = s->file->pool;
    item += *item == '=';
    const char *mark = strrchr(item, '!');
    const int sheet = mark ? rb_find_sheet(s->cells, rb_trimmed(pool, item, mark)) : -1;
    if (sheet >= 0) {
        const char *quoted = rb_name_area(pool, s->cells, (rb_area){sheet, 0, 0, 1, 1}, -1);
        item = rb_format(pool, "%.*s%s", (int)(strrchr(quoted, '!') - quoted), quoted, mark);
    }
    return rb_new_formula(s->cells, item, strlen(item), (rb_place){0});
}

/* The one that is written before the objective or the decisions, or -1. */
static int sheet_in_settings(const rb_spreadsheet *s)
{
    for (int setting = RB_OBJECTIVE; setting <= RB_DECISIONS; setting++) {
        const char *at = s->file->settings[setting], *item = rb_next_listed(s->file->pool, &at);
        const rb_syntax *node = item ? rb_syntax_of(s->cells, formula_of_item(s, item)) : NULL;
        if (node && node->kind == RB_REFERENCE_NODE && node->reference.sheets[0] >= 0 &&
            may_be_meant(s->file, node->reference.sheets[0]))
            return node->reference.sheets[0];
    }
    return -1;
}

static int choose_sheet(const rb_spreadsheet *s)
{
    const rb_file *file = s->file;
    const rb_indices modelled = rb_sheets_with_models(file);
    const int named = sheet_in_settings(s);
    rb_indices rivals = modelled;
    for (int k = 0; !modelled.count && k < file->workbook->count; k++)
        if (may_be_meant(file, k) && (s->cells->sheets[k].rows || file->settings[RB_SHEET]))
            rb_add_index(file->pool, &rivals, k);
    if (rivals.count == 1 || named >= 0)
        return rivals.count == 1 ? rivals.index[0] : named;
    rb_some_words names = {file->pool, "\""};
    for (int k = 0; k < (rivals.count ? rivals.count : file->workbook->count); k++)
        rb_add_word(&names, file->workbook->sheets[rivals.count ? rivals.index[k] : k].name);
    if (!rivals.count && file->settings[RB_SHEET])
        rb_setting_fail(file, RB_SHEET, "the workbook has no sheet \"%.80s\"; it has %s",
                        file->settings[RB_SHEET], rb_list_words(&names));
    rb_setting_fail(file, RB_SHEET,
                    modelled.count ? "the sheets %s each hold a model; name the one to use"
                                   : "name the sheet that holds the model, out of %s",
                    rb_list_words(&names));
}

static rb_formula *stored(const rb_spreadsheet *s, const char *name, int number)
{
    return rb_find_definition(s->cells, scope_of_model(s->cells, s->sheet),
                              number ? rb_format(s->file->pool, "solver_%s%d", name, number)
                                     : rb_format(s->file->pool, "solver_%s", name));
}

static double stored_number(const rb_spreadsheet *s, const char *name, int number, double absent)
{
    rb_formula *formula = stored(s, name, number);
    if (!formula)
        return absent;
    const rb_operand operand = rb_calculate_formula(s->plain, formula, s->sheet, "Solver's settings");
    const rb_value value = rb_as_number(rb_calculate_item(s->plain, &operand, 0));
    if (value.kind != RB_NUMBER_VALUE)
        rb_fail(s->file->pool, RB_INVALID, s->file->place,
                "Solver's setting solver_%s is \"%.80s\", and must be a number", name, formula->text);
    return value.number;
}

void rb_add_areas(rb_pool *pool, rb_areas *list, rb_areas more)
{
    for (int k = 0; k < more.count; k++) {
        RB_RESERVE(pool, list->items, list->count);
        list->items[list->count++] = more.items[k];
    }
}

const char *rb_name_areas(const rb_spreadsheet *s, rb_areas areas)
{
    rb_text text = {s->file->pool};
    rb_put(&text, "");
    for (int k = 0; k < areas.count; k++)
        rb_print(&text, "%s%s", k ? "," : "", rb_name_area(text.pool, s->cells, areas.items[k], s->sheet));
    return text.data;
}

/* None, unless it is cells. */
static rb_areas areas_of(rb_pool *pool, rb_operand operand)
{
    rb_areas areas = {0};
    for (int k = 0; k < (operand.shape == RB_UNION ? operand.area.columns : operand.shape == RB_AREA); k++)
        rb_add_areas(pool, &areas,
                     (rb_areas){1, operand.shape == RB_UNION ? &operand.parts[k].area : &operand.area});
    return areas;
}

static rb_areas require_areas(rb_spreadsheet *s, rb_formula *formula, rb_file_setting setting,
                              const char *title)
{
    const rb_operand operand = rb_calculate_formula(s->plain, formula, s->sheet, title);
    const rb_areas areas = areas_of(s->file->pool, operand);
    if (!areas.count && rb_has_failed(&operand) && operand.value.kind == RB_REFUSED_VALUE)
        rb_setting_fail(s->file, setting, "%s", operand.value.text);
    if (!areas.count)
        rb_setting_fail(s->file, setting, "%s: this must be cells, such as B2 or B2:D2%s", title,
                        strstr(formula->text, "#REF") ? ", and they have been deleted" : "");
    return areas;
}

rb_areas rb_areas_named(rb_spreadsheet *s, rb_file_setting setting, const char *item)
{
    return require_areas(
        s, formula_of_item(s, item), setting,
        rb_format(s->file->pool, "\"%.80s\" in \"%s\"", item, rb_file_settings[setting].name));
}

static rb_areas read_areas(rb_spreadsheet *s, rb_file_setting setting, const char *stored_name,
                           const char *what)
{
    rb_areas areas = {0};
    rb_formula *formula = s->file->settings[setting] ? NULL : stored(s, stored_name, 0);
    if (formula && *formula->text)
        return require_areas(s, formula, setting,
                             rb_format(s->file->pool, "Solver's %s, %.80s", what, formula->text));
    for (const char *at = s->file->settings[setting], *item; (item = rb_next_listed(s->file->pool, &at));)
        rb_add_areas(s->file->pool, &areas, rb_areas_named(s, setting, item));
    return areas;
}

static void add_constraint(rb_spreadsheet *s, rb_constraint added)
{
    rb_pool *pool = s->file->pool;
    for (int k = 0; k < (added.relation <= RB_DOWN_TO ? 2 : 1); k++) {
        added.cells[k] =
            added.relation > RB_DOWN_TO
                ? require_areas(s, added.sides[k], RB_SUBJECT_TO, added.title)
                : areas_of(pool, rb_calculate_formula(s->plain, added.sides[k], s->sheet, added.title));
        added.texts[k] = added.cells[k].count ? rb_format(pool, added.cells[k].count > 1 ? "(%s)" : "%s",
                                                          rb_name_areas(s, added.cells[k]))
                                              : added.sides[k]->text;
    }
    RB_RESERVE(pool, s->constraints, s->constraint_count);
    s->constraints[s->constraint_count++] = added;
}

/* Solver leaves the names of deleted constraints behind, beyond `solver_num`. */
static void read_stored_constraints(rb_spreadsheet *s)
{
    const double count = stored_number(s, "num", 0, INFINITY);
    for (int k = 1; k <= count && (isfinite(count) || stored(s, "lhs", k)); k++) {
        const double relation = stored_number(s, "rel", k, RB_UP_TO);
        rb_constraint each = {{stored(s, "lhs", k), stored(s, "rhs", k)},
                              relation >= RB_UP_TO && relation <= RB_ALL_DIFFERENT ? (rb_relation)relation
                                                                                   : 0,
                              rb_format(s->file->pool, "Solver's constraint %d", k)};
        if (!each.sides[0] || !each.relation || (each.relation <= RB_DOWN_TO && !each.sides[1]))
            rb_setting_fail(
                s->file, RB_SUBJECT_TO,
                "%s is not stored in full; enter it again in Solver, or state all in \"subject_to\"",
                each.title);
        add_constraint(s, each);
    }
}

static void read_stated_constraint(rb_spreadsheet *s, const char *item)
{
    static const struct {
        const char *sign;
        rb_relation relation;
    } signs[] = {{"<=", RB_UP_TO},   {"=<", RB_UP_TO},       {"\u2264", RB_UP_TO}, {">=", RB_DOWN_TO},
                 {"=>", RB_DOWN_TO}, {"\u2265", RB_DOWN_TO}, {"==", RB_EQUAL_TO},  {"=", RB_EQUAL_TO}};
    static const rb_relation kinds[] = {RB_WHOLE, RB_WHOLE, RB_YES_OR_NO, RB_YES_OR_NO, RB_ANY_SIGN};
    rb_pool *pool = s->file->pool;
    const char *at = rb_find_unenclosed(item, "<>=\xe2");
    int k = 0;
    while (k < RB_COUNT(signs) && strncmp(at, signs[k].sign, strlen(signs[k].sign)) != 0)
        k++;
    const char *right =
        k < RB_COUNT(signs) ? rb_trimmed(pool, at + strlen(signs[k].sign), strchr(at, '\0')) : "";
    if (!*right || at == item || *rb_find_unenclosed(right, "<>="))
        rb_setting_fail(
            s->file, RB_SUBJECT_TO,
            "\"%.80s\" is no constraint; write two sides with <=, = or >= between them, or cells =integer, "
            "=binary or =free",
            item);
    const int kind =
        signs[k].relation == RB_EQUAL_TO ? rb_match(rb_word_of(right), "integer|int|binary|bin|free") : -1;
    add_constraint(
        s, (rb_constraint){{formula_of_item(s, rb_trimmed(pool, item, at)), formula_of_item(s, right)},
                           kind >= 0 ? kinds[kind] : signs[k].relation,
                           rb_format(pool, "the constraint \"%.80s\"", item)});
}

static void read_goal(rb_spreadsheet *s)
{
    rb_file *file = s->file;
    const char *sense = file->settings[RB_SENSE];
    const double kind = stored_number(s, "typ", 0, NAN);
    s->objective = read_areas(s, RB_OBJECTIVE, "opt", "objective");
    if (s->objective.count > 1 || (s->objective.count && rb_size_of(s->objective.items[0]) > 1))
        rb_setting_fail(file, RB_OBJECTIVE, "the objective must be one cell, and is %.80s",
                        rb_name_areas(s, s->objective));
    s->maximize = sense ? !strcmp(sense, "maximize") : kind == 1;
    s->has_target = !sense && kind == 3 && s->objective.count;
    s->target = s->has_target ? stored_number(s, "val", 0, 0) : 0;
    if (sense || !s->objective.count || !(isnan(kind) || file->settings[RB_OBJECTIVE]))
        return;
    const char *title = rb_title_of_area(s, s->objective.items[0]);
    if (!s->maximize && !s->has_target && rb_speaks_of_gains(file->pool, title))
        rb_offer_setting(file, rb_file_warn(file, "guessed_sense", "%s is made as small as can be", title),
                         RB_SENSE, "maximize", "make it as large");
}

void rb_read_statement(rb_spreadsheet *s)
{
    rb_file *file = s->file;
    s->plain = rb_new_calculator(file->pool, s->cells, file->place);
    s->sheet = choose_sheet(s);
    s->is_nonnegative = stored_number(s, "neg", 0, 1) == 1;
    s->decisions = read_areas(s, RB_DECISIONS, "adj", "cells to change");
    /* The larger editions of Solver go on in further names. */
    for (int k = 1; !file->settings[RB_DECISIONS] && stored(s, "adj", k); k++)
        rb_add_areas(file->pool, &s->decisions,
                     read_areas(s, RB_DECISIONS, rb_format(file->pool, "adj%d", k), "cells to change"));
    read_goal(s);
    if (!file->settings[RB_SUBJECT_TO])
        read_stored_constraints(s);
    for (const char *at = file->settings[RB_SUBJECT_TO], *item; (item = rb_next_listed(file->pool, &at));)
        read_stated_constraint(s, item);
    if (!s->decisions.count)
        rb_setting_fail(
            file, RB_DECISIONS,
            "the sheet \"%.60s\" has no model of Solver's; say which cells to \"decide\", which is the "
            "\"objective\", and what they are \"subject_to\"",
            file->workbook->sheets[s->sheet].name);
    if (!s->objective.count && !stored(s, "adj", 0) && !file->settings[RB_OBJECTIVE])
        rb_setting_fail(
            file, RB_OBJECTIVE,
            "\"objective\" is missing: name the cell to optimize, or give \"\" for any plan that fits");
    for (int k = 0; k < s->constraint_count && !file->settings[RB_SUBJECT_TO]; k++)
        if (s->constraints[k].relation > RB_DOWN_TO && stored_number(s, "rlx", 0, 2) == 1) {
            rb_file_warn(file, "solvers_differ",
                         "Solver is set to ignore the model's integer constraints; they are kept here");
            break;
        }
}
