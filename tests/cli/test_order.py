"""What comes next, what comes again and what goes together, on logs whose rules are known."""

import csv
import json
import random
import shutil
from collections import Counter
from datetime import date, timedelta

import pytest

from served import Server, printed_by
from support import DATA, ROOT, SHOP, needs_data, refusal, rwne, rwne_json, sets

FAST = ("--preset", "fast")
BY_STEP = (*FAST, "--position", "step")
SHOPPING = (*FAST, "--source", "customer", "--target", "product", "--time", "date")


def write(path, header, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return path


def listed(run, *arguments):
    return [answer["name"] for answer in rwne_json("recommend", run, *arguments, "--plain-ids")["recommended"]]


def lists_of(run, *arguments):
    results = rwne_json("recommend", run, "--all", *arguments, "--plain-ids")["results"]
    return {result["node"]: [answer["name"] for answer in result["recommended"]] for result in results}


def viewings(viewers=300):
    """Each viewer watches a few episodes of one series in order, and then a few of another."""
    dice, rows = random.Random(1), []
    for viewer in range(viewers):
        starts = [(series, dice.randrange(10)) for series in dice.sample("abcd", 2)]
        episodes = [f"{series}{first + i}" for series, first in starts for i in range(4)]
        rows += [(f"v{viewer}", episode, 5 * step) for step, episode in enumerate(episodes)]
    return rows


def groceries():
    """Most weeks have milk. Soap runs out every fourth week, a gadget never, and pasta comes with its own sauce."""
    dice, rows = random.Random(1), []
    for customer in range(240):
        gadgets = dice.sample(range(30), 12)
        for week in range(12):
            dish = dice.randrange(20)
            basket = [f"gadget{gadgets[week]}", f"pasta{dish}", *[f"sauce{dish}"] * (dice.random() < 0.7)]
            basket += ["milk"] * (dice.random() < 0.8) + [f"soap{customer % 7}"] * (week % 4 == customer % 4)
            dice.shuffle(basket)
            rows += [(f"c{customer}", item, date(2024, 1, 1) + timedelta(weeks=week)) for item in basket]
    return rows


def fitted_run(folder, header, rows, flags):
    log = write(folder / "log.csv", header, rows)
    rwne("train", log, *flags, *sets("ranking.fit_at_end=true"), "--out", folder / "run")
    return folder / "run"


@pytest.fixture(scope="module")
def series(tmp_path_factory):
    return fitted_run(tmp_path_factory.mktemp("series"), "viewer,episode,step", viewings(), BY_STEP)


@pytest.fixture(scope="module")
def grocer(tmp_path_factory):
    return fitted_run(tmp_path_factory.mktemp("grocer"), "customer,product,date", groceries(), SHOPPING)


def test_the_next_episode_follows_the_newest_one(series):
    assert listed(series, "--next", "--like", "a7", "a8", "a9")[0] == "a10"
    assert listed(series, "--next", "--like", "a3", "b5")[0] == "b6"
    assert listed(series, "--next", "--like", "b5", "a3")[0] == "a4"
    assert listed(series, "--next", "c4")[0] == "c5"
    assert "c4" not in listed(series, "c4", "--next", "--again", "--top", "99")
    first = rwne_json("recommend", series, "--next", "--like", "a3", "b5", "--why", "--plain-ids")["recommended"][0]
    assert first["because"][0] == "b5"


def test_a_known_node_brings_later_items(series):
    seen = {episode for viewer, episode, _ in viewings() if viewer == "v0"}
    other = min(set("abcd") - {episode[0] for episode in seen})
    assert listed(series, "v0", "--next", "--like", f"{other}5")[0] == f"{other}6"
    plain, with_cart = listed(series, "v0"), listed(series, "v0", "--like", f"{other}5", f"{other}6")
    assert not {*with_cart} & {*seen, f"{other}5", f"{other}6"}
    assert sum(name[0] == other for name in with_cart) > sum(name[0] == other for name in plain)


def test_the_positions_give_the_order_whatever_the_file_does(tmp_path):
    rows = [(viewer, episode, f"{step / 2 - 3}") for viewer, episode, step in viewings(100)]
    random.Random(1).shuffle(rows)
    rwne("train", write(tmp_path / "log.csv", "viewer,episode,step", rows), *BY_STEP, "--out", tmp_path / "run")
    assert not (tmp_path / "run/order.map").exists()
    assert listed(tmp_path / "run", "--next", "--like", "d6")[0] == "d7"
    assert rwne("recommend", tmp_path / "run", "--next", "--like", "d6").stderr == ""  # It is learnt only once.


def test_the_order_is_learnt_to_the_same_bytes_on_any_threads_and_again_if_it_is_damaged(tmp_path, series):
    one = sets("ranking.fit_at_end=true train.threads=1")
    rwne("train", series.with_name("log.csv"), *BY_STEP, *one, "--out", tmp_path / "run")
    kept, whole = tmp_path / "run/order.map", (series / "order.map").read_bytes()
    assert kept.read_bytes() == whole
    kept.write_bytes(whole[:5000] + bytes(100) + whole[5100:])
    assert "learning the order again" in rwne("recommend", tmp_path / "run", "v1", "--next").stderr
    assert kept.read_bytes() == whole


def test_an_update_puts_its_rows_last_though_their_positions_start_again(tmp_path, series):
    new = write(tmp_path / "new.csv", "viewer,episode,step", [(f"v{i}", "a1", 0) for i in range(3)] + [("w", "b3", 0)])
    rwne("update", series, new, "--out", tmp_path / "run")
    lists = lists_of(tmp_path / "run", "--next", "--again")
    assert [lists[viewer][0] for viewer in ("v0", "v1", "v2", "w")] == ["a2", "a2", "a2", "b4"]


def test_what_is_due_comes_again_and_what_lasts_does_not(grocer):
    lists = lists_of(grocer, "--for", "customer", "--again", "--top", "3")
    gadgets = {(customer, item) for customer, item, _ in groceries() if item.startswith("gadget")}
    assert not any((customer, item) in gadgets for customer, items in lists.items() for item in items)
    assert all("milk" in items for items in lists.values())
    with_soap = Counter(i % 4 for i in range(240) if f"soap{i % 7}" in lists[f"c{i}"])
    assert with_soap[0] > 55 and with_soap[3] < 15  # The one had it four weeks ago, and the other just now.


def test_what_goes_together_beats_what_is_in_every_basket(grocer):
    lists = lists_of(grocer, "--together", "--top", "1")
    assert all(lists[f"pasta{dish}"] == [f"sauce{dish}"] for dish in range(20))
    assert {*listed(grocer, "--together", "--like", "pasta1", "sauce2")[:2]} == {"sauce1", "pasta2"}
    assert listed(grocer, "c0", "--together", "--like", "pasta1")[0] == "sauce1"
    assert rwne_json("recommend", grocer, "c0", "--together", "--like", "unheard-of")["only_popular"]


def test_without_baskets_all_of_a_customer_goes_together(tmp_path):
    rwne("train", ROOT / "examples/purchases.csv", *FAST, "--out", tmp_path / "run")
    with (ROOT / "examples/purchases.csv").open() as file:
        rows = list(csv.reader(file))
    campers = {customer for customer, item in rows if item == "tent"}
    beside = Counter(item for customer, item in rows if customer in campers and item != "tent")
    assert beside[listed(tmp_path / "run", "--together", "tent")[0]] == max(beside.values())
    assert "--time or --position" in refusal("recommend", tmp_path / "run", "kim", "--next")


@pytest.mark.parametrize(
    "asker", [["1017"], ["1017", "--next"], ["--like", "P101"], ["--like"], ["P101", "--together"]]
)
def test_a_cap_takes_the_best_of_each_department_and_fills_the_list(shop_run, asker):
    with (SHOP / "products.csv").open() as file:
        departments = {row["product"]: row["department"] for row in csv.DictReader(file)}
    taken, expected = Counter(), []
    for name in listed(shop_run, "--top", "90", *asker):
        taken[departments[name]] += 1
        expected += [name] * (taken[departments[name]] <= 2)
    assert listed(shop_run, "--most-per", "department=2", *asker) == expected[:10] and len(expected) >= 10


def test_a_diverse_list_has_fewer_near_copies_and_keeps_its_best(series):
    plain, diverse = (lists_of(series, "--for", "viewer", "--top", "6", *flags) for flags in ([], ["--diverse"]))
    assert all(len({*items}) == 6 and items[0] == plain[viewer][0] for viewer, items in diverse.items())
    before, after = (sum(len({item[0] for item in items}) for items in lists.values()) for lists in (plain, diverse))
    assert after > 1.1 * before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("v1 --next --together", "give one"),
        ("v1 --together", "--like"),
        ("v1 v2 --like a1", "only one"),
        ("--next --like v1", "in no basket"),
        ("v1 --next --reverse", "--reverse"),
        ("v1 --most-per genre", "COLUMN=N"),
        ("v1 --most-per genre=0", "COLUMN=N"),
        ("v1 --most-per genre=2", "--nodes"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(series, arguments, words):
    assert words in refusal("recommend", series, *arguments.split())


@pytest.mark.parametrize("cell", ["", "third", "nan", "2024-01-05"])
def test_a_position_that_is_no_number_is_refused_with_its_line(tmp_path, cell):
    log = write(tmp_path / "log.csv", "viewer,episode,step", [*viewings(2), ("v1", "a1", cell)])
    assert "log.csv:18" in refusal("inspect", log, "--position", "step")


def test_evaluate_scores_the_next_rows_and_the_repeats_as_the_lists_do(tmp_path, grocer):
    later = [(f"c{i}", item, "2024-03-25") for i in range(0, 240, 3) for item in (f"soap{i % 7}", f"gadget{i % 30}")]
    later += [("c0", "milk", "2024-04-01"), ("c3", "novelty", "2024-04-01")]
    later += [("new", "pasta1", "2024-03-25"), ("new", "sauce1", "2024-03-26")]
    scores = rwne_json("evaluate", grocer, "--test", write(tmp_path / "test.csv", "customer,product,date", later))
    shares = [scores[f"{name}_share"] * scores["test_rows"] for name in ("unscored", "visitor")]
    assert scores["test_rows"] == 164 and shares == pytest.approx([1, 2])
    lists = lists_of(grocer, "--next", "--again")
    found = [item in lists[customer] for customer, item, _ in later[:160]]
    of_visitor = "sauce1" in listed(grocer, "--next", "--again", "--like", "pasta1")
    assert scores["again_recall_at_10"] == pytest.approx((sum(found) / 2 + of_visitor) / 81)
    assert scores["visitor_recall_at_20"] == ("sauce1" in listed(grocer, "--like", "pasta1", "--top", "20"))
    assert {"own_again_recall_at_10", "popular_next_recall_at_10", "no_vectors_next_recall_at_10"} < set(scores)


def test_a_holdout_by_position_takes_last_rows(tmp_path):
    rows = [row for row in viewings() if row[2] < 35]  # The last row is then one that follows from the one before.
    log, run = write(tmp_path / "log.csv", "viewer,episode,step", rows), tmp_path / "run"
    scores = rwne_json("train", log, *BY_STEP, *sets("graph.holdout=0.1"), "--out", run)
    assert scores["test_rows"] == 210 and scores["next_recall_at_10"] > 0.95 > 2 * scores["popular_next_recall_at_10"]
    rwne("report", run, "--output", tmp_path / "report.html")
    assert "Next-basket Recall@10 without the vectors" in (tmp_path / "report.html").read_text()
    rwne("inspect", log, "--position=step", *sets("graph.holdout=0.1"), "--write-edges", tmp_path / "kept.tsv")
    kept = {frozenset(line.split()[:2]) for line in (tmp_path / "kept.tsv").read_text().splitlines()}
    assert {step for *ends, step in rows if frozenset(ends) not in kept} == {30}


def test_test_rows_may_lack_the_positions(tmp_path, series):
    last = {viewer: episode for viewer, episode, _ in viewings()}
    later = [(viewer, f"{episode[0]}{int(episode[1:]) + 1}") for viewer, episode in last.items() if episode[1:] != "12"]
    run = shutil.copytree(series, tmp_path / "run")
    assert (
        rwne_json("evaluate", run, "--test", write(tmp_path / "t.csv", "viewer,episode", later))["next_recall_at_10"]
        > 0.9
    )


def test_two_runs_are_scored_on_the_same_rows_whatever_their_settings(tmp_path):
    later = SHOP / "next-fortnight.csv"
    scores = [
        rwne_json("train", SHOP / "orders.csv", *SHOPPING, *flags, "--test", later, "--out", tmp_path / name)
        for name, flags in (("plain", []), ("other", ["--features", SHOP / "products.csv", *sets("train.seed=5")]))
    ]
    for field in ("test_rows", "visitor_share", "popular_recall_at_20", "popular_next_recall_at_10"):
        assert scores[0][field] == pytest.approx(scores[1][field])


def test_the_server_has_the_order_ready_and_answers_as_the_command_does(tmp_path, shop_run):
    run = shutil.copytree(shop_run, tmp_path / "run", ignore=shutil.ignore_patterns("order.map"))
    with Server(run) as server:
        assert (run / "order.map").exists() and server.get("/v1/model")["ordered"]
        for arguments, flags in (
            ({"node": "1017", "next": True, "like": ["P101", "P102"]}, "1017 --next --like P101 P102"),
            ({"node": "1017", "again": True, "diverse": True}, "1017 --again --diverse"),
            ({"like": ["P101"], "together": True, "why": True}, "--like P101 --together --why"),
            ({"node": "1017", "most_per": ["department=1"]}, "1017 --most-per department=1"),
        ):
            assert server.post("/v1/recommend", **arguments) == json.loads(printed_by("recommend", run, *flags.split()))
        assert "COLUMN=N" in server.get("/v1/recommend", 400, node="1017", most_per="department")["error"]


@needs_data
def test_the_next_item_of_real_reviews(tmp_path):
    beauty = DATA / "beauty"
    scoring = ["--test", beauty / "latest.tsv.xz", *sets('evaluate.tasks=["link"] evaluate.queries=3000')]
    once = sets("ranking.fit_at_end=false")
    scores = rwne_json(
        "train", beauty / "past.tsv.xz", *FAST, "--position=position", *once, *scoring, "--out", tmp_path / "run"
    )
    assert scores["next_recall_at_10"] > max(0.11, scores["no_vectors_next_recall_at_10"])
