/* Office Open XML: a list of sheets, their shared strings and styles, and a part for each. Only parts of the
 * archive are ever opened; a link to anything else is ignored. */
#include "formats/workbooks/workbook.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_CELL = 1 << 17, MOST_RELATIONS = 10000, DAYS_FROM_1900_TO_1904 = 1462 };

typedef struct {
    const char *id, *kind, *member;
} relation;

typedef struct {
    rb_book *book;
    rb_pool *pool;
    const char *folder; /* of the part whose relations these are */
    relation *relations;
    int relation_count;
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
} reader;

/* A target is from the archive's root, or else from the folder, and may climb out of it. */
static const char *member_named(const reader *r, const char *target)
{
    size_t kept = *target == '/' ? 0 : strlen(r->folder);
    for (target += *target == '/'; !strncmp(target, "../", 3) || !strncmp(target, "./", 2);
         target += strcspn(target, "/") + 1)
        for (kept -= kept && target[1] == '.'; kept && r->folder[kept - 1] != '/';)
            kept--;
    return rb_format(r->pool, "%.*s%.300s", (int)kept, r->folder, target);
}

static void start_relation(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    const char *id = rb_attribute(attributes, "Id"), *type = rb_attribute(attributes, "Type"),
               *target = rb_attribute(attributes, "Target"), *mode = rb_attribute(attributes, "TargetMode");
    if (strcmp(name, "Relationship") != 0 || !id || !type || !strchr(type, '/') || !target ||
        (mode && !strcmp(mode, "External")) || r->relation_count == MOST_RELATIONS)
        return;
    RB_RESERVE(r->pool, r->relations, r->relation_count);
    r->relations[r->relation_count++] =
        (relation){rb_format(r->pool, "%.80s", id), rb_format(r->pool, "%.80s", strrchr(type, '/') + 1),
                   member_named(r, target)};
}

/* Of a part, or of the package if that is "". */
static void read_relations(reader *r, const char *part)
{
    const char *base = strrchr(part, '/') ? strrchr(part, '/') + 1 : part;
    r->folder = rb_format(r->pool, "%.*s", (int)(base - part), part);
    r->relation_count = 0;
    rb_read_xml(r->book, rb_format(r->pool, "%s_rels/%s.rels", r->folder, base),
                (rb_xml_reader){r, start_relation});
}

/* With any id if that is NULL; "" if there is none. */
static const char *related(const reader *r, const char *kind, const char *id)
{
    for (int k = 0; k < r->relation_count; k++)
        if (!strcmp(r->relations[k].kind, kind) && (!id || !strcmp(r->relations[k].id, id)))
            return r->relations[k].member;
    return "";
}

static void hear_text(void *context, const char *text, size_t length)
{
    reader *r = context;
    if (r->is_listening && r->value.length < LONGEST_CELL)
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
    const char *value = rb_attribute(attributes, name);
    return value && (*value == '1' || *value == 't');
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
        r->is_formula = true;
    else if (!strcmp(name, "mergeCell") && rb_parse_range(rb_attribute(attributes, "ref"), &range))
        rb_merge_cells(r->draft, range);
    else
        start_in_string(r, name, attributes);
}

static void put_number(reader *r, const char *text)
{
    double value = 0;
    if (*rb_parse_decimal(text, &value) || !isfinite(value)) {
        rb_put_cells(r->draft, r->cell, 0, text);
        return;
    }
    const rb_number_format format =
        r->style >= 0 && r->style < r->style_count ? r->styles[r->style] : (rb_number_format){0};
    r->zeros += r->is_formula && value == 0;
    rb_put_number_cells(r->draft, r->cell,
                        value + (format.kind == RB_DATE && r->counts_from_1904) * DAYS_FROM_1900_TO_1904,
                        format);
}

static void end_cell(reader *r)
{
    const char *text = unescaped(&r->value);
    const unsigned long number = r->type == 'S' ? strtoul(text, NULL, 10) : 0;
    r->formulas += r->is_formula;
    if (r->is_formula && !*text && (r->type != 's' || !r->has_value))
        rb_put_cells(r->draft, r->cell, RB_FAULT_MARK, RB_UNCALCULATED);
    else if (!*text)
        return;
    else if (r->type == 'S' && number >= r->shared_count)
        rb_fail(r->pool, RB_MALFORMED, "",
                "the workbook is damaged: a cell has a shared string that is not there");
    else if (r->type == 'S')
        rb_put_cells(r->draft, r->cell, 0, r->shared.data + r->shared_at[number]);
    else if (r->type == 'n')
        put_number(r, text);
    else if (r->type == 'b')
        rb_put_cells(r->draft, r->cell, 0, *text == '0' ? "FALSE" : "TRUE");
    else
        rb_put_cells(r->draft, r->cell, r->type == 'e' ? RB_FAULT_MARK : 0, text);
}

static void end_in_sheet(void *context, const char *name)
{
    end_in_string(context, name);
    if (!strcmp(name, "c"))
        end_cell(context);
}

static void start_in_settings(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    (void)name;
    r->counts_from_1904 |= is_true(attributes, "date1904");
    r->asks_to_calculate |= is_true(attributes, "fullCalcOnLoad");
}

static void start_in_table(void *draft, const char *name, const char **attributes)
{
    rb_range range;
    if (!strcmp(name, "table") && rb_parse_range(rb_attribute(attributes, "ref"), &range))
        rb_mark_range(draft, RB_DECLARED_TABLES, range);
}

static void read_tables(const reader *r, const char *sheet)
{
    enum { MOST_TABLES = 20 };
    reader parts = {r->book, rb_pool_open(r->pool)};
    read_relations(&parts, sheet);
    for (int k = 0, count = 0; k < parts.relation_count && count < MOST_TABLES; k++)
        if (!strcmp(parts.relations[k].kind, "table") && ++count)
            rb_read_xml(r->book, parts.relations[k].member, (rb_xml_reader){r->draft, start_in_table});
    rb_pool_close(parts.pool);
}

static void start_in_list(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    const char *id = rb_attribute(attributes, "id"), *state = rb_attribute(attributes, "state");
    const char *member = !strcmp(name, "sheet") && id ? related(r, "worksheet", id) : "";
    if (!*member)
        return;
    r->draft =
        rb_start_sheet(r->book, rb_attribute(attributes, "name"), state && strcmp(state, "visible") != 0);
    if (!r->draft)
        return;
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

void rb_read_xlsx(rb_book *book)
{
    rb_pool *pool = rb_pool_open(book->pool);
    reader r = {book, pool, .shared = {.pool = pool}, .value = {.pool = pool}};
    read_relations(&r, "");
    const char *list = related(&r, "officeDocument", NULL);
    if (strstr(list, ".bin"))
        rb_fail(pool, RB_MALFORMED, "", "this is a binary workbook (xlsb); save it as xlsx, ods or CSV");
    read_relations(&r, list);
    r.styles = rb_read_styles(book, related(&r, "styles", NULL), &r.style_count);
    rb_read_xml(book, related(&r, "sharedStrings", NULL),
                (rb_xml_reader){&r, start_in_string, end_in_shared, hear_text});
    rb_read_xml(book, list, (rb_xml_reader){&r, start_in_settings});
    rb_read_xml(book, list, (rb_xml_reader){&r, start_in_list});
    rb_pool_close(pool);
}
