/* pivot and its preview, whose arguments mean different things for each `how`. */
#include "core/reshape/pivot/pivot.h"
#include "core/group/design.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/reshape/pivot_preview.h"
#include "core/lang/functions/topics.h"
#include "core/table/take.h"

enum { MOST_ITEMS = 3 };

typedef struct {
    dy_call *call;
    dy_pivot pivot;
    const dy_value *new_labels; /* for the columns that the pivot makes, or NULL */
    const dy_function *function;
    const dy_argument *extra;
    size_t extra_count;
} request;

/* A list's items by the names in `keys`, or else in that order; what is no list is the first item.
 * Those that are absent or NULL stay NULL. */
static bool read_items(dy_call *call, const char *parameter, const char *const *keys, size_t count,
                       const dy_value **items) {
    const dy_value *value = dy_arg(call, parameter);
    if (!value || value->kind != DY_VALUE_LIST) {
        items[0] = value && value->kind != DY_VALUE_NULL ? value : NULL;
        return value != NULL;
    }
    for (size_t i = 0; i < value->count; i++) {
        const char *name = dy_value_name(value, i);
        size_t at = name && *name ? 0 : i;
        while (name && *name && at < count && strcmp(keys[at], name) != 0)
            at++;
        if (at >= count)
            return dy_arg_error(call, parameter, "here takes a list of `%s`, `%s`%s", keys[0],
                                keys[1], count > 2 ? " and `new`" : "") != NULL;
        items[at] = value->items[i]->kind == DY_VALUE_NULL ? NULL : value->items[i];
    }
    return true;
}

/* The name of a new column: `fallback` when it is not given, and `when_true` for TRUE. */
static const char *new_name(dy_call *call, const char *parameter, const dy_value *value,
                            const char *fallback, const char *when_true) {
    const dy_column *column =
        value && value->column && value->column->length == 1 ? value->column : NULL;
    if (!value)
        return fallback;
    if (column && column->type == DY_LOGICAL && when_true)
        return dy_get_integer(column, 0) == 1 ? when_true : NULL;
    dy_text name = column && column->pool ? dy_get_text(column, 0, NULL) : (dy_text){0};
    return name.size > 0 ? name.data
                         : dy_arg_error(call, parameter, "needs one name for each new column");
}

static const dy_selection *select_value(dy_call *call, const dy_table *data,
                                        const dy_value *value) {
    return value ? dy_select(call, data, &(dy_argument){.value = value}, 1) : NULL;
}

static const dy_selection *select_default(dy_call *call, const dy_table *data,
                                          const char *parameter, const char *name) {
    if (!dy_table_column(data, name))
        return dy_arg_error(call, parameter, "is needed, as the table has no column `%s`", name);
    return select_value(call, data, dy_value_of_string(call->cx, name));
}

static bool read_new_columns(request *self) {
    dy_call *call = self->call;
    dy_pivot *pivot = &self->pivot;
    const dy_value *names[MOST_ITEMS] = {0}, *labels[MOST_ITEMS] = {0};
    if (pivot->kind == DY_PIVOT_WIDER) {
        pivot->names = dy_arg_columns(call, "names", pivot->data);
        pivot->labels = dy_arg_columns(call, "labels", pivot->data);
    } else if (pivot->kind == DY_PIVOT_LONGER) {
        if (!read_items(call, "names", (const char *[]){"variable", "value"}, 2, names) ||
            !read_items(call, "labels", (const char *[]){"name", "new"}, 2, labels))
            return false;
        pivot->variable_name = new_name(call, "names", names[0], "variable", NULL);
        pivot->value_name = new_name(call, "names", names[1], "value", NULL);
        pivot->label_name = new_name(call, "labels", labels[0], NULL, "label");
        self->new_labels = labels[1];
    } else {
        if (!read_items(call, "names", (const char *[]){"from", "to"}, 2, names) ||
            !read_items(call, "labels", (const char *[]){"from", "to", "new"}, 3, labels))
            return false;
        pivot->names = select_value(call, pivot->data, names[0]);
        pivot->labels = select_value(call, pivot->data, labels[0]);
        pivot->variable_name = new_name(call, "names", names[1], "variable", NULL);
        pivot->label_name = new_name(call, "labels", labels[1], NULL, "label");
        self->new_labels = labels[2];
    }
    if (pivot->kind != DY_PIVOT_LONGER && !pivot->names && !dy_failed(call->cx))
        pivot->names = select_default(call, pivot->data, "names", "variable");
    if (pivot->names && pivot->names->count == 0)
        dy_arg_error(call, "names", "selects no column");
    return !dy_failed(call->cx);
}

/* The columns that have no part yet. */
static const dy_selection *others(dy_context *cx, const dy_pivot *pivot) {
    const dy_selection *parts[] = {pivot->ids, pivot->values, pivot->names, pivot->labels};
    dy_selection *taken = dy_selection_new(cx, DY_COUNT(parts) * pivot->data->count);
    for (size_t part = 0; taken && part < DY_COUNT(parts); part++)
        for (size_t i = 0; parts[part] && i < parts[part]->count; i++)
            taken->positions[taken->count++] = parts[part]->positions[i];
    return taken ? dy_selection_others(cx, taken, pivot->data->count) : NULL;
}

static bool read_ids_and_values(dy_call *call, dy_pivot *pivot) {
    pivot->ids = dy_arg_columns(call, "ids", pivot->data);
    pivot->values = dy_arg_columns(call, "values", pivot->data);
    if (!pivot->ids && !pivot->values && pivot->kind == DY_PIVOT_WIDER && !dy_failed(call->cx))
        pivot->values = select_default(call, pivot->data, "values", "value");
    if (!pivot->values && !dy_failed(call->cx))
        pivot->values = others(call->cx, pivot);
    if (!pivot->ids && !dy_failed(call->cx))
        pivot->ids = others(call->cx, pivot);
    return !dy_failed(call->cx);
}

/* Two options, given as TRUE for both, FALSE for neither, or by name. */
static bool read_options(dy_call *call, const char *parameter, const char *first,
                         const char *second, bool *has_first, bool *has_second) {
    const dy_value *value = dy_arg(call, parameter);
    *has_first = *has_second = false;
    if (!value || value->kind == DY_VALUE_NULL)
        return value != NULL;
    if (value->column && !value->column->pool) {
        *has_first = *has_second = dy_arg_flag(call, parameter);
        return !dy_failed(call->cx);
    }
    size_t count = 0;
    const char *const *given = dy_arg_strings(call, parameter, &count);
    for (size_t i = 0; i < count; i++) {
        if (strcmp(given[i], first) == 0)
            *has_first = true;
        else if (strcmp(given[i], second) == 0)
            *has_second = true;
        else if (strcmp(parameter, "factor") != 0) /* there collapse ignores other words */
            dy_arg_error(call, parameter, "\"%s\" is neither \"%s\" nor \"%s\"", given[i], first,
                         second);
    }
    return !dy_failed(call->cx);
}

/* Arguments as long as the data, such as weights, follow its rows. */
static const dy_column *apply_function(void *state, const dy_column *column, const dy_groups *cells,
                                       const int32_t *rows) {
    const request *self = state;
    dy_context *cx = self->call->cx;
    dy_argument *extra = dy_alloc(cx, self->extra_count, sizeof *extra);
    for (size_t i = 0; extra && i < self->extra_count; i++) {
        const dy_column *given = self->extra[i].value->column;
        extra[i] = self->extra[i];
        if (rows && given && given->length > 1 && given->length == self->pivot.data->rows)
            extra[i].value = dy_value_of_column(cx, dy_column_take(cx, given, rows, cells->rows));
        if (!extra[i].value)
            return NULL;
    }
    const dy_column *values = extra ? dy_apply_by_group(self->call, self->function, column, cells,
                                                        extra, self->extra_count)
                                    : NULL;
    dy_column *labelled = values ? dy_column_copy(cx, values) : NULL;
    if (labelled)
        dy_column_inherit_label(labelled, column);
    return labelled;
}

static bool read_rule(request *self) {
    static const char *const rules[] = {"last", "first", "count", "sum", "mean", "min", "max"};
    dy_call *call = self->call;
    dy_pivot *pivot = &self->pivot;
    const dy_node *node = dy_arg_node(call, "FUN");
    bool is_function = node && node->kind == DY_NODE_NAME && dy_function_find(node->name);
    const dy_value *value = is_function ? NULL : dy_arg(call, "FUN");
    const char *name = value && value->column ? dy_arg_string(call, "FUN") : NULL;
    while (pivot->rule < DY_CELL_CUSTOM && !(name && strcmp(name, rules[pivot->rule]) == 0))
        pivot->rule++;
    self->extra = dy_arg_list(call, "FUN.args", &self->extra_count);
    if (value && value->kind == DY_VALUE_NULL)
        dy_arg_error(call, "FUN", "needs a function or a word such as \"last\", not NULL");
    else if (pivot->rule == DY_CELL_CUSTOM)
        self->function = dy_arg_function(call, "FUN");
    else if (self->extra_count > 0)
        dy_arg_error(call, "FUN.args", "needs a function as FUN, such as fmean, not \"%s\"", name);
    pivot->custom = apply_function;
    pivot->custom_state = self;
    const dy_column *fill = dy_arg_column(call, "fill");
    if (fill && fill->length != 1)
        return dy_arg_error(call, "fill", "needs one value, not %zu", fill->length) != NULL;
    const dy_column **fills = dy_alloc(call->cx, pivot->values->count, sizeof *fills);
    for (size_t v = 0; fills && v < pivot->values->count; v++)
        fills[v] = fill && !dy_is_missing(fill, 0) ? fill : NULL;
    pivot->fills = fills;
    return !dy_failed(call->cx);
}

static bool read_request(dy_call *call, request *self) {
    *self = (request){.call = call, .pivot.data = dy_arg_table(call, "data")};
    dy_pivot *pivot = &self->pivot;
    pivot->kind = (dy_pivot_kind)dy_arg_choice(call, "how");
    pivot->remove_missing = dy_arg_flag(call, "na.rm");
    pivot->check_duplicates = dy_arg_flag(call, "check.dups");
    pivot->keep_unused = !dy_arg_flag(call, "drop");
    dy_arg_integer(call, "nthreads", 1, INT32_MAX); /* the result is the same for any number */
    bool variable_factor, label_factor;
    if (dy_failed(call->cx) || !read_new_columns(self) || !read_ids_and_values(call, pivot) ||
        !read_options(call, "factor", "names", "labels", &variable_factor, &label_factor) ||
        !read_options(call, "sort", "ids", "names", &pivot->sort_ids, &pivot->sort_names) ||
        !read_options(call, "transpose", "columns", "names", &pivot->columns_by_name,
                      &pivot->names_first))
        return false;
    pivot->variable_as_text = !variable_factor;
    pivot->label_as_text = !label_factor;
    return pivot->kind == DY_PIVOT_LONGER || read_rule(self);
}

/* Labels go by their names, or else to the new columns in turn. */
static dy_table *relabel(const request *self, dy_table *table) {
    const dy_value *labels = self->new_labels;
    dy_context *cx = self->call->cx;
    if (!table || !labels)
        return table;
    if (!labels->column || !labels->column->pool)
        return dy_arg_error(self->call, "labels", "needs strings as `new`");
    for (size_t i = 0; i < labels->column->length; i++) {
        const char *name = dy_value_name(labels, i);
        size_t position = name ? dy_table_require(cx, table, name) : self->pivot.ids->count + i;
        if (position >= table->count)
            return dy_arg_error(self->call, "labels", "has more labels than there are new columns");
        dy_column *column = dy_column_copy(cx, table->columns[position]);
        if (!column ||
            !dy_column_set_label(cx, column, dy_get_text(labels->column, i, NULL).data) ||
            !dy_table_set(cx, table, dy_table_name(table, position), column))
            return NULL;
    }
    return table;
}

static const dy_value *run_pivot(dy_call *call) {
    request self;
    if (!read_request(call, &self))
        return NULL;
    /* As in collapse, a table with nothing to stack comes back as it is. */
    if (self.pivot.kind == DY_PIVOT_LONGER && self.pivot.values->count == 0)
        return dy_arg(call, "data");
    dy_warn_of_lost_design(call->cx, dy_arg_table(call, "data"), "a pivot");
    return dy_value_of_table(call->cx, relabel(&self, dy_make_pivot(call->cx, &self.pivot)));
}

static const dy_value *run_preview(dy_call *call) {
    request self;
    return read_request(call, &self)
               ? dy_value_of_pivot_preview(call->cx, dy_preview_pivot(call->cx, &self.pivot))
               : NULL;
}

static const char parameters[] =
    "data, ids = NULL, values = NULL, names = NULL, labels = NULL, "
    "how = c(\"longer\", \"wider\", \"recast\"), na.rm = FALSE, factor = c(\"names\", \"labels\"), "
    "check.dups = FALSE, FUN = \"last\", FUN.args = NULL, nthreads = option, fill = NULL, "
    "drop = TRUE, sort = FALSE, transpose = FALSE";

const dy_function dy_pivot_functions[] = {
    {.name = "pivot",
     .parameters = parameters,
     .inert = "nthreads",
     .ignores_groups = true,
     .help = "Turns columns into rows (longer), rows into columns (wider), or both (recast).",
     .example = "pivot(wlddev, \"iso3c\", \"LIFEEX\", \"decade\", how = \"wider\", FUN = \"mean\")",
     .run = run_pivot,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "pivot_preview",
     .parameters = parameters,
     .inert = "nthreads factor FUN.args fill sort transpose",
     .ignores_groups = true,
     .help = "Counts a pivot's rows and columns, its empty cells and those with several values, "
             "without making it.",
     .example = "pivot_preview(wlddev, \"iso3c\", \"LIFEEX\", \"decade\", how = \"wider\")",
     .run = run_preview,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {0},
};
