"""Holds descry against R. The stages, which all run unless some are named:

  answers   recomputes in R the expected rows of the cases, and reports each difference
  scripts   saves each case as an R script, and sees that R ends with descry's tables
  sessions  does the same for seeded random sessions
  examples  runs the examples of collapse's help pages on both, and counts the statements that agree

To add a case, write its code without rows and run `answers -k NAME --rewrite`.
own_answers.txt lists the cases whose answers are not R's, and answers.R has the packages that
each case file needs. late_differences.txt lists the
cases whose scripts are known to differ in a way that shows only in R, and example_differences.txt
the examples that differ on purpose. forms.R has the table form of each kind of result.
"""
import argparse
import os
import sys
import tempfile
from pathlib import Path

import answers
import examples
import scripts
import sessions
from cases import ROOT, is_listed, read_cases
from tools import Tools, find_rscript

STAGES = ("answers", "scripts", "sessions", "examples")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tests/reference/run", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*", metavar="STAGE|FILE.cases", help="default: all under tests/cases")
    parser.add_argument("-k", default="", metavar="TEXT", help="only the cases or pages whose name holds this")
    parser.add_argument("--descry", type=Path, default=Path(os.environ.get("DESCRY", ROOT / "build/descry")))
    parser.add_argument("--rscript", default="Rscript", help="default: the one on PATH")
    parser.add_argument("--print", action="store_true", help="print R's rows, or the example, where they differ")
    parser.add_argument("--rewrite", action="store_true", help="put those rows into the case files")
    parser.add_argument("--seed", type=int, default=1, help="of the first session")
    parser.add_argument("--sessions", type=int, default=100, metavar="COUNT")
    return parser.parse_intermixed_args()


def main() -> int:
    options = parse_options()
    stages = [word for word in options.words if word in STAGES] or STAGES
    files = [Path(word).resolve() for word in options.words if word not in STAGES]
    if not options.descry.is_file():
        sys.exit(f"there is no program {options.descry}: build it, or give --descry")
    if absent := [str(path) for path in files if not path.is_file()]:
        sys.exit(f"neither a stage nor a file: {', '.join(absent)}")
    cases = [case for path in files or sorted((ROOT / "tests/cases").rglob("*.cases"))
             for case in read_cases(path) if options.k in case.name and not case.fails]
    faults = 0
    with tempfile.TemporaryDirectory(prefix="descry-reference-") as scratch:
        tools = Tools(options.descry.resolve(), find_rscript(options.rscript), Path(scratch))
        if "answers" in stages:
            faults += answers.check(tools, cases, options.print, options.rewrite)
        if "scripts" in stages:
            faults += scripts.check(tools, "scripts", [
                scripts.of_case(case) for case in cases if not is_listed(case.name, "late_differences.txt")])
        if "sessions" in stages:
            seeds = range(options.seed, options.seed + options.sessions)
            faults += scripts.check(tools, "sessions", [sessions.invent(tools, seed) for seed in seeds])
        if "examples" in stages:
            faults += examples.check(tools, options.k, options.print)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
