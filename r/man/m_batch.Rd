\name{m_batch}
\alias{m_batch}
\title{Build a Prior for Each of Many Stocks}
\description{
Build a prior for natural mortality (M), and calculate every estimate, for each stock in a table.
}
\usage{
m_batch(source, ...)
}
\arguments{
\item{source}{A data frame with a row per stock, or the path of a CSV file or a workbook.}
\item{\dots}{Options, as keywords. \code{columns} says what a column holds, as in \code{c(Lasym = "linf")}.
\code{length_unit} is \code{"cm"}, \code{"mm"} or \code{"in"}. The choices of \code{\link{m_prior}}, such as \code{preset}, apply to every stock.}
}
\value{
A data frame with a row for each stock. It has the prior's \code{median}, \code{mu_log}, \code{sd_log}, \code{q025} and \code{q975},
the stock's \code{notes}, its inputs, and M from each estimator. \code{rests_on} says what the prior is based on.

A message counts the priors by what they are based on, and the attribute \code{"basis"} repeats it.
The attribute \code{"reading"} says how each column was read. The attribute \code{"messages"} has the warnings and notes about the whole table.
}
\seealso{
\link{mtool-package} explains the keywords, missing values and messages.
}
\examples{
# The examples run only where the mtool command is installed.
if (nzchar(Sys.getenv("MTOOL_BIN")) || nzchar(Sys.which("mtool"))) withAutoprint({
  stocks <- data.frame(stock = c("North", "South"), tmax = c(27, NA), linf = c(50, 40), k = c(0.12, 0.2))
  m_batch(stocks)[c("stock", "median", "sd_log", "rests_on")]
})
}
