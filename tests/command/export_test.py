"""Where data goes: compression, pipes and links, and replacing a file safely."""
import bz2
import ctypes
import gzip
import io
import lzma
import os
import resource
import signal
import stat
import struct
import subprocess
import unittest
import zipfile
from pathlib import Path

from files import LARGE, SMALL, SURVEY, FileTest
from program import DESCRY


class Outputs(FileTest):
    def setUp(self):
        super().setUp()
        self.put("in.csv", SMALL)

    def test_compression_by_extension(self):
        def unzip(data):
            return zipfile.ZipFile(io.BytesIO(data)).read("é.csv")
        for name, unpack in {"gz": gzip.decompress, "bz2": bz2.decompress, "xz": lzma.decompress,
                             "zip": unzip}.items():
            self.descry("in.csv", "-o", "é.csv." + name)
            self.assertEqual(SMALL, unpack(self.get("é.csv." + name)))
        self.descry("in.csv", "-o", "t.json.zst")
        self.assertEqual(b"\x28\xb5\x2f\xfd", self.get("t.json.zst")[:4])
        self.assertEqual(SMALL, self.csv("t.json.zst"))

    def test_labels_in_place_of_codes(self):
        self.descry(SURVEY, "-e", 'write(fselect(head(survey, 1), sex), "t.jsonl", labels = TRUE)')
        self.assertEqual(b'{"sex":"Female"}\n', self.get("t.jsonl"))
        self.assertIn(b"without their value labels: sex", self.descry(SURVEY, "-o", "t.md").stderr)

    def test_labels_in_a_list(self):
        done = self.descry(SURVEY, "-e", """x <- list(a = fselect(head(survey, 1), sex))
                           write(x, "t.json", labels = TRUE); write(list(x, survey$age, x), "u.json")""")
        self.assertEqual(b'{"a":[{"sex":"Female"}]}\n', self.get("t.json"))
        self.assertIn(b"u.json: codes were written without their value labels: sex\n", done.stderr)

    def test_an_unknown_extension_is_refused(self):
        self.assert_refused('format "feather"', "in.csv", "-e", 'write(`in`, "t.feather")')
        self.assertEqual(["in.csv", "sample-data"], self.names())

    def test_permissions_are_kept_and_new_files_follow_the_umask(self):
        os.chmod(self.folder / self.put("old.csv", b"old"), 0o604)
        for name, mode in ("old.csv", 0o604), ("new.csv", 0o640):
            self.descry("in.csv", "-o", name, preexec_fn=lambda: os.umask(0o027))
            self.assertEqual(SMALL, self.get(name))
            self.assertEqual(mode, stat.S_IMODE((self.folder / name).stat().st_mode))

    def test_an_access_list_is_kept(self):
        # The owner and user 12345 may write, and the file's group nothing, though its mode bits say rw.
        owner, user, group, mask, others, nobody = 1, 2, 4, 16, 32, 0xFFFFFFFF
        entries = (owner, 6, nobody), (user, 6, 12345), (group, 0, nobody), (mask, 6, nobody), (others, 0, nobody)
        access = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
        path, name = self.folder / self.put("t.csv", b"old"), "system.posix_acl_access"
        try:
            os.setxattr(path, name, access)
        except OSError:
            self.skipTest("the file system has no access lists")
        self.descry("in.csv", "-o", "t.csv")
        self.assertEqual((SMALL, access), (self.get("t.csv"), os.getxattr(path, name)))

    def test_onto_the_input(self):
        self.descry("t=in.csv", "-e", "head(t, 1)", "-o", "in.csv")
        self.assertEqual(b"id,score\n1,4.5\n", self.get("in.csv"))

    def test_through_a_symbolic_link_whether_or_not_its_file_exists(self):
        (self.folder / "sub").mkdir()
        os.symlink("../real.csv", self.folder / "sub/link.csv")
        for _ in range(2):
            self.descry("in.csv", "-o", "sub/link.csv")
            self.assertTrue((self.folder / "sub/link.csv").is_symlink())
            self.assertEqual(SMALL, self.get("real.csv"))
            self.put("real.csv", b"old")

    def test_a_sidecar_goes_with_the_linked_file_unless_the_link_has_its_own(self):
        def label_through_link(label):
            self.descry("t=in.csv", "-e", f'relabel(t, id = "{label}")', "-o", "link.csv")
            self.assertIn(label.encode(), self.csv("link.csv", "-e", "namlab(link)"))
        os.symlink("real.csv", self.folder / "link.csv")
        label_through_link("Shared")
        self.put("link.schema.json", self.get("real.schema.json"))
        label_through_link("Own")
        self.assertIn(b"Shared", self.get("real.schema.json"))

    def test_a_sidecar_is_kept_for_a_copy_but_not_for_an_unrelated_file(self):
        def label(text):
            self.descry("t=in.csv", "-e", f'relabel(t, id = "{text}")', "-o", "a.csv")
        self.put("a.txt", b"notes\n")
        label("First")
        label("Second")
        self.assertIn(b"Second", self.get("a.schema.json"))
        self.assertNotIn("a.csv.schema.json", self.names())
        for copy, data in ("a.tsv", SMALL.replace(b",", b"\t")), ("a.csv.gz", gzip.compress(SMALL)):
            self.put(copy, data)
            label("Third")
            self.assertIn(b"Second", self.csv("t=" + copy, "-e", "namlab(t)"))
            os.remove(self.folder / copy)
            os.remove(self.folder / "a.csv.schema.json")

    def test_into_a_named_pipe(self):
        os.mkfifo(self.folder / "pipe.csv")
        with subprocess.Popen([DESCRY, "in.csv", "-o", "pipe.csv"], cwd=self.folder):
            self.assertEqual(SMALL, self.get("pipe.csv"))
        self.assertTrue((self.folder / "pipe.csv").is_fifo())

    def test_into_the_pipe_of_another_process(self):
        reading, writing = os.pipe()
        with open(reading, "rb") as pipe:
            self.descry("in.csv", "-o", f"/proc/{os.getpid()}/fd/{writing}")
            os.close(writing)
            self.assertEqual(SMALL, pipe.read())

    def test_dev_stdout_appends_where_the_shell_does(self):
        with open(self.folder / self.put("log", b"before\n"), "ab") as log:
            self.descry("in.csv", "--format", "csv", "-o", "/dev/stdout", stdout=log)
        self.assertEqual(b"before\n" + SMALL, self.get("log"))

    def test_a_closed_pipe_is_quiet(self):
        self.put("large.csv", LARGE)
        with subprocess.Popen([DESCRY, "large.csv", "--format", "json"], cwd=self.folder,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            process.stdout.read(10)
            process.stdout.close()
            self.assertEqual(b"", process.stderr.read())

    def test_a_full_disk_leaves_the_old_file(self):
        def limit_file_size():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))
        self.put("large.csv", LARGE[:LARGE.index(b"\n9000,")])
        for name in "t.csv", "t.json.gz", "t.dta", "t.sav", "t.xlsx":
            self.put(name, b"old")
            before = self.names()
            self.assert_refused(name, "large.csv", "-o", name, preexec_fn=limit_file_size)
            self.assertEqual((b"old", before), (self.get(name), self.names()))
        self.assert_refused("No space left", "in.csv", "--format", "csv", "-o", "/dev/full")

    def test_a_kill_leaves_the_old_file(self):
        # The sidecar is a pipe that nobody reads, so the export waits with its rows written.
        self.put("t.csv", b"old")
        os.mkfifo(self.folder / "t.schema.json")
        with subprocess.Popen([DESCRY, SURVEY, "-o", "t.csv"], cwd=self.folder) as process:
            while process.poll() is None and not self.has_file_open(process.pid):
                pass
            process.kill()
        self.assertEqual(-signal.SIGKILL, process.returncode)
        self.assertEqual(b"old", self.get("t.csv"))

    def has_file_open(self, process):
        try:
            return any(os.readlink(link).startswith(str(self.folder.resolve()))
                       for link in Path(f"/proc/{process}/fd").iterdir())
        except OSError:
            return False

    def test_a_read_only_folder_or_file(self):
        def give_up_overriding_permissions():
            drop_from_bounding_set, override_permissions = 24, 1
            ctypes.CDLL(None).prctl(drop_from_bounding_set, override_permissions, 0, 0, 0)
        self.put("t.csv", b"old")
        for path, mode in (self.folder, 0o555), (self.folder / "t.csv", 0o444):
            path.chmod(mode)
            try:
                if subprocess.call(["test", "-w", path],
                                   preexec_fn=give_up_overriding_permissions) == 0:
                    self.skipTest("permissions do not bind this user")
                self.assert_refused("Permission denied", "in.csv", "-o", "t.csv",
                                    preexec_fn=give_up_overriding_permissions)
            finally:
                path.chmod(0o755)
            self.assertEqual(b"old", self.get("t.csv"))


if __name__ == "__main__":
    unittest.main()
