"""Training, updating, resuming and loading."""

import json
import os
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _native
from ._display import Display
from ._filters import Conditions, conditions_of
from ._frames import column_setting, column_values
from ._inputs import Input, Node, graph_input, label_input, name_of, with_every_index
from ._model import Model
from ._stored_ids import Ids, load_ids, save_ids
from ._tables import Tables

PathLike = str | os.PathLike[str]

LONGEST_CLASS_NAME = 1000  # In characters, which keeps it within the bytes of any name.


def _as_json(settings: Mapping[str, Any]) -> str:
    return json.dumps(settings, default=lambda value: value.tolist() if hasattr(value, "tolist") else os.fspath(value))


def _is_int(name: str) -> bool:
    return re.fullmatch("0|-?[1-9][0-9]{0,30}", name) is not None


def _ids_of(graph: Input, names: list[str], summary: dict[str, Any]) -> list[Node]:
    ids = graph.ids
    if graph.table is not None and summary["source_column"]:
        columns = (int(summary[end].split()[0]) - 1 for end in ("source_column", "target_column"))
        values = (value for column in columns for value in column_values(graph.table, column))
        # As in a file, 7 and "7" are one name.
        ids = {name_of(value): value.strip() if isinstance(value, str) else value for value in values}
    if graph.is_numbered:
        return [int(name) if name.removeprefix("-").isdecimal() else name for name in names]
    if not ids or all(name in ids for name in names):
        return [ids.get(name, name) for name in names]
    known = [ids[name] for name in names if name in ids and _is_int(name)]
    has_ints = bool(known) and not any(isinstance(value, str) for value in known)

    def id_like_the_others(name: str) -> Node:
        """For a node that only the features name."""
        return int(name) if has_ints and _is_int(name) else name

    return [ids[name] if name in ids else id_like_the_others(name) for name in names]


def _plain_ids_of(names: list[str], values: dict[str, Node]) -> dict[Node, Node]:
    """`values` for the nodes that exist, and ints for the other nodes of a kind that has some."""
    if not values:
        return {}
    kinds_with_ints = {name.partition(":")[0] for name in values}
    parts = ((name, *name.partition(":")) for name in names)
    return {
        name: values[name] if name in values else int(text)
        for name, kind, _, text in parts
        if name in values or (kind in kinds_with_ints and _is_int(text))
    }


def _graph_with_columns(edges: Any, columns: Mapping[str, Any], settings: dict[str, Any]) -> Input:
    """Adds the columns that are given to `settings`."""
    given = {key: column for key, column in columns.items() if column is not None}
    settings.update(given)
    has_chosen_columns = "graph.source" in settings or "graph.target" in settings
    graph = graph_input(edges, settings.get("graph.weight", "weight"), has_chosen_columns)
    settings.update({key: column_setting(graph.table, column) for key, column in given.items()})
    if graph.ids and graph.content and graph.content.startswith(b"{"):
        settings.pop("graph.weight", None)
    return graph


def _class_names(classes: dict[str, Any]) -> dict[str, str]:
    """For each numbered class, a name that the program can print. Empty unless all have one of their own."""
    names = {number: name_of(value) for number, value in classes.items()}
    are_usable = all(0 < len(name) <= LONGEST_CLASS_NAME and name.isprintable() for name in names.values())
    return names if are_usable and len(set(names.values())) == len(names) else {}


def _grown_ids(earlier: Ids | None, earlier_names: list[str], names: list[str]) -> Ids:
    """`earlier_names` are spelt as `names` are. A new id is an int if earlier ones were."""
    if earlier is None:
        return Ids(list[Node](names))
    pairs = list(zip(earlier_names, earlier.nodes, strict=True))
    same = {name: node for name, node in pairs if name == name_of(node)}
    has_ints = any(isinstance(node, int) for node in same.values())
    nodes = [same.get(name, int(name) if has_ints and _is_int(name) else name) for name in names]
    with_kind_now = {name: node for name, node in pairs if name not in same and not isinstance(node, str)}
    plain = {str(name): value for name, value in earlier.plain.items()} | with_kind_now
    return Ids(nodes, earlier.classes, _plain_ids_of(names, plain))


def _summary_with_warnings(inputs: _native.Inputs) -> dict[str, Any]:
    summary: dict[str, Any] = json.loads(inputs.summary())
    for warning in summary["warnings"]:
        warnings.warn(warning, stacklevel=3)
    return summary


def _train_into(
    out: PathLike | None, start: Callable[[str, Display], _native.Answerer], ids: Ids, display: Display
) -> _native.Answerer:
    """A run that was interrupted gets its ids too."""
    folder = Path(out) if out is not None else None
    was_run = folder is not None and (folder / "run.json").exists()
    try:
        return start(str(folder or ""), display)
    finally:
        if folder is not None and not was_run and (folder / "run.json").exists():
            save_ids(folder, ids)


def _model_of(native: _native.Answerer, path: PathLike, progress: bool | None) -> Model:
    return Model(native, load_ids(Path(path)) or Ids(list[Node](native.names())), progress)


def train(
    edges: Any,
    preset: str | None = "fast",
    labels: Any = None,
    features: Any = None,
    out: PathLike | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: bool | None = None,
    *,
    dim: int | None = None,
    seed: int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
    time: str | int | None = None,
    position: str | int | None = None,
    relation: str | int | None = None,
    directed: bool | None = None,
    where: Conditions | None = None,
    links: Sequence[Any] | None = None,
    nodes: Any = None,
    test: Any = None,
) -> Model:
    """Trains a vector for each node.

    Args:
        edges: A path; a pandas, Polars or Arrow table; a list of pairs, or of triples of text; a NumPy array of edges,
            or an edge index; an adjacency matrix, dense or SciPy; or a networkx or igraph graph.
        preset: "fast", "best", or None for the paper's method.
        labels: A path, a table, or a mapping from nodes to labels. They are used only by evaluate() and classify().
        features: A path, a table with a node a row, or a matrix whose row i belongs to node i. A list gives
            one for each kind of node.
        out: A new folder for the run. Ctrl-C then saves a checkpoint, from which resume() goes on.
        settings: Config keys, such as {"model.dim": 64}.
        progress: Whether to show it; by default only in a terminal or a notebook.
        dim: The length of each vector.
        seed: The same one gives the same vectors.
        source: The column where an edge starts: its name, its label in a pandas table, or else its number from 1.
        target: The column where an edge ends.
        weight: The column of weights, or that attribute of a networkx or igraph graph.
        time: The column of dates or Unix times. Recent edges then count more.
        position: The column of numbers that order each source's rows, where no times do.
        relation: The column of relations or events. A triple's needs none.
        directed: Whether each edge points from its source to its target; by default as the input says.
        where: A condition such as "Quantity > 0", or several. Only rows where all hold are read.
        links: Further tables of edges, each as (table, source, targets), or as a dict with the keys of graph.links.
            A table is a path or a data frame. Nodes are then named kind:id.
        nodes: A table with a row per node, or several, whose columns `show` puts beside answers.
        test: Later rows of the same table, on which evaluate() scores the recommendations.

    Raises:
        ValueError: An input or a setting is wrong. A doubtful reading gives a warning instead.

    >>> rwne.train([("ana", "ben"), ("ben", "cem")], dim=16, seed=7)
    <rwne.Model of 3 nodes and 16 dimensions>
    """
    settings = dict(settings or {})
    if where is not None:
        settings["graph.where"] = conditions_of(where)
    columns = {"graph.source": source, "graph.target": target, "graph.weight": weight, "graph.time": time}
    chosen = {"model.dim": dim, "train.seed": seed, "graph.directed": directed}
    settings.update({key: value for key, value in chosen.items() if value is not None})
    if features is None and not links and "graph.sides" not in settings:
        edges = with_every_index(edges)
    graph = _graph_with_columns(edges, columns | {"graph.relation": relation, "graph.position": position}, settings)
    tables = Tables()
    if links:
        settings["graph.links"] = tables.links(links, edges)
    if nodes is not None:
        settings["graph.nodes"] = tables.nodes(nodes)
    if test is not None:
        settings["graph.test"], _ = tables.more_rows(test, "test")
    known, extra = label_input(labels), tables.features(features)
    paths = {"graph.path": graph.path or "-", "graph.labels": known.path, "graph.features": extra.path}
    merged = graph.settings | extra.settings | {key: path for key, path in paths.items() if path} | settings
    display = Display(progress)
    class_names = _class_names(known.ids)
    classes = {class_names.get(number, number): value for number, value in known.ids.items()}
    contents = graph.content, known.content, extra.content, tables.contents
    inputs = _native.read_inputs(preset or "", _as_json(merged), *contents, class_names, display)
    summary, names = _summary_with_warnings(inputs), inputs.names()
    ids = Ids(_ids_of(graph, names, summary), classes, _plain_ids_of(names, tables.plain_values(graph, summary)))
    return Model(_train_into(out, inputs.train, ids, display), ids, progress)


def update(
    run: PathLike,
    new_rows: Any = None,
    out: PathLike | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: bool | None = None,
    *,
    nodes: Any = None,
    features: Any = None,
    forget: Any = None,
    afresh: bool = False,
) -> Model:
    """Makes a new run in the folder `out`, from a run and what has changed. The earlier run stays as it is.

    Args:
        new_rows: Further rows of the run's table, as a path or a data frame with the same columns.
        nodes: Node tables to replace the run's.
        features: Features to replace the run's, in the forms that train() takes.
        forget: What the new run must not hold: a list of nodes or of pairs, a table of them, or a path.
        afresh: Whether to train from random vectors, so that nothing of the earlier ones is left.

    >>> import pandas
    >>> today = rwne.train(pandas.DataFrame({"from": ["ana", "ben"], "to": ["ben", "cem"]}), out="today")
    >>> rwne.update("today", pandas.DataFrame({"from": ["cem"], "to": ["dee"]}), out="tomorrow", forget=["ana"]).names
    ['ben', 'cem', 'dee']
    """
    if out is None:
        raise ValueError("an update makes a new run; name its folder with out=")
    tables, display, earlier = Tables(), Display(progress), load_ids(Path(run))
    path, reading = tables.more_rows(new_rows, "new_rows") if new_rows is not None else ("", {})
    if nodes is not None:
        reading["graph.nodes"] = tables.nodes(nodes)
    if features is not None:
        reading |= tables.named_features(features)
    if afresh:
        reading["train.init"] = ""
    forgotten = tables.forget_list(forget, earlier.nodes if earlier else []) if forget is not None else ""
    merged = _as_json(reading | dict(settings or {}))
    inputs = _native.read_update(os.fspath(run), path, forgotten, merged, tables.contents, display)
    _summary_with_warnings(inputs)
    ids = _grown_ids(earlier, inputs.earlier_names(os.fspath(run)), inputs.names())
    return Model(_train_into(out, inputs.train_update, ids, display), ids, progress)


def load(path: PathLike, progress: bool | None = None) -> Model:
    """Opens a run folder, or a file of vectors in any format that export() writes.

    >>> trained = rwne.train([(1, 2), (2, 3)], out="run")
    >>> rwne.load("run").names
    [1, 2, 3]
    """
    return _model_of(_native.load(os.fspath(path), Display(progress)), path, progress)


def resume(path: PathLike, settings: Mapping[str, Any] | None = None, progress: bool | None = None) -> Model:
    """Continues a run from its newest checkpoint. `settings` may raise train.epochs.

    >>> brief = rwne.train([(1, 2), (2, 3)], out="run", settings={"train.epochs": 2})
    >>> rwne.resume("run", {"train.epochs": 20}).names
    [1, 2, 3]
    """
    return _model_of(_native.resume(os.fspath(path), _as_json(settings or {}), Display(progress)), path, progress)
