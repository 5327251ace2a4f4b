\name{banc_command}
\alias{banc_command}
\title{Find the banc Command}
\description{
  The command is the option \code{banc.path}, or else the environment variable \code{BANC}, or else \code{banc} on the
  \code{PATH}.
}
\usage{
banc_command()
}
\value{
  Its path. If it is missing, the error says how to install it.
}
\examples{
try(banc_command())
}
