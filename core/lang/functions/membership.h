/* fmatch() and %in%. */
#ifndef DY_LANG_FUNCTIONS_MEMBERSHIP_H
#define DY_LANG_FUNCTIONS_MEMBERSHIP_H

#include "core/lang/call.h"

enum { DY_MATCH_POSITION, DY_MATCH_FOUND, DY_MATCH_NOT_FOUND };

const dy_value *dy_run_match(dy_call *call);

#endif
