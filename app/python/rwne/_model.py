"""A trained model: its questions, and the ways to keep it, show it and pass it on."""

import html
import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _libtorch, _native
from ._display import Display
from ._inputs import Node, label_input
from ._labels import LabelQuestions
from ._lists import ListQuestions, relation_name
from ._pickling import files_of, open_files, with_files_read
from ._stored_ids import Ids, save_ids
from ._tables import Tables

_native.set_libtorch_folder(str(_libtorch.FOLDER or ""))


class Model(ListQuestions, LabelQuestions):
    """A vector for each node. train(), load() and resume() make one. Threads may ask it at once.

    Where nodes have kinds, a plain id will do for one named kind:id, if only one node fits. The questions take these
    keywords: `for_` is the kind of the nodes that are asked about, and `among` that of the answers. `show` adds columns
    of the node tables to each answer, and `nodes` gives further tables. `plain_ids` leaves the kind out of each id.
    `only`, `exclude` and `where` filter a list before it is cut to its length: the first two take nodes, or a Path to a
    file of them, and `where` takes conditions on the node tables.

    Attributes:
        names: The nodes in row order, as the ids that they were given as. If they are the ints from 0, they are sorted.

    The examples of the methods go on from this one:

    >>> import pandas
    >>> bought = {"ana": "tent stove", "ben": "tent stove rope", "cem": "stove rope"}
    >>> bought |= {"dee": "brush easel", "eve": "brush easel paint", "fay": "easel paint"}
    >>> rows = [(customer, item) for customer, items in bought.items() for item in items.split()]
    >>> model = rwne.train(pandas.DataFrame(rows, columns=["customer", "item"]), settings={"model.dim": 16})
    >>> len(model), "ana" in model, model["ana"].shape
    (12, True, (16,))
    """

    def __repr__(self) -> str:
        return f"<rwne.Model of {len(self)} nodes and {self._native.vectors().shape[1]} dimensions>"

    def _repr_html_(self) -> str:
        kinds = ", ".join(f"{len(self._native.rows_of_kind(kind)):,} {kind}" for kind in self.kinds)
        facts = [
            f"{len(self):,} nodes" + (f" ({kinds})" if kinds else ""),
            f"{self._native.vectors().shape[1]} dimensions",
        ]
        if len(self.relations) > 1:
            facts.append(f"{len(self.relations)} relations")
        return f"<p><b>rwne.Model</b>: {html.escape(', '.join(facts))}</p>{self._answerer().still_map(Display(False))}"

    def __getstate__(self) -> dict[str, Any]:
        """
        >>> import pickle
        >>> pickle.loads(pickle.dumps(model)).recommend("ana") == model.recommend("ana")
        True
        """
        files = files_of(self._answerer())
        tables = [(paths, with_files_read(paths, contents)) for paths, contents in self._node_tables]
        return {"files": files, "ids": vars(self._ids), "progress": self._progress, "node_tables": tables}

    def __setstate__(self, state: dict[str, Any]) -> None:
        native, self._scratch = open_files(state["files"])
        ids = Ids(**state["ids"])
        if native.is_run():
            save_ids(Path(native.folder()), ids)  # For update().
        super().__init__(native, ids, state["progress"])
        for paths, contents in state["node_tables"]:
            vars(self).update(vars(self._with_tables(paths, contents)))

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
        return dict(json.loads(self._answerer().evaluate(*given, Display(self._progress))))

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
        asked = format or "", for_ is not None, table, relation_name(relation), self._order.rows()
        self._answerer().export(os.fspath(path), *asked, Display(self._progress))

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes a run into a new or empty folder. load(), resume() and every command open it.

        >>> model.save("shop")
        >>> rwne.load("shop").names == model.names
        True
        """
        self._answerer().save(os.fspath(folder), Display(self._progress))
        save_ids(Path(folder), self._ids)

    def to_torch(self) -> Any:
        """A torch.nn.Embedding with a copy of the vectors. Row i belongs to names[i].

        >>> model.to_torch()
        Embedding(12, 16)
        """
        import torch

        return torch.nn.Embedding.from_pretrained(torch.tensor(self.vectors), freeze=False)

    def to_frame(self) -> Any:
        """A pandas data frame with a copy of the vectors, indexed by node.

        >>> model.to_frame().loc["ana"].shape
        (16,)
        """
        import pandas

        return pandas.DataFrame(self.vectors, pandas.Index(self.names, name="node", tupleize_cols=False), copy=True)

    def map(self) -> NDArray[np.float32]:
        """Two coordinates for each node, in the order of `names`. Nodes with like vectors lie near each other.

        >>> model.map().shape
        (12, 2)
        """
        return self._order.arrange(self._answerer().map(Display(self._progress)))
