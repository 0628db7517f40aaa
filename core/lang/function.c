#include "core/lang/function.h"

#include "core/lang/functions/topics.h"

static const dy_topic topics[] = {
    {"Files", dy_file_functions},
    {"Summaries", dy_summary_functions},
    {"Cross-tabs", dy_crosstab_functions},
    {"Charts", dy_chart_functions},
    {"Statistics", dy_statistic_functions},
    {"Quantiles and counts", dy_quantile_functions},
    {"Transformations", dy_transform_functions},
    {"Regression", dy_regression_functions},
    {"Correlation", dy_correlation_functions},
    {"Applying functions", dy_apply_functions},
    {"Aggregation", dy_collap_functions},
    {"Choosing and naming columns", dy_column_verb_functions},
    {"Choosing and ordering rows", dy_row_verb_functions},
    {"Computing columns", dy_compute_verb_functions},
    {"Groups and distinct values", dy_grouping_functions},
    {"Binding tables", dy_bind_functions},
    {"Joins", dy_join_functions},
    {"Pivots", dy_pivot_functions},
    {"Panel indexes", dy_index_functions},
    {"Lags, differences and growth", dy_lag_functions},
    {"Panel summaries", dy_panel_functions},
    {"Nested data", dy_nested_functions},
    {"Recoding and replacing", dy_recode_functions},
    {"Factors and labels", dy_factor_functions},
    {"Arithmetic and logic", dy_math_functions},
    {"Columns and lists", dy_vector_functions},
    {"Tests, ranks and running values", dy_scan_functions},
    {"Types", dy_type_functions},
    {"Text", dy_text_functions},
    {"Dates", dy_date_functions},
    {"Settings", dy_setting_functions},
};

/* R that people reach for and that the language leaves out on purpose. */
static const char beyond_the_language[] =
    "library require attr attributes structure install.packages source sapply lapply vapply mapply "
    "apply do.call Reduce Map setwd system";

const dy_topic *dy_topics(size_t *count) {
    *count = DY_COUNT(topics);
    return topics;
}

static bool has_word(const char *words, const char *word) {
    size_t size = strlen(word);
    for (const char *at = words; at && *at;) {
        size_t length = strcspn(at, " ");
        if (length == size && memcmp(at, word, size) == 0)
            return true;
        at += length + (at[length] == ' ');
    }
    return false;
}

const dy_function *dy_function_find(const char *name) {
    for (size_t i = 0; i < DY_COUNT(topics); i++)
        for (const dy_function *entry = topics[i].functions; entry->name; entry++)
            if (strcmp(entry->name, name) == 0 || has_word(entry->aliases, name))
                return entry;
    return NULL;
}

static void offer_aliases(dy_context *cx, dy_nearest *nearest, const char *aliases) {
    for (const char *at = aliases; at && *at;) {
        size_t length = strcspn(at, " ");
        const char *alias = dy_copy_text(cx, at, length);
        if (alias)
            dy_nearest_offer(nearest, alias);
        at += length + (at[length] == ' ');
    }
}

const dy_function *dy_function_require(dy_context *cx, const char *name) {
    const dy_function *found = dy_function_find(name);
    if (found)
        return found;
    if (has_word(beyond_the_language, name))
        return dy_fail_null(cx,
                            "there is no %s(): this is the pipeline subset of R, without loops, "
                            "user functions, attributes or packages",
                            name);
    dy_nearest nearest = {.wanted = name};
    for (size_t i = 0; i < DY_COUNT(topics); i++)
        for (const dy_function *entry = topics[i].functions; entry->name; entry++) {
            dy_nearest_offer(&nearest, entry->name);
            offer_aliases(cx, &nearest, entry->aliases);
        }
    return dy_fail_null(cx, "there is no function `%s`%s", name, dy_nearest_hint(cx, &nearest));
}
