"""Large and awkward input under a cap on memory and processor time, which anything quadratic would pass by far."""
import os
import resource
import unittest
from pathlib import Path

from program import DESCRY, SANITIZED, ProgramTest


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
    resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))


def with_long_word(text, mebibytes):
    """A Zstandard frame of the text, in which blocks that each repeat a letter 128 Ki times stand for the *."""
    start, end = text.encode().split(b"*")
    return (b"\x28\xb5\x2f\xfd\x00\x38" + (len(start) << 3).to_bytes(3, "little") + start
            + b"\x02\x00\x10a" * (8 * mebibytes) + (len(end) << 3 | 1).to_bytes(3, "little") + end)


@unittest.skipIf(SANITIZED, "sanitizers need more address space than the cap allows")
class Limits(ProgramTest):
    def answer(self, code, *files):
        return self.descry(*files, "--threads=2", "--format=csv", "-e", code, preexec_fn=cap).stdout.split()[1:]

    def refusal(self, code, *files):
        return self.descry(*files, "--threads=2", "-e", code, status=1, preexec_fn=cap).stderr

    def test_50000_columns(self):
        rows = [[f"q{i}" for i in range(50000)]] + [[str(i % 7 + row) for i in range(50000)] for row in range(4)]
        self.file("t.csv", "".join(",".join(row) + "\n" for row in rows))
        code = """long <- pivot(t, "q0"); x <- qsu(t); x <- descr(t); x <- namlab(t, N = TRUE, Ndistinct = TRUE)
            write(t, "t.json"); write(relabel(t, names(t)), "u.csv"); x <- roworderv(funique(read("u.csv")))
            c(ncol(pivot(long, "q0", how = "wider")), ncol(join(t, t, on = "q0", verbose = 0)), ncol(rowbind(t, t)),
              ncol(read("t.json")), ncol(fmutate(t, across(NULL, fwithin))), ncol(collap(t, ~ q0)), ncol(na_omit(t)))"""
        self.assertEqual(self.answer(code, "t.csv"), ["50000", "99999"] + ["50000"] * 5)

    def test_a_million_distinct_labels(self):
        code = """t <- data.frame(k = qF(paste0("label ", 1:1e6)), x = 1:1e6); write(t, "t.csv"); t <- read("t.csv")
            x <- descr(t); x <- with(t, qtab(k)); l <- labelled(t$x, fsum(t$x, t$k))
            c(nlevels(t$k), nrow(join(t, t, on = "k", verbose = 0)), nlevels(as_factor(l)),
              nlevels(c(t$k, rev(t$k))))"""
        self.assertEqual(self.answer(code), ["1000000"] * 4)

    def test_a_field_of_10_megabytes(self):
        self.file("t.csv", 'id,text\n1,"' + 'ab""\n' * 2500000 + '"\n2,short\n')
        code = """write(t, "t.json"); write(t, "u.csv"); x <- descr(t)
            nchar(c(read("t.json")$text, gsub("b", "", read("u.csv")$text)))"""
        self.assertEqual(self.answer(code, "t.csv"), ["10000000", "5", "7500000", "5"])

    def test_keys_that_differ_only_in_high_bits(self):
        code = """t <- data.frame(a = 1:1e6 * 1099511627776L, b = 1:1e6 * 2^900)
            c(fnunique(t$a), fndistinct(t$b), fnunique(t), fnobs(fmatch(t$a, rev(t$a))), nrow(fcount(t, b)),
              nrow(join(t, t, on = "a", verbose = 0)))"""
        self.assertEqual(self.answer(code), ["1000000"] * 6)

    def test_past_a_limit_the_refusal_names_it(self):
        self.assertIn("2147483646", self.refusal("1:3e9"))
        self.assertIn("500", self.refusal("(" * 50000))
        self.assertIn("500", self.refusal("t", self.file("t.json", "[" * 100000 + "]" * 100000)))
        self.assertIn("1000000", self.refusal("t", self.file("t.csv", "a," * 1000000 + "a\n")).replace(",", ""))
        self.assertRegex(self.refusal("t <- data.frame(k = rep(1, 1e6)); join(t, t, multiple = TRUE)").replace(",", ""),
                         "1000000000000 rows")

    def test_past_the_limits_on_a_field_and_on_decompressed_data(self):
        for name, text, mebibytes, said in [("t.csv.zst", "x,y\n1,2\n3,*\n", 260, "limit of 256 M"),
                                            ("t.json.zst", '[{"x": "*"}]', 260, "limit of 256 MiB"),
                                            ("t.tsv.zst", "x\n*\n", 50000, "limit on decompressed size")]:
            (self.folder / name).write_bytes(with_long_word(text, mebibytes))
            self.assertIn(said, self.refusal("t", name))

    def test_a_lack_of_memory_is_a_message(self):
        self.assertIn("out of memory", self.refusal("rep(0.5, 1e9)"))

    def test_a_limit_on_address_space_counts_as_the_memory_that_there_is(self):
        done = self.descry("--threads=1", "-e", "rep(0.5, 5e7)", status=1,
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20)))
        self.assertRegex(done.stderr, r"needs 400.0 MB, and [123]\d\d\.\d MB is available")

    def test_growth_in_many_parts_stops_before_the_machine_is_full(self):
        env = {**os.environ, "LD_PRELOAD": str(Path(DESCRY).parent / "tests/libsmall_machine.so"),
               "SMALL_MACHINE_KB": "200000"}
        self.file("t.csv", "a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t\n" + (".5," * 19 + ".5\n") * 1400000)
        many_columns = "t <- L(data.frame(x = 1:50000 + 0.5), 1:100); "
        self.descry("--threads=2", "-e", many_columns + "a <- fscale(t)", env=env)
        for arguments in (["t.csv", "-e", "1"], ["-e", many_columns + "a <- fscale(t); b <- W(t); c <- B(t); D(t)"]):
            self.assertIn("out of memory", self.descry("--threads=2", *arguments, env=env, status=1).stderr)


if __name__ == "__main__":
    unittest.main()
