/* The table of a job's options, and the list of methods. */
#include "methods/method.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const rb_method *const rb_methods[] = {&rb_auto,
                                       &rb_decomposition,
                                       &rb_theta_grid,
                                       &rb_theta_search,
                                       &rb_threshold_rounding,
                                       &rb_randomized_rounding,
                                       &rb_best_atom,
                                       NULL};

static void take_method(rb_pool *pool, rb_options *options, const char *word)
{
    const char *known = "";
    for (const rb_method *const *method = rb_methods; *method; method++) {
        if (!strcmp((*method)->name, word)) {
            options->method = *method;
            return;
        }
        known = rb_format(pool, "%s%s%s", known, *known ? ", " : "", (*method)->name);
    }
    rb_fail(pool, RB_INVALID, "/options/method", "there is no method \"%.80s\"; the methods are %s", word,
            known);
}

static void take_guarantee(rb_pool *pool, rb_options *options, const char *word)
{
    options->expected = !strcmp(word, "expected");
    if (!options->expected && strcmp(word, "deterministic") != 0)
        rb_fail(pool, RB_INVALID, "/options/guarantee",
                "there is no guarantee \"%.80s\"; it is \"deterministic\" or \"expected\"", word);
}

const char *const rb_tie_break_names[] = {"none", "quick", "exact"};

static void take_tie_break(rb_pool *pool, rb_options *options, const char *word)
{
    for (options->tie_break = 0; strcmp(rb_tie_break_names[options->tie_break], word) != 0;)
        if (++options->tie_break == RB_TIE_BREAKS)
            rb_fail(pool, RB_INVALID, "/options/tie_break",
                    "there is no tie_break \"%.80s\"; it is \"quick\", \"exact\" or \"none\"", word);
}

const rb_option rb_option_table[] = {
    {"method", "auto", "auto, or the name of one of the reductions", .take_word = take_method},
    {"guarantee", "deterministic", "deterministic, or expected for a random choice among several solutions",
     .take_word = take_guarantee},
    {"gap", "1e-4", "stop once the relative gap is at most this", offsetof(rb_options, gap), 0, 1, false},
    {"time_limit", "60", "stop after this many seconds, with the best solution so far",
     offsetof(rb_options, time_limit), 0, 1e9, false},
    {"epsilon", "0.1", "the accuracy of the approximate reductions, such as theta_grid",
     offsetof(rb_options, epsilon), 1e-4, 100, false},
    {"seed", "0", "the random seed; the same job and seed give the same answer", offsetof(rb_options, seed),
     0, 0x1p64, true},
    {"threads", "1", "the most cores that the job may use", offsetof(rb_options, threads), 1, 1024, true},
    {"proof", "false", "also prove that no solution is better", offsetof(rb_options, proof),
     .is_switch = true},
    {"tie_break", "quick",
     "of solutions with the same worst case, prefer the best usual value: quick, exact or none",
     .take_word = take_tie_break},
    {"compare", "false", "with fixed variables: also solve the job with them free",
     offsetof(rb_options, compare), .is_switch = true},
    {"solutions", "1", "also find the next best solutions, up to so many in all",
     offsetof(rb_options, solutions), 1, 1000, true},
    {"sensitivity", "false", "also price the rows and gamma, and say what drives the worst case",
     offsetof(rb_options, sensitivity), .is_switch = true},
    {0},
};

const rb_option *rb_find_option(const char *name)
{
    for (const rb_option *option = rb_option_table; option->name; option++)
        if (!strcmp(option->name, name))
            return option;
    return NULL;
}

void rb_set_number(rb_pool *pool, rb_options *options, const rb_option *option, double value)
{
    if (!(value >= option->least && value <= option->most) || (option->is_integer && value != floor(value)))
        rb_fail(pool, RB_INVALID, rb_format(pool, "/options/%s", option->name),
                "%.15g is out of range; \"%s\" is a %snumber from %g to %g", value, option->name,
                option->is_integer ? "whole " : "", option->least, option->most);
    memcpy((char *)options + option->offset, &value, sizeof value);
}

void rb_set_from_text(rb_pool *pool, rb_options *options, const rb_option *option, const char *text)
{
    if (option->take_word) {
        option->take_word(pool, options, text);
        return;
    }
    if (option->is_switch) {
        const bool is_on = !strcmp(text, "true");
        if (!is_on && strcmp(text, "false") != 0)
            rb_fail(pool, RB_INVALID, rb_format(pool, "/options/%s", option->name),
                    "\"%.80s\" is neither \"true\" nor \"false\"", text);
        memcpy((char *)options + option->offset, &is_on, sizeof is_on);
        return;
    }
    char *end = NULL;
    const double value = strtod(text, &end);
    if (end == text || *end)
        rb_fail(pool, RB_INVALID, rb_format(pool, "/options/%s", option->name), "\"%.80s\" is not a number",
                text);
    rb_set_number(pool, options, option, value);
}

rb_options rb_default_options(rb_pool *pool)
{
    rb_options options = {0};
    for (const rb_option *option = rb_option_table; option->name; option++)
        rb_set_from_text(pool, &options, option, option->initial);
    return options;
}
