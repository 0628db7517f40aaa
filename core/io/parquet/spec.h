/* The numbers that Parquet's specification, parquet.thrift, gives to its enumerations and to the
 * fields of its structs. */
#ifndef DY_IO_PARQUET_SPEC_H
#define DY_IO_PARQUET_SPEC_H

#define PQ_MAGIC "PAR1"
#define PQ_ENCRYPTED_MAGIC "PARE"
enum { PQ_MAGIC_BYTES = 4, PQ_LENGTH_BYTES = 4 };

typedef enum {
    PQ_BOOLEAN,
    PQ_INT32,
    PQ_INT64,
    PQ_INT96,
    PQ_FLOAT,
    PQ_DOUBLE,
    PQ_BYTES,
    PQ_FIXED_BYTES,
} pq_physical;

enum { PQ_REQUIRED, PQ_OPTIONAL, PQ_REPEATED };

enum {
    PQ_PLAIN = 0,
    PQ_PLAIN_DICTIONARY = 2,
    PQ_RLE = 3,
    PQ_BIT_PACKED = 4,
    PQ_DELTA = 5,
    PQ_DELTA_LENGTHS = 6,
    PQ_DELTA_BYTES = 7,
    PQ_RLE_DICTIONARY = 8,
    PQ_SPLIT = 9,
    PQ_ALP = 10,
};

typedef enum {
    PQ_UNCOMPRESSED,
    PQ_SNAPPY,
    PQ_GZIP,
    PQ_LZO,
    PQ_BROTLI,
    PQ_HADOOP_LZ4,
    PQ_ZSTD,
    PQ_LZ4,
} pq_codec;

enum { PQ_DATA_PAGE, PQ_INDEX_PAGE, PQ_DICTIONARY_PAGE, PQ_DATA_PAGE_2 };

/* ConvertedType, the older way to say what stored values mean. */
enum {
    PQ_OLD_UTF8 = 0,
    PQ_OLD_MAP = 1,
    PQ_OLD_MAP_PAIRS = 2,
    PQ_OLD_LIST = 3,
    PQ_OLD_ENUM = 4,
    PQ_OLD_DECIMAL = 5,
    PQ_OLD_DATE = 6,
    PQ_OLD_TIME_MILLIS = 7,
    PQ_OLD_TIME_MICROS = 8,
    PQ_OLD_TIMESTAMP_MILLIS = 9,
    PQ_OLD_TIMESTAMP_MICROS = 10,
    PQ_OLD_UINT8 = 11,
    PQ_OLD_UINT64 = 14,
    PQ_OLD_JSON = 19,
    PQ_OLD_INTERVAL = 21,
};

/* LogicalType, the newer way: a union of these fields. */
enum {
    PQ_IS_STRING = 1,
    PQ_IS_MAP = 2,
    PQ_IS_LIST = 3,
    PQ_IS_ENUM = 4,
    PQ_IS_DECIMAL = 5,
    PQ_IS_DATE = 6,
    PQ_IS_TIME = 7,
    PQ_IS_TIMESTAMP = 8,
    PQ_IS_INTERVAL = 9,
    PQ_IS_INTEGER = 10,
    PQ_IS_NULL = 11,
    PQ_IS_JSON = 12,
    PQ_IS_UUID = 14,
    PQ_IS_FLOAT16 = 15,
};

enum { PQ_DECIMAL_SCALE = 1, PQ_DECIMAL_PRECISION };
enum { PQ_TIME_UTC = 1, PQ_TIME_UNIT };
enum { PQ_UNIT_MILLIS = 1, PQ_UNIT_MICROS, PQ_UNIT_NANOS };
enum { PQ_INTEGER_SIGNED = 2 };

/* FileMetaData */
enum {
    PQ_FILE_VERSION = 1,
    PQ_FILE_SCHEMA,
    PQ_FILE_ROWS,
    PQ_FILE_GROUPS,
    PQ_FILE_PAIRS,
    PQ_FILE_WRITER,
    PQ_FILE_ORDERS,
};

enum { PQ_PAIR_KEY = 1, PQ_PAIR_VALUE };
enum { PQ_ORDER_OF_TYPE = 1 };

/* SchemaElement */
enum {
    PQ_NODE_PHYSICAL = 1,
    PQ_NODE_WIDTH,
    PQ_NODE_REPETITION,
    PQ_NODE_NAME,
    PQ_NODE_CHILDREN,
    PQ_NODE_OLD_TYPE,
    PQ_NODE_SCALE,
    PQ_NODE_PRECISION,
    PQ_NODE_TYPE = 10,
};

/* RowGroup */
enum { PQ_GROUP_CHUNKS = 1, PQ_GROUP_BYTES, PQ_GROUP_ROWS };

/* ColumnChunk */
enum { PQ_PLACE_FILE = 1, PQ_PLACE_OFFSET, PQ_PLACE_CHUNK, PQ_PLACE_ENCRYPTION = 8 };

/* ColumnMetaData */
enum {
    PQ_CHUNK_PHYSICAL = 1,
    PQ_CHUNK_ENCODINGS,
    PQ_CHUNK_PATH,
    PQ_CHUNK_CODEC,
    PQ_CHUNK_VALUES,
    PQ_CHUNK_FULL_BYTES,
    PQ_CHUNK_STORED_BYTES,
    PQ_CHUNK_PAIRS,
    PQ_CHUNK_DATA_OFFSET,
    PQ_CHUNK_DICTIONARY_OFFSET = 11,
    PQ_CHUNK_STATISTICS,
    PQ_CHUNK_PAGE_KINDS,
};

/* PageEncodingStats */
enum { PQ_KIND_TYPE = 1, PQ_KIND_ENCODING, PQ_KIND_PAGES };

/* Statistics. The old bounds were found by signed comparison, whatever the type. */
enum { PQ_OLD_MAX = 1, PQ_OLD_MIN, PQ_NULLS, PQ_MAX = 5, PQ_MIN, PQ_MAX_IS_EXACT, PQ_MIN_IS_EXACT };

/* PageHeader */
enum {
    PQ_PAGE_TYPE = 1,
    PQ_PAGE_FULL_BYTES,
    PQ_PAGE_STORED_BYTES,
    PQ_PAGE_CRC,
    PQ_PAGE_DATA,
    PQ_PAGE_DICTIONARY = 7,
    PQ_PAGE_DATA_2,
};

/* DataPageHeader, whose first two fields are also those of DictionaryPageHeader */
enum { PQ_DATA_VALUES = 1, PQ_DATA_ENCODING, PQ_DATA_DEFINITIONS, PQ_DATA_REPETITIONS };

/* DataPageHeaderV2 */
enum {
    PQ_DATA_2_VALUES = 1,
    PQ_DATA_2_ENCODING = 4,
    PQ_DATA_2_DEFINITION_BYTES,
    PQ_DATA_2_REPETITION_BYTES,
    PQ_DATA_2_COMPRESSED,
};

#endif
