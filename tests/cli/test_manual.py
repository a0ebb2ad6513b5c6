"""Runs each page's `$ ` commands and Python examples, in order, in a folder of its own."""

import itertools
import os
import re
import socket
import subprocess
import sys

import pytest

from support import BUILD, ROOT

PAGES = [ROOT / "README.md", ROOT / "docs/input.md", *sorted(ROOT.glob("docs/tasks/*.md"))]


def as_script(commands):
    """A server takes a free port, which no other test has, and ends with the script."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    text = "\n".join(commands).replace("rwne serve ", f"rwne serve --port {port} ").replace(":8080", f":{port}")
    return "trap 'jobs -pr | xargs -r kill' EXIT\n" + text.replace("curl ", "curl --fail --noproxy localhost ")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(tmp_path, page):
    for folder in ("configs", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    environment = os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}", "PYTHONPATH": str(BUILD / "python")}
    blocks = re.findall(r"^```(console|python)\n(.*?)^```", page.read_text(), re.M | re.S)
    assert blocks
    for kind, neighbours in itertools.groupby(blocks, key=lambda block: block[0]):
        texts = [text for _, text in neighbours]
        if kind == "console":
            programs = [["bash", "-euc", as_script(re.findall(r"^\$ ((?:.*\\\n)*.*)", "".join(texts), re.M))]]
        else:
            programs = [[sys.executable, "-c", text] for text in texts]
        for program in programs:
            result = subprocess.run(program, cwd=tmp_path, env=environment, capture_output=True, text=True)
            assert result.returncode == 0, program[-1] + result.stderr


def test_every_link_leads_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        for target, section in re.findall(r"\]\(([^)# ]*)#?([^) ]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), f"{page}: {target}"
            if section:
                headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.M)
                assert section in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings], (
                    f"{page}: {section}"
                )


def test_a_reader_can_follow_all_pages_in_one_folder():
    """train refuses a folder that holds a run."""
    folders = [folder for page in PAGES for folder in re.findall(r"--out (\S+)", page.read_text())]
    assert len(folders) == len(set(folders)) > 5
