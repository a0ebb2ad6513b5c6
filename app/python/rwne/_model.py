"""Trained vectors, and the questions that they answer."""

import json
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _libtorch, _native
from ._display import Display
from ._filters import Caps, Conditions, Nodes, caps_of, filter_of, names_of
from ._frames import is_table
from ._inputs import Node, label_input, name_of
from ._stored_ids import Ids, save_ids
from ._tables import Tables

_native.set_libtorch_folder(str(_libtorch.FOLDER or ""))

Ranked = list[tuple[Any, ...]]  # A node and its score, and then a cell for each column that is shown.
Columns = str | Sequence[str]
Answers = list[list[tuple[int, float]]]  # For each node, rows and their scores.
Facts = list[tuple[int | None, str, int | None]]  # Each with the rows of its source and its target.


def _relation_name(relation: Node | None) -> str:
    return "" if relation is None else name_of(relation)


def _named_triple(row: Iterable[Node]) -> tuple[str, str, str]:
    names = [] if isinstance(row, str) else [name_of(cell) for cell in row]
    if len(names) not in (2, 3):
        raise ValueError(f"{row!r} is neither (source, target) nor (source, relation, target)")
    return names[0], names[1] if len(names) == 3 else "", names[-1]


def _at_least_one(top: int) -> int:
    if top < 1:
        raise ValueError("top must be at least 1")
    return top


class Classification(dict[Node, list[tuple[Any, ...]]]):
    """Maps each node that had no label to its likely labels and their probabilities, likeliest first.

    `micro_f1` and `macro_f1` are cross-validated on the labelled nodes, and say how far to trust these.
    `baseline_micro_f1` and `baseline_macro_f1` are the scores of always naming the commonest class.

    >>> labels = model.classify({"ana": "outdoors", "ben": "outdoors", "dee": "arts", "eve": "arts"})
    >>> labels.micro_f1 > labels.baseline_micro_f1
    True
    """

    micro_f1: float
    macro_f1: float
    baseline_micro_f1: float
    baseline_macro_f1: float


class Model:
    """A vector for each node. train(), load() and resume() make one. Threads may ask it at once.

    Where nodes have kinds, a plain id will do for one named kind:id, if only one node fits. The questions take these
    keywords: `for_` is the kind of the nodes that are asked about, and `among` that of the answers. `show` adds columns
    of the node tables to each answer, and `nodes` gives further tables. `plain_ids` leaves the kind out of each id.
    `only`, `exclude` and `where` filter a list before it is cut to its length: the first two take nodes, or a Path to a
    file of them, and `where` takes conditions on the node tables.

    Attributes:
        names: The nodes in row order, as the ids that they were given as.
        vectors: A float32 array [nodes, dim]. It is the model's own memory, not a copy.

    The examples of the methods go on from this one:

    >>> import pandas
    >>> bought = {"ana": "tent stove", "ben": "tent stove rope", "cem": "stove rope"}
    >>> bought |= {"dee": "brush easel", "eve": "brush easel paint", "fay": "easel paint"}
    >>> rows = [(customer, item) for customer, items in bought.items() for item in items.split()]
    >>> model = rwne.train(pandas.DataFrame(rows, columns=["customer", "item"]), settings={"model.dim": 16})
    >>> len(model), "ana" in model, model["ana"].shape
    (12, True, (16,))
    """

    def __init__(self, native: _native.Answerer, ids: Ids, progress: bool | None):
        self.names = ids.nodes
        self.vectors: NDArray[np.float32] = native.vectors()
        self._native = native
        self._ids = ids
        self._progress = progress

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Node]:
        return iter(self.names)

    def __contains__(self, node: Node) -> bool:
        return self._native.has(name_of(node))

    def __getitem__(self, node: Node) -> NDArray[np.float32]:
        """The node's vector. An unknown node raises KeyError, with the nearest names."""
        vector: NDArray[np.float32] = self.vectors[self._native.row_of(name_of(node), "")]
        return vector

    def __repr__(self) -> str:
        return f"<rwne.Model of {len(self)} nodes and {self.vectors.shape[1]} dimensions>"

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
        return [self.names[row] for row in self._native.rows_of_kind(kind)]

    def with_nodes(self, nodes: Any) -> "Model":
        """The same model with a further node table, or several, which come before its own.

        >>> prices = pandas.DataFrame({"item": ["tent", "rope"], "price": [90, 12]})
        >>> [(item, price) for item, score, price in model.with_nodes(prices).recommend("ana", top=1, show="price")]
        [('rope', '12')]
        """
        if nodes is None:
            return self
        tables = Tables()
        native = self._native.with_node_tables(tables.nodes(nodes), tables.contents, Display(self._progress))
        return Model(native, self._ids, self._progress)

    def similar(
        self, node: Node, top: int = 10, among: str | None = None, *, nodes: Any = None, **keywords: Any
    ) -> Ranked:
        """The nearest other nodes and their cosines. It takes the keywords of similar_for().

        >>> sorted(name for name, cosine in model.similar("ana", top=2, among="customer"))
        ['ben', 'cem']
        """
        return next(iter(self.with_nodes(nodes).similar_for([node], top, among, **keywords).values()))

    def similar_for(
        self,
        nodes: Iterable[Node],
        top: int = 10,
        among: str | None = None,
        exact: bool = False,
        *,
        for_: str | None = None,
        show: Columns = (),
        plain_ids: bool = False,
        only: Nodes | None = None,
        exclude: Nodes = (),
        where: Conditions = (),
    ) -> dict[Node, Ranked]:
        """similar() for many nodes at once. Unless `exact`, a large search goes through an index.

        >>> lists = model.similar_for(["tent", "brush"], top=2, among="item")
        >>> sorted(name for name, cosine in lists["brush"])
        ['easel', 'paint']
        """
        rows = self._rows(nodes, for_, self._native.row_of)
        asked = _at_least_one(top), among or "", exact, filter_of(self._native, only, exclude, where)
        answers = self._native.similar(rows, *asked, Display(self._progress))
        return dict(zip(self._keys(rows, plain_ids), self._with_ids(answers, show, plain_ids), strict=True))

    def recommend(
        self,
        node: Node | None = None,
        top: int = 10,
        among: str | None = None,
        *,
        like: Nodes | None = None,
        nodes: Any = None,
        **keywords: Any,
    ) -> Ranked:
        """The node's likeliest missing edges and their scores. The first call fits the ranking, if training did not.

        `like` gives further, later items of the node, such as its cart. Without a node they are a visitor's, who
        gets what is popular now, with a warning, if none is known. It takes the keywords of recommend_for().

        >>> [item for item, score in model.recommend("ana", top=1)]
        ['rope']
        >>> [item for item, score in model.recommend(like=["brush", "easel"], top=1)]
        ['paint']
        """
        if node is None and like is None:
            raise ValueError("pass a node, or `like` for a visitor who is not in the graph")
        _, lists = self.with_nodes(nodes)._recommend(
            None if node is None else [node], top, among, like=like, **keywords
        )
        return lists[0]

    def recommend_for(
        self,
        nodes: Iterable[Node],
        top: int = 10,
        among: str | None = None,
        *,
        for_: str | None = None,
        **keywords: Any,
    ) -> dict[Node, Ranked]:
        """recommend() for many nodes at once, which is far quicker than one by one.

        Besides the keywords of every question, `again` lets what a node has already compete. `why` ends each answer
        with a list of the node's own items that add most to it.

        `next` lists what comes right after the latest rows, and `together` what belongs in one basket with an item.
        `most_per`, such as {"category": 2}, caps each value of a node table's column. `diverse` thins out near-copies.

        `relation` lists the missing edges of one relation, and `reverse` the likely sources of edges into the node.
        With either, `why` gives the path that adds most, as a list of (source, relation, target).

        >>> {customer: items[0][0] for customer, items in model.recommend_for(["cem", "fay"]).items()}
        {'cem': 'tent', 'fay': 'brush'}
        """
        rows, lists = self._recommend(nodes, top, among, for_=for_, **keywords)
        return dict(zip(self._keys(rows, keywords.get("plain_ids", False)), lists, strict=True))

    def score(self, pairs: Any, relation: Node | None = None) -> list[float]:
        """The score that each target has in the recommendations of its source, whether or not they are linked.

        `pairs` is a path, a table, or rows of (source, target) or (source, relation, target). `relation` is that of
        each row that names none.

        >>> rope, paint = model.score([("ana", "rope"), ("ana", "paint")])
        >>> rope > paint
        True
        """
        tables = Tables()
        is_read = isinstance(pairs, str | os.PathLike) or is_table(pairs)
        path = tables.more_rows(pairs, "pairs")[0] if is_read else ""
        named = [] if is_read else [_named_triple(row) for row in pairs]
        return self._native.score(named, path, tables.contents, _relation_name(relation), Display(self._progress))

    def classify(
        self, labels: Any = None, *, for_: str | None = None, show: Columns = (), plain_ids: bool = False
    ) -> Classification:
        """Learns from `labels`, by default those given to train(), and labels the other nodes of their kind.

        >>> labels = model.classify({"ana": "outdoors", "ben": "outdoors", "dee": "arts", "eve": "arts"})
        >>> {customer: likely[0][0] for customer, likely in labels.items()}
        {'cem': 'outdoors', 'fay': 'arts'}
        """
        known = label_input(labels)
        found = json.loads(self._native.classify(known.path, known.content, for_ or "", Display(self._progress)))
        for warning in found["warnings"]:
            warnings.warn(warning, stacklevel=2)
        classes = self._ids.classes if labels is None else known.ids
        result = Classification()
        result.micro_f1, result.macro_f1 = found["micro_f1"], found["macro_f1"]
        result.baseline_micro_f1, result.baseline_macro_f1 = found["baseline_micro_f1"], found["baseline_macro_f1"]
        rows = list(dict.fromkeys(row for row, _, _ in found["predictions"]))
        ids, cells = dict(zip(rows, self._keys(rows, plain_ids), strict=True)), self._cells(rows, show)
        for row, label, probability in found["predictions"]:
            result.setdefault(ids[row], []).append((classes.get(label, label), probability, *cells.get(row, ())))
        return result

    def cluster(
        self, clusters: int | None = None, *, for_: str | None = None, plain_ids: bool = False
    ) -> dict[Node, int]:
        """Each node's cluster by k-means, numbered from the largest. By default it chooses how many.

        >>> cluster = model.cluster(2)
        >>> cluster["ana"] == cluster["tent"] != cluster["paint"]
        True
        """
        if clusters is not None and clusters < 1:
            raise ValueError("clusters must be at least 1")
        rows, found = self._native.cluster(clusters or 0, for_ or "", Display(self._progress))
        return dict(zip(self._keys(rows, plain_ids), found, strict=True))

    def evaluate(self, labels: Any = None, *, test: Any = None) -> dict[str, float]:
        """The scores of `rwne evaluate`, as far as the graph, any labels and any later rows in `test` allow.

        >>> model.evaluate(test=pandas.DataFrame({"customer": ["ana"], "item": ["rope"]}))["recall_at_20"]
        1.0
        """
        known, tables = label_input(labels), Tables()
        settings = {}
        if test is not None:
            path, reading = tables.more_rows(test, "test")
            settings = reading | {"graph.test": path}
        given = known.path, known.content, json.dumps(settings), tables.contents
        return dict(json.loads(self._native.evaluate(*given, Display(self._progress))))

    def update(self, new_rows: Any = None, out: str | os.PathLike[str] | None = None, **keywords: Any) -> "Model":
        """rwne.update() from this model, which stays as it is.

        >>> grown = model.update(pandas.DataFrame({"customer": ["gus"], "item": ["tent"]}), out="tomorrow")
        >>> "gus" in grown, "gus" in model
        (True, False)
        """
        from ._training import update

        with TemporaryDirectory() as scratch:
            run = self._native.folder()
            if not run:
                self.save(run := os.path.join(scratch, "run"))
            return update(run, new_rows, out, **{"progress": self._progress} | keywords)

    def export(
        self,
        path: str | os.PathLike[str],
        format: str | None = None,
        *,
        for_: str | None = None,
        table: str = "",
        relation: Node | None = None,
    ) -> None:
        """Writes the vectors in the format that the extension implies, such as .csv, .npy, .onnx, .pt or .sql.

        With for_="recommend", the inner product of a source's vector and a target's ranks the targets, which may be
        those of one `relation`. `table` names the table of the format pgvector.

        >>> model.export("vectors.csv")
        >>> rwne.load("vectors.csv")
        <rwne.Model of 12 nodes and 16 dimensions>
        """
        if for_ not in (None, "recommend"):
            raise ValueError(f"for_ can only be 'recommend', and is {for_!r}")
        asked = format or "", for_ is not None, table, _relation_name(relation)
        self._native.export(os.fspath(path), *asked, Display(self._progress))

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes a run into a new or empty folder. load(), resume() and every command open it.

        >>> model.save("shop")
        >>> rwne.load("shop").names == model.names
        True
        """
        self._native.save(os.fspath(folder), Display(self._progress))
        save_ids(Path(folder), self._ids)

    def to_torch(self) -> Any:
        """A torch.nn.Embedding with a copy of the vectors. Row i belongs to names[i].

        >>> model.to_torch()
        Embedding(12, 16)
        """
        import torch

        return torch.nn.Embedding.from_pretrained(torch.tensor(self.vectors), freeze=False)

    def _recommend(
        self,
        nodes: Iterable[Node] | None,
        top: int,
        among: str | None,
        *,
        for_: str | None = None,
        show: Columns = (),
        plain_ids: bool = False,
        only: Nodes | None = None,
        exclude: Nodes = (),
        where: Conditions = (),
        like: Nodes | None = None,
        next: bool = False,
        together: bool = False,
        again: bool = False,
        most_per: Caps | None = None,
        diverse: bool = False,
        why: bool = False,
        relation: Node | None = None,
        reverse: bool = False,
    ) -> tuple[list[int], list[Ranked]]:
        """The rows of the nodes, and the list of each. Without nodes, the one list is a visitor's."""
        asked = _at_least_one(top), among or "", filter_of(self._native, only, exclude, where), again, why
        later = names_of(self._native, () if like is None else like)
        options = _native.ListOptions(
            *asked, _relation_name(relation), reverse, later, next, together, caps_of(most_per), diverse
        )
        if nodes is None:
            rows, ask = [], partial(self._native.recommend_like)
        else:
            rows = self._rows(nodes, for_, lambda name, kind: self._native.row_to_recommend_for(name, kind, options))
            ask = partial(self._native.recommend, rows)
        answers, items, paths = ask(options, Display(self._progress))
        lists = self._with_ids(answers, show, plain_ids)
        if not why:
            return rows, lists
        if relation is not None or reverse:
            reasons = [[self._facts_of(path, plain_ids) for path in of_node] for of_node in paths]
        else:
            reasons = [[self._ids_of(own, plain_ids) for own in of_node] for of_node in items]
        return rows, [
            [(*answer, reason) for answer, reason in zip(ranked, because, strict=True)]
            for ranked, because in zip(lists, reasons, strict=True)
        ]

    def _facts_of(self, path: Facts, plain_ids: bool) -> list[Any]:
        def id_of(row: int | None) -> Node | None:
            return None if row is None else self._ids_of([row], plain_ids)[0]

        return [(id_of(source), relation or None, id_of(target)) for source, relation, target in path]

    def _rows(self, nodes: Iterable[Node], kind: str | None, find: Callable[[str, str], int]) -> list[int]:
        return [find(name_of(node), kind or "") for node in nodes]

    def _ids_of(self, rows: list[int], plain_ids: bool) -> list[Node]:
        names = [self.names[row] for row in rows]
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
        columns = [show] if isinstance(show, str) else list(show)
        return dict(zip(rows, self._native.cells(rows, columns), strict=True)) if columns else {}

    def _with_ids(self, answers: Answers, show: Columns, plain_ids: bool) -> list[Ranked]:
        others = list({other for ranked in answers for other, _ in ranked})
        ids, cells = dict(zip(others, self._ids_of(others, plain_ids), strict=True)), self._cells(others, show)
        return [[(ids[other], score, *cells.get(other, ())) for other, score in ranked] for ranked in answers]
