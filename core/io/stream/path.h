/* What a path's name says: its folder, stem, extension and compression. */
#ifndef DY_IO_STREAM_PATH_H
#define DY_IO_STREAM_PATH_H

#include "core/base/memory.h"
#include "core/base/text.h"

typedef enum { DY_UNPACKED, DY_GZIP, DY_BZIP2, DY_XZ, DY_ZSTD, DY_ZIP, DY_TAR } dy_packing;

/* By the last extension. */
dy_packing dy_path_packing(const char *path);
/* What follows the last slash. */
const char *dy_path_file_name(const char *path);
/* "data/a.csv" for "data/a.csv.gz". */
dy_text dy_path_unpacked(const char *path);
/* "csv" for "data/a.csv.gz"; of size 0 when there is none. */
dy_text dy_path_extension(const char *path);
/* Whether that is among these, which are split by spaces. Letter case does not count. */
bool dy_path_has_extension(const char *path, const char *extensions);
/* The path without its extension and any compression's: "data/a" for "data/a.csv.gz". */
const char *dy_path_stem(dy_context *cx, const char *path);
/* The path of `name` in the same folder. */
const char *dy_path_beside(dy_context *cx, const char *path, const char *name);

/* What follows the stem or the whole name of a file in the name of its sidecar. */
#define DY_SIDECAR_ENDING ".schema.json"

/* The two places for the sidecar of data/a.csv, in the order in which they are tried. */
typedef struct {
    const char *by_name; /* data/a.csv.schema.json */
    const char *by_stem; /* data/a.schema.json */
} dy_sidecar_paths;

bool dy_name_sidecars(dy_context *cx, const char *path, dy_sidecar_paths *paths);
bool dy_path_is_sidecar(const char *path);

#endif
