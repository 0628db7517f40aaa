/* What a cell of a cross-tab stands for. */
#ifndef DY_SUMMARY_QTAB_BEHIND_H
#define DY_SUMMARY_QTAB_BEHIND_H

#include "core/summary/behind.h"

bool dy_qtab_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                         dy_criteria *criteria);
bool dy_qtab_cell_levels(dy_context *cx, const dy_value *value, dy_result_place place,
                         dy_criteria *levels, size_t *rows);

#endif
