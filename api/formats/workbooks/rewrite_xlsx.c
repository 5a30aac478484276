/* Changes the cells of an xlsx file, adds a sheet to it, and has it calculated when it is opened. */
#include "formats/workbooks/rewrite.h"
#include "formats/workbooks/xlsx_writer.h"

#include <string.h>

typedef struct {
    rb_package *package;
    rb_pool *pool;
    const char *prefix, *space; /* of the part's elements, and their namespace */

    int sheet;
    long row, column;
    long row_style, *column_styles; /* that a new cell would show; 0 for none */
    rb_span cell, formula;
    bool in_cells;

    long bold_style, fonts, styles, last_sheet_id;
    bool in_styles;
    size_t settings_at; /* where the settings of the calculation belong */
    const char *added_member;
    int added_number; /* of that member, and of its relation */

    bool lists_types; /* the index is that of the content types, and not of the relations */
    rb_span chain;    /* its entry for the chain of calculation, while that is open */
} rewriter;

/* From the start tag's last attribute on. */
static void put_content(const rewriter *r, rb_text *out, const rb_change *change, const char *formula,
                        size_t length)
{
    const rb_value value = change->value;
    const char *x = r->prefix;
    const bool is_typed_text = value.kind == RB_TEXT_VALUE && !change->keeps_formula;
    rb_put(out, is_typed_text                  ? " t=\"inlineStr\">"
                : value.kind == RB_TEXT_VALUE  ? " t=\"str\">"
                : value.kind == RB_TRUTH_VALUE ? " t=\"b\">"
                : value.kind == RB_ERROR_VALUE ? " t=\"e\">"
                                               : ">");
    rb_append(out, formula, change->keeps_formula ? length : 0);
    if (value.kind > RB_BLANK_VALUE) {
        rb_print(out, is_typed_text ? "<%sis><%st xml:space=\"preserve\">" : "<%sv>", x, x);
        if (value.kind == RB_TEXT_VALUE || value.kind == RB_ERROR_VALUE)
            rb_put_xml_text(out, value.text, strlen(value.text), true);
        else
            rb_put_number(out, value.number);
        rb_print(out, is_typed_text ? "</%st></%sis>" : "</%sv>", x, x);
    }
    rb_print(out, "</%sc>", x);
}

static const rb_change *next_in_row(const rewriter *r, long row)
{
    const rb_change *next = r->package->next;
    return next < r->package->end && next->at.sheet == r->sheet && next->at.row <= row ? next : NULL;
}

/* The cells that the file lacks, in one row up to this column. */
static void put_new_cells(rewriter *r, rb_text *out, long row, long end)
{
    for (const rb_change *change; (change = next_in_row(r, row)) && change->at.column < end;
         r->package->next++) {
        const long style = change->is_bold ? r->bold_style
                           : r->row_style  ? r->row_style
                                           : r->column_styles[change->at.column];
        const char *address = rb_cell_address(r->pool, change->at.row, change->at.column);
        rb_print(out, style > 0 ? "<%sc r=\"%s\" s=\"%ld\"" : "<%sc r=\"%s\"", r->prefix, address, style);
        put_content(r, out, change, "", 0);
    }
}

static void put_new_rows(rewriter *r, rb_text *out, long end)
{
    r->row_style = 0;
    for (const rb_change *change; (change = next_in_row(r, end - 1));) {
        rb_print(out, "<%srow r=\"%d\">", r->prefix, change->at.row + 1);
        put_new_cells(r, out, change->at.row, RB_GRID_COLUMNS);
        rb_print(out, "</%srow>", r->prefix);
    }
}

static void note_root(rewriter *r, const rb_patch *patch, const char **attributes)
{
    if (patch->depth > 1)
        return;
    r->prefix = rb_prefix_of(r->pool, patch->data + patch->tag.start);
    const char *declaration =
        rb_format(r->pool, "xmlns%s%.*s", *r->prefix ? ":" : "", (int)strcspn(r->prefix, ":"), r->prefix);
    for (; *attributes; attributes += 2)
        if (!strcmp(attributes[0], declaration))
            r->space = rb_format(r->pool, "%s", attributes[1]);
}

static void start_in_sheet(rb_patch *patch, const char *name, const char **attributes)
{
    rewriter *r = patch->context;
    const size_t here = patch->tag.start;
    note_root(r, patch, attributes);
    r->in_cells |= patch->depth == 2 && !strcmp(name, "sheetData");
    if (!strcmp(name, "col")) {
        const long last = rb_whole_attribute(attributes, "max", 0),
                   style = rb_whole_attribute(attributes, "style", 0);
        for (long k = rb_whole_attribute(attributes, "min", 1); k >= 1 && k <= last && k <= RB_GRID_COLUMNS;
             k++)
            r->column_styles[k - 1] = style;
    } else if (r->in_cells && patch->depth == 3) {
        r->row = rb_whole_attribute(attributes, "r", r->row + 2) - 1;
        r->column = -1;
        put_new_rows(r, rb_patch_between(patch, here, here), r->row);
        r->row_style = rb_is_attribute(attributes, "customFormat", "1|true")
                           ? rb_whole_attribute(attributes, "s", 0)
                           : 0;
    } else if (r->in_cells && patch->depth == 4 && !strcmp(name, "c")) {
        r->column++;
        if (rb_attribute(attributes, "r"))
            rb_read_address(rb_attribute(attributes, "r"), &(long){0}, &r->column);
        put_new_cells(r, rb_patch_between(patch, here, here), r->row, r->column);
        r->cell = patch->tag;
        r->formula = (rb_span){0};
    } else if (r->in_cells && patch->depth == 5 && !strcmp(name, "f")) {
        r->formula = patch->tag;
    }
}

static void end_in_sheet(rb_patch *patch, const char *name)
{
    rewriter *r = patch->context;
    const rb_change *change = next_in_row(r, r->row);
    rb_text added = {r->pool};
    if (!r->in_cells)
        return;
    if (patch->depth == 5 && !strcmp(name, "f")) {
        r->formula.end = patch->event.end;
    } else if (patch->depth == 4 && !strcmp(name, "c") && change && change->at.column == r->column) {
        rb_text *out = rb_patch_between(patch, r->cell.start, patch->event.end);
        rb_put_tag_without(out, patch->data + r->cell.start, change->keeps_formula ? "t|vm" : "t|vm|cm");
        put_content(r, out, r->package->next++, patch->data + r->formula.start,
                    r->formula.end - r->formula.start);
    } else if (patch->depth == 3) {
        put_new_cells(r, &added, r->row, RB_GRID_COLUMNS);
    } else if (patch->depth == 2) {
        put_new_rows(r, &added, RB_GRID_ROWS);
        r->in_cells = false;
    }
    rb_patch_append(patch, added.data ? added.data : "");
    rb_free(r->pool, added.data);
}

/* The lists' counts are optional, and would be wrong. */
static void start_in_styles(rb_patch *patch, const char *name, const char **attributes)
{
    rewriter *r = patch->context;
    note_root(r, patch, attributes);
    if (patch->depth == 2 && rb_is_one_of(name, "fonts|cellXfs") && !patch->is_empty) {
        const long count = rb_whole_attribute(attributes, "count", -1);
        rb_text *out = rb_patch_between(patch, patch->tag.start, patch->tag.end);
        rb_put_tag_without(out, patch->data + patch->tag.start, "count");
        rb_print(out, count < 0 ? ">" : " count=\"%ld\">", count + 1);
        r->in_styles = true;
    }
    r->fonts += r->in_styles && patch->depth == 3 && !strcmp(name, "font");
    r->styles += r->in_styles && patch->depth == 3 && !strcmp(name, "xf");
}

static void end_in_styles(rb_patch *patch, const char *name)
{
    rewriter *r = patch->context;
    const char *x = r->prefix;
    if (patch->depth != 2 || !r->in_styles)
        return;
    r->in_styles = false;
    r->bold_style = r->styles;
    rb_patch_append(
        patch,
        !strcmp(name, "fonts")
            ? rb_format(r->pool, "<%sfont><%sb/><%ssz val=\"11\"/><%sname val=\"Calibri\"/></%sfont>", x, x,
                        x, x, x)
            : rb_format(r->pool,
                        "<%sxf numFmtId=\"0\" fontId=\"%ld\" fillId=\"0\" borderId=\"0\" applyFont=\"1\"/>",
                        x, r->fonts));
}

static const char *escaped(rb_pool *pool, const char *text, size_t length)
{
    rb_text xml = {pool};
    rb_put(&xml, "");
    rb_put_xml_text(&xml, text, length, false);
    return xml.data;
}

static void start_in_list(rb_patch *patch, const char *name, const char **attributes)
{
    rewriter *r = patch->context;
    note_root(r, patch, attributes);
    if (!strcmp(name, "sheet"))
        r->last_sheet_id =
            (long)rb_max((double)r->last_sheet_id, (double)rb_whole_attribute(attributes, "sheetId", 0));
    if (patch->depth == 2 && !strcmp(name, "calcPr")) {
        rb_text *out = rb_patch_between(patch, patch->tag.start, patch->tag.end);
        rb_put_tag_without(out, patch->data + patch->tag.start, "fullCalcOnLoad");
        rb_print(out, " fullCalcOnLoad=\"1\"%s>", patch->is_empty ? "/" : "");
        r->settings_at = SIZE_MAX;
    }
}

/* The schema fixes the order of the workbook's children. */
static void end_in_list(rb_patch *patch, const char *name)
{
    rewriter *r = patch->context;
    const char *relation = r->package->cells->sheet_relation;
    if (patch->depth == 2 && !strcmp(name, "sheets") && r->added_member)
        rb_patch_append(
            patch,
            rb_format(r->pool, "<%ssheet xmlns:r=\"%s\" name=\"%s\" sheetId=\"%ld\" r:id=\"rIdRobust%d\"/>",
                      r->prefix, escaped(r->pool, relation, (size_t)(strrchr(relation, '/') - relation)),
                      r->package->added_name, r->last_sheet_id + 1, r->added_number));
    if (patch->depth == 2 && r->settings_at != SIZE_MAX &&
        rb_is_one_of(name, "sheets|functionGroups|externalReferences|definedNames"))
        r->settings_at = patch->event.end;
    if (patch->depth == 1 && r->settings_at && r->settings_at != SIZE_MAX)
        rb_print(rb_patch_between(patch, r->settings_at, r->settings_at), "<%scalcPr fullCalcOnLoad=\"1\"/>",
                 r->prefix);
}

/* The chain lists the cells that have formulas. Excel makes it anew, and complains if it is wrong. */
static void start_in_index(rb_patch *patch, const char *name, const char **attributes)
{
    rewriter *r = patch->context;
    const char *part = rb_attribute(attributes, strcmp(name, "Override") ? "Target" : "PartName");
    note_root(r, patch, attributes);
    r->chain = part && strstr(part, "calcChain") ? patch->tag : (rb_span){0};
    r->lists_types = patch->depth == 1 ? !strcmp(name, "Types") : r->lists_types;
}

static void end_in_index(rb_patch *patch, const char *name)
{
    rewriter *r = patch->context;
    const char *relation = r->package->cells->sheet_relation;
    (void)name;
    if (patch->depth == 2 && r->chain.end)
        rb_patch_between(patch, r->chain.start, patch->event.end);
    if (patch->depth == 1 && r->added_member)
        rb_patch_append(
            patch,
            r->lists_types
                ? rb_format(r->pool,
                            "<%sOverride PartName=\"/%s\" ContentType=\"" RB_XLSX_MEDIA "worksheet+xml\"/>",
                            r->prefix, r->added_member)
                : rb_format(r->pool, "<%sRelationship Id=\"rIdRobust%d\" Type=\"%s\" Target=\"/%s\"/>",
                            r->prefix, r->added_number, escaped(r->pool, relation, strlen(relation)),
                            r->added_member));
}

static void add_sheet(rewriter *r)
{
    rb_package *package = r->package;
    rb_member added = {r->added_member, {r->pool}};
    rb_print(&added.content,
             "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n<worksheet xmlns=\"%s\">"
             "<sheetPr><pageSetUpPr fitToPage=\"1\"/></sheetPr><cols><col min=\"1\" max=\"1\" width=\"44\" "
             "customWidth=\"1\"/>"
             "<col min=\"2\" max=\"6\" width=\"18\" customWidth=\"1\"/></cols><sheetData>",
             escaped(r->pool, r->space, strlen(r->space)));
    package->next = package->added_sheet->items;
    package->end = package->next + package->added_sheet->count;
    put_new_rows(&(rewriter){package, r->pool, "", .column_styles = RB_NEW(r->pool, long, RB_GRID_COLUMNS),
                             .bold_style = r->bold_style},
                 &added.content, RB_GRID_ROWS);
    rb_put(&added.content, "</sheetData><pageSetup fitToHeight=\"0\"/></worksheet>");
    RB_RESERVE(r->pool, package->members, package->count);
    package->members[package->count++] = added;
}

void rb_rewrite_xlsx(rb_package *package)
{
    rb_pool *pool = package->book.pool;
    const rb_cells *cells = package->cells;
    while (package->next < package->end) {
        rewriter r = {package, pool, .sheet = package->next->at.sheet, -1,
                      .column_styles = RB_NEW(pool, long, RB_GRID_COLUMNS)};
        rb_patch_member(package, cells->sheets[r.sheet].member,
                        (rb_patch){.context = &r, start_in_sheet, end_in_sheet});
        if (next_in_row(&r, RB_GRID_ROWS))
            rb_fail(pool, RB_MALFORMED, "", "the workbook is damaged: a sheet has no place for cells");
    }
    rewriter r = {package, pool, .space = ""};
    while (package->added_sheet && (!r.added_member || rb_member_named(package, r.added_member)))
        r.added_member = rb_format(pool, "xl/worksheets/robust%d.xml", ++r.added_number);
    if (r.added_member)
        rb_patch_member(package, cells->styles_member,
                        (rb_patch){.context = &r, start_in_styles, end_in_styles});
    rb_patch_member(package, cells->list_member, (rb_patch){.context = &r, start_in_list, end_in_list});
    if (r.added_member)
        add_sheet(&r);
    rb_patch_member(package, cells->links_member, (rb_patch){.context = &r, start_in_index, end_in_index});
    rb_patch_member(package, "[Content_Types].xml", (rb_patch){.context = &r, start_in_index, end_in_index});
    for (rb_member *member = package->members; member < package->members + package->count; member++)
        member->name = strstr(member->name, "calcChain") ? NULL : member->name;
}
