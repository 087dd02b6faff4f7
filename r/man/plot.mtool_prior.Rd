\name{plot.mtool_prior}
\alias{plot.mtool_prior}
\alias{plot.mtool_priors}
\alias{print.mtool_prior}
\alias{print.mtool_priors}
\alias{as.data.frame.mtool_prior}
\alias{as.data.frame.mtool_priors}
\alias{summary.mtool_prior}
\alias{summary.mtool_priors}
\alias{$.mtool_priors}
\title{Draw, Print or Tabulate a Prior}
\description{
Methods for the result of \code{\link{m_prior}}. In the plot, a dashed line marks the median.
}
\usage{
\method{plot}{mtool_prior}(x, ...)
\method{plot}{mtool_priors}(x, ...)
\method{print}{mtool_prior}(x, digits = 3, ...)
\method{print}{mtool_priors}(x, digits = 3, ...)
\method{as.data.frame}{mtool_prior}(x, row.names = NULL, optional = FALSE, ...)
\method{as.data.frame}{mtool_priors}(x, row.names = NULL, optional = FALSE, ...)
}
\arguments{
\item{x}{A prior, or the priors of two sexes.}
\item{digits}{The number of significant digits to print.}
\item{row.names, optional}{See \code{\link{as.data.frame}}.}
\item{\dots}{For \code{plot}, graphical arguments such as \code{main} and \code{xlim}.}
}
\value{
\code{plot} and \code{print} return \code{x} invisibly. \code{as.data.frame} and \code{summary} return the main figures, with a row for each sex.
For two sexes, \code{x$female} is one prior, and \code{x$median} gives the medians of both.
}
\seealso{
\link{mtool-package} explains the keywords, missing values and messages.
}
\examples{
# The examples run only where the mtool command is installed.
if (nzchar(Sys.getenv("MTOOL_BIN")) || nzchar(Sys.which("mtool"))) withAutoprint({
  priors <- m_prior(tmax = 32, male = c(tmax = 24))
  plot(priors)
  as.data.frame(priors)
  priors$median
})
}
