#include "core/lang/script.h"

#include "core/io/stream/path.h"
#include "core/io/stream/source.h"

const char *dy_read_script(dy_context *cx, const char *path) {
    const dy_source *source = dy_source_open(cx, path);
    char *code = source ? dy_alloc_zero(cx, source->size + 1, 1) : NULL;
    if (!code || !dy_source_read(cx, source, 0, code, source->size)) {
        dy_prefix_error(cx, "cannot read %s", path);
        return NULL;
    }
    return strlen(code) == source->size
               ? code
               : dy_fail_null(cx, "%s is not a script: it is not UTF-8 text", path);
}

bool dy_is_script_path(const char *path) {
    return dy_path_has_extension(path, "descry");
}
