"""Running a script on other files, and saving one for R. tests/reference/run runs such scripts in R."""
import struct
import unittest

from program import ROOT, ProgramTest

SAVED = "# Saved by descry 0.2.0\n# descry-script 2: give NAME=FILE to read a table from another file\n"


class Reruns(ProgramTest):
    def rerun(self, script, *arguments):
        self.file("old.csv", "x\n1.10\n")
        self.file("new.csv", "x\n2.20\n")
        done = self.descry(*arguments, "-f", self.file("s.descry", script), "-e", "t$x", "--format=csv")
        return done.stdout.split()[1:], done.stderr

    def test_a_saved_script_reads_the_given_file_with_its_own_options(self):
        self.assertEqual(self.rerun(SAVED + 't <- read("gone.csv", text = "x")', "t=new.csv"), (["2.20"], ""))
        self.assertEqual(self.rerun(SAVED + 't <- read("old.csv")'), (["1.1"], ""))

    def test_the_command_line_overrules_those_options(self):
        script = SAVED + 't <- read("old.csv", header = FALSE)'
        self.assertEqual(self.rerun(script, "t=new.csv", "--header"), (["2.2"], ""))

    def test_a_file_that_was_opened_again_or_inside_a_call_is_replaced_each_time(self):
        script = SAVED + 't <- read("old.csv")\nt <- read(path = "old.csv", text = "x") |> head()'
        self.assertEqual(self.rerun(script, "t=new.csv"), (["2.20"], ""))

    def test_a_name_that_the_script_does_not_have_is_warned_of(self):
        self.assertIn("new.csv was not used", self.rerun(SAVED + 't <- read("old.csv")', "new.csv")[1])

    def test_an_older_script_keeps_its_meaning_and_warns(self):
        self.assertEqual(self.rerun('# Saved by descry 0.1.0\nt <- read("old.csv")', "t=new.csv"),
                         (["1.1"], "warning: new.csv was not used: line 2 replaces `t` before anything uses it\n"))

    def test_no_warning_comes_if_the_table_was_used_or_the_file_is_the_same(self):
        self.assertEqual(self.rerun('t <- rowbind(t, read("old.csv"))', "t=new.csv"), (["2.2", "1.1"], ""))
        self.assertEqual(self.rerun('t <- read("./old.csv")', "t=old.csv"), (["1.1"], ""))


class ForR(ProgramTest):
    def save(self, code):
        self.file("t.csv", "id,day,net pay,vote,\n1,2020-01-01,1.5,1,\n1,2020-02-01,2.5,2,\n")
        said = self.descry("t.csv", "-e", code, "--r-script", "s.R").stderr
        return (self.folder / "s.R").read_text(), said

    def test_inputs_and_results_are_saved_beside_it(self):
        script, said = self.save('u <- rowbind(t, read("t.csv"), )\nhead(u)')
        self.assertIn('\nu <- rowbind(t, .load("2-u") )\n', script)
        self.assertIn('\n.check(u, "result-u")\n', script)
        self.assertNotIn("head(", script)
        self.assertNotIn("loaded", said)
        self.assertEqual(sorted(path.name for path in self.folder.glob("s-data/*")),
                         ["1-t.rds", "2-u.rds", "result-u.rds"])

    def test_code_is_adapted_where_r_would_stop(self):
        script, _ = self.save("""t <- fmutate(t, vote = labelled(vote, c(No = 1, Yes = 2)), y = year(day))
            t <- t |> fsubset(vote == "Yes" & vote > 0) |> frename(id = `an id`)""")
        for part in ('fsubset(as.character(haven::as_factor(vote)) == "Yes" & vote > 0)', 'frename(id = "an id")',
                     "year <- data.table::year"):
            self.assertIn(part, script)

    def test_a_step_that_r_would_get_wrong_is_loaded_and_said_to_be(self):
        for code, why in [("fmutate(findex_by(t, id, day), l = flag(vote))", "whose time is a date"),
                          ("fmutate(t, l = flag(vote, 1, id, day))", "flag() may differ on dates"),
                          ("fmutate(fgroup_by(t, id), r = rank(vote) / fsum(vote))", "rank() ignores the groups"),
                          ("fmutate(t, big = vote * 2000000000L)", "32 bits"),
                          ("head(qsu(t))", "a summary or a model"), ("psshape(t, ~ id, ~ day)", "R has no psshape()"),
                          ("fmutate(t, d = weekdays(day))", "weekdays() is not known"),
                          ('head(read(paste0("t", ".csv")))', "cannot be had again")]:
            script, said = self.save(f"u <- {code}")
            self.assertRegex(said, "step 2 is loaded, not run")
            self.assertIn(why, said)
            self.assertIn(f'\n# u <- {code}\nu <- .load("2-u")\n', script)

    def test_a_design_is_used_only_while_r_has_it(self):
        design = "d <- svydesign(ids = ~1, weights = ~id, data = t)\n"
        script, said = self.save(design + "d <- subset(d, id > 0)\nd <- fmutate(d, w = weights(d))")
        self.assertEqual(said, "")
        self.assertIn(".survey(survey::svydesign, ...)", script)
        for code, why in [("d <- head(d, 1)\nw <- weights(d)", "did not get from the steps before"),
                          ("d <- svydesign(weights = id, data = t)", "does not take such arguments"),
                          ("d <- trimWeights(as.svrepdesign(d), 99)", "with replicates")]:
            self.assertIn(why, self.save(design + code)[1])

    def test_names_stay_text(self):
        script, _ = self.save('`../a\\nquit()` <- missing_code(\nt$vote)')
        self.assertIn('\n# t$vote)\n`../a\\nquit()` <- .load("2-___a_quit__")\n', script)


def parse_rds(data):
    """A reader of the few types that are written, from "R Internals". A vector is (values, attributes)."""
    at = 14

    def take(form):
        nonlocal at
        at += struct.calcsize(form)
        return struct.unpack_from(form, data, at - struct.calcsize(form))[0]

    def item():
        flags = take(">i")
        kind = flags & 255
        if kind == 254:
            return {}
        if kind == 1:
            return item()
        if kind == 2:
            return {item(): item(), **item()}
        size = take(">i")
        if kind == 9:
            return None if size < 0 else take(f"{size}s").decode()
        values = [item() if kind in (16, 19) else take(">d" if kind == 14 else ">i") for _ in range(size)]
        return (values, item()) if flags & 512 else values

    return item()


class Rds(ProgramTest):
    def saved(self, code, *files):
        said = self.descry(*files, "-e", code, "-o", "x.rds").stderr
        data = (self.folder / "x.rds").read_bytes()
        self.assertEqual(data[:6], b"X\n\0\0\0\2")
        return parse_rds(data), data, said

    def test_a_data_frame(self):
        (columns, attributes), _, _ = self.saved("""relabel(data.frame(l = c(TRUE, NA), s = c("é", NA),
            f = ordered(c("b", "a")), d = as.Date("1970-01-03"), t = as.POSIXct("1970-01-01 00:01:00")), s = "Said")""")
        self.assertEqual(attributes, {"names": list("lsfdt"), "row.names": [-2**31, -2], "class": ["data.frame"]})
        self.assertEqual(columns, [
            [1, -2**31], (["é", None], {"label": ["Said"]}),
            ([2, 1], {"levels": ["a", "b"], "class": ["ordered", "factor"]}), ([2, 2], {"class": ["Date"]}),
            ([60, 60], {"tzone": ["UTC"], "class": ["POSIXct", "POSIXt"]})])

    def test_lists(self):
        self.assertEqual(self.saved("list(a = c(b = 1.5), c = list(2L))")[0],
                         ([([1.5], {"names": ["b"]}), [[2]]], {"names": ["a", "c"]}))

    def test_long_integers_lose_no_digit(self):
        self.assertEqual(self.saved("list(-2147483648L)")[0], [[-2147483648.0]])
        [(_, attributes)], data, said = self.saved("list(9007199254740993)")
        self.assertEqual(attributes, {"class": ["integer64"]})
        self.assertIn(struct.pack(">q", 9007199254740993), data)
        self.assertIn("bit64", said)

    def test_declared_missing_codes_are_as_haven_has_them(self):
        (columns, _), _, _ = self.saved("survey", ROOT / "tests/cases/data/survey.sav")
        values, attributes = next(column for column in columns if "Trust in parliament" in str(column))
        self.assertEqual((attributes["na_range"], attributes["class"][0]), ([8, 9], "haven_labelled_spss"))
        self.assertEqual((attributes["labels"][0][-1], attributes["labels"][1]["names"][-1]), (9, "Refused"))
        self.assertTrue({8, 9} & set(values))
        _, data, _ = self.saved("survey", ROOT / "tests/cases/data/survey.dta")
        self.assertIn(bytes.fromhex("7ff00061000007a2"), data)  # the missing double that is tagged "a"


if __name__ == "__main__":
    unittest.main()
