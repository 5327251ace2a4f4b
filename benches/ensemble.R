# Prints the basins of each network in a folder, and then the seconds that BoolNet's loop over them took.
library(BoolNet)

networks <- lapply(sort(list.files(commandArgs(trailingOnly = TRUE), full.names = TRUE)), loadNetwork)
basins_of <- function(network) {
  vapply(getAttractors(network, returnTable = FALSE)$attractors, function(attractor) attractor$basinSize, 0)
}
seconds <- system.time(answers <- lapply(networks, basins_of))[["elapsed"]]
for (answer in answers) {
  cat(answer, "\n")
}
cat(seconds, "\n")
