"""Files that their libraries alone would misread. They are built here, from the formats' descriptions."""
import bz2
import itertools
import json
import lzma
import struct
import sys
import unittest

from files import LARGE, SMALL, FileTest

LOWEST, HIGHEST = -sys.float_info.max, sys.float_info.max


def sas(wide, order, layout, deleted, counted=None):
    """A column x of 1 to 12. The layout is "rows", "mixed" (with the subheaders) or "compressed"."""
    word = "Q" if wide else "I"
    size = struct.calcsize(word)

    def pack(form, *values):
        return struct.pack(order + form.replace("W", word), *values)

    def signed(signature, form, *values):
        return (pack("q" if wide else "i", signature) + pack(form, *values), 0, 0)

    def page(kind, subheaders, rows=()):
        pointers, tail = b"", b""
        for content, state, is_row in subheaders:
            tail = content + tail
            pointers += pack("WWBB", 4096 - len(tail), len(content), state, is_row).ljust(3 * size, b"\0")
        bits = sum(0x8000 >> i for i, x in enumerate(rows) if x in deleted)
        head = pack("4W4H", 0, 0, 0, 5, kind | (0x80 if bits else 0), len(subheaders) + len(rows), len(subheaders), 0)
        head += pointers + bytes(-len(head + pointers) % 8) + pack(f"{len(rows)}d", *rows)
        return (head + b"\xff" * 5 + struct.pack(">H", bits)).ljust(4096 - len(tail), b"\0") + tail

    counts = pack("15W", 0, 0, 0, 0, 8, 12, len(deleted) if counted is None else counted, 0, 1, 0, 0, 0, 0, 0, 9)
    text = bytes(10) + (b"SASYZCRL" if layout == "compressed" else b" " * 8) + bytes(8) + b"x\0\0\0"
    subheaders = [((b"\xf7" * 4).ljust(size, b"\0") + counts + bytes(700), 0, 0),
                  ((b"\xf6" * 4).ljust(size, b"\0") + pack("WW", 1, 0), 0, 0),
                  signed(-3, "H30s", 28 - size, text),
                  signed(-1, f"H6x3H2x{size + 4}x", 16, 0, 28, 1),
                  signed(-4, f"H6xWI2xBx{size + 4}x", 16 + size, 0, 8, 1)]
    if layout == "compressed":  # 0x87 copies eight bytes as they are.
        pages = [page(0, subheaders + [(b"\x87" + pack("d", x), 5 if x in deleted else 4, 1) for x in range(1, 13)])]
    elif layout == "mixed":
        pages = [page(0x200, subheaders, range(1, 10)), page(0x100, [], range(10, 13))]
    else:
        pages = [page(0, subheaders), page(0x100, [], range(1, 3)), page(0x100, [], range(3, 13))]
    header = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
    header += bytes([0x33 if wide else 0x22, 0, 0, 0x33 if wide else 0x22, 0, order == "<"])
    header = (header.ljust(70, b"\0") + b"\x14").ljust(192 + size, b"\0") + pack("IIW8x", 1024, 4096, len(pages))
    return (header + b"9.0401M6").ljust(1024, b"\0") + b"".join(pages)


def sav(value, code_page=65001, encoding=b"", missing=()):
    """One row of a number or a short string, x. `missing` is a range and perhaps one more code."""
    is_text = isinstance(value, bytes)
    form = 0x010800 if is_text else 0x050802
    data = b"$FL2" + b" " * 60 + struct.pack("<5id", 2, 1, 0, 0, 1, 100) + b"05 Mrz 19 9.05.00" + b" " * 67
    data += struct.pack(f"<6i8s{len(missing)}d", 2, 8 * is_text, 0, -len(missing), form, form, b"X       ", *missing)
    data += struct.pack("<12i", 7, 3, 4, 8, 21, 0, 0, -1, 1, 1, 2, code_page)
    if encoding:
        data += struct.pack("<4i", 7, 20, 1, len(encoding)) + encoding
    return data + struct.pack("<2i", 999, 0) + (value.ljust(8) if is_text else struct.pack("<d", value))


class Sas(FileTest):
    def test_deleted_rows_are_left_out(self):
        for case in itertools.product((False, True), "<>", ("rows", "mixed", "compressed")):
            with self.subTest(case):
                self.put("t.sas7bdat", sas(*case, deleted={1, 3, 9, 12}))
                self.assertEqual(b"x 2 4 5 6 7 8 10 11".split(), self.csv("t.sas7bdat").split())
                self.assertEqual(b"x\n2\n4\n", self.csv("-e", 'read("t.sas7bdat", nrows = 2)'))

    def test_deleted_rows_that_cannot_be_found_get_a_warning(self):
        self.put("t.sas7bdat", sas(True, "<", "rows", deleted={1}, counted=2))
        self.assertIn(b"counts 2 deleted rows but marks 1", self.descry("t.sas7bdat", "-e", "1").stderr)


class Spss(FileTest):
    def test_open_ranges_of_missing_codes(self):
        for missing, value, expected in (((LOWEST, -1), -9, True), ((LOWEST, -1), 0, False), ((97, HIGHEST), 99, True),
                                         ((LOWEST, -1, 99), 99, True), ((LOWEST, -1, 99), -1e300, True)):
            with self.subTest(missing=missing, value=value):
                self.put("t.sav", sav(value, missing=missing))
                self.descry("t.sav", "-o", "again.zsav")
                for name in "t.sav", "again.zsav":
                    self.assertEqual(expected, b"TRUE" in self.csv(f"t={name}", "-e", "is.na(t$X)"))

    def test_code_pages(self):
        for code_page, codec, text in ((932, "cp932", "①髙"), (936, "gbk", "镕京"), (949, "cp949", "똠한"),
                                       (950, "cp950", "臺灣"), (874, "cp874", "ไทย"), (1251, "cp1251", "Да"),
                                       (10000, "mac_roman", "Café"), (10007, "mac_cyrillic", "Да"),
                                       (10029, "mac_latin2", "Łódź"), (10079, "mac_iceland", "Þór"),
                                       (28591, "cp1252", "5 €"), (50220, "iso2022_jp", "日"),
                                       (2, "utf-8", "Łódź"), (3, "cp1252", "Café")):
            with self.subTest(code_page):
                self.put("t.sav", sav(text.encode(codec), code_page))
                self.assertEqual(f"X\n{text}\n", self.csv("t.sav").decode())

    def test_an_encoding_that_is_named_beside_a_vague_code(self):
        self.put("t.sav", sav("Да".encode("cp1251"), 2, b"windows-1251"))
        self.assertEqual("X\nДа\n", self.csv("t.sav").decode())

    def test_a_string_that_ends_inside_a_character(self):
        self.put("t.sav", sav("a北京上海".encode("gbk")[:8], 936))
        self.assertEqual("X\na北京上\n", self.csv("t.sav").decode())

    def test_an_encoding_that_iconv_lacks_gets_a_warning(self):
        self.assertIn(b"--encoding", self.descry(self.put("t.sav", sav(b"a", 10006)), "-e", "1").stderr)

    def test_long_strings_with_names_that_are_alike(self):
        names = ["Q7", "Q71", "Q73", "quest", "quest1", "question_a", "question_b"]
        csv = (",".join(names) + "\n" + ",".join(c * (260 + 150 * i) for i, c in enumerate("abcdefg")) + "\n").encode()
        for name in "t.sav", "t.zsav":
            self.descry(self.put("in.csv", csv), "-o", name)
            self.assertEqual(csv, self.csv(name))


class Streams(FileTest):
    def test_a_cut_in_a_later_stream_is_an_error(self):
        self.descry(self.put("in.csv", SMALL), "-o", "t.csv.zst")
        streams = {"bz2": bz2.compress(SMALL), "xz": lzma.compress(SMALL), "zst": self.get("t.csv.zst")}
        for ending, stream in streams.items():
            for size in 1, 3, 9, 20, len(stream) - 1:
                with self.subTest(ending=ending, size=size):
                    self.assert_refused("cut short", self.put(f"cut.csv.{ending}", stream + stream[:size]))

    def test_zstandard_is_written_with_a_checksum(self):
        self.descry(self.put("in.csv", LARGE), "-o", "t.csv.zst")
        self.assertEqual(LARGE, self.csv("t.csv.zst"))
        packed = self.get("t.csv.zst")
        self.assertTrue(packed[4] & 4)
        self.assert_refused("damaged", self.put("bad.csv.zst", packed[:-1] + bytes([packed[-1] ^ 1])))


class SparseJson(FileTest):
    def records(self, count):
        return self.put("t.json", json.dumps([{f"k{i}": 1} for i in range(count)]).encode())

    def test_a_large_table_is_announced(self):
        self.assertIn(b"3000 rows and 3000 columns", self.descry(self.records(3000), "-e", "1").stderr)

    def test_a_huge_table_is_refused(self):
        self.assert_refused("as.list = TRUE", self.records(40000), "-e", "1")
        self.assertIn(b"40000", self.csv("-e", 'length(read("t.json", as.list = TRUE))'))


if __name__ == "__main__":
    unittest.main()
