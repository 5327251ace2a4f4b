# A drop-in for BoolNet's getAttractors.

# BoolNet lists a transition table up to this many genes.
MOST_GENES_IN_TABLE <- 29L
# Up to this many free genes, BoolNet is done before the command has started.
MOST_GENES_FOR_BOOLNET <- 16L

# nolint start: object_name_linter. The names are BoolNet's.
getAttractors <- function(network, type = c("synchronous", "asynchronous"),
                          method = c("exhaustive", "sat.exhaustive", "sat.restricted", "random", "chosen"),
                          startStates = list(), genesON = c(), genesOFF = c(), canonical = TRUE,
                          randomChainLength = 10000, avoidSelfLoops = TRUE, geneProbabilities = NULL,
                          maxAttractorLength = Inf, returnTable = TRUE) {
  # nolint end
  by_boolnet <- function() {
    BoolNet::getAttractors(
      network, type, method, startStates, genesON, genesOFF, canonical, randomChainLength, avoidSelfLoops,
      geneProbabilities, maxAttractorLength, returnTable
    )
  }
  if (!inherits(network, "BooleanNetwork") || length(network$genes) <= MOST_GENES_FOR_BOOLNET) {
    return(by_boolnet())
  }
  longest <- if (isTRUE(is.finite(maxAttractorLength))) maxAttractorLength
  chosen <- if (length(method) > 1L && !is.null(longest)) "sat.restricted" else match.arg(method)
  mutant <- with_fixed_genes(with_fixed_genes(network, genesON, 1L), genesOFF, 0L)
  is_plain <- all(match.arg(type) == "synchronous", length(startStates) == 0L, isTRUE(canonical))
  if (!is_plain || !suits_banc(mutant, chosen, longest, returnTable)) {
    return(by_boolnet())
  }
  # With "sat.exhaustive", that length is only where BoolNet's search starts.
  max_period <- if (chosen == "sat.restricted") longest
  search <- if (chosen == "exhaustive") banc_basins else banc_attractors
  attractor_info(search(mutant, max_period = max_period), mutant, has_basins = chosen == "exhaustive")
}

# BoolNet also gets the calls that it refuses, so that it says why.
suits_banc <- function(network, method, longest, wants_table) {
  has_table <- wants_table && length(network$genes) <= MOST_GENES_IN_TABLE
  is_large <- sum(network$fixed == -1L) > MOST_GENES_FOR_BOOLNET || length(network$genes) > MOST_GENES_IN_TABLE
  is_large && switch(method,
    exhaustive = !has_table && is.null(longest),
    sat.exhaustive = TRUE,
    sat.restricted = !is.null(longest),
    FALSE
  )
}

with_fixed_genes <- function(network, genes, value) {
  if (length(genes) > 0L) BoolNet::fixGenes(network, genes, value) else network
}

# `found` has a row for each state, and ends with a column for each gene.
attractor_info <- function(found, network, has_basins) {
  genes <- length(network$genes)
  states <- packed_states(as.matrix(found[ncol(found) - genes + seq_len(genes)]))
  basins <- if (has_basins) found$basin else rep(NA, nrow(found))
  attractor <- function(rows) {
    size <- basins[rows[1L]]
    list(
      involvedStates = from_least_state(states[, rows, drop = FALSE]),
      basinSize = if (is.character(size)) as.numeric(size) else size
    )
  }
  attractors <- unname(lapply(split(seq_len(nrow(found)), found$attractor), attractor))
  state_info <- list(genes = network$genes, fixedGenes = network$fixed)
  structure(list(stateInfo = state_info, attractors = attractors), class = "AttractorInfo")
}

# A column for each state, with 32 genes in each integer, the first in its lowest bit.
packed_states <- function(values) {
  words <- ceiling(ncol(values) / 32L)
  bits <- matrix(FALSE, 32L * words, nrow(values))
  bits[seq_len(ncol(values)), ] <- t(values) == 1L
  matrix(packBits(bits, "integer"), nrow = words)
}

# BoolNet compares states as signed integers. To R the least of those is NA.
from_least_state <- function(states) {
  if (ncol(states) == 1L) {
    return(states)
  }
  words <- unname(split(states, row(states)))
  least <- do.call(order, c(words, na.last = FALSE))[1L]
  states[, c(least:ncol(states), seq_len(least - 1L)), drop = FALSE]
}
