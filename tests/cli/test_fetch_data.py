import collections
import functools
import hashlib
import http.server
import json
import pickle
import subprocess
import sys
import threading

import numpy as np
import pytest
import scipy.io

from support import ROOT


@pytest.fixture
def fetch(tmp_path):
    """Serves one small graph in each published layout on loopback, and returns a call of the script."""
    home = tmp_path / "site/someone/graphs/abc"
    home.mkdir(parents=True)
    (home / "links").write_text("0 1\n1 0 2\n2 2\n")
    (home / "labels").write_text("0 1\n1 0\n2 1\n")
    (home / "index").write_text("2\n1\n")
    graph = collections.defaultdict(list, {0: [1], 1: [0, 2]})
    for name, value in {"graph": graph, "first": np.array([[0, 1]]), "test": np.array([[0, 1], [1, 0]])}.items():
        (home / name).write_bytes(pickle.dumps(value, protocol=3))
    shares = np.array([[0, 0.5], [1, 0], [0, 1]])
    scipy.io.savemat(home / "g.mat", {"A": scipy.sparse.csc_matrix(np.eye(3, k=1)), "F": shares})

    layouts = {"lists": ["links", "labels"], "planetoid": ["graph", "first", "test", "index"], "matlab": ["g.mat"]}
    common = {"repository": "someone/graphs", "commit": "abc", "nodes": 3, "edges": 2, "credit": "a test"}
    sources = {
        layout: common
        | {"layout": layout, "files": {n: hashlib.sha256((home / n).read_bytes()).hexdigest() for n in names}}
        for layout, names in layouts.items()
    }
    (tmp_path / "sources.json").write_text(json.dumps(sources))
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        options = ["--sources", tmp_path / "sources.json", "--from", f"http://127.0.0.1:{server.server_port}"]
        command = [sys.executable, ROOT / "scripts/fetch_data.py", tmp_path / "data", *options]
        yield functools.partial(subprocess.run, command, capture_output=True, text=True, env={"no_proxy": "*"})
        server.shutdown()


def test_each_layout_becomes_edges_and_labels(tmp_path, fetch):
    result = fetch()
    assert result.returncode == 0, result.stderr
    for name in ("lists", "planetoid", "matlab"):
        assert (tmp_path / "data" / name / "edges.tsv").read_text() == "0\t1\n1\t2\n"
        assert (tmp_path / "data" / name / "labels.tsv").read_text() == "0\t1\n1\t0\n2\t1\n"


def test_a_cut_download_is_reported_without_a_traceback(fetch, monkeypatch):
    monkeypatch.setattr(
        http.server.SimpleHTTPRequestHandler, "copyfile", lambda _, source, to: to.write(source.read(2))
    )
    result = fetch()
    assert result.returncode == 1 and "cut short" in result.stderr and "Traceback" not in result.stderr


def test_a_changed_or_missing_file_is_refused_and_the_rest_go_on(tmp_path, fetch):
    (tmp_path / "site/someone/graphs/abc/links").write_text("0 1\n")
    (tmp_path / "site/someone/graphs/abc/first").unlink()
    result = fetch()
    assert result.returncode == 1 and "links: the SHA-256" in result.stderr and "first: cannot fetch" in result.stderr
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["matlab"]
