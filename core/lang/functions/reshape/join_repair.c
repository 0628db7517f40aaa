#include "core/lang/functions/reshape/join_repair.h"

#include "core/group/match.h"
#include "core/lang/arguments/call.h"
#include "core/lang/compose.h"
#include "core/table/block.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

/* The steps of a repair, as bits, from the innermost call to the outermost. */
enum {
    LABELS,
    FROM_FACTOR,
    FROM_DATE,
    TO_DATE,
    TO_NUMBER,
    TO_TEXT,
    TRIM,
    LOWER,
    UPPER,
    ZEROS,
    STEP_COUNT
};

static const struct {
    const char *opening, *problem;
} steps[STEP_COUNT] = {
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

#define STEP(step) (1U << (step))
#define CASE_STEPS (STEP(LOWER) | STEP(UPPER))

typedef struct {
    dy_context *cx;
    dy_workspace *workspace;
    const dy_column *values[2]; /* the distinct ones of one key */
    unsigned plan[2];
    size_t score; /* how many of them match under that plan */
    /* That side is to take the other's spellings, which matches as the plan's LOWER on both does.
     */
    bool respelt[2];
} search;

static const char *compose(dy_context *cx, unsigned plan, const char *code) {
    for (unsigned step = 0; code && step < STEP_COUNT; step++)
        if (plan & STEP(step))
            code = dy_format(cx, "%s%s)", steps[step].opening, code);
    return code;
}

/* NULL, without an error, when the steps do not apply. Their warnings are not the user's. */
static const dy_column *apply(const search *self, unsigned plan, const dy_column *column) {
    dy_context *cx = self->cx;
    const char *code = compose(cx, plan, "key");
    const dy_node *program = code ? dy_parse(cx, code) : NULL;
    const dy_table *data = program ? dy_table_of(cx, "key", column) : NULL;
    if (!data)
        return NULL;
    void (*notify)(void *, dy_notice, const char *) = cx->notify;
    cx->notify = NULL;
    const dy_value *value =
        dy_evaluate(cx, &(dy_frame){self->workspace, .data = data}, program->children[0]);
    cx->notify = notify;
    if (cx->error.status == DY_INVALID)
        dy_clear_error(cx);
    return value ? value->column : NULL;
}

/* Turning values into missing ones, or rounding long ids, would make false matches. */
static bool loses_values(const dy_column *before, const dy_column *after) {
    for (size_t row = 0; row < before->length; row++)
        if (dy_is_missing(after, row) != dy_is_missing(before, row) ||
            (after->type == DY_DOUBLE && dy_get_double(after, row) >= 0x1p53))
            return true;
    return false;
}

static bool count_matches(dy_context *cx, dy_table *const keys[2], size_t matched[2]) {
    size_t count = keys[DY_LEFT]->count;
    dy_selection *all = dy_selection_others(cx, NULL, count);
    matched[DY_LEFT] = matched[DY_RIGHT] = 0;
    if (!all)
        return false;
    for (size_t k = 0; k < count; k++)
        if (!dy_columns_comparable(keys[DY_LEFT]->columns[k], keys[DY_RIGHT]->columns[k]))
            return true;
    dy_join join = {.sides = {{.table = keys[DY_LEFT], .keys = all->positions},
                              {.table = keys[DY_RIGHT], .keys = all->positions}},
                    .key_count = count};
    dy_join_match match;
    if (!dy_match_join(cx, &join, &match))
        return false;
    memcpy(matched, match.counts.matched, sizeof match.counts.matched);
    return true;
}

/* Adopts the plan if at least `least` values match under it. Errors stay in the context. */
static bool try_plan(search *self, unsigned left, unsigned right, size_t least) {
    dy_context *cx = self->cx;
    dy_scope scope = dy_scope_open(cx);
    const unsigned plan[] = {left, right};
    dy_table *keys[2];
    size_t matched[2];
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        const dy_column *column =
            dy_failed(cx) ? NULL : apply(self, plan[side], self->values[side]);
        if (!column || (plan[side] && loses_values(self->values[side], column)))
            return false;
        keys[side] = dy_table_of(cx, "key", column);
        if (!keys[side])
            return false;
    }
    bool better = count_matches(cx, keys, matched) && matched[DY_LEFT] + matched[DY_RIGHT] >= least;
    dy_scope_close(cx, scope);
    if (better) {
        memcpy(self->plan, plan, sizeof plan);
        self->score = matched[DY_LEFT] + matched[DY_RIGHT];
    }
    return better;
}

static bool try_sides(search *self, dy_side side, unsigned own, unsigned other, size_t least) {
    return side == DY_LEFT ? try_plan(self, own, other, least) : try_plan(self, other, own, least);
}

/* Tries every step on both sides at once, and then does without each that is not needed. */
static void mend_text(search *self, unsigned left, unsigned right) {
    const unsigned all = STEP(TRIM) | STEP(LOWER) | STEP(ZEROS);
    try_plan(self, left, right, self->score + 1);
    if (self->score == self->values[DY_LEFT]->length + self->values[DY_RIGHT]->length ||
        !try_plan(self, left | all, right | all, self->score + 1))
        return;
    for (unsigned step = TRIM; step < STEP_COUNT; step++)
        for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
            if (self->plan[side] & STEP(step))
                try_sides(self, side, self->plan[side] & ~STEP(step), self->plan[!side],
                          self->score);
}

/* How a side's keys use letter case, from the likeliest to be at fault to the least. */
typedef enum {
    SPELT_TWO_WAYS, /* Chad and chad */
    PARTLY_LOWER,   /* Chad and peru */
    ALL_LOWER,
    PARTLY_UPPER, /* Chad and PERU */
    ALL_UPPER,
    ALL_MIXED,
} tidiness;

static size_t count_distinct(dy_context *cx, const dy_column *column) {
    size_t count = 0;
    return dy_distinct_rows(cx, &column, 1, &count) ? count : 0;
}

static tidiness tidiness_of(const search *self, dy_side side) {
    unsigned plan = self->plan[side] & ~CASE_STEPS;
    const dy_column *keys = apply(self, plan, self->values[side]);
    const dy_column *lower = keys ? apply(self, STEP(LOWER), keys) : NULL;
    const dy_column *upper = lower ? apply(self, STEP(UPPER), keys) : NULL;
    if (!upper || count_distinct(self->cx, lower) < count_distinct(self->cx, keys))
        return SPELT_TWO_WAYS;
    bool any_lower = false, any_upper = false, any_mixed = false;
    for (size_t row = 0; row < keys->length; row++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text key = dy_get_text(keys, row, buffer);
        bool is_lower = dy_text_equal(key, dy_get_text(lower, row, NULL));
        bool is_upper = dy_text_equal(key, dy_get_text(upper, row, NULL));
        any_lower |= is_lower && !is_upper;
        any_upper |= is_upper && !is_lower;
        any_mixed |= !is_lower && !is_upper;
    }
    if (any_lower)
        return any_upper || any_mixed ? PARTLY_LOWER : ALL_LOWER;
    if (any_upper)
        return any_mixed ? PARTLY_UPPER : ALL_UPPER;
    return ALL_MIXED;
}

/* Leaves the letter case of the tidier side as it is, or among equals that with more keys. */
static void spare_tidy_side(search *self) {
    if (!((self->plan[DY_LEFT] | self->plan[DY_RIGHT]) & CASE_STEPS))
        return;
    const tidiness ranks[] = {tidiness_of(self, DY_LEFT), tidiness_of(self, DY_RIGHT)};
    bool left_is_shorter = self->values[DY_LEFT]->length < self->values[DY_RIGHT]->length;
    bool left_is_faulty =
        ranks[DY_LEFT] == ranks[DY_RIGHT] ? left_is_shorter : ranks[DY_LEFT] < ranks[DY_RIGHT];
    dy_side faulty = left_is_faulty ? DY_LEFT : DY_RIGHT;
    unsigned own = self->plan[faulty] & ~CASE_STEPS, other = self->plan[!faulty] & ~CASE_STEPS;
    if (try_sides(self, faulty, own | STEP(LOWER), other, self->score) ||
        try_sides(self, faulty, own | STEP(UPPER), other, self->score) ||
        ranks[!faulty] == SPELT_TWO_WAYS)
        return;
    self->respelt[faulty] =
        try_sides(self, faulty, own | STEP(LOWER), other | STEP(LOWER), self->score);
}

static void find_plan(search *self) {
    bool left_text = dy_type_is_coded(self->values[DY_LEFT]->type);
    if (left_text == dy_type_is_coded(self->values[DY_RIGHT]->type)) {
        if (left_text)
            mend_text(self, 0, 0);
        return;
    }
    dy_side text = left_text ? DY_LEFT : DY_RIGHT;
    const dy_column *other = self->values[!text];
    /* The number of a factor is that of its level, so it goes by way of text. */
    unsigned conversion = STEP(other->type == DY_DATE ? TO_DATE : TO_NUMBER) |
                          (self->values[text]->type == DY_FACTOR ? STEP(FROM_FACTOR) : 0);
    unsigned to_text = STEP(dy_type_is_temporal(other->type) ? FROM_DATE : TO_TEXT);
    if (!try_sides(self, text, conversion, 0, 1))
        mend_text(self, left_text ? 0 : to_text, left_text ? to_text : 0);
    if (dy_has_value_labels(other))
        mend_text(self, left_text ? 0 : STEP(LABELS), left_text ? STEP(LABELS) : 0);
}

static const dy_column *distinct_values(dy_context *cx, const dy_column *column) {
    size_t count = 0;
    const int32_t *rows = dy_distinct_rows(cx, &column, 1, &count);
    return rows ? dy_column_take(cx, column, rows, count) : NULL;
}

/* The keys of each side as they are and as mended, and the call that mends its table, or NULL. */
typedef struct {
    dy_table *before[2], *after[2];
    const char *calls[2];
    unsigned steps;
} mending;

static const char *key_name(const dy_join *join, dy_side side, size_t key) {
    return dy_table_name(join->sides[side].table, join->sides[side].keys[key]);
}

/* A side's key as text, with all of its plan but the letter case. */
static const char *compose_text(const search *self, dy_side side, const char *key) {
    unsigned plan = self->plan[side] & ~CASE_STEPS;
    if (self->values[side]->type == DY_FACTOR || (plan & STEP(LABELS)))
        plan |= STEP(FROM_FACTOR);
    return compose(self->cx, plan, key);
}

/* A key that the other table lacks stays as it is. */
static const char *compose_respelling(const search *self, const dy_join *join, dy_side side,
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

static bool add_change(const search *self, const dy_join *join, dy_side side, size_t key,
                       mending *all) {
    dy_context *cx = self->cx;
    const dy_join_input *input = &join->sides[side];
    const char *name = key_name(join, side, key);
    unsigned plan = self->plan[side] & ~(self->respelt[!side] ? CASE_STEPS : 0);
    if (!plan)
        return true;
    const char *code = self->respelt[side] ? compose_respelling(self, join, side, key)
                                           : compose(cx, plan, dy_quote_name(cx, name));
    const char *table = all->calls[side] ? all->calls[side] : dy_quote_name(cx, input->name);
    all->calls[side] =
        code && table ? dy_compose_mutation(cx, table, input->table, name, code) : NULL;
    return all->calls[side] != NULL;
}

static bool mend_key(search *self, const dy_join *join, size_t key, mending *all) {
    dy_context *cx = self->cx;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        const dy_join_input *input = &join->sides[side];
        self->values[side] = distinct_values(cx, input->table->columns[input->keys[key]]);
        if (!self->values[side])
            return false;
    }
    find_plan(self);
    spare_tidy_side(self);
    for (dy_side side = DY_LEFT; side <= DY_RIGHT && !dy_failed(cx); side++) {
        const dy_join_input *input = &join->sides[side];
        const dy_column *column = input->table->columns[input->keys[key]];
        const char *name = key_name(join, side, key);
        all->steps |= self->plan[side];
        if (!dy_table_add_unique(cx, all->before[side], name, column) ||
            !dy_table_add_unique(cx, all->after[side], name,
                                 apply(self, self->plan[side], column)) ||
            !add_change(self, join, side, key, all))
            return false;
    }
    return !dy_failed(cx);
}

static const char *describe(dy_context *cx, unsigned used) {
    const char *problems[STEP_COUNT];
    size_t count = 0;
    for (unsigned step = 0; step < STEP_COUNT; step++) {
        const char *problem = used & STEP(step) ? steps[step].problem : NULL;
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
        if (!mend_key(&(search){.cx = cx, .workspace = workspace}, join, key, &all))
            return false;
    size_t before[2];
    if (!all.steps)
        return true;
    if (!count_matches(cx, all.before, before) || !count_matches(cx, all.after, repair->matched))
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
