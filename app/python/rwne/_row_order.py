"""The library numbers nodes as they first appear. Where they are 0, 1, ... themselves, row i must be node i."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._inputs import Node


def _rows_by_number(nodes: list[Node]) -> NDArray[np.intp] | None:
    """None unless they are the whole numbers from 0 in another order."""
    if not all(
        isinstance(node, int | np.integer) and not isinstance(node, bool) and 0 <= node < len(nodes) for node in nodes
    ):
        return None
    rows = np.argsort(np.array(nodes))
    return None if (rows == np.arange(len(rows))).all() else rows


class RowOrder:
    """The nodes and vectors as the user sees them."""

    def __init__(self, nodes: list[Node], vectors: NDArray[np.float32]) -> None:
        self._rows = _rows_by_number(nodes)
        self._own = vectors
        self._reordered: NDArray[np.float32] | None = None
        self._nodes = nodes
        self.names = nodes if self._rows is None else [nodes[row] for row in self._rows]

    def rows(self) -> list[int]:
        """The library's, in this order. Empty if it is theirs."""
        return [] if self._rows is None else list(self._rows.tolist())

    def arrange(self, table: NDArray[Any]) -> NDArray[Any]:
        """`table` has the library's rows."""
        return table if self._rows is None else table[self._rows]

    def sort(self, rows: list[int]) -> list[int]:
        return rows if self._rows is None else sorted(rows, key=self._nodes.__getitem__)  # type: ignore[arg-type]

    def vectors(self) -> NDArray[np.float32]:
        if self._rows is None:
            return self._own
        if self._reordered is None:
            self._reordered = self.arrange(self._own)
        return self._reordered

    def vector_in(self, row: int) -> NDArray[np.float32]:
        """That of one of the library's rows, and no copy."""
        place: Any = row if self._rows is None else self._nodes[row]
        vector: NDArray[np.float32] = self.vectors()[place]
        return vector

    def pass_on_changes(self) -> None:
        """The user may have written to the reordered vectors, and answers must show that."""
        if self._reordered is not None:
            self._own[self._rows] = self._reordered
