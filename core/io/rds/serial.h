/* The numbers of R's serialisation format, from the manual "R Internals", section 1.8.
 *
 * All is big-endian. Every item starts with 32 bits that hold its type and flags. A vector goes on
 * with its length and its elements, and then its attributes: a chain of tagged pairs. */
#ifndef DY_IO_RDS_SERIAL_H
#define DY_IO_RDS_SERIAL_H

#include <stdint.h>

#define DY_RDS_MAGIC "X\n"

enum {
    DY_RDS_FORMAT = 2,
    DY_RDS_OLDEST_R = 0x020300, /* that can read the format: 2.3.0 */
};

typedef enum {
    DY_RDS_SYMBOL = 1,
    DY_RDS_PAIR = 2,
    DY_RDS_STRING = 9, /* one element of a character vector; its length is -1 when missing */
    DY_RDS_LOGICALS = 10,
    DY_RDS_INTEGERS = 13,
    DY_RDS_DOUBLES = 14,
    DY_RDS_STRINGS = 16,
    DY_RDS_LIST = 19,
    DY_RDS_NULL = 254,
} dy_rds_type;

enum {
    DY_RDS_HAS_CLASS = 1 << 8,
    DY_RDS_HAS_ATTRIBUTES = 1 << 9,
    DY_RDS_HAS_TAG = 1 << 10,
    DY_RDS_UTF8 = 1 << 15,
};

#define DY_RDS_MISSING_INTEGER INT32_MIN
#define DY_RDS_MISSING_DOUBLE UINT64_C(0x7FF00000000007A2)
/* haven keeps the letter of a code such as .a in a missing double, from this bit up. */
enum { DY_RDS_LETTER_SHIFT = 32 };

#endif
