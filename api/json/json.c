#include "json/parse.h"

#include "base/require.h"
#include "json/names.h"
#include "json/text.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void put_pointer(rb_text *text, const rb_json *value)
{
    if (!value->parent)
        return;
    put_pointer(text, value->parent);
    rb_put(text, "/");
    if (!value->key)
        rb_print(text, "%d", value->index);
    for (const char *at = value->key; at && *at; at++)
        rb_append(text, *at == '~' ? "~0" : *at == '/' ? "~1" : at, *at == '~' || *at == '/' ? 2 : 1);
}

const char *rb_json_pointer(const rb_json *value)
{
    rb_text text = {.pool = rb_json_pool(value)};
    rb_put(&text, "");
    put_pointer(&text, value);
    return text.data;
}

void rb_json_fail(const rb_json *value, const char *format, ...)
{
    rb_error error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.detail, sizeof error.detail, format, arguments);
    va_end(arguments);
    rb_fail(rb_json_pool(value), RB_INVALID, rb_json_pointer(value), "%s", error.detail);
}

static void expect(const rb_json *value, rb_json_kind kind)
{
    static const char *const kinds[] = {"nothing",  "null",     "true or false", "a number",
                                        "a string", "an array", "an object"};
    if (value->kind != kind)
        rb_json_fail(value, "expected %s, and found %s", kinds[kind],
                     value->kind == RB_JSON_BOOLEAN ? "a boolean" : kinds[value->kind]);
}

static rb_json member_at(const rb_json *object, const char *key, json_t *node)
{
    rb_json member = {
        .document = object->document, .parent = object, .key = key, .is_null = json_is_null(node)};
    rb_json_take_node(&member, json_is_null(node) ? NULL : node);
    return member;
}

rb_json rb_json_member(const rb_json *object, const char *key)
{
    expect(object, RB_JSON_OBJECT);
    return member_at(object, key, json_object_get(object->node, key));
}

rb_json rb_json_required(const rb_json *object, const char *key)
{
    const rb_json member = rb_json_member(object, key);
    if (!rb_json_given(&member))
        rb_json_fail(&member, "the field \"%s\" is missing", key);
    return member;
}

bool rb_json_next_member(const rb_json *object, void **cursor, rb_json *member)
{
    expect(object, RB_JSON_OBJECT);
    *cursor = *cursor ? json_object_iter_next(object->node, *cursor) : json_object_iter(object->node);
    if (*cursor)
        *member = member_at(object, json_object_iter_key(*cursor), json_object_iter_value(*cursor));
    return *cursor;
}

static bool is_listed(const char *keys, const char *key)
{
    for (const char *at = keys; *at; at += strspn(at, " ")) {
        const size_t length = strcspn(at, " ");
        if (!strncmp(at, key, length) && !key[length])
            return true;
        at += length;
    }
    return false;
}

void rb_json_allow(const rb_json *object, const char *keys)
{
    rb_json member;
    for (void *cursor = NULL; rb_json_next_member(object, &cursor, &member);) {
        if (is_listed(keys, member.key))
            continue;
        rb_names known = {.pool = rb_json_pool(object)};
        for (const char *at = keys; *at; at += strcspn(at, " "), at += strspn(at, " "))
            rb_add_name(&known, at, strcspn(at, " "));
        rb_json_fail(&member, "unknown field \"%.80s\"; the nearest known one is \"%s\"", member.key,
                     rb_nearest_name(member.key, known.names, known.count));
    }
}

int rb_json_length(const rb_json *array)
{
    expect(array, RB_JSON_ARRAY);
    return array->count;
}

void rb_json_expect_length(const rb_json *array, int count, const char *things)
{
    if (rb_json_length(array) != count)
        rb_json_fail(array, "the length is %d; it must be %d, the number of %s", array->count, count, things);
}

rb_json rb_json_item(const rb_json *array, int index)
{
    rb_json item = {.document = array->document, .parent = array, .index = index};
    if (array->starts) {
        item.kind = RB_JSON_ARRAY;
        item.numbers = array->numbers + array->starts[index];
        item.count = (int)(array->starts[index + 1] - array->starts[index]);
    } else if (array->numbers) {
        item.kind = RB_JSON_NUMBER;
        item.number = array->numbers[index];
    } else {
        rb_json_take_node(&item, json_array_get(array->node, (size_t)index));
    }
    return item;
}

double rb_json_number(const rb_json *value)
{
    expect(value, RB_JSON_NUMBER);
    return value->number;
}

double rb_json_number_at(const rb_json *object, const char *key)
{
    const rb_json member = rb_json_required(object, key);
    return rb_json_number(&member);
}

int rb_json_integer(const rb_json *value)
{
    const double number = rb_json_number(value);
    if (fabs(number) > INT_MAX / 4)
        rb_json_fail(value, "%.15g is too large for a count or an index, which may be up to %d", number,
                     INT_MAX / 4);
    if ((int)number != number)
        rb_json_fail(value, "%.15g is not a whole number", number);
    return (int)number;
}

bool rb_json_boolean(const rb_json *value)
{
    expect(value, RB_JSON_BOOLEAN);
    return value->number != 0;
}

const char *rb_json_string(const rb_json *value)
{
    expect(value, RB_JSON_STRING);
    return json_string_value(value->node);
}

int rb_json_choice(const rb_json *value, const char *const *words, int count)
{
    const char *word = rb_json_string(value);
    rb_text known = {.pool = rb_json_pool(value)};
    for (int k = 0; k < count; k++)
        if (!strcmp(word, words[k]))
            return k;
    for (int k = 0; k < count; k++)
        rb_print(&known, "%s%s", k ? ", " : "", words[k]);
    rb_json_fail(value, "\"%.80s\" is unknown; the nearest is \"%s\", of %s", word,
                 rb_nearest_name(word, words, count), known.data);
}

double *rb_json_numbers(rb_pool *pool, const rb_json *array)
{
    if (array->numbers && !array->starts)
        return RB_COPY(pool, array->numbers, array->count);
    double *numbers = RB_NEW(pool, double, rb_json_length(array));
    for (int k = 0; k < array->count; k++) {
        const rb_json item = rb_json_item(array, k);
        numbers[k] = rb_json_number(&item);
    }
    return numbers;
}

const char **rb_json_strings(rb_pool *pool, const rb_json *array, int count, const char *things,
                             bool may_be_null)
{
    rb_json_expect_length(array, count, things);
    const char **strings = RB_NEW(pool, const char *, count);
    for (int k = 0; k < count; k++) {
        const rb_json item = rb_json_item(array, k);
        if (item.kind != RB_JSON_NULL || !may_be_null)
            strings[k] = RB_COPY(pool, rb_json_string(&item), strlen(rb_json_string(&item)) + 1);
    }
    return strings;
}

static void add_entry(rb_pool *pool, rb_matrix *matrix, int index, const rb_json *value)
{
    if (rb_json_number(value) != 0)
        rb_matrix_add(pool, matrix, index, value->number);
}

static void add_sparse_entries(rb_pool *pool, rb_matrix *matrix, const rb_json *object, int size,
                               const char *things)
{
    const rb_json indices = rb_json_required(object, "indices"), values = rb_json_member(object, "values");
    if (rb_json_given(&values))
        rb_json_expect_length(&values, rb_json_length(&indices), "indices");
    int stamp = 0, *seen = rb_json_stamps(object, size, &stamp);
    for (int e = 0; e < rb_json_length(&indices); e++) {
        const rb_json item = rb_json_item(&indices, e);
        const int index = rb_json_integer(&item);
        if (index < 0 || index >= size)
            rb_fail_out_of_range(pool, rb_json_pointer(&item), "index", index,
                                 rb_format(pool, "the number of %s", things), size);
        if (seen[index] == stamp)
            rb_json_fail(&item, "index %d is given twice", index);
        seen[index] = stamp;
        const rb_json value = rb_json_given(&values) ? rb_json_item(&values, e)
                                                     : (rb_json){.kind = RB_JSON_NUMBER, .number = 1};
        /* A zero stays, so that later errors can count their way to an entry. */
        rb_matrix_add(pool, matrix, index, rb_json_number(&value));
    }
}

void rb_json_add_line(rb_pool *pool, rb_matrix *matrix, const rb_json *value, int size, const char *things)
{
    if (value->kind == RB_JSON_OBJECT) {
        add_sparse_entries(pool, matrix, value, size, things);
    } else {
        rb_json_expect_length(value, size, things);
        for (int j = 0; j < size; j++) {
            const rb_json item = rb_json_item(value, j);
            add_entry(pool, matrix, j, &item);
        }
    }
    rb_matrix_end_line(pool, matrix);
}

rb_sparse rb_json_vector(rb_pool *pool, const rb_json *value, int size, const char *things)
{
    rb_matrix matrix = {0};
    rb_json_add_line(pool, &matrix, value, size, things);
    rb_sparse vector = {0, matrix.index, matrix.value};
    for (int e = 0; e < matrix.entries; e++)
        if (matrix.value[e] != 0)
            rb_push(&vector, matrix.index[e], matrix.value[e]);
    return vector;
}

rb_sparse rb_json_vector_at(rb_pool *pool, const rb_json *object, const char *key, int size,
                            const char *things)
{
    const rb_json member = rb_json_member(object, key);
    return rb_json_given(&member) ? rb_json_vector(pool, &member, size, things) : (rb_sparse){0};
}
