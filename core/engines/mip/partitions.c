#include "engines/mip/partitions.h"

/* Each pass can nest further rows, but the first ones find nearly all. */
enum { MOST_PASSES = 4 };
/* Looks at rows for each entry of the model; without a limit, a dense one would take quadratic time. */
static const double MOST_WORK_PER_ENTRY = 100;

/* The number of the row's columns that can be 1, if it is a plain sum of 0/1 columns; else 0. */
static int count_choices(const rb_domain *domain, rb_sparse row)
{
    int count = 0;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        if (domain->lower[j] != 0 || (domain->upper[j] != 0 && (domain->upper[j] != 1 || row.value[e] != 1 ||
                                                                !domain->model->integer[j])))
            return 0;
        count += domain->upper[j] == 1;
    }
    return count;
}

/* `owner` names the inner row at each of its `size` columns that can be 1. */
static void fix_beyond(rb_domain *domain, const int *owner, int inner, int size, rb_sparse outer)
{
    int shared = 0;
    for (int e = 0; e < outer.count; e++)
        shared += owner[outer.index[e]] == inner;
    for (int e = 0; shared == size && e < outer.count; e++)
        if (owner[outer.index[e]] != inner)
            rb_narrow(domain, outer.index[e], 0, 0);
    domain->limits->work += outer.count;
}

/* A row that holds all of this one's columns is among those of its shortest column. */
static void fix_around(rb_domain *domain, const int *choices, int *owner, int i)
{
    const rb_model *model = domain->model;
    const rb_sparse row = rb_line(&model->by_row, i);
    rb_sparse shortest = {0};
    int size = 0;
    for (int e = 0; e < row.count; e++) {
        if (domain->upper[row.index[e]] == 0)
            continue;
        const rb_sparse column = rb_line(&model->by_column, row.index[e]);
        shortest = !size++ || column.count < shortest.count ? column : shortest;
        owner[row.index[e]] = i + 1;
    }
    for (int e = 0; e < shortest.count; e++) {
        const int outer = shortest.index[e];
        if (model->row_upper[outer] == 1 && outer != i && choices[outer] > size)
            fix_beyond(domain, owner, i + 1, size, rb_line(&model->by_row, outer));
    }
    for (int e = 0; e < row.count; e++)
        owner[row.index[e]] = 0;
    domain->limits->work += 3.0 * row.count + shortest.count;
}

bool rb_fix_by_nested_rows(rb_pool *pool, rb_domain *domain)
{
    const rb_model *model = domain->model;
    const int rows = model->by_row.lines;
    const double last_work = domain->limits->work + MOST_WORK_PER_ENTRY * model->by_row.entries;
    int *choices = RB_NEW(pool, int, rows), *owner = RB_NEW(pool, int, model->columns);
    for (int pass = 0, changes = -1; pass < MOST_PASSES && domain->changes > changes; pass++) {
        changes = domain->changes;
        bool has_outer = false;
        for (int i = 0; i < rows; i++) {
            const bool is_on_one = model->row_lower[i] == 1 || model->row_upper[i] == 1;
            choices[i] = is_on_one ? count_choices(domain, rb_line(&model->by_row, i)) : 0;
            has_outer |= choices[i] && model->row_upper[i] == 1;
        }
        for (int i = 0; has_outer && i < rows && domain->limits->work < last_work; i++)
            if (choices[i] && model->row_lower[i] == 1)
                fix_around(domain, choices, owner, i);
        if (!rb_propagate(domain))
            return false;
    }
    return true;
}
