/* tidyr's pivot_longer, pivot_wider and separate. */
#include "core/group/design.h"
#include "core/lang/arguments/select.h"
#include "core/lang/functions/reshape/pivot_preview.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/pivot/split.h"
#include "core/reshape/pivot/stubs.h"
#include "core/reshape/regroup.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/map.h"

#include <math.h>

enum { MAKE, PREVIEW };

/* The result of a pivot has the data's groups if it still has their keys. */
static const dy_value *finish(dy_call *call, const dy_table *data, dy_table *result) {
    if (result && data->roles.groups)
        dy_table_set_groups(result, dy_group_like(call->cx, result, data->roles.groups));
    dy_warn_of_lost_design(call->cx, data, "a pivot");
    return dy_failed(call->cx) ? NULL : dy_value_of_table(call->cx, result);
}

/* Names of new columns, where NA stands for a piece that is not wanted. NULL for none. */
static const dy_column *read_new_names(dy_call *call, const char *parameter) {
    const dy_column *names = dy_arg_column(call, parameter);
    if (names && !dy_type_is_coded(names->type) && !dy_column_is_untyped(names))
        return dy_arg_error(call, parameter, "needs names as strings");
    names = names && names->length > 0 ? dy_column_cast(call->cx, names, DY_TEXT) : NULL;
    for (size_t i = 0; names && i < names->length; i++)
        if (!dy_is_missing(names, i) && dy_get_text(names, i, NULL).size == 0)
            return dy_arg_error(call, parameter, "has an empty name");
    return names;
}

static dy_pattern *read_pattern(dy_call *call, const char *parameter, const char *before,
                                const char *after) {
    const char *text = dy_arg_string(call, parameter);
    text = text ? dy_format(call->cx, "%s%s%s", before, text, after) : NULL;
    dy_pattern *pattern = text ? dy_pattern_new(call->cx, text, (dy_pattern_options){0}) : NULL;
    if (text && !pattern)
        dy_place_error(call->cx, dy_arg_node(call, parameter));
    return pattern;
}

/* A pattern, or positions. */
static bool read_separator(dy_call *call, const char *parameter, dy_splitter *splitter) {
    const dy_column *given = dy_arg_column(call, parameter);
    if (!given || !dy_type_is_numeric(given->type)) {
        splitter->separator = read_pattern(call, parameter, "", "");
        return splitter->separator || dy_arg_error(call, parameter, "needs a pattern or positions");
    }
    size_t count = 0;
    splitter->positions = dy_arg_numbers(call, parameter, &count);
    for (size_t i = 0; i < count; i++)
        if (splitter->positions[i] != trunc(splitter->positions[i]))
            return dy_arg_error(call, parameter, "needs whole numbers as positions") != NULL;
    if (!splitter->positions || count + 1 != splitter->count)
        dy_arg_error(call, parameter, "cuts into %zu pieces, but there are %zu names", count + 1,
                     splitter->count);
    return !dy_failed(call->cx);
}

static void warn_of_misfits(dy_context *cx, const dy_column *text, dy_misfits misfits,
                            size_t wanted, const char *fate) {
    char buffer[DY_NUMBER_SIZE];
    if (misfits.count > 0)
        dy_warn(cx, "expected %zu pieces; %s in %zu of %zu strings, such as \"%s\"", wanted, fate,
                misfits.count, text->length, dy_get_text(text, misfits.first, buffer).data);
}

static const char dropped[] = "further ones are dropped", lacking[] = "some are missing";

static const dy_value *run_separate(dy_call *call) {
    enum { WARN, DROP_OR_RIGHT, MERGE_OR_LEFT };
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_table(call, "data");
    const dy_selection *chosen = data ? dy_arg_columns(call, "col", data) : NULL;
    const dy_column *into = read_new_names(call, "into");
    int extra = dy_arg_choice(call, "extra"), fill = dy_arg_choice(call, "fill");
    bool remove = dy_arg_flag(call, "remove"), convert = dy_arg_flag(call, "convert");
    if (!chosen || chosen->count != 1)
        return dy_arg_error(call, "col", "needs one column");
    if (!into || dy_failed(cx))
        return dy_arg_error(call, "into", "needs the names of the new columns");
    const dy_column *text = data->columns[chosen->positions[0]];
    dy_splitter splitter = {.count = into->length,
                            .merge_extra = extra == MERGE_OR_LEFT,
                            .fill_left = fill == MERGE_OR_LEFT};
    dy_split split;
    dy_table *pieces = dy_table_new(cx, data->rows), *result = dy_table_like(cx, data);
    if (!pieces || !result || !read_separator(call, "sep", &splitter) ||
        !dy_split_text(cx, text, &splitter, &split))
        return NULL;
    if (extra == WARN)
        warn_of_misfits(cx, text, split.extra, into->length, dropped);
    if (fill == WARN)
        warn_of_misfits(cx, text, split.lacking, into->length, lacking);
    for (size_t i = 0; i < into->length; i++)
        if (!dy_is_missing(into, i) &&
            !dy_table_add(cx, pieces, dy_get_text(into, i, NULL).data,
                          convert ? dy_convert_pieces(cx, split.pieces[i]) : split.pieces[i]))
            return NULL;
    for (size_t position = 0; position < data->count && !dy_failed(cx); position++) {
        const char *name = dy_table_name(data, position);
        bool is_source = position == chosen->positions[0];
        if (!dy_table_column(pieces, name) && !(is_source && remove))
            dy_table_add(cx, result, name, data->columns[position]);
        if (is_source)
            dy_table_add_all(cx, result, pieces);
    }
    if (data->roles.groups && !dy_failed(cx))
        dy_table_set_groups(result, dy_group_like(cx, result, data->roles.groups));
    return dy_failed(cx) ? NULL : dy_value_of_table(cx, result);
}

/* What an argument has for a new column: itself, or a list's item of that name; else NULL. */
static const dy_value *item_for(const dy_value *given, const char *name) {
    if (!given || given->kind != DY_VALUE_LIST)
        return given && given->kind != DY_VALUE_NULL ? given : NULL;
    for (size_t i = 0; i < given->count; i++)
        if (dy_value_name(given, i) && strcmp(dy_value_name(given, i), name) == 0)
            return given->items[i];
    return NULL;
}

/* Every item of such a list must be for one of the names, so that none is ignored. */
static bool check_items(dy_call *call, const char *parameter, const dy_pool *names) {
    const dy_value *given = dy_arg(call, parameter);
    for (size_t i = 0; given && given->kind == DY_VALUE_LIST && i < given->count; i++) {
        const char *name = dy_value_name(given, i);
        if (!name || dy_pool_find(names, dy_text_of(name)) < 0)
            return dy_arg_error(call, parameter,
                                "item %zu is not named after a column that it "
                                "could be for",
                                i + 1) != NULL;
    }
    return given != NULL;
}

static const dy_column *transform(dy_call *call, const char *parameter, const char *name,
                                  const dy_column *column) {
    const dy_value *function = column ? item_for(dy_arg(call, parameter), name) : NULL;
    if (!function)
        return dy_failed(call->cx) ? NULL : column;
    if (function->kind != DY_VALUE_FUNCTION)
        return dy_arg_error(call, parameter, "needs a function, or a list of them by name");
    dy_argument argument = {.value = dy_value_of_column(call->cx, column)};
    const dy_value *value =
        argument.value ? dy_apply(call, function->function, NULL, &argument, 1) : NULL;
    if (!value || !value->column || value->column->length != column->length)
        return dy_arg_error(call, parameter, "must give a value for each one that it gets");
    return value->column;
}

static bool remove_prefix(dy_context *cx, void *pattern, dy_text text, dy_builder *out,
                          dy_buffer *scratch) {
    (void)scratch;
    size_t size =
        dy_pattern_find(cx, pattern, text, 0) ? dy_pattern_group(pattern, text, 0).size : 0;
    return !dy_failed(cx) && dy_append_text(cx, out, (dy_text){text.data + size, text.size - size});
}

/* The pieces of the stacked columns' names, `count` of each. */
static const dy_column *const *split_names(dy_call *call, const dy_table *values, size_t count) {
    dy_context *cx = call->cx;
    dy_pattern *prefix = read_pattern(call, "names_prefix", "^(?:", ")");
    dy_splitter splitter = {.count = dy_max_size(count, 1),
                            .groups = read_pattern(call, "names_pattern", "", "")};
    bool separated = dy_arg_given(call, "names_sep");
    const dy_column *names = dy_column_of_pool(cx, DY_TEXT, values->names);
    if (dy_failed(cx))
        return NULL;
    if (separated && (splitter.groups || count < 2))
        return dy_arg_error(call, "names_sep", "needs several `names_to`, and no `names_pattern`");
    if (!separated && !splitter.groups && count > 1)
        return dy_arg_error(call, "names_to",
                            "has several names: give `names_sep` or `names_pattern`");
    if (splitter.groups && dy_pattern_group_count(splitter.groups) != count)
        return dy_arg_error(call, "names_pattern",
                            "needs a group in brackets for each of the %zu "
                            "`names_to`, and has %zu",
                            count, dy_pattern_group_count(splitter.groups));
    dy_split split;
    names = prefix ? dy_map_strings(cx, names, DY_TEXT, remove_prefix, prefix) : names;
    if (!names || (separated && !read_separator(call, "names_sep", &splitter)) ||
        !dy_split_text(cx, names, &splitter, &split))
        return NULL;
    warn_of_misfits(cx, names, split.extra, count, dropped);
    warn_of_misfits(cx, names, split.lacking, count, lacking);
    return split.pieces;
}

/* Sets the keys and the stubs. Several pieces that are named .value make a stub together. */
static bool read_names(dy_call *call, dy_stub_pivot *pivot) {
    dy_context *cx = call->cx;
    const dy_column *names_to = read_new_names(call, "names_to");
    size_t count = names_to ? names_to->length : 0, rows = pivot->values->count;
    const dy_column *const *pieces = split_names(call, pivot->values, count);
    dy_table *keys = dy_table_new(cx, rows), *stub_pieces = dy_table_new(cx, rows);
    const char *values_to = dy_arg_string(call, "values_to");
    if (!pieces || !keys || !stub_pieces || !values_to || !*values_to)
        return dy_arg_error(call, "values_to", "needs a name") != NULL;
    for (size_t i = 0; i < count && !dy_failed(cx); i++) {
        const char *name = dy_get_text(names_to, i, NULL).data;
        if (name && strcmp(name, ".value") == 0)
            dy_table_add_unique(cx, stub_pieces, name,
                                transform(call, "names_transform", name, pieces[i]));
        else if (name)
            dy_table_add(cx, keys, name, transform(call, "names_transform", name, pieces[i]));
    }
    dy_builder *stubs = dy_builder_new(cx, DY_TEXT);
    dy_buffer *stub = dy_buffer_new(cx);
    for (size_t v = 0; v < rows && !dy_failed(cx); v++) {
        stub->size = 0;
        if (stub_pieces->count == 0)
            dy_buffer_printf(cx, stub, "%s", values_to);
        else if (!dy_is_missing(stub_pieces->columns[0], v))
            dy_append_row_name(cx, stub, stub_pieces, v, "");
        if (stub->size == 0)
            return dy_arg_error(call, "cols",
                                "the name `%s` gives no `.value`: check the pattern and any "
                                "`names_transform`, or leave that column out",
                                dy_table_name(pivot->values, v)) != NULL;
        dy_append_text(cx, stubs, (dy_text){stub->data, stub->size});
    }
    pivot->keys = keys;
    pivot->stubs = dy_failed(cx) ? NULL : dy_builder_finish(cx, stubs);
    return pivot->stubs &&
           check_items(call, "names_transform", names_to ? names_to->pool : keys->names) &&
           check_items(call, "values_transform", pivot->stubs->pool);
}

static bool read_longer(dy_call *call, const dy_table *data, dy_stub_pivot *pivot) {
    dy_context *cx = call->cx;
    const dy_selection *chosen = dy_arg_columns(call, "cols", data);
    if (!chosen || chosen->count == 0)
        return dy_arg_error(call, "cols", "selects no column") != NULL;
    const dy_selection *others = dy_selection_others(cx, chosen, data->count);
    dy_table *values = dy_table_select(cx, data, chosen);
    *pivot = (dy_stub_pivot){.ids = others ? dy_table_select(cx, data, others) : NULL,
                             .values = values,
                             .by_key = dy_arg_choice(call, "cols_vary") == 1,
                             .remove_missing = dy_arg_flag(call, "values_drop_na")};
    if (!values || dy_failed(cx) || !read_names(call, pivot))
        return false;
    for (size_t v = 0; v < values->count; v++)
        if (!dy_table_set(cx, values, dy_table_name(values, v),
                          transform(call, "values_transform",
                                    dy_get_text(pivot->stubs, v, NULL).data, values->columns[v])))
            return false;
    return true;
}

static const dy_value *run_longer(dy_call *call) {
    const dy_table *data = dy_arg_table(call, "data");
    dy_stub_pivot pivot;
    if (!data || !read_longer(call, data, &pivot))
        return NULL;
    if (call->function->variant == PREVIEW)
        return dy_value_of_pivot_preview(call->cx, dy_preview_stub_pivot(call->cx, &pivot));
    return finish(call, data, dy_make_stub_pivot(call->cx, &pivot));
}

static const dy_selection *read_part(dy_call *call, const dy_table *data, const char *parameter) {
    const dy_selection *chosen = dy_arg_columns(call, parameter, data);
    return chosen && chosen->count > 0 ? chosen
                                       : dy_arg_error(call, parameter, "selects no column");
}

static bool has_position(const dy_selection *selection, size_t position) {
    for (size_t i = 0; i < selection->count; i++)
        if (selection->positions[i] == position)
            return true;
    return false;
}

static bool read_parts(dy_call *call, dy_pivot *pivot) {
    pivot->names = read_part(call, pivot->data, "names_from");
    pivot->values = read_part(call, pivot->data, "values_from");
    const dy_selection *given = dy_arg_columns_or_all(call, "id_cols", pivot->data);
    dy_selection *ids = given ? dy_selection_new(call->cx, given->count) : NULL;
    if (!pivot->names || !pivot->values || !ids)
        return false;
    for (size_t i = 0; i < given->count; i++)
        if (!has_position(pivot->names, given->positions[i]) &&
            !has_position(pivot->values, given->positions[i]))
            ids->positions[ids->count++] = given->positions[i];
    pivot->ids = ids;
    return true;
}

static bool read_fills(dy_call *call, dy_pivot *pivot) {
    const dy_table *values = dy_table_select(call->cx, pivot->data, pivot->values);
    const dy_column **fills = dy_alloc_zero(call->cx, pivot->values->count, sizeof *fills);
    if (!values || !fills || !check_items(call, "values_fill", values->names))
        return false;
    for (size_t v = 0; v < values->count; v++) {
        const dy_value *fill = item_for(dy_arg(call, "values_fill"), dy_table_name(values, v));
        if (fill && (!fill->column || fill->column->length != 1))
            return dy_arg_error(call, "values_fill", "needs one value for a column") != NULL;
        fills[v] = fill && !dy_is_missing(fill->column, 0) ? fill->column : NULL;
    }
    pivot->fills = fills;
    return true;
}

static const dy_column *apply_values_fn(void *state, const dy_column *column,
                                        const dy_groups *cells, const int32_t *rows) {
    (void)rows;
    const dy_function *function = dy_arg_function(state, "values_fn");
    return function ? dy_apply_by_group(state, function, column, cells, NULL, 0) : NULL;
}

static const dy_value *run_wider(dy_call *call) {
    bool reduces = dy_arg_given(call, "values_fn");
    dy_pivot pivot = {.kind = DY_PIVOT_WIDER,
                      .data = dy_arg_table(call, "data"),
                      .rule = reduces ? DY_CELL_CUSTOM : DY_CELL_LAST,
                      .custom = apply_values_fn,
                      .custom_state = call,
                      .refuse_duplicates = !reduces,
                      .ignore_levels = true,
                      .sort_names = dy_arg_flag(call, "names_sort"),
                      .columns_by_name = dy_arg_choice(call, "names_vary") == 1,
                      .separator = dy_arg_string(call, "names_sep"),
                      .prefix = dy_arg_string(call, "names_prefix"),
                      .glue = dy_arg_string(call, "names_glue")};
    if (dy_failed(call->cx) || !read_parts(call, &pivot) || !read_fills(call, &pivot))
        return NULL;
    if (call->function->variant == PREVIEW)
        return dy_value_of_pivot_preview(call->cx, dy_preview_pivot(call->cx, &pivot));
    return finish(call, pivot.data, dy_make_pivot(call->cx, &pivot));
}

static const char longer_parameters[] =
    "data, cols, cols_vary = c(\"fastest\", \"slowest\"), names_to = \"name\", "
    "names_prefix = NULL, names_sep = NULL, names_pattern = NULL, names_transform = NULL, "
    "values_to = \"value\", values_drop_na = FALSE, values_transform = NULL";
static const char wider_parameters[] =
    "data, id_cols = NULL, names_from = \"name\", names_prefix = \"\", names_sep = \"_\", "
    "names_glue = NULL, names_sort = FALSE, names_vary = c(\"fastest\", \"slowest\"), "
    "values_from = \"value\", values_fill = NULL, values_fn = NULL";

#define LONGER_EXAMPLE                                                                             \
    "(data.frame(id = 1:2, inc2018 = 3:4, inc2020 = 5:6), -id, names_to = c(\".value\", "          \
    "\"year\"), names_sep = 3, names_transform = list(year = as.integer))"
#define WIDER_EXAMPLE "(wlddev, id_cols = iso3c, names_from = year, values_from = c(POP, GINI))"

const dy_function dy_pivot_verb_functions[] = {
    {.name = "pivot_longer",
     .parameters = longer_parameters,
     .help = "Turns columns into rows. The part of a name that `names_to` calls \".value\" says "
             "which column its values go to.",
     .example = "pivot_longer" LONGER_EXAMPLE,
     .run = run_longer,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "pivot_wider",
     .parameters = wider_parameters,
     .help = "Turns rows into columns, and refuses to lose values that share a cell.",
     .example = "pivot_wider" WIDER_EXAMPLE,
     .run = run_wider,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "separate",
     .parameters = "data, col, into, sep = \"[^[:alnum:]]+\", remove = TRUE, convert = FALSE, "
                   "extra = c(\"warn\", \"drop\", \"merge\"), "
                   "fill = c(\"warn\", \"right\", \"left\")",
     .help = "Cuts a column of text into several, at a pattern or at positions.",
     .example = "separate(wlddev, date, c(\"y\", \"m\", \"d\"), convert = TRUE)",
     .run = run_separate,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "pivot_longer_preview",
     .parameters = longer_parameters,
     .inert = "cols_vary names_prefix names_transform values_to values_transform",
     .help = "What pivot_preview() counts, for pivot_longer().",
     .example = "pivot_longer_preview" LONGER_EXAMPLE,
     .run = run_longer,
     .variant = PREVIEW,
     .ignores_groups = true,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "pivot_wider_preview",
     .parameters = wider_parameters,
     .inert = "names_prefix names_sep names_glue names_sort names_vary values_fill",
     .help = "What pivot_preview() counts, for pivot_wider().",
     .example = "pivot_wider_preview" WIDER_EXAMPLE,
     .run = run_wider,
     .variant = PREVIEW,
     .ignores_groups = true,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {0},
};
