"""The Python values of a run's nodes and classes, which the run keeps where they are not the names themselves."""

import json
import os
from pathlib import Path
from typing import Any

from ._inputs import Node

IDS_FILE = "python-ids.json"
IDS_FORMAT = 1


def save_ids(run: Path, ids: list[Node], classes: dict[str, Any]) -> None:
    if all(isinstance(node, str) for node in ids) and all(name == value for name, value in classes.items()):
        return
    partial = run / f".{IDS_FILE}.partial-{os.getpid()}"
    partial.write_text(json.dumps({"version": IDS_FORMAT, "ids": ids, "classes": classes}, default=str))
    partial.replace(run / IDS_FILE)


def load_ids(run: Path) -> tuple[list[Node], dict[str, Any]] | None:
    """Each node's id, and the value of each class by its name. None if the run keeps none."""
    if not (run / IDS_FILE).is_file():
        return None
    stored = json.loads((run / IDS_FILE).read_text())
    if stored["version"] > IDS_FORMAT:
        raise ValueError(f"{run / IDS_FILE}: a newer release wrote this; use a newer rwne")
    classes = {name: _hashable(value) for name, value in stored.get("classes", {}).items()}
    return list(map(_hashable, stored["ids"])), classes


def _hashable(value: Any) -> Any:
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
