/* The filter form's second way in. */
#ifndef UI_WIZARDS_FILTER_H
#define UI_WIZARDS_FILTER_H

#include "ui/session.h"

/* Opens it on the current column's values, to be ticked. */
void ui_open_value_filter(ui_session *ui);

#endif
