"""The benchmarks behind the figures of the docs. Each prints a Markdown table of ratios from one run.

Graphs come from RWNE_DATA; a generated one stands in for any that is missing. Run nothing else meanwhile.
"""

import argparse
import itertools
import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

from against_baseline import baseline
from against_peers import VECTOR_PEERS
from commands import commands
from harness import FAST, ROOT, Bench, measure, row, sets, table
from labelling import labels
from ordering import what_comes_next
from quality import ingredients, quality
from questions import latency, neighbours
from reading import reading
from recommending import recommend
from relations import relations
from scaling import large, scale, sharding
from serving import serve
from several_tables import tables
from shops import shops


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


def engines(bench: Bench, args: argparse.Namespace) -> None:
    edges = bench.graph("pubmed")
    table(f"The engines on {edges.parent.name}", "Preset", "Engine", "Micro-F1", "MAP", "Seconds")
    for preset, engine in itertools.product(((), FAST, ("--preset", "best")), ("fused", "reference")):
        result = bench.train(
            edges, *preset, "--labels", edges.with_name("labels.tsv"), *sets(f"train.engine={engine}")
        ).result
        scores = (f"{result[score]:.4f}" for score in ("micro_f1", "map"))
        row(preset[-1] if preset else "defaults", engine, *scores, f"{result['train_seconds']:.2f}")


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


def main() -> None:
    of_answers = (
        commands,
        quality,
        ingredients,
        labels,
        tables,
        recommend,
        relations,
        latency,
        neighbours,
        serve,
        shops,
    )
    of_training = (stages, engines, cores, scale, large, sharding)
    parts = {part.__name__: part for part in (*of_answers, reading, baseline, *of_training)} | {"next": what_comes_next}
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    usual_parts = ["quality", "latency", "stages", "cores"]
    parser.add_argument("parts", nargs="*", default=usual_parts, help=f"of {', '.join(parts)}")
    parser.add_argument("--graphs", nargs="+", default=["cora", "pubmed", "dblp", "blogcatalog"])
    parser.add_argument("--peers", nargs="*", default=["deepwalk", "prone", "cleora", "fastrp"], choices=VECTOR_PEERS)
    parser.add_argument("--ours", nargs="*", default=["best", "paper"], help="what quality runs besides fast")
    parser.add_argument("--presets", nargs="+", default=["defaults", "fast"], help="what stages runs")
    parser.add_argument(
        "--beside-pykeen", nargs="*", default=["fb15k-237"], help="the graphs on which relations runs it"
    )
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
