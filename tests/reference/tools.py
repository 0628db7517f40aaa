"""Running descry and R."""
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
PACKAGES = "collapse haven data.table bit64 dplyr tidyr zoo labelled survey fixest broom".split()
ADVICE = f"""conda-forge has all that is needed:
    micromamba create -n descry-r -c conda-forge r-base {" ".join("r-" + name for name in PACKAGES)}
    micromamba run -n descry-r tests/reference/run"""


def find_rscript(name: str) -> str:
    path = shutil.which(name)
    if not path:
        sys.exit(f"cannot find {name}; give --rscript. {ADVICE}")
    absent = 'cat(Filter(function(name) system.file(package = name) == "", commandArgs(trailingOnly = TRUE)))'
    if lacking := subprocess.run([path, "-e", absent, *PACKAGES], check=True, text=True, stdout=subprocess.PIPE).stdout:
        sys.exit(f"{path} lacks the packages {lacking}. {ADVICE}")
    return path


@dataclass
class Tools:
    descry: Path
    rscript: str
    scratch: Path

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def run_descry(self, arguments: list[str], folder: Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([str(self.descry), "--no-startup", *arguments], cwd=folder, text=True,
                              errors="replace", stdin=subprocess.DEVNULL, capture_output=True)

    def run_r(self, program: str, folders: list[Path]) -> list[str]:
        """Has the program's work() run in each folder, and gives what went wrong in each, or ""."""
        subprocess.run([self.rscript, *(str(HERE / name) for name in ("each.R", "forms.R", program))],
                       check=True, text=True, input="".join(f"{folder}\n" for folder in folders))
        return [(folder / "fault").read_text().strip() if (folder / "fault").exists() else "R crashed"
                for folder in folders]
