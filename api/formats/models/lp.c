/* CPLEX's LP format. Variables are numbered as they first appear. */
#include "formats/reader.h"

#include <math.h>
#include <string.h>

typedef enum { END_OF_FILE, HEADING, LABEL, WORD, NUMBER, SIGN, RELATION } token_kind;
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
    rb_linear_file linear;
    const char *at;
    bool starts_line;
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

/* A variable may share a keyword's name, so a heading stands alone on its line, or else at the margin and
 * before no operator. */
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
        const bool at_margin = r->at == r->file->text || r->at[-1] == '\n' || r->at[-1] == '\r';
        const bool opens = HEADINGS[k].second || (HEADINGS[k].heading <= MAXIMIZE && !r->next.word.start);
        if (rest.length && *rest.start != '\\' && !opens &&
            (!at_margin || strchr("+-<>=:", *rest.start) || rb_word_is(rest, "free")))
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

static void scan_name(reader *r, token *t)
{
    /* Gurobi writes x[a-b,3]: within brackets, only a space ends a name. */
    const char *end = r->at;
    for (int depth = 0; *end && !strchr(depth > 0 ? " \t\f\r\n" : " \t\f\r\n+-<>=:\\*^", *end); end++)
        depth += (*end == '[') - (*end == ']');
    t->word.length = (int)(end - r->at);
    end += strspn(end, " \t");
    t->kind = *end == ':' ? LABEL : rb_word_is(t->word, "inf|infinity") ? NUMBER : WORD;
    t->value = INFINITY;
    if (t->kind == LABEL)
        r->at = end + 1 - t->word.length;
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
        r->at += label + strspn(r->at + label, " \t") + 1;
        return current;
    }
    const char *after_number = strchr("+-", *r->at) ? r->at : rb_parse_decimal(r->at, &t.value);
    if (!strncmp(r->at, "->", 2) || !strncmp(r->at, "<->", 3))
        rb_refuse_part(r->file, r->at, "indicator constraints");
    if (*r->at && strchr("[^*", *r->at))
        rb_refuse_part(r->file, r->at, "quadratic terms");
    if (*r->at == '+' || *r->at == '-')
        t = (token){SIGN, {r->at, 1}, *r->at == '-' ? -1 : 1, END};
    else if (*r->at && strchr("<>=", *r->at))
        scan_relation(r, &t);
    else if (after_number != r->at && *after_number != ':')
        t = (token){NUMBER, {r->at, (int)(after_number - r->at)}, t.value, END};
    else if (*r->at)
        scan_name(r, &t);
    r->at += t.word.length;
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
static bool sum_follows(reader *r)
{
    const reader saved = *r;
    read_signs(r);
    const token first = advance(r);
    const bool same_line = rb_line_end(first.word.start) > r->next.word.start;
    const bool follows = first.kind == WORD || (same_line && (r->next.kind == WORD || r->next.kind == SIGN));
    *r = saved;
    return follows;
}

static void read_constraint(reader *r)
{
    const rb_word label = r->next.kind == LABEL ? advance(r).word : (rb_word){0};
    const int row = rb_linear_row(
        &r->linear, label.length ? rb_format(r->file->pool, "%.*s", label.length, label.start) : NULL,
        -INFINITY, INFINITY);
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

static void read_bound(reader *r)
{
    const bool number_first = r->next.kind != WORD;
    const double side = number_first ? read_number(r) : 0;
    const double relation = number_first ? expect(r, RELATION, "one of <=, = and >=").value : 0;
    const int j = rb_linear_column(&r->linear, expect(r, WORD, "a variable").word);
    double *lower = &r->linear.model.lower[j], *upper = &r->linear.model.upper[j];
    if (number_first)
        apply_relation(-relation, side, lower, upper);
    if (r->next.kind == WORD && rb_word_is(r->next.word, "free")) {
        advance(r);
        *lower = -INFINITY;
        *upper = INFINITY;
    } else if (!number_first || r->next.kind == RELATION) {
        const double second = expect(r, RELATION, "\"free\", or one of <=, = and >=").value;
        apply_relation(second, read_number(r), lower, upper);
    }
}

static void read_integer(reader *r, bool binary)
{
    const int j = rb_linear_column(&r->linear, expect(r, WORD, "a variable").word);
    rb_model *model = &r->linear.model;
    model->integer[j] = true;
    if (binary) {
        model->lower[j] = rb_max(model->lower[j], 0);
        model->upper[j] = rb_min(model->upper[j], 1);
    }
}

static void read_objective(reader *r)
{
    if (r->next.kind != HEADING || r->next.heading > MAXIMIZE)
        rb_expected(r->file, r->next.word, "Minimize or Maximize");
    r->file->problem.maximize = advance(r).heading == MAXIMIZE;
    if (rb_word_is(r->next.word, "multi") && !strncmp(r->at, "-obj", 4))
        rb_refuse_part(r->file, r->next.word.start, "several objectives");
    if (r->next.kind == LABEL)
        advance(r);
    bool has_variables = false;
    r->file->problem.offset = read_sum(r, -1, &has_variables);
}

void rb_read_lp(rb_file *file)
{
    static const char *const refused[] = {[SEMI] = "semi-continuous variables",
                                          [SOS] = "special ordered sets (SOS)",
                                          [OTHER_CONSTRAINTS] = "general or piecewise-linear constraints"};
    reader r = {file, rb_start_linear_file(file), file->text, true, {0}};
    advance(&r);
    read_objective(&r);
    while (r.next.kind != HEADING || r.next.heading != END) {
        const token heading = expect(&r, HEADING, "a sign, a section's heading, or End");
        if (heading.heading <= MAXIMIZE)
            rb_refuse_part(file, heading.word.start, "several objectives");
        while (!at_section_end(&r)) {
            if (heading.heading == CONSTRAINTS)
                read_constraint(&r);
            else if (heading.heading == BOUNDS)
                read_bound(&r);
            else if (heading.heading == GENERAL || heading.heading == BINARY)
                read_integer(&r, heading.heading == BINARY);
            else
                rb_refuse_part(file, heading.word.start, refused[heading.heading]);
        }
    }
    rb_finish_linear_file(&r.linear);
}
