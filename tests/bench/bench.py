"""The benchmarks behind docs/performance.md. Each prints a Markdown table of ratios from one run.

Graphs come from RWNE_DATA; a generated one stands in for any that is missing. Run nothing else meanwhile.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import FAST, ROOT, Bench, Measured, measure, row, sets, table

LEAN = "optimizer.beta1=0 optimizer.second_moment=row"
PEER_PACKAGES = {"prone": "nodevectors", "pecanpy": "pecanpy"}


def run_peer(bench: Bench, tool: str, edges: Path, python: Path | str = sys.executable) -> Measured:
    """Leaves the vectors in the scratch folder as peer.txt."""
    if tool == "deepwalk":
        walks = bench.scratch / "walks.txt"
        bench.rwne("walks", edges, "--output", walks, *sets("walk.type=uniform walk.k=79 train.epochs=10"))
        edges = walks
    return measure(python, Path(__file__).with_name("peer.py"), tool, edges, bench.scratch / "peer.txt")


def peer_python(bench: Bench, tool: str) -> Path | None:
    if tool == "deepwalk":
        return Path(sys.executable)
    # One environment each: the tools need versions of NumPy that exclude each other.
    environment = bench.build / "peers" / tool
    python = environment / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
    installing = subprocess.run([python, "-m", "pip", "install", "--quiet", PEER_PACKAGES[tool]])
    return python if installing.returncode == 0 else None


def median_run(runs: list[Measured]) -> Measured:
    return sorted(runs, key=lambda run: run.result["train_seconds"])[len(runs) // 2]


def quality(bench: Bench, args: argparse.Namespace) -> None:
    """All tools train on the same edges, so one run of each gives both classification and link prediction."""
    pythons = {tool: peer_python(bench, tool) for tool in args.peers}
    holdout = f"graph.holdout={args.holdout}"
    columns = ["Micro-F1", "Macro-F1", "Link AUC", "Training s", "÷ fast.json", "Process s"]
    table(f"Time to quality, with {args.holdout:.0%} of the edges held out", "Graph", "Tool", *columns)
    for edges in dict.fromkeys(map(bench.graph, args.graphs)):
        remaining = bench.scratch / "remaining.tsv"
        bench.rwne("inspect", edges, *sets(holdout), "--write-edges", remaining)
        fastest = 0.0
        for tool in ["fast.json", "defaults", *args.peers]:
            if tool == "fast.json":
                run = median_run([bench.train(remaining, FAST) for _ in range(3)])
                fastest = run.result["train_seconds"]
            elif tool == "defaults":
                run = bench.train(remaining)
            elif python := pythons[tool]:
                run = run_peer(bench, tool, remaining, python)
            else:
                row(edges.parent.name, tool, "could not be installed")
                continue
            vectors = bench.scratch / "peer.txt"
            if tool not in pythons:
                bench.rwne("export", bench.run, "--format", "word2vec-binary", "--output", vectors)
            seconds = run.result["seconds" if tool in pythons else "train_seconds"]
            scores = bench.scores(vectors, edges, f"{holdout} evaluate.repeats={args.repeats}")
            figures = [f"{scores[name]:.3f}" if name in scores else "" for name in ("micro_f1", "macro_f1", "link_auc")]
            row(edges.parent.name, tool, *figures, f"{seconds:.2f}", f"{seconds / fastest:.1f}", f"{run.seconds:.1f}")


def stages(bench: Bench, args: argparse.Namespace) -> None:
    edges = bench.graph("com-dblp", 300_000)
    table(f"Stages on {edges.parent.name}", "Adam", "Stage", "ns per pair", "÷ memory limit", "÷ fused step")
    repeated = ["--benchmark_repetitions=5", "--benchmark_min_time=0.3", "--benchmark_enable_random_interleaving"]
    for adam, settings in {"full": "", "lean": LEAN}.items():
        program = [str(bench.build / "tests/stage_benchmarks"), "--benchmark_format=json", *repeated, str(edges)]
        runs = json.loads(subprocess.check_output([*program, "train.threads=2", *settings.split()]))["benchmarks"]
        medians = [run for run in runs if run.get("aggregate_name") == "median"]
        medians.sort(key=lambda run: run["family_index"])
        cost = {run["name"].split("/")[0]: 1e9 / run["items_per_second"] for run in medians}
        for stage, time in cost.items():
            row(adam, stage, f"{time:.1f}", f"{time / cost['memory_limit']:.2f}", f"{time / cost['fused_step']:.2f}")


def cores(bench: Bench, args: argparse.Namespace) -> None:
    first, second, *_ = sorted(os.sched_getaffinity(0))
    table("Two cores beside one, median of 3 turns", "Graph", "Config", "Speed-up")
    for edges, epochs in ((bench.graph("pubmed"), 40), (bench.graph("com-dblp", 300_000), 3)):
        for config in ([], [FAST]):
            turns = [
                measure("taskset", "-c", cpus, *bench.train_command(edges, *config, *sets(f"train.epochs={epochs}")))
                for cpus in [first, f"{first},{second}"] * 3
            ]
            seconds = [turn.result["train_seconds"] for turn in turns]
            speed_up = statistics.median(one / two for one, two in zip(seconds[::2], seconds[1::2], strict=True))
            row(edges.parent.name, "fast.json" if config else "defaults", f"{speed_up:.2f}")


def scale(bench: Bench, args: argparse.Namespace) -> None:
    columns = ["ns per pair", "÷ previous", "Train GB", "Resume GB", "Export GB"]
    table("Scale: lean Adam, degree 10", "Nodes", "Epochs", "Training s", *columns)
    previous = 0.0
    for nodes in (10**power for power in range(3, 8)):
        epochs = min(1000, max(2, 10**7 // nodes))
        run = bench.train(bench.generated(nodes), *sets(f"{LEAN} train.epochs={epochs} checkpoint.keep=1"))
        resumed = bench.rwne("resume", bench.run, *sets(f"train.epochs={epochs + 1}"))
        exported = bench.rwne("export", bench.run, "--format", "torchscript", "--output", bench.scratch / "v.pt")
        cost = 1e9 * run.result["train_seconds"] / run.result["pairs"]
        times = [f"{run.result['train_seconds']:.1f}", f"{cost:.0f}", f"{cost / previous:.2f}" if previous else ""]
        row(f"{nodes:,}", epochs, *times, *(f"{step.peak_gb:.2f}" for step in (run, resumed, exported)))
        previous = cost


def sharding(bench: Bench, args: argparse.Namespace) -> None:
    columns = ["Micro-F1", "Time ÷ one process", "Peak GB a rank", "÷ one process", "Bytes per pair"]
    table("Sharding on loopback", "Graph", "Ranks", *columns)
    for edges, epochs in (
        (bench.graph("cora", 3000), 100),
        (bench.graph("pubmed"), 50),
        (bench.generated(2 * 10**6), 1),
    ):
        for ranks in (1, 2, 4):
            runs = bench.train_sharded(ranks, edges, *sets(f"train.epochs={epochs}"))
            result, peak = runs[0].result, max(run.peak_gb for run in runs)
            if ranks == 1:
                alone = runs[0]
            f1 = f"{bench.scores(bench.run, edges)['micro_f1']:.4f}" if epochs > 1 else ""
            slowdown = result["train_seconds"] / alone.result["train_seconds"]
            memory = [f"{peak:.2f}", f"{peak / alone.peak_gb:.2f}"]
            row(edges.parent.name, ranks, f1, f"{slowdown:.1f}", *memory, result["bytes_exchanged"] // result["pairs"])


def main() -> None:
    parts = {part.__name__: part for part in (quality, stages, cores, scale, sharding)}
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("parts", nargs="*", default=["quality", "stages", "cores"], help=f"of {', '.join(parts)}")
    parser.add_argument("--graphs", nargs="+", default=["cora", "pubmed", "dblp", "blogcatalog"])
    parser.add_argument(
        "--peers", nargs="*", default=["deepwalk", *PEER_PACKAGES], choices=["deepwalk", *PEER_PACKAGES]
    )
    parser.add_argument("--holdout", type=float, default=0.1, help="the share of edges kept for link prediction")
    parser.add_argument("--repeats", type=int, default=3, help="the splits that classification averages over")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"unknown part {min(unknown)}")
    data = os.environ.get("RWNE_DATA")
    with tempfile.TemporaryDirectory(dir=args.build) as scratch:
        for name in args.parts:
            parts[name](Bench(args.build, Path(scratch), Path(data) if data else None), args)


if __name__ == "__main__":
    main()
