"""Where data comes from: pipes, compression, archives, and content under a misleading name."""
import bz2
import gzip
import lzma
import os
import subprocess
import tarfile
import unittest
import zipfile

from files import LARGE, SMALL, SURVEY, FileTest, zipped
from program import DESCRY


class Sources(FileTest):
    def test_every_compression_in_several_streams_and_from_a_pipe(self):
        for name, pack in ("gz", gzip.compress), ("bz2", bz2.compress), ("xz", lzma.compress):
            data = pack(SMALL[:12]) + pack(SMALL[12:])
            self.assertEqual(SMALL, self.csv(self.put("t.csv." + name, data)))
            self.assertEqual(SMALL, self.csv("-", input=data))
            self.assert_refused("cut short", self.put("cut.csv." + name, data[:-5]))

    def test_a_gzip_checksum_is_verified(self):
        data = gzip.compress(SMALL, compresslevel=0).replace(b"4.5", b"4.6")
        self.assert_refused("damaged", self.put("t.csv.gz", data))

    def test_a_zip_checksum_is_verified(self):
        data = zipped({zipfile.ZipInfo("t.csv"): SMALL}).replace(b"4.5", b"4.6")
        self.assert_refused("damaged", self.put("t.zip", data))

    def test_a_wrong_size_in_a_zip_is_an_error_of_one_line(self):
        data = zipped({zipfile.ZipInfo("t.csv"): SMALL})
        sizes = len(SMALL).to_bytes(4, "little")
        data = data.replace(sizes * 2, sizes + (len(SMALL) + 1).to_bytes(4, "little"))
        self.assert_refused(f"expected {len(SMALL) + 1}))\n", self.put("t.zip", data))

    def test_a_binary_format_is_piped_in(self):
        self.assertEqual(self.csv(SURVEY), self.csv("-", input=SURVEY.read_bytes()))

    def test_a_large_pipe_spills_to_a_file_that_leaves_no_trace(self):
        data = b"a,b\n" + (b"1," + b"x" * 997 + b"\n") * 18000
        environment = dict(os.environ, TMPDIR=str(self.folder))
        self.assertEqual(b"value\n18000\n",
                         self.csv("-", "-e", "nrow(stdin)", input=data, env=environment))
        self.assertEqual(["sample-data"], self.names())
        environment["TMPDIR"] += "/absent"
        self.assert_refused("set TMPDIR", "-", input=data, env=environment)

    def test_a_named_pipe(self):
        os.mkfifo(self.folder / "pipe")
        with subprocess.Popen([DESCRY, "pipe", "--format", "csv"], cwd=self.folder,
                              stdout=subprocess.PIPE) as process:
            self.put("pipe", SMALL)
            self.assertEqual(SMALL, process.stdout.read())

    def test_the_largest_table_of_an_archive_unless_one_is_chosen(self):
        self.put("t.zip", zipped({"readme.txt": b"words " * 99, "meta.csv": b"a\n1\n",
                                  "__MACOSX/._data.csv": b"\0" * 99, "in/données.csv": SMALL}))
        result = self.descry("t.zip", "--format", "csv")
        self.assertEqual(SMALL, result.stdout)
        self.assertIn(b'"meta.csv"', result.stderr)
        self.assertEqual(b"a\n1\n", self.csv("t.zip", "--sheet", "meta.csv"))
        self.assert_refused('no file "x"', "t.zip", "--sheet", "x")

    def test_files_of_an_archive_that_differ_only_in_case(self):
        self.put("t.zip", zipped({"a.csv": b"a\n1\n", "A.csv": SMALL}))
        self.assertEqual(SMALL, self.csv("t.zip"))

    def test_a_sidecar_in_an_archive_applies(self):
        schema = '{"fields": [{"name": "a", "type": "string", "title": "Inner"}]}'
        self.put("t.zip", zipped({"d/x.csv": b"a\n1\n", "d/x.schema.json": schema}))
        self.assertIn(b"a,character,Inner", self.csv("t.zip", "-e", "namlab(t, class = TRUE)"))

    def test_a_compressed_tar(self):
        with tarfile.open(self.folder / "t.tar.gz", "w:gz") as archive:
            archive.add(SURVEY, "survey.sav")
        self.assertEqual(self.csv(SURVEY), self.csv("t.tar.gz"))

    def test_a_first_look_unpacks_only_the_start(self):
        self.put("t.csv.gz", gzip.compress(LARGE, 1)[:-100])
        self.assertEqual(b"id,text\n0,row number 0\n", self.csv("-e", 'read("t.csv.gz", nrows = 1)'))
        self.assert_refused("cut short", "t.csv.gz")

    def test_a_first_look_unpacks_more_when_rows_are_long(self):
        data = b"a,b\n" + (b"1," + b"x" * 600000 + b"\n") * 4
        self.put("t.csv.gz", gzip.compress(data, 1))
        self.assertEqual(data[:-600003], self.csv("-e", 'read("t.csv.gz", nrows = 3)'))

    def test_json_under_a_comment_is_not_taken_for_lines(self):
        self.assert_refused("line 1, column 1", self.put("t.json", b'// exported\n[{"a": 1}]\n'))

    def test_a_stray_byte_in_json_leaves_the_other_letters(self):
        self.assertEqual("a\nRîvë x\n".encode(), self.csv(self.put("t.json", b'[{"a": "R\xc3\xaev\xeb x"}]')))

    def test_numbers_stored_as_text_are_reported_for_the_first_columns(self):
        record = ", ".join(f'"q{i}": "{i}"' for i in range(25))
        said = self.descry(self.put("t.json", f"[{{{record}}}]".encode()), "--format", "csv").stderr
        self.assertEqual(20, said.count(b"stored as text"))
        self.assertIn(b"5 more warnings", said)

    def test_content_outranks_the_extension(self):
        self.assertEqual(self.csv(SURVEY), self.csv(self.put("a.csv", SURVEY.read_bytes())))
        self.assertEqual(b"a\n1\n", self.csv(self.put("b.txt", b'[{"a": 1}]')))
        self.assertEqual(SMALL, self.csv(self.put("c.xlsx", SMALL)))
        self.assertEqual(SMALL, self.csv(self.put("d.xls", SMALL.replace(b",", b"\t"))))
        self.assertEqual(SMALL, self.csv(self.put("e.csv.gz", SMALL)))
        for header in b"[id],x", b"PAR1,x", b"{a},x":
            self.assertEqual(header + b"\n1,2\n", self.csv(self.put("f", header + b"\n1,2\n")))

    def test_unsupported_formats_are_named(self):
        for name, data in {"Feather": b"FEA1\0", "PDF": b"%PDF-1.7\n", "HTML": b"<!DOCTYPE html>\n"}.items():
            self.assert_refused(name, self.put("t.csv", data))

    def test_what_cannot_be_opened_is_named(self):
        self.assert_refused("absent.csv: cannot open it: No such file", "absent.csv")
        (self.folder / "folder").mkdir()
        self.assert_refused("folder: it is a folder", "folder")
        self.assert_refused("t.xlsx: it is empty", self.put("t.xlsx", b""))

    def test_an_option_that_does_not_apply_is_reported(self):
        self.assertIn(b"`sep` does not apply to SPSS", self.descry(SURVEY, "--sep", ";").stderr)


if __name__ == "__main__":
    unittest.main()
