/* Reading JSON. A value knows its place, so every refusal carries a pointer. */
#ifndef RB_JSON_H
#define RB_JSON_H

#include "base/sparse.h"

typedef enum {
    RB_JSON_ABSENT,
    RB_JSON_NULL,
    RB_JSON_BOOLEAN,
    RB_JSON_NUMBER,
    RB_JSON_STRING,
    RB_JSON_ARRAY,
    RB_JSON_OBJECT
} rb_json_kind;

/* A value refers to its parent, which must outlive it. Its strings live as long as the document. */
typedef struct rb_json {
    struct rb_document *document;
    const struct rb_json *parent;
    const char *key; /* in the parent; NULL in an array */
    int index;
    rb_json_kind kind;
    bool is_null;  /* an absent member that was given as null */
    int count;     /* of an array's items */
    double number; /* or a boolean's truth */
    struct json_t *node;
    const double *numbers; /* an array of numbers, or of such arrays, is held here and not as a node */
    const size_t *starts;
} rb_json;

/* Takes any encoding that rb_decode_text does. The document lives in `pool`. */
rb_json rb_parse_json(rb_pool *pool, const void *bytes, size_t length);

const char *rb_json_pointer(const rb_json *value);
_Noreturn void rb_json_fail(const rb_json *value, const char *format, ...) RB_PRINTF(2, 3);

/* Each of these refuses a value of another kind. A member that is null counts as absent. */
rb_json rb_json_member(const rb_json *object, const char *key);
rb_json rb_json_required(const rb_json *object, const char *key);
/* Steps through the members: start with `*cursor` NULL. False after the last. */
bool rb_json_next_member(const rb_json *object, void **cursor, rb_json *member);
/* Refuses members other than these, which are separated by spaces. */
void rb_json_allow(const rb_json *object, const char *keys);
int rb_json_length(const rb_json *array);
/* Refuses another length than `count`, which is the number of `things`. */
void rb_json_expect_length(const rb_json *array, int count, const char *things);
rb_json rb_json_item(const rb_json *array, int index);
double rb_json_number(const rb_json *value);
/* The number in a required member. */
double rb_json_number_at(const rb_json *object, const char *key);
int rb_json_integer(const rb_json *value);
bool rb_json_boolean(const rb_json *value);
const char *rb_json_string(const rb_json *value);
/* The index of the string among the words; refuses any other. */
int rb_json_choice(const rb_json *value, const char *const *words, int count);

static inline bool rb_json_given(const rb_json *value)
{
    return value->kind != RB_JSON_ABSENT;
}

/* These allocate in `pool`. */
double *rb_json_numbers(rb_pool *pool, const rb_json *array);
/* One for each of `count` things. */
const char **rb_json_strings(rb_pool *pool, const rb_json *array, int count, const char *things,
                             bool may_be_null);
/* Reads a vector, dense or sparse, over `size` things. It keeps the given order, and drops zeros. */
rb_sparse rb_json_vector(rb_pool *pool, const rb_json *value, int size, const char *things);
/* The same for an object's member. An absent one is the zero vector. */
rb_sparse rb_json_vector_at(rb_pool *pool, const rb_json *object, const char *key, int size,
                            const char *things);
/* A vector, as the matrix's next line. */
void rb_json_add_line(rb_pool *pool, rb_matrix *matrix, const rb_json *value, int size, const char *things);

#endif
