#include "core/io/files.h"

#include "core/io/io.h"
#include "core/io/stream/path.h"
#include "core/io/text/infer.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <sys/stat.h>

#define WILDCARDS "*?["

/* A symbolic link may lead back to a folder above it. */
enum { DEEPEST_FOLDER = 16 };

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool is_pattern(const char *path) {
    struct stat status;
    return strpbrk(path, WILDCARDS) && lstat(path, &status) != 0;
}

bool dy_means_many_files(const char *path) {
    return strcmp(path, "-") != 0 && (is_folder(path) || is_pattern(path));
}

const char *dy_name_of_many_files(dy_context *cx, const char *path) {
    size_t end = is_pattern(path) ? strcspn(path, WILDCARDS) : strlen(path);
    while (end > 0 && strchr("/.-_= ", path[end - 1]))
        end--;
    const char *start = dy_copy_text(cx, path, end);
    return start ? dy_path_stem(cx, end > 0 ? dy_path_file_name(start) : "files") : NULL;
}

static bool add_file(dy_context *cx, dy_buffer *found, const char *path, size_t start) {
    return path &&
           dy_buffer_append(cx, found, &(dy_found_file){path, path + start}, sizeof(dy_found_file));
}

/* Spark and Hive leave _SUCCESS and .crc files among the data, and Excel ~$ files. Hive's data has
 * names such as 000000_0, without an extension. */
static bool is_data(const char *path) {
    const char *name = dy_path_file_name(path);
    if (dy_path_is_sidecar(path) || strncmp(name, "~$", 2) == 0)
        return false;
    return dy_path_looks_readable(path) || (isdigit((unsigned char)*name) && !strchr(name, '.'));
}

static bool add_folder(dy_context *cx, dy_buffer *found, const char *folder, size_t start,
                       int depth) {
    if (depth > DEEPEST_FOLDER)
        return dy_fail(cx, "%s: folders are nested more than %d deep", folder, DEEPEST_FOLDER);
    DIR *listing = opendir(folder);
    if (!listing)
        return dy_fail(cx, "%s: %s", folder, strerror(errno));
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (const struct dirent *entry; dy_proceed(cx) && (entry = readdir(listing));) {
        bool hidden =
            entry->d_name[0] == '.' || (entry->d_name[0] == '_' && !strchr(entry->d_name, '='));
        const char *path = hidden ? NULL : dy_format(cx, "%s%s%s", folder, slash, entry->d_name);
        if (path && is_folder(path))
            add_folder(cx, found, path, start, depth + 1);
        else if (path && is_data(path))
            add_file(cx, found, path, start);
    }
    closedir(listing);
    return !dy_failed(cx);
}

static bool add_matches(dy_context *cx, dy_buffer *found, const char *pattern) {
    size_t start = strcspn(pattern, WILDCARDS);
    while (start > 0 && pattern[start - 1] != '/')
        start--;
    glob_t matches;
    if (glob(pattern, GLOB_NOSORT | GLOB_NOESCAPE, NULL, &matches) == GLOB_NOSPACE)
        dy_set_error(cx, DY_NO_MEMORY, "out of memory");
    for (size_t i = 0; !dy_failed(cx) && i < matches.gl_pathc; i++) {
        const char *path = matches.gl_pathv[i];
        if (is_folder(path))
            add_folder(cx, found, path, start, 0);
        else if (!dy_path_is_sidecar(path))
            add_file(cx, found, dy_copy_text(cx, path, strlen(path)), start);
    }
    globfree(&matches);
    return !dy_failed(cx);
}

static int compare_paths(const void *a, const void *b) {
    return strverscmp(((const dy_found_file *)a)->path, ((const dy_found_file *)b)->path);
}

/* A link such as latest.csv would make its file's rows count twice. */
static bool are_distinct(dy_context *cx, const dy_found_file *files, size_t count) {
    dy_pool *seen = dy_pool_new(cx);
    const char **first = dy_alloc(cx, count, sizeof *first);
    for (size_t i = 0; i < count && !dy_failed(cx); i++) {
        char *real = realpath(files[i].path, NULL); /* NULL is for the reader to explain */
        size_t known = seen->count;
        int32_t code = dy_pool_add(cx, seen, dy_text_of(real ? real : files[i].path));
        free(real);
        if (code >= 0 && (size_t)code < known)
            return dy_fail(cx, "%s and %s are the same file; name the files, or give a pattern",
                           first[code], files[i].path);
        if (code >= 0)
            first[code] = files[i].path;
    }
    return !dy_failed(cx);
}

bool dy_find_files(dy_context *cx, const char *path, dy_buffer *found) {
    if (!dy_means_many_files(path))
        return add_file(cx, found, path, (size_t)(dy_path_file_name(path) - path));
    size_t before = found->size, length = strlen(path);
    bool folder = is_folder(path);
    if (folder ? !add_folder(cx, found, path, length + (path[length - 1] != '/'), 0)
               : !add_matches(cx, found, path))
        return false;
    if (found->size == before)
        return dy_fail(cx, "%s: %s", path,
                       folder ? "it is a folder without any file of data" : "no file matches it");
    dy_found_file *files = (void *)(found->data + before);
    size_t count = (found->size - before) / sizeof *files;
    qsort(files, count, sizeof *files, compare_paths);
    return are_distinct(cx, files, count);
}

/* Writers of partitions spell "/" as %2F, and so on. */
static const char *unescaped(dy_context *cx, const char *text, size_t size) {
    char *plain = dy_copy_text(cx, text, size), *to = plain;
    for (const char *from = plain; plain && *from; from++) {
        if (*from == '%' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2])) {
            *to++ = (char)strtol((char[]){from[1], from[2], '\0'}, NULL, 16);
            from += 2;
        } else {
            *to++ = *from;
        }
    }
    if (!plain)
        return NULL;
    *to = '\0';
    if (dy_utf8_valid(dy_text_of(plain)) < strlen(plain))
        return dy_fail_null(cx, "the name of the folder %.*s is not UTF-8", (int)size, text);
    return plain;
}

/* `values` has an array for each of the keys, with a string or NULL for each of `count` files. */
static bool note_partitions(dy_context *cx, const char *below, size_t file, size_t count,
                            dy_pool *keys, dy_buffer *values) {
    for (const char *slash; (slash = strchr(below, '/')); below = slash + 1) {
        const char *sign = memchr(below, '=', (size_t)(slash - below));
        if (!sign || sign == below)
            continue;
        const char *key = unescaped(cx, below, (size_t)(sign - below));
        const char *value = unescaped(cx, sign + 1, (size_t)(slash - sign - 1));
        int32_t code = key && value ? dy_pool_add(cx, keys, dy_text_of(key)) : -1;
        if (code < 0)
            return false;
        if ((size_t)code == values->size / sizeof(char **)) {
            const char **fresh = dy_alloc_zero(cx, count, sizeof *fresh);
            if (!fresh || !dy_buffer_append(cx, values, &fresh, sizeof fresh))
                return false;
        }
        bool missing = strcmp(value, "__HIVE_DEFAULT_PARTITION__") == 0;
        ((const char ***)(void *)values->data)[code][file] = missing ? NULL : value;
    }
    return true;
}

const dy_table *dy_partitions_of(dy_context *cx, const dy_found_file *files, size_t count) {
    dy_table *table = dy_table_new(cx, count);
    dy_pool *keys = dy_pool_new(cx);
    dy_buffer *values = dy_buffer_new(cx);
    if (!table || !keys || !values)
        return NULL;
    for (size_t i = 0; i < count; i++)
        if (!note_partitions(cx, files[i].below, i, count, keys, values))
            return NULL;
    for (size_t key = 0; key < keys->count; key++) {
        const dy_column *text =
            dy_column_of_strings(cx, ((const char ***)(void *)values->data)[key], count);
        dy_inference how = {.decimal = {'.', DY_MARK_FIXED}};
        if (!dy_table_add(cx, table, dy_pool_text(keys, key).data, dy_infer_type(cx, text, &how)))
            return NULL;
    }
    return table;
}
