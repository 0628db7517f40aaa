/* Any bytes as an .rds or .RData file that is not compressed. */
#include "core/io/rds/read.h"
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    dy_context cx = {0};
    return try_reader(&cx, dy_source_of_memory(&cx, "fuzz", data, size), dy_read_rds,
                      dy_list_r_objects);
}
