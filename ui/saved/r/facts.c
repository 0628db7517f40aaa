#include "ui/saved/r/facts.h"

#include "core/group/index.h"
#include "core/table/result.h"

unsigned ui_r_column_facts(const dy_column *column) {
    static const unsigned by_type[] = {[DY_DOUBLE] = UI_R_FRACTIONS,
                                       [DY_TEXT] = UI_R_TEXT,
                                       [DY_FACTOR] = UI_R_FACTOR,
                                       [DY_DATE] = UI_R_DATES,
                                       [DY_DATETIME] = UI_R_DATES};
    return by_type[column->type] | (column->codebook || column->reasons ? UI_R_LABELS : 0);
}

static unsigned index_facts(const dy_index *index) {
    if (!index)
        return 0;
    const dy_timeline *time = index->timeline;
    bool steps_by_one = !time || (time->kind == DY_STEP_WHOLE && time->whole_step == 1 &&
                                  !dy_type_is_temporal(time->model->type));
    return UI_R_INDEX | (steps_by_one ? 0 : UI_R_CALENDAR);
}

static unsigned table_facts(const dy_table *table) {
    unsigned facts =
        index_facts(table->roles.index) | (table->roles.groups ? UI_R_GROUPS : UI_R_TABLE);
    for (size_t i = 0; i < table->count; i++)
        if (ui_r_column_facts(table->columns[i]) & UI_R_LABELS)
            facts |= UI_R_TABLE_LABELS;
    facts |= table->roles.design ? UI_R_DESIGN : 0;
    return facts | (table->rows == 1 ? UI_R_ONE_ROW : 0);
}

unsigned ui_r_value_facts(const dy_value *value) {
    /* A list with a type, as GRP() gives, would be a plain list in R. */
    if (dy_is_result(value) || dy_is_matrix(value) || (value->kind == DY_VALUE_LIST && value->type))
        return UI_R_RESULT;
    if (value->kind == DY_VALUE_TABLE)
        return table_facts(value->table);
    if (value->kind == DY_VALUE_COLUMN)
        return ui_r_column_facts(value->column) | index_facts(value->index);
    unsigned facts = 0;
    for (size_t i = 0; value->kind == DY_VALUE_LIST && i < value->count; i++)
        facts |= ui_r_value_facts(value->items[i]);
    return facts;
}

const char *ui_r_fact_text(unsigned facts) {
    static const struct {
        unsigned facts;
        const char *text;
    } texts[] = {
        {UI_R_LOST_DESIGN, "a survey design that it did not get from the steps before"},
        {UI_R_RESULT, "a summary or a model, which is no table there"},
        {UI_R_LABELS | UI_R_TABLE_LABELS, "value labels and missing codes"},
        {UI_R_CALENDAR, "a panel whose time is a date, or does not step by 1"},
        {UI_R_UNINDEXED, "a column that has lost the panel's index there"},
        {UI_R_UNTIMED, "groups without a time `t`"},
        {UI_R_ONE_ROW, "a single row"},
        {UI_R_GROUPS, "a grouped table"},
        {UI_R_INDEX, "an indexed table"},
        {UI_R_DATES, "dates"},
        {UI_R_FACTOR, "factors"},
        {UI_R_TEXT, "text"},
        {UI_R_FRACTIONS, "numbers that may have fractions"},
        {UI_R_ODD_NAME, "a name in backticks"},
    };
    for (size_t i = 0; i < DY_COUNT(texts); i++)
        if (facts & texts[i].facts)
            return texts[i].text;
    return "a whole table";
}
