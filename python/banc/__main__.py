"""The `banc` command, also run as `python -m banc`."""

import os
import signal
import sys

from . import _native


def main() -> None:
    # The command hears Ctrl-C itself, and prints what it has found.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    status = _native.run_command_line(sys.argv[1:])
    # Its threads may still be running, so the interpreter must not be taken apart.
    os._exit(status)


if __name__ == "__main__":
    main()
