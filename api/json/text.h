/* Text in and out: a growing buffer, numbers, and the decoding of what people's programs save. */
#ifndef RB_TEXT_H
#define RB_TEXT_H

#include "base/pool.h"

/* Starts as {pool}. Once anything is written, `data` ends with a NUL. */
typedef struct {
    rb_pool *pool;
    char *data;
    size_t length;
} rb_text;

void rb_append(rb_text *text, const void *bytes, size_t length);
void rb_put(rb_text *text, const char *string);
void rb_print(rb_text *text, const char *format, ...) RB_PRINTF(2, 3);
/* The shortest form that parses to the same double; null if it is not finite. */
void rb_put_number(rb_text *text, double value);
/* A JSON string, with U+FFFD for bytes that are not UTF-8; null for NULL. */
void rb_put_string(rb_text *text, const char *string);
/* Starts an object's next member, or with a NULL key an array's next item or an empty text's value. */
void rb_put_key(rb_text *text, const char *key);
void rb_put_number_field(rb_text *text, const char *key, double value);
void rb_put_string_field(rb_text *text, const char *key, const char *string);
void rb_put_truth_field(rb_text *text, const char *key, bool truth);
/* One CSV cell, which no spreadsheet will take for a formula. */
void rb_put_cell(rb_text *text, const char *string);

/* Reads digits, with an optional sign, point and exponent. Gives the end, or `start` if there are none. */
const char *rb_parse_decimal(const char *start, double *value);
/* Fills the error's line and column, in characters, for a place in a text. */
void rb_locate(const char *text, const char *at, rb_error *error);
/* The length of the UTF-8 character here, or 0 if it is none. */
int rb_utf8_length(const char *at);
/* The text's length, or as many of `most` bytes as hold whole characters. */
size_t rb_start_length(const char *text, size_t most);
/* How much of the text goes on a line of so many bytes: up to its last space there, if it has one. */
size_t rb_line_length(const char *text, size_t width);

/* encoding.c */
/* Unpacks if need be, and turns UTF-16 or Windows-1252 into UTF-8, with no byte-order mark. */
rb_text rb_decode_text(rb_pool *pool, const void *bytes, size_t length);
bool rb_knows_charset(const char *name);
/* Either alphabet, with or without padding. False if it is not base64. */
bool rb_decode_base64(rb_text *out, const char *encoded, size_t length);
void rb_put_base64url(rb_text *text, const void *bytes, size_t length);

#endif
