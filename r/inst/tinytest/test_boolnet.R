if (!requireNamespace("BoolNet", quietly = TRUE)) exit_file("BoolNet is not installed")

# Attractors of one period may come in any order.
sorted <- function(info) {
  keys <- vapply(info$attractors, function(attractor) paste(attractor$involvedStates, collapse = " "), "")
  lapply(info$attractors[order(keys)], function(attractor) attractor[c("involvedStates", "basinSize")])
}

expect_same <- function(...) {
  expect_equal(sorted(banc::getAttractors(...)), sorted(BoolNet::getAttractors(...)))
}

data("cellcycle", package = "BoolNet")
for (options in list(list(), list(genesON = "Rb", genesOFF = c(1, 4)), list(maxAttractorLength = 2))) {
  arguments <- c(list(cellcycle), options)
  expect_identical(do.call(banc::getAttractors, arguments), do.call(BoolNet::getAttractors, arguments))
}

# Each argument is evaluated once.
calls <- 0L
counted <- function(value) {
  calls <<- calls + 1L
  value
}
invisible(banc::getAttractors(counted(cellcycle), method = counted("random"), startStates = counted(5)))
expect_equal(calls, 3L)

# These are large enough for banc.
set.seed(1)
for (round in 1:8) {
  network <- BoolNet::generateRandomNKNetwork(18, sample(1:5, 18, TRUE), noIrrelevantGenes = FALSE)
  expect_same(network, returnTable = FALSE)
  expect_same(network, genesON = sample(18, 1), returnTable = FALSE)
}
expect_identical(banc::getAttractors(network), BoolNet::getAttractors(network))
# A state of over 32 genes takes several integers. BoolNet is slow to find long cycles there.
for (genes in c(32, 33, 70)) {
  repeat {
    network <- BoolNet::generateRandomNKNetwork(genes, 2)
    if (any(banc_count(network)$period %in% 2:4)) break
  }
  expect_same(network, maxAttractorLength = 4)
}

# BoolNet's own functions take the result.
repeat {
  network <- BoolNet::generateRandomNKNetwork(17, 2)
  if (identical(banc_count(network)$attractors, c(1L, 1L))) break
}
ours <- banc::getAttractors(network, returnTable = FALSE)
theirs <- BoolNet::getAttractors(network, returnTable = FALSE)
expect_equal(capture.output(print(ours)), capture.output(print(theirs)))
expect_equal(BoolNet::getAttractorSequence(ours, 2), BoolNet::getAttractorSequence(theirs, 2))
grDevices::pdf(NULL)
expect_equal(BoolNet::plotAttractors(ours), BoolNet::plotAttractors(theirs))
invisible(grDevices::dev.off())

# A truth table wins over a stale expression, and any name will do.
edited <- cellcycle
edited$interactions[[2]]$func <- 1 - edited$interactions[[2]]$func
edited$genes[1:3] <- c("if", "a, `b`", "=NF-\u03baB")
theirs <- BoolNet::getAttractors(BoolNet::fixGenes(edited, 2:3, 1))$attractors
ours <- banc_basins(BoolNet::fixGenes(edited, 2:3, 1))
expect_equal(sort(ours$basin[ours$phase == 0L]), sort(vapply(theirs, function(found) found$basinSize, 0L)))
expect_equal(names(banc_attractors(edited))[5:7], edited$genes[1:3])

# Fixed genes are held unless `set` says otherwise.
mutant <- BoolNet::fixGenes(cellcycle, "CycD", 0)
expect_equal(banc_basins(mutant)$basin, 512L)
expect_equal(unique(banc_attractors(mutant, set = c(CycD = 1))$CycD), 1L)
expect_equal(banc_count(BoolNet::truthTableToSymbolic(mutant))$attractors, 1L)
data("examplePBN", package = "BoolNet")
expect_error(banc_count(examplePBN), "chooseNetwork", class = "banc_model_error")
