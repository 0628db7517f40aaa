/* Why a column stays text, in warnings. This is the part of infer.c that decides nothing. */
#ifndef DY_IO_TEXT_EXPLAIN_H
#define DY_IO_TEXT_EXPLAIN_H

#include "core/base/parallel.h"
#include "core/io/text/infer.h"
#include "core/io/text/spelling.h"

/* A column whose type is being decided. */
typedef struct {
    dy_context *cx;
    const dy_column *text;
    const dy_inference *how;
    dy_text example; /* the first value that is not missing */
} dy_inferring;

/* The next string from *code on that is not a mark for missing; false at the end, or on cancel. */
static inline bool dy_next_value(const dy_inferring *in, size_t *code, dy_text *value) {
    for (; *code < in->text->pool->count; ++*code) {
        if (*code % DY_PIECE == DY_PIECE - 1 && !dy_proceed(in->cx))
            return false;
        *value = dy_trim_value(dy_pool_text(in->text->pool, *code));
        if (!dy_spells_missing(*value))
            return true;
    }
    return false;
}

/* Says what was made of a value, and returns the column as text. */
const dy_column *dy_remark(const dy_inferring *in, dy_text value, const char *verdict);
/* Warns if the column looks meant as numbers or dates, and says what is in the way. */
void dy_explain_text(const dy_inferring *in);

#endif
