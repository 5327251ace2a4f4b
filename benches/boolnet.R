# Rscript boolnet.R exhaustive|sat MODEL.bnet [a=0,b=1]...
# Prints a line for each search, with its basins (exhaustive) or periods (sat).
# The last line has the seconds of the searches alone.
suppressMessages(library(BoolNet))

#' @param network BooleanNetwork or SymbolicBooleanNetwork
#' @param exhaustive logical(1)
#' @return numeric(1), the seconds taken
search <- function(network, exhaustive) {
  start <- Sys.time()
  found <- getAttractors(network, method = if (exhaustive) "exhaustive" else "sat.exhaustive", returnTable = FALSE)
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  measure <- function(number) {
    if (exhaustive) found$attractors[[number]]$basinSize else nrow(getAttractorSequence(found, number))
  }
  cat(format(sapply(seq_along(found$attractors), measure), scientific = FALSE), "\n")
  seconds
}

arguments <- commandArgs(TRUE)
exhaustive <- arguments[1] == "exhaustive"
network <- suppressWarnings(loadNetwork(arguments[2], symbolic = !exhaustive))
seconds <- if (length(arguments) == 2) search(network, exhaustive) else 0
for (mutant in arguments[-(1:2)]) {
  held <- do.call(rbind, strsplit(strsplit(mutant, ",")[[1]], "="))
  seconds <- seconds + search(fixGenes(network, held[, 1], as.integer(held[, 2])), exhaustive)
}
cat(seconds, "\n")
