/* How a key of a join's left side must compare with its partner on the right. */
#ifndef DY_RESHAPE_JOIN_RELATION_H
#define DY_RESHAPE_JOIN_RELATION_H

#include <stdbool.h>

enum { DY_MOST_INEQUALITIES = 12 };

typedef enum {
    DY_KEY_EQUAL,
    DY_KEY_AT_LEAST,
    DY_KEY_ABOVE,
    DY_KEY_AT_MOST,
    DY_KEY_BELOW,
    DY_KEY_NEAR, /* on either side; always `closest`, and the lower of two that are as near */
} dy_key_comparison;

/* All zero is equality. */
typedef struct {
    dy_key_comparison comparison;
    /* Of the rows that meet every comparison, only those whose key is closest match. Several such
     * keys narrow the matches in their order. */
    bool closest;
    bool limited; /* the keys may be at most `tolerance` apart */
    double tolerance;
} dy_relation;

#endif
