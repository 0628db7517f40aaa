"""Reading part of a file, a folder as one table, and one of a file's several tables."""
import os
import sqlite3
import unittest
from pathlib import Path

from harness import DESCRY, ExplorerTest, case_data, sample


class Part(ExplorerTest):
    def test_choosing_variables_rows_and_a_sample(self):
        self.start(sample("wlddev.csv"))
        self.type("R")
        self.see("choose variables, rows or a sample")
        self.keys("Up", "Enter")
        self.see("Read part of", "Whole file", "Free memory", "Country Code")
        self.type("iso3c life expect ")
        self.keys("Enter", "Tab")
        self.type("year = 2000")
        self.see("To compare, write ==")
        self.keys("C-u")
        self.type("year > mean(year)")
        self.see("needs other rows")
        self.keys("C-u")
        self.type("year == 2000 ")
        self.see("The condition holds in 16 of the first rows")
        self.keys("Tab")
        self.type("25%")
        self.see("This choice  about 54 × 2", "sample = 0.25")
        self.keys("Enter")
        self.see("54 × 2", "sample 54 of 216 rows")
        for key, title in [("s", "Summary"), ("d", "Description"), ("v", "Variables")]:
            self.type(key)
            self.see(title, "sample 54 of 216 rows")
            self.type("q")
        self.type("R")
        self.see("choose variables, rows or a sample")
        self.keys("Up", "Enter")
        self.see("iso3c, LIFEEX", "year == 2000", "0.25")
        self.keys("Escape")
        self.type("u")
        self.see("13,176 × 13", without="sample 54")

    def test_from_the_browser(self):
        (self.folder / "survey.sav").write_bytes(Path(case_data("survey.sav")).read_bytes())
        self.start()
        self.see("p part")
        self.type("p")
        self.see("Read part of", "This choice")
        self.keys("Tab", "Tab")
        self.type("ten")
        self.see("must be a number of rows")
        self.keys("C-u")
        self.type("10\r")
        self.see("sample 10 of")

    @unittest.skipIf(os.environ.get("DESCRY_SANITIZE"), "sanitizers need more address space than the cap allows")
    def test_a_file_that_does_not_fit(self):
        self.write("big.csv", ",".join(f"v{i}" for i in range(100)) + "\n" + "0.5," * 99 + "0.5\n"
                   + ("1," * 99 + "1\n") * 400000)
        program = self.folder / self.write("capped", f'#!/bin/sh\nulimit -v 300000\nexec {DESCRY} --threads=1 "$@"\n')
        program.chmod(0o755)
        self.start("big.csv", program=str(program), ready="It does not fit in memory")
        self.see("too large")
        self.type("v99 ")
        self.keys("Enter")
        self.see('cols = "v99"')
        self.keys("Enter")
        self.see("400,001 × 1")

    def test_a_folder_as_one_table(self):
        (self.folder / "waves").mkdir()
        self.write("waves/w1.csv", "id,age\n1,30\n")
        self.write("waves/w2.csv", "id,age,pay\n1,31,5\n")
        self.start()
        self.see("a as one table")
        self.type("a")
        self.see("2 × 4", "w1.csv", "w2.csv")


class Tables(ExplorerTest):
    def setUp(self):
        super().setUp()
        base = sqlite3.connect(self.folder / "base.sqlite")
        base.executescript("""CREATE TABLE people (id, age); INSERT INTO people VALUES (1, 30), (2, 40), (3, 50);
                              CREATE TABLE towns (town); INSERT INTO towns VALUES ('Cork');""")
        base.close()

    def test_the_browser_lists_them_with_their_sizes(self):
        self.start()
        self.see("base.sqlite")
        self.keys("Enter")
        self.see("Which table", "3 rows, 2 columns", "1 row, 1 column")
        self.type("tow\r")
        self.see("1 × 1", "Cork")

    def test_a_file_of_the_command_line_offers_the_others(self):
        self.start("base.sqlite", ready="Open another table")
        self.see("3 × 2", "1 row, 1 column")
        self.type("tow\r")
        self.see("1 × 1", "Cork")


if __name__ == "__main__":
    unittest.main()
