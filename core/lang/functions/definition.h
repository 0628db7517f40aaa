/* Functions that are one line of the language, over their parameters. */
#ifndef DY_LANG_FUNCTIONS_DEFINITION_H
#define DY_LANG_FUNCTIONS_DEFINITION_H

#include "core/lang/eval/function.h"

const dy_value *dy_run_definition(dy_call *call);

/* For an entry of the function table. The names tell its mode inside a grouped verb. */
#define BY_ROW(code) .definition = (code), .run = dy_run_definition, .mode = DY_CALL_BY_ROW
#define BY_GROUP(code) .definition = (code), .run = dy_run_definition, .mode = DY_CALL_EACH_GROUP

#endif
