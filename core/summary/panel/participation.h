/* A panel's shape: which units are there in which periods. Repeats are counted, not refused. */
#ifndef DY_SUMMARY_PANEL_PARTICIPATION_H
#define DY_SUMMARY_PANEL_PARTICIPATION_H

#include "core/group/index.h"
#include "core/report/layout.h"

/* A panel overview is a list of these tables. The last is from dy_tabulate_variation. */
extern const dy_result_type dy_panel_result;
enum { DY_PANEL_SHAPE, DY_PANEL_PATTERNS, DY_PANEL_PERIODS, DY_PANEL_VARYING };

typedef struct dy_participation dy_participation;

/* The index must have a time. The result borrows from it and from the scope. */
const dy_participation *dy_participation_new(dy_context *cx, const dy_index *index);

/* One row: Rows, Units, Periods (that occur), Span (from the first to the last), First, Last, Step,
 * Balanced (every unit has every period that occurs), Gaps (periods that a unit lacks between its
 * first and last), UnitsWithGaps, Repeats (rows beyond the first of a unit and period), and the
 * MinT, MeanT and MaxT of the periods that a unit has. */
dy_table *dy_panel_shape(dy_context *cx, const dy_participation *panel);
/* A logical for each unit: whether it has a gap. */
dy_column *dy_units_with_gaps(dy_context *cx, const dy_participation *panel);

enum { DY_PATTERN_WIDTH = 240 };
/* The commonest sets of periods: Pattern, Units, Percent, Periods, First, Last. A pattern has "1"
 * or "." for each period of the span; past DY_PATTERN_WIDTH a character stands for several. */
dy_table *dy_panel_patterns(dy_context *cx, const dy_participation *panel, size_t most);
/* For each period that occurs: Period, Units and Percent. */
dy_table *dy_units_per_period(dy_context *cx, const dy_participation *panel);

#endif
