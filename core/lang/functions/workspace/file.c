/* Reading and writing files. */
#include "core/base/limits.h"
#include "core/io/io.h"
#include "core/lang/arguments/call.h"
#include "core/lang/functions/topics.h"
#include "core/table/block.h"

static char character_argument(dy_call *call, const char *parameter) {
    const char *text = dy_arg_string(call, parameter);
    if (!text)
        return '\0';
    if (strlen(text) != 1)
        dy_arg_error(call, parameter, "must be one ASCII character");
    return text[0];
}

/* Strings, or numbers such as the 2 of sheet = 2 and the -99 of na = -99. */
static const char *const *spellings_argument(dy_call *call, const char *parameter, size_t *count) {
    const dy_column *column = dy_arg_column(call, parameter);
    *count = column ? column->length : 0;
    const char **spellings = column ? dy_alloc(call->cx, *count, sizeof *spellings) : NULL;
    for (size_t i = 0; spellings && i < *count; i++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text text = dy_get_text(column, i, buffer);
        if (!text.data)
            return dy_arg_error(call, parameter, "must not be missing");
        spellings[i] = dy_copy_text(call->cx, text.data, text.size);
    }
    return spellings;
}

static const dy_value *run_read(dy_call *call) {
    const char *path = dy_arg_string(call, "path");
    dy_read_options options = {.format = dy_arg_string(call, "format")};
    options.encoding = dy_arg_string(call, "encoding");
    options.separator = character_argument(call, "sep");
    options.decimal = character_argument(call, "decimal");
    options.has_skip = dy_arg_given(call, "skip");
    if (options.has_skip)
        options.skip = (size_t)dy_arg_integer(call, "skip", 0, DY_MAX_ROWS);
    if (dy_arg_given(call, "header"))
        options.header = dy_arg_flag(call, "header") ? DY_HEADER_PRESENT : DY_HEADER_ABSENT;
    options.missing = spellings_argument(call, "na", &options.missing_count);
    size_t sheet_count = 0;
    const char *const *sheets = spellings_argument(call, "sheet", &sheet_count);
    if (sheets && sheet_count != 1)
        return dy_arg_error(call, "sheet", "must be one name or position");
    options.sheet = sheets ? sheets[0] : NULL;
    options.catalog = dy_arg_string(call, "catalog");
    if (dy_arg_given(call, "nrows"))
        options.row_limit = (size_t)dy_arg_integer(call, "nrows", 1, DY_MAX_ROWS);
    options.as_list = dy_arg_flag(call, "as.list");
    options.text = spellings_argument(call, "text", &options.text_count);
    return dy_failed(call->cx) ? NULL : dy_read(call->cx, path, &options);
}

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
                   "nrows = NULL, as.list = FALSE, text = NULL",
     .help = "Reads a file, and detects whatever is left NULL.",
     .example = "read(\"sample-data/wlddev.csv\", nrows = 5)",
     .run = run_read,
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
