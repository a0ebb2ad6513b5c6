"""How an installed package finds LibTorch, tried with a stand-in for torch."""

import shutil
import subprocess
import sys

import pytest

from support import ROOT


@pytest.mark.parametrize(
    ("version", "words"),
    [
        (None, "needs the package torch; install it with: pip install 'torch==2.16.*'"),
        ("2.1.0", "built for torch 2.16, but"),
        ("2.16.0+cpu", "libtorch_cpu.so: cannot open"),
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
