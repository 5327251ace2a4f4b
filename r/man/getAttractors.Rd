\name{getAttractors}
\alias{getAttractors}
\title{A Drop-in for BoolNet's Attractor Search}
\description{
  Finds the synchronous attractors of a BoolNet network with banc, with their exact basins, at any number of genes.
}
\usage{
getAttractors(network, type = c("synchronous", "asynchronous"),
              method = c("exhaustive", "sat.exhaustive", "sat.restricted", "random", "chosen"),
              startStates = list(), genesON = c(), genesOFF = c(), canonical = TRUE,
              randomChainLength = 10000, avoidSelfLoops = TRUE, geneProbabilities = NULL,
              maxAttractorLength = Inf, returnTable = TRUE)
}
\arguments{
  \item{network}{A \code{BooleanNetwork}. Its fixed genes are held.}
  \item{method}{\code{"exhaustive"} finds the basins too, and \code{"sat.exhaustive"} does not.
    \code{"sat.restricted"} looks only for periods up to \code{maxAttractorLength}.}
  \item{genesON, genesOFF}{More genes to hold.}
  \item{maxAttractorLength}{The longest period.}
  \item{type, startStates, canonical, randomChainLength, avoidSelfLoops, geneProbabilities, returnTable}{As in BoolNet.}
}
\details{
  BoolNet's own function gets each call that it alone can answer, or answers sooner: a transition table, which is the
  default up to 29 genes; up to 16 free genes; asynchronous update; start states; \code{canonical = FALSE}; and a
  symbolic network. So give \code{returnTable = FALSE} to have banc search a network of 17 to 29 genes.

  Where banc searches, attractors are sorted by period, as BoolNet's are, but those of one period may come in another
  order.
}
\value{
  An \code{AttractorInfo}, which BoolNet's \code{print}, \code{plotAttractors} and \code{getAttractorSequence} take.
  A basin size past \eqn{2^{53}}{2^53} is rounded; \code{\link{banc_basins}} has its digits.
}
\examples{
if (nzchar(Sys.which("banc")) && requireNamespace("BoolNet", quietly = TRUE)) {
  data("cellcycle", package = "BoolNet")
  print(banc::getAttractors(cellcycle))
}
}
