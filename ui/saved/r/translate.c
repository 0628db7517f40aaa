/* The language is a subset of R, so a node is copied as it was typed, round its translated
 * children. The same walk gathers the facts of each argument, and holds them against the function's
 * row. */
#include "ui/saved/r/translate.h"

#include "core/group/design.h"
#include "core/io/rds/rds.h"
#include "core/lang/compose.h"
#include "core/lang/eval/function.h"
#include "ui/saved/code.h"
#include "ui/saved/r/facts.h"
#include "ui/saved/r/translator.h"

static void add_table(translator *self, const dy_value *value) {
    if (value && value->kind == DY_VALUE_TABLE)
        dy_buffer_append(self->cx, self->tables, &value->table, sizeof(const dy_table *));
}

static const dy_table *table_at(const translator *self, size_t position) {
    const dy_table *const *tables = (const void *)self->tables->data;
    return position < self->tables->size / sizeof *tables ? tables[position] : NULL;
}

static void check_width(translator *self, const dy_column *column) {
    if (dy_exceeds_r_integers(self->cx, column))
        object(self, "R's integers end at 32 bits");
}

/* NULL after an objection. */
const ui_r_function *ui_r_use_function(translator *self, const char *name, unsigned facts) {
    dy_context *cx = self->cx;
    const ui_r_function *row = ui_r_function_named(name);
    if (!row || row->absent) {
        object(
            self,
            dy_format(cx, row ? "R has no %s()" : "%s() is not known to give the same in R", name));
        return NULL;
    }
    unsigned trouble = facts & (row->differs_on | (row->takes_results ? 0 : UI_R_RESULT));
    if (trouble)
        object(self, dy_format(cx, "R's %s() may differ on %s", name, ui_r_fact_text(trouble)));
    if (facts & UI_R_GROUPS) {
        self->has_fast |= row->fast;
        self->needs_split = row->needs_split ? name : self->needs_split;
    }
    if (row->of_survey)
        dy_pool_add(cx, self->result->functions, dy_text_of(".survey"));
    dy_pool_add(cx, self->result->functions, dy_text_of(name));
    return row;
}

/* UI_R_LOST_DESIGN, unless R has any design that the table of that name has by now. */
static unsigned design_loss(const translator *self, const char *name) {
    const dy_value *before = dy_workspace_get(self->step->before, name);
    bool lacks = before && (ui_r_value_facts(before) & UI_R_DESIGN) &&
                 dy_workspace_get(self->step->designed, name) != before;
    return lacks || self->loses_design ? UI_R_LOST_DESIGN : 0;
}

bool ui_r_add_column_facts(translator *self, const char *name, unsigned *facts) {
    bool found = false;
    for (size_t i = 0; table_at(self, i); i++) {
        const dy_column *column = dy_table_column(table_at(self, i), name);
        if (column) {
            check_width(self, column);
            *facts |= ui_r_column_facts(column);
            found = true;
        }
    }
    return found;
}

/* A name may be that of a column and of a value at once, so it has the facts of both. */
static unsigned facts_of_name(translator *self, const char *name, unsigned roles) {
    if (self->within && ui_r_is_parameter(self, name))
        return self->within->facts;
    unsigned facts = 0;
    bool found = ui_r_add_column_facts(self, name, &facts);
    if (found && self->within && self->within->hides_columns)
        object(self, "in R, a function given to across() does not see the table's columns");
    const char *quoted = dy_quote_name(self->cx, name);
    if (found && quoted && *quoted == '`')
        facts |= UI_R_ODD_NAME;
    const dy_value *value = dy_workspace_get(self->step->before, name);
    value = value ? value : dy_workspace_get(self->step->after, name);
    if (value && value->kind == DY_VALUE_FUNCTION)
        return ui_r_follow_function(self, name, self->beside, roles);
    if (value && value->kind == DY_VALUE_TABLE && value->table->rows == 0)
        object(self, "many of R's functions stop at a table without rows");
    if (value)
        return facts | ui_r_value_facts(value) |
               (value->table ? self->earlier | design_loss(self, name) : 0);
    if (!found && dy_function_find(name) && strcmp(name, "F") != 0)
        ui_r_use_function(self, name, roles);
    return facts;
}

static bool inputs_are_unchanged(const dy_file_log *files) {
    for (size_t i = 0; dy_input_at(files, i); i++)
        if (!dy_file_is_unchanged(dy_input_at(files, i)->path, dy_input_at(files, i)->stamp))
            return false;
    return dy_input_at(files, 0) != NULL;
}

static bool is_literal(const dy_node *node) {
    for (size_t i = 0; i < node->count; i++)
        if (!is_literal(node->children[i]))
            return false;
    return node->kind == DY_NODE_CONSTANT || node->kind == DY_NODE_NULL ||
           dy_node_is_negation(node) || dy_node_is_call(node, "c") || dy_node_is_call(node, "read");
}

/* A step keeps only what it assigned, so a read() inside a call is run again, without its warnings.
 */
static const dy_value *value_of_read(translator *self, const dy_node *call) {
    dy_context *cx = self->cx;
    const dy_node *program = self->step->program, *last = program->children[program->count - 1];
    if (last->kind == DY_NODE_ASSIGN && last->count == 1 && last->children[0] == call)
        return dy_workspace_get(self->step->after, last->name);
    if (!is_literal(call) || !inputs_are_unchanged(self->step->files)) {
        object(self, "what its read() gave cannot be had again");
        return NULL;
    }
    dy_workspace *workspace = dy_workspace_copy(cx, self->step->before);
    void (*notify)(void *, dy_notice, const char *) = cx->notify;
    cx->notify = NULL;
    const dy_value *value = workspace ? dy_execute(cx, workspace, call) : NULL;
    cx->notify = notify;
    return value;
}

static piece translate_read(translator *self, const dy_node *call) {
    dy_context *cx = self->cx;
    dy_workspace *inputs = self->result->inputs;
    const dy_value *value = self->result->obstacle ? NULL : value_of_read(self, call);
    const char *name = inputs->count == 0
                           ? dy_format(cx, "%s", self->prefix)
                           : dy_format(cx, "%s-%zu", self->prefix, inputs->count + 1);
    if (!value || !name || !dy_workspace_set(cx, inputs, name, value))
        return (piece){0};
    add_table(self, value);
    unsigned facts = ui_r_value_facts(value);
    return (piece){dy_format(cx, ".load(\"%s\")", name),
                   facts | (facts & UI_R_DESIGN ? UI_R_LOST_DESIGN : 0)};
}

static bool has_strings(const dy_node *node) {
    for (size_t i = 0; dy_node_is_call(node, "c") && i < node->count; i++)
        if (has_strings(node->children[i]))
            return true;
    return ui_code_string(node) != NULL;
}

/* descry compares a labelled column with text by its labels, and R by its codes. */
static void compare_by_label(translator *self, const dy_node *call, piece *sides) {
    for (size_t i = 0; i < 2; i++) {
        bool meets_text =
            has_strings(call->children[1 - i]) || (sides[1 - i].facts & (UI_R_TEXT | UI_R_FACTOR));
        if (!(sides[i].facts & UI_R_LABELS) || !meets_text)
            continue;
        if (strchr("<>", *call->name) || (sides[i].facts & UI_R_TEXT))
            object(self, "R cannot compare codes with labels in this way");
        sides[i].code = dy_format(self->cx, "as.character(haven::as_factor(%s))", sides[i].code);
    }
}

/* haven refuses to compare some labelled numbers with others, such as their median. */
static void compare_by_code(translator *self, const dy_node *call, piece *sides) {
    unsigned facts = sides[0].facts | sides[1].facts;
    if (!(facts & UI_R_LABELS) || (facts & (UI_R_TEXT | UI_R_FACTOR)) ||
        is_literal(call->children[0]) || is_literal(call->children[1]))
        return;
    for (size_t i = 0; i < 2 && !dy_failed(self->cx); i++)
        sides[i].code = dy_format(self->cx, "unclass(%s)", sides[i].code);
}

static bool is_same_name(const dy_node *a, const dy_node *b) {
    return dy_node_is_name(a) && dy_node_is_name(b) && strcmp(a->name, b->name) == 0;
}

/* Changes the arguments with which R would not do what descry did. */
static void adapt_arguments(translator *self, const dy_node *call, piece *arguments,
                            unsigned roles) {
    /* By groups, collapse miscomputes a call that has one name for all its arguments, such as x *
     * x. */
    if ((roles & UI_R_GROUPS) && call->count > 1 &&
        is_same_name(call->children[0], call->children[1]))
        arguments[1].code = dy_format(self->cx, "(%s)", arguments[1].code);
    if (call->count == 2 && ui_r_lists("== != < <= > >= %in% %!in% %notin%", call->name)) {
        compare_by_code(self, call, arguments);
        compare_by_label(self, call, arguments);
    }
    /* collapse would make the backticks part of the new name. */
    for (size_t i = 1;
         !dy_failed(self->cx) && ui_r_lists("frename rename rnm", call->name) && i < call->count;
         i++)
        if (call->children[i]->tag && dy_node_is_name(call->children[i]) &&
            *arguments[i].code == '`')
            arguments[i].code = dy_quote_string(self->cx, call->children[i]->name);
}

unsigned ui_r_hidden_labels(const translator *self) {
    for (size_t i = 0; table_at(self, i); i++)
        for (size_t k = 0; k < table_at(self, i)->count; k++)
            if (ui_r_column_facts(table_at(self, i)->columns[k]) & UI_R_LABELS)
                return UI_R_LABELS;
    return 0;
}

static unsigned facts_of_call(const ui_r_function *row, unsigned given, unsigned roles) {
    unsigned facts = (given & ~row->drops) | row->adds;
    if ((row->adds & UI_R_INDEX) && (given & UI_R_DATES))
        facts |= UI_R_CALENDAR;
    return (given | roles) & UI_R_INDEX ? facts : facts & ~(unsigned)UI_R_UNINDEXED;
}

/* descry selects a column once however often it is named, and R each time. */
static void check_repeats(translator *self, const dy_node *call) {
    for (size_t i = 1;
         ui_r_lists("fselect select slt colorder fgroup_by group_by gby", call->name) &&
         i < call->count;
         i++)
        for (size_t j = 1; j < i; j++)
            if (is_same_name(call->children[i], call->children[j]))
                object(self, "R would take a column twice");
}

static bool holds_strings(const dy_node *node) {
    for (size_t i = 0; i < node->count; i++)
        if (holds_strings(node->children[i]))
            return true;
    return ui_code_string(node) != NULL;
}

static bool meets_replicates(const translator *self) {
    for (size_t i = 0; table_at(self, i); i++) {
        const dy_design *design = table_at(self, i)->roles.design;
        if (design && (design->jackknife || design->parts[DY_DESIGN_REPLICATES]))
            return true;
    }
    return dy_pool_find(self->result->functions, dy_text_of("svrepdesign")) >= 0 ||
           dy_pool_find(self->result->functions, dy_text_of("as.svrepdesign")) >= 0;
}

/* R's survey takes columns only by formulas, in which it does no arithmetic, and categories only by
 * their codes. It also has no default for `ids`. */
static void check_survey_call(translator *self, const dy_node *call, unsigned facts) {
    bool makes = ui_r_lists("svydesign svrepdesign", call->name);
    bool plain = strcmp(call->name, "svydesign") != 0 || dy_node_argument(call, "ids");
    for (size_t i = 0; i < call->count; i++) {
        const dy_node *child = call->children[i];
        const dy_node *side = dy_node_is_call(child, "~") ? child->children[0] : NULL;
        bool column = dy_node_is_name(child) &&
                      !dy_workspace_get(self->step->before, child->name) &&
                      !dy_workspace_get(self->step->after, child->name);
        bool words = child->tag && ui_r_lists("type repweights fpctype", child->tag);
        plain = plain && !column && !dy_node_is_call(side, "/") && !dy_node_is_call(side, "*") &&
                (words || !holds_strings(child) || (!makes && !(facts & UI_R_LABELS)) ||
                 (i == 0 && !has_strings(child)));
    }
    if (strcmp(call->name, "trimWeights") == 0 && meets_replicates(self))
        object(self, "with replicates, R's trimWeights() leaves the full sample's weights");
    if (!plain)
        object(self, dy_format(self->cx, "R's %s() does not take such arguments", call->name));
}

/* For a call such as flag(x, n, g, t). */
static unsigned untimed(const dy_node *call, unsigned facts) {
    bool has_groups = (facts & UI_R_GROUPS) || dy_node_argument(call, "g") ||
                      dy_node_argument(call, "by") || (call->count == 3 && !call->children[2]->tag);
    bool has_time = dy_node_argument(call, "t") || (call->count > 3 && !call->children[3]->tag);
    return has_groups && !has_time ? UI_R_UNTIMED : 0;
}

/* `roles` are those of the table inside whose verb the call stands. */
static piece translate_call(translator *self, const dy_node *call, unsigned roles) {
    piece *arguments = dy_alloc_zero(self->cx, call->count, sizeof *arguments);
    unsigned given = 0;
    for (size_t i = 0; i < call->count && !has_stopped(self); i++) {
        self->beside = (giving){given, ui_r_lists("across acr", call->name)};
        arguments[i] = ui_r_translate(self, call->children[i], roles | (given & UI_R_ROLES));
        given |= arguments[i].facts;
    }
    if (has_stopped(self))
        return (piece){0};
    if (ui_r_is_own_call(self, call))
        return ui_r_translate_own_call(self, call, arguments, given, roles);
    given |= ui_r_check_call_syntax(self, call, arguments);
    const ui_r_function *row =
        has_stopped(self)
            ? NULL
            : ui_r_use_function(self, call->name, given | roles | untimed(call, given | roles));
    for (size_t i = 0; row && i < call->count; i++)
        if (call->children[i]->tag && ui_r_lists(row->lacks, call->children[i]->tag))
            object(self, dy_format(self->cx, "R's %s() may differ with `%s`", call->name,
                                   call->children[i]->tag));
    if (row && (roles & UI_R_GROUPS) && dy_node_argument(call, "g"))
        object(self, "R may differ on `g` inside a grouped verb");
    check_repeats(self, call);
    if (row && row->of_survey)
        check_survey_call(self, call, given);
    if (!row || has_stopped(self))
        return (piece){0};
    adapt_arguments(self, call, arguments, roles);
    unsigned facts = facts_of_call(row, given, roles);
    if ((facts & UI_R_DESIGN) && !ui_r_keeps_design(call->name))
        facts |= UI_R_LOST_DESIGN;
    return (piece){ui_r_splice(self, call, arguments), facts};
}

/* The code is NULL only if the translation has stopped. */
piece ui_r_translate(translator *self, const dy_node *node, unsigned roles) {
    unsigned facts = 0;
    if (dy_node_is_call(node, "read"))
        return translate_read(self, node);
    if (node->kind == DY_NODE_CALL && node->form != DY_SYNTAX_NONE && node->form != DY_SYNTAX_APPLY)
        return ui_r_translate_form(self, node, roles);
    if (node->kind == DY_NODE_CALL)
        return translate_call(self, node, roles);
    if (node->kind == DY_NODE_ASSIGN)
        return ui_r_translate_assignment(self, node, roles);
    if (node->qualified)
        ui_r_check_package(self, node);
    if (node->kind == DY_NODE_NAME)
        facts = facts_of_name(self, node->name, roles);
    else if (node->kind == DY_NODE_CONSTANT)
        check_width(self, node->constant);
    else if (node->kind != DY_NODE_NULL && node->kind != DY_NODE_EMPTY)
        object(self, "its syntax is not known to run in R");
    return (piece){dy_node_text(self->cx, node), facts};
}

/* A column of that name in a table that the step started from, or NULL. */
static const dy_column *earlier_column(const translator *self, const dy_table *table,
                                       const char *name) {
    for (size_t i = 0; table_at(self, i); i++)
        if (table_at(self, i) != table && dy_table_column(table_at(self, i), name))
            return dy_table_column(table_at(self, i), name);
    return NULL;
}

/* Whether descry gave it its ending to tell it from another column, as in id_2. */
static bool is_numbered(dy_context *cx, const dy_table *table, const char *name) {
    const char *mark = strrchr(name, '_');
    const char *stem =
        mark && strcmp(mark, "_2") == 0 ? dy_copy_text(cx, name, (size_t)(mark - name)) : NULL;
    return stem && dy_table_column(table, stem);
}

/* Some differences show only in what the step made. */
static void check_new_table(translator *self, const dy_table *table) {
    for (size_t i = 0; i < table->count && !has_stopped(self); i++) {
        const char *name = dy_table_name(table, i);
        const dy_column *old = earlier_column(self, table, name);
        if (!old || old->storage != table->columns[i]->storage)
            check_width(self, table->columns[i]);
        if (!old && is_numbered(self->cx, table, name))
            object(self, "R would give two columns one name");
        if (!old && strcmp(name, "NA") == 0)
            object(self, "R would leave a column without a name");
    }
}

static bool is_input(const translator *self, const dy_value *value) {
    for (size_t i = 0; i < self->result->inputs->count; i++)
        if (self->result->inputs->values[i] == value)
            return true;
    return false;
}

/* `facts` are those that the rows of its functions foretell. */
static void check_new_value(translator *self, const dy_value *value, unsigned facts) {
    if (!value || is_input(self, value) || (ui_r_value_facts(value) & UI_R_RESULT))
        return;
    if (value->kind == DY_VALUE_COLUMN)
        check_width(self, value->column);
    if (value->kind != DY_VALUE_TABLE)
        return;
    if ((facts & UI_R_RESULT) || !(facts & (UI_R_TABLE | UI_R_GROUPS)))
        object(self, "R would give a matrix, not a table");
    check_new_table(self, value->table);
}

static bool is_changed(const ui_r_step *step, size_t position) {
    return dy_workspace_get(step->before, dy_workspace_name(step->after, position)) !=
           step->after->values[position];
}

static void gather_tables(translator *self) {
    const ui_r_step *step = self->step;
    for (size_t i = 0; i < step->before->count; i++)
        if (ui_code_uses(step->program, dy_workspace_name(step->before, i)))
            add_table(self, step->before->values[i]);
    for (size_t i = 0; i < step->after->count; i++)
        if (is_changed(step, i))
            add_table(self, step->after->values[i]);
}

static void translate_statement(translator *self, const dy_node *statement, dy_buffer *out) {
    self->has_fast = false;
    self->needs_split = NULL;
    piece whole = ui_r_translate(self, statement, 0);
    ui_r_check_tokens(self, statement);
    if (self->has_fast && self->needs_split)
        object(self,
               dy_format(self->cx, "beside collapse's statistics, R's %s() ignores the groups",
                         self->needs_split));
    if (statement->kind == DY_NODE_ASSIGN && !has_stopped(self))
        check_new_value(self, dy_workspace_get(self->step->after, statement->name), whole.facts);
    self->earlier |= whole.facts & UI_R_ROLES;
    self->loses_design |= (whole.facts & UI_R_LOST_DESIGN) != 0;
    if (!has_stopped(self))
        dy_buffer_printf(self->cx, out, "%s\n", whole.code);
}

bool ui_translate_for_r(dy_context *cx, const ui_r_step *step, const char *prefix,
                        ui_r_translation *translation) {
    *translation = (ui_r_translation){.functions = dy_pool_new(cx), .inputs = dy_workspace_new(cx)};
    translator self = {cx, step, prefix, translation, .tables = dy_buffer_new(cx)};
    dy_buffer *out = dy_buffer_new(cx);
    if (dy_failed(cx))
        return false;
    gather_tables(&self);
    for (size_t i = 0; i < step->program->count && !has_stopped(&self); i++)
        translate_statement(&self, step->program->children[i], out);
    for (size_t i = 0; i < step->after->count && !has_stopped(&self) && !self.loses_design; i++)
        if (is_changed(step, i) && (ui_r_value_facts(step->after->values[i]) & UI_R_DESIGN))
            dy_workspace_set(cx, step->designed, dy_workspace_name(step->after, i),
                             step->after->values[i]);
    translation->code = has_stopped(&self) ? NULL : dy_buffer_text(out);
    return !dy_failed(cx);
}
