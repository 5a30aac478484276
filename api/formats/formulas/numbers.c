/* The functions of constant numbers that stand in one formula with decisions, such as a discount or a
 * rounded rate. Any other needs a cell of its own, whose stored value is used. */
#include "formats/formulas/calculator.h"

/* A spreadsheet rounds 2.675 up, though the double lies just below it. */
static double to_15_digits(double x)
{
    const double nearest = round(2 * x) / 2;
    return fabs(x - nearest) <= 2e-15 * fabs(x) ? nearest : x;
}

static double rounded(double x, double digits, double (*to_whole)(double))
{
    const double scale = pow(10, rb_min(fabs(trunc(digits)), 30));
    const double size = digits < 0 ? to_whole(to_15_digits(fabs(x) / scale)) * scale
                                   : to_whole(to_15_digits(fabs(x) * scale)) / scale;
    return copysign(size, x);
}

static double round_nearest(double x, double digits)
{
    return rounded(x, digits, round);
}

static double round_up(double x, double digits)
{
    return rounded(x, digits, ceil);
}

static double round_down(double x, double digits)
{
    return rounded(x, digits, floor);
}

static double ceiling_to(double x, double step)
{
    return step == 0 ? 0 : ceil(to_15_digits(x / step)) * step;
}

static double floor_to(double x, double step)
{
    return floor(to_15_digits(x / step)) * step;
}

static double modulo(double x, double divisor)
{
    return x - floor_to(x, divisor);
}

static rb_value elementary(rb_calculator *c, const rb_operand *arguments, int count)
{
    const double x = arguments[0].value.number, base = count > 1 ? arguments[1].value.number : 10;
    const double results[] = {floor(to_15_digits(x)),
                              (x > 0) - (x < 0),
                              sqrt(x),
                              exp(x),
                              log(x),
                              log10(x),
                              log10(x) / log10(base),
                              M_PI};
    return rb_checked_number(results[rb_which_function(c, "INT|SIGN|SQRT|EXP|LN|LOG10|LOG|PI")]);
}

/* present·growth + payment·annuity + future = 0, which is linear in all three. Each of PV, PMT and FV is
 * given the two others, in that order. */
static rb_value annuity(rb_calculator *c, const rb_operand *arguments, int count)
{
    (void)count;
    const double rate = arguments[0].value.number, periods = arguments[1].value.number,
                 growth = pow(1 + rate, periods),
                 payments = rate == 0 ? periods
                                      : (1 + rate * (arguments[4].value.number != 0)) * (growth - 1) / rate;
    const char *name = c->frame.function->name;
    const double first = name[1] == 'M' ? growth : payments, second = name[0] == 'F' ? growth : 1,
                 own = name[0] == 'F'   ? 1
                       : name[1] == 'M' ? payments
                                        : growth;
    rb_open_sum sum = rb_start_sum(c);
    rb_add_to_sum(c, &sum, arguments[2].value, -first / own);
    rb_add_to_sum(c, &sum, arguments[3].value, -second / own);
    return rb_finish_sum(c, &sum);
}

#define WHOLE \
    "add a decision cell that must be an integer, and a constraint that keeps it above or below this value"

const rb_function rb_number_functions[] = {
    {"ROUND", "nn", 1, .number = round_nearest, WHOLE},
    {"ROUNDUP", "nn", 1, .number = round_up, WHOLE},
    {"ROUNDDOWN", "nn", 1, .number = round_down, WHOLE},
    {"TRUNC", "nn", 1, .number = round_down, WHOLE},
    {"CEILING", "nn", 2, .number = ceiling_to, WHOLE},
    {"FLOOR", "nn", 2, .number = floor_to, WHOLE},
    {"MOD", "nn", 2, .number = modulo, WHOLE},
    {"INT", "n", 1, elementary, .instead = WHOLE},
    {"SIGN", "n", 1, elementary, .instead = RB_A_CHOICE},
    {"SQRT", "n", 1, elementary},
    {"EXP", "n", 1, elementary},
    {"LN", "n", 1, elementary},
    {"LOG10", "n", 1, elementary},
    {"LOG", "nn", 1, elementary},
    {"PI", "", 0, elementary},
    {"PV", "nnlln", 3, annuity},
    {"PMT", "nnlln", 3, annuity},
    {"FV", "nnlln", 3, annuity},
    {0},
};
