/* The settings that list cells, and the parameters that uncertain cells become. */
#include "formats/reader.h"

#include <string.h>

const char *rb_find_unenclosed(const char *at, const char *characters)
{
    char quote = 0;
    for (int depth = 0, squares = 0; *at && (quote || depth > 0 || !strchr(characters, *at)); at++) {
        if (quote ? *at == quote : *at == '"' || (*at == '\'' && !squares))
            quote = (char)(quote ? 0 : *at);
        depth += quote ? 0 : !!strchr("([{", *at) - !!strchr(")]}", *at);
        squares += quote ? 0 : (*at == '[') - (*at == ']');
    }
    return at;
}

const char *rb_trimmed(rb_pool *pool, const char *start, const char *end)
{
    while (start < end && strchr(" \t\r", *start))
        start++;
    while (end > start && strchr(" \t\r", end[-1]))
        end--;
    return rb_format(pool, "%.*s", (int)(end - start), start);
}

const char *rb_next_listed(rb_pool *pool, const char **at)
{
    if (!*at || !*(*at += strspn(*at, ",; \t\r\n")))
        return NULL;
    const char *start = *at;
    *at = rb_find_unenclosed(start, ",;\n");
    return rb_trimmed(pool, start, *at);
}

static const char *read_amount(const char *at, rb_move_size *amount)
{
    at += strspn(at, " ");
    const char *end = *at == '-' || *at == '+' ? at : rb_parse_decimal(at, &amount->size);
    if (end == at || amount->size > RB_LARGEST_NUMBER)
        return NULL;
    end += strspn(end, " ");
    amount->is_share = *end == '%';
    return end + amount->is_share + strspn(end + amount->is_share, " ");
}

/* "20%", "±5" or "+20%/-5%". */
static bool parse_move(const char *at, rb_cell_move *move)
{
    at += strspn(at, " ");
    const bool has_two = *at == '+';
    at = read_amount(at + has_two + (strncmp(at, "\u00b1", 2) ? 0 : 2), &move->up);
    move->down = move->up;
    if (at && has_two) {
        at += strspn(at, "/ ");
        at = *at == '-' ? read_amount(at + 1, &move->down) : NULL;
    }
    return at && !*at;
}

rb_cell_move rb_read_move(rb_file *file, const char *item)
{
    const char *sign = rb_find_unenclosed(item, "=");
    rb_cell_move move = {rb_trimmed(file->pool, item, sign)};
    if (*sign && !parse_move(sign + 1, &move))
        rb_setting_fail(
            file, RB_UNCERTAIN,
            "\"%.80s\" does not say how far the cells may move; write B4=5 or B4=20%% for up or down, or "
            "B4=+20%%/-5%%",
            item);
    if (!*sign && !file->uncertain.without_move)
        file->uncertain.without_move = item;
    return move;
}

static rb_parameters *parameters_of(rb_file *file)
{
    rb_uncertain_cells *cells = &file->uncertain;
    return cells->parameters = cells->parameters ? cells->parameters : RB_NEW(file->pool, rb_parameters, 1);
}

void rb_set_cell_move(rb_file *file, int k, rb_cell_move move)
{
    rb_parameters *all = parameters_of(file);
    const double percent = fabs(all->usual[k]) / 100;
    all->set.up[k] = rb_within_range(move.up.is_share ? move.up.size * percent : move.up.size);
    all->set.down[k] = rb_within_range(move.down.is_share ? move.down.size * percent : move.down.size);
}

int rb_add_uncertain_cell(rb_file *file, const char *name, double usual)
{
    rb_parameters *all = parameters_of(file);
    const int k = all->count++;
    const char *fault = rb_number_fault(file->pool, usual, -INFINITY);
    if (fault)
        rb_setting_fail(file, RB_UNCERTAIN, "%s: %s", name, fault);
    RB_RESERVE(file->pool, all->names, k)[k] = name;
    RB_RESERVE(file->pool, all->usual, k)[k] = usual;
    RB_RESERVE(file->pool, all->set.up, k)[k] = 0;
    RB_RESERVE(file->pool, all->set.down, k)[k] = 0;
    return k;
}

void rb_add_cell_effect(rb_file *file, rb_effect effect)
{
    rb_parameters *all = parameters_of(file);
    RB_RESERVE(file->pool, all->effects, all->effect_count);
    all->effects[all->effect_count++] = effect;
}

bool rb_may_wait(const rb_file *file)
{
    const char *word = file->settings[RB_RECOURSE];
    if (word && strcmp(word, "none") != 0 && rb_recourse_named(word) == RB_UNSTATED_RECOURSE)
        rb_setting_fail(file, RB_RECOURSE, "\"recourse\" is \"%.80s\"; it takes affine, exact or none", word);
    if (!file->settings[RB_UNCERTAIN] && (word || file->settings[RB_ADAPTIVE]))
        rb_setting_fail(file, file->settings[RB_ADAPTIVE] ? RB_ADAPTIVE : RB_RECOURSE,
                        "a decision can wait only for cells that are \"uncertain\", and none are named");
    return !word || strcmp(word, "none") != 0;
}

void rb_finish_uncertain_cells(rb_file *file, rb_indices adaptive)
{
    rb_parameters *all = parameters_of(file);
    if (!all->count)
        rb_setting_fail(file, RB_UNCERTAIN, "\"uncertain\" names no cell; write B4:D4=20%%, for example");
    all->recourse =
        file->settings[RB_RECOURSE] ? rb_recourse_named(file->settings[RB_RECOURSE]) : RB_UNSTATED_RECOURSE;
    const rb_adaptive_group group = {adaptive, rb_all_indices(file->pool, all->count)};
    all->groups = RB_COPY(file->pool, &group, 1);
    all->group_count = adaptive.count > 0;
    rb_prepare_parameter_set(file->pool, all);
}

void rb_make_cells_ellipsoid(const rb_file *file, double radius)
{
    rb_parameters *all = file->uncertain.parameters;
    for (int k = 0; k < all->count; k++)
        if (all->set.up[k] != all->set.down[k])
            rb_setting_fail(file, RB_UNCERTAIN, "an ellipsoid reaches equally far both ways, and %s does not",
                            all->names[k]);
    all->set =
        (rb_parameter_set){RB_ELLIPSOID_SET, .ellipsoid.std_dev = all->set.up, .ellipsoid.radius = radius};
    rb_prepare_parameter_set(file->pool, all);
}

typedef struct {
    rb_pool *pool;
    const rb_job *job;
} checking;

static void check_waiting(void *context)
{
    const checking *c = context;
    rb_check_parameters(c->pool, &c->job->problem, c->job->parameters);
}

void rb_suit_cells_to_set(const rb_file *file, rb_job *job)
{
    const rb_uncertain_cells *cells = &file->uncertain;
    rb_parameters *all = cells->parameters;
    if (cells->without_move && (all->set.up || all->set.ellipsoid.std_dev))
        rb_setting_fail(
            file, RB_UNCERTAIN,
            "\"%.80s\" does not say how far it may move; add an amount or a share, as in B4=5 or B4=20%%, or "
            "give a history",
            cells->without_move);
    if (cells->needs_ranges && !all->set.up)
        rb_setting_fail(
            file, RB_UNCERTAIN,
            "%s is multiplied by an uncertain cell, which is linear only while that keeps its sign; so it "
            "needs stated ranges, and no %s",
            cells->needs_ranges, rb_parameter_set_names[all->set.kind]);
    if (cells->has_waiting_extremes && all->set.up && all->recourse == RB_UNSTATED_RECOURSE)
        all->recourse = RB_EXACT_RECOURSE;
    if (cells->has_waiting_extremes && all->recourse != RB_EXACT_RECOURSE && all->set.kind != RB_SCENARIO_SET)
        rb_warn(file->pool, &job->warnings, "cautious_extremes",
                "a MAX, MIN or ABS of uncertain cells is bounded by a linear rule here, so the plan is safe "
                "but may be more "
                "cautious than it need be; a box or a budget with exact recourse has no such loss");
    /* The job has no "parameters" for an error to point into. */
    rb_error error;
    if (!rb_guard(file->pool, check_waiting, &(checking){file->pool, job}, &error))
        rb_fail(file->pool, error.code,
                rb_setting_pointer(file, strstr(error.pointer, "recourse") ? RB_RECOURSE : RB_ADAPTIVE), "%s",
                error.detail);
}
