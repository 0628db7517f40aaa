#include "core/reshape/join/repair.h"

#include "core/group/match.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

typedef struct {
    dy_context *cx;
    dy_key_mender mend;
    void *job;
    const dy_column *values[2]; /* the distinct ones of one key */
    dy_key_repair best;
    size_t score; /* how many of them match under that plan */
} search;

static const dy_column *apply(const search *self, unsigned plan, const dy_column *column) {
    return self->mend(self->cx, self->job, plan, column);
}

/* Turning values into missing ones, or rounding long ids, would make false matches. */
static bool loses_values(const dy_column *before, const dy_column *after) {
    for (size_t row = 0; row < before->length; row++)
        if (dy_is_missing(after, row) != dy_is_missing(before, row) ||
            (after->type == DY_DOUBLE && dy_get_double(after, row) >= 0x1p53))
            return true;
    return false;
}

bool dy_count_key_matches(dy_context *cx, dy_table *const keys[2], size_t matched[2]) {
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
    bool better =
        dy_count_key_matches(cx, keys, matched) && matched[DY_LEFT] + matched[DY_RIGHT] >= least;
    dy_scope_close(cx, scope);
    if (better) {
        memcpy(self->best.plan, plan, sizeof plan);
        self->score = matched[DY_LEFT] + matched[DY_RIGHT];
    }
    return better;
}

static bool try_sides(search *self, dy_side side, unsigned own, unsigned other, size_t least) {
    return side == DY_LEFT ? try_plan(self, own, other, least) : try_plan(self, other, own, least);
}

/* Tries every step on both sides at once, and then does without each that is not needed. */
static void mend_text(search *self, unsigned left, unsigned right) {
    const unsigned all =
        DY_MEND_BIT(DY_MEND_TRIM) | DY_MEND_BIT(DY_MEND_LOWER) | DY_MEND_BIT(DY_MEND_ZEROS);
    try_plan(self, left, right, self->score + 1);
    if (self->score == self->values[DY_LEFT]->length + self->values[DY_RIGHT]->length ||
        !try_plan(self, left | all, right | all, self->score + 1))
        return;
    for (unsigned step = DY_MEND_TRIM; step < DY_MEND_STEPS; step++)
        for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
            if (self->best.plan[side] & DY_MEND_BIT(step))
                try_sides(self, side, self->best.plan[side] & ~DY_MEND_BIT(step),
                          self->best.plan[!side], self->score);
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
    unsigned plan = self->best.plan[side] & ~DY_MEND_CASE;
    const dy_column *keys = apply(self, plan, self->values[side]);
    const dy_column *lower = keys ? apply(self, DY_MEND_BIT(DY_MEND_LOWER), keys) : NULL;
    const dy_column *upper = lower ? apply(self, DY_MEND_BIT(DY_MEND_UPPER), keys) : NULL;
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
    if (!((self->best.plan[DY_LEFT] | self->best.plan[DY_RIGHT]) & DY_MEND_CASE))
        return;
    const tidiness ranks[] = {tidiness_of(self, DY_LEFT), tidiness_of(self, DY_RIGHT)};
    bool left_is_shorter = self->values[DY_LEFT]->length < self->values[DY_RIGHT]->length;
    bool left_is_faulty =
        ranks[DY_LEFT] == ranks[DY_RIGHT] ? left_is_shorter : ranks[DY_LEFT] < ranks[DY_RIGHT];
    dy_side faulty = left_is_faulty ? DY_LEFT : DY_RIGHT;
    unsigned own = self->best.plan[faulty] & ~DY_MEND_CASE,
             other = self->best.plan[!faulty] & ~DY_MEND_CASE;
    if (try_sides(self, faulty, own | DY_MEND_BIT(DY_MEND_LOWER), other, self->score) ||
        try_sides(self, faulty, own | DY_MEND_BIT(DY_MEND_UPPER), other, self->score) ||
        ranks[!faulty] == SPELT_TWO_WAYS)
        return;
    self->best.respelt[faulty] = try_sides(self, faulty, own | DY_MEND_BIT(DY_MEND_LOWER),
                                           other | DY_MEND_BIT(DY_MEND_LOWER), self->score);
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
    unsigned conversion =
        DY_MEND_BIT(other->type == DY_DATE ? DY_MEND_TO_DATE : DY_MEND_TO_NUMBER) |
        (self->values[text]->type == DY_FACTOR ? DY_MEND_BIT(DY_MEND_FROM_FACTOR) : 0);
    unsigned to_text =
        DY_MEND_BIT(dy_type_is_temporal(other->type) ? DY_MEND_FROM_DATE : DY_MEND_TO_TEXT);
    if (!try_sides(self, text, conversion, 0, 1))
        mend_text(self, left_text ? 0 : to_text, left_text ? to_text : 0);
    if (dy_has_value_labels(other))
        mend_text(self, left_text ? 0 : DY_MEND_BIT(DY_MEND_LABELS),
                  left_text ? DY_MEND_BIT(DY_MEND_LABELS) : 0);
}

static const dy_column *distinct_values(dy_context *cx, const dy_column *column) {
    size_t count = 0;
    const int32_t *rows = dy_distinct_rows(cx, &column, 1, &count);
    return rows ? dy_column_take(cx, column, rows, count) : NULL;
}

bool dy_find_key_repair(dy_context *cx, const dy_column *const keys[2], dy_key_mender mend,
                        void *job, dy_key_repair *repair) {
    search self = {.cx = cx, .mend = mend, .job = job};
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        self.values[side] = distinct_values(cx, keys[side]);
        if (!self.values[side])
            return false;
    }
    find_plan(&self);
    spare_tidy_side(&self);
    *repair = self.best;
    return !dy_failed(cx);
}
