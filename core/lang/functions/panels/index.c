/* Giving a table or a column a panel index, and asking about it. */
#include "core/group/locate.h"
#include "core/lang/arguments/panel.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/topics.h"
#include "core/summary/panel/participation.h"
#include "core/table/convert.h"
#include "core/table/take.h"

enum { SINGLE_AUTO, SINGLE_ID, SINGLE_TIME };

static const dy_index *index_of(const dy_value *value) {
    return value->kind == DY_VALUE_TABLE ? value->table->roles.index : value->index;
}

/* `index` may be NULL. */
static const dy_value *with_index(dy_call *call, const dy_value *x, const dy_index *index) {
    if (x->kind == DY_VALUE_COLUMN) {
        dy_value *series = dy_value_of_named(call->cx, x->column, x->names);
        if (series)
            series->index = dy_retain(index);
        return series;
    }
    dy_table *table = dy_table_copy(call->cx, x->table);
    if (table)
        dy_table_set_index(table, index);
    return dy_value_of_table(call->cx, table);
}

static dy_index *build_index(dy_call *call, const dy_table *keys) {
    int single = dy_arg_choice(call, "single");
    if (dy_failed(call->cx))
        return NULL;
    bool timed = keys->count > 1 || single == SINGLE_TIME;
    if (keys->count == 1 && single == SINGLE_AUTO) {
        size_t distinct;
        if (!dy_distinct_rows(call->cx, keys->columns, 1, &distinct))
            return NULL;
        timed = distinct == keys->rows;
    }
    dy_index *index = dy_index_new(call->cx, keys, timed);
    if (!index || !dy_refuse_repeats(call->cx, index))
        return NULL;
    return !timed || dy_warn_of_false_steps(call->cx, index->timeline, index->periods) ? index
                                                                                       : NULL;
}

static bool add_computed_key(dy_call *call, const dy_table *table, const dy_argument *argument,
                             dy_table *keys) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_evaluate_in(call, table, argument->node);
    const char *name = dy_computed_key_name(cx, table, argument);
    if (!value || !name)
        return false;
    if (value->kind != DY_VALUE_COLUMN || value->column->length != table->rows)
        return dy_fail(cx, "the index variable `%s` must be a column of %zu values", name,
                       table->rows);
    return dy_table_add(cx, keys, name, value->column);
}

static bool add_selected_keys(dy_call *call, const dy_table *table, const dy_argument *argument,
                              dy_table *keys) {
    const dy_selection *chosen = dy_select(call, table, argument, 1);
    for (size_t i = 0; chosen && i < chosen->count; i++) {
        size_t position = chosen->positions[i];
        const char *name = dy_table_name(table, position);
        if (dy_table_column(keys, name))
            return dy_fail(call->cx, "`%s` is in the index twice", name);
        if (!dy_table_add(call->cx, keys, name, table->columns[position]))
            return false;
    }
    return chosen != NULL;
}

static const dy_value *run_index_by(dy_call *call) {
    const dy_table *table = dy_arg_table(call, ".X");
    bool interact = dy_arg_flag(call, "interact.ids");
    dy_table *keys = table ? dy_table_new(call->cx, table->rows) : NULL;
    if (!keys || dy_failed(call->cx))
        return NULL;
    for (size_t i = 0; i < call->dot_count; i++) {
        const dy_argument *argument = &call->dots[i];
        bool computed = argument->node && (argument->name || !dy_is_selector(argument->node));
        bool added = computed ? add_computed_key(call, table, argument, keys)
                              : add_selected_keys(call, table, argument, keys);
        if (!added)
            return NULL;
    }
    if (keys->count == 0)
        return dy_fail_null(call->cx,
                            "findex_by() needs the unit columns and then the time column");
    dy_index *index = build_index(call, keys);
    const dy_value *plain = index ? dy_value_of_table(call->cx, table) : NULL;
    if (!plain)
        return NULL;
    index->ids_apart = !interact;
    return with_index(call, plain, index);
}

static const dy_value *arg_indexable(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    if (x && x->kind != DY_VALUE_TABLE && x->kind != DY_VALUE_COLUMN)
        return dy_arg_error(call, "x", "must be a table or a column, not %s", dy_value_describe(x));
    return x;
}

static const dy_value *run_index(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = arg_indexable(call);
    const dy_index *index = x ? index_of(x) : NULL;
    if (!index)
        return x ? dy_value_new(cx, DY_VALUE_NULL) : NULL;
    if (index->ids_apart || !index->units || index->units->keys->count == 1)
        return dy_value_of_table(cx, index->keys);
    const char *name = dy_joint_name(cx, index->units->keys);
    const dy_column *names = dy_group_names(cx, index->units);
    dy_table *keys = dy_table_new(cx, dy_index_rows(index));
    size_t time = index->keys->count - 1;
    bool made =
        name && names && keys &&
        dy_table_add(cx, keys, name, dy_column_lookup(cx, names, index->units->ids)) &&
        dy_table_add_unique(cx, keys, dy_table_name(index->keys, time), index->keys->columns[time]);
    return made ? dy_value_of_table(cx, keys) : NULL;
}

static const dy_value *run_unindex(dy_call *call) {
    const dy_value *x = arg_indexable(call);
    return x && index_of(x) ? with_index(call, x, NULL) : x;
}

static const dy_value *run_reindex(dy_call *call) {
    const dy_value *x = arg_indexable(call);
    if (!x)
        return NULL;
    if (!dy_arg_given(call, "index"))
        return index_of(x) ? x : dy_arg_error(call, "index", "is needed, as `x` has none");
    bool table = x->kind == DY_VALUE_TABLE;
    dy_keys keys;
    if (!dy_arg_times(call, "index", table ? x->table : NULL,
                      table ? x->table->rows : x->column->length, &keys))
        return NULL;
    const dy_index *index = keys.keys ? build_index(call, keys.keys) : NULL;
    return dy_failed(call->cx) ? NULL : with_index(call, x, index);
}

static dy_timeline *arg_timeline(dy_call *call, const dy_column **periods) {
    const dy_column *x = dy_arg_column(call, "x");
    dy_keys times;
    if (!x || !dy_arg_times(call, "x", NULL, x->length, &times))
        return NULL;
    return dy_timeline_new(call->cx, times.keys, DY_NUMBERS_STEP_BY_DIVISOR, periods);
}

static const dy_value *times_are_irregular(dy_call *call) {
    const dy_column *periods;
    const dy_timeline *timeline = arg_timeline(call, &periods);
    size_t distinct;
    if (!timeline || !dy_distinct_rows(call->cx, &periods, 1, &distinct))
        return NULL;
    return dy_value_of_flag(call->cx, distinct < dy_timeline_length(timeline));
}

static const dy_value *run_is_irregular(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = arg_indexable(call);
    bool any = dy_arg_flag(call, "any_id");
    if (!x || dy_failed(cx))
        return NULL;
    const dy_index *index = index_of(x);
    if (!index && x->kind == DY_VALUE_COLUMN)
        return times_are_irregular(call);
    if (!index || !index->periods)
        return dy_arg_error(call, "x", "has no index with a time; findex_by() sets one");
    const dy_participation *panel = dy_participation_new(cx, index);
    const dy_column *gaps = panel ? dy_units_with_gaps(cx, panel) : NULL;
    if (!gaps)
        return NULL;
    if (any || !index->units)
        return dy_value_of_flag(cx, memchr(gaps->data, 1, gaps->length) != NULL);
    return dy_value_of_named(cx, gaps, dy_group_names(cx, index->units));
}

/* The periods counted from `base`, in a column that the caller has made. */
static dy_column *recount(dy_column *result, const dy_column *periods, int64_t first,
                          int64_t base) {
    int64_t buffer[DY_BLOCK];
    for (size_t start = 0; result && start < periods->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, periods->length);
        const int64_t *values = dy_read_integers(periods, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            buffer[i] = values[i] - first + base;
        dy_write_integers(result, start, count, buffer);
    }
    return result;
}

static dy_column *period_factor(dy_context *cx, const dy_timeline *timeline,
                                const dy_column *periods) {
    const dy_column *times = dy_timeline_all_times(cx, timeline);
    const dy_column *levels = times ? dy_column_cast(cx, times, DY_FACTOR) : NULL;
    if (!levels)
        return NULL;
    if (levels->pool->count != times->length)
        return dy_fail_null(cx, "the periods of `%s` are too close to name", timeline->name);
    return recount(dy_column_new_coded(cx, DY_FACTOR, levels->pool, periods->length), periods,
                   timeline->first, 0);
}

/* What collapse keeps in attributes. */
static bool report_timeline(dy_context *cx, const dy_timeline *timeline) {
    if (dy_timeline_length(timeline) == 0)
        return true;
    const dy_column *ends =
        dy_timeline_times(cx, timeline, (const int64_t[]){timeline->first, timeline->last}, 2);
    const char *step = ends ? dy_timeline_step_text(cx, timeline) : NULL;
    char first[DY_NUMBER_SIZE], last[DY_NUMBER_SIZE];
    if (step)
        dy_notify(cx, DY_NOTE, "From %s to %s, in steps of %s", dy_get_text(ends, 0, first).data,
                  dy_get_text(ends, 1, last).data, step);
    return step != NULL;
}

static const dy_value *run_timeid(dy_call *call) {
    dy_context *cx = call->cx;
    bool factor = dy_arg_flag(call, "factor");
    bool ordered = dy_arg_flag(call, "ordered");
    bool reports = dy_arg_flag(call, "extra");
    const dy_column *periods;
    const dy_timeline *timeline = dy_failed(cx) ? NULL : arg_timeline(call, &periods);
    if (!timeline || (reports && !report_timeline(cx, timeline)))
        return NULL;
    dy_storage storage = dy_storage_for(1, (int64_t)dy_timeline_length(timeline));
    dy_column *ids = factor ? period_factor(cx, timeline, periods)
                            : recount(dy_column_new(cx, DY_INTEGER, storage, periods->length),
                                      periods, timeline->first, 1);
    if (ids)
        ids->ordered = factor && ordered;
    return dy_value_of_column(cx, ids);
}

#define SINGLE "single = c(\"auto\", \"id\", \"time\")"

const dy_function dy_index_functions[] = {
    {.name = "findex_by",
     .aliases = "index_by iby",
     .parameters = ".X, ..., " SINGLE ", interact.ids = TRUE",
     .help = "Marks a table as a panel: the unit columns first, the time column last.",
     .example = "wlddev |> findex_by(iso3c, year) |> fmutate(growth = G(PCGDP))",
     .run = run_index_by,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "findex",
     .aliases = "index ix",
     .parameters = "x",
     .help = "The unit and the time of every row of an indexed table or column.",
     .example = "wlddev |> findex_by(iso3c, year) |> findex()",
     .run = run_index,
     .mode = DY_CALL_ONCE},
    {.name = "unindex",
     .parameters = "x",
     .help = "The table or column without its panel index.",
     .example = "wlddev |> findex_by(iso3c, year) |> unindex()",
     .run = run_unindex,
     .mode = DY_CALL_ONCE},
    {.name = "reindex",
     .parameters = "x, index = NULL, " SINGLE,
     .help = "Gives a table or a column an index: a table or list of its units and its time.",
     .example = "reindex(wlddev$PCGDP, fselect(wlddev, iso3c, year)) |> flag()",
     .run = run_reindex,
     .mode = DY_CALL_ONCE},
    {.name = "is_irregular",
     .parameters = "x, any_id = TRUE",
     .help = "Whether a unit lacks a period between its first and its last, or times skip a step.",
     .example = "wlddev |> findex_by(iso3c, year) |> is_irregular()",
     .run = run_is_irregular},
    {.name = "timeid",
     .parameters = "x, factor = FALSE, ordered = factor, extra = FALSE",
     .help = "Numbers times from 1, in steps of their greatest common divisor or of calendar "
             "months.",
     .example = "timeid(wlddev$decade)",
     .run = run_timeid,
     .ignores_units = true},
    {0},
};
