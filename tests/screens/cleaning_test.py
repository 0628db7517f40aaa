"""Checking, cleaning and appending a delivery by keys alone."""
import shutil
import subprocess
import unittest

from harness import ExplorerTest, sample

FIRST, SECOND = sample("shoppers1.sav"), sample("shoppers2.sav")


class Walk(ExplorerTest):
    def mend_all(self):
        self.see("I declare missing codes?")
        self.keys("I", "x")
        self.see("Codes become missing in 8 variables", "q1_1 98 Don't know 99 Refused")
        self.keys("Enter")
        self.see("2 rows repeating an earlier row", without="non-answers")
        self.keys("x")
        self.see("400 × 25", "no label: q1_2 (7)")
        self.keys("x")
        self.see("far outliers: age (200)", without="no label")
        self.type("\rE\x1520\r")
        self.see("set_cell(shoppers1, respid == 1042, age = 20, .was = 200)", without="far outliers")
        self.type("xxjxx")
        self.see("400 × 23", "10 rows with one answer to all 8", without=["variants", "as text"])
        self.type("+is.na(hours) | employed == 1\r")
        self.see("3 rows breaking the rule")

    def test_two_waves_are_mended_and_appended_and_the_script_runs_on_a_changed_file(self):
        self.start(FIRST, SECOND)
        self.mend_all()
        self.type("q&")
        self.see("Result 760 × 24", "1 Yes 2 No 0 No 1 Yes [x] align codes by label", "[x] match text to labels",
                 "[x] same label: treat inc as income", "missing in shoppers2")
        self.keys("Enter")
        self.see("Made appended")
        self.keys("H", "s", "Enter")
        self.see("steps.descry")

        self.batch(FIRST, "-e", 'shoppers1 |> roworder(-respid) |> set_cell(respid == 1001, shop = "STATION") |> '
                                'set_cell(respid == 1002, q1_1 = 98) |> write("again.sav")')
        rerun = ("shoppers1=again.sav", "-f", "steps.descry", "--format=csv", "-e")
        self.assertEqual(self.batch(*rerun, "fsummarise(appended, n = GRPN(), oldest = fmax(age), top = fmax(q1_1), "
                                            "shops = fndistinct(shop), work = fmax(employed))"),
                         "n,oldest,top,shops,work\n760,84,5,4,2\n")
        with self.assertRaises(subprocess.CalledProcessError) as stop:
            self.batch(*rerun, "check_rules(shoppers1, rules = shoppers1_rules, stop = TRUE)")
        self.assertEqual(stop.exception.returncode, 1)

    def test_the_script_for_r_says_what_it_loads(self):
        self.start(FIRST)
        self.type("Ix\r+age < 100\rq")
        self.keys("H", "r", "Enter")
        self.see("Saved", "step 2 is loaded, not run: declare_missing()")


class Findings(ExplorerTest):
    def test_rows_of_every_kind(self):
        self.start(FIRST)
        self.keys("I")
        for size in ("× 25", "4 × 25", "2 × 25", "1 × 25", "5 × 25", "402 × 25", "10 × 25", "402 × 25", "402 × 25",
                     "160 × 25"):
            self.keys("Enter")
            self.see("shoppers1_rows", size)
            self.keys("q", "Down")
            self.see("Findings in")

    def test_one_variable_of_several_and_undo(self):
        self.start(FIRST)
        self.keys("I", "Space", "Down", "x")
        self.see('declare_missing(c(98, 99), cols = "q1_1")', "7 variables")
        self.keys("u")
        self.see("8 variables")

    def test_rules_come_and_go(self):
        self.start(SECOND)
        self.type("I+age < 80\r+age > 0\r")
        self.see("breaking the rule age < 80", "0 rows breaking the rule age > 0")
        self.keys("g", "-")
        self.see("0 rows breaking the rule age > 0", without="age < 80")


class Codes(ExplorerTest):
    def test_the_description_declares_a_value_wherever_it_has_that_label(self):
        self.start(FIRST)
        self.type(".q1_1\rd/Refused\rx")
        self.see("Declare 99 Refused missing in", "all with this label 8 variables")
        self.keys("Down", "Enter")
        self.see('declare_missing(shoppers1, labels = "Refused")', "missing: Refused")

    def test_labels_are_edited_for_all_that_are_marked(self):
        self.start(SECOND)
        self.type(".q2_1\rv  kV\r\x15Never\r")
        self.see("0 Never", 'c("q2_1", "q2_2")')
        self.type("q#")
        self.see('codebook(shoppers2, c("q2_1", "q2_2"))', "Never")

    def test_a_cell_by_its_label_or_without_an_identifier(self):
        self.start(SECOND, self.write("plain.csv", "a,b\n1,x\n1,x\n"))
        self.type(".q1_1\rE\x15refused\r")
        self.see("respid == 2001, q1_1 = 99")
        self.type("\tjEz\r")
        self.see("give a number")
        self.type("\x152.5\r")
        self.see("set_cell(plain, 2, a = 2.5, .was = 1)")


class Scales(ExplorerTest):
    def test_reverse_and_score(self):
        self.start(SECOND, size=(100, 30))
        self.type("*q1_\x01\r=&")
        self.see("Cronbach's alpha 0.307", "reverse it?")
        self.keys("Escape")
        self.type("M.q1_4\r .q1_7\r =~")
        self.see("1 Strongly disagree 5 Strongly disagree 47")
        self.type("\t\x15\r")
        self.type("M*q1_\x01\r=&")
        self.see("Cronbach's alpha 0.8", "min_valid = 6", without="reverse it?")
        self.keys("Enter")
        self.see("360 × 23")


class Versions(ExplorerTest):
    def test_files_by_a_pattern_with_a_mend_unticked(self):
        shutil.copy(FIRST, self.folder / "w1.sav")
        shutil.copy(SECOND, self.folder / "w2.sav")
        self.start(self.write("other.csv", "a\n1\n"))
        self.type("&w*.sav")
        self.keys("BTab", "Space", "Space", "Enter")
        self.see("Result 762 × 26", "q1_1 +7 none 98 99 [x] declare these missing in all")
        self.keys("Tab", "Tab", "Space", "Space", "Enter")
        self.see("[ ] match text to labels", 'append_rows("w*.sav"')

    def test_compare(self):
        self.start(self.write("old.csv", "id,x\n1,5\n2,6\n"), self.write("new.csv", "id,x\n3,1\n2,7\n1,5\n"))
        self.keys("I", "V")
        self.see("2 paired by id, 0 dropped, 1 added")
        self.keys("Enter")
        self.see("x 2 6 7", "compare_tables(old, new)", "e export")


if __name__ == "__main__":
    unittest.main()
