#include "formats/tables/matching.h"

#include "formats/tables/kinds.h"

#include "formats/tables/units.h"

#include <string.h>

/* Arrows part words as spaces do, so "A -> B", "A→B" and "a-b" are one. */
static const char *loose_key(rb_matcher *m, const char *first, const char *between, const char *second)
{
    m->plain.length = 0;
    rb_put(&m->plain, first);
    rb_put(&m->plain, between);
    rb_put(&m->plain, second);
    for (char *at = m->plain.data; *at; at++) {
        const bool is_arrow = *at == '\xe2' && (at[1] == '\x86' || at[1] == '\x87') && at[2];
        memset(at, ' ', is_arrow ? 3 : strchr("<>=|~", *at) != NULL);
    }
    return rb_fold(&m->folded, m->plain.data, m->plain.length, RB_UNACCENTED);
}

/* A key that is taken already stays if it is among the first `settled`. */
static void add_key(rb_matcher *m, const char *key, int variable, int settled)
{
    const int known = m->loose.count, k = rb_add_name(&m->loose, key, strlen(key));
    RB_RESERVE(m->loose.pool, m->meant, k);
    if (k >= settled)
        m->meant[k] = k == known || m->meant[k] == variable ? variable : -1;
}

static const char *end_of(rb_pool *pool, const rb_problem *problem, int link, int side)
{
    const rb_graph *graph = rb_graph_of(problem);
    const int node = graph->ends[2 * link + side],
              place = node + (side && graph->second_nodes ? graph->nodes : 0);
    return graph->labels && graph->labels[place] ? graph->labels[place] : rb_format(pool, "%d", node);
}

/* The links are a problem's last variables. */
static void add_ends(rb_matcher *m, bool is_reversed)
{
    const rb_problem *problem = m->problem;
    const int links = rb_graph_of(problem)->links, settled = m->loose.count;
    for (int link = 0; link < links; link++) {
        const char *from = end_of(m->loose.pool, problem, link, is_reversed),
                   *to = end_of(m->loose.pool, problem, link, !is_reversed);
        add_key(m, loose_key(m, from, " ", to), problem->variables - links + link, settled);
    }
}

/* An uncertain cell, such as "Demand / Hull (Plan!B11)", also goes by its address, by its labels, and by each
 * one of them that no other has. */
static void add_cell_keys(rb_matcher *m, int variable, int settled)
{
    rb_pool *pool = m->loose.pool;
    const char *name = m->problem->names[variable], *open = strrchr(name, '(');
    const char *address = open && strrchr(open, '!') ? strrchr(open, '!') + 1 : open ? open + 1 : "";
    long row = 0, column = 0;
    if (strcmp(rb_read_address(address, &row, &column), ")") != 0 || row < 0 || column < 0)
        return;
    add_key(m, loose_key(m, open, "", ""), variable, settled);
    add_key(m, loose_key(m, address, "", ""), variable, settled);
    const char *labels = rb_format(pool, "%.*s", (int)(open - name), name);
    for (const char *at = labels, *end = at; end; at = end ? end + 3 : at) {
        end = strstr(at, " / ");
        add_key(m, loose_key(m, at, "", ""), variable, settled);
        if (end)
            add_key(m, loose_key(m, rb_format(pool, "%.*s", (int)(end - at), at), "", ""), variable, settled);
    }
}

rb_matcher rb_matcher_of(rb_pool *pool, const rb_problem *problem)
{
    rb_matcher m = {problem, {.pool = pool}, {.pool = pool}, .plain = {.pool = pool}, {.pool = pool}};
    for (int j = 0; problem->names && j < problem->variables; j++) {
        const int known = m.exact.count;
        if (rb_add_name(&m.exact, problem->names[j], strlen(problem->names[j])) < known)
            continue;
        RB_RESERVE(pool, m.first_named, known)[known] = j;
        add_key(&m, loose_key(&m, problem->names[j], "", ""), j, 0);
    }
    for (int j = 0, settled = m.loose.count; problem->names && j < problem->variables; j++)
        add_cell_keys(&m, j, settled);
    const rb_problem_type *type = problem->unconditioned->type;
    m.has_links = type->count_variables == rb_count_links || rb_kind_of(type)->has_two_groups;
    if (m.has_links)
        add_ends(&m, false);
    if (m.has_links && (rb_kind_of(type)->is_undirected || rb_kind_of(type)->has_two_groups ||
                        (rb_kind_of(type)->is_round && !rb_graph_of(problem)->is_directed)))
        add_ends(&m, true);
    return m;
}

/* Its place among the keys once the word between its ends is left out: "Köln nach Bonn". Or -1. */
static int find_without_joint(rb_matcher *m, const char *key)
{
    enum { MOST_WORDS = 12 };
    int found = -1, words = 0;
    for (const char *at = strchr(key, ' '); at && *at && found < 0 && words < MOST_WORDS; words++) {
        const rb_word word = rb_next_word(&at);
        if (!*at || !rb_word_is(word, "to|nach|bis|a|vers|hasta|verso|para|ate|naar|tot"))
            continue;
        m->plain.length = 0;
        rb_print(&m->plain, "%.*s%s", (int)(word.start - key), key, word.start + word.length + 1);
        found = rb_find_name(&m->loose, m->plain.data, m->plain.length);
    }
    return found;
}

static int match_loosely(rb_matcher *m, const char *label, const char *second)
{
    const char *key = loose_key(m, label, second ? " " : "", second ? second : "");
    int k = *key ? rb_find_name(&m->loose, key, strlen(key)) : -1;
    if (k < 0 && !second && m->has_links)
        k = find_without_joint(m, key);
    return k < 0 ? -1 : m->meant[k];
}

int rb_match_variable(rb_matcher *m, const char *label, const char *second)
{
    if (!*label || (second && !*second))
        return -1;
    const int exact = second ? -1 : rb_find_name(&m->exact, label, strlen(label));
    const int found = exact >= 0 ? m->first_named[exact] : match_loosely(m, label, second);
    /* "Motorway (min)". */
    const size_t length = strcspn(label, "([");
    if (found >= 0 || second || !label[length] || !length)
        return found;
    char *bare = rb_format(m->loose.pool, "%.*s", (int)length, label);
    const int without_unit = rb_unit_of_header(m->loose.pool, label).dimension || strchr(label + length, '%')
                                 ? match_loosely(m, bare, NULL)
                                 : -1;
    rb_free(m->loose.pool, bare);
    return without_unit;
}

int rb_namesake(const rb_matcher *m, int variable)
{
    const char *name = m->problem->names ? m->problem->names[variable] : NULL;
    return name ? m->first_named[rb_find_name(&m->exact, name, strlen(name))] : variable;
}
