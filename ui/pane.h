/* A pane: one file that ends in a ui_pane_type, listed in ui/registry.h. This header brings in all
 * that a pane needs. In outline:
 *
 *     typedef struct { ui_pane pane; ui_scroll scroll; } my_pane;
 *
 *     static void open_pane(ui_session *ui) {
 *         ui_push(ui, &ui_my_pane, sizeof(my_pane));
 *     }
 *     static void refresh(ui_session *ui, ui_pane *pane) {
 *         ui_query(ui, pane, dy_format(ui->cx, "qsu(%s)", pane->table->code), NULL);
 *     }
 *     static void draw(ui_session *ui, ui_pane *pane, ui_area area) { ... pane->value ... }
 *
 * All of these functions run on the interface's thread and must return at once: whatever grows with
 * the rows is a job (ui/jobs.h), and ui/rows/rows.h is the way to them. What they allocate from
 * ui->cx goes when they return, unless it is retained, and an error that they leave there is shown
 * to the user. So on failure, just return. */
#ifndef UI_PANE_H
#define UI_PANE_H

#include "ui/ask.h"
#include "ui/jobs.h"
#include "ui/session.h"
#include "ui/terminal/draw.h"
#include "ui/widgets/form.h"
#include "ui/widgets/scroll.h"

/* Tables of actions leave their optional last fields out. */
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

typedef struct ui_pane_type ui_pane_type;

/* One entry yields the key, the hint, the help, running by name and the key reference. A pane's
 * own actions go before the common ones of the same key; one that neither runs nor opens anything
 * only adds its hint for the common one. */
typedef struct {
    ui_key key;       /* UI_KEY_NONE: only by name, from the help. In a form, use UI_CONTROL keys */
    const char *name; /* lower case with hyphens: "sort-ascending" */
    const char *hint; /* a word or two for the bottom line, most useful first; or NULL */
    const char *help; /* a short sentence, without a full stop */
    void (*run)(ui_session *ui, ui_pane *pane);
    bool (*available)(const ui_session *ui, const ui_pane *pane); /* optional */
    const ui_pane_type *opens;                                    /* in place of `run` */
    ui_key alias;                                                 /* a second key; optional */
} ui_action;

/* Only `title` and `draw` are required. */
struct ui_pane_type {
    const char *title;        /* "Summary": heads the pane, and its part of the help */
    const ui_action *actions; /* ends with an entry without a name */

    /* Opens it on ui_current_table, which is not NULL, with ui_push. It may ask something first. */
    void (*open)(ui_session *ui);
    /* Opens it on a value that a line gave, by ui_push and then ui_set_result. False leaves the
     * value to the result pane. */
    bool (*show)(ui_session *ui, const char *line, const dy_value *value);
    /* Releases what the pane's own struct retains. */
    void (*destroy)(ui_pane *pane);

    /* Called before the first draw or key, and again before the next whenever the tables, the roles
     * or the label mode have changed. The place to compose the line and start the query. */
    void (*refresh)(ui_session *ui, ui_pane *pane);
    /* The area is blank, and lies between the top line (or the form) and the bottom lines. */
    void (*draw)(ui_session *ui, ui_pane *pane, ui_area area);
    /* The line above the hints, when no message or progress takes it. */
    void (*draw_context)(ui_session *ui, ui_pane *pane, ui_area line);

    void (*move)(ui_session *ui, ui_pane *pane, ui_motion motion);
    void (*click)(ui_session *ui, ui_pane *pane, int x, int y); /* within draw's area */
    /* Goes to the next (1) or previous (-1) match of ui->search; 0 starts at the cursor. */
    void (*search)(ui_session *ui, ui_pane *pane, int direction);
    /* What `y` copies; without it, the pane's line. */
    const char *(*copy)(ui_session *ui, ui_pane *pane);
    /* What `e` exports; without it, pane->value. */
    const dy_value *(*offer)(ui_session *ui, ui_pane *pane);
    /* Sees every key before the actions do, and says whether it took it. Rarely needed. */
    bool (*key)(ui_session *ui, ui_pane *pane, ui_key key);

    /* With a form: the user changed a field, or pressed Enter in one. */
    void (*changed)(ui_session *ui, ui_pane *pane, size_t field);
    void (*submit)(ui_session *ui, ui_pane *pane, size_t field);
    const char *submit_hint; /* "join" */
};

/* How far a pane follows its table's survey design. The top line says so if it is not fully. */
typedef enum {
    UI_DESIGN_FOLLOWED,
    UI_DESIGN_WEIGHTS_ONLY,
    UI_DESIGN_IGNORED,
    UI_DESIGN_AS_TYPED, /* the line is the user's own */
} ui_design_use;

/* The first member of every pane's struct. Read it freely; change it by the functions below. */
struct ui_pane {
    const ui_pane_type *type;
    ui_table *table;          /* that it was opened on; NULL only when none was open */
    ui_pane *below;           /* to which `q` goes back, or NULL */
    const char *title;        /* NULL: "Summary of wlddev" */
    const char *line;         /* that it ran or will run, shown below it; or NULL */
    const dy_value *value;    /* of the last query; NULL before that, and after one that failed */
    const char *error;        /* why that query failed: shown in place of what `draw` would draw */
    size_t page;              /* of that value, which is on show */
    ui_form *form;            /* NULL unless it is a form or a wizard */
    uint64_t seen;            /* the session's revision at the last refresh */
    ui_design_use design_use; /* which the pane sets itself */
    const dy_table *columns;  /* retained: what code in its form completes, if not its table */
    bool closed;
    /* Its last task failed, so the keys that waited for that are dropped. The task's `done` may set
     * it too, for news that must be read first. */
    bool needs_attention;
};

/* Puts a new, zeroed pane of `size` bytes on top, and returns it; NULL on failure. */
void *ui_push(ui_session *ui, const ui_pane_type *type, size_t size);
/* The same with a form of those fields. */
void *ui_push_form(ui_session *ui, const ui_pane_type *type, size_t size, const ui_field *fields,
                   size_t count);
/* Closes it and any above it, and cancels their jobs. It is readable until the caller returns. */
void ui_close(ui_session *ui, ui_pane *pane);
ui_pane *ui_top(const ui_session *ui);
/* Opens a pane as its key would. */
void ui_open(ui_session *ui, const ui_pane_type *type);
/* Opens the pane that suits the value. A plain table or list opens as a temporary table. */
void ui_show(ui_session *ui, const char *line, const dy_value *value);

/* These copy the text, and take NULL for none. */
void ui_set_title(ui_session *ui, ui_pane *pane, const char *title);
void ui_set_line(ui_session *ui, ui_pane *pane, const char *line);
void ui_set_result(ui_session *ui, ui_pane *pane, const char *line, const dy_value *value);

/* What the pane offers to export, or NULL. The export form asks this of pane->below. */
const dy_value *ui_offered(ui_session *ui, ui_pane *pane);

/* What a document is to call what the pane shows. */
const char *ui_document_title(ui_session *ui, const ui_pane *pane);

#endif
