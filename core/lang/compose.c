#include "core/lang/compose.h"

#include "core/base/date.h"
#include "core/lang/eval/function.h"
#include "core/lang/syntax/literal.h"
#include "core/table/block.h"
#include "core/table/codebook.h"

#include <utf8proc.h>

/* Escaping these keeps a line on one line, and keeps it from steering a terminal. */
static bool is_invisible(int32_t point) {
    utf8proc_category_t category = utf8proc_category(point);
    return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CF ||
           category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP;
}

static const char *quote(dy_context *cx, const char *string, char mark) {
    dy_text text = dy_text_of(string);
    dy_buffer *out = string ? dy_buffer_new(cx) : NULL;
    bool ok = out && dy_buffer_append(cx, out, &mark, 1);
    for (size_t at = 0; ok && at < text.size;) {
        size_t start = at;
        int32_t point = dy_utf8_next(text, &at);
        if (point == mark || point == '\\')
            ok = dy_buffer_printf(cx, out, "\\%c", (char)point);
        else if (point == '\n')
            ok = dy_buffer_printf(cx, out, "\\n");
        else if (point == '\t')
            ok = dy_buffer_printf(cx, out, "\\t");
        else if (point == '\r')
            ok = dy_buffer_printf(cx, out, "\\r");
        else if (point == DY_BAD_UTF8 || is_invisible(point))
            for (size_t i = start; ok && i < at; i++) /* R allows no \u between backticks */
                ok = dy_buffer_printf(cx, out, "\\x%02x", (unsigned char)string[i]);
        else
            ok = dy_buffer_append(cx, out, string + start, at - start);
    }
    return ok && dy_buffer_append(cx, out, &mark, 1) ? out->data : NULL;
}

static bool is_bare_name(dy_text name) {
    for (size_t at = 0; at < name.size;) {
        bool first = at == 0;
        int32_t point = dy_utf8_next(name, &at);
        utf8proc_category_t category = utf8proc_category(point);
        bool letter = category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;
        if (!letter && (first || !(point == '.' || point == '_' || (point >= '0' && point <= '9'))))
            return false;
    }
    return name.size > 0 && !dy_is_reserved(name);
}

const char *dy_quote_name(dy_context *cx, const char *name) {
    return is_bare_name(dy_text_of(name)) ? dy_copy_text(cx, name, strlen(name))
                                          : quote(cx, name, '`');
}

const char *dy_quote_string(dy_context *cx, const char *text) {
    return quote(cx, text, '"');
}

static const char *join(dy_context *cx, const char *const *texts, size_t count,
                        const char *separator, const char *(*quoted)(dy_context *, const char *)) {
    dy_scope scope = dy_scope_open(cx);
    dy_buffer *out = dy_buffer_new(cx);
    bool ok = out && dy_buffer_append(cx, out, "", 0);
    for (size_t i = 0; ok && i < count; i++) {
        const char *each = quoted(cx, texts[i]);
        ok = each && dy_buffer_printf(cx, out, "%s%s", i > 0 ? separator : "", each);
    }
    return dy_scope_return(cx, scope, ok ? out->data : NULL);
}

const char *dy_join_names(dy_context *cx, const char *const *names, size_t count,
                          const char *separator) {
    return join(cx, names, count, separator, dy_quote_name);
}

const char *dy_quote_strings(dy_context *cx, const char *const *texts, size_t count) {
    const char *joined = join(cx, texts, count, ", ", dy_quote_string);
    return !joined || count == 1 ? joined : dy_format(cx, "c(%s)", joined);
}

const char *dy_quote_value(dy_context *cx, const dy_column *column, size_t row) {
    char buffer[DY_NUMBER_SIZE];
    dy_text text = dy_get_text(column, row, buffer);
    if (!text.data)
        return dy_format(cx, "NA");
    if (dy_type_is_coded(column->type))
        return dy_quote_string(cx, text.data);
    if (column->type == DY_DATE)
        return dy_format(cx, "as.Date(\"%s\")", text.data);
    if (column->type != DY_DATETIME)
        return dy_copy_text(cx, text.data, text.size);
    double seconds = dy_get_double(column, row), read_back;
    bool zoned;
    if (!dy_parse_datetime(text, &read_back, &zoned) || read_back != seconds) {
        dy_format_double(seconds, buffer);
        return dy_format(cx, "as.POSIXct(%s, tz = \"UTC\", origin = \"1970-01-01\")", buffer);
    }
    /* R reads the time only after a space. */
    size_t day = strcspn(text.data, "T");
    const char *time = text.data + day + (day < text.size);
    return dy_format(cx, "as.POSIXct(\"%.*s %.*s\", tz = \"UTC\")", (int)day, text.data,
                     (int)strcspn(time, "Z"), time);
}

static const char *compose_reason(dy_context *cx, const char *name, dy_text reason) {
    if (!reason.data)
        return dy_format(cx, "is.na(%s) & is.na(missing_code(%s))", name, name);
    const char *code = dy_quote_string(cx, reason.data);
    return code ? dy_format(cx, "missing_code(%s) == %s", name, code) : NULL;
}

const char *dy_compose_equals(dy_context *cx, const char *name, const dy_column *column,
                              size_t row) {
    const char *left = dy_quote_name(cx, name), *right = dy_quote_value(cx, column, row);
    if (!left || !right)
        return NULL;
    if (column->reasons && dy_is_missing(column, row))
        return compose_reason(cx, left, dy_missing_reason(column, row));
    return dy_is_missing(column, row) ? dy_format(cx, "is.na(%s)", left)
                                      : dy_format(cx, "%s == %s", left, right);
}

const char *dy_compose_bound(dy_context *cx, const char *code, const char *sign,
                             const dy_column *column, size_t row) {
    const char *value = dy_quote_value(cx, column, row);
    return value ? dy_format(cx, "%s %s %s", code, sign, value) : NULL;
}

const char *dy_compose_both(dy_context *cx, const char *a, const char *b) {
    return a && b ? dy_format(cx, "%s%s%s", a, *a && *b ? " & " : "", b) : NULL;
}

static const char *compose_among(dy_context *cx, const char *name, const dy_column *values) {
    dy_buffer *list = dy_buffer_new(cx);
    for (size_t i = 0; list && i < values->length; i++) {
        const char *value = dy_quote_value(cx, values, i);
        if (!value || !dy_buffer_printf(cx, list, "%s%s", i ? ", " : "", value))
            return NULL;
    }
    return list ? dy_format(cx, "%s %%in%% c(%s)", name, dy_buffer_text(list)) : NULL;
}

static const char *compose_term(dy_context *cx, const dy_criterion *test) {
    /* I() exists only in formulas, and its parentheses do the same job here. */
    const char *code = test->name + (strncmp(test->name, "I(", 2) == 0);
    if (test->comparison == DY_TERM_IS_PRESENT)
        return dy_format(cx, "!is.na(%s)", code);
    if (dy_is_missing(test->values, test->row))
        return dy_format(cx, "is.na(%s)", code);
    if (test->values->type == DY_LOGICAL)
        return dy_format(cx, dy_get_integer(test->values, test->row) ? "(%s)" : "!(%s)", code);
    return dy_compose_bound(cx, code, "==", test->values, test->row);
}

static const char *compose_criterion(dy_context *cx, const dy_criterion *test) {
    const char *name = dy_quote_name(cx, test->name);
    if (!name)
        return NULL;
    switch (test->comparison) {
    case DY_IS_EQUAL:
        return dy_compose_equals(cx, test->name, test->values, test->row);
    case DY_TERM_IS_EQUAL:
    case DY_TERM_IS_PRESENT:
        return compose_term(cx, test);
    case DY_WAS_EQUAL:
        name = dy_format(cx, "flag(%s)", name);
        return name ? dy_compose_bound(cx, name, "==", test->values, test->row) : NULL;
    case DY_IS_AMONG:
        return compose_among(cx, name, test->values);
    case DY_IS_PRESENT:
        return dy_format(cx, "!is.na(%s)", name);
    case DY_HAS_REASON:
        return compose_reason(cx, name, dy_missing_reason(test->values, test->row));
    default:
        return dy_compose_bound(
            cx, name, test->comparison == DY_IS_BELOW ? "<" : ">=", test->values, test->row);
    }
}

const char *dy_compose_criteria(dy_context *cx, const dy_criteria *criteria) {
    const char *condition = "";
    for (size_t i = 0; i < criteria->count; i++)
        condition = dy_compose_both(cx, condition, compose_criterion(cx, &criteria->tests[i]));
    return condition;
}

/* A parameter before `...` also answers to the start of its name. */
static bool names_parameter(const char *verb, const char *name) {
    const dy_function *function = dy_function_find(verb);
    const char *rest = function->parameters;
    dy_text first = dy_next_parameter(&rest);
    size_t size = strlen(name);
    return dy_function_takes(function, name) ||
           (size <= first.size && memcmp(first.data, name, size) == 0);
}

const char *dy_compose_column_text(dy_context *cx, const char *name, const char *text) {
    bool reserved = names_parameter("frename", name) || names_parameter("relabel", name) ||
                    strcmp(name, "attrn") == 0; /* which R's relabel() has */
    const char *column = reserved ? dy_quote_string(cx, name) : dy_quote_name(cx, name);
    const char *quoted = dy_quote_string(cx, text);
    if (!column || !quoted)
        return NULL;
    return reserved ? dy_format(cx, "%s, cols = %s", quoted, column)
                    : dy_format(cx, "%s = %s", column, quoted);
}

const char *dy_compose_mutation(dy_context *cx, const char *table, const dy_table *data,
                                const char *name, const char *code) {
    const char *column = dy_quote_name(cx, name);
    if (!column)
        return NULL;
    if (!names_parameter("fmutate", name))
        return dy_format(cx, "fmutate(%s, %s = %s)", table, column, code);
    const char *spare = "new";
    for (int number = 2; spare && dy_table_column(data, spare); number++)
        spare = dy_format(cx, "new_%d", number);
    const char *renaming = spare ? dy_compose_column_text(cx, spare, name) : NULL;
    const char *removal = "";
    if (renaming && dy_table_column(data, name))
        removal = dy_format(cx, " |> colorder(%s, %s, pos = \"after\") |> fselect(-%s)", column,
                            spare, column);
    if (!renaming || !removal)
        return NULL;
    return dy_format(cx, "fmutate(%s, %s = %s)%s |> frename(%s)", table, spare, code, removal,
                     renaming);
}

const char *dy_compose_report_item(dy_context *cx, const char *title, const char *code) {
    if (!*title || !code)
        return code;
    /* With a space after it, a title is no longer the name of a parameter. */
    bool reserved = names_parameter("report_items", title) ||
                    dy_function_takes(dy_function_find("report"), title);
    const char *spelt = reserved ? dy_format(cx, "%s ", title) : title;
    const char *quoted = spelt ? dy_quote_string(cx, spelt) : NULL;
    return quoted ? dy_format(cx, "%s = %s", quoted, code) : NULL;
}
