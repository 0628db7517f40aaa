/* Splits code into tokens. It never fails, so it also serves for code that is still being typed. */
#ifndef DY_LANG_SYNTAX_LEXER_H
#define DY_LANG_SYNTAX_LEXER_H

#include "core/base/text.h"

typedef enum {
    DY_TOKEN_END,
    DY_TOKEN_NEWLINE,
    DY_TOKEN_NUMBER,
    DY_TOKEN_STRING, /* with its quotes */
    DY_TOKEN_NAME,
    DY_TOKEN_QUOTED_NAME, /* with its backticks */
    DY_TOKEN_SYMBOL,      /* an operator, a bracket, a comma or any other character */
    DY_TOKEN_UNCLOSED,    /* a string or quoted name that runs to the end */
} dy_token_kind;

typedef struct {
    dy_token_kind kind;
    dy_text text;
    int line, column; /* from 1; columns count characters */
} dy_token;

typedef struct {
    const char *at;
    int line, column;
} dy_lexer;

dy_lexer dy_lexer_start(const char *code);
/* Skips spaces and comments. */
dy_token dy_lexer_next(dy_lexer *lexer);
bool dy_token_is(dy_token token, const char *symbol);

#endif
