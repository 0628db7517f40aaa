/* Awkward code on awkward tables, for the fuzzer of the language and its seeded test. */
#ifndef TESTS_SUPPORT_CALLS_H
#define TESTS_SUPPORT_CALLS_H

#include "core/lang/eval/function.h"
#include "core/lang/eval/workspace.h"

/* Small tables of every kind, with columns of every type; NULL on failure. */
dy_workspace *awkward_tables(dy_context *cx);

/* A call of some function with arguments that mostly suit its parameters. Each byte makes one
 * choice. Few texts that a fuzzer makes by itself get past the matching of arguments. */
const char *compose_call(dy_context *cx, const uint8_t *bytes, size_t size);

/* The same for one function, with that parameter given and with no calls among the arguments. */
const char *compose_call_with(dy_context *cx, const dy_function *function, const char *parameter,
                              const uint8_t *bytes, size_t size);
/* Just a value, for an entry of a parsed signature that has a default. */
const char *compose_argument(dy_context *cx, const dy_node *parameter, const uint8_t *bytes,
                             size_t size);

/* False for code that might touch files or change settings. */
bool is_harmless(const dy_node *node);
/* Runs the line on a copy of the tables and prints its value, unless it would touch files. False
 * when it fails without saying why. */
bool runs_or_says_why(dy_context *cx, const dy_workspace *tables, const char *line);

#endif
