"""The format pgvector, in a real PostgreSQL. scripts/test_pgvector installs one, and runs these."""

import json
import os
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from support import ROOT, SHOP, SHOP_COLUMNS, exported_arrays, needs_data, rwne, rwne_json, sets

PROGRAMS = Path(os.environ.get("RWNE_POSTGRES", ""))
pytestmark = pytest.mark.skipif("RWNE_POSTGRES" not in os.environ, reason="scripts/test_pgvector runs these")


@pytest.fixture(scope="module")
def postgres():
    """The environment in which psql reaches it."""
    user = {"user": "nobody"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777 if user else 0o700)

        def run(program, *arguments):
            subprocess.run([PROGRAMS / program, "-D", f"{folder}/data", *arguments], cwd=folder, check=True, **user)

        run("initdb", "--username=rwne", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
        run("pg_ctl", "start", "--log=log", f"--options=-k {folder} -c listen_addresses= -c fsync=off")
        try:
            yield {
                "PGHOST": folder,
                "PGUSER": "rwne",
                "PGDATABASE": "postgres",
                "PATH": f"{PROGRAMS}:{os.environ['PATH']}",
            }
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


@pytest.fixture
def psql(postgres, tmp_path):
    def run(script, status=0, **environment):
        """Gives the lines of the result, or the error."""
        options = {"cwd": tmp_path, "env": postgres | environment, "capture_output": True}
        result = subprocess.run(["psql", "-XqAt"], input=script.encode(), **options)
        assert result.returncode == status and (status or not result.stderr), result.stderr
        return result.stderr.decode() if status else result.stdout.decode().split("\n")[:-1]

    run("SET client_min_messages = error; DROP SCHEMA public CASCADE; CREATE SCHEMA public;")
    return run


def script_of(run, folder, *flags):
    rwne("export", run, "--output", folder / "v.sql", *flags)
    return (folder / "v.sql").read_text()


def top_ten(node, kind, operator="<#>"):
    return f"""SELECT node FROM rwne_vectors WHERE kind = '{kind}'
        ORDER BY embedding {operator} (SELECT embedding FROM rwne_vectors WHERE node = '{node}') LIMIT 10;"""


def assert_same_top_ten(psql, run, folder, source, target):
    psql(script_of(run, folder, "--for=recommend"))
    names, vectors = exported_arrays(run, folder, "--for=recommend")
    kinds = np.loadtxt(run / "sides.txt")
    asked, offered = np.flatnonzero(kinds == 0), np.flatnonzero(kinds == 1)
    assert psql(f"SELECT count(*) FROM rwne_vectors WHERE kind = '{source}'") == [str(len(asked))]
    queries = "".join(top_ten(names[row], target) for row in asked)
    exact, indexed = (
        np.reshape(psql(f"SET enable_{scan}scan = off;" + queries), (-1, 10)) for scan in ("index", "seq")
    )

    scores = vectors[asked].astype(float) @ vectors[offered].T
    place_of = {names[row]: place for place, row in enumerate(offered)}
    found = np.take_along_axis(scores, np.vectorize(place_of.get)(exact), axis=1)
    # Only what float32 cannot tell apart may change places.
    assert np.abs(found - -np.sort(-scores)[:, :10]).max() < 1e-6
    assert "embedding_idx" in "".join(psql("SET enable_seqscan = off; EXPLAIN " + top_ten(names[asked[0]], target)))
    assert np.mean([len({*a} & {*b}) for a, b in zip(exact, indexed, strict=True)]) > 9


def test_an_exact_search_gives_the_same_top_ten(tmp_path, psql, shop_run):
    assert_same_top_ten(psql, shop_run, tmp_path, "customer", "product")
    psql(script_of(shop_run, tmp_path))
    nearest = rwne_json("similar", shop_run, "1017", "--among=product")["similar"]
    assert psql("SET enable_indexscan = off;" + top_ten("1017", "product", "<=>")) == [a["name"] for a in nearest]


@needs_data
def test_the_same_on_retail(tmp_path, psql, retail_run):
    assert_same_top_ten(psql, retail_run, tmp_path, "CustomerID", "StockCode")
    assert psql("SELECT node FROM rwne_vectors WHERE id = '17850'") == ["CustomerID:17850"]


def test_names_stay_data(tmp_path, psql):
    names = [
        "'); DROP TABLE kept; --",
        "\\.",
        "a\n\\.\n\\! touch ran\n",
        "\\N\\n",  # A bare \N is an empty cell.
        "a\tb\rc",
        ":USER `id` $$",
        "東京",
        "50%25",
    ]
    names.append(np.random.default_rng(1).bytes(2000).hex())  # Too long for a B-tree.
    kind = "it's \\ $$ :USER ü"
    rows = [{"user": f"u{i % 3}", kind: name} for i, name in enumerate([*names, "nul\0"] * 2)]
    (tmp_path / "g.json").write_text(json.dumps(rows))
    columns = ["--source=user", "--target", kind, *sets("graph.sides=true train.epochs=2")]
    rwne("train", tmp_path / "g.json", *columns, "--out", tmp_path / "run")
    script = script_of(tmp_path / "run", tmp_path, "--for=recommend")
    psql("CREATE TABLE kept (x int);")
    psql(script, PGCLIENTENCODING="SJIS")
    stored = [
        json.loads(row) for row in psql("SELECT json_build_array(id, kind) FROM rwne_vectors WHERE kind <> 'user'")
    ]
    assert sorted(stored) == sorted([name, kind] for name in [*names, "nul%00"])

    # If the COPY cannot start, psql must not go on to take its rows for commands.
    assert psql('CREATE TEMPORARY TABLE "rwne rows" (x int);\n' + script, status=3).count("ERROR") == 1
    assert psql("SELECT count(*) FROM kept") == ["0"] and not (tmp_path / "ran").exists()


def test_loading_again_replaces_only_its_own_table(tmp_path, psql, demo_run, shop_run):
    script = script_of(demo_run, tmp_path, "--table=order")
    psql((ROOT / "tests/fixtures/pgvector/version-1.sql").read_text().replace("rwne_vectors", "order"))
    for _ in range(3):
        psql(script)
    assert psql('SELECT count(*), count(kind) FROM "order"') == ["1000|0"]
    assert psql("SELECT count(*) FROM pg_indexes WHERE schemaname = 'public'") == ["3"]
    other = script_of(shop_run, tmp_path, "--table=order")
    line_ends = [found.end() for found in re.finditer("\n", other[: other.index("\nCOMMIT;")])]
    for end in (*line_ends[1:14], 50_000, *line_ends[-40:], other.index(" WHERE NOT EXISTS")):
        assert psql(other[:end], status=3)  # A copy that broke off.
    assert psql('SELECT count(*) FROM "order"') == ["1000"]
    psql(other)
    assert psql("SELECT count(*) FROM pg_indexes WHERE indexdef LIKE '%hnsw%WHERE%'") == ["2"]

    psql("CREATE TABLE rwne_vectors AS SELECT 7 AS mine;")
    assert "rwne did not make it" in psql(script_of(demo_run, tmp_path), status=3)
    assert psql("TABLE rwne_vectors") == ["7"]


def test_vectors_too_wide_for_an_index_still_load(tmp_path, psql):
    rwne("train", ROOT / "examples/purchases.csv", *sets("model.dim=2001 train.epochs=1"), "--out", tmp_path / "run")
    assert "exact" in rwne("export", tmp_path / "run", "--output", tmp_path / "v.sql").stderr
    psql((tmp_path / "v.sql").read_text())
    assert psql("SELECT DISTINCT vector_dims(embedding) FROM rwne_vectors") == ["2001"]


def test_a_reader_with_only_a_grant_works_through_ten_reloads(tmp_path, psql, postgres, shop_run):
    rwne("update", shop_run, SHOP / "next-day.csv", "--out", tmp_path / "later")
    scripts = [
        script_of(run, tmp_path, "--for=recommend", "--table=shop.vectors") for run in (shop_run, tmp_path / "later")
    ]
    psql(scripts[0])
    psql("""CREATE ROLE reader LOGIN; GRANT USAGE ON SCHEMA public, shop TO reader;
        GRANT SELECT ON shop.vectors TO reader;
        ALTER TABLE shop.vectors ENABLE ROW LEVEL SECURITY; CREATE POLICY hide ON shop.vectors USING (id <> 'P129');
        CREATE VIEW products AS SELECT id, embedding FROM shop.vectors WHERE kind = 'product';""")
    settings = "SET enable_seqscan = off; SET lock_timeout = 1; SET hnsw.iterative_scan = strict_order;"
    query = settings + top_ten("1017", "product").replace("rwne_vectors", "shop.vectors")
    options = {
        "env": postgres | {"PGUSER": "reader"},
        "stdin": subprocess.PIPE,
        "stdout": subprocess.PIPE,
        "text": True,
    }
    with subprocess.Popen(["psql", "-XqAt"], **options) as slow, ThreadPoolExecutor() as pool:
        print("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM shop.vectors;", file=slow.stdin, flush=True)
        rows = slow.stdout.readline()
        loading = pool.submit(lambda: [psql(scripts[night % 2]) for night in range(10, 0, -1)])
        answers = []
        while not loading.done():
            answers.append(psql("\\set ON_ERROR_STOP on\n" + query, PGUSER="reader"))
        loading.result()
        assert slow.communicate("SELECT count(*) FROM shop.vectors;")[0] == rows
    assert len(answers) > 10 and all(len(answer) == 10 and "P129" not in answer for answer in answers)
    names, vectors = exported_arrays(tmp_path / "later", tmp_path, "--for=recommend")
    stored = dict(line.split("|") for line in psql("SELECT node, embedding FROM shop.vectors"))
    assert len(stored) == len(names) and np.array_equal(
        np.float32([json.loads(stored[name]) for name in names]), vectors
    )
    assert psql("SELECT count(*) FROM products WHERE id = 'P129'") == ["1"]


@pytest.mark.parametrize("ids", ["text", "int"])
def test_the_query_of_the_manual(tmp_path, psql, ids):
    orders = tmp_path / "orders.csv"
    orders.write_text((SHOP / "orders.csv").read_text().replace(",P", ","))
    rwne("train", orders, *SHOP_COLUMNS, "--preset=best", "--out", tmp_path / "run")
    psql(script_of(tmp_path / "run", tmp_path, "--for=recommend"))
    psql(f"""CREATE TABLE orders (number int, date date, customer {ids}, product {ids}, quantity int);
        INSERT INTO orders (customer, product) VALUES ('1017', NULL);
        \\copy orders FROM '{orders}' CSV HEADER""")
    (query,) = re.findall(r"^```sql\n(.*?)^```", (ROOT / "docs/tasks/serve.md").read_text(), re.M | re.S)
    offered = psql(query)
    assert len(offered) == 10 and not {*offered} & {*psql("SELECT product FROM orders WHERE customer = '1017'")}
    assert len({*offered} & {a["name"] for a in rwne_json("recommend", tmp_path / "run", "1017")["recommended"]}) >= 5
    assert psql(query.replace("1017", "9999")) == []
    assert "embedding_idx" in "".join(
        psql("SET enable_seqscan = off; SET enable_sort = off; EXPLAIN " + query.split(";")[1])
    )
