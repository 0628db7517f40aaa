"""Building a panel in the wizards: stubs, downloads, other spellings, and keys that are not equal."""

import unittest

from harness import ExplorerTest, case_data, sample


class Building(ExplorerTest):
    def accept_first_pairs(self, count):
        self.keys("Space")
        self.see("% alike")
        self.keys(*["Space", "Down"] * count, "Enter")
        self.see("Enter respells the keys of grants")
        self.keys("Enter")

    def test_a_panel_from_a_download_and_other_spellings(self):
        self.start(sample("indicators.csv"), sample("grants.csv"))
        self.keys("p")
        self.see("How recast", "Names from Series Code Labels from Series Name", "14 × 8 becomes 28 × 5")
        self.keys("Enter")
        self.see("Made pivoted")
        self.keys("J")
        self.see("Keys Country Name, year Match country, year", "12 of 28 match", "Pairs 4 proposed",
                 without="respell")
        self.keys("BTab", "BTab")
        self.see("Cote d'Ivoire = Côte d'Ivoire", "Viet Nam = Vietnam", "Niger = Nigeria")
        self.accept_first_pairs(2)
        self.see("20 of 28 match", "Pairs 2 proposed, such as Egypt, Arab Rep. = Egypt")
        self.keys(*["BTab"] * 4)
        self.accept_first_pairs(1)
        self.see("24 of 28 match", "Pairs 1 proposed, such as Niger = Nigeria")
        self.keys("Enter")
        self.see("Made joined")
        self.keys("i")
        self.see("7 units × 4 periods", "balanced")
        self.keys("Enter")
        self.see("panel Country")
        self.command('write(spellings, "spellings.csv")')
        self.assertEqual(self.read("spellings.csv").splitlines(),
                         ["from,to", "Côte d'Ivoire,Cote d'Ivoire", "Vietnam,Viet Nam", 'Egypt,"Egypt, Arab Rep."'])
        self.keys("v")
        self.see("Income per head (invented)")

    def test_saved_pairs_are_used_again(self):
        self.start(self.write("a.csv", "country,n\nMyanmar,1\nPeru,2\n"),
                   self.write("saved.csv", "from,to\nBurma,Myanmar\n"),
                   self.write("b.csv", "country,m\nBurma,3\nPeru,4\n"))
        self.keys("J")
        self.see("Right b", "1 of 2 match", "Reuse a table of pairs")
        self.keys("BTab", "BTab", "Right")
        self.see("b <- fmutate(b, country = respell(country, saved))")
        self.keys("Enter")
        self.see("2 of 2 match", without="respell")

    def test_stubs_there_and_back(self):
        wide = "id,inc_w1,inc_w2,emp_w1,emp_w2\n7,10,11,job,none\n8,20,,none,job\n"
        self.start(self.write("wide.csv", wide))
        self.keys("p")
        self.see("2 stubs × 2 waves inc, emp by 1, 2", "2 × 5 becomes 4 × 4", "1 of 8 cells is missing")
        self.keys("Enter")
        self.see("Made pivoted")
        self.keys("p")
        self.see("How to stubs", "Between _w", "4 × 4 becomes 2 × 5")
        self.keys("Enter")
        self.see("Made pivoted_2")
        self.command('write(pivoted_2, "back.csv")')
        self.assertEqual(self.read("back.csv"), wide)

    def test_stubs_by_year_with_one_absent(self):
        self.start(case_data("waves.csv"))
        self.keys("p")
        self.see("2 stubs × 3 years", "No column for 1 of the 6", "Names to year")
        self.keys("Tab", "Tab")
        self.type("region\r")
        self.see("region is not a name and a number")

    def start_by_day(self, other, partner):
        self.start(case_data("trades.csv"), case_data(other))
        self.keys("J")
        self.see("Keys firm Match firm", "Ctrl-R relation")
        self.type(f"\tday\r\t{partner}\r")
        self.see("Key day Relation equal")
        self.keys("C-r")

    def test_latest_before(self):
        self.start_by_day("quotes.csv", "posted")
        self.keys("Right")
        self.see("left_join(trades, quotes, join_by(firm, closest(day >= posted))", "11 of 14 match",
                 "Distance in days median 18, largest 51; 1 of 11 exact", without="Mark source")
        self.type("\t7")
        self.see("3 of 14 match", "largest 7", "Only right 9 rows")
        self.type("x")
        self.see("Within needs a number")
        self.keys("BSpace", *["Tab"] * 6)
        self.see("Only right 9 rows", "open these rows")
        self.keys("Enter")
        self.see("9 × 3")

    def test_in_range(self):
        self.start_by_day("terms.csv", "from")
        self.type("range\r")
        self.see("choose the column that ends the range for day")
        self.type("\tto\r")
        self.see("between(day, from, to)", "trades[firm, day] 10/14")
        self.keys("Tab", "Tab", "Right", "Tab", "Left")
        self.see("Result 15 × 6", "The join is not m:1: a row of trades matches several of terms")
        self.keys("Right", "Enter")
        self.see("Made joined", "15 × 6")


if __name__ == "__main__":
    unittest.main()
