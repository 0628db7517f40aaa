/* The named results that a verb's arguments give, and across(), which gives many. */
#ifndef DY_LANG_FUNCTIONS_VERBS_ACROSS_H
#define DY_LANG_FUNCTIONS_VERBS_ACROSS_H

#include "core/lang/eval/evaluate.h"

/* `results` is a buffer of these, which borrow from the scope. A value is a column or NULL. */
typedef struct {
    const char *name;
    const dy_value *value;
} dy_named_result;

static inline size_t dy_result_count(const dy_buffer *results) {
    return results->size / sizeof(dy_named_result);
}

static inline dy_named_result dy_result_at(const dy_buffer *results, size_t position) {
    return ((const dy_named_result *)(const void *)results->data)[position];
}

/* A table or a list adds each of its columns, after `name` and a dot if there is a name. */
bool dy_add_results(dy_context *cx, dy_buffer *results, const char *name, const dy_value *value);
bool dy_evaluate_across(dy_context *cx, const dy_frame *frame, const dy_node *node,
                        dy_buffer *results);

/* What ftransformv() computes: `FUN` of the columns `vars` of the frame's table. */
bool dy_evaluate_vars(dy_call *call, const dy_frame *frame, dy_buffer *results);

#endif
