/* jansson parses the JSON, but for arrays of numbers. Those are nearly all of a job, and as nodes they cost
 * twenty times the time and memory. So a first pass lifts them out, and leaves in their place a string
 * that starts with a NUL, which no user's string may hold. */
#include "json/parse.h"

#include "json/text.h"

#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A policy's tree takes two levels for each of its own. */
enum { DEEPEST = 420 };

typedef struct {
    size_t first; /* in `numbers`, or if nested in `starts` */
    int count;
    bool nested;
} lifted_array;

typedef struct rb_document {
    rb_pool *pool;
    double *numbers;
    size_t *starts, number_count, start_count;
    lifted_array *arrays;
    size_t array_count;
    char *slab; /* jansson's nodes are cut from slabs, and never freed one by one */
    size_t slab_left;
    int *stamps, stamp_count, stamp;
} document;

static _Thread_local document *parsing;

static void *allocate_node(size_t size)
{
    size = (size + 7) & ~(size_t)7;
    if (size > parsing->slab_left) {
        parsing->slab_left = size + (1 << 14);
        parsing->slab = RB_NEW(parsing->pool, char, parsing->slab_left);
    }
    return parsing->slab + (parsing->slab_left -= size);
}

static void keep_node(void *node)
{
    (void)node;
}

static void install_allocator(void)
{
    json_set_alloc_funcs(allocate_node, keep_node);
    json_object_seed(0);
}

static const char *skip_space(const char *at)
{
    while (*at == ' ' || *at == '\n' || *at == '\t' || *at == '\r')
        at++;
    return at;
}

/* A number by JSON's grammar, which is stricter than rb_parse_decimal's. NULL if there is none. */
static const char *lift_number(document *d, const char *at)
{
    const char *digits = at + (*at == '-'), *after = digits;
    while (*after >= '0' && *after <= '9')
        after++;
    if (after == digits || (*digits == '0' && after > digits + 1) ||
        (*after == '.' && (after[1] < '0' || after[1] > '9')))
        return NULL;
    if (d->number_count % 1024 == 0)
        RB_RESERVE(d->pool, d->numbers, d->number_count + 1024);
    at = rb_parse_decimal(at, &d->numbers[d->number_count]);
    return isfinite(d->numbers[d->number_count++]) ? at : NULL;
}

/* From the opening bracket to after the closing one; NULL if anything else is in between. */
static const char *lift_list(document *d, const char *at, bool nested, int *count)
{
    at = skip_space(at + 1);
    for (*count = 0; *at != ']' || *count; at = skip_space(at + 1)) {
        int inner = 0;
        if (nested) {
            RB_RESERVE(d->pool, d->starts, d->start_count + 1);
            d->starts[d->start_count++] = d->number_count;
        }
        at = nested ? (*at == '[' ? lift_list(d, at, false, &inner) : NULL) : lift_number(d, at);
        if (!at || ++*count == INT_MAX)
            return NULL;
        at = skip_space(at);
        if (*at != ',')
            break;
    }
    return *at == ']' ? at + 1 : NULL;
}

static const char *lift_array(document *d, const char *at)
{
    const size_t numbers = d->number_count, starts = d->start_count;
    lifted_array array = {.nested = *skip_space(at + 1) == '['};
    array.first = array.nested ? starts : numbers;
    const char *end = lift_list(d, at, array.nested, &array.count);
    if (!end || !array.count) {
        d->number_count = numbers;
        d->start_count = starts;
        return NULL;
    }
    if (array.nested)
        d->starts[d->start_count++] = d->number_count;
    RB_RESERVE(d->pool, d->arrays, d->array_count)[d->array_count] = array;
    d->array_count++;
    return end;
}

static _Noreturn void fail_at(rb_pool *pool, const char *text, const char *at, const char *why)
{
    rb_error error = {.code = RB_MALFORMED};
    rb_locate(text, at, &error);
    snprintf(error.detail, sizeof error.detail, "this is not valid JSON: line %ld, column %ld: %s",
             error.line, error.column, why);
    rb_raise(pool, &error);
}

static const char *skip_string(rb_pool *pool, const char *text, const char *at)
{
    for (at++; *(at += strcspn(at, "\"\\")) == '\\' && at[1]; at += 2)
        if (!strncmp(at, "\\u0000", 6))
            fail_at(pool, text, at, "a string may not hold the character U+0000");
    return at + (*at != '\0');
}

/* The text without its arrays of numbers. `origins` pairs each placeholder's end with its array's. */
static rb_text lift_arrays(document *d, const char *text, size_t **origins)
{
    rb_text rest = {.pool = d->pool};
    const char *copied = text, *at = text;
    for (int depth = 0; *(at += strcspn(at, "\"[]{}"));) {
        const char *end = *at == '[' ? lift_array(d, at) : NULL;
        if (end) {
            rb_append(&rest, copied, (size_t)(at - copied));
            rb_put(&rest, "\"\\u0000");
            rb_put_number(&rest, (double)(d->array_count - 1));
            rb_put(&rest, "\"");
            RB_RESERVE(d->pool, *origins, 2 * d->array_count);
            (*origins)[2 * d->array_count - 2] = rest.length;
            (*origins)[2 * d->array_count - 1] = (size_t)(end - text);
            copied = at = end;
        } else if (*at == '"') {
            at = skip_string(d->pool, text, at);
        } else {
            depth += *at == '[' || *at == '{' ? 1 : -1;
            if (depth > DEEPEST)
                fail_at(d->pool, text, at, "arrays and objects may be nested at most 420 deep");
            at++;
        }
    }
    rb_append(&rest, copied, (size_t)(at - copied));
    return rest;
}

rb_json rb_parse_json(rb_pool *pool, const void *bytes, size_t length)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install_allocator);
    document *d = parsing = RB_NEW(pool, document, 1);
    d->pool = pool;
    const rb_text text = rb_decode_text(pool, bytes, length);
    size_t *origins = NULL;
    const rb_text rest = lift_arrays(d, text.data, &origins);
    json_error_t error;
    json_t *root = json_loadb(
        rest.data, rest.length,
        JSON_REJECT_DUPLICATES | JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &error);
    if (!root) {
        size_t position = (size_t)error.position, shift = 0;
        for (size_t k = 0; k < d->array_count && origins[2 * k] <= position; k++)
            shift = origins[2 * k + 1] - origins[2 * k];
        if (strstr(error.text, "\\u0000") || strstr(error.text, "NUL byte"))
            snprintf(error.text, sizeof error.text, "an array is not allowed here");
        position = position + shift < text.length ? position + shift : text.length;
        fail_at(pool, text.data, text.data + position - (position > 0),
                text.length ? error.text : "it is empty");
    }
    rb_free(pool, text.data);
    rb_free(pool, rest.data);
    rb_json value = {.document = d};
    rb_json_take_node(&value, root);
    return value;
}

static void take_lifted(rb_json *value, const char *number)
{
    const document *d = value->document;
    const lifted_array array = d->arrays[strtoul(number, NULL, 10)];
    static const double none = 0;
    value->kind = RB_JSON_ARRAY;
    value->count = array.count;
    value->numbers = d->numbers ? d->numbers + (array.nested ? 0 : array.first) : &none;
    value->starts = array.nested ? d->starts + array.first : NULL;
}

void rb_json_take_node(rb_json *value, json_t *node)
{
    static const rb_json_kind kinds[] = {
        [JSON_OBJECT] = RB_JSON_OBJECT,  [JSON_ARRAY] = RB_JSON_ARRAY, [JSON_STRING] = RB_JSON_STRING,
        [JSON_INTEGER] = RB_JSON_NUMBER, [JSON_REAL] = RB_JSON_NUMBER, [JSON_TRUE] = RB_JSON_BOOLEAN,
        [JSON_FALSE] = RB_JSON_BOOLEAN,  [JSON_NULL] = RB_JSON_NULL};
    value->node = node;
    value->kind = node ? kinds[json_typeof(node)] : RB_JSON_ABSENT;
    value->count = (int)json_array_size(node);
    value->number = json_is_true(node) ? 1 : json_number_value(node);
    if (json_string_length(node) && !json_string_value(node)[0])
        take_lifted(value, json_string_value(node) + 1);
}

rb_pool *rb_json_pool(const rb_json *value)
{
    return value->document->pool;
}

int *rb_json_stamps(const rb_json *value, int size, int *stamp)
{
    document *d = value->document;
    if (size >= d->stamp_count)
        d->stamps = RB_NEW(d->pool, int, d->stamp_count = size + 1);
    *stamp = ++d->stamp;
    return d->stamps;
}
