"""The case files, as tests/cases/check reads and compares them."""
import re
import runpy
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CHECKER = runpy.run_path(str(ROOT / "tests/cases/check"))


@dataclass
class Case:
    path: Path
    name: str  # the file's stem, a slash and the case's own name
    arguments: list[str]
    code: list[str]
    rows: list[str]
    fails: bool
    tolerance: float


def read_cases(path: Path) -> list[Case]:
    return [Case(path, each.name, each.args, each.code, each.rows, each.fails, each.tolerance)
            for each in CHECKER["read_cases"](path)]


def is_listed(name: str, file: str) -> bool:
    """Whether the name of a case fits one of the patterns in that file of this folder."""
    lines = (Path(__file__).parent / file).read_text().splitlines()
    return any(fnmatchcase(name, pattern) for line in lines for pattern in line.partition("#")[0].split())


def difference(case: Case, text: str, partial: bool) -> str:
    """Between the case's rows and that CSV, or if `partial`, the columns that they share; "" when there is none."""
    want, got = CHECKER["cells"]("\n".join(case.rows) + "\n"), CHECKER["cells"](text)
    if partial and (shared := [name for name in want[0] if name and name in got[0]]):
        want, got = ([[row[rows[0].index(name)] for name in shared] for row in rows] for rows in (want, got))
    for number, (ours, theirs) in enumerate(zip(want, got)):
        if len(ours) != len(theirs) or not all((number == 0 and "" in (a, b)) or CHECKER["same"](a, b, case.tolerance)
                                               for a, b in zip(ours, theirs)):
            return f"line {number + 1} is {ours}, and in R {theirs}"
    return "" if len(want) == len(got) else f"it has {len(want)} lines, and in R {len(got)}"


def as_rows(text: str) -> list[str]:
    return [f"| {line}" if line else "|" for line in text.removesuffix("\n").split("\n")]


def rewrite(case: Case, text: str) -> None:
    lines = case.path.read_text(encoding="utf-8").split("\n")
    start = lines.index("=== " + case.name.partition("/")[2]) + 1
    end = next((i for i in range(start, len(lines)) if lines[i].startswith("===")), len(lines))
    kept = [line for line in lines[start:end] if not line.startswith("|")]
    place = max(i for i, line in enumerate(kept) if re.match("[@>!~]", line)) + 1
    lines[start:end] = kept[:place] + as_rows(text) + kept[place:]
    case.path.write_text("\n".join(lines), encoding="utf-8")
