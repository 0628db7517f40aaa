"""Saving sessions as R scripts, and running those. A script's own checks compare its tables with descry's."""
import re
from dataclasses import dataclass
from pathlib import Path

from cases import Case
from tools import Tools

ASSIGNMENT = re.compile(r"[\w.`]+ *(<-|=[^=])")


@dataclass
class Session:
    name: str
    folder: Path
    arguments: list[str]
    lines: list[str]


def of_case(case: Case) -> Session:
    """Only what is assigned is a step, so the last statement is given a name if it starts a line."""
    lines = list(case.code)
    starts = [i for i in range(len(lines)) if i == 0 or not re.search(r"(\|>|[,(+&|]) *$", lines[i - 1])]
    if starts and not ASSIGNMENT.match(lines[starts[-1]]):
        lines[starts[-1]] = "answer <- " + lines[starts[-1]]
    return Session(case.name, case.path.parent, case.arguments, lines)


def check(tools: Tools, stage: str, sessions: list[Session]) -> int:
    """Gives the number of sessions whose script stops, or ends with other tables."""
    saved, folders, loaded, faults = [], [], 0, 0
    for session in sessions:
        folder = tools.new_folder()
        arguments = [*session.arguments, "-e", "\n".join(session.lines), "--r-script", str(folder / "steps.R")]
        run = tools.run_descry(arguments, session.folder)
        if run.returncode == 0:
            saved.append(session)
            folders.append(folder)
            loaded += run.stderr.count("is loaded, not run")
        else:
            faults += 1
            print(f"{session.name}: {run.stderr.strip()}")
    for session, error in zip(saved, tools.run_r("scripts.R", folders)):
        if error:
            faults += 1
            print(f"{session.name}: {error}", *session.lines, sep="\n    ")
    steps = sum(len(session.lines) for session in saved)
    print(f"{stage}: {len(sessions) - faults} agree and {faults} do not; {loaded} steps of {steps} lines were loaded")
    return faults
