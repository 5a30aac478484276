/* A list that is a log: it has a row for each day and variable, and so is the problem and its history. */
#include "formats/tables/dates.h"
#include "formats/tables/rows.h"

#include <string.h>

static bool has_column_of_dates(const rb_list *list)
{
    const int first = list->rows.index[0];
    for (int c = 0; c < rb_row_width(&list->table, first) && c < RB_COLUMNS_SEARCHED; c++)
        if (!rb_has_role(&list->layout, c) && !rb_is_numeric(&list->table, first, c) &&
            rb_has_dates(&list->table, first, c))
            return true;
    return false;
}

static rb_indices first_rows(const rb_list *list)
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
        if (rb_add_name(&met, key.data, key.length) == firsts.count)
            rb_add_index(list->file->pool, &firsts, list->rows.index[k]);
    }
    rb_pool_close(scratch);
    return firsts;
}

void rb_fold_log(rb_list *list)
{
    /* Fewer rows for each are parallel roads, or namesakes. */
    enum { FEWEST_DAYS = 3 };
    rb_file *file = list->file;
    if (list->layout.first_day || rb_kind_of(list->layout.type)->has_unit_costs ||
        (file->history != RB_OWN_COLUMNS && !has_column_of_dates(list)))
        return;
    const rb_indices firsts = first_rows(list);
    if (firsts.count < 2 || firsts.count > list->rows.count / FEWEST_DAYS)
        return;
    if (file->history == RB_UNASKED) {
        rb_file_warn(file, "unused_history",
                     "the %d rows look like past figures of %d variables, and each is taken as a variable of "
                     "its own; to learn from them, give the job an uncertainty of type history (--fit auto)",
                     list->rows.count, firsts.count);
        return;
    }
    list->rows = firsts;
    list->layout.lacks_costs = true;
    file->is_own_history = file->history == RB_OWN_COLUMNS;
}
