/* Says a model back as one sentence, in the sheet's own words. */
#include "formats/spreadsheets/spreadsheet.h"

enum { MOST_NAMED = 4 };

static void put_joint(rb_text *text, int k, int count)
{
    rb_put(text, !k ? "" : k == count - 1 ? " and " : ", ");
}

static void put_areas(rb_text *text, const rb_spreadsheet *s, rb_areas areas)
{
    for (int k = 0; k < areas.count && k < MOST_NAMED; k++) {
        put_joint(text, k, areas.count);
        rb_put(text, rb_title_of_area(s, areas.items[k]));
    }
    if (areas.count > MOST_NAMED)
        rb_print(text, " and %d more", areas.count - MOST_NAMED);
}

static void put_constraint(rb_text *text, const rb_spreadsheet *s, const rb_constraint *constraint)
{
    static const char *const words[] = {
        "",        " at most ",      " equal to ",     " at least ", " in whole numbers",
        " 0 or 1", " all different", " of either sign"};
    for (int k = 0; k < 2 && constraint->texts[k]; k++) {
        const rb_areas cells = constraint->cells[k];
        if (cells.count && !(k && rb_size_of(cells.items[0]) == 1))
            put_areas(text, s, cells);
        else
            rb_print(text, "%.*s", (int)rb_start_length(constraint->texts[k], 60), constraint->texts[k]);
        rb_put(text, k ? "" : words[constraint->relation]);
    }
}

const char *rb_question_of_model(const rb_spreadsheet *s)
{
    rb_text text = {s->file->pool};
    rb_put(&text, "Choose ");
    put_areas(&text, s, s->decisions);
    if (s->objective.count)
        rb_print(&text, " for %s %s",
                 s->has_target ? rb_format(text.pool, "exactly %.15g as", s->target)
                 : s->maximize ? "the greatest"
                               : "the least",
                 rb_title_of_area(s, s->objective.items[0]));
    rb_put(&text, s->constraint_count ? ", with " : "");
    for (int k = 0; k < s->constraint_count && k < MOST_NAMED; k++) {
        put_joint(&text, k, s->constraint_count);
        put_constraint(&text, s, &s->constraints[k]);
    }
    if (s->constraint_count > MOST_NAMED)
        rb_print(&text, " and %d more of the kind", s->constraint_count - MOST_NAMED);
    if (s->uncertain.count) {
        rb_put(&text, "; ");
        put_areas(&text, s, s->uncertain);
        rb_put(&text, " may turn out otherwise");
    }
    if (s->adaptive.count) {
        rb_put(&text, ", and ");
        put_areas(&text, s, s->adaptive);
        rb_put(&text, " can wait until then");
    }
    return text.data;
}
