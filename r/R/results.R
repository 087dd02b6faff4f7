# From the JSON that `mtool call` writes to R's objects.

# The answer's main table as a data frame. Its other parts and its messages become attributes.
as_result_table <- function(answer) {
  parts <- lapply(answer$result, from_json)
  table <- parts$table
  for (name in setdiff(names(parts), "table")) {
    attr(table, name) <- parts[[name]]
  }
  attr(table, "messages") <- messages_as_data_frame(answer$messages)
  table
}

from_json <- function(value) {
  if (!is.list(value)) {
    return(value)
  }
  if (identical(names(value), "columns")) {
    return(list2DF(lapply(value$columns, as_vector)))
  }
  if (is.null(names(value))) as_vector(value) else lapply(value, from_json)
}

# A JSON array as a vector. In mtool's tables, a column without any value is a column of numbers.
as_vector <- function(cells) {
  is_missing <- vapply(cells, is.null, logical(1))
  if (all(is_missing)) {
    return(rep(NA_real_, length(cells)))
  }
  is_number <- vapply(cells, is.numeric, logical(1))
  cells[is_missing] <- NA
  values <- unlist(cells, use.names = FALSE)
  if (all(is_number | is_missing)) as.double(values) else values
}
