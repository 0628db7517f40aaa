/* The numbers and strings of a file of R's, in any of the three ways that R spells them.
 *
 * After an error these give 0 or nothing, so a run of them is checked once. */
#ifndef DY_IO_RDS_INPUT_H
#define DY_IO_RDS_INPUT_H

#include "core/io/stream/window.h"

typedef struct {
    dy_context *cx;
    dy_window window;
    size_t at;
    enum { DY_RDS_BIG_ENDIAN, DY_RDS_LITTLE_ENDIAN, DY_RDS_WORDS } spelling;
    bool is_workspace; /* made by save(), so that it holds named objects */
    dy_buffer *scratch;
} dy_rds_input;

/* Reads the lines that say what kind of file it is. */
bool dy_rds_input_open(dy_context *cx, dy_rds_input *in, const dy_source *source);

int32_t dy_rds_take_integer(dy_rds_input *in);
/* Into int32_t, double or uint8_t, as `size` says. Doubles keep their bits. */
bool dy_rds_take_numbers(dy_rds_input *in, void *numbers, size_t count, size_t size);
/* The bytes of a string of that size, which last until the next call. */
dy_text dy_rds_take_bytes(dy_rds_input *in, int32_t size);
/* A vector's length, refused unless the rest of the file can hold so many items of `size` bytes. */
size_t dy_rds_take_length(dy_rds_input *in, size_t size);

/* Sets an error that says where, and gives NULL. */
void *dy_rds_damaged(dy_rds_input *in, const char *problem);

#endif
