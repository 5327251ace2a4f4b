# The questions. Each runs the command once.

ask <- function(subcommand, model, options, text_columns = function(names) integer()) {
  misplaced <- c(intersect(names(options), c("output", "format", "shard")), names(options)[duplicated(names(options))])
  if (length(misplaced) > 0L) {
    fail("banc_usage_error", paste(misplaced[1L], "cannot be given here; banc_save() writes files"))
  }
  with_model(model, options, function(path, words) {
    answer(c(subcommand, path, words, "--format=csv"), function(lines) read_frame(lines, text_columns))
  })
}

banc_attractors <- function(model, ...) {
  ask(NULL, model, list(emit = "attractors", ...), text_columns = columns_of_spaces)
}

# A list of spaces has no periods. Its nodes are text, since any may be `*`, and so is its state.
columns_of_spaces <- function(names) {
  if (names[2L] == "period") {
    return(integer())
  }
  # The figures come before the state.
  figures <- c(
    "in_minimal_trap_space", "size", "weak_basin", "strong_basin",
    "probability", "interval_low", "interval_high", "unsettled"
  )
  leading <- 2L + sum(cumprod(names[-(1L:2L)] %in% figures))
  seq_along(names)[-seq_len(leading)]
}

banc_basins <- function(model, ...) {
  ask(NULL, model, list(emit = "basins", ...), text_columns = columns_of_spaces)
}

banc_count <- function(model, ...) {
  ask(NULL, model, list(emit = "count", ...))
}

banc_transients <- function(model, ...) {
  ask(NULL, model, list(emit = "transients", ...))
}

banc_phenotypes <- function(model, readout, basins = FALSE, samples = NULL, ...) {
  if (length(readout) == 0L) {
    fail("banc_usage_error", "readout is empty; name one node or more")
  }
  emit <- if (flag("basins", basins) || !is.null(samples)) "basins" else "count"
  # The last is the formula of the inputs, which may be just `1`.
  ask(NULL, model, list(readout = readout, emit = emit, samples = samples, ...), text_columns = length)
}

# To have no read-outs is not to have those of a MaBoSS model.
readout_or_none <- function(readout) {
  if (!is.null(readout) && length(readout) == 0L) "" else readout
}

banc_probabilities <- function(model, readout = NULL, samples = NULL, ...) {
  text_columns <- function(names) if (names[1L] == "attractor") columns_of_spaces(names) else length(names)
  options <- list(readout = readout_or_none(readout), emit = "probabilities", samples = samples, ...)
  ask(NULL, model, options, text_columns)
}

banc_control <- function(model, goal, up_to = 3L, ...) {
  ask("control", model, list(goal = goal, up_to = up_to, ...), text_columns = length)
}

banc_screen <- function(model, ..., readout = NULL) {
  ask("screen", model, list(readout = readout_or_none(readout), ...), text_columns = function(names) 1L)
}

banc_query <- function(model, formula, ...) {
  with_model(model, list(...), function(path, words) {
    answer(c("query", words, "--format=csv", "--", path, formula), read_frame)
  })
}

banc_saved <- function(model, ...) {
  ask(NULL, model, list(emit = "saved", ...), text_columns = seq_along)
}

banc_simulate <- function(model, start = NULL, ..., readout = NULL) {
  text_columns <- function(names) if (identical(names[2L], "kind")) 3L else integer()
  ask("simulate", model, list(start = start, readout = readout_or_none(readout), ...), text_columns)
}

banc_graph <- function(model, ...) {
  ask(NULL, model, list(emit = "graph", ...), text_columns = seq_along)
}

banc_outputs <- function(model, ...) {
  ask(NULL, model, list(emit = "outputs", ...), text_columns = seq_along)
}

banc_synth <- function(file, module, ...) {
  with_model(file, list(...), function(path, words) {
    answer(c("synth", path, module, words, "--format=csv"), function(lines) read_frame(lines, length), may_be_no = TRUE)
  })
}

banc_save <- function(model, file, ..., command = NULL, formula = NULL) {
  with_model(model, list(output = path.expand(file), ...), function(path, words) {
    answer(c(command, path, formula, words), identity)
  })
  invisible(file)
}

banc_verify <- function(model, file, ...) {
  with_model(model, list(), function(path, held) {
    # The result says which nodes were held.
    verdict("verified", c("verify", path, normalizePath(file, mustWork = TRUE), option_words(list(...))))
  })
}

banc_equiv <- function(left, right, ..., items = c("", "")) {
  without_fixed_genes <- function(model, use) {
    if (!is.character(model) && length(fixed_genes(model)) > 0L) {
      fail("banc_usage_error", "rules are compared as they are; free the fixed genes, or compare saved mutants")
    }
    with_model(model, list(), function(path, allowances) use(path))
  }
  words <- option_words(list(...))
  without_fixed_genes(left, function(first) {
    without_fixed_genes(right, function(second) {
      operands <- paste0(c(first, second), ifelse(nzchar(items), ":", ""), items)
      verdict("equivalent", c("equiv", operands, words))
    })
  })
}

verdict <- function(column, words) {
  ran <- run(words)
  if (length(ran$output) == 0L) {
    fail(if (ran$status == EXIT_USAGE) "banc_usage_error" else "banc_model_error", ran$messages)
  }
  holds <- if (ran$status == EXIT_STOPPED) NA else ran$status == 0L
  structure(data.frame(holds, paste(ran$output, collapse = "\n")), names = c(column, "reason"))
}
