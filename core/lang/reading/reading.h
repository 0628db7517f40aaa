/* A call of read(): one file or many, whole or in part. */
#ifndef DY_LANG_READING_READING_H
#define DY_LANG_READING_READING_H

#include "core/lang/arguments/call.h"

const dy_value *dy_run_read(dy_call *call);

#endif
