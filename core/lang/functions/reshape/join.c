/* join, and the functions that show what a join would do or why it fails. */
#include "core/lang/arguments/call.h"
#include "core/lang/functions/reshape/join_keys.h"
#include "core/lang/functions/reshape/join_repair.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/join/keys.h"
#include "core/reshape/join/pairs.h"
#include "core/reshape/join/preview.h"

static const char *const side_parameters[] = {"x", "y"};

static bool read_shared_names(dy_call *call, dy_join *join) {
    size_t count = 0;
    const char *const *suffixes = dy_arg_strings(call, "suffix", &count);
    if (dy_failed(call->cx))
        return false;
    if (suffixes && count != 1 && count != 2)
        return dy_arg_error(call, "suffix", "needs one string or two, not %zu", count) != NULL;
    join->sides[DY_LEFT].suffix = suffixes && count == 2 ? suffixes[0] : NULL;
    join->sides[DY_RIGHT].suffix =
        suffixes ? suffixes[count - 1] : dy_format(call->cx, "_%s", join->sides[DY_RIGHT].name);
    const char *from = dy_arg_word(call, "drop.dup.cols");
    if (!from && dy_arg_flag(call, "drop.dup.cols"))
        from = "y";
    if (from && strcmp(from, "x") != 0 && strcmp(from, "y") != 0)
        dy_arg_error(call, "drop.dup.cols", "needs TRUE, FALSE, \"x\" or \"y\"");
    else if (from) {
        join->sides[*from == 'y'].drop_shared = true;
        join->sides[DY_LEFT].suffix = join->sides[DY_RIGHT].suffix = NULL;
    }
    return !dy_failed(call->cx);
}

/* NULL unless the value is `count` strings. */
static const char *string_at(const dy_value *value, size_t count, size_t position) {
    const dy_column *column = value->column;
    return column && dy_type_is_coded(column->type) && column->length == count
               ? dy_get_text(column, position, NULL).data
               : NULL;
}

static bool read_origin(dy_call *call, dy_join *join) {
    const dy_value *value = dy_arg(call, "column");
    if (!value || value->kind == DY_VALUE_NULL)
        return value != NULL;
    const char *defaults[] = {join->sides[DY_LEFT].name, join->sides[DY_RIGHT].name, "matched"};
    bool listed = value->kind == DY_VALUE_LIST && value->count == 2, valid = true;
    for (size_t i = 0; i < DY_COUNT(defaults); i++) {
        join->origin_levels[i] = listed ? string_at(value->items[1], 3, i) : defaults[i];
        valid = valid && join->origin_levels[i];
    }
    const dy_value *name = listed ? value->items[0] : value;
    if (name->column && name->column->type == DY_LOGICAL && name->column->length == 1) {
        join->origin = dy_get_integer(name->column, 0) == 1 ? ".join" : NULL;
    } else {
        join->origin = string_at(name, 1, 0);
        valid = valid && join->origin;
    }
    return valid ||
           dy_arg_error(call, "column", "needs TRUE, a name, or a list of a name and three levels");
}

static bool read_join(dy_call *call, dy_join *join) {
    if (!dy_read_join_tables(call, join) || !dy_read_join_keys(call, "on", join) ||
        !read_shared_names(call, join) || !read_origin(call, join))
        return false;
    join->kind = (dy_join_kind)dy_arg_choice(call, "how");
    join->multiple = dy_arg_flag(call, "multiple");
    join->sort = dy_arg_flag(call, "sort");
    join->keys_first = !dy_arg_flag(call, "keep.col.order");
    return !dy_failed(call->cx);
}

/* As in collapse, the seeker may repeat a key that matches nothing, since that joins no row twice.
 */
static bool validate(dy_call *call, dy_join *join, const dy_join_match *match) {
    static const char *const relations[] = {"m:m", "1:1", "1:m", "m:1"};
    const char *relation = relations[dy_arg_choice(call, "validate")], *faults[] = {"", ""};
    for (dy_side side = DY_LEFT; side <= DY_RIGHT && !dy_failed(call->cx); side++) {
        bool unique = match->counts.matched[side] == match->counts.keys;
        join->unique[side] = relation[2 * side] == '1';
        if (side != dy_join_seeker(join) &&
            !dy_join_keys_unique(call->cx, join, match, side, &unique))
            return false;
        if (join->unique[side] && !unique)
            faults[side] = dy_format(call->cx, "%s (%s) is not unique on the join columns",
                                     join->sides[side].name, side_parameters[side]);
    }
    if (dy_failed(call->cx))
        return false;
    return (!*faults[DY_LEFT] && !*faults[DY_RIGHT]) ||
           dy_fail(call->cx, "Join is not %s: %s%s%s", relation, faults[DY_LEFT],
                   *faults[DY_LEFT] && *faults[DY_RIGHT] ? "; " : "", faults[DY_RIGHT]);
}

/* False unless it is one share of a side, or what to do when a share is not met. */
static bool read_requirement(const dy_argument *item, double shares[2], const char **action) {
    const char *name = item->name ? item->name : "";
    if (strcmp(name, "x") == 0 || strcmp(name, "y") == 0) {
        const dy_column *column = item->value->column;
        if (!column || column->length != 1 || !dy_type_is_numeric(column->type))
            return false;
        shares[*name == 'x' ? DY_LEFT : DY_RIGHT] = dy_get_double(column, 0);
        return !dy_is_missing(column, 0);
    }
    *action = string_at(item->value, 1, 0);
    if (!*action || (strcmp(name, "fail") != 0 && strcmp(name, "fail.with") != 0))
        return false;
    return strcmp(*action, "error") == 0 || strcmp(*action, "warning") == 0 ||
           strcmp(*action, "message") == 0;
}

static bool read_requirements(dy_call *call, double shares[2], const char **action) {
    size_t count = 0;
    const dy_argument *items = dy_arg_list(call, "require", &count);
    for (size_t i = 0; i < count && !dy_failed(call->cx); i++)
        if (!read_requirement(&items[i], shares, action))
            dy_arg_error(call, "require",
                         "takes shares named x and y, and fail = \"error\", \"warning\" or "
                         "\"message\"");
    return !dy_failed(call->cx);
}

static bool require_shares(dy_call *call, const dy_join *join, const dy_join_counts *counts) {
    double shares[] = {0, 0};
    const char *action = "error";
    if (!read_requirements(call, shares, &action))
        return false;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        double share = (double)counts->used[side] / (double)join->sides[side].table->rows;
        if (!(share < shares[side]))
            continue;
        const char *text = dy_format(
            call->cx, "Matched %.1f%% of records in table %s (%s), but %.1f%% is required",
            100 * share, join->sides[side].name, side_parameters[side], 100 * shares[side]);
        if (!text || strcmp(action, "error") == 0)
            return text && dy_fail(call->cx, "%s", text);
        dy_notify(call->cx, strcmp(action, "warning") == 0 ? DY_WARNING : DY_NOTE, "%s", text);
    }
    return true;
}

/* As in collapse, the first two keys always count. With overid = 0 the needless ones do not. */
static bool match_needed_keys(dy_call *call, const dy_join *join, dy_join_match *match) {
    enum { IGNORE, WARN, SILENT };
    int64_t policy = dy_arg_integer(call, "overid", IGNORE, SILENT);
    dy_join shorter = *join;
    if (dy_failed(call->cx) || !dy_match_join(call->cx, join, match))
        return false;
    if (policy == SILENT || join->sort)
        return true;
    if (!dy_join_keys_needed(call->cx, join, &match->counts, 2, &shorter.key_count))
        return false;
    if (shorter.key_count == join->key_count)
        return true;
    if (policy == WARN) {
        dy_warn(call->cx,
                "Overidentified match/join: the first %zu of %zu columns uniquely match the "
                "records, so the other keys can only lose matches; overid = 0 ignores them, and "
                "overid = 2 says nothing",
                shorter.key_count, join->key_count);
        return true;
    }
    const dy_table *left = match->keys[DY_LEFT], *right = match->keys[DY_RIGHT];
    bool matched = dy_match_join(call->cx, &shorter, match);
    match->keys[DY_LEFT] = left;
    match->keys[DY_RIGHT] = right;
    return matched;
}

static bool report(dy_call *call, const dy_join *join, const dy_join_counts *counts,
                   const dy_join_layout *layout) {
    dy_context *cx = call->cx;
    int64_t verbose = dy_arg_integer(call, "verbose", 0, 2);
    /* What collapse keeps as an attribute, under a name or TRUE, is printed. */
    const dy_column *attr = dy_arg_column(call, "attr");
    bool kept = attr && (attr->type == DY_TEXT || dy_arg_flag(call, "attr"));
    if (verbose == 0 && !kept)
        return !dy_failed(cx);
    const char *line = dy_join_report(cx, join, counts, verbose == 2);
    const char *fate = line ? dy_shared_names_fate(cx, join) : NULL;
    if (!fate)
        return false;
    dy_notify(cx, DY_NOTE, "%s", line);
    if (layout->shared)
        dy_notify(cx, DY_NOTE, "duplicate columns: %s => %s", layout->shared, fate);
    return true;
}

static const dy_value *run_join(dy_call *call) {
    if (dy_arg_is_join_by(call, "on"))
        return dy_arg_error(call, "on", "takes names; left_join() and its kin take join_by()");
    dy_join join;
    dy_join_match match;
    dy_join_layout layout;
    if (!read_join(call, &join) || !match_needed_keys(call, &join, &match) ||
        !validate(call, &join, &match) || !require_shares(call, &join, &match.counts) ||
        !dy_lay_out_join(call->cx, &join, &layout) || !report(call, &join, &match.counts, &layout))
        return NULL;
    return dy_value_of_table(call->cx, dy_make_join(call->cx, &join, &match, &layout));
}

static bool add_pair(dy_context *cx, dy_table *table, const char *name, dy_type type, size_t left,
                     size_t right) {
    const int64_t values[] = {(int64_t)left, (int64_t)right};
    return dy_table_add(cx, table, name, dy_column_of_integers(cx, type, values, table->rows));
}

static const char *first_unmatched(dy_context *cx, const dy_table *keys) {
    const char *text = NULL;
    for (size_t k = 0; keys->rows > 0 && k < keys->count; k++) {
        char buffer[DY_NUMBER_SIZE];
        const char *value = dy_get_text(keys->columns[k], 0, buffer).data;
        text = dy_format(cx, "%s%s%s = %s", text ? text : "", k ? ", " : "", dy_table_name(keys, k),
                         value ? value : "NA");
    }
    return text;
}

/* With join_by(), the preview is of left_join() or its kin, which lack some options of join(). */
static bool read_previewed_join(dy_call *call, dy_join *join) {
    static const char *const lacking[] = {"sort", "keep.col.order", "drop.dup.cols", "column"};
    if (!read_join(call, join))
        return false;
    join->as_dplyr = dy_arg_is_join_by(call, "on");
    for (size_t i = 0; join->as_dplyr && i < DY_COUNT(lacking); i++)
        if (dy_arg_given(call, lacking[i]))
            return dy_arg_error(call, lacking[i], "does not go with join_by()") != NULL;
    if (join->as_dplyr && !dy_arg_given(call, "suffix")) {
        join->sides[DY_LEFT].suffix = ".x";
        join->sides[DY_RIGHT].suffix = ".y";
    }
    if (join->as_dplyr && (join->kind == DY_JOIN_SEMI || join->kind == DY_JOIN_ANTI))
        join->multiple = false;
    return !dy_failed(call->cx);
}

static void add_distance(dy_context *cx, dy_table *form, const char *name, double distance) {
    dy_table_add(cx, form, name, dy_column_of_doubles(cx, (const double[]){distance, distance}, 2));
}

static const dy_value *run_preview(dy_call *call) {
    dy_context *cx = call->cx;
    dy_join join;
    bool details = dy_arg_flag(call, "details");
    const dy_join_preview *preview =
        read_previewed_join(call, &join) ? dy_preview_join(cx, &join, details) : NULL;
    dy_table *form = preview ? dy_table_new(cx, 2) : NULL;
    if (!form)
        return NULL;
    const dy_side_preview *x = &preview->sides[DY_LEFT], *y = &preview->sides[DY_RIGHT];
    const size_t *matched = preview->counts.matched, *used = preview->counts.used;
    const char *names[] = {join.sides[DY_LEFT].name, join.sides[DY_RIGHT].name};
    dy_table_add(cx, form, "table", dy_column_of_strings(cx, names, 2));
    add_pair(cx, form, "rows", DY_INTEGER, x->rows, y->rows);
    add_pair(cx, form, "matched", DY_INTEGER, used[DY_LEFT], used[DY_RIGHT]);
    add_pair(cx, form, "left_out", DY_INTEGER, matched[DY_LEFT] - used[DY_LEFT],
             matched[DY_RIGHT] - used[DY_RIGHT]);
    add_pair(cx, form, "unmatched", DY_INTEGER, x->rows - matched[DY_LEFT],
             y->rows - matched[DY_RIGHT]);
    add_pair(cx, form, "on_missing", DY_INTEGER, x->missing_matches, y->missing_matches);
    add_pair(cx, form, "unique", DY_LOGICAL, x->unique, y->unique);
    add_pair(cx, form, "result_rows", DY_INTEGER, preview->counts.rows, preview->counts.rows);
    add_pair(cx, form, "result_columns", DY_INTEGER, preview->columns, preview->columns);
    if (details) {
        const char *keys[] = {first_unmatched(cx, x->unmatched), first_unmatched(cx, y->unmatched)};
        dy_table_add(cx, form, "commonest_unmatched", dy_column_of_strings(cx, keys, 2));
    }
    if (preview->distances.count > 0) {
        add_distance(cx, form, "median_distance", preview->distances.median);
        add_distance(cx, form, "largest_distance", preview->distances.largest);
    }
    return dy_failed(cx) ? NULL : dy_value_of_result(cx, form, &dy_join_preview_result, preview);
}

static const dy_value *run_keys(dy_call *call) {
    dy_context *cx = call->cx;
    dy_join join;
    if (!dy_read_join_tables(call, &join))
        return NULL;
    const dy_key_proposal *proposal =
        dy_propose_keys(cx, join.sides[DY_LEFT].table, join.sides[DY_RIGHT].table);
    dy_table *form = proposal ? dy_table_new(cx, proposal->count) : NULL;
    for (dy_side side = DY_LEFT; form && side <= DY_RIGHT; side++) {
        const char *names[DY_MOST_PROPOSED_KEYS];
        for (size_t k = 0; k < form->rows; k++)
            names[k] = dy_table_name(join.sides[side].table, proposal->keys[side][k]);
        if (!dy_table_add(cx, form, side_parameters[side],
                          dy_column_of_strings(cx, names, form->rows)))
            return NULL;
    }
    return dy_value_of_table(cx, form);
}

static const dy_value *run_diagnose(dy_call *call) {
    dy_context *cx = call->cx;
    dy_join join;
    dy_join_repair repair;
    if (dy_arg_is_join_by(call, "on"))
        return dy_arg_error(call, "on", "takes the names of the keys that are to be equal");
    if (!dy_read_join_tables(call, &join) || !dy_read_join_keys(call, "on", &join) ||
        !dy_repair_join(cx, call->frame->workspace, &join, &repair))
        return NULL;
    dy_table *form = dy_table_new(cx, repair.problem != NULL);
    bool ok =
        form &&
        dy_table_add(cx, form, "problem", dy_column_of_strings(cx, &repair.problem, form->rows)) &&
        dy_table_add(cx, form, "fix", dy_column_of_strings(cx, &repair.line, form->rows)) &&
        add_pair(cx, form, "x_matched", DY_INTEGER, repair.matched[DY_LEFT], 0) &&
        add_pair(cx, form, "y_matched", DY_INTEGER, repair.matched[DY_RIGHT], 0);
    return ok ? dy_value_of_table(cx, form) : NULL;
}

static const dy_value *run_pairs(dy_call *call) {
    dy_join join;
    if (!dy_read_join_tables(call, &join) || !dy_read_join_keys(call, "on", &join))
        return NULL;
    return dy_value_of_table(call->cx, dy_propose_pairs(call->cx, &join));
}

static const dy_value *run_respell(dy_call *call) {
    const dy_column *x = dy_arg_column(call, "x");
    const dy_table *pairs = dy_arg_table(call, "pairs");
    if (!x || !pairs)
        return NULL;
    const dy_column *from = dy_table_column(pairs, "from"), *to = dy_table_column(pairs, "to");
    if (!dy_type_is_coded(x->type))
        return dy_arg_error(call, "x", "needs text or a factor, not %s", dy_type_name(x->type));
    if (!from || !to)
        return dy_arg_error(call, "pairs", "needs the columns `from` and `to`");
    return dy_result_like(call, "x", dy_respell(call->cx, x, from, to));
}

#define HOW "how = c(\"left\", \"right\", \"inner\", \"full\", \"semi\", \"anti\")"

const dy_function dy_join_functions[] = {
    {.name = "join",
     .parameters =
         "x, y, on = NULL, " HOW ", suffix = NULL, "
         "validate = c(\"m:m\", \"1:1\", \"1:m\", \"m:1\"), multiple = FALSE, sort = FALSE, "
         "keep.col.order = TRUE, drop.dup.cols = FALSE, verbose = option, require = NULL, "
         "column = NULL, attr = NULL, overid = 1",
     .help = "Joins two tables on key columns, and reports how many rows of each matched.",
     .example = "join(wlddev, GGDC10S, on = c(iso3c = \"Country\", year = \"Year\"))",
     .run = run_join,
     .mode = DY_CALL_ONCE,
     .verb = true,
     .two_tables = true},
    {.name = "join_preview",
     .parameters = "x, y, on = NULL, " HOW ", suffix = NULL, multiple = FALSE, sort = FALSE, "
                   "keep.col.order = TRUE, drop.dup.cols = FALSE, column = NULL, details = FALSE",
     .inert = "suffix sort keep.col.order",
     .help = "Counts what a join would match, leave out and make, without making it.",
     .example = "join_preview(wlddev, GGDC10S, on = c(iso3c = \"Country\", year = \"Year\"))",
     .run = run_preview,
     .mode = DY_CALL_ONCE,
     .verb = true,
     .two_tables = true},
    {.name = "join_keys",
     .parameters = "x, y",
     .help = "Proposes the keys of a join from the columns' names and the values that they share.",
     .example = "join_keys(wlddev, GGDC10S)",
     .run = run_keys,
     .mode = DY_CALL_ONCE,
     .verb = true,
     .two_tables = true},
    {.name = "join_diagnose",
     .parameters = "x, y, on = NULL",
     .help = "Finds keys that fail only through case, spaces, leading zeros or type, and gives the "
             "line that mends them.",
     .example = "join_diagnose(wlddev, fmutate(GGDC10S, iso3c = tolower(Country)), on = \"iso3c\")",
     .run = run_diagnose,
     .mode = DY_CALL_ONCE,
     .verb = true,
     .two_tables = true},
    {.name = "join_pairs",
     .parameters = "x, y, on = NULL",
     .help = "Proposes which unmatched keys are other spellings of each other, best first.",
     .example = "join_pairs(wlddev, data.frame(country = c(\"Viet Nam\", \"Egypt\")))",
     .run = run_pairs,
     .mode = DY_CALL_ONCE,
     .verb = true,
     .two_tables = true},
    {.name = "respell",
     .parameters = "x, pairs",
     .searched = "pairs",
     .help = "Replaces the strings that are in the column `from` of a table by those in `to`.",
     .example = "respell(wlddev$country, data.frame(from = \"Vietnam\", to = \"Viet Nam\"))",
     .run = run_respell,
     .mode = DY_CALL_BY_ROW},
    {0},
};
