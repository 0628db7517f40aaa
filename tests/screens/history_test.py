"""Never losing work: undo, scripts, the question on quitting, and the journal."""

import os
import signal
import stat
import unittest

from harness import ExplorerTest

PETS = "name,legs\nant,6\nbird,2\ncat,4\n"


class WithPets(ExplorerTest):
    def start_with_two_steps(self, *options):
        self.start(self.write("pets.csv", PETS), *options)
        self.command("pets <- subset(pets, legs > 2)")
        self.see("2 × 2")
        self.command("pets <- mutate(pets, pairs = legs / 2)")
        self.see("2 × 3")


class Undo(WithPets):
    def test_undo_and_redo(self):
        self.start_with_two_steps()
        self.keys("u", "u")
        self.see("3 × 2", "Undid pets <- subset(pets, legs > 2)")
        self.keys("u")
        self.see("3 × 2", "Nothing to undo")
        self.command("head(1)")  # a look in between does not cost the redo
        self.see("1 × 2")
        self.keys("q", "U")
        self.see("2 × 2", "Redid")
        self.keys("H")
        self.see("2 pets <- subset", "undone pets <- mutate")
        self.keys("Down", "Enter")
        self.see("2 × 3", "At step 3 of 3")

    def test_a_line_that_fails_changes_nothing(self):
        self.start(self.write("pets.csv", PETS))
        self.command("pets <- head(pets, 1); pets <- subset(pets, lgs > 2)")
        self.see("did you mean `legs`", "3 × 2")


class Scripts(WithPets):
    def test_the_script_replays_to_the_same_table(self):
        self.start_with_two_steps()
        self.type("wlegs\r")
        self.command('write(pets, "seen.csv")')
        self.see("Written")
        self.keys("H", "s", "Enter")
        self.see("Saved 4 steps to steps.descry")
        self.assertNotIn("write", self.read("steps.descry"))
        self.assertIn("# Saved by " + self.batch("--version"), self.read("steps.descry"))
        self.assertEqual(self.batch("-f", "steps.descry", "-e", "pets", "--format", "csv"), self.read("seen.csv"))
        self.keys("s", "Enter")
        self.see("Replace steps.descry?")


class Quitting(WithPets):
    def test_changes_are_asked_about_until_they_are_exported(self):
        self.start_with_two_steps()
        self.keys("Q")
        self.see("Changes to pets were not exported", "y/n")
        self.keys("n")
        self.command('write(pets, "out.csv")')
        self.see("Written")
        self.keys("Q")
        self.assertEqual(self.explorer.ended(), 0)
        self.assertTrue(self.explorer.restored_terminal())


class Journal(WithPets):
    def journals(self):
        return sorted((self.folder / ".state" / "descry").glob("journal-*"))

    def hang_up(self):
        os.kill(self.explorer.pid(), signal.SIGHUP)
        self.explorer.close(statuses=(128 + signal.SIGHUP,))

    def test_steps_outlive_a_dropped_connection(self):
        self.start_with_two_steps()
        self.type("wlegs\rbname\r")
        self.command("pets <- head(pets, 1)")
        self.see("1 × 3")
        self.keys("u")
        self.see("2 × 3")
        self.hang_up()
        (journal,) = self.journals()
        self.assertEqual(stat.S_IMODE(journal.stat().st_mode), 0o600)
        self.assertNotIn("bird", journal.read_text())
        with journal.open("a") as file:
            file.write('{"after": 5, "line": "pets <- he')  # torn by a power cut

        self.start(self.write("other.csv", PETS))
        self.command("1 + 1")
        self.see("1 + 1", "q back")
        self.start(self.folder / "pets.csv", ready="Replay 4 steps?")
        self.keys("y")
        self.see("Replayed", "2 × 3", "by name weight legs")
        self.assertNotIn(journal, self.journals())
        self.keys("Q", "y")
        self.assertEqual(self.explorer.ended(), 0)
        self.assertEqual(self.journals(), [])

    def test_a_column_that_was_kept_as_text_is_replayed_and_saved_so(self):
        self.start(self.write("visits.csv", "code,n\n3.10,1\n4.5,2\n"), "--text", "code")
        self.command("visits <- head(visits, 1)")
        self.see("1 × 2")
        self.hang_up()
        self.start("visits.csv", ready="Replay 2 steps?")
        self.keys("y")
        self.see("Replayed", "1 × 2", "3.10")
        self.keys("H", "s", "Enter")
        self.see("Saved")
        self.assertEqual(self.batch("-f", "steps.descry", "-e", "visits", "--format", "csv"), "code,n\n3.10,1\n")

    def test_no_forgets_and_escape_does_not(self):
        self.start_with_two_steps()
        self.hang_up()
        for key, left in ("Escape", 1), ("n", 0):
            self.start("pets.csv", ready="Replay 2 steps?")
            self.keys(key)
            self.see("3 × 2", "? help")
            self.explorer.close()
            self.assertEqual(len(self.journals()), left)

    def test_two_explorers_do_not_disturb_each_other(self):
        self.start_with_two_steps()
        self.start_with_two_steps()  # an offer to replay would swallow these keys
        self.assertEqual(len(self.journals()), 2)
        self.keys("Q", "y")
        self.explorer.ended()
        self.assertEqual(len(self.journals()), 1)

    def test_it_can_be_turned_off(self):
        self.start_with_two_steps("--no-journal")
        self.hang_up()
        self.assertFalse((self.folder / ".state").exists())


if __name__ == "__main__":
    unittest.main()
