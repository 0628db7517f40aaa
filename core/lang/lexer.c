#include "core/lang/lexer.h"

#include "core/base/number.h"

dy_lexer dy_lexer_start(const char *code) {
    bool marked = strncmp(code, "\xEF\xBB\xBF", 3) == 0;
    return (dy_lexer){code + (marked ? 3 : 0), 1, 1};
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
    *kind = !*at ? DY_TOKEN_UNCLOSED : quote == '`' ? DY_TOKEN_QUOTED_NAME : DY_TOKEN_STRING;
    return *at ? at + 1 : at;
}

static const char *symbol_end(const char *at) {
    static const char *const symbols[] = {
        "<<-", "<-", "->", "|>", "<=", ">=", "==", "!=", "&&", "||", "::"};
    for (size_t i = 0; i < DY_COUNT(symbols); i++)
        if (strncmp(at, symbols[i], strlen(symbols[i])) == 0)
            return at + strlen(symbols[i]);
    size_t inside = *at == '%' ? strcspn(at + 1, "% \n") : 0;
    return *at == '%' && at[inside + 1] == '%' ? at + inside + 2 : at + 1;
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
    const char *at = lexer->at + strspn(lexer->at, " \t\r\f"), *end;
    if (*at == '#')
        at += strcspn(at, "\n");
    advance(lexer, at);
    dy_token token = {.line = lexer->line, .column = lexer->column};
    if (*at == '\0' || *at == '\n') {
        token.kind = *at ? DY_TOKEN_NEWLINE : DY_TOKEN_END;
        end = *at ? at + 1 : at;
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
