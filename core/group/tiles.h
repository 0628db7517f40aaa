/* Groups of equal size by rank. */
#ifndef DY_GROUP_TILES_H
#define DY_GROUP_TILES_H

#include "core/table/column.h"

/* Each row's group, from 1. Equal values go by their rows, and the larger groups come first. */
dy_column *dy_tiles(dy_context *cx, const dy_column *column, size_t count);

#endif
