/* A variable's value labels and missing codes, put together once the whole file is known. */
#include "core/table/codebook.h"

#include "core/io/readstat/calendar.h"
#include "core/io/readstat/dataset.h"
#include "core/table/block.h"
#include "core/table/take.h"

#include <ctype.h>
#include <stdlib.h>

dy_label_set *dy_find_label_set(const dy_dataset *labels, const dy_variable *variable) {
    dy_text name = dy_text_of(variable->label_set);
    int32_t found = dy_pool_find(labels->set_names, name);
    char upper[64];
    if (found < 0 && labels->format == DY_SAS7BCAT && name.size <= sizeof upper) {
        name = dy_format_name(variable->label_set);
        for (size_t i = 0; i < name.size; i++)
            upper[i] = (char)toupper((unsigned char)name.data[i]);
        found = dy_pool_find(labels->set_names, (dy_text){upper, name.size});
    }
    return found < 0 ? NULL : (dy_label_set *)(void *)labels->sets->data + found;
}

typedef struct {
    dy_builder *codes, *labels;
    dy_buffer *reason_labels; /* a string or NULL for each code of the variable's reasons */
} gathered_labels;

static bool grow_reason_labels(dy_context *cx, gathered_labels *gathered, size_t count) {
    const char *none = NULL;
    while (gathered->reason_labels->size < count * sizeof none)
        if (!dy_buffer_append(cx, gathered->reason_labels, &none, sizeof none))
            return false;
    return true;
}

static bool add_reason_label(dy_context *cx, gathered_labels *gathered, dy_pool *reasons,
                             dy_text reason, const char *label) {
    int32_t code = dy_pool_add(cx, reasons, reason);
    if (code < 0 || !grow_reason_labels(cx, gathered, reasons->count))
        return false;
    ((const char **)(void *)gathered->reason_labels->data)[code] = label;
    return true;
}

static bool add_label(dy_context *cx, gathered_labels *gathered, dy_variable *variable,
                      const dy_dataset *labels, const dy_code_entry *entry) {
    const char *bytes = labels->label_bytes->data;
    const char *label = dy_decode_copy(cx, labels->decoder, dy_text_of(bytes + entry->label));
    dy_text code = dy_text_of(bytes + entry->code);
    if (!label || !dy_decode_string(cx, labels->decoder, &code))
        return false;
    if (!*label || entry->is_text != (variable->rules.is_text != 0))
        return true;
    char buffer[DY_NUMBER_SIZE];
    dy_text reason = entry->is_text ? code : dy_reason_for(variable, entry->number, buffer);
    if (entry->is_text ? dy_pool_find(variable->reasons->pool, code) >= 0 : reason.data != NULL)
        return add_reason_label(cx, gathered, variable->reasons->pool, reason, label);
    return (entry->is_text ? dy_append_text(cx, gathered->codes, code)
                           : dy_append_double(cx, gathered->codes, entry->number)) &&
           dy_append_text(cx, gathered->labels, dy_text_of(label));
}

/* A number, or a tag such as ".a". */
static double rank_of_reason(dy_text reason) {
    double number = 0;
    return dy_parse_double(reason, &number) ? number : reason.data[1];
}

static int compare_reasons(const void *left, const void *right, void *pool) {
    const int32_t *left_code = left, *right_code = right;
    double a = rank_of_reason(dy_pool_text(pool, (size_t)*left_code));
    double b = rank_of_reason(dy_pool_text(pool, (size_t)*right_code));
    return (a > b) - (a < b);
}

/* The declared codes in their order, and then, ascending, the tags and the codes within a range. */
static bool list_reasons(dy_context *cx, const dy_variable *variable, const dy_buffer *labels,
                         dy_codebook *parts) {
    dy_pool *pool = variable->reasons->pool;
    const dy_column *codes = dy_column_of_pool(cx, DY_TEXT, pool);
    const dy_column *texts =
        dy_column_of_strings(cx, (const char *const *)(void *)labels->data, pool->count);
    int32_t *order = dy_alloc(cx, pool->count, sizeof *order);
    if (!codes || !texts || !order)
        return false;
    for (size_t i = 0; i < pool->count; i++)
        order[i] = (int32_t)i;
    qsort_r(order + variable->declared_count, pool->count - variable->declared_count, sizeof *order,
            compare_reasons, pool);
    parts->missing_codes = dy_column_take(cx, codes, order, pool->count);
    parts->missing_labels = dy_column_take(cx, texts, order, pool->count);
    return parts->missing_codes && parts->missing_labels;
}

static const dy_codebook *make_codebook(dy_context *cx, dy_variable *variable,
                                        const dy_dataset *labels, const dy_label_set *set) {
    gathered_labels gathered = {dy_builder_new(cx, variable->rules.is_text ? DY_TEXT : DY_INTEGER),
                                dy_builder_new(cx, DY_TEXT), dy_buffer_new(cx)};
    if (dy_failed(cx))
        return NULL;
    for (size_t at = set ? set->first : SIZE_MAX; at != SIZE_MAX;) {
        const dy_code_entry *entry = (const dy_code_entry *)(void *)labels->entries->data + at;
        if (!add_label(cx, &gathered, variable, labels, entry))
            return NULL;
        at = entry->next;
    }
    dy_codebook parts = {.codes = dy_builder_finish(cx, gathered.codes),
                         .labels = dy_builder_finish(cx, gathered.labels)};
    if (!grow_reason_labels(cx, &gathered, variable->reasons->pool->count) ||
        !list_reasons(cx, variable, gathered.reason_labels, &parts))
        return NULL;
    const dy_variable_message *rules = &variable->rules;
    for (size_t i = 0; i < rules->rule_count; i++)
        if (rules->low[i] < rules->high[i]) {
            parts.has_range = true;
            parts.range_low = rules->low[i];
            parts.range_high = rules->high[i];
        }
    return dy_failed(cx) ? NULL : dy_codebook_new(cx, &parts);
}

bool dy_attach_codebook(dy_context *cx, dy_column *column, dy_variable *variable,
                        const dy_dataset *labels, dy_label_set *set) {
    bool plain = variable->rules.rule_count == 0 && variable->reasons->pool->count == 0;
    if (plain && !set)
        return true;
    bool shared = plain && !variable->rules.is_text;
    const dy_codebook *codebook = shared ? set->plain : NULL;
    if (!codebook) {
        dy_scope scope = dy_scope_open(cx);
        codebook = dy_scope_return(cx, scope, make_codebook(cx, variable, labels, set));
    }
    if (!codebook)
        return false;
    if (shared)
        set->plain = codebook;
    if (codebook->codes->length > 0 || codebook->missing_codes->length > 0 || codebook->has_range)
        dy_column_set_codebook(column, codebook);
    if (variable->reasons->length == 0)
        return true;
    if (dy_pad_with_missing(cx, variable->reasons, column->length))
        dy_column_set_reasons(column, dy_builder_finish(cx, variable->reasons));
    return !dy_failed(cx);
}
