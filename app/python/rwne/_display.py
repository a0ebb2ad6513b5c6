"""Progress and messages, for a terminal or a notebook."""

import logging
import sys


class Display:
    """Keeps one line of progress on standard error. Messages go to the logger "rwne"."""

    def __init__(self, visible: bool | None = None) -> None:
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._visible = is_watched if visible is None else visible
        self._width = 0

    def show(self, line: str) -> None:
        if self._visible:
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = len(line)

    def say(self, message: str) -> None:
        logging.getLogger("rwne").info(message)

    def warn(self, message: str) -> None:
        self.clear()
        logging.getLogger("rwne").warning(message)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
            self._width = 0
