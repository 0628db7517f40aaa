"""The forms that filter, make a column, export and reopen, and the file browser."""

import gzip
import unittest
import zipfile

from harness import ExplorerTest, case_data, sample

SALES = "shop,region,amount,w\na,north,10,1\nb,north,30,3\nc,south,5,1\nd,,15,1\n"


class Filter(ExplorerTest):
    def test_the_count_follows_the_condition(self):
        self.start(sample("wlddev.csv"))
        self.type("fyear > 2000")
        self.see("4,320 of 13,176 rows 32.8%", "wlddev <- fsubset(wlddev, year > 2000)")
        self.type(" & OECDD")
        self.see("did you mean `OECD`")
        self.keys("BSpace")
        self.see("720 of 13,176 rows", "Australia")
        self.keys("Enter")
        self.see("720 × 13", "Kept 720 rows")

    def test_ticked_values_make_a_new_table(self):
        self.start(self.write("sales.csv", SALES))
        self.keys("Right", "F")
        self.see("north 2 rows", "south 1 row", "(missing) 1 row")
        self.keys("Down", "Space", "End", "Space", "Enter")
        self.see("2 of 4 rows", '(region %in% c("south") | is.na(region))')
        self.type("\tothers\r")
        self.see("sales others", "2 × 4")

    def test_it_runs_what_it_counted(self):
        self.start(self.write("sales.csv", SALES))
        self.type("fw\r")
        self.see("not a condition", "Esc cancel")
        self.type(" = 1")
        self.see("to compare, write x == 1")
        self.keys("Escape")
        self.command("by_w <- fgroup_by(sales, w)")
        self.type("famount > fmean(amount) # by group")
        self.see("1 of 4 rows", "15 d · 1")
        self.type("\x1b[Zsales")
        self.see("! This replaces sales")
        self.keys("Enter")
        self.see("Kept 1 row", "1 × 4", "1 d")


class NewColumn(ExplorerTest):
    def setUp(self):
        super().setUp()
        self.start(self.write("sales.csv", SALES))

    def test_an_expression_with_completion_and_a_preview(self):
        self.type("=amo\t * w")
        self.see("amount w new", "30 3 90", "from 5 to 90")
        self.keys("Down")
        self.type("total\r")
        self.see("4 × 5", "total integer")

    def test_one_key_honours_the_roles(self):
        self.keys("Right", "b", "Space", "Enter", "End", "w", "Enter", "Left")
        self.see("by region", "weight w")
        for key, code, row in [("%", 'fsum(amount * w, g = region, TRA = "/")', "30 north 0.9"),
                               ("|", "fwithin(amount, g = region, w = w)", "-15"),
                               ("/", "fscale(amount, g = region, w = w)", "-1.5"),
                               ("#", "amount_bin = cut(amount, funique(fquantile(amount, w =", "(26.2,30]")]:
            self.keys("=", key)
            self.see(code, "obs,", row.split()[-1])
            self.keys("Escape")

    def test_a_recipe_labels_its_column_truly(self):
        self.command('sales <- relabel(sales, amount = "Sales in euros")')
        self.type("ll=^\r")
        self.see("amount_log Sales in euros, log")

    def test_recoding_by_questions(self):
        self.start(sample("nhanes.sav"))
        self.type(".agecat\r=*")
        self.see("1 19 or under", "The values of one new category")
        self.keys("Space", "Down", "Space", "Enter")
        self.type("young\r")
        self.see("The next category", without="[ ] 2 20 to 39")
        self.keys("Down", "Space", "Enter", "Enter", "Escape")
        self.see("2 20 to 39 1 young 2033", "4 60 or over · 2005")
        self.keys("Enter", "t")
        self.see("Age group", "young 4,565", "40 to 59 2,021", "V cross with", "e export")

    def test_a_name_that_the_verb_has_for_an_argument(self):
        self.type("=amount * 2\t.keep\r=w + 1\t.d\r=`.keep` + 0.5\t.keep\rTinteger\r")
        self.see("as.integer(")
        self.type('"Twice\rllr\x15.data\reout.csv\r')
        self.assertEqual(self.read("out.csv").splitlines()[:2],
                         ["shop,region,amount,w,.keep,.data", "a,north,10,1,20,2"])


class Export(ExplorerTest):
    def test_the_extension_sets_format_and_compression(self):
        self.start(self.write("sales.csv", SALES))
        self.type("xeout.tsv.gz")
        self.see("Format tsv", 'write(fselect(sales, -shop), "out.tsv.gz")')
        self.keys("Enter")
        self.see("Wrote 4 rows to out.tsv.gz")
        self.assertEqual(gzip.decompress((self.folder / "out.tsv.gz").read_bytes()).splitlines()[:2],
                         [b"region\tamount\tw", b"north\t10\t1"])

    def test_it_asks_before_replacing(self):
        self.start(self.write("sales.csv", SALES))
        self.write("old.json", "precious")
        self.type("eold.json\r")
        self.see("Replace old.json?")
        self.keys("n")
        self.see("Esc cancel")
        self.assertEqual(self.read("old.json"), "precious")
        self.keys("Enter", "y")
        self.see("Wrote 4 rows")
        self.assertIn('"shop"', self.read("old.json"))

    def test_a_failure_leaves_the_form_open(self):
        self.start(self.write("sales.csv", SALES))
        self.type("enowhere/out.csv\r")
        self.see("No such file", "Esc cancel")
        self.keys("C-u", "Enter")
        self.see("Wrote 4 rows to sales-2.csv")

    def test_labels_and_what_the_format_changed(self):
        self.start(case_data("survey.sav"))
        self.type("eout.md")
        self.see("Values labels", "labels = TRUE")
        self.keys("Down", "Down", "Right")
        self.see("Values codes", without="labels = TRUE")
        self.keys("Right")
        self.keys("Enter")
        self.assertRegex(self.read("out.md"), "(?i)female")
        self.start(self.write("odd.csv", "not a name\n1\n"))
        self.type("eout.dta\r")
        screen = self.see("Wrote 1 row to out.dta", "not a name", "Enter go back", without="Esc cancel")
        self.assertEqual(screen.count("not a name"), 1)
        self.keys("Enter")
        self.see("1 × 1")

    def test_a_cross_tab_as_shown_or_tidy(self):
        self.start(self.write("sales.csv", SALES))
        self.command("qtab(region, w)")
        self.see("Total")
        self.type("eshown.csv\r")
        self.assertIn("north,1,1,2\n", self.read("shown.csv"))
        self.see("Wrote")
        self.type("etidy.csv")
        self.keys("Up", "Right", "Enter")
        self.assertIn("north,3,1\n", self.read("tidy.csv"))


class Reopen(ExplorerTest):
    def test_stray_values_become_missing(self):
        rows = "".join(f"{i},{i * 10}\n" for i in range(1, 60))
        self.start(self.write("pay.csv", f"age,pay\nrefused,refused\n{rows}"))
        self.keys("Right")
        self.see("pay is text because of 1 stray value: R mends that")
        self.keys("R")
        self.see("Missing refused", "integer integer")
        self.keys("Enter")
        self.see("60 × 2", without="Reopen")
        self.keys("Down")
        self.see("59 obs")
        self.keys("]", "R")
        self.see("This replaces pay and your changes to it")

    def test_columns_stay_text_when_reopened(self):
        self.start(self.write("visits.csv", "code,n\n3.10,1\n4.5,2\n"), "--text", "code")
        self.see("3.10")
        self.keys("R")
        self.see("As text code", "text integer", "3.10")
        self.keys("Enter")
        self.see("3.10", without="Reopen")
        self.keys("H")
        self.see('read("visits.csv", text = "code")')

    def test_other_settings_are_previewed(self):
        self.start(self.write("raw.csv", "a,b;c\n1,5;2\n3,5;4\n"))
        self.keys("R")
        self.see("UTF-8 (detected)", "Header yes (detected)", "Skip lines 0 (detected)")
        self.keys("Right", "Right")
        self.see("Separator semicolon", "a,b c", "1.5 2")
        self.keys("Down", "Down", "Down", "Right", "Right")
        self.see("Header no", "V1 V2")
        self.keys("Enter")
        self.see("3 × 2", without="Reopen")


class Browser(ExplorerTest):
    def test_folders_previews_and_archives(self):
        (self.folder / "data").mkdir()
        self.write("data/sales.csv", SALES)
        self.write("data/notes.pdf", "")
        with zipfile.ZipFile(self.folder / "data/visits.zip", "w") as archive:
            archive.writestr("first.csv", "one\n1\n")
            archive.writestr("second.csv", "two\n2\n")
        self.start()
        self.see("data/")
        self.keys("Enter")
        self.see("sales.csv", "visits.zip", "shop region amount", without="notes.pdf")
        self.keys(".")
        self.see("notes.pdf")
        self.keys("Enter")
        self.see("4 × 4")
        self.type("o")
        self.see("visits.zip")
        self.type("/^v.*zip$\r\r")
        self.see("Which file")
        self.keys("Down", "Enter")
        self.see("sales visits", "two integer")

    def test_the_sample_data_is_one_key_away(self):
        self.start()
        self.keys("s")
        self.see("13,176 × 13")


if __name__ == "__main__":
    unittest.main()
