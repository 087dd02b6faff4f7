\name{m_estimate}
\alias{m_estimate}
\title{Estimate M with Every Estimator}
\description{
Estimate natural mortality (M) with every published estimator that the inputs allow.
}
\usage{
m_estimate(...)
}
\arguments{
\item{\dots}{The inputs and choices, as keywords. The common inputs are \code{tmax} (maximum age, yr),
\code{linf} (cm), \code{k} (1/yr), \code{t0} (yr), \code{tm} (age at maturity, yr) and \code{species}.
\code{specimens} takes a data frame with a row per fish. \code{male} takes the inputs that differ for males.
\code{derive = TRUE} fills missing inputs from the others.}
}
\details{
The estimates are not independent, because many use the same inputs. Do not average them. \code{\link{m_prior}} combines them.
}
\value{
A data frame with a row for each estimate. \code{id} and \code{name} say which estimator it is, \code{m} is M per year,
\code{sd_log} is the standard deviation of ln M, and \code{q025} and \code{q975} are the ends of its 95\% interval.
With two sexes, the first column is \code{sex}.

The attribute \code{"skipped"} says why each other estimator gave no value. The attribute \code{"messages"} has the warnings and notes.
}
\seealso{
\link{mtool-package} explains the keywords, missing values and messages.
}
\examples{
# The examples run only where the mtool command is installed.
if (nzchar(Sys.getenv("MTOOL_BIN")) || nzchar(Sys.which("mtool"))) withAutoprint({
  estimates <- m_estimate(tmax = 28, linf = 30.6, k = 0.1, tm = NA)
  head(estimates[c("name", "m", "q025", "q975")])

  # Three studies of growth. The values in the same position belong together.
  several <- m_estimate(linf = c(30, 33, 35), k = c(0.12, 0.1, 0.09))
  several[several$id == "then_growth", c("sets", "m")]
})
}
