/* Blocks, conditions and loops. */
#include "core/lang/eval/evaluate.h"
#include "core/lang/syntax/walk.h"
#include "core/table/take.h"

enum { MOST_ROUNDS = 1000000 }; /* of a loop that has no end of its own; see docs/limits.md */

typedef struct {
    dy_context *cx;
    const dy_frame *frame;
    dy_preparation before; /* of a function's body; else zero */
    const dy_node *jump;   /* the break, next or return() that statements are being left for */
} flow;

static const dy_value *run(flow *self, const dy_node *node);

static const dy_value *nothing(const flow *self) {
    self->frame->workspace->showing = DY_NOT_SHOWN;
    return dy_failed(self->cx) ? NULL : dy_value_new(self->cx, DY_VALUE_NULL);
}

/* For the value of a statement that is not the last. False on a failure. */
static bool discard(const flow *self, const dy_value *value) {
    const dy_workspace *workspace = self->frame->workspace;
    if (!value || workspace->showing != DY_PRINTED || !workspace->viewer.show)
        return value != NULL;
    return workspace->viewer.show(self->cx, workspace->viewer.job, value);
}

/* For code that is evaluated as a whole. */
static const dy_value *evaluate(const flow *self, const dy_node *node) {
    bool ready = !self->before.prepare || self->before.prepare(self->before.job, node);
    return ready ? dy_evaluate(self->cx, self->frame, node) : NULL;
}

static const dy_value *run_block(flow *self, const dy_node *block) {
    dy_scope scope = dy_scope_open(self->cx);
    const dy_value *value = nothing(self);
    for (size_t i = 0; !self->jump && i < block->count; i++) {
        if (!discard(self, value))
            return NULL;
        dy_scope_close(self->cx, scope);
        value = run(self, block->children[i]);
    }
    return value;
}

/* Of an `if` or a `while`. False on a failure too, which stays in the context. */
static bool holds(const flow *self, const dy_node *node) {
    dy_context *cx = self->cx;
    const dy_node *code = node->children[0];
    dy_scope scope = dy_scope_open(cx);
    const dy_column *test = dy_require_column(cx, self->frame, evaluate(self, code), code);
    if (test && test->length != 1)
        dy_set_error(cx, DY_INVALID,
                     "`%s` needs one TRUE or FALSE, not %zu values; ifelse() chooses row by row",
                     node->name, test->length);
    else if (test && dy_is_missing(test, 0))
        dy_set_error(cx, DY_INVALID, "`%s` needs TRUE or FALSE, not NA", node->name);
    else if (test && dy_type_is_coded(test->type))
        dy_set_error(cx, DY_INVALID, "`%s` needs TRUE or FALSE, not text", node->name);
    bool result = test && !dy_failed(cx) && dy_get_double(test, 0) != 0;
    dy_place_error(cx, code);
    dy_scope_close(cx, scope);
    return result;
}

static const dy_value *run_if(flow *self, const dy_node *node) {
    if (holds(self, node))
        return run(self, node->children[1]);
    return node->count > 2 ? run(self, node->children[2]) : nothing(self);
}

/* One value of a column, without its name; a factor gives its level, as in R. */
static const dy_value *value_at(dy_context *cx, const dy_column *column, size_t row) {
    if (column->type != DY_FACTOR)
        return dy_value_of_column(cx, dy_column_slice(cx, column, row, 1));
    const char *level = dy_get_text(column, row, NULL).data;
    return dy_value_of_column(cx, dy_column_of_strings(cx, &level, 1));
}

/* Whether the loop has that round, from 0. `values` are those of a `for`. */
static bool begin_round(const flow *self, const dy_node *loop, const dy_value *values,
                        size_t round) {
    dy_context *cx = self->cx;
    if (!dy_proceed(cx))
        return false;
    if (!values) {
        if (loop->form == DY_SYNTAX_WHILE && !holds(self, loop))
            return false;
        return round < MOST_ROUNDS ||
               dy_fail(cx, "this loop has reached the limit of %d rounds", MOST_ROUNDS);
    }
    size_t count = values->table ? values->table->count : values->count;
    if (round >= (values->column ? values->column->length : count))
        return false;
    return dy_assign_name(cx, self->frame, loop->children[0]->name,
                          values->column ? value_at(cx, values->column, round)
                                         : dy_member_at(cx, values, round));
}

static const dy_value *run_loop(flow *self, const dy_node *loop) {
    dy_context *cx = self->cx;
    const dy_value *values = NULL;
    if (loop->form == DY_SYNTAX_FOR) {
        values = evaluate(self, loop->children[1]);
        if (values && (values->function || values->formula))
            dy_require_column(cx, self->frame, values, loop->children[1]);
    }
    dy_scope scope = dy_scope_open(cx);
    for (size_t round = 0; !dy_failed(cx) && begin_round(self, loop, values, round); round++) {
        const dy_value *value = run(self, loop->children[loop->count - 1]);
        dy_syntax_form jump = self->jump ? self->jump->form : DY_SYNTAX_NONE;
        if (jump == DY_SYNTAX_RETURN)
            return value;
        if (!discard(self, value))
            return NULL;
        self->jump = NULL;
        dy_scope_close(cx, scope);
        if (jump == DY_SYNTAX_BREAK)
            break;
    }
    return nothing(self);
}

static const dy_value *run_jump(flow *self, const dy_node *node) {
    if (node->count > 1)
        return dy_fail_null(self->cx, "return() takes one value; put several in a list()");
    self->jump = node;
    return node->count ? evaluate(self, node->children[0]) : nothing(self);
}

static const dy_value *run(flow *self, const dy_node *node) {
    switch (node->form) {
    case DY_SYNTAX_BLOCK:
        return run_block(self, node);
    case DY_SYNTAX_IF:
        return run_if(self, node);
    case DY_SYNTAX_FOR:
    case DY_SYNTAX_WHILE:
    case DY_SYNTAX_REPEAT:
        return run_loop(self, node);
    case DY_SYNTAX_BREAK:
    case DY_SYNTAX_NEXT:
    case DY_SYNTAX_RETURN:
        return run_jump(self, node);
    default:
        return evaluate(self, node);
    }
}

/* A jump that is still under way at the end has no loop or function to leave. */
static const dy_value *finish(const flow *self, const dy_value *value) {
    if (!value || !self->jump)
        return value;
    dy_set_error(self->cx, DY_INVALID, "`%s` must be a statement of a %s", self->jump->name,
                 self->jump->form == DY_SYNTAX_RETURN ? "function" : "loop");
    dy_place_error(self->cx, self->jump);
    return NULL;
}

static const dy_value *run_whole(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    flow self = {.cx = cx, .frame = frame};
    return finish(&self, run(&self, node));
}

const dy_value *dy_evaluate_body(dy_context *cx, const dy_frame *frame, const dy_node *body,
                                 dy_preparation before) {
    flow self = {cx, frame, before, NULL};
    const dy_value *value = run(&self, body);
    return self.jump && self.jump->form == DY_SYNTAX_RETURN ? value : finish(&self, value);
}

/* As in R, what a block or a loop assigns among a table's columns is forgotten at its end. */
static const dy_value *run_among_columns(dy_context *cx, const dy_frame *frame,
                                         const dy_node *node) {
    dy_frame inner = *frame;
    inner.parent = frame;
    inner.has_locals = true;
    inner.workspace = dy_workspace_local(cx, frame->workspace);
    if (!inner.workspace)
        return NULL;
    inner.workspace->outer = frame->workspace;
    if (!dy_can_part(frame))
        return run_whole(cx, &inner, node);
    if (!dy_reads_rows(frame, node)) {
        inner.groups = NULL;
        return run_whole(cx, &inner, node);
    }
    const dy_value *value = dy_evaluate_straight(cx, &inner, node);
    return value || dy_failed(cx) ? value : dy_evaluate_each_group(cx, frame, node);
}

const dy_value *dy_evaluate_form(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    if (node->form == DY_SYNTAX_FUNCTION)
        return dy_make_function(cx, frame, node, NULL);
    /* With groups, a branch is evaluated as any other code is, so that it can ask for its own rows.
     */
    if (node->form == DY_SYNTAX_IF && dy_can_part(frame)) {
        flow self = {.cx = cx, .frame = frame};
        size_t branch = holds(&self, node) ? 1 : 2;
        return branch < node->count ? dy_evaluate(cx, frame, node->children[branch])
                                    : nothing(&self);
    }
    bool among_columns = frame->data && !frame->has_locals;
    return among_columns ? run_among_columns(cx, frame, node) : run_whole(cx, frame, node);
}
