#include "core/io/part/outline.h"

#include "core/io/files.h"
#include "core/io/part/wanted.h"

#include <sys/stat.h>

static void destroy_outline(void *object) {
    dy_release(((dy_outline *)object)->start);
}

static bool choose_all(dy_context *cx, void *asker, const dy_table *schema,
                       dy_column_choice *choice) {
    (void)asker;
    *choice =
        (dy_column_choice){dy_selection_others(cx, NULL, schema->count), dy_selection_new(cx, 0)};
    return choice->kept && choice->tested;
}

static double size_of(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && status.st_size > 0 ? (double)status.st_size : 1;
}

const dy_outline *dy_outline_of(dy_context *cx, const char *path, const dy_read_options *options,
                                size_t rows) {
    dy_buffer *found = dy_buffer_new(cx);
    dy_read_options first = *options;
    first.row_limit = rows;
    first.part = dy_part_new(cx, &(dy_wanted){.choose = choose_all});
    dy_outline *outline = dy_object(cx, sizeof *outline, destroy_outline);
    if (dy_failed(cx) || !dy_find_files(cx, path, found))
        return NULL;
    const dy_found_file *files = (const dy_found_file *)(void *)found->data;
    size_t count = found->size / sizeof *files;
    const dy_table *partitions = dy_partitions_of(cx, files, count);
    dy_part_set_constants(first.part,
                          partitions ? dy_table_take(cx, partitions, &(int32_t){0}, 1) : NULL);
    const dy_table **tables = !dy_failed(cx) && dy_read(cx, files[0].path, &first)
                                  ? dy_part_tables(cx, first.part)
                                  : NULL;
    if (!tables)
        return NULL;
    bool read_all = tables[0]->rows < rows;
    size_t told = dy_part_file_rows(first.part);
    /* A reader that gives no more than it has read does not know. */
    size_t own_rows = read_all ? tables[0]->rows : told > rows ? told : 0;
    double bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += size_of(files[i].path);
    *outline = (dy_outline){.start = dy_retain(tables[0]),
                            .rows = (size_t)((double)own_rows * (bytes / size_of(files[0].path))),
                            .is_whole = read_all && count == 1};
    return outline;
}

/* Strings that are mostly distinct will go on coming, and the others are soon all known. */
static double value_bytes(const dy_column *column) {
    enum { BYTES_PER_POOLED_STRING = 16 };
    const dy_pool *pool = column->type == DY_TEXT ? column->pool : NULL;
    if (!pool || 2 * pool->count <= column->length)
        return (double)dy_storage_size(column->storage);
    return (double)(sizeof(int32_t) + BYTES_PER_POOLED_STRING) +
           (double)pool->bytes->size / (double)pool->count;
}

double dy_row_bytes(const dy_outline *outline, const dy_table *columns) {
    double bytes = 0;
    for (size_t i = 0; i < columns->count; i++) {
        const dy_column *column = dy_table_column(outline->start, dy_table_name(columns, i));
        if (column)
            bytes += value_bytes(column) + (column->reasons != NULL);
    }
    return bytes;
}
