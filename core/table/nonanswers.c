#include "core/table/nonanswers.h"

#include "core/table/block.h"

#include <stdlib.h>

enum { LONGEST_PHRASE = 32 };

/* By their lower-case ASCII letters alone, in order. "None", "Other" and "No opinion" are answers.
 */
static const char *const phrases[] = {
    "cannotchoose",
    "cantchoose",
    "cantsay",
    "declined",
    "declinedtoanswer",
    "dk",
    "dkna",
    "doesnotapply",
    "doesntapply",
    "donotknow",
    "dontknow",
    "iap",
    "idonotknow",
    "idontknow",
    "inap",
    "inapplicable",
    "iprefernottoanswer",
    "iprefernottosay",
    "itemnotapplicable",
    "keineangabe",
    "legitimateskip",
    "missing",
    "nesaitpas",
    "noanswer",
    "nocontesta",
    "nonresponse",
    "noresponse",
    "nosabe",
    "notanswered",
    "notapplicable",
    "notascertained",
    "notasked",
    "notinuniverse",
    "notstated",
    "prefernottoanswer",
    "prefernottosay",
    "refus",
    "refusal",
    "refused",
    "refusedtoanswer",
    "sansrponse",
    "skipped",
    "trifftnichtzu",
    "validskip",
    "verweigert",
    "weinicht",
    "weissnicht",
};

static int compare_phrases(const void *key, const void *phrase) {
    return strcmp(key, *(const char *const *)phrase);
}

bool dy_is_nonanswer(const char *label) {
    if (!label)
        return false;
    char letters[LONGEST_PHRASE];
    size_t size = 0;
    /* Only the first part counts, as in "Don't know / not sure" and "Refused (spontaneous)". */
    for (const char *at = label; *at && !(size > 1 && strchr("/(,;:", *at)); at++) {
        char lower = (char)(*at | ('a' - 'A'));
        if (lower < 'a' || lower > 'z')
            continue;
        if (size + 1 == sizeof letters)
            return false;
        letters[size++] = lower;
    }
    letters[size] = '\0';
    return strstr(label, "N/A") == label ||
           bsearch(letters, phrases, DY_COUNT(phrases), sizeof *phrases, compare_phrases);
}

bool dy_has_nonanswers(const dy_column *column) {
    const dy_column *labels = column->codebook ? column->codebook->labels : NULL;
    for (size_t i = labels ? labels->length : 0; i-- > 0;)
        if (dy_is_nonanswer(dy_get_text(labels, i, NULL).data))
            return true;
    return false;
}
