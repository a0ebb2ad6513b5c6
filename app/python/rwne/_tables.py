"""The further tables of a graph: its links, its node tables, and its features for each kind."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._frames import (
    column_setting,
    column_values,
    csv_of,
    has_column_names,
    is_table,
    with_data_in_columns,
    with_nodes_in_column,
)
from ._inputs import FRAME_READING, Input, Node, feature_input, graph_input, name_of

EDGES_IN_MEMORY = "edges"  # What the library calls the graph's own table, where that is no file.
LINK_FORMS = 'a link is (table, source, targets), or a dict with the keys "path", "source" and "targets"'


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def as_list(tables: Any) -> list[Any]:
    """One table or several. A list of anything else, such as the rows of a matrix, is one."""
    if tables is None:
        return []
    is_list = isinstance(tables, list | tuple)
    are_several = is_list and all(_is_path(one) or is_table(one) or getattr(one, "ndim", 0) == 2 for one in tables)
    return list(tables) if are_several else [tables]


def _as_dict(link: Any) -> dict[str, Any]:
    if isinstance(link, Mapping) and {"path", "source", "targets"} <= link.keys():
        return dict(link)
    if isinstance(link, list | tuple) and len(link) == 3:
        return dict(zip(("path", "source", "targets"), link, strict=True))
    raise ValueError(LINK_FORMS)


@dataclass
class Tables:
    """Gives each data frame a name, which stands for it in the settings as a path would."""

    contents: dict[str, bytes] = field(default_factory=dict)
    frames: dict[int, tuple[Any, list[Any]]] = field(default_factory=dict)  # By link: the frame, and its ends.

    def _named(self, name: str, content: bytes) -> str:
        self.contents[name] = content
        return name

    def links(self, links: Sequence[Any], edges: Any) -> list[dict[str, Any]]:
        """The value of graph.links."""
        is_one = isinstance(links, Mapping) or (len(links) == 3 and (_is_path(links[0]) or is_table(links[0])))
        return [self._link(_as_dict(link), number, edges) for number, link in enumerate([links] if is_one else links)]

    def _link(self, link: dict[str, Any], number: int, edges: Any) -> dict[str, Any]:
        table, targets = link["path"], link["targets"]
        if isinstance(targets, str):
            targets = [targets] if targets in getattr(table, "columns", ()) else targets.split(",")
        link["targets"] = list(targets) if isinstance(targets, list | tuple) else [targets]
        if _is_path(table):
            return link | {"path": os.fspath(table)}
        if not is_table(table):
            raise ValueError(f"the table of a link is a path or a data frame, not this {type(table).__name__}")
        frame = with_data_in_columns(table, keeps_places=True)
        path = EDGES_IN_MEMORY if table is edges else self._named(f"links[{number}]", csv_of(frame))
        ends = [column_setting(frame, end) for end in (link["source"], *link["targets"])]
        self.frames[number] = frame, ends
        return FRAME_READING | link | {"path": path, "source": ends[0], "targets": ends[1:]}

    def plain_values(self, graph: Input, summary: dict[str, Any]) -> dict[str, Node]:
        """For each node named kind:id, the id as its data frame has it, unless that is text."""
        kinds = [[table["source"], *table["targets"]] for table in summary.get("tables", [])]
        own_kinds = kinds[0] if kinds else [kind["name"] for kind in summary["kinds"]]
        values: dict[str, Node] = {}
        for number, (frame, ends) in self.frames.items():
            values |= _plain_values(frame, ends, kinds[number + 1])
        has_prefixes = own_kinds and any(edge[0].startswith(f"{own_kinds[0]}:") for edge in summary["first_edges"])
        if graph.table is not None and summary["source_column"] and (kinds or has_prefixes):
            own_ends = [summary[end].split()[0] for end in ("source_column", "target_column")]
            values |= _plain_values(graph.table, own_ends, own_kinds)
        return values

    def nodes(self, tables: Any) -> list[str]:
        """The value of graph.nodes."""
        return [self._node_table(table, number) for number, table in enumerate(as_list(tables))]

    def _node_table(self, table: Any, number: int) -> str:
        if _is_path(table):
            return str(os.fspath(table))
        if not is_table(table):
            raise ValueError(f"a node table is a path or a data frame, not this {type(table).__name__}")
        return self._named(f"nodes[{number}]", csv_of(with_nodes_in_column(table)))

    def more_rows(self, rows: Any, name: str) -> tuple[str, dict[str, Any]]:
        """The path of further rows of the graph's own table, and the settings that their form calls for."""
        given = graph_input(rows, "weight", has_chosen_columns=True)
        if given.path:
            return given.path, {}
        not_as_the_file = {"graph.format": "auto", "graph.skip_lines": 0, "graph.encoding": "auto"}
        return self._named(name, given.content or b""), not_as_the_file | given.settings

    def features(self, features: Any) -> Input:
        """The first of them, with the settings for all."""
        first, *others = [feature_input(one) for one in as_list(features)] or [Input()]
        if not others:
            return first
        further = [one.path or self._named(f"features[{n}]", one.content or b"") for n, one in enumerate(others, 1)]
        are_alike = all(one.settings == first.settings for one in others)
        settings = {"graph.features": [first.path or "-", *further]} | (first.settings if are_alike else {})
        return Input(content=first.content, settings=settings)

    def named_features(self, features: Any) -> dict[str, Any]:
        """The settings that name all of them."""
        first = self.features(features)
        further = first.settings.get("graph.features", [])[1:]
        path = first.settings.get("graph.features", [first.path])[0]
        named = self._named("features", first.content) if first.content is not None else path
        return first.settings | {"graph.features": [named, *further]}

    def forget_list(self, listed: Any, nodes: Sequence[Node]) -> str:
        """The path of nodes or pairs. A tuple is a pair unless it is one of `nodes`."""
        if _is_path(listed):
            return str(os.fspath(listed))
        if is_table(listed):
            return self._named("forget", csv_of(listed, has_column_names(listed)))
        tuples, text = {node for node in nodes if isinstance(node, tuple)}, io.StringIO()
        for entry in listed if isinstance(listed, Iterable) else [listed]:
            is_pair = isinstance(entry, list | tuple) and tuple(entry) not in tuples
            csv.writer(text, quoting=csv.QUOTE_ALL).writerow(map(name_of, entry if is_pair else [entry]))
        return self._named("forget", text.getvalue().encode())


def _values_of_column(frame: Any, column: Any) -> list[Any]:
    """`column` is as the library takes it: a name or a number from 1, and maybe =KIND."""
    names = [str(name) for name in getattr(frame, "column_names", frame.columns)]
    name = str(column) if str(column) in names else str(column).partition("=")[0]
    if name.isdecimal() and 0 < int(name) <= len(names):
        return column_values(frame, int(name) - 1)
    return column_values(frame, names.index(name)) if name in names else []


def _plain_values(frame: Any, columns: Sequence[Any], kinds: Sequence[str]) -> dict[str, Node]:
    """The first of `columns` is the source."""
    if len(kinds) != len(columns):  # Several targets were given one kind, as COLUMN=KIND.
        kinds = [kinds[0], *(str(column).rpartition("=")[2] for column in columns[1:])]
    return {
        f"{kind}:{name_of(value)}": value
        for column, kind in zip(columns, kinds, strict=True)
        for value in _values_of_column(frame, column)
        if isinstance(value, int | float)
    }
