"""A survey design outside the workspace: in the CSV sidecar, in Stata's svyset, and in printed estimates."""
import struct
import unittest

from files import FileTest
from program import ROOT

PEOPLE = ROOT / "tests/cases/data/people.csv"
REPLICATED = ROOT / "tests/cases/data/replicated.csv"
STAGES = "svydesign(ids = ~psu + hh, strata = ~stratum, weights = ~w, fpc = ~npsu + nhh, nest = TRUE, data = people)"
FAY = 'svrepdesign(data = replicated, weights = ~w, repweights = "^rw", type = "Fay", rho = 0.3, mse = TRUE)'
SVYSET = {"_svy_version": "2", "_svy_wvar": "w", "_svy_vce": "linearized", "_svy_su1": "psu", "_svy_su2": "hh",
          "_svy_strata1": "stratum", "_svy_fpc1": "npsu", "_svy_fpc2": "nhh"}


def record(name, text, width):
    return b"_dta".ljust(width, b"\0") + name.encode().ljust(width, b"\0") + text.encode() + b"\0"


def with_characteristics(dta, settings):
    """Puts them into a .dta of release 118, and moves the later entries of its map."""
    added = b"".join(b"<ch>" + struct.pack("<I", len(each)) + each + b"</ch>"
                     for each in (record(name, text, 129) for name, text in settings.items()))
    start = dta.index(b"<map>") + 5
    places = [place + len(added) * (i > 8) for i, place in enumerate(struct.unpack_from("<14Q", dta, start))]
    dta = dta[:start] + struct.pack("<14Q", *places) + dta[start + 112:]
    return dta.replace(b"<characteristics>", b"<characteristics>" + added)


def old_dta(columns, settings):
    """A big-endian .dta of release 114, with columns of small whole numbers."""
    count, rows = len(columns), list(zip(*columns.values()))
    head = struct.pack(">BBBBHI", 114, 1, 1, 0, count, len(rows)) + bytes(99) + b"\xfb" * count
    head += b"".join(name.encode().ljust(33, b"\0") for name in columns) + bytes(2 * count + 2)
    head += b"%8.0g".ljust(49, b"\0") * count + bytes((33 + 81) * count)
    for name, text in settings.items():
        head += struct.pack(">BI", 1, len(record(name, text, 33))) + record(name, text, 33)
    return head + bytes(5) + b"".join(bytes(row) for row in rows)


class DesignFiles(FileTest):
    def mean(self, table, *files):
        return self.csv(*files, "-e", f"svymean(~age, fsubset({table}, age > 60))")

    def write(self, code, name="out.csv"):
        return self.descry(PEOPLE, REPLICATED, "-e", f'write({code}, "{name}")').stderr.decode()

    def test_the_sidecar_gives_the_same_estimates(self):
        for design in (STAGES, FAY, f"frename({STAGES}, w = weight)"):
            with self.subTest(design):
                self.assertEqual(self.write(design), "")
                self.assertEqual(self.mean("out", "out.csv"), self.mean(design, PEOPLE, REPLICATED))

    def test_what_the_columns_cannot_carry_does_not_come_back(self):
        for code, why in {f"fsubset({STAGES}, age > 30)": "only a domain",
                          f"trimWeights({STAGES}, 80)": "adjusted",
                          f"trimWeights({FAY}, 80)": "replicates were adjusted",
                          f"fselect({STAGES}, -psu)": "`psu` is not among",
                          f"fmutate({STAGES}, w = 2 * w)": "`w` has changed"}.items():
            with self.subTest(why):
                self.write(STAGES)
                self.assertIn(why, self.write(code))
                self.assert_refused("no survey design", "out.csv", "-e", "degf(out)")

    def test_a_jackknife_and_a_domain_of_replicates_come_back(self):
        for design in (f"as.svrepdesign({STAGES}, mse = TRUE)", f"fsubset({FAY}, age > 40)"):
            with self.subTest(design):
                self.assertNotIn("not saved", self.write(design))
                self.assertEqual(self.mean("out", "out.csv"), self.mean(design, PEOPLE, REPLICATED))

    def test_adjusted_weights_come_back_from_their_column(self):
        trimmed = f"trimWeights({STAGES}, 80)"
        self.assertIn("`new` as a plain weight", self.write(f"fmutate({trimmed}, new = weights({trimmed}))"))
        self.assertEqual(self.mean("out", "out.csv"), self.mean(trimmed, PEOPLE))

    def test_a_domain_of_clusters_keeps_only_its_weight(self):
        self.write(f"fsubset({STAGES}, age > 30)")
        self.assertRegex(self.get("out.schema.json").decode(), r'"descry:weight":\s*"w"')

    def test_some_of_the_rows_are_not_taken_for_the_sample(self):
        self.write(STAGES)
        self.assert_refused("no survey design", "-e", 'degf(read("out.csv", nrows = 100))')
        self.put("out.csv", b"".join(self.get("out.csv").splitlines(keepends=True)[:100]))
        self.assert_refused("is not used", "out.csv", "-e", "degf(out)")

    def test_other_formats_say_that_they_lose_it(self):
        self.assertIn("does not keep the survey design", self.write(STAGES, "out.sav"))

    def test_a_data_frame_says_that_it_loses_it(self):
        for function in ("as.data.frame", "qDF", "data.frame"):
            self.assertIn("does not keep the survey design", self.write(f"{function}({STAGES})"))

    def test_variables_can_each_keep_their_own_rows(self):
        holed = f"fmutate({STAGES}, a = ifelse(age > 40, age, NA), b = ifelse(age < 60, w, NA))"
        for call in ("svyby(~{}, ~area, {}, svymean, na.rm = TRUE{})", "svyquantile(~{}, {}, 0.5, na.rm = TRUE{})"):
            def rows(terms, more=""):
                return self.csv(PEOPLE, "-e", call.format(terms, holed, more)).splitlines()[1:]
            self.assertCountEqual(rows("a + b", ", listwise = FALSE"), rows("a") + rows("b"))
            self.assertNotIn(rows("a")[0], rows("a + b"))

    def test_the_spread_beside_a_mean_ignores_the_scale_of_the_weights(self):
        variance = self.csv(PEOPLE, "-e", f"svyvar(~age, {STAGES})$estimate").split()[-1]
        for weight in ("w", "w / 1e6"):
            shown = self.descry(PEOPLE, "-e", f"svymean(~age, svydesign(weights = ~{weight}, data = people))").stdout
            self.assertEqual(shown.split(b"All")[1].split()[2].decode(), f"{float(variance) ** 0.5:.2f}")

    def test_estimates_are_marked_by_thresholds_that_can_be_set(self):
        line = f"svyby(~rare, ~area, {STAGES}, svyciprop, test = TRUE)"
        shown = self.descry(PEOPLE, "-e", "options(descry.few.cases = 200, descry.large.error = 0.01)\n" + line).stdout
        self.assertRegex(shown.decode(), r"south +\d+ +[\d.]+% +\*! ")
        self.assertRegex(shown.decode(), r"north +\d+ +[\d.]+% +! ")
        self.assertIn(b"* fewer than 200 cases", shown)
        self.assertIn(b"Rao-Scott test of independence: F(", shown)
        self.assertNotIn(b"fewer", self.descry(PEOPLE, "-e", line).stdout)

    def svyset(self, table, settings):
        self.write(table, "plain.dta")
        return self.put("set.dta", with_characteristics(self.get("plain.dta"), settings))

    def test_svyset_gives_the_design(self):
        self.assertEqual(self.mean("set", self.svyset("people", SVYSET)), self.mean(STAGES, PEOPLE))
        brr = {"_svy_version": "2", "_svy_wvar": "w", "_svy_vce": "brr", "_svy_fay": ".3", "_svy_mse": "mse",
               "_svy_brrweight": " ".join(f"rw{i}" for i in range(1, 17))}
        self.assertEqual(self.mean("set", self.svyset("replicated", brr)), self.mean(FAY, REPLICATED))

    def test_a_svyset_that_cannot_be_followed_gives_none(self):
        for change in ({"_svy_poststrata": "educ"}, {"_svy_su1": "gone"}, {"_svy_vce": "jackknife"}):
            with self.subTest(change):
                self.assert_refused("cannot be followed", self.svyset("people", {**SVYSET, **change}),
                                    "-e", "degf(set)")

    def test_svyset_before_stata_13(self):
        settings = {"_svy_version": "2", "_svy_wvar": "k", "_svy_su1": "_n", "_svy_strata1": "s"}
        self.put("old.dta", old_dta({"s": [1, 1, 2, 2, 2], "k": [1, 2, 3, 4, 5]}, settings))
        self.assertEqual(self.csv("old.dta", "-e", "fselect(svydescribe(old), strata, df, population)"),
                         b"strata,df,population\n2,3,15\n")


if __name__ == "__main__":
    unittest.main()
