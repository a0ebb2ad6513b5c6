"""The benchmarks behind docs/performance.md. Each prints a Markdown table of ratios from one run.

Graphs come from RWNE_DATA; a generated one stands in for any that is missing. Run nothing else meanwhile.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

from against_baseline import baseline
from against_peers import VECTOR_PEERS
from harness import FAST, ROOT, Bench, measure, row, sets, table
from quality import ingredients, quality
from questions import latency, neighbours
from reading import reading
from recommending import recommend
from serving import serve
from several_tables import tables

LEAN = "optimizer.beta1=0 optimizer.second_moment=row"


def stages(bench: Bench, args: argparse.Namespace) -> None:
    edges = bench.graph("com-dblp", 300_000)
    table(f"Stages on {edges.parent.name}", "Preset", "Stage", "ns per pair", "÷ memory limit", "÷ fused step")
    repeated = ["--benchmark_repetitions=5", "--benchmark_min_time=0.3", "--benchmark_enable_random_interleaving"]
    for preset in args.presets:
        program = [str(bench.build / "tests/stage_benchmarks"), "--benchmark_format=json", *repeated, str(edges)]
        runs = json.loads(subprocess.check_output([*program, preset, "train.threads=2"]))["benchmarks"]
        medians = [run for run in runs if run.get("aggregate_name") == "median"]
        medians.sort(key=lambda run: run["family_index"])
        cost = {run["name"].split("/")[0]: 1e9 / run["items_per_second"] for run in medians}
        for stage, time in cost.items():
            row(preset, stage, f"{time:.1f}", f"{time / cost['memory_limit']:.2f}", f"{time / cost['fused_step']:.2f}")


def cores(bench: Bench, args: argparse.Namespace) -> None:
    first, second, *_ = sorted(os.sched_getaffinity(0))
    table("Two cores beside one, median of 3 turns", "Graph", "Config", "Speed-up")
    for edges, epochs in ((bench.graph("pubmed"), 40), (bench.graph("com-dblp", 300_000), 3)):
        for config in ((), FAST):
            turns = [
                measure("taskset", "-c", cpus, *bench.train_command(edges, *config, *sets(f"train.epochs={epochs}")))
                for cpus in [first, f"{first},{second}"] * 3
            ]
            seconds = [turn.result["train_seconds"] for turn in turns]
            speed_up = statistics.median(one / two for one, two in zip(seconds[::2], seconds[1::2], strict=True))
            row(edges.parent.name, "fast" if config else "defaults", f"{speed_up:.2f}")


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


def large(bench: Bench, args: argparse.Namespace) -> None:
    """The peak does not depend on the number of epochs or of smoothing rounds, so there is one of each."""
    table("30 million nodes of degree 10, with the fast preset", "Command", "Seconds", "Peak GB")
    edges, short = bench.generated(30 * 10**6), sets("train.epochs=1 model.init_smoothing=1 output.smoothing=1")
    row("estimate", "", f"{bench.rwne('inspect', edges, *FAST, '--json').result['memory_bytes'] / 1e9:.1f}")
    for name, run in {
        "train": bench.train(edges, *FAST, *short, *sets("checkpoint.every_seconds=1e9 checkpoint.keep=1")),
        "resume": bench.rwne("resume", bench.run, *sets("train.epochs=2")),
        "export": bench.rwne("export", bench.run, "--output", bench.scratch / "v.npy"),
    }.items():
        row(name, f"{run.seconds:.0f}", f"{run.peak_gb:.1f}")


def sharding(bench: Bench, args: argparse.Namespace) -> None:
    columns = ["Micro-F1", "Times as fast as one", "Peak GB a rank", "÷ one process", "Bytes per pair"]
    table("Sharding on loopback, one thread a rank", "Graph", "Ranks", *columns)
    cases = [(bench.graph(name), FAST, 2) for name in ("cora", "pubmed", "ogbn-arxiv", "com-dblp")]
    for edges, config, most in [*cases, (bench.generated(2 * 10**6), sets("train.epochs=1"), 4)]:
        for ranks in (1, most):
            runs = bench.train_sharded(ranks, edges, *config)
            result, peak = runs[0].result, max(run.peak_gb for run in runs)
            if ranks == 1:
                alone = runs[0]
            is_scored = most == 2 and edges.parent.name != "com-dblp"
            f1 = f"{bench.scores(bench.run, edges)['micro_f1']:.3f}" if is_scored else ""
            speed_up = alone.result["train_seconds"] / result["train_seconds"]
            memory = [f"{peak:.2f}", f"{peak / alone.peak_gb:.2f}"]
            row(edges.parent.name, ranks, f1, f"{speed_up:.2f}", *memory, result["bytes_exchanged"] // result["pairs"])


def main() -> None:
    of_answers = (quality, ingredients, tables, recommend, latency, neighbours, serve)
    parts = {part.__name__: part for part in (*of_answers, reading, baseline, stages, cores, scale, large, sharding)}
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    usual_parts = ["quality", "latency", "stages", "cores"]
    parser.add_argument("parts", nargs="*", default=usual_parts, help=f"of {', '.join(parts)}")
    parser.add_argument("--graphs", nargs="+", default=["cora", "pubmed", "dblp", "blogcatalog"])
    parser.add_argument("--peers", nargs="*", default=["deepwalk", "prone", "cleora", "fastrp"], choices=VECTOR_PEERS)
    parser.add_argument("--ours", nargs="*", default=["best", "paper"], help="what quality runs besides fast")
    parser.add_argument("--presets", nargs="+", default=["defaults", "fast"], help="what stages runs")
    parser.add_argument("--baseline", type=Path, help="the build folder of another checkout")
    parser.add_argument("--large", action="store_true", help="neighbours also searches a million nodes")
    parser.add_argument("--holdout", type=float, default=0.1, help="the share of edges kept for the link scores")
    parser.add_argument("--repeats", type=int, default=5, help="the repeats that F1 and NMI average over")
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
