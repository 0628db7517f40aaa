# Makes the benchmark's seeded files: Rscript data.R FOLDER NAME...
suppressMessages(library(data.table))
arguments <- commandArgs(trailingOnly = TRUE)
setwd(arguments[1])
rows <- 1e7

pick <- function(values, n, ...) values[sample.int(length(values), n, replace = TRUE, ...)]

# The group-by table of the db-benchmark suite, with 100 groups at its coarse level.
group_table <- function(n, fine = n / 100) {
  data.table(
    id1 = pick(sprintf("id%03d", 1:100), n), id2 = pick(sprintf("id%03d", 1:100), n),
    id3 = pick(sprintf("id%010d", seq_len(fine)), n),
    id4 = pick(1:100, n), id5 = pick(1:100, n), id6 = pick(seq_len(fine), n),
    v1 = pick(1:5, n), v2 = pick(1:15, n), v3 = round(runif(n, max = 100), 6)
  )
}

# A weight, then questions on short scales, with an amount and a worded answer among every twenty.
survey_table <- function(n = 2e5) {
  answers <- c("Strongly agree", "Agree", "Neither", "Disagree", "Strongly disagree")
  question <- function(i) {
    values <- if (i %% 20 == 0) {
      round(rlnorm(n, 8), 2)
    } else if (i %% 20 == 10) {
      pick(answers, n)
    } else {
      pick(seq_len(2 + i %% 9), n)
    }
    replace(values, runif(n) < 0.1, NA)
  }
  questions <- setNames(lapply(1:400, question), paste0("q", 1:400))
  as.data.table(c(list(weight = round(runif(n, 0.2, 5), 4)), questions))
}

labelled_survey <- function() {
  table <- survey_table(1e5)
  for (name in names(table)[vapply(table, is.integer, TRUE)]) {
    set(table, j = name, value = haven::labelled(table[[name]], c(Low = 1L, Next = 2L), label = name))
  }
  table
}

effects_table <- function(n = 5e6) {
  id <- pick(1:5e5, n)
  firm <- pick(1:2e4, n)
  level <- rnorm(5e5)[id] + rnorm(2e4)[firm]
  x1 <- round(rnorm(n) + level / 2, 4)
  x2 <- round(rnorm(n), 4)
  data.table(id, firm, x1, x2, y = round(x1 - x2 / 2 + level + rnorm(n), 4))
}

# Each year 5% of the workers move to one of the ten nearest firms on a ring.
worker_years <- function(workers = 1e5, firms = 1e4, years = 10) {
  id <- rep(seq_len(workers), each = years)
  steps <- matrix(pick(c(-5:-1, 1:5), length(id)) * (runif(length(id)) < 0.05), years)
  steps[1, ] <- pick(seq_len(firms), workers)
  firm <- c(apply(steps, 2, cumsum)) %% firms + 1
  data.table(id, firm, y = round(rnorm(workers)[id] + rnorm(firms)[firm] + rnorm(length(id)), 4))
}

# A sample of 20 clusters in each of 100 strata, with 50 domains.
sample_table <- function(n = 5e5) {
  data.table(
    stratum = pick(1:100, n), psu = pick(1:20, n), w = round(runif(n, 20, 200), 2),
    domain = pick(1:50, n), x = round(rlnorm(n, 8), 2), y = round(rnorm(n, 50, 10), 1)
  )
}

# Questions on a five-point scale, and five classifications that have 19 categories in all.
questions_table <- function(n = 5e4) {
  groups <- lapply(c(g1 = 2, g2 = 3, g3 = 4, g4 = 5, g5 = 5), function(count) pick(seq_len(count), n))
  questions <- replicate(500, replace(pick(1:5, n), runif(n) < 0.05, NA), simplify = FALSE)
  as.data.table(c(list(w = round(runif(n, 0.2, 5), 4)), groups, setNames(questions, paste0("q", 1:500))))
}

makers <- list(
  sampled.csv = sample_table,
  replicates.csv = function() {
    table <- sample_table()
    for (i in 1:80) set(table, j = paste0("rep", i), value = round(table$w * pick(c(0.3, 1, 1.7), nrow(table)), 2))
    table
  },
  questions.csv = questions_table,
  delivery.csv = function() {
    answers <- setDT(lapply(1:4999, function(i) pick(c(1:5, 97:99), 5e4, prob = c(rep(19, 5), 1, 3, 1))))
    cbind(respid = 1:5e4, setnames(answers, sprintf("q%d_%d", 0:4998 %/% 10, 0:4998 %% 10)))
  },
  variables.dta = function() {
    as.data.frame(setNames(lapply(1:5000, function(j) round(runif(5e3, 0, 100), 2)), paste0("v", 1:5000)))
  },
  firms.csv = function() {
    syllables <- c("ka", "lo", "mi", "ran", "ter", "son", "ber", "in", "al", "co")
    word <- function() replicate(5000, paste(pick(syllables, 4), collapse = ""))
    name <- paste(word(), word(), pick(c("Holdings Ltd", "Company", "International Group"), 5000))
    data.table(name, other = paste(sub("a", "e", name), "Inc"))
  },
  trades.csv = function() data.table(id = pick(1:1e4, rows), t = sample.int(1e8, rows, replace = TRUE)),
  quotes.csv = function() data.table(id = pick(1:1e4, 1e6), u = sample.int(1e8, 1e6), p = round(runif(1e6), 3)),
  effects.csv = effects_table,
  workers.csv = worker_years,
  main.csv = function() group_table(rows),
  huge.csv = function() group_table(10 * rows),
  lookup.csv = function() {
    data.table(id3 = sample(sprintf("id%010d", 1:1e5)), a = round(runif(1e5), 6), b = pick(1:1000, 1e5))
  },
  survey.csv = survey_table,
  survey.dta = labelled_survey,
  survey.sav = labelled_survey,
  comments.csv = function() {
    words <- c("bus", "late,", "\"fine\"", "rent", "clinic", "too", "far", "café", "schools", "noise")
    n <- 2e6
    text <- do.call(paste, lapply(1:8, function(i) pick(words, n)))
    data.table(id = seq_len(n), code = sprintf("R_%09d", sample.int(1e9, n)), text, score = pick(1:10, n))
  },
  panel.csv = function() {
    panel <- CJ(id = 1:1e5, year = 1921:2020)[sample.int(rows, 0.9 * rows)]
    panel[, c("y", "w") := list(round(runif(.N, 1, 100), 6), round(runif(.N, 0.2, 5), 4))]
  },
  left.csv = function() data.table(code = sprintf("k%09d", sample.int(6e6, 5e6)), x = pick(1:100, 5e6)),
  right.csv = function() data.table(code = sprintf("k%09d", sample.int(6e6, 5e6)), y = pick(1:100, 5e6)),
  skewed.csv = function() {
    values <- replace(round(rnorm(rows), 6), runif(rows) < 0.1, NA)
    data.table(g = pick(1:1e5, rows, prob = 1 / (1:1e5)^1.1), v = values)
  },
  keys.csv = function() {
    data.table(number = pick(sample.int(1e9, 1e6), rows), word = pick(sprintf("w%d", sample.int(1e9, 1e6)), rows))
  },
  columns.csv = function() as.data.table(matrix(pick(100:999, 1e7), 1e3)),
  wide.csv = function() as.data.table(matrix(round(rnorm(1e7), 6), 1e4))
)
for (name in c("flights", "weather", "planes", "airports", "airlines")) {
  makers[[paste0(name, ".csv")]] <- local({
    own <- name
    function() getExportedValue("nycflights23", own)
  })
}

for (file in arguments[-1]) {
  set.seed(sum(utf8ToInt(sub("[.].*", "", file))))
  write <- switch(tools::file_ext(file), csv = fwrite, dta = haven::write_dta, sav = haven::write_sav)
  write(makers[[file]](), paste0("new-", file))
  invisible(file.rename(paste0("new-", file), file))
}
