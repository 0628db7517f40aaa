/* The part of terms that deals with strings, by turning them into numbers. */
#ifndef DY_STATS_TERM_TEXT_H
#define DY_STATS_TERM_TEXT_H

#include "core/stats/term.h"

/* A comparison in which at least one side is text or a factor. */
const dy_term *dy_term_compare_text(dy_context *cx, dy_operation operation, const dy_term *a,
                                    const dy_term *b);
/* DY_OP_CHOOSE between columns of any types, of `length` values. */
const dy_term *dy_term_choose_any(dy_context *cx, const dy_term *const *operands, size_t length);

#endif
