/* Moving some columns or rows among the others. */
#ifndef DY_LANG_FUNCTIONS_VERBS_PLACES_H
#define DY_LANG_FUNCTIONS_VERBS_PLACES_H

#include "core/table/table.h"

#define DY_PLACES "pos = c(\"front\", \"end\", \"exchange\", \"after\")"
/* All positions below `total`, with some moved to the place that is this choice of DY_PLACES. */
const dy_selection *dy_arrange(dy_context *cx, const dy_selection *moved, size_t total, int place);

#endif
