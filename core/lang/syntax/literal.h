/* What the tokens of constants stand for. */
#ifndef DY_LANG_SYNTAX_LITERAL_H
#define DY_LANG_SYNTAX_LITERAL_H

#include "core/table/column.h"

/* A string or backticked name, without its quotes and escapes. */
const char *dy_unquote(dy_context *cx, dy_text token);
/* A double, as in R, unless it ends in L or is a whole number that a double would alter. */
const dy_column *dy_number_literal(dy_context *cx, dy_text token);
/* TRUE, NA, Inf and their kin; NULL, without an error, for any other word. */
const dy_column *dy_word_literal(dy_context *cx, dy_text word);
/* Whether the word is a constant or one of R's keywords, and so cannot be a bare name. */
bool dy_is_reserved(dy_text word);

#endif
