/* Date-times at steps such as "15 mins" or "month", for seq() and cut(). */
#ifndef DY_LANG_FUNCTIONS_EVERYDAY_CLOCK_H
#define DY_LANG_FUNCTIONS_EVERYDAY_CLOCK_H

#include "core/lang/arguments/call.h"

/* seq() whose `from` is a date-time. */
const dy_value *dy_time_sequence(dy_call *call);
/* For cut(): the starts of the periods that the step in `breaks` divides the times into, and one
 * more to end the last. */
const dy_column *dy_time_period_starts(dy_call *call, const dy_column *times);

#endif
