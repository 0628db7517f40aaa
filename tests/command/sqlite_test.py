"""SQLite databases, which are read and never changed."""
import gzip
import sqlite3
import unittest

from files import SMALL, FileTest

SCORES = "CREATE TABLE scores (id INTEGER, score REAL); INSERT INTO scores VALUES (1, 4.5), (2, 3);"


class Databases(FileTest):
    def base(self, script, name="t.db"):
        self.connection = sqlite3.connect(self.folder / name)
        self.addCleanup(self.connection.close)
        self.connection.executescript(script)
        return name

    def test_types(self):
        base = self.base("""
            CREATE TABLE t (long INTEGER, flag BOOLEAN, count BOOL, day DATE, time TEXT, zip TEXT, mixed, bytes BLOB);
            INSERT INTO t VALUES (9007199254740993, 1, 1, '2020-01-02', '2020-01-02 03:04:05', '007', 1, x'00ff'),
                                 (NULL, 0, 2, NULL, NULL, 'é', '', x'12');""")
        self.assertEqual("long,flag,count,day,time,zip,mixed,bytes\n"
                         "9007199254740993,TRUE,1,2020-01-02,2020-01-02T03:04:05,007,1,00ff\n"
                         ",FALSE,2,,,é,,12\n".encode(), self.csv(base))
        self.assertIn(b"hexadecimal text: bytes", self.descry(base).stderr)

    def test_dates_stored_as_numbers_give_a_warning(self):
        base = self.base("CREATE TABLE t (day DATE); INSERT INTO t VALUES (2459000.5);")
        self.assertIn(b"stay numbers", self.descry(base).stderr)

    def test_the_largest_table_is_read_unless_another_is_chosen(self):
        base = self.base("CREATE TABLE a (x INTEGER PRIMARY KEY AUTOINCREMENT);" + SCORES + """
            CREATE VIEW "high ""; x" AS SELECT id FROM scores WHERE score > 4;
            CREATE VIEW broken AS SELECT * FROM gone;""")
        done = self.descry(base, "--format", "csv")
        self.assertEqual(SMALL, done.stdout)
        self.assertIn(b'another: "a", "high "; x", "broken"\n', done.stderr)
        self.assertEqual(b"id\n1\n", self.csv(base, "--sheet", 'high "; x'))
        self.assertEqual(b"x\n", self.csv("-e", 'read("t.db", table = "A")'))
        self.assert_refused('table "broken": SQLite: no such table', base, "--sheet", "broken")
        self.assert_refused('no table "b"', base, "--sheet", "b")

    def test_rows_keep_their_order_beside_an_index(self):
        self.assertEqual(SMALL, self.csv(self.base(SCORES + "CREATE INDEX i ON scores (score, id);")))

    def test_only_the_first_rows_of_an_endless_view(self):
        self.base("CREATE VIEW v AS WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT n FROM c;")
        self.assertEqual(b"n\n1\n2\n", self.csv("-e", 'read("t.db", nrows = 2)'))

    def test_a_part_has_the_types_of_the_whole(self):
        self.base("""
            CREATE TABLE t (id INTEGER, late_real, flag BOOL, late_count BOOL, words, day, late_word, late_zip, none);
            WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT 40000)
            INSERT INTO t SELECT n, n, n % 2, n % 2, '2020-01-01', '01/02/2020', n, NULL, NULL FROM c;
            INSERT INTO t VALUES (0, 0.5, NULL, 2, 'never', '25/02/2020', 'x', '007', NULL);""")
        for part, whole in (("where = id < 3", "fsubset(id < 3)"), ("where = id < 0", "fsubset(id < 0)"),
                            ("cols = is.numeric, where = id == 7", "fsubset(id == 7) |> get_vars(is.numeric)"),
                            ("cols = day:none", "fselect(day:none)"),
                            ("cols = day, where = flag", "fsubset(flag, day)")):
            stored = []
            for line in f'read("t.db", {part})', f'read("t.db") |> {whole}':
                self.descry("-e", line, "-o", "out.rds")
                stored.append(self.get("out.rds"))
            self.assertEqual(*stored, part)

    def test_rows_in_the_log_are_read_and_nothing_is_left_behind(self):
        others = self.names()
        base = self.base("PRAGMA journal_mode = WAL;" + SCORES, "a?b#%20.db")
        self.assertEqual(SMALL, self.csv(base))
        self.connection.close()
        before = self.get(base)
        self.assertEqual(SMALL, self.csv(base))
        self.assertEqual((sorted(others + [base]), before), (self.names(), self.get(base)))
        self.assertEqual(SMALL, self.csv("-", input=gzip.compress(before)))

    def test_text_in_utf16(self):
        base = self.base("PRAGMA encoding = 'UTF-16be'; CREATE TABLE t (é); INSERT INTO t VALUES ('東京');")
        self.assertEqual("é\n東京\n".encode(), self.csv(base))

    def test_damage_is_an_error(self):
        data = self.get(self.base(SCORES))
        for size in 20, 100, len(data) // 2, len(data) - 1:
            self.assert_refused("cut short", self.put("cut.db", data[:size]))
        self.assert_refused("damaged", self.put("bad.db", data[:len(data) // 2].ljust(len(data), b"\xff")))
        self.assert_refused("not an SQLite database", self.put("other.db", bytes(range(256))))
        self.assert_refused("no table", self.base("PRAGMA user_version = 1;", "empty.db"))


if __name__ == "__main__":
    unittest.main()
