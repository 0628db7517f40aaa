/* The shape of a writer that takes a table's rows in batches, so that a file of any size can be
 * converted. */
#ifndef DY_IO_BATCHES_H
#define DY_IO_BATCHES_H

#include "core/io/stream/output.h"
#include "core/table/table.h"

typedef struct {
    /* The schema has no rows, but the types, levels, labels and roles of every batch. Returns the
     * writer's state, a dy_object that retains all that it needs: each call has its own scope. */
    void *(*begin)(dy_context *cx, const dy_table *schema, dy_output *output);
    /* Batches may differ in the storage of whole numbers and in the pools of text. */
    bool (*add)(dy_context *cx, void *state, const dy_table *batch);
    /* The caller commits the output. */
    bool (*end)(dy_context *cx, void *state);
} dy_batch_writer;

#endif
