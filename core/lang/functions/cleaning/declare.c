/* Declaring missing codes and value labels. */
#include "core/group/stale.h"
#include "core/lang/arguments/select.h"
#include "core/lang/functions/topics.h"
#include "core/table/builder.h"
#include "core/table/codes.h"
#include "core/table/concat.h"

#include <math.h>

typedef enum {
    SET_MISSING,
    SET_RANGE,
    SET_LABELS,
    ADD_LABELS,
    REMOVE_LABELS,
    DECLARE,
    UNDECLARE
} edit_kind;

/* What one column is given. It borrows the columns, any of which may be NULL. */
typedef struct {
    const dy_column *codes;
    const dy_column *labels; /* of the codes; for DECLARE and UNDECLARE, those of further codes */
    bool wanted;
} edit;

static bool suits(const dy_column *column, const dy_column *codes) {
    return dy_takes_codes(column) && (!codes || codes->length == 0 || dy_column_is_untyped(codes) ||
                                      (column->type == DY_TEXT ? dy_type_is_coded(codes->type)
                                                               : dy_type_is_numeric(codes->type)));
}

static bool check_codes(dy_context *cx, const dy_column *column, const dy_column *codes) {
    if (!dy_takes_codes(column))
        return dy_fail(cx, "only numbers and text have codes, and these are %s values",
                       dy_type_name(column->type));
    if (!suits(column, codes))
        return dy_fail(cx, "the codes must be %s, as the values are",
                       column->type == DY_TEXT ? "text" : "numbers");
    for (size_t i = 0; codes && i < codes->length; i++)
        if (dy_is_missing(codes, i))
            return dy_fail(cx, "NA cannot be a code");
    return true;
}

static bool set_range(dy_context *cx, dy_code_list *list, const dy_column *ends) {
    list->has_range = ends != NULL;
    if (!ends)
        return true;
    if (list->of_text || ends->length != 2 || dy_get_double(ends, 0) > dy_get_double(ends, 1))
        return dy_fail(cx, "a range is two numbers, the lower first, such as c(-Inf, -1)");
    list->low = dy_get_double(ends, 0);
    list->high = dy_get_double(ends, 1);
    return true;
}

static bool check_labels(dy_context *cx, edit change) {
    char buffer[DY_NUMBER_SIZE], other[DY_NUMBER_SIZE];
    for (size_t i = 0; change.codes && i < change.codes->length; i++) {
        if (!change.labels || dy_get_text(change.labels, i, NULL).size == 0)
            return dy_fail(cx, "each code needs its label as a name, as in c(No = 0, Yes = 1)");
        dy_text code = dy_get_text(change.codes, i, buffer);
        for (size_t j = 0; j < i; j++)
            if (dy_text_equal(code, dy_get_text(change.codes, j, other)))
                return dy_fail(cx, "the code %s is given two labels", code.data);
    }
    return true;
}

static bool is_among(const char *label, const dy_column *labels) {
    for (size_t i = 0; label && labels && i < labels->length; i++)
        if (dy_text_equal(dy_text_of(label), dy_get_text(labels, i, NULL)))
            return true;
    return false;
}

/* Whether any code has one of the labels. */
static bool declare_by_label(dy_code_list *list, const dy_column *labels, bool declared) {
    bool found = false;
    for (dy_code *code = list->codes; code < list->codes + list->count; code++)
        if (is_among(code->label, labels)) {
            code->declared = declared;
            found = true;
        }
    return found;
}

static bool edit_codes(dy_context *cx, dy_code_list *list, edit_kind kind, edit change) {
    for (dy_code *code = list->codes; code < list->codes + list->count; code++) {
        code->declared &= kind != SET_MISSING;
        code->label = kind == SET_LABELS ? NULL : code->label;
    }
    for (size_t i = 0; change.codes && i < change.codes->length; i++) {
        dy_code *code = dy_add_value_code(cx, list, change.codes, i);
        if (!code)
            return false;
        if (kind == SET_LABELS || kind == ADD_LABELS)
            code->label = dy_get_text(change.labels, i, NULL).data;
        else if (kind == REMOVE_LABELS)
            code->label = NULL;
        else
            code->declared = kind != UNDECLARE;
        if (kind == UNDECLARE && dy_code_is_missing(list, code))
            return dy_fail(cx, "%s lies in the declared range, which set_na_range() changes",
                           code->text);
    }
    return true;
}

static const dy_column *edited(dy_context *cx, const dy_column *column, edit_kind kind,
                               edit change) {
    if (!change.codes && !column->codebook)
        return column;
    dy_code_list *list = check_codes(cx, column, change.codes) ? dy_list_codes(cx, column) : NULL;
    if (!list || ((kind == SET_LABELS || kind == ADD_LABELS) && !check_labels(cx, change)))
        return NULL;
    if ((kind == DECLARE || kind == UNDECLARE) &&
        !declare_by_label(list, change.labels, kind == DECLARE) && !change.codes)
        return column;
    bool ok =
        kind == SET_RANGE ? set_range(cx, list, change.codes) : edit_codes(cx, list, kind, change);
    return ok ? dy_with_codes(cx, column, list) : NULL;
}

typedef struct {
    const dy_table *table;
    edit_kind kind;
    const edit *edits;         /* for each column */
    const dy_column **results; /* retained */
} table_job;

static bool edit_columns(dy_context *cx, void *data, dy_piece piece) {
    const table_job *job = data;
    for (size_t i = piece.start; i < piece.end; i++) {
        if (!job->edits[i].wanted)
            continue;
        dy_scope scope = dy_scope_open(cx);
        job->results[i] = dy_retain(edited(cx, job->table->columns[i], job->kind, job->edits[i]));
        dy_scope_close(cx, scope);
        if (!job->results[i]) {
            dy_prefix_error(cx, "column `%s`", dy_table_name(job->table, i));
            return false;
        }
    }
    return true;
}

static dy_table *edited_table(dy_call *call, const dy_table *table, const edit *edits) {
    enum { COLUMNS_TO_A_PIECE = 8 };
    dy_context *cx = call->cx;
    table_job job = {table, (edit_kind)call->function->variant, edits,
                     dy_alloc_zero(cx, table->count, sizeof *job.results)};
    dy_table *result = job.results ? dy_table_copy(cx, table) : NULL;
    if (!result)
        return NULL;
    bool ok = dy_parallel(cx, table->count, COLUMNS_TO_A_PIECE, edit_columns, &job);
    for (size_t i = 0; i < table->count; i++) {
        if (ok && job.results[i] && job.results[i]->data != table->columns[i]->data)
            dy_warn_of_stale_key(cx, table, dy_table_name(table, i));
        if (ok && job.results[i])
            ok = dy_table_set(cx, result, dy_table_name(table, i), job.results[i]);
        dy_release(job.results[i]);
    }
    return ok ? result : NULL;
}

static bool edit_of(dy_context *cx, const dy_value *value, edit *change) {
    if (!value)
        return false;
    *change = (edit){value->column, value->names, true};
    return value->column || value->kind == DY_VALUE_NULL ||
           dy_fail(cx, "codes are given as in c(98, 99), or as NULL, and not as %s",
                   dy_value_describe(value));
}

/* To the columns of the selection, or without one to all that such codes suit. */
static bool give_to_many(dy_call *call, const char *selector, const dy_table *table, edit change,
                         edit *edits) {
    const dy_selection *chosen = dy_arg_columns(call, selector, table);
    for (size_t i = 0; i < (chosen ? chosen->count : table->count); i++) {
        size_t position = chosen ? chosen->positions[i] : i;
        if (chosen || suits(table->columns[position], change.codes))
            edits[position] = change;
    }
    return !dy_failed(call->cx);
}

static bool give_to_one(dy_call *call, const dy_table *table, const char *name,
                        const dy_value *value, edit *edits) {
    if (!name)
        return dy_fail(call->cx, "%s() needs the codes under a column's name, as in q1 = c(98, 99)",
                       call->function->name);
    if (!dy_table_column(table, name) && !dy_arg_flag(call, ".strict"))
        return !dy_failed(call->cx);
    size_t position = dy_table_require(call->cx, table, name);
    return position != DY_NO_COLUMN && edit_of(call->cx, value, &edits[position]);
}

static const char *shared_parameter(const dy_call *call) {
    return dy_has_parameter(call, ".labels") ? ".labels" : ".values";
}

/* `.values` or `.labels`; NULL when it is left at NA, and on failure. */
static const dy_value *shared_codes(dy_call *call) {
    const dy_value *value = dy_arg(call, shared_parameter(call));
    return value && value->column && dy_column_is_untyped(value->column) ? NULL : value;
}

static const dy_value *run_on_table(dy_call *call, const dy_table *table) {
    dy_context *cx = call->cx;
    edit *edits = dy_alloc_zero(cx, table->count, sizeof *edits), change;
    const dy_value *shared = shared_codes(call);
    bool ok = edits && !dy_failed(cx), listed = shared && shared->kind == DY_VALUE_LIST;
    if (ok && (!shared || listed) && dy_arg_node(call, ".cols"))
        return dy_arg_error(call, ".cols", "needs `%s`, with the codes for all those columns",
                            shared_parameter(call));
    for (size_t i = 0; ok && listed && i < shared->count; i++)
        ok = give_to_one(call, table, dy_value_name(shared, i), shared->items[i], edits);
    if (ok && shared && !listed)
        ok = edit_of(cx, shared, &change) && give_to_many(call, ".cols", table, change, edits);
    for (size_t i = 0; ok && i < call->dot_count; i++)
        ok = give_to_one(call, table, call->dots[i].name, dy_argument_value(call, &call->dots[i]),
                         edits);
    return ok ? dy_value_of_table(cx, edited_table(call, table, edits)) : NULL;
}

/* For a column, `...` is the codes themselves, as if they stood in c(). */
static const dy_value *run_on_column(dy_call *call, const dy_column *column) {
    const dy_value *codes = shared_codes(call);
    if (dy_arg_node(call, ".cols"))
        return dy_arg_error(call, ".cols", "is for a table");
    if (codes && call->dot_count > 0)
        return dy_arg_error(call, shared_parameter(call), "cannot be given with other codes");
    const dy_argument *given = codes ? NULL : dy_arg_forwarded(call, NULL);
    if (given)
        codes = dy_apply(call, dy_function_find("c"), NULL, given + 1, call->dot_count);
    edit change;
    if (!edit_of(call->cx, codes, &change))
        return NULL;
    return dy_result_like(call, ".data",
                          edited(call->cx, column, (edit_kind)call->function->variant, change));
}

static const dy_value *run_edit(dy_call *call) {
    const dy_value *data = dy_arg(call, ".data");
    if (data && data->column) {
        const dy_column *column = dy_arg_column(call, ".data");
        return column ? run_on_column(call, column) : NULL;
    }
    const dy_table *table = data ? dy_arg_table(call, ".data") : NULL;
    return table ? run_on_table(call, table) : NULL;
}

static bool has_label(const dy_column *column, dy_text label) {
    const dy_codebook *book = column->codebook;
    return book &&
           (is_among(label.data, book->labels) || is_among(label.data, book->missing_labels));
}

/* A label that the next delivery spells otherwise would leave its code a value, unnoticed. */
static void warn_of_unused_labels(dy_context *cx, const dy_table *table, const edit *edits,
                                  const dy_column *labels) {
    for (size_t i = 0; labels && i < labels->length; i++) {
        dy_text label = dy_get_text(labels, i, NULL);
        bool used = !label.data;
        for (size_t j = 0; !used && j < table->count; j++)
            used = edits[j].wanted && has_label(table->columns[j], label);
        if (!used)
            dy_warn(cx, "no code has the label \"%s\"", label.data);
    }
}

static const dy_value *run_declare(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, "data");
    edit change = {dy_arg_column(call, "codes"), dy_arg_column(call, "labels"), true};
    edit *edits = table ? dy_alloc_zero(cx, table->count, sizeof *edits) : NULL;
    if (!edits || dy_failed(cx))
        return NULL;
    if (!change.codes && !change.labels)
        return dy_fail_null(cx, "%s() needs `codes` or `labels`", call->function->name);
    if (change.labels && !dy_type_is_coded(change.labels->type))
        return dy_arg_error(call, "labels", "needs text, such as \"Refused\"");
    if (!give_to_many(call, "cols", table, change, edits))
        return NULL;
    warn_of_unused_labels(cx, table, edits, change.labels);
    return dy_value_of_table(cx, edited_table(call, table, edits));
}

static bool append_code(dy_context *cx, dy_builder *codes, const dy_code *code) {
    return codes->type == DY_TEXT ? dy_append_text(cx, codes, dy_text_of(code->text))
                                  : dy_append_double(cx, codes, code->number);
}

static const dy_value *run_get(dy_call *call) {
    dy_context *cx = call->cx;
    edit_kind kind = (edit_kind)call->function->variant;
    const dy_column *column = dy_arg_column(call, "x");
    const dy_code_list *list = column ? dy_list_codes(cx, column) : NULL;
    dy_builder *codes = list ? dy_builder_new(cx, list->of_text ? DY_TEXT : DY_DOUBLE) : NULL;
    dy_builder *labels = dy_builder_new(cx, DY_TEXT);
    if (!codes || !labels)
        return NULL;
    if (kind == SET_RANGE && list->has_range)
        return dy_value_of_column(cx,
                                  dy_column_of_doubles(cx, (double[]){list->low, list->high}, 2));
    for (const dy_code *code = list->codes; code < list->codes + list->count; code++) {
        bool wanted = kind == SET_LABELS ? code->label != NULL
                                         : kind == SET_MISSING && code->declared &&
                                               (list->of_text || !isnan(code->number));
        if (wanted &&
            !(append_code(cx, codes, code) && dy_append_text(cx, labels, dy_text_of(code->label))))
            return NULL;
    }
    if (codes->length == 0)
        return dy_value_new(cx, DY_VALUE_NULL);
    const dy_column *names = kind == SET_LABELS ? dy_builder_finish(cx, labels) : NULL;
    return dy_failed(cx) ? NULL : dy_value_of_named(cx, dy_builder_finish(cx, codes), names);
}

#define EDIT(kind, shared)                                                                         \
    .parameters = ".data, ..., " shared " = NA, .strict = TRUE, .cols = NULL", .run = run_edit,    \
    .variant = (kind), .mode = DY_CALL_ONCE
#define BY_LABEL(kind)                                                                             \
    .parameters = "data, codes = NULL, labels = NULL, cols = NULL", .run = run_declare,            \
    .variant = (kind), .mode = DY_CALL_ONCE, .verb = true
#define GET(kind) .parameters = "x", .run = run_get, .variant = (kind), .mode = DY_CALL_ONCE

const dy_function dy_declaring_functions[] = {
    {.name = "set_na_values",
     .help = "Sets the codes that are declared missing, as column = codes, or as .values for all "
             "of .cols; NULL takes them back.",
     .example = "set_na_values(persons, age = c(98, 99))",
     EDIT(SET_MISSING, ".values")},
    {.name = "set_na_range",
     .help = "Sets the range of numbers that are declared missing, in the same ways.",
     .example = "set_na_range(persons, age = c(90, Inf))",
     EDIT(SET_RANGE, ".values")},
    {.name = "set_value_labels",
     .help = "Replaces value labels, as column = c(label = code), or as .labels for all of .cols.",
     .example = "set_value_labels(persons, age = c(Newborn = 0))",
     EDIT(SET_LABELS, ".labels")},
    {.name = "add_value_labels",
     .help = "Adds or changes value labels, and keeps the others.",
     .example = "add_value_labels(persons, age = c(Newborn = 0))",
     EDIT(ADD_LABELS, ".labels")},
    {.name = "remove_value_labels",
     .help = "Takes the labels from those codes.",
     .example = "remove_value_labels(labelled(c(1, 2), c(No = 1, Yes = 2)), 2)",
     EDIT(REMOVE_LABELS, ".values")},
    {.name = "declare_missing",
     .help = "Adds to the declared missing codes of all columns, or of cols: those codes, and any "
             "code with one of those labels.",
     .example = "declare_missing(persons, 99, cols = \"age\")",
     BY_LABEL(DECLARE)},
    {.name = "undeclare_missing",
     .help = "Makes such codes values again.",
     .example = "undeclare_missing(set_na_values(persons, age = 0), 0)",
     BY_LABEL(UNDECLARE)},
    {.name = "val_labels",
     .help = "The labelled codes, named by their labels.",
     .example = "val_labels(labelled(c(1, 2), c(No = 1, Yes = 2)))",
     GET(SET_LABELS)},
    {.name = "na_values",
     .help = "The codes that are declared missing.",
     .example = "na_values(set_na_values(persons$age, 98, 99))",
     GET(SET_MISSING)},
    {.name = "na_range",
     .help = "The ends of the range that is declared missing.",
     .example = "na_range(set_na_range(persons$age, 90, Inf))",
     GET(SET_RANGE)},
    {0},
};
