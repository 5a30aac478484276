/* Writes a user's workbook anew with some cells changed. All else keeps its bytes, since we understand only a
 * small part of what a workbook can hold. */
#ifndef RB_REWRITE_H
#define RB_REWRITE_H

#include "formats/workbooks/workbook.h"

typedef struct {
    rb_place at;
    rb_value value; /* a formula's may be RB_NO_VALUE */
    bool keeps_formula;
    bool is_bold; /* only in an added sheet */
} rb_change;

typedef struct {
    int count;
    rb_change *items;
} rb_changes;

static inline void rb_add_change(rb_pool *pool, rb_changes *changes, rb_change change)
{
    RB_RESERVE(pool, changes->items, changes->count);
    changes->items[changes->count++] = change;
}

/* rewrite.c */

/* "xlsx", "xlsm" or "ods". */
const char *rb_extension_of(const rb_cells *cells);
/* `added_sheet` may be NULL; its cells come row by row. Sorts the changes. */
void rb_rewrite_workbook(rb_text *out, rb_pool *scratch, const rb_cells *cells, rb_changes changes,
                         const rb_changes *added_sheet);

typedef struct {
    rb_book book;
    const rb_cells *cells;
    int count;
    rb_member *members; /* one whose name is NULL is dropped */
    rb_names patched;
    const rb_change *next, *end; /* the changes that are still to be made, in order */
    const rb_changes *added_sheet;
    const char *added_name;
} rb_package;

void rb_rewrite_xlsx(rb_package *package);
void rb_rewrite_ods(rb_package *package);

/* patch.c: edits an XML part as it is parsed, from its start to its end. */

typedef struct rb_patch {
    const char *data; /* the part as it was */
    rb_text out;
    size_t copied;
    rb_span event, tag; /* the current one, and the last start tag */
    bool is_empty;      /* at an end: the element was one tag, <so/> */
    int depth;          /* of the element that starts or ends, from 1 */
    void *context;
    void (*start)(struct rb_patch *patch, const char *name, const char **attributes);
    void (*end)(struct rb_patch *patch, const char *name);
} rb_patch;

/* NULL if there is none. */
rb_member *rb_member_named(const rb_package *package, const char *name);
/* Give the patch its last three fields. Nothing happens if there is no such member. */
void rb_patch_member(rb_package *package, const char *name, rb_patch patch);
/* Copies the part up to `from`, and drops what lies from there to `to`. Gives where to write. */
rb_text *rb_patch_between(rb_patch *patch, size_t from, size_t to);
/* At an element's end: makes this its last content. */
void rb_patch_append(rb_patch *patch, const char *content);
/* The start tag that is here, without its closing bracket and these attributes, which are as for rb_match. */
void rb_put_tag_without(rb_text *out, const char *tag, const char *attributes);
/* "x:" or "", of the tag that is here. */
const char *rb_prefix_of(rb_pool *pool, const char *tag);

#endif
