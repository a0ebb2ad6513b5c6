import os
import re
import subprocess

import pytest

from support import BUILD, ROOT


def run(*command, cwd):
    result = subprocess.run(map(str, command), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def build_and_run_the_example(folder, *options):
    run("cmake", "-S", ROOT / "examples/library", "-B", "example", "-G", "Ninja", *options, cwd=folder)
    run("cmake", "--build", "example", "--parallel", os.cpu_count(), cwd=folder)
    assert run(folder / "example/example", cwd=folder).startswith("trained 100 epochs\nnearest to left3: left")
    assert (folder / "vectors.pt").exists()


def test_find_package(tmp_path):
    run("cmake", "--install", BUILD, "--prefix", "prefix", cwd=tmp_path)
    build_and_run_the_example(tmp_path, f"-DCMAKE_PREFIX_PATH={tmp_path}/prefix")


@pytest.mark.skipif("RWNE_SLOW_TESTS" not in os.environ, reason="builds the library again; set RWNE_SLOW_TESTS=1")
def test_fetch_content(tmp_path):
    build_and_run_the_example(tmp_path, f"-DRWNE_GIT={ROOT.as_uri()}")


@pytest.mark.skipif("CMAKE_PREFIX_PATH" in os.environ, reason="the package depends on Debian's LibTorch")
def test_the_program_from_the_deb_trains_the_demo_and_exports_it(tmp_path):
    run("cpack", "-G", "DEB", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    (package,) = tmp_path.glob("rwne_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends", cwd=tmp_path)
    assert all(name in depends for name in ("libtorch", "libopenblas0", "libmatio", "libarchive", "libhwy"))
    run("dpkg-deb", "--extract", package, "root", cwd=tmp_path)
    program = tmp_path / "root/usr/bin/rwne"
    run(program, "train", "root/usr/share/rwne/configs/demo.json", "--out", "run", cwd=tmp_path)
    run(program, "export", "run", "--format", "word2vec", "--output", "v.txt", cwd=tmp_path)
    assert (tmp_path / "v.txt").read_text().startswith("1000 128\n")


def test_training_touches_no_file():
    for path in [*ROOT.glob("lib/rwne/train/*"), *ROOT.glob("lib/rwne/finish/*")]:
        assert not re.search(r"filesystem|fstream|support/files", path.read_text()), path


def test_no_stage_includes_a_later_one():
    without_torch = ["support", "config", "graph", "input", "sampling", "kernels"]
    training = ["model", "plan", "train", "distributed", "finish", "store", "vectors"]
    answering = ["search", "label", "recommend", "run", "query"]
    stages = [*without_torch, *training, *answering, "evaluate", "experiment", "report"]
    assert {path.name for path in ROOT.glob("lib/rwne/*") if path.is_dir()} == set(stages)
    for index, stage in enumerate(stages):
        for path in (ROOT / "lib/rwne" / stage).rglob("*.*"):
            assert set(re.findall(r'#include "rwne/(\w+)', path.read_text())) <= set(stages[: index + 1]), path


def test_no_folder_has_more_than_40_files():
    for folder in [*ROOT.glob("lib/**/"), *ROOT.glob("app/**/")]:
        assert sum(path.is_file() for path in folder.iterdir()) <= 40, folder


def test_each_documented_signature_is_declared():
    def declarations(text):
        return " ".join(re.sub(r"//.*", "", text).split())

    headers = declarations("".join(path.read_text() for path in ROOT.glob("lib/rwne/**/*.h")))
    blocks = re.findall(r"```cpp\n(//.*?)```", (ROOT / "docs/library.md").read_text(), re.DOTALL)
    signatures = [text.strip() for block in blocks for text in declarations(block).split(";")[:-1]]
    assert len(signatures) > 40
    assert [text for text in signatures if f"{text};" not in headers and f"{text} {{" not in headers] == []
