"""Installs as docs/install.md says, outside the checkout, and does the main job there."""
import os
import re
import sys
import unittest
from pathlib import Path

from program import DESCRY, ROOT, SANITIZED, ProgramTest

sys.path.append(str(ROOT / "tests/screens"))
from harness import Explorer  # noqa: E402


@unittest.skipIf(SANITIZED, "what users install has no sanitizers")
class Install(ProgramTest):
    def check_program(self, prefix):
        data = prefix / "share/descry/sample-data/wlddev.csv"
        done = self.command(prefix / "bin/descry", data, "-e", "qsu(wlddev, pid = LIFEEX ~ iso3c)")
        self.assertRegex(done.stdout, r"Between +207 +64\.95")
        explorer = Explorer(self.folder, [], program=str(prefix / "bin/descry"))
        self.addCleanup(explorer.close)
        explorer.see("sample data")

    def check_library(self, prefix):
        example = prefix / "share/doc/descry/docs/example"
        data = prefix / "share/descry/sample-data/wlddev.csv"
        self.command("cmake", "-S", example, "-B", "example", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.command("cmake", "--build", "example")
        self.assertIn("Low income: 53.51", self.command("example/means", data).stdout)
        library = next(prefix.rglob("libdescry.so"))
        env = {**os.environ, "PKG_CONFIG_PATH": str(library.parent / "pkgconfig"),
               "LD_LIBRARY_PATH": str(library.parent)}
        flags = self.command("pkg-config", "--cflags", "--libs", "descry", env=env).stdout.split()
        self.command("cc", example / "means.c", *flags, "-o", "means")
        self.assertIn("absent.csv", self.command("./means", "absent.csv", env=env, status=1).stderr)
        self.assertEqual([path.name for path in (prefix / "include").iterdir()], ["descry.h"])
        exported = re.findall(r" T (\w+)", self.command("nm", "-D", library).stdout)
        self.assertEqual(set(exported), set(re.findall(r"\b(descry_\w+)\(", (prefix / "include/descry.h").read_text())))

    def check_shell_files(self, share):
        page = self.command("groff", "-man", "-ww", "-Tascii", "-P-cbou", share / "man/man1/descry.1")
        self.assertEqual((page.stderr, "--no-header" in page.stdout), ("", True))
        bash = f"source {share}/bash-completion/completions/descry; COMP_WORDS=(descry --format js); COMP_CWORD=2"
        self.assertEqual(self.command("bash", "-c", bash + "; _descry; echo ${COMPREPLY[*]}").stdout, "json jsonl\n")
        fish = f"source {share}/fish/vendor_completions.d/descry.fish; complete -C 'descry --thr'"
        self.assertIn("--threads", self.command("fish", "--no-config", "-c", fish).stdout)
        self.command("zsh", "-n", share / "zsh/vendor-completions/_descry")

    def test_from_the_package(self):
        self.command("cpack", "--config", Path(DESCRY).parent / "CPackConfig.cmake", "-B", self.folder)
        package = next(self.folder.glob("descry_*.deb"))
        needs = self.command("dpkg-deb", "--field", package, "Depends").stdout
        for library in ("libcsv", "libcjson", "libreadstat", "libncursesw", "libarchive", "libxlsxwriter"):
            self.assertIn(library, needs)
        self.command("dpkg-deb", "--extract", package, "root")
        self.check_program(self.folder / "root/usr")
        self.check_library(self.folder / "root/usr")
        self.check_shell_files(self.folder / "root/usr/share")

    @unittest.skipUnless((ROOT / ".git").exists(), "this tree is no git repository")
    def test_from_a_clone_with_clang_and_without_root(self):
        self.command("git", "clone", "--quiet", "--depth=1", ROOT.as_uri(), "clone")
        # Unoptimised, because what is tested here is the recipe.
        self.command("cmake", "-S", "clone", "-B", "clone/build", "-DCMAKE_C_COMPILER=clang", "-DDESCRY_WERROR=ON",
                     "-DCMAKE_BUILD_TYPE=None")
        self.command("cmake", "--build", "clone/build", "-j", os.cpu_count())
        self.command("cmake", "--install", "clone/build", "--prefix", self.folder / ".local")
        self.command("rm", "-rf", "clone")
        self.check_program(self.folder / ".local")
        self.check_library(self.folder / ".local")


if __name__ == "__main__":
    unittest.main()
