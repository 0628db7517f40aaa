/* One codebook for the parts of a variable, by what their labels say. */
#include "core/reshape/append/append.h"

#include "core/group/recode.h"
#include "core/group/spelling.h"
#include "core/table/builder.h"
#include "core/table/nonanswers.h"

#include <math.h>

enum { MOST_LABELS = 10000 };

typedef struct {
    dy_code_list *list;
    dy_pool *labels;    /* their spelling keys */
    dy_buffer *numbers; /* the code of each of those */
    dy_buffer *moved;   /* the codes that rows come to from another code, or from text */
    dy_buffer *scratch;
} shared_codes;

static const double *doubles_of(const dy_buffer *buffer) {
    return (const double *)(const void *)buffer->data;
}

static dy_code *code_numbered(const dy_code_list *list, double number) {
    for (size_t i = 0; i < list->count; i++)
        if (list->codes[i].number == number)
            return &list->codes[i];
    return NULL;
}

static double after_answers(const dy_code_list *list) {
    double next = 1;
    for (const dy_code *code = list->codes; code < list->codes + list->count; code++)
        if (!dy_code_is_missing(list, code) && !dy_is_nonanswer(code->label))
            next = fmax(next, code->number + 1);
    return next;
}

/* The shared code with that label. A new label keeps its own code, if it has one that is free. */
static dy_code *code_for_label(dy_context *cx, shared_codes *all, const char *label,
                               const dy_code *own, bool first_part) {
    dy_text key = dy_spelling_key(cx, dy_text_of(label), all->scratch);
    size_t known = all->labels->count;
    int32_t place = key.data ? dy_pool_add(cx, all->labels, key) : -1;
    if (place < 0)
        return NULL;
    dy_code *code = own ? dy_find_code(all->list, own->text) : NULL;
    bool is_new = (size_t)place == known;
    /* Two codes of one label, such as "Other", stay apart where a part has them as the first has.
     */
    if (!is_new && !(own && first_part) &&
        !(code && code->label && strcmp(code->label, label) == 0))
        return code_numbered(all->list, doubles_of(all->numbers)[place]);
    if (known >= MOST_LABELS)
        return dy_fail_null(cx, "it has too many different values to be categories");
    if (is_new && (!own || (code && code->label)))
        code = dy_add_free_code(cx, all->list, after_answers(all->list));
    else if (!code)
        code = dy_add_code(cx, all->list, own->text);
    if (!code ||
        (is_new && !dy_buffer_append(cx, all->numbers, &code->number, sizeof code->number)))
        return NULL;
    code->label = label;
    return code;
}

/* One part on its way. */
typedef struct {
    const dy_column *bare;     /* with its declared codes as values again */
    const dy_code_list *own;   /* as it came */
    double *targets;           /* the shared code of each of its own */
    const dy_groups *distinct; /* of the bare values */
    double *values;            /* the new value of each of those */
    bool answers_move;
} part;

static bool adopt_codes(dy_context *cx, shared_codes *all, part *at, bool first_part) {
    const dy_code_list *own = at->own;
    if (own->has_range && !all->list->has_range) {
        all->list->has_range = true;
        all->list->low = own->low;
        all->list->high = own->high;
    } else if (own->has_range && (own->low != all->list->low || own->high != all->list->high)) {
        return dy_fail(cx, "it declares another range missing; set_na_range() makes them alike");
    }
    for (size_t i = 0; i < own->count; i++) {
        const dy_code *code = &own->codes[i];
        bool is_tag = !own->of_text && isnan(code->number), missing = dy_code_is_missing(own, code);
        dy_code *shared;
        if (own->of_text)
            shared = code_for_label(cx, all, code->label ? code->label : code->text, NULL, false);
        else if (code->label && !is_tag)
            shared = code_for_label(cx, all, code->label, code, first_part);
        else
            shared = dy_add_code(cx, all->list, code->text);
        if (!shared)
            return false;
        shared->label = shared->label ? shared->label : code->label;
        shared->declared |= missing && !dy_code_is_missing(all->list, shared);
        at->targets[i] = shared->number;
        if (is_tag || shared->number == code->number)
            continue;
        at->answers_move |= !missing && !dy_is_nonanswer(code->label);
        if (!dy_buffer_append(cx, all->moved, &shared->number, sizeof shared->number))
            return false;
    }
    return true;
}

/* Text is a label, or else a code that was written as text. NaN for blank text and on failure. */
static double value_of_text(dy_context *cx, shared_codes *all, dy_text text) {
    dy_text key = dy_spelling_key(cx, text, all->scratch);
    double number;
    if (key.size == 0)
        return NAN;
    if (dy_pool_find(all->labels, key) < 0 && dy_parse_double(key, &number))
        return number;
    size_t known = all->labels->count;
    const dy_code *code = code_for_label(cx, all, text.data, NULL, false);
    if (code && all->labels->count > known)
        dy_buffer_append(cx, all->moved, &code->number, sizeof code->number);
    return code ? code->number : NAN;
}

static bool find_values(dy_context *cx, shared_codes *all, part *at) {
    const dy_column *keys = at->distinct->keys->columns[0];
    for (size_t i = 0; !dy_failed(cx) && i < keys->length; i++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text text = dy_get_text(keys, i, buffer);
        const dy_code *code = text.data ? dy_find_code(at->own, text.data) : NULL;
        if (code)
            at->values[i] = at->targets[code - at->own->codes];
        else if (text.data && at->own->of_text)
            at->values[i] = value_of_text(cx, all, text);
        else
            at->values[i] = dy_get_double(keys, i);
    }
    return !dy_failed(cx);
}

/* A number without a label keeps its value, which is right only if nothing moves around it. */
static bool check_unlabelled(dy_context *cx, const shared_codes *all, const part *at) {
    const dy_column *keys = at->distinct->keys->columns[0];
    for (size_t i = 0; !at->own->of_text && i < keys->length; i++) {
        char buffer[DY_NUMBER_SIZE];
        const char *text = dy_get_text(keys, i, buffer).data;
        const dy_code *code = text ? dy_find_code(at->own, text) : NULL;
        if (!text || (code && code->label))
            continue;
        bool in_doubt = at->answers_move && !code;
        for (size_t j = 0; at->own->count > 0 && j < all->moved->size / sizeof(double); j++)
            in_doubt |= doubles_of(all->moved)[j] == at->values[i];
        if (in_doubt)
            return dy_fail(cx, "the code %s has no label to go by; label it, or declare it missing",
                           text);
    }
    return true;
}

static bool open_part(dy_context *cx, const dy_column *column, part *at) {
    if (!dy_type_is_coded(column->type) && !dy_type_is_numeric(column->type))
        return dy_fail(cx, "%s values cannot go by labels", dy_type_name(column->type));
    at->own = dy_list_codes(cx, column);
    if (!at->own)
        return false;
    dy_code_list none = {.codes = at->own->codes, .of_text = at->own->of_text};
    at->bare = dy_with_codes(cx, column, &none);
    at->distinct = at->bare ? dy_group_column(cx, at->bare, DY_GROUPS_SORTED) : NULL;
    if (!at->distinct)
        return false;
    at->targets = dy_alloc(cx, at->own->count, sizeof *at->targets);
    at->values = dy_alloc(cx, at->distinct->count, sizeof *at->values);
    return at->targets && at->values;
}

static const dy_column *aligned(dy_context *cx, const shared_codes *all, const part *at) {
    dy_builder *values = dy_builder_new(cx, DY_INTEGER);
    for (size_t i = 0; values && i < at->distinct->count; i++)
        if (!(isnan(at->values[i]) ? dy_append_missing(cx, values)
                                   : dy_append_double(cx, values, at->values[i])))
            return NULL;
    return values ? dy_assign_codes(cx, at->bare, at->distinct, dy_builder_finish(cx, values),
                                    all->list)
                  : NULL;
}

static bool blame(dy_context *cx, const dy_column *source_names, size_t source) {
    dy_prefix_error(cx, "in %s", dy_get_text(source_names, source, NULL).data);
    return false;
}

bool dy_align_by_label(dy_context *cx, const dy_column **parts, const dy_column *source_names) {
    size_t count = source_names->length;
    const dy_column *none = dy_column_of_doubles(cx, NULL, 0);
    shared_codes all = {none ? dy_list_codes(cx, none) : NULL, dy_pool_new(cx), dy_buffer_new(cx),
                        dy_buffer_new(cx), dy_buffer_new(cx)};
    part *each = dy_alloc_zero(cx, count, sizeof *each);
    if (!all.list || dy_failed(cx))
        return false;
    /* The numbers go first, so that the text finds their labels. */
    for (size_t turn = 0; turn < 2 * count; turn++) {
        size_t i = turn % count;
        if (!parts[i] || dy_type_is_coded(parts[i]->type) != (turn >= count))
            continue;
        if (!open_part(cx, parts[i], &each[i]) ||
            !adopt_codes(cx, &all, &each[i], all.labels->count == 0) ||
            !find_values(cx, &all, &each[i]))
            return blame(cx, source_names, i);
    }
    for (size_t i = 0; i < count; i++) {
        if (!parts[i])
            continue;
        parts[i] = check_unlabelled(cx, &all, &each[i]) ? aligned(cx, &all, &each[i]) : NULL;
        if (!parts[i])
            return blame(cx, source_names, i);
    }
    return true;
}
