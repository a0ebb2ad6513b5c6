"""Recommending from an order log with dates: the scores and their controls, filters, visitors and reasons."""

import pandas as pd
import pytest

from support import DATA, SHOP, SHOP_COLUMNS, exported_bytes, needs_data, refusal, rwne, rwne_json, sets

LATER = SHOP / "next-fortnight.csv"


def purchases(path):
    return pd.read_csv(path, dtype={"customer": str}, parse_dates=["date"]).query("quantity > 0")


def sets_by(rows, key, value):
    return rows.groupby(key)[value].agg(set).to_dict()


def recall_of(lists):
    past, later = purchases(SHOP / "orders.csv"), purchases(LATER)
    owned, known = sets_by(past, "customer", "product"), set(past["product"])
    wanted = {
        who: (new & known) - owned[who] for who, new in sets_by(later, "customer", "product").items() if who in owned
    }
    found = [len(set(lists(who, owned[who])[:20]) & new) / len(new) for who, new in wanted.items() if new]
    return sum(found) / len(found)


def answers(*arguments):
    return [line.split("\t") for line in rwne("recommend", *arguments).stdout.splitlines()]


def test_the_recall_and_its_controls_agree_with_pandas(shop_run):
    scores = rwne_json("evaluate", shop_run, "--test", LATER)
    lists = answers(shop_run, "--all", "--for", "customer", "--top", 20)
    assert scores["recall_at_20"] == pytest.approx(recall_of(lambda who, _: [a[1] for a in lists if a[0] == who]))
    past = purchases(SHOP / "orders.csv")
    last_week = past[past.date > past.date.max() - pd.Timedelta(days=7)]
    for field, rows in (("popular_recall_at_20", past), ("recent_recall_at_20", last_week)):
        ranked = rows.groupby("product").customer.nunique().sort_values(ascending=False).index
        expected = recall_of(lambda _, own, ranked=ranked: [product for product in ranked if product not in own])
        assert scores[field] == pytest.approx(expected, abs=0.03)  # Equal counts are ordered otherwise.
    assert scores["recall_at_20"] > scores["recent_recall_at_20"] > scores["popular_recall_at_20"]
    assert scores["no_vectors_recall_at_20"] != scores["recall_at_20"]


def test_times_help_and_test_rows_change_nothing(shop_run, tmp_path):
    tested, timeless = tmp_path / "tested", tmp_path / "timeless"
    common = ["train", SHOP / "orders.csv", "--preset=best", "--test", LATER]
    with_times = rwne_json(*common, *SHOP_COLUMNS, "--out", tested, *sets("train.threads=1"))
    assert exported_bytes(tested) == exported_bytes(shop_run)
    assert answers(tested, "--all") == answers(shop_run, "--all")
    without = rwne_json(*common, *SHOP_COLUMNS[:4], *SHOP_COLUMNS[6:], "--out", timeless)
    assert with_times["recall_at_20"] > without["recall_at_20"] + 0.1 and "recent_recall_at_20" not in without


def test_a_holdout_by_time_trains_as_the_earlier_rows_alone_do(tmp_path):
    held, earlier = tmp_path / "held", tmp_path / "earlier"
    common = ["train", SHOP / "orders.csv", *SHOP_COLUMNS, "--preset=fast"]
    assert "recent_recall_at_20" in rwne_json(*common, "--out", held, *sets("graph.holdout=0.1 graph.holdout_by=time"))
    first_dates = purchases(SHOP / "orders.csv").groupby(["customer", "product"]).date.min()
    rwne(*common, "--where", f"date < {first_dates.quantile(0.9, 'higher'):%F}", "--out", earlier)
    assert exported_bytes(held) == exported_bytes(earlier)
    assert "--time" in refusal("train", SHOP / "orders.csv", *sets("graph.holdout=0.1 graph.holdout_by=time"))


def test_a_loss_to_the_bestsellers_is_said_plainly(shop_run, tmp_path):
    """Each customer then buys the biggest seller of all time that they lack."""
    past = purchases(SHOP / "orders.csv")
    ranked = past.groupby("product").customer.nunique().sort_values(ascending=False).index
    owned = sets_by(past, "customer", "product")
    rows = [(1, "2024-12-02", who, next(p for p in ranked if p not in own), 1) for who, own in owned.items()]
    pd.DataFrame(rows, columns=past.columns).to_csv(tmp_path / "later.csv", index=False)
    result = rwne("evaluate", shop_run, "--test", tmp_path / "later.csv")
    assert "lose" in result.stdout and "the most popular items (1.0000)" in result.stdout
    trial = ["--preset=fast", "--test", tmp_path / "later.csv", "--out", tmp_path / "run"]
    assert "lose" in rwne("train", SHOP / "orders.csv", *SHOP_COLUMNS, *trial).stdout
    rwne("report", tmp_path / "run", "--output", tmp_path / "report.html")
    assert "These recommendations lose" in (tmp_path / "report.html").read_text()


def test_filters_fill_the_list_and_each_answer_has_a_reason(shop_run, tmp_path):
    products = pd.read_csv(SHOP / "products.csv", index_col="product")
    owned = sets_by(purchases(SHOP / "orders.csv"), "customer", "product")["1017"]
    wanted = set(products.query("title.str.contains('Christmas') and price < 50", engine="python").index)
    (tmp_path / "gone.txt").write_text(f"{min(wanted)}\nP999\n")
    filters = ["--where", "title has christmas", "--where", "price < 50", "--exclude", tmp_path / "gone.txt"]
    found = answers(shop_run, 1017, *filters, "--top", 90, "--show", "title", "--why")
    assert {row[0] for row in found} == wanted - owned - {min(wanted)}
    assert all(title == products.title[name] for name, _, title, _ in found)
    assert all(why == "popular" or set(why.split(", ")) <= owned for *_, why in found)
    assert answers(shop_run, 1017, *filters, "--top", 2) == [row[:2] for row in found[:2]]
    similar = rwne("similar", shop_run, "P101", *filters, "--top", 90).stdout
    assert set(similar.split()[::2]) == wanted - {min(wanted)}

    (tmp_path / "own.txt").write_text("\n".join(owned))
    assert answers(shop_run, 1017, "--only", tmp_path / "own.txt") == []
    assert {row[0] for row in answers(shop_run, 1017, "--only", tmp_path / "own.txt", "--again", "--top=90")} == owned
    assert "title" in refusal("recommend", shop_run, 1017, "--where", "colour = red")


def test_the_first_reason_is_of_the_answers_department_far_more_often_than_any_own_item(shop_run):
    department = pd.read_csv(SHOP / "products.csv", index_col="product").department
    owned = sets_by(purchases(SHOP / "orders.csv"), "customer", "product")
    hits, chances = [], []
    for customer, product, _, why in answers(shop_run, "--all", "--for", "customer", "--top", 5, "--why"):
        chance = (department[list(owned[customer])] == department[product]).mean()
        if 0 < chance < 1:
            hits.append(department.get(why.split(", ")[0]) == department[product])
            chances.append(chance)
    assert pd.Series(chances).mean() < 0.6 and pd.Series(hits).mean() > 0.85


def test_a_visitor_gets_their_department_or_else_what_is_popular_now(shop_run):
    found = answers(shop_run, "--like", "P116", "P117", "--like", "P118", "--top", 3, "--show", "department")
    assert [row[2] for row in found] == ["baking"] * 3
    past = purchases(SHOP / "orders.csv")
    buyers = past[past.date > "2024-11-23"].groupby("product").customer.nunique()
    result = rwne("recommend", shop_run, "--like", "--top", 1)
    assert "popular now" in result.stderr and buyers[result.stdout.split()[0]] == buyers.max()
    assert "only one" in refusal("recommend", shop_run, 1017, 1182, "--like", "P116")


@needs_data
def test_the_retail_log_is_foretold_better_than_by_last_weeks_bestsellers(tmp_path):
    columns = ["--source", "CustomerID", "--target", "StockCode", "--where", "Quantity > 0", "--time", "InvoiceDate"]
    files = [DATA / "retail/past.csv.xz", "--test", DATA / "retail/future.csv.xz"]
    scores = rwne_json("train", *files, *columns, "--preset=best", "--out", tmp_path / "run")
    assert scores["recall_at_20"] > max(0.13, scores["no_vectors_recall_at_20"])
    assert (scores["popular_recall_at_20"], scores["recent_recall_at_20"]) == pytest.approx((0.034, 0.067), abs=0.002)
