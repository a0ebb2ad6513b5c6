"""Which of the large libraries each command loads, by the dynamic loader's own account."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from served import Server
from support import BUILD, DEMO_EDGES, DEMO_LABELS, RWNE, rwne, write_shop

LARGE = ("libtorch_cpu", "libarrow", "libmatio")


def loaded_by(*command, cwd):
    """Each large library, as often as it was started."""
    environment = os.environ | {"LD_DEBUG": "libs"}
    result = subprocess.run(map(str, command), cwd=cwd, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-2000:]
    return re.findall(rf"calling init: \S*/({'|'.join(LARGE)})\.so", result.stderr)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("loading")
    write_shop(folder / "orders.csv")
    rwne("train", "orders.csv", "--preset", "fast", "--out", "shop", cwd=folder)
    rwne("train", DEMO_EDGES, "--preset", "fast", "--out", "demo", cwd=folder)
    rwne("export", "shop", "--output", "shop.parquet", cwd=folder)
    return folder


@pytest.mark.parametrize(
    ("command", "libraries"),
    [
        ("inspect orders.csv", []),
        ("similar shop c1", []),
        ("recommend shop c1", []),
        (f"classify demo --labels {DEMO_LABELS}", []),
        ("cluster demo", []),
        ("similar shop.parquet c1", ["libarrow"]),
        ("export shop --output shop.pt", ["libtorch_cpu"]),
        ("train orders.csv --preset fast --out again", ["libtorch_cpu"]),
    ],
)
def test_a_command_loads_only_what_it_uses(folder, command, libraries):
    assert loaded_by(RWNE, *command.split(), cwd=folder) == libraries


def test_python_asks_a_run_without_them(folder):
    code = "import rwne; shop = rwne.load('shop'); shop.similar('c1'); shop.recommend('c1'); shop.cluster()"
    assert loaded_by(sys.executable, "-c", code, cwd=folder) == []


def test_the_command_of_the_package_loads_libtorch_once_and_no_numpy(folder):
    command = ("-m", "rwne", "train", "orders.csv", "--preset", "fast", "--out", "by-python")
    assert loaded_by(sys.executable, *command, cwd=folder) == ["libtorch_cpu"]
    code = "import sys, rwne.__main__; sys.exit('numpy' in sys.modules or 'rwne._native' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_server_answers_without_them(folder):
    with Server(folder / "shop") as server:
        assert server.get("/v1/recommend", node="c1")
        with open(f"/proc/{server.process.pid}/maps") as maps:
            mapped = maps.read()
    assert "librwne.so" in mapped and not [name for name in LARGE if name in mapped]


def test_a_missing_plugin_is_named_and_stops_only_its_own_work(folder, tmp_path):
    shutil.copy(BUILD / "lib/librwne.so", tmp_path)
    alone = {"cwd": folder, "env": os.environ | {"LD_PRELOAD": str(tmp_path / "librwne.so")}}
    assert rwne("similar", "shop", "c1", **alone).stdout == rwne("similar", "shop", "c1", cwd=folder).stdout
    assert "Parquet: no" in rwne("--version", **alone).stderr
    assert "lacks Parquet" in rwne("similar", "shop.parquet", "c1", status=2, **alone).stderr
    assert "lacks LibTorch" in rwne("train", "orders.csv", "--out", "never", status=2, **alone).stderr
    assert not (folder / "never").exists()
