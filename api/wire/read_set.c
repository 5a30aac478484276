/* The "uncertainty" of a job, or of one of its rows. */
#include "wire/wire.h"

#include <math.h>
#include <string.h>

typedef struct {
    rb_pool *pool;
    const rb_json *value;
    const rb_problem *problem;
    rb_set *set;
    int size;
    const char *things; /* what δ has an entry for */
    int row;            /* that the set is of; -1 for the costs */
    /* If the set is a row's one spread, in a sparse form, it goes here. The set's own vector is then a
     * placeholder: a dense one for each of a model's rows would take quadratic time. */
    bool keeps_sparse;
    rb_sparse sparse;
} reader;

double *rb_relative_deviations(rb_pool *pool, const rb_problem *problem, double share)
{
    double *deviations = RB_NEW(pool, double, problem->variables);
    for (int j = 0; j < problem->variables; j++)
        deviations[j] = share * fabs(problem->costs[j]);
    return deviations;
}

static double read_nonnegative(const rb_json *value)
{
    if (rb_json_number(value) < 0)
        rb_json_fail(value, "%.15g is negative; it must be 0 or more", value->number);
    return value->number;
}

static double *read_by_name(const reader *r, const rb_json *by_name)
{
    if (!r->problem->names)
        rb_json_fail(by_name, "the problem has no \"names\"");
    rb_named_values values = rb_named_values_of(r->pool, r->problem);
    rb_json member;
    for (void *cursor = NULL; rb_json_next_member(by_name, &cursor, &member);) {
        const char *fault = rb_set_named_value(&values, member.key, read_nonnegative(&member), false);
        if (fault)
            rb_json_fail(&member, "%s", fault);
    }
    return rb_values_per_variable(&values);
}

static double *take_sparse(reader *r, rb_sparse spread)
{
    if (!r->keeps_sparse)
        return rb_dense_of(r->pool, spread, r->size);
    r->sparse = rb_sparse_copy(r->pool, spread);
    return RB_NEW(r->pool, double, 0);
}

/* "deviations" or "std_dev", in any of their forms; NULL if absent. */
static double *read_spread(reader *r, const char *key)
{
    const rb_json given = rb_json_member(r->value, key);
    if (!rb_json_given(&given))
        return NULL;
    if (given.kind == RB_JSON_OBJECT) {
        rb_json_allow(&given, "indices values relative by_name");
        const rb_json relative = rb_json_member(&given, "relative"),
                      by_name = rb_json_member(&given, "by_name");
        const rb_json indices = rb_json_member(&given, "indices"), values = rb_json_member(&given, "values");
        if (rb_json_given(&relative) + rb_json_given(&by_name) +
                (rb_json_given(&indices) || rb_json_given(&values)) !=
            1)
            rb_json_fail(&given, "give one of \"relative\", \"by_name\" or \"indices\"");
        if (r->set->map.has_factors && !rb_json_given(&indices))
            rb_json_fail(&given, "with \"factors\", this needs one number for each factor");
        if (rb_json_given(&relative))
            return r->row < 0 ? rb_relative_deviations(r->pool, r->problem, read_nonnegative(&relative))
                              : take_sparse(r, rb_relative_spread(r->pool, r->problem, r->row,
                                                                  read_nonnegative(&relative)));
        if (rb_json_given(&by_name))
            return read_by_name(r, &by_name);
        for (int e = 0; e < values.count; e++) {
            const rb_json item = rb_json_item(&values, e);
            read_nonnegative(&item);
        }
        return take_sparse(r, rb_json_vector(r->pool, &given, r->size, r->things));
    }
    rb_json_expect_length(&given, r->size, r->things);
    return rb_json_numbers(r->pool, &given);
}

static void read_factors(reader *r)
{
    const rb_json factors = rb_json_member(r->value, "factors");
    r->set->map.has_factors = rb_json_given(&factors);
    if (!r->set->map.has_factors)
        return;
    for (int k = 0; k < rb_json_length(&factors); k++) {
        const rb_json factor = rb_json_item(&factors, k);
        if (factor.kind == RB_JSON_OBJECT)
            rb_json_allow(&factor, "indices values name");
        rb_json_add_line(r->pool, &r->set->map.factors, &factor, r->size, r->things);
        for (int j = 0; !r->set->shape.two_sided && j < factor.count; j++) {
            const rb_json item = rb_json_item(&factor, j);
            read_nonnegative(&item);
        }
    }
    r->size = factors.count;
    r->things = "factors";
}

void rb_read_constraints(rb_pool *pool, const rb_json *set, int size, const char *things, rb_matrix *rows,
                         double **limits)
{
    const rb_json list = rb_json_member(set, "constraints");
    if (!rb_json_given(&list))
        return;
    *limits = RB_NEW(pool, double, rb_json_length(&list));
    for (int i = 0; i < list.count; i++) {
        const rb_json row = rb_json_item(&list, i);
        rb_json_allow(&row, "indices values limit name");
        rb_json_add_line(pool, rows, &row, size, things);
        (*limits)[i] = rb_json_number_at(&row, "limit");
    }
}

double *rb_read_vectors(rb_pool *pool, const rb_json *array, int size, const char *things)
{
    const size_t width = (size_t)size;
    for (int k = 0; k < rb_json_length(array); k++) {
        const rb_json line = rb_json_item(array, k);
        if (line.kind != RB_JSON_OBJECT)
            rb_json_expect_length(&line, size, things);
        else
            rb_json_allow(&line, "indices values");
    }
    double *table = RB_NEW(pool, double, (size_t)array->count *width);
    for (int k = 0; k < array->count; k++) {
        rb_pool *scratch = rb_pool_open(pool);
        const rb_json line = rb_json_item(array, k);
        rb_add_scaled(table + k * width, 1, rb_json_vector(scratch, &line, size, things));
        rb_pool_close(scratch);
    }
    return table;
}

double *rb_read_covariance(rb_pool *pool, const rb_json *set, int size, const char *things)
{
    enum { LARGEST_COVARIANCE = 3000 };
    const rb_json covariance = rb_json_member(set, "covariance");
    if (!rb_json_given(&covariance))
        return NULL;
    rb_json_expect_length(&covariance, size, things);
    if (size > LARGEST_COVARIANCE)
        rb_json_fail(&covariance,
                     "a covariance may have up to %d rows; state a larger one through \"factors\"",
                     LARGEST_COVARIANCE);
    return rb_read_vectors(pool, &covariance, size, things);
}

static void read_scenarios(const reader *r)
{
    const rb_json scenarios = rb_json_required(r->value, "scenarios");
    r->set->map.scenarios = rb_read_vectors(r->pool, &scenarios, r->size, r->things);
    r->set->shape.size = scenarios.count;
    const rb_json tail = rb_json_member(r->value, "tail");
    r->set->shape.tail = rb_json_given(&tail) ? rb_json_number(&tail) : 0;
    if (rb_json_given(&tail) && r->set->shape.tail == 0)
        rb_json_fail(&tail, "the tail must be above 0; without one, the worst scenario alone counts");
}

static const rb_set_type *read_type(const reader *r)
{
    int count = 0;
    while (rb_set_types[count])
        count++;
    const char **words = RB_NEW(r->pool, const char *, count + 1);
    for (int k = 0; k <= count; k++)
        words[k] = k < count ? rb_set_types[k]->name : rb_history.name;
    const rb_json word = rb_json_required(r->value, "type");
    const rb_set_type *type = rb_set_types[rb_json_choice(&word, words, count + 1)];
    if (r->row >= 0 && (!type || rb_has_field(type, "scenarios")))
        rb_json_fail(&word,
                     "a row's set is a box, a budget, polyhedral or an ellipsoid. To make it hold in each of "
                     "some scenarios, add one ordinary row for each");
    if (!type)
        rb_json_fail(&word, "a history cannot be used here; give a set such as a budget or an ellipsoid");
    rb_json_allow(r->value, rb_format(r->pool, "type %s", type->fields));
    return type;
}

static bool is_spread(const rb_set_type *type, const char *field)
{
    return type->spread && !strcmp(type->spread, field);
}

/* read_type has refused the fields that the type does not have, so those are absent here. */
static void read_stated(reader *r, double *from_file)
{
    const rb_set_type *type = r->set->type = read_type(r);
    rb_shape *shape = &r->set->shape;
    const rb_json two_sided = rb_json_member(r->value, "two_sided"),
                  radius = rb_json_member(r->value, "radius");
    shape->two_sided = rb_json_given(&two_sided) && rb_json_boolean(&two_sided);
    read_factors(r);
    shape->deviations = read_spread(r, "deviations");
    if (!shape->deviations && is_spread(type, "deviations"))
        shape->deviations = from_file;
    /* Something must bound the set. */
    if (!shape->deviations && rb_has_field(type, "deviations") && !rb_has_field(type, "std_dev"))
        rb_json_required(r->value, rb_has_field(type, "constraints") ? "constraints" : "deviations");
    if (rb_has_field(type, "gamma"))
        shape->gamma = rb_json_number_at(r->value, "gamma");
    shape->std_dev = read_spread(r, "std_dev");
    shape->covariance = rb_read_covariance(r->pool, r->value, r->size, r->things);
    if (!shape->std_dev && !shape->covariance && !r->set->map.has_factors && is_spread(type, "std_dev"))
        shape->std_dev = from_file;
    if (rb_has_field(type, "radius"))
        shape->radius = rb_json_given(&radius) ? rb_json_number(&radius) : 1;
    rb_read_constraints(r->pool, r->value, r->size, r->things, &shape->rows, &shape->limits);
    if (rb_has_field(type, "scenarios"))
        read_scenarios(r);
}

void rb_read_set(rb_pool *pool, const rb_json *value, const rb_problem *problem, double *from_file,
                 rb_set *set)
{
    set->type = &rb_certain;
    if (rb_json_given(value))
        read_stated(&(reader){pool, value, problem, set, problem->variables, "variables", -1}, from_file);
    rb_set_prepare(pool, problem, set);
}

void rb_read_row_set(rb_pool *pool, const rb_json *value, const rb_problem *problem, int row,
                     double *from_file, rb_uncertain_rows *rows)
{
    rb_set set = {0};
    reader r = {rb_pool_open(pool), value, problem, &set, problem->variables, "variables", row, true};
    read_stated(&r, from_file);
    if (!rb_is_one_spread(&set) && r.sparse.index) {
        set = (rb_set){0};
        r = (reader){r.pool, value, problem, &set, problem->variables, "variables", row};
        read_stated(&r, from_file);
    }
    if (r.sparse.index)
        rb_add_spread_row(pool, problem, row, set, r.sparse, rows);
    else
        rb_add_uncertain_row(pool, problem, row, set, rows);
    if (rb_is_one_spread(&set))
        rb_pool_close(r.pool);
}
