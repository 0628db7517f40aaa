/* What a format could not hold, gathered so that a thousand columns give one warning of a kind. */
#ifndef DY_IO_LOSSES_H
#define DY_IO_LOSSES_H

#include "core/table/pool.h"

typedef struct dy_losses dy_losses;

dy_losses *dy_losses_new(dy_context *cx);
/* `what` is the warning's sentence; the rest says where, and starts with the column's name. */
bool dy_note_loss(dy_context *cx, dy_losses *losses, const char *what, const char *format, ...)
    DY_PRINTF(4, 5);
void dy_report_losses(dy_context *cx, const dy_losses *losses);

#endif
