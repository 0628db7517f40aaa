/* Rules: the conditions that every row of a table should meet, kept as a value to check again. */
#ifndef DY_LANG_RULES_H
#define DY_LANG_RULES_H

#include "core/lang/syntax/tree.h"
#include "core/table/value.h"

typedef struct {
    size_t count;
    const dy_node *conditions[]; /* retained */
} dy_rules;

/* It shows as the conditions' text. Only this function makes rules, so text from data never runs.
 */
const dy_value *dy_value_of_rules(dy_context *cx, const dy_node *const *conditions, size_t count);
/* NULL for any other value, and for NULL. */
const dy_rules *dy_rules_of(const dy_value *value);

#endif
