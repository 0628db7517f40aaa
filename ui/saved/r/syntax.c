/* Translates what is more than a call of a function from the table. */
#include "core/lang/eval/function.h"
#include "core/lang/syntax/lexer.h"
#include "core/lang/syntax/walk.h"
#include "ui/saved/code.h"
#include "ui/saved/r/translator.h"

static bool comes_before(const dy_node *a, const dy_node *b) {
    return a->start != b->start ? a->start < b->start : a->end < b->end;
}

/* The positions of the children in the order of the text, which pipes and `<-` depart from. */
static size_t *in_text_order(dy_context *cx, const dy_node *node) {
    size_t *order = dy_alloc(cx, node->count, sizeof *order);
    for (size_t i = 0; order && i < node->count; i++) {
        size_t at = i;
        for (; at > 0 && comes_before(node->children[i], node->children[order[at - 1]]); at--)
            order[at] = order[at - 1];
        order[at] = i;
    }
    return order;
}

const char *ui_r_splice(translator *self, const dy_node *node, const piece *children) {
    dy_context *cx = self->cx;
    dy_buffer *out = dy_buffer_new(cx);
    const size_t *order = in_text_order(cx, node);
    size_t at = node->start;
    for (size_t i = 0; i < node->count && !has_stopped(self); i++) {
        const dy_node *child = node->children[order[i]];
        if (child->source != node->source || child->start < at || child->end > node->end) {
            object(self, "its syntax is not known to run in R");
            return NULL;
        }
        dy_buffer_printf(cx, out, "%.*s%s", (int)(child->start - at), node->source + at,
                         children[order[i]].code);
        at = child->end;
    }
    if (has_stopped(self))
        return NULL;
    /* R would take a comma before the bracket for one more argument. */
    size_t comma = at + strspn(node->source + at, " \t\n");
    if (node->count > 0 && comma < node->end && node->source[comma] == ',') {
        size_t next = comma + 1 + strspn(node->source + comma + 1, " \t\n");
        at = node->source[next] == ')' || node->source[next] == '#' ? comma + 1 : at;
    }
    dy_buffer_printf(cx, out, "%.*s", (int)(node->end - at), node->source + at);
    return dy_failed(cx) ? NULL : dy_buffer_text(out);
}

/* As names(x)[1] is, for which R needs `[<-` and `names<-` too. */
static piece translate_target(translator *self, const dy_node *target, unsigned value,
                              unsigned roles) {
    if (target->kind != DY_NODE_CALL)
        return ui_r_translate(self, target, roles);
    piece *parts = dy_alloc_zero(self->cx, target->count, sizeof *parts);
    for (size_t i = 1; i < target->count && !has_stopped(self); i++)
        parts[i] = ui_r_translate(self, target->children[i], roles);
    const dy_node *whole = target->children[0];
    unsigned facts = has_stopped(self) ? 0 : ui_r_translate(self, whole, roles).facts;
    const char *setter = dy_format(self->cx, "%s<-", target->name);
    if (has_stopped(self))
        return (piece){0};
    parts[0] = (piece){translate_target(self, whole, value, roles).code, facts};
    ui_r_use_function(self, setter,
                      facts | value | roles | ui_r_check_call_syntax(self, target, parts));
    return (piece){ui_r_splice(self, target, parts), facts};
}

piece ui_r_translate_assignment(translator *self, const dy_node *node, unsigned roles) {
    const dy_node *value = node->children[0];
    self->beside = (giving){0};
    piece parts[2] = {ui_r_translate(self, value, roles)};
    self->loses_design |= (parts[0].facts & UI_R_LOST_DESIGN) != 0;
    if (node->count == 1 || has_stopped(self))
        return (piece){ui_r_splice(self, node, parts), parts[0].facts};
    parts[1] = translate_target(self, node->children[1], parts[0].facts, roles);
    const dy_node *root = node->children[1];
    while (root->count > 0)
        root = root->children[0];
    unsigned facts = has_stopped(self) ? 0 : ui_r_translate(self, root, roles).facts;
    self->loses_design |= (facts & UI_R_DESIGN) != 0;
    /* In x$a %<>% f() the two sides are the same text. */
    return (piece){value->start == node->start && value->end == node->end
                       ? parts[0].code
                       : ui_r_splice(self, node, parts),
                   facts};
}

bool ui_r_is_parameter(const translator *self, const char *name) {
    for (const enclosure *each = self->within; each; each = each->outer) {
        const dy_node *parameters = each->code->children[0];
        for (size_t i = 0; i < parameters->count; i++)
            if (strcmp(dy_parameter_name(parameters->children[i]), name) == 0)
                return true;
    }
    return false;
}

static piece translate_children(translator *self, const dy_node *node, unsigned roles) {
    piece *parts = dy_alloc_zero(self->cx, node->count, sizeof *parts);
    unsigned facts = 0;
    for (size_t i = 0; i < node->count && !has_stopped(self); i++) {
        self->beside = (giving){0};
        parts[i] = ui_r_translate(self, node->children[i], roles);
        self->loses_design |= (parts[i].facts & UI_R_LOST_DESIGN) != 0;
        bool gives_value = node->form == DY_SYNTAX_IF ? i > 0 : i + 1 == node->count;
        facts |= gives_value ? parts[i].facts : 0;
    }
    return (piece){ui_r_splice(self, node, parts), facts};
}

static piece translate_function(translator *self, const dy_node *code, giving given,
                                unsigned roles) {
    enclosure own = {code, given.facts, given.hides_columns, self->within};
    if (given.facts & UI_R_TABLE_LABELS)
        own.facts |= UI_R_LABELS;
    self->within = &own;
    /* across() calls it on each group's values alone. */
    piece whole = translate_children(self, code,
                                     given.hides_columns ? roles & ~(unsigned)UI_R_GROUPS : roles);
    self->within = own.outer;
    return whole;
}

/* Beside a statistic, collapse would run it once for all groups. */
static void note_need_of_split(translator *self, const char *name, unsigned roles) {
    if (roles & UI_R_GROUPS)
        self->needs_split = name;
}

piece ui_r_translate_form(translator *self, const dy_node *node, unsigned roles) {
    if (node->form == DY_SYNTAX_FUNCTION) {
        const dy_node *body = node->children[1];
        /* magrittr takes .$a, but not .$a$b. */
        if (node->start == body->start && ui_r_lists("$ [ [[", body->name ? body->name : "") &&
            !dy_node_is_name(body->children[0]))
            object(self, "its syntax is not known to run in R");
        return translate_function(self, node, self->beside, roles);
    }
    if (node->form != DY_SYNTAX_PARAMETERS && node->form != DY_SYNTAX_BLOCK)
        note_need_of_split(self, node->name, roles);
    return translate_children(self, node, roles);
}

static const dy_function *own_function(const translator *self, const char *name) {
    const dy_value *held = dy_workspace_get(self->step->before, name);
    held = held && held->function ? held : dy_workspace_get(self->step->after, name);
    return held ? held->function : NULL;
}

unsigned ui_r_follow_function(translator *self, const char *name, giving given, unsigned roles) {
    enum { MOST_FOLLOWED = 100 };
    const dy_function *function = own_function(self, name);
    if (!function || !function->code || ++self->followed > MOST_FOLLOWED) {
        object(self, dy_format(self->cx, "`%s` is not known to give the same in R", name));
        return 0;
    }
    for (const enclosure *each = self->within; each; each = each->outer)
        if (each->code == function->code)
            return given.facts;
    /* R has the function as it was written, so it must need no changes for these arguments. */
    given.hides_columns = false;
    piece whole = translate_function(self, function->code, given, roles & ~(unsigned)UI_R_GROUPS);
    const char *written = dy_node_text(self->cx, function->code);
    ui_r_check_tokens(self, function->code);
    if (!has_stopped(self) && strcmp(whole.code, written) != 0)
        object(self, dy_format(self->cx, "R's %s() may differ on these arguments", name));
    return whole.facts;
}

/* Whether the function's body gives the name a function of its own. */
static dy_walk_step find_local_function(const dy_visit *at, void *name) {
    const dy_node *node = at->node;
    bool found = node->kind == DY_NODE_ASSIGN && node->children[0]->form == DY_SYNTAX_FUNCTION &&
                 strcmp(node->name, *(const char **)name) == 0;
    return found ? DY_WALK_STOP : DY_WALK_INTO;
}

static bool is_local(const translator *self, const char *name) {
    for (const enclosure *each = self->within; each; each = each->outer)
        if (dy_walk(each->code, find_local_function, &name))
            return true;
    return ui_r_is_parameter(self, name) && !dy_function_find(name);
}

bool ui_r_is_own_call(const translator *self, const dy_node *call) {
    return call->form == DY_SYNTAX_APPLY ||
           (!call->qualified && (is_local(self, call->name) || own_function(self, call->name)));
}

piece ui_r_translate_own_call(translator *self, const dy_node *call, const piece *arguments,
                              unsigned given, unsigned roles) {
    note_need_of_split(self, "function", roles);
    const dy_node *callee = call->form == DY_SYNTAX_APPLY ? call->children[0] : NULL;
    while (dy_node_is_call(callee, "(") && callee->count == 1)
        callee = callee->children[0];
    unsigned facts = given;
    if (callee && callee->form == DY_SYNTAX_FUNCTION)
        facts = translate_function(self, callee, (giving){.facts = given}, roles).facts;
    else if (!callee && !is_local(self, call->name))
        facts = ui_r_follow_function(self, call->name, (giving){.facts = given}, roles);
    return (piece){ui_r_splice(self, call, arguments), facts};
}

typedef struct {
    translator *self;
    unsigned facts;
    bool found;
} column_search;

static dy_walk_step note_column(const dy_visit *at, void *job) {
    column_search *search = job;
    const char *name = ui_code_string(at->node);
    if (name && ui_r_add_column_facts(search->self, name, &search->facts))
        search->found = true;
    return DY_WALK_INTO;
}

unsigned ui_r_check_call_syntax(translator *self, const dy_node *call, const piece *arguments) {
    if (call->qualified)
        ui_r_check_package(self, call);
    if (dy_node_argument(call, "set") && ui_r_function_named(call->name) &&
        dy_function_find(call->name) && dy_function_takes(dy_function_find(call->name), "set"))
        object(self, "with `set`, R would also change every other name of that data");
    if (!ui_r_lists("[ [[", call->name) || call->count < 2 ||
        !(arguments[0].facts & (UI_R_TABLE | UI_R_GROUPS)))
        return 0;
    if (arguments[0].facts & UI_R_GROUPS)
        object(self, "R's `[` may differ on a grouped table");
    column_search search = {.self = self};
    const dy_node *columns = call->children[call->count - 1];
    dy_walk(columns, note_column, &search);
    return search.found || columns->kind == DY_NODE_EMPTY ? search.facts : ui_r_hidden_labels(self);
}

/* The script has collapse's functions under the short names, so base::mean is another one there. */
void ui_r_check_package(translator *self, const dy_node *node) {
    const ui_r_function *row = ui_r_function_named(node->name);
    const char *package = row && row->package ? row->package : "collapse";
    const char *written = dy_format(self->cx, "%s::%s", package, node->name);
    const char *text = dy_node_text(self->cx, node);
    bool is_exposition = strcmp(node->name, "with") == 0 && text && strstr(text, "%$%");
    if (written && text && !is_exposition &&
        (!strstr(text, written) || (row && row->definition) ||
         (*node->name != 'f' && !(row && row->package))))
        object(self, dy_format(self->cx, "that package's %s() may differ in R", node->name));
}

void ui_r_check_tokens(translator *self, const dy_node *statement) {
    dy_lexer lexer = dy_lexer_start(statement->source + statement->start);
    dy_token before = {0};
    for (int depth = 0; lexer.at < statement->source + statement->end;) {
        dy_token token = dy_lexer_next(&lexer);
        depth += dy_token_is(token, "{") + dy_token_is(token, "(");
        depth -= dy_token_is(token, "}") + dy_token_is(token, ")");
        if (depth == 0 && before.kind == DY_TOKEN_NEWLINE &&
            dy_text_equal(token.text, dy_text_of("else")))
            object(self, "outside braces, R takes no `else` at the start of a line");
        static const char *const pipes[] = {"%>%", "%$%", "%<>%"};
        for (size_t i = 0; i < DY_COUNT(pipes); i++)
            if (dy_token_is(token, pipes[i]))
                ui_r_use_function(self, pipes[i], 0);
        before = token;
    }
}
