"""What ./run and pip say where they cannot go on. scripts/test_routes follows that advice in clean systems."""

import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest

from support import ROOT

TOOLS = ["bash", "cat", "comm", "dirname", "env", "flock", "mkdir", "paste", "readlink", "sed", "sort", "uname"]


def system_with(folder, **programs):
    """A PATH that has only the basic tools, and these scripts."""
    folder.mkdir()
    for tool in TOOLS:
        (folder / tool).symlink_to(shutil.which(tool))
    for name, script in programs.items():
        path = folder / name.replace("_", "-")
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
    return {"PATH": str(folder)}


def test_an_unknown_route_is_refused_with_the_way_out(tmp_path):
    environment = os.environ | {"RWNE_PACKAGES": "brew", "BUILD_DIR": str(tmp_path)}
    result = subprocess.run([ROOT / "run", "--version"], env=environment, capture_output=True, text=True)
    assert result.returncode == 2 and "apt, conda or wheel" in result.stderr


def without_root(tmp_path, command, **programs):
    """Runs `command` where apt has LibTorch, and only g++ and that are installed."""
    installed = (
        'case "$3" in *Version*) echo installed 1.13;; *) echo g++ installed; echo libtorch-dev installed;; esac'
    )
    environment = system_with(tmp_path / "bin", apt_get="exit 1", dpkg="exit 0", dpkg_query=installed, **programs)
    script = f"source scripts/packages.sh; source scripts/routes.sh; can_be_root() {{ false; }}; {command}"
    environment["BUILD_DIR"] = str(tmp_path)
    return subprocess.run(["bash", "-euc", script], cwd=ROOT, env=environment, capture_output=True, text=True)


def test_without_root_it_takes_conda(tmp_path):
    assert without_root(tmp_path, "choose_route build", micromamba="exit 1").stdout == "conda\n"


def test_without_root_or_conda_it_says_what_to_ask_for(tmp_path):
    result = without_root(tmp_path, "prepare build")
    asked = re.search(r"apt-get install (.*)", result.stderr)[1].split()
    assert result.returncode == 2 and {"cmake", "libgloo-dev", "libhwy-dev"} <= set(asked)
    assert not {"g++", "libtorch-dev"} & set(asked)


def packages_for(*tasks, **variables):
    command = ["bash", "-c", f"source scripts/packages.sh; packages_for {' '.join(tasks)}"]
    return set(subprocess.check_output(command, cwd=ROOT, env={"PATH": os.defpath} | variables, text=True).split())


def test_the_wheel_route_asks_apt_for_nothing_of_torch():
    assert {"libtorch-dev", "python3-torch"} <= packages_for("build", "test")
    assert not [
        name for name in packages_for("build", "test", CMAKE_PREFIX_PATH="x", RWNE_PYTHON="x") if "torch" in name
    ]


def pips_first_question(environment):
    code = "import build_backend; build_backend.require_system_packages(None)"
    return subprocess.run(
        [sys.executable, "-B", "-c", code], cwd=ROOT / "scripts", env=environment, capture_output=True, text=True
    )


def test_pip_goes_on_where_all_is_there():
    result = pips_first_question(os.environ)
    assert result.returncode == 0, result.stderr


@pytest.mark.skipif("CMAKE_PREFIX_PATH" in os.environ, reason="that prefix may have the headers")
def test_pip_names_every_library_in_one_command(tmp_path):
    blind_compiler = f"{shutil.which('g++')} -nostdinc"
    result = pips_first_question(system_with(tmp_path / "bin", apt_get="exit 1") | {"CXX": blind_compiler})
    (asked,) = re.findall(r"apt-get install -y --no-install-recommends (.*)", result.stderr)
    libraries = {name for name in packages_for("build", CMAKE_PREFIX_PATH="x") if name.endswith("-dev")}
    assert result.returncode == 1 and set(asked.split()) == libraries


def test_pip_asks_for_a_compiler_too(tmp_path):
    assert "g++" in pips_first_question(system_with(tmp_path / "bin")).stderr


def test_the_manual_names_the_pinned_torch():
    (pin,) = [
        name
        for name in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
        if "torch" in name
    ]
    assert set(re.findall(r"torch==[\d.]*\d", (ROOT / "docs/install.md").read_text())) == {pin}
