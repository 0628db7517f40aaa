#include "core/io/delimited/load/growing.h"

#include "core/io/text/digest.h"
#include "core/table/block.h"

#include <math.h>

enum { PAGE_BYTES = 4096, HUGE_PAGE_BYTES = 2 << 20 };

static void destroy_growing(void *object) {
    dy_growing *column = object;
    dy_release(column->values);
    dy_release(column->rows_by_string);
    dy_release(column->telling);
    dy_release(column->state.dictionary);
}

dy_growing *dy_growing_new(dy_context *cx) {
    return dy_object(cx, sizeof(dy_growing), destroy_growing);
}

bool dy_growing_start(dy_context *cx, dy_growing *column) {
    dy_scope scope = dy_scope_open(cx);
    bool text = column->state.parsing == DY_AS_TEXT;
    column->values = dy_exchange(column->values, dy_buffer_new(cx));
    column->state.dictionary =
        dy_exchange(column->state.dictionary, text ? dy_dictionary_new(cx) : NULL);
    column->storage = !text && column->state.storage == DY_FLOAT64 ? DY_FLOAT64 : DY_INT8;
    column->length = column->touched_values = column->touched_strings = column->met = 0;
    column->emptied = column->other_rows = 0;
    column->example = NAN;
    if (column->use == DY_LOAD_DIGEST)
        column->rows_by_string = dy_exchange(column->rows_by_string, dy_buffer_new(cx));
    column->stage = DY_COLUMN_GROWING;
    dy_scope_close(cx, scope);
    return !dy_failed(cx) && dy_buffer_reserve(cx, column->values, 0);
}

static void copy_values(const dy_column *from, dy_column *to, size_t count) {
    if (from->storage == to->storage) {
        memcpy(to->data, from->data, count * dy_storage_size(to->storage));
        return;
    }
    int64_t buffer[DY_BLOCK];
    for (size_t start = 0; start < count; start += DY_BLOCK) {
        size_t size = dy_block_size(start, count);
        dy_write_integers(to, start, size, dy_read_integers(from, start, size, buffer));
    }
}

/* Room that is never used is never touched, and so costs nothing. */
static bool make_room(dy_context *cx, dy_growing *column, dy_storage storage, size_t count,
                      size_t expected) {
    size_t size = dy_storage_size(storage), needed = column->length + count;
    if (storage == column->storage)
        return needed * size <= column->values->capacity ||
               dy_buffer_reserve(cx, column->values,
                                 (dy_max_size(needed, expected) - column->length) * size);
    dy_buffer *wider = dy_buffer_new(cx);
    if (!wider || !dy_buffer_reserve(cx, wider, dy_max_size(needed, expected) * size))
        return false;
    copy_values(&(dy_column){.storage = column->storage, .data = column->values->data},
                &(dy_column){.storage = storage, .data = wider->data}, column->length);
    wider->size = column->length * size;
    column->values = dy_exchange(column->values, wider);
    column->storage = storage;
    column->touched_values = 0;
    dy_drop(cx, wider);
    return true;
}

bool dy_growing_append(dy_context *cx, dy_growing *column, const dy_chunk *chunk, char *buffer,
                       size_t count, size_t expected) {
    column->met |= chunk->met;
    if (column->met & (DY_MET_TIME | DY_MET_OTHER))
        return true;
    dy_column from = {.storage = chunk->storage, .data = buffer + chunk->values};
    dy_storage storage = from.storage;
    dy_dictionary *dictionary = column->state.dictionary;
    if (dictionary) {
        size_t known = dictionary->pool->count;
        if (!dy_dictionary_forecast(cx, dictionary, column->length, expected) ||
            !dy_dictionary_add(cx, dictionary, buffer + chunk->fresh, chunk->fresh_count,
                               from.data))
            return false;
        size_t added = dictionary->pool->count - known;
        dictionary->mostly_new = 2 * added > chunk->fresh_count;
        dictionary->all_new = 8 * added > 7 * count;
        storage = dy_storage_for(0, (int64_t)dictionary->pool->count - 1);
    }
    storage = storage > column->storage ? storage : column->storage;
    if (!make_room(cx, column, storage, count, expected))
        return false;
    dy_column to = {.storage = storage, .data = column->values->data + column->values->size};
    if (dictionary)
        dy_write_codes(&to, 0, count, from.data);
    else
        copy_values(&from, &to, count);
    column->state.storage = storage;
    column->values->size += count * dy_storage_size(storage);
    column->length += count;
    return true;
}

static bool forecast(dy_context *cx, const dy_buffer *buffer, double share, size_t *touched,
                     dy_buffer *spans) {
    size_t goal = dy_min_size(buffer->capacity, (size_t)((double)buffer->size * (1 + share)));
    *touched = dy_max_size(*touched, buffer->size);
    while (*touched < goal && buffer->capacity >= 2 * HUGE_PAGE_BYTES) {
        dy_text span = {buffer->data + *touched, buffer->capacity - *touched};
        span.size =
            dy_min_size(span.size, HUGE_PAGE_BYTES - (uintptr_t)span.data % HUGE_PAGE_BYTES);
        *touched += span.size;
        if (!dy_buffer_append(cx, spans, &span, sizeof span))
            return false;
    }
    return true;
}

bool dy_growing_forecast(dy_context *cx, dy_growing *column, double share, dy_buffer *spans) {
    const dy_dictionary *dictionary = column->state.dictionary;
    return column->stage != DY_COLUMN_GROWING ||
           (forecast(cx, column->values, share, &column->touched_values, spans) &&
            (!dictionary || !dictionary->mostly_new ||
             forecast(cx, dictionary->pool->bytes, share, &column->touched_strings, spans)));
}

void dy_touch_span(dy_text span) {
    for (size_t at = 0; at < span.size; at += PAGE_BYTES)
        ((volatile char *)span.data)[at] = 0;
}

static bool is_code_character(char byte) {
    return (byte >= 'A' && byte <= 'Z') || dy_is_digit(byte);
}

/* Unquoted codes such as those of countries, among which NA is Namibia. The World Bank's own have a
 * digit in them. */
static bool holds_two_letter_codes(const dy_growing *column) {
    const dy_pool *pool = column->state.dictionary->pool;
    size_t lettered = 0, others = 0;
    for (size_t i = 0; i < pool->count; i++) {
        dy_text code = dy_pool_text(pool, i);
        if (code.size != 2 || !is_code_character(code.data[0]) || !is_code_character(code.data[1]))
            return false;
        if (dy_is_digit(code.data[0]) || dy_is_digit(code.data[1]))
            others++;
        else
            lettered += !dy_text_equal(code, dy_text_of("NA"));
    }
    return lettered > others && !(column->met & DY_MET_QUOTES);
}

void dy_growing_review(dy_growing *column, dy_moment moment) {
    if (column->stage != DY_COLUMN_GROWING)
        return;
    dy_column_state *state = &column->state;
    bool zones_differ = (column->met & DY_MET_ZONE) && (column->met & DY_MET_NO_ZONE);
    bool only_quoted_na =
        moment == DY_AT_THE_END && state->parsing == DY_AS_NUMBERS && column->met == DY_MET_QUOTES;
    bool rounds_ids = state->parsing == DY_AS_NUMBERS && column->storage == DY_FLOAT64 &&
                      (column->met & DY_MET_LONG_ID);
    if (zones_differ || only_quoted_na || rounds_ids ||
        (column->met & (DY_MET_TIME | DY_MET_OTHER))) {
        bool times = (column->met & DY_MET_TIME) && moment == DY_AFTER_FIRST_PIECE;
        state->parsing = times ? DY_AS_TIMES : DY_AS_TEXT;
        column->stage = DY_COLUMN_WANTED;
        return;
    }
    if (moment == DY_AT_THE_END)
        column->stage = DY_COLUMN_WHOLE;
    if (state->parsing != DY_AS_TEXT || column->na_settled || moment == DY_MIDWAY)
        return;
    bool na_is_text = holds_two_letter_codes(column);
    if (na_is_text != state->na_is_text && (column->met & DY_MET_BARE_NA))
        column->stage = DY_COLUMN_WANTED;
    state->na_is_text = na_is_text;
    column->na_settled = moment == DY_AT_THE_END;
}

static dy_type type_of(const dy_growing *column) {
    if (column->state.parsing != DY_AS_NUMBERS)
        return column->state.parsing == DY_AS_TEXT ? DY_TEXT : DY_DATETIME;
    if (column->storage == DY_FLOAT64)
        return DY_DOUBLE;
    return column->met & DY_MET_VALUE ? DY_INTEGER : DY_LOGICAL;
}

dy_column *dy_growing_finish(dy_context *cx, const dy_growing *column) {
    const dy_column_state *state = &column->state;
    dy_column *result =
        dy_column_wrap(cx, type_of(column), column->storage, column->length, column->values->data);
    if (!result)
        return NULL;
    dy_column_set_pool(result, state->dictionary ? state->dictionary->pool : NULL);
    result->utc = column->met & DY_MET_ZONE;
    return result;
}

static bool is_whole(double number) {
    return number == trunc(number) && fabs(number) < 0x1p53;
}

/* A sidecar that declares a type is contradicted by any value, or by one that is not whole. */
static void find_example(dy_growing *column, const dy_column *values) {
    for (size_t row = 0; row < values->length; row++) {
        if (!isnan(column->example) && (values->type != DY_DOUBLE || !is_whole(column->example)))
            return;
        double number = dy_get_double(values, row);
        if (isnan(column->example) || (!isnan(number) && !is_whole(number)))
            column->example = number;
    }
}

static bool thin_dictionary(dy_context *cx, dy_growing *column) {
    dy_dictionary *thinned = dy_dictionary_new(cx);
    if (!thinned || !dy_thin_strings(cx, column->state.dictionary->pool, thinned->pool,
                                     column->rows_by_string, &column->other_rows))
        return false;
    column->state.dictionary = dy_exchange(column->state.dictionary, thinned);
    return true;
}

static void forget_values(dy_growing *column) {
    column->emptied += column->length;
    column->length = column->values->size = 0;
    column->touched_values = column->touched_strings = 0;
}

bool dy_growing_digest(dy_context *cx, dy_growing *column) {
    dy_scope scope = dy_scope_open(cx);
    const dy_column *values = dy_growing_finish(cx, column);
    if (values && !values->pool)
        find_example(column, values);
    else if (values && dy_count_rows_by_string(cx, values, column->rows_by_string) &&
             !column->keeps_strings && dy_is_worth_thinning(values->pool))
        thin_dictionary(cx, column);
    dy_scope_close(cx, scope);
    forget_values(column);
    return !dy_failed(cx);
}

const dy_column *dy_growing_finish_digest(dy_context *cx, dy_growing *column) {
    if (!dy_growing_digest(cx, column))
        return NULL;
    if (column->state.dictionary) {
        column->telling = dy_exchange(column->telling, column->state.dictionary->pool);
        return dy_column_of_pool(cx, DY_TEXT, column->telling);
    }
    dy_column *example = dy_column_new(cx, type_of(column), column->storage, 1);
    if (!example)
        return NULL;
    example->utc = column->met & DY_MET_ZONE;
    if (isnan(column->example))
        dy_write_missing(example, 0, 1);
    else if (column->storage == DY_FLOAT64)
        *(double *)example->data = column->example;
    else
        dy_write_integers(example, 0, 1,
                          &(int64_t){(int64_t)fmax(-0x1p62, fmin(column->example, 0x1p62))});
    return example;
}

bool dy_growing_next_batch(dy_context *cx, dy_growing *column) {
    dy_scope scope = dy_scope_open(cx);
    dy_buffer *values = dy_buffer_new(cx);
    /* A digest that has all the strings gets no new ones, so its pool can be shared. */
    dy_dictionary *fresh = column->other_rows > 0 ? dy_dictionary_new(cx) : NULL;
    for (size_t code = 0; fresh && !dy_failed(cx) && code < column->telling->count; code++)
        dy_pool_add(cx, fresh->pool, dy_pool_text(column->telling, code));
    if (!dy_failed(cx) && dy_buffer_reserve(cx, values, 0)) {
        column->values = dy_exchange(column->values, values);
        if (fresh)
            column->state.dictionary = dy_exchange(column->state.dictionary, fresh);
        forget_values(column);
        column->stage = DY_COLUMN_GROWING;
    }
    dy_scope_close(cx, scope);
    return !dy_failed(cx);
}
