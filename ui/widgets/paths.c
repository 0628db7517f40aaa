#include "ui/widgets/paths.h"

#include <dirent.h>
#include <stdlib.h>
#include <sys/stat.h>

const char *ui_expand_path(dy_context *cx, const char *path) {
    const char *home = getenv("HOME");
    bool at_home = home && strncmp(path, "~/", 2) == 0;
    return dy_format(cx, "%s%s", at_home ? home : "", path + at_home);
}

static bool offer_file(dy_context *cx, dy_completion *completion, const char *folder,
                       const char *name) {
    const char *path = dy_format(cx, "%s%s", folder, name);
    struct stat status;
    bool is_folder = path && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
    return dy_completion_add(cx, completion, dy_format(cx, "%s%s", name, is_folder ? "/" : ""));
}

bool ui_complete_path(dy_context *cx, const char *path, dy_completion *completion) {
    const char *slash = strrchr(path, '/'), *stem = slash ? slash + 1 : path;
    *completion = (dy_completion){.start = (size_t)(stem - path), .candidates = dy_pool_new(cx)};
    const char *typed = slash ? dy_copy_text(cx, path, completion->start) : "./";
    const char *folder = typed ? ui_expand_path(cx, typed) : NULL;
    if (!folder || !completion->candidates)
        return false;
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    bool ok = true;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        bool hidden = name[0] == '.' && stem[0] != '.';
        if (ok && !completion->more && !hidden && strncmp(name, stem, strlen(stem)) == 0)
            ok = offer_file(cx, completion, folder, name);
        free(entries[i]);
    }
    free(entries);
    return ok;
}
