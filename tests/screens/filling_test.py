"""Quarters as a panel's time, filling its gaps, and transitions."""
import unittest

from harness import ExplorerTest

JOBS = """id,quarter,pay,job
ann,2018Q3,10,work
ann,2018Q4,20,work
ann,2019Q2,40,none
bob,2018Q3,5,work
bob,2018Q4,6,none
bob,2019Q1,7,none
"""


class Filling(ExplorerTest):
    def index(self):
        self.start(self.write("jobs.csv", JOBS))
        self.type("i")
        self.see("as_period(quarter)")
        self.type("\r")
        self.see("panel id · quarter", "P overview")

    def test_gaps_are_filled_and_interpolated(self):
        self.index()
        self.type("P")
        self.see("2018Q3 to 2019Q2", "F fill gaps")
        self.type("F")
        self.see("balanced", "8 rows")
        self.type("qll==interp\r")
        self.see("na.approx(pay, na.rm = FALSE)")
        self.type("\r")
        self.see("pay_filled", "2019Q1 · · 30")

    def test_transitions_lead_to_their_units(self):
        self.index()
        self.type("$S")
        self.see("work 50.0% 50.0% 100.0%", "work 50.0% 100.0% 50.0% 2 1.5 2", "none 50.0% 100.0% 50.0% 2 1.5 2")
        self.type("jj\r")
        self.see("bob 2018Q4 6 none", "1 × 4")

    def test_periods_go_to_stata_and_back(self):
        self.index()
        self.command('write(jobs, "q.dta")')
        self.see("Written")
        self.assertIn(b"%tq", (self.folder / "q.dta").read_bytes())
        self.assertEqual(self.batch("q.dta", "-e", "head(q$quarter, 2)", "--format=csv"), "value\n234\n235\n")
        self.start("q.dta")
        self.see("ann 2018Q3 10")

    def test_codes_get_no_mean(self):
        self.index()
        self.command("jobs <- fmutate(jobs, job = labelled(1 + (job == 'none'), c(Work = 1, None = 2)))")
        self.see("Work")
        self.type("$s")
        self.see("codes have no mean", without="1.50")


if __name__ == "__main__":
    unittest.main()
