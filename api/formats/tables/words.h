/* What the words in a header mean. */
#ifndef RB_WORDS_H
#define RB_WORDS_H

#include "formats/reader.h"

/* After the roles come the words that no column is named for. */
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

/* Among a role's first words, which are English, and win over all others. 0 is its own name, and -1 none. */
int rb_rank_of_header(const char *header, rb_role role);
/* A role or a meaning, by all the words that we know: as a whole, or if each of its words is known. */
int rb_meaning_of(rb_pool *pool, const char *header);
/* Whether costs under this header are gains, which are to be maximized. */
bool rb_is_header_of_gains(rb_pool *pool, const char *header);
/* Whether a title has a word for scores or profits, and none for costs. */
bool rb_speaks_of_gains(rb_pool *pool, const char *title);
/* Whether a header has a word for costs, or for overrunning them. */
bool rb_speaks_of_spending(rb_pool *pool, const char *header);
/* "Total", or "Subtotal north". */
bool rb_starts_with_total(rb_pool *pool, const char *label);
/* A word for a figure that may as well be the name of a task or a department. */
bool rb_may_name_a_job(const char *label);
/* In a matrix: a cell that bars its pair, one that is ticked, and one that is not. */
bool rb_is_bar(const char *text);
bool rb_is_tick(const char *text);
bool rb_is_no_tick(const char *text);
/* Such as a matrix holds: one of those three, or an amount. */
bool rb_is_entry(const char *text);

#endif
