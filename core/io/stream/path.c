#include "core/io/stream/path.h"

#include "core/io/words.h"

const char *dy_path_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* With its dot. The dot that starts a hidden file's name starts no extension. */
static size_t extension_size(dy_text path) {
    for (size_t at = path.size; at-- > 1 && path.data[at] != '/';)
        if (path.data[at] == '.' && path.data[at - 1] != '/')
            return path.size - at;
    return 0;
}

static dy_text last_extension(dy_text path) {
    size_t with_dot = extension_size(path), size = with_dot > 0 ? with_dot - 1 : 0;
    return (dy_text){path.data + path.size - size, size};
}

dy_packing dy_path_packing(const char *path) {
    static const char *const extensions[] = {
        [DY_GZIP] = "gz", [DY_BZIP2] = "bz2", [DY_XZ] = "xz", [DY_ZSTD] = "zst", [DY_ZIP] = "zip"};
    for (size_t packing = DY_GZIP; packing < DY_COUNT(extensions); packing++)
        if (dy_is_among(last_extension(dy_text_of(path)), extensions[packing]))
            return (dy_packing)packing;
    return DY_UNPACKED;
}

dy_text dy_path_unpacked(const char *path) {
    dy_text text = dy_text_of(path);
    if (dy_path_packing(path) != DY_UNPACKED)
        text.size -= extension_size(text);
    return text;
}

dy_text dy_path_extension(const char *path) {
    return last_extension(dy_path_unpacked(path));
}

bool dy_path_has_extension(const char *path, const char *extensions) {
    return dy_is_among(dy_path_extension(path), extensions);
}

bool dy_path_is_sidecar(const char *path) {
    return strstr(dy_path_file_name(path), DY_SIDECAR_ENDING) != NULL;
}

const char *dy_path_stem(dy_context *cx, const char *path) {
    dy_text text = dy_path_unpacked(path);
    return dy_copy_text(cx, path, text.size - extension_size(text));
}

const char *dy_path_beside(dy_context *cx, const char *path, const char *name) {
    return dy_format(cx, "%.*s%s", (int)(dy_path_file_name(path) - path), path, name);
}

bool dy_name_sidecars(dy_context *cx, const char *path, dy_sidecar_paths *paths) {
    const char *stem = dy_path_stem(cx, path);
    paths->by_name = dy_format(cx, "%s" DY_SIDECAR_ENDING, path);
    paths->by_stem = stem ? dy_format(cx, "%s" DY_SIDECAR_ENDING, stem) : NULL;
    return paths->by_name && paths->by_stem;
}
