/* The arguments that the functions of surveys share. */
#ifndef DY_LANG_FUNCTIONS_SURVEY_ARGUMENTS_H
#define DY_LANG_FUNCTIONS_SURVEY_ARGUMENTS_H

#include "core/lang/arguments/call.h"
#include "core/survey/sample.h"

/* The design of the examples. */
#define DY_EXAMPLE_DESIGN "svydesign(ids = ~iso3c, weights = ~year, data = wlddev)"

/* The table that the argument gives, with its design worked out. It must have one. */
const dy_table *dy_arg_designed(dy_call *call, const char *parameter);
/* A column for each term of a formula such as ~a + I(b > 0), or for each of some names. NULL,
 * without an error, for NULL, ~0 and ~1. */
const dy_table *dy_arg_terms(dy_call *call, const char *parameter, const dy_table *data);
/* The same, but there must be a term. */
const dy_table *dy_arg_some_terms(dy_call *call, const char *parameter, const dy_table *data);
/* The same for one side of a formula. */
const dy_table *dy_terms_of(dy_call *call, const dy_node *side, const dy_table *data);
/* The table with another design, as a value. NULL if the design is. */
const dy_value *dy_value_with_design(dy_context *cx, const dy_table *table,
                                     const dy_design *design);
/* Fails for a grouped table, for a function that has one answer. */
bool dy_refuse_groups(const dy_call *call, const dy_table *table);

static inline dy_lonely_rule dy_call_lonely_rule(const dy_call *call) {
    return (dy_lonely_rule)dy_call_settings(call)->lonely_rule;
}

#endif
