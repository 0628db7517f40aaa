#include "core/lang/reading/reading.h"

#include "core/base/limits.h"
#include "core/base/number.h"
#include "core/group/roles.h"
#include "core/io/conversion.h"
#include "core/io/files.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/reading/choice.h"
#include "core/lang/reading/several.h"
#include "core/report/display.h"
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

/* A workbook has sheets and a database tables, but both are one option. */
static const char *table_argument(dy_call *call) {
    bool as_table = dy_arg_given(call, "table");
    if (as_table && dy_arg_given(call, "sheet"))
        return dy_arg_error(call, "table", "means the same as `sheet`; give one of them");
    const char *parameter = as_table ? "table" : "sheet";
    size_t count = 0;
    const char *const *names = spellings_argument(call, parameter, &count);
    if (names && count != 1)
        return dy_arg_error(call, parameter, "must be one name or position");
    return names ? names[0] : NULL;
}

static bool arg_options(dy_call *call, dy_read_options *options) {
    if (dy_refuse_named_dots(call) && call->dot_count > 0)
        return dy_fail(call->cx, "too many arguments for read(); those after `text` need names");
    *options = (dy_read_options){.format = dy_arg_string(call, "format")};
    options->encoding = dy_arg_string(call, "encoding");
    options->separator = character_argument(call, "sep");
    options->decimal = character_argument(call, "decimal");
    options->has_skip = dy_arg_given(call, "skip");
    if (options->has_skip)
        options->skip = (size_t)dy_arg_integer(call, "skip", 0, DY_MAX_ROWS);
    if (dy_arg_given(call, "header"))
        options->header = dy_arg_flag(call, "header") ? DY_HEADER_PRESENT : DY_HEADER_ABSENT;
    options->missing = spellings_argument(call, "na", &options->missing_count);
    options->sheet = table_argument(call);
    options->catalog = dy_arg_string(call, "catalog");
    if (dy_arg_given(call, "nrows"))
        options->row_limit = (size_t)dy_arg_integer(call, "nrows", 1, DY_MAX_ROWS);
    options->as_list = dy_arg_flag(call, "as.list");
    options->text = spellings_argument(call, "text", &options->text_count);
    return !dy_failed(call->cx);
}

typedef struct {
    const char *path; /* when the call names one file, and wants no column for its name */
    dy_read_options options;
    dy_choice choice;
    dy_wanted wanted;
} request;

static bool arg_request(dy_call *call, request *asked) {
    size_t count = 0;
    const char *const *paths = dy_arg_strings(call, "path", &count);
    if (!paths || count == 0)
        return dy_arg_error(call, "path", "must name a file") != NULL;
    bool single = count == 1 && !dy_means_many_files(paths[0]) && !dy_arg_id_name(call);
    asked->path = single ? paths[0] : NULL;
    return arg_options(call, &asked->options) &&
           dy_arg_choice_of_part(call, &asked->choice, &asked->wanted);
}

static bool is_whole_file(dy_call *call, const request *asked) {
    return asked->path && !dy_arg_given(call, "cols") && !asked->choice.where &&
           asked->wanted.sample == 0;
}

/* The table says how its rows were chosen, wherever it is shown. */
static const dy_table *with_provenance(dy_context *cx, const dy_table *table,
                                       const request *asked) {
    if (table && asked->choice.where) {
        const char *condition = dy_node_text(cx, asked->choice.where);
        table = condition ? dy_with_filter(cx, table, condition) : NULL;
    }
    size_t passed = dy_part_passed(asked->options.part);
    if (!table || table->rows == passed)
        return table;
    dy_roles roles = table->roles;
    roles.sample =
        dy_format(cx, "%s of %s", dy_count_text(cx, table->rows), dy_counted(cx, passed, "row"));
    dy_table *sampled = dy_failed(cx) ? NULL : dy_table_copy(cx, table);
    if (sampled)
        dy_table_set_roles(sampled, roles);
    return sampled;
}

const dy_value *dy_run_read(dy_call *call) {
    dy_context *cx = call->cx;
    request asked = {0};
    if (!arg_request(call, &asked))
        return NULL;
    if (is_whole_file(call, &asked))
        return dy_read(cx, asked.path, &asked.options);
    if (!(asked.options.part = dy_part_new(cx, &asked.wanted)))
        return NULL;
    if (!asked.path) {
        const dy_table *bound = dy_read_several(call, &asked.options, &asked.choice);
        return dy_value_of_table(cx, with_provenance(cx, bound, &asked));
    }
    const dy_value *file = dy_read(cx, asked.path, &asked.options);
    const dy_table **tables = file ? dy_part_tables(cx, asked.options.part) : NULL;
    return tables ? dy_value_of_result(cx, with_provenance(cx, tables[0], &asked), file->type,
                                       dy_detail(file, file->type))
                  : NULL;
}

bool dy_convert(dy_context *cx, dy_workspace *workspace, const dy_node *read, const char *path,
                const dy_write_options *options) {
    dy_frame frame = {.workspace = workspace};
    dy_call *call = dy_call_of_node(cx, &frame, dy_function_find("read"), read);
    request asked = {0};
    if (!call || !arg_request(call, &asked))
        return false;
    const dy_value *value = NULL;
    if (asked.path && asked.wanted.sample == 0 &&
        dy_converts_in_batches(asked.path, path, options)) {
        asked.wanted.pour = dy_convert_batch;
        asked.wanted.admits_lists = is_whole_file(call, &asked);
        asked.wanted.basin = dy_conversion_new(cx, path, options);
        asked.options.part = asked.wanted.basin ? dy_part_new(cx, &asked.wanted) : NULL;
        value = asked.options.part ? dy_read(cx, asked.path, &asked.options) : NULL;
        if (value && value->kind == DY_VALUE_TABLE)
            return dy_conversion_commit(cx, asked.wanted.basin);
    } else {
        value = dy_run_read(call);
    }
    return value && dy_write(cx, value, path, options);
}
