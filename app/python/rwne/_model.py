"""Trained vectors, and the questions that they answer."""

import json
import os
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._display import Display
from ._inputs import Node, label_input, name_of
from ._stored_ids import save_ids

Ranked = list[tuple[Node, float]]


class Classification(dict[Node, list[tuple[Any, float]]]):
    """Maps each node that had no label to its likely labels and their probabilities, likeliest first.

    `micro_f1` and `macro_f1` are cross-validated on the labelled nodes, and say how far to trust these.
    """

    micro_f1: float
    macro_f1: float


class Model:
    """A vector for each node. train(), load() and resume() make one. Threads may ask it at once.

    Attributes:
        names: The nodes in row order, as the ids that they were given as.
        vectors: A float32 array [nodes, dim]. It is the model's own memory, not a copy.
    """

    def __init__(self, native: _native.Answerer, ids: list[Node], classes: dict[str, Any], progress: bool | None):
        self.names = ids
        self.vectors: NDArray[np.float32] = native.vectors()
        self._native = native
        self._classes = classes
        self._progress = progress

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Node]:
        return iter(self.names)

    def __contains__(self, node: Node) -> bool:
        return self._native.has(name_of(node))

    def __getitem__(self, node: Node) -> NDArray[np.float32]:
        """The node's vector. An unknown node raises KeyError, with the nearest names."""
        vector: NDArray[np.float32] = self.vectors[self._native.row_of(name_of(node))]
        return vector

    def __repr__(self) -> str:
        return f"<rwne.Model of {len(self)} nodes and {self.vectors.shape[1]} dimensions>"

    def similar(self, node: Node, top: int = 10, among: str | None = None) -> Ranked:
        """The nearest other nodes and their cosines. `among` names one side of a two-sided graph."""
        return next(iter(self.similar_for([node], top, among).values()))

    def similar_for(
        self, nodes: Iterable[Node], top: int = 10, among: str | None = None, exact: bool = False
    ) -> dict[Node, Ranked]:
        """similar() for many nodes at once. Unless `exact`, a large search goes through an index."""
        rows = self._rows(nodes, top)
        return self._with_ids(rows, self._native.similar(rows, top, among or "", exact, Display(self._progress)))

    def recommend(self, node: Node, top: int = 10) -> Ranked:
        """The node's likeliest missing edges and their scores. The first call fits the ranking, if training did not."""
        return next(iter(self.recommend_for([node], top).values()))

    def recommend_for(self, nodes: Iterable[Node], top: int = 10) -> dict[Node, Ranked]:
        """recommend() for many nodes at once, which is far quicker than one by one."""
        rows = self._rows(nodes, top)
        return self._with_ids(rows, self._native.recommend(rows, top, Display(self._progress)))

    def classify(self, labels: Any = None) -> Classification:
        """Learns from `labels`, by default those given to train(), and labels the other nodes."""
        known = label_input(labels)
        found = json.loads(self._native.classify(known.path, known.content, Display(self._progress)))
        for warning in found["warnings"]:
            warnings.warn(warning, stacklevel=2)
        classes = self._classes if labels is None else known.ids
        result = Classification()
        result.micro_f1, result.macro_f1 = found["micro_f1"], found["macro_f1"]
        for row, label, probability in found["predictions"]:
            result.setdefault(self.names[row], []).append((classes.get(label, label), probability))
        return result

    def cluster(self, clusters: int | None = None) -> dict[Node, int]:
        """Each node's cluster by k-means, numbered from the largest. By default it chooses how many."""
        if clusters is not None and clusters < 1:
            raise ValueError("clusters must be at least 1")
        return dict(zip(self.names, self._native.cluster(clusters or 0, Display(self._progress)), strict=True))

    def evaluate(self, labels: Any = None) -> dict[str, float]:
        """The scores of `rwne evaluate`, as far as the graph and any labels allow."""
        known = label_input(labels)
        return dict(json.loads(self._native.evaluate(known.path, known.content, Display(self._progress))))

    def export(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Writes the vectors in the format that the extension implies: .csv, .npy, .onnx, .pt, .tsv, .txt or .bin."""
        self._native.export(os.fspath(path), format or "")

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes a run into a new or empty folder. load(), resume() and every command open it."""
        self._native.save(os.fspath(folder), Display(self._progress))
        save_ids(Path(folder), self.names, self._classes)

    def to_torch(self) -> Any:
        """A torch.nn.Embedding with a copy of the vectors. Row i belongs to names[i]."""
        import torch

        return torch.nn.Embedding.from_pretrained(torch.tensor(self.vectors), freeze=False)

    def _rows(self, nodes: Iterable[Node], top: int) -> list[int]:
        if top < 1:
            raise ValueError("top must be at least 1")
        return [self._native.row_of(name_of(node)) for node in nodes]

    def _with_ids(self, rows: list[int], answers: list[list[tuple[int, float]]]) -> dict[Node, Ranked]:
        return {
            self.names[row]: [(self.names[other], score) for other, score in ranked]
            for row, ranked in zip(rows, answers, strict=True)
        }
