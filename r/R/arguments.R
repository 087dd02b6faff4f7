# From R's arguments to the JSON object that `mtool call` reads.

# The keywords for one stock. An argument without a name is a saved analysis, or holds several keywords.
stock_keywords <- function(arguments) {
  keywords <- list()
  for (i in seq_along(arguments)) {
    is_named <- !is.null(names(arguments)) && nzchar(names(arguments)[i])
    keywords <- c(keywords, if (is_named) arguments[i] else unpacked(arguments[[i]]))
  }
  keywords
}

unpacked <- function(argument) {
  if (is.data.frame(argument) && "tmax_doubts" %in% names(argument)) {
    fail(paste(
      "This is the result of m_fit(). Give the fish themselves, as in specimens = fish.",
      "mtool then fits them again, and keeps its warnings about their maximum age."
    ))
  }
  if (is.data.frame(argument) && nrow(argument) != 1) {
    fail(paste0(
      "A data frame without a keyword must have one row, but this one has ", nrow(argument), ". ",
      "If each row is a fish, give it as specimens = fish. If each row is a stock, use m_batch()."
    ))
  }
  if (has_all_names(argument)) {
    return(as.list(argument))
  }
  if (is.character(argument) && length(argument) == 1) {
    return(list(analysis = argument))
  }
  fail("A value was given without a keyword. Name each input, as in tmax = 28.")
}

named_keywords <- function(arguments) {
  if (length(arguments) > 0 && !has_all_names(arguments)) {
    fail("A value was given without a keyword. Name each option, as in length_unit = \"mm\".")
  }
  arguments
}

has_all_names <- function(value) {
  !is.null(names(value)) && !anyNA(names(value)) && all(nzchar(names(value)))
}

keywords_as_json <- function(keywords) {
  keywords <- lapply(keywords, with_home_folder)
  values <- with_names(Map(json_value, keywords, names(keywords)), names(keywords), "the arguments")
  json <- jsonlite::toJSON(values, auto_unbox = TRUE, na = "null", null = "null", json_verbatim = TRUE)
  as_utf8(as.character(json))
}

# R reads "~/" at the start of a path as the home folder, but the mtool command does not.
with_home_folder <- function(value) {
  is_path <- is.character(value) && length(value) == 1 && isTRUE(startsWith(value, "~/"))
  if (is_path && file.exists(value)) path.expand(value) else value
}

json_value <- function(value, keyword) {
  if (is.data.frame(value) || is.matrix(value)) {
    return(json_table(value, keyword))
  }
  if (length(value) == 0) {
    return(NULL)
  }
  labels <- names(value)
  if (is.list(value)) {
    items <- lapply(value, json_value, keyword)
  } else {
    items <- lapply(plain_vector(value, keyword), json_scalar)
  }
  if (any(nzchar(labels))) {
    return(with_names(items, labels, keyword))
  }
  if (length(items) == 1 && !is.list(value)) items[[1]] else unname(items)
}

# A table goes as its columns. Row names are a column too, unless they only number the rows.
json_table <- function(table, keyword) {
  row_names <- rownames(table)
  only_numbered <- is.data.frame(table) && is.integer(attr(table, "row.names"))
  if (is.matrix(table)) {
    if (is.null(colnames(table))) {
      fail(paste0("The matrix in ", keyword, " has no column names. Set them with colnames()."))
    }
    headers <- colnames(table)
    columns <- lapply(seq_along(headers), function(j) table[, j])
  } else {
    headers <- names(table)
    columns <- as.list(table)
  }
  if (!is.null(row_names) && !only_numbered) {
    headers <- c("", headers)
    columns <- c(list(row_names), columns)
  }
  as_array <- function(column, header) {
    json_array(plain_vector(column, paste0("The column \"", header, "\" of ", keyword)))
  }
  with_names(Map(as_array, columns, headers), distinct_headers(headers), keyword)
}

# A table may have empty or repeated headers, but JSON may not. mtool removes the spaces that are added here.
distinct_headers <- function(headers) {
  headers[is.na(headers)] <- ""
  for (j in seq_along(headers)) {
    while (!nzchar(headers[j]) || headers[j] %in% headers[seq_len(j - 1)]) {
      headers[j] <- paste0(headers[j], " ")
    }
  }
  headers
}

# Numbers, logical values or text, without any attributes.
plain_vector <- function(value, what) {
  if (inherits(value, c("units", "difftime"))) {
    fail(paste0(what, " has a unit attached, which mtool would not see. Give plain numbers in yr, cm or g."))
  }
  if (is.factor(value) || inherits(value, c("Date", "POSIXt"))) {
    value <- as.character(value)
  }
  if (inherits(value, "integer64")) {
    value <- as.double(value)
  }
  if (!(is.numeric(value) || is.logical(value) || is.character(value)) || NCOL(value) > 1) {
    fail(paste0(what, " must hold numbers or text, but has the class ", class(value)[1], "."))
  }
  value <- as.vector(unclass(value))
  if (is.character(value)) as_utf8(value) else value
}

json_scalar <- function(value) {
  if (is.numeric(value)) structure(exact_numbers(value), class = "json") else value
}

json_array <- function(values) {
  if (!is.numeric(values)) {
    return(I(values))
  }
  structure(paste0("[", paste(exact_numbers(values), collapse = ","), "]"), class = "json")
}

# jsonlite writes only 15 digits, but 17 are needed to keep every number exactly.
exact_numbers <- function(numbers) {
  text <- sprintf("%.17g", as.double(numbers))
  text[is.na(numbers)] <- "null"
  is_infinite <- is.infinite(numbers)
  text[is_infinite] <- paste0("\"", text[is_infinite], "\"") # JSON has no Inf. As text, it gets a message.
  text
}

# jsonlite would change an empty or repeated name without a message.
with_names <- function(items, labels, what) {
  if (anyNA(labels) || !all(nzchar(labels))) {
    fail(paste0("Some values in ", what, " have a name and some have none. Name all of them, or none."))
  }
  if (anyDuplicated(labels)) {
    fail(paste0("The name \"", labels[anyDuplicated(labels)], "\" is used more than once in ", what, "."))
  }
  names(items) <- as_utf8(as.character(labels))
  items
}

# In the C locale, R does not know that its text is UTF-8, and enc2utf8() would damage the accents.
as_utf8 <- function(text) {
  is_unmarked <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(is_unmarked) && !isTRUE(l10n_info()[["Latin-1"]])) {
    Encoding(text)[is_unmarked] <- "UTF-8"
  }
  enc2utf8(text)
}
