/* Functions of dates and date-times. There are no time zones but UTC. */
#include "core/base/date.h"
#include "core/expr/expr.h"
#include "core/lang/arguments/call.h"
#include "core/lang/functions/topics.h"
#include "core/table/convert.h"
#include "core/table/map.h"
#include "core/table/period.h"
#include "core/table/take.h"

#include <math.h>
#include <time.h>

typedef struct {
    const char *pattern;
    bool zoned;
} parse_job;

static bool parse_by_pattern(dy_context *cx, void *data, dy_text text, dy_builder *out,
                             dy_buffer *scratch) {
    (void)scratch;
    parse_job *job = data;
    double seconds;
    bool zoned = false;
    if (!dy_parse_by_pattern(dy_text_trim(text), job->pattern, &seconds, &zoned))
        return dy_append_missing(cx, out);
    job->zoned = job->zoned || zoned;
    return dy_append_double(cx, out,
                            out->type == DY_DATE ? floor(seconds / DY_DAY_SECONDS) : seconds);
}

static const dy_column *parsed(dy_context *cx, const dy_column *text, dy_type type,
                               const char *pattern) {
    parse_job job = {.pattern = pattern};
    dy_column *result = dy_map_strings(cx, text, type, parse_by_pattern, &job);
    if (result) {
        result->utc = job.zoned && type == DY_DATETIME;
        dy_column_inherit_label(result, text);
        dy_warn_of_unread_text(cx, text, result);
    }
    return result;
}

static const dy_column *as_time(dy_call *call, dy_type type) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x"), *origin = dy_arg_column(call, "origin");
    const char *pattern = dy_arg_string(call, "format");
    if (dy_failed(cx))
        return NULL;
    if (pattern && !dy_type_is_temporal(column->type))
        return parsed(cx, dy_column_cast(cx, column, DY_TEXT), type, pattern);
    if (!origin && dy_periods_a_year(column))
        column = dy_first_days(cx, dy_count_periods(cx, column, 0));
    if (!column)
        return NULL;
    if (!origin || !dy_type_is_numeric(column->type))
        return dy_column_cast(cx, column, type);
    const dy_expr *start = dy_expr_of_column(cx, dy_column_cast(cx, origin, type));
    return dy_expr_run(cx, dy_expr_of_pair(cx, DY_OP_ADD, start, dy_expr_of_column(cx, column)));
}

/* Whether `tz` names UTC; any other zone is an error. */
static bool arg_utc(dy_call *call) {
    const char *zone = dy_arg_string(call, "tz");
    if (!zone || !*zone)
        return false;
    if (strcmp(zone, "UTC") != 0 && strcmp(zone, "GMT") != 0)
        dy_arg_error(call, "tz", "can only be \"UTC\"");
    return true;
}

static const dy_value *run_as_time(dy_call *call) {
    dy_type type = (dy_type)call->function->variant;
    bool utc = arg_utc(call);
    const dy_column *times = as_time(call, type);
    if (!times || !utc || type != DY_DATETIME)
        return dy_result_like(call, "x", times);
    dy_column *marked = dy_column_copy(call->cx, times);
    if (marked)
        marked->utc = true;
    return dy_result_like(call, "x", marked);
}

static const dy_column *arg_times(dy_call *call, const char *parameter) {
    const dy_column *column = dy_arg_column(call, parameter);
    if (column && !dy_type_is_temporal(column->type))
        return dy_arg_error(call, parameter, "needs dates, not %s values; as.Date() makes them",
                            dy_type_name(column->type));
    return column;
}

static bool broken_down(const dy_column *times, size_t row, struct tm *parts) {
    double seconds =
        floor(dy_get_double(times, row)) * (times->type == DY_DATE ? DY_DAY_SECONDS : 1);
    const double farthest = 1e15; /* some 30 million years, so that the year fits an int */
    return fabs(seconds) < farthest && gmtime_r(&(time_t){(time_t)seconds}, parts);
}

/* The last two are text. */
enum {
    YEAR,
    QUARTER,
    MONTH,
    MONTH_DAY,
    WEEK_DAY,
    YEAR_DAY,
    HOUR,
    MINUTE,
    SECOND,
    QUARTER_NAME,
    FORMATTED
};

static bool append_part(dy_context *cx, dy_builder *out, const struct tm *parts, int part,
                        const char *pattern) {
    static const char *const quarters[] = {"Q1", "Q2", "Q3", "Q4"};
    if (part == QUARTER_NAME)
        return dy_append_text(cx, out, dy_text_of(quarters[parts->tm_mon / 3]));
    if (part == FORMATTED) {
        char text[512];
        size_t size = strftime(text, sizeof text, pattern, parts);
        if (size == 0)
            return dy_fail(cx, "the format gives too long a text");
        return dy_append_text(cx, out, (dy_text){text, size});
    }
    const int numbers[] = {[YEAR] = parts->tm_year + 1900,  [QUARTER] = parts->tm_mon / 3 + 1,
                           [MONTH] = parts->tm_mon + 1,     [MONTH_DAY] = parts->tm_mday,
                           [WEEK_DAY] = parts->tm_wday + 1, [YEAR_DAY] = parts->tm_yday + 1,
                           [HOUR] = parts->tm_hour,         [MINUTE] = parts->tm_min,
                           [SECOND] = parts->tm_sec};
    return dy_append_integer(cx, out, numbers[part]);
}

/* Dates repeat, so each distinct one is worked out once. The pattern is for FORMATTED. */
static const dy_value *give_part(dy_call *call, int part, const char *pattern) {
    dy_context *cx = call->cx;
    const dy_column *times = arg_times(call, "x");
    const dy_groups *distinct = times ? dy_group_column(cx, times, DY_GROUPS_UNSPECIFIED) : NULL;
    dy_builder *out = dy_builder_new(cx, part >= QUARTER_NAME ? DY_TEXT : DY_INTEGER);
    if (!distinct || !out)
        return NULL;
    for (size_t i = 0; i < distinct->count; i++) {
        struct tm parts;
        bool ok = broken_down(distinct->keys->columns[0], i, &parts)
                      ? append_part(cx, out, &parts, part, pattern)
                      : dy_append_missing(cx, out);
        if (!ok || (i % DY_BLOCK == 0 && !dy_proceed(cx)))
            return NULL;
    }
    return dy_result_like(call, "x",
                          dy_column_lookup(cx, dy_builder_finish(cx, out), distinct->ids));
}

static const dy_value *run_part(dy_call *call) {
    return give_part(call, call->function->variant, NULL);
}

static const dy_value *run_weekdays(dy_call *call) {
    return give_part(call, FORMATTED, dy_arg_flag(call, "abbreviate") ? "%a" : "%A");
}

static const dy_value *run_months(dy_call *call) {
    return give_part(call, FORMATTED, dy_arg_flag(call, "abbreviate") ? "%b" : "%B");
}

static const dy_value *run_format(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    if (column && dy_type_is_numeric(column->type))
        return dy_arg_error(call, "x", "needs dates; sprintf() formats numbers");
    const char *pattern = dy_arg_string(call, "format");
    if (pattern && *pattern)
        return give_part(call, FORMATTED, pattern);
    return dy_result_like(call, "x", dy_column_cast(call->cx, arg_times(call, "x"), DY_TEXT));
}

static const dy_value *run_difference(dy_call *call) {
    static const double seconds[] = {DY_DAY_SECONDS, 1, 60, 3600, 7 * DY_DAY_SECONDS};
    dy_context *cx = call->cx;
    arg_utc(call);
    const dy_expr *later =
        dy_expr_of_column(cx, dy_column_cast(cx, arg_times(call, "time1"), DY_DATETIME));
    const dy_expr *earlier =
        dy_expr_of_column(cx, dy_column_cast(cx, arg_times(call, "time2"), DY_DATETIME));
    const dy_expr *unit = dy_expr_of_number(cx, seconds[dy_arg_choice(call, "units")]);
    const dy_expr *span = dy_expr_of_pair(cx, DY_OP_SUBTRACT, later, earlier);
    return dy_result_like(call, "time1",
                          dy_expr_run(cx, dy_expr_of_pair(cx, DY_OP_DIVIDE, span, unit)));
}

#define PART(name_, part, help_)                                                                   \
    {                                                                                              \
        .name = #name_, .parameters = "x", .help = (help_), .example = #name_ "(wlddev$date)",     \
        .run = run_part, .variant = (part), .mode = DY_CALL_BY_ROW                                 \
    }

const dy_function dy_date_functions[] = {
    {.name = "as.Date",
     .parameters = "x, format = NULL, origin = NULL, tz = NULL",
     .help =
         "To dates, from ISO text, text in a strptime format, date-times or days since the origin.",
     .example = "as.Date(\"31/01/2020\", \"%d/%m/%Y\")",
     .run = run_as_time,
     .variant = DY_DATE,
     .mode = DY_CALL_BY_ROW},
    {.name = "as.POSIXct",
     .parameters = "x, tz = NULL, format = NULL, origin = NULL",
     .help = "To date-times, in the same ways.",
     .example = "as.POSIXct(\"2020-01-31 09:30:00\", tz = \"UTC\")",
     .run = run_as_time,
     .variant = DY_DATETIME,
     .mode = DY_CALL_BY_ROW},
    {.name = "format",
     .aliases = "strftime",
     .parameters = "x, format = NULL",
     .help = "Dates as text in a strftime format.",
     .example = "format(wlddev$date, \"%Y-%m\")",
     .run = run_format,
     .mode = DY_CALL_BY_ROW},
    {.name = "difftime",
     .parameters =
         "time1, time2, tz = NULL, units = c(\"days\", \"secs\", \"mins\", \"hours\", \"weeks\")",
     .help = "The time from the second to the first, as a number.",
     .example = "difftime(wlddev$date, as.Date(\"1960-01-01\"), units = \"weeks\")",
     .run = run_difference,
     .mode = DY_CALL_BY_ROW},
    {.name = "weekdays",
     .parameters = "x, abbreviate = FALSE",
     .help = "The name of the day.",
     .example = "weekdays(wlddev$date)",
     .run = run_weekdays,
     .mode = DY_CALL_BY_ROW},
    {.name = "months",
     .parameters = "x, abbreviate = FALSE",
     .help = "The name of the month.",
     .example = "months(wlddev$date)",
     .run = run_months,
     .mode = DY_CALL_BY_ROW},
    PART(quarters, QUARTER_NAME, "Q1 to Q4."),
    PART(year, YEAR, "The year, as a number."),
    PART(quarter, QUARTER, "The quarter, from 1 to 4."),
    PART(month, MONTH, "The month, from 1 to 12."),
    PART(mday, MONTH_DAY, "The day of the month."),
    PART(wday, WEEK_DAY, "The day of the week, from 1 for Sunday."),
    PART(yday, YEAR_DAY, "The day of the year."),
    PART(hour, HOUR, "The hour."),
    PART(minute, MINUTE, "The minute."),
    PART(second, SECOND, "The whole second."),
    {0},
};
