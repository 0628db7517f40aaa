"""Excel workbooks as other programs write them, and what descry puts in its own."""
import re
import unittest
import zipfile

from files import FileTest, zipped


def workbook(sheets, strings="", properties="", hidden=(), merges=()):
    """As other programs write them: prefixed names, odd part names, the strings last or left out."""
    relations = '<Relationship Id="s" Type="x/sharedStrings" Target="/xl/words.xml"/>' \
                '<Relationship Id="f" Type="x/styles" Target="looks.xml"/>'
    files, listed = {}, ""
    merged = "".join(f'<x:mergeCell ref="{cells}"/>' for cells in merges)
    for i, (name, rows) in enumerate(sheets.items()):
        relations += f'<Relationship Id="r{i}" Type="x/worksheet" Target="w/sheet{9 - i}.xml"/>'
        state = "hidden" if name in hidden else "visible"
        listed += f'<x:sheet name="{name}" sheetId="{i + 1}" state="{state}" r:id="r{i}"/>'
        files[f"xl/w/sheet{9 - i}.xml"] = f"<x:w><x:sheetData>{rows}</x:sheetData>{merged}</x:w>"
    formats = ["0.0 &quot;days&quot;", "[$-409]d\\ mmm", "h:mm", "[h]:mm", "[Red]0 USD", "000", "00\\-00"]
    files["xl/looks.xml"] = "<s>" + "".join(
        f'<numFmt numFmtId="{164 + i}" formatCode="{code}"/>' for i, code in enumerate(formats)
    ) + '<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>' + "".join(
        f'<xf numFmtId="{number}"/>' for number in (0, 164, 165, 166, 167, 168, 22, 169, 170)
    ) + "</cellXfs></s>"
    files["xl/_rels/workbook.xml.rels"] = f"<Relationships>{relations}</Relationships>"
    files["xl/workbook.xml"] = f"<x:workbook>{properties}{listed}</x:workbook>"
    if strings:
        files["xl/words.xml"] = f"<sst>{strings}</sst>"
    return zipped(files)


def text(string):
    return f'<c t="inlineStr"><is><t>{string}</t></is></c>'


def number(value, style=0):
    return f'<c s="{style}"><v>{value}</v></c>'


def row(*cells):
    return "<row>" + "".join(cells) + "</row>"


def sheet_of(csv):
    """The cells that a spreadsheet makes of delimited text without quotes."""
    def cell(field):
        return number(field) if re.fullmatch(r"[1-9][0-9.]*", field) else text(field)
    return "".join(row(*map(cell, line.split(","))) for line in csv.splitlines())


class Workbooks(FileTest):
    def test_styles_make_dates_and_times(self):
        sheet = row(*map(text, "abcdefg")) + row(*(number(45351.75, s) for s in range(7))) \
            + row(*(number(59 if s == 2 else 0.5, s) for s in range(7)))
        self.assertEqual(
            b"45351.75,45351.75,2024-02-29T18:00:00,2024-02-29T18:00:00,1088442:00:00,45351.75,"
            b"2024-02-29T18:00:00\n"
            b"0.5,0.5,1900-02-28T00:00:00,12:00:00,12:00:00,0.5,1899-12-31T12:00:00\n",
            self.csv(self.put("t.xlsx", workbook({"s": sheet})))[14:])

    def test_fractions_of_a_second_and_long_integers_are_kept(self):
        book = workbook({"s": row(text("a"), text("b")) + row(number(9.58 / 86400, 3), number(2 ** 53 + 1))})
        self.assertEqual(b"a,b\n00:00:09.580,9007199254740993\n", self.csv(self.put("t.xlsx", book)))

    def test_codes_among_numbers_stay_text(self):
        sheet = row(*map(text, "abc")) + row(number(1200), number(250.1), number(7)) \
            + row(text("12E3"), text("250.10"), text("8"))
        result = self.descry(self.put("t.xlsx", workbook({"s": sheet})), "--format", "jsonl")
        self.assertEqual(b'{"a":"1200","b":"250.1","c":7}\n{"a":"12E3","b":"250.10","c":8}\n', result.stdout)
        self.assertIn(b"may be different codes", result.stderr)

    def test_columns_are_kept_as_text(self):
        sheet = row(*map(text, ("zip", "code", "n"))) + row(number(100000), number(3.1), number(1)) \
            + row(number(75001), text("3.10"), number(2))
        self.put("t.xlsx", workbook({"s": sheet}))
        result = self.descry("t.xlsx", "--text", "zip", "--text=code", "--format", "jsonl")
        self.assertEqual(b'{"zip":"100000","code":"3.1","n":1}\n{"zip":"75001","code":"3.10","n":2}\n', result.stdout)
        self.assertEqual(b"", result.stderr)
        self.assertEqual(result.stdout,
                         self.descry("-e", 'read("t.xlsx", text = c("zip", "code"))', "--format", "jsonl").stdout)

    def test_dates_from_1904(self):
        book = workbook({"s": row(text("a")) + row(number(1, 2))},
                        properties='<workbookPr date1904="1"/>')
        self.assertEqual(b"a\n1904-01-02\n", self.csv(self.put("t.xlsx", book)))

    def test_strings_formulas_titles_and_notes(self):
        strings = "<si><r><t>Tō</t></r><r><t>kyō_x000A_</t></r><rPh><t>ト</t></rPh></si>"
        sheet = row("<c/>", text("Towns")) + row("<c/>", text("town"), text("n"), text("m")) \
            + row('<c r="B3" t="s"><v>0</v></c>', "<c><f>1+1</f><v>2</v></c>", number(1)) \
            + row("<c/>", text("007"), '<c t="e"><v>#DIV/0!</v></c>', "<c><f>A1</f></c>") \
            + row() + row("<c/>", text("Source: invented"))
        result = self.descry(self.put("t.xlsx", workbook({"s": sheet}, strings)), "--format", "csv")
        self.assertEqual('town,n,m\n"Tōkyō\n",2,1\n007,,\n', result.stdout.decode())
        for said in b"above the table", b"notes below", b"#N/A", b"never computed":
            self.assertIn(said, result.stderr)

    def test_a_sheet_reads_as_its_csv_does(self):
        tables = {
            "town,n\nAston,4\nBrill,7\nTotal,11\n": "looks like a total",
            "town,cost\nAston,$73.9\nBrill,$8.25\n": "number with a unit",
            "town,cost\nAston,$73.9\nBrill,8.25\nCole,3\n": "number with a unit",
            "town,share\nAston,12%\nBrill,7%\n": "number with a unit",
            "town,n\nAston,4\nBrill,refused\nCole,5\nDean,6\n": "only because of",
            "town,n\nAston,4\nBrill,N/A\nCole,5\n": "",
            "town,day\nAston,01/02/2020\nBrill,03/04/2020\n": "day or the month",
            "town,day\nAston,2020-02-01\nBrill,soon\nCole,2020-03-01\n": "only because of",
            "town,,code\nAston,,007\nBrill,,12\n": "",
            "1,2.5\n3,4.5\n": "looks like data",
            "Towns,,\ntown,n,n\nAston,4,5\n": "",
            "town,Urban,,Rural,\n,Boys,Girls,Boys,Girls\nAston,1,2,3,4\n": "",
            "Start Date,Bus or train?,Why?\n,Response,Open-Ended Response\n2020-02-01,Bus,Cheap\n": "",
        }
        for csv, warning in tables.items():
            with self.subTest(csv):
                plain, book = (self.descry(self.put(name, data), "--format", "jsonl") for name, data in
                               (("t.csv", csv.encode()), ("t.xlsx", workbook({"s": sheet_of(csv)}))))
                self.assertEqual(plain.stdout, book.stdout)
                self.assertEqual(plain.stderr.replace(b"t.csv", b"t.xlsx").replace(b"line ", b"row "), book.stderr)
                self.assertIn(warning, book.stderr.decode())

    def test_a_far_cell_adds_one_column(self):
        sheet = sheet_of("a,b\n1,2") + row(number(3), number(4), '<c r="XFD3"><v>9</v></c>')
        result = self.descry(self.put("t.xlsx", workbook({"s": sheet})), "--format", "csv")
        self.assertEqual(b"a,b,V3\n1,2,\n3,4,9\n", result.stdout)
        self.assertIn(b"16381 empty columns", result.stderr)

    def test_formats_that_pad_with_zeros(self):
        sheet = sheet_of("a,b,c") + row(number(7, 7), number(123, 7), number(102, 8)) \
            + row(number(1234, 7), number(-4, 7), number(1234, 8))
        self.assertEqual(b'{"a":"007","b":123,"c":"01-02"}\n{"a":"1234","b":-4,"c":"12-34"}\n',
                         self.descry(self.put("t.xlsx", workbook({"s": sheet})), "--format", "jsonl").stdout)

    def test_merged_cells_fill_their_rows_but_not_the_header_or_other_columns(self):
        sheet = sheet_of("area,Pupils,\n,Boys,Girls\nnorth,1,2\n,3,\n,,\nsouth,5,\n" + "west,6,7\n" * 300)
        self.put("t.xlsx", workbook({"s": sheet}, merges=["A1:A2", "B1:C1", "A3:A5", "C3:C4", "B6:C6"]))
        for code in 'head(read("t.xlsx"), 3)', 'read("t.xlsx", nrows = 3)':
            self.assertEqual(b"area,Pupils Boys,Pupils Girls\nnorth,1,2\nnorth,3,2\nsouth,5,\n", self.csv("-e", code))

    def test_choosing_a_sheet(self):
        sheets = {name: row(text(name)) + row(number(1)) for name in ("old", "first", "second")}
        self.put("t.xlsx", workbook({"empty": "", **sheets}, hidden=["old"]))
        self.assertEqual(b"first\n1\n", self.csv("t.xlsx"))
        self.assertEqual(b"second\n1\n", self.csv("t.xlsx", "--sheet", "Second"))
        self.assertEqual(b"old\n1\n", self.csv("-e", 'read("t.xlsx", sheet = 2)'))
        self.assert_refused('only "empty", "old"', "t.xlsx", "--sheet", "5")

    def test_damage_is_an_error(self):
        for sheet in "<row><c>", row('<c t="s"><v>7</v></c>'), '<row r="2"/><row r="1"/>':
            self.assert_refused("damaged", self.put("t.xlsx", workbook({"s": sheet})))

    def test_text_is_never_a_formula_and_old_dates_are_text(self):
        self.put("in.csv", b"a,b\n=1+1,1850-01-01\n@x,2000-01-01\n")
        self.assertIn(b"before March 1900", self.descry("in.csv", "-o", "t.xlsx").stderr)
        sheet = zipfile.ZipFile(self.folder / "t.xlsx").read("xl/worksheets/sheet1.xml")
        self.assertIn(b"<t>=1+1</t>", sheet)
        self.assertNotIn(b"<f>", sheet)
        self.assertEqual(self.get("in.csv"), self.csv("t.xlsx"))

    def test_a_table_too_long_for_a_sheet(self):
        self.assert_refused("at most 1048575 rows", "-e", "1:1048576", "-o", "t.xlsx")


if __name__ == "__main__":
    unittest.main()
