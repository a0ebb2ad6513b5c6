"""Linked tables, kinds in questions, and node tables."""

import csv
import json
import shutil
from collections import defaultdict

import pytest

from support import DATA, ROOT, exported_bytes, needs_data, refusal, rwne, rwne_json, sets

LINKS = ["--link", "menus.csv", "menu", "recipe", "--link", "recipes.csv", "recipe", "methods=method"]
TRAIN = ["train", "ingredients.csv", *LINKS, "--nodes", "recipes.csv", "--labels", "cuisines.csv", "--preset", "best"]


@pytest.fixture(autouse=True)
def kitchen(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples/kitchen", tmp_path / "kitchen"))
    return tmp_path / "kitchen"


@pytest.fixture
def run(tmp_path):
    rwne(*TRAIN, "--features", "recipes.csv", "--out", tmp_path / "run")
    return tmp_path / "run"


def rows_of(path):
    with open(path, newline="") as lines:
        return list(csv.reader(lines))


def lines_of(*arguments):
    return [line.split("\t") for line in rwne(*arguments).stdout.splitlines()]


def kinds_in(names):
    return {name.partition(":")[0] for name in names}


def test_inspect_counts_kinds_tables_and_shared_ids():
    ingredients, menus, recipes = (rows_of(f"{name}.csv")[1:] for name in ("ingredients", "menus", "recipes"))
    methods = [method for row in recipes for method in row[3].split("|") if method]
    found = rwne_json("inspect", "ingredients.csv", *LINKS)
    assert {kind["name"]: kind["nodes"] for kind in found["kinds"]} == {
        "recipe": len(recipes) - 1,  # The last has no edge in any table.
        "ingredient": len({name for _, name in ingredients}),
        "menu": len({menu for menu, _ in menus}),
        "method": len(set(methods)),
    }
    assert [table["edges"] for table in found["tables"]] == [len(ingredients), len(menus), len(methods)]
    assert {"kind": "recipe", "count": 24, "shared": 24} in found["tables"][2]["ids"]
    assert found["warnings"] == [] and found["sides"] is None


def test_tables_that_share_no_id_draw_a_warning(kitchen):
    (kitchen / "menus.csv").write_text("menu,recipe\nlunch,R1\nlunch,R2\ndinner,R3\n")
    (warning,) = rwne_json("inspect", "ingredients.csv", *LINKS[:4])["warnings"]
    assert "menus.csv" in warning and "R1" in warning


@pytest.mark.parametrize(
    ("settings", "shares"),
    [("", [109**0.5, 30**0.5, 37**0.5]), ("graph.share=1 graph.links.1.share=3 graph.links.2.share=0.5", [1, 3, 0.5])],
)
def test_each_table_has_its_share_of_the_weight(settings, shares):
    rwne("inspect", "ingredients.csv", *LINKS, *sets(settings), "--write-edges", "all.tsv")
    weights = defaultdict(float)
    with open("all.tsv") as lines:
        for *ends, weight in (line.split("\t") for line in lines):
            weights[(kinds_in(ends) - {"recipe"}).pop()] += float(weight)
    found = [weights[kind] / sum(weights.values()) for kind in ("ingredient", "menu", "method")]
    assert found == pytest.approx([share / sum(shares) for share in shares], abs=1e-4)


def test_columns_of_the_same_file_become_kinds_and_follow_its_conditions(kitchen):
    (kitchen / "films.csv").write_text(
        "film,director,actor_1,actor_2,genres,year\n"
        "f1,d1,a1,a2,Action|Comedy,2001\nf2,d1,a2,,Comedy,2002\nf3,d2,a3,a1,Drama,1990\n"
    )
    own = ["films.csv", "--source", "film", "--target", "director", "--where", "year > 2000"]
    rwne("inspect", *own, "--link", "films.csv", "film", "actor_1=actor,actor_2=actor,genres", "--write-edges", "e.tsv")
    edges = {frozenset(line.split("\t")[:2]) for line in (kitchen / "e.tsv").read_text().splitlines()}
    others = {
        "film:f1": "director:d1 actor:a1 actor:a2 genres:Action genres:Comedy",
        "film:f2": "director:d1 actor:a2 genres:Comedy",
    }
    assert edges == {frozenset((film, other)) for film, names in others.items() for other in names.split()}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--link menus.csv menu recipy", "recipe"),
        ("--link absent.csv menu recipe", "absent.csv"),
        ("--link menus.csv menu --json", "--link"),
        ("--link menus.csv menu recipe --set graph.links.2.share=1", "graph.links.N"),
        ("--link menus.csv menu recipe --set graph.links.1.share=0", "share"),
        ("--link menus.csv menu recipe,", "empty"),
        ('--set graph.links=[{"path":"","source":1,"targets":2}]', "path is missing or empty"),
        ("--nodes absent.csv", "absent.csv"),
    ],
)
def test_a_wrong_table_is_refused(arguments, words):
    assert words in refusal("inspect", "ingredients.csv", *arguments.split())


def test_a_plain_id_does_where_one_node_fits(run):
    assert lines_of("similar", run, "tofu") == lines_of("similar", run, "ingredient:tofu")
    assert "'recipe:3' or 'menu:3'" in refusal("similar", run, "3")
    assert lines_of("similar", run, "3", "--for", "menu") == lines_of("similar", run, "menu:3")
    assert lines_of("recommend", run, "3") == lines_of("recommend", run, "recipe:3")
    assert "not 'menu'" in refusal("similar", run, "tofu", "--for", "menu")
    assert "'recipe', 'ingredient', 'menu' and 'method'" in refusal("recommend", run, "3", "--among", "dish")


@pytest.mark.parametrize("command", ["similar", "recommend"])
@pytest.mark.parametrize("among", ["recipe", "menu", "ingredient"])
def test_for_and_among_choose_the_kinds(run, command, among):
    rows = lines_of(command, run, "--all", "--for", "menu", "--among", among, "--top", 4)
    assert len(rows) == 10 * 4
    assert kinds_in(row[0] for row in rows) == {"menu"} and kinds_in(row[1] for row in rows) == {among}
    if command == "recommend":
        assert not {(f"menu:{a}", f"recipe:{b}") for a, b in rows_of("menus.csv")} & {(a, b) for a, b, _ in rows}


def test_recommendations_follow_a_nodes_first_table(run):
    offered = defaultdict(set)
    for node, other, _ in lines_of("recommend", run, "--all"):
        offered[node.partition(":")[0]] |= kinds_in([other])
    assert offered == {"recipe": {"ingredient"}, "ingredient": {"recipe"}, "menu": {"recipe"}, "method": {"recipe"}}


def test_labels_and_clusters_apply_to_one_kind(run, kitchen):
    cuisines = {str(number): ["italian", "japanese", "mexican"][(number - 1) // 8] for number in (5, 8, 13, 16, 21, 24)}
    found = rwne_json("classify", run, "--plain-ids")
    assert {row["node"]: row["label"] for row in found["predictions"]} == cuisines | {"25": "japanese"}
    assert kinds_in(row[0] for row in lines_of("cluster", run)) == {"recipe"}
    assert len(lines_of("cluster", run, "--for", "menu", "--clusters", 3)) == 10

    (kitchen / "some.csv").write_text("id,class\n1,a\n2,a\n4,b\n5,b\n")
    assert "labels.kind" in refusal("classify", run, "--labels", "some.csv")
    assert kinds_in(row[0] for row in lines_of("classify", run, "--labels", "some.csv", "--for", "menu")) == {"menu"}


def test_shown_columns_follow_the_usual_ones(run):
    titles = {row[0]: row[1:3] for row in rows_of("recipes.csv")}
    shown = ["--show", "title", "--show", "minutes", "--plain-ids"]
    rwne("recommend", run, "--all", "--for", "menu", *shown, "--output", "found.csv")
    header, *rows = rows_of("found.csv")
    assert header == ["node", "candidate", "score", "title", "minutes"]
    assert rows and all(row[3:] == titles[row[1]] for row in rows)
    (near,) = rwne_json("similar", run, "tofu", "--among", "ingredient", "--top", 1, *shown)["similar"]
    assert near["title"] is None
    assert all(row[2:] == titles[row[0]] for row in lines_of("cluster", run, *shown))
    assert "'title'" in refusal("similar", run, "tofu", "--show", "titel")


def test_a_table_given_with_a_question_replaces_its_columns_and_its_text_stays_text(run, kitchen):
    texts = ["=1+1", '<script>alert("x")</script>', 'two\nlines, "quoted"']
    with open("new.csv", "w", newline="") as lines:
        csv.writer(lines).writerows([("recipe", "title", "cluster"), *zip((1, 2, 3), texts, "abc", strict=True)])
    question = ["cluster", run, "--nodes", "new.csv", "--show", "title", "--show", "cluster"]
    rwne(*question, "--output", "found.csv")
    header, *rows = rows_of("found.csv")
    assert header == ["node", "cluster", "title", "shown_cluster"]
    assert [row[2] for row in rows[:4]] == ["'=1+1", *texts[1:], ""]
    assert len(lines_of(*question)) == 25
    assert "input" in refusal(*question, "--output", "new.csv")

    (kitchen / "recipes.csv").write_text((kitchen / "recipes.csv").read_text().replace("Garlic", "<script>Garlic"))
    rwne(*TRAIN, "--out", "marked")
    rwne("report", "marked", "--output", "page.html")
    assert "&lt;script&gt;Garlic focaccia" in (kitchen / "page.html").read_text()


@pytest.mark.parametrize("engine", ["fused", "reference"])
def test_a_run_resumes_to_the_same_bytes_and_answers_without_its_input(tmp_path, kitchen, engine):
    (kitchen / "parts.csv").write_text("ingredient,sort\ntofu,soy\nmiso,soy\nlime,fruit\ntomato,fruit\nyuzu,fruit\n")
    train = [*TRAIN, "--features", "recipes.csv", "--features", "parts.csv", *sets(f"train.engine={engine}")]
    train += sets("optimizer.schedule=constant walk.alpha=0.5 output.near_weight=0.5")
    whole, early, late = (tmp_path / name for name in ("whole", "early", "late"))
    rwne(*train, "--out", whole, *sets("train.epochs=12 train.threads=1"))
    rwne(*train, "--out", early, *sets("train.epochs=5 train.threads=2"))
    shutil.copytree(early, late)
    rwne("resume", early, *sets("train.epochs=12"))
    questions = [["recommend", "--all"], ["similar", "--all"], ["classify"], ["cluster"]]
    answers = [rwne(name, whole, *more, "--show", "title").stdout for name, *more in questions]
    for table in kitchen.iterdir():
        table.unlink()
    rwne("resume", late, *sets("train.epochs=12"))
    assert exported_bytes(early) == exported_bytes(whole) == exported_bytes(late)
    assert [rwne(name, late, *more, "--show", "title").stdout for name, *more in questions] == answers


def test_exported_vectors_are_scored_and_recommended_beside_linked_tables(run):
    rwne("export", run, "--output", "vectors.npy")
    graph = ["--graph", "ingredients.csv", *LINKS]
    scores = rwne_json("evaluate", "vectors.npy", *graph, "--labels", "cuisines.csv")
    assert scores["micro_f1"] == rwne_json("evaluate", run)["micro_f1"]
    offered = {row[0] for row in lines_of("recommend", "vectors.npy", "menu:1", *graph, "--top", 30)}
    menus = rows_of("menus.csv")[1:]
    assert offered == {f"recipe:{recipe}" for _, recipe in menus} - {f"recipe:{b}" for a, b in menus if a == "1"}


def test_walks_proximity_and_experiments_take_links(kitchen):
    all_kinds = {"recipe", "ingredient", "menu", "method"}
    rwne("walks", "ingredients.csv", *LINKS, *sets("train.epochs=1"), "--output", "walks.tsv")
    assert kinds_in((kitchen / "walks.tsv").read_text().replace("\t", "\n").splitlines()) == all_kinds
    assert kinds_in(rwne_json("proximity", "ingredients.csv", *LINKS, "--node", "tofu")) == all_kinds
    sweep = {"graph": {"path": "ingredients.csv", "labels": "cuisines.csv"}, "seeds": [1]}
    (kitchen / "sweep.json").write_text(json.dumps(sweep))
    rwne("experiment", "sweep.json", *LINKS, *sets("train.epochs=2"), "--out", "sweep")
    rwne("export", "sweep", "--output", "best.csv")
    assert kinds_in(row[0] for row in rows_of("best.csv")[1:]) == all_kinds


def test_a_changed_link_is_noticed(run, kitchen):
    (kitchen / "menus.csv").write_text((kitchen / "menus.csv").read_text() + "1,9\n")
    assert "menus.csv has changed" in rwne("resume", run).stderr


def test_a_piped_link_is_kept_in_the_run(tmp_path, kitchen):
    train = ["train", "ingredients.csv", "--preset", "fast", "--out"]
    rwne(*train, tmp_path / "piped", "--link", "-", "menu", "recipe", input=(kitchen / "menus.csv").read_text())
    rwne(*train, tmp_path / "plain", *LINKS[:4])
    for name in ("piped", "plain"):
        rwne("resume", (tmp_path / name).rename(tmp_path / f"moved-{name}"), *sets("train.epochs=60"))
    assert exported_bytes(tmp_path / "moved-piped") == exported_bytes(tmp_path / "moved-plain")


def test_a_config_finds_its_tables_beside_it(run, kitchen, tmp_path):
    links = [
        {"path": "menus.csv", "source": "menu", "targets": "recipe"},
        {"path": "recipes.csv", "source": 1, "targets": ["methods=method"]},
    ]
    graph = {"path": "ingredients.csv", "links": links, "nodes": "recipes.csv", "features": ["recipes.csv"]}
    (kitchen / "all.json").write_text(json.dumps({"graph": graph}))
    rwne("train", kitchen / "all.json", "--preset", "best", "--out", "again", cwd=tmp_path)
    assert exported_bytes(tmp_path / "again") == exported_bytes(run)


def test_edges_are_held_out_of_the_own_table_alone():
    found = rwne_json("inspect", "ingredients.csv", *LINKS, *sets("graph.holdout=0.2"), "--write-edges", "left.tsv")
    with open("left.tsv") as lines:
        assert sum("ingredient:" in line for line in lines) == 109 - found["held_out_edges"] == 109 - 22


@needs_data
def test_three_tables_tell_the_areas_of_authors(tmp_path):
    areas = DATA / "four-areas"
    links = [word for kind in ("venue", "term") for word in ("--link", areas / f"{kind}s.csv", "paper", kind)]
    scoring = ["--labels", areas / "labels.tsv", *sets('evaluate.tasks=["classify"]')]
    train = ["train", areas / "authors.csv", *links, *scoring, "--preset", "best", "--out", tmp_path / "run"]
    assert rwne_json(*train)["micro_f1"] >= 0.935
