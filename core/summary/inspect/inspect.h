/* What looks wrong in a table. A check would rather miss a doubtful case than raise a false alarm.
 */
#ifndef DY_SUMMARY_INSPECT_INSPECT_H
#define DY_SUMMARY_INSPECT_INSPECT_H

#include "core/report/layout.h"

/* In the order of the list. */
typedef enum {
    DY_FOUND_NONANSWERS,
    DY_FOUND_REPEATED_ROWS,
    DY_FOUND_REPEATED_KEYS,
    DY_FOUND_BROKEN_RULE,
    DY_FOUND_UNLABELLED,
    DY_FOUND_OUTLIERS,
    DY_FOUND_SPELLINGS,
    DY_FOUND_TEXT_NUMBERS,
    DY_FOUND_ONE_ANSWER,
    DY_FOUND_CONSTANT,
    DY_FOUND_EMPTY,
    DY_FOUND_PATTERN,
    DY_FOUND_KEPT_RULE,
    DY_FINDING_KINDS
} dy_finding_kind;

/* Every pointer is retained, and may be NULL. */
typedef struct {
    dy_finding_kind kind;
    size_t rows;
    size_t number; /* of a rule among the rules, from 0; of a pattern, from 1 */
    const dy_selection *columns;
    const dy_column *values; /* those at fault, where the finding is about one column */
    const char *remark;      /* those values, a rule or the columns, in words */
} dy_finding;

typedef struct {
    size_t rows, columns;
    const dy_pool *names; /* of the table's columns */
    size_t count;
    dy_finding *findings; /* by kind, then by column */
} dy_inspection;

typedef struct {
    const char *text;
    size_t broken;       /* rows */
    const char *problem; /* why it could not be checked, or NULL */
} dy_rule_outcome;

/* `key` is the columns that should identify a row, perhaps none. The table form has a row for each
 * finding: check, variables, rows and detail. */
const dy_value *dy_inspect(dy_context *cx, const dy_table *table, const dy_selection *key,
                           const dy_rule_outcome *rules, size_t rule_count);

/* The columns that seem meant to identify a row, even if a few repeat; perhaps none. */
const dy_selection *dy_guess_key(dy_context *cx, const dy_table *table);
/* For each row, 0 if it misses nothing, and else the rank of its set of missing columns, from 1 for
 * the commonest. Empty columns, and values that are missing for a reason, do not count. */
const dy_column *dy_missing_patterns(dy_context *cx, const dy_table *table);

extern const dy_result_type dy_inspection_result;

static inline const dy_inspection *dy_inspection_of(const dy_value *value) {
    return dy_detail(value, &dy_inspection_result);
}

/* A line of the list stands for findings that follow each other. */
typedef struct {
    size_t first, count;
    bool indented; /* it is one of the variables of the line above */
} dy_finding_line;

/* The findings of a kind that is about single variables share a line. Those of the kinds whose bits
 * are in `unfolded` also get one each. The list has `count` items of dy_finding_line. */
const dy_finding_line *dy_finding_lines(dy_context *cx, const dy_inspection *inspection,
                                        unsigned unfolded, size_t *count);
/* One section with those lines, unless there is no finding. */
bool dy_lay_out_findings(dy_context *cx, dy_report *report, const dy_inspection *inspection,
                         unsigned unfolded);
/* A line's words, after its count. */
const char *dy_finding_line_text(dy_context *cx, const dy_inspection *inspection,
                                 dy_finding_line line);

#endif
