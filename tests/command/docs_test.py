"""The commands that the docs show work, and their links lead somewhere.

The ```r blocks of a page run as one script with the sample data open. In ```sh blocks, each command that calls
descry runs; install_test.py follows those that build and install.
"""
import os
import re
import unittest
from pathlib import Path

from program import DESCRY, ROOT, ProgramTest

PAGES = [ROOT / "README.md", ROOT / "sample-data/README.md", *sorted((ROOT / "docs").glob("*.md"))]
SAMPLES = [path for path in sorted((ROOT / "sample-data").iterdir()) if path.suffix in (".csv", ".sav", ".dta")]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


class Docs(ProgramTest):
    def test_code_runs(self):
        scripts = {page.name: "".join(blocks(page, "r")) for page in PAGES if blocks(page, "r")}
        self.assertIn("language.md", scripts)
        for name, script in scripts.items():
            with self.subTest(name):
                self.descry(*SAMPLES, "-f", self.file("page.R", script))

    def test_commands_run(self):
        env = {**os.environ, "PATH": f"{Path(DESCRY).parent}:{os.environ['PATH']}"}
        lines = [line for page in PAGES for block in blocks(page, "sh")
                 for line in block.replace("\\\n", "").splitlines() if re.search(r"(^|\| )descry ", line)]
        self.assertGreater(len(lines), 5)
        for line in lines:
            with self.subTest(line):
                self.command("bash", "-c", line, env=env)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                if anchor:
                    titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
                    self.assertIn(anchor, [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in titles])

    def test_the_readme_shows_screens_of_the_tour(self):
        screens = blocks(ROOT / "README.md", "text")
        self.assertTrue(screens)
        for screen in screens:
            self.assertIn(screen, blocks(ROOT / "docs/tour.md", "text"))

    def test_the_readme_lists_every_page(self):
        for page in (ROOT / "docs").glob("*.md"):
            self.assertIn(f"(docs/{page.name})", (ROOT / "README.md").read_text())


if __name__ == "__main__":
    unittest.main()
