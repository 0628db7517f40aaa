/* Dates at steps such as "month" or "2 weeks", for seq() and cut(). */
#ifndef DY_LANG_FUNCTIONS_EVERYDAY_CALENDAR_H
#define DY_LANG_FUNCTIONS_EVERYDAY_CALENDAR_H

#include "core/lang/arguments/call.h"

/* seq() whose `from` is a date. */
const dy_value *dy_date_sequence(dy_call *call);
/* For cut(): the first days of the periods that the step in `breaks` divides the dates into, and
 * one more to end the last. Weeks start on Monday. */
const dy_column *dy_period_starts(dy_call *call, const dy_column *dates);

#endif
