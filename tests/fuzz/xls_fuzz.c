/* Any bytes as an .xls file: a container, or the records that it would hold. */
#include "core/io/xls/xls.h"
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    dy_context cx = {0};
    return try_reader(&cx, dy_source_of_memory(&cx, "fuzz", data, size), dy_read_xls,
                      dy_xls_sheets);
}
