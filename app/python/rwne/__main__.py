"""Starts the rwne program that the package holds."""

import os
import sys
from pathlib import Path


def main() -> None:
    os.execv(Path(__file__).with_name("rwne"), ["rwne", *sys.argv[1:]])


if __name__ == "__main__":
    main()
