/* Compares labels: which are the same, and which only look alike and deserve a warning. */
#include "formats/reader.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

static bool is_ascii(const char *text, size_t length)
{
    for (size_t k = 0; k < length; k++)
        if (text[k] & 0x80)
            return false;
    return true;
}

static bool is_spacing_or_punctuation(utf8proc_int32_t code)
{
    const utf8proc_category_t category = utf8proc_category(code);
    return (category >= UTF8PROC_CATEGORY_PC && category <= UTF8PROC_CATEGORY_PO) ||
           (category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_CF);
}

static void put_code(rb_text *out, utf8proc_int32_t code)
{
    utf8proc_uint8_t bytes[4];
    rb_append(out, bytes, (size_t)utf8proc_encode_char(code, bytes));
}

/* `gap` says that spacing or punctuation came since the last character. A minus sign is neither. */
static void put_loosely(rb_text *out, utf8proc_int32_t code, utf8proc_int32_t next, bool *gap)
{
    const bool is_sign = code == '-' && !out->length && next >= '0' && next <= '9';
    if (!is_sign && is_spacing_or_punctuation(code)) {
        *gap = true;
        return;
    }
    if (*gap && out->length)
        rb_append(out, " ", 1);
    *gap = false;
    put_code(out, code);
}

const char *rb_fold(rb_text *out, const char *text, size_t length, rb_folding folding)
{
    bool gap = false;
    out->length = 0;
    rb_put(out, "");
    if (is_ascii(text, length)) {
        for (size_t k = 0; folding != RB_COMPOSED && k < length; k++)
            put_loosely(out, tolower(text[k]), k + 1 < length ? text[k + 1] : 0, &gap);
        rb_append(out, text, folding == RB_COMPOSED ? length : 0);
        return out->data;
    }
    const utf8proc_option_t options =
        UTF8PROC_STABLE | (folding == RB_UNACCENTED ? UTF8PROC_DECOMPOSE : UTF8PROC_COMPOSE) |
        (folding == RB_COMPOSED ? 0 : UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
    const utf8proc_uint8_t *bytes = (const utf8proc_uint8_t *)text;
    utf8proc_ssize_t count = utf8proc_decompose(bytes, (utf8proc_ssize_t)length, NULL, 0, options);
    if (count < 0) {
        /* It is not UTF-8. Those who go through its words would never get past a line's end. */
        rb_append(out, text, length);
        for (char *at = out->data; folding != RB_COMPOSED && (at = strpbrk(at, "\r\n"));)
            *at = ' ';
        return out->data;
    }
    utf8proc_int32_t *codes = RB_NEW(out->pool, utf8proc_int32_t, count + 1);
    utf8proc_decompose(bytes, (utf8proc_ssize_t)length, codes, count, options);
    count = utf8proc_normalize_utf32(codes, count, options);
    for (utf8proc_ssize_t k = 0; k < count; k++) {
        if (folding == RB_COMPOSED)
            put_code(out, codes[k]);
        else if (folding == RB_LOOSE || codes[k] < 0x300 || codes[k] > 0x36f)
            put_loosely(out, codes[k], k + 1 < count ? codes[k + 1] : 0, &gap);
    }
    rb_free(out->pool, codes);
    return out->data;
}

/* Only between digits does a gap count: 1.1 is not 11. A label of nothing but punctuation stays itself. */
static const char *key_of(rb_text *out, const char *text, size_t length, rb_folding folding)
{
    rb_fold(out, text, length, folding);
    if (folding == RB_COMPOSED || !out->length)
        return out->length ? out->data : rb_fold(out, text, length, RB_COMPOSED);
    char *kept = out->data;
    for (const char *at = out->data; *at; at++)
        if (*at != ' ' || (isdigit((unsigned char)kept[-1]) && isdigit((unsigned char)at[1])))
            *kept++ = *at;
    *kept = '\0';
    out->length = (size_t)(kept - out->data);
    return out->data;
}

bool rb_is_same_label(rb_pool *pool, const char *a, const char *b, bool is_loose)
{
    rb_text first = {.pool = pool}, second = {.pool = pool};
    const rb_folding folding = is_loose ? RB_LOOSE : RB_COMPOSED;
    const bool is_same =
        !strcmp(key_of(&first, a, strlen(a), folding), key_of(&second, b, strlen(b), folding));
    rb_free(pool, first.data);
    rb_free(pool, second.data);
    return is_same;
}

rb_labels rb_labels_of(rb_file *file, bool is_loose)
{
    return (rb_labels){file, is_loose, {.pool = file->pool}, .buffer = {.pool = file->pool}};
}

int rb_find_label(rb_labels *labels, const char *text)
{
    key_of(&labels->buffer, text, strlen(text), labels->is_loose ? RB_LOOSE : RB_COMPOSED);
    return rb_find_name(&labels->keys, labels->buffer.data, labels->buffer.length);
}

int rb_add_label(rb_labels *labels, const char *text, size_t length)
{
    rb_pool *pool = labels->file->pool;
    const bool is_own_key = !labels->is_loose && is_ascii(text, length);
    const char *key =
        is_own_key ? text : key_of(&labels->buffer, text, length, labels->is_loose ? RB_LOOSE : RB_COMPOSED);
    const int k = rb_add_name(&labels->keys, key, is_own_key ? length : labels->buffer.length);
    if (k == labels->count) {
        labels->count++;
        RB_RESERVE(pool, labels->spellings, k);
        labels->spellings[k] =
            is_own_key ? labels->keys.names[k] : rb_format(pool, "%.*s", (int)length, text);
        RB_RESERVE(pool, labels->uses, k)[k] = 0;
    }
    labels->uses[k]++;
    return k;
}

/* One letter too many or too few, or two swapped, well inside a word. A wrong letter is too often another
 * name: Boston, Bolton. */
static bool is_typo(const char *a, const char *b)
{
    enum { SHORTEST_WORD = 5 };
    size_t same = 0, first = 0;
    for (; a[same] && a[same] == b[same]; same++)
        first = isalpha((unsigned char)a[same]) ? first : same + 1;
    const char *x = a + same, *y = b + same;
    const bool swaps = islower((unsigned char)*x) && islower((unsigned char)*y) && x[1] == *y && y[1] == *x &&
                       !strcmp(x + 2, y + 2);
    const char *longer = islower((unsigned char)*x) && !strcmp(x + 1, y)   ? a
                         : islower((unsigned char)*y) && !strcmp(x, y + 1) ? b
                                                                           : NULL;
    if (!swaps && !longer)
        return false;
    size_t end = first;
    while (isalpha((unsigned char)(longer ? longer : a)[end]))
        end++;
    return same > first && end - first >= SHORTEST_WORD;
}

static void warn_of_pair(const rb_labels *labels, int first, int second)
{
    const char *a = labels->spellings[first], *b = labels->spellings[second];
    rb_warning *warning = rb_file_warn(labels->file, "similar_labels",
                                       "\"%.80s\" and \"%.80s\" are taken as two different labels", a, b);
    if (!labels->is_loose && rb_is_same_label(labels->file->pool, a, b, true))
        rb_offer_setting(labels->file, warning, RB_LABELS, "loose", "take them as one");
}

void rb_warn_of_similar_labels(const rb_labels *labels)
{
    /* The search for typos is quadratic. */
    enum { MOST_COMPARED = 2000, MOST_PAIRS = 6 };
    rb_pool *scratch = rb_pool_open(labels->file->pool);
    rb_names keys = {.pool = scratch};
    rb_text key = {.pool = scratch};
    int *first_with = RB_NEW(scratch, int, labels->count), pairs = 0;
    for (int k = 0; k < labels->count && pairs < MOST_PAIRS; k++) {
        const char *label = labels->spellings[k];
        if (!label[strspn(label, "0123456789")])
            continue;
        key_of(&key, label, strlen(label), RB_UNACCENTED);
        const int known = keys.count, number = rb_add_name(&keys, key.data, key.length);
        int other = number < known ? first_with[number] : -1;
        first_with[number] = number < known ? other : k;
        for (int earlier = 0; other < 0 && labels->count <= MOST_COMPARED && earlier < k; earlier++)
            if ((labels->uses[k] == 1) != (labels->uses[earlier] == 1) &&
                is_typo(label, labels->spellings[earlier]))
                other = earlier;
        if (other >= 0)
            warn_of_pair(labels, other, k);
        pairs += other >= 0;
    }
    rb_pool_close(scratch);
}
