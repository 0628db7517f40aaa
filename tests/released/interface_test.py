"""Every call and every option that a release accepted still means the same.

Each release's folder has its signatures, as docs/functions.md gave them, and its options.
"""
import re
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "command"))
from program import ROOT, ProgramTest  # noqa: E402


def signatures_of_today():
    """A line for each form of each function, and for each of their other names."""
    page = (ROOT / "docs/functions.md").read_text()
    aliases = [f"{alias} is {name}" for name, listed in re.findall(r"^\*\*(\S+)\*\* \(also (.*?)\):", page, re.M)
               for alias in listed.split()]
    return re.findall(r"^    ([A-Za-z].*)", page, re.M) + re.findall(r"^\*\*(`\S+`)\*\*", page, re.M) + aliases


def parse(line):
    """The function and its form, and its parameters with their defaults."""
    found = re.fullmatch(r"([\w.]+)\((.*)\)(  # .*)?", line)
    if not found:
        return line, {}
    parameters = re.findall(r'(?:"[^"]*"|\([^()]*\)|[^,])+', found[2])
    return found[1] + (found[3] or ""), dict(each.strip().partition(" = ")[::2] for each in parameters)


def positional(parameters):
    """Those that match by position, and by a start of their name."""
    names = list(parameters)
    return names[:names.index("...") + 1] if "..." in names else names


def shortenings(parameters):
    """Each start of a name that stands for one parameter, and that parameter."""
    names = [name for name in positional(parameters) if name != "..."]
    starts = {name[:size]: name for name in names for size in range(1, len(name))
              if sum(other.startswith(name[:size]) for other in names) == 1}
    return {**starts, **{name: name for name in parameters}}


def breaks(old, new):
    """How a call that was written for the old parameters could fail, or change its meaning, under the new."""
    found = [f"`{start}` no longer means `{name}`" for start, name in shortenings(old).items()
             if shortenings(new).get(start) != name]
    if positional(new)[:len(positional(old))] != positional(old):
        found.append("the positions have changed")
    for name, default in new.items():
        before = old.get(name)
        more_choices = before and before.startswith("c(") and default.startswith(before[:-1] + ", ")
        if before is None and not default and name != "...":
            found.append(f"the new `{name}` has no default")
        elif before and default != before and not more_choices:
            found.append(f"the default of `{name}` has changed")
    return found


class Interface(ProgramTest):
    def released(self, name):
        lines = [line for path in HERE.glob(f"*/{name}") for line in path.read_text().splitlines()]
        self.assertGreater(len(lines), 20)
        return lines

    def test_functions(self):
        today = dict(map(parse, signatures_of_today()))
        released = dict(map(parse, self.released("functions.txt")))
        for form in list(released):
            # Another name may have become a function of its own, which must then take the same calls.
            alias, _, name = form.partition(" is ")
            if name and form not in today:
                del released[form]
                released.update({alias + each[len(name):]: parameters for each, parameters in released.items()
                                 if each.split("  #")[0] == name})
        for form, old in released.items():
            self.assertTrue(form in today, f"{form} is gone")
            self.assertEqual(breaks(old, today[form]), [], form)

    def test_options(self):
        usage = self.descry("--help").stdout
        for option in self.released("options.txt"):
            self.assertRegex(usage, rf"(?m)^ +{re.escape(option)} +[^A-Z ]")

    def test_what_counts_as_a_break(self):
        old = parse('f(x, sort = TRUE, how = c("a", "b"))')[1]
        for parameters, expected in [
                ('x, sort = TRUE, how = c("a", "b", "c"), drop = TRUE, ..., stub = 1', []),
                ('x, sort = TRUE, how = c("a", "b"), stub = 1', ["`s` no longer means `sort`"]),
                ('x, how = c("a", "b"), sort = TRUE', ["the positions have changed"]),
                ('x, sort = TRUE, how = c("b", "a")', ["the default of `how` has changed"]),
                ('x, sort = TRUE, how = c("a", "b"), y', ["the new `y` has no default"])]:
            self.assertEqual(breaks(old, parse(f"f({parameters})")[1]), expected)


if __name__ == "__main__":
    if sys.argv[1:] == ["--signatures"]:
        print(*signatures_of_today(), sep="\n")
    else:
        unittest.main()
