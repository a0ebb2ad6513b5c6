"""A model's nodes and vectors, which every question builds on."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._inputs import Node, name_of
from ._row_order import RowOrder
from ._stored_ids import Ids

Columns = str | Sequence[str]


def columns_of(show: Columns) -> list[str]:
    return [show] if isinstance(show, str) else list(show)


class NodeVectors:
    def __init__(self, native: _native.Answerer, ids: Ids, progress: bool | None):
        self._native = native
        self._ids = ids
        self._progress = progress
        self._order = RowOrder(ids.nodes, native.vectors())
        self.names = self._order.names

    @property
    def vectors(self) -> NDArray[np.float32]:
        """A float32 array [nodes, dim], in the order of `names`. A change to it shows in later answers.

        >>> model.vectors.shape
        (12, 16)
        """
        return self._order.vectors()

    @vectors.setter
    def vectors(self, values: Any) -> None:
        self.vectors[...] = values

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Node]:
        return iter(self.names)

    def __contains__(self, node: Node) -> bool:
        return self._native.has(name_of(node))

    def __getitem__(self, nodes: Any) -> NDArray[np.float32]:
        """A node's vector, or a row for each of a list or an array. An unknown node raises KeyError.

        >>> model[["ana", "tent"]].shape
        (2, 16)
        """
        nodes = nodes.tolist() if hasattr(nodes, "tolist") else nodes
        if not isinstance(nodes, list | range):
            return self._order.vector_in(self._native.row_of(name_of(nodes), ""))
        if nodes and all(isinstance(node, bool) for node in nodes) and nodes[0] not in self:
            return self.vectors[nodes]
        vectors = [self._order.vector_in(row) for row in self._rows(nodes, None, self._native.row_of)]
        return np.array(vectors, dtype=np.float32).reshape(len(nodes), self._native.vectors().shape[1])

    @property
    def kinds(self) -> list[str]:
        """The kinds of node. Empty for a graph that knows none.

        >>> model.kinds
        ['customer', 'item']
        """
        return self._native.kinds()

    @property
    def relations(self) -> list[str]:
        """The names of the relations. Empty for a graph that names none.

        >>> model.relations
        []
        """
        return self._native.relations()

    def names_of(self, kind: str) -> list[Node]:
        """The nodes of one kind, in row order.

        >>> model.names_of("item")
        ['tent', 'stove', 'rope', 'brush', 'easel', 'paint']
        """
        return self._ids_of(self._order.sort(self._native.rows_of_kind(kind)), False)

    def _answerer(self) -> _native.Answerer:
        """For whatever reads the vectors."""
        self._order.pass_on_changes()
        return self._native

    def _rows(self, nodes: Iterable[Node], kind: str | None, find: Callable[[str, str], int]) -> list[int]:
        return [find(name_of(node), kind or "") for node in nodes]

    def _ids_of(self, rows: list[int], plain_ids: bool) -> list[Node]:
        names = [self._ids.nodes[row] for row in rows]
        if not plain_ids:
            return names
        return [
            self._ids.plain.get(name, name if text == name_of(name) else text)
            for name, text in zip(names, self._native.plain_ids(rows), strict=True)
        ]

    def _keys(self, rows: list[int], plain_ids: bool) -> list[Node]:
        keys = self._ids_of(rows, plain_ids)
        if plain_ids and len(set(keys)) < len(set(rows)):
            raise ValueError("nodes of two kinds have the same plain id; ask for one kind at a time")
        return keys

    def _cells(self, rows: list[int], show: Columns) -> dict[int, list[str | None]]:
        columns = columns_of(show)
        return dict(zip(rows, self._native.cells(rows, columns), strict=True)) if columns else {}
