#include "core/summary/categories.h"

#include "core/group/factor.h"
#include "core/table/codebook.h"
#include "core/table/concat.h"
#include "core/table/take.h"

#include <ctype.h>
#include <math.h>

/* *places gets the place of each of the values among the result. */
static const dy_column *with_labelled_codes(dy_context *cx, const dy_column *values,
                                            const dy_column **places) {
    const dy_column *parts[] = {values, values->codebook->codes};
    const dy_column *all = dy_column_concat(cx, parts, DY_COUNT(parts));
    const dy_groups *groups = all ? dy_group_column(cx, all, DY_GROUPS_SORTED) : NULL;
    dy_column *codes = groups ? dy_column_copy(cx, groups->keys->columns[0]) : NULL;
    if (!codes)
        return NULL;
    dy_column_set_codebook(codes, values->codebook);
    *places = groups->ids;
    return codes;
}

bool dy_find_categories(dy_context *cx, const dy_column *column, dy_categories *categories) {
    const dy_column *by_row, *moved = NULL;
    const dy_column *levels = dy_list_levels(cx, column, DY_GROUPS_SORTED, &by_row);
    if (!levels)
        return false;
    size_t count =
        levels->length - (levels->length > 0 && dy_is_missing(levels, levels->length - 1));
    const dy_column *values = dy_column_slice(cx, levels, 0, count);
    if (values && dy_has_value_labels(values))
        values = with_labelled_codes(cx, values, &moved);
    int32_t *final = dy_alloc(cx, count + 1, sizeof *final);
    int32_t *places = dy_alloc(cx, column->length, sizeof *places);
    if (!values || !final || !places)
        return false;
    for (size_t i = 0; i < count; i++)
        final[i] = moved ? (int32_t)dy_get_integer(moved, i) : (int32_t)i;
    final[count] = -1;
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        int32_t buffer[DY_BLOCK];
        size_t size = dy_block_size(start, column->length);
        const int32_t *block = dy_read_ids(by_row, start, size, buffer);
        for (size_t i = 0; i < size; i++)
            places[start + i] = final[block[i]];
    }
    *categories = (dy_categories){values, places};
    return true;
}

bool dy_is_quantity(const dy_column *column, const dy_categories *categories) {
    enum { MOST_UNLABELLED = 11 }; /* as on a scale from 0 to 10 */
    size_t labelled = column->codebook ? column->codebook->codes->length : 0;
    if (!dy_type_is_numeric(column->type))
        return false;
    if (categories->values->length > labelled + MOST_UNLABELLED)
        return true;
    for (size_t i = 0; labelled == 0 && i < categories->values->length; i++)
        if (fmod(dy_get_double(categories->values, i), 1) != 0)
            return true;
    return false;
}

bool dy_holds_codes(const dy_column *column) {
    const dy_column *codes = dy_has_value_labels(column) ? column->codebook->codes : NULL;
    if (!codes || codes->length < 2 || !dy_type_is_numeric(codes->type))
        return false;
    /* An amount's labels, such as a top code and 0 for none, lie far apart. */
    double first = dy_get_double(codes, 0), second = dy_get_double(codes, 1);
    return second - first == 1 && fabs(first) <= 1 && (codes->length > 2 || first != 0);
}

const char *dy_category_name(dy_context *cx, const dy_column *values, size_t place) {
    char buffer[DY_NUMBER_SIZE];
    dy_text name = dy_value_label(values, place);
    if (!name.data)
        name = dy_get_text(values, place, buffer);
    return name.size > 0 ? dy_copy_text(cx, name.data, name.size) : dy_format(cx, "\"\"");
}

static bool same_texts(const dy_column *a, const dy_column *b) {
    char left[DY_NUMBER_SIZE], right[DY_NUMBER_SIZE];
    for (size_t i = 0; a->length == b->length && i < a->length; i++)
        if (!dy_text_equal(dy_get_text(a, i, left), dy_get_text(b, i, right)))
            return false;
    return a->length == b->length;
}

bool dy_share_answers(const dy_column *a, const dy_column *b) {
    if (dy_has_value_labels(a) && dy_has_value_labels(b))
        return same_texts(a->codebook->codes, b->codebook->codes) &&
               same_texts(a->codebook->labels, b->codebook->labels);
    if (a->type != DY_FACTOR || b->type != DY_FACTOR || a->pool->count != b->pool->count)
        return false;
    for (size_t i = 0; i < a->pool->count; i++)
        if (!dy_text_equal(dy_pool_text(a->pool, i), dy_pool_text(b->pool, i)))
            return false;
    return true;
}

/* Without a first word such as "Q1a.", which differs from item to item. */
static const char *after_number(const char *label) {
    size_t size = strcspn(label, " ");
    bool numbered = label[size] && strcspn(label, "0123456789") < size &&
                    (isalpha((unsigned char)label[0]) || strchr(".:)", label[size - 1]));
    return numbered ? label + size + 1 : label;
}

/* The bytes that all the texts start with, up to a space, and leaving something of each. */
static size_t shared_start(const char *const *texts, size_t count) {
    size_t size = 0;
    for (size_t at = 0;; at++) {
        for (size_t i = 0; i < count; i++)
            if (texts[i][at] != texts[0][at] || !texts[i][at] || !texts[i][at + 1])
                return size;
        size = texts[0][at] == ' ' ? at + 1 : size;
    }
}

/* Where the question's own punctuation ends it, items that go on alike keep their first words. */
static size_t end_of_question(const char *text, size_t size) {
    for (size_t end = size; end >= 2; end--)
        if (text[end - 1] == ' ' && strchr("?:-.", text[end - 2]))
            return end;
    return size;
}

bool dy_find_stem(dy_context *cx, const dy_table *table, size_t first, size_t count,
                  dy_stems *stems) {
    enum { SHORTEST_STEM = 8 };
    const char **labels = dy_alloc(cx, 2 * count, sizeof *labels);
    if (!labels)
        return false;
    const char **texts = labels + count;
    for (size_t i = 0; i < count; i++) {
        const char *label = table->columns[first + i]->label;
        labels[i] = label ? label : dy_table_name(table, first + i);
        texts[i] = after_number(labels[i]);
    }
    size_t size = count > 1 ? end_of_question(texts[0], shared_start(texts, count)) : 0;
    *stems = (dy_stems){.rests = labels};
    if (size < SHORTEST_STEM)
        return true;
    size_t kept = size;
    while (kept > 0 && strchr(" -", texts[0][kept - 1]))
        kept--;
    stems->stem = dy_copy_text(cx, texts[0], kept);
    for (size_t i = 0; i < count; i++)
        labels[i] = texts[i] + size;
    return stems->stem != NULL;
}
