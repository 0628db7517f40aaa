/* Quick summaries: moments by group, and between and within the units of a panel. */
#ifndef DY_SUMMARY_QSU_QSU_H
#define DY_SUMMARY_QSU_QSU_H

#include "core/report/layout.h"
#include "core/summary/behind.h"
#include "core/summary/request.h"

typedef enum { DY_OVERALL, DY_BETWEEN, DY_WITHIN, DY_PANEL_PARTS } dy_panel_part;

typedef struct {
    const dy_table *table; /* the columns that were summarised */
    const dy_table *keys;  /* of the groups, or NULL */
    size_t groups, parts;  /* 1 without groups, and 1 without a panel */
    bool weighted, higher;
    dy_moments *moments;    /* by variable, then group, then part */
    double *between_shares; /* of the variance, by variable and then group; NULL without a panel */
} dy_qsu;

typedef struct {
    const dy_column *titles; /* text for the form's `Variable`; NULL for the names */
    bool any_type;           /* logicals, dates and factors count as their numbers */
    bool all_levels; /* the groups are of one factor, whose unused levels get rows in the form */
} dy_qsu_options;

const dy_value *dy_quick_summary(dy_context *cx, const dy_summary_request *request,
                                 dy_qsu_options options);

extern const dy_result_type dy_qsu_result;

static inline const dy_qsu *dy_qsu_of(const dy_value *value) {
    return dy_detail(value, &dy_qsu_result);
}

/* The layout is one section. These two map its rows below the header. */
size_t dy_qsu_first_row(const dy_value *value, size_t variable);
void dy_qsu_locate(const dy_value *value, size_t row, size_t *variable, size_t *group);

/* Only the rows of a summary by groups stand for some of the table's. */
bool dy_qsu_has_groups(const dy_value *value);
bool dy_qsu_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                        dy_criteria *criteria);

#endif
