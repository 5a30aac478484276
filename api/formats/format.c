/* The list of formats, and telling them apart by content. */
#include "formats/spreadsheets/spreadsheet.h"
#include "formats/tables/table_file.h"

#include <string.h>
#include <strings.h>

static void read_workbook(rb_file *file)
{
    (rb_holds_model(file) ? rb_read_spreadsheet : rb_read_table_file)(file);
}

static const struct {
    const char *name;
    void (*read)(rb_file *file);
} FORMATS[] = {
    {"orlib-scp", rb_read_orlib_scp},
    {"orlib-rail", rb_read_orlib_rail},
    {"orlib-cap", rb_read_orlib_cap},
    {"mps", rb_read_mps},
    {"lp", rb_read_lp},
    {"dimacs", rb_read_dimacs},
    {"tntp", rb_read_tntp},
    {"tsplib", rb_read_tsplib},
    {"csv", rb_read_table_file},
    {"xlsx", read_workbook},
    {"ods", read_workbook},
};

typedef struct {
    rb_file *file;
    rb_pool *pool;
    const void *bytes;
    size_t length;
    bool skips_other_sheets;
} loading;

static void decode(void *context)
{
    const loading *l = context;
    rb_file *file = l->file;
    const rb_bytes plain = rb_unpack(l->pool, (rb_bytes){l->bytes, l->length});
    if (rb_kind_of_archive(plain) == RB_ZIP) {
        file->workbook = rb_read_workbook(l->pool, plain, file->settings[RB_SHEET], l->skips_other_sheets,
                                          rb_keeping_for(file));
        file->text = "";
        return;
    }
    const rb_text text = rb_text_of(l->pool, plain, plain.data != l->bytes, file->settings[RB_CHARSET]);
    file->text = text.data;
    file->length = text.data[strspn(text.data, " \t\r\n")] == '{'
                       ? text.length
                       : rb_with_plain_spaces(text.data, text.length);
}

static _Noreturn void refuse_setting(const rb_file *file, rb_file_setting setting, const char *why)
{
    rb_setting_fail(file, setting, "\"%s\" is \"%.80s\", %s", rb_file_settings[setting].name,
                    file->settings[setting], why);
}

void rb_load_file(rb_file *file, const void *bytes, size_t length)
{
    rb_error error;
    if (file->settings[RB_CHARSET] && !rb_knows_charset(file->settings[RB_CHARSET]))
        refuse_setting(
            file, RB_CHARSET,
            "which is not an encoding that iconv knows; use a name such as windows-1251 or shift_jis");
    /* A history needs only its own sheet. A problem can do with that, if the others are too large or damaged.
     */
    loading l = {file, rb_pool_open(file->pool), bytes, length,
                 file->settings[RB_SHEET] && file->settings_place};
    bool is_loaded = rb_guard(file->pool, decode, &l, &error);
    if (!is_loaded && file->settings[RB_SHEET] && !l.skips_other_sheets) {
        const rb_error first = error;
        rb_pool_close(l.pool);
        is_loaded = rb_guard(file->pool, decode, &(loading){file, file->pool, bytes, length, true}, &error);
        if (is_loaded)
            rb_file_warn(file, "unused_cells", "only the sheet that was named is read, since %.400s",
                         first.detail);
    }
    if (!is_loaded)
        rb_fail(file->pool, error.code == RB_MALFORMED ? RB_INVALID : error.code, file->place, "%s",
                error.detail);
    if (file->length > 1U << 30)
        rb_fail(file->pool, RB_TOO_LARGE, file->place, "a file may be up to 1 GiB long");
}

static int words_in_line(const char *at)
{
    int count = 0;
    while (rb_next_word(&at).length)
        count++;
    return count;
}

static const char *orlib_layout(const rb_file *file)
{
    size_t by_rows = 0, by_columns = 0;
    const bool scp = rb_fits_orlib(file, false, &by_rows), rail = rb_fits_orlib(file, true, &by_columns);
    if (scp && rail)
        rb_fail(file->pool, RB_INVALID, file->place,
                "the numbers fit both of OR-Library's layouts; give the format, orlib-scp or orlib-rail");
    if (!scp && !rail && rb_looks_like_orlib_cap(file))
        return "orlib-cap";
    /* Numbers between tabs were copied from a spreadsheet. */
    if (!scp && !rail && memchr(file->text, '\t', (size_t)(rb_line_end(file->text) - file->text)) &&
        words_in_line(file->text) > 2)
        return "csv";
    return scp || (!rail && by_rows >= by_columns) ? "orlib-scp" : "orlib-rail";
}

static bool is_comment(rb_word word)
{
    return !word.length || strchr("*\\~#%", *word.start) || rb_word_is(word, "c");
}

/* A title above a table may start with any word, so a keyword counts only with its sequel. */
static bool has_line(const char *at, const char *keywords)
{
    for (; *at; at = rb_next_line(at))
        if (rb_word_is(rb_next_word(&at), keywords))
            return true;
    return false;
}

const char *rb_format_of(const rb_file *file)
{
    if (file->settings[RB_FORMAT])
        return file->settings[RB_FORMAT];
    if (file->workbook)
        return file->workbook->format;
    const char *line = file->text, *at = line;
    rb_word first = rb_next_word(&at);
    while (*line && is_comment(first)) {
        at = line = rb_next_line(line);
        first = rb_next_word(&at);
    }
    if (!*file->text || !file->text[strspn(file->text, " \t\r\n")])
        rb_fail(file->pool, RB_INVALID, file->place, "the file is empty");
    const rb_word second = rb_next_word(&at);
    double number = 0;
    if (!strncasecmp(first.start, "<?xml", 5) || !strncasecmp(first.start, "<html", 5) ||
        !strncasecmp(first.start, "<!doctype", 9) || !strncasecmp(first.start, "<table", 6))
        rb_fail(file->pool, RB_INVALID, file->place,
                "this is XML or a web page; if a spreadsheet program opens it, save it there as xlsx, ods or "
                "CSV");
    if (*first.start == '<')
        return "tntp";
    if (rb_looks_like_tsplib(line))
        return "tsplib";
    if (rb_word_is(first, "p") && rb_word_is(second, "sp|edge|edges|col|min|max|asn|cnf"))
        return "dimacs";
    if (rb_word_is(first, "NAME|ROWS|OBJSENSE|OBJNAME") && has_line(line, "ROWS"))
        return "mps";
    if (rb_word_is(first, "min|max|minimize|maximize|minimise|maximise|minimum|maximum|min:|max:") &&
        (!second.length || has_line(line, "subject|such|st|s.t.|st.|end|bounds")))
        return "lp";
    const bool has_columns = file->columns[RB_COST] || file->columns[RB_SET];
    return !has_columns && rb_parse_word(first, &number) && (!second.length || rb_parse_word(second, &number))
               ? orlib_layout(file)
               : "csv";
}

/* The smaller side, since the other cannot be matched in full. */
static bool matches_right(rb_file *file)
{
    const rb_graph *graph = &file->graph;
    if (graph->nodes > graph->second_nodes)
        rb_file_warn(file, "spare_workers",
                     "there are %d on the left, such as \"%.80s\", and %d on the right; so each on the right "
                     "gets a pair, and %d on the left none",
                     graph->nodes, graph->labels[0], graph->second_nodes, graph->nodes - graph->second_nodes);
    return graph->nodes > graph->second_nodes;
}

/* A setting that has no effect is a misunderstanding, so it is refused. */
static void apply_settings(rb_file *file)
{
    const rb_problem_type *type = file->problem.type;
    const char *as = file->settings[RB_AS], *sense = file->settings[RB_SENSE];
    for (int k = 0; k < RB_FILE_SETTINGS; k++)
        if (file->settings[k] &&
            (k == RB_AS ? strcmp(as, type->name) != 0 : !rb_suits_type(file, (rb_file_setting)k, type)))
            refuse_setting(file, (rb_file_setting)k,
                           rb_format(file->pool, "but the file's problem is of type %s", type->name));
    if (sense && strcmp(sense, "minimize") != 0 && strcmp(sense, "maximize") != 0)
        refuse_setting(file, RB_SENSE, "but it must be \"minimize\" or \"maximize\"");
    if (sense)
        file->problem.maximize = !strcmp(sense, "maximize");
    const char *match = file->settings[RB_MATCH];
    if (match && strcmp(match, "left") != 0 && strcmp(match, "right") != 0)
        refuse_setting(file, RB_MATCH, "but it must be \"left\" or \"right\"");
    if (rb_find_field(type, "match"))
        rb_set_field(&file->problem, "match", match ? !strcmp(match, "right") : matches_right(file));
    if (rb_is_two_way(file) && type != &rb_shortest_path && type != &rb_spanning_tree &&
        type != &rb_vertex_cover && type != &rb_tour)
        refuse_setting(file, RB_TWO_WAY,
                       rb_format(file->pool, "but the file's problem is of type %s", type->name));
}

static bool is_table(const char *format)
{
    return rb_is_one_of(format, "csv|xlsx|ods");
}

/* A reader would blame the file for not being of a type that does not exist. */
static void require_known_type(const rb_file *file)
{
    const char *as = file->settings[RB_AS];
    if (!as)
        return;
    int count = 0;
    const char **names = rb_list_types(file->pool, &count);
    const char *nearest = rb_nearest_name(as, names, count);
    if (strcmp(as, nearest) != 0)
        refuse_setting(file, RB_AS, rb_format(file->pool, "which is no type; the nearest is %s", nearest));
}

static void check_model_settings(const rb_file *file, const char *format)
{
    for (int k = RB_OBJECTIVE; k <= RB_RECOURSE; k++)
        if (file->settings[k] && !(k <= RB_SUBJECT_TO ? file->workbook != NULL : is_table(format)))
            refuse_setting(file, (rb_file_setting)k,
                           k <= RB_SUBJECT_TO
                               ? "but a model needs formulas, and the file is not a workbook"
                               : "but that is for a spreadsheet model, or a job with \"parameters\"");
    if (!rb_holds_model(file))
        return;
    for (int role = 0; role < RB_ROLES; role++)
        if (file->columns[role])
            rb_fail(file->pool, RB_INVALID, "/problem/columns",
                    "\"columns\" is for a table, and the other settings state a model");
    for (int k = RB_RANGE; k < RB_RETURNS; k++)
        if (file->settings[k] && strcmp(file->settings[k], "false") != 0)
            refuse_setting(file, (rb_file_setting)k,
                           "but that setting applies only to tables, and the sheet is read as a model");
    if (rb_is_switched_on(file, RB_RETURNS) && file->history != RB_ELSEWHERE)
        refuse_setting(file, RB_RETURNS, "but that is for a history of prices, and there is none");
}

static void check_settings(const rb_file *file, const char *format)
{
    require_known_type(file);
    const char *found = file->workbook ? file->workbook->format : "text";
    if (file->workbook ? strcasecmp(format, found) != 0 : is_table(format) && strcasecmp(format, "csv") != 0)
        refuse_setting(file, RB_FORMAT,
                       rb_format(file->pool, "but the file is %s%s",
                                 file->workbook ? "a workbook, of the format " : "", found));
    if (file->settings[RB_SHEET] && !file->workbook)
        refuse_setting(file, RB_SHEET, "but the file is not a workbook");
    if (rb_is_switched_on(file, RB_HIDDEN) && !file->workbook)
        refuse_setting(file, RB_HIDDEN, "but the file is not a workbook");
    check_model_settings(file, format);
    if (rb_has_loose_labels(file) && !is_table(format))
        refuse_setting(file, RB_LABELS, "but that setting applies only to tables");
    for (int k = RB_RANGE; k < RB_FILE_SETTINGS && !is_table(format); k++)
        if (file->settings[k] && strcmp(file->settings[k], "false") != 0 &&
            (k != RB_RETURNS || file->history != RB_ELSEWHERE))
            refuse_setting(file, (rb_file_setting)k, "but that setting applies only to tables");
}

void rb_read_file(rb_file *file)
{
    const char *format = rb_format_of(file);
    for (int k = 0; k < RB_COUNT(FORMATS); k++)
        if (!strcasecmp(format, FORMATS[k].name)) {
            check_settings(file, format);
            FORMATS[k].read(file);
            apply_settings(file);
            rb_merge_ways_of_tour(file);
            rb_adopt_graph(file);
            if (file->tables &&
                (file->settings[RB_UNCERTAIN] || file->settings[RB_ADAPTIVE] || file->settings[RB_RECOURSE]))
                rb_make_table_uncertain(file->tables);
            return;
        }
    refuse_setting(
        file, RB_FORMAT,
        "but it must be orlib-scp, orlib-rail, orlib-cap, mps, lp, dimacs, tntp, tsplib, csv, xlsx or ods");
}

void rb_describe_file(rb_text *text, rb_file *file)
{
    if (rb_holds_model(file))
        rb_describe_spreadsheet(text, file);
    else if (is_table(rb_format_of(file)))
        rb_describe_table(text, file);
}
