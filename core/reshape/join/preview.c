#include "core/reshape/join/preview.h"

#include "core/group/match.h"
#include "core/reshape/rows.h"
#include "core/reshape/size_check.h"
#include "core/stats/quantile.h"
#include "core/table/take.h"

#include <math.h>

static void destroy_preview(void *object) {
    dy_join_preview *preview = object;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        const dy_side_preview *own = &preview->sides[side];
        for (size_t i = 0; i < own->reason_count; i++)
            dy_release(own->reasons[i].keys);
        dy_release(own->reasons);
        dy_release(own->unmatched);
    }
    dy_release(preview->report);
    dy_release(preview->shared);
    dy_release(preview->refusal);
    dy_release(preview->head);
    dy_release(preview->essence);
}

typedef struct {
    const dy_join *join;
    const dy_join_match *match;
    dy_side side;
    dy_column *unmatched; /* logical, by row; or NULL */
    atomic_size_t missing_matches;
} side_job;

static void read_unmatched(const side_job *job, size_t start, size_t count, uint8_t *restrict out) {
    if (job->side == dy_join_seeker(job->join)) {
        const int32_t *matches = job->match->matches + start;
        for (size_t i = 0; i < count; i++)
            out[i] = matches[i] < 0;
    } else {
        for (size_t i = 0; i < count; i++)
            out[i] = !dy_join_reaches(job->match, start + i);
    }
}

static bool examine_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    side_job *job = data;
    const dy_table *keys = job->match->keys[job->side];
    uint8_t unmatched[DY_BLOCK], complete[DY_BLOCK], present[DY_BLOCK];
    uint32_t missing_matches = 0;
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        read_unmatched(job, start, count, unmatched);
        memset(complete, 1, count);
        for (size_t k = 0; k < keys->count; k++) {
            dy_read_presence(keys->columns[k], start, count, present);
            for (size_t i = 0; i < count; i++)
                complete[i] &= present[i];
        }
        for (size_t i = 0; i < count; i++)
            missing_matches += (unmatched[i] | complete[i]) ^ 1U;
        if (job->unmatched)
            memcpy((char *)job->unmatched->data + start, unmatched, count);
    }
    job->missing_matches += missing_matches;
    return true;
}

/* Of keys that are equally common, the first to appear comes first. */
static bool find_commonest(dy_context *cx, const dy_table *keys, dy_mismatch *found) {
    const dy_groups *groups = keys ? dy_group(cx, keys, DY_GROUPS_FIRST_SEEN) : NULL;
    const int32_t *sizes = groups ? dy_group_sizes(cx, groups) : NULL;
    if (!sizes)
        return false;
    int32_t best[DY_UNMATCHED_SHOWN + 1];
    size_t kept = 0;
    for (size_t id = 0; id < groups->count; id++) {
        size_t at = kept;
        for (; at > 0 && sizes[best[at - 1]] < sizes[id]; at--)
            best[at] = best[at - 1];
        best[at] = (int32_t)id;
        kept += kept < DY_UNMATCHED_SHOWN;
    }
    for (size_t i = 0; i < kept; i++)
        found->rows[i] = (size_t)sizes[best[i]];
    found->distinct = groups->count;
    found->keys = dy_table_take(cx, groups->keys, best, kept);
    return found->keys != NULL;
}

/* No rows are no reason. */
static bool add_reason(dy_context *cx, const dy_table *keys, const int32_t *rows, size_t count,
                       dy_side_preview *side) {
    if (!keys || count == 0)
        return keys != NULL;
    dy_mismatch *reason = &side->reasons[side->reason_count];
    if (!find_commonest(cx, count < keys->rows ? dy_table_take(cx, keys, rows, count) : keys,
                        reason))
        return false;
    dy_retain(reason->keys);
    side->reason_count++;
    return true;
}

static const dy_table *each_key_once(dy_context *cx, const dy_join *join, dy_side side,
                                     const dy_table *keys) {
    dy_selection *once = dy_selection_new(cx, keys->count);
    for (size_t k = 0; once && k < keys->count; k++)
        if (!dy_join_key_repeats(join, side, k))
            once->positions[once->count++] = k;
    return once ? dy_table_select(cx, keys, once) : NULL;
}

/* `keys` are those of the rows without a match, and `whole` has each of them once. */
static bool find_reasons(dy_context *cx, const dy_join *join, const dy_table *keys,
                         const dy_table *whole, const dy_table *other, dy_side_preview *side) {
    side->reasons = dy_retain(dy_alloc(cx, keys->count + 1, sizeof *side->reasons));
    bool *explained = dy_alloc_zero(cx, keys->rows, sizeof *explained);
    int32_t *rows = dy_alloc(cx, keys->rows, sizeof *rows);
    if (!side->reasons || !explained || !rows)
        return false;
    for (size_t k = 0; keys->count > 1 && keys->rows > 0 && k < keys->count; k++) {
        if (dy_join_relation(join, k).comparison != DY_KEY_EQUAL)
            continue;
        int32_t *matches = dy_match_column(cx, keys->columns[k], other->columns[k]);
        size_t count = 0;
        for (size_t row = 0; matches && row < keys->rows; row++) {
            explained[row] = explained[row] || matches[row] < 0;
            if (matches[row] < 0)
                rows[count++] = (int32_t)row;
        }
        if (!matches || !add_reason(cx, dy_table_of(cx, dy_table_name(keys, k), keys->columns[k]),
                                    rows, count, side))
            return false;
        dy_drop(cx, matches);
    }

    size_t count = 0;
    for (size_t row = 0; row < keys->rows; row++)
        if (!explained[row])
            rows[count++] = (int32_t)row;
    return add_reason(cx, whole, rows, count, side);
}

static bool explain_unmatched(dy_context *cx, const dy_join *join, const dy_join_match *match,
                              dy_side which, const dy_column *unmatched, dy_side_preview *side) {
    const dy_table *keys = match->keys[which];
    size_t count = 0;
    const int32_t *rows = dy_true_rows(cx, unmatched, &count);
    if (rows && count < keys->rows)
        keys = dy_table_take(cx, keys, rows, count);
    const dy_table *whole = rows && keys ? each_key_once(cx, join, which, keys) : NULL;
    if (!whole || !find_reasons(cx, join, keys, whole, match->keys[!which], side))
        return false;
    dy_mismatch all = {0};
    if (side->reason_count == 1)
        all = side->reasons[0];
    else if (!find_commonest(cx, whole, &all))
        return false;
    side->unmatched = dy_retain(all.keys);
    return true;
}

static bool examine_side(dy_context *cx, const dy_join *join, const dy_join_match *match,
                         dy_side side, bool details, dy_side_preview *preview) {
    dy_scope scope = dy_scope_open(cx);
    const dy_table *keys = match->keys[side];
    side_job job = {.join = join, .match = match, .side = side};
    job.unmatched = details ? dy_column_new(cx, DY_LOGICAL, DY_INT8, keys->rows) : NULL;
    if ((details && !job.unmatched) ||
        !dy_parallel(cx, keys->rows, DY_PIECE, examine_piece, &job) ||
        !dy_join_keys_unique(cx, join, match, side, &preview->unique))
        return false;
    if (details && !explain_unmatched(cx, join, match, side, job.unmatched, preview))
        return false;
    preview->rows = keys->rows;
    preview->missing_matches = job.missing_matches;
    dy_scope_close(cx, scope);
    return true;
}

static const dy_selection *find_essence(dy_context *cx, const dy_join *join,
                                        const dy_join_layout *layout, const dy_table *head) {
    dy_selection *essence = dy_selection_new(cx, layout->count);
    for (size_t i = 0; essence && i < dy_min_size(layout->count, head->count); i++) {
        const dy_join_column *each = &layout->columns[i];
        bool shown = each->side == DY_RIGHT || each->position == DY_NO_COLUMN;
        for (size_t k = 0; k < join->key_count; k++)
            shown = shown || join->sides[DY_LEFT].keys[k] == each->position;
        if (shown)
            essence->positions[essence->count++] = i;
    }
    return essence;
}

/* In days for dates, unless the other key is a date-time. */
static double position_of(const dy_column *key, size_t row, const dy_column *other) {
    enum { DAY_SECONDS = 86400 };
    return dy_get_double(key, row) *
           (key->type == DY_DATE && other->type == DY_DATETIME ? DAY_SECONDS : 1);
}

static bool measure_distances(dy_context *cx, const dy_join *join, const dy_join_match *match,
                              dy_join_preview *preview) {
    size_t k = 0;
    while (k < join->key_count && !dy_join_relation(join, k).closest)
        k++;
    if (k == join->key_count || dy_type_is_coded(match->keys[DY_LEFT]->columns[k]->type))
        return true;
    const dy_column *x = match->keys[DY_LEFT]->columns[k], *y = match->keys[DY_RIGHT]->columns[k];
    dy_column *gaps = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, x->length);
    if (!gaps)
        return false;
    double *values = gaps->data;
    for (size_t row = 0; row < x->length; row++) {
        int32_t partner = match->matches[row];
        values[row] =
            partner < 0 ? NAN : fabs(position_of(x, row, y) - position_of(y, (size_t)partner, x));
        preview->distances.count += isnan(values[row]) ? 0U : 1U;
        preview->distances.exact += values[row] == 0;
        if (row % DY_PIECE == 0 && !dy_proceed(cx))
            return false;
    }
    const double *quantiles = dy_quantiles(cx, &(dy_sample){.column = gaps},
                                           (const double[]){0.5, 1}, 2, DY_QUANTILE_TYPE_7);
    if (!quantiles)
        return false;
    preview->distances.median = quantiles[0];
    preview->distances.largest = quantiles[1];
    preview->distances.type = y->type == DY_DATETIME ? y->type : x->type;
    return true;
}

dy_join_preview *dy_preview_join(dy_context *cx, const dy_join *join, bool details) {
    dy_scope scope = dy_scope_open(cx);
    dy_join_preview *preview = dy_object(cx, sizeof *preview, destroy_preview);
    dy_join_match match;
    dy_join_layout layout;
    if (!preview || !dy_match_join(cx, join, &match) || !dy_lay_out_join(cx, join, &layout))
        return NULL;
    if (!dy_join_fits(cx, join, &layout, match.counts.rows))
        preview->refusal = dy_retain(dy_take_refusal(cx));
    preview->counts = match.counts;
    preview->columns = layout.count;
    preview->shared = dy_retain(layout.shared);
    preview->report = dy_retain(dy_join_report(cx, join, &match.counts, false));
    if (dy_failed(cx))
        return NULL;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
        if (!examine_side(cx, join, &match, side, details, &preview->sides[side]))
            return NULL;
    if (details) {
        preview->head = dy_retain(dy_make_join_head(cx, join, &match, &layout, DY_JOIN_HEAD_ROWS));
        preview->essence =
            preview->head ? dy_retain(find_essence(cx, join, &layout, preview->head)) : NULL;
        if (!preview->essence || !measure_distances(cx, join, &match, preview) ||
            !dy_join_keys_needed(cx, join, &match.counts, 1, &preview->keys_needed))
            return NULL;
    }
    return dy_scope_return(cx, scope, preview);
}

const dy_result_type dy_join_preview_result = {0};
