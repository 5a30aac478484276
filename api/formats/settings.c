/* The table of a file's settings, and functions to read them. */
#include "formats/reader.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const rb_setting_help rb_file_settings[] = {
    {"format", "NAME",
     "orlib-scp, orlib-rail, orlib-cap, mps, lp, dimacs, tntp, tsplib, csv, xlsx or ods (default: detected)"},
    {"as", "TYPE", "the problem type, where a graph or a table could be several"},
    {"source", "NODE", "where a route or a tour starts, by the file's own label", true},
    {"target", "NODE", "where a route ends", true},
    {"start", "NODE", "where a tour starts and ends (default: the first node)", true},
    {"choose", "N", "how many items of a table to choose", true},
    {"capacity", "X", "a knapsack's capacity, or that of every site in an orlib-cap file", true},
    {"sense", "WORD", "minimize or maximize, for a selection, an assignment or a model", true},
    {"match", "SIDE", "left or right: the side of an assignment whose nodes all get a pair", true},
    {"decimal", "MARK", "point or comma, where a table's numbers could be read either way"},
    {"sheet", "NAME", "the sheet of a workbook to read (default: the only one that holds a problem)"},
    {"two_way", NULL, "each arc may also be travelled the other way"},
    {"labels", "WORD",
     "how a table's labels are matched: exact, or loose to ignore case, spacing and punctuation"},
    {"charset", "NAME", "the text's encoding, such as windows-1251 (default: detected)"},
    {"objective", "CELL", "the cell that a spreadsheet model optimizes (default: Solver's)"},
    {"decide", "CELLS,...", "the cells that it decides, such as B2:D2 (default: Solver's)"},
    {"subject_to", "A<=B,...", "its constraints, such as E5:E7<=G5:G7,B2:D2=integer (default: Solver's)"},
    {"uncertain", "CELLS=X%,...", "input cells and how far each may move, up or down: B4:D4=20%,Prices!C9=5"},
    {"adaptive", "CELLS,...", "the decision cells that can wait until those are known"},
    {"recourse", "WORD",
     "with parameters or uncertain cells: affine, exact, or none to decide everything now"},
    {"range", "A1:D20", "the cells that hold the table (default: detected)"},
    {"hidden_rows", NULL, "also read the rows of a sheet that are hidden or filtered out"},
    {"cost_per_km", "X", "what a kilometre costs, where a table has coordinates or distances to sites"},
    {"returns", NULL, "a history holds prices, and their relative changes are what counts"},
};

const char *const rb_role_names[] = {
    "from",         "to",        "set",    "element",    "left",     "right",   "cost",
    "weight",       "deviation", "name",   "worst",      "low",      "high",    "weight_deviation",
    "weight_worst", "mandatory", "closed", "depends_on", "excludes", "one_way", "reverse_cost"};

const char *rb_list_roles(rb_pool *pool, const char *between)
{
    rb_text list = {pool};
    for (int role = 0; role < RB_ROLES; role++)
        rb_print(&list, "%s%s", role ? between : "", rb_role_names[role]);
    return list.data;
}

const char *rb_setting_pointer(const rb_file *file, rb_file_setting setting)
{
    return rb_format(file->pool, "%s/%s", file->settings_place ? file->settings_place : "/problem",
                     rb_file_settings[setting].name);
}

/* Whether the setting is the second of its two words. */
static bool is_set_to(const rb_file *file, rb_file_setting setting, const char *usual, const char *other)
{
    const char *given = file->settings[setting], *name = rb_file_settings[setting].name;
    if (given && strcmp(given, usual) != 0 && strcmp(given, other) != 0)
        rb_setting_fail(file, setting, "\"%s\" is \"%.80s\", but it must be \"%s\" or \"%s\"", name, given,
                        usual, other);
    return given && !strcmp(given, other);
}

bool rb_is_switched_on(const rb_file *file, rb_file_setting setting)
{
    return is_set_to(file, setting, "false", "true");
}

bool rb_is_two_way(const rb_file *file)
{
    return rb_is_switched_on(file, RB_TWO_WAY);
}

bool rb_has_loose_labels(const rb_file *file)
{
    return is_set_to(file, RB_LABELS, "exact", "loose");
}

void rb_setting_fail(const rb_file *file, rb_file_setting setting, const char *format, ...)
{
    char detail[900];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    rb_fail(file->pool, RB_INVALID, rb_setting_pointer(file, setting), "%s", detail);
}

const char *rb_required_setting(const rb_file *file, rb_file_setting setting, const char *why)
{
    const char *name = rb_file_settings[setting].name;
    if (!file->settings[setting])
        rb_setting_fail(file, setting, "\"%s\" is missing: %s", name, why);
    return file->settings[setting];
}

const char **rb_list_types(rb_pool *pool, int *count)
{
    const char **names = NULL;
    for (*count = 0; rb_problem_types[*count]; ++*count)
        RB_RESERVE(pool, names, *count)[*count] = rb_problem_types[*count]->name;
    return names;
}

bool rb_is_asked_for(const rb_file *file, const rb_problem_type *type)
{
    return file->settings[RB_AS] && !strcmp(file->settings[RB_AS], type->name);
}

const rb_problem_type *rb_type_asked(const rb_file *file, const rb_problem_type *usual,
                                     const rb_problem_type *other)
{
    return rb_is_asked_for(file, other) ? other : usual;
}

bool rb_suits_type(const rb_file *file, rb_file_setting setting, const rb_problem_type *type)
{
    const char *source = file->settings[RB_SOURCE];
    const bool is_start_of_tour =
        type == &rb_tour && source && !file->settings[RB_START] &&
        (setting == RB_SOURCE || (setting == RB_TARGET && !strcmp(source, file->settings[RB_TARGET])));
    return !rb_file_settings[setting].is_field || rb_find_field(type, rb_file_settings[setting].name) ||
           is_start_of_tour;
}

const char *rb_start_of_tour(const rb_file *file)
{
    return file->settings[file->settings[RB_START] ? RB_START : RB_SOURCE];
}

const rb_problem_type *rb_type_of_roads(const rb_file *file)
{
    return rb_is_asked_for(file, &rb_tour) ? &rb_tour
                                           : rb_type_asked(file, &rb_shortest_path, &rb_spanning_tree);
}

double rb_number_setting(const rb_file *file, rb_file_setting setting, const char *why)
{
    const char *text = rb_required_setting(file, setting, why), *name = rb_file_settings[setting].name;
    double value = 0;
    if (!rb_parse_word(rb_word_of(text), &value) ||
        (setting == RB_CHOOSE && (value != floor(value) || fabs(value) > INT_MAX)))
        rb_setting_fail(file, setting, "\"%s\" must be a %snumber, and is \"%.80s\"", name,
                        setting == RB_CHOOSE ? "whole " : "", text);
    return value;
}
