#include "core/io/parquet/read/codec.h"

#include "core/io/parquet/bytes.h"
#include "core/io/parquet/spec.h"
#include "core/io/stream/libraries.h"

#include <inttypes.h>
#define ZLIB_CONST
#include <zlib.h>

/* Whether the bytes gave exactly `size` others. Both sizes fit in an int. */
typedef bool expander(dy_context *cx, dy_text from, char *to, size_t size);

static bool expand_snappy(dy_context *cx, dy_text from, char *to, size_t size) {
    size_t made = size;
    return dy_load_libsnappy(cx) &&
           dy_libsnappy.snappy_uncompress(from.data, from.size, to, &made) == SNAPPY_OK &&
           made == size;
}

/* A page may be several gzip members, one after another. */
static bool expand_gzip(dy_context *cx, dy_text from, char *to, size_t size) {
    enum { EITHER_HEADER = 32 };
    z_stream stream = {.next_in = (const Bytef *)from.data,
                       .avail_in = (uInt)from.size,
                       .next_out = (Bytef *)to,
                       .avail_out = (uInt)size};
    int status = inflateInit2(&stream, MAX_WBITS + EITHER_HEADER);
    while (status == Z_OK) {
        status = inflate(&stream, Z_FINISH);
        if (status == Z_STREAM_END && stream.avail_out > 0)
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (status == Z_MEM_ERROR)
        dy_set_error(cx, DY_NO_MEMORY, "out of memory");
    return status == Z_STREAM_END;
}

static bool expand_brotli(dy_context *cx, dy_text from, char *to, size_t size) {
    size_t made = size;
    return dy_load_libbrotlidec(cx) &&
           dy_libbrotlidec.BrotliDecoderDecompress(from.size, (const uint8_t *)from.data, &made,
                                                   (uint8_t *)to) ==
               BROTLI_DECODER_RESULT_SUCCESS &&
           made == size;
}

static bool expand_zstd(dy_context *cx, dy_text from, char *to, size_t size) {
    return dy_load_libzstd(cx) &&
           dy_libzstd.ZSTD_decompress(to, size, from.data, from.size) == size;
}

static bool expand_lz4(dy_context *cx, dy_text from, char *to, size_t size) {
    return dy_load_liblz4(cx) &&
           dy_liblz4.LZ4_decompress_safe(from.data, to, (int)from.size, (int)size) == (int)size;
}

/* Hadoop puts two sizes, highest byte first, before each block. Other writers gave the same codec's
 * number to a bare block. */
static bool expand_hadoop_lz4(dy_context *cx, dy_text from, char *to, size_t size) {
    dy_text rest = from, block;
    size_t made = 0;
    for (uint64_t sizes; made < size && pq_take_number(&rest, sizeof sizes, &sizes);) {
        size_t full = __builtin_bswap64(sizes) >> 32, stored = (uint32_t)__builtin_bswap64(sizes);
        if (full > size - made || !pq_take(&rest, stored, &block) ||
            !expand_lz4(cx, block, to + made, full))
            break;
        made += full;
    }
    return made == size || expand_lz4(cx, from, to, size);
}

static const struct {
    const char *name;
    expander *expand;
    size_t highest_ratio; /* that the method can reach: a page that claims more is damaged */
} codecs[] = {
    [PQ_UNCOMPRESSED] = {"uncompressed", NULL, 1},
    [PQ_SNAPPY] = {"Snappy", expand_snappy, 32},
    [PQ_GZIP] = {"gzip", expand_gzip, 1032},
    [PQ_BROTLI] = {"Brotli", expand_brotli, 1 << 21},
    [PQ_HADOOP_LZ4] = {"LZ4", expand_hadoop_lz4, 256},
    [PQ_ZSTD] = {"zstd", expand_zstd, 1 << 15},
    [PQ_LZ4] = {"LZ4", expand_lz4, 256},
};

bool pq_decompress(dy_context *cx, int64_t codec, dy_text *bytes, size_t size, dy_buffer *room) {
    if (codec == PQ_LZO)
        return dy_fail(cx, "it is compressed with LZO, which descry cannot read");
    if ((uint64_t)codec >= DY_COUNT(codecs))
        return dy_fail(cx, "it is compressed with codec %" PRId64 ", which descry does not know",
                       codec);
    if (size > bytes->size * codecs[codec].highest_ratio)
        return dy_fail(cx, "it is damaged: a page of %zu bytes claims to hold %zu", bytes->size,
                       size);
    if (codec == PQ_UNCOMPRESSED || size == 0) {
        bytes->size = size;
        return true;
    }
    if (!dy_buffer_reserve(cx, room, size))
        return false;
    if (!codecs[codec].expand(cx, *bytes, room->data, size))
        return dy_fail(cx, "it is damaged: a page is not valid %s data", codecs[codec].name);
    *bytes = (dy_text){room->data, size};
    return true;
}
