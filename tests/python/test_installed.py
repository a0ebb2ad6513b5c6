"""The package beside others. Debian lacks some of them, so only the wheel route runs all of these."""

import subprocess
import sys

import numpy as np
import pytest
import rwne

EDGES = {"from": [1, 2, 3, 4], "to": [2, 3, 1, 3]}


@pytest.mark.parametrize("imports", ["rwne", "torch, rwne", "rwne, torch"])
def test_any_order_of_imports(imports):
    code = f"import sys, {imports}; print(len(rwne.train([(1, 2)])), 'torch' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == f"2 {'torch' in imports}\n"


def test_the_openssl_inside_arrow_does_not_stand_in_for_that_of_python(tmp_path):
    code = "import rwne; rwne.train([(1, 2)]).export('v.parquet'); import hashlib; print(hashlib.md5().hexdigest())"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed == "d41d8cd98f00b204e9800998ecf8427e\n"


@pytest.mark.parametrize(("library", "maker"), [("polars", "DataFrame"), ("pyarrow", "table")])
def test_other_tables(library, maker):
    model = rwne.train(getattr(pytest.importorskip(library), maker)(EDGES))
    assert model.names == [1, 2, 3, 4]
    assert np.array_equal(model.vectors, rwne.train(np.array(list(EDGES.values()))).vectors)


def test_onnx_runtime_looks_vectors_up_by_name(tmp_path):
    runtime = pytest.importorskip("onnxruntime")
    model = rwne.train([("a b", "ü"), ("ü", "c")])
    model.export(tmp_path / "v.onnx")
    model.export(tmp_path / "v.npy")
    session = runtime.InferenceSession(str(tmp_path / "v.onnx"))
    assert np.array_equal(session.run(["vectors"], {"names": ["c", "a b"]})[0], np.load(tmp_path / "v.npy")[[2, 0]])
    with pytest.raises(Exception, match="unknown name|out of data bounds"):
        session.run(["vectors"], {"names": ["nobody"]})


def test_an_unknown_name_is_refused_even_where_the_lookup_would_allow_it(tmp_path):
    """On a GPU, Gather gives zeros for a row past the end. An added row of zeros does the same here."""
    runtime, onnx = pytest.importorskip("onnxruntime"), pytest.importorskip("onnx")
    model = rwne.train([("a", "b"), ("b", "c")])
    model.export(tmp_path / "v.onnx")
    lenient = onnx.load(str(tmp_path / "v.onnx"))
    (table,) = lenient.graph.initializer
    table.dims[0] += 1
    table.raw_data += bytes(model.vectors[0].nbytes)
    session = runtime.InferenceSession(lenient.SerializeToString())
    assert np.array_equal(session.run(["vectors"], {"names": ["c", "a"]})[0], model.vectors[[2, 0]])
    with pytest.raises(Exception, match="unknown name"):
        session.run(["vectors"], {"names": ["a", "nobody"]})
