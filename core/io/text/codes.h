/* Shapes of codes that can pass for numbers. One value proves nothing; infer.c judges columns. */
#ifndef DY_IO_TEXT_CODES_H
#define DY_IO_TEXT_CODES_H

#include "core/io/text/header.h"

bool dy_is_all_digits(dy_text text);
/* Whether the text is a whole number with digits that `number`, its nearest double, lacks. */
bool dy_loses_digits(dy_text text, double number);
/* Such as 12E3. Programs that write powers of ten give them a sign or a decimal point. */
bool dy_is_lettered_code(dy_text text);
/* Such as 192.168.100.200, whose dots could be thousands marks. */
bool dy_is_address(dy_text text);
/* Digits, perhaps with a dot and one or two more, as diagnoses and versions have. */
bool dy_is_dotted_code(dy_text text);
/* As the codes of ICD-9 and Dewey have. */
bool dy_has_three_whole_digits(dy_text text);
/* Of a dotted code: whether it is like 250.10, which as a number is the same as 250.1. */
bool dy_has_spare_zero(dy_text text);

/* Whether that column of the rows has only dotted codes, some like 250.10 and some like 401.9.
 * Neither fixed decimals nor the shortest digits give both, so its spellings may matter. */
bool dy_may_hold_dotted_codes(const dy_row *rows, size_t count, size_t column);

#endif
