#include "core/expr/substitute.h"

#include "core/base/number.h"

#include <utf8proc.h>

static bool append_scratch(dy_context *cx, dy_builder *out, const dy_buffer *scratch) {
    return dy_append_text(cx, out, (dy_text){dy_buffer_text(scratch), scratch->size});
}

static int32_t in_case(int32_t point, dy_letter_case wanted) {
    enum { SHARP_S = 0xDF }; /* its capital is not what anyone's "upper case" holds */
    if (wanted == DY_LOWER_CASE)
        return utf8proc_tolower(point);
    return point == SHARP_S ? point : utf8proc_toupper(point);
}

static bool append_in_case(dy_context *cx, dy_buffer *out, dy_text text, dy_letter_case wanted) {
    if (wanted == DY_SAME_CASE)
        return dy_buffer_append(cx, out, text.data, text.size);
    for (size_t at = 0; at < text.size;) {
        char bytes[4] = {text.data[at]};
        int32_t point = dy_utf8_next(text, &at);
        size_t size = point == DY_BAD_UTF8 ? 1 : dy_utf8_encode(in_case(point, wanted), bytes);
        if (!dy_buffer_append(cx, out, bytes, size))
            return false;
    }
    return true;
}

bool dy_change_case(dy_context *cx, void *job, dy_text text, dy_builder *out, dy_buffer *scratch) {
    return append_in_case(cx, scratch, text, *(const dy_letter_case *)job) &&
           append_scratch(cx, out, scratch);
}

static bool append_replacement(dy_context *cx, const dy_substitution *job, dy_text text,
                               dy_buffer *out) {
    dy_letter_case wanted = DY_SAME_CASE;
    bool ok = true;
    for (const char *at = job->replacement; ok && *at; at++) {
        bool escaped = *at == '\\' && at[1] && !job->literal;
        at += escaped;
        if (escaped && dy_is_digit(*at))
            ok = append_in_case(cx, out, dy_pattern_group(job->pattern, text, (size_t)(*at - '0')),
                                wanted);
        else if (escaped && job->perl && *at == 'U')
            wanted = DY_UPPER_CASE;
        else if (escaped && job->perl && *at == 'L')
            wanted = DY_LOWER_CASE;
        else if (escaped && job->perl && *at == 'E')
            wanted = DY_SAME_CASE;
        else
            ok = dy_buffer_append(cx, out, at, 1);
    }
    return ok;
}

bool dy_substitute(dy_context *cx, void *data, dy_text text, dy_builder *out, dy_buffer *scratch) {
    const dy_substitution *job = data;
    size_t copied = 0, from = 0;
    for (bool first = true; (first || job->every) && dy_pattern_find(cx, job->pattern, text, from);
         first = false) {
        dy_text match = dy_pattern_group(job->pattern, text, 0);
        size_t start = (size_t)(match.data - text.data);
        /* An empty match right behind the last one is the same place again. */
        bool again = !first && match.size == 0 && start == copied;
        if (!again && !(dy_buffer_append(cx, scratch, text.data + copied, start - copied) &&
                        append_replacement(cx, job, text, scratch)))
            return false;
        copied = from = start + match.size;
        if (match.size > 0)
            continue;
        if (from == text.size)
            break;
        dy_utf8_next(text, &from);
    }
    return dy_buffer_append(cx, scratch, text.data + copied, text.size - copied) &&
           append_scratch(cx, out, scratch);
}
