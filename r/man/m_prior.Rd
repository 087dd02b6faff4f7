\name{m_prior}
\alias{m_prior}
\title{Build a Prior for M}
\description{
Build the probability distribution of natural mortality (M) for a stock assessment.
}
\usage{
m_prior(...)
}
\arguments{
\item{\dots}{The inputs and choices, as keywords. The common inputs are \code{tmax} (maximum age, yr),
\code{linf} (cm), \code{k} (1/yr), \code{t0} (yr), \code{tm} (age at maturity, yr) and \code{species}.
\code{specimens} takes a data frame with a row per fish. \code{male} takes the inputs that differ for males.
\code{preset = "nmt"} gives the composite of the Natural Mortality Tool, and \code{sd} is that tool's \dQuote{CV in M}.
\code{by_sex = TRUE} gives a prior for each sex in \code{specimens}. \code{update_with} adds the stock's own data.
\code{method = "mixture"} with \code{weights} gives your own composite. \code{draws} and \code{seed} ask for random values.}
}
\value{
A list of class \code{mtool_prior}. With two sexes, a list of class \code{mtool_priors}, which holds one as \code{female} and one as \code{male}.
\item{median, mean, sd}{The median, mean and standard deviation of M, per year.}
\item{q025, q975}{The ends of the 95\% interval.}
\item{mu_log, sd_log}{The mean and standard deviation of ln M. An assessment model with a lognormal prior needs these two.}
\item{name, basis, caveat}{The prior's name, what it is based on, and any doubt about its maximum age.}
\item{kind}{\code{"posterior"} if \code{update_with} added the stock's own data, and otherwise \code{"prior"}.}
\item{components}{A data frame of the estimates that have weight.}
\item{checks}{A data frame of the estimates that are only compared with the prior.}
\item{density}{A data frame with 500 values of \code{m}, and the \code{density} and cumulative probability \code{cdf} at each.}
\item{draws}{Random values of M, if you asked for them.}
\item{messages}{A data frame of the warnings and notes.}
}
\seealso{
\code{\link{plot.mtool_prior}} draws it. \link{mtool-package} explains the keywords, missing values and messages.
}
\examples{
# The examples run only where the mtool command is installed.
if (nzchar(Sys.getenv("MTOOL_BIN")) || nzchar(Sys.which("mtool"))) withAutoprint({
  prior <- m_prior(tmax = 28, linf = 30.6, k = 0.1)
  prior
  c(prior$mu_log, prior$sd_log)

  # Two sexes, as a data frame
  as.data.frame(m_prior(tmax = 32, male = c(tmax = 29)))

  # Your own weights
  m_prior(tmax = 28, k = 0.1, method = "mixture", weights = c(hamel_cope_tmax = 3, hamel_cope_k = 1))
})
}
