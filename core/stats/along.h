/* Whatever follows each unit along its time: windows, interpolation, events and spells. */
#ifndef DY_STATS_ALONG_H
#define DY_STATS_ALONG_H

#include "core/group/groups.h"

/* The rows of each unit in order: unit u has rows[starts[u]] up to, and without, rows[starts[u +
 * 1]]. */
typedef struct {
    size_t units;
    const int32_t *starts, *rows;
    const double *times; /* beside `rows`, and rising within a unit */
} dy_paths;

/* `units` may be NULL for one. Without `times`, a unit's rows follow each other without a gap. A
 * time that is missing, or that a unit has twice, is an error. */
bool dy_find_paths(dy_context *cx, size_t rows, const dy_groups *units, const dy_column *times,
                   dy_paths *paths);

typedef enum { DY_ROLL_MEAN, DY_ROLL_SUM, DY_ROLL_MIN, DY_ROLL_MAX } dy_rolling;

typedef struct {
    dy_rolling statistic;
    double before, after; /* the periods that it reaches back and forward */
    bool
        remove_missing; /* otherwise a missing value, or a period without a row, makes it missing */
    double fill;        /* where it reaches past the unit's first or last row */
} dy_window;

/* In time that does not depend on the width of the window. */
dy_column *dy_roll(dy_context *cx, const dy_column *column, const dy_paths *paths,
                   dy_window window);

/* Fills runs of at most `longest` missing values along the line between their neighbours. With
 * `extends`, those at either end take the nearest value. */
dy_column *dy_interpolate(dy_context *cx, const dy_column *column, const dy_paths *paths,
                          double longest, bool extends);

/* The time from the last row at which `event` is true, or `until` the next; 0 at such a row. */
dy_column *dy_time_from_event(dy_context *cx, const dy_column *event, const dy_paths *paths,
                              bool until);

/* 100 times each value over that of the unit's one row at which `base` is true. `lacking` gets a
 * row of each unit in which that is missing, 0 or absent, and has room for all. */
dy_column *dy_index_to_base(dy_context *cx, const dy_column *column, const dy_column *base,
                            const dy_paths *paths, int32_t *lacking, size_t *count);

/* A spell is a run of one value in periods that follow each other, so a gap or a missing value ends
 * it. Gives the position after the spell that starts at `at`, in a unit that ends at `end`. */
size_t dy_spell_end(const dy_column *column, const dy_paths *paths, size_t at, size_t end);
/* For each row, the number of its spell within the unit, or the spell's length. */
dy_column *dy_spells(dy_context *cx, const dy_column *column, const dy_paths *paths, bool lengths);

#endif
