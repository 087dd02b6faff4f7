# The classes mtool_prior (one prior) and mtool_priors (one for each sex), and their methods.

FIGURES <- c("median", "q025", "q975", "mean", "mu_log", "sd_log")
LINE_COLOURS <- c("#0072B2", "#D55E00") # people with colour blindness can tell these apart

as_priors <- function(answer) {
  messages <- messages_as_data_frame(answer$messages)
  priors <- lapply(answer$result$priors, function(record) {
    structure(c(from_json(record), list(messages = messages)), class = "mtool_prior")
  })
  if (length(priors) == 1) {
    return(priors[[1]])
  }
  names(priors) <- vapply(priors, function(prior) prior$sex, character(1))
  structure(priors, class = "mtool_priors")
}

# priors$female is one prior. priors$median is the medians of both sexes, named by sex.
`$.mtool_priors` <- function(x, name) {
  priors <- unclass(x)
  if (name %in% names(priors)) {
    return(priors[[name]])
  }
  if (name == "messages") {
    return(priors[[1]]$messages) # each sex holds the messages of both
  }
  parts <- lapply(priors, function(prior) prior[[name]])
  if (all(lengths(parts) <= 1)) unlist(parts) else parts
}

summary.mtool_prior <- function(object, ...) as.data.frame(object)

summary.mtool_priors <- function(object, ...) as.data.frame(object)

# The names of these arguments are set by the generic.
as.data.frame.mtool_prior <- function(x, row.names = NULL, optional = FALSE, ...) {
  columns <- c(if (nzchar(x$sex)) "sex", FIGURES, "name", "caveat")
  data.frame(unclass(x)[columns], row.names = row.names)
}

as.data.frame.mtool_priors <- function(x, row.names = NULL, optional = FALSE, ...) {
  data.frame(do.call(rbind, lapply(unname(x), as.data.frame)), row.names = row.names)
}

print.mtool_prior <- function(x, digits = 3, ...) {
  print_figures(x, digits)
  print_messages(x$messages)
  invisible(x)
}

print.mtool_priors <- function(x, digits = 3, ...) {
  for (prior in x) {
    print_figures(prior, digits)
    cat("\n")
  }
  print_messages(x$messages)
  invisible(x)
}

print_figures <- function(prior, digits) {
  sex <- if (nzchar(prior$sex)) paste0(sex_label(prior), ". ")
  cat(sex, prior$title, "\n", sep = "")
  print(as.data.frame(prior)[FIGURES], digits = digits, row.names = FALSE)
  writeLines(strwrap(paste("M is per year.", prior$basis)))
}

print_messages <- function(messages) {
  for (i in seq_len(nrow(messages))) {
    label <- if (messages$level[i] == "note") "Note:" else "Warning:"
    writeLines(strwrap(paste(label, messages$text[i]), exdent = 2))
  }
}

sex_label <- function(prior) {
  c(female = "Females", male = "Males")[[prior$sex]]
}

plot.mtool_prior <- function(x, ...) {
  plot_densities(list(x), ...)
  invisible(x)
}

plot.mtool_priors <- function(x, ...) {
  plot_densities(x, ...)
  labels <- vapply(x, sex_label, character(1))
  graphics::legend("topright", legend = labels, col = LINE_COLOURS, lwd = 2, bty = "n")
  invisible(x)
}

plot_densities <- function(priors, xlab = "M (per year)", ylab = "Probability density",
                           main = paste(unique(titles), collapse = "\n"),
                           xlim = c(0, max(points$m)), ylim = c(0, max(points$density)), ...) {
  points <- do.call(rbind, lapply(priors, function(prior) prior$density))
  titles <- vapply(priors, function(prior) prior$title, character(1))
  if (!any(points$density > 0, na.rm = TRUE)) {
    fail("This prior has no spread, so it has no density to draw.")
  }
  graphics::plot(NA, xlim = xlim, ylim = ylim, xlab = xlab, ylab = ylab, main = main, ...)
  for (i in seq_along(priors)) {
    graphics::lines(priors[[i]]$density[c("m", "density")], col = LINE_COLOURS[i], lwd = 2)
    graphics::abline(v = priors[[i]]$median, col = LINE_COLOURS[i], lty = 2)
  }
}
