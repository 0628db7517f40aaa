"""descry's side of the benchmark runs and answers, on a few rows that stand in for its files."""
import sys
import unittest
from pathlib import Path

from program import DESCRY, ROOT, SANITIZED, ProgramTest

sys.path.append(str(ROOT / "tests/bench"))
from engines import Setting, measure_descry  # noqa: E402
from work import WORK  # noqa: E402

TEXT, KEY, NUMBER = 'paste0("id00", 5:8)', "c(1, 1, 2, 2)", "3:6"
STAND_INS = {
    **{f"main.{kind}": {TEXT: "id1 id2 id3", KEY: "id4 id5 id6", NUMBER: "v1 v2 v3"} for kind in ("csv", "parquet")},
    "firms.csv": {TEXT: "name other"},
    "variables.dta": {NUMBER: "v1 v2500 v4990"},
    "trades.csv": {KEY: "id", NUMBER: "t"},
    "quotes.csv": {KEY: "id", NUMBER: "u p"},
    "delivery.csv": {KEY: "q0_0 q499_8", "1": "q1_1"},
    "lookup.csv": {TEXT: "id3", NUMBER: "a b"},
    **{f"survey.{kind}": {NUMBER: "weight q1 q400"} for kind in ("csv", "dta", "sav")},
    "comments.csv": {NUMBER: "id score"},
    "panel.csv": {KEY: "id", "1999:2002": "year", NUMBER: "y w"},
    "effects.csv": {KEY: "id", "c(1, 2, 1, 2)": "firm", NUMBER: "y", "c(1, 5, 2, 3)": "x1 x2"},
    "workers.csv": {KEY: "id firm", NUMBER: "y"},
    "sampled.csv": {KEY: "stratum domain", NUMBER: "psu w x y"},
    "replicates.csv": {KEY: "domain rep1", NUMBER: "rep2 w x y"},
    "questions.csv": {KEY: "g1 g2 g3 g4 g5", NUMBER: "w q1 q500"},
    "left.csv": {TEXT: "code", NUMBER: "x"},
    "right.csv": {TEXT: "code", NUMBER: "y"},
    "skewed.csv": {NUMBER: "g v"},
    "keys.csv": {TEXT: "word", NUMBER: "number"},
    "wide.csv": {NUMBER: "V1 V1000"},
    "flights.csv": {'"JFK"': "origin", TEXT: "dest tailnum carrier time_hour",
                    NUMBER: "month day dep_delay arr_delay air_time distance"},
    "weather.csv": {'"JFK"': "origin", TEXT: "time_hour"},
    "planes.csv": {TEXT: "tailnum", NUMBER: "seats"},
    "airports.csv": {TEXT: "faa", NUMBER: "alt"},
    "airlines.csv": {TEXT: "carrier name"},
}


@unittest.skipIf(SANITIZED, "other tests run these functions under the sanitizers")
class Benchmark(ProgramTest):
    def test_every_piece_of_work_gives_an_answer(self):
        for file, kinds in STAND_INS.items():
            columns = ", ".join(f"{name} = {values}" for values, names in kinds.items() for name in names.split())
            self.descry("-e", f"data.frame({columns})", "-o", file)
        setting = Setting(Path(DESCRY), self.folder, threads=1, repeats=1)
        for work in WORK:
            with self.subTest(work.name):
                self.assertEqual(len(measure_descry(setting, work).digest), 1 + len(work.check))


if __name__ == "__main__":
    unittest.main()
