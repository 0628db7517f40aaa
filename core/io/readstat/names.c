/* ReadStat lets through names that Stata and SPSS refuse, so they are cleaned here. */
#include "core/io/readstat/export.h"

#include <utf8proc.h>

enum { NAME_SIZE = 256 };

static bool is_letter(int32_t point) {
    utf8proc_category_t category = utf8proc_category(point);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;
}

static bool may_follow(int32_t point, const dy_naming *naming) {
    utf8proc_category_t category = utf8proc_category(point);
    return is_letter(point) || point == '_' || category == UTF8PROC_CATEGORY_ND ||
           category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC ||
           (point > 0 && point < 0x80 && strchr(naming->punctuation, point));
}

/* Into out[NAME_SIZE]; the prefix and suffix are ASCII. */
static void spell(const char *prefix, dy_text name, const char *suffix, const dy_naming *naming,
                  char *out) {
    size_t size = (size_t)(stpcpy(out, prefix) - out), characters = size, reserved = strlen(suffix);
    for (size_t at = 0; at < name.size && characters + reserved < naming->name_characters;) {
        int32_t point = dy_utf8_next(name, &at);
        size_t length = dy_utf8_encode(may_follow(point, naming) ? point : '_', out + size);
        if (size + length + reserved > naming->name_bytes)
            break;
        size += length;
        characters++;
    }
    if (size > 0 && out[size - 1] == '.') /* which would end an SPSS command */
        out[size - 1] = '_';
    memcpy(out + size, suffix, reserved + 1);
}

static void clean(const char *name, const char *suffix, const dy_naming *naming, char *out) {
    spell("", dy_text_of(name), suffix, naming, out);
    int32_t first = *out ? dy_utf8_next(dy_text_of(out), &(size_t){0}) : 0;
    if (!(is_letter(first) || (first == '_' && naming->leading_underscore)) ||
        naming->is_reserved(out))
        spell("v", dy_text_of(name), suffix, naming, out);
}

/* Adds the name to those taken, and says whether it was free. */
static bool claim(dy_context *cx, dy_pool *taken, const char *name, const dy_naming *naming) {
    char key[2 * NAME_SIZE];
    size_t size = 0, before = taken->count;
    dy_text text = dy_text_of(name);
    for (size_t at = 0; at < text.size;) {
        int32_t point = dy_utf8_next(text, &at);
        size += dy_utf8_encode(naming->ignores_case ? utf8proc_tolower(point) : point, key + size);
    }
    dy_pool_add(cx, taken, (dy_text){key, size});
    return taken->count > before;
}

const char *const *dy_export_names(dy_context *cx, const dy_table *table, const dy_naming *naming,
                                   dy_losses *losses) {
    const char **names = dy_alloc_zero(cx, table->count, sizeof *names);
    dy_pool *taken = dy_pool_new(cx);
    if (!names || !taken)
        return NULL;
    char name[NAME_SIZE];
    for (size_t i = 0; i < table->count; i++) {
        clean(dy_table_name(table, i), "", naming, name);
        if (strcmp(name, dy_table_name(table, i)) == 0 && claim(cx, taken, name, naming))
            names[i] = dy_table_name(table, i);
    }
    for (size_t i = 0; i < table->count; i++) {
        if (names[i])
            continue;
        clean(dy_table_name(table, i), "", naming, name);
        /* The column's position makes a suffix that is nearly always free at once. */
        for (size_t number = i + 1; !claim(cx, taken, name, naming) && !dy_failed(cx);
             number += table->count) {
            char suffix[32];
            snprintf(suffix, sizeof suffix, "_%zu", number);
            clean(dy_table_name(table, i), suffix, naming, name);
        }
        names[i] = dy_copy_text(cx, name, strlen(name));
        dy_note_loss(cx, losses, "names that the format does not allow were changed", "%s to %s",
                     dy_table_name(table, i), name);
    }
    return dy_failed(cx) ? NULL : names;
}
