#include "core/reshape/drift.h"

#include "core/group/groups.h"
#include "core/table/concat.h"
#include "core/table/declared.h"

typedef enum { TWO_LABELS, TWO_CODES, ONE_SIDED, KINDS } drift_kind;

typedef struct {
    dy_context *cx;
    const dy_column *const *parts;
    dy_buffer *found[KINDS]; /* the cases of each kind, in words */
    size_t counts[KINDS];
} comparison;

enum { MOST_NAMED = 5 };

/* Where to describe one more case; NULL once enough are named. */
static dy_buffer *next_case(comparison *all, drift_kind kind) {
    if (++all->counts[kind] > MOST_NAMED)
        return NULL;
    dy_buffer_printf(all->cx, all->found[kind], "%s", all->counts[kind] > 1 ? "; " : "");
    return all->found[kind];
}

/* The place of the first code that has the label; their number if none has. */
static size_t find_label(const dy_codebook *codebook, dy_text label) {
    size_t place = 0;
    while (place < codebook->labels->length &&
           !dy_text_equal(label, dy_get_text(codebook->labels, place, NULL)))
        place++;
    return place;
}

static void compare_labels(comparison *all, size_t first, size_t second) {
    const dy_codebook *a = all->parts[first]->codebook, *b = all->parts[second]->codebook;
    char buffer[DY_NUMBER_SIZE], other_buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; i < a->codes->length && dy_proceed(all->cx); i++) {
        dy_text label = dy_get_text(a->labels, i, NULL), other = dy_code_label(b, a->codes, i);
        const char *code = dy_get_text(a->codes, i, buffer).data;
        if (other.data && dy_text_equal(label, other))
            continue;
        dy_buffer *words = other.data ? next_case(all, TWO_LABELS) : NULL;
        if (words)
            dy_buffer_printf(all->cx, words, "%s is \"%s\" in table %zu and \"%s\" in table %zu",
                             code, label.data, first + 1, other.data, second + 1);
        size_t place = find_label(b, label);
        words = place < b->labels->length ? next_case(all, TWO_CODES) : NULL;
        if (words)
            dy_buffer_printf(all->cx, words, "\"%s\" is %s in table %zu and %s in table %zu",
                             label.data, code, first + 1,
                             dy_get_text(b->codes, place, other_buffer).data, second + 1);
    }
}

static void note_one_sided(comparison *all, dy_text code, size_t declaring, size_t other) {
    dy_buffer *words = next_case(all, ONE_SIDED);
    if (words)
        dy_buffer_printf(all->cx, words, "%s in table %zu but not in table %zu", code.data,
                         declaring + 1, other + 1);
}

static bool lists_as_missing(const dy_codebook *codebook, dy_text code) {
    double number;
    for (size_t i = 0; i < codebook->missing_codes->length; i++)
        if (dy_text_equal(code, dy_get_text(codebook->missing_codes, i, NULL)))
            return true;
    return codebook->has_range && dy_parse_double(code, &number) && number >= codebook->range_low &&
           number <= codebook->range_high;
}

/* A part without any codebook is at odds only over the codes that its rows hold. */
static void compare_declared(comparison *all, size_t declaring, size_t other) {
    const dy_codebook *codebook = all->parts[declaring]->codebook;
    const dy_column *column = all->parts[other];
    size_t before = all->counts[ONE_SIDED], count = 0;
    for (size_t i = 0; column->codebook && i < codebook->missing_codes->length; i++) {
        dy_text code = dy_get_text(codebook->missing_codes, i, NULL);
        if (code.data && !lists_as_missing(column->codebook, code))
            note_one_sided(all, code, declaring, other);
    }
    if (all->counts[ONE_SIDED] > before ||
        (!codebook->has_range && codebook->missing_codes->length == 0))
        return;
    dy_scope scope = dy_scope_open(all->cx);
    const int32_t *rows = dy_distinct_rows(all->cx, &column, 1, &count);
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; rows && i < count; i++) {
        dy_text code = dy_declared_code(codebook, column, (size_t)rows[i], buffer);
        if (code.data)
            note_one_sided(all, code, declaring, other);
    }
    dy_scope_close(all->cx, scope);
}

static bool has_new_codebook(const dy_column *const *parts, size_t place) {
    for (size_t i = 0; parts[place]->codebook && i < place; i++)
        if (dy_codebook_equal(parts[i]->codebook, parts[place]->codebook))
            return false;
    return parts[place]->codebook != NULL;
}

static void compare_with_others(comparison *all, size_t own, size_t count) {
    const dy_column *const *parts = all->parts;
    for (size_t other = 0; other < count && dy_proceed(all->cx); other++) {
        bool coded = has_new_codebook(parts, other);
        if (other == own || (parts[other]->codebook && !coded) ||
            dy_column_is_untyped(parts[other]))
            continue;
        if (coded && other > own &&
            dy_type_is_coded(parts[own]->type) == dy_type_is_coded(parts[other]->type))
            compare_labels(all, own, other);
        compare_declared(all, own, other);
    }
}

bool dy_warn_of_drift(dy_context *cx, const char *name, const dy_column *const *parts,
                      size_t count) {
    static const char *const says[KINDS][2] = {
        {"the tables label the same code differently",
         "Its value labels were dropped; as_factor() beforehand keeps them"},
        {"the tables give one label different codes",
         "Both codes show that label; as_factor() beforehand unites them"},
        {"a code is declared missing on one side only",
         "Where it is not declared, it stays a value"}};
    comparison all = {.cx = cx, .parts = parts};
    for (size_t own = 0; own < count; own++) {
        if (!has_new_codebook(parts, own))
            continue;
        for (size_t kind = 0; kind < KINDS && !all.found[KINDS - 1]; kind++)
            all.found[kind] = dy_buffer_new(cx);
        if (dy_failed(cx))
            return false;
        compare_with_others(&all, own, count);
    }
    /* Once the labels are dropped, none of them can show twice. */
    if (all.counts[TWO_LABELS] > 0)
        all.counts[TWO_CODES] = 0;
    for (size_t kind = 0; kind < KINDS && !dy_failed(cx); kind++)
        if (all.counts[kind] > 0)
            dy_warn(cx, "column `%s`: %s: %s%s. %s", name, says[kind][0],
                    dy_buffer_text(all.found[kind]),
                    all.counts[kind] > MOST_NAMED ? "; and more" : "", says[kind][1]);
    return !dy_failed(cx);
}
