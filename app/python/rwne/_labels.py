"""The questions whose answer is a label, a number or a cluster for each node."""

import json
import warnings
from typing import Any

from . import _native
from ._answers import Classification, Clusters, Predictions
from ._display import Display
from ._inputs import Input, label_input, name_of, value_input
from ._nodes import Columns, NodeVectors, columns_of


def _answer_in(text: str) -> tuple[list[list[Any]], dict[str, Any]]:
    answer = json.loads(text)
    for warning in answer["warnings"]:
        warnings.warn(warning, stacklevel=3)
    return answer["rows"], answer["scores"]


def _numbers_among(classes: dict[str, Any]) -> dict[str, str]:
    """Classes that are all numbers keep those for names, so that the library can tell a measure."""
    are_numbers = all(isinstance(value, int | float) and not isinstance(value, bool) for value in classes.values())
    return {number: name_of(value) for number, value in classes.items()} if are_numbers else {}


def _name_of_class(label: Any, classes: dict[str, Any]) -> str:
    for name, value in classes.items():
        if value == label:
            return name
    if classes:
        raise ValueError(f"no example has the class {label!r}; choose one such as {list(classes.values())[:10]}")
    return name_of(label)


def _given(known: Input, names: dict[str, str]) -> _native.GivenLabels:
    return _native.GivenLabels(known.path, known.content, names)


class LabelQuestions(NodeVectors):
    def classify(
        self,
        labels: Any = None,
        *,
        rank: Any = None,
        for_: str | None = None,
        show: Columns = (),
        plain_ids: bool = False,
    ) -> Classification:
        """Learns from `labels`, by default those given to train(), and labels the other nodes of their kind.

        `labels` is a path, a table, a mapping, or an array with the label of node i at i and -1 for none. With `rank`,
        the nodes come in the order of their chance of that class, and labels of it alone will do.

        >>> labels = model.classify({"ana": "outdoors", "ben": "outdoors", "dee": "arts", "eve": "arts"})
        >>> {customer: likely[0][0] for customer, likely in labels.items()}
        {'cem': 'outdoors', 'fay': 'arts'}
        >>> sorted(list(model.classify({"ana": "outdoors"}, rank="outdoors"))[:2])
        ['ben', 'cem']
        """
        known, display = label_input(labels, tells_classes_apart=rank is None), Display(self._progress)
        names = _numbers_among(known.ids)
        classes = self._ids.classes if labels is None else {names.get(n, n): value for n, value in known.ids.items()}
        if rank is None:
            text = self._answerer().classify(_given(known, names), for_ or "", display)
        else:
            text = self._answerer().rank(_given(known, names), _name_of_class(rank, classes), for_ or "", display)
        found, scores = _answer_in(text)
        for rare in scores.get("rare_classes", ()):
            rare["label"] = classes.get(rare["label"], rare["label"])
        result = Classification()._described(["node", "label", "probability", *columns_of(show)], scores)
        rows = list(dict.fromkeys(row for row, _, _ in found))
        rows = self._order.sort(rows) if rank is None else rows
        likely: dict[int, list[tuple[Any, ...]]] = {row: [] for row in rows}
        cells = self._cells(rows, show)
        for row, label, probability in found:
            likely[row].append((classes.get(label, label), probability, *cells.get(row, ())))
        result.update(zip(self._keys(rows, plain_ids), likely.values(), strict=True))
        return result

    def predict(
        self, values: Any, *, for_: str | None = None, show: Columns = (), plain_ids: bool = False
    ) -> Predictions:
        """Learns a number from the nodes that have it, and gives it to the others of their kind.

        `values` is a path, a table, a mapping, or an array with the value of node i at i and NaN for none. With `show`,
        each value comes in a tuple with its cells.

        >>> spent = model.predict({"ana": 90, "ben": 110, "dee": 20, "eve": 30})
        >>> spent["cem"] > spent["fay"], spent.mae < spent.baseline_mae
        (True, True)
        """
        text = self._answerer().predict(_given(value_input(values), {}), for_ or "", Display(self._progress))
        found, scores = _answer_in(text)
        result = Predictions(self._by_node(found, show, plain_ids))
        return result._described(["node", "value", *columns_of(show)], scores)

    def cluster(self, clusters: int | None = None, *, for_: str | None = None, plain_ids: bool = False) -> Clusters:
        """Each node's cluster, numbered from the largest. By default the graph says how many there are.

        >>> cluster = model.cluster(2)
        >>> cluster["ana"] == cluster["tent"] != cluster["paint"], round(cluster.modularity, 2)
        (True, 0.5)
        """
        if clusters is not None and clusters < 1:
            raise ValueError("clusters must be at least 1")
        found, scores = _answer_in(self._answerer().cluster(clusters or 0, for_ or "", Display(self._progress)))
        return Clusters(self._by_node(found, (), plain_ids))._described(["node", "cluster"], scores)

    def _by_node(self, found: list[list[Any]], show: Columns, plain_ids: bool) -> dict[Any, Any]:
        of_row = {row: value for row, value in found}
        rows = self._order.sort(list(of_row))
        cells = self._cells(rows, show)
        values = ((of_row[row], *cells[row]) if cells else of_row[row] for row in rows)
        return dict(zip(self._keys(rows, plain_ids), values, strict=True))
