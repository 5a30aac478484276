/* A member of the archive, piece by piece through expat. */
#include "formats/workbooks/workbook.h"

#include "base/shared_library.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

/* clang-format off */
#define EXPAT(X) \
    X(XML_ErrorString) X(XML_GetErrorCode) X(XML_Parse) X(XML_ParserCreate) X(XML_ParserFree) \
    X(XML_SetCharacterDataHandler) X(XML_SetElementHandler) X(XML_SetStartDoctypeDeclHandler) X(XML_SetUserData) \
    X(XML_StopParser) X(XML_GetCurrentByteIndex) X(XML_GetCurrentByteCount)
/* clang-format on */
RB_LOADED_ON_DEMAND(expat, "libexpat.so.1", EXPAT)

/* Expat keeps a tag until it ends, and each open element, outside our pool; so both are limited. */
enum { CHUNK = 1 << 16, LONGEST_TAG = 1 << 21, DEEPEST = 100 };

typedef struct {
    rb_pool *pool;
    rb_xml_reader reader;
    XML_Parser parser;
    size_t unheard; /* bytes since the last event */
    int depth;
    rb_error error;

    enum { START, END, TEXT, DOCTYPE } event;
    const char *text, **attributes;
    size_t length;
} parsing;

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *rb_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (!strcmp(without_prefix(*attributes), name))
            return attributes[1];
    return NULL;
}

long rb_whole_attribute(const char **attributes, const char *name, long absent)
{
    const char *text = rb_attribute(attributes, name);
    const long value = text ? strtol(text, NULL, 10) : absent;
    return value < -1 ? -1 : value > 1 << 30 ? 1 << 30 : value;
}

bool rb_is_attribute(const char **attributes, const char *name, const char *choices)
{
    const char *value = rb_attribute(attributes, name);
    return value && rb_is_one_of(value, choices);
}

static void deliver(void *context)
{
    parsing *p = context;
    const rb_xml_reader *reader = &p->reader;
    p->depth += (p->event == START) - (p->event == END);
    if (p->event == DOCTYPE)
        rb_fail(p->pool, RB_MALFORMED, "",
                "the workbook's XML declares a document type, which is never read");
    if (p->depth > DEEPEST)
        rb_fail(p->pool, RB_MALFORMED, "", "the workbook's XML is nested more than %d deep", DEEPEST);
    if (p->event == START)
        reader->start(reader->context, without_prefix(p->text), p->attributes);
    else if (p->event == END && reader->end)
        reader->end(reader->context, without_prefix(p->text));
    else if (p->event == TEXT && reader->text)
        reader->text(reader->context, p->text, p->length);
}

/* A failure must not jump out of expat. */
static void hear(parsing *p, int event, const char *text)
{
    p->event = event;
    p->text = text;
    p->unheard = 0;
    if (p->reader.event) {
        const size_t start = (size_t)expat.XML_GetCurrentByteIndex(p->parser);
        *p->reader.event = (rb_span){start, start + (size_t)expat.XML_GetCurrentByteCount(p->parser)};
    }
    if (p->error.code == RB_OK && !rb_guard(p->pool, deliver, p, &p->error))
        expat.XML_StopParser(p->parser, XML_FALSE);
}

static void hear_start(void *context, const char *name, const char **attributes)
{
    ((parsing *)context)->attributes = attributes;
    hear(context, START, name);
}

static void hear_end(void *context, const char *name)
{
    hear(context, END, name);
}

static void hear_text(void *context, const char *text, int length)
{
    ((parsing *)context)->length = (size_t)length;
    hear(context, TEXT, text);
}

static void hear_doctype(void *context, const char *name, const char *system, const char *public,
                         int has_subset)
{
    (void)system, (void)public, (void)has_subset;
    hear(context, DOCTYPE, name);
}

static void release(void *context)
{
    expat.XML_ParserFree(((parsing *)context)->parser);
}

static parsing *start_parsing(rb_pool *pool, rb_xml_reader reader)
{
    rb_require_library(pool, &expat_library);
    parsing *p = RB_NEW(pool, parsing, 1);
    rb_on_close(pool, release, p);
    *p = (parsing){pool, reader, expat.XML_ParserCreate(NULL)};
    if (!p->parser)
        rb_fail(pool, RB_INTERNAL, "", "out of memory");
    expat.XML_SetUserData(p->parser, p);
    expat.XML_SetElementHandler(p->parser, hear_start, hear_end);
    expat.XML_SetCharacterDataHandler(p->parser, hear_text);
    expat.XML_SetStartDoctypeDeclHandler(p->parser, hear_doctype);
    return p;
}

bool rb_read_xml(rb_book *book, const char *member, rb_xml_reader reader)
{
    rb_pool *scratch = rb_pool_open(book->pool);
    rb_archive *archive = rb_open_archive(scratch, book->packed);
    const bool is_there = rb_find_member(archive, member);
    if (is_there && rb_stated_size(archive) > book->limit - book->unpacked)
        rb_refuse_to_unpack(scratch, book->limit);
    parsing *p = start_parsing(scratch, reader);
    char *buffer = RB_NEW(scratch, char, CHUNK);
    for (size_t got = is_there; got;) {
        got = rb_read_member(archive, buffer, CHUNK);
        if ((book->unpacked += got) > book->limit)
            rb_refuse_to_unpack(scratch, book->limit);
        if ((p->unheard += got) > LONGEST_TAG)
            rb_fail(scratch, RB_MALFORMED, "", "the workbook is damaged: %.80s has a tag that never ends",
                    member);
        const bool is_parsed = expat.XML_Parse(p->parser, buffer, (int)got, !got) == XML_STATUS_OK;
        if (p->error.code != RB_OK)
            rb_raise(scratch, &p->error);
        if (!is_parsed)
            rb_fail(scratch, RB_MALFORMED, "", "the workbook is damaged: in %.80s, %s", member,
                    expat.XML_ErrorString(expat.XML_GetErrorCode(p->parser)));
    }
    rb_pool_close(scratch);
    return is_there;
}
