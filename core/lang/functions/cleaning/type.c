/* Asking for a column's type, and changing it. */
#include "core/lang/functions/results.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/table/convert.h"

static const dy_value *run_as(dy_call *call) {
    dy_type type = (dy_type)call->function->variant;
    const dy_column *column = dy_arg_column(call, "x");
    if (column && column->type == DY_FACTOR && dy_type_is_numeric(type))
        column = dy_counted_from_one(call->cx, column);
    column = dy_column_cast(call->cx, column, type);
    return dy_result_like(call, "x", dy_without_codebook(call->cx, column));
}

static const dy_column *factor_as(dy_call *call, const dy_column *column, bool in_table) {
    return in_table && column->type != DY_FACTOR
               ? column
               : dy_column_cast(call->cx, column, (dy_type)call->function->variant);
}

static const dy_value *run_factor_as(dy_call *call) {
    return dy_change_columns(call, "X", factor_as);
}

/* The variant is a set of types. */
static const dy_value *run_is_type(dy_call *call) {
    const dy_value *value = dy_arg(call, "x");
    if (!value)
        return NULL;
    int types = call->function->variant;
    return dy_value_of_flag(call->cx, value->column && (types & 1 << value->column->type));
}

static const dy_value *run_is_ordered(dy_call *call) {
    const dy_value *value = dy_arg(call, "x");
    return value ? dy_value_of_flag(call->cx, value->column && value->column->ordered) : NULL;
}

/* The variant is a set of kinds. */
static const dy_value *run_is_kind(dy_call *call) {
    const dy_value *value = dy_arg(call, "x");
    return value ? dy_value_of_flag(call->cx, call->function->variant & 1 << value->kind) : NULL;
}

static const dy_value *run_class(dy_call *call) {
    static const char *const kinds[] = {[DY_VALUE_NULL] = "NULL",
                                        [DY_VALUE_TABLE] = "data.frame",
                                        [DY_VALUE_LIST] = "list",
                                        [DY_VALUE_FORMULA] = "formula",
                                        [DY_VALUE_FUNCTION] = "function"};
    const dy_value *value = dy_arg(call, "x");
    if (!value)
        return NULL;
    return dy_value_of_string(call->cx, value->column ? dy_type_name(value->column->type)
                                                      : kinds[value->kind]);
}

enum { CLASSES, LABELS };

static const dy_value *run_describe_columns(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_rows(call, "X");
    const char **texts = table ? dy_alloc(cx, table->count, sizeof *texts) : NULL;
    if (!texts)
        return NULL;
    for (size_t i = 0; i < table->count; i++)
        texts[i] = call->function->variant == LABELS ? table->columns[i]->label
                                                     : dy_type_name(table->columns[i]->type);
    bool named = !dy_arg(call, "X")->column && dy_arg_flag(call, "use.names");
    return dy_value_of_named(cx, dy_column_of_strings(cx, texts, table->count),
                             named ? dy_column_of_pool(cx, DY_TEXT, table->names) : NULL);
}

#define AS(name_, aliases_, type, help_, example_)                                                 \
    {                                                                                              \
        .name = (name_), .aliases = (aliases_), .parameters = "x", .help = (help_),                \
        .example = (example_), .run = run_as, .variant = (type), .mode = DY_CALL_BY_ROW,           \
        .on_cells = true, .reads_levels = (type) == DY_DOUBLE || (type) == DY_INTEGER              \
    }
#define IS(name_, run_, set, help_)                                                                \
    {                                                                                              \
        .name = #name_, .parameters = "x", .help = (help_), .example = #name_ "(wlddev$POP)",      \
        .run = (run_), .variant = (set), .mode = DY_CALL_ONCE                                      \
    }
#define NUMBERS (1 << DY_INTEGER | 1 << DY_DOUBLE)

const dy_function dy_type_functions[] = {
    AS("as.numeric", "as.double", DY_DOUBLE,
       "To numbers: a factor's level numbers, a labelled column's codes, a date's days.",
       "as.numeric(\"1.5\")"),
    AS("as.integer", NULL, DY_INTEGER, "To whole numbers, cutting decimals off.",
       "as.integer(wlddev$OECD)"),
    AS("as.character", NULL, DY_TEXT, "To text, as CSV would hold it.",
       "as.character(wlddev$iso3c)"),
    AS("as.logical", NULL, DY_LOGICAL, "To TRUE and FALSE.", "as.logical(c(0, 1, NA))"),
    {.name = "as_numeric_factor",
     .parameters = "X",
     .help =
         "The numbers that a factor's levels spell, for a column or for every factor of a table.",
     .example = "as_numeric_factor(qF(wlddev$year))",
     .run = run_factor_as,
     .variant = DY_DOUBLE,
     .mode = DY_CALL_BY_ROW},
    {.name = "as_integer_factor",
     .parameters = "X",
     .help = "The same, as whole numbers.",
     .example = "as_integer_factor(qF(wlddev$year))",
     .run = run_factor_as,
     .variant = DY_INTEGER,
     .mode = DY_CALL_BY_ROW},
    {.name = "as_character_factor",
     .parameters = "X",
     .help = "A factor, or every factor of a table, as text.",
     .example = "as_character_factor(wlddev)",
     .run = run_factor_as,
     .variant = DY_TEXT,
     .mode = DY_CALL_BY_ROW},
    IS(is.numeric, run_is_type, NUMBERS,
       "Whether a column holds numbers. Like its kin, it can select columns."),
    IS(is.integer, run_is_type, 1 << DY_INTEGER, "Whether it holds whole numbers."),
    IS(is.double, run_is_type, 1 << DY_DOUBLE, "Whether it holds doubles."),
    IS(is.logical, run_is_type, 1 << DY_LOGICAL, "Whether it holds logicals."),
    IS(is.character, run_is_type, 1 << DY_TEXT, "Whether it holds text."),
    IS(is.factor, run_is_type, 1 << DY_FACTOR, "Whether it is a factor."),
    IS(is.ordered, run_is_ordered, 0, "Whether it is a factor whose levels have an order."),
    IS(is_date, run_is_type, 1 << DY_DATE | 1 << DY_DATETIME,
       "Whether it holds dates or date-times."),
    IS(is_categorical, run_is_type, ~NUMBERS, "Whether it holds anything but numbers."),
    IS(is.atomic, run_is_kind, 1 << DY_VALUE_COLUMN, "Whether a value is a column."),
    IS(is.data.frame, run_is_kind, 1 << DY_VALUE_TABLE, "Whether it is a table."),
    IS(is.list, run_is_kind, 1 << DY_VALUE_LIST | 1 << DY_VALUE_TABLE,
       "Whether it is a list or a table."),
    IS(is.null, run_is_kind, 1 << DY_VALUE_NULL, "Whether it is NULL."),
    {.name = "class",
     .parameters = "x",
     .help = "R's name for a value's type.",
     .example = "class(wlddev$date)",
     .run = run_class,
     .mode = DY_CALL_ONCE},
    {.name = "vclasses",
     .parameters = "X, use.names = TRUE",
     .help = "The class of each column.",
     .example = "vclasses(wlddev)",
     .run = run_describe_columns,
     .variant = CLASSES,
     .mode = DY_CALL_ONCE},
    {.name = "vlabels",
     .parameters = "X, use.names = TRUE",
     .help = "The variable label of each column.",
     .example = "vlabels(wlddev)",
     .run = run_describe_columns,
     .variant = LABELS,
     .mode = DY_CALL_ONCE},
    {0},
};
