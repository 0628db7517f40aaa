"""The table pane and the record pane."""

import re
import unittest

from harness import ExplorerTest, case_data, sample

PEOPLE = """name,age,city,income,joined
Ana,34,Lisbon,2100.5,03/02/2020
Bo,,Oslo,4800,04/05/2021
Chen,51,Lisbon,3900.25,05/06/2019
Dee,28,,1500,06/07/2022
"""


def order(*words):
    """The words in this order, on one line or on several."""
    return re.compile(".*".join(map(re.escape, words)), re.S)


class Looking(ExplorerTest):
    def test_headers_and_the_current_variable(self):
        self.start(sample("wlddev.csv"))
        self.see("country iso3c", "Afghanistan", "country Country Name", "13,176 obs", "›")
        self.type(".expectancy\r")
        self.see("LIFEEX Life expectancy at birth", "11,670 obs 11.4% missing", "‹", re.compile("[▁-█]{8}"))
        self.type("#13,116\r")
        self.see("13116", "53.02")
        self.type("#0\r")
        self.see("give a row from 1 to 13,176")

    def test_the_hints_lead_to_every_pane(self):
        self.start(self.write("people.csv", PEOPLE))
        self.see("v variables", "c chart", "J join", "f filter", "[ sort", "e export", "; more")
        self.keys(";")
        self.see("a aggregate", "= new column", "C correlations", "P overview", "A autocorrelation",
                 "Enter record", "H history", "W messages", "Q quit", "; fewer")

    def test_freezing_hiding_and_widths(self):
        self.start(sample("wlddev.csv"))
        self.keys("Right", "!", "End")
        self.see(re.compile(r"iso3c +‹.* POP"), "1 AFG", without="Afghanistan")
        self.keys("x")
        self.see("Hid POP")
        self.keys("Left")
        self.see("1 hidden", without="POP")
        self.keys("X", "Home", "Right", "<", "<", "<", "<")
        self.see("Afgh…", without="hidden")
        self.keys("_")
        self.see("AFG Afghanistan")

    def test_search_goes_on_and_wraps(self):
        self.start(self.write("people.csv", PEOPLE))
        self.type("/lisb\ry")
        self.see("Copied")
        self.assertRegex(self.screen(styled=True), r"m *Lisb\x1b\[[0-9;]*m")
        self.keys("n", "Enter")
        self.see("Row 3 of 4")
        self.keys("q", "n")
        self.see("The search went on from the top")
        self.type("/^48.*0$\r")
        self.see("income number")
        self.type("/3,900\ry")
        self.see("Copied 3900.25")
        self.type("/Paris\r")
        self.see('No value matches "Paris"')

    def test_copying(self):
        self.start(self.write("people.csv", PEOPLE))
        self.keys("Right", "Right", "Right")
        for keys, text in [(["y"], "2100.5"), (["Down", "Y"], "Bo\t\tOslo\t4800\t04/05/2021")]:
            self.keys(*keys)
            self.explorer.until(lambda: self.explorer.clipboard() == text, text)

    def test_codes_and_labels(self):
        self.write("poll.schema.json", """{"fields": [{"name": "vote", "type": "integer", "title": "Will you vote?",
                   "categories": [{"value": 7, "label": "Surely"}, {"value": 8, "label": "Never"}]}]}""")
        self.start(self.write("poll.csv", "vote\n7\n8\n"))
        self.see("1 Surely", "vote Will you vote?")
        self.keys("L")
        self.see("2 8", without="Never")
        self.keys("L")
        self.see("2 8 Never")
        self.keys("f")
        self.see("Keep rows if", "8 Never")

    def test_ten_thousand_columns(self):
        names = [f"q{i}" for i in range(10000)]
        self.start(self.write("wide.csv", ",".join(names) + "\n" + ",".join(map(str, range(10000))) + "\n"))
        self.keys("End")
        self.see("q9998 q9999", "9,999")
        self.type(".q5000\r")
        self.see("q5000 q5001")

    def test_a_record_wraps_long_answers(self):
        answer = " ".join(f"word{i}" for i in range(300))
        self.start(self.write("open.csv", f"id,answer,last\n1,{answer},0.123456789\n2,short,0.5\n"))
        self.keys("Enter", "Down")
        self.see("Row 1 of 2", "answer word0 word1", "word100", without="word299")
        self.keys(*["Down"] * 30)
        self.see("last 0.123456789")
        self.keys("Right", "Up")
        self.see("Row 2 of 2", "answer short")
        self.keys("q", "Enter")
        self.see("Row 2 of 2")
        self.type("/^ans\r")
        self.see("variable 2 of 3")

    def test_a_record_shows_codes_with_labels(self):
        self.start(case_data("survey.sav"))
        self.keys("Enter")
        self.see("Row 1 of", re.compile(r" [12] (Male|Female)", re.I))


class Changing(ExplorerTest):
    def setUp(self):
        super().setUp()
        self.start(self.write("people.csv", PEOPLE))

    def test_sorting_and_undo(self):
        self.keys("Right", "]")
        self.see(order("Chen", "Ana", "Dee", "Bo"), "people <- roworder(people, -age)")
        self.keys("[")
        self.see(order("Dee", "Ana", "Chen", "Bo"))
        self.keys("u", "u")
        self.see(order("Ana", "Bo", "Chen", "Dee"))

    def test_filtering_by_the_value_under_the_cursor(self):
        self.keys("Right", "Right", ",")
        self.see('fsubset(people, city == "Lisbon")', "Chen", without="Oslo")
        self.keys("u", "\\")
        self.see("1 Bo", "2 Dee", without="Chen")
        self.keys("Down", ",")
        self.see("is.na(city)", "1 Dee", without="Oslo")

    def test_marking_dropping_and_moving(self):
        self.keys("Space", "Right", "Right", "Space")
        self.see("✓name", "✓city", "2 marked")
        self.keys("-")
        self.see("fselect(people, -name, -city)", "age income joined")
        self.keys("Home", "}", "}")
        self.see("income joined age")
        self.keys("{")
        self.see("income age joined")
        self.keys("Space", "+")
        self.see("fselect(people, age)", without="joined")
        self.keys("u", "Home", "Right", "x", "Home", "-")
        self.see("fselect(people, -income)", "joined", without="age")

    def test_any_name_and_label_stay_text(self):
        self.keys("r", "C-u")
        self.type("city\r")
        self.see("there is already a column `city`")
        self.keys("C-u")
        self.type('full `name")\r')
        self.see('full `name") age')
        self.type('"Said "who"\r')
        self.keys("Down")
        self.see('full `name") Said "who"')
        self.keys("]")
        self.see("1 Dee")
        self.type("r\x15cols\rr\x15who\r")
        self.see("who age")

    def test_retyping(self):
        self.keys("End", "T")
        self.type("date\r")
        self.see("%d/%m/%Y")
        self.keys("Enter")
        self.see("2020-02-03", "2022-07-06")
        self.keys("Left", "T")
        self.type("integer\r")
        self.see("as.integer(income)", "2,100 2020")
        self.command("days <- data.frame(a = 43861, b = 20200131, c = 21945, d = 43861.5)")
        self.type("Tdate\rExcel\rlTdate\rYYYY\rlTdate\rStata\rlTdate-time\rExcel\r")
        self.see("1 2020-01-31 2020-01-31 2020-01-31 2020-01-31 12:00")


class Edges(ExplorerTest):
    def test_a_key_that_does_nothing_says_so(self):
        self.start(self.write("empty.csv", "a,b\n"))
        for key in (",", "Enter", "F"):
            self.keys(key)
            self.see(f"{key} does nothing here: empty has no rows")
        self.start(self.write("people.csv", PEOPLE))
        self.keys("+")
        self.see("+ does nothing here: ? lists the keys")

    def test_times_finer_than_a_microsecond_are_kept_and_left_out_exactly(self):
        self.start(self.write("a.csv", "seconds\n1600000000.1234567\n1600000000.123457\n1600000000.1234567\n"))
        self.command("a <- fmutate(a, at = as.POSIXct(seconds))")
        self.keys("End", ",")
        self.see("2 × 2")
        self.keys("u", "\\")
        self.see("1 × 2")

    def test_a_short_record_fills_the_screen_after_a_long_one(self):
        self.start(self.write("a.csv", f"id,answer,last\n1,{'word ' * 400},x\n2,short,y\n"))
        self.keys("Enter", "G")
        self.see("last x", without="id 1")
        self.keys("Right")
        self.see("id 2", "answer short", "last y")


if __name__ == "__main__":
    unittest.main()
