#include "formats/workbooks/rewrite.h"

#include <string.h>
#include <strings.h>

static const char SPACE[] = " \t\r\n";

rb_member *rb_member_named(const rb_package *package, const char *name)
{
    for (int k = 0; k < package->count; k++)
        if (package->members[k].name && !strcasecmp(package->members[k].name, name))
            return &package->members[k];
    return NULL;
}

static void hear_start(void *context, const char *name, const char **attributes)
{
    rb_patch *patch = context;
    patch->tag = patch->event;
    patch->is_empty = patch->data[patch->tag.end - 2] == '/';
    patch->depth++;
    if (patch->start)
        patch->start(patch, name, attributes);
}

static void hear_end(void *context, const char *name)
{
    rb_patch *patch = context;
    patch->event = patch->is_empty ? patch->tag : patch->event;
    patch->end(patch, name);
    patch->is_empty = false;
    patch->depth--;
}

void rb_patch_member(rb_package *package, const char *name, rb_patch patch)
{
    rb_member *member = rb_member_named(package, name);
    if (!member)
        return;
    rb_text *content = &member->content;
    if (strlen(content->data) < content->length)
        rb_fail(content->pool, RB_INVALID, "",
                "the workbook cannot be filled in, since %.80s is not in UTF-8; save it anew", name);
    const int known = package->patched.count;
    if (rb_add_name(&package->patched, member->name, strlen(member->name)) < known)
        rb_fail(content->pool, RB_MALFORMED, "", "the workbook is damaged: %.80s serves for two parts", name);
    patch.data = content->data;
    patch.out = (rb_text){content->pool};
    rb_read_xml(&package->book, name, (rb_xml_reader){&patch, hear_start, hear_end, .event = &patch.event});
    rb_patch_between(&patch, content->length, content->length);
    rb_free(content->pool, content->data);
    *content = patch.out;
}

rb_text *rb_patch_between(rb_patch *patch, size_t from, size_t to)
{
    if (from < patch->copied)
        rb_fail(patch->out.pool, RB_MALFORMED, "",
                "the workbook is damaged: its XML is not in the usual order");
    rb_append(&patch->out, patch->data + patch->copied, from - patch->copied);
    patch->copied = to;
    return &patch->out;
}

void rb_patch_append(rb_patch *patch, const char *content)
{
    const char *name = patch->data + patch->tag.start + 1;
    if (*content && patch->is_empty)
        rb_print(rb_patch_between(patch, patch->tag.end - 2, patch->tag.end), ">%s</%.*s>", content,
                 (int)strcspn(name, " \t\r\n/"), name);
    else if (*content)
        rb_put(rb_patch_between(patch, patch->event.start, patch->event.start), content);
}

/* The parser has seen that the tag is well formed. */
void rb_put_tag_without(rb_text *out, const char *tag, const char *attributes)
{
    const char *at = tag + strcspn(tag, " \t\r\n/>");
    rb_append(out, tag, (size_t)(at - tag));
    while (!strchr("/>", *(at += strspn(at, SPACE)))) {
        const char *start = at, *quote = strpbrk(at, "\"'");
        const size_t length = strcspn(at, " \t\r\n="),
                     prefix = strcspn(at, ":=") < length ? strcspn(at, ":") + 1 : 0;
        at = strchr(quote + 1, *quote) + 1;
        if (!strncmp(start, "xmlns", 5) ||
            !rb_word_is((rb_word){start + prefix, (int)(length - prefix)}, attributes))
            rb_print(out, " %.*s", (int)(at - start), start);
    }
}

const char *rb_prefix_of(rb_pool *pool, const char *tag)
{
    tag += strspn(tag, "</");
    const size_t length = strcspn(tag, " \t\r\n/>:");
    return rb_format(pool, "%.*s", tag[length] == ':' ? (int)length + 1 : 0, tag);
}
