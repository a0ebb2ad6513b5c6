"""Lets a long benchmark go on where it was stopped."""

import argparse
import hashlib
import json
import sys
from collections.abc import Callable
from typing import Any

from harness import Bench

Figures = dict[str, Any]


class Progress:
    """Keeps a benchmark's figures in the build folder until it ends.

    Only the same program, data and protocol take them up again, so one table never mixes two builds.
    """

    def __init__(self, bench: Bench, part: str, args: argparse.Namespace) -> None:
        self.file = bench.build / f"bench-{part}.json"
        program = hashlib.sha256((bench.build / "rwne").read_bytes()).hexdigest()
        self.setup = [program, str(bench.data), args.holdout, args.repeats]
        stored = json.loads(self.file.read_text()) if self.file.exists() else {}
        self.done: dict[str, Figures] = stored["done"] if stored.get("setup") == self.setup else {}
        if self.done:
            print(f"going on from {self.file}; remove it to start again", file=sys.stderr)

    def once(self, key: str, measure: Callable[[], Figures]) -> Figures:
        if key not in self.done:
            self.done[key] = measure()
            partial = self.file.with_suffix(".partial")
            partial.write_text(json.dumps({"setup": self.setup, "done": self.done}))
            partial.replace(self.file)
        return dict(self.done[key])

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if error is None:
            self.file.unlink(missing_ok=True)
