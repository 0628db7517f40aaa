/* What the fuzz targets of readers share. */
#ifndef TESTS_FUZZ_READERS_H
#define TESTS_FUZZ_READERS_H

#include "core/io/format.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>

/* A few bytes can stand for a long column, which would only slow the fuzzer down. */
const char *__asan_default_options(void) { // NOLINT(bugprone-reserved-identifier): the sanitizer's
    return "allocator_may_return_null=1:max_allocation_size_mb=32:quarantine_size_mb=16";
}

/* Checksums would stop nearly every change to a real zip, so the input is the XML of the parts,
 * split by form feeds, and is zipped here. NULL follows the last name. */
static inline const dy_source *zip_parts(dy_context *cx, const char *const *parts,
                                         const uint8_t *data, size_t size) {
    size_t capacity = size + 4096, used = 0;
    char *bytes = dy_alloc(cx, capacity, 1);
    struct archive *zip = archive_write_new();
    archive_write_set_format_zip(zip);
    archive_write_zip_set_compression_store(zip);
    archive_write_open_memory(zip, bytes, capacity, &used);
    for (size_t i = 0, at = 0; parts[i] && at < size; i++) {
        const uint8_t *end = memchr(data + at, '\f', size - at);
        size_t length = end ? (size_t)(end - data) - at : size - at;
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, parts[i]);
        archive_entry_set_mode(entry, AE_IFREG | 0644);
        archive_entry_set_size(entry, (la_int64_t)length);
        archive_write_header(zip, entry);
        archive_write_data(zip, data + at, length);
        archive_entry_free(entry);
        at += length + 1;
    }
    archive_write_free(zip);
    return dy_source_of_memory(cx, "fuzz", bytes, used);
}

/* Reading and listing must each give either a result or an error. Closes the context. */
static inline int try_reader(dy_context *cx, const dy_source *source, dy_reader *read,
                             dy_part_lister *list) {
    dy_monitor monitor = {.checks_until_cancel = 3000};
    cx->monitor = &monitor;
    if (!source || !read(cx, source, &(dy_read_options){0}) != dy_failed(cx))
        abort();
    dy_clear_error(cx);
    monitor.checks_until_cancel = 3000;
    if (!list(cx, source) != dy_failed(cx))
        abort();
    dy_context_close(cx);
    return 0;
}

#endif
