/* Reading R's files: an .rds holds one object, and an .RData several, by name. */
#ifndef DY_IO_RDS_READ_H
#define DY_IO_RDS_READ_H

#include "core/io/format.h"

/* A table for a data frame, a matrix or a vector, and otherwise nested lists. */
dy_reader dy_read_rds;
/* The objects of an .RData. */
dy_part_lister dy_list_r_objects;

#endif
