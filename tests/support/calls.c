#include "tests/support/calls.h"

#include "core/lang/compose.h"
#include "core/lang/eval/function.h"
#include "core/report/print.h"

static const char tables_code[] =
    "t <- data.frame(g = c('a', 'b', 'a', NA, 'b'), y = c(1L, 1L, 2L, 3L, 4L),"
    "  x = c(1.5, NA, -2, Inf, 0), w = c(1, 2, 0, 1, NA), f = qF(c('u', 'v', 'u', 'u', NA)),"
    "  d = as.Date('2020-01-31') + 0:4, l = c(TRUE, NA, FALSE, TRUE, TRUE),"
    "  k = labelled(c(1L, 2L, 9L, 1L, NA), c(No = 1, Yes = 2)), b = 9007199254740993 + 0:4)\n"
    "u <- fsubset(t, y > 1, g, z = x); e <- head(t, 0); p <- findex_by(t, g, y)\n"
    "s <- fgroup_by(t, g); n <- rsplit(t, ~ g)\n"
    /* For the examples of the reference, from which fuzzing starts. */
    "wlddev <- fdroplevels(fsubset(read('sample-data/wlddev.csv'),"
    "  iso3c %in% c('KEN', 'DEU') & year >= 2017))\n"
    "GGDC10S <- fsubset(read('sample-data/GGDC10S.csv'), Country == 'KEN' & Year %in% 2009:2010)";

dy_workspace *awkward_tables(dy_context *cx) {
    dy_workspace *workspace = dy_workspace_new(cx);
    return workspace && dy_run(cx, workspace, tables_code) ? workspace : NULL;
}

/* Each kind of argument: the parameters that want it, and its values, split by semicolons. In a
 * value, @ stands for the name of any column. */
static const struct {
    const char *parameters, *values;
} kinds[] = {
    {" .data X data .x l x y ",
     "t;t;u;e;p;p;s;s;n;wlddev;num_vars(t);head(t, 1);fselect(t, NULL);fgroup_by(e, @);"
     "fgroup_by(p, @);fgroup_by(t, @, @);findex_by(t, @, @);findex_by(e, g, y);fselect(s, g, @);"
     "qsu(t);descr(t);qtab(t$@, t$@);psmat(p$@);pwcor(num_vars(t));list();list(a = t, list(u, 1))"},
    {" x y g w t fl pid ... ",
     "t$@;t$@;t$@;t$@;e$@;p$@;p$@;1:5;c(a = 1, b = 2);rep(NA, 5);as.POSIXct(t$d);-t$y;t$x * 1e308;"
     "t$y * 2305843009213693951L;rep(0, 5);list(t$@, t$@);factor(t$g, ordered = TRUE)"},
    {" by cols g w t pid ids on names values labels fl ... ",
     "@;@;'@';c('@', '@');~ @;~ @ + @;@ ~ @;@ + @ ~ @;~ @ * @;c(@ = '@');@:@;-@;@ > 1"},
    {" FUN catFUN wFUN .fns ",
     "fmean;fsum;fmode;fmedian;fsd;flast;fnobs;fndistinct;fwithin;flag;fquantile;is.numeric;"
     "toupper;rev;sort;sqrt;length;list(fmin, fmax)"},
    {" TRA ", "'-';'-+';'/';'%';'*';'%%';'-%%';'fill';'replace';'replace_na'"},
    {"",
     "0;1;2;-1;3L;0.5;1000;1e15;-1e18;1e300;Inf;NaN;NA;NULL;TRUE;FALSE;'';'a';'é';'%Y';'mean';-1:1;"
     "c(0, 1);c(1, NA);2147483648;9223372036854775807L;-9223372036854775807L"},
};

typedef struct {
    dy_context *cx;
    const uint8_t *bytes;
    size_t left;
    dy_buffer *out;
} composer;

/* 0 once the bytes have run out, which always ends the call soon. */
static size_t choose(composer *from, size_t count) {
    if (from->left == 0)
        return 0;
    from->left--;
    return *from->bytes++ % count;
}

static void add(composer *to, const char *text) {
    dy_buffer_append(to->cx, to->out, text, strlen(text));
}

static void add_one_of(composer *to, const char *values) {
    size_t count = 1;
    for (const char *at = values; *at; at++)
        count += *at == ';';
    for (size_t skipped = choose(to, count); skipped > 0; skipped--)
        values = strchr(values, ';') + 1;
    for (; *values && *values != ';'; values++)
        if (*values == '@')
            add_one_of(to, "g;y;x;w;f;d;l;k;b");
        else
            dy_buffer_append(to->cx, to->out, values, 1);
}

static const dy_function *choose_function(composer *from) {
    size_t topic_count, count = 0;
    const dy_topic *topics = dy_topics(&topic_count);
    const dy_function *functions = topics[choose(from, topic_count)].functions;
    while (functions[count].name)
        count++;
    return count > 0 ? &functions[choose(from, count)] : functions;
}

enum { DEEPEST = 2 }; /* of calls within calls */

static void add_call(composer *to, int depth);

static void add_argument(composer *to, const char *name, const dy_node *fallback, int depth) {
    size_t suited[DY_COUNT(kinds)], count = 0, whim = choose(to, 16);
    const char *word = dy_format(to->cx, " %s ", name);
    for (size_t i = 0; word && i < DY_COUNT(kinds); i++)
        if (strstr(kinds[i].parameters, word))
            suited[count++] = i;
    bool is_switch = fallback && fallback->constant && fallback->constant->type == DY_LOGICAL;
    if (whim == 1 && depth < DEEPEST)
        add_call(to, depth + 1);
    else if (whim == 2 || whim == 3)
        add_one_of(to, kinds[choose(to, DY_COUNT(kinds))].values);
    else if (fallback && dy_node_is_call(fallback, "c") && fallback->count > 0)
        add(to, dy_node_text(to->cx, fallback->children[choose(to, fallback->count)]));
    else if (is_switch)
        add_one_of(to, "TRUE;FALSE");
    else
        add_one_of(to, kinds[count ? suited[choose(to, count)] : DY_COUNT(kinds) - 1].values);
}

/* `wanted` is NULL, or a parameter with a default that is always given if the form has it. */
static void add_call_of(composer *to, const dy_function *function, const char *wanted, int depth) {
    const char *forms[] = {function->parameters, function->table_parameters,
                           function->grouped_parameters, function->indexed_parameters,
                           function->series_parameters};
    const char *form = forms[choose(to, DY_COUNT(forms))], *comma = "";
    const dy_node *program = dy_parse(to->cx, dy_format(to->cx, "f(%s)", form ? form : forms[0]));
    dy_buffer_printf(to->cx, to->out, "`%s`(", function->name);
    for (size_t i = 0; program && i < program->children[0]->count; i++) {
        const dy_node *parameter = program->children[0]->children[i];
        bool is_dots = !parameter->tag && strcmp(parameter->name, "...") == 0;
        size_t times = 1;
        if (is_dots)
            times = choose(to, 4);
        else if (parameter->tag)
            times = wanted ? strcmp(wanted, parameter->tag) == 0 || choose(to, 8) == 1
                           : choose(to, 4) == 1;
        for (; times > 0; times--, comma = ", ") {
            add(to, comma);
            if (parameter->tag)
                dy_buffer_printf(to->cx, to->out, "%s = ", parameter->tag);
            else if (is_dots)
                add_one_of(to, ";;z = ;@ = ");
            add_argument(to, parameter->tag ? parameter->tag : parameter->name,
                         parameter->tag ? parameter : NULL, depth);
        }
    }
    add(to, ")");
}

static void add_call(composer *to, int depth) {
    add_call_of(to, choose_function(to), NULL, depth);
}

const char *compose_call_with(dy_context *cx, const dy_function *function, const char *parameter,
                              const uint8_t *bytes, size_t size) {
    composer call = {cx, bytes, size, dy_buffer_new(cx)};
    if (call.out)
        add_call_of(&call, function, parameter, DEEPEST);
    return call.out ? dy_buffer_text(call.out) : NULL;
}

const char *compose_argument(dy_context *cx, const dy_node *parameter, const uint8_t *bytes,
                             size_t size) {
    composer value = {cx, bytes, size, dy_buffer_new(cx)};
    if (value.out)
        add_argument(&value, parameter->tag, parameter, DEEPEST);
    return value.out ? dy_buffer_text(value.out) : NULL;
}

const char *compose_call(dy_context *cx, const uint8_t *bytes, size_t size) {
    composer call = {cx, bytes, size, dy_buffer_new(cx)};
    if (!call.out)
        return NULL;
    bool inside_verb = choose(&call, 4) == 1;
    if (inside_verb) {
        add_one_of(&call, "fmutate(;fsummarise(");
        add_one_of(&call, "s, z = ;p, z = ;fgroup_by(e, g), z = ;fgroup_by(t, @), z = ");
    }
    add_call(&call, inside_verb);
    add(&call, inside_verb ? ")" : "");
    return dy_buffer_text(call.out);
}

/* A function may also be named as a value or in a string, to be called by another. */
bool is_harmless(const dy_node *node) {
    static const char *const harmful[] = {"read",    "source",      "write",         "set_collapse",
                                          "options", "append_rows", "append_preview"};
    const dy_pool *strings = node->constant ? node->constant->pool : NULL;
    const char *name = strings ? dy_buffer_text(strings->bytes) : node->name;
    for (size_t i = 0; name && i < DY_COUNT(harmful); i++)
        if (strcmp(name, harmful[i]) == 0)
            return false;
    for (size_t i = 0; i < node->count; i++)
        if (!is_harmless(node->children[i]))
            return false;
    return true;
}

bool runs_or_says_why(dy_context *cx, const dy_workspace *tables, const char *line) {
    dy_workspace *workspace = dy_workspace_copy(cx, tables);
    const char *code = workspace ? dy_compose_with_table(cx, workspace, line, "t") : NULL;
    const dy_node *program = code ? dy_parse(cx, code) : NULL;
    if (!program || !is_harmless(program))
        return program || dy_failed(cx);
    const dy_value *value = dy_run(cx, workspace, code);
    dy_buffer *text = value ? dy_buffer_new(cx) : NULL;
    if (text && dy_print(cx, value, &(dy_print_options){.width = 60, .digits = 2}, text))
        return true;
    /* The evaluator's words for a function that failed in silence, unless they are the line's. */
    return dy_failed(cx) &&
           (!strstr(cx->error.message, "() gave no result") || strstr(code, "gave no"));
}
