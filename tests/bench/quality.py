"""The benchmarks that score vectors: ours beside other tools', and ours with one part changed."""

import argparse
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from against_peers import peer_python, run_peer
from harness import ROOT, Bench, row, sets, table
from progress import Figures, Progress

SEED = "train.seed=101"  # The presets were tuned on others.
SCORES = {"micro_f1": "Micro-F1", "macro_f1": "Macro-F1", "nmi": "NMI", "map": "MAP", "cosine": "Cosine"}
LINK_SCORES = {"link_auc": "Link AUC", "recall_at_20": "Recall@20"}

# Trains on a file of edges, writes the vectors to `bench.vectors`, and returns the seconds of training.
Tool = Callable[[Path], float]


def train_ours(bench: Bench, config: list[object], edges: Path) -> float:
    """A run of under a second is timed as the median of five."""
    arguments = [*config, *sets(f'{SEED} output.length=6 graph.labels="" evaluate.tasks=[]')]
    seconds = [bench.train(edges, *arguments).result["train_seconds"]]
    if seconds[0] < 1:
        seconds += [bench.train(edges, *arguments).result["train_seconds"] for _ in range(4)]
    bench.rwne("export", bench.run, "--format", "word2vec", "--output", bench.vectors)
    return float(statistics.median(seconds))


def our_config(name: str, graph: str) -> list[object]:
    """The paper's method takes the graph's own config if there is one, and else the defaults."""
    tuned = ROOT / "configs/paper" / f"{graph}.json"
    if name == "paper" and tuned.exists():
        return [tuned]
    return [] if name in ("paper", "defaults") else ["--preset", name]


def median_cosine(bench: Bench) -> float:
    """Of two random nodes."""
    with bench.vectors.open() as lines:
        _, dim = map(int, next(lines).split())
        vectors = np.loadtxt(lines, usecols=range(1, dim + 1), comments=None)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-12)
    first, second = np.random.default_rng(0).integers(len(vectors), size=(2, 20_000))
    return float(np.median((vectors[first] * vectors[second]).sum(axis=1)))


def score_whole(bench: Bench, args: argparse.Namespace, tool: Tool, edges: Path) -> Figures:
    seconds = tool(edges)
    scores = bench.scores(bench.vectors, edges, f"evaluate.repeats={args.repeats}")
    return scores | {"cosine": median_cosine(bench), "seconds": seconds}


def score_links(bench: Bench, args: argparse.Namespace, tool: Tool, edges: Path) -> Figures:
    holdout, remaining = f"graph.holdout={args.holdout}", bench.scratch / "remaining.tsv"
    bench.rwne("inspect", edges, *sets(holdout), "--write-edges", remaining)
    tool(remaining)
    return bench.scores(bench.vectors, edges, f'{holdout} evaluate.tasks=["link"]')


def cells(figures: Figures, names: dict[str, str]) -> list[str]:
    return [f"{figures[name]:.3f}".replace("-0.000", "0.000") if name in figures else "" for name in names]


def quality(bench: Bench, args: argparse.Namespace) -> None:
    """Each tool trains on the whole graph, and once more without the edges that the link scores ask for."""
    pythons = {peer: peer_python(bench, peer) for peer in args.peers}
    columns = SCORES | (LINK_SCORES if args.holdout > 0 else {})
    with Progress(bench, "quality", args) as progress:
        table("Every score, at length 6", "Graph", "Tool", *columns.values(), "Training s", "÷ fast")
        for edges in dict.fromkeys(map(bench.graph, args.graphs)):
            graph, seconds_of_fast = edges.parent.name, 0.0
            for name in ["fast", *args.ours, *args.peers]:
                tool: Tool
                if name not in pythons:
                    tool = partial(train_ours, bench, our_config(name, graph))
                elif python := pythons[name]:
                    tool = partial(run_peer, bench, python, name, bench.vectors)
                else:
                    row(graph, name, "could not be installed")
                    continue
                figures = progress.once(f"{graph} {name}", partial(score_whole, bench, args, tool, edges))
                if args.holdout > 0:
                    figures |= progress.once(f"{graph} {name} links", partial(score_links, bench, args, tool, edges))
                seconds = figures["seconds"]
                seconds_of_fast = seconds_of_fast or seconds
                row(graph, name, *cells(figures, columns), f"{seconds:.2f}", f"{seconds / seconds_of_fast:.1f}")


def ingredients(bench: Bench, args: argparse.Namespace) -> None:
    """Every change starts from what the preset's `auto`s became, so that it changes nothing else."""
    changes = {
        "no training": "train.epochs=0",
        "no smoothing": "model.init_smoothing=0 output.smoothing=0",
        "no whitening": "model.init_whitening=0 output.whitening=0",
    }
    predictor = {"fast": {"with W": "loss.lambda=2"}, "best": {"no W": "loss.lambda=0"}}
    with Progress(bench, "ingredients", args) as progress:
        table("The presets with one part changed", "Graph", "Preset", "Change", *SCORES.values(), "Training s")
        for edges in dict.fromkeys(map(bench.graph, args.graphs)):
            for preset in predictor:
                key = f"{edges.parent.name} {preset}"
                settled = bench.scratch / "settled.json"
                settled.write_text(progress.once(key, partial(settled_config, bench, preset, edges))["config"])
                for change, settings in ({"": ""} | changes | predictor[preset]).items():
                    tool = partial(train_ours, bench, [settled, *sets(settings)])
                    figures = progress.once(f"{key}, {change}", partial(score_whole, bench, args, tool, edges))
                    row(edges.parent.name, preset, change, *cells(figures, SCORES), f"{figures['seconds']:.2f}")


def settled_config(bench: Bench, preset: str, edges: Path) -> Figures:
    bench.train(edges, "--preset", preset)
    return {"config": (bench.run / "config.json").read_text()}
