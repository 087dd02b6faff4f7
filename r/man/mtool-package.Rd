\name{mtool-package}
\alias{mtool-package}
\alias{mtool}
\docType{package}
\title{Natural Mortality of Fish Stocks}
\description{
Estimate natural mortality (M), build a prior for M, and calculate M at age.
The functions are \code{\link{m_estimate}}, \code{\link{m_prior}}, \code{\link{m_curve}}, \code{\link{m_fit}} and \code{\link{m_batch}}.
}
\section{The mtool command}{
The \command{mtool} command does all the calculations, so R gives the same numbers as the app and Python.
The package uses the program that the environment variable \env{MTOOL_BIN} names, or else \command{mtool} on the path.
To keep the setting, put a line such as \code{MTOOL_BIN=/path/to/mtool/.venv/bin/mtool} in your file \file{.Renviron}.

Each call starts the command again, which takes about a second. For many stocks, use \code{\link{m_batch}} and not a loop.
}
\section{Keywords}{
The keywords are those of mtool's Python library. The page \dQuote{Inputs and options} of mtool's manual lists them all.
Ages are in years, lengths in cm, weights in g, and rates per year.
\itemize{
\item \code{NA} and \code{NULL} mean that a value is not given. So \code{male = c(tm = NA)} copies the females' \code{tm}.
  To give males no \code{tm} at all, use the text: \code{male = c(tm = "NA")}.
\item A vector gives the values from several studies, as in \code{k = c(0.1, 0.12)}.
\item A named vector or list gives pairs, as in \code{cv = c(k = 0.2)} or \code{male = c(tmax = 24)}.
  A name on a plain input is ignored, so \code{k = coef(fit)["K"]} works.
\item A table is a data frame, a matrix with column names, or the path of a file. Row names count as a column if they are text.
  Counts by age can come from \code{table}, as in \code{catch_table = table(fish$age)}.
\item An argument without a name can be a named vector, a list or a data frame with one row. Its names are then the keywords.
  It can also be the path of a saved analysis.
}
}
\section{Errors, warnings and notes}{
Bad input gives an error of class \code{mtool_error}. A result that may be materially wrong gives a warning of class \code{mtool_warning}.
Both say what you can do.

A note only records what mtool read, converted or assumed. The warnings and notes are kept in \code{prior$messages},
or in \code{attr(result, "messages")} for a data frame.
}
\keyword{package}
