"""The benchmarks that put other tools beside ours."""

import argparse
import subprocess
import sys
from pathlib import Path

from harness import FAST, Bench, Measured, measure, row, sets, table

# One environment each: the tools need versions of NumPy that exclude each other.
PEER_PACKAGES = {
    "deepwalk": [],
    "fastrp": [],
    "prone": ["nodevectors"],
    "cleora": ["pycleora"],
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


def run_peer(bench: Bench, python: Path, tool: str, edges: Path, output: Path) -> Measured:
    if tool == "deepwalk":
        walks = bench.scratch / "walks.txt"
        bench.rwne("walks", edges, "--output", walks, *sets("walk.type=uniform walk.k=79 train.epochs=10"))
        edges = walks
    return measure(python, Path(__file__).with_name("peer.py"), tool, edges, output)


def quality(bench: Bench, args: argparse.Namespace) -> None:
    """All tools train on the same edges, and their vectors are scored at length 6."""
    pythons = {tool: peer_python(bench, tool) for tool in args.peers}
    holdout = f"graph.holdout={args.holdout}"
    fields = ["micro_f1", "macro_f1", "nmi", "map", "link_auc"]
    columns = ["Micro-F1", "Macro-F1", "NMI", "MAP", "Link AUC", "Training s", "÷ fast"]
    table(f"Time to quality, with {args.holdout:.0%} of the edges held out", "Graph", "Tool", *columns)
    vectors, remaining = bench.scratch / "vectors.txt", bench.scratch / "remaining.tsv"
    ours = {"fast": FAST, "best": ("--preset", "best"), "defaults": tuple(sets("output.length=6"))}
    for edges in dict.fromkeys(map(bench.graph, args.graphs)):
        bench.rwne("inspect", edges, *sets(holdout), "--write-edges", remaining)
        fastest = 0.0
        for tool in ["fast", *args.ours, *args.peers]:
            if tool in ours:
                runs = [
                    bench.train(remaining, *ours[tool], *sets("train.seed=7"))
                    for _ in range(3 if tool == "fast" else 1)
                ]
                seconds = sorted(run.result["train_seconds"] for run in runs)[len(runs) // 2]
                bench.rwne("export", bench.run, "--format", "word2vec-binary", "--output", vectors)
            elif python := pythons[tool]:
                seconds = run_peer(bench, python, tool, remaining, vectors).result["seconds"]
            else:
                row(edges.parent.name, tool, "could not be installed")
                continue
            fastest = fastest or seconds
            scores = bench.scores(vectors, edges, f"{holdout} evaluate.repeats={args.repeats} evaluate.queries=1000")
            figures = [f"{scores[name]:.3f}" if name in scores else "" for name in fields]
            row(edges.parent.name, tool, *figures, f"{seconds:.2f}", f"{seconds / fastest:.1f}")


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
        add_row("ALS", run_peer(bench, python, "als", edges, output).result["seconds"])
