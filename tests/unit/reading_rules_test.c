/* The rules of docs/reading.md, a small file each. */
#include "core/io/delimited/delimited.h"
#include "core/io/delimited/lines.h"
#include "core/io/delimited/sidecar/sidecar.h"
#include "core/table/codebook.h"
#include "tests/support/support.h"

typedef struct {
    const char *file;
    const char *table; /* as CSV; NULL for an error */
    const char
        *types; /* a letter for each column: Logical, Integer, Number, Text, Factor, Date, Moment */
    const char *notice; /* part of a notice or of the error; NULL when there must be none */
    dy_read_options options;
    const char *sidecar;
} example;

static const char *text_of_table(dy_context *cx, const dy_table *table) {
    dy_lines lines = {.table = table, .separator = ','};
    dy_buffer *text = dy_buffer_new(cx);
    assert_ok(cx, dy_lines_prepare(cx, &lines) && dy_format_header(cx, &lines, text) &&
                      dy_format_rows(cx, &lines, 0, table->rows, text));
    return dy_copy_text(cx, text->data, text->size);
}

static const dy_table *read_example(dy_context *cx, const example *given) {
    const dy_source *source = dy_source_of_memory(cx, "", given->file, strlen(given->file));
    dy_sidecar *sidecar =
        given->sidecar ? dy_sidecar_parse(cx, "a.schema.json", dy_text_of(given->sidecar)) : NULL;
    return dy_failed(cx) ? NULL : dy_read_described(cx, source, &given->options, sidecar, 0);
}

static void check_examples(dy_context *cx, const example *examples, size_t count) {
    size_t failures = 0;
    for (const example *given = examples; given < examples + count; given++) {
        size_t earlier = strlen(notices(cx));
        const dy_table *table = read_example(cx, given);
        const char *said = dy_format(cx, "%s", table ? notices(cx) + earlier : cx->error.message);
        dy_clear_error(cx);
        const char *text = table ? text_of_table(cx, table) : "an error";
        char types[16] = "";
        for (size_t i = 0; table && i < table->count; i++)
            types[i] = "LINTFDM"[table->columns[i]->type];
        if (strcmp(text, given->table ? given->table : "an error") != 0 ||
            (table && strcmp(types, given->types) != 0) ||
            (given->notice ? !strstr(said, given->notice) : *said != '\0')) {
            print_error("%s\n--- gives %s\n%s\n--- and says\n%s\n\n", given->file, types, text,
                        said);
            failures++;
        }
    }
    assert_int_equal(failures, 0);
}

static void layouts(void **state) {
    static const example examples[] = {
        {"a,b\n1,x", "a,b\n1,x\n", "IT", .notice = NULL},
        {"4,5;3,2\n1,5;2,25\n", "V1,V2\n4.5,3.2\n1.5,2.25\n", "NN", .notice = "looks like data"},
        {"price\n1,5\n2,25\n", "price\n1.5\n2.25\n", "N", .notice = NULL},
        {"why\ncost, time\nnoise\nbus\nrent, tax, fees\n",
         "why\n\"cost, time\"\nnoise\nbus\n\"rent, tax, fees\"\n", "T", .notice = NULL},
        {"a,b\nx|y,1\nz|w,2\n", "a,b\nx|y,1\nz|w,2\n", "TI", .notice = NULL},
        {"\"sep=|\"\na|b,c\n1|2\n", "a,\"b,c\"\n1,2\n", "II", .notice = NULL},
        {"a b\n1 2\n", "a,b\n1,2\n", "II", .options = {.separator = ' '}},
        {"a b\n1 x\n", "a,b\n1,x\n", "IT", .notice = "at spaces"},
        {"\"a\" \"b\"\n\"1\" \"x  y\" \"z\"\n", "V1,a,b\n1,x  y,z\n", "ITT", .notice = "at spaces"},
        {"# run 4\n  t    name \r\n  1.5  \"a  b\"\r\n 12.5  caf\xE9\r\n",
         "t,name\n1.5,a  b\n12.5,café\n", "NT", .notice = "at spaces"},
        {"a b c\n1  3\n", "a,b,c\n1,,3\n", "ILI", .options = {.separator = ' '}},
        {"x y\n1,5 2,5\n3,5 4,25\n", "x,y\n1.5,2.5\n3.5,4.25\n", "NN", .notice = "at spaces"},
        {"\"a\" \"b\"\n\"x, y\" 2\n\"z, w\" 3\n", "a,b\n\"x, y\",2\n\"z, w\",3\n", "TI",
         .notice = "at spaces"},
        {"Results\n\na  b\n1  2\n3  4\n", "a,b\n1,2\n3,4\n", "II", .notice = "at spaces"},
        {"Report\na, b\n1, 2\n3, 4\n", "a,b\n1,2\n3,4\n", "II", .notice = "Report"},
        {"full name\nAnn Lee\nBo Wu\n", "full name\nAnn Lee\nBo Wu\n", "T", .notice = NULL},
        {"street\n12 High\n14 Low\n", "street\n12 High\n14 Low\n", "T", .notice = NULL},
        {"net pay\n1 250\n2 300\n", "net pay\n1250\n2300\n", "I", .notice = NULL},
        {"Households, 2020, final\n\nid,size,town\n1,2,Ash\n2,4,Elm\n",
         "id,size,town\n1,2,Ash\n2,4,Elm\n", "IIT", .notice = "skipped 1 row"},
        {"Report, May\n------\nid,x\n1,5\n2,7\n", "id,x\n1,5\n2,7\n", "II",
         .notice = "skipped 2 rows"},
        {"Report\nname;town\nAnn;Ash\nBo;Elm\n", "name,town\nAnn,Ash\nBo,Elm\n", "TT",
         .notice = "Report"},
        {"Who,,Score\nid,name,x\n1,Ann,3\n", "id,name,x\n1,Ann,3\n", "ITI",
         .notice = "skipped 1 row"},
        {",,value\na,b,1\nc,d,2\n", "V1,V2,value\na,b,1\nc,d,2\n", "TTI", .notice = NULL},
        {"# made by hand, \"today\n# x,y\n1,2\n3,4\n", "# x,y\n1,2\n3,4\n", "II",
         .notice = "1 line of comments"},
        {"\"x\",\"y\"\n\"1\",5,6\n\"2\",7,8\n", "V1,x,y\n1,5,6\n2,7,8\n", "III", .notice = NULL},
        {"x,y\nr,1,2\ns,3,4\n", "x,y,V3\nr,1,2\ns,3,4\n", "TII", .notice = "line 2 and 1 more"},
        {"n,x,y\nA,,\nB,no,no\nC,1,2\nD,3,4\n", "n,x,y\nA,,\nB,no,no\nC,1,2\nD,3,4\n", "TTT",
         .notice = "\"no\""},
        {"Ann,refused,5\nBo,3,6\n", "Ann,refused,5\nBo,3,6\n", "TII", .notice = "--no-header"},
        {"#,name\n1,Ann\n", "#,name\n1,Ann\n", "IT", .notice = NULL},
        {"item,1,2,3\na,4,9,1\nb,2,2,2\n", "item,1,2,3\na,4,9,1\nb,2,2,2\n", "TIII",
         .notice = NULL},
        {"Chad,2019,5\nChad,2020,6\n", "V1,V2,V3\nChad,2019,5\nChad,2020,6\n", "TII",
         .notice = "--header"},
        {"id,2020-01-01\na,1\n", "id,2020-01-01\na,1\n", "TI", .notice = NULL},
        {"7,8\n1,2\n", "7,8\n1,2\n", "II", .options = {.header = DY_HEADER_PRESENT}},
        {"a,b\nc,d\n", "V1,V2\na,b\nc,d\n", "TT", .options = {.header = DY_HEADER_ABSENT}},
        {"x,y\n\"\na,b\n1,2\n", "a,b\n1,2\n", "II", .options = {.has_skip = true, .skip = 2}},
        {"a,b\n1,2\n", NULL, .notice = "nothing below", .options = {.has_skip = true, .skip = 9}},
        {"a,b,\n1,2,\n3,4,5\n", "a,b,V3\n1,2,\n3,4,5\n", "III", .notice = NULL},
        {"Respondent ID,Fruit?,,Why?\n,Apple,Pear,Open-Ended Response\n7,Apple,,taste\n",
         "Respondent ID,Fruit? - Apple,Fruit? - Pear,Why?\n7,Apple,,taste\n", "ITLT",
         .notice = "SurveyMonkey"},
        {"Mode?,Days?\nResponse,Response\nBus,5\n", "Mode?,Days?\nBus,5\n", "TI",
         .notice = "SurveyMonkey"},
        {"Respondent ID,End date of lease\n,Month\n7,May\n",
         "Respondent ID,End date of lease - Month\n7,May\n", "IT", .notice = "SurveyMonkey"},
        {"Befragten-ID,Wie?\n,Response\n7,Bus\n", "Befragten-ID,Wie?\n7,Bus\n", "IT",
         .notice = "SurveyMonkey"},
        {"id,Use?,Unnamed: 2\n,Bus,Car\n1,Bus,\n2,,Car\n",
         "id,Use? - Bus,Use? - Car\n1,Bus,\n2,,Car\n", "ITT", .notice = "SurveyMonkey"},
        {"id,arm,result\n1,Response,Response\n2,None,None\n",
         "id,arm,result\n1,Response,Response\n2,None,None\n", "ITT", .notice = NULL},
        {"StartDate,EndDate,n\n,,4\n2020-01-01,2020-01-02,5\n",
         "StartDate,EndDate,n\n,,4\n2020-01-01,2020-01-02,5\n", "DDI", .notice = NULL},
        {",2020,,2021,\narea,m,f,m,f\nx,1,2,3,4\n", "area,2020 m,2020 f,2021 m,2021 f\nx,1,2,3,4\n",
         "TIIII", .notice = "joined"},
        {"area,Town,Town,All\n,m,f,\nx,5,2,7\n", "area,Town m,Town f,All\nx,5,2,7\n", "TIII",
         .notice = "joined"},
        {"a\n812345678901234561\n8.1E+17\n", "a\n812345678901234561\n8.1E+17\n", "T",
         .notice = "would lose digits"},
        {"GEO_ID,B01\nGeography,Total\n04US01,50\n", "GEO_ID,B01\n04US01,50\n", "TI",
         .notice = "US Census"},
        {"a\tb\tc\n1\t\"Big\t5\n2\t12\"\t7\n", "a,b,c\n1,\"Big\t5\n2\t12\",7\n", "ITI",
         .notice = "look like rows"},
        {"a,b\n1,\"Elm St\nAsh, IL\"\n2,x\n", "a,b\n1,\"Elm St\nAsh, IL\"\n2,x\n", "IT",
         .notice = NULL},
        {"a,b\nAnn,\"Elm St\nAsh, IL\"\nBo,\"Oak Rd\nYew, TX\"\n",
         "a,b\nAnn,\"Elm St\nAsh, IL\"\nBo,\"Oak Rd\nYew, TX\"\n", "TT", .notice = NULL},
        {"a,b\nAnn,\"Big\nBo,12\"\nCy,x\n", "a,b\nAnn,\"Big\nBo,12\"\nCy,x\n", "TT",
         .notice = "look like rows"},
        {"a,b\n---,++\n++,-\n", "a,b\n---,++\n++,-\n", "TT", .notice = NULL},
        {"a,b\n---,\nx,2\n", "a,b\n---,\nx,2\n", "TI", .options = {.header = DY_HEADER_PRESENT}},
        {"a,b\n---,--\n+,-\n---,+\n", "a,b\n---,--\n+,-\n---,+\n", "TT", .notice = NULL},
        {"a,b\n---,-\n1,2\n", "a,b\n1,2\n", "II", .notice = "drawn under the names"},
        {" a | b\n---+---\n 1 | 2\n 3 | 4\n", "a,b\n1,2\n3,4\n", "II",
         .notice = "drawn under the names"},
        {"a,b,c\n1,\"x, y\nz\",7\n", "a,b,c\n1,\"x, y\nz\",7\n", "ITI", .notice = NULL},
        {"c,x\nChad,1\nMali,2\nSouth Sudan,\n", "c,x\nChad,1\nMali,2\nSouth Sudan,\n", "TI",
         .notice = NULL},
        {"c,x,y\nChad,1,1\nMali,2,2\n,,\nSource: UN, 2020,\nAll rights reserved,,\n",
         "c,x,y\nChad,1,1\nMali,2,2\n", "TII", .notice = "line 5 and 1 more: skipped as a note"},
        {"c,x\nChad,1\nTotal,1\n", "c,x\nChad,1\nTotal,1\n", "TI",
         .notice = "line 3: the last row looks like a total"},
        {"a,b\r1,2\r3\r5,6\r", "a,b\n1,2\n3,\n5,6\n", "II", .notice = "line 3: the row is short"},
        {"a,b\n\"Hi\" he said,1\n\"x\",2\n", "a,b\n\"\"\"Hi\"\" he said\",1\nx,2\n", "TI",
         .notice = "line 2: a quoted field"},
        {"a,b\n1,\"open\n2,\"shut\"\n", NULL, .notice = "line 2: a quote opens"},
        {"\"a,b\n1,2\n", NULL, .notice = "line 1: a quote opens"},
        {"\n\n", NULL, .notice = "empty"},
        {"a,b\ncaf\xC3\xA9,caf\xE9\n", "a,b\ncafé,café\n", "TT", .notice = "1 stray byte"},
        {"a,b\ngro\xDF\x93,\xE4\xF6\n", "a,b\ngroß“,äö\n", "TT", .notice = "read as Windows-1252"},
        {"a\nx\n\xE9\n", NULL, .notice = "line 3 is not UTF-8", .options = {.encoding = "utf-8"}},
        {"a\n", NULL, .notice = "\"runes\" is not known", .options = {.encoding = "runes"}},
    };
    check_examples(*state, examples, DY_COUNT(examples));
}

static void line_ends_with_a_spare_return(void **state) {
    static const example examples[] = {
        {"a\r\r\n1\r\r\n\r\r\n3\r\r\n", "a\n1\n\n3\n", "I", .notice = NULL},
        {"a,b\r\r\n1,2\r\r\n3\r\r\n", "a,b\n1,2\n3,\n", "II", .notice = "line 3: the row is short"},
        {"GEO_ID,B01\r\r\nGeography,Total\r\r\n04US01,50\r\r\n", "GEO_ID,B01\n04US01,50\n", "TI",
         .notice = "US Census"},
        {"a\r\r\n\xE9\r\rz\r", "a\né\n\nz\n", "T", .notice = "line 2 is not UTF-8"},
        {"\"a\r\r\nb\"\n1\n", "\"a\r\r\nb\"\n1\n", "I", .notice = NULL},
    };
    check_examples(*state, examples, DY_COUNT(examples));
}

static void first_rows_over_text(void **state) {
    static const example examples[] = {
        {"Ann,f,no\nBo,m,no\nCy,f,no\nDi,m,yes\n",
         "V1,V2,V3\nAnn,f,no\nBo,m,no\nCy,f,no\nDi,m,yes\n", "TTT", .notice = "--header"},
        {"name,Smoker\nAnn,Smoker\nBo,Never\nCy,Never\n",
         "name,Smoker\nAnn,Smoker\nBo,Never\nCy,Never\n", "TT", .notice = "recur below it"},
        {"yes\nno\nyes\nyes\n", "yes\nno\nyes\nyes\n", "T", .notice = "recur below it"},
        {"Ann,f\nBo,m\nCy,f\n", "Ann,f\nBo,m\nCy,f\n", "TT", .notice = "recur below it"},
        {"a,b\nx,y\na,b\nx,y\n", "a,b\nx,y\na,b\nx,y\n", "TT", .notice = "recur below it"},
        {"who,Pear\nAnn,Pear\nBo,\nCy,Pear\n", "who,Pear\nAnn,Pear\nBo,\nCy,Pear\n", "TT",
         .notice = NULL},
        {"name,type\nname,text\ntown,text\njob,text\n",
         "name,type\nname,text\ntown,text\njob,text\n", "TT", .notice = NULL},
        {"f\nf\nf\n", "f\nf\nf\n", "T", .options = {.header = DY_HEADER_PRESENT}},
    };
    check_examples(*state, examples, DY_COUNT(examples));
}

static void made_up_names_give_way(void **state) {
    static const example examples[] = {
        {"\"\",\"V1\"\n\"1\",5\n", "V1_2,V1\n1,5\n", "II", .notice = NULL},
        {"a,a,a_2,a\n1,2,3,4\n", "a,a_3,a_2,a_4\n1,2,3,4\n", "IIII",
         .notice = "2 repeated names, such as `a_3`"},
        {",V1,V1,V1_2\n1,2,3,4\n", "V1_3,V1,V1_4,V1_2\n1,2,3,4\n", "IIII",
         .notice = "1 repeated name"},
    };
    check_examples(*state, examples, DY_COUNT(examples));
}

#define AS_TEXT(...)                                                                               \
    .text = (const char *[]){__VA_ARGS__}, .text_count = DY_COUNT(((const char *[]){__VA_ARGS__}))

static void columns_are_kept_as_text(void **state) {
    dy_context *cx = *state;
    const example examples[] = {
        {"a,b,c\n3.10,3.10,1e3\n4,4,2\n", "a,b,c\n3.10,3.1,1e3\n4,4,2\n", "TNT",
         .options = {AS_TEXT("c", "a")}},
        {"a,b\n12E3,1\n,2\nN/A,3\n-9,4\n", "a,b\n12E3,1\n,2\nN/A,3\n,4\n", "TI",
         .options = {AS_TEXT("a"), .missing = (const char *[]){"-9"}, .missing_count = 1}},
        {"a,b\n,1\n", "a,b\n,1\n", "TI", .options = {AS_TEXT("a")}},
        {"a,a,a_2\n1.0,2.0,3.0\n", "a,a_3,a_2\n1,2.0,3\n", "NTN", "repeated",
         .options = {AS_TEXT("a_3")}},
        {"a,b\n1.50,1\n", "a,b\n1.50,1\n", "TI", .options = {AS_TEXT("a")},
         .sidecar = "{\"fields\":[{\"name\":\"a\",\"type\":\"number\"},{\"name\":\"b\",\"type\":"
                    "\"integer\"}]}"},
        {"a\n3.1\n3.10\n", "a\n3.1\n3.1\n", "N", .notice = "--text, or text = in read()"},
        {"a\n1200\n12E2\n", "a\n1200\n12E2\n", "T", .notice = "--text, or text = in read()"},
    };
    check_examples(cx, examples, DY_COUNT(examples));

    dy_buffer *file = dy_buffer_new(cx);
    dy_buffer_printf(cx, file, "a,b\nNA,1\n");
    for (int row = 0; row < 300; row++)
        dy_buffer_printf(cx, file, "1,%s\n", row == 150 ? "2,2.50" : "2");
    const dy_table *table =
        read_example(cx, &(example){dy_buffer_text(file), .options = {AS_TEXT("a", "V3")}});
    assert_ok(cx, table);
    assert_string_equal("NA", dy_get_text(table->columns[0], 0, NULL).data);
    assert_int_equal(DY_TEXT, table->columns[2]->type);
    assert_string_equal("2.50", dy_get_text(table->columns[2], 151, NULL).data);
}

static void codes_that_pass_for_numbers(void **state) {
    static const example examples[] = {
        {"a\n1200\n12E2\n1E5\n", "a\n1200\n12E2\n1E5\n", "T", .notice = "\"12E2\" may be a code"},
        {"a\n1200\n12E2\n", "a\n1200\n1200\n", "N", .options = {.decimal = '.'}},
        {"a\n1E5\n12E3\n12A4\n", "a\n1E5\n12E3\n12A4\n", "T", .notice = NULL},
        {"a,b,c\n1E3,1E+03,1e3\n2.5,2,2\n", "a,b,c\n1000,1000,1000\n2.5,2,2\n", "NNN",
         .notice = NULL},
        {"a\n250.10\n401\n250.1\n", "a\n250.10\n401\n250.1\n", "T",
         .notice = "\"250.10\" and \"250.1\" may be different codes"},
        {"a\n250.10\n250.1\n", "a\n250.1\n250.1\n", "N", .options = {.decimal = '.'}},
        {"a\n3.1\n3.10\n", "a\n3.1\n3.1\n", "N", .notice = "are read as one number"},
        {"a\n3.1\n3.10\n", "a\n3.1\n3.10\n", "T", "", .options = {.decimal = ','}},
        {"a,b,c\n250.10,9.50,1\n401.25,10.5,1.0\n", "a,b,c\n250.1,9.5,1\n401.25,10.5,1\n", "NNN",
         .notice = NULL},
        {"a,b\n192.168.100.200,1.250\n", "a,b\n192.168.100.200,1.25\n", "TN",
         .notice = "IP address"},
        {"a\n192.168.100.200\n10.100.200.100\n10.0.0.1\n",
         "a\n192.168.100.200\n10.100.200.100\n10.0.0.1\n", "T", .notice = NULL},
        {"a\n1.168.100.200\n1.300.100.200\n", "a\n1168100200\n1300100200\n", "I", .notice = NULL},
    };
    check_examples(*state, examples, DY_COUNT(examples));
}

static void tables_set_apart_by_spaces(void **state) {
    static const example examples[] = {
        {"Country Name  Year  GDP growth\nNew Zealand   2020         1.5\nChad                     "
         "  2.5\n",
         "Country Name,Year,GDP growth\nNew Zealand,2020,1.5\nChad,,2.5\n", "TIN",
         .notice = "at spaces"},
        {"Towns of the north\r\n\r\nname   town\r\n-----  ----\r\nJos\xE9   Ash\r\n       Elm\r\n",
         "name,town\nJosé,Ash\n,Elm\n", "TT", .notice = "drawn under the names"},
        {"  x     town\n1 5  Old Ash\n2 6      Elm\n", "V1,x,town\n1,5,Old Ash\n2,6,Elm\n", "IIT",
         .notice = "at spaces"},
        {"town     size\nAsh     1,250\nElm    12,500\n", "town,size\nAsh,1250\nElm,12500\n", "TI",
         .notice = "at spaces", .options = {.decimal = '.'}},
        {"  a   b c\n1.5 oak x\n  2 elm\n  3 ash y\n", "a,b,c\n1.5,oak,x\n2,elm,\n3,ash,y\n", "NTT",
         .notice = "at spaces"},
        {"a b\n  1.0  2.0\n  3.0  4.5\n", "a,b\n1,2\n3,4.5\n", "NN", .notice = "at spaces"},
        {"a b\n1 5 x\n2 7 y\n", "V1,a,b\n1,5,x\n2,7,y\n", "IIT", .notice = "at spaces"},
        {"\"a\"\n\"r\" 5\n\"s\" 7\n", "V1,a\nr,5\ns,7\n", "TI", .notice = "at spaces"},
        {"postcode\nB1  1AA\nN1  9GU\nE2  7DD\n", "postcode\nB1  1AA\nN1  9GU\nE2  7DD\n", "T",
         .notice = NULL},
        {"name age\nAnn Lee 34\nBo 22\n", "name age\nAnn Lee 34\nBo 22\n", "T",
         .notice = "read as one column"},
        {"a b c\nx y z\n", "a b c\nx y z\n", "T", .notice = "--sep=' '"},
        {"+---+---+\n| a | b |\n+---+---+\n| 1 | 2 |\n", "V1,a,b\n,1,2\n", "LII",
         .notice = "drawn under the names"},
        {"tree Net pay\n ash      42\n  yw       7\n", "tree,Net pay\nash,42\nyw,7\n", "TI",
         .notice = "leave it open"},
        {"tree Net pay\nash       42\nas         7\n", "tree,Net pay\nash,42\nas,7\n", "TI",
         .notice = "\"Net\" in the first row"},
        {"Net pay       land\n    474  New Spain\n      8   Old Peru\n",
         "Net pay,land\n474,New Spain\n8,Old Peru\n", "IT", .notice = "--sep=' '"},
        {"id  x y\n1   10 2\n2   3 4\n", "id,x,y\n1,10,2\n2,3,4\n", "III", .notice = "at spaces"},
        {"     land   x\n     Chad   1\nOld Spain   2\n", "land,x\nChad,1\nOld Spain,2\n", "TI",
         .notice = "at spaces"},
        {"x     country\n1 New Zealand\n2        Chad\n", "x,country\n1,New Zealand\n2,Chad\n",
         "IT", .notice = "at spaces"},
        {"x  Our land\n1  Old Spain\n2  New Peru\n", "x,Our land\n1,Old Spain\n2,New Peru\n", "IT",
         .notice = "--sep=' '"},
        {"land    x\nOld Man y\nNew Car z\n", "land    x\nOld Man y\nNew Car z\n", "T",
         .notice = "--sep=' '"},
        {"a^b\n1^2\n", "a^b\n1^2\n", "T", .notice = "--sep='^'"},
    };
    check_examples(*state, examples, DY_COUNT(examples));
}

/* The columns are found in the first rows, and these come long after. */
static void late_rows_of_an_aligned_table(void **state) {
    dy_context *cx = *state;
    dy_buffer *text = dy_buffer_new(cx);
    dy_buffer_printf(cx, text, "town       x     y\n");
    for (int row = 0; row < 4000; row++)
        dy_buffer_printf(cx, text, "Old Ash  1.5  %4d\n", row);
    dy_buffer_printf(cx, text,
                     "Elm              7\nNewcastle upon Tyne  2.5  8\nOak by X 3.5     9");
    const dy_table *table = read_example(cx, &(example){.file = text->data});
    assert_ok(cx, table);
    assert_string_equal(
        text_of_table(cx, dy_table_take(cx, table, (int32_t[]){3999, 4000, 4001, 4002}, 4)),
        "town,x,y\nOld Ash,1.5,3999\nElm,,7\nNewcastle upon Tyne,2.5,8\nOak by X,3.5,9\n");
}

static void a_late_value_may_be_the_first_of_two_words(void **state) {
    dy_context *cx = *state;
    dy_buffer *text = dy_buffer_new(cx);
    dy_buffer_printf(cx, text, "id   town        x  y\n");
    for (int row = 0; row < 120; row++)
        dy_buffer_printf(cx, text, "%-3d  Ashington  15  2\n", row);
    dy_buffer_printf(cx, text,
                     "120  New York       7\n121  San Jose   30\n122  Wolverhampton 4 5\n");
    const dy_table *table = read_example(cx, &(example){.file = text->data});
    assert_ok(cx, table);
    assert_string_equal(text_of_table(cx, dy_table_take(cx, table, (int32_t[]){120, 121, 122}, 3)),
                        "id,town,x,y\n120,New York,,7\n121,San Jose,30,\n122,Wolverhampton,4,5\n");
}

static void types(void **state) {
    static const char *const refusals[] = {"refused", "-9"};
    static const example examples[] = {
        {"a,b,c\n-0,1e5,+5\n1,2,-7\n", "a,b,c\n-0,100000,5\n1,2,-7\n", "NNI", .notice = NULL},
        {"a,b,c\n+4915112345678,-9223372036854775808,1E999\n",
         "a,b,c\n+4915112345678,-9223372036854775808,1E999\n", "TTT", .notice = NULL},
        {"a;b;c\n1'250'000;12\xC2\xA0"
         "500,5;\xE2\x88\x92"
         "3\n",
         "a,b,c\n1250000,12500.5,-3\n", "INI", .notice = NULL},
        {"a,b\n\"1,250\",x\n730,y\n", "a,b\n\"1,250\",x\n730,y\n", "TT",
         .notice = "--decimal settles"},
        {"a,b\n\"1,250\",0.5\n730,2\n", "a,b\n1250,0.5\n730,2\n", "IN", .notice = "thousands mark"},
        {"a;b\n1.250;0,5\n", "a,b\n1250,0.5\n", "IN", .notice = "thousands mark"},
        {"a;b\n1,250;x\n", "a,b\n1.25,x\n", "NT", .notice = "as having decimals"},
        {"a,b\n12%,x\n0,y\n", "a,b\n12%,x\n0,y\n", "TT",
         .notice = "\"12%\" is a number with a unit"},
        {"a,b\n-$5,x\n(3 €),y\n", "a,b\n-$5,x\n(3 €),y\n", "TT", .notice = "with a unit"},
        {"a,b\n1.250,x\n", "a,b\n1.25,x\n", "NT", .notice = NULL},
        {"a,b\n1.250,x\n", "a,b\n1250,x\n", "IT", .options = {.decimal = ','}},
        {"a,b\n\"1,4\",x\n2,y\n", "a,b\n\"1,4\",x\n2,y\n", "TT", .notice = "list of choices"},
        {"a,b\n\"1,10\",\"1,2\"\n\"2,12\",3\n", "a,b\n\"1,10\",\"1,2\"\n\"2,12\",3\n", "TT",
         .notice = "list of choices"},
        {"a,b\n\"1,96\",1.250\n2,3\n", "a,b\n1.96,1.25\n2,3\n", "NN",
         .notice = "not as a list of choices"},
        {"a,b\n\"1,10\",\"0,5\"\n", "a,b\n1.1,0.5\n", "NN", .notice = NULL},
        {"a,b\n1,x\n2,y\n\"1,2,3\",z\n", "a,b\n1,x\n2,y\n\"1,2,3\",z\n", "TT", .notice = NULL},
        {"a,b\n101 205,x\n101,y\n", "a,b\n101205,x\n101,y\n", "IT", .notice = "list of codes"},
        {"a\tb\nAT\t: c\nBE\t5.9 bp\nBG\t4\n", "a,b\nAT,: c\nBE,5.9 bp\nBG,4\n", "TT",
         .notice = "\"5.9 bp\" is a number with a unit, a flag"},
        {"a\nno\nno\nno\nno\n1\n2\n3\n", "a\nno\nno\nno\nno\n1\n2\n3\n", "T",
         .notice = "mostly numbers"},
        {"a,b\n#YOLO!,#¡VALOR!\n#WHY?,#NAME?\n#YOLO!,2\n", "a,b\n#YOLO!,\n#WHY?,\n#YOLO!,2\n", "TI",
         .notice = NULL},
        {"a;b\n#NV;#Yes!\n#WERT!;#No?\n1;#No?\n", "a,b\n,#Yes!\n,#No?\n1,#No?\n", "IT",
         .notice = NULL},
        {"a,b\n2023/06/25 2:30:05 PM GMT+2,6/25/2023 2:30\u202Fp.m.\n",
         "a,b\n2023-06-25T12:30:05Z,2023-06-25T14:30:00\n", "MM", .notice = NULL},
        {"a,b\n25OCT23:14:30:00,x\n", "a,b\n2023-10-25T14:30:00,x\n", "MT",
         .notice = "years from 1969"},
        {"a,b\n1,x\n2,x\nrefused,x\n", "a,b\n1,x\n2,x\nrefused,x\n", "TT",
         .notice = "\"refused\" in 1 row"},
        {"a,b\n1,x\n-9,-9\nrefused,x\n", "a,b\n1,x\n,\n,x\n", "IT",
         .options = {.missing = refusals, .missing_count = 2}},
        {"a,b,c\n\"\",NA,\"NA\"\nx,NA,\"NA\"\n", "a,b,c\n\"\",,\"NA\"\nx,,\"NA\"\n", "TLT",
         .notice = NULL},
        {"\"a\",\"b\"\n\"1\",\"\"\n\"2\",\"x\"\n", "a,b\n1,\n2,x\n", "IT", .notice = NULL},
        {"a,b,c\n25.06.2023,\"June 5, 2023\",5-Jun-2023 1:05 PM\n",
         "a,b,c\n2023-06-25,2023-06-05,2023-06-05T13:05:00\n", "DDM", .notice = NULL},
        {"a,b\n6/25/23,1.2.10\n", "a,b\n2023-06-25,1.2.10\n", "DT",
         .notice = "month/day/year, with years"},
        {"a,b\n01/01/2020,05JAN1981:10:00:00\n", "a,b\n2020-01-01,1981-01-05T10:00:00\n", "DM",
         .notice = NULL},
        {"a\n2020-01-01\n2020-01-02 10:00\n", "a\n2020-01-01T00:00:00\n2020-01-02T10:00:00\n", "M",
         .notice = NULL},
        {"a\n2020-01-01T10:00Z\n2020-01-02T10:00\n", "a\n2020-01-01T10:00Z\n2020-01-02T10:00\n",
         "T", .notice = "no time zone"},
        {"a\n2020-01-01\n25/06/2023\n", "a\n2020-01-01\n25/06/2023\n", "T",
         .notice = "not all written in one way"},
    };
    check_examples(*state, examples, DY_COUNT(examples));
}

#define ONE_FIELD(members) "{\"fields\": [{\"name\": \"a\", " members "}]}"

static void sidecars(void **state) {
    static const example examples[] = {
        {"a\n1\n2\n", "a\n1\n2\n", "T", .sidecar = ONE_FIELD("\"title\": \"No type\"")},
        {"a\n007\nNA\n", "a\n7\n\n", "I", .sidecar = ONE_FIELD("\"type\": \"integer\"")},
        {"a\n2.0\n", "a\n2\n", "I", .sidecar = ONE_FIELD("\"type\": \"integer\"")},
        {"a\n2.5\n", "a\n2.5\n", "N", "type integer, but it holds \"2.5\"",
         .sidecar = ONE_FIELD("\"type\": \"integer\"")},
        {"a\n1\nmany\n", "a\n1\nmany\n", "T", "holds \"many\"",
         .sidecar = ONE_FIELD("\"type\": \"number\"")},
        {"a\n\"€1.250,5\"\n", "a\n1250.5\n", "N",
         .sidecar = ONE_FIELD("\"type\": \"number\", \"decimalChar\": \",\", \"groupChar\": \".\", "
                              "\"bareNumber\": false")},
        {"a\n-$5\nRs. 6\n$.5\n", "a\n-5\n6\n0.5\n", "N",
         .sidecar = ONE_FIELD("\"type\": \"number\", \"bareNumber\": false")},
        {"a\n($7)\n", "a\n($7)\n", "T", "holds \"($7)\"",
         .sidecar = ONE_FIELD("\"type\": \"number\", \"bareNumber\": false")},
        {"a\nNA\nEMEA\n", "a\n\"NA\"\nEMEA\n", "T",
         .sidecar = ONE_FIELD("\"type\": \"string\", \"missingValues\": [\"\"]")},
        {"a\n1\n", NULL, .notice = "no valid version",
         .sidecar = "{\"descry:file\": {\"version\": \"1\"}}"},
        {"a\nyes\n0\n", "a\nTRUE\nFALSE\n", "L",
         .sidecar = ONE_FIELD("\"type\": \"boolean\", \"trueValues\": [\"yes\"]")},
        {"a\n03/04/2023\n", "a\n2023-04-03\n", "D",
         .sidecar = ONE_FIELD("\"type\": \"date\", \"format\": \"%d/%m/%Y\"")},
        {"a\n2020-01-01T10:00Z\n2020-01-02T10:00\n", "a\n2020-01-01T10:00Z\n2020-01-02T10:00\n",
         "T", "\"2020-01-02T10:00\" has no time zone",
         .sidecar = ONE_FIELD("\"type\": \"datetime\"")},
        {"a\n2020-01-01T10:00+01:00\n2020-01-02T10:00\n",
         "a\n2020-01-01T09:00:00Z\n2020-01-02T10:00:00Z\n", "M",
         .sidecar = ONE_FIELD("\"type\": \"datetime\", \"descry:utc\": true")},
        {"a\nx\nNA\nz\n", "a\nx\n\"NA\"\nz\n", "F", "such as \"z\"",
         .sidecar = ONE_FIELD("\"type\": \"string\", \"categories\": [\"NA\", \"x\"]")},
        {"b\n1\n", "b\n1\n", "I", "describes other columns",
         .sidecar = ONE_FIELD("\"type\": \"string\"")},
        {"b,a\n1,2\n", "b,a\n1,2\n", "IT", "matched by name",
         .sidecar = ONE_FIELD("\"type\": \"string\"")},
        {"1\n2\n", "a\n1\n2\n", "N", .options = {.header = DY_HEADER_ABSENT},
         .sidecar = ONE_FIELD("\"type\": \"number\"")},
        {"a\n1\n", "a\n1\n", "I", "not a Table Schema", .sidecar = "{\"type\": \"object\"}"},
        {"a\n1\n", NULL, .notice = "line 2 is not valid JSON", .sidecar = "{\n\"fields\": ["},
        {"a\n1\n", NULL, .notice = "later version",
         .sidecar = "{\"descry:file\": {\"version\": 2}}"},
    };
    check_examples(*state, examples, DY_COUNT(examples));
}

static void declared_codes_keep_their_reasons(void **state) {
    dy_context *cx = *state;
    example given = {
        "a\n1\n-9\nNA\n98\n",
        .sidecar = ONE_FIELD(
            "\"type\": \"integer\", \"categories\": [{\"value\": 1, \"label\": \"Yes\"}], "
            "\"missingValues\": [{\"value\": \"NA\"}, {\"value\": \"-9\", \"label\": "
            "\"Refused\"}], "
            "\"descry:missingRange\": [90, 99]")};
    const dy_table *table = read_example(cx, &given);
    assert_ok(cx, table);
    assert_string_equal(text_of_table(cx, table), "a\n1\n\n\n\n");
    const dy_column *column = table->columns[0];
    assert_string_equal(dy_value_label(column, 0).data, "Yes");
    assert_string_equal(dy_value_label(column, 1).data, "Refused");
    assert_same_values(dy_column_of_strings(cx, (const char *[]){NULL, "-9", NULL, "98"}, 4),
                       column->reasons);
}

/* Files in this form exist, so it must be read and written like this until the version changes. */
static void the_first_version_of_the_sidecar_is_kept(void **state) {
    dy_context *cx = *state;
    example given = {
        "q,w,size,at\n1,0.5,low,2020-01-01T10:00:00Z\n,2,high,\n,2,,\n2,1,low,\n,1,low,\n",
        .sidecar =
            "{\"$schema\":\"https://datapackage.org/profiles/2.0/tableschema.json\","
            "\"descry:file\":{\"version\":1,\"bytes\":74,\"crc32\":\"7e845818\"},"
            "\"descry:weight\":\"w\",\"fields\":["
            "{\"name\":\"q\",\"type\":\"integer\",\"title\":\"Agreed?\","
            "\"categories\":[{\"value\":1,\"label\":\"Yes\"},{\"value\":2}],"
            "\"missingValues\":[{\"value\":\"\"},{\"value\":\"-9\",\"label\":\"Refused\"}],"
            "\"descry:missingRange\":[\"90\",\"Inf\"],\"descry:missingRows\":["
            "{\"value\":\"-9\",\"steps\":\"2 3\"},{\"value\":\"98\",\"steps\":\"3\"}]},"
            "{\"name\":\"w\",\"type\":\"number\","
            "\"descry:labels\":[{\"value\":\"0.5\",\"label\":\"Half\"}]},"
            "{\"name\":\"size\",\"type\":\"string\",\"categories\":[\"low\",\"mid\",\"high\"],"
            "\"categoriesOrdered\":true},"
            "{\"name\":\"at\",\"type\":\"datetime\",\"descry:utc\":true}]}"};
    const dy_table *table = read_example(cx, &given);
    assert_ok(cx, table);
    assert_string_equal(notices(cx), "");
    assert_string_equal(text_of_table(cx, table), given.file);
    assert_same_values(dy_column_of_strings(cx, (const char *[]){NULL, "-9", "98", NULL, "-9"}, 5),
                       table->columns[0]->reasons);
    const dy_buffer *written = dy_sidecar_text(cx, table, dy_checksum_of(dy_text_of(given.file)));
    assert_ok(cx, written);
    cJSON_Minify(written->data);
    assert_string_equal(written->data, given.sidecar);

    /* Sorted by another tool: the size is the same, and so are the rows that are missing. */
    given.file = "q,w,size,at\n1,0.5,low,2020-01-01T10:00:00Z\n,1,low,\n,2,,\n2,1,low,\n,2,high,\n";
    for (given.options.row_limit = 0; given.options.row_limit <= 3; given.options.row_limit += 3) {
        table = read_example(cx, &given);
        assert_ok(cx, table);
        assert_null(table->columns[0]->reasons);
        assert_string_equal(table->columns[0]->label, "Agreed?");
    }
    assert_non_null(strstr(notices(cx), "the reasons for missing are left out"));
    assert_null(strstr(dy_sidecar_text(cx, table, (dy_checksum){0})->data, "crc32"));
}

static void strays_are_offered_as_data(void **state) {
    dy_context *cx = *state;
    const char *values[] = {"1", "don't know", "2.5", "N/A", "3", "<5"};
    const dy_column *strays = dy_find_strays(cx, dy_column_of_strings(cx, values, 6));
    assert_same_values(dy_column_of_strings(cx, (const char *[]){values[1], values[5]}, 2), strays);
    assert_int_equal(dy_find_strays(cx, dy_column_of_strings(cx, values, 2))->length, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(layouts),
        context_test(tables_set_apart_by_spaces),
        context_test(late_rows_of_an_aligned_table),
        context_test(a_late_value_may_be_the_first_of_two_words),
        context_test(line_ends_with_a_spare_return),
        context_test(first_rows_over_text),
        context_test(made_up_names_give_way),
        context_test(codes_that_pass_for_numbers),
        context_test(columns_are_kept_as_text),
        context_test(types),
        context_test(the_first_version_of_the_sidecar_is_kept),
        context_test(sidecars),
        context_test(declared_codes_keep_their_reasons),
        context_test(strays_are_offered_as_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
