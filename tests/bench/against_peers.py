"""Runs other tools, and puts their recommendations beside ours."""

import argparse
import subprocess
import sys
from pathlib import Path

from harness import Bench, measure, row, sets, table

# One environment each: the tools need versions of NumPy that exclude each other.
PEER_PACKAGES = {
    "deepwalk": [],
    "fastrp": [],
    "prone": ["nodevectors"],
    "cleora": ["pycleora", "numpy", "scipy"],  # It imports both, and asks for neither.
    "pecanpy": ["pecanpy"],
    "biggraph": ["torchbiggraph"],
    "als": ["implicit"],
}


def peer_python(bench: Bench, tool: str) -> Path | None:
    if not PEER_PACKAGES[tool]:
        return Path(sys.executable)
    environment = bench.build / "peers" / tool
    python = environment / "bin/python"
    if not python.exists():
        with_debians_torch = ["--system-site-packages"] if tool == "biggraph" else []
        subprocess.run([sys.executable, "-m", "venv", *with_debians_torch, environment], check=True)
    installing = subprocess.run([python, "-m", "pip", "install", "--quiet", *PEER_PACKAGES[tool]])
    return python if installing.returncode == 0 else None


def run_peer(bench: Bench, python: Path, tool: str, output: Path, edges: Path) -> float:
    """Returns the seconds of training."""
    if tool == "deepwalk":
        walks = bench.scratch / "walks.txt"
        bench.rwne("walks", edges, "--output", walks, *sets("walk.type=uniform walk.k=79 train.epochs=10"))
        edges = walks
    return float(measure(python, Path(__file__).with_name("peer.py"), tool, edges, output).result["seconds"])


def lists_in(path: Path) -> dict[str, list[str]]:
    lists: dict[str, list[str]] = {}
    for line in path.read_text().splitlines():
        node, other, *_ = line.split("\t")
        lists.setdefault(node, []).append(other)
    return lists


def recommending(bench: Bench, args: argparse.Namespace) -> None:
    """Needs gowalla/edges.tsv and gowalla/test.tsv in RWNE_DATA."""
    edges, output = bench.graph("gowalla"), bench.scratch / "recommended.tsv"
    wanted = lists_in(edges.with_name("test.tsv"))

    def add_row(tool: str, seconds: float) -> None:
        offered = lists_in(output)
        recall = sum(len(set(offered.get(node, [])) & set(truth)) / len(truth) for node, truth in wanted.items())
        row(tool, f"{recall / len(wanted):.3f}", f"{seconds:.0f}")

    table("Recommending on gowalla", "Tool", "Recall@20", "Seconds in all")
    training = bench.train(edges, "--preset", "best", *sets("graph.sides=true"))
    add_row("best", training.seconds + bench.rwne("recommend", bench.run, "--all", "--top=20", "--out", output).seconds)
    if python := peer_python(bench, "als"):
        add_row("ALS", run_peer(bench, python, "als", output, edges))
