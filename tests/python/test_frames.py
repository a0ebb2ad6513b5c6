import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import rwne

import support

ORDERS = support.order_lines()
SALES = ORDERS[ORDERS.Quantity > 0].dropna().astype({"CustomerID": int})
COUNTS = SALES.groupby(["CustomerID", "StockCode"]).size()


def edges_trained_on(table, run, **arguments):
    """The model, and the weight of each pair as the run stores it."""
    model = rwne.train(table, out=run, settings={"train.epochs": 1, "ranking.fit_at_end": False}, **arguments)
    stored = (run / "graph.map").read_bytes()
    start = stored.rindex(b'{"arrays"')
    places = json.JSONDecoder().raw_decode(stored[start:].decode(errors="replace"))[0]["arrays"]
    offsets, targets, weights = (
        np.frombuffer(stored[places[name]["offset"] :][: places[name]["bytes"]], kind)
        for name, kind in (("offsets", "<u8"), ("targets", "<u4"), ("weights", "<f4"))
    )
    names = (run / "names.txt").read_text().splitlines()
    sources = np.repeat(np.arange(len(names)), np.diff(offsets).astype(int))
    arcs = zip(sources, targets, weights.tolist() or [1] * len(targets), strict=True)
    return model, {frozenset((names[a], names[b])): weight for a, b, weight in arcs}


def by_pair(weights):
    return {frozenset(map(str, pair)): weight for pair, weight in weights.items()}


@pytest.mark.parametrize("table", [ORDERS, pa.Table.from_pandas(ORDERS), ORDERS.set_index("CustomerID")])
def test_columns_and_rows_are_chosen_by_keyword(tmp_path, table):
    choice = {"source": "CustomerID", "target": "StockCode", "weight": "Quantity", "where": "Quantity > 0"}
    model, edges = edges_trained_on(table, tmp_path, **choice)
    assert edges == by_pair(SALES.groupby(["CustomerID", "StockCode"]).Quantity.sum())
    assert {repr(name) for name in model.names} == set(map(repr, SALES.CustomerID.tolist() + SALES.StockCode.tolist()))


@pytest.mark.parametrize(
    "table",
    [
        COUNTS,
        COUNTS.to_frame("count"),
        COUNTS.unstack(),
        COUNTS.rename("weight").reset_index(level=1),
        COUNTS.rename("weight").reset_index().sample(frac=1, random_state=1),
        SALES.value_counts(["CustomerID", "StockCode"]),
        pd.crosstab(SALES.CustomerID, SALES.StockCode),
        pd.crosstab(SALES.CustomerID, SALES.StockCode, margins=True),
        SALES.pivot_table(["Quantity"], "CustomerID", "StockCode", aggfunc="count"),
    ],
)
def test_an_index_counts_when_it_holds_data(tmp_path, table):
    model, edges = edges_trained_on(table, tmp_path)
    assert edges == by_pair(COUNTS)
    assert {other for other, _ in model.similar(SALES.CustomerID.iloc[0], among="StockCode")} <= set(SALES.StockCode)


def test_a_number_is_a_label_where_the_frame_has_such(tmp_path):
    frame = pd.DataFrame([["x", "a", "b"], ["y", "b", "c"]])
    assert edges_trained_on(frame, tmp_path, source=1, target=2)[1] == by_pair({"ab": 1, "bc": 1})
    indexed = frame.set_axis(list("xyz"), axis=1).set_index("x")
    assert rwne.train(indexed, source=1, target=2).names == ["a", "b", "c"]


def test_names_beside_numbers_are_a_matrix_only_if_it_is_sparse(tmp_path):
    named_edges = pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 0]}, index=["e1", "e2", "e3"])
    assert edges_trained_on(named_edges, tmp_path / "list")[1] == by_pair({(0, 1): 1, (1, 2): 1, (2, 0): 1})
    matrix = pd.DataFrame({"x": [2, 0], "y": [0, 3], "z": [4, 0]}, index=["a", "b"])
    assert edges_trained_on(matrix, tmp_path / "matrix")[1] == by_pair({"ax": 2, "by": 3, "az": 4})


def test_a_matrix_with_its_names_in_a_column_is_read_as_the_file_would_be(tmp_path):
    assert edges_trained_on(pd.crosstab(SALES.StockCode, SALES.CustomerID).reset_index(), tmp_path)[1] == by_pair(
        COUNTS
    )


@pytest.mark.parametrize("index", [pd.RangeIndex(8), pd.Index(range(17, 9, -1), name="member"), list("abcdefgh")])
@pytest.mark.parametrize("columns", [["class"], ["class", "note"]])
def test_labels_may_be_indexed_by_node(index, columns):
    nodes = list(index)
    cliques = [(a, b) for group in (nodes[:4], nodes[4:]) for a in group for b in group if a < b]
    labels = pd.DataFrame({"class": list("xxxxyyyy"), "note": list("pqpqpqpq")}, index=index)[columns]
    found = rwne.train(cliques).classify(labels.drop([nodes[1], nodes[6]]))
    assert {node: answers[0][0] for node, answers in found.items()} == {nodes[1]: "x", nodes[6]: "y"}


def test_a_question_gives_the_keywords_that_settle_it():
    with pytest.raises(ValueError, match='pass source="CustomerID", target="StockCode"'):
        rwne.train(ORDERS)
    with pytest.raises(ValueError, match='pass settings={"graph.format": "edgelist"}'):
        rwne.train(np.arange(1, 25).reshape(6, 4))


@support.needs_data
def test_the_retail_log():
    log = support.DATA / "retail/past.csv.xz"
    if not log.exists():
        pytest.skip("RWNE_DATA has no retail log")
    frame = pd.read_csv(log, dtype={"InvoiceNo": str})
    settings = {"train.epochs": 1}
    choice = {"source": "CustomerID", "target": "StockCode", "where": "Quantity > 0", "settings": settings}
    model = rwne.train(frame, **choice)
    assert len(model) == 7842 and model.vectors.tobytes() == rwne.train(log, **choice).vectors.tobytes()
