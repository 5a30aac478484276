/* Changes the cells of an ods file, and adds a sheet to it. One element may stand for many equal rows or
 * cells, and is split where one of them changes. */
#include "formats/workbooks/rewrite.h"
#include "formats/workbooks/xlsx_writer.h"

#include <string.h>

#define SPACE(name) "urn:oasis:names:tc:opendocument:xmlns:" name ":1.0"

typedef struct {
    rb_span tag;
    size_t end;
    long repeats;
    const char *type; /* of a number: "percentage" or "currency"; else NULL */
    rb_text notes;    /* its children, but for the text that it shows */
} element;

typedef struct {
    rb_package *package;
    rb_pool *pool;
    int sheet, table_depth, row_depth; /* the depths are 0 outside a sheet and a row */
    int spreadsheet_depth, tables;     /* the latter are open within a sheet, as in its drawings */
    long row;
    element own_row, *cells;
    int count;
    size_t child, rows_end, sheets_end;
} rewriter;

static const rb_change *next_before(const rewriter *r, long row)
{
    const rb_change *next = r->package->next;
    return next < r->package->end && next->at.sheet == r->sheet && next->at.row < row ? next : NULL;
}

static void put_end_tag(rb_text *out, const char *tag)
{
    rb_print(out, "</%.*s>", (int)strcspn(tag + 1, " \t\r\n/>"), tag + 1);
}

/* The element as it was, so many times. */
static void put_repeated(rb_text *out, const char *data, element each, const char *attribute, long count)
{
    if (count <= 0)
        return;
    rb_put_tag_without(out, data + each.tag.start, attribute);
    rb_print(out, " table:%s=\"%ld\"%s>", attribute, count, each.end == each.tag.end ? "/" : "");
    rb_append(out, data + each.tag.end, each.end - each.tag.end);
}

/* A formula that ends in an error is left to be calculated. */
static void put_changed(rb_text *out, const char *tag, const element *cell, const rb_change *change)
{
#define OF_VALUE "number-columns-repeated|value-type|value|date-value|time-value|boolean-value|string-value"
    const rb_value value = change->value;
    rb_put_tag_without(out, tag, change->keeps_formula ? OF_VALUE : OF_VALUE "|formula");
    rb_put(out, change->is_bold ? " table:style-name=\"robustBold\"" : "");
    rb_text shown = {out->pool};
    if (value.kind == RB_NUMBER_VALUE) {
        rb_put_number(&shown, value.number);
        rb_print(out, " office:value-type=\"%s\" office:value=\"%s\"", cell->type ? cell->type : "float",
                 shown.data);
    } else if (value.kind == RB_TRUTH_VALUE) {
        rb_put(&shown, value.number ? "TRUE" : "FALSE");
        rb_print(out, " office:value-type=\"boolean\" office:boolean-value=\"%s\"",
                 value.number ? "true" : "false");
    } else if (value.kind == RB_TEXT_VALUE) {
        rb_put(&shown, "");
        rb_put_xml_text(&shown, value.text, strlen(value.text), false);
        rb_put(out, " office:value-type=\"string\"");
    }
    rb_print(out, shown.data ? ">%s<text:p>%s</text:p>" : ">%s", cell->notes.data ? cell->notes.data : "",
             shown.data);
    put_end_tag(out, tag);
    rb_free(out->pool, shown.data);
}

/* The cells of one row, with its changes. Past those that it had, empty ones are added as needed. */
static void put_cells(rewriter *r, rb_text *out, const char *data, int count, long row)
{
    static const char blank[] = "<table:table-cell/>", repeats[] = "number-columns-repeated";
    long column = 0;
    for (int k = 0; k < count || next_before(r, row + 1); k++) {
        const element cell =
            k < count ? r->cells[k] : (element){{0, strlen(blank)}, strlen(blank), RB_GRID_COLUMNS};
        const char *source = k < count ? data : blank;
        const long end = column + cell.repeats;
        for (const rb_change *change; (change = next_before(r, row + 1)) && change->at.column < end;
             r->package->next++) {
            put_repeated(out, source, cell, repeats, change->at.column - column);
            put_changed(out, source + cell.tag.start, &cell, change);
            column = change->at.column + 1;
        }
        put_repeated(out, source, cell, repeats, k < count ? end - column : 0);
        column = end;
    }
}

/* Up to the last that changes, before `end`. */
static void put_rows(rewriter *r, rb_text *out, const char *data, element row, int cells, long end)
{
    for (const rb_change *change; (change = next_before(r, end)); r->row++) {
        put_repeated(out, data, row, "number-rows-repeated", change->at.row - r->row);
        r->row = change->at.row;
        rb_put_tag_without(out, data + row.tag.start, "number-rows-repeated");
        rb_put(out, ">");
        put_cells(r, out, data, cells, r->row);
        put_end_tag(out, data + row.tag.start);
    }
}

static void put_new_rows(rewriter *r, rb_text *out)
{
    static const char blank[] = "<table:table-row><table:table-cell/></table:table-row>";
    put_rows(r, out, blank, (element){{0, strlen("<table:table-row>")}, strlen(blank)}, 0, RB_GRID_ROWS);
}

/* What we write uses the customary prefixes. */
static void declare_prefixes(rb_patch *patch, const char **attributes)
{
    static const char *const spaces[][2] = {{"xmlns:office", SPACE("office")},
                                            {"xmlns:table", SPACE("table")},
                                            {"xmlns:text", SPACE("text")},
                                            {"xmlns:style", SPACE("style")},
                                            {"xmlns:fo", SPACE("xsl-fo-compatible")}};
    rb_text *out = rb_patch_between(patch, patch->tag.end - 1, patch->tag.end - 1);
    for (int k = 0; k < RB_COUNT(spaces); k++) {
        const char **each = attributes;
        while (*each && strcmp(*each, spaces[k][0]) != 0)
            each += 2;
        if (!*each)
            rb_print(out, " %s=\"%s\"", spaces[k][0], spaces[k][1]);
    }
}

static element element_here(const rewriter *r, const rb_patch *patch, const char **attributes,
                            const char *repeats)
{
    return (element){patch->tag,
                     0,
                     (long)rb_max((double)rb_whole_attribute(attributes, repeats, 1), 0),
                     rb_is_attribute(attributes, "value-type", "percentage") ? "percentage"
                     : rb_is_attribute(attributes, "value-type", "currency") ? "currency"
                                                                             : NULL,
                     {r->pool}};
}

static void start(rb_patch *patch, const char *name, const char **attributes)
{
    rewriter *r = patch->context;
    if (patch->depth == 1) {
        declare_prefixes(patch, attributes);
    } else if (r->row_depth && patch->depth == r->row_depth + 1) {
        RB_RESERVE(r->pool, r->cells, r->count);
        r->cells[r->count++] = element_here(r, patch, attributes, "number-columns-repeated");
    } else if (r->row_depth) {
        r->child = patch->depth == r->row_depth + 2 ? patch->tag.start : r->child;
    } else if (r->table_depth) {
        r->tables += !strcmp(name, "table");
        r->row_depth = !r->tables && !strcmp(name, "table-row") ? patch->depth : 0;
        r->own_row = element_here(r, patch, attributes, "number-rows-repeated");
        r->count = 0;
    } else if (!strcmp(name, "spreadsheet")) {
        r->spreadsheet_depth = patch->depth;
    } else if (r->spreadsheet_depth && !strcmp(name, "table") && rb_attribute(attributes, "name")) {
        r->table_depth = patch->depth;
        r->sheet++;
        r->row = (long)(r->rows_end = 0);
    }
}

static void end_row(rewriter *r, rb_patch *patch)
{
    const long end = r->row + r->own_row.repeats;
    r->own_row.end = r->rows_end = patch->event.end;
    if (next_before(r, end)) {
        rb_text *out = rb_patch_between(patch, r->own_row.tag.start, patch->event.end);
        put_rows(r, out, patch->data, r->own_row, r->count, end);
        put_repeated(out, patch->data, r->own_row, "number-rows-repeated", end - r->row);
    }
    r->row = end;
    r->row_depth = 0;
}

static void end_sheet(rewriter *r, rb_patch *patch)
{
    rb_text rows = {r->pool};
    rb_put(&rows, "");
    put_new_rows(r, &rows);
    if (r->rows_end)
        rb_put(rb_patch_between(patch, r->rows_end, r->rows_end), rows.data);
    else
        rb_patch_append(patch, rows.data);
    r->sheets_end = patch->event.end;
    r->table_depth = 0;
}

static void add_sheet(const rewriter *r, rb_text *out)
{
    rb_package package = {.next = r->package->added_sheet->items};
    package.end = package.next + r->package->added_sheet->count;
    rb_print(out,
             "<table:table table:name=\"%s\"><table:table-column table:style-name=\"robustWide\"/>"
             "<table:table-column table:style-name=\"robustNarrow\" table:number-columns-repeated=\"5\"/>",
             r->package->added_name);
    put_new_rows(&(rewriter){&package, r->pool}, out);
    rb_put(out, "</table:table>");
}

static void end(rb_patch *patch, const char *name)
{
    static const char styles[] =
        "<style:style style:name=\"robustBold\" style:family=\"table-cell\"><style:text-properties "
        "fo:font-weight=\"bold\"/></style:style>"
        "<style:style style:name=\"robustWide\" style:family=\"table-column\"><style:table-column-properties "
        "style:column-width=\"8cm\"/></style:style>"
        "<style:style style:name=\"robustNarrow\" "
        "style:family=\"table-column\"><style:table-column-properties "
        "style:column-width=\"3.4cm\"/></style:style>";
    rewriter *r = patch->context;
    const bool adds = r->package->added_sheet;
    if (patch->depth == r->row_depth)
        end_row(r, patch);
    else if (r->row_depth && patch->depth == r->row_depth + 1)
        r->cells[r->count - 1].end = patch->event.end;
    else if (r->row_depth && patch->depth == r->row_depth + 2 && strcmp(name, "p") != 0)
        rb_append(&r->cells[r->count - 1].notes, patch->data + r->child, patch->event.end - r->child);
    else if (patch->depth == r->table_depth)
        end_sheet(r, patch);
    else if (r->table_depth && !r->row_depth)
        r->tables -= !strcmp(name, "table");
    else if (adds && patch->depth == 2 && !strcmp(name, "automatic-styles") &&
             !strstr(patch->data, "robustBold"))
        rb_patch_append(patch, styles);
    else if (adds && patch->depth == r->spreadsheet_depth)
        add_sheet(r, rb_patch_between(patch, r->sheets_end, r->sheets_end));
}

void rb_rewrite_ods(rb_package *package)
{
    rewriter r = {package, package->book.pool, -1};
    rb_patch_member(package, "content.xml", (rb_patch){.context = &r, start, end});
    if (package->next < package->end)
        rb_fail(r.pool, RB_MALFORMED, "", "the workbook is damaged: a sheet has no place for cells");
}
