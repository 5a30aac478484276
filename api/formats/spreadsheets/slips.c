/* Warnings of what a model's author may not have meant, and of where we calculate otherwise than their
 * program did. */
#include "formats/spreadsheets/spreadsheet.h"

static const char *shown(rb_pool *pool, rb_value value)
{
    return value.kind == RB_TEXT_VALUE || value.kind == RB_ERROR_VALUE
               ? rb_format(pool, "\"%.40s\"", value.text)
               : rb_format(pool, "%.12g", value.number);
}

static void warn_of_sightings(const rb_spreadsheet *s)
{
    rb_file *file = s->file;
    const rb_calculator *c = s->calculator;
    if (c->stale.count)
        rb_file_warn(file, "stale_values",
                     "%s was saved as %s, and its formula gives %s%s; calculate the workbook anew and save "
                     "it, and if this "
                     "stays, do not rely on the result",
                     rb_name_cell(s, c->stale.at),
                     shown(file->pool, s->cells->items[rb_find_cell(s->cells, c->stale.at)].stored),
                     shown(file->pool, c->stale.value),
                     c->stale.count > 1 ? rb_format(file->pool, ", and %d more differ", c->stale.count - 1)
                                        : "");
    if (c->numbers_as_text.count)
        rb_file_warn(file, "model_slip", "%s adds up a cell that holds %s as a text, and so counts it as 0",
                     rb_name_cell(s, c->numbers_as_text.at), shown(file->pool, c->numbers_as_text.value));
    if (c->macros.count)
        rb_file_warn(
            file, "stale_values",
            "%s calls %.60s, which may be a macro; macros are never run, so its saved value is taken",
            rb_name_cell(s, c->macros.at), c->macros.value.text);
}

static void warn_of_decisions(const rb_spreadsheet *s, const rb_model_rows *rows)
{
    rb_file *file = s->file;
    const rb_problem *problem = &file->problem;
    const rb_parameters *parameters = file->uncertain.parameters;
    bool *is_used = RB_NEW(file->pool, bool, problem->variables), has_costs = false;
    for (int e = 0; e < problem->conditions.rows.entries; e++)
        is_used[problem->conditions.rows.index[e]] = true;
    for (int e = 0; parameters && e < parameters->effect_count; e++)
        if (parameters->effects[e].variable >= 0)
            is_used[parameters->effects[e].variable] = true;
    rb_some_words unused = {file->pool}, blanks = {file->pool};
    for (int j = 0; j < problem->variables; j++) {
        has_costs |= problem->costs[j] != 0;
        if (problem->costs[j] == 0 && !is_used[j])
            rb_add_word(&unused, problem->names[j]);
        else if (j < s->decision_count && problem->costs[j] == 0 && rows->blank_costs[j].kind)
            rb_add_word(&blanks, rb_name_cell(s, rows->blank_costs[j].blank));
    }
    if (s->objective.count && !has_costs &&
        (rows->objective.kind != RB_LINEAR_VALUE || s->calculator->forms[rows->objective.form].variable < 0))
        rb_file_warn(
            file, "model_slip",
            "no decision changes the objective, %s, as happens when a number is typed over its formula; "
            "so any plan that fits is the best",
            rb_title_of_area(s, s->objective.items[0]));
    if (blanks.count)
        rb_file_warn(file, "model_slip",
                     "the objective multiplies a decision by the empty cell%s %s, and so counts it as free",
                     blanks.count > 1 ? "s" : "", rb_list_words(&blanks));
    if (unused.count)
        rb_file_warn(file, "unused_variable", "neither the objective nor a constraint depends on %s",
                     rb_list_words(&unused));
}

/* Cells that are all 0 hold no plan yet. Solver's own answers miss by up to about a millionth. */
static void warn_of_saved_plan(const rb_spreadsheet *s, const rb_model_rows *rows)
{
    bool has_plan = false;
    for (int j = 0; j < s->decision_count; j++)
        has_plan |= s->calculator->variables[j].planned != 0;
    rb_some_words broken = {s->file->pool};
    for (const rb_model_row *row = rows->rows; has_plan && row && row < rows->rows + rows->count; row++) {
        double size = 0;
        const double excess = rb_value_at_plan(s->calculator, row->value, &size);
        if (rb_violation_of(row->relation, excess) > 1e-5 * rb_max(size, 1))
            rb_add_word(&broken, row->name);
    }
    if (broken.count)
        rb_file_warn(s->file, "saved_plan_breaks", "the plan that is saved in the sheet breaks %s",
                     rb_list_words(&broken));
}

static bool has_nothing_to_follow(const rb_spreadsheet *s, rb_value value, const bool *waits)
{
    const rb_calculator *c = s->calculator;
    const rb_linear_form form = value.kind == RB_LINEAR_VALUE ? c->forms[value.form] : (rb_linear_form){0};
    bool moves = false;
    for (int e = form.first; e < form.first + form.count; e++) {
        const int j = c->forms[c->terms[e].form].variable;
        if (j >= 0 && j < s->decision_count && waits[j])
            return false;
        moves |= j < 0;
    }
    return moves;
}

static void warn_of_equations(const rb_spreadsheet *s, const rb_model_rows *rows, const bool *waits)
{
    rb_some_words rigid = {s->file->pool};
    for (const rb_model_row *row = rows->rows; row && row < rows->rows + rows->count; row++)
        if (row->relation == RB_EQUAL_TO && has_nothing_to_follow(s, row->value, waits))
            rb_add_word(&rigid, row->name);
    if (rigid.count)
        rb_file_warn(s->file, "uncertain_equation",
                     "no one plan can meet %s exactly while the uncertain cells move; write >= or <= for the "
                     "=, or let "
                     "some of its decisions wait",
                     rb_list_words(&rigid));
}

void rb_warn_of_slips(const rb_spreadsheet *s, const rb_model_rows *rows, const bool *waits)
{
    warn_of_sightings(s);
    warn_of_decisions(s, rows);
    warn_of_saved_plan(s, rows);
    warn_of_equations(s, rows, waits);
}
