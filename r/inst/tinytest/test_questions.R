saved <- function(..., name = "model.bnet") {
  folder <- tempfile("it's a $folder; ")
  dir.create(folder)
  writeLines(c(...), file.path(folder, name))
  file.path(folder, name)
}
cell <- saved("egf, egf", "fgf, fgf", "ras, egf | fgf", "divide, ras")

expect_equal(
  banc_basins(cell, inputs = 0, set = list(egf = TRUE)),
  data.frame(
    attractor = 1L, period = 1L, complete = TRUE, basin = 4L, phase = 0L, egf = 1L, fgf = 0L, ras = 1L, divide = 1L
  )
)
expect_equal(banc_count(cell, where = c("egf", "!fgf"), max_period = 1, optimisation = 0)$attractors, 1L)
expect_equal(nrow(banc_attractors(cell, where = "oscillates ras")), 0L)
expect_equal(sum(banc_basins(cell, samples = 1e5)$estimated_share), 1)
expect_equal(banc_phenotypes(cell, "divide", basins = TRUE)$basin, c(4L, 12L))
expect_equal(banc_phenotypes(cell, c("egf", "ras | fgf"), inputs = 1)$inputs, "1")
expect_equal(banc_control(cell, "!divide")$intervention, c("ras=0", "egf=0 fgf=0"))
expect_equal(banc_screen(cell, nodes = "ras", readout = "divide", basins = TRUE)$`divide share`, c(0.75, 0, 1))
expect_equal(banc_simulate(cell, c(egf = 1))$divide, c(0L, 0L, 1L))
expect_equal(banc_simulate(cell, c(0, 0, 0, 0), schedule = list(egf = c(1, 0)))$ras, c(0L, 1L, 0L, 0L))
expect_equal(nrow(banc_graph(cell)), 5L)

result <- banc_save(cell, tempfile(fileext = ".json"), inputs = 1)
expect_true(banc_verify(cell, result)$verified)
expect_false(banc_verify(saved("egf, egf", "fgf, fgf", "ras, !egf", "divide, ras"), result)$verified)

# Other update modes. This model has an asynchronous attractor outside its one minimal trap space.
hidden <- saved("a, !a & !b | c", "b, !a & !b | c", "c, a & b")
expect_equal(banc_attractors(hidden, update = "async")$c, c("*", "1"))
expect_equal(banc_attractors(hidden, update = "async")$state[2L], "111")
expect_equal(banc_attractors(hidden, update = "permissive")$a, "1")
expect_equal(banc_count(hidden, update = "async")$attractors, 2L)
expect_equal(banc_phenotypes(hidden, "c", update = "async")$c, c("off", "on"))
expect_equal(nrow(banc_simulate(hidden, c(0, 0, 0), update = "async", seed = 1, steps = 5)), 6L)
fade <- banc_transients(saved("a, 0", "b, a"))
expect_equal(list(fade$states, fade$without_predecessor[1L]), list(c(1L, 1L, 2L), 2L))
toggle <- saved("a, !b", "b, !a")
expect_equal(banc_basins(toggle, update = "({b},{*})")$basin, c(2L, 2L))
expect_equal(banc_attractors(toggle, trap_spaces = TRUE)$in_minimal_trap_space, c(TRUE, TRUE, FALSE, FALSE))
expect_error(banc_basins(toggle, update = "permissive"), class = "banc_usage_error")

# An argument has its effect or is refused.
expect_equal(banc_attractors(toggle, where = c(a = 0))$b, 1L)
expect_equal(banc_control(toggle, list(a = FALSE))$intervention, "b=1")
expect_error(banc_count(toggle, where = 0), "levels with names", class = "banc_usage_error")
expect_error(banc_screen(toggle, nodes = c(a = 0)), "must be text", class = "banc_usage_error")
expect_error(banc_screen(toggle, double = "yes"), "TRUE or FALSE", class = "banc_usage_error")
expect_error(banc_count(toggle, output = "x.csv"), "banc_save", class = "banc_usage_error")
short <- banc_attractors(toggle, max_period = 1)
expect_equal(short[1L, c("complete", "max_period", "b")], data.frame(complete = FALSE, max_period = 1L, b = 1L))
negated <- saved("a, b", "b, a")
expect_false(banc_equiv(toggle, negated)$equivalent)
expect_true(banc_equiv(toggle, negated, isomorphic = TRUE)$equivalent)

parity <- saved("module M(a, b) { p' = a; q' = b; pub y' = p ^ q; }", name = "parity.ban")
expect_identical(banc_outputs(parity, network = "M")[["function"]], "a@-2 ^ b@-2")
smallest <- banc_synth(parity, "M")
expect_identical(c(smallest$nodes, smallest$lower_bound), c(2L, 2L))
expect_true(banc_equiv(parity, saved(smallest$module, name = "small.ban"), items = "M")$equivalent)
expect_false(banc_synth(parity, "M", at_most = 1)$possible)

# Counts stay exact.
latches <- saved("const N = 1; network L { for i in 0..N { x[i]' = x[i]; } }", name = "latches.ban")
expect_identical(banc_count(latches, define = c(N = 52))$attractors, 2^52)
expect_identical(banc_count(latches, define = c(N = 70))$attractors, "1180591620717411303424")

# A result that is not whole is an error that holds it.
stopped <- tryCatch(banc_attractors(latches, define = c(N = 12), max_states = 9), banc_incomplete = identity)
expect_true(grepl("`banc_count()`", conditionMessage(stopped), fixed = TRUE))
expect_false(any(stopped$partial$complete))

expect_error(banc_count(saved("a, b &")), "model.bnet:1", class = "banc_model_error")
expect_error(banc_count("no such file"), "cannot read", class = "banc_model_error")
expect_error(banc_count(cell, set = c(rass = 0)), "did you mean `ras`", class = "banc_usage_error")
expect_error(banc_count(cell, set = 0), "needs names")
expect_error(banc_count(cell, max_peroid = 1), "max_period", class = "banc_usage_error")
expect_warning(banc_count(saved("Cdc20, !Cdc2O")), "similar_name")

before <- options(banc.path = "/no/such/banc")
expect_error(banc_count(cell), "pip install", class = "banc_missing")
options(before)

# Starts, formulas and named mutants.
switch <- tempfile(fileext = ".bnet")
writeLines(c("a, !b", "b, !a"), switch)
fates <- banc_basins(switch, update = "async", start = list(a = "*"))
expect_equal(fates$weak_basin, c(1L, 2L))
expect_equal(fates$state, c("01", "10"))
expect_equal(banc_query(switch, "AF a", update = "async", start = c(a = 0))$b, c(0L, 1L))
named <- banc_screen(switch, mutants = list(ko = c(a = 0)), readout = "b")
expect_equal(named$mutant, c("wild type", "ko"))
expect_equal(banc_screen(switch, mutants = data.frame(name = "ko", a = 0), readout = "b"), named)
expect_equal(nrow(banc_saved(switch)), 0L)

# Rates, probabilities and time courses.
race <- tempfile(fileext = ".bnd")
settings <- tempfile(fileext = ".cfg")
writeLines(c("node a { logic = !b; rate_up = @logic ? $k : 0; }", "node b { logic = !a; }"), race)
writeLines("$k = 3; [a, b].istate = 1 [0, 0]; b.is_internal = 1;", settings)
expect_equal(banc_probabilities(race, config = settings)$probability, c(0.25, 0.75))
listed <- banc_probabilities(race, character(), config = settings, define = c(k = 0.25))
expect_equal(listed[c("probability", "state")], data.frame(probability = c(0.8, 0.2), state = c("01", "10")))
expect_equal(banc_probabilities(race, samples = 100, config = settings)$unsettled, c(0L, 0L))
driven <- list(a = c("0" = 1, "1.5" = 0))
course <- banc_simulate(race, config = settings, samples = 50, time = 2, tick = 1, schedule = driven)
expect_equal(course$probability[course$kind == "on"], c(1, 0.5))
patients <- data.frame(name = "slow", "$k" = 1, check.names = FALSE)
cohort <- banc_screen(race, config = settings, mutants = patients, probabilities = TRUE)
expect_equal(cohort[["a shift"]], c(0, -0.25))
listed <- list(slow = c("$k" = 1), primed = c("start b" = 0.5), both = c(b = 0, "$k" = 1))
expect_equal(banc_screen(race, config = settings, mutants = listed, probabilities = TRUE)$a, c(0.75, 0.5, 0.375, 1))
every_node <- banc_simulate(race, config = settings, samples = 5, time = 1, tick = 1, readout = character())
expect_equal(every_node$name, c("a", "b"))
