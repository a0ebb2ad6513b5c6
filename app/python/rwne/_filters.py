"""The keywords that narrow the answers of a question."""

import os
from collections.abc import Iterable, Sequence
from typing import Any

from . import _native
from ._inputs import Node, name_of

Nodes = Iterable[Node] | os.PathLike[str]  # Or a file of one node a line.
Conditions = str | Sequence[str]


def names_of(nodes: Any) -> list[str]:
    """One node or several. A string is one node, so a file must be given as a Path."""
    if isinstance(nodes, os.PathLike):
        return _native.read_id_list(os.fspath(nodes))
    is_one = isinstance(nodes, str) or not isinstance(nodes, Iterable)
    return [name_of(node) for node in ([nodes] if is_one else nodes)]


def conditions_of(where: Conditions) -> list[str]:
    return [where] if isinstance(where, str) else list(where)


def filter_of(only: Nodes | None, exclude: Nodes, where: Conditions) -> _native.Filter:
    return _native.Filter(None if only is None else names_of(only), names_of(exclude), conditions_of(where))
