"""Places where a plausible screen could hide a wrong answer."""

import csv
import io
import re
import unittest

from harness import ExplorerTest, sample

WORLD_BANK = "Country Name,Country Code,1990,2000,2014,2015,2016\nAruba,ABW,1.5,2.5,4,5,\nChad,TCD,3.5,4,5,10,\n"
BIENNIAL = "id,year,x\na,2000,1\na,2002,2\na,2006,4\nb,2000,3\nb,2002,6\n"


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


class Periods(ExplorerTest):
    def test_stacked_years_become_numbers_and_keep_their_gaps(self):
        self.start(self.write("gdp.csv", WORLD_BANK), size=(120, 24))
        self.keys("p")
        self.see("Values 1990, 2000, 2014, 2015, 2016", "Names as numbers", "as.integer(as.character(variable))")
        self.keys("Enter")
        self.see("Made pivoted")
        self.command("findex_by(pivoted, `Country Code`, variable) |> fmutate(g = G(value)) |> write('g.csv')")
        growth = [(row["variable"], row["g"]) for row in rows_of(self.read("g.csv")) if row["Country Code"] == "TCD"]
        self.assertEqual(growth, [("1990", ""), ("2000", ""), ("2014", ""), ("2015", "100"), ("2016", "")])
        self.keys("p")
        self.see("How wider", "Names from variable", "becomes 2 × 7")

    def test_the_years_of_a_databank_download_become_numbers(self):
        self.start(self.write("gdp.csv", "c,1990 [YR1990],2015 [YR2015]\nABW,1,2\n"))
        self.keys("p", "Enter")
        self.see("Made pivoted")
        self.command("fsum(variable)")
        self.see("4,005")

    def test_an_empty_last_column_does_not_hide_the_measurements(self):
        self.start(self.write("wide.csv", "id,a,b,c\nx,1,2,\ny,3,4,\n"))
        self.keys("p")
        self.see("Values a, b, c", without="Names as")

    def test_a_biennial_panel_is_offered_its_step(self):
        self.start(self.write("waves.csv", BIENNIAL))
        self.keys("i")
        self.see("Step 2", "2000 to 2006 in steps of 2", "1 period missing")
        self.keys("Tab", "Tab", "Right")
        self.see("in steps of 1", "findex_by(waves, id, year)")
        self.keys("Right", "Enter")
        self.see("panel id · year", without="findex_by")
        self.keys("m", "x")
        self.see("lag of x", "2000 2002 2004 2006", "· 1 ·", "· 3")
        self.keys("x", "x", "x", "x", "c")
        self.see(re.compile(r"┬\n +2000 .* 2006\n"))


class Description(ExplorerTest):
    def start_hours(self):
        lines = [f"{hours},1" for hours in range(1, 41)] + ["999,1", "999,1", ",58"]
        self.write("work.csv", "hours,w\n" + "\n".join(lines) + "\n")
        self.start("work.csv", size=(100, 40))
        self.command("work <- fmutate(work, hours = labelled(hours, c(Refused = 999)))")
        self.keys("d")

    def test_a_labelled_code_shows_beside_the_histogram_and_leads_to_its_rows(self):
        self.start_hours()
        self.see("count as numbers", "999 Refused 2 4.8%")
        self.keys("Enter")
        self.see("work_rows", "2 × 2")

    def test_with_a_weight_both_shares_of_missing_are_of_the_weight(self):
        self.start_hours()
        self.see("1 missing (2.3%)", "2.3% of all")
        self.type("ww\r")
        self.see("1 missing (58.0% of weight)", "58.0% of all")

    def test_a_histogram_is_exported_with_its_edges(self):
        self.start_hours()
        self.type("ebins.csv\r")
        rows = rows_of(self.read("bins.csv"))
        self.assertEqual(sum(int(row["N"]) for row in rows if row["Kind"] == "bin"), 42)
        self.assertEqual([(row["hours"], row["Label"], row["N"]) for row in rows[-2:]],
                         [("", "", "1"), ("999", "Refused", "2")])

    def test_the_frequency_table_on_the_screen_is_what_is_exported(self):
        self.start(self.write("poll.csv", "vote,sex\nyes,f\nyes,m\nyes,m\nno,f\n,f\n"))
        self.type("deall.csv\r")
        self.assertEqual(self.read("all.csv"), "vote,Kind,N,Percent,Cumulative,PercentOfAll\n"
                         "yes,value,3,75,75,60\nno,value,1,25,100,20\n,missing,1,,,20\n")
        self.type("bsex\reby.csv\r")
        self.assertEqual([(row["f: Percent"], row["m: N"]) for row in rows_of(self.read("by.csv"))],
                         [("50", "2"), ("50", "0"), ("", "0")])


class Forms(ExplorerTest):
    def test_a_recipes_label_says_its_groups_and_goes_when_the_code_is_changed(self):
        self.start(sample("wlddev.csv"), size=(140, 24))
        self.type("bregion\rwPOP\r.LIFEEX\r=/")
        self.see("total (years), z-score within region, weighted")
        self.type(" * 0")
        self.see("w = POP) * 0", without="z-score")

    def test_unmatched_rows_show_every_key_that_is_at_fault(self):
        self.write("a.csv", "id,year,x\nA,2000,1\nB,2001,1\nZ,2000,1\nA,1999,1\nA,2001,1\nA,2002,1\n")
        self.write("b.csv", "id,year,y\nA,2000,2\nB,2001,2\nB,2000,2\nA,2002,2\n")
        self.start("a.csv", "b.csv")
        self.keys("J")
        self.see("Only left")
        self.keys("Tab", "DC")
        self.type("id year\r")
        self.see("Only left 3 rows id: Z; year: 1999; id/year: A/2001", "Only right 1 row id/year: B/2000")

    def test_a_name_with_a_space_is_typed_as_it_is(self):
        self.start(self.write("gdp.csv", WORLD_BANK))
        self.type("bCountry Code\r")
        self.see("by Country Code", without="by Country Name")


if __name__ == "__main__":
    unittest.main()
