"""Part of a file, many files as one table, and converting in batches, as a shell runs them."""
import resource
import struct
import unittest
from datetime import date

from files import SURVEY, FileTest
from program import ROOT, SANITIZED

PEOPLE = ROOT / "tests/cases/data/people.csv"
# Only the last row shows that `real` has decimals, `mixed` is text and `when` has times of day.
LATE = """t <- data.frame(id = 1:200, real = c(1:199, 0.5), mixed = c(as.character(1:199), "x"),
    when = as.POSIXct("2020-01-01") + c(1:199 * 86400, 60), empty = c(rep(NA, 199), 7))"""


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (250 << 20, 250 << 20))


class Part(FileTest):
    def assert_part_of_whole(self, path, cols, where):
        """The sidecars hold the types, levels, labels and reasons for missing."""
        self.descry("-e", f'write(read("{path}", cols = {cols}, where = {where}), "part.csv")\n'
                          f'write(fselect(fsubset(read("{path}"), {where}), {cols}), "whole.csv")')
        self.assertGreater(self.get("part.csv").count(b"\n"), 1)
        for ending in ("csv", "schema.json"):
            if f"whole.{ending}" in self.names():
                self.assertEqual(self.get(f"part.{ending}"), self.get(f"whole.{ending}"))

    def test_types_are_those_of_the_whole_file(self):
        for ending in "csv csv.gz json jsonl dta sav zsav xlsx rds parquet".split():
            with self.subTest(ending):
                self.descry("-e", f'{LATE}; write(t, "t.{ending}")')
                (self.folder / "t.schema.json").unlink(missing_ok=True)
                self.assert_part_of_whole(f"t.{ending}", "-id", "id %in% c(3, 150)")
                self.assert_part_of_whole(f"t.{ending}", "is.double", "id < 3")
                self.assert_part_of_whole(f"t.{ending}", "empty", "TRUE")

    def test_labels_and_missing_codes(self):
        names = self.csv("-e", f'names(read("{SURVEY}"))').decode().split()[1:]
        for ending in "sav dta csv parquet".split():
            self.descry(SURVEY, "-o", f"t.{ending}")
            for name in names:
                with self.subTest(ending=ending, column=name):
                    self.assert_part_of_whole(f"t.{ending}", name, f"{names[0]} %% 7 == 0")

    def test_dates_that_hide_a_time_of_day_in_a_row_that_is_left_out(self):
        self.descry("-e", 'write(data.frame(id = 1:3, day = as.Date("2020-01-01") + 0:2), "t.sav")')
        second = (date(2020, 1, 2) - date(1582, 10, 14)).total_seconds()
        self.put("t.sav", self.get("t.sav").replace(struct.pack("<d", second), struct.pack("<d", second + 60)))
        self.assertEqual(self.csv("t.sav", "--where", "id == 1"), b"id,day\n1,2020-01-01T00:00:00\n")

    def test_a_sample_is_the_same_in_every_format(self):
        drawn = set()
        for ending in "csv jsonl dta rds parquet".split():
            self.descry("-e", f'write(data.frame(id = 1:500), "t.{ending}")')
            drawn.add(self.csv(f"t.{ending}", "--where", "id > 100", "--sample=0.05", "--seed=3"))
        self.assertEqual([each.count(b"\n") for each in drawn], [21])
        self.assertNotIn(self.csv("t.csv", "--where", "id > 100", "--sample=0.05"), drawn)

    def test_a_sample_says_so(self):
        printed = self.descry("sample-data/wlddev.csv", "--sample=2").stdout
        self.assertIn(b"A random sample of 2 of 13,176 rows", printed)
        self.descry("w=sample-data/wlddev.csv", "--sample=50", "--where", "year > 2019",
                    "-e", "report(qsu(w))", "-o", "r.md")
        self.assertIn(b"Random sample: 50 of 216 rows. Filter: year", self.get("r.md"))

    def test_the_rows_are_a_domain_of_the_files_design(self):
        self.descry(PEOPLE, "-e", 'write(svydesign(ids = ~psu, strata = ~stratum, weights = ~w, nest = TRUE, '
                                  'data = people), "t.csv")')
        self.assertEqual(self.csv("t.csv", "--cols=age", "--where", "age > 60", "-e", "svymean(~age, t)"),
                         self.csv("t.csv", "-e", "svymean(~age, fsubset(t, age > 60))"))
        self.assertIn(b"design", self.descry("t.csv", "--sample=5").stderr)

    def test_flags_add_up_and_are_checked(self):
        self.put("t.csv", b"a,b c,d\n1,2,3\n4,5,6\n7,8,9\n")
        twice = ["--cols", "d,`b c`", "--cols=a", "--where", "a > 1 # or so", "--where", "d < 9"]
        self.assertEqual(self.csv("t.csv", *twice), b"d,b c,a\n6,5,4\n")
        for flags in (["t.csv", "--where", "a = 1"], ["t.csv", "--cols", "a b"], ["t.csv", "--sample=1.5"],
                      ["--cols=a", "-e", "1"]):
            self.descry(*flags, status=2)

    def test_a_warning_of_the_condition_is_given(self):
        self.put("t.csv", b"a\nx\n2\n")
        self.assertIn(b"`where`", self.descry("t.csv", "--where", "as.numeric(a) > 1").stderr)

    def test_a_stray_quote_in_a_column_that_is_not_read(self):
        self.put("t.csv", b'id,size\n1,"5\n2,6\n3,7"\n4,8\n')
        self.assertIn(b"stray", self.descry("t.csv", "--cols=id").stderr)


class ManyFiles(FileTest):
    def test_a_pattern_in_the_order_of_its_numbers(self):
        for number in (10, 2):
            self.file(f"d/wave{number}.csv", f"x\n{number}\n")
        self.assertEqual(self.csv("d/wave*.csv", "--idcol=from", "-e", "wave"), b"from,x\nwave2.csv,2\nwave10.csv,10\n")
        self.assert_refused("no file matches", "d/x*.csv")

    def test_partitions(self):
        self.file("d/year=2020/town=a%2Fb/0.csv", "x\n1\n")
        self.file("d/year=2021/town=__HIVE_DEFAULT_PARTITION__/000000_0", "x\n2\n3\n")
        for name in ("_SUCCESS", ".0.csv.crc", "README.md"):
            self.file(f"d/{name}", "not data")
        self.assertEqual(self.csv("d/"), b"x,year,town\n1,2020,a/b\n2,2021,\n3,2021,\n")
        self.assertEqual(self.csv("d", "--where", "year > 2020", "--cols=year"), b"year\n2021\n2021\n")
        self.assertEqual(self.csv("d", "--sample=2", "-e", "nrow(d)"), b"value\n2\n")

    def test_columns_that_some_files_lack(self):
        self.file("d/a.csv", "x,y\n1,2\n")
        self.file("d/b.csv", "z,x\np,4\n")
        self.assert_refused("d/b.csv has no column `y`, which d/a.csv has", "d")
        self.assertEqual(self.csv("d", "--fill"), b"x,y,z\n1,2,\n4,,p\n")
        self.assertEqual(self.csv("d", "--fill", "--cols=2:3", "--where", 'z == "p" | y == 2'), b"y,z\n2,\n,p\n")

    def test_labels_that_contradict_each_other(self):
        done = self.descry("-e", 'write(data.frame(q = labelled(1, c(yes = 1))), "a.dta")\n'
                                 'write(data.frame(q = labelled(1, c(no = 1))), "b.dta")\n'
                                 'x <- read(c("a.dta", "b.dta"))')
        self.assertIn(b"label", done.stderr)

    def test_a_file_that_a_link_repeats(self):
        self.file("linked/wave1.csv", "a\n1\n")
        (self.folder / "linked/latest.csv").symlink_to("wave1.csv")
        self.assertIn(b"linked/latest.csv and linked/wave1.csv are the same file",
                      self.descry("linked", "-e", "linked", status=1).stderr)


@unittest.skipIf(SANITIZED, "sanitizers need more address space than the cap allows")
class LargerThanMemory(FileTest):
    ROWS = 400001

    def setUp(self):
        super().setUp()
        names = b",".join(b"v%d" % i for i in range(100))
        self.put("big.csv", names + b"\n" + b"0.5," * 99 + b"0.5\n" + (b"1," * 99 + b"1\n") * (self.ROWS - 1))

    def descry(self, *arguments, **options):
        return super().descry("--threads=2", *arguments, preexec_fn=capped, **options)

    def test_the_refusal_gives_both_sizes_and_the_way_out(self):
        self.assertRegex(self.descry("big.csv", "-e", "1", status=1).stderr.decode(),
                         r"needs 3\d\d\.\d MB, and \d+\.\d MB is available; read less of it with --cols")
        self.assertEqual(self.csv("big.csv", "--where", "v0 < 1", "-e", "dim(big)"), b"value\n1\n100\n")

    def test_converting(self):
        self.descry("big.csv", "-o", "big.parquet")
        self.assertEqual(self.csv("-e", 'sum(read("big.parquet", cols = v7)$v7)'), b"value\n%d.5\n" % (self.ROWS - 1))
        self.descry("big.parquet", "-o", "back.csv")
        self.assertTrue(self.get("back.csv") == self.get("big.csv"))


if __name__ == "__main__":
    unittest.main()
