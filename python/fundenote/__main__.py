"""The `fundenote` command."""

import signal
import sys

from . import _native


def main() -> int:
    # The command acts on an interrupt itself.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
