"""The tree pane, on a split table and on a JSON document."""

import json
import unittest

from harness import ExplorerTest, case_data


class Tree(ExplorerTest):
    def test_branches_of_a_split_table(self):
        self.start(case_data("firms.csv"))
        self.command("parts <- rsplit(firms, ~ sector + id)")
        self.see("+ farm list of 2", "+ mill")
        self.keys("Down", "Enter")
        self.see("14 × 6", ".id", "f3")
        self.keys("q", "Right", "Right")
        self.see("- farm", "f1 table of 6 × 5", "parts$farm$f1")
        self.keys("Left", "Left")
        self.see("+ farm", without="f1")

    def test_search_unfolds_a_document(self):
        document = {"odd name": {"limits": {"low": 1, "high": 9}}, "mixed": [1, {"deep": {"needle": "found"}}]}
        self.start(self.write("doc.json", json.dumps(document)))
        self.command('tree <- read("doc.json", format = "json", as.list = TRUE)')
        self.see("- tree", "+ odd name", without="needle")
        self.type("/needle\r")
        self.see("needle found", "get_elem(tree$mixed, 2, recursive = FALSE)$deep$needle")
        self.keys("g", "Down", "Enter")
        self.see("1 × 3", "limits", "high")


if __name__ == "__main__":
    unittest.main()
