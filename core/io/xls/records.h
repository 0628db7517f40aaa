/* The records of a workbook's stream: see [MS-XLS]. Each has a type and a size, and a long one goes
 * on in Continue records, which are crossed unseen.
 *
 * After an error these give 0 or nothing, so a run of them is checked once. */
#ifndef DY_IO_XLS_RECORDS_H
#define DY_IO_XLS_RECORDS_H

#include "core/io/text/decoder.h"

enum { DY_XLS_BEGIN = 0x809, DY_XLS_END = 0x0A };

typedef struct {
    dy_context *cx;
    dy_text stream;
    uint32_t type;
    size_t at, end;      /* of what is left of this part of the record */
    dy_decoder *decoder; /* for the strings of Excel 5 and 95; NULL when they are Unicode */
    dy_buffer *text;
} dy_records;

/* Moves to the record at `end`. The stream may not end there, since its last record says so. */
bool dy_next_record(dy_records *r);
/* Whether the record has more bytes. */
bool dy_record_goes_on(dy_records *r);
/* An unsigned number of 1, 2 or 4 bytes. */
uint32_t dy_record_number(dy_records *r, size_t size);
double dy_record_double(dy_records *r);
/* A string whose length takes that many bytes, as UTF-8 with a NUL, until the next call. */
dy_text dy_record_string(dy_records *r, size_t length_size);

#endif
