/* Flags, help, files and errors, for every command. */
#include "cli/cli.h"
#include "host/files.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

const char *rb_dashed(rb_pool *pool, const char *name)
{
    char *dashed = rb_format(pool, "%s", name);
    for (char *at = dashed; (at = strchr(at, '_'));)
        *at = '-';
    return dashed;
}

void rb_declare_flag(rb_invocation *call, const char *name, const char *value, const char *help,
                     const char *initial)
{
    RB_RESERVE(call->pool, call->flags, call->flag_count);
    call->flags[call->flag_count++] = (rb_flag){rb_dashed(call->pool, name), value, help, initial, NULL};
}

static rb_flag *find_flag(const rb_invocation *call, const char *name, size_t length)
{
    for (int k = 0; k < call->flag_count; k++) {
        const char *known = call->flags[k].name;
        size_t same = 0;
        while (same < length && known[same] == (name[same] == '_' ? '-' : name[same]))
            same++;
        if (same == length && !known[same])
            return &call->flags[k];
    }
    return NULL;
}

bool rb_takes_flag(const rb_invocation *call, const char *name)
{
    return find_flag(call, name, strlen(name));
}

const char *rb_flag_value(const rb_invocation *call, const char *name)
{
    const rb_flag *flag = find_flag(call, name, strlen(name));
    return flag ? flag->given : NULL;
}

static _Noreturn void refuse_flag(const rb_invocation *call, const char *argument, size_t length)
{
    const char **names = RB_NEW(call->pool, const char *, call->flag_count + 1);
    for (int k = 0; k <= call->flag_count; k++)
        names[k] = k < call->flag_count ? call->flags[k].name : "help";
    const char *given = rb_format(call->pool, "%.*s", (int)length, argument);
    rb_fail(call->pool, RB_INVALID, "", "there is no flag %s; the nearest is --%s", given,
            rb_nearest_name(given + strspn(given, "-"), names, call->flag_count + 1));
}

/* False if help is wanted. */
static bool parse_arguments(rb_invocation *call, int count, char **arguments)
{
    call->operands = RB_NEW(call->pool, const char *, count);
    for (int k = 0, flags_end = count; k < count; k++) {
        const char *argument = arguments[k];
        const size_t length = strcspn(argument, "=");
        if (k > flags_end || argument[0] != '-' || !argument[1]) {
            call->operands[call->operand_count++] = argument;
        } else if (!strcmp(argument, "--")) {
            flags_end = k;
        } else if (!strcmp(argument, "--help") || !strcmp(argument, "-h")) {
            return false;
        } else {
            rb_flag *flag =
                argument[1] == '-' && length > 2 ? find_flag(call, argument + 2, length - 2) : NULL;
            if (!flag)
                refuse_flag(call, argument, length);
            if (flag->value && !argument[length] && k + 1 == count)
                rb_fail(call->pool, RB_INVALID, "", "--%s needs a value: %s", flag->name, flag->value);
            const char *value = argument[length] ? argument + length + 1
                                : flag->value    ? arguments[++k]
                                                 : "true";
            flag->given =
                flag->repeats && flag->given ? rb_format(call->pool, "%s\n%s", flag->given, value) : value;
        }
    }
    return true;
}

static void print_help(const rb_command *command, const rb_invocation *call)
{
    printf("robustd %s %s%s[FLAGS]\n  %s\n\n", command->name, command->operands,
           *command->operands ? " " : "", command->summary);
    for (int k = 0; k < call->flag_count; k++) {
        const rb_flag flag = call->flags[k];
        printf("  --%-26s %s", rb_format(call->pool, "%s %s", flag.name, flag.value ? flag.value : ""),
               flag.help);
        printf(flag.initial ? " (default: %s)\n" : "\n", flag.initial);
    }
}

typedef struct {
    const rb_command *command;
    rb_invocation call;
    int count;
    char **arguments;
} execution;

static void execute(void *context)
{
    execution *e = context;
    const rb_command *command = e->command;
    command->declare_flags(&e->call);
    if (!parse_arguments(&e->call, e->count, e->arguments))
        print_help(command, &e->call);
    else if (e->call.operand_count != command->operand_count)
        rb_fail(e->call.pool, RB_INVALID, "", "usage: robustd %s %s [FLAGS]; --help lists the flags",
                command->name, command->operands);
    else
        command->run(&e->call);
}

int rb_run_command(const rb_command *command, int count, char **arguments)
{
    execution e = {command, {.pool = rb_pool_create(0)}, count, arguments};
    rb_error error;
    if (!e.call.pool)
        return RB_EXIT_FAILED;
    if (!rb_guard(e.call.pool, execute, &e, &error)) {
        fprintf(stderr, "robustd: %s%s%s%s%s\n", e.call.subject ? e.call.subject : "",
                e.call.subject ? ": " : "", error.pointer, *error.pointer ? ": " : "", error.detail);
        e.call.status = error.code == RB_INTERNAL ? RB_EXIT_FAILED : RB_EXIT_UNUSABLE;
    }
    rb_pool_close(e.call.pool);
    return e.call.status;
}

const char *rb_read_amount_flag(const rb_invocation *call, const char *flag, const char *text,
                                const char *ends, double *value)
{
    const char *end = rb_parse_decimal(text, value);
    if (end == text || !strchr(ends, *end) || !(*value >= 0 && *value <= RB_LARGEST_NUMBER))
        rb_fail(call->pool, RB_INVALID, "", "--%s needs a number of 0 or more, and is \"%s\"", flag,
                rb_flag_value(call, flag));
    return end;
}

bool rb_read_share_flag(const rb_invocation *call, const char *flag, double *value)
{
    const char *unit = rb_read_amount_flag(call, flag, rb_flag_value(call, flag), "%", value);
    if (*unit && unit[1])
        rb_fail(call->pool, RB_INVALID, "", "--%s has \"%s\" after its %% sign", flag, unit + 1);
    return *unit;
}

rb_text rb_read_path(rb_invocation *call, const char *path)
{
    call->subject = NULL;
    const rb_text text = rb_read_whole_file(call->pool, path);
    call->subject = strcmp(path, "-") ? path : "standard input";
    return text;
}

rb_json rb_read_json_flag(rb_invocation *call, const char *flag)
{
    const char *given = rb_flag_value(call, flag);
    const rb_text text = *given == '[' || *given == '{'
                             ? (rb_text){.data = rb_format(call->pool, "%s", given), .length = strlen(given)}
                             : rb_read_path(call, given);
    return rb_parse_json(call->pool, text.data, text.length);
}

void rb_emit(rb_invocation *call, rb_text *text)
{
    rb_put(text, "\n");
    call->subject = "standard output";
    if ((fwrite(text->data, 1, text->length, stdout) != text->length || fflush(stdout)) && errno != EPIPE)
        rb_fail(call->pool, RB_INTERNAL, "", "cannot be written: %s", strerror(errno));
}

const char *rb_printable(rb_pool *pool, const char *text)
{
    unsigned char *copy = (unsigned char *)rb_format(pool, "%s", text);
    for (unsigned char *at = copy; *at; at++)
        if (*at < ' ' || *at == 0x7f)
            *at = ' ';
        else if (at[0] == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0)
            at[0] = at[1] = ' ';
    return (const char *)copy;
}

void rb_print_warnings(rb_pool *pool, const rb_warnings *warnings)
{
    for (int k = 0; k < warnings->count; k++)
        fprintf(stderr, "robustd: warning: %s\n", rb_printable(pool, warnings->items[k].detail));
}

void rb_print_new_warnings(rb_invocation *call, const rb_warnings *warnings)
{
    for (; call->warned < warnings->count; call->warned++)
        rb_print_warnings(call->pool, &(rb_warnings){1, &warnings->items[call->warned]});
}

double rb_amount_flag(const rb_invocation *call, const char *flag)
{
    double value = NAN;
    if (rb_flag_value(call, flag))
        rb_read_amount_flag(call, flag, rb_flag_value(call, flag), "", &value);
    return value;
}
