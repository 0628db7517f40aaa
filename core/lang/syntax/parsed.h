/* The function table's own code, its parameters and definitions, parsed when first needed and then
 * kept, since a call may run once for each of many columns or groups. Code is known by its address,
 * so it must be a literal. A cache belongs to one thread at a time. */
#ifndef DY_LANG_SYNTAX_PARSED_H
#define DY_LANG_SYNTAX_PARSED_H

#include "core/lang/syntax/tree.h"

typedef struct dy_parsed dy_parsed;

dy_parsed *dy_parsed_new(dy_context *cx);
/* A call that has the parameters as its arguments. One with a default is tagged with its name. */
const dy_node *dy_parsed_parameters(dy_context *cx, dy_parsed *cache, const char *parameters);
/* The one expression that the code holds. */
const dy_node *dy_parsed_expression(dy_context *cx, dy_parsed *cache, const char *code);

#endif
