"""Replaying a journal safely, and saving the steps for R."""
import os
import signal
import unittest

from harness import ExplorerTest

PAY = "name,pay\nann,3000\nbob,5000\n"


class Recovery(ExplorerTest):
    def steps(self, *lines):
        """Takes them on pay.csv, and loses the connection."""
        self.start(self.write("pay.csv", PAY))
        for line in (*lines, "pay <- head(pay, 1)"):
            self.command(line)
        self.see("1 × ")
        os.kill(self.explorer.pid(), signal.SIGHUP)
        self.explorer.close(statuses=(128 + signal.SIGHUP,))

    def test_steps_are_not_replayed_on_their_own_export(self):
        self.steps("pay <- mutate(pay, pay = pay / 1000)", 'write(pay, "pay.csv")')
        self.start("pay.csv", ready="Save them as a script?")
        self.see("cannot be replayed", "pay.csv has changed")
        self.keys("y")
        self.see("Saved the steps to recovered.descry", "2 × 2")
        self.assertEqual(list(self.folder.glob(".state/descry/journal-*")), [])
        self.assertEqual(self.batch("pay=" + self.write("first.csv", PAY), "-f", "recovered.descry", "-e", "pay",
                                    "--format=csv"), "name,pay\nann,3\n")

    def test_a_file_that_is_read_inside_a_call_is_checked_too(self):
        self.write("ages.csv", "name,age\nann,30\n")
        self.steps('pay <- join(pay, read(paste0("ages", ".csv")), on = "name")')
        self.write("ages.csv", "name,age\nann,131\n")
        self.start("pay.csv", ready="ages.csv has changed")

    def test_a_file_that_changes_after_the_offer_stops_the_replay(self):
        self.write("ages.csv", "name,age\nann,30\n")
        self.steps('pay <- join(pay, read("ages.csv"), on = "name")')
        self.start("pay.csv", ready="Replay 2 steps?")
        self.write("ages.csv", "name,age\nann,131\n")
        self.keys("y")
        self.see("the replay stopped", "2 × 3")

    def test_a_replay_writes_nothing(self):
        self.steps('pay <- write(pay, "a.csv") |> mutate(n = nrow(write(pay, "b.xlsx")))')
        self.write("a.csv", "newer work\n")
        (self.folder / "b.xlsx").unlink()
        self.start("pay.csv", ready="Replay 2 steps?")
        self.keys("y")
        self.see("Replayed", "1 × 3")
        self.assertEqual(self.read("a.csv"), "newer work\n")
        self.assertFalse((self.folder / "b.xlsx").exists())
        self.command('write(pay, "c.csv")')
        self.assertEqual(self.read("c.csv"), "name,pay,n\nann,3000,2\n")


class Saving(ExplorerTest):
    def test_the_script_for_r_has_its_data_and_says_what_r_will_not_run(self):
        self.start(self.write("pay.csv", PAY))
        self.command("pay <- mutate(pay, why = missing_code(pay))")
        self.keys("H", "r", "Enter")
        self.see("Saved 2 steps to steps.R, and the data to steps-data",
                 "step 2 is loaded, not run: R has no missing_code()")
        self.assertIn('pay <- .load("1-pay")', self.read("steps.R"))
        self.assertEqual(sorted(os.listdir(self.folder / "steps-data")), ["1-pay.rds", "2-pay.rds"])

    def test_a_saved_script_takes_another_file(self):
        self.start(self.write("pay.csv", PAY))
        self.command("pay <- head(pay, 1)")
        self.keys("H", "s", "Enter")
        self.see("Saved 2 steps")
        self.assertEqual(self.batch("pay=" + self.write("new.csv", "name,pay\ncy,1\ndi,2\n"), "-f", "steps.descry",
                                    "-e", "pay", "--format=csv"), "name,pay\ncy,1\n")


if __name__ == "__main__":
    unittest.main()
