#include "core/base/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum { BACKTRACKING_KIB = 256 * 1024 }; /* PCRE2 itself would allow some 20 GB */

struct dy_pattern {
    pcre2_code *code;
    pcre2_match_data *match;
    pcre2_match_context *limits;
    size_t groups; /* that the last match set */
};

static void destroy_pattern(void *object) {
    dy_pattern *pattern = object;
    pcre2_match_data_free(pattern->match);
    pcre2_match_context_free(pattern->limits);
    pcre2_code_free(pattern->code);
}

dy_pattern *dy_pattern_new(dy_context *cx, const char *pattern, dy_pattern_options options) {
    dy_pattern *result = dy_object(cx, sizeof *result, destroy_pattern);
    if (!result)
        return NULL;
    /* \C matches one byte, so a replacement could cut a character in two. */
    uint32_t syntax = PCRE2_UCP | PCRE2_DOTALL | PCRE2_DOLLAR_ENDONLY | PCRE2_NEVER_BACKSLASH_C;
    uint32_t flags = PCRE2_UTF | PCRE2_MATCH_INVALID_UTF |
                     (options.literal ? PCRE2_LITERAL : syntax) |
                     (options.ignore_case ? PCRE2_CASELESS : 0);
    int error;
    size_t offset;
    result->code =
        pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, flags, &error, &offset, NULL);
    if (!result->code && error == PCRE2_ERROR_HEAP_FAILED) {
        dy_set_error(cx, DY_NO_MEMORY, "out of memory");
        return NULL;
    }
    if (!result->code) {
        PCRE2_UCHAR reason[200];
        pcre2_get_error_message(error, reason, sizeof reason);
        return dy_fail_null(cx, "the pattern \"%s\" is not valid: %s", pattern, (char *)reason);
    }
    /* Where this fails, as on a system that forbids generated code, matching is interpreted. */
    pcre2_jit_compile(result->code, PCRE2_JIT_COMPLETE);
    result->match = pcre2_match_data_create_from_pattern(result->code, NULL);
    result->limits = pcre2_match_context_create(NULL);
    if (!result->match || !result->limits) {
        dy_set_error(cx, DY_NO_MEMORY, "out of memory");
        return NULL;
    }
    pcre2_set_heap_limit(result->limits, BACKTRACKING_KIB);
    return result;
}

bool dy_pattern_find(dy_context *cx, dy_pattern *pattern, dy_text text, size_t from) {
    PCRE2_SPTR subject = (PCRE2_SPTR)(text.data ? text.data : "");
    int found =
        pcre2_match(pattern->code, subject, text.size, from, 0, pattern->match, pattern->limits);
    if (found == PCRE2_ERROR_JIT_STACKLIMIT)
        found = pcre2_match(pattern->code, subject, text.size, from, PCRE2_NO_JIT, pattern->match,
                            pattern->limits);
    pattern->groups = found > 0 ? (size_t)found : 0;
    if (found == PCRE2_ERROR_NOMEMORY)
        dy_set_error(cx, DY_NO_MEMORY, "out of memory");
    else if (found < 0 && found != PCRE2_ERROR_NOMATCH)
        dy_set_error(cx, DY_INVALID, "the pattern is too costly to match");
    return found > 0;
}

dy_text dy_pattern_group(const dy_pattern *pattern, dy_text text, size_t group) {
    const size_t *bounds = pcre2_get_ovector_pointer(pattern->match);
    if (group >= pattern->groups || bounds[2 * group] == PCRE2_UNSET)
        return (dy_text){NULL, 0};
    return (dy_text){text.data + bounds[2 * group], bounds[2 * group + 1] - bounds[2 * group]};
}

size_t dy_pattern_group_count(const dy_pattern *pattern) {
    uint32_t count = 0;
    pcre2_pattern_info(pattern->code, PCRE2_INFO_CAPTURECOUNT, &count);
    return count;
}
