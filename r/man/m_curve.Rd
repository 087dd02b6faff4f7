\name{m_curve}
\alias{m_curve}
\title{Calculate M at Age or at Length}
\description{
Calculate natural mortality (M) at each age or length. By default, the curve is scaled so that M of adults equals the median of the prior.
}
\usage{
m_curve(...)
}
\arguments{
\item{\dots}{The inputs and choices, as keywords. The common inputs are \code{tmax} (maximum age, yr),
\code{linf} (cm), \code{k} (1/yr), \code{t0} (yr), \code{tm} (age at maturity, yr) and \code{species}.
\code{specimens} takes a data frame with a row per fish. \code{male} takes the inputs that differ for males.
\code{model} chooses the curve, such as \code{"lorenzen"}, and \code{target_m} scales it to your own M.
\code{ages} takes every age, as in \code{1:20}. Exactly two numbers, as in \code{c(1, 20)}, mean the first and the last age.
For M at length, use \code{axis = "length"} and \code{lengths}.}
}
\value{
A data frame with a row for each age (yr) or length (cm). \code{m} is M per year. With two sexes, the first column is \code{sex}.

The attribute \code{"messages"} has the warnings and notes. If M also varies by year, the attribute \code{"by_year"} has M by year and age.
}
\seealso{
\link{mtool-package} explains the keywords, missing values and messages.
}
\examples{
# The examples run only where the mtool command is installed.
if (nzchar(Sys.getenv("MTOOL_BIN")) || nzchar(Sys.which("mtool"))) withAutoprint({
  curve <- m_curve(tmax = 28, linf = 30.6, k = 0.1, t0 = -2.89, ages = 1:20)
  head(curve)
  plot(m ~ age, data = curve, type = "b", ylab = "M (per year)")
})
}
