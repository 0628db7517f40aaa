/* Value labels that mean that no answer was given, such as "Don't know" and "Refused". */
#ifndef DY_TABLE_NONANSWERS_H
#define DY_TABLE_NONANSWERS_H

#include "core/table/codebook.h"

/* False for NULL. */
bool dy_is_nonanswer(const char *label);
/* Whether a code with such a label is not declared missing. */
bool dy_has_nonanswers(const dy_column *column);

#endif
