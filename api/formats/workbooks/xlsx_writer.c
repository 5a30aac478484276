/* We write the XML ourselves. libxlsxwriter needs temporary files, which a daemon in a read-only container
 * cannot make. */
#include "formats/workbooks/xlsx_writer.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 1 << 20, LONGEST_TEXT = 32000 };

#define XML "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n"
#define SCHEMAS "http://schemas.openxmlformats.org/"
#define MAIN "xmlns=\"" SCHEMAS "spreadsheetml/2006/main\""
#define RELATIONS SCHEMAS "officeDocument/2006/relationships"
#define OPEN_RELATIONS XML "<Relationships xmlns=\"" SCHEMAS "package/2006/relationships\">"

/* Style 1 is bold. */
static const char STYLES[] =
    XML "<styleSheet " MAIN "><fonts><font><sz val=\"11\"/><name val=\"Calibri\"/></font>"
        "<font><b/><sz val=\"11\"/><name val=\"Calibri\"/></font></fonts>"
        "<fills><fill><patternFill patternType=\"none\"/></fill>"
        "<fill><patternFill patternType=\"gray125\"/></fill></fills><borders><border/></borders>"
        "<cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf xfId=\"0\"/><xf fontId=\"1\" xfId=\"0\" "
        "applyFont=\"1\"/></cellXfs>"
        "<cellStyles><cellStyle name=\"Normal\" xfId=\"0\" builtinId=\"0\"/></cellStyles></styleSheet>";

static rb_text *last_sheet(rb_xlsx_writer *writer)
{
    return &writer->cells[writer->sheets - 1];
}

void rb_put_xml_text(rb_text *xml, const char *text, size_t length, bool has_codes)
{
    for (const char *at = text; at < text + length && at - text < LONGEST_TEXT;) {
        const int bytes = rb_utf8_length(at);
        if (*at == '&' || *at == '<' || *at == '>' || *at == '"')
            rb_put(xml, *at == '&' ? "&amp;" : *at == '<' ? "&lt;" : *at == '>' ? "&gt;" : "&quot;");
        else if (((unsigned char)*at < ' ' && *at != '\n' && *at != '\t') ||
                 (has_codes && !strncmp(at, "_x", 2) && strspn(at + 2, "0123456789abcdefABCDEF") == 4 &&
                  at[6] == '_'))
            rb_print(xml, has_codes ? "_x%04X_" : " ", *at);
        else if (!bytes || !strncmp(at, "\xef\xbf\xbe", 3) || !strncmp(at, "\xef\xbf\xbf", 3))
            rb_put(xml, "\xef\xbf\xbd");
        else
            rb_append(xml, at, (size_t)bytes);
        at += bytes ? bytes : 1;
    }
}

static void put_text(rb_xlsx_writer *writer, const char *text, size_t length)
{
    rb_text *xml = last_sheet(writer);
    rb_print(xml, "<c t=\"inlineStr\"%s><is><t xml:space=\"preserve\">", writer->rows == 1 ? " s=\"1\"" : "");
    rb_put_xml_text(xml, text, length, true);
    rb_put(xml, "</t></is></c>");
}

void rb_add_row(rb_xlsx_writer *writer)
{
    if (writer->rows == MOST_ROWS)
        rb_fail(writer->pool, RB_INVALID, "",
                "the sheet \"%s\" would have more than the %d rows that a workbook holds; use JSON or CSV",
                writer->names[writer->sheets - 1], MOST_ROWS);
    rb_print(last_sheet(writer), "%s<row r=\"%d\">", writer->rows ? "</row>" : "", writer->rows + 1);
    writer->rows++;
}

void rb_add_sheet(rb_xlsx_writer *writer, const char *name, const char *headers)
{
    writer->names[writer->sheets] = name;
    writer->cells[writer->sheets++] = (rb_text){.pool = writer->pool};
    writer->rows = 0;
    rb_put(last_sheet(writer),
           XML "<worksheet " MAIN "><sheetViews><sheetView workbookViewId=\"0\">"
               "<pane ySplit=\"1\" topLeftCell=\"A2\" activePane=\"bottomLeft\" "
               "state=\"frozen\"/></sheetView></sheetViews>"
               "<cols><col min=\"1\" max=\"1\" width=\"36\" customWidth=\"1\"/>"
               "<col min=\"2\" max=\"8\" width=\"20\" customWidth=\"1\"/></cols><sheetData>");
    rb_add_row(writer);
    for (const char *at = headers; *at; at += *at == '|') {
        put_text(writer, at, strcspn(at, "|"));
        at += strcspn(at, "|");
    }
}

void rb_add_text_cell(rb_xlsx_writer *writer, const char *text)
{
    if (text)
        put_text(writer, text, strlen(text));
    else
        rb_put(last_sheet(writer), "<c/>");
}

void rb_add_number_cell(rb_xlsx_writer *writer, double value)
{
    rb_text *xml = last_sheet(writer);
    rb_put(xml, isfinite(value) ? "<c><v>" : "<c/>");
    if (isfinite(value)) {
        rb_put_number(xml, value);
        rb_put(xml, "</v></c>");
    }
}

void rb_finish_xlsx(rb_xlsx_writer *writer, rb_text *out)
{
    enum { TYPES, ROOT, BOOK, LINKS, STYLE_SHEET, FIRST_SHEET };
    rb_pool *pool = writer->pool;
    rb_member parts[FIRST_SHEET + RB_MOST_SHEETS_WRITTEN] = {{"[Content_Types].xml", {pool}},
                                                             {"_rels/.rels", {pool}},
                                                             {"xl/workbook.xml", {pool}},
                                                             {"xl/_rels/workbook.xml.rels", {pool}},
                                                             {"xl/styles.xml", {pool}}};
    rb_put(&parts[TYPES].content,
           XML "<Types xmlns=\"" SCHEMAS "package/2006/content-types\">"
               "<Default Extension=\"rels\" "
               "ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>"
               "<Default Extension=\"xml\" ContentType=\"application/xml\"/>"
               "<Override PartName=\"/xl/workbook.xml\" ContentType=\"" RB_XLSX_MEDIA "sheet.main+xml\"/>"
               "<Override PartName=\"/xl/styles.xml\" ContentType=\"" RB_XLSX_MEDIA "styles+xml\"/>");
    rb_put(&parts[ROOT].content,
           OPEN_RELATIONS "<Relationship Id=\"book\" Type=\"" RELATIONS
                          "/officeDocument\" Target=\"xl/workbook.xml\"/></Relationships>");
    rb_put(&parts[BOOK].content,
           XML "<workbook " MAIN " xmlns:r=\"" RELATIONS "\"><bookViews><workbookView/></bookViews><sheets>");
    rb_put(&parts[LINKS].content, OPEN_RELATIONS "<Relationship Id=\"styles\" Type=\"" RELATIONS
                                                 "/styles\" Target=\"styles.xml\"/>");
    rb_put(&parts[STYLE_SHEET].content, STYLES);
    for (int k = 1; k <= writer->sheets; k++) {
        rb_print(&parts[TYPES].content,
                 "<Override PartName=\"/xl/worksheets/sheet%d.xml\" ContentType=\"" RB_XLSX_MEDIA
                 "worksheet+xml\"/>",
                 k);
        rb_print(&parts[BOOK].content, "<sheet name=\"%s\" sheetId=\"%d\" r:id=\"rId%d\"/>",
                 writer->names[k - 1], k, k);
        rb_print(&parts[LINKS].content,
                 "<Relationship Id=\"rId%d\" Type=\"" RELATIONS
                 "/worksheet\" Target=\"worksheets/sheet%d.xml\"/>",
                 k, k);
        rb_put(&writer->cells[k - 1], "</row></sheetData></worksheet>");
        parts[FIRST_SHEET + k - 1] =
            (rb_member){rb_format(pool, "xl/worksheets/sheet%d.xml", k), writer->cells[k - 1]};
    }
    rb_put(&parts[TYPES].content, "</Types>");
    rb_put(&parts[BOOK].content, "</sheets></workbook>");
    rb_put(&parts[LINKS].content, "</Relationships>");
    rb_write_zip(out, parts, FIRST_SHEET + writer->sheets);
}
