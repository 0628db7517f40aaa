/* Any number of keys as one word for each row. */
#ifndef DY_GROUP_PACK_H
#define DY_GROUP_PACK_H

#include "core/group/words.h"

/* The words of several keys. Those that do not fit are replaced by their group ids, which do. With
 * `ranked`, the words sort as the keys do. */
bool dy_pack_keys(dy_context *cx, const dy_sort_key *keys, size_t count, bool ranked,
                  dy_words *words);

#endif
