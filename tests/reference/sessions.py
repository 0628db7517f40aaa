"""Seeded random sessions, of steps like those that the explorer's keys compose, on an awkward table."""
import random
import re

from scripts import Session
from tools import Tools

# A word in capitals stands for a column of that kind, and NEW for a new name.
STEPS = """
fsubset(t, NUMBER > 2)
fsubset(t, !is.na(ANY))
fsubset(t, TEXT %in% c("a", "B") | is.na(TEXT))
fsubset(t, CODED == "Yes")
fsubset(t, CODED %in% c("No", "Maybe") & NUMBER <= 8)
fsubset(t, CODED != 2)
fsubset(t, DATE >= as.Date("2020-03-01"))
fsubset(t, grepl("^[a-c]", TEXT))
fsubset(t, NUMBER >= fmedian(NUMBER))
roworder(t, -ANY)
roworder(t, ANY, -NUMBER)
frename(t, ANY = NEW)
relabel(t, ANY = "A \\"label\\"")
fselect(t, -ANY)
colorder(t, ANY, ANY)
head(t, 25)
funique(t, cols = "id")
na_omit(t)
fmutate(t, NEW = NUMBER / NUMBER)
fmutate(t, NEW = NUMBER * 100000L * NUMBER)
fmutate(t, NEW = log(abs(NUMBER) + 1) - fmean(NUMBER))
fmutate(t, NEW = rank(NUMBER) / fnobs(NUMBER))
fmutate(t, NEW = ifelse(NUMBER > 3, ANY, NA))
fmutate(t, NEW = fcase(NUMBER < 2, "low", NUMBER < 6, "mid", default = "high"))
fmutate(t, NEW = fcoalesce(NUMBER, 0))
fmutate(t, NEW = as_factor(CODED))
fmutate(t, NEW = CODED + 1)
fmutate(t, NEW = missing_code(CODED))
fmutate(t, NEW = recode_num(CODED, `1` = 3, `3` = 1))
fmutate(t, NEW = as.character(ANY))
fmutate(t, NEW = paste(TEXT, ANY))
fmutate(t, NEW = toupper(TEXT))
fmutate(t, NEW = qF(TEXT))
fmutate(t, NEW = year(DATE) + month(DATE))
fmutate(t, NEW = cut(NUMBER, c(-10, 2, 5, 100)))
fmutate(t, NEW = replace_na(NUMBER, 0))
fmutate(t, NEW = na_locf(NUMBER))
fmutate(t, NEW = flag(NUMBER))
fmutate(t, NEW = fdiff(NUMBER))
fmutate(t, NEW = fgrowth(NUMBER))
fmutate(t, NEW = fcumsum(NUMBER))
fmutate(t, NEW = flag(NUMBER, 1, id, DATE))
fmutate(t, NEW = fwithin(NUMBER))
fmutate(t, NEW = fscale(NUMBER))
fmutate(t, NEW = fmean(NUMBER, g = ANY, TRA = "replace"))
fgroup_by(t, ANY)
fungroup(t)
findex_by(t, id, wave)
findex_by(t, id, DATE)
unindex(t)
fsummarise(fgroup_by(t, id, ANY), NEW = fmean(NUMBER), rows = n())
collap(t, NUMBER + NUMBER ~ id + ANY, fmedian)
fcount(t, ANY, add = TRUE)
join(t, units, on = "id", verbose = 0)
join(t, read("units.csv"), on = "id", how = "full", verbose = 0)
rowbind(t, head(t, 2))
pivot(fselect(t, id, wave, NUMBER), c("id", "wave"))
pivot(fselect(t, id, wave, value = NUMBER), "id", "value", "wave", how = "wider")
write(t, "/dev/null")
""".strip().split("\n")

KINDS = {"NUMBER": ("integer", "numeric"), "TEXT": ("character",), "DATE": ("Date",)}
ATTEMPTS = 12


def invent_rows(chance: random.Random) -> str:
    def sometimes(value: object) -> str:
        return "" if chance.random() < 0.15 else str(value)

    rows = [f"{unit};{wave};2020-{wave:02}-01;{sometimes(chance.randint(1, 9))};"
            f"{sometimes(round(chance.uniform(-3, 12), 2))};{sometimes(chance.choice(['a', 'B', 'c', 'Äb']))};"
            f"{sometimes(chance.randint(1, 3))};\n"
            for unit in range(1, 7) for wave in range(1, 7) if chance.random() < 0.85]
    chance.shuffle(rows)
    return "id;wave;day;size;net pay;town;vote;\n" + "".join(rows)


def fill_in(step: str, chance: random.Random, classes: dict[str, str], number: int) -> str:
    """Raises IndexError if the table has no column of a kind that the step needs."""
    def choose(match: re.Match[str]) -> str:
        kind = match[0]
        if kind == "NEW":
            return chance.choice([f"v{number}", f"`new {number}`"])
        name = chance.choice([name for name, found in classes.items()
                              if kind == "ANY" or (name == "vote" if kind == "CODED" else found in KINDS[kind])])
        return name if re.fullmatch(r"[a-z]\w*", name) else f"`{name}`"

    return "t <- " + re.sub(r"\b(ANY|NUMBER|TEXT|DATE|CODED|NEW)\b", choose, step)


def invent(tools: Tools, seed: int) -> Session:
    chance = random.Random(seed)
    folder = tools.new_folder()
    (folder / "t.csv").write_text(invent_rows(chance), encoding="utf-8")
    (folder / "units.csv").write_text("id,zone\n1,north\n2,south\n3,north\n9,east\n")
    session = Session(f"--seed {seed}", folder, ["t.csv", "units.csv"], [])

    def classes_after(lines: list[str]) -> dict[str, str]:
        code = "\n".join([*lines, "vclasses(t)"])
        run = tools.run_descry([*session.arguments, "--format=tsv", "-e", code], folder)
        return dict(line.split("\t") for line in run.stdout.splitlines()[1:])

    if chance.random() < 0.6:
        session.lines.append("t <- fmutate(t, vote = labelled(vote, c(No = 1, Yes = 2, Maybe = 3)))")
    classes = classes_after(session.lines)
    for number in range(ATTEMPTS):
        try:
            line = fill_in(chance.choice(STEPS), chance, classes, number)
        except IndexError:
            continue
        # A step that descry refuses is no part of the session. Each other result is kept, and so checked.
        if found := classes_after([*session.lines, line]):
            classes = found
            session.lines += [f"{line}; after{number} <- t"]
    session.lines.append("rm(t)")  # or its check would come first, and hide the step at fault
    return session
