"""The benchmarks of questions to a finished run."""

import argparse
import importlib
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from harness import FAST, Bench, row, sets, table


def milliseconds(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return 1e3 * (time.perf_counter() - started)


def names_of(run: Path) -> list[str]:
    return (run / "names.txt").read_text().splitlines()


def latency(bench: Bench, args: argparse.Namespace) -> None:
    """One question at a time, from the program and from Python."""
    graphs = [bench.graph("cora", 2700), bench.graph("ogbn-arxiv", 170_000)]
    commands = []
    for edges in graphs:
        bench.train(edges, *FAST)
        run = bench.run.rename(bench.scratch / f"run-{edges.parent.name}")
        commands.append(["similar", run, names_of(run)[0]])
    turns = [[bench.rwne(*command).seconds for command in commands] for _ in range(9)]
    table("similar RUN NODE, median of 9 turns", "Graph", "Milliseconds", "÷ the first")
    for i, edges in enumerate(graphs):
        seconds, ratio = (statistics.median(values) for values in ([t[i] for t in turns], [t[i] / t[0] for t in turns]))
        row(edges.parent.name, f"{1e3 * seconds:.0f}", f"{ratio:.2f}")

    edges = bench.graph("gowalla", 35_000)
    bench.train(edges, *FAST, *sets("graph.sides=true"))
    sys.path.insert(0, str(bench.build / "python"))
    load = partial(importlib.import_module("rwne").load, bench.run)
    table(f"Python on {edges.parent.name}", "Call", "Milliseconds")
    row("load", f"{milliseconds(load):.1f}")
    model = load()
    nodes = model.names[:: len(model) // 500][:500]
    first, second, *later = (milliseconds(partial(model.recommend, node)) for node in nodes)
    row("the first recommend", f"{first:.1f}")
    row("the second", f"{second:.1f}")
    row("the median of the later ones", f"{statistics.median(later):.1f}")
    row("their 99th percentile", f"{statistics.quantiles(later, n=100)[-1]:.1f}")


def shop_of_single_purchases(bench: Bench) -> Path:
    """60,000 customers, 70% of whom bought once. The 3,000 products' popularity falls with their rank."""
    random = np.random.default_rng(1)
    purchases = np.where(random.random(60_000) < 0.7, 1, 1 + random.geometric(0.25, 60_000))
    customers = np.repeat(np.arange(60_000), purchases)
    popularity = 1 / np.arange(1, 3001)
    products = random.choice(3000, len(customers), p=popularity / popularity.sum())
    edges = bench.scratch / "shop/edges.csv"
    edges.parent.mkdir(exist_ok=True)
    edges.write_text("customer,product\n" + "".join(f"c{a},p{b}\n" for a, b in zip(customers, products, strict=True)))
    return edges


def share_as_near(bench: Bench, found: Path) -> float:
    """Of the neighbours of 1,000 nodes, those that are as near as the exact tenth, by NumPy and to six decimals."""
    bench.rwne("export", bench.run, "--output", bench.scratch / "v.npy")
    vectors = np.load(bench.scratch / "v.npy").astype(float)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    row_of = {name: number for number, name in enumerate(names_of(bench.run))}
    lists = np.array([row_of[line.split("\t")[1]] for line in found.read_text().splitlines()[1:]]).reshape(-1, 10)
    sides = bench.run / "sides.txt"
    kinds = np.loadtxt(sides) if sides.exists() else np.zeros(len(vectors))
    shares = []
    for node in np.random.default_rng(1).choice(len(vectors), 1000, replace=False):
        cosines = vectors @ vectors[node]
        cosines[node] = cosines[kinds != kinds[node]] = -1
        shares.append(np.mean(cosines[lists[node]] >= np.partition(cosines, -10)[-10] - 1e-6))
    return float(np.mean(shares))


def neighbours(bench: Bench, args: argparse.Namespace) -> None:
    table("similar --all --top 10", "Graph", "Preset", "Seconds", "As near as the exact tenth", "Same bytes twice")
    shop = shop_of_single_purchases(bench)
    cases = [(shop, "fast"), (shop, "best"), (bench.graph("ogbn-arxiv", 170_000), "fast")]
    for edges, preset in cases + ([(bench.generated(10**6), "fast")] if args.large else []):
        bench.train(edges, "--preset", preset, *sets("ranking.fit_at_end=false"))
        first, second = bench.scratch / "first.tsv", bench.scratch / "second.tsv"
        seconds = min(bench.rwne("similar", bench.run, "--all", "--output", found).seconds for found in (first, second))
        is_same = "yes" if first.read_bytes() == second.read_bytes() else "no"
        row(edges.parent.name, preset, f"{seconds:.0f}", f"{share_as_near(bench, first):.3f}", is_same)
