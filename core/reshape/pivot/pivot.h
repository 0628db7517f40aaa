/* Pivots: columns into rows, rows into columns, or both at once. */
#ifndef DY_RESHAPE_PIVOT_PIVOT_H
#define DY_RESHAPE_PIVOT_PIVOT_H

#include "core/group/groups.h"
#include "core/table/result.h"

typedef enum { DY_PIVOT_LONGER, DY_PIVOT_WIDER, DY_PIVOT_RECAST } dy_pivot_kind;

/* What becomes of the values that share a cell. */
typedef enum {
    DY_CELL_LAST,
    DY_CELL_FIRST,
    DY_CELL_COUNT,
    DY_CELL_SUM,
    DY_CELL_MEAN,
    DY_CELL_MIN,
    DY_CELL_MAX,
    DY_CELL_CUSTOM,
} dy_cell_rule;

/* Gives one value for each group. `rows`, if not NULL, are the rows of the data that remain. */
typedef const dy_column *(*dy_cell_reducer)(void *state, const dy_column *column,
                                            const dy_groups *cells, const int32_t *rows);

typedef struct {
    dy_pivot_kind kind;
    const dy_table *data;
    const dy_selection *ids, *values;
    bool remove_missing;
    bool check_duplicates;

    /* Longer and recast: the new columns for the old names and labels (optional) and the values. */
    const char *variable_name, *label_name, *value_name;
    bool variable_as_text, label_as_text;

    /* Wider and recast: the columns that hold the new names and labels (optional). */
    const dy_selection *names, *labels;
    dy_cell_rule rule;
    dy_cell_reducer custom;
    void *custom_state;
    /* By column of values, or one for a recast: one value for empty cells, or NULL. Optional. */
    const dy_column *const *fills;
    bool refuse_duplicates; /* values that share a cell are an error */
    bool keep_unused;       /* with a factor among the names, all their combinations get columns */
    bool sort_ids, sort_names;
    bool ignore_levels;   /* unsorted names come as they appear, even those of a factor */
    bool names_first;     /* name_value, not value_name */
    bool columns_by_name; /* all values of one name stand together */
    /* These are optional: what stands between the parts of a new name in place of "_", what stands
     * before its names, or else all of it, as in "{.value}{year}". */
    const char *separator, *prefix, *glue;
} dy_pivot;

/* One that is too large is refused from its counted size. */
dy_table *dy_make_pivot(dy_context *cx, const dy_pivot *pivot);

enum { DY_PIVOT_HEAD_ROWS = 50, DY_PIVOT_HEAD_NAMES = 60 };

/* Every pointer is a retained reference. Cells are those of the new columns of values. */
typedef struct {
    size_t rows, columns;
    size_t ids; /* the columns before the new ones */
    size_t cells;
    size_t empty;        /* no row goes there; in a longer pivot, the value is missing */
    size_t crowded;      /* several rows go there */
    size_t most;         /* rows that go to one cell */
    size_t rows_removed; /* for their missing values */
    const char *refusal; /* why it is too large to make, or NULL */
    dy_table *head;      /* the first rows, with the columns of the first names */
} dy_pivot_preview;

/* What the pivot would do, counted exactly and without making it. */
dy_pivot_preview *dy_preview_pivot(dy_context *cx, const dy_pivot *pivot);

/* Of a table that has a dy_pivot_preview as its detail. */
extern const dy_result_type dy_pivot_preview_result;

#endif
