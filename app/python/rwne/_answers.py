"""What the questions return: plain lists and dicts, with their scores, that also make data frames."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from ._inputs import Node

Row = tuple[Any, ...]
Self = TypeVar("Self", bound="_Answer")


class _Answer:
    columns: Sequence[str] = ()

    def _described(self: Self, columns: Sequence[str], scores: Mapping[str, Any] | None = None) -> Self:
        """A score that could not be had is NaN."""
        self.columns = columns
        for name, value in (scores or {}).items():
            setattr(self, name, math.nan if value is None and name != "better_than_chance" else value)
        return self

    def _rows(self) -> Iterable[Row]:
        raise NotImplementedError

    def to_frame(self) -> Any:
        """A pandas data frame with a row for each answer.

        >>> list(model.recommend_for(["ana", "fay"]).to_frame().columns)
        ['node', 'name', 'score']
        """
        import pandas

        return pandas.DataFrame(list(self._rows()), columns=list(self.columns))


class Ranked(list[Row], _Answer):
    """Nodes and their scores, best first, each with a cell for every column that is shown."""

    def _rows(self) -> Iterable[Row]:
        return self


class Lists(dict[Node, Any], _Answer):
    """Maps each node to a list of answers."""

    def _rows(self) -> Iterator[Row]:
        return ((node, *answer) for node, answers in self.items() for answer in answers)


class Classification(Lists):
    """Maps each node that had no label to its likely labels and their probabilities, likeliest first.

    `micro_f1` and `macro_f1` are cross-validated on the labelled nodes, and say how far to trust these.
    `baseline_micro_f1` and `baseline_macro_f1` are the scores of always naming the commonest class. A ranking has
    `average_precision` and `base_rate` in their place.

    >>> labels = model.classify({"ana": "outdoors", "ben": "outdoors", "dee": "arts", "eve": "arts"})
    >>> labels.micro_f1 > labels.baseline_micro_f1
    True
    """

    micro_f1: float
    macro_f1: float
    baseline_micro_f1: float
    baseline_macro_f1: float
    average_precision: float
    base_rate: float


class _Cells(dict[Node, Any], _Answer):
    def _rows(self) -> Iterator[Row]:
        return ((node, *cell) if isinstance(cell, tuple) else (node, cell) for node, cell in self.items())


class Predictions(_Cells):
    """Maps each node that had no value to one. `r2` and `mae` are cross-validated; `baseline_mae` is the mean's.

    >>> model.predict({"ana": 90, "ben": 110, "dee": 20, "eve": 30}).to_frame()["node"].tolist()
    ['cem', 'fay']
    """

    r2: float
    mae: float
    baseline_mae: float


class Clusters(_Cells):
    """Maps each node to its cluster. `chance_modularity` is what the graph allows once its edges are shuffled.

    >>> model.cluster().to_frame().groupby("cluster").size().tolist()
    [6, 6]
    """

    modularity: float
    chance_modularity: float
    better_than_chance: bool | None
