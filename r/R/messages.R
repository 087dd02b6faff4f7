# mtool's errors and warnings as R's own conditions, with their remedies in R's syntax.

fail <- function(text) {
  stop(errorCondition(text, class = "mtool_error"))
}

# mtool asks all its questions about a table at once, so there can be several errors.
signal_errors <- function(errors) {
  texts <- vapply(errors, with_remedies, character(1))
  if (length(texts) == 1) {
    fail(texts)
  }
  if (length(texts) > 1) {
    heading <- paste("mtool has", length(texts), "questions about this table.")
    # R cuts a printed error after 1000 characters, which would hide the last questions.
    old_options <- options(warning.length = 8170)
    on.exit(options(old_options))
    fail(paste(c(heading, paste0(seq_along(texts), ". ", texts)), collapse = "\n"))
  }
}

signal_warnings <- function(messages) {
  for (record in messages) {
    if (record$level != "note") {
      text <- with_remedies(record)
      warning(warningCondition(text, kind = record$kind, field = record$field, class = "mtool_warning"))
    }
  }
}

messages_as_data_frame <- function(messages) {
  column <- function(name) vapply(messages, function(record) record[[name]], character(1))
  data.frame(
    level = column("level"),
    kind = column("kind"),
    field = column("field"),
    text = vapply(messages, with_remedies, character(1))
  )
}

with_remedies <- function(record) {
  sentence <- function(remedy) paste0("To ", remedy$action, ", use ", as_argument(remedy), ".")
  paste(c(record$text, vapply(record$remedies, sentence, character(1))), collapse = " ")
}

# A remedy as it is typed in R, such as fix_t0 = 0 or columns = c("Max age" = "tmax").
as_argument <- function(remedy) {
  value <- if (is.null(remedy$value)) "VALUE" else as_code(remedy$value)
  if (nzchar(remedy$key)) {
    value <- paste0("c(", as_code(remedy$key), " = ", value, ")")
  }
  explanation <- if (remedy$key == "HEADER") ", where HEADER is the name of the column"
  paste0(remedy$option, " = ", value, explanation)
}

as_code <- function(value) {
  if (is.character(value)) encodeString(value, quote = "\"") else format(value, digits = 15)
}
