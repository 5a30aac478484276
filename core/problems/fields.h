/* A description of a problem type's data, field by field. The JSON code, the file readers and the C
 * library all work from it, so the data's layout stays private to the type's file. */
#ifndef RB_FIELDS_H
#define RB_FIELDS_H

#include "base/sparse.h"

/* A type that has nodes or elements starts its data with this. */
typedef struct {
    int nodes, second_nodes; /* with two groups, each link goes from the first to the second */
    const char **labels;     /* per node of the first group, then of the second; or NULL */
    double *coordinates;     /* likewise, two each, for drawing; or NULL */
    int links;
    int *ends;        /* two per link, each numbered within its group */
    bool is_directed; /* it counts only where the type offers both edges and arcs */
    bool is_named;    /* the user gave the nodes as these labels, not as numbers */
} rb_graph;

typedef enum {
    /* Parts of the graph. */
    RB_FIELD_NODES,
    RB_FIELD_SECOND_NODES,
    RB_FIELD_LINKS,
    RB_FIELD_LABELS,
    RB_FIELD_COORDINATES,
    /* Parts of every problem, which only some types let the user set. */
    RB_FIELD_SENSE,
    RB_FIELD_OFFSET,
    RB_FIELD_LOGIC,
    RB_FIELD_ROWS, /* which every type may have, and this one must */
    /* These lie at the field's offset. */
    RB_FIELD_NODE,         /* int */
    RB_FIELD_NODE_LISTS,   /* rb_matrix */
    RB_FIELD_INTEGER,      /* int */
    RB_FIELD_NUMBER,       /* double */
    RB_FIELD_TRUTH,        /* bool */
    RB_FIELD_WORD,         /* int: which of the `words` */
    RB_FIELD_NUMBERS,      /* double *, one for each of `per`; NULL if it is absent */
    RB_FIELD_LOWER_BOUNDS, /* the same, where none is an infinity, and one may be given for all */
    RB_FIELD_UPPER_BOUNDS,
    RB_FIELD_TRUTHS, /* bool *, likewise */
} rb_field_kind;

typedef enum { RB_PER_VARIABLE, RB_PER_NODE, RB_PER_SECOND_NODE } rb_field_extent;

typedef struct {
    const char *name;
    rb_field_kind kind;
    size_t offset;
    bool is_optional; /* said only of links, and of those at an offset; what is absent is 0 or NULL */
    rb_field_extent per;
    const char *const *words; /* ends with NULL */
} rb_field;

#endif
