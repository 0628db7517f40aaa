/* Splitting text into lists. */
#include "core/lang/arguments/pattern.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/nested/items.h"

/* As in R, an empty match splits off one character, and no empty piece ends the text. */
static const dy_column *pieces_of(dy_context *cx, dy_pattern *pattern, dy_text text) {
    dy_builder *pieces = dy_builder_new(cx, DY_TEXT);
    if (pieces && !text.data)
        dy_append_missing(cx, pieces);
    while (text.size > 0 && !dy_failed(cx)) {
        size_t end = text.size, next = text.size;
        if (dy_pattern_find(cx, pattern, text, 0)) {
            dy_text match = dy_pattern_group(pattern, text, 0);
            end = (size_t)(match.data - text.data);
            next = end + match.size;
        }
        if (next == 0) {
            dy_utf8_next(text, &next);
            end = next;
        }
        dy_append_text(cx, pieces, (dy_text){text.data, end});
        text = (dy_text){text.data + next, text.size - next};
    }
    return dy_failed(cx) ? NULL : dy_builder_finish(cx, pieces);
}

static const dy_value *run_split(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *x = dy_arg_column(call, "x");
    const char *split = dy_arg_string(call, "split");
    dy_pattern *pattern = split ? dy_pattern_new(cx, split, dy_arg_pattern_options(call)) : NULL;
    const dy_value **items = x && pattern ? dy_alloc(cx, x->length, sizeof *items) : NULL;
    if (!items)
        return NULL;
    if (!dy_type_is_coded(x->type))
        return dy_arg_error(call, "x", "needs text, not %s values", dy_type_name(x->type));
    for (size_t i = 0; i < x->length && dy_proceed(cx); i++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_column *pieces = pieces_of(cx, pattern, dy_get_text(x, i, NULL));
        items[i] = dy_scope_return(cx, scope, dy_value_of_column(cx, pieces));
    }
    const dy_value *given = dy_arg(call, "x");
    return given ? dy_value_of_list(cx, items, x->length, given->names) : NULL;
}

static const dy_value *run_lengths(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "x");
    const dy_value *list = x ? dy_as_list(cx, x) : NULL;
    int64_t *lengths = list ? dy_alloc(cx, list->count, sizeof *lengths) : NULL;
    for (size_t i = 0; lengths && i < list->count; i++) {
        const dy_value *item = list->items[i];
        size_t length = item->kind == DY_VALUE_TABLE ? item->table->count : item->count;
        lengths[i] = item->column ? (int64_t)item->column->length
                                  : (int64_t)length + (item->function || item->formula);
    }
    return lengths
               ? dy_value_of_named(cx, dy_column_of_integers(cx, DY_INTEGER, lengths, list->count),
                                   dy_arg_flag(call, "use.names") ? list->names : NULL)
               : NULL;
}

const dy_function dy_split_text_functions[] = {
    {"strsplit", NULL, "x, split, fixed = FALSE, perl = TRUE", .run = run_split,
     .mode = DY_CALL_ONCE, .inert = "perl",
     .help = "A list of each string's pieces between the matches of a pattern.",
     .example = "strsplit(c(\"tea, milk\", \"water\"), \", *\")"},
    {"lengths", "vlengths", "x, use.names = TRUE", .run = run_lengths, .mode = DY_CALL_ONCE,
     .help = "The length of each item of a list.",
     .example = "lengths(strsplit(wlddev$country, \" \"))"},
    {0},
};
