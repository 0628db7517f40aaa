"""Lines at the prompt that replace, loop or set: each is one step, shown and undone."""

import os
import unittest

from harness import LIVE_KEYS, ExplorerTest

PETS = "name,legs\nant,6\nbird,2\ncat,4\n"


class AtThePrompt(ExplorerTest):
    def setUp(self):
        super().setUp()
        self.start(self.write("pets.csv", PETS))

    def test_each_way_to_change_a_table_is_a_step(self):
        for line in ["pets$pairs <- legs / 2", "settransform(pairs = legs / 2)",
                     'for (v in "pairs") pets[[v]] <- pets$legs / 2',
                     "nrow(pets <- mutate(pets, pairs = 1)) |> invisible()",
                     "pets %<>% mutate(pairs = 1)", '"pets" %=% list(mutate(pets, pairs = 1))']:
            self.command(line)
            self.see("3 × 3", "pairs")
            self.keys("u")
            self.see("3 × 2", "Undid")

    def test_an_operator_that_assigns_is_undone(self):
        self.command("pets$legs %*=% 111")
        self.see("666")
        self.keys("u")
        self.see("Undid", without=["666"])

    def test_the_table_that_changed_comes_to_the_front(self):
        self.command("few <- pets[legs > 2, ]")
        self.see("2 × 2")
        self.command("for (i in 1:3) pets$legs[i] <- 777")
        self.see("3 × 2", "777")

    def test_a_value_comes_before_a_column_in_an_index(self):
        self.command("legs <- 2")
        self.see("Done")
        self.command("pets[pets$legs == legs, ]")
        self.see("1 × 2", "bird")

    def test_a_loop_shows_what_it_prints(self):
        self.command("for (i in 7) print(i * 111)")
        self.see("777")

    @unittest.skipIf(os.environ.get("DESCRY_SANITIZE") == "thread", "it stores the deep stack at each allocation")
    def test_recursion_ends_before_the_stack(self):
        self.command("f <- \\(x) " + "c(" * 200 + "f(x)" + ")" * 200 + "; f(1)")
        self.see("functions call each other")

    def test_stata_gets_a_pointer(self):
        self.command("tab name legs")
        self.see("Stata's tab is the key t, or with(pets, qtab(name, legs))")

    def test_so_does_a_word_that_is_a_function_too(self):
        self.command("sum")
        self.see("Stata's sum is the key s")


class WhileItRuns(ExplorerTest):
    def test_a_loop_can_be_cancelled(self):
        self.start(self.write("pets.csv", PETS), env=LIVE_KEYS)
        self.see("3 × 2")
        self.command("for (i in 1:99999) for (j in 1:99999) pets$legs <- 777")
        self.see("Ctrl-C")
        self.keys("C-c")
        self.see("ancelled", "3 × 2", without=["777"])


if __name__ == "__main__":
    unittest.main()
