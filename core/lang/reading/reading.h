/* A call of read(): one file or many, whole or in part. */
#ifndef DY_LANG_READING_READING_H
#define DY_LANG_READING_READING_H

#include "core/io/io.h"
#include "core/lang/arguments/call.h"

const dy_value *dy_run_read(dy_call *call);
/* Writes what the node, a call of read(), would give. It holds only a batch of rows at a time,
 * where the call names one file and no sample, and dy_converts_in_batches allows it. */
bool dy_convert(dy_context *cx, dy_workspace *workspace, const dy_node *read, const char *path,
                const dy_write_options *options);

#endif
