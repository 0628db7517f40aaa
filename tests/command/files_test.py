"""Where data comes from and where it goes: pipes, compression, archives, and safe replacement."""
import bz2
import ctypes
import gzip
import io
import lzma
import os
import resource
import signal
import stat
import subprocess
import tarfile
import tempfile
import unittest
import zipfile
from pathlib import Path

DESCRY = os.path.abspath(os.environ["DESCRY"])
SURVEY = Path("tests/cases/data/survey.sav").resolve()
SMALL = b"id,score\n1,4.5\n2,3\n"
LARGE = b"id,text\n" + b"".join(b"%d,row number %d\n" % (i, i) for i in range(100000))


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


class InFolder(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def put(self, name, data):
        (self.folder / name).write_bytes(data)
        return name

    def get(self, name):
        return (self.folder / name).read_bytes()

    def names(self):
        return sorted(os.listdir(self.folder))

    def descry(self, *arguments, status=0, **options):
        options.setdefault("stdout", subprocess.PIPE)
        result = subprocess.run([DESCRY, *arguments], cwd=self.folder, stderr=subprocess.PIPE,
                                timeout=120, **options)
        self.assertEqual(status, result.returncode, result.stderr)
        return result

    def csv(self, *arguments, **options):
        return self.descry(*arguments, "--format", "csv", **options).stdout

    def assert_refused(self, text, *arguments, **options):
        self.assertIn(text, self.descry(*arguments, status=1, **options).stderr.decode())


class Sources(InFolder):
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

    def test_a_binary_format_is_piped_in(self):
        self.assertEqual(self.csv(SURVEY), self.csv("-", input=SURVEY.read_bytes()))

    def test_a_large_pipe_spills_to_a_file_that_leaves_no_trace(self):
        data = b"a,b\n" + (b"1," + b"x" * 997 + b"\n") * 18000
        environment = dict(os.environ, TMPDIR=str(self.folder))
        self.assertEqual(b"value\n18000\n",
                         self.csv("-", "-e", "nrow(stdin)", input=data, env=environment))
        self.assertEqual([], self.names())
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
        for name, data in {"Parquet": b"PAR1\x15\x04", "SQLite": b"SQLite format 3\0",
                           ".xls": b"\xd0\xcf\x11\xe0\xa1\xb1", "PDF": b"%PDF-1.7\n",
                           ".rds": gzip.compress(b"X\n\0\0\0\3"), "HTML": b"<!DOCTYPE html>\n",
                           ".ods": zipped({"META-INF/manifest.xml": ""})}.items():
            self.assert_refused(name, self.put("t.csv", data))

    def test_what_cannot_be_opened_is_named(self):
        self.assert_refused("absent.csv: cannot open it: No such file", "absent.csv")
        (self.folder / "folder").mkdir()
        self.assert_refused("folder: it is a folder", "folder")

    def test_an_option_that_does_not_apply_is_reported(self):
        self.assertIn(b"`sep` does not apply to SPSS", self.descry(SURVEY, "--sep", ";").stderr)


class Outputs(InFolder):
    def setUp(self):
        super().setUp()
        self.put("in.csv", SMALL)

    def test_compression_by_extension(self):
        def unzip(data):
            return zipfile.ZipFile(io.BytesIO(data)).read("é.csv")
        for name, unpack in {"gz": gzip.decompress, "bz2": bz2.decompress, "xz": lzma.decompress,
                             "zip": unzip}.items():
            self.descry("in.csv", "-o", "é.csv." + name)
            self.assertEqual(SMALL, unpack(self.get("é.csv." + name)))
        self.descry("in.csv", "-o", "t.json.zst")
        self.assertEqual(b"\x28\xb5\x2f\xfd", self.get("t.json.zst")[:4])
        self.assertEqual(SMALL, self.csv("t.json.zst"))

    def test_labels_in_place_of_codes(self):
        self.descry(SURVEY, "-e", 'write(fselect(head(survey, 1), sex), "t.jsonl", labels = TRUE)')
        self.assertEqual(b'{"sex":"Female"}\n', self.get("t.jsonl"))
        self.assertIn(b"without their value labels: sex", self.descry(SURVEY, "-o", "t.md").stderr)

    def test_an_unknown_extension_is_refused(self):
        self.assert_refused('format "parquet"', "in.csv", "-e", 'write(`in`, "t.parquet")')
        self.assertEqual(["in.csv"], self.names())

    def test_permissions_are_kept_and_new_files_follow_the_umask(self):
        os.chmod(self.folder / self.put("old.csv", b"old"), 0o604)
        for name, mode in ("old.csv", 0o604), ("new.csv", 0o640):
            self.descry("in.csv", "-o", name, preexec_fn=lambda: os.umask(0o027))
            self.assertEqual(SMALL, self.get(name))
            self.assertEqual(mode, stat.S_IMODE((self.folder / name).stat().st_mode))

    def test_onto_the_input(self):
        self.descry("t=in.csv", "-e", "head(t, 1)", "-o", "in.csv")
        self.assertEqual(b"id,score\n1,4.5\n", self.get("in.csv"))

    def test_through_a_symbolic_link_whether_or_not_its_file_exists(self):
        (self.folder / "sub").mkdir()
        os.symlink("../real.csv", self.folder / "sub/link.csv")
        for _ in range(2):
            self.descry("in.csv", "-o", "sub/link.csv")
            self.assertTrue((self.folder / "sub/link.csv").is_symlink())
            self.assertEqual(SMALL, self.get("real.csv"))
            self.put("real.csv", b"old")

    def test_into_a_named_pipe(self):
        os.mkfifo(self.folder / "pipe.csv")
        with subprocess.Popen([DESCRY, "in.csv", "-o", "pipe.csv"], cwd=self.folder):
            self.assertEqual(SMALL, self.get("pipe.csv"))
        self.assertTrue((self.folder / "pipe.csv").is_fifo())

    def test_dev_stdout_appends_where_the_shell_does(self):
        with open(self.folder / self.put("log", b"before\n"), "ab") as log:
            self.descry("in.csv", "--format", "csv", "-o", "/dev/stdout", stdout=log)
        self.assertEqual(b"before\n" + SMALL, self.get("log"))

    def test_a_closed_pipe_is_quiet(self):
        self.put("large.csv", LARGE)
        with subprocess.Popen([DESCRY, "large.csv", "--format", "json"], cwd=self.folder,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            process.stdout.read(10)
            process.stdout.close()
            self.assertEqual(b"", process.stderr.read())

    def test_a_full_disk_leaves_the_old_file(self):
        def limit_file_size():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))
        self.put("large.csv", LARGE[:LARGE.index(b"\n9000,")])
        for name in "t.csv", "t.json.gz", "t.dta", "t.sav", "t.xlsx":
            self.put(name, b"old")
            before = self.names()
            self.assert_refused(name, "large.csv", "-o", name, preexec_fn=limit_file_size)
            self.assertEqual((b"old", before), (self.get(name), self.names()))
        self.assert_refused("No space left", "in.csv", "--format", "csv", "-o", "/dev/full")

    def test_a_kill_leaves_the_old_file(self):
        # The sidecar is a pipe that nobody reads, so the export waits with its rows written.
        self.put("t.csv", b"old")
        os.mkfifo(self.folder / "t.schema.json")
        with subprocess.Popen([DESCRY, SURVEY, "-o", "t.csv"], cwd=self.folder) as process:
            while process.poll() is None and not self.has_file_open(process.pid):
                pass
            process.kill()
        self.assertEqual(-signal.SIGKILL, process.returncode)
        self.assertEqual(b"old", self.get("t.csv"))

    def has_file_open(self, process):
        try:
            return any(os.readlink(link).startswith(str(self.folder.resolve()))
                       for link in Path(f"/proc/{process}/fd").iterdir())
        except OSError:
            return False

    def test_a_read_only_folder_or_file(self):
        def give_up_overriding_permissions():
            drop_from_bounding_set, override_permissions = 24, 1
            ctypes.CDLL(None).prctl(drop_from_bounding_set, override_permissions, 0, 0, 0)
        self.put("t.csv", b"old")
        for path, mode in (self.folder, 0o555), (self.folder / "t.csv", 0o444):
            path.chmod(mode)
            try:
                if subprocess.call(["test", "-w", path],
                                   preexec_fn=give_up_overriding_permissions) == 0:
                    self.skipTest("permissions do not bind this user")
                self.assert_refused("Permission denied", "in.csv", "-o", "t.csv",
                                    preexec_fn=give_up_overriding_permissions)
            finally:
                path.chmod(0o755)
            self.assertEqual(b"old", self.get("t.csv"))


def workbook(sheets, strings="", properties="", hidden=()):
    """As other programs write them: prefixed names, odd part names, the strings last."""
    relations = '<Relationship Id="s" Type="x/sharedStrings" Target="/xl/words.xml"/>' \
                '<Relationship Id="f" Type="x/styles" Target="looks.xml"/>'
    files, listed = {}, ""
    for i, (name, rows) in enumerate(sheets.items()):
        relations += f'<Relationship Id="r{i}" Type="x/worksheet" Target="w/sheet{9 - i}.xml"/>'
        state = "hidden" if name in hidden else "visible"
        listed += f'<x:sheet name="{name}" sheetId="{i + 1}" state="{state}" r:id="r{i}"/>'
        files[f"xl/w/sheet{9 - i}.xml"] = f"<x:w><x:sheetData>{rows}</x:sheetData></x:w>"
    formats = ["0.0 &quot;days&quot;", "[$-409]d\\ mmm", "h:mm", "[h]:mm", "[Red]0"]
    files["xl/looks.xml"] = "<s>" + "".join(
        f'<numFmt numFmtId="{164 + i}" formatCode="{code}"/>' for i, code in enumerate(formats)
    ) + '<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>' + "".join(
        f'<xf numFmtId="{number}"/>' for number in (0, 164, 165, 166, 167, 168, 22)
    ) + "</cellXfs></s>"
    files["xl/_rels/workbook.xml.rels"] = f"<Relationships>{relations}</Relationships>"
    files["xl/workbook.xml"] = f"<x:workbook>{properties}{listed}</x:workbook>"
    files["xl/words.xml"] = f"<sst>{strings}</sst>"
    return zipped(files)


def text(string):
    return f'<c t="inlineStr"><is><t>{string}</t></is></c>'


def number(value, style=0):
    return f'<c s="{style}"><v>{value}</v></c>'


def row(*cells):
    return "<row>" + "".join(cells) + "</row>"


class Workbooks(InFolder):
    def test_styles_make_dates_and_times(self):
        sheet = row(*map(text, "abcdefg")) + row(*(number(45351.75, s) for s in range(7))) \
            + row(*(number(59 if s == 2 else 0.5, s) for s in range(7)))
        self.assertEqual(
            b"45351.75,45351.75,2024-02-29T18:00:00,2024-02-29T18:00:00,1088442:00:00,45351.75,"
            b"2024-02-29T18:00:00\n"
            b"0.5,0.5,1900-02-28T00:00:00,12:00:00,12:00:00,0.5,1899-12-31T12:00:00\n",
            self.csv(self.put("t.xlsx", workbook({"s": sheet})))[14:])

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
