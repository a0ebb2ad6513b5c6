"""An order log with dates, from a data frame: scores, filters, visitors, reasons and updates."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rwne

SHOP = Path(__file__).resolve().parents[2] / "examples/shop"
COLUMNS = {"source": "customer", "target": "product", "time": "date", "where": "quantity > 0"}


def frame(name):
    return pd.read_csv(SHOP / name, parse_dates=["date"])


@pytest.fixture(scope="module")
def model():
    return rwne.train(frame("orders.csv"), "best", nodes=pd.read_csv(SHOP / "products.csv"), **COLUMNS)


def test_a_frame_with_times_gives_the_vectors_and_scores_of_its_file(model):
    from_file = rwne.train(SHOP / "orders.csv", "best", test=SHOP / "next-fortnight.csv", **COLUMNS)
    assert np.array_equal(model.vectors, from_file.vectors)
    scores = model.evaluate(test=frame("next-fortnight.csv"))
    assert scores == from_file.evaluate()
    assert scores["recall_at_20"] > scores["recent_recall_at_20"] > scores["popular_recall_at_20"]


def test_filters_and_reasons(model, tmp_path):
    owned = set(frame("orders.csv").query("customer == 1017 and quantity > 0")["product"])
    found = model.recommend(1017, 3, where="department = games", exclude=["P190"], show="department", why=True)
    assert [department for _, _, department, _ in found] == ["games"] * 3 and "P190" not in [row[0] for row in found]
    assert found[0][3] and all(set(because) <= owned for *_, because in found)
    assert {item for item, _ in model.recommend(1017, 90, only=owned, again=True)} == owned
    (tmp_path / "two.txt").write_text("P150\nP180\n")
    assert {item for item, _ in model.similar("P101", only=tmp_path / "two.txt")} == {"P150", "P180"}
    with pytest.raises(ValueError, match="colour"):
        model.recommend(1017, where="colour = red")


def test_visitors(model, caplog):
    assert {row[2] for row in model.recommend(like=["P116", "P117", "P118"], top=3, show="department")} == {"baking"}
    assert "popular" not in caplog.text
    assert len(model.recommend(like=[])) == 10 and "popular now" in caplog.text
    with pytest.raises(ValueError, match="pass a node"):
        model.recommend()


def test_caps_and_near_copies(model):
    for cap in ({"department": 2}, ("department", 2), "department=2"):
        departments = Counter(row[2] for row in model.recommend(1017, most_per=cap, show="department"))
        assert departments.total() == 10 and max(departments.values()) == 2

    def departments_shown(**flags):
        lists = (model.recommend(like=[f"P{number}"], show="department", **flags) for number in range(110, 130))
        return sum(len({row[2] for row in answers}) for answers in lists)

    assert departments_shown(diverse=True) > departments_shown() + 10


def test_positions_from_a_frame_and_a_saved_model_keeps_what_follows(tmp_path, caplog):
    rows = [(f"u{user}", 100 + (user + step) % 40, step) for user in range(200) for step in range(4)]
    model = rwne.train(pd.DataFrame(rows[::-1], columns=["user", "item", "step"]), position="step")
    assert model.recommend("u0", 1, next=True)[0][0] == 104
    assert model.recommend("u0", 1, next=True, like=[120, 121])[0][0] == 122
    assert {item for item, _ in model.recommend(110, 2, together=True)} == {109, 111}
    model.save(tmp_path / "run")
    caplog.clear()
    assert rwne.load(tmp_path / "run").recommend("u7", next=True) == model.recommend("u7", next=True)
    assert not caplog.text


def test_an_update_keeps_pythons_ids(model, tmp_path):
    today = pd.DataFrame([[1, pd.Timestamp(2024, 12, 1), 9001, "P116", 1]], columns=frame("orders.csv").columns)
    updated = model.update(today, tmp_path / "first")
    assert updated.names == [*model.names, 9001] and 9001 not in model
    assert updated.recommend(9001, 1, show="department")[0][2] == "baking"
    (tmp_path / "first/names.txt").chmod(0o600)
    again = rwne.update(tmp_path / "first", SHOP / "next-day.csv", tmp_path / "second")
    assert (tmp_path / "second/python-ids.json").stat().st_mode & 0o777 == 0o600
    assert rwne.load(tmp_path / "second").names == again.names and all(node in again.names for node in (1017, 9001))


def test_an_update_takes_features_and_forgets_by_pythons_ids(tmp_path):
    orders, products = frame("orders.csv"), pd.read_csv(SHOP / "products.csv")
    model = rwne.train(orders, source="customer", target="product", features=products)
    first, (customer, product) = model.names[0], orders.iloc[-1][["customer", "product"]]
    today = pd.concat([products, products.tail(1).assign(product="P999")])
    updated = model.update(out=tmp_path / "new", features=today, forget=[first, (customer, product)])
    assert updated.names == rwne.load(tmp_path / "new").names == [*model.names[1:], "P999"]
    assert product in [answer[0] for answer in updated.recommend(customer, 999)]
    assert 1017 not in updated.update(out=tmp_path / "later", forget=pd.DataFrame({"customer": [1017]}), afresh=True)
