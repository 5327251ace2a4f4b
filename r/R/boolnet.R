# A drop-in for BoolNet's getAttractors.

# nolint start: object_name_linter. The names are BoolNet's.
getAttractors <- function(network, type = c("synchronous", "asynchronous"), method = "exhaustive",
                          startStates = list(), genesON = c(), genesOFF = c(), canonical = TRUE,
                          randomChainLength = 10000, avoidSelfLoops = TRUE, geneProbabilities = NULL,
                          maxAttractorLength = Inf, returnTable = FALSE) {
  # nolint end
  longest <- if (isTRUE(is.finite(maxAttractorLength))) maxAttractorLength
  if (missing(method) && !is.null(longest)) {
    method <- "sat.restricted"
  }
  method <- match.arg(method, c("exhaustive", "sat.exhaustive", "sat.restricted", "random", "chosen"))
  if (returnTable || !is_exhaustive_search(network, match.arg(type), method, startStates)) {
    call <- match.call()
    call[[1L]] <- quote(BoolNet::getAttractors)
    call$network <- network
    return(eval(call, parent.frame()))
  }
  if (method == "sat.restricted" && is.null(longest)) {
    fail("banc_usage_error", "the method \"sat.restricted\" needs a maxAttractorLength")
  }
  network <- with_fixed_genes(with_fixed_genes(network, genesON, 1L), genesOFF, 0L)
  # With "sat.exhaustive", that length is only where BoolNet's search starts.
  max_period <- if (method != "sat.exhaustive") longest
  search <- if (method == "exhaustive") banc_basins else banc_attractors
  attractor_info(search(network, max_period = max_period), network, has_basins = method == "exhaustive")
}

is_exhaustive_search <- function(network, type, method, start_states) {
  from_all_states <- length(start_states) == 0L && !method %in% c("random", "chosen")
  inherits(network, "BooleanNetwork") && type == "synchronous" && from_all_states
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
