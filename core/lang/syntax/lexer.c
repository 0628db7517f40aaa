#include "core/lang/syntax/lexer.h"

#include "core/base/number.h"

dy_lexer dy_lexer_start(const char *code) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    if (strncmp(code, byte_order_mark, strlen(byte_order_mark)) == 0)
        code += strlen(byte_order_mark);
    return (dy_lexer){.at = code, .line = 1, .column = 1};
}

static bool starts_name(char byte) {
    return ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') || byte == '.' || byte == '_' ||
           (unsigned char)byte >= 0x80;
}

static const char *name_end(const char *at) {
    while (starts_name(*at) || dy_is_digit(*at))
        at++;
    return at;
}

/* Letters that follow are taken in, so that `2x` is one bad number and not two tokens. */
static const char *number_end(const char *start) {
    const char *at = name_end(start);
    bool signed_exponent =
        (at[-1] | 0x20) == 'e' && (*at == '+' || *at == '-') && dy_is_digit(at[1]);
    return signed_exponent && (start[1] | 0x20) != 'x' ? name_end(at + 1) : at;
}

static const char *quoted_end(const char *at, dy_token_kind *kind) {
    char quote = *at++;
    while (*at && *at != quote)
        at += *at == '\\' && at[1] ? 2 : 1;
    if (!*at) {
        *kind = DY_TOKEN_UNCLOSED;
        return at;
    }
    *kind = quote == '`' ? DY_TOKEN_QUOTED_NAME : DY_TOKEN_STRING;
    return at + 1;
}

static const char *symbol_end(const char *at) {
    static const char *const symbols[] = {
        "<<-", "<-", "->", "|>", "<=", ">=", "==", "!=", "&&", "||", "::", "**"};
    for (size_t i = 0; i < DY_COUNT(symbols); i++)
        if (strncmp(at, symbols[i], strlen(symbols[i])) == 0)
            return at + strlen(symbols[i]);
    if (*at == '%') {
        const char *closing = at + 1 + strcspn(at + 1, "% \n");
        if (*closing == '%')
            return closing + 1;
    }
    return at + 1;
}

static void advance(dy_lexer *lexer, const char *end) {
    for (; lexer->at < end; lexer->at++) {
        if (*lexer->at == '\n') {
            lexer->line++;
            lexer->column = 1;
        } else {
            lexer->column += ((unsigned char)*lexer->at & 0xC0) != 0x80;
        }
    }
}

dy_token dy_lexer_next(dy_lexer *lexer) {
    const char *at = lexer->at + strspn(lexer->at, " \t\r\f");
    if (*at == '#')
        at += strcspn(at, "\n");
    advance(lexer, at);
    dy_token token = {.line = lexer->line, .column = lexer->column};
    const char *end = at;
    if (*at == '\0') {
        token.kind = DY_TOKEN_END;
    } else if (*at == '\n') {
        token.kind = DY_TOKEN_NEWLINE;
        end = at + 1;
    } else if (dy_is_digit(*at) || (*at == '.' && dy_is_digit(at[1]))) {
        token.kind = DY_TOKEN_NUMBER;
        end = number_end(at);
    } else if (starts_name(*at)) {
        token.kind = DY_TOKEN_NAME;
        end = name_end(at);
    } else if (*at == '"' || *at == '\'' || *at == '`') {
        end = quoted_end(at, &token.kind);
    } else {
        token.kind = DY_TOKEN_SYMBOL;
        end = symbol_end(at);
    }
    token.text = (dy_text){at, (size_t)(end - at)};
    advance(lexer, end);
    return token;
}

bool dy_token_is(dy_token token, const char *symbol) {
    return token.kind == DY_TOKEN_SYMBOL && dy_text_equal(token.text, dy_text_of(symbol));
}
