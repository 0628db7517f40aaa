"""The chart pane."""

import re
import unittest

from harness import ExplorerTest, sample

BRAILLE = re.compile("[\u2801-\u28ff]")


class Charts(ExplorerTest):
    def open(self, *columns, options=()):
        """Marks all but the last column, and charts them."""
        self.start(sample("wlddev.csv"), *options)
        self.type(" ".join(f".{name}\r" for name in columns) + "c")

    def test_a_histogram_leads_to_its_rows(self):
        self.open("LIFEEX")
        self.see("Histogram of LIFEEX", "chart_histogram(wlddev, LIFEEX)", "70 to under 75: 2,666 rows")
        self.keys("Left")
        self.see("65 to under 70: 2,056 rows")
        self.keys("Enter")
        self.see("2,056 × 13")
        self.keys("q", "+")
        self.see("bins = 60")

    def test_bars_honour_the_weight(self):
        self.open("income")
        self.see("Bar chart", "High income 4,819 36.6% █")
        self.type("wPOP\r")
        self.see("chart_bars(wlddev, income, w = ~ POP)", "Weight Share")
        self.type("/low\r\r")
        self.see("1,830 × 13")

    def test_bars_of_a_column_called_n_and_their_shares(self):
        self.start(self.write("n.csv", "N,x\na,9.5\nb,1.5\nb,1.5\nb,1.5\nc,5.5\nc,5.5\n,0.5\n"))
        self.keys("c")
        self.see(re.compile(r"b +3 +50.0%.*\s+c +2 +33.3%.*\s+a +1 +16.7%.*\s+missing +1 +14.3% of all"))
        self.keys("q")
        self.command("n <- frename(n, N = kind, x = N)")
        self.keys("Home", "Space", "Right", "c", "c", "c")
        self.see(re.compile(r"a +9.50.*\s+c +5.50.*\s+b +1.50"))

    def test_a_category_and_a_number_give_boxes(self):
        self.open("income", "LIFEEX")
        self.see("Box plot", "by = ~ income", re.compile("High income +73.93 .*├─+█+┃█+─+┤"))
        self.keys("X")
        self.see("log10(LIFEEX)", "High income 73.93", "40 50 60 70 80")
        self.keys("c")
        self.see("Histogram", "Low income")
        self.keys("c")
        self.see("Bar chart", "High income 73.62")

    def test_a_scatter_plot_on_a_log_scale(self):
        self.open("PCGDP", "LIFEEX")
        self.see("Scatter plot", "9,022 points", "100k", BRAILLE)
        self.type("XwPOP\r")
        self.see("LIFEEX by PCGDP, unweighted", "PCGDP (log scale)", "200 500 1k 2k 5k 10k 20k 50k 100k")
        self.keys("x")
        self.see("chart_points(wlddev, LIFEEX, log10(PCGDP))")

    def test_lines_over_dates_by_group(self):
        self.open("LIFEEX", "date")
        self.see("chart_lines(wlddev, date, LIFEEX)", "1980", "2000", BRAILLE)
        self.type("bOECD \r")
        self.see("● FALSE ● TRUE")
        self.keys("Down", "Home")
        self.see("TRUE 1961-01-01: LIFEEX 68.01")

    def test_a_grouped_table_gives_its_groups(self):
        self.start(self.write("sales.csv", "shop,amount\na,1.5\na,2.5\nb,4.5\n"))
        self.command("sales <- fgroup_by(sales, shop)")
        self.keys("c")
        self.see("chart_bars(fungroup(sales), shop, sort = TRUE)", "a 2 66.7%")
        self.keys("q", "Right", "c", "Down")
        self.see("chart_histogram(sales, amount, by = ~ shop)", "b 4.4 to under 4.6: 1 row")

    def test_ascii(self):
        self.open("PCGDP", "LIFEEX", options=["--ascii"])
        self.assertTrue(self.see("Scatter plot", "****", "+---").isascii())

    def test_nothing_to_draw(self):
        self.start(self.write("none.csv", "x,y\n1.5,\n,2.5\n"))
        self.keys("Space", "Right", "c")
        self.see("There are no values to draw")


if __name__ == "__main__":
    unittest.main()
