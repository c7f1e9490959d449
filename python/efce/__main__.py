"""The `efce` command: it hands over to the program that the package carries."""

import os
import signal
import sys
from typing import NoReturn

from efce._process.ranks import PROGRAM


def main() -> NoReturn:
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(PROGRAM, ["efce", *sys.argv[1:]])


if __name__ == "__main__":
    main()
