/* A join's report line, which is collapse's to the character. */
#include "core/reshape/join/match.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const char *kind_name(dy_join_kind kind) {
    static const char *const names[] = {"left", "right", "inner", "full", "semi", "anti"};
    return names[kind];
}

/* As R prints a number: the fewest digits, in exponent form when that is shorter. */
static bool append_number(dy_context *cx, dy_buffer *out, double value) {
    if (isnan(value))
        return dy_buffer_printf(cx, out, "NaN");
    char text[DY_NUMBER_SIZE];
    snprintf(text, sizeof text, "%.14e", value);
    const char *mark = strchr(text, 'e');
    int exponent = (int)strtol(mark + 1, NULL, 10), digits = 15;
    while (digits > 1 && text[digits] == '0')
        digits--;
    int decimals = digits - 1 > exponent ? digits - 1 - exponent : 0;
    bool fixed = snprintf(NULL, 0, "%.*f", decimals, value) <= digits + (digits > 1) + 4;
    return fixed ? dy_buffer_printf(cx, out, "%.*f", decimals, value)
                 : dy_buffer_printf(cx, out, "%.*e", digits - 1, value);
}

static double three_digits(double value) {
    if (!(value > 0))
        return value;
    double scale = pow(10, 2 - floor(log10(value)));
    return nearbyint(value * scale) / scale;
}

/* The nearer of the two candidates, or else the even one. */
static double two_decimals(double value) {
    double down = floor(value * 100), below = value - down / 100, above = (down + 1) / 100 - value;
    return (below < above || (below == above && fmod(down, 2) == 0) ? down : down + 1) / 100;
}

static bool append_side(dy_context *cx, dy_buffer *out, const dy_join *join, dy_side side,
                        size_t used, bool types) {
    const dy_join_input *input = &join->sides[side];
    const dy_table *table = input->table;
    bool ok = dy_buffer_printf(cx, out, "%s[", input->name);
    for (size_t k = 0; ok && k < join->key_count; k++)
        ok = dy_join_key_repeats(join, side, k) ||
             dy_buffer_printf(cx, out, "%s%s%s%s", k ? ", " : "",
                              dy_table_name(table, input->keys[k]), types ? ":" : "",
                              types ? dy_type_name(table->columns[input->keys[k]]->type) : "");
    return ok && dy_buffer_printf(cx, out, "] %zu/%zu (", used, table->rows) &&
           append_number(cx, out, three_digits((double)used / (double)table->rows * 100)) &&
           dy_buffer_printf(cx, out, "%%)");
}

static bool append_order(dy_context *cx, dy_buffer *out, const dy_join *join, dy_side side,
                         const dy_join_counts *counts) {
    if (join->unique[side])
        return dy_buffer_printf(cx, out, "1");
    if (!join->multiple && side != dy_join_seeker(join))
        return dy_buffer_printf(cx, out, "1st");
    double mean = counts->keys > 0 ? (double)counts->used[side] / (double)counts->keys
                                   : (double)counts->pairs / (double)counts->used[!side];
    return append_number(cx, out, two_decimals(mean));
}

const char *dy_join_report(dy_context *cx, const dy_join *join, const dy_join_counts *counts,
                           bool types) {
    dy_buffer *out = dy_buffer_new(cx);
    bool ok = out && dy_buffer_printf(cx, out, "%s join: ", kind_name(join->kind)) &&
              append_side(cx, out, join, DY_LEFT, counts->used[DY_LEFT], types) &&
              dy_buffer_printf(cx, out, " <") && append_order(cx, out, join, DY_LEFT, counts) &&
              dy_buffer_printf(cx, out, ":") && append_order(cx, out, join, DY_RIGHT, counts) &&
              dy_buffer_printf(cx, out, "> ") &&
              append_side(cx, out, join, DY_RIGHT, counts->used[DY_RIGHT], types);
    return ok ? out->data : NULL;
}
