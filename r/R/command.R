# Finding and running the mtool command.

HOW_TO_INSTALL <- paste(
  "The R package needs the mtool command, which does the calculations.",
  "To install it, you need Python 3.11 or later. In a terminal, go to the folder of mtool, and start the app once:",
  "  python3 scripts/bootstrap.py app",
  "Then give R the full path of the command:",
  "  Sys.setenv(MTOOL_BIN = \"/path/to/mtool/.venv/bin/mtool\")",
  "On Windows, this path ends in .venv/Scripts/mtool.exe.",
  "If you install mtool with pip install instead, and the command is on your path, R finds it by itself.",
  sep = "\n"
)

find_command <- function() {
  chosen <- path.expand(Sys.getenv("MTOOL_BIN"))
  if (nzchar(chosen)) {
    if (!file.exists(chosen) || dir.exists(chosen)) {
      fail(paste0("MTOOL_BIN is \"", chosen, "\", but there is no such program.\n", HOW_TO_INSTALL))
    }
    return(normalizePath(chosen))
  }
  on_path <- unname(Sys.which("mtool"))
  if (!nzchar(on_path)) {
    fail(paste0("The mtool command was not found.\n", HOW_TO_INSTALL))
  }
  on_path
}

# Run `mtool call`, signal its errors and warnings, and return its answer.
# The keywords travel as JSON on standard input, so a shell never sees the user's text.
call_mtool <- function(function_name, keywords) {
  command <- find_command()
  folder <- tempfile("mtool")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  request <- file.path(folder, "request.json")
  reply <- file.path(folder, "reply.json")
  log <- file.path(folder, "log.txt")

  writeBin(charToRaw(keywords_as_json(keywords)), request)
  status <- suppressWarnings(
    system2(command, c("call", function_name, "-"), stdin = request, stdout = reply, stderr = log)
  )

  answer <- tryCatch(jsonlite::parse_json(read_utf8(reply)), error = function(error) NULL)
  if (!is.list(answer) || !all(c("result", "messages", "errors") %in% names(answer))) {
    fail(paste0(
      "The command \"", command, "\" gave no answer, and ended with status ", status, ". ",
      "The R package needs mtool 0.3.0 or later. The command wrote:\n", read_utf8(log)
    ))
  }
  signal_errors(answer$errors)
  signal_warnings(answer$messages)
  answer
}

read_utf8 <- function(path) {
  if (!file.exists(path)) {
    return("")
  }
  text <- rawToChar(readBin(path, "raw", file.size(path)))
  Encoding(text) <- "UTF-8"
  text
}
