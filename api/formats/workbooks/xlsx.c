/* Office Open XML: a list of sheets, their shared strings and styles, and a part for each. */
#include "formats/workbooks/workbook.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_CELL = 1 << 17, DAYS_FROM_1900_TO_1904 = 1462 };

typedef struct {
    rb_book *book;
    rb_pool *pool;
    rb_part_relations relations; /* of the list of sheets */
    bool counts_from_1904, asks_to_calculate;
    rb_number_format *styles;
    int style_count;
    rb_text shared; /* the strings, each with its NUL */
    size_t *shared_at, shared_count;

    rb_sheet_draft *draft;
    rb_range cell;
    char type; /* the first letter of the cell's; 'S' for a shared string */
    long style;
    bool is_formula, has_value, is_listening, in_phonetics, has_tables;
    long formulas, zeros;
    rb_text value;

    /* What only formulas need. */
    int *worksheets, listed,
        worksheet_count; /* for each sheet that is listed, its number as a worksheet; or -1 */
    const char *defined; /* the name that is being defined */
    long scope;
    bool in_formula, is_data_table;
    rb_text formula;
    rb_range array;
    char shared_id[16];
    rb_names shared_ids;
    rb_formula **shared_formulas;
} reader;

static void hear_text(void *context, const char *text, size_t length)
{
    reader *r = context;
    if (r->in_formula && r->formula.length < LONGEST_CELL)
        rb_append(&r->formula, text, length);
    else if (r->is_listening && r->value.length < LONGEST_CELL)
        rb_append(&r->value, text, length);
}

/* _x000D_ is a character that XML cannot hold, and _x005F_ an underscore. Only ASCII is ever written so. */
static const char *unescaped(rb_text *text)
{
    rb_put(text, "");
    char *out = strstr(text->data, "_x00");
    for (const char *in = out; in && *in; in++) {
        const bool is_code = !strncmp(in, "_x00", 4) && in[4] >= '0' && in[4] < '8' &&
                             isxdigit((unsigned char)in[5]) && in[6] == '_';
        const long code = is_code ? strtol(in + 4, NULL, 16) : *in;
        *out++ = (char)(code ? code : ' ');
        in += is_code ? 6 : 0;
    }
    if (out)
        *out = '\0';
    return text->data;
}

/* A string's text may come in runs, and with a guide to its reading, which is no part of it. */
static void start_in_string(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    (void)attributes;
    r->in_phonetics |= !strcmp(name, "rPh");
    r->is_listening = !r->in_phonetics && (!strcmp(name, "t") || !strcmp(name, "v"));
    r->has_value |= r->is_listening;
}

static void end_in_string(reader *r, const char *name)
{
    r->is_listening = false;
    r->in_phonetics &= strcmp(name, "rPh") != 0;
}

static void end_in_shared(void *context, const char *name)
{
    reader *r = context;
    end_in_string(r, name);
    if (strcmp(name, "si") != 0)
        return;
    RB_RESERVE(r->pool, r->shared_at, r->shared_count);
    r->shared_at[r->shared_count++] = r->shared.length;
    const char *text = unescaped(&r->value);
    rb_append(&r->shared, text, strlen(text) + 1);
    r->value.length = 0;
}

static void start_cell(reader *r, const char **attributes)
{
    const char *address = rb_attribute(attributes, "r"), *type = rb_attribute(attributes, "t");
    r->cell.column++;
    if (address)
        rb_read_address(address, &r->cell.row, &r->cell.column);
    r->type = (char)(!type ? 'n' : !strcmp(type, "s") ? 'S' : *type);
    r->style = rb_whole_attribute(attributes, "s", 0);
    r->is_formula = r->has_value = false;
    r->value.length = 0;
}

static bool is_true(const char **attributes, const char *name)
{
    return rb_is_attribute(attributes, name, "1|true");
}

static bool keeps_cells(const reader *r)
{
    return r->book->keeping == RB_ALWAYS_KEPT;
}

/* A range may be one cell. */
static void start_formula(reader *r, const char **attributes)
{
    r->is_formula = true;
    if (!keeps_cells(r))
        return;
    const char *id = rb_attribute(attributes, "si");
    r->in_formula = true;
    r->formula.length = 0;
    r->is_data_table = rb_is_attribute(attributes, "t", "dataTable");
    snprintf(r->shared_id, sizeof r->shared_id, "%s",
             id && rb_is_attribute(attributes, "t", "shared") ? id : "");
    if (!r->is_data_table && !rb_is_attribute(attributes, "t", "array"))
        r->array.rows = 0;
    else if (!rb_parse_range(rb_attribute(attributes, "ref"), &r->array))
        r->array = r->cell;
}

/* Of cells that share a formula, only the first has its text. A what-if table has none. */
static rb_formula *formula_of_cell(reader *r)
{
    rb_cells *cells = r->book->cells;
    const int known = r->shared_ids.count,
              id = *r->shared_id ? rb_add_name(&r->shared_ids, r->shared_id, strlen(r->shared_id)) : -1;
    if (id >= 0 && id < known && !r->formula.length)
        return r->shared_formulas[id];
    const char *text = r->is_data_table ? "{TABLE}" : unescaped(&r->formula);
    rb_formula *formula =
        rb_new_formula(cells, text, r->formula.length || r->is_data_table ? strlen(text) : 0,
                       (rb_place){(int)r->cell.row, (short)r->cell.column});
    formula->is_relative = id >= 0;
    if (id >= 0)
        RB_RESERVE(r->pool, r->shared_formulas, id)[id] = formula;
    if (r->array.rows)
        rb_keep_array(r->draft, r->array, formula);
    return formula;
}

static void start_row(reader *r, const char **attributes)
{
    r->cell = (rb_range){rb_whole_attribute(attributes, "r", r->cell.row + 2) - 1, -1, 1, 1};
    if (is_true(attributes, "hidden"))
        rb_mark_range(r->draft, RB_HIDDEN_ROWS, r->cell);
}

static void hide_columns(const reader *r, const char **attributes)
{
    const long first = rb_whole_attribute(attributes, "min", 1),
               last = rb_whole_attribute(attributes, "max", 1);
    rb_mark_range(r->draft, RB_HIDDEN_COLUMNS, (rb_range){0, first - 1, 1, last - first + 1});
}

static void start_in_sheet(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    rb_range range;
    if (!strcmp(name, "c"))
        start_cell(r, attributes);
    else if (!strcmp(name, "row"))
        start_row(r, attributes);
    else if (!strcmp(name, "col") && is_true(attributes, "hidden"))
        hide_columns(r, attributes);
    else if (!strcmp(name, "tablePart"))
        r->has_tables = true;
    else if (!strcmp(name, "f"))
        start_formula(r, attributes);
    else if (!strcmp(name, "mergeCell") && rb_parse_range(rb_attribute(attributes, "ref"), &range))
        rb_merge_cells(r->draft, range);
    else
        start_in_string(r, name, attributes);
}

static rb_value value_of_cell(reader *r)
{
    const char *text = unescaped(&r->value);
    const unsigned long number = r->type == 'S' ? strtoul(text, NULL, 10) : 0;
    double value = 0;
    if (!*text)
        return r->type == 's' && r->has_value ? rb_text_value("") : (rb_value){RB_NO_VALUE};
    if (r->type == 'S' && number >= r->shared_count)
        rb_fail(r->pool, RB_MALFORMED, "",
                "the workbook is damaged: a cell has a shared string that is not there");
    if (r->type == 'n' && !*rb_parse_decimal(text, &value) && isfinite(value))
        return rb_number_value(value);
    return r->type == 'S'   ? rb_text_value(r->shared.data + r->shared_at[number])
           : r->type == 'b' ? rb_truth_value(*text != '0')
           : r->type == 'e' ? rb_error_value(text)
                            : rb_text_value(text);
}

static void end_cell(reader *r)
{
    const rb_value value = value_of_cell(r);
    const rb_number_format format =
        r->style >= 0 && r->style < r->style_count ? r->styles[r->style] : (rb_number_format){0};
    r->formulas += r->is_formula;
    r->zeros += r->is_formula && value.kind == RB_NUMBER_VALUE && value.number == 0;
    if (keeps_cells(r))
        rb_keep_cells(
            r->draft, r->cell,
            (rb_book_cell){.stored = value, r->is_formula ? formula_of_cell(r) : NULL, format.kind});
    if (value.kind == RB_NUMBER_VALUE)
        rb_put_number_cells(
            r->draft, r->cell,
            value.number + (format.kind == RB_DATE && r->counts_from_1904) * DAYS_FROM_1900_TO_1904, format);
    else if (value.kind == RB_TRUTH_VALUE)
        rb_put_cells(r->draft, r->cell, 0, value.number ? "TRUE" : "FALSE");
    else if (value.kind != RB_NO_VALUE)
        rb_put_cells(r->draft, r->cell, value.kind == RB_ERROR_VALUE ? RB_FAULT_MARK : 0, value.text);
    else if (r->is_formula)
        rb_put_cells(r->draft, r->cell, RB_FAULT_MARK, RB_UNCALCULATED);
}

static void end_in_sheet(void *context, const char *name)
{
    reader *r = context;
    r->in_formula = false;
    end_in_string(r, name);
    if (!strcmp(name, "c"))
        end_cell(r);
}

static const char *member_of_sheet(const reader *r, const char *name, const char **attributes)
{
    const char *id = rb_attribute(attributes, "id");
    return !strcmp(name, "sheet") && id ? rb_related(&r->relations, "worksheet", id) : "";
}

static void start_in_settings(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    rb_cells *cells = r->book->cells;
    r->counts_from_1904 |= is_true(attributes, "date1904");
    r->asks_to_calculate |= is_true(attributes, "fullCalcOnLoad");
    cells->may_be_stale |= r->asks_to_calculate || rb_is_attribute(attributes, "calcMode", "manual");
    cells->sums_truths |= rb_is_attribute(attributes, "appName", "Calc");
    if (!strcmp(name, "sheet")) {
        RB_RESERVE(r->pool, r->worksheets, r->listed);
        r->worksheets[r->listed++] = *member_of_sheet(r, name, attributes) ? r->worksheet_count++ : -1;
    } else if (!strcmp(name, "definedName") && rb_attribute(attributes, "name")) {
        r->defined = rb_format(r->pool, "%.300s", rb_attribute(attributes, "name"));
        r->scope = rb_whole_attribute(attributes, "localSheetId", RB_EVERY_SHEET);
        r->in_formula = r->book->keeping != RB_NEVER_KEPT;
        r->formula.length = 0;
    }
}

/* A name's relative references are those that it has in A1. */
static void end_in_settings(void *context, const char *name)
{
    reader *r = context;
    (void)name;
    if (r->in_formula &&
        (r->scope == RB_EVERY_SHEET || (r->scope < r->listed && r->worksheets[r->scope] >= 0))) {
        const char *text = unescaped(&r->formula);
        rb_formula *definition = rb_new_formula(r->book->cells, text, strlen(text), (rb_place){0});
        definition->is_relative = true;
        rb_keep_name(r->book, r->scope == RB_EVERY_SHEET ? RB_EVERY_SHEET : r->worksheets[r->scope],
                     r->defined, definition);
    }
    r->in_formula = false;
}

static void keep_table(const reader *r, rb_range range, const char **attributes)
{
    rb_cells *cells = r->book->cells;
    const char *name = rb_attribute(attributes, "displayName");
    if (!name || range.row + range.rows > RB_GRID_ROWS || range.column + range.columns > RB_GRID_COLUMNS)
        return;
    RB_RESERVE(cells->pool, cells->tables, cells->table_count);
    cells->tables[cells->table_count++] = (rb_book_table){
        rb_format(cells->pool, "%.300s", name),
        {r->book->sheets->count - 1, (int)range.row, (int)range.column, (int)range.rows, (int)range.columns},
        rb_whole_attribute(attributes, "headerRowCount", 1) > 0,
        rb_whole_attribute(attributes, "totalsRowCount", 0) > 0};
}

static void start_in_table(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    rb_cells *cells = r->book->cells;
    rb_book_table *last = cells->table_count ? &cells->tables[cells->table_count - 1] : NULL;
    rb_range range;
    if (!strcmp(name, "table") && rb_parse_range(rb_attribute(attributes, "ref"), &range)) {
        rb_mark_range(r->draft, RB_DECLARED_TABLES, range);
        keep_table(r, range, attributes);
    } else if (!strcmp(name, "tableColumn") && rb_attribute(attributes, "name") && last &&
               last->column_count < last->area.columns) {
        r->value.length = 0;
        rb_put(&r->value, rb_attribute(attributes, "name"));
        RB_RESERVE(cells->pool, last->columns, last->column_count);
        last->columns[last->column_count++] = rb_format(cells->pool, "%.1000s", unescaped(&r->value));
    }
}

static void read_tables(reader *r, const char *sheet)
{
    const int most_tables = keeps_cells(r) ? 200 : 20;
    const rb_part_relations parts = rb_read_relations(r->book, rb_pool_open(r->pool), sheet);
    for (int k = 0, count = 0; k < parts.count && count < most_tables; k++)
        if (!strcmp(parts.items[k].kind, "table") && ++count)
            rb_read_xml(r->book, parts.items[k].member, (rb_xml_reader){r, start_in_table});
    rb_pool_close(parts.pool);
}

static void start_in_list(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    const char *member = member_of_sheet(r, name, attributes), *state = rb_attribute(attributes, "state");
    if (!*member)
        return;
    r->draft =
        rb_start_sheet(r->book, rb_attribute(attributes, "name"), state && strcmp(state, "visible") != 0);
    r->book->cells->sheets[r->book->sheets->count - 1].member = rb_format(r->book->pool, "%s", member);
    if (!r->draft)
        return;
    r->shared_ids = (rb_names){r->pool};
    r->cell = (rb_range){-1, -1, 1, 1};
    r->formulas = r->zeros = 0;
    r->has_tables = false;
    if (!rb_read_xml(r->book, member, (rb_xml_reader){r, start_in_sheet, end_in_sheet, hear_text}))
        rb_fail(r->pool, RB_MALFORMED, "", "the workbook is damaged: it lacks %.80s", member);
    if (r->has_tables)
        read_tables(r, member);
    rb_finish_sheet(r->draft)->seems_uncalculated =
        r->asks_to_calculate && r->formulas && r->zeros == r->formulas;
}

static void start_in_types(void *cells, const char *name, const char **attributes)
{
    const char *type = rb_attribute(attributes, "ContentType");
    (void)name;
    ((rb_cells *)cells)->allows_macros |= type && strstr(type, "macroEnabled.main");
}

static void note_parts(const reader *r, const char *list)
{
    rb_cells *cells = r->book->cells;
    cells->list_member = rb_format(cells->pool, "%s", list);
    cells->links_member = rb_format(cells->pool, "%s", r->relations.member);
    cells->styles_member = rb_format(cells->pool, "%s", rb_related(&r->relations, "styles", NULL));
    cells->has_macros = *rb_related(&r->relations, "vbaProject", NULL);
    for (int k = 0; k < r->relations.count && !cells->sheet_relation; k++)
        if (!strcmp(r->relations.items[k].kind, "worksheet"))
            cells->sheet_relation = rb_format(cells->pool, "%s", r->relations.items[k].type);
}

void rb_read_xlsx(rb_book *book)
{
    rb_pool *pool = rb_pool_open(book->pool);
    reader r = {book, pool, .shared = {.pool = pool}, .value = {.pool = pool}, .formula = {.pool = pool}};
    const rb_part_relations package = rb_read_relations(book, pool, "");
    const char *list = rb_related(&package, "officeDocument", NULL);
    if (strstr(list, ".bin"))
        rb_fail(pool, RB_MALFORMED, "", "this is a binary workbook (xlsb); save it as xlsx, ods or CSV");
    r.relations = rb_read_relations(book, pool, list);
    r.styles = rb_read_styles(book, rb_related(&r.relations, "styles", NULL), &r.style_count);
    rb_read_xml(book, rb_related(&r.relations, "sharedStrings", NULL),
                (rb_xml_reader){&r, start_in_string, end_in_shared, hear_text});
    note_parts(&r, list);
    rb_read_xml(book, list, (rb_xml_reader){&r, start_in_settings, end_in_settings, hear_text});
    rb_read_xml(book, list, (rb_xml_reader){&r, start_in_list});
    if (keeps_cells(&r))
        rb_read_xml(book, "[Content_Types].xml", (rb_xml_reader){book->cells, start_in_types});
    rb_pool_close(pool);
}
