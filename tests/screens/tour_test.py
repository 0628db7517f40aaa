"""Takes the tour in docs/tour.md, and holds its screens against the real ones.

Each screen there follows a comment with the keys that lead to it, in which {Enter} is a key by tmux's name.
After a change to a screen, `DESCRY_UPDATE_DOCS=1 python3 tests/screens/tour_test.py` captures them again.
"""

import os
import re
import shutil
import time
import unittest

from harness import ROOT, ExplorerTest

TOUR = ROOT / "docs" / "tour.md"
STOP = re.compile(r"<!-- keys:(.*) -->\n```text\n((?:.*\n)*?)```")
SIZE = (80, 18)
UPDATE = "DESCRY_UPDATE_DOCS" in os.environ


class Tour(ExplorerTest):
    def press(self, keys):
        for name, text in re.findall(r"\{([\w-]+)\}|([^{]+)", keys.strip()):
            self.keys(name) if name else self.type(text)

    def shown(self):
        """Without the blank rows that fill a short pane."""
        return re.sub(r"\n{3,}", "\n\n", self.screen())

    def capture(self, stop):
        self.press(stop[1])
        before, now = None, self.shown()
        while now != before:
            time.sleep(0.5)
            before, now = now, self.shown()
        return f"<!-- keys:{stop[1]} -->\n```text\n{now}```"

    def test_every_screen_is_real(self):
        shutil.copytree(ROOT / "sample-data", self.folder / "sample-data")
        self.start("sample-data/wlddev.csv", "sample-data/GGDC10S.csv", size=SIZE)
        text = TOUR.read_text()
        if UPDATE:
            TOUR.write_text(STOP.sub(self.capture, text))
            return
        stops = STOP.findall(text)
        self.assertEqual(len(stops), text.count("```text"))
        for keys, screen in stops:
            self.press(keys)
            self.explorer.until(lambda: self.shown() == screen, f"this (DESCRY_UPDATE_DOCS=1 renews it):\n{screen}")


if __name__ == "__main__":
    unittest.main()
