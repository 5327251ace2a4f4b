# Actions are named by their major versions.
rules:
  unpinned-uses:
    config:
      policies:
        "*": ref-pin
