/* CPLEX's LP format. Variables are numbered as they first appear. */
#include "formats/reader.h"

#include <math.h>
#include <string.h>
#include <strings.h>

typedef enum { END_OF_FILE, HEADING, LABEL, SOS_TYPE, WORD, NUMBER, SIGN, RELATION, ARROW } token_kind;
typedef enum {
    MINIMIZE,
    MAXIMIZE,
    CONSTRAINTS,
    BOUNDS,
    GENERAL,
    BINARY,
    SEMI,
    SOS,
    OTHER_CONSTRAINTS,
    END
} section;

typedef struct {
    token_kind kind;
    rb_word word;
    double value; /* a number; a sign's 1 or -1; a relation's -1, 0 or 1 for <=, = or >= */
    section heading;
} token;

typedef struct {
    rb_file *file;
    bool keeps_hyphens; /* x_2026-03 is one name, as it is for Gurobi, and not a difference */
    bool is_from_gurobi;
    rb_linear_file linear;
    const char *at;
    bool starts_line, is_peeking;
    token next;
} reader;

static const struct {
    const char *first, *second;
    section heading;
} HEADINGS[] = {
    {"min|minimize|minimise|minimum", NULL, MINIMIZE},
    {"max|maximize|maximise|maximum", NULL, MAXIMIZE},
    {"subject|such", "to|that|to:", CONSTRAINTS},
    {"st|s.t.|st.", NULL, CONSTRAINTS},
    {"lazy|user", "constraints|cuts", CONSTRAINTS},
    {"general", "constraints", OTHER_CONSTRAINTS},
    {"pwlobj|genconstrs|pwl", NULL, OTHER_CONSTRAINTS},
    {"bounds|bound", NULL, BOUNDS},
    {"general|generals|gen|integer|integers", NULL, GENERAL},
    {"binary|binaries|bin", NULL, BINARY},
    {"semi-continuous|semi|semis", NULL, SEMI},
    {"sos", NULL, SOS},
    {"end", NULL, END},
};

static void skip_blanks(reader *r)
{
    for (;;) {
        if (*r->at == '\\')
            r->at = rb_line_end(r->at);
        if (!*r->at || !strchr(" \t\f\r\n", *r->at))
            return;
        r->starts_line |= *r->at == '\n' || *r->at == '\r';
        r->at++;
    }
}

static bool is_column(const reader *r, rb_word name)
{
    return rb_find_name(&r->linear.columns, name.start, (size_t)name.length) >= 0;
}

/* A variable may share a keyword's name. So a heading stands alone on its line, or else before no operator;
 * and then at the margin, if there is such a variable. */
static bool scan_heading(reader *r)
{
    const char *at = r->at;
    const rb_word first = rb_next_word(&at);
    for (int k = 0; k < RB_COUNT(HEADINGS); k++) {
        const char *end = at;
        if (!rb_word_is(first, HEADINGS[k].first) ||
            (HEADINGS[k].second && !rb_word_is(rb_next_word(&end), HEADINGS[k].second)))
            continue;
        const char *after = end;
        const rb_word rest = rb_next_word(&after);
        /* Gurobi adds how lazy the rows are. */
        if (rb_word_is(first, "lazy") && rb_word_is(rest, "-1|1|2|3") &&
            !rb_next_word(&(const char *){after}).length)
            end = after;
        const bool at_margin = r->at == r->file->text || r->at[-1] == '\n' || r->at[-1] == '\r';
        const bool opens = HEADINGS[k].second || (HEADINGS[k].heading <= MAXIMIZE && !r->next.word.start);
        if (rest.length && *rest.start != '\\' && !opens &&
            ((!at_margin && is_column(r, first)) || strchr("+-<>=:", *rest.start) ||
             rb_word_is(rest, "free")))
            return false;
        r->next = (token){HEADING, first, 0, HEADINGS[k].heading};
        r->at = end;
        return true;
    }
    return false;
}

static void scan_relation(reader *r, token *t)
{
    t->kind = RELATION;
    t->word.length = strchr("<>=", r->at[1]) && r->at[1] ? 2 : 1;
    t->value = memchr(r->at, '<', (size_t)t->word.length)   ? -1
               : memchr(r->at, '>', (size_t)t->word.length) ? 1
                                                            : 0;
}

static const char *name_end(const char *at, bool keeps_hyphens)
{
    /* Gurobi writes x[a-b,3]: within brackets, only a space ends a name. */
    for (int depth = 0; *at; at++) {
        const bool joins = keeps_hyphens && *at == '-' && at[1] && !strchr(" \t\f\r\n>", at[1]);
        if (!joins && strchr(depth > 0 ? " \t\f\r\n" : " \t\f\r\n+-<>=:\\*^", *at))
            break;
        depth += (*at == '[') - (*at == ']');
    }
    return at;
}

/* `at` is its colon. */
static void end_label(reader *r, token *t, const char *at)
{
    t->kind = at[1] == ':' ? SOS_TYPE : LABEL;
    r->at = at + 1 + (at[1] == ':');
}

static void scan_name(reader *r, token *t)
{
    const rb_word head = {r->at, (int)(name_end(r->at, false) - r->at)};
    const bool stands_apart = r->at == r->file->text || strchr(" \t\f\r\n", r->at[-1]);
    const rb_word whole = stands_apart ? (rb_word){r->at, (int)(name_end(r->at, true) - r->at)} : head;
    t->word = r->keeps_hyphens ? whole : head;
    const char *end = r->at + t->word.length;
    const bool is_doubtful = whole.length > head.length && strchr(" \t\f\r\n", whole.start[whole.length]) &&
                             !is_column(r, whole) && (!r->is_from_gurobi || is_column(r, head));
    if (is_doubtful && !r->is_peeking)
        rb_file_warn(r->file, "solvers_differ",
                     r->keeps_hyphens
                         ? "\"%.*s\" is read as one name, as Gurobi reads it; CPLEX reads a difference"
                         : "\"%.*s\" is read as a difference, as CPLEX reads it; Gurobi reads one name",
                     RB_SHOWN(whole));
    t->kind = rb_word_is(t->word, "inf|infinity") ? NUMBER : WORD;
    t->value = INFINITY;
    r->at = end;
    end += strspn(end, " \t");
    if (*end == ':')
        end_label(r, t, end);
}

static token advance(reader *r)
{
    const token current = r->next;
    skip_blanks(r);
    const bool starts_line = r->starts_line;
    r->starts_line = false;
    if (starts_line && scan_heading(r))
        return current;
    token t = {END_OF_FILE, {r->at, 0}, 0, END};
    /* At a line's start, a row's name may be nearly anything: 1st_row, or a*b. */
    const int label = starts_line && *r->at != '-' ? (int)strcspn(r->at, " \t\f\r\n+<>=:\\") : 0;
    if (label && r->at[label + strspn(r->at + label, " \t")] == ':') {
        r->next = (token){LABEL, {r->at, label}, 0, END};
        end_label(r, &r->next, r->at + label + strspn(r->at + label, " \t"));
        return current;
    }
    const char *after_number = strchr("+-", *r->at) ? r->at : rb_parse_decimal(r->at, &t.value);
    if (!strncmp(r->at, "<->", 3))
        rb_refuse_part(r->file, r->at, "an indicator constraint that works both ways");
    if (*r->at && strchr("[^*", *r->at))
        rb_refuse_part(r->file, r->at, "quadratic terms");
    if (!strncmp(r->at, "->", 2))
        t = (token){ARROW, {r->at, 2}, 0, END};
    else if (*r->at == '+' || *r->at == '-')
        t = (token){SIGN, {r->at, 1}, *r->at == '-' ? -1 : 1, END};
    else if (*r->at && strchr("<>=", *r->at))
        scan_relation(r, &t);
    else if (after_number != r->at && *after_number != ':')
        t = (token){NUMBER, {r->at, (int)(after_number - r->at)}, t.value, END};
    else if (*r->at)
        scan_name(r, &t);
    r->at += r->at == t.word.start ? t.word.length : 0;
    r->next = t;
    return current;
}

static bool at_section_end(const reader *r)
{
    return r->next.kind == HEADING || r->next.kind == END_OF_FILE;
}

static token expect(reader *r, token_kind kind, const char *what)
{
    if (r->next.kind != kind)
        rb_expected(r->file, r->next.word, what);
    return advance(r);
}

static double read_signs(reader *r)
{
    double sign = 1;
    while (r->next.kind == SIGN)
        sign *= advance(r).value;
    return sign;
}

static double read_number(reader *r)
{
    const double sign = read_signs(r);
    return sign * expect(r, NUMBER, "a number").value;
}

/* Adds the terms to the row, or to the objective if that is -1. Gives the constant among them. */
static double read_sum(reader *r, int row, bool *has_variables)
{
    double constant = 0;
    for (bool first = true;
         r->next.kind == SIGN || (first && (r->next.kind == NUMBER || r->next.kind == WORD)); first = false) {
        double coefficient = read_signs(r);
        const rb_word start = r->next.word;
        const bool has_number = r->next.kind == NUMBER;
        coefficient *= has_number ? advance(r).value : 1;
        if (has_number && r->next.kind != WORD) {
            constant += coefficient;
            continue;
        }
        if (fabs(coefficient) > RB_LARGEST_NUMBER)
            rb_expected(r->file, start, "a finite coefficient");
        const int j = rb_linear_column(&r->linear, expect(r, WORD, "a number or a variable").word);
        if (row < 0)
            r->file->problem.costs[j] += coefficient;
        else
            rb_linear_entry(&r->linear, row, j, coefficient);
        *has_variables = true;
    }
    return constant;
}

static void apply_relation(double relation, double side, double *lower, double *upper)
{
    *lower = relation >= 0 ? side : *lower;
    *upper = relation <= 0 ? side : *upper;
}

/* Whether more than a number follows: then the row is "3 <= x + y", or "3 <= x + y <= 5". */
static bool sum_follows(const reader *r)
{
    reader ahead = *r;
    ahead.is_peeking = true;
    read_signs(&ahead);
    const token first = advance(&ahead);
    const bool same_line = rb_line_end(first.word.start) > ahead.next.word.start;
    return first.kind == WORD || (same_line && (ahead.next.kind == WORD || ahead.next.kind == SIGN));
}

/* "open = 1 ->", if the row starts so. */
static void read_indicator(reader *r, int row)
{
    if (r->next.kind != WORD || r->at[strspn(r->at, " \t")] != '=')
        return;
    reader ahead = *r;
    ahead.is_peeking = true;
    const token variable = advance(&ahead), relation = advance(&ahead), value = advance(&ahead);
    if (relation.value != 0 || value.kind != NUMBER || ahead.next.kind != ARROW)
        return;
    while (advance(r).kind != ARROW)
        continue;
    rb_linear_indicator(&r->linear, row, rb_linear_column(&r->linear, variable.word), value.value,
                        value.word.start);
}

static void read_constraint(reader *r)
{
    const rb_word label = r->next.kind == LABEL ? advance(r).word : (rb_word){0};
    const int row = rb_linear_row(
        &r->linear, label.length ? rb_format(r->file->pool, "%.*s", label.length, label.start) : NULL,
        -INFINITY, INFINITY);
    read_indicator(r, row);
    double *lower = &r->linear.model.row_lower[row], *upper = &r->linear.model.row_upper[row];
    bool has_variables = false;
    double constant = read_sum(r, row, &has_variables);
    const char *what = "a sign, or one of <=, = and >=";
    double relation = expect(r, RELATION, what).value;
    if (!has_variables && sum_follows(r)) {
        const double side = constant;
        constant = read_sum(r, row, &has_variables);
        apply_relation(-relation, side - constant, lower, upper);
        if (r->next.kind != RELATION)
            return;
        relation = advance(r).value;
    }
    const rb_word place = r->next.word;
    apply_relation(relation, read_number(r) - constant, lower, upper);
    if (isnan(*lower) || isnan(*upper))
        rb_expected(r->file, place, "a finite number on one side");
}

static int read_declared(reader *r)
{
    return rb_declared_column(&r->linear, expect(r, WORD, "a variable").word);
}

static void read_bound(reader *r)
{
    const bool number_first = r->next.kind != WORD;
    const double side = number_first ? read_number(r) : 0;
    const double relation = number_first ? expect(r, RELATION, "one of <=, = and >=").value : 0;
    const int j = read_declared(r);
    double lower = NAN, upper = NAN;
    if (number_first)
        apply_relation(-relation, side, &lower, &upper);
    if (r->next.kind == WORD && rb_word_is(r->next.word, "free")) {
        advance(r);
        lower = -INFINITY;
        upper = INFINITY;
    } else if (!number_first || r->next.kind == RELATION) {
        const double second = expect(r, RELATION, "\"free\", or one of <=, = and >=").value;
        apply_relation(second, read_number(r), &lower, &upper);
    }
    rb_linear_bounds(&r->linear, j, lower, upper);
}

static void read_kind(reader *r, section kind)
{
    const int j = read_declared(r);
    r->linear.model.integer[j] |= kind == GENERAL;
    r->linear.marks[j].is_binary |= kind == BINARY;
    r->linear.marks[j].is_semicontinuous |= kind == SEMI;
}

/* A set's start, "name: S1::", or a member, "x:1". */
static void read_sos(reader *r)
{
    const rb_word label = r->next.kind == SOS_TYPE
                              ? (rb_word){r->next.word.start, 0}
                              : expect(r, LABEL, "S1::, S2:: or a member such as x:1").word;
    if (r->next.kind != SOS_TYPE) {
        const int j = rb_declared_column(&r->linear, label);
        rb_linear_sos_member(&r->linear, j, read_number(r), label.start);
        return;
    }
    const int type = rb_match(r->next.word, "S1|S2") + 1;
    if (!type)
        rb_expected(r->file, r->next.word, "S1 or S2");
    rb_linear_sos(&r->linear, type, label);
    advance(r);
}

static void read_objective(reader *r)
{
    if (r->next.kind != HEADING || r->next.heading > MAXIMIZE)
        rb_expected(r->file, r->next.word, "Minimize or Maximize");
    r->file->problem.maximize = advance(r).heading == MAXIMIZE;
    if (!strncasecmp(r->next.word.start, "multi-obj", 9))
        rb_refuse_part(r->file, r->next.word.start, "several objectives");
    if (r->next.kind == LABEL)
        advance(r);
    bool has_variables = false;
    r->file->problem.offset = read_sum(r, -1, &has_variables);
}

static void warn_of_negative_uppers(reader *r)
{
    const rb_linear_file *linear = &r->linear;
    for (int j = 0; j < linear->model.columns; j++)
        if (linear->model.upper[j] < 0 && !linear->marks[j].has_lower)
            rb_file_warn(
                r->file, "solvers_differ",
                "\"%.80s\" has a negative upper bound, and in an LP file its lower bound stays 0 unless "
                "another is given",
                linear->columns.names[j]);
}

static void read_all(void *context)
{
    reader *r = context;
    r->linear = rb_start_linear_file(r->file);
    r->file->warnings.count = 0;
    r->at = r->file->text;
    r->starts_line = true;
    advance(r);
    read_objective(r);
    while (r->next.kind != HEADING || r->next.heading != END) {
        const token heading = expect(r, HEADING, "a sign, a section's heading, or End");
        if (heading.heading <= MAXIMIZE)
            rb_refuse_part(r->file, heading.word.start, "several objectives");
        while (!at_section_end(r)) {
            if (heading.heading == CONSTRAINTS)
                read_constraint(r);
            else if (heading.heading == BOUNDS)
                read_bound(r);
            else if (heading.heading == SOS)
                read_sos(r);
            else if (heading.heading == OTHER_CONSTRAINTS)
                rb_refuse_part(r->file, heading.word.start, "general or piecewise-linear constraints");
            else
                read_kind(r, heading.heading);
        }
    }
    warn_of_negative_uppers(r);
    rb_finish_linear_file(&r->linear);
}

/* Gurobi marks its files. In another's, hyphens are parts of names only if it cannot be read otherwise, as
 * when such a name has a bound. */
void rb_read_lp(rb_file *file)
{
    const bool is_from_gurobi = strstr(file->text, "\\ LP format - for model browsing");
    rb_error first, second;
    if (rb_guard(file->pool, read_all, &(reader){file, is_from_gurobi, is_from_gurobi}, &first))
        return;
    if (first.code != RB_INVALID ||
        !rb_guard(file->pool, read_all, &(reader){file, !is_from_gurobi}, &second))
        rb_raise(file->pool, &first);
}
