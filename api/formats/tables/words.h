/* What the words in a header mean. */
#ifndef RB_WORDS_H
#define RB_WORDS_H

#include "formats/reader.h"

/* What a header can mean besides a role. The values continue those of rb_role. */
typedef enum {
    RB_NO_MEANING = -1,
    RB_TYPICAL = RB_ROLES,
    RB_OPENING,
    RB_SUPPLY,
    RB_DEMAND,
    RB_TOTAL,
    RB_NUMBERING,
    RB_REMARK,
} rb_meaning;

/* The header's rank among a role's primary English words, which win over all synonyms. 0 is the role's own
 * name, and -1 no match. */
int rb_rank_of_header(const char *header, rb_role role);
/* The header's rb_role or rb_meaning, by all known words. It matches as a whole, or word by word if all
 * its words are known. */
int rb_meaning_of(rb_pool *pool, const char *header);
/* Whether costs under this header are gains, which are to be maximized. */
bool rb_is_header_of_gains(rb_pool *pool, const char *header);
/* Whether a title has a word for scores or profits, and none for costs. */
bool rb_speaks_of_gains(rb_pool *pool, const char *title);
/* Whether a header has a word for costs, or for overrunning them. */
bool rb_speaks_of_spending(rb_pool *pool, const char *header);
/* "Total", or "Subtotal north". */
bool rb_starts_with_total(rb_pool *pool, const char *label);
/* Whether the header is one of these, once it is in lower case and without accents, spaces, punctuation and
 * what it has in brackets. */
bool rb_header_is(rb_pool *pool, const char *header, const char *choices);
/* Whether one of its words is. */
bool rb_header_has(rb_pool *pool, const char *header, const char *choices);
/* How much of a label is words for a single figure that holds for the whole table, as in "VAT rate". */
typedef enum { RB_NO_SETTING, RB_PARTLY_SETTING, RB_WHOLLY_SETTING } rb_setting_share;
rb_setting_share rb_names_setting(rb_pool *pool, const char *label);
/* "Budget 2027", or "Max weight". */
bool rb_names_budget(rb_pool *pool, const char *label);
/* It has several words, or the sign of a note. */
bool rb_is_sentence(const char *text);
/* A word for a figure that may as well be the name of a task or a department. */
bool rb_may_name_a_job(const char *label);
bool rb_is_infinity(const char *text);
/* In a matrix: a cell that bars its pair, one that is ticked, and one that is not. */
bool rb_is_bar(const char *text);
bool rb_is_tick(const char *text);
bool rb_is_no_tick(const char *text);
/* Whether a matrix could hold this text: it is one of those three, or an amount. */
bool rb_is_entry(const char *text);

#endif
