#include "ui/panes/folder.h"

#include "core/io/io.h"
#include "core/io/stream/path.h"
#include "core/lang/script.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static void destroy(void *object) {
    ui_folder *folder = object;
    dy_release(folder->path);
    dy_release(folder->names);
    dy_release(folder->storage);
}

static int rank(const ui_entry *entry) {
    if (strcmp(entry->name, "..") == 0)
        return 0;
    return entry->is_folder ? 1 : 2;
}

static int compare(const void *left, const void *right) {
    const ui_entry *a = left, *b = right;
    int order = rank(a) != rank(b) ? rank(a) - rank(b) : strcasecmp(a->name, b->name);
    return order ? order : strcmp(a->name, b->name);
}

static bool is_data(const char *name) {
    return (dy_path_looks_readable(name) && !dy_path_is_sidecar(name)) || dy_is_script_path(name);
}

static bool add_entry(dy_context *cx, ui_folder *folder, int descriptor, const char *name,
                      bool all) {
    bool parent = strcmp(name, "..") == 0;
    if (strcmp(name, ".") == 0 || (parent && strcmp(folder->path, "/") == 0))
        return true;
    struct stat status = {0}; /* a broken link is listed as an empty file */
    fstatat(descriptor, name, &status, 0);
    ui_entry entry = {.is_folder = parent || S_ISDIR(status.st_mode),
                      .is_regular = S_ISREG(status.st_mode),
                      .size = status.st_size,
                      .modified = status.st_mtime};
    if (!all && !parent && (name[0] == '.' || !(entry.is_folder || is_data(name)))) {
        folder->left_out++;
        return true;
    }
    folder->count++;
    return dy_buffer_append(cx, folder->names, name, strlen(name) + 1) &&
           dy_buffer_append(cx, folder->storage, &entry, sizeof entry);
}

static bool read_entries(dy_context *cx, ui_folder *folder, bool all) {
    DIR *stream = opendir(folder->path);
    if (!stream)
        return dy_fail(cx, "cannot open %s: %s", folder->path, strerror(errno));
    bool ok = true;
    for (const struct dirent *found = readdir(stream); ok && found; found = readdir(stream))
        ok = dy_proceed(cx) && add_entry(cx, folder, dirfd(stream), found->d_name, all);
    closedir(stream);
    return ok;
}

const ui_folder *ui_list_folder(dy_context *cx, const char *path, bool all) {
    char absolute[PATH_MAX];
    if (!realpath(path, absolute))
        return dy_fail_null(cx, "cannot open %s: %s", path, strerror(errno));
    ui_folder *folder = dy_object(cx, sizeof *folder, destroy);
    if (!folder)
        return NULL;
    folder->path = dy_retain(dy_format(cx, "%s%s", absolute, absolute[1] ? "/" : ""));
    folder->names = dy_retain(dy_buffer_new(cx));
    folder->storage = dy_retain(dy_buffer_new(cx));
    if (dy_failed(cx) || !read_entries(cx, folder, all))
        return NULL;
    /* The names have stopped moving, so the entries can point to them. */
    ui_entry *entries = (ui_entry *)(void *)folder->storage->data;
    const char *name = folder->names->data;
    for (size_t i = 0; i < folder->count; i++, name += strlen(name) + 1)
        entries[i].name = name;
    if (folder->count > 0)
        qsort(entries, folder->count, sizeof *entries, compare);
    folder->entries = entries;
    return folder;
}

const char *ui_entry_path(dy_context *cx, const ui_folder *folder, const ui_entry *entry) {
    char working[PATH_MAX];
    size_t size = getcwd(working, sizeof working) ? strlen(working) : 0;
    bool within =
        size > 1 && strncmp(folder->path, working, size) == 0 && folder->path[size] == '/';
    /* A file called - is not standard input. */
    within = within && strcmp(entry->name, "-") != 0;
    return dy_format(cx, "%s%s", folder->path + (within ? size + 1 : 0), entry->name);
}
