/* A file is records of 80 bytes: three for the library, then for each data set its headers, a
 * description of each variable, and its rows end to end, padded with blanks to a whole record. */
#include "core/io/readstat/transport.h"

#include "core/base/number.h"
#include "core/io/readstat/readstat.h"
#include "core/io/stream/unpack.h"
#include "core/io/stream/window.h"

enum {
    RECORD_BYTES = 80,
    LIBRARY_BYTES = 3 * RECORD_BYTES,
    /* From the start of a data set. */
    NAME_AT = 2 * RECORD_BYTES + 8,
    VARIABLE_COUNT_AT = 4 * RECORD_BYTES + 48,
    VARIABLES_AT = 5 * RECORD_BYTES,
    /* In a variable's description. */
    DESCRIPTION_BYTES = 140,
    WIDTH_AT = 4,
    /* In the header of the rows, from version 8 on. */
    ROW_COUNT_AT = 48,
    /* How far a first look searches for other data sets, beyond the rows that it wants. */
    LOOK_AHEAD_BYTES = 1 << 20,
};

typedef struct {
    size_t start, rows_start, end; /* rows_start is 0 until its header has been seen */
    size_t declared_rows;          /* 0 when it does not say */
} data_set;

typedef struct {
    dy_window window;
    dy_pool *names;
    dy_buffer *sets; /* a data_set for each name */
    bool partial;    /* the search stopped within the rows of the first */
} library;

static data_set *set_at(const library *file, size_t position) {
    return (data_set *)(void *)file->sets->data + position;
}

/* Without its padding; empty past the end of the file. */
static dy_text field_at(dy_context *cx, library *file, size_t offset, size_t size) {
    dy_text bytes = dy_window_at(cx, &file->window, offset, size);
    return dy_text_trim((dy_text){bytes.data, bytes.size < size ? 0 : size});
}

/* 0 when the field is no number. */
static size_t count_at(dy_context *cx, library *file, size_t offset, size_t size) {
    int64_t count = 0;
    bool valid = dy_parse_integer(field_at(cx, file, offset, size), &count) && count > 0;
    return valid ? (size_t)count : 0;
}

static bool is_header(const char *record, const char *kind) {
    static const char opening[] = "HEADER RECORD*******";
    return memcmp(record, opening, sizeof opening - 1) == 0 &&
           memcmp(record + sizeof opening - 1, kind, strlen(kind)) == 0;
}

static bool add_set(dy_context *cx, library *file, size_t start, size_t name_bytes) {
    dy_text own_name = field_at(cx, file, start + NAME_AT, name_bytes);
    const char *name = dy_copy_text(cx, own_name.data, dy_utf8_valid(own_name));
    while (name && dy_pool_find(file->names, dy_text_of(name)) >= 0)
        name = dy_format(cx, "%s_%zu", name, file->names->count + 1);
    data_set set = {.start = start, .end = file->window.source->size};
    return name && dy_pool_add(cx, file->names, dy_text_of(name)) >= 0 &&
           dy_buffer_append(cx, file->sets, &set, sizeof set);
}

static void take_header(dy_context *cx, library *file, size_t at, const char *record) {
    data_set *last = file->names->count > 0 ? set_at(file, file->names->count - 1) : NULL;
    bool starts_set = is_header(record, "MEMB");
    /* A second library header is where two files were put end to end. */
    if (last && (starts_set || is_header(record, "LIB")))
        last->end = dy_min_size(last->end, at);
    if (starts_set) {
        add_set(cx, file, at, is_header(record, "MEMBV8") ? 32 : 8);
    } else if (last && last->rows_start == 0 && is_header(record, "OBS")) {
        last->rows_start = at + RECORD_BYTES;
        if (is_header(record, "OBSV8"))
            last->declared_rows = count_at(cx, file, at + ROW_COUNT_AT, 15);
    }
}

static size_t row_width(dy_context *cx, library *file, const data_set *set) {
    size_t count = count_at(cx, file, set->start + VARIABLE_COUNT_AT, 10), width = 0;
    for (size_t i = 0; i < count; i++) {
        size_t at = set->start + VARIABLES_AT + i * DESCRIPTION_BYTES + WIDTH_AT;
        dy_text bytes = dy_window_at(cx, &file->window, at, 2);
        if (bytes.size < 2)
            break;
        width += (size_t)(unsigned char)bytes.data[0] << 8 | (unsigned char)bytes.data[1];
    }
    return width;
}

/* Where a search for that many rows can stop, if those of the first data set start at `start`.
 * Otherwise SIZE_MAX. */
static size_t end_of_first_look(dy_context *cx, library *file, size_t start, size_t rows) {
    if (rows == 0 || file->names->count != 1 || set_at(file, 0)->rows_start != start)
        return SIZE_MAX;
    const data_set *set = set_at(file, 0);
    size_t width = row_width(cx, file, set);
    if (width == 0 || set->end < file->window.source->size || rows > set->end / width)
        return SIZE_MAX;
    return start + rows * width + LOOK_AHEAD_BYTES;
}

/* `rows` is how many are wanted of the first data set, or 0 to find every set. */
static bool list_sets(dy_context *cx, const dy_source *source, size_t rows, library *file) {
    *file = (library){.names = dy_pool_new(cx), .sets = dy_buffer_new(cx)};
    if (dy_failed(cx) || !dy_window_open(cx, &file->window, source))
        return false;
    if (source->size % RECORD_BYTES != 0)
        return dy_fail(cx, "it is damaged or cut short: it does not end with a whole record");
    size_t at = 0, enough = SIZE_MAX;
    for (; at < dy_min_size(source->size, enough) && !dy_failed(cx); at += RECORD_BYTES) {
        dy_text record = dy_window_at(cx, &file->window, at, RECORD_BYTES);
        if (record.size > 0 && is_header(record.data, "")) {
            take_header(cx, file, at, record.data);
            enough = end_of_first_look(cx, file, at + RECORD_BYTES, rows);
        }
    }
    file->partial = at < source->size;
    if (file->names->count == 0)
        return dy_fail(cx, "it is damaged or cut short: it holds no data set");
    return !dy_failed(cx);
}

static bool check_rows(dy_context *cx, library *file, const data_set *set, size_t *least_rows) {
    if (set->rows_start == 0 || set->rows_start > set->end)
        return dy_fail(cx, "it is damaged or cut short before its rows");
    size_t width = row_width(cx, file, set), size = set->end - set->rows_start;
    if (width == 0) /* for ReadStat to judge */
        return !dy_failed(cx);
    size_t padding = size % width;
    if (padding > RECORD_BYTES || field_at(cx, file, set->end - padding, padding).size > 0)
        return dy_fail(cx, "it is cut short, in the middle of a row");
    if (size / width < set->declared_rows)
        return dy_fail(cx, "it is cut short after %zu of its %zu rows", size / width,
                       set->declared_rows);
    /* Padding is a record at most, so whatever starts before the last record is a row. */
    size_t before_last = size - dy_min_size(size, RECORD_BYTES);
    *least_rows = set->declared_rows > 0
                      ? set->declared_rows
                      : dy_min_size((before_last + width - 1) / width, size / width);
    return !dy_failed(cx);
}

static bool copy_range(dy_context *cx, library *file, size_t start, size_t end, dy_source *spool) {
    for (size_t at = start; at < end;) {
        dy_text bytes = dy_window_at(cx, &file->window, at, 1);
        size_t size = dy_min_size(bytes.size, end - at);
        if (size == 0 || !dy_spool_append(cx, spool, bytes.data, size))
            return false;
        at += size;
    }
    return true;
}

const dy_source *dy_xpt_data_set(dy_context *cx, const dy_source *source, const char *choice,
                                 size_t row_limit, size_t *least_rows) {
    library file;
    if (!list_sets(cx, source, choice ? 0 : row_limit, &file))
        return NULL;
    if (file.partial)
        return source;
    int32_t chosen = choice ? dy_choose_part(cx, file.names, choice, "data set") : 0;
    if (chosen < 0 || (!choice && !dy_warn_of_other_parts(cx, file.names, 0, "data set")))
        return NULL;
    const data_set *set = set_at(&file, (size_t)chosen);
    if (!check_rows(cx, &file, set, least_rows))
        return NULL;
    if (chosen == 0 && set->end == source->size)
        return source;
    dy_source *spool = dy_spool_new(cx, source);
    bool ok = spool && copy_range(cx, &file, 0, LIBRARY_BYTES, spool) &&
              copy_range(cx, &file, set->start, set->end, spool);
    return ok ? spool : NULL;
}

const dy_table *dy_xpt_data_sets(dy_context *cx, const dy_source *source) {
    library file;
    return list_sets(cx, source, 0, &file) ? dy_parts_named(cx, file.names) : NULL;
}
