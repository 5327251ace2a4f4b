# The command's CSV, as data frames.

# `text_columns` gives the places of the columns that stay text, from the names of them all.
read_frame <- function(lines, text_columns = function(names) integer()) {
  cells <- utils::read.csv(
    text = lines, header = FALSE, colClasses = "character", na.strings = character(), encoding = "UTF-8"
  )
  header <- unguarded(unlist(cells[1L, ], use.names = FALSE))
  is_text <- seq_along(header) %in% text_columns(header)
  columns <- Map(function(column, text) if (text) unguarded(column[-1L]) else typed(column[-1L]), cells, is_text)
  longest <- max_period_in(cells, header)
  if (!is.na(longest)) {
    # The nodes come last, and stay so.
    after <- match("complete", header)
    columns <- append(columns, list(rep(longest, nrow(cells) - 1L)), after)
    header <- append(header, "max_period", after)
  }
  # A node may have the name of another column, so the names are not made unique.
  structure(unname(columns), names = header, class = "data.frame", row.names = seq_len(nrow(cells) - 1L))
}

# A list up to some period is not complete, and says where it ends.
max_period_in <- function(cells, header) {
  mark <- if ("complete" %in% header) cells[2L, match("complete", header)] else ""
  if (isTRUE(grepl("^up to period ", mark))) as.integer(sub("up to period ", "", mark)) else NA_integer_
}

# The command puts an apostrophe before a cell that a spreadsheet would run.
unguarded <- function(cells) {
  sub("^'([-=+@])", "\\1", cells)
}

typed <- function(cells) {
  cells[!nzchar(cells)] <- NA_character_
  known <- unique(cells[!is.na(cells)])
  if (all(grepl("^[0-9]+$", known))) {
    return(whole_numbers(cells, known))
  }
  if (all(grepl("^(true|false|up to period [0-9]+)$", known))) {
    return(cells == "true")
  }
  if (all(grepl("^-?[0-9.]+(e-[0-9]+)?$", known))) as.numeric(cells) else cells
}

# A column that doubles would round stays text, and one whose sum would overflow is not of integers.
whole_numbers <- function(cells, known) {
  numbers <- as.numeric(known)
  if (sum(as.numeric(cells), na.rm = TRUE) <= .Machine$integer.max) {
    return(as.integer(cells))
  }
  if (all(numbers < 2^53)) as.numeric(cells) else cells
}
