# Finding and running the banc command.

EXIT_FAILED <- 1L
EXIT_USAGE <- 2L
EXIT_STOPPED <- 3L

banc_command <- function() {
  given <- getOption("banc.path", Sys.getenv("BANC"))
  found <- unname(Sys.which(if (nzchar(given)) path.expand(given) else "banc"))
  if (!nzchar(found)) {
    fail("banc_missing", paste0(
      "the banc command was not found ", if (nzchar(given)) paste("at", given) else "on the PATH", ".\n",
      "Install it with `pip install` and banc's wheel, which needs no compiler, ",
      "or with `cargo install --locked --path .` in banc's source.\n",
      "If it is installed already, say where: options(banc.path = \"/path/to/banc\")"
    ))
  }
  found
}

fail <- function(class, message, ...) {
  stop(errorCondition(message, ..., class = c(class, "banc_error")))
}

# Returns the exit status, the lines of output, and the messages as one text.
run <- function(words) {
  files <- c(output = tempfile(), messages = tempfile())
  # The command then spells options in its messages as arguments.
  Sys.setenv(BANC_FRONT_END = "r")
  on.exit(Sys.unsetenv("BANC_FRONT_END"))
  on.exit(unlink(files), add = TRUE)
  status <- suppressWarnings(
    system2(banc_command(), shQuote(enc2utf8(words)), stdout = files[["output"]], stderr = files[["messages"]])
  )
  lines <- lapply(files, readLines, encoding = "UTF-8", warn = FALSE)
  list(status = status, output = lines$output, messages = trimws(paste(lines$messages, collapse = "\n")))
}

# What `read` makes of the output of a command. A result that is not whole is never returned: its error holds it.
# A question of yes or no gives its result with a no too.
answer <- function(words, read, may_be_no = FALSE) {
  ran <- run(words)
  if (ran$status == 0L || (may_be_no && ran$status == EXIT_FAILED && length(ran$output) > 0L)) {
    pass_on(ran$messages)
    return(read(ran$output))
  }
  text <- sub("^error: ", "", ran$messages)
  if (ran$status == EXIT_STOPPED) {
    fail("banc_incomplete", text, partial = if (length(ran$output) > 0L) read(ran$output))
  }
  if (ran$status == EXIT_FAILED) {
    fail("banc_model_error", text)
  }
  if (ran$status == EXIT_USAGE) {
    fail("banc_usage_error", text)
  }
  fail("banc_internal_error", paste("banc ended with status", ran$status, text))
}

pass_on <- function(messages) {
  if (grepl("(^|\n)warning", messages)) {
    warning(messages, call. = FALSE)
  } else if (nzchar(messages)) {
    message(messages)
  }
}
