"""Runs each page's `$ ` commands and Python examples, in order and in a folder of its own, and reads their output."""

import itertools
import os
import re
import socket
import subprocess
import sys

import pytest

from support import BUILD, ROOT

PAGES = [ROOT / "README.md", ROOT / "docs/input.md", *sorted(ROOT.glob("docs/tasks/*.md"))]


NEXT = "=== the next command ==="
DECIMAL = r"-?\d+\.\d+"


def as_script(commands):
    """A server takes a free port, which no other test has, and ends with the script."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    text = f"\necho '{NEXT}'\n".join(commands)
    text = text.replace("rwne serve ", f"rwne serve --port {port} ").replace(":8080", f":{port}")
    text = text.replace("curl ", "curl --fail --noproxy localhost --write-out '\\n' ")
    return "exec 2>&1; trap 'jobs -pr | xargs -r kill' EXIT\n" + text


def is_alike(shown, printed):
    """Another kind of CPU rounds differently, so decimals need only be near."""
    if re.split(DECIMAL, shown) != re.split(DECIMAL, printed):
        return False
    expected, found = ([float(number) for number in re.findall(DECIMAL, line)] for line in (shown, printed))
    return found == pytest.approx(expected, rel=0.02, abs=0.002)


def assert_shown_in(output, shown, command):
    """A page may leave lines out, but it shows the others as they come."""
    lines = iter(output.splitlines())
    for line in shown.splitlines():
        assert line == "..." or any(is_alike(line, printed) for printed in lines), (
            f"{command}\n{line}\nis not in\n{output}"
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_print_what_the_page_shows(tmp_path, page):
    for folder in ("configs", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    environment = os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}", "PYTHONPATH": str(BUILD / "python")}
    blocks = re.findall(r"^```(console|python)\n(.*?)^```", page.read_text(), re.M | re.S)
    assert blocks

    def output_of(*program):
        result = subprocess.run(program, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, program[-1] + result.stdout + result.stderr
        return result.stdout

    for kind, neighbours in itertools.groupby(blocks, key=lambda block: block[0]):
        texts = [text for _, text in neighbours]
        if kind == "console":
            examples = re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", "".join(texts), re.M)
            outputs = output_of("bash", "-euc", as_script([command for command, _ in examples])).split(NEXT)
            for (command, shown), output in zip(examples, outputs, strict=True):
                assert_shown_in(output, shown, command)
        for text in texts if kind == "python" else []:
            shown = "\n".join(re.findall(r"^print\(.*\)  # (.*)", text, re.M))
            assert_shown_in(output_of(sys.executable, "-c", text), shown, text)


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
