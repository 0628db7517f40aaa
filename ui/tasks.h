/* What users come to do, in five groups, with which the help opens. */
#ifndef UI_TASKS_H
#define UI_TASKS_H

#include <stddef.h>

typedef struct {
    const char *group;
    const char *action; /* its name */
    const char *words;  /* that users of Stata, SPSS and dplyr look for it by, split by spaces */
} ui_task;

/* Those of one group are neighbours. NULL past the last. */
const ui_task *ui_task_at(size_t position);

#endif
