/* Sequences and repetitions. */
#include "core/base/limits.h"
#include "core/lang/functions/everyday/calendar.h"
#include "core/lang/functions/everyday/clock.h"
#include "core/lang/functions/topics.h"
#include "core/table/take.h"

#include <math.h>

static const dy_column *whole_sequence(dy_context *cx, int64_t from, int64_t step, size_t length) {
    int64_t last = length > 0 ? from + step * (int64_t)(length - 1) : from;
    dy_storage storage = step < 0 ? dy_storage_for(last, from) : dy_storage_for(from, last);
    dy_column *column = dy_column_new(cx, DY_INTEGER, storage, length);
    int64_t block[DY_BLOCK];
    for (size_t start = 0; column && start < length; start += DY_BLOCK) {
        if (!dy_proceed(cx))
            return NULL;
        size_t count = dy_block_size(start, length);
        for (size_t i = 0; i < count; i++)
            block[i] = from + step * (int64_t)(start + i);
        dy_write_integers(column, start, count, block);
    }
    return column;
}

static const dy_column *real_sequence(dy_context *cx, double from, double step, size_t length) {
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, length);
    for (size_t i = 0; column && i < length; i++) {
        if (i % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        ((double *)column->data)[i] = from + step * (double)i;
    }
    return column;
}

/* Integers if they are preferred and can hold it. */
static const dy_value *sequence(dy_context *cx, double from, double step, double length,
                                bool prefers_whole) {
    if (dy_failed(cx))
        return NULL;
    if (!(length >= 0 && length <= (double)DY_MAX_ROWS))
        return dy_fail_null(cx, "a sequence cannot have %.0f values; the limit is %zu", length,
                            DY_MAX_ROWS);
    double last = from + step * fmax(0, length - 1);
    bool whole = prefers_whole && from == floor(from) && step == floor(step) &&
                 fabs(from) + fabs(last) < 0x1p53;
    return dy_value_of_column(
        cx, whole ? whole_sequence(cx, (int64_t)from, (int64_t)step, (size_t)length)
                  : real_sequence(cx, from, step, (size_t)length));
}

static const dy_value *sequence_of_length(dy_call *call, double from, double to, double step) {
    bool has_from = dy_arg_given(call, "from"), has_to = dy_arg_given(call, "to"),
         has_step = dy_arg_given(call, "by");
    if (has_from && has_to && has_step)
        return dy_fail_null(
            call->cx, "seq() takes three of `from`, `to`, `by` and `length.out`, not all four");
    double length = ceil(dy_arg_number(call, "length.out"));
    if (!has_step)
        step = has_from && has_to && length > 1 ? (to - from) / (length - 1) : 1;
    if (has_to && !has_from)
        from = to - step * (length - 1);
    return sequence(call->cx, from, step, length, !has_to && !has_step);
}

static const dy_value *run_seq(dy_call *call) {
    const dy_value *start = dy_has_parameter(call, "by") ? dy_arg(call, "from") : NULL;
    const dy_column *first = start ? start->column : NULL;
    if (first && call->count == 1 && first->length != 1)
        return sequence(call->cx, 1, 1, (double)first->length, true);
    if (first && first->type == DY_DATE)
        return dy_date_sequence(call);
    if (first && first->type == DY_DATETIME)
        return dy_time_sequence(call);
    double from = dy_arg_number(call, "from"), to = dy_arg_number(call, "to");
    double step = dy_arg_number(call, "by");
    if (dy_arg_given(call, "length.out"))
        return sequence_of_length(call, from, to, step);
    if (!dy_arg_given(call, "to")) {
        to = from;
        from = 1;
    }
    bool has_step = dy_arg_given(call, "by");
    if (!has_step)
        step = to < from ? -1 : 1;
    if ((to - from) * step < 0 || (step == 0 && to != from))
        return dy_arg_error(call, "by", "does not lead from %g to %g", from, to);
    const double slack = 1e-10; /* keeps the last value of seq(0, 0.3, 0.1) */
    double length = to == from ? 1 : floor((to - from) / step + slack) + 1;
    return sequence(call->cx, from, step, length, !has_step);
}

static size_t arg_count(dy_call *call, const char *parameter) {
    return (size_t)dy_arg_integer(call, parameter, 0, DY_MAX_ROWS);
}

static const dy_value *run_seq_len(dy_call *call) {
    return sequence(call->cx, 1, 1, (double)arg_count(call, "length.out"), true);
}

static const dy_column *repeated_by_counts(dy_call *call, const dy_column *column,
                                           const double *times) {
    double total = 0;
    for (size_t i = 0; i < column->length; i++)
        total += times[i] >= 0 ? floor(times[i]) : INFINITY;
    if (total > (double)DY_MAX_ROWS)
        return dy_arg_error(call, "times", "needs counts that add up to at most %zu", DY_MAX_ROWS);
    int32_t *rows = dy_alloc(call->cx, (size_t)total, sizeof *rows);
    for (size_t i = 0, at = 0; rows && i < column->length; i++)
        for (size_t end = at + (size_t)times[i]; at < end; at++)
            rows[at] = (int32_t)i;
    return rows ? dy_column_take(call->cx, column, rows, (size_t)total) : NULL;
}

static const dy_column *repeated(dy_call *call, const dy_column *column) {
    dy_context *cx = call->cx;
    size_t each = arg_count(call, "each"), count;
    const double *times = dy_arg_numbers(call, "times", &count);
    if (dy_failed(cx))
        return NULL;
    if (dy_arg_given(call, "length.out") && column->length * each > 0) {
        size_t length = arg_count(call, "length.out");
        column = dy_column_repeat(cx, column, each, dy_piece_count(length, column->length * each));
        return dy_column_slice(cx, column, 0, length);
    }
    if (count != 1 && count == column->length && each == 1)
        return repeated_by_counts(call, column, times);
    return dy_column_repeat(cx, column, each, arg_count(call, "times"));
}

static const dy_value *run_rep(dy_call *call) {
    const dy_column *values = repeated(call, dy_arg_column(call, "x"));
    const dy_value *x = dy_arg(call, "x");
    return x ? dy_value_of_named(call->cx, values, x->names ? repeated(call, x->names) : NULL)
             : NULL;
}

const dy_function dy_sequence_functions[] = {
    {.name = ":",
     .parameters = "from, to",
     .help = "Numbers from one to another, in steps of one.",
     .example = "1:5",
     .run = run_seq},
    {.name = "seq",
     .parameters = "from = 1, to = NULL, by = NULL, length.out = NULL",
     .ignores_units = true,
     .help = "Evenly spaced numbers, or dates at a step such as \"month\" or \"2 weeks\".",
     .example = "seq(0, 1, 0.25)",
     .run = run_seq,
     .standalone = true},
    {.name = "seq_len",
     .parameters = "length.out",
     .help = "The numbers from 1 to a count.",
     .example = "seq_len(3)",
     .run = run_seq_len,
     .standalone = true},
    {.name = "rep",
     .parameters = "x, times = 1, each = 1, length.out = NULL",
     .help = "Repeats values.",
     .example = "rep(1:2, each = 3)",
     .run = run_rep,
     .standalone = true},
    {0},
};
