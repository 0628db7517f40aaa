#include "core/group/relabel.h"

#include "core/group/groups.h"
#include "core/group/match.h"
#include "core/table/builder.h"
#include "core/table/concat.h"
#include "core/table/declared.h"
#include "core/table/take.h"

/* `codebook` may be NULL. */
static const dy_column *with_codebook(dy_context *cx, const dy_column *column,
                                      const dy_codebook *codebook) {
    dy_column *result = column && !dy_failed(cx) ? dy_column_copy(cx, column) : NULL;
    if (result)
        dy_column_set_codebook(result, codebook);
    return result;
}

/* The column with these labels in place of its own. Its declared codes stay. */
static const dy_column *with_labels(dy_context *cx, const dy_column *column, const dy_column *codes,
                                    const dy_column *labels) {
    if (!codes || !labels)
        return NULL;
    dy_codebook parts = *column->codebook;
    parts.codes = dy_without_codebook(cx, codes);
    parts.labels = labels;
    parts.stacked = NULL;
    bool empty = codes->length == 0 && parts.missing_codes->length == 0 && !parts.has_range;
    return with_codebook(cx, column, empty ? NULL : dy_codebook_new(cx, &parts));
}

/* `lost` says for each of the column's labels whether it goes. */
static const dy_column *without_lost(dy_context *cx, const dy_column *column, const bool *lost) {
    enum { MOST_NAMED = 6 };
    const dy_codebook *codebook = column->codebook;
    int32_t *kept = dy_alloc(cx, codebook->codes->length, sizeof *kept);
    dy_buffer *names = dy_buffer_new(cx);
    if (!kept || !names)
        return NULL;
    size_t count = 0, dropped = 0;
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; i < codebook->codes->length; i++)
        if (!lost[i])
            kept[count++] = (int32_t)i;
        else if (++dropped <= MOST_NAMED)
            dy_buffer_printf(cx, names, "%s%s \"%s\"", dropped > 1 ? ", " : "",
                             dy_get_text(codebook->codes, i, buffer).data,
                             dy_get_text(codebook->labels, i, NULL).data);
    if (dropped == 0)
        return column;
    dy_warn(cx,
            "value labels were dropped, as their codes no longer hold the same rows: %s%s; "
            "labelled() sets new ones",
            dy_buffer_text(names), dropped > MOST_NAMED ? " and more" : "");
    return with_labels(cx, column, dy_column_take(cx, codebook->codes, kept, count),
                       dy_column_take(cx, codebook->labels, kept, count));
}

/* What is known of one old value, or of one new one. */
typedef struct {
    bool seen;   /* among the moves, even if only one to a missing value */
    bool paired; /* with a value of the other kind, which is `partner` */
    size_t partner;
    bool stays, changes; /* whether some of its moves keep the value, and some do not */
} end_of_move;

/* Each distinct pair of an old value and its new one. The last pairs, from `codes_at` on, have
 * each labelled code on both sides: they count only for codes of which nothing else is known. */
typedef struct {
    const dy_column *from, *to;
    size_t codes_at;
    const dy_groups *sources, *targets;
    end_of_move *source_ends, *target_ends;
    bool one_to_one, any_change;
} moves;

static end_of_move *source_of(const moves *all, size_t move) {
    return &all->source_ends[dy_get_integer(all->sources->ids, move)];
}

static end_of_move *target_of(const moves *all, size_t move) {
    return &all->target_ends[dy_get_integer(all->targets->ids, move)];
}

/* Missing values count as different where their reasons are. */
static const dy_groups *group_values(dy_context *cx, const dy_column *column) {
    dy_table *keys = dy_table_of(cx, "value", column);
    if (!keys || (column->reasons && !dy_table_add(cx, keys, "reason", column->reasons)))
        return NULL;
    return dy_group(cx, keys, DY_GROUPS_UNSPECIFIED);
}

static bool list_moves(dy_context *cx, const dy_column *before, const dy_column *after,
                       const dy_column *new_codes, moves *all) {
    const dy_column *codes = before->codebook->codes, *pair[] = {before, after, before->reasons};
    size_t count = 0;
    const int32_t *rows = dy_distinct_rows(cx, pair, before->reasons ? 3 : 2, &count);
    if (!rows)
        return false;
    const dy_column *from[] = {dy_column_take(cx, before, rows, count), codes, codes};
    const dy_column *to[] = {dy_column_take(cx, after, rows, count), new_codes ? new_codes : codes,
                             codes};
    if (!from[0] || !to[0])
        return false;
    *all = (moves){.from = dy_column_concat(cx, from, new_codes ? 3 : 2),
                   .to = dy_column_concat(cx, to, new_codes ? 3 : 2),
                   .one_to_one = true};
    all->sources = group_values(cx, all->from);
    all->targets = group_values(cx, all->to);
    if (!all->sources || !all->targets)
        return false;
    all->codes_at = all->from->length - codes->length;
    all->source_ends = dy_alloc_zero(cx, all->sources->count, sizeof(end_of_move));
    all->target_ends = dy_alloc_zero(cx, all->targets->count, sizeof(end_of_move));
    return all->source_ends && all->target_ends;
}

/* False if it has another partner already. */
static bool pair_end(end_of_move *end, size_t partner, bool same) {
    bool alone = !end->paired || end->partner == partner;
    *end = (end_of_move){true, true, partner, end->stays || same, end->changes || !same};
    return alone;
}

static void study_moves(moves *all) {
    for (size_t move = 0; move < all->from->length; move++) {
        end_of_move *source = source_of(all, move), *target = target_of(all, move);
        if (move >= all->codes_at && source->seen)
            continue;
        source->seen = true;
        if (dy_is_missing(all->to, move))
            continue;
        bool same = dy_same_value(all->from, all->to, move);
        all->one_to_one &= pair_end(source, (size_t)(target - all->target_ends), same);
        all->one_to_one &= pair_end(target, (size_t)(source - all->source_ends), same);
        all->any_change |= !same;
    }
}

/* Each label goes where its rows went. One whose rows all became missing stays, if its code is
 * free. The label of a declared code follows only a rule that names it. */
static const dy_column *with_moved_labels(dy_context *cx, const dy_column *after, const moves *all,
                                          bool by_rule) {
    int32_t *rows = dy_alloc(cx, all->from->length, sizeof *rows);
    dy_builder *labels = dy_builder_new(cx, DY_TEXT);
    if (!rows || !labels)
        return NULL;
    size_t count = 0;
    for (size_t move = 0; move < all->from->length; move++) {
        const end_of_move *source = source_of(all, move), *target = target_of(all, move);
        bool holds =
            source->paired ? target == &all->target_ends[source->partner] : !target->paired;
        dy_text label = dy_value_label(all->from, move);
        if (!holds || !label.data || dy_is_missing(all->to, move) ||
            (!by_rule && dy_is_missing(all->from, move)))
            continue;
        rows[count++] = (int32_t)move;
        if (!dy_append_text(cx, labels, label))
            return NULL;
    }
    return with_labels(cx, after, dy_column_take(cx, all->to, rows, count),
                       dy_builder_finish(cx, labels));
}

static const dy_column *without_disturbed_labels(dy_context *cx, const dy_column *after,
                                                 const moves *all) {
    bool *lost = dy_alloc(cx, after->codebook->codes->length, sizeof *lost);
    for (size_t move = all->codes_at; lost && move < all->from->length; move++) {
        const end_of_move *source = source_of(all, move);
        lost[move - all->codes_at] =
            target_of(all, move)->changes || (source->changes && !source->stays);
    }
    return lost ? without_lost(cx, after, lost) : NULL;
}

const dy_column *dy_follow_labels(dy_context *cx, const dy_column *before, const dy_column *after,
                                  const dy_column *new_codes) {
    const dy_codebook *codebook = before->codebook;
    if (!after || !codebook ||
        (dy_type_is_coded(before->type) ? after->type != DY_TEXT
                                        : !dy_type_is_numeric(after->type)))
        return after;
    after = dy_hide_declared(cx, before, with_codebook(cx, after, codebook));
    if (!after || !dy_has_value_labels(before))
        return after;
    if (new_codes)
        new_codes = dy_hide_declared(cx, codebook->codes, with_codebook(cx, new_codes, codebook));
    moves all;
    if (dy_failed(cx) || !list_moves(cx, before, after, new_codes, &all))
        return NULL;
    study_moves(&all);
    if (!all.any_change)
        return after;
    return all.one_to_one ? with_moved_labels(cx, after, &all, new_codes != NULL)
                          : without_disturbed_labels(cx, after, &all);
}

const dy_column *dy_drop_unshared_labels(dy_context *cx, const dy_column *mixed,
                                         const dy_column *part) {
    if (!mixed || !dy_has_value_labels(mixed) ||
        dy_codebook_equal(mixed->codebook, part->codebook) ||
        !dy_columns_comparable(mixed->codebook->codes, part))
        return mixed;
    const dy_column *codes = mixed->codebook->codes;
    const int32_t *holders = dy_match_column(cx, codes, part);
    bool *lost = holders ? dy_alloc(cx, codes->length, sizeof *lost) : NULL;
    for (size_t i = 0; lost && i < codes->length; i++)
        lost[i] = holders[i] >= 0 && !dy_value_label(part, (size_t)holders[i]).data;
    return lost ? without_lost(cx, mixed, lost) : NULL;
}
