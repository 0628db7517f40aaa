"""Runs the real program in a scratch folder."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DESCRY = os.path.abspath(os.environ.get("DESCRY", ROOT / "build/descry"))
SANITIZED = bool(os.environ.get("DESCRY_SANITIZE"))


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        (self.folder / "sample-data").symlink_to(ROOT / "sample-data")

    def command(self, *arguments, status=0, **options):
        options = {"cwd": self.folder, "input": "", "text": True, "capture_output": True, **options}
        done = subprocess.run([str(each) for each in arguments], **options)
        self.assertEqual(done.returncode, status, f"{str(arguments)[:500]}\n{done.stderr}")
        return done

    def descry(self, *arguments, **options):
        return self.command(DESCRY, *arguments, **options)

    def file(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return name
