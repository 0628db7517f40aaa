/* Strings of a file, one at a time, as valid UTF-8. */
#ifndef DY_IO_TEXT_DECODER_H
#define DY_IO_TEXT_DECODER_H

#include "core/base/memory.h"
#include "core/base/text.h"

#include <iconv.h>

bool dy_names_utf8(const char *encoding);
/* From that encoding to UTF-8, for the caller to close. */
bool dy_open_iconv(dy_context *cx, const char *encoding, iconv_t *converter);

typedef struct dy_decoder dy_decoder;

/* A field of fixed width may end in the middle of a character, which is then dropped. */
typedef enum { DY_FREE_WIDTHS, DY_FIXED_WIDTHS } dy_string_widths;

/* `encoding` is an iconv name of an encoding that includes ASCII. With NULL or UTF-8, a string that
 * is not valid UTF-8 is taken for Windows-1252. */
dy_decoder *dy_decoder_new(dy_context *cx, const char *encoding, dy_string_widths widths);
/* For strings of fixed width in the encoding that a file declares, which may be "". Programs mean
 * the Windows superset of the standard that they name. One that iconv lacks gets a warning. */
dy_decoder *dy_decoder_for_declared(dy_context *cx, const char *declared);
/* *text then points at itself or into the decoder, until the next call. A byte that the encoding
 * lacks becomes U+FFFD. */
bool dy_decode_string(dy_context *cx, dy_decoder *decoder, dy_text *text);
/* The same as a string in the scope; NULL on failure. */
const char *dy_decode_copy(dy_context *cx, dy_decoder *decoder, dy_text text);
/* Warns of what was guessed and of what was replaced. */
void dy_decoder_report(dy_context *cx, const dy_decoder *decoder);

#endif
