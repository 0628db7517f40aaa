"""What the benchmark times: each piece of work in descry's language and in each peer's fastest idiom.

Tables go by their file's stem. Where text has few distinct values, peers hold it as factors, enums or
categoricals, which they group fastest. Every program's result is `r`. Answers agree when the number of rows
and the sums of the `check` columns do, after the untimed `answer` has made a table of the result.
"""

from dataclasses import dataclass, field

# What work writes. It is removed before each repetition, so that no program waits for an old file.
OUTPUT = "out.csv"
PEERS = ("collapse", "data.table", "DuckDB", "Polars", "haven", "fixest", "survey")
CATEGORIES = {"main": ("id1", "id2", "id3"), "lookup": ("id3",), "flights": ("origin", "dest")}


@dataclass(frozen=True)
class Work:
    name: str
    tables: tuple[str, ...]  # loaded before the clock starts
    check: tuple[str, ...]
    code: dict[str, str]
    answer: dict[str, str] = field(default_factory=dict)
    files: tuple[str, ...] = ()  # that the work itself reads
    pass_bytes: int = 0  # what one plain pass must read, where that is nearly all there is to do


def both(code: str) -> dict[str, str]:
    return {"descry": code, "collapse": code}


def reading(name: str, file: str, *check: str) -> Work:
    code = {"descry": f'read("{file}")', "haven": f'haven::read_{file[-3:]}("{file}")'}
    if file.endswith(".csv"):
        code = {"descry": code["descry"], "data.table": f'fread("{file}")',
                "DuckDB": f"FROM read_csv('{file}')", "Polars": f'pl.readCSV("{file}", {{rechunk: false}})'}
    return Work(name, (), check, code, files=(file,))


def grouped(name: str, table: str, keys: str, *statistics: str) -> Work:
    """Each statistic is `function column`, and is called a, b, c... in the result."""
    named = [(chr(ord("a") + i), *each.split()) for i, each in enumerate(statistics)]

    def spell(pattern: str, **special: str) -> str:
        return ", ".join(special.get(f, pattern).format(n=n, f=f, c=c) for n, f, c in named)

    fast = spell("{n} = f{f}({c})", count="{n} = GRPN()", range="{n} = fmax({c}) - fmin({c})")
    plain = spell("{n} = {f}({c}, na.rm = TRUE)", count="{n} = .N",
                  range="{n} = max({c}, na.rm = TRUE), {n}_low = min({c}, na.rm = TRUE)")
    spans = "".join(f"[, {n} := {n} - {n}_low]" for n, f, _ in named if f == "range")
    sql = spell("{f}({c}) AS {n}", sd="stddev({c}) AS {n}", count="count(*) AS {n}", range="max({c}) - min({c}) AS {n}")
    polars = spell('pl.col("{c}").{f}().alias("{n}")', sd='pl.col("{c}").std().alias("{n}")',
                   range='pl.col("{c}").max().sub(pl.col("{c}").min()).alias("{n}")')
    quoted = ", ".join(f'"{key}"' for key in keys.split(", "))
    return Work(name, (table,), tuple(n for n, _, _ in named), {
        **both(f"{table} |> fgroup_by({keys}, sort = FALSE) |> fsummarise({fast})"),
        "data.table": f"{table}[, .({plain}), by = .({keys})]{spans}",
        "DuckDB": f'SELECT {keys}, {sql} FROM "{table}" GROUP BY {keys}',
        "Polars": f"data.{table}.lazy().groupBy([{quoted}]).agg({polars}).collectSync()"})


def left_join(name: str, left: str, right: str, key: str, *check: str) -> Work:
    return Work(name, (left, right), check, {
        **both(f'join({left}, {right}, on = "{key}", verbose = 0)'),
        "data.table": f'{right}[{left}, on = "{key}"]',
        "DuckDB": f'FROM "{left}" LEFT JOIN "{right}" USING ({key})',
        "Polars": f'data.{left}.join(data.{right}, {{on: "{key}", how: "left"}})'})


def unique(name: str, column: str, *check: str) -> Work:
    return Work(name, ("keys",), check, {
        **both(f"funique(fselect(keys, {column}))"), "data.table": f"unique(keys[, .({column})])",
        "DuckDB": f"SELECT DISTINCT {column} FROM keys", "Polars": f'data.keys.select(pl.col("{column}").unique())'})


def match(name: str, column: str) -> Work:
    code = both(f"fmatch(keys${column}, keys${column})")
    if column == "word":
        code["data.table"] = "chmatch(keys$word, keys$word)"
    return Work(name, ("keys",), ("m",), code, dict.fromkeys(code, "data.frame(m = r)"))


def by_column(statistic: str, pass_bytes: int = 0) -> Work:
    return Work(f"column {statistic}s of 10,000 x 1,000", ("wide",), ("V1", "V1000"), {
        **both(f"f{statistic}(wide, drop = FALSE)"), "data.table": f"wide[, lapply(.SD, {statistic})]",
        "DuckDB": f"SELECT {statistic}(COLUMNS(*)) FROM wide", "Polars": f"data.wide.{statistic}()"},
        pass_bytes=pass_bytes)


def longer(name: str, table: str, ids: tuple[str, ...], values: tuple[str, ...]) -> Work:
    i, v = (", ".join(f'"{each}"' for each in names) for names in (ids, values))
    return Work(name, (table,), ("value",), {
        **both(f"pivot({table}, c({i}), c({v}))"),
        "data.table": f"suppressWarnings(melt({table}, c({i}), c({v})))",
        "DuckDB": f'FROM (SELECT {i}, {v} FROM "{table}") UNPIVOT INCLUDE NULLS (value FOR variable IN ({v}))',
        "Polars": f"data.{table}.unpivot([{i}], [{v}])"})


def wider(name: str, table: str, row: str, column: str, value: str, check: str) -> Work:
    return Work(name, (table,), (check,), {
        **both(f'pivot({table}, "{row}", "{value}", "{column}", how = "wider", FUN = "sum")'),
        "data.table": f'dcast({table}[, .(v = sum({value})), by = .({row}, {column})], '
                      f'{row} ~ {column}, value.var = "v")',
        "DuckDB": f'PIVOT "{table}" ON {column} USING sum({value}) GROUP BY {row}',
        "Polars": f'data.{table}.pivot("{value}", {{index: "{row}", on: "{column}", aggregateFunc: "sum"}})'})


DESCRIBED = {"descry": "fselect(as.data.frame(r), N, Mean, SD, median = `50%`)",
             "collapse": "fselect(as.data.frame(r), N, Mean, SD, median = `50%`)"}
FLIGHT_KEYS = "month, day, origin, dest"


def domains(name: str, table: str, design: str) -> Work:
    """Setting the design is timed too."""
    return Work(name, (table,), ("estimate", "std.error"),
                dict.fromkeys(("descry", "survey"), f"svyby(~ x + y, ~ domain, {design}, svymean)"),
                {"survey": "data.frame(estimate = coef(r), std.error = unlist(survey::SE(r)))"})


def rolling(rows: int) -> Work:
    programs = ("descry", "data.table")
    return Work(f"rolling mean over {rows:,} rows", ("main",), ("a",),
                dict.fromkeys(programs, f"frollmean(main$v3, {rows})"),
                dict.fromkeys(programs, "data.frame(a = fcoalesce(r, 0))"))


BANNER = "banner(questions, q1:q500, by = ~ g1 + g2 + g3 + g4 + g5, w = w)"

WORK = [
    reading("read the main table", "main.csv", "id6", "v3"),
    reading("read 200,000 x 401 survey-like CSV", "survey.csv", "weight", "q1", "q400"),
    reading("read 2 million rows of quoted free text", "comments.csv", "id", "score"),
    reading("read 100,000 x 401 .dta", "survey.dta", "weight", "q1"),
    reading("read 100,000 x 401 .sav", "survey.sav", "weight", "q1"),
    Work("write the main table as CSV", ("main",), ("id6", "v3"), {
        "descry": 'write(main, "out.csv")', "data.table": 'fwrite(main, "out.csv")',
        "DuckDB": "COPY main TO 'out.csv'", "Polars": 'data.main.writeCSV("out.csv")'},
        {"descry": 'read("out.csv")', "data.table": 'fread("out.csv")', "DuckDB": "FROM read_csv('out.csv')",
         "Polars": 'pl.readCSV("out.csv")'}),
    Work("read the main table from Parquet", (), ("id6", "v3"), {
        "descry": 'read("main.parquet")', "DuckDB": "FROM read_parquet('main.parquet')",
        "Polars": 'pl.readParquet("main.parquet", {rechunk: false})'}, files=("main.csv", "main.parquet")),
    Work("write the main table as Parquet", ("main",), ("id6", "v3"), {
        "descry": 'write(main, "out.csv", format = "parquet")', "DuckDB": "COPY main TO 'out.csv' (FORMAT parquet)",
        "Polars": 'data.main.writeParquet("out.csv", {compression: "snappy"})'},
        {"descry": 'read("out.csv")', "DuckDB": "FROM read_parquet('out.csv')",
         "Polars": 'pl.scanParquet("out.csv").collectSync()'}),
    grouped("sum by 100 groups", "main", "id1", "sum v1"),
    grouped("sum and mean by 100,000 groups", "main", "id3", "sum v1", "mean v3"),
    grouped("median and sd by 10,000 groups", "main", "id4, id5", "median v3", "sd v3"),
    grouped("sum and count by six keys", "main", "id1, id2, id3, id4, id5, id6", "sum v3", "count v1"),
    Work("weighted median by 100 groups", ("main",), ("a",),
         both("main |> fgroup_by(id1) |> fsummarise(a = fmedian(v3, v2))")),
    grouped("mean and median, skewed groups with missing", "skewed", "g", "mean v", "median v"),
    Work("filter", ("main",), ("v3",), {
        **both("fsubset(main, v1 >= 3 & v3 < 50)"), "data.table": "main[v1 >= 3 & v3 < 50]",
        "DuckDB": "FROM main WHERE v1 >= 3 AND v3 < 50",
        "Polars": 'data.main.filter(pl.col("v1").gtEq(3).and(pl.col("v3").lt(50)))'}),
    Work("sort by a double", ("main",), ("v3",), {
        **both("roworder(main, v3)"), "data.table": "main[order(v3)]", "DuckDB": "FROM main ORDER BY v3",
        "Polars": 'data.main.sort("v3")'},
        {**both("head(r, 1000)"), "data.table": "head(r, 1000)", "DuckDB": "FROM r LIMIT 1000",
         "Polars": "r.head(1000)"}),
    Work("namlab with N and distinct", ("main",), ("N", "Ndist"), both("namlab(main, N = TRUE, Ndistinct = TRUE)")),
    Work("descr, all columns", ("main",), ("N", "Mean", "SD", "median"), both("descr(main)"), DESCRIBED),
    Work("weighted descr of the survey table", ("survey",), ("Mean", "SD"),
         both("descr(survey, w = ~ weight)"), DESCRIBED),
    Work("weighted panel qsu", ("panel",), ("Mean", "SD"), both("qsu(panel, pid = y ~ id, w = ~ w)"),
         {"descry": "as.data.frame(r)", "collapse": "qDF(unclass(drop(r)))"}),
    Work("weighted qtab", ("main",), ("cell",), both("with(main, qtab(id1, id2, w = v3))"),
         {"descry": "fselect(as.data.frame(r), cell = 3)", "collapse": "data.frame(cell = c(r))"}),
    left_join("left join to 100,000 rows", "main", "lookup", "id3", "a", "b"),
    left_join("join 5 million to 5 million on text", "left", "right", "code", "x", "y"),
    Work("join wizard's statistics, 10 million to 100,000", ("main", "lookup"), (),
         {"descry": 'join_preview(main, lookup, on = "id3")'}),
    Work("as-of join, 10 million to a million", ("trades", "quotes"), ("p",), {
        "descry": "left_join(trades, quotes, join_by(id, closest(t >= u)))",
        "data.table": "quotes[trades, on = .(id, u = t), roll = TRUE]",
        "DuckDB": "FROM trades ASOF LEFT JOIN quotes ON trades.id = quotes.id AND t >= u",
        "Polars": 'data.trades.sort("t").joinAsof(data.quotes.sort("u"), {leftOn: "t", rightOn: "u", by: "id"})'}),
    Work("pair spellings, 5,000 names against 5,000", ("firms",), (),
         {"descry": 'join_pairs(firms, firms, on = c(name = "other"))'}),
    Work("read a .dta of 5,000 variables", (), ("v1",), {"descry": 'read("variables.dta")'}, files=("variables.dta",)),
    Work("read three of those variables", (), ("v1",),
         {"descry": 'read("variables.dta", cols = c("v1", "v2500", "v4990"))'}, files=("variables.dta",)),
    Work("declare missing codes in 50,000 x 5,000", ("delivery",), ("q0_0", "q499_8"),
         {"descry": "declare_missing(delivery, 97:99)"}),
    Work("inspect 50,000 x 5,000", ("delivery",), ("rows",), {"descry": "inspect(delivery)"}),
    wider("pivot wider with sums", "main", "id6", "id1", "v3", "id007"),
    longer("pivot longer", "main", ("id1", "id2", "id3", "id4", "id5", "id6"), ("v1", "v2", "v3")),
    Work("growth on a shuffled panel", ("panel",), ("g",), both("fgrowth(panel$y, g = panel$id, t = panel$year)"),
         both("data.frame(g = r)")),
    Work("psmat of a shuffled panel", ("panel",), ("y",), both("psmat(panel, y ~ id, ~ year)"),
         {"descry": "fselect(as.data.frame(r), y = `2000`)", "collapse": 'data.frame(y = unclass(r)[, "2000"])'}),
    Work("feols: two effects on 5 million rows, clustered", ("effects",), ("estimate", "error"),
         dict.fromkeys(("descry", "fixest"), "feols(y ~ x1 + x2 | id + firm, effects, cluster = ~ id)"),
         {"descry": "as.data.frame(r) |> fcompute(estimate = estimate, error = 1000 * std.error)",
          "fixest": "data.frame(estimate = coef(r), error = 1000 * se(r))"}),
    domains("two means in 50 domains, strata and clusters", "sampled",
            "svydesign(ids = ~ psu, strata = ~ stratum, weights = ~ w, nest = TRUE, data = sampled)"),
    domains("two means in 50 domains, 80 replicates", "replicates",
            'svrepdesign(data = replicates, weights = ~ w, repweights = "^rep", type = "ACS")'),
    Work("banner of 500 variables by 20 columns, with letters", ("questions",), ("estimate",), {"descry": BANNER}),
    Work("that banner as a workbook", ("questions",), (),
         {"descry": f'write(report({BANNER}), "{OUTPUT}", format = "xlsx")'}, {"descry": "data.frame(length(r))"}),
    rolling(10),
    rolling(100000),
    # On so thin a network fixest stops about five digits from the answer, so three are compared.
    Work("worker and firm effects out of a million rows", ("workers",), ("square",),
         {"descry": "fhdwithin(workers$y, list(qF(workers$id), qF(workers$firm)))",
          "fixest": "demean(workers$y, list(workers$id, workers$firm), iter = 100000)"},
         dict.fromkeys(("descry", "fixest"), "data.frame(square = round(fmean(c(r)^2), 3))")),
    unique("unique of 10 million integers", "number", "number"),
    unique("unique of 10 million strings", "word"),
    match("match of 10 million integers", "number"),
    match("match of 10 million strings", "word"),
    by_column("sum", 80_000_000),
    by_column("mean", 80_000_000),
    by_column("median"),
    grouped("flights: sum by four keys", "flights", FLIGHT_KEYS, "sum distance"),
    grouped("flights: mean by four keys", "flights", FLIGHT_KEYS, "mean dep_delay", "mean arr_delay"),
    grouped("flights: median by four keys", "flights", FLIGHT_KEYS, "median dep_delay", "median arr_delay"),
    grouped("flights: range by four keys", "flights", FLIGHT_KEYS, "range distance"),
    Work("flights: chain of four joins", ("flights", "weather", "planes", "airports", "airlines"), ("seats", "alt"), {
        **both('flights |> join(weather, on = c("origin", "time_hour"), verbose = 0) |> '
               'join(planes, on = "tailnum", verbose = 0) |> join(airports, on = c(dest = "faa"), verbose = 0) |> '
               'join(airlines, on = "carrier", verbose = 0)'),
        "data.table": 'airlines[airports[planes[weather[flights, on = c("origin", "time_hour")], on = "tailnum"], '
                      'on = c(faa = "dest")], on = "carrier"]',
        "DuckDB": "FROM flights LEFT JOIN weather USING (origin, time_hour) LEFT JOIN planes USING (tailnum) "
                  "LEFT JOIN airports ON dest = faa LEFT JOIN airlines USING (carrier)",
        "Polars": 'data.flights.withColumns(pl.col("origin").cast(pl.Utf8), pl.col("dest").cast(pl.Utf8))'
                  '.join(data.weather, {on: ["origin", "time_hour"], how: "left"})'
                  '.join(data.planes, {on: "tailnum", how: "left", suffix: "_p"})'
                  '.join(data.airports, {leftOn: "dest", rightOn: "faa", how: "left"})'
                  '.join(data.airlines, {on: "carrier", how: "left", suffix: "_a"})'}),
    longer("flights: pivot longer", "flights", ("month", "day", "origin", "dest"),
           ("dep_delay", "arr_delay", "air_time", "distance")),
    wider("flights: pivot wider", "flights", "dest", "origin", "distance", "JFK"),
]
