"""The join and pivot wizards, from opening the files to exporting the result."""

import shutil
import unittest

from harness import ExplorerTest, sample


class Wizard(ExplorerTest):
    def export(self, name):
        self.keys("e")
        self.see("Export")
        self.type(f"\x15{name}\r")
        self.see("Wrote")
        return self.read(name).splitlines()


class Join(Wizard):
    def test_from_a_file_to_export(self):
        self.start(sample("households.csv"))
        self.keys("J")
        self.see("Give the file to join")
        shutil.copy(sample("persons.csv"), self.folder)
        self.type("~/persons.csv\r")
        self.see("left join: households[hhid] 7/8 (87.5%) <1:1st> persons[hhid] 7/15 (46.7%)", "keys are unique",
                 "keys repeat", '7 more rows of persons match, and "first" leaves them out',
                 "Only left 1 row hhid: 106", "Only right 1 row hhid: 109", "Result 8 × 9")
        self.keys("Tab", "Tab", "Tab", "Right")
        self.see("<1:2>", "Result 15 × 9", "7 rows more than households", without="leaves them out")
        self.keys("Tab", "Right")
        self.see("The join is not 1:1: the keys of persons repeat")
        self.keys("Right")
        self.see('joined <- join(households, persons, on = "hhid", multiple = TRUE',
                 without="The join is not")
        self.keys("Enter")
        self.see("15 × 9", without="Matches")
        lines = self.export("out.csv")
        self.assertEqual(lines[:2], ["hhid,region,urban,rooms,income,person,sex,age,employed",
                                     "101,North,TRUE,3,41200,1,Female,42,TRUE"])
        self.assertEqual(len(lines), 16)

    def test_proposes_keys_and_opens_unmatched_rows(self):
        self.start(sample("wlddev.csv"), sample("GGDC10S.csv"))
        self.keys("J")
        self.see('on = c(iso3c = "Country", year = "Year")', "2,040 of 13,176", "2,025 more rows of GGDC10S",
                 "962 rows Country: MOR, TWN +2; Year: 1950, 1951 +11", "Result 13,176 × 27")
        self.keys("BTab", "BTab")
        self.see("Country: MOR (128), TWN (126), DEW (122)", "Year: 1950")
        self.keys("Enter")
        self.see("962 × 16", without="Matches")
        self.keys("q")
        self.see("Result 13,176 × 27")
        self.keys("Tab", "Tab", "Tab", "BSpace")
        self.see('on = c(iso3c = "Country"))', "Keys iso3c Match Country")
        self.type("dec\r")
        self.see("Choose the column of GGDC10S that matches decade")
        self.keys("Tab")
        self.type("year\r")
        self.see("wlddev[iso3c, decade]", "GGDC10S[Country, Year]")

    def test_mends_keys_with_a_visible_line(self):
        self.start(self.write("a.csv", "id,note\n7,x\n12,y\n,z\n"), self.write("b.csv", "id,note\n007,p\n012,q\n,r\n"))
        self.keys("J")
        self.see("cannot join `id` of a (integer) to `id` of b (character)", "text against number",
                 "b <- fmutate(b, id = as.numeric(id))")
        self.keys("BTab", "BTab")
        self.see("\n b <- fmutate(b, id = as.numeric(id))", "Enter run this line")
        self.keys("Enter")
        self.see("a[id] 3/3 (100%)", "1 row of a matches only because a key is missing on both sides",
                 "Names in both get a suffix on the right: note", "note_b", without="fmutate(b")

    def test_every_field_can_be_read_in_the_smallest_terminal(self):
        self.start(sample("persons.csv"), sample("households.csv"), size=(40, 10))
        self.keys("J")
        self.see("Left persons", "Right households", "Keys hhid")
        self.keys(*["Tab"] * 9)
        self.see("How left Matches first", "Check none Same names suffix", "Name joined", "Sort no Mark source no")
        self.explorer.resize(40, 24)
        self.keys("Escape", "p", "Right")
        self.see("Name pivoted", "Names from choose with Space", "Missing keep Several last", "Columns by value")


class Pivot(Wizard):
    def test_the_way_back_has_the_names_that_were_given(self):
        long = ["shop,month,sold", "A,Jan,1", "B,Jan,8", "A,Feb,4", "B,Feb,2"]
        self.start(self.write("sales.csv", "\n".join(long)))
        self.type("p\x1b[C\rmon\r\r]p")
        self.see("How longer", "Values Jan, Feb", "Names to month Values to sold")
        self.type("\r")
        self.assertEqual(sorted(self.export("long.csv")), sorted(long))
        self.keys("p")
        self.see('values = "sold", names = "month", how = "wider"', "4 × 3 becomes 2 × 3")

    def test_fill_takes_missing_and_infinite_values(self):
        self.start(self.write("sales.csv", "shop,variable,value\nA,Jan,1\nA,Feb,4\nB,Jan,8\n"))
        self.keys("p", *["Tab"] * 8)
        for typed, code, shown in [("inf", "Inf", "Inf"), ("NA", None, "·"), ("-inf", "-Inf", "-Inf"),
                                   ("NaN", None, "·")]:
            self.type(f"\x15{typed}")
            self.see(f"Fill {typed}", f"B 8 {shown}", *([f"set to {code}", f"= {code})"] if code else []),
                     without=() if code else ("set to", "fill ="))

    def test_longer_and_back_to_export(self):
        self.start(sample("wlddev.csv"))
        self.keys("p")
        self.see("13,176 × 13 becomes 65,880 × 11", "21,469 of 65,880 cells are missing",
                 "3 new columns variable, label, value", 'pivot(wlddev, values = 9:13, labels = "label")')
        self.keys("Enter")
        self.see("65,880 × 11", without="becomes")
        self.keys("p")
        self.see("65,880 × 11 becomes 13,176 × 13", "No cell holds several values", "PCGDP, LIFEEX, GINI, ODA, POP")
        self.keys("Enter")
        self.see("13,176 × 13", without="becomes")
        self.assertEqual(self.export("back.csv"), self.batch(sample("wlddev.csv"), "--format", "csv").splitlines())
        self.assertIn("Life expectancy at birth", self.read("back.schema.json"))

    def test_says_what_becomes_of_several_values(self):
        self.start(self.write("sales.csv", "shop,month,sold\nA,Jan,1\nA,Jan,2\nA,Feb,4\nB,Jan,8\n"))
        self.keys("p", "Right")
        self.see("choose the column whose values become the new columns")
        self.keys("Enter")
        self.type("mon\r")
        self.see("4 × 3 becomes 2 × 3", "1 of 4 cells is empty",
                 '1 cell holds up to 2 values: "last" keeps the last and drops the others')
        self.keys("Tab", "Tab", "Tab")
        self.type("sum\r")
        self.see('"sum" adds them up', "empty, set to 0", "2 new columns Jan, Feb")
        self.type("\x1b[Z" * 6 + "\x15sales")
        self.see("! This replaces sales")
        self.keys("Enter")
        self.see("2 × 3", without="becomes")
        self.assertEqual(self.export("wide.csv"), ["shop,Jan,Feb", "A,3,4", "B,8,0"])


if __name__ == "__main__":
    unittest.main()
