/* Writing lines of the language, such that any name or text stays data. NULL on failure. */
#ifndef DY_LANG_COMPOSE_H
#define DY_LANG_COMPOSE_H

#include "core/lang/eval/workspace.h"
#include "core/summary/behind.h"

/* As it is where it can be, else in backticks. */
const char *dy_quote_name(dy_context *cx, const char *name);
const char *dy_quote_string(dy_context *cx, const char *text);
/* Quoted names, joined by the separator, as for " + " or ", ". */
const char *dy_join_names(dy_context *cx, const char *const *names, size_t count,
                          const char *separator);
/* "a" for one string, c("a", "b") for several. */
const char *dy_quote_strings(dy_context *cx, const char *const *texts, size_t count);
/* Code for exactly that value: 3.5, "text", as.Date("2020-01-31") or NA. */
const char *dy_quote_value(dy_context *cx, const dy_column *column, size_t row);
/* The condition that picks rows with that value: `name == value`, or `is.na(name)`. */
const char *dy_compose_equals(dy_context *cx, const char *name, const dy_column *column,
                              size_t row);
/* `code >= value` and the like, for the value in a row of the column. */
const char *dy_compose_bound(dy_context *cx, const char *code, const char *sign,
                             const dy_column *column, size_t row);
/* `a & b`, where "" stands for all rows. Either may be NULL, as from a call that failed. */
const char *dy_compose_both(dy_context *cx, const char *a, const char *b);
/* The condition that picks the rows which pass the tests; "" without any. */
const char *dy_compose_criteria(dy_context *cx, const dy_criteria *criteria);
/* The call that sets a column of `table`, which is code for `data`, to the value of `code`. That
 * is fmutate(table, name = code), unless fmutate() would take the name for one of its own. */
const char *dy_compose_mutation(dy_context *cx, const char *table, const dy_table *data,
                                const char *name, const char *code);
/* The arguments with which frename() or relabel() gives a column that text, whatever its name. */
const char *dy_compose_column_text(dy_context *cx, const char *name, const char *text);
/* A line as typed at the prompt, with the table brought in if the line names none:
 * `subset(year > 2000)` becomes `table |> subset(year > 2000)`, and `fmean(x)` becomes
 * `with(table, fmean(x))`. Any other line, one that does not parse included, comes back as is,
 * but a line of Stata is an error that says what to do. */
const char *dy_compose_with_table(dy_context *cx, const dy_workspace *workspace, const char *line,
                                  const char *table);

/* An argument of report(): `code` under a title, which may be empty. NULL for NULL code. */
const char *dy_compose_report_item(dy_context *cx, const char *title, const char *code);

#endif
