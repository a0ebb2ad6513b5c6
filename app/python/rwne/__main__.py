"""Starts the rwne program that the package holds."""

import os
import signal
import sys
from pathlib import Path

from ._libtorch import FOLDER


def main() -> None:
    if FOLDER:
        os.environ["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, [str(FOLDER), os.environ.get("LD_LIBRARY_PATH")]))
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that.
    os.execv(Path(__file__).with_name("rwne"), ["rwne", *sys.argv[1:]])


if __name__ == "__main__":
    main()
