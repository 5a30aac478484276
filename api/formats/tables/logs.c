/* A list that is a log: it has a row for each day and variable, and so is the problem and its history. */
#include "formats/tables/dates.h"
#include "formats/tables/ledger.h"
#include "formats/tables/rows.h"

#include <string.h>

/* -1 if there is none. */
static int column_of_dates(const rb_list *list)
{
    const int first = list->rows.index[0];
    for (int c = 0; c < rb_row_width(&list->table, first) && c < RB_COLUMNS_SEARCHED; c++)
        if (!rb_has_role(&list->layout, c) && !rb_is_numeric(&list->table, first, c) &&
            rb_has_dates(&list->table, first, c))
            return c;
    return -1;
}

/* Also gives each row's first. */
static rb_indices first_rows(const rb_list *list, int *first_of)
{
    static const rb_role labels[] = {RB_FROM, RB_TO, RB_SET, RB_ELEMENT, RB_LEFT, RB_RIGHT, RB_NAME};
    rb_pool *scratch = rb_pool_open(list->file->pool);
    rb_names met = {.pool = scratch};
    rb_text key = {.pool = scratch};
    rb_indices firsts = {0};
    for (int k = 0; k < list->rows.count; k++) {
        key.length = 0;
        for (int role = 0; role < RB_COUNT(labels); role++) {
            rb_put(&key, rb_list_cell(list, list->rows.index[k], labels[role]).text);
            rb_put(&key, "\n");
        }
        const int number = rb_add_name(&met, key.data, key.length);
        if (number == firsts.count)
            rb_add_index(list->file->pool, &firsts, list->rows.index[k]);
        first_of[k] = firsts.index[number];
    }
    rb_pool_close(scratch);
    return firsts;
}

static bool repeats_first(const rb_list *list, rb_role role, int place, const int *first_of)
{
    return !strcmp(rb_list_cell(list, list->rows.index[place], role).text,
                   rb_list_cell(list, first_of[place], role).text);
}

/* What the later rows repeat, they do not add. A condition that changes from day to day is none of the
 * problem. */
static void use_repeats(rb_list *list, rb_role role, const int *first_of)
{
    for (int k = 0; role >= RB_MANDATORY && k < list->rows.count; k++)
        if (!repeats_first(list, role, k, first_of))
            list->layout.columns[role] = -1;
    for (int k = 0; list->layout.columns[role] >= 0 && k < list->rows.count; k++)
        if (list->rows.index[k] != first_of[k] && repeats_first(list, role, k, first_of))
            rb_use(rb_list_cell(list, list->rows.index[k], role));
}

void rb_fold_log(rb_list *list)
{
    /* Fewer rows for each are parallel roads, or namesakes. */
    enum { FEWEST_DAYS = 3 };
    rb_file *file = list->file;
    if (list->layout.first_day || rb_kind_of(list->layout.type)->has_unit_costs ||
        (file->history != RB_OWN_COLUMNS && column_of_dates(list) < 0))
        return;
    int *first_of = RB_NEW(file->pool, int, list->rows.count);
    const rb_indices firsts = first_rows(list, first_of);
    if (firsts.count < 2 || firsts.count > list->rows.count / FEWEST_DAYS)
        return;
    if (file->history == RB_UNASKED) {
        rb_file_warn(file, "unused_history",
                     "the %d rows look like past figures of %d variables, and each is taken as a variable of "
                     "its own; to learn from them, give the job an uncertainty of type history (--fit auto)",
                     list->rows.count, firsts.count);
        return;
    }
    for (int role = 0; role < RB_ROLES; role++)
        use_repeats(list, (rb_role)role, first_of);
    /* The history is another file's, which is likely this same one. */
    const int dates = column_of_dates(list), costs = list->layout.columns[RB_COST];
    if (file->history == RB_ELSEWHERE) {
        rb_leave_out_columns(&list->table, list->layout.header, dates, dates + 1);
        rb_leave_out_columns(&list->table, list->layout.header, costs, costs + 1);
    }
    list->rows = firsts;
    list->layout.lacks_costs = true;
    list->is_own_history = file->history == RB_OWN_COLUMNS;
}
