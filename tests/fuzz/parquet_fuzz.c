/* Any bytes as Parquet: an error, or a table that can be written. Statistics and levels are read
 * too, as they are for part of a file. */
#include "core/io/parquet/parquet.h"
#include "core/io/parquet/read/model.h"

#include <stdlib.h>

enum { MOST_VALUES = 100000 };

/* A few bytes can truly hold billions of equal values, which would only use up the time. */
static bool is_small(dy_context *cx, const pq_file *file) {
    size_t values = 0;
    for (const pq_node *node = file->root; node < file->root + file->root->size; node++)
        for (size_t group = 0; pq_is_leaf(node) && group < file->group_count; group++) {
            pq_chunk chunk;
            if (pq_find_chunk(cx, file, node, group, &chunk))
                values += dy_min_size(chunk.count, MOST_VALUES);
            dy_clear_error(cx);
        }
    return values < MOST_VALUES;
}

static void read_for_a_part(dy_context *cx, pq_file *file) {
    for (size_t column = 0; column < file->names->count; column++) {
        if (pq_gather_levels(cx, file, column) == dy_failed(cx))
            abort();
        for (size_t group = 0; group < file->group_count && !dy_failed(cx); group++)
            pq_bounds_of(cx, file, column, group);
        dy_clear_error(cx);
    }
}

static void read_whole(dy_context *cx, const dy_source *source, size_t row_limit) {
    const dy_value *value = dy_read_parquet(cx, source, &(dy_read_options){.row_limit = row_limit});
    if (!value != dy_failed(cx))
        abort();
    if (value && value->table->count > 0 &&
        !dy_write(cx, value, "/dev/null", &(dy_write_options){.format = "json"}))
        abort();
    dy_output *output = value ? dy_output_open(cx, "/dev/null") : NULL;
    if (output && dy_write_parquet(cx, value->table, output) == dy_failed(cx))
        abort();
    dy_clear_error(cx);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    dy_context cx = {0};
    const dy_source *source = dy_source_of_memory(&cx, "fuzz", data, size);
    pq_file *file = source ? pq_open(&cx, source) : NULL;
    if (!file != dy_failed(&cx))
        abort();
    if (file && is_small(&cx, file)) {
        read_for_a_part(&cx, file);
        read_whole(&cx, source, size % 2);
    }
    dy_context_close(&cx);
    return 0;
}
