/* The files of a folder, a pattern or a vector of paths, as one table. */
#ifndef DY_LANG_READING_SEVERAL_H
#define DY_LANG_READING_SEVERAL_H

#include "core/lang/reading/choice.h"

/* The name that `idcol` asks for, or NULL. */
const char *dy_arg_id_name(dy_call *call);
/* Reads what `path` stands for into options->part, and binds the rows as rowbind() does. */
const dy_table *dy_read_several(dy_call *call, const dy_read_options *options, dy_choice *choice);

#endif
