"""Times descry beside its peers and prints the tables of docs/benchmark.md. Start it with tests/bench/run."""

import argparse
import dataclasses
import json
import math
import os
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

from engines import HERE, Measure, Setting, measure_descry, measure_peer, output_of, time_descry
from explorer import explorer_rows
from work import PEERS, WORK, Work

ROOT = HERE.parents[1]
SCALED = ("read the main table", "sum by 100 groups", "sum and mean by 100,000 groups",
          "median and sd by 10,000 groups", "sum and count by six keys", "sort by a double")
Results = dict[str, dict[str, Measure]]


def make_files(folder: Path, files: set[str]) -> None:
    if missing := sorted(file for file in files if not (folder / file).exists()):
        print("Making", *missing, file=sys.stderr)
        subprocess.run(["Rscript", HERE / "data.R", folder, *set(missing) - {"main.parquet"}], check=True)
    # R cannot write Parquet, and descry should not be timed on a file of its own making.
    if "main.parquet" in missing:
        code = 'require("nodejs-polars").readCSV("main.csv").writeParquet("main.parquet", {compression: "snappy"})'
        subprocess.run(["node", "-e", code], cwd=folder, check=True)


def print_table(rows: list[list[str]]) -> None:
    for row in [rows[0], ["---"] + ["---:"] * (len(rows[0]) - 1), *rows[1:]]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.1f}"


def measure_peers(setting: Setting, works: list[Work], reuse: bool) -> Results:
    store = setting.folder / f"peers-{setting.threads}.json"
    kept = json.loads(store.read_text()) if store.exists() else {}
    batches = defaultdict(list)
    for work in works:
        for peer in set(work.code) & set(PEERS):
            if not (reuse and peer in kept.get(work.name, {})):
                batches[peer, work.tables, work.files].append(work)
    for (peer, _, _), batch in batches.items():
        print(f"{peer}: {'; '.join(work.name for work in batch)}", file=sys.stderr)
        for work, measure in zip(batch, measure_peer(setting, peer, batch), strict=True):
            kept.setdefault(work.name, {})[peer] = dataclasses.asdict(measure)
        store.write_text(json.dumps(kept))
    return {work.name: {peer: Measure(**each) for peer, each in kept.get(work.name, {}).items()} for work in works}


def agree(a: Measure, b: Measure) -> bool:
    return all(math.isclose(x, y, rel_tol=1e-6, abs_tol=1e-6) for x, y in zip(a.digest, b.digest, strict=True))


def compare(setting: Setting, works: list[Work], peers: Results) -> bool:
    rows = [["work", "descry", "first time", *PEERS, "times faster", "peak MB: descry; fastest peer"]]
    ratios, first_ratios, all_agree = [], [], True
    for work in works:
        own, others = measure_descry(setting, work), peers[work.name]
        for peer, other in others.items():
            if not agree(own, other):
                all_agree = False
                print(f"{work.name}: descry has {own.digest}, {peer} has {other.digest}", file=sys.stderr)
        name = work.name
        if work.pass_bytes:
            command = [str(setting.descry.parent / "tests/pass"), str(work.pass_bytes), str(setting.threads)]
            name += f" (plain pass: {figure(float(output_of(command, setting.folder)))})"
        row = [name, figure(own.milliseconds), figure(own.first),
               *(figure(others[p].milliseconds) if p in others else "" for p in PEERS)]
        best = min(others.values(), key=lambda each: each.milliseconds, default=None)
        if best:
            ratios.append(best.milliseconds / own.milliseconds)
            first_ratios.append(best.milliseconds / own.first)
        rows.append(row + ([f"{ratios[-1]:.1f}", f"{own.megabytes:,.0f}; {best.megabytes:,.0f}"] if best
                           else ["", f"{own.megabytes:,.0f}"]))
    print_table(rows)
    if ratios:
        print(f"Geometric mean: {statistics.geometric_mean(ratios):.1f} times the fastest peer, and "
              f"{statistics.geometric_mean(first_ratios):.1f} by the first times. "
              f"{'All answers agree' if all_agree else 'ANSWERS DIFFER'}.\n")
    return all_agree


def at_100_million(work: Work) -> Work:
    return dataclasses.replace(work, tables=("huge",) * len(work.tables),
                               code={"descry": work.code["descry"].replace("main", "huge")})


def scaling_rows(setting: Setting) -> list[list[str]]:
    rows = [["work", "1 thread, ms", f"{setting.threads} threads, ms", "speed-up", "100 million rows, ms",
             "time, against 10 million", "memory, against 10 million"]]
    for work in (each for each in WORK if each.name in SCALED):
        alone = time_descry(dataclasses.replace(setting, threads=1), work)[0]
        small = time_descry(setting, work)
        large = time_descry(dataclasses.replace(setting, repeats=3), at_100_million(work))
        rows.append([work.name, figure(alone), figure(small[0]), f"{alone / small[0]:.2f}", figure(large[0]),
                     f"{large[0] / small[0]:.1f}", f"{large[1] / small[1]:.1f}"])
    return rows


def whole_process(descry: Path) -> float:
    times = []
    for _ in range(31):
        started = time.perf_counter()
        subprocess.run([descry, "-e", "qsu(wlddev)", "sample-data/wlddev.csv"], cwd=ROOT,
                       stdout=subprocess.DEVNULL, check=True)
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="among peers, scaling and explorer; all by default")
    parser.add_argument("-k", default="", help="only the work whose name holds this text")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--reuse", action="store_true", help="take the peers' figures from the last run")
    parser.add_argument("--descry", type=Path, default=ROOT / "build/descry")
    parser.add_argument("--folder", type=Path, default=ROOT / "build/bench", help="for the data, some 8 GB")
    options = parser.parse_args()
    parts = options.parts or ["peers", "scaling", "explorer"]
    setting = Setting(options.descry.resolve(), options.folder.resolve(), options.threads, options.repeats)
    ok = True
    if "peers" in parts:
        works = [work for work in WORK if options.k in work.name]
        make_files(setting.folder, {file for work in works for file in work.files}
                   | {f"{table}.csv" for work in works for table in work.tables})
        ok = compare(setting, works, measure_peers(setting, works, options.reuse))
    if "scaling" in parts:
        make_files(setting.folder, {"main.csv", "huge.csv"})
        print_table(scaling_rows(setting))
    if "explorer" in parts:
        make_files(setting.folder, {"main.csv", "columns.csv"})
        print_table(explorer_rows(setting.descry, setting.folder))
        print(f"qsu(wlddev), whole process: {whole_process(setting.descry):.1f} ms.")
    return 0 if ok else 1


if __name__ == "__main__":
    sys.exit(main())
