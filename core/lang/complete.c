#include "core/lang/complete.h"

#include "core/lang/compose.h"
#include "core/lang/syntax/lexer.h"

#include <strings.h>

enum { MAX_OPEN_CALLS = 64, MAX_NAMED_TABLES = 8, MAX_NAME = 256 };

typedef struct {
    const dy_function *function; /* NULL for plain brackets */
    bool on_column;              /* its first argument is a column, not a table */
} open_call;

typedef struct {
    dy_context *cx;
    const dy_workspace *workspace;
    const dy_table *current;
    dy_completion *completion;

    dy_text stem; /* what has been typed of the last word, without its quote */
    char quote;   /* that opened it, or 0 */
    dy_token before, second_before;
    open_call calls[MAX_OPEN_CALLS];
    size_t depth;
    const dy_table *tables[MAX_NAMED_TABLES];
    size_t table_count;
} completer;

/* Into out[MAX_NAME]; "" for what is no name. */
static const char *name_of(dy_token token, char *out) {
    dy_text text = token.text;
    if (token.kind == DY_TOKEN_QUOTED_NAME)
        text = (dy_text){text.data + 1, text.size - 2};
    else if (token.kind != DY_TOKEN_NAME)
        return "";
    if (text.size >= MAX_NAME)
        return "";
    memcpy(out, text.data, text.size);
    out[text.size] = '\0';
    return out;
}

static const dy_table *table_named(const completer *self, dy_token token) {
    char name[MAX_NAME];
    const dy_value *value = dy_workspace_get(self->workspace, name_of(token, name));
    return value && value->kind == DY_VALUE_TABLE ? value->table : NULL;
}

static open_call *innermost(completer *self) {
    return self->depth > 0 && self->depth <= MAX_OPEN_CALLS ? &self->calls[self->depth - 1] : NULL;
}

static void follow(completer *self, dy_token token) {
    char name[MAX_NAME];
    const dy_table *table = table_named(self, token);
    if (table && self->table_count < MAX_NAMED_TABLES)
        self->tables[self->table_count++] = table;
    if (dy_token_is(self->before, "(") && innermost(self) && !table && self->current)
        innermost(self)->on_column = dy_table_column(self->current, name_of(token, name)) != NULL;
    if (dy_token_is(token, "(")) {
        self->depth++;
        if (innermost(self))
            *innermost(self) = (open_call){dy_function_find(name_of(self->before, name)), false};
    } else if (dy_token_is(token, ")") && self->depth > 0) {
        self->depth--;
    }
    self->second_before = self->before;
    self->before = token;
}

/* Follows the code up to the word that is being typed. */
static void scan(completer *self, const char *code) {
    const char *end = code + strlen(code);
    self->completion->start = (size_t)(end - code);
    self->stem = (dy_text){end, 0};
    dy_lexer lexer = dy_lexer_start(code);
    for (dy_token token = dy_lexer_next(&lexer); token.kind != DY_TOKEN_END;
         token = dy_lexer_next(&lexer)) {
        bool unclosed = token.kind == DY_TOKEN_UNCLOSED;
        if (unclosed || (token.kind == DY_TOKEN_NAME && token.text.data + token.text.size == end)) {
            self->completion->start = (size_t)(token.text.data - code);
            self->quote = unclosed ? token.text.data[0] : '\0';
            self->stem = (dy_text){token.text.data + unclosed, token.text.size - unclosed};
            return;
        }
        follow(self, token);
    }
}

bool dy_completion_add(dy_context *cx, dy_completion *completion, const char *candidate) {
    if (!candidate)
        return false;
    if (completion->candidates->count < DY_MAX_CANDIDATES)
        return dy_pool_add(cx, completion->candidates, dy_text_of(candidate)) >= 0;
    completion->more = true;
    return true;
}

static bool fits(const completer *self, dy_text name) {
    return !self->completion->more && name.size >= self->stem.size &&
           strncasecmp(name.data, self->stem.data, self->stem.size) == 0;
}

static bool offer_word(completer *self, dy_text word, const char *ending) {
    /* A replacement function is never written out, and its getter is offered anyway. */
    return !fits(self, word) || memchr(word.data, '<', word.size) ||
           dy_completion_add(self->cx, self->completion,
                             dy_format(self->cx, "%.*s%s", (int)word.size, word.data, ending));
}

static bool offer_names(completer *self, const dy_pool *names) {
    bool in_string = self->quote == '"' || self->quote == '\'';
    for (size_t i = 0; i < names->count; i++) {
        dy_text name = dy_pool_text(names, i);
        if (!fits(self, name))
            continue;
        const char *quoted =
            in_string ? dy_quote_string(self->cx, name.data) : dy_quote_name(self->cx, name.data);
        if (!dy_completion_add(self->cx, self->completion, quoted))
            return false;
    }
    return true;
}

static bool offer_columns(completer *self) {
    for (size_t i = 0; i < self->table_count; i++)
        if (!offer_names(self, self->tables[i]->names))
            return false;
    return !self->current || offer_names(self, self->current->names);
}

static bool offer_arguments(completer *self) {
    const char *parameters = self->completion->parameters;
    if (!parameters || !(dy_token_is(self->before, "(") || dy_token_is(self->before, ",")))
        return true;
    for (dy_text name = dy_next_parameter(&parameters); name.data;
         name = dy_next_parameter(&parameters))
        if (!dy_text_equal(name, dy_text_of("...")) && !offer_word(self, name, " = "))
            return false;
    return true;
}

static bool offer_function(completer *self, const dy_function *function) {
    if (!offer_word(self, dy_text_of(function->name), "("))
        return false;
    const char *aliases = function->aliases;
    for (dy_text alias = dy_next_alias(&aliases); alias.data; alias = dy_next_alias(&aliases))
        if (!offer_word(self, alias, "("))
            return false;
    return true;
}

static bool offer_functions(completer *self) {
    size_t count;
    const dy_topic *topics = dy_topics(&count);
    for (size_t i = 0; i < count && self->stem.size > 0; i++)
        for (const dy_function *entry = topics[i].functions; entry->name; entry++)
            if (!offer_function(self, entry))
                return false;
    return true;
}

static void find_signature(completer *self) {
    for (size_t depth = dy_min_size(self->depth, MAX_OPEN_CALLS); depth-- > 0;) {
        const dy_function *function = self->calls[depth].function;
        if (!function)
            continue;
        bool on_table = depth == 0 && !self->calls[depth].on_column;
        self->completion->function = function;
        self->completion->parameters =
            dy_parameters_for(function, (dy_description){.table = on_table});
        return;
    }
}

bool dy_complete(dy_context *cx, const dy_workspace *workspace, const dy_table *table,
                 const char *code, dy_completion *completion) {
    *completion = (dy_completion){.candidates = dy_pool_new(cx)};
    if (!completion->candidates)
        return false;
    completer self = {.cx = cx, .workspace = workspace, .current = table, .completion = completion};
    scan(&self, code);
    find_signature(&self);
    if (dy_token_is(self.before, "$")) {
        const dy_table *owner = table_named(&self, self.second_before);
        return !owner || offer_names(&self, owner->names);
    }
    if (dy_token_is(self.before, "|>") || dy_token_is(self.before, "%>%") ||
        dy_token_is(self.before, "::"))
        return offer_functions(&self);
    if (self.quote)
        return offer_columns(&self) && (self.quote != '`' || offer_names(&self, workspace->names));
    return offer_columns(&self) && offer_arguments(&self) && offer_names(&self, workspace->names) &&
           offer_functions(&self);
}
