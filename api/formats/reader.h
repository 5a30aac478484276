/* What the readers share. */
#ifndef RB_READER_H
#define RB_READER_H

#include "formats/format.h"

void rb_read_orlib_scp(rb_file *file);
void rb_read_orlib_rail(rb_file *file);
/* Whether the numbers' counts add up as the one or the other layout has them; how far they do, if not. */
bool rb_fits_orlib(const rb_file *file, bool by_columns, size_t *reached);
void rb_read_orlib_cap(rb_file *file);
bool rb_looks_like_orlib_cap(const rb_file *file);
void rb_read_mps(rb_file *file);
void rb_read_lp(rb_file *file);
void rb_read_dimacs(rb_file *file);
void rb_read_tntp(rb_file *file);
void rb_read_csv(rb_file *file);

/* scan.c */

/* A piece of the file's text. An empty word marks where one was expected. */
typedef struct {
    const char *start;
    int length;
} rb_word;

/* Fails with the line and the column of `at`. */
_Noreturn void rb_file_fail(const rb_file *file, const char *at, const char *format, ...) RB_PRINTF(3, 4);
_Noreturn void rb_expected(const rb_file *file, rb_word found, const char *what);
/* For "%.*s". */
#define RB_SHOWN(word) ((word).length < 80 ? (word).length : 80), (word).start

const char *rb_line_end(const char *at);
/* The first character of the next line that is not blank; the text's end if there is none. */
const char *rb_next_line(const char *at);
/* Moves `*at` past the next word on its line. */
rb_word rb_next_word(const char **at);
/* In any letter case. `choices` are separated by '|'; gives the index of the match, or -1. */
int rb_match(rb_word word, const char *choices);
bool rb_word_is(rb_word word, const char *choices);
bool rb_parse_word(rb_word word, double *value);
double rb_word_number(const rb_file *file, rb_word word, const char *what);
int rb_word_integer(const rb_file *file, rb_word word, int least, int most, const char *what);
/* A count of nodes in a header, which the size of the file must bear out. */
int rb_claimed_count(const rb_file *file, rb_word word, const char *what);

/* settings.c */

/* The type that the setting "as" asks for, which must be one of these two; else the first. */
const rb_problem_type *rb_type_asked(const rb_file *file, const rb_problem_type *usual,
                                     const rb_problem_type *other);
/* A setting that the problem cannot do without. */
const char *rb_required_setting(const rb_file *file, rb_file_setting setting, const char *why);
double rb_number_setting(const rb_file *file, rb_file_setting setting, const char *why);

/* graphs/graph.c */

/* Adds an arc, edge or pair and its cost. */
void rb_add_link(rb_file *file, int from, int to, double cost);
/* Labels the nodes 1, 2, 3 and so on. */
void rb_number_nodes(rb_file *file);
/* Makes the links the variables, names those without a name by their ends, and finds a path's ends. */
void rb_finish_links(rb_file *file);

/* linear_file.c: a milp, built entry by entry in any order. */
typedef struct {
    rb_file *file;
    rb_model model;
    rb_names columns;
    rb_sparse entries; /* their rows and values */
    int *entry_columns;
} rb_linear_file;

rb_linear_file rb_start_linear_file(rb_file *file);
/* A new column is continuous and not negative. */
int rb_linear_column(rb_linear_file *linear, rb_word name);
int rb_linear_row(rb_linear_file *linear, const char *name, double lower, double upper);
/* Entries for the same place add up. */
void rb_linear_entry(rb_linear_file *linear, int row, int column, double value);
void rb_finish_linear_file(rb_linear_file *linear);
_Noreturn void rb_refuse_part(const rb_file *file, const char *at, const char *part);

#endif
