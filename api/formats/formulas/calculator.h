/* Calculates a workbook's formulas with its decisions and its uncertain cells left as symbols. A value that
 * varies with them is a *form*: a sum of variables, of parameters' moves, and of products of one of each.
 * Whatever is not linear becomes a refused value, which matters only if the model comes to use it. */
#ifndef RB_CALCULATOR_H
#define RB_CALCULATOR_H

#include "formats/formulas/syntax.h"

#include <setjmp.h>

typedef struct {
    int form;
    double by;
} rb_term;

/* Forms refer to earlier ones, so that a running total takes one term a cell. A *leaf* is a variable, a
 * parameter or their product, and has itself as its only term. */
typedef struct {
    int first, count;        /* its terms */
    int variable, parameter; /* one of each that it may hold, or -1 */
    bool is_flat;            /* its terms are distinct leaves */
    double at_plan, size;    /* its value under the plan, and the sum of the sizes of its terms there */
    double weight, weights;  /* while a form is flattened: its factor, and the sum of their sizes */
} rb_linear_form;

/* A decision, or the result of MAX, MIN or ABS. */
typedef struct {
    rb_place at;
    const char *function; /* NULL for a decision */
    bool is_greatest;     /* of its arguments; else the least */
    int count;
    rb_value *arguments;
    double planned;
    int ordinal;       /* among the extremes of its formula, from 1 */
    const char *title; /* of that formula, if it is in no cell */
} rb_variable;

typedef struct {
    rb_place at;
    double usual;
    bool is_bent; /* in a survey: some formula is not linear in it, or multiplies it by one that is uncertain
                     already */
} rb_input;

typedef enum { RB_SCALAR, RB_AREA, RB_ARRAY, RB_UNION } rb_operand_shape;

typedef struct rb_operand {
    rb_operand_shape shape;
    rb_area area; /* every shape has its rows and columns. A union has a column for each part */
    union {
        rb_value value;
        rb_value *items;
        struct rb_operand *parts;
    };
} rb_operand;

typedef struct rb_calculator rb_calculator;

/* `takes` has a letter for each argument, and those after a '|' repeat. These are single values, over whose
 * arrays the function is mapped:
 *   n, t, c  a constant: a number, a text, or either    l  a number, which may vary
 *   v        any value, also an error                   b  a branch, which is mapped only beside another
 * These come whole:
 *   r  anything    a  anything, calculated as in an array formula    p  cells, of which only the place counts
 * At least eight arguments are passed; those that are left out are RB_NO_VALUE. */
typedef struct {
    const char *name, *takes;
    int least;
    rb_value (*value)(rb_calculator *c, const rb_operand *arguments, int count);
    rb_operand (*operand)(rb_calculator *c, const rb_operand *arguments, int count); /* or this, */
    double (*number)(double x, double y);                                            /* or this */
    const char *instead; /* what to write if it is applied to a decision; or NULL */
    const char *title;   /* of an operator: "a division" */
} rb_function;

#define RB_AN_OPTION_EACH "give each option a decision cell that is 0 or 1, and use SUMPRODUCT over those"
#define RB_A_CHOICE                                                                                     \
    "give the choice a decision cell of its own that is 0 or 1, and add the constraint: amount <= its " \
    "limit * that cell"

/* The formula that is being calculated. */
typedef struct {
    rb_place at;
    const char *title; /* of a formula that is in no cell; else NULL */
    int down, across;  /* how far its relative references move */
    int base_depth, extremes;
    bool is_array;
    rb_pool *scratch;
    const rb_function *function;
    const char *enclosing;             /* the function whose arguments are being calculated, or NULL */
    const struct rb_binding *bindings; /* of LET */
    const struct rb_binding *walked;   /* the definitions that rb_varying_within is inside */
    const char *refusal;               /* its first, which stands for any others */
} rb_frame;

typedef struct {
    rb_value value;
    enum { RB_UNSETTLED, RB_BEING_SETTLED, RB_SETTLED } stage;
    int decision, input; /* plus 1, if it is either */
} rb_cell_state;

/* The first of some cells that deserve a warning. */
typedef struct {
    int count;
    rb_place at;
    rb_value value;
} rb_sighting;

struct rb_calculator {
    rb_pool *pool;
    rb_cells *cells;
    const char *place; /* the JSON pointer of errors */
    bool is_survey;    /* every number that is read becomes an input, and products of inputs are dropped */
    int chosen_inputs; /* in a survey: so many of the first inputs are uncertain already */
    rb_cell_state *states;
    /* Functions need cells, and cells need functions; so the one call back goes through here. */
    void (*settle)(rb_calculator *c, int cell);
    rb_frame frame;
    int depth;
    long steps;
    rb_indices pending; /* the cells that are being settled, each needed by the one before */
    rb_pool *scratch;
    jmp_buf *restart;

    int variable_count, input_count, form_count, term_count, open_count;
    rb_variable *variables;
    rb_input *inputs;
    rb_linear_form *forms;
    rb_term *terms, *open_terms;
    rb_names products;
    int *product_forms;

    rb_names function_names, remembered;
    const rb_function **functions;
    struct rb_memory *memories; /* of large areas that are summed or searched again and again */

    rb_sighting stale, numbers_as_text, macros;
    rb_value *blank_factors; /* optional, per decision: an empty cell by which it was multiplied */
};

/* calculator.c */

/* No cell may be added while it is in use. */
rb_calculator *rb_new_calculator(rb_pool *pool, rb_cells *cells, const char *place);
/* These come before any calculation, and the cell must have been added. `planned` is the decision's value
 * under the plan, at which rb_value_at_plan evaluates. */
void rb_declare_decision(rb_calculator *c, rb_place at, double planned);
void rb_declare_input(rb_calculator *c, rb_place at, double usual);
/* Gives the cell a value that no formula can use. */
void rb_withhold_cell(rb_calculator *c, rb_place at);
rb_value rb_calculate_cell(rb_calculator *c, rb_place at);
/* A formula of this sheet that is in no cell. `title` names it in refusals. */
rb_operand rb_calculate_formula(rb_calculator *c, rb_formula *formula, int sheet, const char *title);
/* An item of that, counting along each row. */
rb_value rb_calculate_item(rb_calculator *c, const rb_operand *operand, long n);

/* evaluate.c */

/* Moves the frame's references as those of this formula move in the frame's cell. */
void rb_shift_frame(rb_calculator *c, const rb_formula *formula);
rb_operand rb_evaluate_syntax(rb_calculator *c, const rb_syntax *node);
/* The value of a cell within the formula's reach that varies or is refused; else RB_NO_VALUE. */
rb_value rb_varying_within(rb_calculator *c, const rb_syntax *node);

/* areas.c: what references stand for in the frame's cell. */

rb_operand rb_resolve_reference(rb_calculator *c, const rb_reference *reference);
/* Also takes a name. Gives RB_NO_VALUE if there is no such table. */
rb_operand rb_resolve_table(rb_calculator *c, const rb_syntax *node);
/* NULL if it is not defined. */
rb_formula *rb_resolve_name(const rb_calculator *c, const rb_syntax *node);
/* By ':', ',' or ' '. */
rb_operand rb_join_areas(rb_calculator *c, char joint, const rb_operand *a, const rb_operand *b);

/* calls.c */

/* NULL if there is none. An operator is named by its character. */
const rb_function *rb_find_function(rb_calculator *c, const char *name);
/* Its letter, or 0 if it takes no such argument. */
char rb_argument_letter(const rb_function *function, int k);
enum { RB_PASSED_ARGUMENTS = 8 };
/* Changes the arguments. */
rb_operand rb_call(rb_calculator *c, const rb_function *function, rb_operand *arguments, int count);

/* The tables of functions, which end with a NULL name. */
extern const rb_function rb_operators[], rb_sum_functions[], rb_criteria_functions[], rb_lookup_functions[],
    rb_position_functions[], rb_logic_functions[], rb_number_functions[], rb_text_functions[];

/* operands.c */

static inline rb_operand rb_scalar(rb_value value)
{
    return (rb_operand){RB_SCALAR, {.rows = 1, 1}, .value = value};
}

static inline rb_operand rb_error_operand(const char *code)
{
    return rb_scalar(rb_error_value(code));
}

static inline rb_operand rb_area_operand(rb_area area)
{
    return (rb_operand){RB_AREA, area};
}

static inline bool rb_is_given(const rb_operand *argument)
{
    return argument->shape != RB_SCALAR || argument->value.kind != RB_NO_VALUE;
}

static inline bool rb_is_number(rb_value value)
{
    return value.kind == RB_NUMBER_VALUE || value.kind == RB_LINEAR_VALUE;
}

/* Of such a value, not even IFERROR can make anything. */
static inline bool rb_is_opaque(rb_value value)
{
    return value.kind == RB_UNKNOWN_VALUE || value.kind == RB_REFUSED_VALUE;
}

static inline bool rb_is_failure(rb_value value)
{
    return value.kind == RB_ERROR_VALUE || rb_is_opaque(value);
}

static inline bool rb_has_failed(const rb_operand *operand)
{
    return operand->shape == RB_SCALAR && rb_is_failure(operand->value);
}

/* Its items are to be filled in. */
rb_operand rb_new_array(rb_calculator *c, int rows, int columns);
/* A single row or column stands for any number of them. Past the end is #N/A. */
rb_value rb_item(rb_calculator *c, const rb_operand *operand, int down, int across);
/* The part must lie within it. */
rb_operand rb_slice(rb_calculator *c, const rb_operand *operand, int row, int column, int rows, int columns);
/* The one value that an ordinary formula takes of it: that in the formula's own row or column. */
rb_value rb_implicit_item(rb_calculator *c, const rb_operand *operand);
/* Its size without the empty rows and columns that end the sheet. */
rb_area rb_extent_of(rb_calculator *c, const rb_operand *operand);
/* The larger of that and `extent`, each way. */
rb_area rb_joint_extent(rb_calculator *c, rb_area extent, const rb_operand *operand);

/* Goes through all items of some operands. Starts as {operands, count}. */
typedef struct {
    const rb_operand *operands;
    int count, k, part;
    long n;
    rb_area extent;
    rb_place at; /* of the last item, if it was a cell */
} rb_items;
bool rb_next_item(rb_calculator *c, rb_items *items, rb_value *value);
/* The same for those that SUM takes, and for failures. */
bool rb_next_number(rb_calculator *c, rb_items *items, rb_value *value);
/* What SUM makes of an item of a range: a number, a failure, or RB_NO_VALUE if it is skipped. */
rb_value rb_summand_of(rb_calculator *c, rb_value item);

typedef struct rb_memory {
    int searches;
    rb_value sum; /* RB_NO_VALUE until it is known */
    struct rb_key_index *index;
} rb_memory;
/* NULL unless the operand is a large area. It moves with the next calculation. */
rb_memory *rb_memory_of(rb_calculator *c, const rb_operand *operand);

/* frame.c */

/* Memory that lasts as long as the frame. */
rb_pool *rb_scratch(rb_calculator *c);
/* The place of the frame's function among these names, which are separated by '|'. */
int rb_which_function(const rb_calculator *c, const char *names);
/* Counts work, and fails past the limit. */
void rb_spend(rb_calculator *c, long steps);
/* Says where, and then this. */
rb_value rb_refusal(rb_calculator *c, const char *format, ...) RB_PRINTF(2, 3);
void rb_note_sighting(rb_sighting *sighting, rb_place at, rb_value value);

/* values.c: each passes a failure on. */

/* The error of a number that is not finite. */
static inline rb_value rb_checked_number(double number)
{
    return isfinite(number) ? rb_number_value(number) : rb_error_value("#NUM!");
}

/* A number, an error, or unknown where the reading depends on the country, as that of a date does. */
rb_value rb_number_in_text(const char *text);
rb_value rb_as_number(rb_value value);
rb_value rb_as_text(rb_calculator *c, rb_value value);
/* Negative, 0 or positive, for constants. Numbers come before texts, and those before truths. */
int rb_compare_values(rb_value a, rb_value b, bool heeds_case);
/* Whether that order satisfies the comparison. */
bool rb_order_satisfies(int order, char comparison);

/* forms.c */

/* Adds a variable or an input, and gives its value. */
rb_value rb_add_variable(rb_calculator *c, rb_variable variable);
rb_value rb_input_value(rb_calculator *c, int input);
int rb_add_input(rb_calculator *c, rb_place at, double usual);

/* Sums may be open within each other. */
typedef struct {
    int first;
    double number, size;
    rb_value failure;
} rb_open_sum;
rb_open_sum rb_start_sum(const rb_calculator *c);
/* These take numbers and failures, and the first skips RB_NO_VALUE. */
void rb_add_to_sum(rb_calculator *c, rb_open_sum *sum, rb_value value, double by);
rb_value rb_finish_sum(rb_calculator *c, rb_open_sum *sum);
/* a + by·b */
rb_value rb_add_values(rb_calculator *c, rb_value a, rb_value b, double by);
rb_value rb_multiply_values(rb_calculator *c, rb_value a, rb_value b);
rb_value rb_divide_values(rb_calculator *c, rb_value a, rb_value b);
/* Makes its form flat. The value may turn out to be a constant. */
rb_value rb_flatten(rb_calculator *c, rb_value value);
/* Refuses a value that varies, in the name of the frame's function. */
rb_value rb_as_constant(rb_calculator *c, rb_value value);
/* "the decision B2" or "the uncertain cell B9", for one that the value varies with. */
const char *rb_name_cause(rb_calculator *c, rb_value value);
/* With the parameters at their usual values. Fills `size` with that of its terms. */
double rb_value_at_plan(const rb_calculator *c, rb_value value, double *size);

/* search.c */

/* Goes through the places where a range may hold a key. */
typedef struct {
    const struct rb_key_index *index; /* NULL to try every place */
    long n, end;
    int columns;
} rb_scan;
/* Within the first rows and columns of `extent`. A key of RB_NO_VALUE may be anywhere. */
rb_scan rb_scan_for(rb_calculator *c, const rb_operand *range, rb_value key, rb_area extent);
bool rb_scan_on(rb_scan *scan, int *down, int *across);
/* A truth, or a failure. With `takes_patterns`, a text may hold the workbook's wildcards. */
rb_value rb_matches_key(rb_calculator *c, rb_value item, rb_value key, bool takes_patterns);

/* operators.c: notes an empty cell that makes a decision count for nothing. */
void rb_note_factors(rb_calculator *c, rb_value a, rb_value b);

#endif
