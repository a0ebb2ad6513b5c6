"""The questions whose answer is a list of nodes, or the score of a pair."""

import os
from collections.abc import Iterable
from functools import partial
from typing import Any, TypeVar

from . import _native
from ._answers import Lists, Ranked, Row
from ._display import Display
from ._filters import Caps, Conditions, Nodes, caps_of, filter_of, names_of
from ._frames import is_table
from ._inputs import Node, name_of
from ._nodes import Columns, NodeVectors, columns_of
from ._tables import Tables

Answers = list[list[tuple[int, float]]]  # For each node, rows and their scores.
Facts = list[tuple[int | None, str, int | None]]  # Each with the rows of its source and its target.
Self = TypeVar("Self", bound="ListQuestions")


def relation_name(relation: Node | None) -> str:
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


def _recommended_columns(show: Columns, why: bool) -> list[str]:
    return ["name", "score", *columns_of(show), *(["because"] if why else [])]


class ListQuestions(NodeVectors):
    _node_tables: tuple[tuple[list[str], dict[str, bytes]], ...] = ()  # What with_nodes() has added.

    def with_nodes(self: Self, nodes: Any) -> Self:
        """The same model with a further node table, or several, which come before its own.

        >>> prices = pandas.DataFrame({"item": ["tent", "rope"], "price": [90, 12]})
        >>> [(item, price) for item, score, price in model.with_nodes(prices).recommend("ana", top=1, show="price")]
        [('rope', '12')]
        """
        if nodes is None:
            return self
        tables = Tables()
        return self._with_tables(tables.nodes(nodes), tables.contents)

    def _with_tables(self: Self, paths: list[str], contents: dict[str, bytes]) -> Self:
        changed = object.__new__(type(self))
        vars(changed).update(vars(self))
        changed._native = self._native.with_node_tables(paths, contents, Display(self._progress))
        whole_paths = [path if path in contents else os.path.abspath(path) for path in paths]
        changed._node_tables = (*self._node_tables, (whole_paths, contents))
        return changed

    def similar(
        self, node: Node, top: int = 10, among: str | None = None, *, nodes: Any = None, **keywords: Any
    ) -> Ranked:
        """The nearest other nodes and their cosines. It takes the keywords of similar_for().

        >>> sorted(name for name, cosine in model.similar("ana", top=2, among="customer"))
        ['ben', 'cem']
        """
        ranked: Ranked = self.with_nodes(nodes).similar_for([node], top, among, **keywords).popitem()[1]
        return ranked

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
    ) -> Lists:
        """similar() for many nodes at once. Unless `exact`, a large search goes through an index.

        >>> lists = model.similar_for(["tent", "brush"], top=2, among="item")
        >>> sorted(name for name, cosine in lists["brush"])
        ['easel', 'paint']
        """
        rows = self._rows(nodes, for_, self._native.row_of)
        asked = _at_least_one(top), among or "", exact, filter_of(self._native, only, exclude, where)
        answers = self._answerer().similar(rows, *asked, Display(self._progress))
        columns = ["name", "cosine", *columns_of(show)]
        lists = [Ranked(ranked)._described(columns) for ranked in self._with_ids(answers, show, plain_ids)]
        return Lists(zip(self._keys(rows, plain_ids), lists, strict=True))._described(["node", *columns])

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
    ) -> Lists:
        """recommend() for many nodes at once, which is far quicker than one by one.

        Besides the keywords of every question, `again` lets what a node has already compete. `why` ends each answer
        with a list of the node's own items that add most to it.

        `next` lists what comes right after the latest rows, and `together` what belongs in one basket with an item.
        `most_per`, such as {"category": 2}, caps each value of a node table's column. `diverse` thins out near-copies.
        `exact` takes no shortcut, such as the index of a large graph.

        `relation` lists the missing edges of one relation, and `reverse` the likely sources of edges into the node.
        With either, `why` gives the path that adds most, as a list of (source, relation, target).

        >>> {customer: items[0][0] for customer, items in model.recommend_for(["cem", "fay"]).items()}
        {'cem': 'tent', 'fay': 'brush'}
        """
        rows, lists = self._recommend(nodes, top, among, for_=for_, **keywords)
        columns = ["node", *_recommended_columns(keywords.get("show", ()), keywords.get("why", False))]
        return Lists(zip(self._keys(rows, keywords.get("plain_ids", False)), lists, strict=True))._described(columns)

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
        return self._answerer().score(named, path, tables.contents, relation_name(relation), Display(self._progress))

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
        exact: bool = False,
    ) -> tuple[list[int], list[Ranked]]:
        """The rows of the nodes, and the list of each. Without nodes, the one list is a visitor's."""
        asked = _at_least_one(top), among or "", filter_of(self._native, only, exclude, where), again, why
        later = names_of(self._native, () if like is None else like)
        options = _native.ListOptions(
            *asked, relation_name(relation), reverse, later, next, together, caps_of(most_per), diverse, exact
        )
        if nodes is None:
            rows, ask = [], partial(self._answerer().recommend_like)
        else:
            rows = self._rows(nodes, for_, lambda name, kind: self._native.row_to_recommend_for(name, kind, options))
            ask = partial(self._answerer().recommend, rows)
        answers, items, paths = ask(options, Display(self._progress))
        lists = self._with_ids(answers, show, plain_ids)
        columns = _recommended_columns(show, why)
        if not why:
            return rows, [Ranked(ranked)._described(columns) for ranked in lists]
        if relation is not None or reverse:
            reasons = [[self._facts_of(path, plain_ids) for path in of_node] for of_node in paths]
        else:
            reasons = [[self._ids_of(own, plain_ids) for own in of_node] for of_node in items]
        return rows, [
            Ranked((*answer, reason) for answer, reason in zip(ranked, because, strict=True))._described(columns)
            for ranked, because in zip(lists, reasons, strict=True)
        ]

    def _facts_of(self, path: Facts, plain_ids: bool) -> list[Any]:
        def id_of(row: int | None) -> Node | None:
            return None if row is None else self._ids_of([row], plain_ids)[0]

        return [(id_of(source), relation or None, id_of(target)) for source, relation, target in path]

    def _with_ids(self, answers: Answers, show: Columns, plain_ids: bool) -> list[list[Row]]:
        others = list({other for ranked in answers for other, _ in ranked})
        ids, cells = dict(zip(others, self._ids_of(others, plain_ids), strict=True)), self._cells(others, show)
        return [[(ids[other], score, *cells.get(other, ())) for other, score in ranked] for ranked in answers]
