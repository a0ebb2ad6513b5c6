"""Runs each page's `$ ` commands and Python examples, in order, in a folder of its own."""

import os
import re
import subprocess
import sys

import pytest

from support import BUILD, ROOT

PAGES = [ROOT / "README.md", ROOT / "docs/input.md", *sorted(ROOT.glob("docs/tasks/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(tmp_path, page):
    for folder in ("configs", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    environment = os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}", "PYTHONPATH": str(BUILD / "python")}
    blocks = re.findall(r"^```(console|python)\n(.*?)^```", page.read_text(), re.M | re.S)
    assert blocks
    for kind, text in blocks:
        if "import onnxruntime" in text:
            continue  # Debian lacks it; tests/python/test_installed.py has the same lines.
        commands = "\n".join(re.findall(r"^\$ (.*)", text, re.M))
        program = ["bash", "-euc", commands] if kind == "console" else [sys.executable, "-c", text]
        result = subprocess.run(program, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, text + result.stderr


def test_every_link_leads_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        for target in re.findall(r"\]\(([^)# ]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), f"{page}: {target}"
