/* Declares the cells that are left as symbols: the decisions and the uncertain inputs. */
#include "formats/spreadsheets/spreadsheet.h"

enum { MOST_DECISIONS = 1000000 };

int rb_decision_at(const rb_spreadsheet *s, rb_place at)
{
    const int k = rb_find_cell(s->cells, at);
    return k < 0 ? -1 : s->calculator->states[k].decision - 1;
}

static void add_empty_decisions(rb_spreadsheet *s)
{
    double count = 0;
    for (int k = 0; k < s->decisions.count; k++)
        count += (double)rb_size_of(s->decisions.items[k]);
    if (count > MOST_DECISIONS)
        rb_setting_fail(s->file, RB_DECISIONS,
                        "the cells to decide, %.80s, are %.0f; a model may have up to %d",
                        rb_name_areas(s, s->decisions), count, MOST_DECISIONS);
    const int known = s->cells->count;
    for (int k = 0; k < s->decisions.count; k++)
        for (long n = 0; n < rb_size_of(s->decisions.items[k]); n++)
            rb_add_cell(s->cells, rb_nth_place(s->decisions.items[k], n));
    if (s->cells->count > known)
        s->plain = rb_new_calculator(s->file->pool, s->cells, s->file->place);
}

void rb_declare_decisions(rb_spreadsheet *s)
{
    rb_file *file = s->file;
    add_empty_decisions(s);
    s->calculator = rb_new_calculator(file->pool, s->cells, file->place);
    s->decision_count = 0;
    s->decision_names = NULL;
    rb_some_words replaced = {file->pool};
    for (const rb_area *area = s->decisions.items; area && area < s->decisions.items + s->decisions.count;
         area++) {
        const rb_headings headings = rb_headings_of(s, *area);
        for (long n = 0; n < rb_size_of(*area); n++) {
            const rb_book_cell *cell = &s->cells->items[rb_find_cell(s->cells, rb_nth_place(*area, n))];
            if (rb_decision_at(s, cell->at) >= 0)
                continue;
            const char *name = rb_name_by_headings(s, &headings, n, "");
            if (cell->formula && rb_size_of(cell->formula->array))
                rb_setting_fail(file, RB_DECISIONS, "%s is to be decided, but an array formula fills it",
                                name);
            if (cell->formula || (cell->stored.kind == RB_TEXT_VALUE && *cell->stored.text))
                rb_add_word(&replaced, name);
            rb_declare_decision(s->calculator, cell->at, cell->stored.number);
            RB_RESERVE(file->pool, s->decision_names, s->decision_count);
            s->decision_names[s->decision_count++] = name;
        }
    }
    if (replaced.count)
        rb_file_warn(file, "model_slip", "a decision takes the place of the formula or the text in %s",
                     rb_list_words(&replaced));
}

/* A range may hold labels and gaps. A cell that is named again gets the later move. Gives how many it has. */
static int declare_area(rb_spreadsheet *s, rb_area whole, rb_cell_move move)
{
    const rb_area area = rb_filled_part(s->cells, whole);
    rb_calculator *c = s->calculator;
    rb_spend(c, rb_size_of(area));
    if (!rb_size_of(area))
        return 0;
    const rb_headings headings = rb_headings_of(s, area);
    int count = 0;
    for (long n = 0; n < rb_size_of(area); n++) {
        const rb_place at = rb_nth_place(area, n);
        const int k = rb_find_cell(s->cells, at);
        if (k < 0)
            continue;
        if (rb_decision_at(s, at) >= 0)
            rb_setting_fail(
                s->file, RB_UNCERTAIN,
                "%s is a decision, and only inputs can be uncertain; \"adaptive\" lets a decision wait",
                s->decision_names[rb_decision_at(s, at)]);
        const rb_value usual = rb_calculate_cell(s->plain, at);
        if (usual.kind == RB_REFUSED_VALUE)
            rb_setting_fail(s->file, RB_UNCERTAIN, "%s", usual.text);
        if (usual.kind != RB_NUMBER_VALUE)
            continue;
        if (!c->states[k].input) {
            rb_declare_input(c, at, usual.number);
            rb_add_uncertain_cell(s->file, rb_name_by_headings(s, &headings, n, ""), usual.number);
        }
        rb_set_cell_move(s->file, c->states[k].input - 1, move);
        count++;
    }
    return count;
}

void rb_declare_uncertain_cells(rb_spreadsheet *s)
{
    rb_file *file = s->file;
    for (const char *at = file->settings[RB_UNCERTAIN], *item; (item = rb_next_listed(file->pool, &at));) {
        const rb_cell_move move = rb_read_move(file, item);
        const rb_areas areas = rb_areas_named(s, RB_UNCERTAIN, move.cells);
        rb_add_areas(file->pool, &s->uncertain, areas);
        for (int k = 0; k < areas.count; k++)
            if (!declare_area(s, areas.items[k], move))
                rb_setting_fail(file, RB_UNCERTAIN, "%s is to be uncertain, but holds no number",
                                rb_name_area(file->pool, s->cells, areas.items[k], s->sheet));
    }
    for (int k = 0; k < s->calculator->input_count; k++) {
        const rb_value value = rb_calculate_cell(s->calculator, s->calculator->inputs[k].at);
        if (value.kind == RB_REFUSED_VALUE)
            rb_setting_fail(file, RB_UNCERTAIN, "%s", value.text);
    }
}

/* A range may hold totals and gaps too. */
bool *rb_read_adaptive_cells(rb_spreadsheet *s)
{
    rb_file *file = s->file;
    bool *waits = RB_NEW(file->pool, bool, s->decision_count);
    const bool may_wait = rb_may_wait(file);
    for (const char *at = file->settings[RB_ADAPTIVE], *item; (item = rb_next_listed(file->pool, &at));) {
        const rb_areas areas = rb_areas_named(s, RB_ADAPTIVE, item);
        int count = 0;
        for (int k = 0; k < areas.count; k++) {
            rb_spend(s->calculator, s->decision_count / 4);
            for (int j = 0; j < s->decision_count; j++)
                if (rb_lies_in(s->calculator->variables[j].at, areas.items[k]) && ++count)
                    waits[j] = may_wait;
        }
        if (!count)
            rb_setting_fail(file, RB_ADAPTIVE, "%.80s is to wait, but holds no decision; those are %.200s",
                            item, rb_name_areas(s, s->decisions));
        rb_add_areas(file->pool, &s->adaptive, may_wait ? areas : (rb_areas){0});
    }
    return waits;
}
