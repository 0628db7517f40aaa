#include "core/io/readstat/dataset.h"

#include "core/base/date.h"
#include "core/base/limits.h"
#include "core/table/block.h"
#include "core/table/table.h"

/* The strings of a message in turn; "" once they run out. */
typedef struct {
    const char *at, *end;
} strings;

static dy_text next_string(strings *list) {
    dy_text text = dy_text_of(list->at < list->end ? list->at : "");
    list->at += list->at < list->end ? text.size + 1 : 0;
    return text;
}

static bool fail_garbled(dy_context *cx) {
    return dy_fail(cx, "it is damaged: its variables do not agree with its header");
}

static bool take_fixed(dy_context *cx, strings *list, void *fixed, size_t size) {
    if ((size_t)(list->end - list->at) < size)
        return fail_garbled(cx);
    memcpy(fixed, list->at, size);
    list->at += size;
    return true;
}

static bool take_file(dy_context *cx, dy_dataset *dataset, strings list) {
    if (!take_fixed(cx, &list, &dataset->rows, sizeof dataset->rows))
        return false;
    const char *declared = dataset->mends.encoding;
    if (!dataset->decoder) /* every child tells of the file */
        dataset->decoder =
            dataset->encoding
                ? dy_decoder_new(cx, dataset->encoding, DY_FIXED_WIDTHS)
                : dy_decoder_for_declared(cx, declared ? declared : next_string(&list).data);
    return dataset->decoder != NULL;
}

static bool declare_missing_codes(dy_context *cx, dy_dataset *dataset, dy_variable *variable,
                                  strings list) {
    dy_variable_message *rules = &variable->rules;
    for (size_t i = 0; i < rules->rule_count; i++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text code = next_string(&list);
        if (!rules->is_text && rules->low[i] == rules->high[i])
            code = dy_reason_for(variable, rules->low[i], buffer);
        if (code.size > 0 && (!dy_decode_string(cx, dataset->decoder, &code) ||
                              dy_pool_add(cx, variable->reasons->pool, code) < 0))
            return false;
    }
    variable->declared_count = variable->reasons->pool->count;
    return true;
}

static bool take_variable(dy_context *cx, dy_dataset *dataset, size_t position, strings list) {
    if (position >= DY_MAX_COLUMNS)
        return dy_fail(cx, "it passes the limit of %zu columns", DY_MAX_COLUMNS);
    while (dy_variable_count(dataset) <= position)
        if (!dy_buffer_append(cx, dataset->variables, &(dy_variable){0}, sizeof(dy_variable)))
            return false;
    dy_variable *variable = dy_variable_at(dataset, position);
    if (!dataset->decoder || !take_fixed(cx, &list, &variable->rules, sizeof variable->rules) ||
        variable->rules.rule_count > DY_MOST_MISSING_RULES)
        return fail_garbled(cx);
    variable->name = dy_decode_copy(cx, dataset->decoder, next_string(&list));
    variable->label = dy_decode_copy(cx, dataset->decoder, next_string(&list));
    dy_text format = next_string(&list), set = next_string(&list);
    variable->format = dy_copy_text(cx, format.data, format.size);
    variable->label_set = dy_copy_text(cx, set.data, set.size);
    variable->values = dy_builder_new(cx, variable->rules.is_text ? DY_TEXT : DY_INTEGER);
    variable->reasons = dy_builder_new(cx, DY_TEXT);
    for (size_t i = 0; i < DY_TELLING_NUMBERS; i++)
        variable->telling[i] = NAN;
    return !dy_failed(cx) && declare_missing_codes(cx, dataset, variable, list);
}

static bool take_label(dy_context *cx, dy_dataset *dataset, bool is_text, strings list) {
    dy_code_entry entry = {.is_text = is_text, .next = SIZE_MAX};
    if (!take_fixed(cx, &list, &entry.number, sizeof entry.number))
        return false;
    int32_t set_number = dy_pool_add(cx, dataset->set_names, next_string(&list));
    dy_text code = next_string(&list), label = next_string(&list);
    size_t position = dataset->entries->size / sizeof entry;
    entry.code = dataset->label_bytes->size;
    entry.label = entry.code + code.size + 1;
    if (set_number < 0 || !dy_buffer_append(cx, dataset->label_bytes, code.data, code.size + 1) ||
        !dy_buffer_append(cx, dataset->label_bytes, label.data, label.size + 1) ||
        !dy_buffer_append(cx, dataset->entries, &entry, sizeof entry))
        return false;
    if ((size_t)set_number == dataset->sets->size / sizeof(dy_label_set))
        return dy_buffer_append(cx, dataset->sets, &(dy_label_set){position, position, NULL},
                                sizeof(dy_label_set));
    dy_label_set *set = (dy_label_set *)(void *)dataset->sets->data + set_number;
    ((dy_code_entry *)(void *)dataset->entries->data)[set->last].next = position;
    set->last = position;
    return true;
}

static inline bool is_declared_missing(const dy_variable_message *rules, double number) {
    for (size_t i = 0; i < rules->rule_count; i++)
        if (number >= rules->low[i] && number <= rules->high[i])
            return true;
    return dy_missing_tag(number) != 0;
}

dy_text dy_reason_for(const dy_variable *variable, double number, char *out) {
    if (!is_declared_missing(&variable->rules, number))
        return (dy_text){NULL, 0};
    if (!isnan(number))
        return (dy_text){out, dy_format_double(number, out)};
    out[0] = '.';
    out[1] = dy_missing_tag(number);
    out[2] = '\0';
    return dy_text_of(out);
}

/* The declared rows that are to be kept, as far as the file's size makes them credible. */
static size_t expected_rows(const dy_dataset *dataset) {
    if (dataset->listed.rows)
        return dataset->listed.count;
    size_t rows = dy_min_size(dataset->rows > 0 ? (size_t)dataset->rows : 0,
                              dataset->source->size / dy_variable_count(dataset));
    return dataset->row_limit > 0 ? dy_min_size(rows, dataset->row_limit) : rows;
}

/* Once the first rows have shown how wide the columns are at least. */
static bool check_size(dy_context *cx, dy_dataset *dataset, const dy_variable *variable) {
    enum { TELLING_ROWS = 100 };
    if (dataset->fits || variable->seen < TELLING_ROWS)
        return true;
    double row_bytes = 0;
    for (size_t i = 0; i < dy_variable_count(dataset); i++) {
        const dy_variable *each = dy_variable_at(dataset, i);
        if (each->rules.is_wanted && each->values)
            row_bytes += (double)dy_storage_size(each->values->storage);
    }
    dataset->fits = dy_table_will_fit(cx, row_bytes * (double)expected_rows(dataset));
    return dataset->fits;
}

/* Room for all the rows at once. */
static bool reserve_rows(dy_context *cx, const dy_dataset *dataset, dy_builder *builder) {
    size_t rows = dataset->fits ? expected_rows(dataset) : 0;
    return rows <= builder->length ||
           dy_buffer_reserve(cx, builder->values,
                             (rows - builder->length) * dy_storage_size(builder->storage));
}

/* False unless all are whole numbers that fit the storage. */
static bool narrow_block(const double *numbers, size_t count, dy_storage storage, int64_t *whole) {
    static const double limits[] = {INT8_MAX, INT16_MAX, INT32_MAX, 0x1p53};
    double limit = limits[storage];
    bool fits = true;
    for (size_t i = 0; i < count; i++) {
        int64_t number = (int64_t)(fabs(numbers[i]) <= limit ? numbers[i] : 0);
        fits &= ((double)number == numbers[i]) | (isnan(numbers[i]) != 0);
        whole[i] = isnan(numbers[i]) ? DY_MISSING : number;
    }
    return fits;
}

/* A whole block at once, but value by value in the few blocks that widen the column. */
static bool append_numbers(dy_context *cx, const dy_dataset *dataset, dy_builder *builder,
                           const double *numbers, size_t count) {
    int64_t whole[DY_BLOCK];
    if (builder->storage != DY_FLOAT64 && !narrow_block(numbers, count, builder->storage, whole)) {
        for (size_t i = 0; i < count; i++)
            if (!dy_append_double(cx, builder, numbers[i]))
                return false;
        return true;
    }
    dy_column tail = {.storage = builder->storage};
    if (!reserve_rows(cx, dataset, builder))
        return false;
    tail.data = dy_buffer_extend(cx, builder->values, count * dy_storage_size(tail.storage));
    if (!tail.data)
        return false;
    if (tail.storage == DY_FLOAT64)
        memcpy(tail.data, numbers, count * sizeof *numbers);
    else
        dy_write_integers(&tail, 0, count, whole);
    builder->length += count;
    return true;
}

static bool set_reason(dy_context *cx, dy_variable *variable, size_t row, int32_t code) {
    return dy_pad_with_missing(cx, variable->reasons, row) &&
           dy_append_integer(cx, variable->reasons, code);
}

static void note_telling(double *telling, double number) {
    if (isnan(number))
        return;
    telling[DY_LOWEST] = fmin(telling[DY_LOWEST], number);
    telling[DY_HIGHEST] = fmax(telling[DY_HIGHEST], number);
    if (isnan(telling[DY_FRACTION]) && number != trunc(number))
        telling[DY_FRACTION] = number;
    if (isnan(telling[DY_PART_OF_A_DAY]) && fmod(number, DY_DAY_SECONDS) != 0)
        telling[DY_PART_OF_A_DAY] = number;
}

/* Leaves the numbers of the listed rows, and returns how many they are. */
static size_t keep_listed(const dy_dataset *dataset, dy_variable *variable, double *numbers,
                          size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (dy_is_listed(dataset->listed, &variable->next_listed, variable->seen + i))
            numbers[kept++] = numbers[i];
        else
            note_telling(variable->telling, numbers[i]);
    }
    return kept;
}

/* A code belongs in the codebook whether or not its row is listed. */
static bool note_reason(dy_context *cx, const dy_dataset *dataset, dy_variable *variable,
                        size_t *next_listed, size_t row, double number) {
    char buffer[DY_NUMBER_SIZE];
    int32_t code =
        dy_pool_add(cx, variable->reasons->pool, dy_reason_for(variable, number, buffer));
    dy_row_list list = dataset->listed;
    if (code < 0 || !list.rows)
        return code >= 0 && set_reason(cx, variable, row, code);
    while (*next_listed < list.count && (size_t)list.rows[*next_listed] < row)
        ++*next_listed;
    return *next_listed == list.count || (size_t)list.rows[*next_listed] != row ||
           set_reason(cx, variable, *next_listed, code);
}

static bool take_numbers(dy_context *cx, const dy_dataset *dataset, dy_variable *variable,
                         const double *numbers, size_t count) {
    double valid[DY_BLOCK];
    for (size_t i = 0, next = variable->next_listed; i < count; i++) {
        valid[i] = numbers[i];
        if (!is_declared_missing(&variable->rules, numbers[i]))
            continue;
        if (!note_reason(cx, dataset, variable, &next, variable->seen + i, numbers[i]))
            return false;
        valid[i] = NAN;
    }
    size_t kept = dataset->listed.rows ? keep_listed(dataset, variable, valid, count) : count;
    variable->seen += count;
    return kept == 0 || append_numbers(cx, dataset, variable->values, valid, kept);
}

static bool take_strings(dy_context *cx, const dy_dataset *dataset, dy_variable *variable,
                         strings list) {
    while (list.at < list.end) {
        dy_text text = next_string(&list);
        if (!dy_is_listed(dataset->listed, &variable->next_listed, variable->seen++))
            continue;
        if (!dy_decode_string(cx, dataset->decoder, &text))
            return false;
        int32_t reason =
            variable->rules.rule_count > 0 ? dy_pool_find(variable->reasons->pool, text) : -1;
        if (reason >= 0 && !set_reason(cx, variable, variable->values->length, reason))
            return false;
        bool missing = reason >= 0 || text.size == 0;
        if (!dy_append_text(cx, variable->values, missing ? (dy_text){0} : text))
            return false;
    }
    return true;
}

static bool take_message(dy_context *cx, void *receiver, dy_message message, const char *bytes) {
    dy_dataset *dataset = receiver;
    strings list = {bytes, bytes + message.size};
    switch (message.kind) {
    case DY_MESSAGE_FILE:
        return take_file(cx, dataset, list);
    case DY_MESSAGE_VARIABLE:
        return take_variable(cx, dataset, message.subject, list);
    case DY_MESSAGE_LABEL:
        return take_label(cx, dataset, message.subject != 0, list);
    case DY_MESSAGE_WEIGHT:
        dataset->weight = message.subject;
        return true;
    default:
        break;
    }
    dy_variable *variable = message.subject < dy_variable_count(dataset)
                                ? dy_variable_at(dataset, message.subject)
                                : NULL;
    if (!variable || !variable->name)
        return fail_garbled(cx);
    if (!check_size(cx, dataset, variable))
        return false;
    if (message.kind == DY_MESSAGE_STRINGS && variable->rules.is_text)
        return take_strings(cx, dataset, variable, list);
    size_t count = message.size / sizeof(double);
    if (message.kind != DY_MESSAGE_NUMBERS || variable->rules.is_text || count > DY_BLOCK)
        return fail_garbled(cx);
    return take_numbers(cx, dataset, variable, (const double *)(const void *)bytes, count);
}

dy_dataset *dy_parse_dataset(dy_context *cx, dy_parse_job job, const char *encoding,
                             dy_row_list rows) {
    dy_dataset *dataset = dy_alloc(cx, 1, sizeof *dataset);
    if (!dataset)
        return NULL;
    *dataset = (dy_dataset){.source = job.source,
                            .format = job.format,
                            .encoding = encoding,
                            .mends = job.mends,
                            .listed = rows,
                            .row_limit = job.row_limit,
                            .weight = DY_NO_COLUMN,
                            .variables = dy_buffer_new(cx),
                            .set_names = dy_pool_new(cx),
                            .sets = dy_buffer_new(cx),
                            .entries = dy_buffer_new(cx),
                            .label_bytes = dy_buffer_new(cx)};
    job.known_encoding = encoding || job.mends.encoding;
    if (dy_failed(cx) || !dy_parse_in_children(cx, job, take_message, dataset))
        return NULL;
    bool whole = dataset->decoder != NULL;
    for (size_t i = 0; whole && i < dy_variable_count(dataset); i++)
        whole = dy_variable_at(dataset, i)->name != NULL;
    if (!whole)
        fail_garbled(cx);
    return whole ? dataset : NULL;
}
