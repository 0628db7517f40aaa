"""The panes for variables, descriptions, summaries, cross-tabs and other results."""

import json
import re
import unittest

from harness import ExplorerTest, case_data, sample


class SummaryTest(ExplorerTest):
    def go_to(self, name):
        """Makes a column the current one, by way of the list of variables."""
        self.keys("v")
        self.see("Distinct")
        self.type(f"/{name}\r")
        self.see("namlab(", f"\n {name} ")
        self.keys("Enter")
        self.see("? help", without="Variables of")

    def choose(self, key, name, accept="\r"):
        self.type(f"{key}{name}{accept}")


class Variables(SummaryTest):
    def test_counts_and_search_by_label(self):
        self.start(sample("wlddev.csv"))
        self.keys("v")
        self.see("LIFEEX numeric 11,670 11.4% 10,548 Life expectancy",
                 "namlab(wlddev, class = TRUE, N = TRUE, Ndistinct = TRUE)")
        self.type("/gini index\r")
        self.see("11 of 13")
        self.keys("Enter")
        self.see("GINI Gini index", "1,744 obs", without="Variables of")

    def test_value_labels_and_marks(self):
        self.start(case_data("survey.sav"))
        self.keys("v", "Down", "Down")
        self.see("1 Male 2 Female")
        self.keys("Space", "Down")
        self.see("✓ sex", "1 None", "Refused (missing)")
        self.keys("Space", "t")
        self.see("sex × trust in survey", "Male 13 13 26 27 5 84")

    def test_a_missing_range(self):
        self.write("s.schema.json", json.dumps({"fields": [
            {"name": "age", "type": "integer", "descry:missingRange": ["-99", "-1"]}]}))
        self.start(self.write("s.csv", "age\n30\n"))
        self.batch("s.csv", "-o", "s.sav")
        self.start("s.sav")
        self.keys("v")
        self.see("-99 to -1 (missing)")


class Description(SummaryTest):
    def test_a_short_screen_reaches_both_ends(self):
        self.start(case_data("survey.sav"), size=(80, 12))
        self.type(".wt\rd")
        self.see("numeric · 200 obs", "Kurt", without="Share")
        self.keys("Down")
        self.see("Share", "█", without="numeric ·")
        self.keys("Up", "Up", "Up")
        self.see("numeric · 200 obs")
        self.type("Vtrust\r")
        self.see("labelled")
        self.keys("G", "Down", "Down", "Down")
        self.see(re.compile(r"99%\n +1"))

    def test_steps_through_variables_and_opens_a_bar(self):
        self.start(sample("wlddev.csv"))
        self.keys("d")
        self.see("216 distinct", "Afghanistan 61 0.5%")
        self.keys("Right", "Right")
        self.see("1961-01-01 2021-01-01")
        self.keys(*["Right"] * 7)
        self.see("64.30 11.48 18.91 85.42 -0.67 2.67", "70 – 80 4,108 35.2% 95.9% ███",
                 'descr(wlddev, cols = "LIFEEX")')
        self.keys("Down", "Enter")
        self.see("17 × 13")
        self.keys("q")
        self.see("Description of wlddev")

    def test_reasons_labels_and_order(self):
        self.start(case_data("survey.sav"))
        self.go_to("trust")
        self.keys("d")
        self.see("None 26 14.7% 14.7%", "missing: Refused 11 5.5% of all")
        self.keys("]")
        self.see("Some 60 33.9% 33.9%", 'sort.table = "freq"')
        self.keys("L")
        self.see("\n 3 60 33.9%")
        self.keys("G", "Enter")
        self.see("11 × 9")

    def test_long_names_labels_and_answers_can_be_read_in_full(self):
        name = "a_name_that_takes_over_a_third_of_the_screen"
        answer = "Strongly agree with the statement as it was read"
        question = "How much do you agree or disagree with the following statement about the government?"
        self.write("long.schema.json", json.dumps({"fields": [{"name": name, "type": "string", "title": question}]}))
        self.start(self.write("long.csv", f"{name}\n{answer} out\n{answer} again\n"))
        self.keys("d")
        self.see(f" {name}\n How much do you", "about the\n government?", f"\n {answer} again\n")

    def test_by_group_and_weighted(self):
        self.start(case_data("survey.sav"))
        self.go_to("trust")
        self.keys("d")
        self.choose("b", "sex", " \r")
        self.see("All Male Female", "Some 33.9% 31.0% 36.6%")
        self.keys("}", "Enter")
        self.see("13 × 9")
        self.keys("q")
        self.see("Description of survey")
        self.choose("w", "wt")
        self.see('descr(survey, by = ~ sex, w = ~ wt, cols = "trust")', "Weight 196.630 94.958 101.672")


class QuickSummary(SummaryTest):
    def test_plain_higher_and_grouped(self):
        self.start(sample("wlddev.csv"), size=(110, 30))
        self.keys("s")
        self.see("GINI 1,744 38.53 9.20 20.70 65.80")
        self.keys("+")
        self.see("higher = TRUE", "0.60 2.53")
        self.keys("G", "Enter")
        self.see("Description of wlddev", "POP Population, total")
        self.keys("q")
        self.choose("b", "OECD", " \r")
        self.see("by = ~ OECD", "FALSE 10,980")
        self.keys("G", "Enter")
        self.see("2,196 × 13")

    def test_leaves_out_the_groups_and_the_weight(self):
        self.start(self.write("d.csv", "town,g,w,x\na,1,2,10\nb,1,2,20\nc,2,3,40\n"))
        self.type("ww\rbg \rs")
        self.see('cols = setdiff(num_vars(d, "names"), c("g", "w"))', "15.00", without="2.00")

    def test_panel(self):
        self.start(sample("wlddev.csv"))
        self.command("wlddev <- findex_by(wlddev, iso3c, year)")
        self.see("panel iso3c", without="year?")
        self.go_to("LIFEEX")
        self.keys("s")
        self.see("Overall 11,670 64.30 11.48", "Between 207 64.95 9.89", "Within 56.4 64.30 6.08",
                 "72% between, 28% within")


class CrossTab(SummaryTest):
    def open_sex_by_trust(self):
        self.start(case_data("survey.sav"))
        self.go_to("sex")
        self.keys("t")
        self.see("Male 98 49.0%", "with(survey, qtab(sex))")
        self.choose("V", "trust", " \r")
        self.see("Total 26 33 60 46 12 177")

    def test_shares_missing_and_rows(self):
        self.open_sex_by_trust()
        self.keys("%")
        self.see("Male 15.5% 15.5% 31.0% 32.1% 6.0% 100.0%", "|> proportions(1)")
        self.keys("%")
        self.see("Male 50.0% 39.4%", "|> proportions(2)")
        self.keys("%", "%", ".")
        self.see("Complete (missing) (missing) Total", "Total 26 33 60 46 12 12 11 200")
        self.keys("Down", "Right")
        self.see("sex Female trust Little 20 rows")
        self.keys("Enter")
        self.see("20 × 9")

    def test_statistic_and_transposing(self):
        self.open_sex_by_trust()
        self.choose("x", "mean")
        self.see("the mean of")
        self.type("age\r")
        self.see("qtab(sex, trust, w = age, wFUN = fmean)", "fmean of age")
        self.keys("T")
        self.see("trust × sex in survey", "trust Male Female Total")

    def test_long_levels_take_two_lines(self):
        self.start(sample("nhanes.sav"), size=(70, 24))
        self.type("tVSDMV \x15agecat \x15race \r")
        self.see("Non-Hispanic Non-Hispanic\n", "agecat Hispanic white black Other Total")
        self.type("/^40\r")
        self.see("agecat 40 to 59 race Hispanic")


class Correlations(SummaryTest):
    def test_within_groups_whatever_the_columns_are_called(self):
        self.start(self.write("pay.csv", "g,pay,w\na,1,1\na,3,2\nb,7,1\nb,5,2\n"))
        self.type("bg \rC")
        self.see("within g", "pay 1.00 0.00")
        self.type("q.pay\r .w\r ww\rC")
        self.see("within g", "w = pay$w", "pay 1.00 0.00")


class Result(SummaryTest):
    def test_values_typed_at_the_prompt(self):
        self.start(sample("wlddev.csv"))
        self.command("fmean(wlddev$LIFEEX, wlddev$income)")
        self.see("Low income 49.73")
        self.command("descr(wlddev)")
        self.see("Variable 1 of 13")
        self.keys(">")
        self.see("iso3c Country Code", "Variable 2 of 13")
        self.keys("Enter")
        self.see("61 × 13", "Aruba")

    def test_typed_summaries_lead_to_their_rows(self):
        self.start(sample("wlddev.csv"))
        for line, shown, size in [
                ("subset(year > 2000) |> qsu(LIFEEX ~ OECD)", "FALSE 3,100", "3,600 × 13"),
                ("qtab(wlddev$OECD, wlddev$income) |> proportions(1)", "2,745 rows", "2,745 × 13"),
                ("psmat(wlddev, POP ~ year, ~ iso3c)", "54,211", "216 × 13")]:
            self.command(line)
            self.see("Enter rows", shown)
            self.keys("Enter")
            self.see(size, "K keep")
            self.keys("q", "q")
        self.command("with(wlddev, qtab(year = year > 2000))")
        self.see("TRUE 4,320", without="Enter rows")

    def test_header_and_stub_stay_while_scrolling(self):
        self.start(sample("wlddev.csv"))
        self.command("with(wlddev, qtab(country, year))")
        self.see("Afghanistan 1 1")
        self.keys("G", "$")
        self.see("Zimbabwe 1 1", "2020 Total", "country", "216 13,176", without="Afghanistan")


if __name__ == "__main__":
    unittest.main()
