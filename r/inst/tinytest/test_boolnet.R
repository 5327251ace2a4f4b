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
expect_same(cellcycle)
expect_same(cellcycle, genesON = "Rb", genesOFF = c(1, 4))
expect_same(cellcycle, maxAttractorLength = 2)
expect_same(cellcycle, method = "sat.exhaustive", maxAttractorLength = 2)

set.seed(1)
for (round in 1:25) {
  genes <- sample(1:12, 1)
  network <- BoolNet::generateRandomNKNetwork(genes, sample(0:min(genes, 6), genes, TRUE), noIrrelevantGenes = FALSE)
  expect_same(network)
  expect_same(BoolNet::fixGenes(network, sample(genes, 1), sample(0:1, 1)))
}
# A state of over 32 genes takes several integers. BoolNet is slow to find long cycles there.
for (genes in c(32, 33, 70)) {
  repeat {
    network <- BoolNet::generateRandomNKNetwork(genes, 2)
    if (any(banc_count(network)$period %in% 2:4)) break
  }
  expect_same(network, maxAttractorLength = 4)
}

# BoolNet's own functions take the result.
ours <- banc::getAttractors(cellcycle)
theirs <- BoolNet::getAttractors(cellcycle, returnTable = FALSE)
expect_equal(capture.output(print(ours)), capture.output(print(theirs)))
expect_equal(BoolNet::getAttractorSequence(ours, 2), BoolNet::getAttractorSequence(theirs, 2))
grDevices::pdf(NULL)
expect_equal(BoolNet::plotAttractors(ours), BoolNet::plotAttractors(theirs))
invisible(grDevices::dev.off())

# What banc does not do, BoolNet does.
expect_equal(nrow(BoolNet::getTransitionTable(banc::getAttractors(cellcycle, returnTable = TRUE))), 1024L)
expect_same(cellcycle, startStates = list(rep(1, 10)))

# A truth table wins over a stale expression, and any name will do.
edited <- cellcycle
edited$interactions[[2]]$func <- 1 - edited$interactions[[2]]$func
edited$genes[1:3] <- c("if", "a, `b`", "=NF-\u03baB")
expect_same(BoolNet::fixGenes(edited, 2:3, 1))
expect_equal(names(banc_attractors(edited))[5:7], edited$genes[1:3])

# Fixed genes are held unless `set` says otherwise.
mutant <- BoolNet::fixGenes(cellcycle, "CycD", 0)
expect_equal(banc_basins(mutant)$basin, 512L)
expect_equal(unique(banc_attractors(mutant, set = c(CycD = 1))$CycD), 1L)
expect_equal(banc_count(BoolNet::truthTableToSymbolic(mutant))$attractors, 1L)
data("examplePBN", package = "BoolNet")
expect_error(banc_count(examplePBN), "chooseNetwork", class = "banc_model_error")
