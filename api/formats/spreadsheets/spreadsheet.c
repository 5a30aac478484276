/* Reads a spreadsheet model, from its statement to its milp. */
#include "formats/spreadsheets/spreadsheet.h"

static bool states_model(const rb_file *file)
{
    return file->settings[RB_OBJECTIVE] || file->settings[RB_DECISIONS] || file->settings[RB_SUBJECT_TO] ||
           rb_is_asked_for(file, &rb_milp);
}

static bool asks_for_table(const rb_file *file)
{
    bool asks = (file->settings[RB_AS] && !rb_is_asked_for(file, &rb_milp)) || file->settings[RB_RANGE];
    for (int k = 0; k < RB_FILE_SETTINGS; k++)
        asks |= file->settings[k] && rb_file_settings[k].is_field && k != RB_SENSE;
    for (int role = 0; role < RB_ROLES; role++)
        asks |= file->columns[role] != NULL;
    return asks;
}

rb_keeping rb_keeping_for(const rb_file *file)
{
    return states_model(file)                             ? RB_ALWAYS_KEPT
           : file->settings_place || asks_for_table(file) ? RB_NEVER_KEPT
                                                          : RB_KEPT_FOR_SOLVER;
}

bool rb_holds_model(const rb_file *file)
{
    return file->workbook && file->workbook->cells &&
           (states_model(file) || (!asks_for_table(file) && rb_sheets_with_models(file).count));
}

void rb_read_spreadsheet(rb_file *file)
{
    rb_spreadsheet *s = file->reading.spreadsheet = RB_NEW(file->pool, rb_spreadsheet, 1);
    *s = (rb_spreadsheet){file, file->workbook->cells, -1};
    rb_read_statement(s);
    rb_declare_decisions(s);
    rb_declare_uncertain_cells(s);
    const bool *waits = rb_read_adaptive_cells(s);
    const rb_model_rows rows = rb_calculate_rows(s);
    const rb_indices adaptive = rb_linearize(s, &rows, waits);
    if (file->settings[RB_UNCERTAIN])
        rb_finish_uncertain_cells(file, adaptive);
    rb_warn_of_slips(s, &rows, waits);
    file->reading.question = rb_question_of_model(s);
}
