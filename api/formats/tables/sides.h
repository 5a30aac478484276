/* A side is the sites, the sets or the customers of a problem: their labels, and the figures that each has of
 * its own. Those may stand along the edge of a matrix, or in a table apart. */
#ifndef RB_SIDES_H
#define RB_SIDES_H

#include "formats/tables/table.h"

typedef enum {
    RB_OWN_COST,
    RB_OWN_DEVIATION,
    RB_OWN_WORST,
    RB_OWN_SUPPLY,
    RB_OWN_DEMAND,
    RB_OWN_VOLUME,
    RB_OWN_NORTH,
    RB_OWN_EAST,
    RB_OWN_MANDATORY,
    RB_OWN_CLOSED,
    RB_FIGURES
} rb_figure;

typedef struct {
    rb_cell *cells; /* per member; NULL if the side has no such figure */
    rb_cell header, units;
    /* If it was joined from another table: each member's label there, with a NULL text if it has none; and
     * the header of those. */
    rb_cell *keys, key_header;
} rb_figure_line;

typedef struct {
    int count;
    rb_cell *labels, header;
    rb_figure_line figures[RB_FIGURES];
} rb_side;

static inline bool rb_has_figure(const rb_side *side, rb_figure figure)
{
    return side->figures[figure].cells;
}

/* The figure that a line with this label gives; RB_FIGURES for totals, and -1 for none. A row's label may be
 * anyone's name, so it takes a surer word. */
int rb_figure_meant(rb_pool *pool, const char *label, bool is_row);
/* RB_OWN_MANDATORY or RB_OWN_CLOSED if the column under this header says that; or -1. */
int rb_flag_meant(const rb_table *table, int header, int column);
/* Of labels that were read elsewhere. */
rb_side rb_side_of_labels(const rb_labels *labels);
/* Reads a block as labels with their figures, down or across. Its count is 0 unless it is such. */
rb_side rb_side_in(const rb_table *block);
/* Whether the block has two columns of coordinates. */
bool rb_has_coordinates(const rb_table *block);
bool rb_is_headed_as_stops(rb_pool *pool, const rb_side *places);

#endif
