"""Recomputing the cases' expected rows. descry only hands R the data: the code runs there as it is written."""
from pathlib import Path

from cases import Case, as_rows, difference, is_listed, rewrite
from tools import Tools


def prepare(tools: Tools, case: Case) -> Path:
    folder = tools.new_folder()
    tools.run_descry([*case.arguments, "-e", "", "--r-script", str(folder / "inputs.R")], case.path.parent)
    (folder / "case.R").write_text("\n".join(case.code) + "\n", encoding="utf-8")
    (folder / "topic").write_text(case.path.stem + "\n")
    return folder


def check(tools: Tools, cases: list[Case], prints: bool, rewrites: bool) -> int:
    """Gives the number of cases that are left differing."""
    from_r = [case for case in cases if not is_listed(case.name, "own_answers.txt")]
    folders = [prepare(tools, case) for case in from_r]
    faults = 0
    for case, folder, error in zip(from_r, folders, tools.run_r("answers.R", folders)):
        text = "" if error else (folder / "answer.csv").read_bytes().decode()
        partial = (folder / "partial").exists()
        if not (why := error or difference(case, text, partial)):
            continue
        print(f"{case.name}: {why}")
        if text and prints:
            print(*as_rows(text), sep="\n")
        if text and rewrites and not partial:
            rewrite(case, text)
        else:
            faults += 1
    print(f"answers: {len(from_r) - faults} are R's, {faults} are not, and {len(cases) - len(from_r)} are descry's own")
    return faults
