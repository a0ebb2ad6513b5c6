"""The Python values of a run's nodes and classes, which the run keeps where they are not the names themselves."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _native
from ._inputs import Node

IDS_FILE = "python-ids.json"
IDS_FORMAT = 1


@dataclass
class Ids:
    nodes: list[Node]
    classes: dict[str, Any] = field(default_factory=dict)  # The value of each class, by its name.
    plain: dict[Node, Node] = field(default_factory=dict)  # Of each node named kind:id whose id was no text.


def save_ids(run: Path, ids: Ids) -> None:
    are_names = all(isinstance(node, str) for node in ids.nodes) and not ids.plain
    if are_names and all(name == value for name, value in ids.classes.items()):
        return
    stored = {"version": IDS_FORMAT, "ids": ids.nodes, "classes": ids.classes, "plain_ids": ids.plain}
    partial = run / f".{IDS_FILE}.partial-{os.getpid()}"
    partial.touch()
    _native.take_permissions_of_run(os.fspath(partial))
    partial.write_text(json.dumps(stored, default=str))
    partial.replace(run / IDS_FILE)


def load_ids(run: Path) -> Ids | None:
    """None if the run keeps none."""
    if not (run / IDS_FILE).is_file():
        return None
    stored = json.loads((run / IDS_FILE).read_text())
    if stored["version"] > IDS_FORMAT:
        raise ValueError(f"{run / IDS_FILE}: a newer release wrote this; use a newer rwne")
    classes = {name: _hashable(value) for name, value in stored.get("classes", {}).items()}
    return Ids(list(map(_hashable, stored["ids"])), classes, stored.get("plain_ids", {}))


def _hashable(value: Any) -> Any:
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
