if (nzchar(Sys.which("banc")) && requireNamespace("tinytest", quietly = TRUE)) {
  tinytest::test_package("banc")
}
