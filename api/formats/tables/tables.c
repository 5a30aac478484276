/* The entry points for tables, in a text file or among a workbook's sheets: reading one, and describing
 * how it would be read. */
#include "formats/tables/layout.h"

#include <string.h>

/* How surely a sheet is the one meant; 0 if it holds no problem. */
static int merit_of(const rb_file *file, const rb_layout *layout)
{
    return !layout->type ? 0 : 1 + !layout->is_guessed + 2 * rb_suits_settings(file, layout);
}

typedef struct {
    rb_file file;
    int merit;
} trial;

static void try_sheet(void *context)
{
    trial *t = context;
    const rb_layout layout = rb_find_layout(&t->file);
    t->merit = merit_of(&t->file, &layout);
}

static int merit_of_sheet(const rb_file *file, int number)
{
    trial t = {*file};
    rb_error error;
    t.file.pool = rb_pool_open(file->pool);
    const bool is_filled = rb_open_sheet(&t.file, number) && t.file.length;
    if (is_filled && !rb_guard(file->pool, try_sheet, &t, &error) && error.code != RB_INVALID)
        rb_raise(file->pool, &error);
    rb_pool_close(t.file.pool);
    return is_filled ? t.merit : -1;
}

static const char *list_sheets(const rb_file *file, const int *merits, int least)
{
    enum { MOST_LISTED = 12 };
    rb_text names = {.pool = file->pool};
    rb_put(&names, "");
    for (int k = 0, count = 0; k < file->workbook->count; k++) {
        if (merits && merits[k] < least)
            continue;
        if (count++ == MOST_LISTED) {
            rb_put(&names, " and more");
            break;
        }
        rb_print(&names, "%s\"%.60s\"", names.length ? ", " : "", file->workbook->sheets[k].name);
    }
    return names.data;
}

static int named_sheet(const rb_file *file)
{
    const char *name = file->settings[RB_SHEET];
    int found = -1;
    for (int k = 0; k < file->workbook->count; k++) {
        const rb_sheet *sheet = &file->workbook->sheets[k];
        found = sheet->text && (found < 0 || !strcmp(sheet->name, name)) ? k : found;
    }
    if (found < 0)
        rb_fail(file->pool, RB_INVALID, "/problem/sheet", "the workbook has no sheet \"%.80s\"; it has %s",
                name, list_sheets(file, NULL, 0));
    return found;
}

/* Opens the one meant. Otherwise gives why none is. */
static const char *choose_sheet(rb_file *file)
{
    const rb_workbook *workbook = file->workbook;
    int *merits = RB_NEW(file->pool, int, workbook->count), best = 0, rivals = 0;
    if (file->settings[RB_SHEET] || workbook->count == 1)
        return rb_open_sheet(file, file->settings[RB_SHEET] ? named_sheet(file) : 0)
                   ? NULL
                   : "the workbook's one sheet is hidden; name it";
    for (int k = 0; k < workbook->count; k++) {
        merits[k] = merit_of_sheet(file, k);
        rivals = !k || merits[k] > merits[best] ? 1 : rivals + (merits[k] == merits[best]);
        best = merits[k] > merits[best] ? k : best;
    }
    if (rivals == 1 && merits[best] >= 0)
        return rb_open_sheet(file, best), NULL;
    return merits[best] > 0 ? rb_format(file->pool, "the sheets %s each hold a problem; name the one to use",
                                        list_sheets(file, merits, merits[best]))
                            : rb_format(file->pool,
                                        "could not tell what to decide from the headers of any sheet; name "
                                        "one of %s, to see what it lacks",
                                        list_sheets(file, NULL, 0));
}

void rb_read_table_file(rb_file *file)
{
    const char *fault = file->workbook ? choose_sheet(file) : NULL;
    if (fault)
        rb_fail(file->pool, RB_INVALID, "/problem/sheet", "%s", fault);
    if (file->sheet && file->sheet->seems_uncalculated)
        rb_file_warn(
            file, "uncalculated",
            "every formula in the sheet has the value 0, as where a program wrote it without calculating; "
            "open the workbook in a spreadsheet program, and save it");
    const rb_layout layout = rb_find_layout(file);
    file->separator = layout.separator;
    if (layout.fault)
        rb_file_fail(file, layout.fault_at, "%s", layout.fault);
    (layout.is_series ? rb_read_series : layout.matrix ? rb_read_matrix : rb_read_list)(file, &layout);
}

static void describe_row(rb_text *text, const char *key, const rb_table *table, int row, int width)
{
    rb_put_key(text, key);
    rb_put(text, "[");
    for (int c = 0; c < width; c++)
        rb_put_string_field(text, NULL, row < 0 ? "" : rb_cell_at(table, row, c).text);
    rb_put(text, "]");
}

static void describe_layout(rb_text *text, rb_file *file)
{
    enum { ROWS_SHOWN = 5 };
    const rb_layout layout = rb_find_layout(file);
    const rb_table table = rb_read_table(file, layout.separator, layout.header + 1 + ROWS_SHOWN);
    const int width =
        (int)rb_min(rb_row_width(&table, layout.header + layout.lacks_header), RB_COLUMNS_SEARCHED);
    rb_put_string_field(text, "as", layout.type ? layout.type->name : NULL);
    rb_put_string_field(text, "layout", layout.matrix || layout.is_series ? "matrix" : "list");
    rb_put(text, layout.takes_days ? ",\"has_history\":true" : "");
    describe_row(text, "headers", &table, layout.lacks_header ? -1 : layout.header, width);
    rb_put(text, ",\"rows\":[");
    for (int row = layout.header + 1; row < table.rows; row++)
        describe_row(text, NULL, &table, row, width);
    rb_put(text, "],\"columns\":{");
    for (int role = 0; role < RB_ROLES; role++)
        if (layout.columns[role] >= 0)
            rb_put_number_field(text, rb_role_names[role], layout.columns[role] + 1);
    rb_put(text, "}");
}

void rb_describe_table(rb_text *text, rb_file *file)
{
    if (file->workbook) {
        rb_put(text, ",\"sheets\":[");
        for (int k = 0; k < file->workbook->count; k++)
            rb_put_string_field(text, NULL, file->workbook->sheets[k].name);
        rb_put(text, "]");
        rb_put_string_field(text, "sheet", choose_sheet(file) ? NULL : file->sheet->name);
    }
    if (!file->workbook || (file->sheet && file->length))
        describe_layout(text, file);
}
