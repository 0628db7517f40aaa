"""Results written as they are laid out: what each format says, and that users' text stays text."""
import html.parser
import re
import unittest
import xml.etree.ElementTree as xml
import zipfile

from program import ProgramTest

NASTY = r"<script>=1+1 \input{x} & 5% [a] *b* |c|"
CODE = '"' + NASTY.replace("\\", "\\\\") + '"'
TABLE = f"""
t <- data.frame(q = labelled(rep(c(1, 2, 1, 2), c(45, 5, 10, 40)), setNames(1:2, c({CODE}, "No"))),
                g = rep(c("=1+1", "b"), each = 50), w = 2, keep = 1)
t <- t |> relabel(q = {CODE}) |> frename(g = {CODE}) |> subset(keep > 0)
r <- report({CODE} = banner(t, q, by = {CODE}, w = w), chart_bars(t, q), title = {CODE})
"""


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


class Documents(ProgramTest):
    def written(self, name, value="r"):
        self.assertEqual(self.descry("-e", TABLE, "-e", value, "-o", name).stderr, "")
        return self.folder / name

    def test_a_page_stands_alone(self):
        text = self.written("r.html").read_text()
        page = Page(text)
        self.assertFalse(page.tags & {"script", "link", "img"})
        self.assertLessEqual({"nav", "table", "svg"}, page.tags)
        self.assertGreaterEqual(page.texts.count(NASTY), 8)
        self.assertIn("Data: t, 100 rows. Filter: keep > 0. Weight: w.", page.texts)
        self.assertIn('90%<span class="mark">b</span>', text)

    def test_a_workbook_has_real_numbers_and_no_formulas(self):
        with zipfile.ZipFile(self.written("r.xlsx")) as book:
            part = {name: book.read(name).decode() for name in book.namelist()}
        strings = [each.text for each in xml.fromstring(part["xl/sharedStrings.xml"]).iter() if each.text]
        self.assertLessEqual({NASTY, "=1+1", "b", "Unweighted base"}, set(strings))
        self.assertEqual(len(re.findall("<sheet ", part["xl/workbook.xml"])), 3)
        sheet = part["xl/worksheets/sheet2.xml"]
        self.assertNotIn("<f>", sheet)
        self.assertIn('state="frozen"', sheet)
        style = int(re.search(r's="(\d+)"><v>0.9</v>', sheet)[1])
        formats = re.findall(r'<xf numFmtId="(\d+)"', part["xl/styles.xml"].split("<cellXfs")[1])
        self.assertIn(f'numFmtId="{formats[style]}" formatCode="0%"', part["xl/styles.xml"])

    def test_latex_spells_out_what_it_would_obey(self):
        text = self.written("r.tex").read_text()
        self.assertNotIn(r"\input", text)
        self.assertIn(r"\textless{}script\textgreater{}=1+1 \textbackslash{}input\{x\} \& 5\% {[}a]", text)
        self.assertIn(r"90\%\rlap{\textsuperscript{b}}", text)
        self.assertEqual(text.count(r"\toprule"), 2)

    def test_markdown_is_tidy_unless_it_is_a_report(self):
        self.assertIn(r"| \<script\>=1+1 \\input{x} \& 5% \[a\] \*b\* \|c\| | 55% | 90% b | 20% |",
                      self.written("r.md").read_text())
        self.assertTrue(self.written("tidy.md", "codebook(t)").read_text().startswith("| variable | question |"))

    def test_every_chart_is_well_formed(self):
        for chart, shape in [("chart_bars(t, q, by = ~ keep)", "rect"), ("chart_histogram(t, q)", "rect"),
                             ("chart_boxes(t, q, w)", "rect"), ("chart_points(t, q, log10(w))", "circle"),
                             ("chart_lines(t, q, w)", "path"), ("chart_bars(head(t, 0), q)", "text"),
                             ("svymean(~ as_factor(q), svydesign(~1, weights = ~w, data = t))", "circle")]:
            with self.subTest(chart):
                drawing = xml.parse(self.written("c.svg", chart)).getroot()
                tags = [each.tag.split("}")[1] for each in drawing.iter()]
                self.assertIn(shape, tags[2:])
                self.assertNotIn("script", tags)
                self.assertNotRegex(xml.tostring(drawing).decode(), r"\b(nan|inf)\b")

    def test_a_wide_table_is_cut_to_the_page(self):
        text = self.written("w.tex", "pivot(data.frame(i = 1, n = 1:40, v = 1e6), 'i', 'v', 'n', how = 'wider')")
        self.assertGreater(text.read_text().count(r"\toprule"), 3)

    def test_a_table_is_no_chart(self):
        self.assertIn("write a table as .html", self.descry("-e", TABLE, "-e", "t", "-o", "t.svg", status=1).stderr)

    def test_source_runs_a_script_and_says_where_it_fails(self):
        self.file("a.descry", "x <- 2\nx\n")
        self.assertEqual(self.descry("-e", 'source("a.descry"); x * 3', "--format=csv").stdout, "value\n6\n")
        self.file("b.descry", "x <- 2\ny <- z\n")
        self.assertIn("b.descry, line 2: there is no", self.descry("-e", 'source("b.descry")', status=1).stderr)
        self.file("c.descry", 'source("c.descry")')
        self.assertIn("more than 10 deep", self.descry("c.descry", status=1).stderr)


if __name__ == "__main__":
    unittest.main()
