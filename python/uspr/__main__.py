"""The `uspr` command."""

import signal
import sys

from uspr import _native


def main() -> int:
    """Runs the command, and returns its exit code."""
    # Python's handler would hold Ctrl-C back until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["uspr", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
