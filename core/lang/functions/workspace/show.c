/* print() and str(). */
#include "core/lang/arguments/call.h"
#include "core/lang/functions/topics.h"
#include "core/report/layouts/layouts.h"
#include "core/report/printable.h"
#include "core/reshape/nested/items.h"

typedef struct {
    const dy_value *value;
    int digits;
} printed;

static void destroy_printed(void *object) {
    dy_release(((printed *)object)->value);
}

static const dy_result_type printed_result;

static size_t count_printed_pages(const dy_value *value) {
    const printed *how = dy_detail(value, &printed_result);
    return dy_page_count(how->value);
}

static bool lay_out_printed(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    const printed *how = dy_detail(value, &printed_result);
    int usual = report->options.display.digits;
    report->options.display.digits = how->digits;
    bool ok = dy_lay_out(cx, report, how->value, page);
    report->options.display.digits = usual;
    return ok;
}

static const dy_result_type printed_result = {.pages = count_printed_pages,
                                              .lay_out = lay_out_printed};

static const dy_value *run_print(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "x");
    if (!x || !dy_arg_given(call, "digits"))
        return x;
    int digits = (int)dy_arg_integer(call, "digits", 0, 15);
    printed *how = dy_object(cx, sizeof *how, destroy_printed);
    dy_value *shown = dy_failed(cx) ? NULL : dy_value_copy(cx, x);
    if (!shown)
        return NULL;
    *how = (printed){dy_retain(x), digits};
    return dy_give_type(shown, &printed_result, how);
}

enum { NAME, CLASS, LENGTH, VALUES, FIELDS };

typedef struct {
    dy_context *cx;
    dy_builder *fields[FIELDS];
    dy_display_options display;
    size_t width;
    int64_t deepest;
} structure;

static const char *class_of(const dy_value *value) {
    static const char *const kinds[] = {[DY_VALUE_NULL] = "NULL",
                                        [DY_VALUE_TABLE] = "table",
                                        [DY_VALUE_LIST] = "list",
                                        [DY_VALUE_FORMULA] = "formula",
                                        [DY_VALUE_FUNCTION] = "function"};
    return value->column ? dy_type_name(value->column->type) : kinds[value->kind];
}

static bool add_line(structure *all, const char *path, const dy_value *value) {
    dy_context *cx = all->cx;
    size_t length = value->column                   ? value->column->length
                    : value->kind == DY_VALUE_TABLE ? value->table->count
                                                    : value->count;
    const char *outline = dy_value_outline(cx, value, &all->display);
    outline = outline ? dy_clip(cx, dy_text_of(outline), all->width, all->display.ascii) : NULL;
    return outline && dy_append_text(cx, all->fields[NAME], dy_text_of(path)) &&
           dy_append_text(cx, all->fields[CLASS], dy_text_of(class_of(value))) &&
           dy_append_integer(cx, all->fields[LENGTH], (int64_t)length) &&
           dy_append_text(cx, all->fields[VALUES], dy_text_of(outline));
}

/* A line for the value, and for all that is in it. The outermost has the path "". */
static bool describe(structure *all, const char *path, const dy_value *value, int64_t depth) {
    dy_context *cx = all->cx;
    if (!path || !dy_proceed(cx) || !add_line(all, path, value))
        return false;
    if (depth == all->deepest || (value->kind != DY_VALUE_TABLE && value->kind != DY_VALUE_LIST))
        return true;
    const dy_value *list = dy_as_list(cx, value);
    for (size_t i = 0; list && i < list->count; i++) {
        dy_scope scope = dy_scope_open(cx);
        const char *name = dy_value_name(list, i);
        const char *inner =
            name ? dy_format(cx, "%s$%s", path, name) : dy_format(cx, "%s[[%zu]]", path, i + 1);
        if (!describe(all, inner, list->items[i], depth + 1))
            return false;
        dy_scope_close(cx, scope);
    }
    return list != NULL;
}

static const dy_value *run_structure(dy_call *call) {
    static const char *const titles[] = {"Part", "Class", "Length", "Values"};
    enum { NARROWEST = 10, WIDEST = 10000 };
    dy_context *cx = call->cx;
    const dy_value *object = dy_arg(call, "object");
    dy_arg_choice(call, "strict.width"); /* lines are always cut */
    structure all = {cx, .display = {.digits = dy_call_settings(call)->digits, .ascii = true},
                     .width = (size_t)dy_arg_integer(call, "width", NARROWEST, WIDEST) / 2,
                     .deepest = dy_arg_given(call, "max.level")
                                    ? dy_arg_integer(call, "max.level", 0, INT32_MAX)
                                    : -1};
    for (size_t i = 0; i < FIELDS; i++)
        all.fields[i] = dy_builder_new(cx, i == LENGTH ? DY_INTEGER : DY_TEXT);
    if (dy_failed(cx) || !describe(&all, "", object, 0))
        return NULL;
    dy_table *table = dy_table_new(cx, all.fields[NAME]->length);
    for (size_t i = 0; table && i < FIELDS; i++)
        if (!dy_table_add(cx, table, titles[i], dy_builder_finish(cx, all.fields[i])))
            return NULL;
    return dy_value_of_result(cx, table, &dy_matrix_result, NULL);
}

const dy_function dy_show_functions[] = {
    {"print", NULL, "x, digits = NULL", .run = run_print, .mode = DY_CALL_ONCE, .prints = true,
     .help = "Shows a value, with that many decimals if digits is given.",
     .example = "print(qsu(wlddev$LIFEEX), digits = 4)"},
    {"str", "glimpse",
     "object, max.level = NULL, width = 80, strict.width = c(\"no\", \"cut\", \"wrap\"), "
     "give.attr = TRUE",
     .run = run_structure, .mode = DY_CALL_ONCE, .inert = "strict.width give.attr",
     .help = "The class, length and first values of a value and of all that is in it.",
     .example = "str(wlddev)"},
    {0},
};
