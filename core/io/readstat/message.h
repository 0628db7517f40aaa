/* What a parsing child process tells its parent, through a pipe.
 *
 * ReadStat can crash on a damaged file, so it runs in children that only pass on what it finds.
 * Each child takes a share of the variables, so their results need no merging. Text crosses in the
 * file's own encoding, each string followed by a NUL. */
#ifndef DY_IO_READSTAT_MESSAGE_H
#define DY_IO_READSTAT_MESSAGE_H

#include "core/io/readstat/mends.h"
#include "core/table/table.h"

#include <math.h>

typedef enum { DY_DTA, DY_SAV, DY_POR, DY_SAS7BDAT, DY_SAS7BCAT, DY_XPT } dy_stat_format;

typedef enum {
    DY_MESSAGE_FILE,     /* int64_t rows or -1; the encoding */
    DY_MESSAGE_VARIABLE, /* dy_variable_message; name, label, format, label set, missing strings */
    DY_MESSAGE_WEIGHT,   /* nothing */
    DY_MESSAGE_LABEL,    /* a double; the set's name, the code if it is text, the label */
    DY_MESSAGE_NUMBERS,  /* the next values of a variable, at most DY_BLOCK doubles */
    DY_MESSAGE_STRINGS,  /* the same for text */
    DY_MESSAGE_END,      /* an error's message, or nothing */
} dy_message_kind;

typedef struct {
    uint32_t kind;
    /* A variable's position. For a label, 1 when its code is text; for the end, a dy_status. */
    uint32_t subject;
    uint64_t size;   /* of what follows */
    uint64_t offset; /* how far into the file the child has read */
} dy_message;

enum { DY_MOST_MISSING_RULES = 3 };

typedef struct {
    uint32_t is_text, is_wanted, rule_count;
    double low[DY_MOST_MISSING_RULES], high[DY_MOST_MISSING_RULES];
} dy_variable_message;

/* A tagged missing value (.a) crosses as a NaN with the tag in its lowest byte. */
static inline double dy_tagged_missing(char tag) {
    uint64_t bits = 0x7FF8000000000000U | (unsigned char)tag;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* 0 for any other value. */
static inline char dy_missing_tag(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return (char)(isnan(value) ? bits & 0x7F : 0);
}

typedef struct {
    const dy_source *source;
    dy_stat_format format;
    dy_mends mends;
    size_t row_limit; /* 0 for none; deleted rows count */
    /* The variables whose values are wanted, ascending; NULL for all. The others are described. */
    const dy_selection *wanted;
    bool known_encoding; /* the user has named one, so the file's own claim does not matter */
    /* It takes the wanted variables whose number leaves this remainder. Share 0 describes the file.
     */
    size_t share, shares;
} dy_parse_job;

/* The child's whole work, on a dy_parse_job. */
void dy_relay_file(dy_context *cx, const void *job, int descriptor);

/* The bytes are aligned for doubles and followed by a NUL. They come from a process that may have
 * gone wrong, so nothing in them is trusted. */
typedef bool (*dy_message_handler)(dy_context *cx, void *receiver, dy_message message,
                                   const char *bytes);
/* Runs a child for each share, with progress and cancel, and hands on all but DY_MESSAGE_END. */
bool dy_parse_in_children(dy_context *cx, dy_parse_job job, dy_message_handler handle,
                          void *receiver);

#endif
