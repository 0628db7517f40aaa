"""The model pane: fitting, comparing and exporting models, and the cross-tab's test."""
import unittest

from harness import ExplorerTest, case_data


class Models(ExplorerTest):
    def tick(self, *names):
        for name in names:
            self.type(f"{name} \r")

    def test_two_models_are_fitted_compared_and_exported(self):
        self.start(case_data("workers.csv"), size=(100, 30))
        self.command("workers <- findex_by(workers, id, year)")
        self.see("id · year")
        self.type(".post\r .wage\r~")
        self.see("feols(wage ~ post | id + year, workers, cluster = ~ id)", "●", "15 rows left out: 15 without wage")
        self.keys("Enter")
        self.tick("tenure")
        self.see("(1) (2)", "Rows used 460 441", "Effects id, year id, year", "19 without tenure")
        self.keys("C-p")
        self.type("both.csv\r")
        self.see("both.csv", "Rows used")
        self.assertIn("Rows used,460,441", self.read("both.csv"))
        self.keys("C-r")
        self.see("Rows used 441", without="(2)")

    def test_an_event_study_with_a_chosen_reference(self):
        self.start(case_data("workers.csv"), size=(80, 30))
        self.type(".rel\r .wage\r~")
        self.see("feols(wage ~ rel, workers)")
        self.keys("Tab", "Tab")
        self.tick("rel")
        self.see("Compared with rel: -3")
        self.keys("Tab", "Enter")
        self.see("Reference level of rel")
        self.type("-1\r")
        self.see("i(rel, ref = -1)", "Compared with rel: -1", "rel: -3")

    def test_a_two_valued_outcome_gets_a_logit(self):
        self.start(case_data("survey.sav"), size=(120, 40))
        self.type(".trust\r .sex\r~")
        self.see('feglm(as_factor(sex) == "Female" ~ i(as_factor(trust)), survey, binomial', "Logit", ": None")
        self.keys("C-o")
        self.see("Odds ratios")
        self.keys("C-t")
        self.see("Logit model of", "95% from")

    def test_fitted_values_become_columns(self):
        self.start(self.write("d.csv", "y,x\n1,1\n,2\n2,3\n6,5\n"))
        self.type(".x\r .y\r~")
        self.see("1 row left out: 1 without y")
        self.keys("C-n")
        self.see("fitted residual", "1 1 0.5 0.5", "2 · 2 · ·", "2 3 3.0 -1.0")
        self.keys("u")
        self.see("4 × 2", without="5.5")

    def test_a_cross_tab_shows_its_test(self):
        self.start(case_data("workers.csv"))
        self.type(".sector\r .union\r t")
        self.see("Independence: X-squared(2) = 9.32, p = 0.009")
        self.keys("%")
        self.see("proportions(1)", "X-squared(2) = 9.32")


if __name__ == "__main__":
    unittest.main()
