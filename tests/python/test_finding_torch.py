"""How an installed package finds LibTorch, tried with a stand-in for torch."""

import shutil
import subprocess
import sys

import pytest
import rwne

from support import ROOT


@pytest.mark.parametrize(
    ("version", "words"),
    [
        (None, "needs the package torch; install it with: pip install 'torch==2.16.*'"),
        ("2.1.0", "built for torch 2.16, but"),
    ],
)
def test_a_missing_or_other_torch_is_named(tmp_path, version, words):
    shutil.copy(ROOT / "app/python/rwne/_libtorch.py", tmp_path)
    (tmp_path / "torch_version.txt").write_text("2.16\n")
    if version is not None:
        (tmp_path / "torch").mkdir()
        (tmp_path / "torch/__init__.py").write_text("raise SystemExit('torch was imported')")
        (tmp_path / "torch/version.py").write_text(f"__version__ = '{version}'\n")
    result = subprocess.run([sys.executable, "-ESc", "import _libtorch"], cwd=tmp_path, capture_output=True, text=True)
    last_line = result.stderr.splitlines()[-1]
    assert last_line.startswith("ImportError") and words in last_line


def test_a_torch_that_is_not_whole_stops_only_training(tmp_path):
    rwne.train([("a", "b")]).save(tmp_path / "run")
    code = f"""
import rwne._model
rwne._native.set_libtorch_folder({str(tmp_path)!r})
print(rwne.load("run").similar("a")[0][0])
rwne.train([("a", "b")], out="second")
"""
    result = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert result.stdout == "b\n" and not (tmp_path / "second").exists()
    assert f"cannot load LibTorch ({tmp_path}/libtorch_cpu.so: cannot open" in result.stderr.splitlines()[-1]
