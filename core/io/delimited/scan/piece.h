/* Reading whole records from a stretch of a file. */
#ifndef DY_IO_DELIMITED_SCAN_PIECE_H
#define DY_IO_DELIMITED_SCAN_PIECE_H

#include "core/io/delimited/scan/fields.h"
#include "core/io/stream/source.h"

/* The records that start from `start` to before `stop`, in bytes of the file. */
typedef struct {
    size_t start, stop;
    size_t overhang; /* how far past the stop a record is likely to reach */
    bool exact;      /* a record is known to start at `start`; otherwise the first is guessed */
    bool multiline;  /* the guess must reckon with line ends inside quotes */
} dy_stretch;

typedef struct {
    enum {
        DY_PIECE_READ,
        DY_PIECE_UNSURE, /* the guess led nowhere: read it again from an exact start */
        DY_PIECE_NOT_UTF8,
    } outcome;
    size_t start, end; /* of its records, in the file */
    size_t origin;     /* added to a place in the scan, this gives the place in the file */
} dy_piece_bounds;

/* Only an exact stretch reports bad text as an error. */
bool dy_read_piece(dy_context *cx, const dy_source *source, dy_stretch stretch, dy_scan *scan,
                   dy_piece_bounds *bounds);

#endif
