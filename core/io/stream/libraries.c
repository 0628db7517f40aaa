#include "core/io/stream/libraries.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

struct dy_libarchive dy_libarchive;
struct dy_libxlsxwriter dy_libxlsxwriter;
struct dy_libzstd dy_libzstd;

/* `table` is a struct of as many function pointers as there are names. */
static bool fill_table(const char *file, const char *const *names, size_t count, void *table) {
    void *library = dlopen(file, RTLD_LAZY);
    if (!library)
        return false;
    for (size_t i = 0; i < count; i++) {
        void *function = dlsym(library, names[i]);
        if (!function)
            return false;
        memcpy((char *)table + i * sizeof function, &function, sizeof function);
    }
    return true;
}

static bool load(dy_context *cx, const char *file, const char *const *names, size_t count,
                 void *table, bool *loaded) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    if (!*loaded)
        *loaded = fill_table(file, names, count, table);
    bool ok = *loaded;
    pthread_mutex_unlock(&lock);
    return ok || dy_fail(cx, "this format needs a library that cannot be loaded: %s", dlerror());
}

#define NAME(name) #name,

bool dy_load_libarchive(dy_context *cx) {
    static const char *const names[] = {DY_ARCHIVE_FUNCTIONS(NAME)};
    static bool loaded;
    return load(cx, DY_ARCHIVE_FILE, names, DY_COUNT(names), &dy_libarchive, &loaded);
}

bool dy_load_libxlsxwriter(dy_context *cx) {
    static const char *const names[] = {DY_XLSXWRITER_FUNCTIONS(NAME)};
    static bool loaded;
    return load(cx, DY_XLSXWRITER_FILE, names, DY_COUNT(names), &dy_libxlsxwriter, &loaded);
}

bool dy_load_libzstd(dy_context *cx) {
    static const char *const names[] = {DY_ZSTD_FUNCTIONS(NAME)};
    static bool loaded;
    return load(cx, DY_ZSTD_FILE, names, DY_COUNT(names), &dy_libzstd, &loaded);
}
