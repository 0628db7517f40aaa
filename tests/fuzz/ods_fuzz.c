/* Any XML as the parts of an .ods file. */
#include "core/io/ods/ods.h"
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const parts[] = {"content.xml", "META-INF/manifest.xml", NULL};
    dy_context cx = {0};
    return try_reader(&cx, zip_parts(&cx, parts, data, size), dy_read_ods, dy_ods_sheets);
}
