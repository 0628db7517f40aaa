/* From terms to predictors: how each variable is coded in each term, and what the columns are
 * called. predictor.c reads them. */
#include "core/model/design_matrix.h"

#include "core/group/groups.h"
#include "core/group/match.h"
#include "core/model/polynomial.h"
#include "core/report/display.h"
#include "core/table/codebook.h"

enum { MOST_PREDICTORS = 2000 };

/* The columns that one variable gives to a term. */
typedef struct {
    const char *name, *label;
    dy_predictor_part part;
} choice;

typedef struct {
    choice *each;
    size_t count;
} coding;

typedef struct {
    const dy_column *values; /* of the levels, in their order; NULL until they are needed */
    const dy_column *ids;
    bool referred; /* whether its reference has been put into words */
} level_set;

typedef struct {
    dy_context *cx;
    const dy_terms *terms;
    dy_design_options options;
    level_set *levels; /* for each variable */
    dy_buffer *predictors;
    const char *references;
    bool has_constant; /* an intercept, or a category that was given all its levels instead */
} builder;

/* Each row's place among the levels that a model was fitted to. */
static const dy_column *known_ids(dy_context *cx, const dy_regressor *variable,
                                  const dy_column *known) {
    const dy_column *column = variable->columns->columns[0];
    int32_t *places = dy_match_column(cx, column, known);
    dy_column *ids = places ? dy_column_new(cx, DY_INTEGER, DY_INT32, column->length) : NULL;
    char buffer[DY_NUMBER_SIZE];
    for (size_t row = 0; ids && row < column->length; row++)
        if (places[row] < 0 && !dy_is_missing(column, row))
            return dy_fail_null(cx, "`%s` is %s in row %zu, a level that the model has not seen",
                                variable->name, dy_get_text(column, row, buffer).data, row + 1);
    if (ids)
        dy_write_codes(ids, 0, column->length, places);
    return ids;
}

static level_set *find_levels(builder *build, size_t variable) {
    level_set *levels = &build->levels[variable];
    if (levels->ids)
        return levels;
    const dy_terms *fitted = build->options.fitted, *source = fitted ? fitted : build->terms;
    const dy_groups *groups =
        dy_group(build->cx, source->variables[variable].columns, DY_GROUPS_SORTED);
    if (!groups)
        return NULL;
    levels->values = groups->keys->columns[0];
    levels->ids = fitted ? known_ids(build->cx, &build->terms->variables[variable], levels->values)
                         : groups->ids;
    return levels->ids ? levels : NULL;
}

/* A label describes a variable only where the formula has the column itself, or its categories:
 * log(wage) keeps the label of wage, but is not that. */
static const char *label_of(const dy_regressor *variable) {
    const char *label = variable->columns->columns[0]->label;
    return !variable->title ? variable->name : label ? label : variable->title;
}

static const char *level_label(dy_context *cx, const dy_regressor *variable,
                               const level_set *levels, size_t level) {
    char buffer[DY_NUMBER_SIZE];
    dy_text text = dy_value_label(levels->values, level);
    return dy_format(cx, "%s: %s", label_of(variable),
                     (text.data ? text : dy_get_text(levels->values, level, buffer)).data);
}

static bool too_many(dy_context *cx, const char *name) {
    return dy_fail(cx,
                   "with `%s` the model has more than %s coefficients; feols() absorbs any number "
                   "of effects, as in feols(y ~ x | id, data)",
                   name, dy_count_text(cx, MOST_PREDICTORS));
}

static bool code_numbers(dy_context *cx, const dy_regressor *variable, coding *code) {
    const dy_table *columns = variable->columns;
    *code = (coding){dy_alloc(cx, columns->count, sizeof(choice)), columns->count};
    for (size_t i = 0; code->each && i < columns->count; i++) {
        const char *end = columns->count > 1 ? dy_table_name(columns, i) : "";
        code->each[i] = (choice){dy_format(cx, "%s%s", variable->name, end),
                                 dy_format(cx, "%s%s%s", label_of(variable), *end ? " " : "", end),
                                 {columns->columns[i], -1, NULL}};
    }
    return !dy_failed(cx);
}

static bool code_trend(dy_context *cx, const dy_regressor *variable, const level_set *levels,
                       coding *code) {
    static const char *const ends[] = {".L", ".Q", ".C"};
    static const char *const words[] = {"linear", "quadratic", "cubic"};
    const dy_column *places = dy_column_counting(cx, levels->values->length);
    const dy_table *scores =
        places ? dy_polynomials(cx, places, NULL, places->length - 1, false) : NULL;
    for (size_t i = 0; scores && i < scores->count; i++) {
        bool named = i < DY_COUNT(ends);
        code->each[code->count++] =
            (choice){named ? dy_format(cx, "%s%s", variable->name, ends[i])
                           : dy_format(cx, "%s^%zu", variable->name, i + 1),
                     named ? dy_format(cx, "%s: %s", label_of(variable), words[i])
                           : dy_format(cx, "%s: degree %zu", label_of(variable), i + 1),
                     {levels->ids, -1, scores->columns[i]->data}};
    }
    return !dy_failed(cx);
}

/* Marks the levels that i() names. Values are compared as text, so that ref = "2012" will do. */
static bool mark_levels(dy_context *cx, const dy_regressor *variable, const level_set *levels,
                        const dy_column *values, bool *marked) {
    char one[DY_NUMBER_SIZE], other[DY_NUMBER_SIZE];
    for (size_t i = 0; values && i < values->length; i++) {
        dy_text wanted = dy_get_text(values, i, one);
        size_t level = wanted.data ? 0 : levels->values->length;
        while (level < levels->values->length &&
               !dy_text_equal(wanted, dy_get_text(levels->values, level, other)))
            level++;
        if (level < levels->values->length)
            marked[level] = true;
        else if (values == variable->omitted)
            return dy_fail(cx, "`ref` of i(): `%s` is never %s in the rows that are used",
                           variable->name, wanted.data ? wanted.data : "NA");
    }
    return true;
}

static bool code_category(builder *build, size_t which, bool contrasts, coding *code) {
    dy_context *cx = build->cx;
    const dy_regressor *variable = &build->terms->variables[which];
    level_set *levels = find_levels(build, which);
    if (!levels)
        return false;
    size_t count = levels->values->length;
    if (count > MOST_PREDICTORS)
        return too_many(cx, variable->name);
    *code = (coding){dy_alloc(cx, count, sizeof(choice)), 0};
    bool *omitted = dy_alloc_zero(cx, count, sizeof *omitted);
    bool *kept = dy_alloc_zero(cx, count, sizeof *kept);
    if (dy_failed(cx) || !mark_levels(cx, variable, levels, variable->omitted, omitted) ||
        !mark_levels(cx, variable, levels, variable->kept, kept))
        return false;
    /* A lone level keeps its column, so that the fit reports it as collinear. */
    if (contrasts && count > 1 && variable->kind == DY_REGRESSOR_ORDERED)
        return code_trend(cx, variable, levels, code);
    if (contrasts && count > 1)
        omitted[0] = true;
    const char *joint = variable->kind == DY_REGRESSOR_INDICATORS ? "::" : "";
    char buffer[DY_NUMBER_SIZE];
    for (size_t level = 0; level < count && !dy_failed(cx); level++) {
        const char *label = level_label(cx, variable, levels, level), *known = build->references;
        if (omitted[level] && !levels->referred && label)
            build->references =
                dy_format(cx, "%s%s%s", known ? known : "", known ? "; " : "", label);
        if (!omitted[level] && (!variable->kept || kept[level]))
            code->each[code->count++] =
                (choice){dy_format(cx, "%s%s%s", variable->name, joint,
                                   dy_get_text(levels->values, level, buffer).data),
                         label,
                         {levels->ids, (int32_t)level, NULL}};
    }
    levels->referred = levels->referred || code->count < count;
    return !dy_failed(cx);
}

/* R's rule: a category loses a column if an earlier term has the rest of its term, as the constant
 * has for a main effect. The first category of a model without an intercept stands in for one. */
static bool has_contrasts(builder *build, size_t place, int32_t which) {
    const dy_terms *terms = build->terms;
    const dy_regressor *variable = &terms->variables[which];
    if (variable->kind == DY_REGRESSOR_INDICATORS)
        return variable->drops_first && build->has_constant;
    bool covered = terms->terms[place].count == 1;
    for (size_t i = 0; i < place; i++)
        covered = covered || dy_term_covers(terms->terms[i], terms->terms[place], which);
    covered = covered && build->has_constant;
    build->has_constant = true;
    return covered;
}

/* The product that takes choice `index` of all those of a term. R varies the first variable
 * fastest, and fixest's i() the last. */
static bool add_product(builder *build, size_t place, const coding *codes, size_t products,
                        size_t index) {
    dy_context *cx = build->cx;
    dy_term term = build->terms->terms[place];
    bool last_fastest = build->terms->variables[term.variables[0]].kind == DY_REGRESSOR_INDICATORS;
    dy_predictor_part *parts = dy_alloc(cx, term.count, sizeof *parts);
    dy_predictor product = {"", "", parts, term.count, place};
    for (size_t i = 0, before = 1; i < term.count && !dy_failed(cx); before *= codes[i++].count) {
        size_t period = last_fastest ? products / before / codes[i].count : before;
        choice taken = codes[i].each[index / period % codes[i].count];
        parts[i] = taken.part;
        product.name = dy_format(cx, "%s%s%s", product.name, i ? ":" : "", taken.name);
        product.label = dy_format(cx, "%s%s%s", product.label, i ? " x " : "", taken.label);
    }
    return !dy_failed(cx) && dy_buffer_append(cx, build->predictors, &product, sizeof product);
}

static bool add_term(builder *build, size_t place) {
    dy_context *cx = build->cx;
    dy_term term = build->terms->terms[place];
    coding *codes = dy_alloc(cx, term.count, sizeof *codes);
    size_t products = 1, known = build->predictors->size / sizeof(dy_predictor);
    for (size_t i = 0; codes && i < term.count; i++) {
        int32_t which = term.variables[i];
        const dy_regressor *variable = &build->terms->variables[which];
        if (!(dy_is_category(variable)
                  ? code_category(build, (size_t)which, has_contrasts(build, place, which),
                                  &codes[i])
                  : code_numbers(cx, variable, &codes[i])))
            return false;
        products *= codes[i].count;
        if (known + products > MOST_PREDICTORS)
            return too_many(cx, variable->name);
    }
    for (size_t i = 0; codes && i < products; i++)
        if (!add_product(build, place, codes, products, i))
            return false;
    return codes != NULL;
}

const dy_design_matrix *dy_design_matrix_of(dy_context *cx, const dy_terms *terms,
                                            dy_design_options options) {
    static const dy_predictor intercept = {"(Intercept)", "(Intercept)", .term = DY_NO_COLUMN};
    builder build = {.cx = cx,
                     .terms = terms,
                     .options = options,
                     .levels = dy_alloc_zero(cx, terms->variable_count, sizeof(level_set)),
                     .predictors = dy_buffer_new(cx),
                     .has_constant = terms->intercept || options.absorbed};
    dy_design_matrix *matrix = dy_alloc(cx, 1, sizeof *matrix);
    if (dy_failed(cx) || (terms->intercept && !options.absorbed &&
                          !dy_buffer_append(cx, build.predictors, &intercept, sizeof intercept)))
        return NULL;
    for (size_t i = 0; i < terms->count; i++)
        if (!add_term(&build, i))
            return NULL;
    *matrix = (dy_design_matrix){options.rows, build.predictors->size / sizeof(dy_predictor),
                                 (const dy_predictor *)(const void *)build.predictors->data,
                                 build.references};
    return matrix;
}
