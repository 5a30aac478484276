/* Warnings of what a reader guessed or skipped, each with the setting that would change it. */
#include "formats/reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void rb_add_word(rb_some_words *words, const char *word)
{
    if (*word && words->count++ < RB_COUNT(words->first))
        words->first[words->count - 1] = word;
}

const char *rb_list_words(const rb_some_words *words)
{
    enum { LONGEST = 40 };
    const int shown = words->count <= RB_COUNT(words->first) ? words->count : RB_COUNT(words->first) - 1;
    const char *quote = words->quote ? words->quote : "";
    rb_text list = {words->pool};
    rb_put(&list, "");
    for (int k = 0; k < shown; k++) {
        const char *word = words->first[k];
        rb_put(&list, !k ? "" : k == words->count - 1 ? " and " : ", ");
        rb_print(&list, "%s%.*s%s%s", quote, (int)rb_start_length(word, LONGEST), word,
                 strlen(word) > LONGEST ? "..." : "", quote);
    }
    if (shown < words->count)
        rb_print(&list, " and %d more", words->count - shown);
    return list.data;
}

rb_warning *rb_file_warn(rb_file *file, const char *code, const char *format, ...)
{
    enum { MOST_OF_A_KIND = 5 };
    int earlier = 0;
    for (int k = 0; k < file->warnings.count; k++)
        earlier += !strcmp(file->warnings.items[k].code, code);
    if (earlier > MOST_OF_A_KIND)
        return NULL;
    char detail[600];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    return rb_warn(
        file->pool, &file->warnings, code,
        rb_format(file->pool, "%s%s", earlier == MOST_OF_A_KIND ? "among perhaps many more: " : "", detail));
}

void rb_offer_setting(const rb_file *file, rb_warning *warning, rb_file_setting setting, const char *value,
                      const char *to_do)
{
    if (!warning)
        return;
    const char *name = rb_file_settings[setting].name;
    warning->detail =
        rb_format(file->pool, "%s; to %s, set \"%s\" to %s", warning->detail, to_do, name, value);
    warning->remedy = (rb_remedy){to_do, name, value};
}

void rb_offer_column(const rb_file *file, rb_warning *warning, rb_role role, int column, const char *to_do)
{
    if (!warning)
        return;
    const char *number = column < 0 ? "" : rb_format(file->pool, "%d", column + 1);
    warning->detail = rb_format(file->pool, "%s; to %s, set \"columns\" to %s=%s", warning->detail, to_do,
                                rb_role_names[role], number);
    warning->remedy = (rb_remedy){to_do, rb_role_names[role], number, .is_column = true};
}
