# Arguments, as the command's options.

known <- new.env()

# The command's word for an option, and the kind of value that it takes. The command is asked for them once.
declaration <- function(name) {
  if (is.null(known$options)) {
    columns <- c("name", "word", "shape")
    known$options <- utils::read.csv(text = run("options")$output, header = FALSE, col.names = columns)
  }
  row <- match(name, known$options$name)
  if (!is.na(row)) {
    return(known$options[row, ])
  }
  list(word = paste0("--", chartr("_", "-", name)), shape = if (name == "isomorphic") "flag" else "text")
}

option_words <- function(options) {
  options <- Filter(Negate(is.null), options)
  if (length(options) > 0L && (is.null(names(options)) || !all(nzchar(names(options))))) {
    fail("banc_usage_error", "every option needs a name, as in inputs = 0")
  }
  unlist(Map(words_of_option, names(options), options), use.names = FALSE)
}

words_of_option <- function(name, value) {
  option <- declaration(name)
  if (option$shape == "table") {
    return(paste0(option$word, "=", table_file(name, value)))
  }
  if (anyNA(value, recursive = TRUE)) {
    fail("banc_usage_error", paste(name, "holds a missing value"))
  }
  if (option$shape == "flag") {
    return(if (flag(name, value)) option$word)
  }
  if (length(value) == 0L) {
    # Leaving the option out would mean all of them.
    is_meant <- !name %in% c("nodes", "passes", "cut", "goal")
    return(if (!is_meant) fail("banc_usage_error", paste(name, "is empty; NULL means its default")))
  }
  paste0(option$word, "=", values_of_option(name, option$shape, value))
}

# A data frame, or a list of what each mutant sets, goes into a file that lasts as long as R does.
table_file <- function(name, value) {
  if (is.character(value) && length(value) == 1L && is.null(names(value))) {
    return(path.expand(value))
  }
  if (!is.data.frame(value)) {
    if (is.null(names(value))) {
      fail("banc_usage_error", paste(name, "is \"saved\", a path, a data frame, or a list with names"))
    }
    value <- mutant_frame(name, value)
  }
  file <- tempfile(name, fileext = ".csv")
  has_names <- is.character(attr(value, "row.names")) && !is.character(value[[1L]])
  utils::write.csv(value, file, row.names = has_names, na = "", fileEncoding = "UTF-8")
  file
}

# A parameter such as `$k`, or `start x`, is a column of its own. The rest is held.
mutant_frame <- function(name, mutants) {
  is_column <- function(keys) grepl("^(\\$|start )", keys)
  held <- function(set) {
    if (is.null(names(set))) {
      return(paste(set, collapse = ";"))
    }
    set <- set[!is_column(names(set))]
    if (length(set) == 0L) "" else paste(values_of_option(name, "levels", set), collapse = ";")
  }
  frame <- data.frame(name = names(mutants), set = vapply(mutants, held, ""))
  keys <- unique(unlist(lapply(mutants, names)))
  for (key in keys[is_column(keys)]) {
    frame[[key]] <- vapply(mutants, function(set) if (key %in% names(set)) as_text(set[[key]]) else "", "")
  }
  frame
}

flag <- function(name, value) {
  if (length(value) != 1L || is.character(value) || !value %in% c(0L, 1L)) {
    fail("banc_usage_error", paste(name, "must be TRUE or FALSE"))
  }
  value == 1L
}

# c(a = 0) is "a == 0".
conditions <- function(name, value) {
  if (is.character(unlist(value))) {
    return(if (is.null(names(value))) as_text(value) else fail_for_levels(name))
  }
  if (is.null(names(value)) || !all(nzchar(names(value))) || any(lengths(value) != 1L)) {
    fail_for_levels(name)
  }
  paste(quoted(names(value)), "==", as_text(value))
}

fail_for_levels <- function(name) {
  fail("banc_usage_error", paste0(name, " is text without names, or levels with names, as in ", name, " = c(p53 = 0)"))
}

name_list <- function(name, value) {
  if (!is.character(unlist(value)) && !is.factor(value)) {
    fail("banc_usage_error", paste(name, "must be text, as in", name, "= c(\"A\", \"B\")"))
  }
  as_text(value)
}

values_of_option <- function(name, shape, value) {
  if (shape == "conditions") {
    return(conditions(name, value))
  }
  # A number here would be a level without its node, or the place of a node.
  if (shape == "names") {
    return(name_list(name, value))
  }
  if (shape == "start" && is.null(names(value))) {
    return(paste(as_text(value), collapse = ""))
  }
  if (shape == "paths") {
    return(path.expand(as_text(value)))
  }
  if (shape %in% c("levels", "constants", "schedules", "start")) entries_of(name, shape, value) else as_text(value)
}

entries_of <- function(name, shape, value) {
  if (is.null(names(value)) || !all(nzchar(names(value)))) {
    fail("banc_usage_error", paste0(name, " needs names, as in ", name, " = c(p53 = 0)"))
  }
  paste0(names(value), "=", vapply(value, levels_in_turn, "", is_schedule = shape == "schedules"))
}

# The names in a schedule are its times.
levels_in_turn <- function(levels, is_schedule) {
  if (is_schedule && !is.null(names(levels))) {
    return(paste0(as_text(levels), "@", names(levels), collapse = ","))
  }
  paste(as_text(levels), collapse = "")
}

as_text <- function(values) {
  values <- unlist(values)
  if (is.numeric(values) || is.logical(values)) {
    return(format(as.numeric(values), scientific = FALSE, trim = TRUE, digits = 15L, decimal.mark = "."))
  }
  as.character(values)
}

# Calls `use` with the words that stand for a model and its options.
with_model <- function(model, options, use) {
  if (is.character(model) && length(model) == 1L) {
    # An absolute path cannot be taken for an option or for a subcommand.
    path <- if (file.exists(model)) normalizePath(model) else file.path(".", model)
    return(use(path, option_words(options)))
  }
  file <- tempfile("network")
  on.exit(unlink(file))
  write_network(model, file)
  fixed <- fixed_genes(model)
  options[["set"]] <- c(as.list(fixed[!names(fixed) %in% names(options[["set"]])]), as.list(options[["set"]]))
  options[["allow"]] <- c(options[["allow"]], "inert_regulator", "constant_rule", "unused_input")
  use(file, option_words(options))
}
