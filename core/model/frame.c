#include "core/model/frame.h"

#include "core/report/display.h"
#include "core/table/take.h"

#include <math.h>

static void destroy_groupings(void *object) {
    dy_groupings *all = object;
    dy_release(all->terms);
    for (size_t i = 0; i < all->count; i++)
        dy_release(all->groups[i]);
}

static dy_groupings *new_groupings(dy_context *cx, const dy_terms *terms) {
    dy_groupings *all =
        dy_object(cx, sizeof *all + terms->count * sizeof(dy_groups *), destroy_groupings);
    if (all)
        all->terms = dy_retain(terms);
    return all;
}

/* The position among `known` of the grouping by those very columns, or DY_NO_COLUMN. */
static size_t find_grouping(dy_context *cx, const dy_groupings *known, const dy_table *keys) {
    for (size_t i = 0; known && i < known->count; i++) {
        const dy_table *other = dy_term_keys(cx, known->terms, known->terms->terms[i]);
        if (other && other->count == keys->count &&
            memcmp(other->columns, keys->columns, keys->count * sizeof *keys->columns) == 0)
            return i;
    }
    return DY_NO_COLUMN;
}

dy_groupings *dy_group_by_terms(dy_context *cx, const dy_terms *terms, const dy_groupings *known) {
    dy_groupings *all = terms ? new_groupings(cx, terms) : NULL;
    for (size_t i = 0; all && i < terms->count; i++) {
        const dy_table *keys = dy_term_keys(cx, terms, terms->terms[i]);
        if (!keys)
            return NULL;
        size_t same = find_grouping(cx, known, keys);
        all->groups[all->count++] = dy_retain(
            same != DY_NO_COLUMN ? known->groups[same] : dy_group(cx, keys, DY_GROUPS_UNSPECIFIED));
    }
    return dy_failed(cx) ? NULL : all;
}

static void destroy_frame(void *object) {
    dy_model_frame *frame = object;
    dy_release(frame->responses);
    dy_release(frame->terms);
    dy_release(frame->weights);
    dy_release(frame->trials);
    dy_release(frame->effects);
    dy_release(frame->clusters);
    dy_release(frame->rows);
    dy_release(frame->left_out);
}

const dy_model_frame *dy_model_frame_new(dy_context *cx, const dy_model_frame *parts) {
    dy_model_frame *frame = dy_failed(cx) ? NULL : dy_object(cx, sizeof *frame, destroy_frame);
    if (frame)
        *frame =
            (dy_model_frame){.responses = dy_retain(parts->responses),
                             .terms = dy_retain(parts->terms),
                             .weights = dy_retain(parts->weights),
                             .trials = dy_retain(parts->trials),
                             .effects = dy_retain(parts->effects),
                             .clusters = dy_retain(parts->clusters),
                             .data_rows = parts->rows ? parts->data_rows : parts->responses->rows,
                             .rows = dy_retain(parts->rows),
                             .left_out = dy_retain(parts->left_out)};
    return frame;
}

bool dy_sieve_start(dy_context *cx, const dy_model_frame *frame, dy_sieve *sieve) {
    size_t rows = frame->responses->rows;
    *sieve = (dy_sieve){frame, dy_alloc(cx, rows, 1), rows, frame->left_out};
    if (sieve->keep)
        memset(sieve->keep, 1, rows);
    return sieve->keep != NULL;
}

bool dy_sieve_count(dy_context *cx, dy_sieve *sieve, size_t count, const char *cause,
                    const char *name) {
    if (count > 0 && name) {
        const char *before = sieve->left_out;
        sieve->kept -= count;
        sieve->left_out = dy_format(cx, "%s%s%s %s%s%s", before ? before : "", before ? ", " : "",
                                    dy_count_text(cx, count), cause, *name ? " " : "", name);
    }
    return dy_proceed(cx) && !dy_failed(cx);
}

static const dy_terms *take_terms(dy_context *cx, const dy_terms *terms, const int32_t *rows,
                                  size_t count) {
    dy_terms *taken = dy_terms_copy(cx, terms);
    for (size_t i = 0; taken && i < terms->variable_count; i++)
        if (!dy_terms_set_columns(taken, i,
                                  dy_table_take(cx, terms->variables[i].columns, rows, count)))
            return NULL;
    return taken;
}

/* Groups that are among `known` are not taken again: `done` has them. */
static const dy_groupings *take_groupings(dy_context *cx, const dy_groupings *all,
                                          const dy_groupings *known, const dy_groupings *done,
                                          const int32_t *rows, size_t count) {
    dy_groupings *taken = all && !dy_failed(cx) ? new_groupings(cx, all->terms) : NULL;
    for (size_t i = 0; taken && i < all->count; i++) {
        const dy_groups *groups = NULL;
        for (size_t k = 0; known && k < known->count; k++)
            groups = known->groups[k] == all->groups[i] ? done->groups[k] : groups;
        taken->groups[taken->count++] =
            dy_retain(groups ? groups : dy_groups_take(cx, all->groups[i], rows, count));
    }
    return taken;
}

const dy_model_frame *dy_sieve_finish(dy_context *cx, const dy_sieve *sieve) {
    const dy_model_frame *from = sieve->frame;
    dy_model_frame to = *from;
    to.left_out = sieve->left_out;
    if (sieve->kept == from->responses->rows)
        return dy_model_frame_new(cx, &to);
    int32_t *rows = dy_alloc(cx, sieve->kept + 1, sizeof *rows);
    if (!rows)
        return NULL;
    size_t count = 0;
    for (size_t row = 0; row < from->responses->rows; row++) {
        rows[count] = (int32_t)row;
        count += sieve->keep[row];
    }
    to.responses = dy_table_take(cx, from->responses, rows, count);
    to.terms = take_terms(cx, from->terms, rows, count);
    to.weights = dy_column_take(cx, from->weights, rows, count);
    to.trials = dy_column_take(cx, from->trials, rows, count);
    to.effects = take_groupings(cx, from->effects, NULL, NULL, rows, count);
    to.clusters = take_groupings(cx, from->clusters, from->effects, to.effects, rows, count);
    for (size_t i = 0; from->rows && i < count; i++)
        rows[i] = from->rows[rows[i]];
    to.data_rows = from->rows ? from->data_rows : from->responses->rows;
    to.rows = rows;
    return dy_model_frame_new(cx, &to);
}

typedef enum { IS_MISSING, IS_INFINITE, IS_ZERO_OR_MISSING } fault;

typedef struct {
    const dy_column *column;
    fault unwanted;
    uint8_t *keep;
    atomic_size_t struck;
} strike_job;

static bool strike_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    strike_job *job = data;
    double buffer[DY_BLOCK];
    uint8_t sound[DY_BLOCK];
    size_t struck = 0;
    for (size_t at = piece.start; at < piece.end; at += DY_BLOCK) {
        size_t count = dy_block_size(at, piece.end);
        if (job->unwanted == IS_MISSING) {
            dy_read_presence(job->column, at, count, sound);
        } else {
            const double *values = dy_read_doubles(job->column, at, count, buffer);
            for (size_t i = 0; i < count; i++)
                sound[i] =
                    (uint8_t)(job->unwanted == IS_INFINITE ? !isinf(values[i]) : values[i] > 0);
        }
        if (!memchr(sound, 0, count))
            continue;
        for (size_t i = 0; i < count; i++) {
            struck += job->keep[at + i] > sound[i];
            job->keep[at + i] &= sound[i];
        }
    }
    atomic_fetch_add(&job->struck, struck);
    return true;
}

static bool strike(dy_context *cx, dy_sieve *sieve, const dy_column *column, fault unwanted,
                   const char *cause, const char *name) {
    strike_job job = {column, unwanted, sieve->keep, 0};
    return !column || (dy_parallel(cx, column->length, DY_PIECE, strike_piece, &job) &&
                       dy_sieve_count(cx, sieve, atomic_load(&job.struck), cause, name));
}

/* `name` is NULL where each column goes by its own. */
static bool strike_missing(dy_context *cx, dy_sieve *sieve, const dy_table *table,
                           const char *name) {
    size_t kept = sieve->kept;
    const char *before = sieve->left_out;
    for (size_t i = 0; i < table->count; i++)
        if (!strike(cx, sieve, table->columns[i], IS_MISSING, "without", dy_table_name(table, i)))
            return false;
    if (!name)
        return true;
    size_t struck = kept - sieve->kept;
    sieve->kept = kept;
    sieve->left_out = before;
    return dy_sieve_count(cx, sieve, struck, "without", name);
}

static bool strike_terms(dy_context *cx, dy_sieve *sieve, const dy_terms *terms) {
    for (size_t i = 0; i < terms->variable_count; i++)
        if (!strike_missing(cx, sieve, terms->variables[i].columns, terms->variables[i].name))
            return false;
    return true;
}

static bool strike_infinite(dy_context *cx, dy_sieve *sieve, const dy_table *table,
                            const char *name, bool drop) {
    for (size_t i = 0; i < table->count; i++) {
        const dy_column *column = table->columns[i];
        const char *own = name ? name : dy_table_name(table, i);
        if (column->storage != DY_FLOAT64)
            continue;
        if (drop && !strike(cx, sieve, column, IS_INFINITE, "with an infinite", own))
            return false;
        for (size_t row = 0; !drop && row < column->length; row++)
            if (isinf(((const double *)column->data)[row]) && sieve->keep[row])
                return dy_fail(cx, "`%s` is infinite in row %zu", own, row + 1);
    }
    return true;
}

const dy_model_frame *dy_complete_frame(dy_context *cx, const dy_model_frame *parts,
                                        dy_row_rules rules) {
    dy_sieve sieve;
    bool ok = !dy_failed(cx) && dy_sieve_start(cx, parts, &sieve) &&
              strike(cx, &sieve, rules.subset, IS_ZERO_OR_MISSING, "outside the subset", "") &&
              strike_missing(cx, &sieve, parts->responses, NULL) &&
              strike_terms(cx, &sieve, parts->terms) &&
              (!parts->effects || strike_terms(cx, &sieve, parts->effects->terms)) &&
              (!parts->clusters || strike_terms(cx, &sieve, parts->clusters->terms)) &&
              strike(cx, &sieve, parts->weights, IS_MISSING, "without a weight", "") &&
              (!rules.drop_weightless ||
               strike(cx, &sieve, parts->weights, IS_ZERO_OR_MISSING, "of weight 0", "")) &&
              strike_infinite(cx, &sieve, parts->responses, NULL, rules.drop_infinite);
    for (size_t i = 0; ok && i < parts->terms->variable_count; i++) {
        const dy_regressor *variable = &parts->terms->variables[i];
        if (variable->kind == DY_REGRESSOR_NUMBERS || variable->kind == DY_REGRESSOR_OFFSET)
            ok =
                strike_infinite(cx, &sieve, variable->columns, variable->name, rules.drop_infinite);
    }
    return ok ? dy_sieve_finish(cx, &sieve) : NULL;
}

const dy_column *dy_frame_spread(dy_context *cx, const dy_model_frame *frame,
                                 const dy_column *column) {
    if (!column || !frame->rows)
        return column;
    int32_t *places = dy_alloc(cx, frame->data_rows, sizeof *places);
    if (!places)
        return NULL;
    memset(places, -1, frame->data_rows * sizeof *places);
    for (size_t i = 0; i < column->length; i++)
        places[frame->rows[i]] = (int32_t)i;
    return dy_column_take(cx, column, places, frame->data_rows);
}
