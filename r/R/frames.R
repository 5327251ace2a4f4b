# The command's CSV, as data frames.

# `text_columns` gives the places of the columns that stay text, from the names of them all.
read_frame <- function(lines, text_columns = function(names) integer()) {
  cells <- utils::read.csv(
    text = lines, header = FALSE, colClasses = "character", na.strings = character(), encoding = "UTF-8"
  )
  header <- unguarded(unlist(cells[1L, ], use.names = FALSE))
  is_text <- seq_along(header) %in% text_columns(header)
  columns <- Map(function(column, text) if (text) unguarded(column[-1L]) else typed(column[-1L]), cells, is_text)
  # A node may have the name of another column, so the names are not made unique.
  structure(unname(columns), names = header, class = "data.frame", row.names = seq_len(nrow(cells) - 1L))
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
    return(cells != "false")
  }
  if (all(grepl("^[0-9.]+(e-[0-9]+)?$", known))) as.numeric(cells) else cells
}

# A column that doubles would round stays text.
whole_numbers <- function(cells, known) {
  numbers <- as.numeric(known)
  if (all(numbers <= .Machine$integer.max)) {
    return(as.integer(cells))
  }
  if (all(numbers < 2^53)) as.numeric(cells) else cells
}
