#include "core/lang/syntax/stata.h"

#include "core/lang/syntax/lexer.h"

/* In a line, @t stands for the table. The others stand for what follows the command: @e for all of
 * it, @1 for its first name, @c for its names with commas, and @+ for those after the first with
 * plus signs. The example takes its place when it is more than the line can take in. */
typedef struct {
    const char *words;  /* the command and its short forms, each between spaces */
    const char *second; /* a word that must follow it; optional */
    const char *key;    /* in the explorer; optional */
    const char *line, *example;
} command;

static const command commands[] = {
    {" ta tab tab1 tab2 tabulate ", NULL, "t", "with(@t, qtab(@c))", "a b"},
    {" su sum summ summarize summarise tabstat ", NULL, "s", "qsu(@t, cols = c(@c))", "x y"},
    {" xtsum ", NULL, "s", "qsu(@t, cols = c(@c), pid = ~ id)", "x y"},
    {" des desc describe ds ", NULL, "v", "namlab(@t)", ""},
    {" codebook inspect ", NULL, "d", "descr(@t)", ""},
    {" list browse br ", NULL, NULL, "head(@t)", ""},
    {" count ", "if", "f", "nrow(fsubset(@t, @e))", "x > 0"},
    {" count ", NULL, NULL, "nrow(@t)", ""},
    {" g gen generate replace ", NULL, "=", "@t <- fmutate(@t, @e)", "z = ifelse(x > 0, y, NA)"},
    {" egen by bys bysort ", NULL, "=", "@t <- fmutate(@t, m = fmean(x), .by = id)", ""},
    {" keep ", "if", "f", "@t <- fsubset(@t, @e)", "x > 0"},
    {" drop ", "if", "f", "@t <- fsubset(@t, !((@e) %in% TRUE))", "x > 0"},
    {" keep ", NULL, "+", "@t <- fselect(@t, @c)", "x y"},
    {" drop ", NULL, "-", "@t <- fselect(@t, -c(@c))", "x y"},
    {" ren rename ", NULL, "r", "@t <- frename(@t, @1 = @+)", "old new"},
    {" la lab label ", NULL, "\"", "@t <- relabel(@t, x = \"Label\")", ""},
    {" recode ", NULL, NULL, "@t$x <- recode_num(@t$x, `1` = 0)", ""},
    {" sort gsort ", NULL, "[", "@t <- roworder(@t, @c)", "x y"},
    {" order ", NULL, "{", "@t <- colorder(@t, @c)", "x y"},
    {" duplicates ", NULL, NULL, "@t <- funique(@t)", ""},
    {" collapse ", NULL, "a", "collap(@t, x + y ~ id, fmean)", ""},
    {" xtset tsset ", NULL, "i", "@t <- findex_by(@t, @c)", "id year"},
    {" xtdes xtdescribe ", NULL, "P", "psdescr(findex_by(@t, id, year))", ""},
    {" svyset ", NULL, NULL, "svydesign(~ psu, strata = ~ stratum, weights = ~ w, data = @t)", ""},
    {" svy ", NULL, NULL, "svymean(~ x, design)", ""},
    {" reg regress ", NULL, "~", "lm(@1 ~ @+, @t)", "y x"},
    {" xtreg areg reghdfe ", NULL, "~", "feols(@1 ~ @+ | id, @t)", "y x"},
    {" logit logistic ", NULL, "~", "glm(@1 ~ @+, binomial, @t)", "y x"},
    {" probit ", NULL, NULL, "glm(@1 ~ @+, binomial(\"probit\"), @t)", "y x"},
    {" ttest ", NULL, NULL, "t.test(y ~ group, @t)", ""},
    {" corr correlate pwcorr ", NULL, "C", "pwcor(fselect(@t, @c))", "x y"},
    {" hist histogram ", NULL, "c", "chart_histogram(@t, @1)", "x"},
    {" scatter twoway graph ", NULL, "c", "chart_points(@t, x, y)", ""},
    {" merge joinby ", NULL, "J", "@t <- join(@t, other, on = \"id\")", ""},
    {" append ", NULL, NULL, "@t <- rowbind(@t, other, fill = TRUE)", ""},
    {" reshape ", "wide", "p", "pivot(@t, ids = \"id\", names = \"year\", how = \"wider\")", ""},
    {" reshape ", NULL, "p", "pivot(@t, ids = \"id\", how = \"longer\")", ""},
    {" use import insheet ", NULL, "o", "other <- read(\"other.dta\")", ""},
    {" save export outsheet ", NULL, "e", "write(@t, \"file.dta\")", ""},
};

static bool is_word(dy_token token, const char *word) {
    return token.kind == DY_TOKEN_NAME && dy_text_equal(token.text, dy_text_of(word));
}

static bool ends_line(dy_token token) {
    return token.kind == DY_TOKEN_END || token.kind == DY_TOKEN_NEWLINE;
}

/* Whether the line can take in what was typed: enough plain names for it, or an expression without
 * Stata's `if`, `in` and options. */
static bool fits(const char *line, dy_lexer rest) {
    bool wants_names = !strstr(line, "@e");
    size_t count = 0;
    int depth = 0;
    for (dy_token token = dy_lexer_next(&rest); !ends_line(token); token = dy_lexer_next(&rest)) {
        depth += dy_token_is(token, "(") - dy_token_is(token, ")");
        bool dotted = token.kind == DY_TOKEN_NAME && memchr(token.text.data, '.', token.text.size);
        if (is_word(token, "if") || is_word(token, "in") || dotted ||
            (wants_names ? token.kind != DY_TOKEN_NAME : depth == 0 && dy_token_is(token, ",")))
            return false;
        count++;
    }
    return count >= (strstr(line, "@+") ? 2 : 1);
}

static void add_names(dy_context *cx, dy_buffer *out, dy_lexer rest, char which) {
    const char *between = "";
    if (which == '+')
        dy_lexer_next(&rest);
    for (dy_token name = dy_lexer_next(&rest); !ends_line(name); name = dy_lexer_next(&rest)) {
        dy_buffer_printf(cx, out, "%s%.*s", between, (int)name.text.size, name.text.data);
        between = which == '+' ? " + " : ", ";
        if (which == '1')
            return;
    }
}

static const char *advice(dy_context *cx, const command *found, dy_lexer rest, const char *table) {
    dy_buffer *out = dy_buffer_new(cx);
    if (!fits(found->line, rest))
        rest = dy_lexer_start(found->example);
    const char *all = rest.at + strspn(rest.at, " \t");
    for (const char *at = found->line; *at && !dy_failed(cx); at++) {
        if (*at != '@')
            dy_buffer_append(cx, out, at, 1);
        else if (*++at == 't')
            dy_buffer_printf(cx, out, "%s", table);
        else if (*at == 'e')
            dy_buffer_append(cx, out, all, strcspn(all, "\r\n"));
        else
            add_names(cx, out, rest, *at);
    }
    if (dy_failed(cx))
        return NULL;
    return found->key ? dy_format(cx, "the key %s, or %s", found->key, out->data) : out->data;
}

const char *dy_stata_advice(dy_context *cx, const char *line, const char *table) {
    dy_lexer rest = dy_lexer_start(line);
    dy_token first = dy_lexer_next(&rest);
    dy_lexer after = rest;
    dy_token second = dy_lexer_next(&after);
    /* An operator or a bracket that touches the word makes it R, with some other slip. */
    bool spaced = second.text.data > first.text.data + first.text.size;
    bool is_r = second.kind == DY_TOKEN_SYMBOL && !dy_token_is(second, ",") &&
                !dy_token_is(second, ":") && !(spaced && dy_token_is(second, "("));
    const char *word = first.kind == DY_TOKEN_NAME && !is_r
                           ? dy_format(cx, " %.*s ", (int)first.text.size, first.text.data)
                           : NULL;
    for (const command *each = commands; word && each < commands + DY_COUNT(commands); each++) {
        if (!strstr(each->words, word) || (each->second && !is_word(second, each->second)))
            continue;
        const char *text = advice(cx, each, each->second ? after : rest, table);
        return text ? dy_format(cx, "Stata's%sis %s", word, text) : NULL;
    }
    return NULL;
}
