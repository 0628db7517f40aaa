/* What differs between the sources, variable by variable, and which mends would help. */
#include "core/reshape/append/append.h"

#include "core/group/groups.h"
#include "core/group/spelling.h"
#include "core/report/display.h"
#include "core/table/builder.h"
#include "core/table/codes.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/nonanswers.h"

#include <strings.h>

enum { NO_VARIABLE = -1, SEVERAL = -2 };

/* The variables, under the names that they first come with. */
typedef struct {
    const dy_sources *sources;
    dy_pool *names;
    dy_buffer *places; /* for each variable, its position in each source, or DY_NO_COLUMN */
    dy_buffer *scratch;
    dy_builder *form[DY_PREVIEW_SOURCES], **cells;
} grid;

static size_t *places_of(const grid *all, size_t variable) {
    return (size_t *)(void *)all->places->data + variable * all->sources->count;
}

static const dy_column *column_of(const grid *all, size_t variable, size_t source) {
    size_t position = places_of(all, variable)[source];
    return position == DY_NO_COLUMN ? NULL : all->sources->tables[source]->columns[position];
}

static const char *name_in(const grid *all, size_t variable, size_t source) {
    size_t position = places_of(all, variable)[source];
    return position == DY_NO_COLUMN ? NULL : dy_table_name(all->sources->tables[source], position);
}

static bool list_variables(dy_context *cx, grid *all) {
    size_t count = all->sources->count;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < all->sources->tables[i]->count; j++) {
            size_t known = all->names->count;
            int32_t variable =
                dy_pool_add(cx, all->names, dy_pool_text(all->sources->tables[i]->names, j));
            if (variable < 0 || ((size_t)variable == known &&
                                 !dy_buffer_extend(cx, all->places, count * sizeof(size_t))))
                return false;
            for (size_t k = 0; (size_t)variable == known && k < count; k++)
                places_of(all, known)[k] = DY_NO_COLUMN;
            places_of(all, (size_t)variable)[i] = j;
        }
    return true;
}

/* The first source that has it; the count of sources once it has become part of another. */
static size_t first_source(const grid *all, size_t variable) {
    size_t source = 0;
    while (source < all->sources->count && !column_of(all, variable, source))
        source++;
    return source;
}

static bool ever_meet(const grid *all, size_t a, size_t b) {
    for (size_t i = 0; i < all->sources->count; i++)
        if (column_of(all, a, i) && column_of(all, b, i))
            return true;
    return false;
}

/* Joins the variables that have one name but for its case, or one label, unless a source has two
 * of them: then there is no telling which is which. */
static bool join_alike(dy_context *cx, grid *all, bool by_label) {
    size_t count = all->names->count, sources = all->sources->count;
    dy_pool *keys = dy_pool_new(cx);
    int32_t *key_of = dy_alloc(cx, count, sizeof *key_of),
            *leaders = dy_alloc(cx, count, sizeof *leaders);
    bool *taken = dy_alloc_zero(cx, count * sources, sizeof *taken);
    for (size_t v = 0; !dy_failed(cx) && v < count; v++) {
        size_t source = first_source(all, v), known = keys->count;
        const char *text = source == sources ? NULL
                           : by_label        ? column_of(all, v, source)->label
                                             : name_in(all, v, source);
        dy_text key = text ? dy_spelling_key(cx, dy_text_of(text), all->scratch) : (dy_text){0};
        key_of[v] = key.size > 0 ? dy_pool_add(cx, keys, key) : NO_VARIABLE;
        if (keys->count > known)
            leaders[known] = (int32_t)v;
        for (size_t i = 0; key_of[v] >= 0 && i < sources; i++) {
            bool *seen = &taken[(size_t)key_of[v] * sources + i];
            if (column_of(all, v, i) && *seen)
                leaders[key_of[v]] = SEVERAL;
            *seen |= column_of(all, v, i) != NULL;
        }
    }
    for (size_t v = 0; !dy_failed(cx) && v < count; v++) {
        int32_t leader = key_of[v] < 0 ? NO_VARIABLE : leaders[key_of[v]];
        if (leader < 0 || ever_meet(all, (size_t)leader, v))
            continue;
        for (size_t i = 0; i < sources; i++)
            if (column_of(all, v, i)) {
                places_of(all, (size_t)leader)[i] = places_of(all, v)[i];
                places_of(all, v)[i] = DY_NO_COLUMN;
            }
    }
    return !dy_failed(cx);
}

typedef struct {
    const char *finding, *mend, *from;
    bool proposed;
    const char **cells; /* by source; NULL stands for the usual */
} difference;

static bool add_row(dy_context *cx, grid *all, size_t variable, difference row) {
    dy_builder **form = all->form;
    bool ok = !dy_failed(cx) &&
              dy_append_text(cx, form[DY_PREVIEW_VARIABLE], dy_pool_text(all->names, variable)) &&
              dy_append_text(cx, form[DY_PREVIEW_FINDING], dy_text_of(row.finding)) &&
              dy_append_text(cx, form[DY_PREVIEW_MEND], dy_text_of(row.mend)) &&
              dy_append_text(cx, form[DY_PREVIEW_FROM], dy_text_of(row.from)) &&
              dy_append_integer(cx, form[DY_PREVIEW_PROPOSED], row.proposed);
    for (size_t i = 0; ok && i < all->sources->count; i++) {
        const char *cell = row.cells && row.cells[i] ? row.cells[i] : DY_SAME_AS_FIRST;
        ok = dy_append_text(cx, all->cells[i],
                            dy_text_of(column_of(all, variable, i) ? cell : NULL));
    }
    return ok;
}

/* A row for each other name that it has. */
static bool note_names(dy_context *cx, grid *all, size_t variable) {
    const char *name = dy_pool_text(all->names, variable).data;
    size_t count = all->sources->count;
    const char **cells = dy_alloc_zero(cx, count, sizeof *cells);
    for (size_t i = 0; cells && i < count; i++) {
        const char *own = name_in(all, variable, i);
        cells[i] = own && strcmp(own, name) != 0 ? own : NULL;
    }
    for (size_t i = 0; cells && i < count; i++) {
        bool is_first = cells[i] != NULL;
        for (size_t k = 0; is_first && k < i; k++)
            is_first = !cells[k] || strcmp(cells[k], cells[i]) != 0;
        if (!is_first)
            continue;
        const char *finding =
            dy_format(cx, "%streat %s as %s",
                      strcasecmp(cells[i], name) == 0 ? "" : "same label: ", cells[i], name);
        if (!add_row(cx, all, variable, (difference){finding, "same", cells[i], true, cells}))
            return false;
    }
    return cells != NULL;
}

/* How the codes of the parts compare with the first labelled one's. */
typedef struct {
    bool moved, reworded, declared_apart;
    bool hides_answer; /* what one declares missing, another labels as an answer */
} drift;

static bool same_words(dy_context *cx, const char *a, const char *b, dy_buffer *scratch) {
    if (!a || !b || strcmp(a, b) == 0)
        return a && b;
    dy_text key = dy_spelling_key(cx, dy_text_of(a), scratch);
    const char *left = key.data ? dy_copy_text(cx, key.data, key.size) : NULL;
    return left && dy_text_equal(dy_text_of(left), dy_spelling_key(cx, dy_text_of(b), scratch));
}

/* Looks for codes that the one list declares missing and the other does not. */
static void compare_declared(const dy_code_list *one, const dy_code_list *other, drift *found) {
    found->declared_apart |= one->has_range && !other->has_range;
    for (const dy_code *code = one->codes; code < one->codes + one->count; code++) {
        const dy_code *same = dy_find_code(other, code->text);
        dy_code unlisted = {.text = code->text, .number = code->number};
        if (!dy_code_is_missing(one, code) || dy_code_is_missing(other, same ? same : &unlisted))
            continue;
        found->declared_apart = true;
        found->hides_answer |= same && same->label && !code->label && !dy_is_nonanswer(same->label);
    }
}

static void compare_codes(dy_context *cx, const dy_code_list *first, const dy_code_list *other,
                          dy_buffer *scratch, drift *found) {
    compare_declared(first, other, found);
    compare_declared(other, first, found);
    for (const dy_code *code = other->codes; code < other->codes + other->count; code++) {
        const dy_code *same = dy_find_code(first, code->text);
        if (!code->label || (same && same_words(cx, same->label, code->label, scratch)))
            continue;
        found->reworded |= same && same->label;
        for (size_t i = 0; !found->moved && i < first->count; i++)
            found->moved = same_words(cx, first->codes[i].label, code->label, scratch);
    }
}

static const char *codes_in_words(dy_context *cx, const dy_code_list *list, bool only_missing) {
    enum { MOST_NAMED = 6 };
    dy_buffer *out = dy_buffer_new(cx);
    for (size_t i = 0, named = 0; out && i < list->count && named < MOST_NAMED; i++) {
        const dy_code *code = &list->codes[i];
        if (only_missing && !dy_code_is_missing(list, code))
            continue;
        bool labelled = code->label && !only_missing;
        dy_buffer_printf(cx, out, "%s%s%s%s", named++ > 0 ? " " : "", code->text,
                         labelled ? " " : "", labelled ? code->label : "");
    }
    if (out && only_missing && list->has_range)
        dy_buffer_printf(cx, out, "%s%g to %g", out->size > 0 ? " " : "", list->low, list->high);
    return out && out->size > 0 ? dy_buffer_text(out) : "none";
}

/* NULL if the parts can go by their labels; else why not. *added says whether that adds codes. */
static const char *try_aligning(dy_context *cx, const grid *all, const dy_column *const *parts,
                                const dy_code_list *first, bool *added) {
    size_t count = all->sources->count;
    const dy_column **copies = dy_alloc(cx, count, sizeof *copies);
    if (!copies)
        return NULL;
    memcpy(copies, parts, count * sizeof *copies);
    if (dy_align_by_label(cx, copies, all->sources->names)) {
        for (size_t i = 0; i < count; i++)
            if (copies[i] && copies[i]->codebook)
                *added = copies[i]->codebook->codes->length +
                             copies[i]->codebook->missing_codes->length >
                         first->count;
        return NULL;
    }
    dy_error error = cx->error;
    if (error.status == DY_INVALID)
        dy_clear_error(cx);
    return dy_format(cx, "coded differently, and %s", error.message);
}

static difference coding_difference(dy_context *cx, const grid *all, const dy_column *const *parts,
                                    size_t labelled, const char **cells) {
    size_t count = all->sources->count;
    const dy_code_list *first = dy_list_codes(cx, parts[labelled]);
    drift found = {0};
    bool text = false, added = false;
    for (size_t i = 0; first && i < count; i++) {
        if (!parts[i] || dy_codebook_equal(parts[i]->codebook, parts[labelled]->codebook))
            continue;
        const dy_code_list *own = dy_list_codes(cx, parts[i]);
        if (own && !own->of_text)
            compare_codes(cx, first, own, all->scratch, &found);
        text |= dy_type_is_coded(parts[i]->type);
    }
    bool recoded = found.moved || found.reworded;
    if (!text && !recoded && !found.declared_apart)
        return (difference){0};
    for (size_t i = 0; !dy_failed(cx) && i < count; i++) {
        const dy_code_list *own = parts[i] ? dy_list_codes(cx, parts[i]) : NULL;
        if (own)
            cells[i] = own->of_text                 ? "text"
                       : own->count == 0 && recoded ? "no labels"
                       : text && !recoded           ? "labelled"
                                                    : codes_in_words(cx, own, !recoded);
    }
    const char *problem = dy_failed(cx) ? NULL : try_aligning(cx, all, parts, first, &added);
    if (problem)
        return (difference){problem, .cells = cells};
    if (found.reworded && !found.moved)
        return (difference){"other words: give each label its own code", "by_label",
                            .cells = cells};
    const char *finding = found.moved ? "align codes by label"
                          : text      ? "match text to labels"
                                      : "declare these missing in all";
    if (added && (found.moved || text))
        finding = dy_format(cx, "%s, with new codes", finding);
    return (difference){finding, "by_label", NULL, !found.hides_answer, cells};
}

static bool holds_numbers(const dy_column *text) {
    double number;
    for (size_t i = 0; i < text->pool->count; i++) {
        dy_text trimmed = dy_text_trim(dy_pool_text(text->pool, i));
        if (trimmed.size > 0 && !dy_parse_double(trimmed, &number))
            return false;
    }
    return true;
}

static difference type_difference(dy_context *cx, const dy_column *const *parts, size_t count,
                                  const char **cells) {
    size_t present = 0, numbers = 0, texts = 0;
    bool alike = true, readable = true;
    dy_type common = DY_LOGICAL;
    for (size_t i = 0; i < count; i++) {
        if (!parts[i])
            continue;
        dy_type type = parts[i]->type;
        alike &= present == 0 || type == common;
        common = present++ == 0 ? type : dy_common_type(common, type);
        numbers += dy_type_is_numeric(type);
        texts += dy_type_is_coded(type);
        cells[i] = dy_type_is_numeric(type) ? "number"
                   : type == DY_TEXT        ? "text"
                                            : dy_type_name(type);
    }
    if (alike || numbers == present || texts == present)
        return (difference){0};
    if (numbers + texts < present)
        return (difference){
            dy_format(cx, "all become %s", common == DY_TEXT ? "text" : dy_type_name(common)),
            .cells = cells};
    for (size_t i = 0; i < count; i++)
        readable &= !parts[i] || !dy_type_is_coded(parts[i]->type) || holds_numbers(parts[i]);
    return (difference){readable ? "read text as numbers" : "read text as numbers, losing some",
                        "as_number", NULL, readable, cells};
}

static bool note_values(dy_context *cx, grid *all, size_t variable) {
    size_t count = all->sources->count, labelled = count;
    const dy_column **parts = dy_alloc(cx, count, sizeof *parts);
    const char **cells = dy_alloc_zero(cx, count, sizeof *cells);
    if (!parts || !cells)
        return false;
    bool codes_or_text = true;
    for (size_t i = count; i-- > 0;) {
        const dy_column *column = column_of(all, variable, i);
        parts[i] = column && !dy_column_is_untyped(column) ? column : NULL;
        if (parts[i] && column->codebook && dy_type_is_numeric(column->type))
            labelled = i;
        codes_or_text &=
            !parts[i] || dy_type_is_numeric(column->type) || dy_type_is_coded(column->type);
    }
    difference found = labelled < count && codes_or_text
                           ? coding_difference(cx, all, parts, labelled, cells)
                           : type_difference(cx, parts, count, cells);
    return found.finding ? add_row(cx, all, variable, found) : !dy_failed(cx);
}

static bool note_absence(dy_context *cx, grid *all, size_t variable) {
    size_t absent = 0, last = 0;
    for (size_t i = 0; i < all->sources->count; i++)
        if (!column_of(all, variable, i)) {
            absent++;
            last = i;
        }
    if (absent == 0)
        return true;
    const char *where = absent > 1 ? dy_counted(cx, absent, "source")
                                   : dy_get_text(all->sources->names, last, NULL).data;
    return add_row(cx, all, variable,
                   (difference){.finding = dy_format(cx, "missing in %s", where)});
}

/* The differences that may need a mend come first, then the absences, then all that is alike. */
static bool fill_form(dy_context *cx, grid *all) {
    enum { MENDS, ABSENCES, ALIKE };
    size_t count = all->names->count;
    bool *noted = dy_alloc_zero(cx, count, sizeof *noted), ok = noted != NULL;
    for (size_t turn = 0; ok && turn < (ALIKE + 1) * count; turn++) {
        size_t v = turn % count, rows = all->form[0]->length;
        if (first_source(all, v) == all->sources->count)
            continue;
        dy_scope scope = dy_scope_open(cx);
        if (turn / count == MENDS)
            ok = dy_proceed(cx) && note_names(cx, all, v) && note_values(cx, all, v);
        else if (turn / count == ABSENCES)
            ok = note_absence(cx, all, v);
        else
            ok = noted[v] || add_row(cx, all, v, (difference){0});
        noted[v] |= all->form[0]->length > rows;
        dy_scope_close(cx, scope);
    }
    return ok;
}

const dy_value *dy_preview_append(dy_context *cx, const dy_sources *sources) {
    static const char *const titles[] = {"variable", "finding", "mend", "from", "proposed"};
    grid all = {sources, dy_pool_new(cx), dy_buffer_new(cx), dy_buffer_new(cx),
                .cells = dy_alloc(cx, sources->count, sizeof *all.cells)};
    dy_append_size *size = dy_alloc_zero(cx, 1, sizeof *size);
    for (size_t i = 0; i < DY_PREVIEW_SOURCES; i++)
        all.form[i] = dy_builder_new(cx, i == DY_PREVIEW_PROPOSED ? DY_LOGICAL : DY_TEXT);
    for (size_t i = 0; !dy_failed(cx) && i < sources->count; i++) {
        all.cells[i] = dy_builder_new(cx, DY_TEXT);
        size->rows += sources->tables[i]->rows;
    }
    if (dy_failed(cx) || !list_variables(cx, &all) || !join_alike(cx, &all, false) ||
        !join_alike(cx, &all, true) || !fill_form(cx, &all))
        return NULL;
    size->columns = all.names->count;
    dy_table *form = dy_table_new(cx, all.form[0]->length);
    bool ok = form != NULL;
    for (size_t i = 0; ok && i < DY_PREVIEW_SOURCES; i++)
        ok = dy_table_add(cx, form, titles[i], dy_builder_finish(cx, all.form[i]));
    for (size_t i = 0; ok && i < sources->count; i++)
        ok = dy_table_add_unique(cx, form, dy_get_text(sources->names, i, NULL).data,
                                 dy_builder_finish(cx, all.cells[i]));
    return ok ? dy_value_of_result(cx, form, &dy_append_preview_result, size) : NULL;
}

/* It is data that carries its size. */
const dy_result_type dy_append_preview_result = {0};
