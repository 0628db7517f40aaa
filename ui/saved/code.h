/* Questions about parsed code, for those who run or translate saved steps. */
#ifndef UI_SAVED_CODE_H
#define UI_SAVED_CODE_H

#include "core/lang/syntax/tree.h"

/* Whether the name stands anywhere in the node as a value, which a target of `<-` does not. */
bool ui_code_uses(const dy_node *node, const char *name);
/* What a string constant says; NULL for any other node, and for NULL. */
const char *ui_code_string(const dy_node *node);

#endif
