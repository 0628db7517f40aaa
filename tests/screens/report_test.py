"""Banners and reports, and carrying on from a saved script."""
import shutil
import unittest

from harness import ROOT, ExplorerTest

SHOPPERS = ROOT / "sample-data/shoppers2.sav"


class Reports(ExplorerTest):
    def mark_battery(self):
        shutil.copy(SHOPPERS, self.folder / "field.sav")
        self.start("field.sav")
        self.type("w\r")
        self.type("v" + "j" * 9 + "   q")
        self.see("weight wt")

    def test_a_report_is_built_saved_reopened_and_exported(self):
        self.mark_battery()
        self.type("bgender \rBT\r")
        self.see("Net: Agree + Strongly agree", "prices are fair 43% 51%b 36%")
        self.type("@\r")
        self.see("The report has 1 item")
        self.type("qs")
        self.see("qsu(field")
        self.type("@\x15Means\r")
        self.see("The report has 2 items")
        self.type("O")
        self.see("1 How far do you agree?", "2 Means")
        self.type(">")
        self.see("1 Means", "2 How far")
        self.type("TMonthly\r")
        self.see("Monthly")
        self.type("Q")
        self.see("The report is in no script", "y/n/s")
        self.type("s\r")
        self.explorer.close()

        self.batch("field.sav", "-e", "head(field, 200)", "-o", "next.sav")
        self.start("steps.descry", "field=next.sav", ready="Reopened steps.descry")
        self.see("200 × 22", "by gender", "weight wt")
        self.type("O")
        self.see("Monthly", "1 Means", "Data: field, 200 rows")
        self.type("u")
        self.see("Undid", "1 Means")
        self.type("Ue\r")
        page = self.read("field-report.html")
        self.assertRegex(page, r"(?s)<h1>Monthly</h1>.*<h2>Means</h2>.*200 rows.*prices are fair")

    def test_a_battery_stacks_and_a_cell_opens_its_rows(self):
        self.mark_battery()
        for key in "ct":
            self.type(key)
            self.see("How far do you agree?", "prices are fair 12% 20% 25% 29% 14% 341")
            self.type("q")
        self.type("bgender \rBT\r")
        self.see("51%b")
        self.type("l\r")
        self.see("field_rows")
        rows = self.batch("field.sav", "-e", "sum(field$q1_1 >= 4 & field$gender == 1, na.rm = TRUE)", "--format=csv")
        self.see(f"{rows.split()[1]} × 22")

    def test_a_script_that_writes_asks_first(self):
        self.write("a.csv", "x\n1\n2\n")
        self.write("old.descry", '# Saved by descry 0.1.0\na <- read("a.csv")\n# a: weight x\na <- write(a, "b.csv")\n')
        for answer, is_written in ("n", False), ("y", True):
            self.start("old.descry", ready="Let it write?")
            self.keys(answer)
            self.see("Reopened", "weight x")
            self.assertEqual((self.folder / "b.csv").exists(), is_written)
            self.explorer.close()

    def test_a_script_stops_where_the_new_file_differs(self):
        self.write("new.csv", "y\n1\n")
        self.write("s.descry", 'a <- read("gone.csv")\na <- mutate(a, z = x + 1)\n')
        self.start("s.descry", "a=new.csv", ready="s.descry stopped at line 2")
        self.explorer.close()
        self.start("s.descry", "new.csv", ready="reads no table `new`")


if __name__ == "__main__":
    unittest.main()
