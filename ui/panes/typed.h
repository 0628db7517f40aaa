/* What a line that was typed at the prompt says of the table behind its summary. */
#ifndef UI_PANES_TYPED_H
#define UI_PANES_TYPED_H

#include "ui/session.h"

/* The code of the table whose rows the summary is of. NULL when the line does not tell, or when it
 * gives the name of a column of that table to something else, as in qtab(age = age > 64). */
const char *ui_typed_source(ui_session *ui, const char *line);
/* The column, if the line is just psmat() of a column of the table; else DY_NO_COLUMN. */
size_t ui_typed_series(ui_session *ui, const char *line, const ui_table *table);

#endif
