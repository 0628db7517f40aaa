"""Running the examples of collapse's help pages, which come from the installed package, statement by statement."""
import csv
import io
import math
import os
import re
import subprocess
from bisect import bisect_left
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from cases import is_listed
from tools import Tools

WANTED_SHARE = 0.75
TOLERANCE = 1e-6
NOT_COUNTED = re.compile(r"(library|rm|options|data)\(")
CHANGES_STATE = re.compile(r"<-|%.?=%|%<>%|\bset|^\w+ *= ")
# They print, or draw, and have no value to compare.
SHOWS = re.compile(r"^(str|cat|plot)\(|(\|>|%>%) *(str|plot)\b")
NAME = re.compile(r"[\w.]+")
Rows = list[list[str]]


class Verdict(Enum):
    SAME = "give R's answer"
    UNCOMPARED = "run, and show what cannot be compared"
    REFUSED = "stop with an error"
    FOLLOWS = "differ after a statement that did not give R's answer"
    LISTED = "differ as docs/differences.md says"
    SILENT = "differ silently"
    NO_ANSWER = "have no answer in R, and are not counted"


@dataclass
class Outcome:
    name: str  # the page, a slash and the statement's number
    code: str
    verdict: Verdict
    why: str = ""


def number(cell: str) -> float | None:
    try:
        return float({"TRUE": "1", "FALSE": "0"}.get(cell, cell))
    except ValueError:
        return None


def is_close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def same_cell(ours: str, theirs: str) -> bool:
    if ours == theirs:
        return True
    a, b = number(ours), number(theirs)
    return a is not None and b is not None and is_close(a, b)


def cell_difference(ours: Rows, theirs: Rows, rows: int, step: int) -> str:
    if len(ours) - 1 != rows:
        return f"{len(ours) - 1} rows, and in R {rows}"
    # Tables have no row names, so R's may be absent.
    if len(theirs[0]) == len(ours[0]) + 1 and theirs[0][0] in ("", "name"):
        theirs = [row[1:] for row in theirs]
    heading = [b if a and b not in ("", "name", "value") else a for a, b in zip(ours[0], theirs[0])]
    if len(ours[0]) != len(theirs[0]) or heading != ours[0]:
        return f"the columns {ours[0]}, and in R {theirs[0]}"
    for line, (a, b) in enumerate(zip(ours[1::step], theirs[1:])):
        if a != b and not all(map(same_cell, a, b)):
            return f"row {line * step + 1} is {a}, and in R {b}"
    return ""


def number_difference(ours: Rows, theirs: Rows) -> str:
    have = sorted(x for row in ours[1:] for cell in row if (x := number(cell)) is not None and math.isfinite(x))
    for wanted in (float(row[0]) for row in theirs[1:]):
        place = bisect_left(have, wanted)
        if not any(is_close(x, wanted) for x in have[max(place - 1, 0):place + 1]):
            return f"R's {wanted} is not there"
    return ""


def rows_of(text: str) -> Rows:
    return [row or [""] for row in csv.reader(io.StringIO(text))] or [[""]]


def judge(tools: Tools, folder: Path, script: str, probes: list[str]) -> tuple[Verdict, str]:
    for how, rows, step, file, code in [probe.split(" ", 4) for probe in probes] or [["", "", "", "", "0"]]:
        done = tools.run_descry(["--threads", "1", "--format", "csv", "-e", f"{script}\n{code}"], folder)
        if done.returncode != 0:
            said = [line for line in done.stderr.splitlines() if line.startswith("descry:")] or ["crashed"]
            return Verdict.REFUSED if done.returncode == 1 else Verdict.SILENT, said[-1]
        if not how:
            break
        ours, theirs = rows_of(done.stdout), rows_of((folder / file).read_text())
        if why := cell_difference(ours, theirs, int(rows), int(step)) if how == "cells" else number_difference(
                ours, theirs):
            return Verdict.SILENT, why
    return Verdict.SAME, ""


def run_page(tools: Tools, page: str, folder: Path) -> list[Outcome]:
    outcomes = []
    start = (folder / "start.descry").read_text() if (folder / "start.descry").exists() else ""
    earlier = start  # the statements that later ones build on
    spoilt: set[str] = set()  # the names whose values are not R's
    for place in range(1, len(list(folder.glob("[0-9]*.R"))) + 1):
        name, code = f"{page}/{place}", (folder / f"{place}.R").read_text().strip()
        if code.startswith("rm("):  # which in R uncovers a data set as it first was
            earlier += "".join(line for line in start.splitlines(True) if line.split()[0] in NAME.findall(code))
            spoilt -= set(NAME.findall(code))
        if NOT_COUNTED.match(code):
            continue
        if not (folder / f"{place}.probes").exists():
            outcomes.append(Outcome(name, code, Verdict.NO_ANSWER))
            continue
        target, *probes = (folder / f"{place}.probes").read_text().splitlines()
        line = f".value <- ({code})" if target == ".value" and probes else code
        verdict, why = judge(tools, folder, earlier + line, probes)
        if verdict != Verdict.REFUSED and CHANGES_STATE.search(code):
            earlier += code + "\n"
        if verdict == Verdict.SAME and SHOWS.search(code):
            verdict = Verdict.UNCOMPARED
        elif verdict == Verdict.SILENT and is_listed(name, "example_differences.txt"):
            verdict = Verdict.LISTED
        elif verdict == Verdict.SILENT and spoilt.intersection(NAME.findall(code)):
            verdict = Verdict.FOLLOWS
        if target != ".value":
            (spoilt.discard if verdict == Verdict.SAME else spoilt.add)(target)
        outcomes.append(Outcome(name, code, verdict, why))
    return outcomes


def answer_in_r(tools: Tools, wanted: str) -> dict[str, Path]:
    """Gives the folder of each page whose name holds that text."""
    files = subprocess.run([tools.rscript, "-e", 'cat(names(tools::Rd_db("collapse")))'], check=True, text=True,
                           stdout=subprocess.PIPE).stdout.split()
    folders = {file.removesuffix(".Rd"): tools.new_folder() for file in files if wanted in file}
    for page, folder in folders.items():
        (folder / "page").write_text(page + ".Rd\n")
    for page, fault in zip(folders, tools.run_r("examples.R", list(folders.values()))):
        if fault:
            raise SystemExit(f"{page}: {fault}")
    return folders


def report(tools: Tools, folders: dict[str, Path], prints: bool) -> int:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = [each for page in pool.map(lambda item: run_page(tools, *item), folders.items()) for each in page]
    for each in outcomes:
        if each.verdict == Verdict.SILENT or (prints and each.verdict != Verdict.SAME):
            print(f"{each.name} {each.verdict.name.lower()}: {' '.join(each.code.split())}\n    {each.why}")
    counts = Counter(each.verdict for each in outcomes)
    total = len(outcomes) - counts[Verdict.NO_ANSWER]
    share = counts[Verdict.SAME] / max(total, 1)
    print(f"examples: {share:.1%} of {total} statements give R's answer")
    print(*(f"  {counts[verdict]:5} {verdict.value}" for verdict in Verdict), sep="\n")
    return counts[Verdict.SILENT] + (share < WANTED_SHARE)


def check(tools: Tools, wanted: str, prints: bool) -> int:
    """Gives the number of silent differences, and one more if too few statements give R's answer."""
    return report(tools, answer_in_r(tools, wanted), prints)
