/* Matsumoto and Nishimura's Mersenne Twister, seeded and read as R's default generator is, so that
 * a seed gives the same draws in both. */
#ifndef DY_STATS_RANDOM_H
#define DY_STATS_RANDOM_H

#include "core/base/context.h"

enum { DY_RANDOM_WORDS = 624 };

/* One that is all zero draws as if it had the seed 1. */
typedef struct {
    uint32_t words[DY_RANDOM_WORDS];
    size_t next;
    uint64_t changes; /* every seeding and every draw adds one */
} dy_random;

void dy_random_seed(dy_random *random, uint32_t seed);
/* Between 0 and 1, and neither of those. */
double dy_random_uniform(dy_random *random);
/* `count` of the rows below `total`. Without replacement there must be that many. */
int32_t *dy_random_rows(dy_context *cx, dy_random *random, size_t total, size_t count,
                        bool replace);

#endif
