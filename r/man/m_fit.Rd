\name{m_fit}
\alias{m_fit}
\title{Fit Life History to Individual Fish}
\description{
Fit growth, maturity, length and weight, and maximum age to a table with a row per fish.
}
\usage{
m_fit(specimens, ...)
}
\arguments{
\item{specimens}{A data frame, or the path of a CSV file or a workbook. Its columns can be age, length, weight, sex and maturity.}
\item{\dots}{Options, as keywords. \code{by_sex = TRUE} fits each sex. \code{length_unit} is \code{"cm"}, \code{"mm"} or \code{"in"}.
\code{columns} says what a column holds, as in \code{c(TL = "length")}. \code{where} chooses rows, as in \code{c(area = "north")}.}
}
\value{
A data frame with a row for each group of fish. It has the number of fish \code{n}, and \code{tmax} (yr), \code{linf} (cm), \code{k} (1/yr),
\code{t0} (yr), \code{lm} (cm), \code{tm} (yr), \code{lw_a} and \code{lw_b}. The columns that end in \code{_se} are standard errors.
A value that could not be fitted is \code{NA}.

The attribute \code{"messages"} has the warnings and notes. The attribute \code{"sex_ratio"} has the fit of sex on age, if there is one.
}
\seealso{
\code{\link{m_prior}} with \code{specimens} goes straight from the fish to a prior. \link{mtool-package} explains the keywords, missing values and messages.
}
\examples{
# The examples run only where the mtool command is installed.
if (nzchar(Sys.getenv("MTOOL_BIN")) || nzchar(Sys.which("mtool"))) withAutoprint({
  # Invented fish
  set.seed(1)
  age <- 1 + rgeom(400, 0.2)
  length <- 60 * (1 - exp(-0.2 * (age + 0.5))) * rlnorm(400, 0, 0.06)
  fish <- data.frame(age, length = round(length, 1))

  m_fit(fish, length_unit = "cm")[c("n", "tmax", "linf", "k", "t0")]
})
}
