/* The files that a folder or a pattern stands for. */
#ifndef DY_IO_FILES_H
#define DY_IO_FILES_H

#include "core/table/table.h"

/* Whether the path is a folder, or has *, ? or [ in it and is no file's name. */
bool dy_means_many_files(const char *path);

/* For their table: "wave" for "data/wave*.dta", and "data" for "data/" and for "data/[0-9]*". */
const char *dy_name_of_many_files(dy_context *cx, const char *path);

typedef struct {
    const char *path;
    const char *below; /* the end of the path, from where the folder or the pattern's start ends */
} dy_found_file;

/* Appends dy_found_file: the path itself, or all that it stands for, with wave2 before wave10. */
bool dy_find_files(dy_context *cx, const char *path, dy_buffer *found);
/* A row for each file, and a column for each key of the folders on the way that are named like
 * year=2020, with the type that its values spell. */
const dy_table *dy_partitions_of(dy_context *cx, const dy_found_file *files, size_t count);

#endif
