#include "core/table/codes.h"

#include "core/base/system.h"
#include "core/table/block.h"
#include "core/table/builder.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

static dy_code code_of(const dy_code_list *list, const char *text) {
    dy_code code = {.text = text};
    if (list->of_text || !dy_parse_double((dy_text){text, strlen(text)}, &code.number))
        code.number = NAN;
    return code;
}

/* Stata's .a and its kin have no value to become again, so they are missing for good. */
static bool is_tag(const dy_code_list *list, const dy_code *code) {
    return !list->of_text && isnan(code->number);
}

static bool in_range(const dy_code_list *list, double number) {
    return list->has_range && number >= list->low && number <= list->high;
}

bool dy_code_is_missing(const dy_code_list *list, const dy_code *code) {
    return code->declared || is_tag(list, code) || in_range(list, code->number);
}

dy_code *dy_find_code(const dy_code_list *list, const char *text) {
    dy_code wanted = code_of(list, text);
    for (dy_code *code = list->codes; code < list->codes + list->count; code++)
        if (isnan(wanted.number) ? strcmp(code->text, text) == 0 : code->number == wanted.number)
            return code;
    return NULL;
}

static dy_code *append(dy_context *cx, dy_code_list *list, const char *text) {
    if (text && list->count == list->capacity) {
        dy_code *larger = dy_alloc(cx, 2 * list->capacity, sizeof *larger);
        if (!larger)
            return NULL;
        list->codes = memcpy(larger, list->codes, list->count * sizeof *larger);
        list->capacity *= 2;
    }
    if (!text)
        return NULL;
    list->codes[list->count] = code_of(list, text);
    return &list->codes[list->count++];
}

dy_code *dy_add_code(dy_context *cx, dy_code_list *list, const char *text) {
    dy_code *found = text ? dy_find_code(list, text) : NULL;
    return found ? found : append(cx, list, text);
}

static const char *text_at(dy_context *cx, const dy_column *values, size_t row) {
    char buffer[DY_NUMBER_SIZE];
    dy_text text = dy_get_text(values, row, buffer);
    return dy_copy_text(cx, text.data, text.size);
}

dy_code *dy_add_value_code(dy_context *cx, dy_code_list *list, const dy_column *values,
                           size_t row) {
    return dy_add_code(cx, list, text_at(cx, values, row));
}

dy_code_list *dy_list_codes(dy_context *cx, const dy_column *column) {
    enum { SPARE = 8 };
    const dy_codebook *book = column->codebook;
    size_t capacity = SPARE + (book ? book->codes->length + book->missing_codes->length : 0);
    dy_code_list *list = dy_alloc(cx, 1, sizeof *list);
    dy_code *codes = dy_alloc(cx, capacity, sizeof *codes);
    if (!list || !codes)
        return NULL;
    *list = (dy_code_list){codes, 0, capacity, .of_text = dy_type_is_coded(column->type)};
    if (!book)
        return list;
    list->has_range = book->has_range;
    list->low = book->range_low;
    list->high = book->range_high;
    for (size_t i = 0; i < book->codes->length; i++) {
        dy_code *code = append(cx, list, text_at(cx, book->codes, i));
        if (!code)
            return NULL;
        code->label = dy_get_text(book->labels, i, NULL).data;
    }
    for (size_t i = 0; i < book->missing_codes->length; i++) {
        dy_code *code = dy_add_value_code(cx, list, book->missing_codes, i);
        if (!code)
            return NULL;
        const char *label = dy_get_text(book->missing_labels, i, NULL).data;
        code->label = label ? label : code->label;
        /* A code within the range is listed only for the sake of its label. */
        code->declared = !label || !in_range(list, code->number);
    }
    return list;
}

/* Codes as values that can stand among the column's. */
static const dy_column *values_of(dy_context *cx, const dy_column *column, const char *const *texts,
                                  size_t count) {
    bool whole = column->type == DY_INTEGER;
    int64_t number;
    for (size_t i = 0; whole && i < count; i++)
        whole = !texts[i] || dy_parse_integer(dy_text_of(texts[i]), &number);
    const dy_column *strings = dy_column_of_strings(cx, texts, count);
    if (!strings || column->type == DY_TEXT)
        return strings;
    return dy_column_cast(cx, strings, whole ? DY_INTEGER : DY_DOUBLE);
}

/* NULL, without an error, for a list that says nothing. */
static const dy_codebook *codebook_of(dy_context *cx, const dy_column *column,
                                      const dy_code_list *list) {
    const char **texts = dy_alloc(cx, 4 * list->count, sizeof *texts);
    if (!texts)
        return NULL;
    const char **labels = texts + list->count, **missing = labels + list->count;
    const char **missing_labels = missing + list->count;
    size_t count = 0, missing_count = 0;
    for (const dy_code *code = list->codes; code < list->codes + list->count; code++) {
        if (!code->label && !code->declared)
            continue;
        bool is_missing = dy_code_is_missing(list, code);
        size_t at = is_missing ? missing_count++ : count++;
        (is_missing ? missing : texts)[at] = code->text;
        (is_missing ? missing_labels : labels)[at] = code->label;
    }
    if (count + missing_count == 0 && !list->has_range)
        return NULL;
    dy_codebook parts = {.codes = values_of(cx, column, texts, count),
                         .labels = dy_column_of_strings(cx, labels, count),
                         .missing_codes = dy_column_of_strings(cx, missing, missing_count),
                         .missing_labels = dy_column_of_strings(cx, missing_labels, missing_count),
                         .has_range = list->has_range,
                         .range_low = list->low,
                         .range_high = list->high};
    return dy_failed(cx) ? NULL : dy_codebook_new(cx, &parts);
}

static bool declares(const dy_code_list *list, const char *text) {
    dy_code unlisted = code_of(list, text);
    const dy_code *listed = dy_find_code(list, text);
    return dy_code_is_missing(list, listed ? listed : &unlisted);
}

/* Gives back their values to the rows whose reasons the list does not declare. */
static const dy_column *reveal(dy_context *cx, const dy_column *column, const dy_code_list *list) {
    const dy_pool *reasons = column->reasons ? column->reasons->pool : NULL;
    const char **freed = reasons ? dy_alloc_zero(cx, reasons->count, sizeof *freed) : NULL;
    bool any = false;
    for (size_t i = 0; freed && i < reasons->count; i++)
        if (!declares(list, dy_pool_text(reasons, i).data)) {
            freed[i] = dy_pool_text(reasons, i).data;
            any = true;
        }
    if (!any)
        return dy_failed(cx) ? NULL : column;
    dy_column *bare = dy_column_copy(cx, column);
    const dy_column *parts[] = {bare, values_of(cx, column, freed, reasons->count)};
    int32_t *rows = dy_alloc(cx, column->length, sizeof *rows);
    if (!bare || !parts[1] || !rows)
        return NULL;
    dy_column_set_codebook(bare, NULL);
    for (size_t row = 0; row < column->length; row++) {
        int64_t reason = dy_get_integer(column->reasons, row);
        bool comes_back = reason != DY_MISSING && freed[reason];
        rows[row] = (int32_t)(comes_back ? column->length + (size_t)reason : row);
    }
    return dy_column_take(cx, dy_column_concat(cx, parts, DY_COUNT(parts)), rows, column->length);
}

/* The declared codes as the column stores them: for text, their places in its pool. */
typedef struct {
    const dy_code_list *list;
    double *stored;
    int32_t *reasons; /* of each of those, in the pool */
    size_t count;
    dy_pool *pool;
} targets;

static bool list_targets(dy_context *cx, const dy_column *column, const dy_code_list *list,
                         targets *all) {
    *all = (targets){list, dy_alloc(cx, list->count, sizeof *all->stored),
                     dy_alloc(cx, list->count, sizeof *all->reasons), 0,
                     column->reasons ? dy_pool_copy(cx, column->reasons->pool) : dy_pool_new(cx)};
    for (size_t i = 0; !dy_failed(cx) && i < list->count; i++) {
        const dy_code *code = &list->codes[i];
        if (!code->declared || is_tag(list, code))
            continue;
        dy_text text = dy_text_of(code->text);
        all->stored[all->count] = list->of_text ? dy_pool_find(column->pool, text) : code->number;
        all->reasons[all->count++] = dy_pool_add(cx, all->pool, text);
    }
    return !dy_failed(cx);
}

/* -1 for a value that is not declared, and on failure. */
static int32_t reason_for(dy_context *cx, const targets *all, double value) {
    for (size_t i = 0; i < all->count; i++)
        if (all->stored[i] == value)
            return all->reasons[i];
    if (!in_range(all->list, value))
        return -1;
    char buffer[DY_NUMBER_SIZE];
    size_t size = dy_format_double(value, buffer);
    return dy_pool_add(cx, all->pool, (dy_text){buffer, size});
}

/* Survey answers take a byte each, and this loop then runs on many at a time. */
DY_VECTORISED static void hide_bytes(int8_t *restrict values, int8_t *restrict reasons,
                                     size_t count, int8_t code, int8_t reason) {
    for (size_t i = 0; i < count; i++) {
        int hit = -(values[i] == code); /* all bits or none, so that there is no branch */
        reasons[i] = (int8_t)((reason & hit) | (reasons[i] & ~hit));
        values[i] = (int8_t)((INT8_MIN & hit) | (values[i] & ~hit));
    }
}

static bool fits_bytes(const dy_column *column, const targets *all) {
    return column->storage == DY_INT8 && !all->list->has_range && all->pool->count < INT8_MAX &&
           (!column->reasons || column->reasons->storage == DY_INT8);
}

static const dy_column *hide_in_bytes(dy_context *cx, const dy_column *column, const targets *all,
                                      dy_column *hidden) {
    dy_column *reasons = dy_column_new_coded(cx, DY_TEXT, all->pool, column->length);
    if (!reasons)
        return NULL;
    if (column->reasons)
        memcpy(reasons->data, column->reasons->data, column->length);
    else
        dy_write_missing(reasons, 0, column->length);
    for (size_t i = 0; i < all->count; i++)
        if (fabs(all->stored[i]) <= INT8_MAX && all->stored[i] == floor(all->stored[i]))
            hide_bytes(hidden->data, reasons->data, column->length, (int8_t)all->stored[i],
                       (int8_t)all->reasons[i]);
    return reasons;
}

static const dy_column *hide_in_any(dy_context *cx, const dy_column *column, const targets *all,
                                    dy_column *hidden) {
    int32_t *codes = dy_alloc(cx, column->length, sizeof *codes);
    for (size_t start = 0; codes && start < column->length; start += DY_BLOCK) {
        double buffer[DY_BLOCK];
        int32_t old_buffer[DY_BLOCK];
        size_t size = dy_block_size(start, column->length);
        const double *values = dy_read_doubles(column, start, size, buffer);
        const int32_t *old =
            column->reasons ? dy_read_codes(column->reasons, start, size, old_buffer) : NULL;
        for (size_t i = 0; i < size; i++) {
            codes[start + i] = reason_for(cx, all, values[i]);
            if (codes[start + i] >= 0)
                dy_write_missing(hidden, start + i, 1);
            else if (old)
                codes[start + i] = old[i];
        }
        if (dy_failed(cx) || (start % DY_PIECE == 0 && !dy_proceed(cx)))
            return NULL;
    }
    dy_column *reasons = codes ? dy_column_new_coded(cx, DY_TEXT, all->pool, column->length) : NULL;
    if (reasons)
        dy_write_codes(reasons, 0, column->length, codes);
    return reasons;
}

static dy_column *hide(dy_context *cx, const dy_column *column, const dy_code_list *list) {
    targets all;
    if (!list_targets(cx, column, list, &all))
        return NULL;
    if (all.count == 0 && !list->has_range)
        return dy_column_copy(cx, column);
    dy_column *hidden = dy_column_like(cx, column, column->length);
    if (!hidden)
        return NULL;
    if (column->length > 0)
        memcpy(hidden->data, column->data, column->length * dy_storage_size(column->storage));
    const dy_column *reasons = fits_bytes(column, &all) ? hide_in_bytes(cx, column, &all, hidden)
                                                        : hide_in_any(cx, column, &all, hidden);
    dy_column_set_reasons(hidden, reasons);
    return reasons ? hidden : NULL;
}

const dy_column *dy_with_codes(dy_context *cx, const dy_column *column, const dy_code_list *list) {
    const dy_column *revealed = column && list ? reveal(cx, column, list) : NULL;
    dy_column *result = revealed ? hide(cx, revealed, list) : NULL;
    if (result)
        dy_column_set_codebook(result, codebook_of(cx, result, list));
    return dy_failed(cx) ? NULL : result;
}
