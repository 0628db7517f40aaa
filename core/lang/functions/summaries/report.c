/* Reports: results under titles, to be written as one document. */
#include "core/lang/arguments/call.h"
#include "core/lang/functions/topics.h"
#include "core/report/document.h"

typedef struct {
    dy_buffer *items, *titles; /* of pointers */
} contents;

static bool add_item(dy_context *cx, const contents *to, const dy_value *item, const char *title) {
    return !dy_failed(cx) && dy_buffer_append(cx, to->items, &item, sizeof item) &&
           dy_buffer_append(cx, to->titles, &title, sizeof title);
}

static const dy_value *make_report(dy_context *cx, const contents *from, const char *title) {
    if (dy_failed(cx))
        return NULL;
    size_t count = from->items->size / sizeof(dy_value *);
    const dy_column *titles = dy_column_of_strings(cx, (const void *)from->titles->data, count);
    return dy_value_of_document(cx, (const void *)from->items->data, titles, title);
}

static const char *title_of(dy_context *cx, const dy_argument *argument) {
    if (argument->name)
        return argument->name;
    return dy_node_is_name(argument->node) && !argument->value->source
               ? argument->node->name
               : dy_result_title(cx, argument->value);
}

static const dy_value *run_report(dy_call *call) {
    dy_context *cx = call->cx;
    const char *title = dy_arg_string(call, "title");
    contents all = {dy_buffer_new(cx), dy_buffer_new(cx)};
    for (size_t i = 0; i < call->dot_count && !dy_failed(cx); i++) {
        const dy_value *value = dy_argument_value(call, &call->dots[i]);
        if (!value)
            return NULL;
        if (value->kind == DY_VALUE_FORMULA || value->kind == DY_VALUE_FUNCTION)
            return dy_fail_null(cx, "item %zu of report() is %s, which has nothing to show", i + 1,
                                dy_value_describe(value));
        if (!dy_is_document(value) && value->kind != DY_VALUE_NULL)
            add_item(cx, &all, value, title_of(cx, &call->dots[i]));
        for (size_t k = 0; dy_is_document(value) && k < value->count; k++)
            add_item(cx, &all, value->items[k], dy_value_name(value, k));
        title = title ? title : dy_document_title(value);
    }
    return make_report(cx, &all, title);
}

static const dy_value *run_report_items(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *report = dy_arg(call, ".report");
    if (!report)
        return dy_failed(cx) ? NULL : dy_arg_error(call, ".report", "must be a report, not NULL");
    if (!dy_is_document(report))
        return dy_arg_error(call, ".report", "must be a report, not %s", dy_value_describe(report));
    contents chosen = {dy_buffer_new(cx), dy_buffer_new(cx)};
    for (size_t i = 0; i < call->dot_count && !dy_failed(cx); i++) {
        const dy_column *positions = dy_argument_column(call, &call->dots[i]);
        for (size_t k = 0; positions && k < positions->length; k++) {
            double position = dy_type_is_numeric(positions->type) ? dy_get_double(positions, k) : 0;
            if (!(position >= 1 && position <= (double)report->count) ||
                position != (double)(size_t)position)
                return dy_fail_null(cx, "report_items() needs positions from 1 to %zu",
                                    report->count);
            const char *title = call->dots[i].name;
            add_item(cx, &chosen, report->items[(size_t)position - 1],
                     title ? title : dy_value_name(report, (size_t)position - 1));
        }
    }
    return make_report(cx, &chosen, dy_document_title(report));
}

const dy_function dy_report_functions[] = {
    {.name = "report",
     .parameters = "..., title = NULL",
     .help = "Gathers results, titled by their names, and the items of other reports; write() then "
             "keeps their layout.",
     .example = "report(\"Life expectancy\" = qsu(wlddev, cols = \"LIFEEX\"), title = \"Health\")",
     .run = run_report,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {.name = "report_items",
     .parameters = ".report, ...",
     .help =
         "A report of the items at those positions, in that order; a name gives one a new title.",
     .example = "report_items(report(namlab(wlddev), qsu(wlddev)), 2, Variables = 1)",
     .run = run_report_items,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {0},
};
