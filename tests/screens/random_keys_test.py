"""Seeded random keys and resizes through every pane: nothing may crash, hang or leak.

DESCRY_RANDOM_SEED and DESCRY_RANDOM_ROUNDS give other and longer runs."""

import os
import random
import shutil
import unittest

from harness import ESCAPE, LIVE_KEYS, ExplorerTest, case_data

SEED = int(os.environ.get("DESCRY_RANDOM_SEED", 1))
ROUNDS = int(os.environ.get("DESCRY_RANDOM_ROUNDS", 1))

OPENERS = [*"vdstmpJafc=CiPAeHW?wb:", "\r", "o"]
ARROWS = ["\x1b[" + code for code in ("A", "B", "B", "C", "C", "D", "H", "F", "5~", "6~", "Z", "3~")]
# Without Q and y nothing quits or agrees to replace a file. Without a slash or two dots, a path that is typed stays
# in the scratch folder.
LETTERS = [chr(code) for code in range(32, 127) if chr(code) not in "QyY/.oq"]
KEYS = ARROWS * 5 + LETTERS + ["\r", "\t", " "] * 10 + ["\x7f", "\x01", "\x03", "\x15", "é", "語", ESCAPE]
SIZES = [(80, 24), (40, 10), (41, 30), (200, 11), (133, 50), (20, 5)]
ODD = 'id,year,語 name,none,x\n1,2000,"a\x1b\nb",,1e300\n1,2001,é\u0301,,-Inf\n2,2001,,,\n'


class RandomKeys(ExplorerTest):
    def wander(self, chance, opener):
        keys = [key for key in KEYS if opener != "o" or key not in ("\r", "\x7f", "S", "s")]  # stay in this folder
        for _ in range(3):
            self.type("".join(chance.choices(keys, k=chance.randint(1, 8))))
            if chance.random() < 0.3:
                self.explorer.resize(*chance.choice(SIZES))
            if opener == "o":
                break

    def come_back(self, mark):
        """Leaves whatever is open. That the prompt then echoes shows that the program still answers."""
        self.explorer.resize(80, 24)
        self.type("\x03" + ESCAPE * 12 + f":{mark}")
        self.see(f":{mark}")
        self.type(ESCAPE)

    def test_every_pane(self):
        for name in "survey.sav", "firms.csv":
            shutil.copy(case_data(name), self.folder)
        self.write("odd.csv", ODD)
        self.write("empty.csv", "a,b\n")
        self.write("tree.json", '{"a": {"b": [1, 2], "c": {"d": null}}, "e": [{"f": 1}]}')
        for seed in range(SEED, SEED + ROUNDS):
            chance = random.Random(seed)
            self.start("survey.sav", "firms.csv", "odd.csv", "empty.csv", "tree.json", "--no-journal", env=LIVE_KEYS)
            self.command("panel <- findex_by(odd, id, year)")
            for turn, opener in enumerate(chance.sample(OPENERS, len(OPENERS))):
                with self.subTest(seed=seed, opener=opener):
                    self.type("\t" * chance.randint(0, 3) + "l" * chance.randint(0, 5) + opener)
                    self.wander(chance, opener)
                    self.come_back(f"turn{turn}")
                if self.explorer.status() is not None:
                    break
            self.explorer.close()


if __name__ == "__main__":
    unittest.main()
