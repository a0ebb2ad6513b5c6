import csv
import json
import random
import shutil
from urllib.parse import urlencode

import jsonschema
import numpy as np
import pytest

from served import Server, printed_by
from support import ROOT, SHOP, needs_data, rwne


@pytest.fixture(scope="module")
def shop(shop_run):
    with Server(shop_run) as server:
        yield server


def validator(document, route, method="get", status="200"):
    responses = document["paths"][route][method]["responses"]
    response = responses[status] if status in responses else document["components"]["responses"]["Error"]
    schema = response["content"]["application/json"]["schema"] | {"components": document["components"]}
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def as_flags(arguments, folder):
    """The words of the command that asks the same."""
    words = []
    for name, value in arguments.items():
        values = value if isinstance(value, list) else [value]
        if name in ("only", "exclude"):
            (folder / name).write_text("".join(f"{node}\n" for node in values))
            values = [folder / name]
        flag = [] if name == "node" else ["--" + name.replace("_", "-")]
        words += flag if value is True else [word for item in values for word in (*flag, item)]
    return words


@pytest.mark.parametrize(
    ("command", "arguments"),
    [
        ("recommend", {"node": "1017"}),
        ("recommend", {"node": ["1017", "1123"], "top": 3, "why": True, "show": ["title", "price"]}),
        ("recommend", {"node": "1017", "where": ["price < 8", "in_stock = yes"], "exclude": ["P101", "P102"]}),
        ("recommend", {"node": "1017", "again": True, "only": ["P101", "P121", "P145"], "plain_ids": True}),
        ("recommend", {"node": "P101", "for": "product", "among": "customer"}),
        ("recommend", {"like": ["P101", "P102"], "why": True}),
        ("recommend", {"like": ["unheard of"]}),
        ("similar", {"node": "P101", "among": "product", "show": "title", "where": "department = camping"}),
        ("similar", {"node": ["P101", "1017"], "top": 2, "exclude": "P102"}),
    ],
)
def test_a_route_gives_the_bytes_that_its_command_prints(tmp_path, shop, shop_run, command, arguments):
    printed = printed_by(command, shop_run, *as_flags(arguments, tmp_path))
    route, document = f"/v1/{command}", shop.get("/openapi.json")
    assert shop.send(f"{route}?{urlencode(arguments, doseq=True)}").body == printed
    assert shop.send(route, json.dumps(arguments)).body == printed
    validator(document, route).validate(json.loads(printed))
    body = document["paths"][route]["post"]["requestBody"]["content"]["application/json"]["schema"]
    jsonschema.Draft202012Validator(body | {"components": document["components"]}).validate(arguments)


@needs_data
def test_a_hundred_nodes_of_retail(tmp_path, retail_run):
    run = retail_run
    names = (run / "names.txt").read_text().splitlines()
    filters = {"among": "StockCode", "where": ["UnitPrice < 3", "Description has red"], "exclude": names[:500]}
    with Server(run) as server:
        for command, kind, more in (("recommend", "CustomerID", {"why": True}), ("similar", "StockCode", {})):
            route, nodes = f"/v1/{command}", random.Random(1).sample([n for n in names if n.startswith(kind)], 100)
            check = validator(server.get("/openapi.json"), route)
            for arguments in ({}, filters | more | {"show": "Description", "top": 20}):
                printed = json.loads(printed_by(command, run, *nodes, *as_flags(arguments, tmp_path)))
                assert server.post(route, node=nodes, **arguments) == printed
                for node, expected in zip(nodes, printed["results"], strict=True):
                    answer = server.get(route, node=node, **arguments)
                    assert answer == expected
                    check.validate(answer)


def test_the_other_routes_match_the_description(tmp_path, shop, shop_run):
    document = shop.get("/openapi.json")
    cases = {"/v1/vector": {"node": "P101"}, "/v1/nodes": {"search": "tent"}, "/v1/model": {}, "/healthz": {}}
    cases["/v1/score"] = {"source": "1017", "target": "P101"}
    for route, arguments in cases.items():
        validator(document, route).validate(shop.get(route, **arguments))
        assert not validator(document, route).is_valid({})
    validator(document, "/v1/similar", status="404").validate(shop.get("/v1/similar", 404, node="nobody"))
    assert not validator(document, "/v1/similar").is_valid({"node": "a", "similar": [{"name": "b", "cosine": "1"}]})
    assert set(document["paths"]) == {*cases, "/v1/recommend", "/v1/similar", "/metrics", "/openapi.json", "/"}

    rwne("export", shop_run, "--output", tmp_path / "v.npy")
    names, vectors = (tmp_path / "v.names.txt").read_text().splitlines(), np.load(tmp_path / "v.npy")
    assert shop.get("/v1/vector", node="P101") == {"node": "P101", "vector": vectors[names.index("P101")].tolist()}
    model = shop.get("/v1/model")
    assert (model["run"], model["nodes"], model["dim"]) == (str(shop_run), *vectors.shape)
    assert model["kinds"] == ["customer", "product"] and "price" in model["columns"]
    assert np.datetime64(model["trained"][:-1]).astype(int) == int((shop_run / "vectors.map").stat().st_mtime)


@pytest.mark.parametrize("route", ["/v1/recommend", "/v1/similar"])
def test_an_unknown_node_among_many_fails_alone(shop, route):
    many = shop.post(route, node=["nobody", "1017", "gone", "lost", 1002, "last"])
    validator(shop.get("/openapi.json"), route).validate(many)
    assert [result["node"] for result in many["results"] if "error" in result] == ["nobody", "gone", "lost", "last"]
    assert many["results"][1::3] == [shop.get(route, node=node) for node in (1017, 1002)]
    assert shop.post(route, node=["1017"]) == {"results": [shop.post(route, node="1017")]}
    assert shop.post(route, node=["nobody"]) == {"results": [{"node": "nobody", "error": "no node is named 'nobody'"}]}
    assert shop.post(route, node=[]) == {"results": []}
    assert "no product" in shop.post(route, **{"node": ["1017"], "for": "product"})["results"][0]["error"]
    assert "no kind" in shop.post(route, 400, **{"node": ["1017"], "for": "town"})["error"]


def test_so_does_one_among_pairs_or_among_nodes_to_describe(shop):
    document = shop.get("/openapi.json")
    scores = shop.post("/v1/score", source="1017", target=["gone", "P101"])
    validator(document, "/v1/score").validate(scores)
    assert scores["scores"][0]["score"] is None
    assert scores["scores"][1:] == shop.get("/v1/score", source="1017", target="P101")["scores"]
    shop.get("/v1/score", 404, source="1017", target="gone")
    nodes = shop.get("/v1/nodes", node=["gone", "P101"])
    validator(document, "/v1/nodes").validate(nodes)
    assert ["error" in node for node in nodes["nodes"]] == [True, False]


def test_nodes_are_found_by_name_or_title(shop):
    def found(text, **more):
        return [node["title"] or node["name"] for node in shop.get("/v1/nodes", search=text, **more)["nodes"]]

    assert found("TENT")[0] == "Tent" and found("stove camp") == ["Camp stove"] and found("p101") == ["Tent"]
    assert found("101")[0] == "1010" and found("1017") == ["1017"] and found("?") == found("zzz") == []
    assert len(found("", top=7)) == 7
    assert shop.post("/v1/nodes", node=[1017])["nodes"] == [{"name": "1017", "kind": "customer", "title": None}]


def test_empty_arguments_and_warnings(shop, shop_run):
    blank = shop.send("/v1/recommend?node=1017&like=&top=&among=&exclude=&where=&show=&why=")
    assert (
        json.loads(blank.body)
        == shop.post("/v1/recommend", node=1017, top=None)
        == shop.get("/v1/recommend", node=1017)
    )
    for top in (2.0, "2"):
        assert shop.post("/v1/similar", node=1017.0, top=top) == shop.get("/v1/similar", node=1017, top=2)
    assert "Rwne-Warning" not in blank.headers
    assert shop.get("/v1/recommend", like="") == json.loads(printed_by("recommend", shop_run, "--like"))
    assert shop.post("/v1/recommend", node="1017", only=[])["recommended"] == []
    assert "because" in json.loads(shop.send("/v1/recommend?node=1017&why").body)["recommended"][0]
    warned = shop.send("/v1/recommend?node=1017&exclude=%C3%BC%0D%0AX-Added:+1")
    assert "ids to exclude name no node" in warned.headers["Rwne-Warning"] and "X-Added" not in warned.headers


def test_bad_arguments_are_named(shop):
    for status, words, arguments in [
        (404, "nearest names", {"node": "1017x"}),
        (400, "give node", {}),
        (400, "only one", {"node": ["1017", "1182"], "like": "P101"}),
        (400, "whole number", {"node": "1017", "top": 0}),
        (400, "whole number", {"node": "1017", "top": -3}),
        (400, "whole number", {"node": "1017", "top": 1.5}),
        (400, "true or false", {"node": "1017", "why": "perhaps"}),
        (400, "no argument 'tpo'", {"node": "1017", "tpo": 3}),
        (400, "the kinds are", {"node": "1017", "among": "shelf"}),
        (400, "no table of nodes has", {"node": "1017", "show": "colour"}),
        (400, "price", {"node": "1017", "where": "price"}),
        (413, "limit of 1000", {"node": "1017", "top": 1001}),
        (413, "limit of 1000", {"node": ["1017"] * 1001}),
        (413, "limit of 100000", {"node": ["1017"] * 101, "top": 1000}),
        (413, "limit of 4096", {"node": "x" * 4097}),
        (413, "limit of 20", {"node": "1017", "where": ["price < 9"] * 21}),
    ]:
        for ask in (shop.get, shop.post):
            assert words in ask("/v1/recommend", status, **arguments)["error"], arguments
    assert "twice" in shop.get("/v1/similar", 400, node="P101", top=[1, 2])["error"]
    assert "limit" in shop.get("/v1/similar", 413, node="P101", top=10**30)["error"]
    for body in ("{", "[]", '{"node": {}}', '{"node": [[]]}', "[" * 100_000, b'{"node": "\xff"}', '{"top": 1e999}'):
        assert shop.send("/v1/similar", body).status == 400, body[:20]
    assert shop.send("/v1/similar?node=%ff%00").status == shop.send("/v1/nothing").status == 404
    assert shop.send("/v1/similar", method="DELETE").headers["Allow"] == "GET, HEAD, POST"
    assert shop.send("/healthz", "{}").status == 405


def test_conditions_hold_however_many_came_before(shop):
    prices = {
        row["product"]: float(row["price"]) for row in csv.DictReader((SHOP / "products.csv").read_text().splitlines())
    }
    everything = {a["name"] for a in shop.get("/v1/similar", node=1017, among="product", top=1000)["similar"]}
    for limit in [*range(70), *range(69, -1, -1)]:
        found = shop.get("/v1/similar", node=1017, among="all", top=1000, where=[f"price < {limit / 4}", "price > 2"])[
            "similar"
        ]
        assert {a["name"] for a in found} == {name for name in everything if 2 < prices[name] < limit / 4}


def test_no_argument_names_a_file(tmp_path, shop):
    plain = shop.get("/v1/recommend", node="1017")
    (tmp_path / "ids").write_text(plain["recommended"][0]["name"] + "\n")
    assert shop.get("/v1/recommend", node="1017", exclude=tmp_path / "ids") == plain
    assert shop.get("/v1/recommend", node="1017", only=tmp_path / "ids")["recommended"] == []
    for name in ("nodes", "graph", "output", "set"):
        shop.get("/v1/recommend", 400, node="1017", **{name: SHOP / "products.csv"})


def test_vectors_alone_give_neighbours(tmp_path, demo_run):
    rwne("export", demo_run, "--output", tmp_path / "v.txt")
    with Server(tmp_path / "v.txt") as server:
        assert server.get("/v1/similar", node=17) == json.loads(printed_by("similar", demo_run, 17))
        assert "cannot recommend" in server.get("/v1/recommend", 400, node=17)["error"]
        assert server.get("/v1/model").items() >= {"kinds": [], "trained": None}.items()


def test_runs_of_every_format_are_served(tmp_path):
    fixtures = shutil.copytree(ROOT / "tests/fixtures", tmp_path / "fixtures")
    runs = [record.parent for record in fixtures.glob("v*/*/run.json")]
    assert len(runs) >= 5
    for run in runs:
        node = (run / "names.txt").read_text().splitlines()[0]
        with Server(run) as server:
            assert server.get("/v1/similar", node=node) == json.loads(printed_by("similar", run, node)), run
            asked = {"relation": "lives_in"} if run.parent.name == "v4-relations" else {}
            flags = [f"--{name}={value}" for name, value in asked.items()]
            printed = printed_by("recommend", run, node, *flags)
            assert server.get("/v1/recommend", node=node, **asked) == json.loads(printed), run
