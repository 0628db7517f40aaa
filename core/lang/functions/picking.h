/* The former home of what these two headers hold. */
#ifndef DY_LANG_FUNCTIONS_PICKING_H
#define DY_LANG_FUNCTIONS_PICKING_H

#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"

#endif
