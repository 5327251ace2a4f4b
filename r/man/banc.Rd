\name{banc}
\alias{banc}
\alias{banc-package}
\alias{banc_attractors}
\alias{banc_basins}
\alias{banc_count}
\alias{banc_phenotypes}
\alias{banc_probabilities}
\alias{banc_control}
\alias{banc_screen}
\alias{banc_query}
\alias{banc_saved}
\alias{banc_simulate}
\alias{banc_transients}
\alias{banc_graph}
\alias{banc_outputs}
\alias{banc_synth}
\alias{banc_save}
\alias{banc_verify}
\alias{banc_equiv}
\title{Ask a Question of a Network}
\description{
  Each function runs the \code{banc} command once, and returns its table as a data frame.
}
\usage{
banc_attractors(model, ...)
banc_basins(model, ...)
banc_count(model, ...)
banc_phenotypes(model, readout, basins = FALSE, samples = NULL, ...)
banc_probabilities(model, readout = NULL, samples = NULL, ...)
banc_control(model, goal, up_to = 3L, ...)
banc_screen(model, ..., readout = NULL)
banc_query(model, formula, ...)
banc_saved(model, ...)
banc_simulate(model, start = NULL, ..., readout = NULL)
banc_transients(model, ...)
banc_graph(model, ...)
banc_outputs(model, ...)
banc_synth(file, module, ...)
banc_save(model, file, ..., command = NULL, formula = NULL)
banc_verify(model, file, ...)
banc_equiv(left, right, ..., items = c("", ""))
}
\arguments{
  \item{model}{The path of a file in any format that banc reads, or a network of BoolNet. Its fixed genes are held.}
  \item{left, right}{Two such models, whose rules are compared. With \code{isomorphic = TRUE}, only their attractors are.}
  \item{items}{The module or network of each file to compare, or one name for both.}
  \item{module}{The name of an acyclic module, of which the smallest equal is wanted.}
  \item{...}{The command's options, with \code{_} for \code{-}: \code{set = c(p53 = 0)}, \code{inputs = 0},
    \code{update = "async"}, \code{trap_spaces = TRUE}, \code{start = c(EGF = 1)}, \code{temporary = TRUE},
    \code{mutants = list(ko = c(p53 = 0))} or a data frame,
    \code{where = "oscillates p53"}, \code{max_period = 1}, \code{timeout = 60}, \code{nodes = c("A", "B")},
    \code{config = "cell.cfg"}, \code{samples = 10000}, \code{time = 50}, \code{probabilities = TRUE},
    \code{double = TRUE}, \code{schedule = list(light = c(0, 0, 1))} and so on. \code{define}, \code{libraries} and
    \code{optimisation} stand for \code{-D}, \code{-L} and \code{-O}.}
  \item{readout}{The nodes or expressions by which the attractors are grouped. Probabilities default to the visible
    nodes of a MaBoSS model, and \code{character()} asks for its attractors, or in a time course for every node.}
  \item{basins}{Whether to find the exact basin of each phenotype.}
  \item{samples}{The number of random runs from which to estimate basins or probabilities instead.}
  \item{goal}{One condition or more, which every attractor must meet. Here and in \code{where},
    \code{c(p53 = 0)} is \code{"p53 == 0"}.}
  \item{formula}{A CTL formula, such as \code{"EF Apoptosis"}. The result has a row for each state of its path.}
  \item{command}{To save the result of \code{"screen"}, \code{"query"} or \code{"simulate"}, such as a heat map.}
  \item{up_to}{The most nodes that may be held.}
  \item{start}{A named vector of levels or probabilities, a level for each node, a saved name, or \code{"random"}.}
  \item{file}{For \code{banc_save}, the file to write. Its extension says what: a picture (\code{.svg}), a report
    (\code{.html}), a result (\code{.json}), or the model for another tool (\code{.sbml}, \code{.bnet}).
    For \code{banc_verify}, a list of attractors that was saved as JSON. For \code{banc_synth}, a \code{.ban} file.}
}
\value{
  A data frame. Attractors have a row for each state and a column for each node. Under asynchronous or permissive
  update they have one row each, and the nodes are text, with \code{"*"} for a free one. A column of counts that reaches
  \eqn{2^{53}}{2^53} is text, so that it stays exact. With \code{max_period}, \code{complete} is \code{FALSE} and a
  column gives that period. With \code{samples}, \code{banc_simulate} has a row for each curve and time. \code{banc_save} returns \code{file}, invisibly.
}
\section{Errors}{
  Each has the class \code{banc_error}, and one of \code{banc_model_error}, \code{banc_usage_error},
  \code{banc_incomplete}, \code{banc_missing} and \code{banc_internal_error}. A search that stops early is a
  \code{banc_incomplete} error, whose \code{partial} holds what was found.
}
\seealso{\code{\link{getAttractors}}, \code{\link{banc_command}}}
\examples{
if (nzchar(Sys.which("banc"))) {
  file <- tempfile(fileext = ".bnet")
  writeLines(c("EGF, EGF", "Ras, EGF", "divide, Ras"), file)
  print(banc_basins(file, set = c(Ras = 1)))
  print(banc_control(file, "!divide"))
}
}
