"""The keywords that narrow the answers of a question."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _native
from ._inputs import Node, name_of

Nodes = Iterable[Node] | os.PathLike[str]  # Or a file that lists them.
Conditions = str | Sequence[str]
Caps = Mapping[str, int] | tuple[str, int] | Conditions  # Such as {"category": 2} or "category=2".


def names_of(model: _native.Answerer, nodes: Any) -> list[str]:
    """One node or several, or a file that lists them. A string is one node, so a file must be given as a Path."""
    if isinstance(nodes, os.PathLike):
        return model.read_id_list(os.fspath(nodes))
    is_one = isinstance(nodes, str) or not isinstance(nodes, Iterable)
    return [name_of(node) for node in ([nodes] if is_one else nodes)]


def conditions_of(where: Conditions) -> list[str]:
    return [where] if isinstance(where, str) else list(where)


def caps_of(most_per: Caps | None) -> list[str]:
    if isinstance(most_per, tuple) and len(most_per) == 2 and not isinstance(most_per[1], str):
        return [f"{most_per[0]}={most_per[1]}"]
    if isinstance(most_per, Mapping):
        return [f"{column}={most}" for column, most in most_per.items()]
    return [most_per] if isinstance(most_per, str) else [str(cap) for cap in most_per or ()]


def filter_of(model: _native.Answerer, only: Nodes | None, exclude: Nodes, where: Conditions) -> _native.Filter:
    allowed = None if only is None else names_of(model, only)
    return _native.Filter(allowed, names_of(model, exclude), conditions_of(where))
