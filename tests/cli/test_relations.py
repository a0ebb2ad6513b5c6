"""Direction, types, ratings and events, from the file to each kind of answer."""

import csv
import json
import random
import shutil
from datetime import date, timedelta

import numpy as np
import onnx
import pytest

from ranks import finish
from served import Server, printed_by
from support import (
    DATA,
    DEMO_EDGES,
    ROOT,
    exported_arrays,
    exported_bytes,
    keyed_vectors,
    load_torchscript,
    needs_data,
    newest_step,
    refusal,
    rwne,
    rwne_json,
    sets,
    start,
    wait_for,
)

FAST = ("--preset", "fast")
HEADER = ("head", "relation", "tail")
PLACES = ROOT / "examples/places.csv"


def write(path, *rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(row.split(",") if isinstance(row, str) else row for row in rows)
    return path


def trained(folder, *rows, flags=()):
    rwne("train", write(folder / "rows.csv", *rows), *FAST, *flags, "--out", folder / "run")
    return folder / "run"


def listed(run, *arguments):
    return [answer["name"] for answer in rwne_json("recommend", run, *arguments)["recommended"]]


def society():
    """Most people speak their country's language, and all work in their own town and shun another."""
    dice, facts = random.Random(1), set()
    for town in range(40):
        facts |= {(f"t{town}", "lies_in", f"c{town % 10}"), (f"c{town % 10}", "official", f"l{town % 10}")}
    for person in range(400):
        town, me = dice.randrange(40), f"p{person}"
        language = town % 10 if dice.random() < 0.9 else dice.randrange(10)
        facts |= {(me, "lives_in", f"t{town}"), (me, "works_in", f"t{town}"), (me, "speaks", f"l{language}")}
        facts.add((me, "shuns", f"t{(town + 7) % 40}"))
    facts = sorted(facts)
    dice.shuffle(facts)
    return facts[150:], facts[:150]


KNOWN, HIDDEN = society()


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Tests must not change it."""
    return trained(tmp_path_factory.mktemp("society"), HEADER, *KNOWN, flags=sets("ranking.fit_at_end=true"))


def test_inspect_counts_each_relation(tmp_path):
    counts = {name: sum(fact[1] == name for fact in KNOWN) for _, name, _ in KNOWN}
    read = rwne_json("inspect", write(tmp_path / "t.csv", HEADER, *KNOWN), *sets("graph.holdout=0.1"))
    assert {relation["name"]: relation["edges"] for relation in read["relations"]} == counts
    assert f"'speaks' {counts['speaks']}" in rwne("inspect", tmp_path / "t.csv").stdout


def test_the_written_edges_keep_their_relations(tmp_path):
    facts = write(tmp_path / "t.csv", HEADER, *KNOWN)
    read = rwne_json("inspect", facts, *sets("graph.holdout=0.1"), "--write-edges", tmp_path / "rest.tsv")
    _, *rest = map(tuple, map(str.split, (tmp_path / "rest.tsv").read_text().splitlines()))
    assert set(rest) < set(KNOWN) and len(rest) == len(KNOWN) - read["held_out_edges"]
    assert len(rwne_json("inspect", tmp_path / "rest.tsv")["relations"]) == len(read["relations"])


def test_only_the_asked_relation_counts_as_had(run):
    had = {(a, b) for a, relation, b in KNOWN if relation == "lives_in"}
    wanted = [(a, b) for a, relation, b in HIDDEN if relation == "works_in" and (a, b) in had]
    assert len(wanted) > 20
    assert all(listed(run, a, "--relation", "works_in")[0] == b for a, b in wanted[:8])
    for a, b in wanted[:3]:
        assert b not in listed(run, a, "--relation", "lives_in", "--top", 1000)
        assert b in listed(run, a, "--relation", "lives_in", "--again", "--top", 1000)
        assert a in listed(run, b, "--relation", "works_in", "--reverse", "--top", 4)


def test_why_names_a_path_of_known_facts_from_the_node_to_the_answer(run):
    paths = 0
    for result in rwne_json("recommend", run, "--all", "--relation", "speaks", "--why", "--top", 2)["results"]:
        for answer in result["recommended"]:
            here, passed = result["node"], []
            for fact in answer["path"]:
                assert (fact["source"], fact["relation"], fact["target"]) in KNOWN
                (here,) = {fact["source"], fact["target"]} - {here}
                passed.append(here)
            assert here == (answer["name"] if answer["path"] else result["node"])
            assert len(set(passed)) == len(passed)
            paths += bool(answer["path"])
    assert paths > 100


def test_an_open_or_unknown_relation_draws_the_choices(run, tmp_path):
    exporting = ("export", run, "--for", "recommend", "--output", tmp_path / "v.csv")
    pairs = write(tmp_path / "pairs.csv", "p1,l1")
    for command in (("recommend", run, "p1"), ("recommend", run, "--like", "l1"), ("score", run, pairs), exporting):
        message = refusal(*command)
        assert "--relation" in message and "'speaks'" in message and "'shuns'" in message
    assert "did you mean 'speaks'" in refusal("recommend", run, "p1", "--relation", "speeks")
    assert listed(run, "p1", "--relation", "SPEAKS") == listed(run, "p1", "--relation", "speaks")


def test_evaluate_gives_the_filtered_mrr_of_the_lists(run, tmp_path):
    lists, reciprocals = {}, []
    for relation in {relation for _, relation, _ in HIDDEN}:
        for reverse in ([], ["--reverse"]):
            for result in rwne_json("recommend", run, "--all", "--relation", relation, *reverse, "--top", 120)[
                "results"
            ]:
                lists[result["node"], relation, bool(reverse)] = [answer["name"] for answer in result["recommended"]]
    test = [*HIDDEN, *((f"stranger{n}", "speaks", "l1") for n in range(20))]
    asked = [pair for a, relation, b in test for pair in (((a, relation, False), b), ((b, relation, True), a))]
    for question, end in asked:
        rivals = [name for name in lists.get(question, []) if name == end or (question, name) not in asked][:100]
        reciprocals.append(1 / (rivals.index(end) + 1) if end in rivals else 0)
    own = shutil.copytree(run, tmp_path / "run")
    scores = rwne_json("evaluate", own, "--test", write(tmp_path / "test.csv", HEADER, *test))
    assert scores["mrr"] == pytest.approx(np.mean(reciprocals), abs=0.002)
    assert scores["filtered_hits_at_10"] == pytest.approx(np.mean(np.array(reciprocals) >= 0.1), abs=0.004)
    assert min(scores["mrr"], scores["no_vectors_mrr"]) > 0.65 > 0.25 > scores["popular_mrr"]
    alone = rwne_json("evaluate", own, "--test", tmp_path / "test.csv", *sets("evaluate.relation=lives_in"))
    assert alone["mrr"] != scores["mrr"]


@pytest.mark.parametrize(
    "layout",
    [
        lambda rows: [HEADER, *rows],
        lambda rows: rows,
        lambda rows: [(a, b, relation) for a, relation, b in rows],
        lambda rows: [("tail", "note", "head", "relation"), *((b, "x", a, relation) for a, relation, b in rows)],
    ],
)
def test_score_gives_what_the_list_has(run, tmp_path, layout):
    answers = rwne_json("recommend", run, "p3", "--relation", "speaks", "--again", "--top", 4)["recommended"][::-1]
    rows = [("p3", "speaks", answer["name"]) for answer in (*answers, answers[0])]
    scores = rwne_json("score", run, write(tmp_path / "pairs.csv", *layout(rows)))["scores"]
    assert [(row["source"], row["relation"], row["target"]) for row in scores] == rows
    assert [row["score"] for row in scores[:4]] == [answer["score"] for answer in answers]


def test_score_reads_a_pipe_writes_a_table_and_names_the_line_of_an_unknown_node(run, demo_run, tmp_path):
    rwne("score", run, "-", "--relation", "speaks", "--output", tmp_path / "out.csv", input="p1 l1\np2 l2\n")
    assert [row[:3] for row in csv.reader((tmp_path / "out.csv").read_text().splitlines())] == [
        ["source", "relation", "target"],
        ["p1", "speaks", "l1"],
        ["p2", "speaks", "l2"],
    ]
    pairs = write(tmp_path / "pairs.csv", "p1,speaks,l1", "p1,speaks,nobody")
    assert "pairs.csv:2" in refusal("score", run, pairs)
    assert "pairs.csv" in refusal("score", run, pairs, "--output", pairs)
    plain = shutil.copytree(demo_run, tmp_path / "plain")
    best = rwne_json("recommend", plain, "17")["recommended"][0]
    assert rwne_json("score", plain, "-", input=f"17,{best['name']}\n")["scores"][0]["score"] == best["score"]


def test_the_server_answers_as_the_commands_do(run, tmp_path):
    with Server(run) as server:
        assert set(server.get("/v1/model")["relations"]) == {relation for _, relation, _ in KNOWN}
        printed = printed_by("recommend", run, "t1", "--relation", "works_in", "--reverse", "--why")
        assert server.get("/v1/recommend", node="t1", relation="works_in", reverse=1, why=1) == json.loads(printed)
        printed = printed_by("score", run, write(tmp_path / "p.csv", "p1,speaks,l1", "p1,speaks,l2"))
        assert server.post("/v1/score", source="p1", relation="speaks", target=["l1", "l2"]) == json.loads(printed)
        assert "'speaks'" in server.get("/v1/recommend", 400, node="p1")["error"]
        server.post("/v1/score", 400, source=["p1", "p2"], relation="speaks", target=["l1", "l2", "l3"])
        server.post("/v1/score", 404, source="p1", relation="speaks", target="nobody")


def test_the_exports_score_a_fact_alike_and_tell_relations_apart(run, tmp_path):
    rwne("export", run, "--output", tmp_path / "v.pt")
    module = load_torchscript(tmp_path / "v.pt")
    people, towns = map(list, zip(*((a, b) for a, relation, b in KNOWN if relation == "lives_in"), strict=True))
    living = module.directed_score(people, towns, "lives_in").numpy()
    assert np.mean(living > module.directed_score(people, towns, "shuns").numpy()) > 0.95
    assert np.mean(living > module.directed_score(towns, people, "lives_in").numpy()) > 0.95
    assert module.score(people, towns).tolist() == pytest.approx(module.score(towns, people).tolist())
    with pytest.raises(Exception, match="several relations"):
        module.directed_score(people, towns)

    names, vectors = exported_arrays(run, tmp_path, "--for", "recommend", "--relation", "lives_in")
    of = dict(zip(names, vectors, strict=True))
    products = [of[f"source:{a}"] @ of[f"target:{b}"] for a, b in zip(people, towns, strict=True)]
    assert products == pytest.approx(living, abs=1e-3)

    rwne("export", run, "--output", tmp_path / "v.onnx")
    onnx.checker.check_model(str(tmp_path / "v.onnx"), full_check=True)
    assert rwne_json("similar", tmp_path / "v.onnx", "p1") == rwne_json("similar", run, "p1")


@pytest.mark.parametrize("preset", [FAST, ("--preset", "best"), ()])
def test_nodes_with_the_same_links_and_opposite_relations_stay_apart(tmp_path, preset):
    rows = [
        (f"{drug}{n}", relation, illness)
        for n in range(4)
        for drug, cured, caused in (("asp", "ache", "ulcer"), ("ome", "ulcer", "ache"))
        for relation, illness in (("treats", cured), ("causes", caused))
    ]
    rwne("train", write(tmp_path / "drugs.csv", HEADER, *rows[1:]), *preset, "--out", tmp_path / "run")
    for drug in ("asp1", "ome2"):
        assert {
            answer["name"][:3] for answer in rwne_json("similar", tmp_path / "run", drug, "--top", 2)["similar"]
        } == {drug[:3]}
    assert listed(tmp_path / "run", "asp0", "--relation", "treats")[0] == "ache"


def test_a_follow_back_is_offered_and_scored_honestly(tmp_path):
    dice = random.Random(1)
    arcs = {(f"u{dice.randrange(200)}", f"u{dice.randrange(200)}") for _ in range(900)}
    arcs |= {(b, a) for a, b in sorted(arcs) if dice.random() < 0.8}
    run = trained(tmp_path, "follower,followee", *sorted(arcs), flags=sets("graph.holdout=0.1"))
    scores = rwne_json("evaluate", run)
    assert scores["recall_at_20"] > 0.7 > 0.2 > scores["popular_recall_at_20"]
    fan, star = next((a, b) for a, b in sorted(arcs) if a != b and (b, a) not in arcs)
    assert fan in listed(run, star, "--top", 5) and star not in listed(run, fan, "--top", 300)
    assert star in listed(run, fan, "--reverse", "--top", 5)
    assert f"{star} <-followee- {fan}" in rwne("recommend", run, star, "--why").stdout


def test_an_arc_without_a_relation_has_a_directed_score(tmp_path):
    arcs = [(f"n{a}", f"n{(a + step) % 40}") for a in range(40) for step in (1, 2, 3)]
    rwne("train", write(tmp_path / "arcs.csv", *arcs), "--directed", "--preset", "best", "--out", tmp_path / "run")
    for name in ("v.onnx", "v.pt"):
        rwne("export", tmp_path / "run", "--output", tmp_path / name)
    module, (sources, targets) = load_torchscript(tmp_path / "v.pt"), map(list, zip(*arcs, strict=True))
    assert (module.directed_score(sources, targets) > module.directed_score(targets, sources)).all()


def test_only_walks_beyond_the_paper_go_against_an_arc(tmp_path):
    edges = write(tmp_path / "edges.csv", "source,target", "a,b", "b,c")

    def reached_from_c(*flags):
        rwne("walks", edges, "--output", tmp_path / "walks.tsv", *sets("train.epochs=5"), *flags)
        walks = [line.split("\t") for line in (tmp_path / "walks.tsv").read_text().splitlines()]
        return {node for root, *hits in walks if root == "c" for node in hits}

    assert reached_from_c("--directed") == set()
    assert reached_from_c("--directed", *sets("walk.both_ways=true")) == {"a", "b", "c"}
    write(edges, "citing,cited", "a,b", "b,c")
    assert reached_from_c() == {"a", "b", "c"}


def shop_events():
    """Half of what is put into a cart is bought, unless it is taken out again. Views say less."""
    dice, rows = random.Random(1), []
    for user in range(300):
        for item in dice.sample(range(80), 9):
            steps = dice.choice([["view"], ["view"], ["view", "cart"], ["view", "cart", "remove_from_cart"]])
            chance = {"view": 0.1, "cart": 0.7, "remove_from_cart": 0}[steps[-1]]
            day = date(2024, 1, 1) + timedelta(dice.randrange(60))
            rows += [(f"u{user}", step, f"i{item}", day) for step in steps]
            rows += [(f"u{user}", "buy", f"i{item}", day + timedelta(20))] * (dice.random() < chance)
    return rows


def test_carts_and_views_foretell_purchases_and_a_removal_does_not(tmp_path):
    own = [("me", "buy", "i0"), ("me", "view", "i1"), ("me", "view", "i2"), ("me", "cart", "i2")]
    own += [("me", event, "i3") for event in ("view", "cart", "remove_from_cart")]
    run = trained(tmp_path, "user,event,item", *(row[:3] for row in shop_events()), *own)
    found = listed(run, "me", "--relation", "buy", "--top", 80)
    assert found[:2] == ["i2", "i1"] and "i3" in found[2:] and "i0" not in found
    assert all(name[0] == "u" or name == "me" for name in listed(run, "i2", "--relation", "buy"))
    assert "from user to item" in refusal("recommend", run, "me", "--relation", "buy", "--reverse")
    assert {row["node"][0] for row in rwne_json("recommend", run, "--all", "--relation", "buy")["results"]} == {
        "u",
        "m",
    }
    assert "i0" not in listed(run, "--like", "i0", "--relation", "buy", "--top", 80)


def test_the_newest_events_are_held_out_and_come_back(tmp_path):
    rows = sorted((row for row in shop_events() if row[3].month < 3), key=lambda row: row[3])
    run = trained(tmp_path, "user,event,item,day", *rows, flags=("--time", "day", *sets("graph.holdout=0.05")))
    assert rwne_json("evaluate", run, *sets("evaluate.relation=buy"))["recall_at_20"] > 0.5
    user, _, item, _ = next(row for row in rows[::-1] if row[1] == "buy")
    assert item not in listed(run, user, "--relation", "buy", "--top", 80)


def test_an_update_brings_facts_relations_and_nodes(run, tmp_path):
    person, _, language = next(fact for fact in HIDDEN if fact[1] == "speaks")
    town = next(b for a, relation, b in KNOWN if relation == "lives_in")
    new = write(tmp_path / "new.csv", HEADER, (person, "speaks", language), "p1,admires,p2", ("zoe", "lives_in", town))
    rwne("update", run, new, "--out", tmp_path / "later")
    assert language not in listed(tmp_path / "later", person, "--relation", "speaks", "--top", 1000)
    assert listed(tmp_path / "later", "zoe", "--relation", "works_in")[0] == town
    assert "p2" not in listed(tmp_path / "later", "p1", "--relation", "admires", "--top", 1000)
    counts = json.loads((tmp_path / "later/run.json").read_text())["graph"]["relations"]
    assert sum(relation["edges"] for relation in counts) == len(KNOWN) + 3


def test_an_update_brings_a_second_relation(tmp_path):
    run = trained(tmp_path, "user,event,item", "a,view,x", "b,view,x", "b,view,y")
    assert listed(run, "a") == listed(run, "a", "--relation", "view") == ["y"]
    rwne(
        "update",
        run,
        write(tmp_path / "new.csv", "user,event,item", "b,buy,x", "b,View,x"),
        "--out",
        tmp_path / "later",
    )
    assert listed(tmp_path / "later", "a", "--relation", "buy")[0] == "x"
    assert listed(tmp_path / "later", "a", "--relation", "view") == ["y"]
    assert len(json.loads((tmp_path / "later/run.json").read_text())["graph"]["relations"]) == 2


def test_the_latest_rating_counts_in_an_update_by_the_scale_of_the_run(tmp_path):
    header = "user,item,rating,day"
    old = ["a,x,9,2024-01-05", "a,y,2,2024-01-05", "a,z,9,2024-01-05", "a,w,2,2024-01-05"]
    old += [f"b,{item},8,2024-01-0{day}" for day, item in enumerate("xyzwv", 1)]
    run = trained(tmp_path, header, *old, flags=("--time", "day"))
    assert set(listed(run, "a", "--again")) == {"x", "z", "v"}
    new = write(tmp_path / "new.csv", header, "a,x,4,2024-01-06", "a,z,1,2024-01-02")
    rwne("update", run, new, "--out", tmp_path / "second")
    assert set(listed(tmp_path / "second", "a", "--again")) == {"z", "v"}
    new = write(tmp_path / "newer.csv", header, "a,y,7,2024-01-07", "a,w,10,2024-01-03", "a,x,10,2024-01-05")
    rwne("update", tmp_path / "second", new, "--out", tmp_path / "third")
    assert set(listed(tmp_path / "third", "a", "--again")) == {"y", "z", "v"}
    assert listed(tmp_path / "third", "a") == ["v"]


def test_linked_tables_are_relations(tmp_path):
    views = write(
        tmp_path / "views.csv", "user,item", *(row[::2] for row in shop_events() if row[1] == "view"), "me,i1"
    )
    buys = write(tmp_path / "buys.csv", "user,item", *(row[::2] for row in shop_events() if row[1] == "buy"), "me,i0")
    brands = write(tmp_path / "brands.csv", "item,brand", *(f"i{n},b{n % 8}" for n in range(80)))
    links = ("--link", views, "user", "item", "--link", brands, "item", "brand")
    assert {row["name"] for row in rwne_json("inspect", buys, *links)["relations"]} == {"buys", "views", "brand"}
    rwne("train", buys, *links, *FAST, "--out", tmp_path / "run")
    assert listed(tmp_path / "run", "me")[0] == listed(tmp_path / "run", "me", "--relation", "buys")[0] == "item:i1"
    assert listed(tmp_path / "run", "me", "--relation", "views")[0] == "item:i0"
    assert all(name.startswith("brand:") for name in listed(tmp_path / "run", "i1", "--relation", "brand"))


def test_another_graph_may_list_the_relations_in_another_order(run, tmp_path):
    turned = write(tmp_path / "turned.csv", HEADER, *KNOWN[::-1])
    person = next(a for a, relation, _ in HIDDEN if relation == "speaks")
    own, other = (
        rwne_json("recommend", run, person, "--relation", "speaks", "--top", 1, *graph)["recommended"][0]
        for graph in ((), ("--graph", turned))
    )
    assert own["name"] == other["name"] and own["score"] == pytest.approx(other["score"], abs=0.5)


def test_one_undirected_relation_changes_no_byte(tmp_path):
    edges = [line.split() for line in DEMO_EDGES.read_text().splitlines() if line[0].isdigit()]
    write(tmp_path / "plain.csv", "source,target", *edges)
    write(tmp_path / "named.csv", "source,target,relation", *((*edge, "knows") for edge in edges))
    for name in ("plain", "named"):
        rwne("train", tmp_path / f"{name}.csv", *FAST, *sets("graph.directed=false"), "--out", tmp_path / name)
    assert exported_bytes(tmp_path / "plain") == exported_bytes(tmp_path / "named")


def outcome(run):
    rwne("export", run, "--for", "recommend", "--relation", "pays_in", "--output", run.with_suffix(".csv"))
    return (
        exported_bytes(run),
        run.with_suffix(".csv").read_bytes(),
        rwne("recommend", run, "Basel", "--relation", "pays_in").stdout,
    )


@pytest.mark.parametrize("settings", ["train.order=community", "train.engine=reference model.precision=bfloat16"])
def test_a_killed_run_resumes_to_the_same_bytes_at_any_thread_count(tmp_path, settings):
    train = ["train", PLACES, "--preset", "best", *sets(f"{settings} model.dim=21 train.epochs=80 train.batch_size=12")]
    train += sets("negatives.shared_by=4 relations.negatives=20 relations.steps=5")
    rwne(*train, *sets("train.threads=1"), "--out", tmp_path / "whole")
    steps = newest_step(tmp_path / "whole")
    for threads, goal in ((2, steps // 8), (5, steps // 3)):
        process = start(
            *train, *sets(f"train.threads={threads} checkpoint.every_seconds=0"), "--resume", "--out", tmp_path / "run"
        )
        wait_for(lambda goal=goal: newest_step(tmp_path / "run") >= goal, process)
        process.kill()
        process.communicate()
    assert newest_step(tmp_path / "run") < steps
    rwne("resume", tmp_path / "run", *sets("train.threads=3 checkpoint.every_seconds=60"))
    assert outcome(tmp_path / "run") == outcome(tmp_path / "whole")


@pytest.mark.parametrize("engine", ["fused", "reference"])
def test_two_ranks_train_relations_as_one_process_does(tmp_path, launch, engine):
    train = [
        "train",
        write(tmp_path / "facts.csv", HEADER, *KNOWN),
        *sets("model.dim=12 train.epochs=5 train.threads=1"),
    ]
    train += sets("optimizer.second_moment=row train.batch_size=200 relations.steps=4")
    finish(launch([[*train, *sets(f"train.engine={engine}"), "--out", tmp_path / "two"]] * 2))
    rwne(*train, "--out", tmp_path / "one")
    assert np.allclose(keyed_vectors(tmp_path / "two").vectors, keyed_vectors(tmp_path / "one").vectors, atol=2e-3)
    two, one = (
        exported_arrays(tmp_path / run, tmp_path, "--for=recommend", "--relation=shuns")[1] for run in ("two", "one")
    )
    assert np.allclose(two, one, atol=4e-3)


def test_two_ranks_that_own_communities_learn_the_relations(tmp_path, launch):
    facts, test = write(tmp_path / "facts.csv", HEADER, *KNOWN), write(tmp_path / "test.csv", HEADER, *HIDDEN)
    finish(launch([["train", facts, *FAST, *sets("train.threads=1"), "--out", tmp_path / "two"]] * 2))
    assert rwne_json("evaluate", tmp_path / "two", "--test", test)["mrr"] > 0.7
    names, vectors = exported_arrays(tmp_path / "two", tmp_path, "--for=recommend", "--relation=lives_in")
    best = {
        name: names[len(names) // 2 + np.argmax(vectors[len(names) // 2 :] @ vector)]
        for name, vector in zip(names, vectors, strict=True)
    }
    assert np.mean([best[f"source:{a}"] == f"target:{b}" for a, relation, b in KNOWN if relation == "lives_in"]) > 0.9


@needs_data
def test_real_mails_and_facts(tmp_path):
    mails, codex = DATA / "email-eu-core", DATA / "codex-s"
    scored = (*FAST, *sets('evaluate.tasks=["link"] evaluate.queries=1000'))
    scores = rwne_json(
        "train", mails / "known.tsv", "--directed", "--test", mails / "test.tsv", *scored, "--out", tmp_path / "a"
    )
    assert scores["recall_at_20"] > 0.75
    scores = rwne_json(
        "train", codex / "train.tsv.xz", "--test", codex / "valid.tsv.xz", *scored, "--out", tmp_path / "b"
    )
    assert scores["mrr"] > 0.38 > 0.22 > scores["popular_mrr"]
