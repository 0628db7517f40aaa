/* The relation of each key of the join wizard. The form shows one key's at a time, and this keeps
 * them all. Private to this folder. */
#ifndef UI_WIZARDS_JOIN_RELATIONS_H
#define UI_WIZARDS_JOIN_RELATIONS_H

#include "ui/wizards/join/form.h"

/* Keeps what the form says of the key that it shows. */
void ui_keep_relation(ui_session *ui, ui_pane *pane);
/* Puts what is kept of the chosen key into the form, and shows the fields that apply. */
void ui_show_relation(ui_session *ui, ui_pane *pane);
bool ui_key_is_equal(const ui_pane *pane, const char *key);
/* Whether any key is not, so that the line is left_join() or one of its kin. */
bool ui_join_is_related(const ui_pane *pane);
/* What a relation still lacks, or NULL. */
const char *ui_relation_problem(ui_session *ui, const ui_pane *pane);

/* These need both tables, with as many keys each. */

const char *ui_compose_join_by(ui_session *ui, const ui_pane *pane);
/* The call that gives the rows of a side that match none of the other. */
const char *ui_compose_unrelated_rows(ui_session *ui, const ui_pane *pane, dy_side side);

#endif
