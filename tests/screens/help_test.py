"""The help opens on tasks, and knows what users of other programs call them."""
import unittest

from harness import ROOT, ExplorerTest

WORDS = {"merge": "join", "append": "append", "xtset": "panel-index", "svyset": "survey-design",
         "tabulate": "cross-tab", "codebook": "variables", "reshape": "pivot", "regress": "model",
         "recode": "recode", "reverse": "reverse-scale", "duplicates": "inspect", "percent": "banner"}


class Help(ExplorerTest):
    def test_it_opens_on_five_groups_of_tasks(self):
        self.start(str(ROOT / "sample-data/nhanes.sav"), size=(80, 45))
        self.type("?")
        self.see("v variables", "Clean", "J join", "Estimate", "D survey-design", "Present", "B banner")

    def test_other_programs_words_find_the_task_first(self):
        self.start(str(ROOT / "sample-data/nhanes.sav"))
        for word, action in WORDS.items():
            self.type(f"?/{word}")
            self.see(f"/{word}")
            self.explorer.until(lambda: action in self.screen().splitlines()[2].split()[:2], f"{action} for {word}")
            self.keys("Escape")
            self.see("; more")


if __name__ == "__main__":
    unittest.main()
