#include "core/summary/date_guess.h"

#include "core/base/date.h"

enum { TRIED_STRINGS = 1000 };

const char *dy_guess_date_format(dy_context *cx, const dy_pool *pool) {
    static const char *const dates[] = {"%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y",
                                        "%m/%d/%y", "%d.%m.%Y", "%d-%m-%Y", "%Y/%m/%d",
                                        "%Y%m%d",   "%d%b%Y",   "%d %B %Y", "%B %d, %Y"};
    static const char *const times[] = {"", " %H:%M:%S", " %H:%M"};
    const char *best = dates[0];
    size_t most = 0;
    for (size_t i = 0; i < DY_COUNT(dates) * DY_COUNT(times); i++) {
        const char *format =
            dy_format(cx, "%s%s", dates[i % DY_COUNT(dates)], times[i / DY_COUNT(dates)]);
        size_t read = 0;
        for (size_t code = 0; format && code < dy_min_size(pool->count, TRIED_STRINGS); code++)
            read += dy_parse_by_pattern(dy_pool_text(pool, code), format, &(double){0}, &(bool){0});
        if (read > most) {
            most = read;
            best = format;
        }
    }
    return best;
}
