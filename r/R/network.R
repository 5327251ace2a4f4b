# BoolNet's networks, as files that banc reads.

write_network <- function(network, file) {
  if (inherits(network, "SymbolicBooleanNetwork")) {
    network$fixed[] <- -1L
    BoolNet::saveNetwork(network, file)
  } else if (inherits(network, "BooleanNetwork")) {
    writeLines(enc2utf8(ban_source(network)), file, useBytes = TRUE)
  } else if (inherits(network, "ProbabilisticBooleanNetwork")) {
    fail("banc_model_error", "the network is probabilistic; pick one of its networks with BoolNet::chooseNetwork()")
  } else {
    fail("banc_usage_error", "a model is the path of a file, or a network of BoolNet")
  }
}

fixed_genes <- function(network) {
  fixed <- network$fixed
  names(fixed) <- network$genes
  fixed[fixed != -1L]
}

quoted <- function(names) {
  paste0("`", gsub("`", "``", names, fixed = TRUE), "`")
}

# BoolNet goes by a gene's truth table, and its expression may be stale or missing.
ban_source <- function(network) {
  genes <- quoted(network$genes)
  rule <- function(gene) {
    interaction <- network$interactions[[gene]]
    # The input 0 stands for none.
    regulators <- genes[interaction$input]
    if (length(interaction$func) != 2^length(regulators) || !all(interaction$func %in% c(0L, 1L))) {
      fail("banc_model_error", paste("the truth table of", genes[gene], "is not a 0 or a 1 for each row"))
    }
    statements_of_table(genes[gene], regulators, interaction$func, paste0("part of ", gene, " #"))
  }
  c("network BoolNet {", unlist(lapply(seq_along(genes), rule)), "}")
}

# Folds a truth table from its last regulator, which tells neighbouring rows apart, to its first.
# Each distinct pair of neighbours is named once, so the text is as long as the table's BDD.
statements_of_table <- function(gene, regulators, values, prefix) {
  rows <- as.character(as.integer(values))
  statements <- character()
  for (regulator in rev(regulators)) {
    off <- rows[c(TRUE, FALSE)]
    on <- rows[c(FALSE, TRUE)]
    differs <- on != off
    choices <- sprintf("if %s { %s } else { %s }", regulator, on[differs], off[differs])
    distinct <- unique(choices)
    parts <- sprintf("`%s%d`", prefix, length(statements) + seq_along(distinct))
    statements <- c(statements, sprintf("let %s = %s;", parts, distinct))
    rows <- off
    rows[differs] <- parts[match(choices, distinct)]
  }
  c(statements, sprintf("%s' = %s;", gene, rows))
}
