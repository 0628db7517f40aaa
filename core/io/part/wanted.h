/* Reading part of a file, or of several: the caller's side.
 *
 * The caller makes a dy_part, passes it to dy_read for each file, and then takes the tables. The
 * choice of columns and the condition are code of the language, so they arrive as callbacks. */
#ifndef DY_IO_PART_WANTED_H
#define DY_IO_PART_WANTED_H

#include "core/io/io.h"

typedef struct {
    const dy_selection *kept;   /* in the order of the result */
    const dy_selection *tested; /* those that the condition needs */
} dy_column_choice;

typedef struct {
    void *asker;
    /* Called once for each file, with a table that has all of its columns and no rows. */
    bool (*choose)(dy_context *cx, void *asker, const dy_table *schema, dy_column_choice *choice);
    bool by_type; /* `choose` looks at more than names */
    /* Optional: a logical for each row, which must not depend on the other rows. */
    const dy_column *(*test)(dy_context *cx, void *asker, const dy_table *rows);
    /* With `test`: see dy_part_may_match. The schema has the tested columns. */
    bool (*may_match)(dy_context *cx, void *asker, const dy_table *schema, const dy_table *lows,
                      const dy_table *highs);
    /* Of the rows that pass: a share below 1, a number of them, or 0 for all. */
    double sample;
    uint64_t seed;
    /* Optional, without a sample: it gets each batch of kept rows, and the part holds none. */
    bool (*pour)(dy_context *cx, void *basin, const dy_table *batch);
    void *basin;
    bool admits_lists; /* dy_read returns a file that holds no table as it is, and does not fail */
} dy_wanted;

dy_part *dy_part_new(dy_context *cx, const dy_wanted *wanted);
/* A table of one row, or NULL. The next files seem to have its columns too, unless they have their
 * own by those names. */
void dy_part_set_constants(dy_part *part, const dy_table *constants);
/* For dy_read, with what a reader returned. It cuts the part from a table that was read whole. */
const dy_table *dy_part_end_file(dy_context *cx, dy_part *part, const dy_table *table);

bool dy_part_admits_lists(const dy_part *part);
/* Of the last file: its number of rows as its reader gave or estimated it, or 0. */
size_t dy_part_file_rows(const dy_part *part);
/* The rows of all files that passed the condition, among which a sample is drawn. */
size_t dy_part_passed(const dy_part *part);
/* What was kept: a table for each file that was read. */
const dy_table **dy_part_tables(dy_context *cx, dy_part *part);

#endif
