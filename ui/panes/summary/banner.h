/* For panes that give way to the banner when the marked columns are a battery. */
#ifndef UI_PANES_SUMMARY_BANNER_H
#define UI_PANES_SUMMARY_BANNER_H

#include "ui/session.h"

/* Opens it if three or more columns are marked and all offer the same answers. Says whether it did.
 */
bool ui_open_battery(ui_session *ui);

#endif
