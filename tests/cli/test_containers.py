import bz2
import gzip
import json
import lzma
import resource
import subprocess
import tarfile
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

from support import DATA, needs_data, refusal, rwne, rwne_json, sets
from test_inputs import edges_as_read

GRAPH = nx.karate_club_graph()
EDGES = {frozenset((str(a), str(b))): weight for a, b, weight in GRAPH.edges(data="weight")}
ROWS = [("from", "to", "weight"), *GRAPH.edges(data="weight")]
MATRIX = nx.to_numpy_array(GRAPH)


def csv_bytes(rows=ROWS):
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def write_parts(path):
    path.mkdir()
    (path / "_SUCCESS").touch()
    (path / "part-0.csv.gz").write_bytes(gzip.compress(csv_bytes(ROWS[:9]).strip()))
    (path / "part-1.csv.gz").write_bytes(gzip.compress(csv_bytes(ROWS[:1] + ROWS[9:])))


def write_tar(path):
    write_parts(path.with_name("parts"))
    with tarfile.open(path, "w:gz") as archive:
        archive.add(path.with_name("parts"), "parts")


def write_workbook(path):
    book = openpyxl.Workbook()
    for row in [("Karate club",), (), *ROWS]:
        book.active.append(row)
    book.save(path)


WRITERS = {
    "g.bz2": lambda path: path.write_bytes(bz2.compress(csv_bytes())),
    "g.xz": lambda path: path.write_bytes(lzma.compress(csv_bytes())),
    "g.zst": lambda path: subprocess.run(["zstd", "-qo", path], input=csv_bytes(), check=True),
    "g.zip": lambda path: write_zip(path, {"README": "x", "../g.csv": csv_bytes(), "__MACOSX/._g.csv": "x"}),
    "g.tgz": write_tar,
    "parts": write_parts,
    "g.xlsx": write_workbook,
    "dense.npy": lambda path: np.save(path, np.asfortranarray(MATRIX.astype(">i2"))),
    "rows.npy": lambda path: np.save(path, np.array(ROWS[1:], dtype="f2")),
    "csc.npz": lambda path: scipy.sparse.save_npz(path, scipy.sparse.csc_matrix(MATRIX)),
    "coo.npz": lambda path: scipy.sparse.save_npz(path, scipy.sparse.coo_matrix(MATRIX)),
    "matrix.txt": lambda path: np.savetxt(path, MATRIX),
    "rows.txt": lambda path: np.savetxt(path, ROWS[1:]),
    "links.json": lambda path: path.write_text(json.dumps(nx.node_link_data(GRAPH))),
    "lists.json": lambda path: path.write_text(json.dumps(nx.adjacency_data(GRAPH))),
    "g.lines": lambda path: nx.write_multiline_adjlist(GRAPH, path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_what_other_tools_write_reads_back(tmp_path, name):
    (tmp_path / "in").mkdir()
    WRITERS[name](tmp_path / "in" / name)
    summary, edges = edges_as_read(tmp_path / "in" / name)
    assert (edges, summary["directed"], summary["warnings"]) == (EDGES, False, [])
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


def test_a_piped_archive_trains_and_resumes(tmp_path):
    rwne(
        "train",
        "--graph",
        "-",
        "--out",
        tmp_path,
        *sets("train.epochs=1"),
        input=lzma.compress(csv_bytes()),
        text=False,
    )
    assert rwne_json("resume", tmp_path, *sets("train.epochs=2"))["edges"] == 78


def test_bad_archives_are_refused(tmp_path):
    write_zip(tmp_path / "two.zip", {"a.csv": "a,b", "b.csv": "a,b"})
    assert "'a.csv', 'b.csv'" in refusal("inspect", tmp_path / "two.zip")
    (tmp_path / "cut.xz").write_bytes(lzma.compress(csv_bytes())[:-30])
    assert "cut short" in refusal("inspect", tmp_path / "cut.xz")


def test_an_archive_that_expands_without_end_is_refused(tmp_path):
    (tmp_path / "g.bz2").write_bytes(bz2.compress(b"a" * 200 + b" b\n" + (b"#" * 999 + b"\n") * 800) * 20000)

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    assert "expands past the limit" in refusal("inspect", tmp_path / "g.bz2", preexec_fn=limit)


@pytest.mark.parametrize("group", [[[0], [2], [2], [0]], [[1, -1, -1, 1]], [[1, -1], [-1, 1], [1, -1], [-1, 1]]])
def test_matlab_class_numbers(tmp_path, group):
    scipy.io.savemat(tmp_path / "g.mat", {"network": 1 - np.eye(4), "group": group})
    labels = rwne_json("inspect", tmp_path / "g.mat")["labels"]
    assert (labels["nodes"], labels["classes"]) == (4, 2)


def test_training_shows_the_first_edges_and_any_warning(tmp_path):
    result = rwne("train", "--graph", "-", "--out", tmp_path, "--json", input="farm_id,crop_id\n1,1\n1,2\n")
    assert "first edges: 'farm_id:1' -- 'crop_id:1'" in result.stderr
    assert f"warning: {json.loads(result.stdout)['warnings'][0]}" in result.stderr


@needs_data
def test_no_published_graph_draws_a_warning():
    graphs = [edges for edges in DATA.glob("*/edges.tsv") if edges.with_name("labels.tsv").exists()]
    assert graphs
    for edges in graphs:
        assert rwne_json("inspect", edges, "--labels", edges.with_name("labels.tsv"))["warnings"] == []
