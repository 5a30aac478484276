/* The columns of a list that become its side conditions, and those that say which way its links go. */
#include "formats/tables/flags.h"
#include "formats/tables/rows.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static bool takes(const rb_table_kind *kind, rb_role role)
{
    if (kind->has_unit_costs)
        return false;
    return role == RB_ONE_WAY || role == RB_REVERSE_COST  ? kind->is_route
           : role == RB_DEPENDS_ON || role == RB_EXCLUDES ? kind->list != RB_LIST_OF_LINKS
           : role == RB_MANDATORY ? !kind->is_route && kind->matrix != RB_SHIPPING_COSTS
                                  : true;
}

/* Amounts are converted between units, but no rate of exchange is known. */
static void require_one_currency(const rb_list *list, int column)
{
    const char *first = "";
    for (int k = 0; k < list->rows.count; k++) {
        const rb_cell cell = rb_use(rb_cell_at(&list->table, list->rows.index[k], column));
        const rb_unit own = rb_unit_named(cell.text),
                      usual = rb_unit_named(first = *first ? first : cell.text);
        if (*cell.text && strcasecmp(cell.text, first) != 0 &&
            (!own.dimension || own.dimension != usual.dimension || own.size != usual.size))
            rb_file_fail(list->file, cell.at,
                         "the column \"%.80s\" has both %.20s and %.20s; convert the amounts to one currency",
                         rb_header_over(list, column), first, cell.text);
    }
}

void rb_find_conditions(rb_list *list)
{
    const rb_file *file = list->file;
    const rb_table_kind *kind = rb_kind_of(list->layout.type);
    int *columns = list->layout.columns;
    for (int role = RB_MANDATORY; role < RB_ROLES; role++)
        if (columns[role] >= 0 && !takes(kind, (rb_role)role))
            rb_fail(file->pool, RB_INVALID, "/problem/columns", "a %s takes no column \"%s\"",
                    list->layout.type->name, rb_role_names[role]);
    const int width = list->layout.lacks_header ? 0 : rb_row_width(&list->table, list->layout.header);
    for (int c = 0; c < width && c < RB_COLUMNS_SEARCHED; c++) {
        if (rb_has_role(&list->layout, c))
            continue;
        const int role = rb_condition_of(&list->table, list->layout.header, c);
        if (role >= 0 && columns[role] < 0 && !file->columns[role] && takes(kind, (rb_role)role))
            columns[role] = c;
        else if (rb_header_is(
                     file->pool, rb_header_over(list, c),
                     "currency|ccy|curr|wahrung|waehrung|devise|monnaie|moneda|divisa|valuta|moeda|munt"))
            require_one_currency(list, c);
    }
}

static rb_flag *flags_in(const rb_list *list, rb_role role)
{
    rb_pool *pool = list->file->pool;
    if (!rb_list_has(list, role))
        return NULL;
    rb_cell *cells = RB_NEW(pool, rb_cell, list->rows.count);
    for (int k = 0; k < list->rows.count; k++)
        cells[k] = rb_list_cell(list, list->rows.index[k], role);
    rb_flag *flags =
        rb_read_flags(pool, role, rb_header_over(list, list->layout.columns[role]), cells, list->rows.count);
    rb_free(pool, cells);
    return flags;
}

void rb_find_barred_rows(rb_list *list)
{
    const bool seeks_gains = list->file->problem.maximize || rb_kind_of(list->layout.type)->has_weights;
    list->closed = flags_in(list, RB_CLOSED);
    list->is_barred = RB_NEW(list->file->pool, bool, list->table.rows);
    for (int k = 0; rb_list_has(list, RB_COST) && !list->layout.lacks_costs && k < list->rows.count; k++) {
        const char *cost = rb_list_cell(list, list->rows.index[k], RB_COST).text;
        /* A negative cost is how pgRouting says that there is no such way. */
        list->is_barred[list->rows.index[k]] =
            (*cost < '0' || *cost > '9') &&
            (seeks_gains
                 ? *cost == '-' && rb_is_infinity(cost + 1)
                 : rb_is_infinity(cost) || (*cost == '-' && cost[1] && rb_list_has(list, RB_REVERSE_COST)) ||
                       rb_is_one_of(cost, "closed|blocked"));
        list->is_barred[list->rows.index[k]] |= list->closed && list->closed[k] == RB_YES && rb_is_bar(cost);
    }
}

/* Some programs list a two-way road once in each direction. */
static void drop_listed_ways_back(const rb_list *list, bool *has_way_back)
{
    rb_pool *scratch = rb_pool_open(list->file->pool);
    rb_names listed = {scratch};
    rb_text key = {scratch};
    for (int is_reversed = 0; is_reversed < 2; is_reversed++)
        for (int k = 0; k < list->rows.count; k++) {
            const int row = list->rows.index[k];
            key.length = 0;
            rb_print(&key, "%s\n%s\n%s", rb_list_cell(list, row, is_reversed ? RB_TO : RB_FROM).text,
                     rb_list_cell(list, row, is_reversed ? RB_FROM : RB_TO).text,
                     rb_cell_at(&list->table, row, rb_priced_column(list)).text);
            if (is_reversed)
                has_way_back[k] &= rb_find_name(&listed, key.data, key.length) < 0;
            else if (has_way_back[k])
                rb_add_name(&listed, key.data, key.length);
        }
    rb_pool_close(scratch);
}

bool *rb_find_ways_back(const rb_list *list)
{
    bool *has_way_back = RB_NEW(list->file->pool, bool, list->rows.count);
    const bool is_usual = rb_kind_of(list->layout.type)->is_route && rb_is_two_way(list->file);
    const rb_flag *one_way = flags_in(list, RB_ONE_WAY);
    for (int k = 0; k < list->rows.count; k++) {
        const char *reverse = rb_use(rb_list_cell(list, list->rows.index[k], RB_REVERSE_COST)).text;
        const bool is_stated = one_way && one_way[k];
        has_way_back[k] = *reverse
                              ? *reverse != '-' && !rb_is_bar(reverse) && !(is_stated && one_way[k] == RB_YES)
                          : is_stated ? one_way[k] == RB_NO
                                      : is_usual;
    }
    if (one_way && !rb_list_has(list, RB_REVERSE_COST))
        drop_listed_ways_back(list, has_way_back);
    return has_way_back;
}

/* A set may have several rows, which must not disagree. */
static void hold(const rb_list *list, rb_role role, const rb_flag *flags, rb_indices *held)
{
    rb_file *file = list->file;
    rb_flag *stated = RB_NEW(file->pool, rb_flag, file->problem.variables);
    for (int e = 0; e < list->source_count; e++) {
        const rb_source *each = &list->sources[e];
        const rb_cell cell = rb_list_cell(list, list->rows.index[each->place], role);
        rb_flag *own = &stated[each->variable];
        const rb_flag flag = role == RB_CLOSED && each->is_barred ? RB_YES
                             : flags && (*cell.text || !*own)     ? flags[each->place]
                                                                  : RB_UNSTATED;
        if (flag && *own && flag != *own && *cell.text)
            rb_file_fail(file, cell.at, "an earlier row of this set says otherwise");
        *own = flag ? flag : *own;
    }
    for (int j = 0; j < file->problem.variables; j++)
        if (stated[j] == RB_YES)
            rb_add_index(file->pool, held, j);
    rb_free(file->pool, stated);
}

/* The items by their names, and by any other column of names or numbers that the table has. */
typedef struct {
    rb_labels labels;
    int *variables;  /* per label; -1 if several have it */
    rb_names stated; /* the conditions so far */
} directory;

static directory directory_of(const rb_list *list)
{
    rb_file *file = list->file;
    directory d = {rb_labels_of(file, true), .stated = {file->pool}};
    const int own = list->layout.columns[rb_kind_of(list->layout.type)->label];
    for (int c = -1; c < rb_row_width(&list->table, list->rows.index[0]) && c < RB_COLUMNS_SEARCHED; c++) {
        const int meaning = rb_meaning_of(file->pool, rb_header_over(list, c)), settled = d.labels.count;
        if (c >= 0 && (rb_has_role(&list->layout, c) || (meaning != RB_NAME && meaning != RB_NUMBERING)))
            continue;
        for (int e = 0; e < list->source_count; e++) {
            const rb_source *each = &list->sources[e];
            const char *text = rb_cell_at(&list->table, list->rows.index[each->place], c < 0 ? own : c).text;
            const int known = d.labels.count, k = rb_add_label(&d.labels, text, strlen(text));
            RB_RESERVE(file->pool, d.variables, k);
            if (k >= settled)
                d.variables[k] = k == known || d.variables[k] == each->variable ? each->variable : -1;
        }
    }
    return d;
}

static void add_condition(const rb_list *list, directory *d, rb_role role, int own, int other)
{
    rb_file *file = list->file;
    rb_conditions *conditions = &file->problem.conditions;
    const bool is_swapped = role == RB_EXCLUDES && other < own;
    const int first = is_swapped ? other : own, second = is_swapped ? own : other, i = conditions->rows.lines;
    const char *key = rb_format(file->pool, "%d %d %d", role, first, second);
    if (rb_add_name(&d->stated, key, strlen(key)) < i)
        return;
    rb_matrix_add(file->pool, &conditions->rows, first, 1);
    rb_matrix_add(file->pool, &conditions->rows, second, role == RB_EXCLUDES ? 1 : -1);
    rb_matrix_end_line(file->pool, &conditions->rows);
    RB_RESERVE(file->pool, conditions->row_lower, i)[i] = -INFINITY;
    RB_RESERVE(file->pool, conditions->row_upper, i)[i] = role == RB_EXCLUDES;
    RB_RESERVE(file->pool, conditions->row_names, i);
    conditions->row_names[i] =
        rb_format(file->pool, "%.80s %s %.80s", file->problem.names[first],
                  role == RB_EXCLUDES ? "excludes" : "depends on", file->problem.names[second]);
    file->reading.logical_rows++;
}

/* The whole of the text if that is a name, and else what comes before the next separator. */
static const char *next_name(directory *d, const char **at)
{
    const char *start = *at + strspn(*at, " ");
    size_t length = strlen(start), skipped = 0;
    if (rb_find_label(&d->labels, start) < 0) {
        const char *joint = strstr(start, " and ");
        length = strcspn(start, ",;|+&\n");
        skipped = start[length] != '\0';
        if (joint && joint < start + length) {
            length = (size_t)(joint - start);
            skipped = strlen(" and ");
        }
    }
    *at = start + length + skipped;
    return rb_format(d->stated.pool, "%.*s", (int)length, start);
}

static bool names_nothing(const char *text)
{
    return rb_is_no_tick(text) || rb_is_one_of(text, "none|n/a|nothing|keine|aucun|ninguno|nessuno|geen");
}

/* A column that names no row at all, such as the cranes that a project needs, is not one of conditions. */
static void read_relation(const rb_list *list, directory *d, rb_role role)
{
    rb_file *file = list->file;
    bool names_rows = file->columns[role], is_filled = false;
    for (int k = 0; k < list->rows.count && !names_rows; k++) {
        const char *at = rb_list_cell(list, list->rows.index[k], role).text;
        is_filled |= !names_nothing(at);
        names_rows = *at && rb_find_label(&d->labels, next_name(d, &at)) >= 0;
    }
    for (int k = 0; (names_rows || !is_filled) && k < list->source_count; k++) {
        const rb_cell cell = rb_use(rb_list_cell(list, list->rows.index[list->sources[k].place], role));
        const bool is_empty = names_nothing(cell.text) && rb_find_label(&d->labels, cell.text) < 0;
        for (const char *at = is_empty ? "" : cell.text; *at;) {
            const char *name = next_name(d, &at);
            const int label = rb_find_label(&d->labels, name), own = list->sources[k].variable;
            if (!*name)
                continue;
            if (label < 0)
                rb_file_fail(file, cell.at, "no row is named \"%.80s\"; the nearest name is \"%.80s\"", name,
                             rb_nearest_name(name, d->labels.spellings, d->labels.count));
            if (d->variables[label] < 0 || d->variables[label] == own)
                rb_file_fail(file, cell.at, "\"%.80s\" is the name of %s", name,
                             d->variables[label] < 0 ? "several rows" : "this row itself");
            add_condition(list, d, role, own, d->variables[label]);
        }
    }
}

void rb_read_list_conditions(const rb_list *list)
{
    rb_conditions *conditions = &list->file->problem.conditions;
    hold(list, RB_MANDATORY, flags_in(list, RB_MANDATORY), &conditions->required);
    hold(list, RB_CLOSED, list->closed, &conditions->forbidden);
    if (!rb_list_has(list, RB_DEPENDS_ON) && !rb_list_has(list, RB_EXCLUDES))
        return;
    directory d = directory_of(list);
    read_relation(list, &d, RB_DEPENDS_ON);
    read_relation(list, &d, RB_EXCLUDES);
}
