#include "core/group/recode.h"

#include "core/group/match.h"
#include "core/table/builder.h"
#include "core/table/concat.h"
#include "core/table/nonanswers.h"
#include "core/table/take.h"

#include <math.h>

static const char *number_text(dy_context *cx, double number) {
    char buffer[DY_NUMBER_SIZE];
    size_t size = dy_format_double(number, buffer);
    return dy_copy_text(cx, buffer, size);
}

const dy_column *dy_assign_codes(dy_context *cx, const dy_column *column, const dy_groups *distinct,
                                 const dy_column *values, const dy_code_list *list) {
    dy_column *result = dy_column_lookup(cx, values, distinct->ids);
    if (!result)
        return NULL;
    dy_column_inherit_label(result, column);
    if (dy_type_is_numeric(column->type))
        dy_column_set_reasons(result, column->reasons);
    return dy_with_codes(cx, result, list);
}

dy_code *dy_add_free_code(dy_context *cx, dy_code_list *list, double from) {
    for (double number = floor(from); fabs(number) < 0x1p53;) {
        const char *text = number_text(cx, number);
        if (!text)
            return NULL;
        if (dy_code_is_missing(list, &(dy_code){text, number, NULL, false}))
            number = floor(list->high) + 1;
        else if (dy_find_code(list, text))
            number++;
        else
            return dy_add_code(cx, list, text);
    }
    return dy_fail_null(cx, "no code is free outside the range that is declared missing");
}

bool dy_labelled_ends(const dy_column *column, double ends[2]) {
    size_t count = 0;
    bool labelled = dy_has_value_labels(column) && dy_type_is_numeric(column->type);
    for (size_t i = 0; labelled && i < column->codebook->codes->length; i++)
        if (!dy_is_nonanswer(dy_get_text(column->codebook->labels, i, NULL).data))
            ends[count++ > 0] = dy_get_double(column->codebook->codes, i);
    return count > 1;
}

const dy_column *dy_move_codes(dy_context *cx, const dy_column *column, const dy_pool *pool,
                               const int32_t *moves) {
    dy_column *result = dy_column_like(cx, column, column->length);
    if (!result)
        return NULL;
    dy_column_set_pool(result, pool);
    dy_column_set_reasons(result, column->reasons);
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        int32_t buffer[DY_BLOCK];
        size_t size = dy_block_size(start, column->length);
        const int32_t *codes = dy_read_codes(column, start, size, buffer);
        for (size_t i = 0; i < size; i++)
            buffer[i] = codes[i] < 0 ? -1 : moves[codes[i]];
        dy_write_codes(result, start, size, buffer);
    }
    return result;
}

static const dy_column *reverse_levels(dy_context *cx, const dy_column *column) {
    dy_pool *pool = dy_pool_new(cx);
    int32_t *moves = dy_alloc(cx, column->pool->count, sizeof *moves);
    for (size_t i = column->pool->count; !dy_failed(cx) && i-- > 0;)
        moves[i] = dy_pool_add(cx, pool, dy_pool_text(column->pool, i));
    return dy_failed(cx) ? NULL : dy_move_codes(cx, column, pool, moves);
}

static bool on_scale(const double *ends, double value) {
    return value >= ends[0] && value <= ends[1];
}

static dy_code_list *mirrored_codes(dy_context *cx, const dy_column *column, const double *ends) {
    dy_code_list *list = dy_list_codes(cx, column);
    for (size_t i = 0; list && i < list->count; i++) {
        dy_code *code = &list->codes[i];
        if (!on_scale(ends, code->number))
            continue;
        double mirrored = ends[0] + ends[1] - code->number;
        bool stays = dy_code_is_missing(list, code) || dy_is_nonanswer(code->label);
        if (stays && mirrored != code->number)
            return dy_fail_null(cx, "%s means no answer, so the scale cannot include it",
                                code->text);
        code->number = mirrored;
        code->text = number_text(cx, mirrored);
    }
    if (list && list->has_range && list->low <= ends[1] && list->high >= ends[0])
        return dy_fail_null(cx, "the scale overlaps the range that is declared missing");
    return dy_failed(cx) ? NULL : list;
}

/* Ends that were taken from the labels are in doubt once a value lies beyond them. */
static bool report_stray(dy_context *cx, double value, const double *ends, bool given) {
    if (!given)
        return dy_fail(cx, "%g is outside the labelled scale from %g to %g; `range` gives its ends",
                       value, ends[0], ends[1]);
    dy_warn(cx, "values outside the scale from %g to %g, such as %g, stay as they are", ends[0],
            ends[1], value);
    return true;
}

const dy_column *dy_reverse_scale(dy_context *cx, const dy_column *column, const double *ends) {
    if (column->type == DY_FACTOR && !ends)
        return reverse_levels(cx, column);
    if (!dy_type_is_numeric(column->type))
        return dy_fail_null(cx,
                            "a scale is numbers, or a factor without a range, and not %s values",
                            dy_type_name(column->type));
    double labelled[2];
    /* The values that occur would not do: the next delivery may lack an end. */
    if (!ends && !dy_labelled_ends(column, labelled))
        return dy_fail_null(cx, "no value labels tell the scale's ends; give them as in range = "
                                "c(1, 5)");
    ends = ends ? ends : labelled;
    const dy_code_list *list = mirrored_codes(cx, column, ends);
    const dy_groups *distinct = list ? dy_group_column(cx, column, DY_GROUPS_SORTED) : NULL;
    dy_builder *values = distinct ? dy_builder_new(cx, column->type) : NULL;
    bool reported = false;
    for (size_t i = 0; values && i < distinct->count; i++) {
        const dy_column *keys = distinct->keys->columns[0];
        double value = dy_get_double(keys, i);
        if (on_scale(ends, value)) {
            value = ends[0] + ends[1] - value;
        } else if (!reported && !isnan(value) && !dy_is_nonanswer(dy_value_label(keys, i).data)) {
            reported = true;
            if (!report_stray(cx, value, ends, ends != labelled))
                return NULL;
        }
        if (!(isnan(value) ? dy_append_missing(cx, values) : dy_append_double(cx, values, value)))
            return NULL;
    }
    return values ? dy_assign_codes(cx, column, distinct, dy_builder_finish(cx, values), list)
                  : NULL;
}

/* All the categories' values end to end; *owners gets the category of each. */
static const dy_column *old_values(dy_context *cx, const dy_new_category *categories, size_t count,
                                   size_t **owners) {
    const dy_column **parts = dy_alloc(cx, count, sizeof *parts);
    for (size_t i = 0; parts && i < count; i++)
        parts[i] = categories[i].values;
    const dy_column *olds = parts ? dy_column_concat(cx, parts, count) : NULL;
    const int32_t *firsts = olds ? dy_match_column(cx, olds, olds) : NULL;
    *owners = firsts ? dy_alloc(cx, olds->length, sizeof **owners) : NULL;
    if (!*owners)
        return NULL;
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0, at = 0; i < count; i++)
        for (size_t end = at + parts[i]->length; at < end; at++) {
            (*owners)[at] = i;
            if (dy_is_missing(olds, at))
                return dy_fail_null(cx, "NA cannot go into a category; replace_na() fills it");
            if ((*owners)[firsts[at]] != i)
                return dy_fail_null(cx, "%s is in two categories",
                                    dy_get_text(olds, at, buffer).data);
        }
    return olds;
}

/* The column, in which the declared codes that a category names are values again. */
static const dy_column *with_named_codes(dy_context *cx, const dy_column *column,
                                         const dy_column *olds) {
    dy_code_list *list = column->codebook ? dy_list_codes(cx, column) : NULL;
    for (size_t i = 0; list && i < olds->length; i++) {
        dy_code *code = dy_add_value_code(cx, list, olds, i);
        if (!code)
            return NULL;
        code->declared = false;
        if (dy_code_is_missing(list, code))
            return dy_fail_null(cx, "%s lies in the range that is declared missing", code->text);
    }
    return column->codebook ? dy_with_codes(cx, column, list) : column;
}

/* The codebook that the result starts with. Codes of text cannot stand among numbers. */
static dy_code_list *only_missing_codes(dy_context *cx, const dy_column *column) {
    dy_code_list *list = dy_list_codes(cx, column);
    if (!list)
        return NULL;
    size_t kept = 0;
    for (size_t i = 0; !list->of_text && i < list->count; i++)
        if (dy_code_is_missing(list, &list->codes[i]))
            list->codes[kept++] = list->codes[i];
    list->count = kept;
    list->of_text = false;
    return list;
}

/* Categories with one label are one. NaN without a label, and on failure. */
static double add_category(dy_context *cx, dy_code_list *list, const char *label, double *last) {
    for (const dy_code *known = list->codes; label && known < list->codes + list->count; known++)
        if (!dy_code_is_missing(list, known) && strcmp(known->label, label) == 0)
            return known->number;
    dy_code *code = label ? dy_add_free_code(cx, list, *last + 1) : NULL;
    if (!code)
        return NAN;
    code->label = label;
    *last = code->number;
    return code->number;
}

static const char *name_of(dy_context *cx, const dy_column *values, size_t row) {
    char buffer[DY_NUMBER_SIZE];
    dy_text name = dy_value_label(values, row);
    name = name.data ? name : dy_get_text(values, row, buffer);
    return dy_copy_text(cx, name.data, name.size);
}

const dy_column *dy_merge_categories(dy_context *cx, const dy_column *column,
                                     const dy_new_category *categories, size_t count) {
    enum { MOST_LEFT_OVER = 1000 };
    size_t *owners, left_over = 0;
    const dy_column *olds = old_values(cx, categories, count, &owners);
    if (olds && !dy_columns_comparable(column, olds))
        return dy_fail_null(cx, "the categories hold %s values, and the column %s values",
                            dy_type_name(olds->type), dy_type_name(column->type));
    column = olds ? with_named_codes(cx, column, olds) : NULL;
    const dy_groups *distinct = column ? dy_group_column(cx, column, DY_GROUPS_SORTED) : NULL;
    if (!distinct)
        return NULL;
    const dy_column *keys = distinct->keys->columns[0];
    const int32_t *places = dy_match_column(cx, keys, olds);
    dy_code_list *list = only_missing_codes(cx, column);
    double *codes = dy_alloc(cx, count, sizeof *codes), last = 0;
    dy_builder *values = dy_builder_new(cx, DY_INTEGER);
    for (size_t i = 0; !dy_failed(cx) && i < count; i++)
        codes[i] = add_category(cx, list, categories[i].label, &last);
    for (size_t i = 0; !dy_failed(cx) && i < keys->length; i++) {
        double code = places[i] >= 0 ? codes[owners[places[i]]] : NAN;
        if (places[i] < 0 && !dy_is_missing(keys, i)) {
            const char *name = name_of(cx, keys, i);
            if (name && left_over == 0)
                dy_warn(cx, "values that are in no category, such as %s, get codes of their own",
                        name);
            if (++left_over > MOST_LEFT_OVER)
                return dy_fail_null(cx, "too many values are in no category; cut() groups amounts");
            code = add_category(cx, list, name, &last);
        }
        if (isnan(code))
            dy_append_missing(cx, values);
        else
            dy_append_double(cx, values, code);
    }
    return dy_failed(cx)
               ? NULL
               : dy_assign_codes(cx, column, distinct, dy_builder_finish(cx, values), list);
}
