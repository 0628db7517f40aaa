#include "core/lang/eval/function.h"

#include "core/lang/syntax/lexer.h"
#include "core/lang/syntax/stata.h"

#include <strings.h>

/* What people reach for and the language leaves out, with what to do instead. */
static const struct {
    const char *names, *advice;
} left_out[] = {
    {"library require requireNamespace install.packages",
     "descry has no packages; all its functions are always there"},
    {"attr attr<- attributes attributes<- structure setattr setAttrib copyAttrib copyMostAttrib",
     "descry has no attributes but names(), levels() and vlabels()"},
    {"class<- oldClass unclass UseMethod NextMethod setClass methods",
     "descry has no classes; as.numeric() and its kin change a column's type"},
    {"environment new.env globalenv parent.frame local attach assign get eval quote substitute",
     "descry has no environments; keep values in a list, and reach them with `[[`"},
    {"plot hist barplot boxplot lines points par png pdf dev.off ggplot",
     "descry has no graphics devices; use chart_histogram(), chart_bars(), chart_boxes(), "
     "chart_points() or chart_lines()"},
    {"setwd system", "descry runs no other programs, and stays in the folder it was started in"},
    {"missing", "give the parameter the default NULL, and ask is.null()"},
    {"cat writeLines", "use message() for text, and print() for a value"},
    {"try tryCatch", "an error always ends the line; test first with `if`"},
    {"apply tapply", "use dapply() or BY()"},
    {"is.nan", "NaN is a missing value like any other here; use is.na()"},
    {"merge", "use join(), or left_join() and its kin"},
    {"melt dcast reshape", "use pivot()"},
    {"aggregate", "use collap()"},
    {"recode case_match", "use case_when(), recode_num() or recode_char()"},
    {"formatC prettyNum", "use sprintf()"},
    {"shift", "use flag(), whose negative `n` gives leads"},
    {"rowid", "use row_number(), inside mutate()"},
    {"uniqueN", "use n_distinct()"},
    {"ave", "use fbetween(), or a statistic with TRA = \"fill\""},
    {"%between%", "use between()"},
    {"read.csv read_csv fread read_dta read_sav read_excel", "use read()"},
    {"write.csv write_csv fwrite write_dta write_sav", "use write()"},
};

dy_text dy_next_alias(const char **rest) {
    if (!*rest || !**rest)
        return (dy_text){0};
    dy_text word = {*rest, strcspn(*rest, " ")};
    *rest += word.size;
    *rest += strspn(*rest, " ");
    return word;
}

dy_text dy_next_parameter(const char **rest) {
    dy_lexer lexer = dy_lexer_start(*rest);
    dy_token name = dy_lexer_next(&lexer);
    if (name.kind == DY_TOKEN_END)
        return (dy_text){0};
    for (int depth = 0;;) {
        dy_token token = dy_lexer_next(&lexer);
        if (token.kind == DY_TOKEN_END || (depth == 0 && dy_token_is(token, ",")))
            break;
        depth += dy_token_is(token, "(") - dy_token_is(token, ")");
    }
    *rest = lexer.at;
    return name.text;
}

bool dy_function_takes(const dy_function *function, const char *parameter) {
    const char *rest = function->parameters;
    for (dy_text each = dy_next_parameter(&rest); each.data; each = dy_next_parameter(&rest))
        if (dy_text_equal(each, dy_text_of(parameter)))
            return true;
    return false;
}

bool dy_has_word(const char *words, const char *word) {
    if (!words || !word || !strstr(words, word))
        return false;
    for (dy_text each = dy_next_alias(&words); each.data; each = dy_next_alias(&words))
        if (dy_text_equal(each, dy_text_of(word)))
            return true;
    return false;
}

dy_description dy_describe_argument(const dy_value *value) {
    const dy_table *table = value->table;
    if (!table)
        return (dy_description){.indexed = value->index != NULL};
    return (dy_description){true, table->roles.groups != NULL, table->roles.index != NULL};
}

const char *dy_parameters_for(const dy_function *function, dy_description first) {
    const char *special = first.table ? function->table_parameters : NULL;
    if (first.grouped && function->grouped_parameters)
        special = function->grouped_parameters;
    const char *indexed = first.table ? function->indexed_parameters : function->series_parameters;
    if (first.indexed && indexed)
        special = indexed;
    return special ? special : function->parameters;
}

const dy_function *dy_function_find(const char *name) {
    size_t count;
    const dy_topic *topics = dy_topics(&count);
    for (size_t i = 0; i < count; i++)
        for (const dy_function *entry = topics[i].functions; entry->name; entry++)
            if ((*entry->name == *name && strcmp(entry->name, name) == 0) ||
                dy_has_word(entry->aliases, name))
                return entry;
    return NULL;
}

/* Among hundreds of short names something is always near. A slip of the fingers seldom changes the
 * first letter, and leaves little of a short word to go by. */
static void offer(dy_nearest *nearest, const char *name) {
    enum { SHORT = 3, MIDDLING = 5 };
    dy_nearest alone = {.wanted = nearest->wanted};
    dy_nearest_offer(&alone, name);
    size_t size = strlen(alone.wanted);
    bool same_start = strncasecmp(alone.wanted, name, 1) == 0;
    bool likely =
        alone.distance == 0 || (size > SHORT && strncasecmp(alone.wanted, name, size) == 0);
    if (alone.distance == 1)
        likely = strlen(name) != size ? size >= SHORT : same_start && size > SHORT;
    if (alone.best && (likely || (same_start && size > MIDDLING)))
        dy_nearest_offer(nearest, name);
}

static void offer_aliases(dy_context *cx, dy_nearest *nearest, const char *aliases) {
    for (dy_text each = dy_next_alias(&aliases); each.data; each = dy_next_alias(&aliases)) {
        const char *alias = dy_copy_text(cx, each.data, each.size);
        if (alias)
            offer(nearest, alias);
    }
}

const dy_function *dy_function_require(dy_context *cx, const char *name) {
    const dy_function *found = dy_function_find(name);
    if (found)
        return found;
    for (size_t i = 0; i < DY_COUNT(left_out); i++)
        if (dy_has_word(left_out[i].names, name))
            return dy_fail_null(cx, "there is no %s(): %s", name, left_out[i].advice);
    const char *advice = dy_stata_advice(cx, name, "data");
    if (advice)
        return dy_fail_null(cx, "there is no %s(): %s", name, advice);
    size_t size = strlen(name);
    if (size > 2 && strcmp(name + size - 2, "<-") == 0)
        return dy_fail_null(cx, "%.*s() cannot stand on the left of `<-`", (int)size - 2, name);
    dy_nearest nearest = {.wanted = name};
    size_t count;
    const dy_topic *topics = dy_topics(&count);
    for (size_t i = 0; i < count; i++)
        for (const dy_function *entry = topics[i].functions; entry->name; entry++) {
            offer(&nearest, entry->name);
            offer_aliases(cx, &nearest, entry->aliases);
        }
    return dy_fail_null(cx, "there is no function `%s`%s", name, dy_nearest_hint(cx, &nearest));
}
