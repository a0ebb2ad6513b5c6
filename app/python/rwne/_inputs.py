"""Turns Python objects into the bytes of files, so that the library reads them by the same rules as any file."""

import csv
import io
import json
import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._frames import (
    csv_of,
    frame_of_series,
    has_column_names,
    is_square_matrix,
    is_table,
    library_of,
    unpivoted,
    with_data_in_columns,
    with_nodes_in_column,
)

Node = Hashable

FRAME_READING = {"header": True, "separator": ",", "decimal": ".", "comments": "none"}


@dataclass
class Input:
    """A file's path, or its content."""

    path: str = ""
    content: bytes | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    ids: dict[str, Any] = field(default_factory=dict)  # The Python value of each name.
    table: Any = None  # A data frame, whose ids are known once the library has chosen its columns.
    is_numbered: bool = False  # Names that are numbers stand for ints.


def name_of(node: object) -> str:
    """What the library calls a node."""
    if isinstance(node, np.generic) or getattr(node, "ndim", None) == 0:  # Or one number of a tensor.
        node = node.item()  # type: ignore[attr-defined]
    if isinstance(node, float) and node.is_integer():
        node = int(node)
    return str(node).strip()


def ids_by_name(nodes: Iterable[Any]) -> dict[str, Any]:
    ids: dict[str, Any] = {}
    for node in nodes:
        if ids.setdefault(name_of(node), node) != node:
            raise ValueError(f"{ids[name_of(node)]!r} and {node!r} would have the same name; rename one")
    return ids


def _as_array(matrix: Any) -> Any:
    """A tensor may be on a GPU, or have a gradient."""
    return np.asarray(matrix.detach().cpu() if hasattr(matrix, "detach") else matrix)


def _quoted_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue().encode()


def _matrix_bytes(matrix: Any) -> bytes:
    buffer = io.BytesIO()
    if hasattr(matrix, "tocsr"):
        import scipy.sparse

        scipy.sparse.save_npz(buffer, scipy.sparse.csr_matrix(matrix), compressed=False)
    else:
        array = _as_array(matrix)
        if array.ndim != 2:
            raise ValueError(f"expected a path, a table, a matrix or a graph, not this {type(matrix).__name__}")
        np.save(buffer, array.astype(str) if array.dtype == object else array)
    return buffer.getvalue()


def _table_input(table: Any, has_chosen_columns: bool) -> Input:
    settings = {f"graph.{key}": value for key, value in FRAME_READING.items()}
    if is_square_matrix(table) and not has_chosen_columns:
        content = table.rename_axis(None).to_csv().encode()
        return Input(content=content, settings=settings | {"graph.format": "matrix"}, ids=ids_by_name(table.index))
    table = with_data_in_columns(table if has_chosen_columns else unpivoted(table), keeps_places=has_chosen_columns)
    has_header = has_column_names(table)
    settings["graph.header"] = has_header
    return Input(content=csv_of(table, has_header), settings=settings, table=table)


def _node_link_input(nodes: Sequence[Any], edges: Iterable[tuple[int, int, Any]], directed: bool) -> Input:
    """`edges` give their ends as places in `nodes`."""
    ids = ids_by_name(nodes)
    if len(ids) < len(nodes):
        raise ValueError("two nodes have the same name; rename one")
    graph = {"directed": directed, "nodes": [{"name": name} for name in ids], "links": list(edges)}
    return Input(content=json.dumps(graph, separators=(",", ":"), default=float).encode(), ids=ids)


def _is_triple(edge: Any) -> bool:
    """A third value that is text is no weight."""
    return isinstance(edge, tuple) and len(edge) == 3 and isinstance(edge[1], str) and isinstance(edge[2], str)


def _triples_input(triples: Sequence[tuple[Any, ...]]) -> Input:
    rows = [("head", "relation", "tail"), *(map(name_of, triple) for triple in triples)]
    settings = {f"graph.{key}": value for key, value in FRAME_READING.items()}
    ids = ids_by_name(node for head, _, tail in triples for node in (head, tail))
    return Input(content=_quoted_csv(rows), settings=settings, ids=ids)


def graph_input(edges: Any, weight: str, has_chosen_columns: bool = False) -> Input:
    """`weight` names the edge attribute of a networkx or igraph graph."""
    if isinstance(edges, str | os.PathLike):
        return Input(path=os.fspath(edges))
    if "pandas" in library_of(edges) and hasattr(edges, "to_frame"):
        edges = frame_of_series(edges)
    if is_table(edges):
        return _table_input(edges, has_chosen_columns)
    if "networkx" in library_of(edges):
        place = {node: number for number, node in enumerate(edges)}
        links = ((place[a], place[b], value) for a, b, value in edges.edges(data=weight))
        return _node_link_input(list(place), links, edges.is_directed())
    if "igraph" in library_of(edges):
        nodes = edges.vs["name"] if "name" in edges.vs.attributes() else range(edges.vcount())
        weights = edges.es[weight] if weight in edges.es.attributes() else [None] * edges.ecount()
        links = ((a, b, value) for (a, b), value in zip(edges.get_edgelist(), weights, strict=True))
        return _node_link_input(nodes, links, edges.is_directed())
    if isinstance(edges, list | tuple) and edges and all(map(_is_triple, edges)):
        return _triples_input(edges)
    if isinstance(edges, list | tuple) and edges and all(isinstance(e, tuple) and len(e) in (2, 3) for e in edges):
        place = {node: number for number, node in enumerate(dict.fromkeys(n for edge in edges for n in edge[:2]))}
        return _node_link_input(list(place), ((place[a], place[b], (*w, None)[0]) for a, b, *w in edges), False)
    return Input(content=_matrix_bytes(edges), is_numbered=_holds_numbers(edges))


def _holds_numbers(matrix: Any) -> bool:
    return hasattr(matrix, "tocsr") or hasattr(matrix, "detach") or np.asarray(matrix).dtype.kind not in "US"


def with_every_index(edges: Any) -> Any:
    """An edge index lacks the nodes without edges. A loop at each gives it a row, so that row i can be node i."""
    if not (isinstance(edges, np.ndarray) or hasattr(edges, "detach")) or edges.ndim != 2:
        return edges
    array = _as_array(edges)
    if array.dtype.kind not in "iu" or min(array.shape) != 2 or max(array.shape) == 2:
        return edges
    is_index, present = len(array) == 2, np.unique(array)
    counts_from_zero = present[0] == 0 or (is_index and present[0] > 0 and hasattr(edges, "detach"))
    if not counts_from_zero or present[-1] >= 2 * len(present):  # Such ids are no places in a table.
        return edges
    missing = np.setdiff1d(np.arange(present[-1], dtype=array.dtype), present)
    return np.concatenate([array, np.stack([missing, missing], axis=int(not is_index))], axis=int(is_index))


def _is_array(given: Any) -> bool:
    """Whether it has a cell for each of the nodes 0, 1, ..."""
    return not hasattr(given, "items") or type(getattr(given, "index", None)).__name__ == "RangeIndex"


def _cells_by_node(given: Any) -> list[tuple[Node, Any]]:
    """From a mapping, a Series or an array, without the empty cells. A list gives its node a cell for each item."""
    if getattr(given, "ndim", 1) == 2 and given.shape[1] == 1:
        given = given[:, 0]
    if getattr(given, "ndim", 1) == 2:
        marks = np.array((given.toarray() if hasattr(given, "toarray") else given).tolist())
        if not np.isin(marks, (-1, 0, 1)).all():
            raise ValueError("pass one value a node, or a column of 0 and 1 for each class")
        return [(node, label) for node, label in np.argwhere(marks == 1).tolist()]
    pairs = (
        given.items() if hasattr(given, "items") else enumerate(given.tolist() if hasattr(given, "tolist") else given)
    )
    cells = (
        (node, cell.item() if isinstance(cell, np.generic) else cell)
        for node, own in pairs
        for cell in (own if isinstance(own, list | tuple | set | frozenset) else [own])
    )
    return [(node, cell) for node, cell in cells if cell is not None and str(cell) not in ("nan", "<NA>")]


def _node_table(column: str, rows: Iterable[tuple[Node, Any]]) -> bytes:
    return _quoted_csv([("node", column), *((name_of(node), cell) for node, cell in rows)])


def label_input(labels: Any, tells_classes_apart: bool = True) -> Input:
    """From a path, a table, a mapping or Series of each node's label or labels, or an array for nodes 0, 1, ..."""
    if labels is None or isinstance(labels, str | os.PathLike):
        return Input(path=os.fspath(labels or ""))
    if is_table(labels):
        return Input(content=csv_of(with_nodes_in_column(labels)))
    rows = _cells_by_node(labels)
    # As in scikit-learn, -1 stands for no label, unless that would leave only the class 1 to tell apart.
    if _is_array(labels) and not (tells_classes_apart and {label for _, label in rows} == {-1, 1}):
        rows = [(node, label) for node, label in rows if label != -1]
    # Classes travel as numbers, so that none is taken for a list, and each comes back as the value that it was.
    numbers = {label: f"class{number}" for number, label in enumerate(dict.fromkeys(label for _, label in rows))}
    content = _node_table("class", ((node, numbers[label]) for node, label in rows))
    return Input(content=content, ids={name: label for label, name in numbers.items()})


def value_input(values: Any) -> Input:
    """From the same forms, where each node has a number."""
    if isinstance(values, str | os.PathLike) or is_table(values):
        return label_input(values)
    if getattr(values, "ndim", 1) == 2 and values.shape[1] > 1:
        raise ValueError("pass one value a node")
    rows = ((node, int(cell) if isinstance(cell, bool) else cell) for node, cell in _cells_by_node(values))
    return Input(content=_node_table("value", rows))


def feature_input(features: Any) -> Input:
    """From a path, a matrix, or a table. A pandas table may name its nodes in its index."""
    if features is None or isinstance(features, str | os.PathLike):
        return Input(path=os.fspath(features or ""))
    if not is_table(features):
        return Input(content=_matrix_bytes(features))
    content = csv_of(with_nodes_in_column(features, keeps_row_numbers=True))
    return Input(content=content, settings={"features.header": True, "features.separator": ","})
