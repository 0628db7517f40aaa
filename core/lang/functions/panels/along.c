/* Functions that follow each group, or each unit of a panel, along its time. */
#include "core/stats/along.h"

#include "core/group/tiles.h"
#include "core/lang/arguments/panel.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/table/convert.h"
#include "core/table/period.h"

#include <math.h>

typedef struct {
    const dy_column *column;
    const dy_index *index;  /* or NULL */
    const dy_groups *units; /* or NULL */
    dy_paths paths;
} series;

static bool is_number(dy_type type) {
    return dy_type_is_numeric(type) || type == DY_LOGICAL;
}

/* `times` may be NULL for those of the panel, if there is one. */
static bool read_series(dy_call *call, const char *parameter, bool numbers, const dy_column *times,
                        series *s) {
    dy_cumulation course;
    *s = (series){.column = dy_arg_column(call, parameter)};
    if (!s->column || !dy_arg_course(call, parameter, s->column->length, &course))
        return false;
    if (numbers && !is_number(s->column->type))
        return dy_arg_error(call, parameter, "must be numbers, not %s",
                            dy_type_name(s->column->type)) != NULL;
    const dy_index *index = dy_arg_index(call, parameter);
    s->index = index && dy_index_rows(index) == s->column->length ? index : NULL;
    s->units = course.groups;
    return dy_find_paths(call->cx, s->column->length, s->units,
                         times || !s->index ? times : s->index->periods, &s->paths);
}

static const dy_value *run_roll(dy_call *call) {
    enum { RIGHT, LEFT, CENTRE };
    double others = (double)dy_arg_integer(call, "n", 1, INT32_MAX) - 1;
    const double after[] = {[RIGHT] = 0, [LEFT] = others, [CENTRE] = ceil(others / 2)};
    const dy_column *fill = dy_arg_fill(call);
    if (fill && !is_number(fill->type))
        return dy_arg_error(call, "fill", "must be a number");
    dy_window window = {(dy_rolling)call->function->variant,
                        .after = after[dy_arg_choice(call, "align")],
                        .remove_missing = dy_arg_flag(call, "na.rm"),
                        .fill = fill ? dy_get_double(fill, 0) : (double)NAN};
    window.before = others - window.after;
    series s;
    if (dy_failed(call->cx) || !read_series(call, "x", true, NULL, &s))
        return NULL;
    return dy_result_like(call, "x", dy_roll(call->cx, s.column, &s.paths, window));
}

static const dy_value *without_missing(dy_call *call, const series *s, const dy_value *value) {
    int32_t *rows = value ? dy_alloc(call->cx, s->column->length, sizeof *rows) : NULL;
    size_t count = 0;
    for (size_t row = 0; rows && row < s->column->length; row++)
        if (!dy_is_missing(value->column, row))
            rows[count++] = (int32_t)row;
    if (!rows || count == s->column->length)
        return rows ? value : NULL;
    if (s->units)
        return dy_fail_null(
            call->cx,
            "na.approx() would leave out the rows that it cannot fill; give na.rm = FALSE");
    return dy_value_rows(call->cx, value, rows, count);
}

static const dy_value *run_approx(dy_call *call) {
    const dy_column *object = dy_arg_column(call, "object");
    const dy_column *times = object ? dy_arg_variable(call, "x", NULL, object->length, NULL) : NULL;
    double longest = dy_arg_number(call, "maxgap");
    bool extends = dy_arg_integer(call, "rule", 1, 2) == 2, shortens = dy_arg_flag(call, "na.rm");
    if (times && times->type == DY_TEXT)
        return dy_arg_error(call, "x", "must be numbers, dates or periods, not text");
    series s;
    if (dy_failed(call->cx) || !read_series(call, "object", true, times, &s))
        return NULL;
    dy_column *filled = dy_interpolate(call->cx, s.column, &s.paths, longest, extends);
    if (filled)
        dy_column_inherit_label(filled, s.column);
    const dy_value *value = dy_result_like(call, "object", filled);
    return shortens ? without_missing(call, &s, value) : value;
}

static bool is_condition(dy_call *call, const char *parameter, const dy_column *column) {
    return column && (column->type == DY_LOGICAL ||
                      dy_arg_error(call, parameter, "must be a condition, such as year == 2000"));
}

static const dy_value *run_time_from(dy_call *call) {
    series s;
    if (!read_series(call, "event", false, NULL, &s) || !is_condition(call, "event", s.column))
        return NULL;
    const dy_column *times =
        dy_time_from_event(call->cx, s.column, &s.paths, call->function->variant);
    return times ? dy_result_like(call, "event", dy_column_cast(call->cx, times, DY_INTEGER))
                 : NULL;
}

static void warn_of_units(dy_call *call, const series *s, const int32_t *rows, size_t count) {
    enum { MOST_NAMED = 8 };
    const dy_groups *named = s->index && s->index->units ? s->index->units : s->units;
    dy_buffer *names = dy_buffer_new(call->cx);
    for (size_t i = 0; names && named && i < dy_min_size(count, MOST_NAMED); i++)
        if (dy_buffer_printf(call->cx, names, "%s", i ? ", " : ": "))
            dy_append_row_name(call->cx, names, named->keys,
                               (size_t)dy_get_integer(named->ids, (size_t)rows[i]), " ");
    if (!dy_failed(call->cx))
        dy_warn(call->cx, "%zu of %zu units have no base value, and so no index%s%s", count,
                s->paths.units, dy_buffer_text(names), count > MOST_NAMED ? ", ..." : "");
}

static const dy_value *run_index_to(dy_call *call) {
    series s;
    const dy_column *base = read_series(call, "x", true, NULL, &s)
                                ? dy_arg_variable(call, "base", NULL, s.column->length, NULL)
                                : NULL;
    int32_t *lacking = is_condition(call, "base", base)
                           ? dy_alloc(call->cx, s.paths.units, sizeof *lacking)
                           : NULL;
    size_t count = 0;
    const dy_column *index =
        lacking ? dy_index_to_base(call->cx, s.column, base, &s.paths, lacking, &count) : NULL;
    if (index && count > 0)
        warn_of_units(call, &s, lacking, count);
    return dy_result_like(call, "x", index);
}

static const dy_value *run_spells(dy_call *call) {
    series s;
    return read_series(call, "x", false, NULL, &s)
               ? dy_result_like(call, "x",
                                dy_spells(call->cx, s.column, &s.paths, call->function->variant))
               : NULL;
}

static const dy_value *run_ntile(dy_call *call) {
    const dy_column *x = dy_arg_column(call, "x");
    size_t tiles = (size_t)dy_arg_integer(call, "n", 1, INT32_MAX);
    return dy_failed(call->cx) ? NULL : dy_result_like(call, "x", dy_tiles(call->cx, x, tiles));
}

static const dy_value *run_as_period(dy_call *call) {
    const dy_column *x = dy_arg_column(call, "x");
    const int a_year[] = {0, DY_MONTHS, DY_QUARTERS};
    int by = dy_arg_choice(call, "by");
    return dy_failed(call->cx)
               ? NULL
               : dy_result_like(
                     call, "x",
                     dy_period_factor(call->cx, dy_count_periods(call->cx, x, a_year[by])));
}

#define ROLL(function, statistic, what)                                                            \
    {                                                                                              \
        .name = (function),                                                                        \
        .parameters =                                                                              \
            "x, n, fill = NULL, align = c(\"right\", \"left\", \"center\"), na.rm = FALSE",        \
        .help = "The " what " over a window of n rows, or in a panel of n periods.",               \
        .example = "findex_by(wlddev, iso3c, year) |> fmutate(smooth = " function "(LIFEEX, 3))",  \
        .run = run_roll, .variant = (statistic), .mode = DY_CALL_WITH_GROUPS                       \
    }

const dy_function dy_along_functions[] = {
    ROLL("frollmean", DY_ROLL_MEAN, "mean"),
    ROLL("frollsum", DY_ROLL_SUM, "sum"),
    ROLL("frollmin", DY_ROLL_MIN, "least value"),
    ROLL("frollmax", DY_ROLL_MAX, "greatest value"),
    {.name = "na.approx",
     .parameters = "object, x = NULL, na.rm = TRUE, maxgap = Inf, rule = 1",
     .help = "Fills missing values along straight lines in x, or in a panel's time; na.rm = FALSE "
             "keeps the rows that stay missing.",
     .example = "findex_by(wlddev, iso3c, year) |> fmutate(GINI = na.approx(GINI, na.rm = FALSE))",
     .run = run_approx,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "index_to",
     .parameters = "x, base",
     .help = "Each unit's values in percent of the one at which `base` holds, and names the units "
             "that lack it.",
     .example = "findex_by(wlddev, iso3c, year) |> fmutate(index = index_to(POP, year == 2000))",
     .run = run_index_to,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "time_since",
     .parameters = "event",
     .help = "The periods since the condition last held in the unit: 0 where it holds, and missing "
             "before it ever does.",
     .example = "findex_by(wlddev, iso3c, year) |> fmutate(since = time_since(!is.na(GINI)))",
     .run = run_time_from,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "time_until",
     .parameters = "event",
     .help = "The periods until the condition next holds in the unit.",
     .example = "findex_by(wlddev, iso3c, year) |> fmutate(until = time_until(LIFEEX > 70))",
     .run = run_time_from,
     .variant = true,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "spell_number",
     .parameters = "x",
     .help = "Numbers each unit's spells: runs of one value, which a gap or a missing value ends.",
     .example = "findex_by(wlddev, iso3c, year) |> fmutate(spell = spell_number(LIFEEX > 70))",
     .run = run_spells,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "spell_length",
     .parameters = "x",
     .help = "The length of the spell that each row belongs to.",
     .example = "findex_by(wlddev, iso3c, year) |> fmutate(years = spell_length(LIFEEX > 70))",
     .run = run_spells,
     .variant = true,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "ntile",
     .parameters = "x, n",
     .help = "Divides the rows by rank into n groups whose sizes differ by at most one.",
     .example = "ntile(wlddev$PCGDP, 4)",
     .run = run_ntile,
     .ignores_units = true},
    {.name = "as_period",
     .parameters = "x, by = c(\"auto\", \"month\", \"quarter\")",
     .help = "Months or quarters from text such as 2018Q1 or 2018-01, from dates, or from Stata's "
             "counts; as.Date() gives their first days.",
     .example = "as_period(wlddev$date, \"quarter\")",
     .run = run_as_period,
     .mode = DY_CALL_BY_ROW},
    {0},
};
