/* Random samples and numbers. The generator is part of the workspace, so undo and replay hold. */
#include "core/stats/random.h"
#include "core/base/limits.h"
#include "core/lang/functions/dplyr/by.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/model/probability.h"

#include <math.h>

/* Functions that are running share the user's generator. */
static dy_random *generator(const dy_call *call) {
    dy_workspace *workspace = call->frame->workspace;
    while (workspace->caller)
        workspace = workspace->caller;
    return &workspace->random;
}

static const dy_value *run_seed(dy_call *call) {
    int64_t seed = dy_arg_integer(call, "seed", -INT32_MAX, INT32_MAX);
    const dy_value *nothing = dy_value_new(call->cx, DY_VALUE_NULL);
    if (!dy_failed(call->cx))
        dy_random_seed(generator(call), (uint32_t)seed);
    return nothing;
}

/* `size` of so many rows, or as many as there are. */
static int32_t *draw_rows(dy_call *call, size_t total, size_t *count) {
    bool replace = dy_arg_flag(call, "replace");
    *count =
        dy_arg_given(call, "size") ? (size_t)dy_arg_integer(call, "size", 0, DY_MAX_ROWS) : total;
    if (dy_failed(call->cx))
        return NULL;
    if (*count > total && (!replace || total == 0))
        return dy_arg_error(call, "size", "cannot take %zu of %zu%s", *count, total,
                            replace ? "" : " without replace = TRUE");
    return dy_random_rows(call->cx, generator(call), total, *count, replace);
}

static const dy_value *sample_numbers(dy_call *call, const char *parameter) {
    size_t count = 0;
    int32_t *rows =
        draw_rows(call, (size_t)dy_arg_integer(call, parameter, 0, DY_MAX_ROWS), &count);
    return dy_row_numbers(call->cx, rows, count);
}

static const dy_value *run_sample_int(dy_call *call) {
    return sample_numbers(call, "n");
}

static const dy_value *run_sample(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    if (x && x->table)
        return dy_arg_error(call, "x", "needs a column; slice_sample() draws a table's rows");
    const dy_column *column = dy_arg_column(call, "x");
    if (!x || !column)
        return NULL;
    if (column->length == 1 && dy_type_is_numeric(column->type) && dy_get_double(column, 0) >= 1)
        return sample_numbers(call, "x");
    size_t count = 0;
    const int32_t *rows = draw_rows(call, column->length, &count);
    return dy_value_rows(call->cx, dy_value_of_named(call->cx, column, x->names), rows, count);
}

/* Appends a sample of the members, or with NULL of the rows below `size`. */
static bool add_sample(dy_call *call, const int32_t *members, size_t size, dy_buffer *rows) {
    dy_context *cx = call->cx;
    dy_scope scope = dy_scope_open(cx);
    bool replace = dy_arg_flag(call, "replace");
    double wanted = dy_arg_given(call, "prop") ? floor(dy_arg_number(call, "prop") * (double)size)
                                               : (double)dy_arg_integer(call, "n", 0, DY_MAX_ROWS);
    if (!(wanted >= 0 && wanted <= (double)DY_MAX_ROWS))
        return dy_arg_error(call, "prop", "needs a share of the rows") != NULL;
    size_t count = replace && size > 0 ? (size_t)wanted : dy_min_size((size_t)wanted, size);
    int32_t *drawn =
        dy_failed(cx) ? NULL : dy_random_rows(cx, generator(call), size, count, replace);
    for (size_t i = 0; drawn && members && i < count; i++)
        drawn[i] = members[drawn[i]];
    bool ok = drawn && dy_buffer_append(cx, rows, drawn, count * sizeof *drawn);
    dy_scope_close(cx, scope);
    return ok;
}

static const dy_value *run_slice_sample(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_data_by(call);
    dy_buffer *rows = dy_buffer_new(cx);
    if (!table || !rows || !dy_buffer_reserve(cx, rows, 0))
        return NULL;
    if (dy_arg_given(call, "n") && dy_arg_given(call, "prop"))
        return dy_arg_error(call, "prop", "cannot be given with `n`");
    const dy_groups *groups = table->roles.groups;
    dy_group_members members;
    if (groups ? !dy_list_members(cx, groups, &members)
               : !add_sample(call, NULL, table->rows, rows))
        return NULL;
    for (size_t g = 0; groups && g < groups->count; g++)
        if (!add_sample(call, members.rows + members.starts[g],
                        (size_t)(members.starts[g + 1] - members.starts[g]), rows))
            return NULL;
    return dy_value_rows(cx, dy_arg(call, ".data"), (const int32_t *)(const void *)rows->data,
                         rows->size / sizeof(int32_t));
}

enum { UNIFORM, NORMAL };

/* One uniform draw has too few bits for the tails, so a second refines it. */
static double draw_normal(dy_random *random) {
    double coarse = floor(dy_random_uniform(random) * 0x1p27);
    return dy_normal_quantile((coarse + dy_random_uniform(random)) * 0x1p-27);
}

static const dy_value *run_numbers(dy_call *call) {
    dy_context *cx = call->cx;
    bool normal = call->function->variant == NORMAL;
    const dy_column *n = dy_arg_column(call, "n");
    size_t count =
        n && n->length != 1 ? n->length : (size_t)dy_arg_integer(call, "n", 0, DY_MAX_ROWS);
    double origin = dy_arg_number(call, normal ? "mean" : "min");
    double scale = normal ? dy_arg_number(call, "sd") : dy_arg_number(call, "max") - origin;
    if (!(scale >= 0))
        return dy_arg_error(call, normal ? "sd" : "max", "must be at least %g",
                            normal ? 0 : origin);
    dy_column *column = dy_failed(cx) ? NULL : dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, count);
    dy_random *random = generator(call);
    for (size_t i = 0; column && i < count; i++) {
        if (i % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        double draw = scale == 0 ? 0 : normal ? draw_normal(random) : dy_random_uniform(random);
        ((double *)column->data)[i] = origin + scale * draw;
    }
    return dy_value_of_column(cx, column);
}

static const dy_column *with_gaps(dy_call *call, const dy_column *column, bool in_table) {
    (void)in_table;
    dy_context *cx = call->cx;
    double share = dy_arg_number(call, "prop");
    if (!(share >= 0 && share <= 1))
        return dy_arg_error(call, "prop", "needs a number from 0 to 1");
    size_t count = (size_t)floor(share * (double)column->length);
    int32_t *rows = dy_random_rows(cx, generator(call), column->length, count, false);
    dy_argument arguments[] = {{.value = dy_value_of_column(cx, column)},
                               {.value = dy_row_numbers(cx, rows, count)},
                               {.value = dy_arg(call, "value")}};
    const dy_value *replaced =
        dy_apply(call, dy_function_find("replace"), NULL, arguments, DY_COUNT(arguments));
    return replaced ? replaced->column : NULL;
}

static const dy_value *run_insert_missing(dy_call *call) {
    return dy_change_columns(call, "X", with_gaps);
}

#define DRAWS .draws = true, .ignores_units = true

const dy_function dy_random_functions[] = {
    {"set.seed", NULL, "seed", .run = run_seed, .mode = DY_CALL_ONCE, .silent = true,
     .standalone = true,
     .help = "Starts the random draws afresh, as the same seed does in R; the first seed is 1.",
     .example = "set.seed(2024)"},
    {"sample", NULL, "x, size = NULL, replace = FALSE", .run = run_sample, DRAWS,
     .standalone = true, .help = "A random sample of a column's values, or of the numbers up to x.",
     .example = "sample(wlddev$country, 3)"},
    {"sample.int", NULL, "n, size = NULL, replace = FALSE", .run = run_sample_int, DRAWS,
     .standalone = true, .help = "A random sample of the numbers up to n.",
     .example = "sample.int(100, 3)"},
    {"slice_sample", NULL, ".data, n = 1, prop = NULL, by = NULL, replace = FALSE",
     .run = run_slice_sample, .mode = DY_CALL_ONCE, .verb = true, DRAWS,
     .help = "n random rows of each group, or the share prop of them.",
     .example = "slice_sample(wlddev, n = 2, by = income)"},
    {"runif", NULL, "n, min = 0, max = 1", .run = run_numbers, .variant = UNIFORM, DRAWS,
     .standalone = true, .help = "Random numbers, spread evenly.", .example = "runif(3)"},
    {"rnorm", NULL, "n, mean = 0, sd = 1", .run = run_numbers, .variant = NORMAL, DRAWS,
     .standalone = true, .help = "Random numbers from a normal distribution.",
     .example = "rnorm(3)"},
    {"na_insert", NULL, "X, prop = 0.1, value = NA", .run = run_insert_missing, DRAWS,
     .ignores_groups = true, .keeps_table = true,
     .help = "Makes a share of each column missing, at random.",
     .example = "na_insert(head(wlddev), 0.5)"},
    {0},
};
