#include "ui/panes/panel/series.h"

#include "core/group/index.h"
#include "core/lang/compose.h"

static const struct {
    const char *function, *before, *after;
} transforms[] = {
    [UI_LEVEL] = {NULL, "", ""},
    [UI_LAG] = {"L", "lag of ", ""},
    [UI_DIFFERENCE] = {"D", "difference of ", ""},
    [UI_GROWTH] = {"G", "growth of ", ", %"},
    [UI_WITHIN] = {"W", "", " less its unit's mean"},
};

static bool is_measurement(const dy_table *schema, size_t column, bool (*accept)(dy_type type)) {
    return (!accept || accept(schema->columns[column]->type)) &&
           !(schema->roles.index &&
             dy_table_column(schema->roles.index->keys, dy_table_name(schema, column)));
}

static void step_to_measurement(ui_table *table, bool (*accept)(dy_type type), int direction) {
    size_t count = table->schema->count;
    for (size_t step = 1; step <= count; step++) {
        size_t column = (table->column + (direction > 0 ? step : count - step)) % count;
        if (is_measurement(table->schema, column, accept)) {
            table->column = column;
            return;
        }
    }
}

void ui_series_step(ui_session *ui, ui_pane *pane, bool (*accept)(dy_type type), int direction) {
    step_to_measurement(pane->table, accept, direction);
    pane->type->refresh(ui, pane);
}

static bool is_double(dy_type type) {
    return type == DY_DOUBLE;
}

/* The cursor is on the first column unless the user has moved it, so text there is no choice. */
void ui_series_settle(ui_table *table, bool (*accept)(dy_type type)) {
    bool (*const preferences[])(dy_type) = {is_double, dy_type_is_numeric, accept};
    const dy_table *schema = table->schema;
    if (schema->count == 0 ||
        is_measurement(schema, table->column, table->column == 0 ? dy_type_is_numeric : accept))
        return;
    for (size_t i = 0; i < DY_COUNT(preferences); i++) {
        step_to_measurement(table, preferences[i], 1);
        if (is_measurement(schema, table->column, preferences[i]))
            return;
    }
}

const char *ui_series_code(ui_session *ui, const ui_table *table, const char *column,
                           ui_transform transform) {
    const char *name =
        column ? dy_quote_name(ui->cx, column) : dy_fail_null(ui->cx, "The table has no columns");
    if (!name)
        return NULL;
    const char *function = transforms[transform].function;
    return function ? dy_format(ui->cx, "%s(%s$%s)", function, table->code, name)
                    : dy_format(ui->cx, "%s$%s", table->code, name);
}

const char *ui_series_title(ui_session *ui, const char *column, ui_transform transform) {
    return dy_format(ui->cx, "%s%s%s", transforms[transform].before, column,
                     transforms[transform].after);
}
