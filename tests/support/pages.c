#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>

void assert_page(dy_context *cx, const char *path, const dy_buffer *text) {
    bool updates = getenv("DESCRY_UPDATE_DOCS") != NULL;
    char *held = dy_alloc(cx, text->size + 1, 1);
    FILE *file = fopen(path, updates ? "w" : "r");
    assert_ok(cx, held && file);
    size_t size =
        updates ? fwrite(text->data, 1, text->size, file) : fread(held, 1, text->size + 1, file);
    assert_int_equal(fclose(file), 0);
    if (size != text->size || (!updates && memcmp(held, text->data, size) != 0))
        fail_msg("%s is out of date: run this test with DESCRY_UPDATE_DOCS=1", path);
}
