/* Asking the user one thing, at the bottom of the screen. The call returns at once. */
#ifndef UI_ASK_H
#define UI_ASK_H

#include "ui/session.h"

typedef enum {
    UI_ASK_TEXT,
    UI_ASK_CODE, /* with completion */
    UI_ASK_PATH, /* with completion; ~/ is expanded */
    UI_ASK_CONFIRM,
    UI_ASK_ONE,  /* of the items, narrowed by typing */
    UI_ASK_MANY, /* of the items, ticked with Space */
} ui_question_kind;

/* It lasts until the function that it was given to returns. */
typedef struct {
    const char *text;      /* what was typed, or the name of the first choice, or "" */
    const ui_names *names; /* the choices, in the order in which they were ticked */
    const size_t *choices; /* their positions among the items */
    const void *data;      /* the question's */
} ui_answer;

typedef void (*ui_answered)(ui_session *ui, ui_pane *pane, const ui_answer *answer);

typedef struct {
    ui_question_kind kind;
    const char *prompt;     /* "Rename to", "Replace out.csv?" */
    const char *initial;    /* the text to start from, or the item under the cursor; optional */
    const ui_items *items;  /* to pick from */
    const ui_names *ticked; /* at the start; optional */
    const void *data;       /* a block of ui->cx that is kept for the answer; optional */
    /* Not called after Esc or "no", or once the pane has closed. If it leaves an error in ui->cx,
     * typed text stays open to be corrected. It may ask the next question. */
    ui_answered done;
    ui_answered changed; /* optional: after every edit, for a live preview through ui_say */
    ui_answered refused; /* optional: after "no", though not after Esc */
    ui_answered saves;   /* optional: a confirmation then takes `s`, to save first */
    /* It is about the current column of the pane's table. That is current again when `done` is
     * called, whatever has ended meanwhile; if it has gone, the user is told instead. */
    bool about_column;
    bool recalls; /* Up and Down go through earlier commands */
} ui_question;

/* Copies or retains all that the question points to. pane may be NULL. */
void ui_ask(ui_session *ui, ui_pane *pane, ui_question question);

#endif
