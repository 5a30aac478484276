/* Checks exactly that a certificate's multipliers prove its bound. */
#include "verify/exact.h"

#include <math.h>

static const char *multiplier_fault(const rb_set *set, const rb_certificate *certificate)
{
    const rb_sparse parts[] = {certificate->theta, certificate->y, certificate->s};
    for (int part = 0; part < RB_COUNT(parts); part++)
        for (int e = 0; e < parts[part].count; e++)
            if (parts[part].value[e] < 0)
                return "a multiplier is negative";
    if (certificate->y.count && !set->shape.deviations)
        return "y is given, and the set has no deviations";
    return certificate->s.count && set->shape.two_sided ? "s is given, and the set is two-sided" : NULL;
}

const char *rb_certificate_fault(rb_pool *pool, const rb_problem *problem, const rb_set *set,
                                 const rb_result *result)
{
    const rb_certificate *certificate = &result->certificate;
    const char *fault = multiplier_fault(set, certificate);
    if (fault)
        return rb_format(pool, "the certificate is malformed: %s", fault);
    rb_exact exact = rb_exact_of(pool, problem, set, result);
    rb_dyadic *room = rb_dyadic_new(pool), *square = rb_dyadic_new(pool);
    const int infeasible_at = rb_certified_cost(&exact, certificate, room, square);
    if (infeasible_at >= 0)
        return rb_format(pool, "the certificate's multipliers do not cover entry %d of the set",
                         infeasible_at);
    const double proved = rb_sense(problem) * (rb_round_up(room) + sqrt(rb_round_up(square)));
    rb_dyadic_scale(room, -1);
    rb_add_product(room, certificate->bound, rb_sense(problem));
    const bool negative = rb_dyadic_sign(room) < 0;
    rb_dyadic_multiply(room, room);
    rb_add_multiple(room, -1, square);
    if (negative || rb_dyadic_sign(room) < 0)
        return rb_format(pool, "the certificate claims %.17g, and its multipliers prove only about %.17g",
                         certificate->bound, proved);
    return NULL;
}
