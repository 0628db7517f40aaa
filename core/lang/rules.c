#include "core/lang/rules.h"

#include "core/table/result.h"

static const dy_result_type rules_type = {0};

static void destroy_rules(void *object) {
    dy_rules *rules = object;
    for (size_t i = 0; i < rules->count; i++)
        dy_release(rules->conditions[i]);
}

const dy_value *dy_value_of_rules(dy_context *cx, const dy_node *const *conditions, size_t count) {
    dy_rules *rules =
        dy_object(cx, sizeof *rules + count * sizeof *rules->conditions, destroy_rules);
    const char **texts = dy_alloc(cx, count, sizeof *texts);
    for (size_t i = 0; rules && texts && i < count; i++) {
        rules->conditions[rules->count++] = dy_retain(conditions[i]);
        texts[i] = dy_node_text(cx, conditions[i]);
    }
    dy_value *value =
        dy_failed(cx) ? NULL : dy_value_of_column(cx, dy_column_of_strings(cx, texts, count));
    return dy_give_type(value, &rules_type, rules);
}

const dy_rules *dy_rules_of(const dy_value *value) {
    return dy_detail(value, &rules_type);
}
