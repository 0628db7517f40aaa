"""Survey designs: setting one, the estimates of each pane, and raking. The figures are those of R's survey."""
import csv
import os
import signal
import struct
import unittest

from harness import ExplorerTest, case_data, sample

IN_FORCE = "design WTMEC2YR · 15 strata · 31 PSUs"
WEIGHTS_ONLY = "design weights only, no SEs"


class DesignTest(ExplorerTest):
    def design_nhanes(self):
        self.start(sample("nhanes.sav"))
        self.see("D survey design?")
        self.keys("D")
        self.see("15 strata · 31 PSUs · 16 degrees of freedom", "Effective size 5,377 of 8,591 rows")
        self.keys("Enter")
        self.see(IN_FORCE, without="survey design?")


class Setting(DesignTest):
    def test_from_the_file_to_an_exported_prevalence_table(self):
        self.design_nhanes()
        self.type(".HI_CHOL\rdbagecat \r")
        self.see("240 mg/dl: Yes", "19 or under 2,150 0.9% ! 0.3% 0.5% 1.7% 1.8", "F(2.6, 42.2) = 62.89, p < 0.001",
                 "Left out for missing values: 745 rows")
        self.type("eprevalence.csv\r")
        rows = list(csv.DictReader(self.read("prevalence.csv").splitlines()))
        self.assertEqual([(row["agecat"], row["n"]) for row in rows],
                         [("19 or under", "2150"), ("20 to 39", "1905"), ("40 to 59", "1911"), ("60 or over", "1880")])
        self.assertAlmostEqual(float(rows[2]["estimate"]), 0.17849382, 7)
        self.assertAlmostEqual(float(rows[2]["std.error"]), 0.01098469, 7)

    def test_it_is_undone_removed_and_replayed(self):
        self.design_nhanes()
        self.keys("u")
        self.see("D survey design?")
        self.keys("D", "Enter", "w")
        self.see("This design is in force")
        self.keys("C-x")
        self.see("D survey design?")
        self.type("ufagecat > 2\r")
        self.see("4,026 × 7", IN_FORCE)
        os.kill(self.explorer.pid(), signal.SIGHUP)
        self.explorer.close(statuses=(128 + signal.SIGHUP,))
        self.start(sample("nhanes.sav"), ready="Replay")
        self.keys("y")
        self.see("4,026 × 7", IN_FORCE)
        self.type(".HI_CHOL\rdbagecat \r")
        self.see("40 to 59 1,911 17.8% 1.1% 15.6% 20.3%")

    def test_the_weight_leads_to_the_form(self):
        self.start(sample("nhanes.sav"))
        self.type("w(design\r")
        self.see("Strata SDMVSTRA", "Clusters SDMVPSU")

    def test_the_names_of_the_dhs_and_the_acs(self):
        self.start(self.write("dhs.csv", "v001,v005,v021,v022\n1,5,1,1\n2,5,2,1\n3,7,3,2\n4,7,4,2\n"))
        self.keys("D")
        self.see("Weight v005", "Strata v022", "Clusters v021", "2 strata · 4 PSUs")
        names = ["AGEP", "PWGTP", *(f"PWGTP{r}" for r in range(1, 81))]
        rows = [names, *([str(10 + row * column % 7) for column in range(82)] for row in range(9))]
        self.start(self.write("acs.csv", "".join(",".join(row) + "\n" for row in rows)))
        self.keys("D")
        self.see("Type ACS", "80 replicates")
        self.keys("Enter")
        self.see("design PWGTP · 80 replicates")

    def test_replicates_of_unknown_type_are_not_guessed(self):
        self.start(case_data("replicated.csv"))
        self.keys("D", "Enter")
        self.see("Choose the type of the replicates")

    def test_a_lonely_cluster_gets_a_rule_and_the_marks_a_threshold(self):
        self.start(self.write("s.csv", "y,stratum,psu,wt\n1.5,1,1,2\n2.5,1,2,2\n4,2,3,1\n"))
        self.keys("D")
        self.see("1 PSU alone in a stratum: estimates fail")
        self.keys("BTab", "BTab", "2", "BTab")
        self.type("adj\r")
        self.see('survey.lonely.psu = "adjust", descry.few.cases = 2', without="estimates fail")
        self.keys("Enter", "d")
        self.see("All 3 2.40", without="fewer than")

    def test_a_design_in_the_file_is_only_offered(self):
        self.design_nhanes()
        self.batch(sample("nhanes.sav"), "-e",
                   'write(svydesign(ids = ~SDMVPSU, strata = ~SDMVSTRA, weights = ~WTMEC2YR, nest = TRUE, '
                   'data = nhanes), "kept.csv")')
        self.start("kept.csv")
        self.see("D the file's design?")
        self.type(".HI_CHOL\rB")
        self.see("banner(undesign(kept)")
        self.keys("q", "D")
        self.see("The file declares this design", "svydesign(data = kept)")
        self.keys("Enter")
        self.see(IN_FORCE)

    def test_what_stata_declared_is_offered(self):
        names = [name.encode().ljust(33, b"\0") for name in ("a", "b", "k")]
        dta = struct.pack(">BBBBHI", 114, 1, 1, 0, 3, 4) + bytes(99) + b"\xfb" * 3 + b"".join(names) + bytes(8)
        dta += b"%8.0g".ljust(49, b"\0") * 3 + bytes((33 + 81) * 3)
        for name, text in {"_svy_version": "2", "_svy_wvar": "k", "_svy_su1": "a", "iis": "b", "tis": "a"}.items():
            record = b"_dta".ljust(33, b"\0") + name.encode().ljust(33, b"\0") + text.encode() + b"\0"
            dta += struct.pack(">BI", 1, len(record)) + record
        (self.folder / "set.dta").write_bytes(dta + bytes(5) + bytes([1, 1, 5, 1, 2, 5, 2, 1, 7, 2, 2, 7]))
        self.start("set.dta")
        self.see("D the file's design?", "i panel by b · a?")
        self.keys("D", "Enter", "i")
        self.see("findex_by(set, b, a)", "design k · 2 PSUs")


class Panes(DesignTest):
    def test_each_part_of_a_description_leads_to_its_rows(self):
        self.design_nhanes()
        self.type(".HI_CHOL\rd")
        self.see("Yes 787 7,846 11.2% 0.5% 10.1% 12.4% 2.3", "Weighted, without standard errors")
        self.keys("Down", "Enter")
        self.see("787 × 7", IN_FORCE)
        self.keys("q", "G", "Enter")
        self.see("745 × 7")

    def test_a_summary_gives_each_variable_its_own_rows(self):
        self.design_nhanes()
        self.keys("s")
        self.see("HI_CHOL Yes 7,846 11.2% 0.5%", "RIAGENDR Male 8,591 48.8%", without="SDMVPSU")
        self.type("bRIAGENDR \r")
        self.see("HI_CHOL Female Yes")
        self.keys("Down", "Down", "Down", "Enter")
        self.see("424 × 7")
        self.type("q#weighted\r")
        self.see(WEIGHTS_ONLY, "/ fmean(weights(nhanes))")

    def test_a_cross_tab_turns_its_shares(self):
        self.design_nhanes()
        self.type(".HI_CHOL\r .agecat\r t")
        self.see("60 or over 1,880 15.5% 1.3%", "Rao-Scott")
        self.keys("%")
        self.see("Yes 40 to 59 340 787 49.8% 2.2%")
        self.keys("%")
        self.see("Yes.40 to 59 340 7,846 5.6% 0.3%")
        self.type("#weighted\r")
        self.see(WEIGHTS_ONLY, "Unweighted N: 7,846; 19 or under: 2,150", without="Independence")

    def test_bars_and_lines_are_estimates(self):
        self.design_nhanes()
        self.type(".HI_CHOL\rc")
        self.keys("Down")
        self.see("Yes: 11.2% (10.1% to 12.4%), SE 0.5%, n 7,846", "●")
        self.type("ebars.svg\r")
        self.assertIn("Total cholesterol over 240 mg/dl, with confidence interval", self.read("bars.svg"))
        self.start(case_data("workers.csv"))
        self.command("workers <- svydesign(ids = ~id, weights = ~I(1 + id %% 3), data = workers)")
        self.type(".year\r .wage\r c")
        self.see("svyby(~ wage, ~ year, workers, svymean", "mean and 95% interval of wage", ", SE ")
        self.keys("Enter")
        self.see("workers_rows")

    def test_aggregation_and_models(self):
        self.design_nhanes()
        self.type(".HI_CHOL\r .agecat\ra")
        self.see("as.data.frame(svyby(~ as_factor(HI_CHOL), ~ agecat", "std.error")
        self.keys("Enter")
        self.see("nhanes_agg", "8 × 9")
        self.type("u.agecat\r .HI_CHOL\r ~")
        self.see("svyglm(", "Errors design")

    def test_the_other_panes_say_how_far_they_follow_it(self):
        self.design_nhanes()
        self.keys("C")
        self.see(WEIGHTS_ONLY)
        self.type("q.WTMEC2YR\rc")
        self.see("Histogram", WEIGHTS_ONLY)
        self.type("q .SDMVSTRA\rc")
        self.see("Scatter plot", "design not used here")
        self.command("fmean(WTMEC2YR)")
        self.see("design only if the line uses it")

    def test_a_weight_alone_shows_the_unweighted_count(self):
        self.start(sample("nhanes.sav"))
        self.type("w\r.HI_CHOL\r")
        for key in "dtc":
            self.keys(key)
            self.see("Yes 787 28")
            self.keys("q")


class Raking(DesignTest):
    def test_typed_targets_give_a_new_weight(self):
        self.start(sample("nhanes.sav"))
        self.type("w(rake\rRIAGENDR \r\t40 5")
        self.see("add up to 45, which is neither 100% nor a population", "Male 4,247 49.4%")
        self.keys("BSpace", "6", "0")
        self.see("Converged in 2 iterations", "Male 4,247 49.4% 40.0% 40.0%", "and 8,591 before adjusting")
        self.keys("Enter")
        self.see("8,591 × 8", "design adjusted weights")
        self.command("fmean(RIAGENDR, w = raked)")
        self.see("1.6")
        self.keys("q", "u")
        self.see("8,591 × 7", without="adjusted")

    def test_loaded_targets_and_trimming(self):
        self.design_nhanes()
        self.write("bad.csv", "variable,category,target\nRIAGENDR,Male,40\nRIAGENDR,Other,60\n")
        self.write("t.csv", "variable,category,target\nRIAGENDR,2,141e6\nRIAGENDR,Male,135e6\n"
                            "agecat,1,20\nagecat,2,30\nagecat,3,30\nagecat,4,20\n")
        self.keys("D", "C-r", "C-o")
        self.type("bad.csv\r")
        self.see("The sample has no rows with RIAGENDR = Other")
        self.keys("C-o")
        self.type("t.csv\r")
        self.see("Male 4,247 48.8% 48.9% 48.9%", "20 to 39 2,033 29.3% 30.0% 30.0%", "sum 276,000,000")
        self.type("\t\t\t2.5")
        self.see("633 weights trimmed: totals are up to 4.6% off")


if __name__ == "__main__":
    unittest.main()
