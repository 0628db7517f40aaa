"""The three kinds of workbook give the same answers, and each meets what only it can hold."""
import random
import struct
import unittest
from datetime import date, datetime, timedelta

import books
from books import END, ERROR, Formula, Merged, Padded, begin, record
from files import FileTest

DATA = [["id", "score"], [1, 4.5], [2, 3]]
DATA_CSV = b"id,score\n1,4.5\n2,3\n"


class AllKinds(FileTest):
    def read(self, sheets, *arguments, hidden=()):
        """The table and the warnings, which must be the same from all three."""
        answers = []
        for write in books.xlsx, books.xls, books.ods:
            done = self.descry(self.put("book", write(sheets, hidden)), *arguments, "--format", "csv")
            answers.append((done.stdout, done.stderr))
        self.assertEqual([answers[0]] * 3, answers)
        return answers[0]

    def test_every_kind_of_cell(self):
        rows = [["text", "number", "flag", "day", "time", "taken", "zip"],
                ["Łódź 😀\n<b>", 0.1, True, date(1900, 3, 1), datetime(2024, 3, 1), timedelta(hours=26.5), Padded(501)],
                [None, -1e300, False, date(2024, 2, 29), datetime(1999, 1, 2, 3, 4, 5, 6000), None, Padded(90210)]]
        table = ('text,number,flag,day,time,taken,zip\n'
                 '"Łódź 😀\n<b>",0.1,TRUE,1900-03-01,2024-03-01T00:00:00,26:30:00,00501\n'
                 ',-1e+300,FALSE,2024-02-29,1999-01-02T03:04:05.006,,90210\n').encode()
        self.assertEqual(table, self.read({"s": rows})[0])
        computed = [rows[0]] + [[cell if cell is None else Formula(cell) for cell in row] for row in rows[1:]]
        self.assertEqual(table, self.read({"s": computed})[0])

    def test_formulas_without_a_result_are_missing_with_a_warning(self):
        for cell, warning in (Formula(None), b"never computed"), (Formula(ERROR), b"#N/A"), (ERROR, b"#N/A"):
            table, said = self.read({"s": [["a", "b"], [1, cell], [2, 5]]})
            self.assertEqual(b"a,b\n1,\n2,5\n", table)
            self.assertIn(warning, said)

    def test_titles_notes_and_merged_cells(self):
        rows = [["Table 1: households"], [], ["area", "year", "n"], [Merged("North", 2), 2020, 5], [None, 2021, 6],
                ["South", 2020, 7], [], ["Source: invented"]]
        self.assertEqual(b"area,year,n\nNorth,2020,5\nNorth,2021,6\nSouth,2020,7\n", self.read({"s": rows})[0])

    def test_options(self):
        self.assertEqual(b"V1,V2\n2,3\n", self.read({"s": DATA}, "--skip", "2", "--no-header")[0])
        self.assertEqual(b"id,score\n1,4.5\n2,\n", self.read({"s": DATA}, "--na", "3")[0])
        self.assertEqual(b"id,score\n1,4.5\n", self.read({"s": DATA}, "-e", 'read("book", nrows = 1)')[0])

    def test_notes_are_not_preferred_to_data(self):
        prose = [["Survey of 2020"], [], ["This file was made for a test."]]
        codebook = [["variable", "meaning"], ["id", "Household"], ["score", "Points"]]
        for notes in {"Read me": codebook}, {"Sheet1": prose}, {"1. Contents": codebook, "x": prose, "empty": []}:
            table, said = self.read({**notes, "secret": [["a"], [1]], "Data": DATA}, hidden=["secret"])
            self.assertEqual(DATA_CSV, table)
            self.assertIn(b'read the sheet "Data"', said)

    def test_data_is_not_taken_for_notes(self):
        self.assertEqual(DATA_CSV, self.read({"Notes": DATA, "other": [["a"], [1]]})[0])
        self.assertEqual(b"town\nNew York\n", self.read({"towns": [["town"], ["New York"]], "other": DATA})[0])
        self.assertEqual(b"a\nb\n", self.read({"Read me": [["a"], ["b"]], "About": [["c"], ["d"]]})[0])

    def test_a_sheet_is_chosen_by_name_or_position(self):
        sheets = {"first": [["a"], [1]], "Zürich": DATA}
        self.assertEqual((DATA_CSV, b""), self.read(sheets, "--sheet", "2", hidden=["Zürich"]))
        self.assertEqual(DATA_CSV, self.read(sheets, "-e", 'read("book", table = "Zürich")')[0])

    def test_random_sheets(self):
        pick = random.Random(1)
        makers = [lambda: pick.randrange(-5, 10 ** pick.randrange(1, 15)), lambda: pick.uniform(-9, 9),
                  lambda: pick.choice(["a", " b ", "N/A", "7", "é"]), lambda: pick.random() < 0.5, lambda: None,
                  lambda: date(1950, 1, 1) + timedelta(pick.randrange(40000)), lambda: ERROR,
                  lambda: datetime(1950, 1, 1) + timedelta(seconds=pick.randrange(2 ** 32)),
                  lambda: timedelta(seconds=pick.randrange(200000)), lambda: Padded(pick.randrange(200000))]
        for _ in range(25):
            usual = pick.choices(makers, k=pick.randrange(1, 6))
            rows = [[(make if pick.random() < 0.95 else pick.choice(makers))() for make in usual]
                    for _ in range(pick.randrange(30))]
            self.read({"s": [[f"c{i}" for i in range(len(usual))]] + rows})

    def test_a_cut_file_is_an_error(self):
        for name, write in ("t.xlsx", books.xlsx), ("t.xls", books.xls), ("t.ods", books.ods):
            data = write({"s": DATA})
            for size in 6, len(data) // 2, len(data) - 30:
                self.assert_refused("cut short", self.put(name, data[:size]))


class OldExcel(FileTest):
    def book(self, records, more=b"", **how):
        return self.put("t.xls", books.container(books.xls_stream({"s": records}, more=more), **how))

    def test_strings_that_go_on_in_another_record(self):
        strings = (record(0xFC, "IIHB", 2, 2, 5, 0, tail=b"a\xe9") + record(0x3C, "BHH", 1, 0x141, 0xD83D)
                   + record(0x3C, "BHHBHI", 1, 0xDE00, 1, 12, 1, 2, tail=b"xru") + record(0x3C, tail=b"nsph"))
        cells = b"".join(record(0xFD, "3HI", row, 0, 0, 1 - row) for row in (1, 0))
        self.assertEqual("x\naéŁ😀\n".encode(), self.csv(self.book(cells, strings)))

    def test_short_numbers(self):
        half = struct.unpack("<2I", struct.pack("<d", 1.5))[1]
        cells = record(0xBD, "HHHiHiHIH", 0, 0, 0, -7 << 2 | 2, 0, 1234 << 2 | 3, 0, half, 2)
        cells += record(0x27E, "3HI", 0, 3, 0, half | 1)
        self.assertEqual(b"V1,V2,V3,V4\n-7,12.34,1.5,0.015\n", self.csv(self.book(cells, shift=12), "--no-header"))

    def test_dates_from_1904(self):
        book = self.book(record(0x203, "3Hd", 0, 0, 1, 1), record(0x22, "H", 1))
        self.assertEqual(b"V1\n1904-01-02\n", self.csv(book, "--no-header"))

    def test_the_cells_of_a_chart_are_not_the_sheet_s(self):
        cells = [record(0x203, "3Hd", row, 0, 0, row) for row in range(3)]
        book = self.book(cells[0] + begin(0x20) + cells[2] + END + cells[1])
        self.assertEqual(b"V1\n0\n1\n", self.csv(book, "--no-header"))

    def test_one_sheet_without_a_container(self):
        data = record(0x809, "HH4x", 0, 0x10) + record(0x204, "4H", 0, 0, 0, 1, tail=b"\xe9") + END
        self.assertEqual("é\n".encode(), self.csv(self.put("t", data)))
        self.assertEqual("й\n".encode(), self.csv("t", "--encoding", "CP1251"))

    def test_what_cannot_be_read_is_named(self):
        self.assert_refused("password", self.book(b"", record(0x2F, "H", 1)))
        self.assert_refused("password", self.book(b"", name="EncryptedPackage"))
        self.assert_refused("Word document", self.book(b"", name="WordDocument"))
        self.assert_refused("Excel 4 or older", self.put("t.xls", record(0x409, "3H", 0, 0x10, 0)))
        self.assert_refused("row 1, column 2: its string is not", self.book(record(0xFD, "3HI", 0, 1, 0, 9)))

    def test_claimed_sizes_and_circular_chains(self):
        whole = self.get(self.book(b""))
        for at, number, message in (44, 2 ** 31, "cut short"), (1272, 2 ** 31, "cut short"), (516, 1, "is broken"):
            self.assert_refused(message, self.put("t.xls", whole[:at] + struct.pack("<I", number) + whole[at + 4:]))


class OpenDocument(FileTest):
    def book(self, *rows):
        body = "".join(f'<table-row number-rows-repeated="{times}">{cells}</table-row>' for times, cells in rows)
        return self.put("t.ods", books.ods_file(books.ods_content(f'<table name="s">{body}</table>')))

    @staticmethod
    def ones(times):
        return f'<table-cell number-columns-repeated="{times}" value-type="float" value="1"/>'

    def test_repeats(self):
        empty = '<table-cell number-columns-repeated="99999999999"/>'
        book = self.book((3, self.ones(2) + empty), (99999999999, empty))
        self.assertEqual(b"V1,V2\n" + b"1,1\n" * 3, self.csv(book, "--no-header"))
        self.assertEqual(b"V1,V2\n1,1\n", self.csv(book, "--no-header", "--skip", "2"))

    def test_repeats_are_checked_before_they_are_made(self):
        self.assert_refused("beyond", self.book((1, self.ones(20000))))
        self.assert_refused("beyond", self.book((2 ** 40, self.ones(1))))
        self.assert_refused("a repeated row needs", self.book((2 ** 24, self.ones(16384))))
        self.assert_refused("is no count", self.book((-1, self.ones(1))))
        self.assert_refused("256 MiB", self.book((1, '<table-cell><p><s c="999999999"/></p></table-cell>')))

    def test_a_number_that_shows_other_digits_stays_a_number(self):
        book = self.book((1, '<table-cell value-type="float" value="12"><p>1200</p></table-cell>'))
        self.assertEqual(b"V1\n12\n", self.csv(book, "--no-header"))

    def test_a_cell_s_text_is_without_its_comment(self):
        cell = '<annotation><p>note</p></annotation><p>a<s c="2"/><span>b</span><tab/>c<line-break/>d</p>'
        book = self.book((1, f"<table-cell>{cell}</table-cell>"))
        self.assertEqual(b'V1\n"a  b\tc\nd"\n', self.csv(book, "--no-header"))

    def test_what_cannot_be_read_is_named(self):
        self.assert_refused("not a spreadsheet", self.put("t.odt", books.ods_file("<d><text><table/></text></d>")))
        locked = books.ods_file(b"\x01\x02", **{"META-INF/manifest.xml": "<m><encryption-data/></m>"})
        self.assert_refused("password", self.put("t.ods", locked))


if __name__ == "__main__":
    unittest.main()
