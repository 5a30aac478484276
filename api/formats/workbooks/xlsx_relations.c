/* How the parts of an xlsx file point to each other. Only parts of the archive are ever opened; a link to
 * anything else is ignored. */
#include "formats/workbooks/workbook.h"

#include <string.h>

enum { MOST_RELATIONS = 10000 };

/* A target is from the archive's root, or else from the folder, and may climb out of it. */
static const char *member_named(const rb_part_relations *r, const char *target)
{
    size_t kept = *target == '/' ? 0 : strlen(r->folder);
    for (target += *target == '/'; !strncmp(target, "../", 3) || !strncmp(target, "./", 2);
         target += strcspn(target, "/") + 1)
        for (kept -= kept && target[1] == '.'; kept && r->folder[kept - 1] != '/';)
            kept--;
    return rb_format(r->pool, "%.*s%.300s", (int)kept, r->folder, target);
}

static void start_relation(void *context, const char *name, const char **attributes)
{
    rb_part_relations *r = context;
    const char *id = rb_attribute(attributes, "Id"), *type = rb_attribute(attributes, "Type"),
               *target = rb_attribute(attributes, "Target"), *mode = rb_attribute(attributes, "TargetMode");
    if (strcmp(name, "Relationship") != 0 || !id || !type || !strchr(type, '/') || !target ||
        (mode && !strcmp(mode, "External")) || r->count == MOST_RELATIONS)
        return;
    RB_RESERVE(r->pool, r->items, r->count);
    r->items[r->count++] =
        (rb_part_relation){rb_format(r->pool, "%.80s", id), rb_format(r->pool, "%.200s", type),
                           rb_format(r->pool, "%.80s", strrchr(type, '/') + 1), member_named(r, target)};
}

rb_part_relations rb_read_relations(rb_book *book, rb_pool *pool, const char *part)
{
    const char *base = strrchr(part, '/') ? strrchr(part, '/') + 1 : part;
    rb_part_relations r = {pool, .folder = rb_format(pool, "%.*s", (int)(base - part), part)};
    r.member = rb_format(pool, "%s_rels/%s.rels", r.folder, base);
    rb_read_xml(book, r.member, (rb_xml_reader){&r, start_relation});
    return r;
}

const char *rb_related(const rb_part_relations *relations, const char *kind, const char *id)
{
    for (int k = 0; k < relations->count; k++) {
        const rb_part_relation *each = &relations->items[k];
        if (!strcmp(each->kind, kind) && (!id || !strcmp(each->id, id)))
            return each->member;
    }
    return "";
}
