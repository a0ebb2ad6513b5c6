import json
import subprocess
import sys
from urllib.parse import unquote

import numpy as np
import pytest
import torch
from gensim.models import KeyedVectors

from support import BUILD, ROOT, checkpoints, keyed_vectors, load_torchscript, refusal, rwne, rwne_json, sets

NAMES = ["New York", "New%20York", "New_York", "東京", "two\nlines", "tab\there", "007", "100%", 'a"b']


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    cells = ['"{}"'.format(name.replace('"', '""')) for name in NAMES]
    rows = [f"{a},{b}\n" for a, b in zip(cells, cells[1:], strict=False)]
    (folder / "g.csv").write_text("source,target\n" + "".join(rows))
    settings = sets("model.dim=7 train.epochs=20 output.smoothing=1")
    rwne("train", "--graph", folder / "g.csv", "--out", folder / "run", *settings)
    files = {"torchscript": "v.pt", "word2vec": "v.txt", "word2vec-binary": "v.bin", "npy": "v.npy", "tsv": "v.tsv"}
    for kind, name in files.items():
        messages = rwne("export", folder / "run", "--format", kind, "--output", folder / name).stderr
        assert ("escaped" in messages) == (kind != "torchscript")
    return folder


def test_every_format_holds_the_same_vectors_and_names(exports):
    module = load_torchscript(exports / "v.pt")
    assert module.names == NAMES
    expected = module(torch.arange(len(NAMES))).numpy()
    assert np.array_equal(module.lookup(NAMES[::-1]).numpy(), expected[::-1])
    for name, binary in (("v.txt", False), ("v.bin", True)):
        vectors = KeyedVectors.load_word2vec_format(exports / name, binary=binary)
        assert [unquote(key) for key in vectors.index_to_key] == NAMES
        assert np.array_equal(vectors.vectors, expected)
    assert np.array_equal(np.load(exports / "v.npy"), expected)
    assert np.array_equal(np.loadtxt(exports / "v.tsv", np.float32, delimiter="\t"), expected)
    for name in ("v.names.txt", "v.metadata.tsv"):
        assert [unquote(line) for line in (exports / name).read_text().splitlines()] == NAMES
    assert np.array_equal(torch.load(checkpoints(exports / "run")[-1])["vectors"].numpy(), expected)


def test_the_torchscript_contract(exports):
    extra = {"config.json": "", "format_version": ""}
    module = load_torchscript(exports / "v.pt", _extra_files=extra)
    assert extra["format_version"] == b"1" and json.loads(extra["config.json"])["model"]["dim"] == 7
    assert set(module.state_dict()) == {"vectors", "inverse_norms", "kinds"}
    batch = module(torch.zeros(2, 3, dtype=torch.int64))
    assert (batch.shape, batch.dtype, module.lookup([]).shape) == ((2, 3, 7), torch.float32, (0, 7))
    cosines = torch.cosine_similarity(module.lookup(NAMES[:4]), module.lookup(NAMES[4:8]))
    assert torch.allclose(module.score(NAMES[:4], NAMES[4:8]), (1 + cosines) / 2, atol=1e-6)
    assert sorted(module.similar("007", 99)[0]) == sorted(set(NAMES) - {"007"})
    for method, arguments in [("lookup", [["Paris"]]), ("similar", ["Paris", 1]), ("score", [["007"], ["Paris"]])]:
        with pytest.raises(torch.jit.Error, match="unknown node name: Paris"):
            getattr(module, method)(*arguments)


def test_similar_agrees_with_gensim(tmp_path, demo_run):
    names, cosines = zip(*keyed_vectors(demo_run).most_similar("17", topn=10), strict=True)
    rwne("export", demo_run, "--format", "word2vec", "--output", tmp_path / "v.txt")
    for source in (demo_run, demo_run.with_suffix(".bin"), tmp_path / "v.txt"):
        found = rwne_json("similar", source, "17")["similar"]
        assert tuple(entry["name"] for entry in found) == names
        assert [entry["cosine"] for entry in found] == pytest.approx(cosines, abs=1e-5)
    rwne("export", demo_run, "--format", "torchscript", "--output", tmp_path / "v.pt")
    served = load_torchscript(tmp_path / "v.pt").similar("17", 10)
    assert tuple(served[0]) == names and served[1].tolist() == pytest.approx(cosines, abs=1e-5)


def test_an_unknown_name_gets_near_matches(exports):
    assert "names are 'New York'" in refusal("similar", exports / "run", "new yorc")
    assert len(rwne("similar", exports / "v.txt", "New York", "--top", 2).stdout.splitlines()) == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [("2 2\na 1 2\n", "cut short"), ("1 2\na 1 x\n", ":2:"), ("2 1\na 1\na 2\n", ":3:"), ("1 1\na nan\n", "finite")],
)
def test_bad_vector_files_are_refused(tmp_path, text, words):
    (tmp_path / "v.txt").write_text(text)
    assert words in refusal("similar", tmp_path / "v.txt", "a")


@pytest.mark.parametrize("example", [[sys.executable, ROOT / "examples/serve.py"], [BUILD / "tests/serve_example"]])
def test_the_serving_examples(exports, example):
    vectors = KeyedVectors.load_word2vec_format(exports / "v.txt")
    first, nearest = subprocess.check_output([*example, exports / "v.pt", "New York"], text=True).split("\n", 1)
    assert float(first.split()[-1]) == pytest.approx(vectors["New%20York"][0], rel=1e-4)
    assert nearest == f"nearest {unquote(vectors.most_similar('New%20York')[0][0])}\n"
