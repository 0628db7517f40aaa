/* The journal: the steps on disk, so that they outlive a dropped connection.
 *
 * Each explorer has a file of its own in the state folder, and locks it while it lives; so a file
 * that can be locked was left behind. It is JSON Lines, and only ever appended to:
 *
 *     {"descry-journal": 2, "folder": WORKING_DIRECTORY}
 *     {"after": 0, "line": LINE, "table": NAME, "file": FULL_PATH}    a step that read a file
 *     {"after": 1, "line": LINE, "table": NAME, "by": [COLUMN, ...]}  a role: "by" or "weight"
 *     {"after": 1, "line": LINE}                                      any other step
 *     {"after": 1}                                                    an undo
 *
 * "after" counts the steps that stand; any beyond those are void. A step that read any files also
 * has "inputs": {FULL_PATH: STAMP, ...}, with the stamps of core/base/file_log.h. Version 1 had no
 * "inputs", and is still replayed, with a warning.
 *
 * Keys that are not known are ignored, so one that an older descry may safely miss can be added
 * freely. Any other change needs the next version. A journal of a later version is left alone. */
#ifndef UI_SAVED_JOURNAL_H
#define UI_SAVED_JOURNAL_H

#include "ui/session.h"

typedef struct ui_journal ui_journal;

/* Its file is made with the first step that does more than open or look. */
ui_journal *ui_journal_new(dy_context *cx);
/* Brings the file into line with the history. */
void ui_journal_follow(ui_session *ui);
/* For an end at which nothing is lost, or the user chose to lose it. */
void ui_journal_discard(ui_session *ui);

/* Offers the steps that an earlier run on the command line's files left. It asks before the first
 * frame, so that no key that was meant for something else can answer. */
void ui_offer_replay(ui_session *ui);

#define UI_JOURNAL_PREFIX "journal-"
#define UI_JOURNAL_KEY "descry-journal"
enum { UI_JOURNAL_VERSION = 2 };

#endif
