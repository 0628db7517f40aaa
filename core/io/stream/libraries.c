#include "core/io/stream/libraries.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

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

/* Defines a library's table of functions, and the function that fills it. */
#define LOADER(library, FUNCTIONS, file)                                                           \
    struct dy_##library dy_##library;                                                              \
    bool dy_load_##library(dy_context *cx) {                                                       \
        static const char *const names[] = {FUNCTIONS(NAME)};                                      \
        static bool loaded;                                                                        \
        return load(cx, file, names, DY_COUNT(names), &dy_##library, &loaded);                     \
    }

LOADER(libarchive, DY_ARCHIVE_FUNCTIONS, DY_ARCHIVE_FILE)
LOADER(libxlsxwriter, DY_XLSXWRITER_FUNCTIONS, DY_XLSXWRITER_FILE)
LOADER(libzstd, DY_ZSTD_FUNCTIONS, DY_ZSTD_FILE)
LOADER(libsnappy, DY_SNAPPY_FUNCTIONS, DY_SNAPPY_FILE)
LOADER(liblz4, DY_LZ4_FUNCTIONS, DY_LZ4_FILE)
LOADER(libbrotlidec, DY_BROTLIDEC_FUNCTIONS, DY_BROTLIDEC_FILE)
LOADER(libsqlite3, DY_SQLITE3_FUNCTIONS, DY_SQLITE3_FILE)
