"""The journal, the prompt's history and the script that a release's explorer stored still work.

Each release's explorer/ has those of one run on pets.csv in the folder /data."""
import shutil
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "screens"))
from harness import ExplorerTest  # noqa: E402

RESULT = "name,legs,pairs\nant,6,3\ncat,4,2\n"


class Stored(ExplorerTest):
    def restore(self, release):
        """Puts the release's files where that run left them, and returns the journal."""
        state = self.folder / ".state" / "descry"
        state.mkdir(parents=True, exist_ok=True)
        for name, folder in ("pets.csv", self.folder), ("steps.descry", self.folder), ("commands-1", state):
            shutil.copy(release / name, folder)
        journal = state / "journal-stored"
        journal.write_text((release / "journal").read_text().replace("/data", str(self.folder)))
        return journal

    def releases(self):
        found = sorted(HERE.glob("*/explorer"))
        self.assertTrue(found)
        return found

    def test_they_replay_and_recall(self):
        for release in self.releases():
            self.restore(release)
            self.start("pets.csv", ready="Replay 4 steps?")
            if release.parent.name == "0.1":
                self.see("It cannot be checked that its files are unchanged")
            self.keys("y", ":", "Up")
            self.see("2 × 3", "by name weight legs", ":pets <- head(pets, 1)")
            self.type('\x15write(pets, "replayed.csv")\rQ')
            self.assertEqual(self.explorer.ended(), 0)
            self.assertEqual(self.read("replayed.csv"), RESULT)
            self.assertEqual(self.batch("-f", "steps.descry", "-e", "pets", "--format", "csv"), RESULT)

    def test_a_journal_of_a_later_version_is_left_alone(self):
        journal = self.restore(self.releases()[0])
        later = journal.read_text().replace('"descry-journal":1', '"descry-journal":1000')
        journal.write_text(later)
        self.start("pets.csv")
        self.keys("Q")
        self.assertEqual(self.explorer.ended(), 0)
        self.assertEqual(journal.read_text(), later)


if __name__ == "__main__":
    unittest.main()
