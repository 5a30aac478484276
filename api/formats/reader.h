/* The reader of each format, and the helpers that they share. */
#ifndef RB_READER_H
#define RB_READER_H

#include "base/distance.h"
#include "formats/format.h"

#include <string.h>

void rb_read_orlib_scp(rb_file *file);
void rb_read_orlib_rail(rb_file *file);
/* Whether the list lengths in the file are consistent with the "scp" layout or, with `by_columns`, the
 * "rail" one. If not, `reached` says how far they were. */
bool rb_fits_orlib(const rb_file *file, bool by_columns, size_t *reached);
void rb_read_orlib_cap(rb_file *file);
bool rb_looks_like_orlib_cap(const rb_file *file);
void rb_read_mps(rb_file *file);
void rb_read_lp(rb_file *file);
void rb_read_dimacs(rb_file *file);
void rb_read_tntp(rb_file *file);
void rb_read_tsplib(rb_file *file);
bool rb_looks_like_tsplib(const char *line);
void rb_read_table_file(rb_file *file);
/* The two parts of rb_describe_file. `chosen` is the sheet's name, or NULL. */
void rb_describe_table(rb_text *text, rb_file *file);
void rb_describe_sheets(rb_text *text, const rb_file *file, const char *chosen);

/* scan.c */

/* A piece of the file's text. An empty word marks where one was expected. */
typedef struct {
    const char *start;
    int length;
} rb_word;

static inline rb_word rb_word_of(const char *text)
{
    return (rb_word){text, (int)strlen(text)};
}

/* "C4", for a row and a column from 0. */
const char *rb_cell_address(rb_pool *pool, long row, long column);
/* "B2:D2", or "'My plan'!B2:D2" if there is a sheet. */
const char *rb_name_cells(rb_pool *pool, const rb_sheet *sheet, rb_range range);
/* 'sheet "Roads", cell C4'. */
const char *rb_locate_in_sheet(rb_pool *pool, const rb_sheet *sheet, long row, long column);
/* Reads "C4", and gives where it ends. */
const char *rb_read_address(const char *at, long *row, long *column);
/* "A1:C4". The text may be NULL. */
bool rb_parse_range(const char *text, rb_range *range);
/* "line 3, column 7", or 'sheet "Roads", cell C4'. In a table, a column is a cell. */
const char *rb_place_in_file(const rb_file *file, const char *at);
/* Fails with that place. */
_Noreturn void rb_file_fail(const rb_file *file, const char *at, const char *format, ...) RB_PRINTF(3, 4);
/* With the place of the cell that is so many columns further right. */
_Noreturn void rb_file_fail_beside(const rb_file *file, const char *at, int columns, const char *detail);
_Noreturn void rb_expected(const rb_file *file, rb_word found, const char *what);
/* For "%.*s". */
#define RB_SHOWN(word) ((word).length < 80 ? (word).length : 80), (word).start

/* Makes the text that of a workbook's sheet. False if that was not read. */
bool rb_open_sheet(rb_file *file, int number);
/* Replaces no-break spaces, which come with pasted text, by ordinary ones. Returns the new length. */
size_t rb_with_plain_spaces(char *text, size_t length);
const char *rb_line_end(const char *at);
/* The first character of the next line that is not blank; the text's end if there is none. */
const char *rb_next_line(const char *at);
/* Moves `*at` past the next word on its line. */
rb_word rb_next_word(const char **at);
/* In any letter case. `choices` are separated by '|'; gives the index of the match, or -1. */
int rb_match(rb_word word, const char *choices);
bool rb_word_is(rb_word word, const char *choices);
/* The same for a whole string. */
bool rb_is_one_of(const char *text, const char *choices);
bool rb_parse_word(rb_word word, double *value);
double rb_word_number(const rb_file *file, rb_word word, const char *what);
int rb_word_integer(const rb_file *file, rb_word word, int least, int most, const char *what);
/* Reads a header's count of nodes. Refuses one that is implausibly large for the file's size. */
int rb_claimed_count(const rb_file *file, rb_word word, const char *what);

/* settings.c */

const char *rb_setting_pointer(const rb_file *file, rb_file_setting setting);
/* The type that the setting "as" asks for, which must be one of these two; else the first. */
const rb_problem_type *rb_type_asked(const rb_file *file, const rb_problem_type *usual,
                                     const rb_problem_type *other);
/* Whether the type takes a setting that is given. A tour's source, and a target like it, are its start. */
bool rb_suits_type(const rb_file *file, rb_file_setting setting, const rb_problem_type *type);
/* NULL if none is given. */
const char *rb_start_of_tour(const rb_file *file);
/* For roads, which are a route unless they are asked for as a tree or a tour. */
const rb_problem_type *rb_type_of_roads(const rb_file *file);
_Noreturn void rb_setting_fail(const rb_file *file, rb_file_setting setting, const char *format, ...)
    RB_PRINTF(3, 4);
/* A setting that the problem cannot do without. */
const char *rb_required_setting(const rb_file *file, rb_file_setting setting, const char *why);
double rb_number_setting(const rb_file *file, rb_file_setting setting, const char *why);
/* Whether "as" names this type. */
bool rb_is_asked_for(const rb_file *file, const rb_problem_type *type);
bool rb_is_two_way(const rb_file *file);
bool rb_has_loose_labels(const rb_file *file);

/* uncertain_cells.c */

/* The first of these characters that is outside all quotes and brackets, or the text's end. */
const char *rb_find_unenclosed(const char *at, const char *characters);
const char *rb_trimmed(rb_pool *pool, const char *start, const char *end);
/* The next item of a setting's list, or NULL. `*at` may be NULL. */
const char *rb_next_listed(rb_pool *pool, const char **at);

typedef struct {
    double size;
    bool is_share; /* in percent */
} rb_move_size;
typedef struct {
    const char *cells;
    rb_move_size up, down;
} rb_cell_move;
/* An item of "uncertain", such as "B4:D4=20%". */
rb_cell_move rb_read_move(rb_file *file, const char *item);
/* Gives the new parameter's number. */
int rb_add_uncertain_cell(rb_file *file, const char *name, double usual);
void rb_set_cell_move(rb_file *file, int parameter, rb_cell_move move);
void rb_add_cell_effect(rb_file *file, rb_effect effect);
/* Checks "adaptive" and "recourse". False if everything is to be decided now. */
bool rb_may_wait(const rb_file *file);
void rb_finish_uncertain_cells(rb_file *file, rb_indices adaptive);

/* warnings.c */

/* A list for people to read, which names only the first few. Starts as {pool}. */
typedef struct {
    rb_pool *pool;
    const char *quote; /* to put around each; or NULL */
    int count;
    const char *first[5];
} rb_some_words;
/* Skips an empty one. */
void rb_add_word(rb_some_words *words, const char *word);
/* "A, B and C", or "A, B, C, D and 9 more". */
const char *rb_list_words(const rb_some_words *words);

/* Adds a warning. After a few with the same code it adds no more, and returns NULL. */
rb_warning *rb_file_warn(rb_file *file, const char *code, const char *format, ...) RB_PRINTF(3, 4);
/* These two attach a remedy to a warning, which may be NULL. A column of -1 suggests leaving the role
 * without one. */
void rb_offer_setting(const rb_file *file, rb_warning *warning, rb_file_setting setting, const char *value,
                      const char *to_do);
void rb_offer_column(const rb_file *file, rb_warning *warning, rb_role role, int column, const char *to_do);

/* labels.c */

/* How far a label is normalized for comparison: to Unicode's NFC; also in letter case, width and spacing;
 * or also without accents. */
typedef enum { RB_COMPOSED, RB_LOOSE, RB_UNACCENTED } rb_folding;
/* Overwrites `out`, and gives its data. */
const char *rb_fold(rb_text *out, const char *text, size_t length, rb_folding folding);
bool rb_is_same_label(rb_pool *pool, const char *a, const char *b, bool is_loose);

/* Numbers labels by first appearance. */
typedef struct {
    rb_file *file;
    bool is_loose;
    rb_names keys;
    const char **spellings; /* the first of each */
    int *uses, count;
    rb_text buffer;
} rb_labels;
rb_labels rb_labels_of(rb_file *file, bool is_loose);
int rb_add_label(rb_labels *labels, const char *text, size_t length);
/* -1 if it is not there. */
int rb_find_label(rb_labels *labels, const char *text);
void rb_warn_of_similar_labels(const rb_labels *labels);

/* graphs/graph.c */

/* Makes the labels the nodes of the graph's two groups; `second` may be NULL. Warns of labels that look
 * alike. */
void rb_take_labels(rb_file *file, const rb_labels *first, const rb_labels *second);
/* For a route whose roads are two-way: follows each arc with its reverse, which has the same name if any. */
void rb_add_ways_back(rb_file *file);
/* Adds an arc, edge or pair and its cost. */
void rb_add_link(rb_file *file, int from, int to, double cost);
/* Labels the nodes 1, 2, 3 and so on. */
void rb_number_nodes(rb_file *file);
/* Makes the links the variables, and names those without a name by their ends. */
void rb_finish_links(rb_file *file);
/* Takes a route's source and target, or a tour's start, from the settings. */
void rb_find_route_ends(rb_file *file);
/* Gives the problem the file's graph, and its variables the names that follow from the labels. */
void rb_adopt_graph(rb_file *file);

/* tours.c */

/* Gives a tour whose graph has coordinates its edges, and their lengths for costs. */
void rb_link_stops_of_file(rb_file *file, rb_metric metric);
/* Makes edges of a tour's arcs, if nothing tells any from its reverse. They are solved far sooner. */
void rb_merge_ways_of_tour(rb_file *file);

/* linear_file.c: a milp, built entry by entry in any order. */

/* What the file has declared of a column. It is applied at the end, so the order of the sections does not
 * matter. */
typedef struct {
    bool is_binary, is_semicontinuous;
    bool has_lower, has_upper; /* stated in the file */
    int last_sos;              /* plus 1 */
} rb_column_marks;

typedef struct {
    rb_file *file;
    rb_model model;
    rb_names columns;
    rb_column_marks *marks;
    rb_sparse entries; /* their rows and values */
    int *entry_columns;
    int *indicators;       /* per row: its place among the indicator constraints, plus 1 */
    rb_keyed *sos_members; /* of the last SOS, with their weights */
    const char *sos_place;
} rb_linear_file;

rb_linear_file rb_start_linear_file(rb_file *file);
/* A new column is continuous and not negative. */
int rb_linear_column(rb_linear_file *linear, rb_word name);
/* As rb_linear_column, in a section after the rows. A new name there may be a typing error, and gets a
 * warning. */
int rb_declared_column(rb_linear_file *linear, rb_word name);
/* NaN leaves a bound as it is. */
void rb_linear_bounds(rb_linear_file *linear, int column, double lower, double upper);
int rb_linear_row(rb_linear_file *linear, const char *name, double lower, double upper);
/* Entries for the same place add up. */
void rb_linear_entry(rb_linear_file *linear, int row, int column, double value);
/* Makes the row hold only while the column has this value. */
void rb_linear_indicator(rb_linear_file *linear, int row, int column, double value, const char *at);
/* Starts an SOS, which the members then join. The name may be empty. */
void rb_linear_sos(rb_linear_file *linear, int type, rb_word name);
void rb_linear_sos_member(rb_linear_file *linear, int column, double weight, const char *at);
void rb_finish_linear_file(rb_linear_file *linear);
_Noreturn void rb_refuse_part(const rb_file *file, const char *at, const char *part);

#endif
