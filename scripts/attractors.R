# Prints BoolNet's attractors, one a line: a label, then its states, between tabs.
#   Rscript attractors.R files FILE...
#   Rscript attractors.R mutants FILE a=0,b=1...
#   Rscript attractors.R exports FILE a=0,b=1...   also writes each mutant to FILE.a=0,b=1.sbml
suppressMessages(library(BoolNet))

#' @param label character(1)
#' @param network BooleanNetwork
#' @return NULL
show_attractors <- function(label, network) {
  found <- getAttractors(network, returnTable = FALSE)
  for (number in seq_along(found$attractors)) {
    states <- apply(getAttractorSequence(found, number), 1, paste, collapse = "")
    cat(paste(c(label, states), collapse = "\t"), "\n", sep = "")
  }
}

arguments <- commandArgs(TRUE)
if (arguments[1] == "files") {
  for (file in arguments[-1]) {
    show_attractors(file, if (endsWith(file, ".sbml")) loadSBML(file) else loadNetwork(file))
  }
} else {
  network <- loadNetwork(arguments[2])
  for (mutant in arguments[-(1:2)]) {
    held <- do.call(rbind, strsplit(strsplit(mutant, ",")[[1]], "="))
    fixed <- fixGenes(network, held[, 1], as.integer(held[, 2]))
    show_attractors(mutant, fixed)
    if (arguments[1] == "exports") {
      toSBML(fixed, paste(arguments[2], mutant, "sbml", sep = "."))
    }
  }
}
