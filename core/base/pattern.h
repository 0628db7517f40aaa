/* Regular expressions over UTF-8 text, through PCRE2. */
#ifndef DY_BASE_PATTERN_H
#define DY_BASE_PATTERN_H

#include "core/base/memory.h"
#include "core/base/text.h"

typedef struct {
    bool ignore_case;
    bool literal; /* the pattern is plain text */
} dy_pattern_options;

/* It holds its last match, so each thread compiles its own. */
typedef struct dy_pattern dy_pattern;

dy_pattern *dy_pattern_new(dy_context *cx, const char *pattern, dy_pattern_options options);
/* Its groups in brackets. */
size_t dy_pattern_group_count(const dy_pattern *pattern);
/* Whether there is a match at or after byte `from`. A pattern that is too costly sets an error. */
bool dy_pattern_find(dy_context *cx, dy_pattern *pattern, dy_text text, size_t from);
/* Part of the text of the last match: 0 is all of it. data is NULL for a group that took no part.
 */
dy_text dy_pattern_group(const dy_pattern *pattern, dy_text text, size_t group);

#endif
