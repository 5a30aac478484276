/* Distances between places with coordinates. */
#ifndef RB_DISTANCE_H
#define RB_DISTANCE_H

#include <math.h>
#include <stdbool.h>

/* The last four are TSPLIB's, which give whole numbers. */
typedef enum { RB_EUCLIDEAN, RB_GEOGRAPHIC, RB_EUC_2D, RB_CEIL_2D, RB_ATT, RB_GEO } rb_metric;

/* A place on the plane z = 0, or on the unit sphere. Either way, nearer places have shorter chords. */
typedef struct {
    double x, y, z;
} rb_position;

static inline bool rb_is_on_globe(rb_metric metric)
{
    return metric == RB_GEOGRAPHIC || metric == RB_GEO;
}

/* TSPLIB writes degrees and minutes as DDD.MM, and its optima rest on this value of π. */
static inline double rb_radians_of(rb_metric metric, double angle)
{
    return metric == RB_GEO ? 3.141592 * (trunc(angle) + 5 * (angle - trunc(angle)) / 3) / 180
                            : angle * M_PI / 180;
}

/* On the globe, x is the longitude and y the latitude, in degrees. */
static inline rb_position rb_position_at(rb_metric metric, double x, double y)
{
    if (!rb_is_on_globe(metric))
        return (rb_position){x, y, 0};
    const double east = rb_radians_of(metric, x), north = rb_radians_of(metric, y);
    return (rb_position){cos(north) * cos(east), cos(north) * sin(east), sin(north)};
}

static inline double rb_squared_chord(rb_position a, rb_position b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z);
}

/* On the globe it is in km, along a great circle. */
static inline double rb_distance(rb_metric metric, rb_position a, rb_position b)
{
    const double squared = rb_squared_chord(a, b), chord = sqrt(squared);
    switch (metric) {
    case RB_GEOGRAPHIC:
        return 6371.0088 * 2 * asin(fmin(chord / 2, 1));
    case RB_EUC_2D:
        return floor(chord + 0.5);
    case RB_CEIL_2D:
        return ceil(chord);
    case RB_ATT:
        return ceil(sqrt(squared / 10));
    case RB_GEO:
        return floor(6378.388 * 2 * asin(fmin(chord / 2, 1)) + 1);
    default:
        return chord;
    }
}

/* Places with a longer chord are further apart than this distance, but for rounding. */
static inline double rb_longest_chord(rb_metric metric, double distance)
{
    return rb_is_on_globe(metric) ? distance / 6371
           : metric == RB_ATT     ? distance * sqrt(10)
           : metric == RB_EUC_2D  ? distance + 0.5
                                  : distance;
}

#endif
