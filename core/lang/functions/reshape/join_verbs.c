/* dplyr's joins. They differ from join() in their defaults, in the order of a right join's rows,
 * and in that keys need not be equal. */
#include "core/lang/compose.h"
#include "core/lang/functions/reshape/join_keys.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/join/join.h"

static bool read_suffixes(dy_call *call, dy_join *join) {
    size_t count = 0;
    const char *const *suffixes = dy_arg_strings(call, "suffix", &count);
    if (dy_failed(call->cx))
        return false;
    if (count != 2)
        return dy_arg_error(call, "suffix", "needs two strings, not %zu", count) != NULL;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
        join->sides[side].suffix = suffixes[side];
    return true;
}

static bool read_keys(dy_call *call, dy_join *join) {
    dy_context *cx = call->cx;
    if (!dy_read_join_keys(call, "by", join))
        return false;
    join->missing_differs = dy_arg_choice(call, "na_matches") == 1;
    if (dy_arg_given(call, "by"))
        return !dy_failed(cx);
    const dy_join_input *x = &join->sides[DY_LEFT];
    const char **names = dy_alloc(cx, join->key_count, sizeof *names);
    for (size_t k = 0; names && k < join->key_count; k++)
        names[k] = dy_table_name(x->table, x->keys[k]);
    const char *list = names ? dy_join_names(cx, names, join->key_count, ", ") : NULL;
    if (list)
        dy_notify(cx, DY_NOTE, "Joining with `by = join_by(%s)`", list);
    return !dy_failed(cx);
}

static bool read_options(dy_call *call, dy_join *join) {
    enum { ALL, ANY, FIRST, LAST };
    int multiple = dy_arg_choice(call, "multiple");
    join->multiple = multiple == ALL;
    join->last = multiple == LAST;
    if (!dy_arg_given(call, "keep"))
        return !dy_failed(call->cx);
    join->keep_keys = dy_arg_flag(call, "keep");
    if (!join->keep_keys && join->relations)
        dy_arg_error(call, "keep", "cannot be FALSE with an inequality, whose two keys differ");
    return !dy_failed(call->cx);
}

static bool check_relationship(dy_call *call, const dy_join *join, const dy_join_counts *counts) {
    static const char *const choices[] = {"many-to-many", "many-to-one", "one-to-many",
                                          "one-to-one"};
    const char *given = dy_arg_string(call, "relationship");
    const char *x = join->sides[DY_LEFT].name, *y = join->sides[DY_RIGHT].name;
    if (!given) {
        if (!join->relations && dy_join_repeats(counts, DY_LEFT) &&
            dy_join_repeats(counts, DY_RIGHT))
            dy_warn(call->cx,
                    "rows of %s match several of %s, and rows of %s several of %s; if that is "
                    "meant, give relationship = \"many-to-many\"",
                    x, y, y, x);
        return !dy_failed(call->cx);
    }
    /* A choice's position has a bit for each side whose rows may match only once. */
    size_t once = 0;
    while (once < DY_COUNT(choices) && strcmp(choices[once], given) != 0)
        once++;
    if (once == DY_COUNT(choices))
        return dy_arg_error(call, "relationship", "must be \"%s\", \"%s\", \"%s\" or \"%s\"",
                            choices[3], choices[2], choices[1], choices[0]) != NULL;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
        if ((once >> side & 1) && dy_join_repeats(counts, side))
            return dy_fail(call->cx, "the join is not %s: a row of %s matches several rows of %s",
                           given, join->sides[side].name, join->sides[!side].name);
    return true;
}

static bool is_joined(const dy_join *join, const dy_join_match *match, dy_side side, size_t row) {
    return side == DY_LEFT ? match->matches[row] >= 0 : dy_join_uses(join, match, row);
}

/* Only a side whose unmatched rows would be dropped is checked. */
static bool check_unmatched(dy_call *call, const dy_join *join, const dy_join_match *match) {
    size_t count = 0;
    const char *const *fates = dy_arg_strings(call, "unmatched", &count);
    if (dy_failed(call->cx))
        return false;
    if (count != 1 && (count != 2 || join->kind != DY_JOIN_INNER))
        return dy_arg_error(call, "unmatched", "needs one string, or two in an inner join") != NULL;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        const char *fate = fates[count == 2 ? side : 0];
        if (strcmp(fate, "drop") != 0 && strcmp(fate, "error") != 0)
            return dy_arg_error(call, "unmatched", "must be \"drop\" or \"error\"") != NULL;
        size_t lost = join->sides[side].table->rows - match->counts.used[side], row = 0;
        if (*fate == 'd' || lost == 0 || dy_join_keeps_unmatched(join, side))
            continue;
        while (is_joined(join, match, side, row))
            row++;
        return dy_fail(call->cx, "row %zu of %s has no match in %s (%zu in all)", row + 1,
                       join->sides[side].name, join->sides[!side].name, lost);
    }
    return true;
}

static const dy_value *make(dy_context *cx, const dy_join *join, const dy_join_match *match) {
    dy_join_layout layout;
    return dy_lay_out_join(cx, join, &layout)
               ? dy_value_of_table(cx, dy_make_join(cx, join, match, &layout))
               : NULL;
}

static bool start(dy_call *call, dy_join *join) {
    if (!dy_read_join_tables(call, join))
        return false;
    join->kind = (dy_join_kind)call->function->variant;
    join->as_dplyr = true;
    return true;
}

static const dy_value *run_mutating(dy_call *call) {
    dy_join join;
    dy_join_match match;
    if (!start(call, &join) || !read_keys(call, &join) || !read_suffixes(call, &join) ||
        !read_options(call, &join) || !dy_match_join(call->cx, &join, &match) ||
        !check_relationship(call, &join, &match.counts) ||
        (join.kind != DY_JOIN_FULL && !check_unmatched(call, &join, &match)))
        return NULL;
    return make(call->cx, &join, &match);
}

static const dy_value *run_filtering(dy_call *call) {
    dy_join join;
    dy_join_match match;
    if (!start(call, &join) || !read_keys(call, &join) || !dy_match_join(call->cx, &join, &match))
        return NULL;
    join.keep_keys = true; /* so that they keep their types */
    return make(call->cx, &join, &match);
}

static const dy_value *run_cross(dy_call *call) {
    dy_join join;
    dy_join_match match;
    if (!start(call, &join) || !read_suffixes(call, &join))
        return NULL;
    join.multiple = true;
    return dy_match_join(call->cx, &join, &match) ? make(call->cx, &join, &match) : NULL;
}

#define SUFFIX "suffix = c(\".x\", \".y\")"
#define NA_MATCHES "na_matches = c(\"na\", \"never\")"
#define MUTATING(unmatched)                                                                        \
    "x, y, by = NULL, copy = FALSE, " SUFFIX ", keep = NULL, " NA_MATCHES                          \
    ", multiple = c(\"all\", \"any\", \"first\", \"last\"), " unmatched "relationship = NULL"
#define DROPPING MUTATING("unmatched = \"drop\", ")
#define FILTERING "x, y, by = NULL, copy = FALSE, " NA_MATCHES
#define JOIN(kind)                                                                                 \
    .variant = (kind), .inert = "copy", .mode = DY_CALL_ONCE, .verb = true, .two_tables = true
#define BY "join_by(iso3c == Country, year == Year)"

const dy_function dy_join_verb_functions[] = {
    {.name = "left_join",
     .parameters = DROPPING,
     .help = "Every row of `x`, once for each row of `y` that it matches.",
     .example = "left_join(wlddev, GGDC10S, " BY ")",
     .run = run_mutating,
     JOIN(DY_JOIN_LEFT)},
    {.name = "inner_join",
     .parameters = DROPPING,
     .help = "The pairs of rows that match.",
     .example = "inner_join(wlddev, GGDC10S, join_by(iso3c == Country, closest(year > Year)))",
     .run = run_mutating,
     JOIN(DY_JOIN_INNER)},
    {.name = "right_join",
     .parameters = DROPPING,
     .help = "The pairs of rows that match, and then the other rows of `y`.",
     .example = "right_join(wlddev, GGDC10S, " BY ")",
     .run = run_mutating,
     JOIN(DY_JOIN_RIGHT)},
    {.name = "full_join",
     .parameters = MUTATING(""),
     .help = "A left join, and then the rows of `y` that it has not used.",
     .example = "full_join(wlddev, GGDC10S, " BY ")",
     .run = run_mutating,
     JOIN(DY_JOIN_FULL)},
    {.name = "semi_join",
     .parameters = FILTERING,
     .help = "The rows of `x` that have a match in `y`.",
     .example = "semi_join(wlddev, GGDC10S, join_by(iso3c == Country, year >= Year, PCGDP < SUM))",
     .run = run_filtering,
     JOIN(DY_JOIN_SEMI)},
    {.name = "anti_join",
     .parameters = FILTERING,
     .help = "The rows of `x` that have no match in `y`.",
     .example = "anti_join(wlddev, GGDC10S, by = c(iso3c = \"Country\"))",
     .run = run_filtering,
     JOIN(DY_JOIN_ANTI)},
    {.name = "cross_join",
     .parameters = "x, y, copy = FALSE, " SUFFIX,
     .help = "Every row of `x` with every row of `y`.",
     .example = "cross_join(head(wlddev), data.frame(scenario = c(\"low\", \"high\")))",
     .run = run_cross,
     JOIN(DY_JOIN_INNER)},
    {.name = "join_by",
     .parameters = "...",
     .help = "The keys of a join: names, comparisons such as `a >= b`, `closest(a >= b)`, "
             "`nearest(a, b, within = 3)`, `between(a, from, to)`, `within()` and `overlaps()`.",
     .example = "join_by(firm, closest(day >= posted))",
     .run = dy_run_join_by,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {0},
};
