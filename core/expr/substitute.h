/* Changing letter case, and replacing a pattern's matches. Both functions are maps for
 * dy_map_strings. */
#ifndef DY_EXPR_SUBSTITUTE_H
#define DY_EXPR_SUBSTITUTE_H

#include "core/base/pattern.h"
#include "core/table/map.h"

typedef enum { DY_SAME_CASE, DY_LOWER_CASE, DY_UPPER_CASE } dy_letter_case;

typedef struct {
    dy_pattern *pattern;
    const char *replacement;
    bool every, literal;
    bool perl; /* \U, \L and \E set the letter case of the groups that follow */
} dy_substitution;

/* The job is a dy_letter_case. */
bool dy_change_case(dy_context *cx, void *job, dy_text text, dy_builder *out, dy_buffer *scratch);
/* The job is a dy_substitution. */
bool dy_substitute(dy_context *cx, void *data, dy_text text, dy_builder *out, dy_buffer *scratch);

#endif
