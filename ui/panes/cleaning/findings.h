/* What can be done about the findings on one line of an inspection, as code. */
#ifndef UI_PANES_CLEANING_FINDINGS_H
#define UI_PANES_CLEANING_FINDINGS_H

#include "core/lang/rules.h"
#include "core/summary/inspect/inspect.h"
#include "ui/session.h"

typedef struct {
    const ui_table *table;
    const dy_rules *rules; /* or NULL */
    const dy_inspection *inspection;
    const dy_finding *findings; /* of one kind */
    size_t count;
} ui_findings;

/* The names of the columns that they are about. */
const ui_names *ui_finding_columns(dy_context *cx, const ui_findings *at);
/* The table of the rows at fault, with those columns near its start. */
const char *ui_finding_rows(dy_context *cx, const ui_findings *at);
/* A word or two for the mend; NULL where none is plain. */
const char *ui_mend_name(dy_finding_kind kind);
/* The mended table, for a kind that has a mend and is not a rule. */
const char *ui_finding_mend(dy_context *cx, const ui_findings *at);

#endif
