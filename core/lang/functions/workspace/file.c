/* Reading and writing files. */
#include "core/io/io.h"
#include "core/lang/arguments/call.h"
#include "core/lang/functions/topics.h"
#include "core/lang/reading/reading.h"

static const dy_value *run_write(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    const char *path = dy_arg_string(call, "path");
    dy_write_options options = {.format = dy_arg_string(call, "format")};
    options.digits = &dy_call_settings(call)->digits;
    options.labels = dy_arg_flag(call, "labels");
    return !dy_failed(call->cx) && dy_write(call->cx, x, path, &options) ? x : NULL;
}

const dy_function dy_file_functions[] = {
    {.name = "read",
     .parameters = "path, format = NULL, encoding = NULL, sep = NULL, decimal = NULL, "
                   "skip = NULL, header = NULL, na = NULL, sheet = NULL, catalog = NULL, "
                   "nrows = NULL, as.list = FALSE, text = NULL, ..., cols = NULL, where = NULL, "
                   "sample = NULL, seed = NULL, table = NULL, idcol = NULL, fill = FALSE",
     .help = "Reads a file, part of one, or many as one table, and detects whatever is left NULL.",
     .example = "read(\"sample-data/wlddev.csv\", nrows = 200, cols = iso3c:year, "
                "where = POP > 1e7, sample = 5)",
     .run = dy_run_read,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {.name = "write",
     .parameters = "x, path, format = NULL, labels = FALSE",
     .help = "Writes x in the format and compression that the path's extension names, and gives x.",
     .example = "write(head(wlddev, 3), \"/dev/null\", format = \"json\")",
     .run = run_write,
     .mode = DY_CALL_ONCE,
     .verb = true,
     .silent = true},
    {0},
};
