/* Standard error: warnings, errors, timings and progress. Users' text is made printable. */
#ifndef APP_MESSAGES_H
#define APP_MESSAGES_H

#include "core/base/context.h"

/* For dy_context.notify. */
void app_notify(void *listener, dy_notice kind, const char *text);
/* With `code`, an error that has a place shows its line. `path` names the script, if there is one.
 */
void app_print_error(const dy_error *error, const char *path, const char *code);
void app_print_time(double milliseconds, const char *what);

/* While it is on, and only on a terminal, work that takes long shows how far it is. */
void app_show_progress(dy_monitor *monitor);
void app_hide_progress(void);

#endif
