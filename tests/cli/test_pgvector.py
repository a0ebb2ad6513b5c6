"""The format pgvector, in a real PostgreSQL. scripts/test_pgvector installs one, and runs these."""

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest

from support import ROOT, SHOP, exported_arrays, needs_data, rwne, rwne_json, sets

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
    psql("CREATE TABLE rwne_vectors_loading (x int);")
    assert psql(script, status=3).count("ERROR") == 1
    assert psql("SELECT count(*) FROM kept") == ["0"] and not (tmp_path / "ran").exists()


def test_loading_again_replaces_only_its_own_table(tmp_path, psql, demo_run, shop_run):
    script = script_of(demo_run, tmp_path, "--table=order")
    psql((ROOT / "tests/fixtures/pgvector/version-1.sql").read_text().replace("rwne_vectors", "order"))
    for _ in range(3):
        psql(script)
    assert psql('SELECT count(*), count(kind) FROM "order"') == ["1000|0"]
    assert psql("SELECT count(*) FROM pg_indexes WHERE schemaname = 'public'") == ["3"]
    psql(script_of(shop_run, tmp_path, "--table=order")[:50_000].rpartition("\n")[0] + "\n")  # A copy that broke off.
    assert psql('SELECT count(*) FROM "order"') == ["1000"]

    psql("CREATE TABLE rwne_vectors AS SELECT 7 AS mine;")
    assert "rwne did not make it" in psql(script_of(demo_run, tmp_path), status=3)
    assert psql("TABLE rwne_vectors") == ["7"]


def test_vectors_too_wide_for_an_index_still_load(tmp_path, psql):
    rwne("train", ROOT / "examples/purchases.csv", *sets("model.dim=2001 train.epochs=1"), "--out", tmp_path / "run")
    assert "exact" in rwne("export", tmp_path / "run", "--output", tmp_path / "v.sql").stderr
    psql((tmp_path / "v.sql").read_text())
    assert psql("SELECT DISTINCT vector_dims(embedding) FROM rwne_vectors") == ["2001"]


def test_the_query_of_the_manual(tmp_path, psql, shop_run):
    psql(script_of(shop_run, tmp_path, "--for=recommend"))
    psql(f"""CREATE TABLE orders (number int, date date, customer text, product text, quantity int);
        \\copy orders FROM '{SHOP / "orders.csv"}' CSV HEADER""")
    (query,) = re.findall(r"^```sql\n(.*?)^```", (ROOT / "docs/tasks/serve.md").read_text(), re.M | re.S)
    offered = psql(query)
    assert len(offered) == 10 and not {*offered} & {*psql("SELECT product FROM orders WHERE customer = '1017'")}
    assert len({*offered} & {a["name"] for a in rwne_json("recommend", shop_run, "1017")["recommended"]}) >= 5
