# The five functions that users call. Their help pages are in man/.

m_estimate <- function(...) {
  as_result_table(call_mtool("estimate", stock_keywords(list(...))))
}

m_prior <- function(...) {
  as_priors(call_mtool("prior", stock_keywords(list(...))))
}

m_curve <- function(...) {
  as_result_table(call_mtool("curve", stock_keywords(list(...))))
}

m_fit <- function(specimens, ...) {
  keywords <- c(list(specimens = specimens), named_keywords(list(...)))
  as_result_table(call_mtool("fit", keywords))
}

m_batch <- function(source, ...) {
  keywords <- c(list(source = source), named_keywords(list(...)))
  stocks <- as_result_table(call_mtool("batch", keywords))
  message(attr(stocks, "basis"))
  stocks
}
