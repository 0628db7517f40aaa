/* Any XML as the parts of an .xlsx file. */
#include "core/io/xlsx/xlsx.h"
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const parts[] = {"xl/_rels/workbook.xml.rels",
                                        "xl/workbook.xml",
                                        "xl/styles.xml",
                                        "xl/strings.xml",
                                        "xl/sheet.xml",
                                        NULL};
    dy_context cx = {0};
    return try_reader(&cx, zip_parts(&cx, parts, data, size), dy_read_xlsx, dy_xlsx_sheets);
}
