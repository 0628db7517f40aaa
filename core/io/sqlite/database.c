#include "core/io/sqlite/database.h"

#include "core/base/headroom.h"
#include "core/base/limits.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Places in the file's header, from "Database File Format", section 1.3. */
enum {
    PAGE_SIZE_AT = 16,
    WRITE_VERSION_AT = 18,
    READ_VERSION_AT = 19,
    CHANGE_COUNT_AT = 24,
    PAGE_COUNT_AT = 28,
    PAGE_COUNT_VALID_AT = 92,
    HEADER_BYTES = 100,
};
enum { WITHOUT_LOG = 1, WITH_LOG = 2, LARGEST_PAGE = 65536 };
enum { STEPS_BETWEEN_CHECKS = 10000, LOCK_WAIT_MILLISECONDS = 2000 };

static void destroy_database(void *object) {
    dy_database *base = object;
    dy_libsqlite3.sqlite3_finalize(base->query);
    dy_libsqlite3.sqlite3_close(base->handle);
    dy_release(base->bytes);
}

static bool check(dy_database *base, int code) {
    dy_context *cx = base->cx;
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return !dy_failed(cx);
    const char *message = dy_libsqlite3.sqlite3_errmsg(base->handle);
    if (code == SQLITE_NOMEM)
        dy_set_error(cx, DY_NO_MEMORY, "out of memory");
    else if (code == SQLITE_NOTADB)
        dy_set_error(cx, DY_INVALID, "it is damaged, encrypted, or not an SQLite database");
    else if (code == SQLITE_BUSY)
        dy_set_error(cx, DY_INVALID, "another program is writing to it; try again later");
    else
        dy_set_error(cx, DY_INVALID, "%s: %s", code == SQLITE_CORRUPT ? "it is damaged" : "SQLite",
                     message);
    return false;
}

static size_t number_at(const char *header, size_t offset, size_t size) {
    size_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << CHAR_BIT | (unsigned char)header[offset + i];
    return number;
}

/* SQLite would read what a last page lacks as zeros. */
static bool is_whole(dy_context *cx, const char *header, size_t size) {
    size_t page = number_at(header, PAGE_SIZE_AT, 2);
    page = page == 1 ? LARGEST_PAGE : page;
    bool is_counted = memcmp(header + CHANGE_COUNT_AT, header + PAGE_COUNT_VALID_AT, 4) == 0;
    if (page == 0 || strcmp(header, "SQLite format 3") != 0)
        return true;
    return (is_counted ? size / page >= number_at(header, PAGE_COUNT_AT, 4) : size % page == 0) ||
           dy_fail(cx, "it is cut short");
}

/* Whether its bytes are those of the file at its path, and were not unpacked or piped. */
static bool is_plain_file(const dy_source *source) {
    struct stat opened, named;
    return source->path && source->descriptor >= 0 && fstat(source->descriptor, &opened) == 0 &&
           stat(source->path, &named) == 0 && opened.st_dev == named.st_dev &&
           opened.st_ino == named.st_ino;
}

static bool open_handle(dy_database *base, const char *name) {
    int flags = SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX;
    return name && check(base, dy_libsqlite3.sqlite3_open_v2(name, &base->handle, flags, NULL));
}

static const char *uri_of(dy_context *cx, const char *path, const char *settings) {
    dy_buffer *uri = dy_buffer_new(cx);
    if (!uri || !dy_buffer_printf(cx, uri, "file://"))
        return NULL;
    for (const char *at = path; *at; at++)
        if (!dy_buffer_printf(cx, uri, strchr("%?#", *at) ? "%%%02X" : "%c", *at))
            return NULL;
    return dy_buffer_printf(cx, uri, "%s", settings) ? uri->data : NULL;
}

/* A write-ahead log beside the file has its latest rows. Where a file of that kind has none,
 * SQLite would make one and leave it behind, unless told that nothing changes. */
static bool open_by_name(dy_database *base, const dy_source *source, const char *header) {
    dy_context *cx = base->cx;
    char path[PATH_MAX];
    if (!realpath(source->path, path))
        return dy_fail(cx, "it was moved while it was being read");
    const char *log = dy_format(cx, "%s-wal", path);
    bool has_log = log && access(log, F_OK) == 0;
    bool is_at_rest = header[READ_VERSION_AT] == WITH_LOG && !has_log;
    return log && (has_log || is_whole(cx, header, source->size)) &&
           open_handle(base, uri_of(cx, path, is_at_rest ? "?immutable=1" : ""));
}

static bool open_in_memory(dy_database *base, const dy_source *source, const char *header) {
    dy_context *cx = base->cx;
    if (!is_whole(cx, header, source->size) ||
        !dy_memory_admits(cx, (double)source->size, "a database that is not a plain file"))
        return false;
    unsigned char *bytes = base->bytes = dy_retain(dy_alloc(cx, source->size, 1));
    if (!bytes || !dy_source_read(cx, source, 0, bytes, source->size))
        return false;
    if (bytes[READ_VERSION_AT] == WITH_LOG)
        bytes[READ_VERSION_AT] = bytes[WRITE_VERSION_AT] = WITHOUT_LOG;
    sqlite3_int64 size = (sqlite3_int64)source->size;
    return open_handle(base, ":memory:") &&
           check(base, dy_libsqlite3.sqlite3_deserialize(base->handle, "main", bytes, size, size,
                                                         SQLITE_DESERIALIZE_READONLY));
}

static int should_stop(void *cx) {
    return !dy_proceed(cx);
}

/* As SQLite's "Defense Against The Dark Arts" advises for files from elsewhere. A view can then
 * call only functions without side effects. */
static bool distrust(dy_database *base) {
    static const char *const settings[] = {"PRAGMA trusted_schema = OFF", "PRAGMA mmap_size = 0",
                                           "PRAGMA cell_size_check = ON"};
    dy_libsqlite3.sqlite3_progress_handler(base->handle, STEPS_BETWEEN_CHECKS, should_stop,
                                           base->cx);
    dy_libsqlite3.sqlite3_busy_timeout(base->handle, LOCK_WAIT_MILLISECONDS);
    dy_libsqlite3.sqlite3_limit(base->handle, SQLITE_LIMIT_LENGTH, (int)DY_MAX_FIELD_BYTES);
    check(base, dy_libsqlite3.sqlite3_db_config(base->handle, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL));
    for (size_t i = 0; i < DY_COUNT(settings) && dy_database_query(base, settings[i]); i++)
        dy_database_next(base);
    return !dy_failed(base->cx);
}

dy_database *dy_database_open(dy_context *cx, const dy_source *source) {
    char header[HEADER_BYTES + 1] = "";
    if (!dy_source_read(cx, source, 0, header, HEADER_BYTES) || !dy_load_libsqlite3(cx))
        return NULL;
    dy_database *base = dy_object(cx, sizeof *base, destroy_database);
    if (!base)
        return NULL;
    base->cx = cx;
    bool opened = is_plain_file(source) ? open_by_name(base, source, header)
                                        : open_in_memory(base, source, header);
    /* Within a transaction, every query sees the same rows. */
    if (opened && distrust(base) && dy_database_query(base, "BEGIN"))
        dy_database_next(base);
    return dy_failed(cx) ? NULL : base;
}

bool dy_database_query(dy_database *base, const char *sql) {
    dy_libsqlite3.sqlite3_finalize(base->query);
    base->query = NULL;
    return sql &&
           check(base, dy_libsqlite3.sqlite3_prepare_v2(base->handle, sql, -1, &base->query, NULL));
}

bool dy_database_next(dy_database *base) {
    int code = dy_libsqlite3.sqlite3_step(base->query);
    return check(base, code) && code == SQLITE_ROW;
}

static const char *quote(dy_context *cx, const char *name) {
    dy_buffer *quoted = dy_buffer_new(cx);
    if (!quoted || !dy_buffer_printf(cx, quoted, "\""))
        return NULL;
    for (const char *at = name; *at; at++)
        if (!dy_buffer_append(cx, quoted, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1))
            return NULL;
    return dy_buffer_printf(cx, quoted, "\"") ? quoted->data : NULL;
}

/* Without an index, the rows come in the table's own order. */
bool dy_database_select(dy_database *base, const char *what, const char *name) {
    const char *quoted = quote(base->cx, name);
    return quoted && dy_database_query(
                         base, dy_format(base->cx, "SELECT %s FROM %s NOT INDEXED", what, quoted));
}
