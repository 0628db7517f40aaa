#include "core/lang/functions/models/deparse.h"

#include "core/lang/compose.h"
#include "core/lang/eval/function.h"
#include "core/table/block.h"

#include <math.h>

/* R writes a number with an exponent where that is shorter. */
static const char *constant_text(dy_context *cx, const dy_node *node) {
    const dy_column *value = node->constant;
    bool present = !dy_is_missing(value, 0);
    if (present && value->type == DY_TEXT)
        return dy_quote_string(cx, dy_get_text(value, 0, NULL).data);
    if (!present || !dy_type_is_numeric(value->type) || node->source[node->end - 1] == 'L')
        return dy_node_text(cx, node);
    char plain[DY_NUMBER_SIZE], digits[DY_NUMBER_SIZE];
    double number = dy_get_double(value, 0);
    size_t size = dy_format_double(number, plain), count = 0;
    if (number == 0 || !isfinite(number))
        return dy_format(cx, "%s", plain);
    for (const char *at = plain; *at && *at != 'e'; at++)
        if (dy_is_digit(*at) && (count > 0 || *at != '0'))
            digits[count++] = *at;
    while (count > 1 && digits[count - 1] == '0')
        count--;
    const char *scientific = dy_format(cx, "%.*s%s%.*se%+03d", 1, digits, count > 1 ? "." : "",
                                       (int)count - 1, digits + 1, (int)floor(log10(number)));
    bool shorter = scientific && (strlen(scientific) < size || strchr(plain, 'e'));
    return shorter ? scientific : dy_format(cx, "%s", plain);
}

static const char *call_text(dy_context *cx, const dy_node *node) {
    bool sign = *node->name == '%' ||
                dy_has_word("+ - * / ^ : $ ! ~ & && | || < <= > >= == !=", node->name);
    bool tight = dy_has_word("/ ^ : $ %% %/%", node->name), infix = sign && node->count == 2;
    const char *between = !infix ? ", " : dy_format(cx, tight ? "%s" : " %s ", node->name);
    const char *text = infix || dy_node_is_call(node, "(") ? "" : node->name;
    for (size_t i = 0; i < node->count; i++) {
        const char *tag = node->children[i]->tag, *child = dy_deparse(cx, node->children[i]);
        tag = tag ? dy_quote_name(cx, tag) : "";
        if (dy_failed(cx))
            return NULL;
        text = dy_format(cx, "%s%s%s%s%s", text,
                         i      ? between
                         : sign ? ""
                                : "(",
                         tag, *tag ? " = " : "", child);
    }
    return sign || !text ? text : dy_format(cx, "%s%s", text, node->count ? ")" : "()");
}

const char *dy_deparse(dy_context *cx, const dy_node *node) {
    if (node->kind == DY_NODE_NAME)
        return dy_quote_name(cx, node->name);
    if (node->kind == DY_NODE_CONSTANT)
        return constant_text(cx, node);
    return node->kind == DY_NODE_CALL ? call_text(cx, node) : dy_node_text(cx, node);
}
