/* Finding out what a name in a step stands for, as far as it matters to R. */
#ifndef UI_SAVED_R_FACTS_H
#define UI_SAVED_R_FACTS_H

#include "core/table/value.h"
#include "ui/saved/r/functions.h"

/* Each gives a set of ui_r_fact. */
unsigned ui_r_column_facts(const dy_column *column);
unsigned ui_r_value_facts(const dy_value *value);
/* Words for one of the facts, to follow "on". */
const char *ui_r_fact_text(unsigned facts);

#endif
