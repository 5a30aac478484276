/* Evaluates a formula's tree. */
#include "formats/formulas/calculator.h"

#include <string.h>
#include <strings.h>

/* Of operators, functions and names within each other, in one cell. */
enum { DEEPEST = 500 };

typedef struct rb_binding {
    const char *name;
    rb_operand operand;
    const struct rb_binding *outer;
} binding;

void rb_shift_frame(rb_calculator *c, const rb_formula *formula)
{
    c->frame.down = formula->is_relative ? c->frame.at.row - formula->origin.row : 0;
    c->frame.across = formula->is_relative ? c->frame.at.column - formula->origin.column : 0;
}

/* Gives the frame to come back to. */
static rb_frame enter_definition(rb_calculator *c, const rb_formula *definition)
{
    const rb_frame outer = c->frame;
    rb_shift_frame(c, definition);
    c->frame.is_array = true;
    c->frame.bindings = NULL;
    return outer;
}

static void leave_definition(rb_calculator *c, rb_frame outer)
{
    outer.scratch = c->frame.scratch;
    outer.refusal = c->frame.refusal;
    outer.extremes = c->frame.extremes;
    c->frame = outer;
}

static rb_operand evaluate_table(rb_calculator *c, const rb_syntax *node)
{
    const rb_operand table = rb_resolve_table(c, node);
    return rb_is_given(&table)
               ? table
               : rb_scalar(rb_refusal(c, "the workbook has nothing named \"%.80s\"", node->name));
}

static rb_operand evaluate_name(rb_calculator *c, const rb_syntax *node)
{
    for (const binding *each = c->frame.bindings; each; each = each->outer)
        if (!rb_compare_caseless(each->name, node->name))
            return each->operand;
    rb_formula *definition = rb_resolve_name(c, node);
    rb_spend(c, 10);
    if (!definition)
        return evaluate_table(c, node);
    const rb_frame outer = enter_definition(c, definition);
    const rb_operand result = rb_evaluate_syntax(c, rb_syntax_of(c->cells, definition));
    leave_definition(c, outer);
    return result;
}

static int count_children(const rb_syntax *node)
{
    int count = 0;
    for (const rb_syntax *child = node->first; child; child = child->next)
        count++;
    return count;
}

static rb_operand evaluate_array(rb_calculator *c, const rb_syntax *node)
{
    const rb_operand array = rb_new_array(c, count_children(node) / node->columns, node->columns);
    int n = 0;
    for (const rb_syntax *child = node->first; child && array.shape == RB_ARRAY; child = child->next) {
        const rb_operand item = rb_evaluate_syntax(c, child);
        array.items[n++] = rb_item(c, &item, 0, 0);
    }
    return array;
}

static bool joins_areas(char joint)
{
    return joint == ':' || joint == ',' || joint == ' ';
}

static rb_operand evaluate_chain(rb_calculator *c, const rb_syntax *node)
{
    rb_operand sides[RB_PASSED_ARGUMENTS];
    sides[0] = rb_evaluate_syntax(c, node->first);
    for (const rb_syntax *next = node->first->next; next; next = next->next) {
        sides[1] = rb_evaluate_syntax(c, next);
        sides[0] = joins_areas(next->joined_by)
                       ? rb_join_areas(c, next->joined_by, &sides[0], &sides[1])
                       : rb_call(c, rb_find_function(c, (char[]){next->joined_by, '\0'}), sides, 2);
    }
    return sides[0];
}

static rb_operand evaluate_let(rb_calculator *c, const rb_syntax *node)
{
    const binding *outer = c->frame.bindings;
    const rb_syntax *at = node->first;
    for (; at->kind == RB_NAME_NODE && at->next && at->next->next; at = at->next->next) {
        const binding added = {at->name, rb_evaluate_syntax(c, at->next), c->frame.bindings};
        c->frame.bindings = RB_COPY(rb_scratch(c), &added, 1);
    }
    const rb_operand result = at->next ? rb_error_operand("#VALUE!") : rb_evaluate_syntax(c, at);
    c->frame.bindings = outer;
    return result;
}

/* If nothing that it reads varies, its cell's stored value will do. */
static rb_value evaluate_unknown(rb_calculator *c, const rb_syntax *node)
{
    const rb_value varying = rb_varying_within(c, node);
    if (varying.kind == RB_LINEAR_VALUE)
        return rb_refusal(
            c,
            "%.60s is applied to %s, and is none of the functions that are known to be linear; write it "
            "with +, -, *, SUM or SUMPRODUCT",
            node->name, rb_name_cause(c, varying));
    if (c->cells->has_macros && !c->frame.title)
        rb_note_sighting(&c->macros, c->frame.at, rb_text_value(node->name));
    return varying.kind ? varying : (rb_value){RB_UNKNOWN_VALUE, .text = node->name};
}

static rb_operand evaluate_call(rb_calculator *c, const rb_syntax *node)
{
    const rb_function *function = rb_find_function(c, node->name);
    const int count = count_children(node);
    if (count && !strcmp(node->name, "LET"))
        return evaluate_let(c, node);
    if (!function || function->title || count < function->least ||
        (count && !rb_argument_letter(function, count - 1)))
        return rb_scalar(evaluate_unknown(c, node));
    rb_operand few[RB_PASSED_ARGUMENTS];
    rb_operand *arguments = count > RB_PASSED_ARGUMENTS ? RB_NEW(rb_scratch(c), rb_operand, count) : few;
    const bool is_array = c->frame.is_array;
    const char *enclosing = c->frame.enclosing;
    c->frame.enclosing = function->name;
    int k = 0;
    for (const rb_syntax *child = node->first; child; child = child->next, k++) {
        c->frame.is_array = is_array || rb_argument_letter(function, k) == 'a';
        arguments[k] = rb_evaluate_syntax(c, child);
    }
    c->frame.is_array = is_array;
    c->frame.enclosing = enclosing;
    return rb_call(c, function, arguments, count);
}

static bool is_too_deep(rb_calculator *c)
{
    rb_spend(c, 3);
    return c->depth - c->frame.base_depth >= DEEPEST;
}

static rb_value refuse_depth(rb_calculator *c)
{
    return rb_refusal(c, "this has more than %d steps within each other, as it would if a name were circular",
                      DEEPEST);
}

static rb_operand evaluate(rb_calculator *c, const rb_syntax *node)
{
    switch (node->kind) {
    case RB_CONSTANT_NODE:
        return rb_scalar(node->value);
    case RB_REFERENCE_NODE:
        return rb_resolve_reference(c, &node->reference);
    case RB_NAME_NODE:
        return evaluate_name(c, node);
    case RB_TABLE_NODE:
        return evaluate_table(c, node);
    case RB_ARRAY_NODE:
        return evaluate_array(c, node);
    case RB_CALL_NODE:
        return evaluate_call(c, node);
    case RB_CHAIN_NODE:
        return evaluate_chain(c, node);
    default:
        return rb_scalar(rb_refusal(c, "this cannot be read, since %s", node->name));
    }
}

rb_operand rb_evaluate_syntax(rb_calculator *c, const rb_syntax *node)
{
    if (is_too_deep(c))
        return rb_scalar(refuse_depth(c));
    c->depth++;
    const rb_operand result = evaluate(c, node);
    c->depth--;
    return result;
}

static rb_value varying_in(rb_calculator *c, const rb_operand *operand)
{
    rb_value value;
    for (rb_items items = {operand, 1}; rb_next_item(c, &items, &value);) {
        value = rb_flatten(c, value);
        if (value.kind == RB_LINEAR_VALUE && c->is_survey && c->forms[value.form].variable < 0)
            rb_as_constant(c, value);
        else if (value.kind == RB_LINEAR_VALUE || value.kind == RB_REFUSED_VALUE)
            return value;
    }
    return (rb_value){RB_NO_VALUE};
}

/* These reach cells that their text does not name. */
static bool computes_its_cells(const rb_syntax *node)
{
    return node->kind == RB_CHAIN_NODE
               ? node->first->next->joined_by == ':'
               : node->kind == RB_CALL_NODE && rb_is_one_of(node->name, "OFFSET|INDIRECT|ANCHORARRAY");
}

static rb_value varying_in_reference(rb_calculator *c, const rb_syntax *node)
{
    const rb_operand operand = rb_evaluate_syntax(c, node);
    return operand.shape != RB_AREA && rb_item(c, &operand, 0, 0).kind == RB_UNKNOWN_VALUE
               ? rb_refusal(
                     c,
                     "which cells this reaches depends on %.60s, which is not calculated here; put that in "
                     "a cell of its own",
                     rb_item(c, &operand, 0, 0).text)
               : varying_in(c, &operand);
}

/* A LAMBDA that calls itself is gone through once. */
static rb_value varying_in_definition(rb_calculator *c, rb_formula *definition)
{
    for (const binding *each = c->frame.walked; each; each = each->outer)
        if (each->name == definition->text)
            return (rb_value){RB_NO_VALUE};
    const binding walked = {definition->text, .outer = c->frame.walked};
    const rb_frame outer = enter_definition(c, definition);
    c->frame.walked = &walked;
    const rb_value value = rb_varying_within(c, rb_syntax_of(c->cells, definition));
    leave_definition(c, outer);
    return value;
}

static rb_value varying_within(rb_calculator *c, const rb_syntax *node)
{
    const bool is_call = node->kind == RB_CALL_NODE, is_name = node->kind == RB_NAME_NODE;
    const rb_function *function = is_call ? rb_find_function(c, node->name) : NULL;
    rb_formula *definition = is_name || (is_call && !function) ? rb_resolve_name(c, node) : NULL;
    rb_value value = definition ? varying_in_definition(c, definition) : (rb_value){RB_NO_VALUE};
    /* The parameter of a LAMBDA stands for an argument, which is gone through in its own place. */
    const bool is_unbound = is_name && !definition && !strncasecmp(node->name, "_xl", 3);
    for (const binding *each = c->frame.bindings; each && is_name; each = each->outer)
        if (!rb_compare_caseless(each->name, node->name))
            return varying_in(c, &each->operand);
    if (node->kind == RB_REFERENCE_NODE || node->kind == RB_TABLE_NODE || node->kind == RB_FAULT_NODE ||
        (is_name && !definition && !is_unbound) || computes_its_cells(node))
        return varying_in_reference(c, node);
    int k = 0;
    for (const rb_syntax *child = node->first; child && !value.kind; child = child->next)
        if (!function || rb_argument_letter(function, k++) != 'p')
            value = rb_varying_within(c, child);
    return value;
}

rb_value rb_varying_within(rb_calculator *c, const rb_syntax *node)
{
    if (is_too_deep(c))
        return refuse_depth(c);
    c->depth++;
    const rb_value value = varying_within(c, node);
    c->depth--;
    return value;
}
