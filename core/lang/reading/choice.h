/* The `cols`, `where`, `sample` and `seed` of a call of read(), as callbacks for a reader. */
#ifndef DY_LANG_READING_CHOICE_H
#define DY_LANG_READING_CHOICE_H

#include "core/io/part/wanted.h"
#include "core/lang/arguments/call.h"

typedef struct {
    dy_call *call;
    const dy_node *where; /* or NULL */
    /* Optional: the columns of several files together, among which `cols` then chooses. */
    const dy_table *all_columns;
    bool has_warned;
} dy_choice;

/* Fills both. `wanted` points to `choice`, and neither outlives the call. */
bool dy_arg_choice_of_part(dy_call *call, dy_choice *choice, dy_wanted *wanted);

#endif
