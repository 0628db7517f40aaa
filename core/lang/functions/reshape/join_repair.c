#include "core/lang/functions/reshape/join_repair.h"

#include "core/lang/arguments/call.h"
#include "core/lang/compose.h"
#include "core/reshape/join/repair.h"

static const struct {
    const char *opening, *problem;
} steps[DY_MEND_STEPS] = {
    {"as_factor(", "labels against codes"},
    {"as.character(", NULL},
    {"as.character(", "text against date"},
    {"as.Date(", "text against date"},
    {"as.numeric(", "text against number"},
    {"as.character(", "text against number"},
    {"trimws(", "spaces"},
    {"tolower(", "letter case"},
    {"toupper(", "letter case"},
    {"sub(\"^0+([0-9])\", \"\\\\1\", ", "leading zeros"},
};

static const char *compose(dy_context *cx, unsigned plan, const char *code) {
    for (unsigned step = 0; code && step < DY_MEND_STEPS; step++)
        if (plan & DY_MEND_BIT(step))
            code = dy_format(cx, "%s%s)", steps[step].opening, code);
    return code;
}

/* NULL, without an error, when the steps do not apply. Their warnings are not the user's. */
static const dy_column *apply(dy_context *cx, void *workspace, unsigned plan,
                              const dy_column *column) {
    const char *code = compose(cx, plan, "key");
    const dy_node *program = code ? dy_parse(cx, code) : NULL;
    const dy_table *data = program ? dy_table_of(cx, "key", column) : NULL;
    if (!data)
        return NULL;
    void (*notify)(void *, dy_notice, const char *) = cx->notify;
    cx->notify = NULL;
    const dy_value *value =
        dy_evaluate(cx, &(dy_frame){workspace, .data = data}, program->children[0]);
    cx->notify = notify;
    if (cx->error.status == DY_INVALID)
        dy_clear_error(cx);
    return value ? value->column : NULL;
}

/* The keys of each side as they are and as mended, and the call that mends its table, or NULL. */
typedef struct {
    dy_table *before[2], *after[2];
    const char *calls[2];
    unsigned steps;
} mending;

/* One pair of key columns. */
typedef struct {
    dy_context *cx;
    dy_workspace *workspace;
    const dy_column *columns[2];
    dy_key_repair repair;
} key_pair;

static const char *key_name(const dy_join *join, dy_side side, size_t key) {
    return dy_table_name(join->sides[side].table, join->sides[side].keys[key]);
}

/* A side's key as text, with all of its plan but the letter case. */
static const char *compose_text(const key_pair *self, dy_side side, const char *key) {
    unsigned plan = self->repair.plan[side] & ~DY_MEND_CASE;
    if (self->columns[side]->type == DY_FACTOR || (plan & DY_MEND_BIT(DY_MEND_LABELS)))
        plan |= DY_MEND_BIT(DY_MEND_FROM_FACTOR);
    return compose(self->cx, plan, key);
}

/* A key that the other table lacks stays as it is. */
static const char *compose_respelling(const key_pair *self, const dy_join *join, dy_side side,
                                      size_t key) {
    dy_context *cx = self->cx;
    const char *table = dy_quote_name(cx, join->sides[!side].name);
    const char *partner = dy_quote_name(cx, key_name(join, !side, key));
    const char *own = compose_text(self, side, dy_quote_name(cx, key_name(join, side, key)));
    const char *model =
        dy_failed(cx) ? NULL : compose_text(self, !side, dy_format(cx, "%s$%s", table, partner));
    const char *spellings = model ? dy_format(cx, "sort(funique(%s))", model) : NULL;
    if (!spellings)
        return NULL;
    return dy_format(cx, "fcoalesce(as.character(factor(tolower(%s), tolower(%s), %s)), %s)", own,
                     spellings, spellings, own);
}

static bool add_change(const key_pair *self, const dy_join *join, dy_side side, size_t key,
                       mending *all) {
    dy_context *cx = self->cx;
    const dy_join_input *input = &join->sides[side];
    const char *name = key_name(join, side, key);
    unsigned plan = self->repair.plan[side] & ~(self->repair.respelt[!side] ? DY_MEND_CASE : 0);
    if (!plan)
        return true;
    const char *code = self->repair.respelt[side] ? compose_respelling(self, join, side, key)
                                                  : compose(cx, plan, dy_quote_name(cx, name));
    const char *table = all->calls[side] ? all->calls[side] : dy_quote_name(cx, input->name);
    all->calls[side] =
        code && table ? dy_compose_mutation(cx, table, input->table, name, code) : NULL;
    return all->calls[side] != NULL;
}

static bool mend_key(key_pair *self, const dy_join *join, size_t key, mending *all) {
    dy_context *cx = self->cx;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
        self->columns[side] = join->sides[side].table->columns[join->sides[side].keys[key]];
    if (!dy_find_key_repair(cx, self->columns, apply, self->workspace, &self->repair))
        return false;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        const dy_column *column = self->columns[side];
        const char *name = key_name(join, side, key);
        all->steps |= self->repair.plan[side];
        if (!dy_table_add_unique(cx, all->before[side], name, column) ||
            !dy_table_add_unique(cx, all->after[side], name,
                                 apply(cx, self->workspace, self->repair.plan[side], column)) ||
            !add_change(self, join, side, key, all))
            return false;
    }
    return !dy_failed(cx);
}

static const char *describe(dy_context *cx, unsigned used) {
    const char *problems[DY_MEND_STEPS];
    size_t count = 0;
    for (unsigned step = 0; step < DY_MEND_STEPS; step++) {
        const char *problem = used & DY_MEND_BIT(step) ? steps[step].problem : NULL;
        if (problem && (count == 0 || strcmp(problems[count - 1], problem) != 0))
            problems[count++] = problem;
    }
    const char *text = count > 0 ? problems[0] : "";
    for (size_t i = 1; text && i < count; i++)
        text = dy_format(cx, "%s%s%s", text, i + 1 < count ? ", " : " and ", problems[i]);
    return text;
}

bool dy_repair_join(dy_context *cx, dy_workspace *workspace, const dy_join *join,
                    dy_join_repair *repair) {
    *repair = (dy_join_repair){0};
    mending all = {0};
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        all.before[side] = dy_table_new(cx, join->sides[side].table->rows);
        all.after[side] = dy_table_new(cx, join->sides[side].table->rows);
    }
    if (dy_failed(cx))
        return false;
    for (size_t key = 0; key < join->key_count; key++)
        if (!mend_key(&(key_pair){.cx = cx, .workspace = workspace}, join, key, &all))
            return false;
    size_t before[2];
    if (!all.steps)
        return true;
    if (!dy_count_key_matches(cx, all.before, before) ||
        !dy_count_key_matches(cx, all.after, repair->matched))
        return false;
    if (memcmp(before, repair->matched, sizeof before) == 0)
        return true;
    repair->line = "";
    for (dy_side side = DY_LEFT; repair->line && side <= DY_RIGHT; side++) {
        const char *name = dy_quote_name(cx, join->sides[side].name);
        if (name && all.calls[side])
            repair->line = dy_format(cx, "%s%s%s <- %s", repair->line, *repair->line ? "; " : "",
                                     name, all.calls[side]);
    }
    repair->problem = describe(cx, all.steps);
    return !dy_failed(cx);
}
